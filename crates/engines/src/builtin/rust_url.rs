//! The `url` crate, through the module that it keeps for the URL API.

use url::{Url, form_urlencoded, quirks};

use crate::{Capabilities, Case, EngineInfo, InProcess, Observation, Op, Setter, Via};

/// The `url` crate, through `url::quirks`.
pub fn url() -> InProcess {
    InProcess::new(EngineInfo::new("url", "2.5.9"), observe)
        .with_capabilities(Capabilities::from_names(["searchParams", "parse", "URLSearchParams"]))
}

pub(super) fn observe(case: &Case) -> Observation {
    if case.via == Via::SearchParams {
        return observe_list(case);
    }
    run(case).map_or_else(|outcome| outcome, |url| getters(&url))
}

/// `form_urlencoded` is the standard's parser and serializer, which leave the `?` to their caller.
fn observe_list(case: &Case) -> Observation {
    let text = case.input.strip_prefix('?').unwrap_or(&case.input);
    let mut list = form_urlencoded::Serializer::new(String::new());
    list.extend_pairs(form_urlencoded::parse(text.as_bytes()));
    for op in case.all_ops() {
        let Op::Append(name, value) = op else { return Observation::Unsupported };
        list.append_pair(name, value);
    }
    super::list_observation(&list.finish())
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
    for op in case.all_ops() {
        let url = &mut url;
        match op {
            Op::Set(Setter::Href, value) => _ = quirks::set_href(url, value),
            Op::Set(Setter::Protocol, value) => _ = quirks::set_protocol(url, value),
            Op::Set(Setter::Username, value) => _ = quirks::set_username(url, value),
            Op::Set(Setter::Password, value) => _ = quirks::set_password(url, value),
            Op::Set(Setter::Host, value) => _ = quirks::set_host(url, value),
            Op::Set(Setter::Hostname, value) => _ = quirks::set_hostname(url, value),
            Op::Set(Setter::Port, value) => _ = quirks::set_port(url, value),
            Op::Set(Setter::Pathname, value) => quirks::set_pathname(url, value),
            Op::Set(Setter::Search, value) => quirks::set_search(url, value),
            Op::Set(Setter::Hash, value) => quirks::set_hash(url, value),
            Op::Append(name, value) => append(url, name, value),
            // The crate has nothing for set, delete or sort.
            _ => return Err(Observation::Unsupported),
        }
    }
    Ok(url)
}

/// `append_pair` leaves the rest of the query as it is by design, so the pairs are written anew first.
fn append(url: &mut Url, name: &str, value: &str) {
    let pairs: Vec<_> = url.query_pairs().into_owned().collect();
    url.query_pairs_mut().clear().extend_pairs(pairs).append_pair(name, value);
}

fn getters(url: &Url) -> Observation {
    let buffer = String::with_capacity(url.query().map_or(0, |query| 2 * query.len()));
    let search_params =
        form_urlencoded::Serializer::new(buffer).extend_pairs(url.query_pairs()).finish();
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
