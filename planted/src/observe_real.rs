//! Runs a case on the real parsers' copies, with copies of the built-in engines' own code.

use encoding_rs::{Encoding, UTF_8};
use urlproof_engines::{Case, Getter, Observation};

#[allow(dead_code, unreachable_pub, reason = "only `observe` is used")]
mod parser {
    include!(concat!(env!("OUT_DIR"), "/adapters/parser.rs"));
}

#[allow(dead_code, unreachable_pub, reason = "only `observe` is used")]
mod rust_url {
    include!(concat!(env!("OUT_DIR"), "/adapters/rust_url.rs"));
}

/// Unlike the built-in engine, it asks `can_parse` only where the case does, as an adapter would.
pub(crate) fn parser(case: &Case) -> Observation {
    parser::observe(case)
}

pub(crate) fn url(case: &Case) -> Observation {
    rust_url::observe(case)
}

pub(crate) fn encoding_of(case: &Case) -> Option<&'static Encoding> {
    case.encoding.as_ref().map_or(Some(UTF_8), |label| Encoding::for_label(label.as_bytes()))
}

fn can_parse(is_parsed: bool) -> Observation {
    if is_parsed { Observation::Parses } else { Observation::Failure }
}

fn list_observation(serialized: &str) -> Observation {
    Observation::Url([(Getter::SearchParams, serialized)].into_iter().collect())
}

fn observation(values: [&str; Getter::ALL.len()]) -> Observation {
    Observation::Url(Getter::ALL.iter().copied().zip(values).collect())
}
