//! Results that other runners wrote: wptrunner's reports, and browsers' files of expected results.
//!
//! A wptreport names each subtest and says whether it passed. It shows a wrong value only in a
//! message, and only the first. So a [`Run`] that is made from one has partial answers, and keeps the
//! subtests that they came from: it is those that are compared.

mod expected_txt;
mod matching;
mod message;
mod names;
mod open;
mod stream;
mod wptreport;

use std::fmt;

use serde::{Deserialize, Serialize};
use urlproof_engines::Observation;

pub use self::matching::{comparable, to_runs};
pub use self::names::cases_named;
pub use self::open::{Opened, open, open_results};
pub use self::wptreport::Wptreport;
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
    /// Its page, as a [`TestName`].
    pub test: String,
    /// Its name.
    pub name: String,
    /// Whether it passed.
    pub passes: bool,
}

/// A page whose subtests may be missing.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Unfinished {
    /// The page, as a [`TestName`].
    pub test: String,
    /// What wptrunner said of it, such as `TIMEOUT`.
    pub status: String,
}

/// One subtest of a wptreport.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reported {
    /// Its page, as a [`TestName`] without the variant.
    pub test: String,
    /// Its place in [`TestResult::checks`](crate::TestResult::checks).
    pub check: usize,
    /// Whether it holds. An intermittent failure says nothing either way, and is a skip.
    pub status: Status,
    /// What is known of its failure.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure: Option<Failure>,
}

impl Reported {
    /// Whether it failed, but is known to pass at other times in the same build.
    pub fn is_intermittent(&self) -> bool {
        self.status == Status::Skip && self.failure.is_some()
    }
}

/// A page as it was run. It is stored as `/url/a.any.worker.html?include=file in subsuite b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TestName<'a> {
    /// The path, which also says in which global the test ran: a window, or a kind of worker.
    pub path: &'a str,
    /// The query that picks a part of the subtests, with its `?`. It may be empty.
    pub variant: &'a str,
    /// A configuration of the browser in which tests are run again. The usual one has no name.
    pub subsuite: &'a str,
}

impl<'a> TestName<'a> {
    const BEFORE_SUBSUITE: &'static str = " in subsuite ";

    /// The parts of a stored name.
    pub fn of(name: &'a str) -> Self {
        let (test, subsuite) = name.split_once(Self::BEFORE_SUBSUITE).unwrap_or((name, ""));
        let (path, variant) = test.split_at(test.find('?').unwrap_or(test.len()));
        Self { path, variant, subsuite }
    }
}

impl fmt::Display for TestName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = if self.subsuite.is_empty() { "" } else { Self::BEFORE_SUBSUITE };
        write!(f, "{}{}{mark}{}", self.path, self.variant, self.subsuite)
    }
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
