//! The `url` crate, through the module that it keeps for the URL API.

use url::{Url, form_urlencoded, quirks};

use crate::{Case, EngineInfo, InProcess, Observation, Setter};

/// The `url` crate, through `url::quirks`.
pub fn url() -> InProcess {
    InProcess::new(EngineInfo::new("url", "2.5.9"), observe)
}

fn observe(case: &Case) -> Observation {
    run(case).map_or_else(|outcome| outcome, |url| getters(&url))
}

pub(super) fn run(case: &Case) -> Result<Url, Observation> {
    if case.encoding.is_some() {
        return Err(Observation::Unsupported);
    }
    let parsed = match &case.base {
        Some(base) => Url::parse(base).and_then(|base| base.join(&case.input)),
        None => Url::parse(&case.input),
    };
    let mut url = parsed.map_err(|_| Observation::Failure)?;
    for (setter, value) in &case.ops {
        let url = &mut url;
        match setter {
            Setter::Href => _ = quirks::set_href(url, value),
            Setter::Protocol => _ = quirks::set_protocol(url, value),
            Setter::Username => _ = quirks::set_username(url, value),
            Setter::Password => _ = quirks::set_password(url, value),
            Setter::Host => _ = quirks::set_host(url, value),
            Setter::Hostname => _ = quirks::set_hostname(url, value),
            Setter::Port => _ = quirks::set_port(url, value),
            Setter::Pathname => quirks::set_pathname(url, value),
            Setter::Search => quirks::set_search(url, value),
            Setter::Hash => quirks::set_hash(url, value),
            _ => return Err(Observation::Unsupported),
        }
    }
    Ok(url)
}

fn getters(url: &Url) -> Observation {
    let search_params =
        form_urlencoded::Serializer::new(String::new()).extend_pairs(url.query_pairs()).finish();
    super::observation([
        quirks::href(url),
        &quirks::origin(url),
        quirks::protocol(url),
        quirks::username(url),
        quirks::password(url),
        quirks::host(url),
        quirks::hostname(url),
        quirks::port(url),
        quirks::pathname(url),
        quirks::search(url),
        quirks::hash(url),
        &search_params,
    ])
}
