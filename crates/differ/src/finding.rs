//! Findings, and how they are stored.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use urlproof_engines::{Case, EngineInfo, Getter, Observation, Only, Via};
use urlproof_runner::files::{FORMAT, TextFile};
use urlproof_runner::{Error, Source, StandardChange};
use urlproof_spec::Step;

use crate::known::record::ForBlessing;

/// A finding or an entry keeps no more cases than this.
pub(crate) const MAX_VARIANTS: usize = 64;

/// The JSON of `urlproof diff`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Findings {
    format: u32,
    /// The generator's seed; after a merge, the first one.
    pub seed: u64,
    /// The seeds of the runs that were merged into this one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub merged_seeds: Vec<u64>,
    /// How many cases each engine was given, apart from the extended suite.
    pub cases: u64,
    /// How many cases of the extended suite came before those.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub suite_cases: u64,
    /// When the run began.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub started: Option<Timestamp>,
    /// The WPT data that [`Finding::wpt`] refers to. If there is none, that was not looked up.
    #[serde(default)]
    pub data: Vec<Source>,
    /// Who was compared with the standard.
    #[serde(default)]
    pub engines: Vec<EngineSummary>,
    /// The worst first.
    pub findings: Vec<Finding>,
    /// The build that the engine was held to. If there is one, `findings` has only what got worse.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub baseline: Option<EngineInfo>,
    /// What the baseline gets wrong and the engine no longer does. Each is a finding of the baseline.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fixes: Vec<Finding>,
    /// Whether the run was cut short, so that its findings were not confirmed and others may be missing.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub interrupted: bool,
    /// The getters that were judged.
    #[serde(default, skip_serializing_if = "Only::is_all")]
    pub only: Only,
}

/// What an engine made of a run's cases.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EngineSummary {
    /// Its name and version.
    #[serde(flatten)]
    pub info: EngineInfo,
    /// On how many cases it differs from the standard.
    pub differences: u64,
    /// How many were not compared: unsupported, or too like one that killed it.
    pub skipped: u64,
    /// How many of the differences were put down to a cause by likeness alone, with no experiment.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub presumed: u64,
    /// For each reason, how many cases were judged only in part or not at all.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub exempted: BTreeMap<String, u64>,
    /// Getters that it leaves out, and that were therefore not compared.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unchecked: Vec<Getter>,
    /// The ids of known findings that it no longer shows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fixed: Vec<String>,
    #[serde(skip)]
    pub(crate) for_blessing: ForBlessing,
}

/// One cause of differences between an engine and the standard.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// The same for this engine and cause, whatever the seed.
    pub id: String,
    /// What the engine does, as a predicate: "ignores the host of a file URL". It is empty in
    /// files that were saved before findings had titles.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub title: String,
    /// The engine's name.
    pub engine: String,
    /// The engine's version.
    #[serde(default)]
    pub version: String,
    /// The smallest case.
    pub case: Case,
    /// The first field that differs.
    pub field: Field,
    /// What the standard requires.
    pub expected: Observation,
    /// What the engine gives.
    pub actual: Observation,
    /// The step that produced the expected value, or that refused the input.
    pub step: StepRef,
    /// How many cases were put down to this cause.
    pub count: u64,
    /// Whether the list of known findings has it.
    pub known: bool,
    /// The name of a WPT test that shows it.
    #[serde(default)]
    pub wpt: Option<String>,
    /// Whether it may come from another version of Unicode, and so be no bug.
    #[serde(default)]
    pub unicode_version: bool,
    /// Other schemes, setters and code points that go wrong in the same way.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reach: Vec<String>,
    /// What the other engines of the run give for the case.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub others: Vec<Opinion>,
    /// Other cases to which differences of this cause have shrunk.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub variants: Vec<Variant>,
    /// What the baseline gives, if the engine was held to one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub baseline: Option<Observation>,
    /// How the answer got worse since the baseline.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub change: Option<Change>,
    /// Set if a new engine does not give this answer to the case alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unsteady: Option<Unsteady>,
    /// The worst that any of its cases was seen to do. Files of earlier releases lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub impact: Option<Impact>,
    /// The smallest case with that impact, if `case` does not have it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub impact_case: Option<Case>,
    /// What the engine gives for `impact_case`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub impact_actual: Option<Observation>,
    /// Whether the experiments leave open that another step than `step` is the one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub step_is_guess: bool,
    /// The change of the standard before which the engine's answer was right.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub standard_change: Option<StandardChange>,
    /// Whether this change since the baseline was said to be meant, so that it fails no gate.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub accepted: bool,
    /// Each smallest case that a rule has put into it, with that rule's name. It is not saved.
    #[doc(hidden)]
    #[serde(skip)]
    pub joins: Vec<(Case, String)>,
}

/// What a bug does to those who rely on the engine, from the worst to the mildest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Impact {
    /// The engine dies or hangs.
    Crash,
    /// It names another host, port or origin than the standard, neither being empty, or writes an
    /// `href` that parses to one.
    Host,
    /// It takes what it should refuse.
    Accepts,
    /// It refuses or ignores what it should take.
    Refuses,
    /// It gives another value in some other way.
    Value,
    /// It differs only in what is percent-encoded.
    Encoding,
}

impl fmt::Display for Impact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Crash => "crash",
            Self::Host => "host",
            Self::Accepts => "accepts",
            Self::Refuses => "refuses",
            Self::Value => "value",
            Self::Encoding => "encoding",
        })
    }
}

