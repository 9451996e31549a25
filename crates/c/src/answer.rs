//! What the parser's function gives back. These are numbers and not enums, as C may pass any value.
#![allow(missing_docs, reason = "the standard's names for the attributes")]

use std::ffi::c_char;
use std::slice;

use urlproof_engines::{Getter, Getters, Observation, Via};

/// What became of a case: URLPROOF_PARSED, URLPROOF_FAILURE or URLPROOF_UNSUPPORTED.
pub type UrlproofOutcome = u32;
/// The input parsed, and at least one getter is reported, unless it came through `canParse`.
pub const URLPROOF_PARSED: UrlproofOutcome = 1;
/// The input or the base was refused.
pub const URLPROOF_FAILURE: UrlproofOutcome = 2;
/// The parser has nothing for this case, which is counted as skipped.
pub const URLPROOF_UNSUPPORTED: UrlproofOutcome = 3;

/// A getter of the URL API, from URLPROOF_HREF to URLPROOF_SEARCH_PARAMS.
pub type UrlproofGetter = u32;
pub const URLPROOF_HREF: UrlproofGetter = 0;
pub const URLPROOF_ORIGIN: UrlproofGetter = 1;
pub const URLPROOF_PROTOCOL: UrlproofGetter = 2;
pub const URLPROOF_USERNAME: UrlproofGetter = 3;
pub const URLPROOF_PASSWORD: UrlproofGetter = 4;
pub const URLPROOF_HOST: UrlproofGetter = 5;
pub const URLPROOF_HOSTNAME: UrlproofGetter = 6;
pub const URLPROOF_PORT: UrlproofGetter = 7;
pub const URLPROOF_PATHNAME: UrlproofGetter = 8;
pub const URLPROOF_SEARCH: UrlproofGetter = 9;
pub const URLPROOF_HASH: UrlproofGetter = 10;
/// `searchParams`, as a string.
pub const URLPROOF_SEARCH_PARAMS: UrlproofGetter = 11;

/// Collects the getters' values for one case.
#[derive(Default)]
pub struct UrlproofGetters {
    values: Getters,
    misuse: Option<String>,
}

/// Reports a getter's value as the URL API gives it, such as "https:" for the protocol and "" for no
/// port. It copies `length` bytes, and `data` may be NULL if that is 0. A getter that is left out is
/// not compared, and the results say so. A value that is not UTF-8 is that case's crash.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn urlproof_report(
    getters: &mut UrlproofGetters,
    getter: UrlproofGetter,
    data: *const c_char,
    length: usize,
) {
    let value = match (data.is_null(), length) {
        (_, 0) => Ok(""),
        (true, _) => Err("is NULL"),
        // SAFETY: the caller gives `length` bytes.
        (false, _) => str::from_utf8(unsafe { slice::from_raw_parts(data.cast(), length) })
            .map_err(|_| "is not UTF-8"),
    };
    match (Getter::ALL.get(getter as usize), value) {
        (Some(&getter), Ok(value)) => getters.values.set(getter, value),
        (Some(getter), Err(why)) => getters.misuse = Some(format!("gave a {getter} that {why}")),
        (None, _) => getters.misuse = Some(format!("gave the unknown getter {getter}")),
    }
}

impl UrlproofGetters {
    pub(crate) fn into_observation(self, outcome: UrlproofOutcome, via: Via) -> Observation {
        let is_empty = self.values.iter().next().is_none();
        match (outcome, self.misuse) {
            (_, Some(misuse)) => Observation::Crash(misuse),
            (URLPROOF_PARSED, _) if via == Via::CanParse => Observation::Parses,
            (URLPROOF_PARSED, _) if is_empty => Observation::Crash("gave no getter".to_owned()),
            (URLPROOF_PARSED, _) => Observation::Url(self.values),
            (URLPROOF_FAILURE, _) => Observation::Failure,
            (URLPROOF_UNSUPPORTED, _) => Observation::Unsupported,
            _ => Observation::Crash(format!("gave the unknown outcome {outcome}")),
        }
    }
}
