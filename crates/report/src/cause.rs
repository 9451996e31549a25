//! Why an answer is wrong, and the grouping of failures by that.

use std::cmp::Reverse;
use std::collections::BTreeMap;

pub(crate) use urlproof_differ::guess::completed;
use urlproof_differ::guess::{Guess, guess};
use urlproof_differ::{Field, Finding, StepRef};
use urlproof_engines::{Case, Observation, text};
use urlproof_runner::{FailureCause, StandardChange, TestResult};
use urlproof_spec::Step;

use crate::wording;

/// What every format says of a guessed cause.
pub(crate) const GUESS_NOTE: &str = "A cause marked as a guess was told from the answers alone, with no experiment on the engine. `urlproof diff -e ENGINE --from RESULTS` makes the experiments.";

/// What the failures of one group have in common.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cause {
    /// What the engine does, or what else is the matter. It is escaped for a terminal.
    pub(crate) title: String,
    pub(crate) field: Option<Field>,
    pub(crate) step: Option<StepRef>,
    /// Whether no experiment on the engine stands behind it.
    pub(crate) is_guess: bool,
    /// Whether experiments were made, but leave open that another step is the one.
    pub(crate) step_is_guess: bool,
    pub(crate) standard_change: Option<StandardChange>,
}

impl Cause {
    /// A reason that is no fault in a step.
    pub(crate) fn titled(title: &str) -> Self {
        Self { title: text::visible(title), ..Self::default() }
    }

    pub(crate) fn of_finding(finding: &Finding) -> Self {
        Self {
            title: wording::title(finding),
            field: Some(finding.field),
            step: Some(finding.step.clone()),
            is_guess: false,
            step_is_guess: finding.step_is_guess,
            standard_change: finding.standard_change.clone(),
        }
    }

    /// The cause that the run recorded for a failing test, or else a guess.
    pub(crate) fn of_result(result: &TestResult) -> Self {
        let guess = match result.reported.is_empty() {
            true => Self::guess(&result.case, &result.expected, &result.actual),
            false => Self::guess(
                &result.case,
                &result.expected,
                &completed(&result.case, &result.actual),
            ),
        };
        match &result.cause {
            Some(cause) => Self {
                field: guess.field,
                step: step_of(cause),
                step_is_guess: cause.step_is_guess,
                standard_change: cause.standard_change.clone(),
                ..Self::titled(&cause.title)
            },
            None => guess,
        }
    }

    pub(crate) fn guess(case: &Case, expected: &Observation, actual: &Observation) -> Self {
        let Guess { title, blame, .. } = guess(case, expected, actual);
        Self {
            field: blame.map(|blame| blame.field),
            step: blame.map(|blame| blame.step.into()),
            is_guess: blame.is_some(),
            ..Self::titled(&title)
        }
    }

    /// Whether its step must be marked as a guess.
    pub(crate) fn has_guessed_step(&self) -> bool {
        self.is_guess || self.step_is_guess
    }

    /// The title and the step in one line. Failures with the same key form a group.
    pub(crate) fn key(&self) -> String {
        match &self.step {
            Some(step) => format!("{}: {}", self.title, text::visible(&step.to_string())),
            None => self.title.clone(),
        }
    }
}

fn step_of(cause: &FailureCause) -> Option<StepRef> {
    let mut step = StepRef::from(Step::all().find(|step| step.anchor() == cause.anchor)?);
    step.number.clone_from(&cause.number);
    step.summary.clone_from(&cause.summary);
    Some(step)
}

/// Groups items by cause, the largest group first. One guess among its members makes a group's
/// cause a guess.
pub(crate) fn grouped<T>(items: impl IntoIterator<Item = (Cause, T)>) -> Vec<(Cause, Vec<T>)> {
    let mut groups = BTreeMap::<String, (Cause, Vec<T>)>::new();
    for (cause, item) in items {
        let is_guess = cause.is_guess;
        let group = groups.entry(cause.key()).or_insert((cause, Vec::new()));
        group.0.is_guess |= is_guess;
        group.1.push(item);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_by_key(|(_, members)| Reverse(members.len()));
    groups
}

/// Orders the members of a group so that the case that is easiest to read comes first.
pub(crate) fn case_length(case: &Case) -> usize {
    case.texts().map(|text| text.len() + 1).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_guess_makes_its_group_a_guess() {
        let cause = |title, is_guess| Cause { is_guess, ..Cause::titled(title) };
        let groups =
            grouped([(cause("a", false), 1), (cause("b", false), 2), (cause("b", true), 3)]);
        let groups: Vec<_> =
            groups.into_iter().map(|(cause, items)| (cause.is_guess, items)).collect();
        assert_eq!(groups, [(true, vec![2, 3]), (false, vec![1])]);
    }
}
