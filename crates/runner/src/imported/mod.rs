//! Results that wptrunner wrote.
//!
//! A wptreport names each subtest and says whether it passed. It shows a wrong value only in a
//! message, and only the first. So a [`Run`] that is made from one has partial answers, and keeps the
//! subtests that they came from: it is those that are compared.

mod matching;
mod message;
mod names;
mod stream;

use serde::{Deserialize, Serialize};
use urlproof_engines::Observation;

pub use self::matching::{comparable, to_runs};
pub use self::names::cases_named;
pub use self::stream::{Opened, Wptreport, open};
#[cfg(doc)]
use crate::Run;
use crate::Status;

/// What a wptreport held besides its results.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Imported {
    /// The commit of WPT that was run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub revision: Option<String>,
    /// The browser's release channel, such as `stable`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub channel: Option<String>,
    /// How many of its tests are outside `url/`.
    pub not_url_tests: usize,
    /// How many subtests match a case of the data.
    pub matched: usize,
    /// How many match none, but spell their case in their name.
    pub read_by_name: usize,
    /// The subtests in `url/` that are no case at all.
    pub unmatched: Vec<Unmatched>,
    /// The pages that did not run to their end.
    pub unfinished: Vec<Unfinished>,
}

/// A subtest that is no case.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Unmatched {
    /// Its page.
    pub test: String,
    /// Its name.
    pub name: String,
    /// Whether it passed.
    pub passes: bool,
}

/// A page whose subtests may be missing.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Unfinished {
    /// The page, with its variant.
    pub test: String,
    /// What wptrunner said of it, such as `TIMEOUT`.
    pub status: String,
}

/// One subtest of a wptreport.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reported {
    /// Its page and global without the variant, such as `/url/url-origin.any.worker.html`.
    pub test: String,
    /// Its place in [`TestResult::checks`](crate::TestResult::checks).
    pub check: usize,
    /// Whether it holds.
    pub status: Status,
    /// What is known of its failure.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure: Option<Failure>,
}

/// What the message of a failed subtest shows.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Failure {
    /// The message.
    pub message: String,
    /// What the subtest expected, which in another copy of WPT may not be what the data has.
    pub expected: Observation,
    /// What is known of the answer. If nothing is, it is a URL without getters.
    pub actual: Observation,
    /// Whether the subtest is outdated, and the engine gave what today's standard says.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_outdated: bool,
}
