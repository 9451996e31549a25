//! ada, through its Rust binding.

use ada_url::{Url, UrlSearchParams};

use crate::{Capabilities, Case, EngineInfo, InProcess, Observation, Op, Setter, Via};

/// ada, through the `ada-url` crate.
pub fn ada() -> InProcess {
    InProcess::new(EngineInfo::new("ada", "4.0.0"), observe)
        .with_capabilities(Capabilities::from_names(["searchParams", "parse", "canParse"]))
}

fn observe(case: &Case) -> Observation {
    if case.encoding.is_some() {
        return Observation::Unsupported;
    }
    if case.via == Via::CanParse {
        return super::can_parse(Url::can_parse(&case.input, case.base.as_deref()));
    }
    let Ok(mut url) = Url::parse(&case.input, case.base.as_deref()) else {
        return Observation::Failure;
    };
    for op in case.all_ops() {
        match op {
            Op::Set(Setter::Href, value) => _ = url.set_href(value),
            Op::Set(Setter::Protocol, value) => _ = url.set_protocol(value),
            Op::Set(Setter::Username, value) => _ = url.set_username(Some(value)),
            Op::Set(Setter::Password, value) => _ = url.set_password(Some(value)),
            Op::Set(Setter::Host, value) => _ = url.set_host(Some(value)),
            Op::Set(Setter::Hostname, value) => _ = url.set_hostname(Some(value)),
            Op::Set(Setter::Port, value) => _ = url.set_port(Some(value)),
            Op::Set(Setter::Pathname, value) => _ = url.set_pathname(Some(value)),
            Op::Set(Setter::Search, value) => url.set_search(Some(value)),
            Op::Set(Setter::Hash, value) => url.set_hash(Some(value)),
            Op::Append(name, value) => call(&mut url, |list| list.append(name, value)),
            Op::SetParam(name, value) => call(&mut url, |list| list.set(name, value)),
            Op::Delete(name, None) => call(&mut url, |list| list.remove_key(name)),
            Op::Delete(name, Some(value)) => call(&mut url, |list| list.remove(name, value)),
            Op::Sort => call(&mut url, UrlSearchParams::sort),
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
        &search_params(&url).to_string(),
    ])
}

fn search_params(url: &Url) -> UrlSearchParams {
    UrlSearchParams::parse(url.search()).expect("any query is a list of pairs")
}

/// ada's list belongs to no URL, so it is read from the query and written back.
fn call(url: &mut Url, change: impl FnOnce(&mut UrlSearchParams)) {
    let mut list = search_params(url);
    change(&mut list);
    url.set_search(Some(&list.to_string()));
}
