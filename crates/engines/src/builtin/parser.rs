//! The in-house parser.

use encoding_rs::UTF_8;
use urlproof_parser::{ParseError, Url};

use crate::{Case, EngineInfo, InProcess, Observation, Setter};

/// The in-house parser, `urlproof-parser`.
pub fn parser() -> InProcess {
    InProcess::new(EngineInfo::new("parser", env!("CARGO_PKG_VERSION")), observe)
}

fn observe(case: &Case) -> Observation {
    let Some(encoding) = case.resolved_encoding() else {
        return Observation::Unsupported;
    };
    let parse = || -> Result<Url, ParseError> {
        match case.base.as_deref().map(Url::parse).transpose()? {
            base if encoding != UTF_8 => {
                Url::parse_with_encoding(&case.input, base.as_ref(), encoding)
            }
            Some(base) => base.join(&case.input),
            None => Url::parse(&case.input),
        }
    };
    let parsed = parse();
    // `can_parse` has no getter, so this is how the tests and the fuzzers reach it.
    if Url::can_parse(&case.input, case.base.as_deref()) != parsed.is_ok() {
        return Observation::Crash("can_parse disagrees with parse".to_owned());
    }
    let Ok(mut url) = parsed else {
        return Observation::Failure;
    };
    for (setter, value) in &case.ops {
        match setter {
            Setter::Href => _ = url.set_href(value),
            Setter::Protocol => _ = url.set_protocol(value),
            Setter::Username => _ = url.set_username(value),
            Setter::Password => _ = url.set_password(value),
            Setter::Host => _ = url.set_host(value),
            Setter::Hostname => _ = url.set_hostname(value),
            Setter::Port => _ = url.set_port(value),
            Setter::Pathname => _ = url.set_pathname(value),
            Setter::Search => url.set_search(value),
            Setter::Hash => url.set_hash(value),
            _ => return Observation::Unsupported,
        }
    }
    super::observation([
        url.href(),
        &url.origin(),
        url.protocol(),
        url.username(),
        url.password(),
        url.host(),
        url.hostname(),
        url.port(),
        url.pathname(),
        url.search(),
        url.hash(),
        &url.search_params().to_string(),
    ])
}
