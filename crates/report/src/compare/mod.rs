//! What changed between two saved results, case by case.

mod findings;
mod render;
mod runs;
pub(crate) mod subtests;
mod wptreports;

use serde::Serialize;
use urlproof_differ::StepRef;
use urlproof_engines::{Case, Observation};
use urlproof_runner::files::FORMAT;

pub(crate) use self::runs::{pair_results, status_against};
use crate::Report;
use crate::cause::{self, Cause};

/// The JSON of `urlproof compare`. Each list is grouped by cause, the largest group first.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    format: u32,
    /// The old engines, with their versions.
    pub old: Vec<String>,
    /// The new engines, with their versions.
    pub new: Vec<String>,
    /// The engine was right and now is wrong, or is no longer checked. Or a finding is new.
    pub regressed: Vec<Change>,
    /// The engine was wrong and now is right. Or a finding is gone.
    pub fixed: Vec<Change>,
    /// The engine is still wrong, in another way.
    pub changed: Vec<Change>,
    /// Only the new results have the case.
    pub added: Vec<Change>,
    /// Only the old results have the case.
    pub removed: Vec<Change>,
    /// The test expects something else now, or the standard has overtaken it. It is no regression.
    pub test_changed: Vec<Change>,
    /// It passed, and its page did not finish in the new wptreport. It may or may not have regressed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub no_result: Vec<Change>,
    /// What makes the comparison less than certain.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

/// One case or finding that is not as it was.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// The engine's name.
    pub engine: String,
    /// The suite, or `findings`.
    pub suite: String,
    /// The test's name, or the finding's id.
    pub name: String,
    /// The case.
    pub case: Case,
    /// What changed.
    pub reason: Reason,
    /// What is expected now.
    pub expected: Observation,
    /// What was expected, if that was something else.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub old_expected: Option<Observation>,
    /// The old answer, where it was saved.
    pub old: Option<Observation>,
    /// The new answer, where it was saved.
    pub new: Option<Observation>,
    /// A title that changes with one cause share.
    pub cause: String,
    /// The step that the wrong answer goes against.
    pub step: Option<StepRef>,
    /// Whether the cause was told from the answer alone, with no experiment on the engine.
    pub guess: bool,
    /// The cause without its step.
    #[serde(skip)]
    title: String,
}

/// What made a result change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Reason {
    /// The engine answers differently.
    Engine,
    /// The test expects something else, or is new or gone.
    Test,
    /// Both.
    Both,
}

impl Comparison {
    /// Compares runs with runs and findings with findings. The error says why that cannot be done.
    ///
    /// If each side has one engine, those two are compared. Otherwise engines are paired by name.
    pub fn between(old: &Report, new: &Report) -> Result<Self, String> {
        let mut comparison =
            Self { format: FORMAT, old: engines(old), new: engines(new), ..Self::default() };
        if old.runs.is_empty() != new.runs.is_empty()
            || old.findings.is_some() != new.findings.is_some()
        {
            return Err(
                "runs can be compared only with runs, and findings only with findings".to_owned()
            );
        }
        let mut pairs = runs::compare(&old.runs, &new.runs, &mut comparison);
        if let Some((old, new)) = old.findings.as_ref().zip(new.findings.as_ref()) {
            pairs += findings::compare(old, new, &mut comparison);
        }
        if pairs == 0 {
            return Err("they have no engine in common, so there is nothing to compare".to_owned());
        }
        let Self { regressed, fixed, changed, added, removed, test_changed, no_result, .. } =
            &mut comparison;
        for list in [regressed, fixed, changed, added, removed, test_changed, no_result] {
            let caused = list.drain(..).map(|change| (change.to_cause(), change));
            for (_, mut group) in cause::grouped(caused) {
                group.sort_by_key(|change| cause::case_length(&change.case));
                list.append(&mut group);
            }
        }
        Ok(comparison)
    }
}

fn engines(report: &Report) -> Vec<String> {
    let of_findings =
        report.findings.iter().flat_map(|findings| &findings.engines).map(|summary| &summary.info);
    let mut engines: Vec<_> = report
        .runs
        .iter()
        .map(|run| &run.engine)
        .chain(of_findings)
        .map(ToString::to_string)
        .collect();
    engines.dedup();
    engines
}

impl Change {
    /// A change by the engine, whose answers and cause are yet to be filled in.
    fn new(engine: &str, suite: &str, name: &str, case: &Case, expected: &Observation) -> Self {
        Self {
            engine: engine.to_owned(),
            suite: suite.to_owned(),
            name: name.to_owned(),
            case: case.clone(),
            reason: Reason::Engine,
            expected: expected.clone(),
            old_expected: None,
            old: None,
            new: None,
            cause: String::new(),
            step: None,
            guess: false,
            title: String::new(),
        }
    }

    fn caused_by(self, cause: Cause) -> Self {
        let key = cause.key();
        Self { cause: key, title: cause.title, step: cause.step, guess: cause.is_guess, ..self }
    }

    fn to_cause(&self) -> Cause {
        Cause { step: self.step.clone(), is_guess: self.guess, ..Cause::titled(&self.title) }
    }
}