/// How an answer got worse since the baseline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Change {
    /// The baseline was right.
    Regressed,
    /// The baseline was wrong too, in another way.
    Changed,
}

/// How to bring about an answer that depends on what the engine was asked before.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unsteady {
    /// The cases to give a new engine, in order, before the finding's own. If there are none, no
    /// way to repeat the answer was found.
    pub after: Vec<Case>,
    /// How many times over to give them.
    pub times: u64,
}

/// What differs. As JSON, a getter's name, `failure`, `crash` or `timeout`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Field {
    /// The engine died.
    Crash,
    /// The engine hung.
    Timeout,
    /// One side refuses the input, and the other does not.
    Failure,
    /// A getter's value.
    #[serde(untagged)]
    Getter(Getter),
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Crash => "crash",
            Self::Timeout => "timeout",
            Self::Failure => "failure",
            Self::Getter(getter) => getter.name(),
        })
    }
}

/// A shrunk case, and an engine's wrong answer to it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Variant {
    /// The case.
    pub case: Case,
    /// The answer: the getters that are wrong, or all of it.
    pub actual: Observation,
}

/// A step of the standard, as it is stored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "documented on `Step`")]
pub struct StepRef {
    pub algorithm: String,
    pub anchor: String,
    pub number: String,
    pub summary: String,
    pub link: String,
}

/// Another engine's answer to a finding's case.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Opinion {
    /// Who answered.
    pub engine: EngineInfo,
    /// Whom that agrees with.
    pub side: Side,
    /// The answer.
    pub actual: Observation,
}

/// Whom another engine agrees with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Side {
    /// The standard.
    Standard,
    /// The engine of the finding.
    Engine,
    /// Neither: it is wrong in a way of its own.
    Neither,
    /// It cannot run the case.
    Unsupported,
}

impl Opinion {
    /// Places `actual` between what the standard requires and what the blamed engine gives.
    pub fn new(
        engine: EngineInfo,
        actual: Observation,
        expected: &Observation,
        blamed: &Observation,
    ) -> Self {
        let mut wrong = expected.differing(blamed).peekable();
        let sides_with_blamed = match wrong.peek() {
            Some(_) => {
                actual.getters().is_some()
                    && wrong.all(|getter| {
                        actual.get(getter).is_none_or(|it| Some(it) == blamed.get(getter))
                    })
            }
            None => actual.agrees_with(blamed),
        };
        let side = match actual {
            Observation::Unsupported => Side::Unsupported,
            _ if actual.agrees_with(expected) => Side::Standard,
            _ if sides_with_blamed => Side::Engine,
            _ => Side::Neither,
        };
        Self { engine, side, actual }
    }
}

impl From<Step> for StepRef {
    fn from(step: Step) -> Self {
        Self {
            algorithm: step.algorithm().to_owned(),
            anchor: step.anchor().to_owned(),
            number: step.number().to_owned(),
            summary: step.summary().to_owned(),
            link: step.link(),
        }
    }
}

impl fmt::Display for StepRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&urlproof_spec::step_label(&self.algorithm, &self.number))
    }
}

impl Variant {
    #[doc(hidden)]
    pub fn new(case: &Case, expected: &Observation, actual: &Observation) -> Self {
        let actual = match (expected, actual) {
            (Observation::Url(_), Observation::Url(getters)) => Observation::Url(
                getters
                    .iter()
                    .filter(|&(getter, value)| expected.get(getter).is_some_and(|it| it != value))
                    .collect(),
            ),
            _ => actual.clone().without_standard_error(),
        };
        Self { case: case.clone(), actual }
    }
}

impl Finding {
    /// Its own case, then its variants.
    pub(crate) fn all_variants(&self) -> Vec<Variant> {
        [Variant::new(&self.case, &self.expected, &self.actual)]
            .into_iter()
            .chain(self.variants.iter().cloned())
            .collect()
    }
}

impl Findings {
    pub(crate) fn new(seed: u64, cases: u64, started: Timestamp) -> Self {
        let started = Some(started);
        Self {
            format: FORMAT,
            seed,
            merged_seeds: Vec::new(),
            cases,
            suite_cases: 0,
            started,
            data: Vec::new(),
            engines: Vec::new(),
            findings: Vec::new(),
            baseline: None,
            fixes: Vec::new(),
            interrupted: false,
            only: Only::ALL,
        }
    }

    /// Reads findings that this or an earlier release saved.
    pub fn parse(file: &TextFile) -> Result<Self, Error> {
        file.parse_stored()
    }

    /// By impact. Among equals, what shows in a plain parse reaches more people than what needs a
    /// setter or another entry point, and comes first.
    pub(crate) fn sort(&mut self) {
        let key = |finding: &Finding| {
            let engine = self.engines.iter().position(|it| it.info.name == finding.engine);
            let case = finding.impact_case.as_ref().unwrap_or(&finding.case);
            let is_plain_parse = case.via == Via::Constructor
                && case.encoding.is_none()
                && case.all_ops().count() == 0;
            let impact = finding.impact.unwrap_or(Impact::Value);
            // Findings that were saved without an impact keep their order.
            let reach = (finding.impact.is_some() && !is_plain_parse, Reverse(finding.count));
            (
                impact,
                engine,
                finding.impact.and(Some(finding.unicode_version)),
                reach,
                finding.id.clone(),
            )
        };
        self.findings.sort_by_cached_key(key);
        self.fixes.sort_by_cached_key(key);
    }
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}
