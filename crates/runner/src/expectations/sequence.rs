//! Holds an engine to whether it crashes or hangs only after other cases.
//!
//! No one test is to blame for that, so it is recorded for the engine, and reported as a result of
//! its own.

use serde::{Deserialize, Serialize};
use urlproof_engines::{Case, Observation};

use super::Stored;
use crate::{Gate, Run, Status, SuiteKind, TestResult};

const SUITE: &str = "sequence";
const NAME: &str = "all tests, one after another (alone, each case is answered)";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Fault {
    actual: Observation,
    /// How many tests the run had. A shorter run cannot show that the fault is gone.
    tests: usize,
}

pub(super) fn is_result(result: &TestResult) -> bool {
    result.id.is_empty() && result.suite == SUITE && result.name == NAME
}

impl Stored {
    pub(super) fn judge_sequence(&self, run: &mut Run) {
        let Some(actual) = run.fault_after_other_cases.clone() else { return };
        let recorded = self.fault_after_other_cases.as_ref().map(|fault| &fault.actual);
        // An earlier release recorded no such fault, and a later edition's tests may bring one out.
        if self.is_from_earlier_release()
            || run.results.iter().any(|result| self.lacks_edition_of(result))
            || recorded.is_some_and(|it| *it == actual || it.is_same_crash(&actual))
        {
            return;
        }
        run.results.push(TestResult {
            suite: SUITE.to_owned(),
            kind: SuiteKind::Cases,
            id: String::new(),
            name: NAME.to_owned(),
            status: Status::of(&Observation::Failure, &actual),
            case: Case::default(),
            expected: Observation::Failure,
            actual,
            unchecked: Vec::new(),
            skipped: None,
            superseded: None,
            outdated: None,
            edition: None,
            pending: None,
            gate: Some(if recorded.is_some() { Gate::ChangedFailure } else { Gate::NewFailure }),
            recorded: recorded.cloned(),
            cause: None,
            reported: Vec::new(),
            subtests: Vec::new(),
        });
    }

    pub(super) fn record_sequence(&mut self, run: &Run) {
        let tests = run.results.iter().filter(|result| !is_result(result)).count();
        let seen = run.fault_after_other_cases.clone().map(Observation::without_standard_error);
        let unrefuted = self.fault_after_other_cases.take().filter(|fault| fault.tests > tests);
        self.fault_after_other_cases = seen.map(|actual| Fault { actual, tests }).or(unrefuted);
    }
}
