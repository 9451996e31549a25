//! What changed between two saved results, case by case.

mod cases;
mod findings;
mod render;
mod runs;
pub(crate) mod subtests;
mod transition;
mod wptreports;

use serde::Serialize;
use urlproof_differ::StepRef;
use urlproof_engines::{Case, Observation};
use urlproof_runner::files::FORMAT;
use urlproof_runner::{StandardChange, Status, TestResult};

pub(crate) use self::cases::pair_results;
use self::transition::Transition;
pub(crate) use self::transition::status_against;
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
    /// The engine was right and now is wrong, it has begun to crash or hang, or it is no longer
    /// checked. Or a finding is new.
    pub regressed: Vec<Change>,
    /// The engine was wrong and now is right, wholly or in one getter more. Or a finding is gone.
    pub fixed: Vec<Change>,
    /// The engine is still wrong, in another way.
    pub changed: Vec<Change>,
    /// Only the new results have the case.
    pub added: Vec<Change>,
    /// Only the old results have the case.
    pub removed: Vec<Change>,
    /// The test expects something else now, or the standard has changed since it was written. It is no regression.
    pub test_changed: Vec<Change>,
    /// It passed, and its page did not finish in the new wptreport. It may or may not have regressed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub no_result: Vec<Change>,
    /// It passed, and in the new wptreport it fails only at times. It is no regression.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub intermittent: Vec<Change>,
    /// Crashes and hangs that are new, and that belong to no one case.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub new_faults: Vec<String>,
    /// Why a regression cannot be ruled out, even if none is listed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub doubts: Vec<String>,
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
    /// For another runner's result, the page, global and subsuite in which it changed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub test: Option<String>,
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
    /// The change of the standard before which the wrong answer was right.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard_change: Option<StandardChange>,
    #[serde(skip)]
    described_cause: Cause,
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
        let mut pairs = runs::compare(&old.runs, &new.runs, &mut comparison)?;
        if let Some((old, new)) = old.findings.as_ref().zip(new.findings.as_ref()) {
            pairs += findings::compare(old, new, &mut comparison);
        }
        if pairs == 0 {
            return Err("they have no engine in common, so there is nothing to compare".to_owned());
        }
        if let lost @ 1.. = comparison.no_result.len() {
            comparison.doubts.push(format!(
                "pages of the new results did not finish, and {lost} of the cases that passed have no result"
            ));
        }
        // Findings are one to a cause already, and keep their order.
        for list in comparison.lists_mut().into_iter().filter(|_| !new.runs.is_empty()) {
            let caused = list.drain(..).map(|change| (change.described_cause.clone(), change));
            for (_, mut group) in cause::grouped(caused) {
                group.sort_by_key(|change| cause::case_length(&change.case));
                list.append(&mut group);
            }
        }
        Ok(comparison)
    }

    /// Whether something regressed, or is wrong in another way. `urlproof compare` then exits with 1.
    /// If not, [`Comparison::doubts`] may still keep it from passing.
    pub fn is_worse(&self) -> bool {
        !self.regressed.is_empty() || !self.changed.is_empty() || !self.new_faults.is_empty()
    }

    fn list_for(&mut self, transition: Transition) -> &mut Vec<Change> {
        match transition {
            Transition::TestChanged => &mut self.test_changed,
            Transition::Fixed => &mut self.fixed,
            Transition::Intermittent => &mut self.intermittent,
            Transition::Changed => &mut self.changed,
            Transition::Regressed => &mut self.regressed,
        }
    }

    fn lists_mut(&mut self) -> [&mut Vec<Change>; 8] {
        [
            &mut self.regressed,
            &mut self.fixed,
            &mut self.changed,
            &mut self.added,
            &mut self.removed,
            &mut self.test_changed,
            &mut self.no_result,
            &mut self.intermittent,
        ]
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
            test: None,
            case: case.clone(),
            reason: Reason::Engine,
            expected: expected.clone(),
            old_expected: None,
            old: None,
            new: None,
            cause: String::new(),
            step: None,
            guess: false,
            standard_change: None,
            described_cause: Cause::default(),
        }
    }

    fn added(engine: &str, result: &TestResult) -> Self {
        Self { new: Some(result.actual.clone()), ..Self::on_one_side(engine, result) }
    }

    fn removed(engine: &str, result: &TestResult) -> Self {
        Self { old: Some(result.actual.clone()), ..Self::on_one_side(engine, result) }
    }

    fn on_one_side(engine: &str, result: &TestResult) -> Self {
        let cause = match result.status {
            _ if result.superseded.is_some() => Cause::titled("superseded"),
            Status::Pass => Cause::titled("passing"),
            Status::Skip => Cause::titled("skipped"),
            _ => Cause::of_result(result),
        };
        let change = Self::new(engine, &result.suite, &result.name, &result.case, &result.expected);
        Self { reason: Reason::Test, ..change }.caused_by(cause)
    }

    fn caused_by(self, cause: Cause) -> Self {
        Self {
            cause: cause.key(),
            step: cause.step.clone(),
            guess: cause.is_guess,
            standard_change: cause.standard_change.clone(),
            described_cause: cause,
            ..self
        }
    }
}
