//! Holds an engine to its blessed answers to superseded tests.
//!
//! Such a test's own value is out of date, so no entry records it as right or wrong. The answer is
//! recorded whatever it is, and may change only to that of today's standard.

use serde::{Deserialize, Serialize};
use urlproof_engines::{Case, Observation, Only, referee};
use urlproof_spec::Untraced;

use super::Stored;
use crate::{CheckResult, Gate, Run, TestResult};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Answer {
    case: Case,
    actual: Observation,
}

impl Stored {
    pub(super) fn judge_superseded(&self, run: &mut Run) {
        for result in run.results.iter_mut().filter(|result| is_answered(result)) {
            let checks = result.checks();
            let surprises = checks.iter().filter_map(|check| self.surprise(check, run.only));
            if let Some((gate, recorded)) = surprises.max_by_key(|(gate, _)| *gate) {
                (result.gate, result.recorded) = (Some(gate), Some(recorded.clone()));
            }
        }
    }

    fn surprise(&self, check: &CheckResult, only: Only) -> Option<(Gate, &Observation)> {
        let entry = self.expectations.iter().find(|entry| entry.case == check.case);
        let fault = entry.and_then(|entry| entry.actual.as_ref()).filter(|it| is_fault(it));
        if let Some(fault) = fault.filter(|_| !self.is_from_earlier_release()) {
            return Some((Gate::UnexpectedPass, fault));
        }
        let recorded = &self.superseded_answers.iter().find(|it| it.case == check.case)?.actual;
        let says_less = match (recorded.getters(), check.actual.getters()) {
            (Some(before), Some(now)) => before.iter().any(|(getter, _)| now.get(getter).is_none()),
            _ => check.actual == Observation::Unsupported && *recorded != check.actual,
        };
        if says_less {
            return Some((Gate::NewSkip, recorded));
        }
        let today = only.narrow(&check.case, referee::expected(&check.case, &mut Untraced));
        let actual = checked_part(check);
        // A getter that was left out has no recorded value, so it must have today's.
        let is_unchanged = actual.agrees_with(recorded)
            && actual.differing(&today).all(|getter| recorded.get(getter).is_some());
        (!is_unchanged && !actual.agrees_with(&today)).then_some((Gate::ChangedFailure, recorded))
    }

    /// Records the answers of `run`, and drops the entries of crashes and hangs that are gone.
    /// Returns how many answers have changed, and how many entries were dropped.
    pub(super) fn record_superseded(&mut self, run: &Run) -> (usize, usize) {
        let (mut changed, entries) = (0, self.expectations.len());
        for check in run.results.iter().filter(|it| is_answered(it)).flat_map(TestResult::checks) {
            self.expectations
                .retain(|it| it.case != check.case || !it.actual.as_ref().is_some_and(is_fault));
            let actual = checked_part(&check);
            match self.superseded_answers.iter_mut().find(|it| it.case == check.case) {
                Some(answer) => {
                    changed += usize::from(answer.actual != actual);
                    answer.actual = actual;
                }
                None => self.superseded_answers.push(Answer { case: check.case, actual }),
            }
        }
        self.superseded_answers.sort_by(|a, b| a.case.cmp(&b.case));
        (changed, entries - self.expectations.len())
    }
}

fn is_answered(result: &TestResult) -> bool {
    result.is_excused() && !result.is_left_out_by_wpt()
}

fn is_fault(observation: &Observation) -> bool {
    matches!(observation, Observation::Crash(_) | Observation::Timeout)
}

/// The answer without the getters that the test does not look at.
fn checked_part(CheckResult { expected, actual, .. }: &CheckResult) -> Observation {
    match (expected.getters(), actual.getters()) {
        (Some(checked), Some(all)) => Observation::Url(
            all.iter().filter(|&(getter, _)| checked.get(getter).is_some()).collect(),
        ),
        _ => actual.clone(),
    }
}
