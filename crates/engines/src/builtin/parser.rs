//! The in-house parser.

use encoding_rs::UTF_8;
use urlproof_parser::Url;

use crate::{Case, EngineInfo, InProcess, Observation, Setter};

/// The in-house parser, `urlproof-parser`.
pub fn parser() -> InProcess {
    InProcess::new(EngineInfo::new("parser", env!("CARGO_PKG_VERSION")), observe)
}

fn observe(case: &Case) -> Observation {
    let result = run(case);
    // `can_parse` has no getter, so this is how the tests and the fuzzers reach it.
    let is_refused = matches!(result, Err(Observation::Failure));
    if Url::can_parse(&case.input, case.base.as_deref()) == is_refused
        && !matches!(result, Err(Observation::Unsupported))
    {
        return Observation::Crash("can_parse disagrees with parse".to_owned());
    }
    result.map_or_else(|outcome| outcome, |url| getters(&url))
}

pub(super) fn run(case: &Case) -> Result<Url, Observation> {
    let encoding = case.resolved_encoding().ok_or(Observation::Unsupported)?;
    let parse = || match case.base.as_deref().map(Url::parse).transpose()? {
        base if encoding != UTF_8 => Url::parse_with_encoding(&case.input, base.as_ref(), encoding),
        Some(base) => base.join(&case.input),
        None => Url::parse(&case.input),
    };
    let mut url = parse().map_err(|_| Observation::Failure)?;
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
            _ => return Err(Observation::Unsupported),
        }
    }
    Ok(url)
}

fn getters(url: &Url) -> Observation {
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
