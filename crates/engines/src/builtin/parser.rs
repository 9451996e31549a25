//! The in-house parser.

use encoding_rs::UTF_8;
use urlproof_parser::{SearchParams, Url};

use crate::{Capabilities, Case, EngineInfo, InProcess, Observation, Op, Setter, Via};

/// The in-house parser, `urlproof-parser`.
pub fn parser() -> InProcess {
    InProcess::new(EngineInfo::new("parser", env!("CARGO_PKG_VERSION")), observe_with_can_parse)
        .with_capabilities(Capabilities::from_names([
            "searchParams",
            "parse",
            "canParse",
            "URLSearchParams",
        ]))
}

/// `can_parse` has shortcuts of its own, so every case tries them.
fn observe_with_can_parse(case: &Case) -> Observation {
    let observation = observe(case);
    let is_parse = !matches!(case.via, Via::CanParse | Via::SearchParams)
        && observation != Observation::Unsupported;
    let is_refused = observation == Observation::Failure;
    if is_parse && Url::can_parse(&case.input, case.base.as_deref()) == is_refused {
        return Observation::Crash("can_parse disagrees with parse".to_owned());
    }
    observation
}

pub(super) fn observe(case: &Case) -> Observation {
    match case.via {
        Via::CanParse => super::can_parse(Url::can_parse(&case.input, case.base.as_deref())),
        Via::SearchParams => {
            let mut list = SearchParams::parse(&case.input);
            let result = case.all_ops().try_for_each(|op| call(&mut list, op));
            result.map_or_else(|outcome| outcome, |()| super::list_observation(&list.to_string()))
        }
        _ => run(case).map_or_else(|outcome| outcome, |url| getters(&url)),
    }
}

pub(super) fn run(case: &Case) -> Result<Url, Observation> {
    let encoding = case.resolved_encoding().ok_or(Observation::Unsupported)?;
    let parse = || match case.base.as_deref().map(Url::parse).transpose()? {
        base if encoding != UTF_8 => Url::parse_with_encoding(&case.input, base.as_ref(), encoding),
        Some(base) => base.join(&case.input),
        None => Url::parse(&case.input),
    };
    let mut url = parse().map_err(|_| Observation::Failure)?;
    for op in case.all_ops() {
        match op {
            Op::Set(Setter::Href, value) => _ = url.set_href(value),
            Op::Set(Setter::Protocol, value) => _ = url.set_protocol(value),
            Op::Set(Setter::Username, value) => _ = url.set_username(value),
            Op::Set(Setter::Password, value) => _ = url.set_password(value),
            Op::Set(Setter::Host, value) => _ = url.set_host(value),
            Op::Set(Setter::Hostname, value) => _ = url.set_hostname(value),
            Op::Set(Setter::Port, value) => _ = url.set_port(value),
            Op::Set(Setter::Pathname, value) => _ = url.set_pathname(value),
            Op::Set(Setter::Search, value) => url.set_search(value),
            Op::Set(Setter::Hash, value) => url.set_hash(value),
            _ => call(&mut url.search_params_mut(), op)?,
        }
    }
    Ok(url)
}

fn call(list: &mut SearchParams, op: Op<'_>) -> Result<(), Observation> {
    match op {
        Op::Append(name, value) => list.append(name, value),
        Op::SetParam(name, value) => list.set(name, value),
        Op::Delete(name, None) => list.delete(name),
        Op::Delete(name, Some(value)) => list.delete_pair(name, value),
        Op::Sort => list.sort(),
        _ => return Err(Observation::Unsupported),
    }
    Ok(())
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
