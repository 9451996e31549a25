//! ada, through its Rust binding.

use ada_url::{Url, UrlSearchParams};

use crate::{Case, EngineInfo, InProcess, Observation, Setter};

/// ada, through the `ada-url` crate.
pub fn ada() -> InProcess {
    InProcess::new(EngineInfo::new("ada", "4.0.0"), observe)
}

fn observe(case: &Case) -> Observation {
    if case.encoding.is_some() {
        return Observation::Unsupported;
    }
    let Ok(mut url) = Url::parse(&case.input, case.base.as_deref()) else {
        return Observation::Failure;
    };
    for (setter, value) in &case.ops {
        match setter {
            Setter::Href => _ = url.set_href(value),
            Setter::Protocol => _ = url.set_protocol(value),
            Setter::Username => _ = url.set_username(Some(value)),
            Setter::Password => _ = url.set_password(Some(value)),
            Setter::Host => _ = url.set_host(Some(value)),
            Setter::Hostname => _ = url.set_hostname(Some(value)),
            Setter::Port => _ = url.set_port(Some(value)),
            Setter::Pathname => _ = url.set_pathname(Some(value)),
            Setter::Search => url.set_search(Some(value)),
            Setter::Hash => url.set_hash(Some(value)),
            _ => return Observation::Unsupported,
        }
    }
    let Ok(search_params) = UrlSearchParams::parse(url.search()) else {
        return Observation::Crash("the query was refused as search parameters".to_owned());
    };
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
        &search_params.to_string(),
    ])
}
