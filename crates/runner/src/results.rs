//! What a run found, and how it is stored.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use urlproof_engines::{Capabilities, Case, EngineInfo, Getter, Observation, Only};

use crate::files::{FORMAT, TextFile};
use crate::imported::{Imported, Reported};
use crate::suite::WPT_SKIPS;
use crate::{Error, Source, StandardChange, SuiteKind};

/// The JSON of `urlproof run`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SavedRuns {
    format: u32,
    /// One for each engine.
    pub runs: Vec<Run>,
}

impl SavedRuns {
    /// These runs, in the current format.
    pub fn new(runs: Vec<Run>) -> Self {
        Self { format: FORMAT, runs }
    }

    /// Reads runs that this or an earlier release saved.
    pub fn parse(file: &TextFile) -> Result<Self, Error> {
        file.parse_stored()
    }
}

/// One engine's results.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    /// Who answered.
    pub engine: EngineInfo,
    /// When the run began.
    pub started: Timestamp,
    /// When it ended.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub finished: Option<Timestamp>,
    /// The operating system that it ran on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub os: Option<String>,
    /// Where the tests came from.
    #[serde(default)]
    pub data: Vec<Source>,
    /// The getters that were judged. The results hold no others.
    #[serde(default, skip_serializing_if = "Only::is_all")]
    pub only: Only,
    /// Set if the run was read from a wptreport, whose answers are partial.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub imported: Option<Imported>,
    /// A crash or a timeout that came twice when the tests were run in order, and that no case
    /// repeats alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fault_after_other_cases: Option<Observation>,
    /// For a run that was read from files that list only failures, the pages of those files.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub passes_omitted: Vec<String>,
    /// What the engine could be asked. It is not stored.
    #[serde(skip)]
    pub(crate) capabilities: Capabilities,
    /// One for each test.
    pub results: Vec<TestResult>,
}

/// What became of one case of a file.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TestResult {
    /// The file's stem.
    pub suite: String,
    /// The file's format.
    #[serde(default)]
    pub kind: SuiteKind,
    /// See [`Test::id`](crate::Test::id).
    #[serde(default)]
    pub id: String,
    /// The name of WPT's subtest, or of the first of several.
    pub name: String,
    /// The worst status of its checks.
    pub status: Status,
    /// The case of the first check with that status.
    pub case: Case,
    /// What that check expects.
    pub expected: Observation,
    /// What the engine gave for it.
    pub actual: Observation,
    /// Getters that were expected but not compared, because the engine leaves them out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unchecked: Vec<Getter>,
    /// Why it was skipped.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub skipped: Option<String>,
    /// Why its value is out of date. See [`TestResult::is_excused`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub superseded: Option<String>,
    /// What today's standard gives for `case`, if the test expects something else.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outdated: Option<Observation>,
    /// For a test of the extended suite, the edition that brought it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub edition: Option<u32>,
    /// Why the expectations do not hold the engine to it, or to a part of it, until the next bless.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pending: Option<String>,
    /// How it stands against expectations, if there is anything to say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gate: Option<Gate>,
    /// The wrong value that the expectations record, if the result is now another.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub recorded: Option<Observation>,
    /// Why it fails, if experiments on the engine have found that out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<FailureCause>,
    /// The subtests of a wptreport that this result was made from.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reported: Vec<Reported>,
    /// Every check, if there are several.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub subtests: Vec<CheckResult>,
}

/// The cause of a failing test, under the id and the title that `urlproof diff` gives it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FailureCause {
    /// The id of the finding.
    pub id: String,
    /// What the engine does, as a predicate: "ignores the host of a file URL".
    pub title: String,
    /// The anchor of the algorithm or state that the engine goes against.
    pub anchor: String,
    /// The number of the step there.
    pub number: String,
    /// What that step does.
    pub summary: String,
    /// Whether the experiments leave open that another step is the one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub step_is_guess: bool,
    /// The change of the standard before which the engine's answer was right.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub standard_change: Option<StandardChange>,
}

/// What became of one check.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CheckResult {
    /// The name of WPT's subtest.
    pub name: String,
    /// Whether it holds.
    pub status: Status,
    /// What was run.
    pub case: Case,
    /// What it must give.
    pub expected: Observation,
    /// What it gave.
    pub actual: Observation,
}

