//! The engines that are compiled in.

#[cfg(feature = "ada")]
mod ada;
mod parser;
mod rust_url;
mod spec;

#[cfg(feature = "ada")]
pub use ada::ada;
pub use parser::parser;
pub use rust_url::url;
pub(crate) use spec::observe_model;
pub use spec::{run_model, spec};

pub use crate::referee::expected;

use crate::engine::catch_panic;
use crate::{Case, Getter, Getters, Observation, Via};

/// Whether [`parser()`] and [`url()`] serialize the URL and its path alike, or both refuse it. This is
/// much quicker than to observe every getter of both. It is true of a case that `url` cannot run,
/// or that makes no URL.
#[doc(hidden)]
pub fn parser_and_url_serialize_alike(case: &Case) -> bool {
    let compare = || match (parser::run(case), rust_url::run(case)) {
        (Ok(ours), Ok(theirs)) => {
            ours.href() == theirs.as_str() && ours.pathname() == theirs.path()
        }
        (Err(Observation::Failure), Err(Observation::Failure))
        | (_, Err(Observation::Unsupported)) => true,
        _ => false,
    };
    case.via == Via::SearchParams || catch_panic(compare).unwrap_or(false)
}

fn can_parse(is_parsed: bool) -> Observation {
    if is_parsed { Observation::Parses } else { Observation::Failure }
}

/// The observation of a `URLSearchParams` that belongs to no URL.
fn list_observation(serialized: &str) -> Observation {
    Observation::Url([(Getter::SearchParams, serialized)].into_iter().collect())
}

/// The observation of these values, which are in the order of [`Getter::ALL`].
fn observation(values: [&str; Getter::ALL.len()]) -> Observation {
    let mut end = 0;
    let ends = values.map(|value| {
        end += value.len();
        end
    });
    Observation::Url(Getters::from_ends(values.concat(), &ends))
}
