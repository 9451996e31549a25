//! ada, through its Rust binding.

use ada_url::{Url, UrlSearchParams};

use crate::{Capabilities, Case, EngineInfo, InProcess, Observation, Op, Setter, Via};

/// ada, through the `ada-url` crate.
pub fn ada() -> InProcess {
    InProcess::new(EngineInfo::new("ada", "4.0.0"), observe).with_capabilities(
        Capabilities::from_names(["searchParams", "parse", "canParse", "URLSearchParams"]),
    )
}

fn observe(case: &Case) -> Observation {
    if case.encoding.is_some() {
        return Observation::Unsupported;
    }
    if case.via == Via::CanParse {
        return super::can_parse(Url::can_parse(&case.input, case.base.as_deref()));
    }
    if case.via == Via::SearchParams {
        let mut list = parse_list(&case.input);
        return match case.all_ops().try_for_each(|op| call(&mut list, op)) {
            Some(()) => super::list_observation(&list.to_string()),
            None => Observation::Unsupported,
        };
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
            // ada's list belongs to no URL, so it is read from the query and written back.
            _ => {
                let mut list = parse_list(url.search());
                if call(&mut list, op).is_none() {
                    return Observation::Unsupported;
                }
                url.set_search(Some(&list.to_string()));
            }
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
        &parse_list(url.search()).to_string(),
    ])
}

fn parse_list(text: &str) -> UrlSearchParams {
    UrlSearchParams::parse(text).expect("any text is a list of pairs")
}

fn call(list: &mut UrlSearchParams, op: Op<'_>) -> Option<()> {
    match op {
        Op::Append(name, value) => list.append(name, value),
        Op::SetParam(name, value) => list.set(name, value),
        Op::Delete(name, None) => list.remove_key(name),
        Op::Delete(name, Some(value)) => list.remove(name, value),
        Op::Sort => list.sort(),
        _ => return None,
    }
    Some(())
}