/// Whether a test holds, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// All that was compared is as expected.
    Pass,
    /// Nothing was compared.
    Skip,
    /// The engine gave a wrong value.
    Fail,
    /// The engine hung.
    Timeout,
    /// The engine died or answered nonsense.
    Crash,
}

/// How a result stands against expectations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Gate {
    /// It is wrong or unsupported, just as recorded.
    Expected,
    /// It passes, though a failure is recorded.
    UnexpectedPass,
    /// The engine leaves out a getter or calls the case unsupported, and that is not recorded.
    NewSkip,
    /// It fails with another value than the recorded one.
    ChangedFailure,
    /// It fails, and nothing is recorded.
    NewFailure,
}

impl Status {
    /// How `actual` stands against `expected`.
    pub fn of(expected: &Observation, actual: &Observation) -> Self {
        match (expected, actual) {
            (_, Observation::Crash(_)) => Self::Crash,
            (_, Observation::Timeout) => Self::Timeout,
            (_, Observation::Unsupported) => Self::Skip,
            _ if !actual.agrees_with(expected) => Self::Fail,
            (Observation::Url(expected), _)
                if expected.iter().all(|(getter, _)| actual.get(getter).is_none()) =>
            {
                Self::Skip
            }
            _ => Self::Pass,
        }
    }

    /// Whether it is a failure, a crash or a timeout.
    pub fn is_failure(self) -> bool {
        self >= Self::Fail
    }

    /// The name that JSON gives it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Skip => "skip",
            Self::Fail => "fail",
            Self::Timeout => "timeout",
            Self::Crash => "crash",
        }
    }
}

impl CheckResult {
    /// The getters that are expected, and that the engine left out of its URL.
    pub(crate) fn unchecked(&self) -> impl Iterator<Item = Getter> {
        let expected = self.expected.getters().into_iter().flat_map(|expected| expected.iter());
        expected.map(|(getter, _)| getter).filter(|&getter| {
            self.actual.getters().is_some_and(|actual| actual.get(getter).is_none())
        })
    }
}

impl TestResult {
    /// Whether this result makes [`Run::verdict`] a failure.
    pub fn fails_gate(&self) -> bool {
        let fails_unjudged =
            self.status.is_failure() && self.pending.is_none() && !self.is_excused();
        self.gate.map_or(fails_unjudged, |gate| gate != Gate::Expected)
    }

    /// Whether it fails, and would fail the gate if it were not pending.
    #[doc(hidden)]
    pub fn is_pending_failure(&self) -> bool {
        self.pending.is_some() && self.status.is_failure() && !self.fails_gate()
    }

    /// Whether the test looks outdated, and the engine gives what today's standard does.
    pub fn agrees_with_standard(&self) -> bool {
        self.outdated.as_ref().is_some_and(|today| Status::of(today, &self.actual) == Status::Pass)
    }

    /// Whether the test's value is out of date. That excuses any answer but a crash or a hang, unless
    /// the expectations record another answer.
    pub fn is_excused(&self) -> bool {
        self.superseded.is_some() && self.status <= Status::Fail
    }

    /// Whether it was skipped because WPT does not run it.
    #[doc(hidden)]
    pub fn is_left_out_by_wpt(&self) -> bool {
        self.skipped.as_deref().is_some_and(|why| WPT_SKIPS.contains(&why))
    }

    /// Every check, whether there is one or several.
    pub fn checks(&self) -> Vec<CheckResult> {
        if !self.subtests.is_empty() {
            return self.subtests.clone();
        }
        let Self { name, status, case, expected, actual, .. } = self;
        vec![CheckResult {
            name: name.clone(),
            status: *status,
            case: case.clone(),
            expected: expected.clone(),
            actual: actual.clone(),
        }]
    }
}

/// Ten hexadecimal digits that stand for `pieces`, on any machine and in any release.
pub fn short_id<'a>(pieces: impl IntoIterator<Item = &'a str>) -> String {
    // FNV-1a. The byte 0xFF, which UTF-8 never has, ends a piece.
    let bytes = pieces.into_iter().flat_map(|piece| piece.bytes().chain([0xFF]));
    let hash = bytes.fold(0xCBF2_9CE4_8422_2325u64, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3)
    });
    // FNV leaves the top bits alike for texts that differ only at their ends.
    format!("{:010x}", (hash ^ hash >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 24)
}
