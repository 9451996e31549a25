//! Compares the results of two of urlproof's own runs, case by case.

use std::collections::HashMap;

use urlproof_engines::{Case, referee};
use urlproof_runner::{CheckResult, Status, TestResult};
use urlproof_spec::Untraced;

use super::transition::{Transition, has_lost_a_getter, is_same_answer};
use super::{Change, Comparison, Reason};
use crate::cause::Cause;

pub(super) fn compare(
    engine: &str,
    old: &[TestResult],
    new: &[TestResult],
    comparison: &mut Comparison,
) {
    let mut is_paired = vec![false; old.len()];
    for (result, partner) in new.iter().zip(pair_results(old, new)) {
        match partner {
            Some(place) => {
                is_paired[place] = true;
                compare_result(engine, &old[place], result, comparison);
            }
            None => comparison.added.push(Change::added(engine, result)),
        }
    }
    if !old.is_empty() && !new.is_empty() && !is_paired.contains(&true) {
        comparison.warnings.push("the two have no case in common".to_owned());
    }
    let gone = old.iter().zip(is_paired).filter(|(_, is_paired)| !is_paired);
    comparison.removed.extend(gone.map(|(result, _)| Change::removed(engine, result)));
}

/// For each new result, the place of the old one with the same case. Names only settle ties, as
/// WPT's hold comments that get reworded.
pub(crate) fn pair_results(old: &[TestResult], new: &[TestResult]) -> Vec<Option<usize>> {
    /// Only some engines are sent lone surrogates.
    fn case_of(result: &TestResult) -> Case {
        let mut case = result.subtests.first().map_or(&result.case, |first| &first.case).clone();
        case.set_surrogates(Vec::new());
        case
    }

    let mut places = HashMap::<_, Vec<usize>>::new();
    for (place, result) in old.iter().enumerate() {
        places.entry(case_of(result)).or_default().push(place);
    }
    let mut partners = vec![None; new.len()];
    let from_best_match: [fn(&TestResult, &TestResult) -> bool; 3] =
        [|a, b| a.suite == b.suite && a.name == b.name, |a, b| a.suite == b.suite, |_, _| true];
    for is_match in from_best_match {
        for (result, partner) in
            new.iter().zip(&mut partners).filter(|(_, partner)| partner.is_none())
        {
            let Some(places) = places.get_mut(&case_of(result)) else { continue };
            *partner = places
                .iter()
                .position(|&place| is_match(&old[place], result))
                .map(|index| places.remove(index));
        }
    }
    partners
}

fn compare_result(engine: &str, old: &TestResult, new: &TestResult, comparison: &mut Comparison) {
    let (old_checks, new_checks) = (old.checks(), new.checks());
    // Of equal keys `max_by_key` takes the last, and the first check is wanted.
    let pairs = old_checks.iter().zip(&new_checks).rev();
    let judged = pairs.filter_map(|(old, new)| Some((Transition::between(old, new)?, old, new)));
    let Some((transition, before, after)) = judged.max_by_key(|(transition, ..)| *transition)
    else {
        return;
    };

    // A recorded cause holds only for the check and the expected values that it was found with.
    let cause_in = |result: &TestResult, check: &CheckResult| {
        if result.case == check.case && result.expected == after.expected {
            Cause::of_result(result)
        } else {
            Cause::guess(&after.case, &after.expected, &check.actual)
        }
    };
    let mut expected = after.expected.clone();
    let (transition, cause) = match (transition, new.superseded.as_ref()) {
        // A superseded test says nothing, but the model still does.
        (_, Some(reason)) if new.is_excused() => {
            let today = referee::expected(&after.case, &mut Untraced);
            match [before, after].map(|check| Status::of(&today, &check.actual)) {
                [Status::Pass, Status::Fail] => {
                    let cause = Cause::guess(&after.case, &today, &after.actual);
                    expected = today;
                    (Transition::Regressed, cause)
                }
                _ => (Transition::TestChanged, Cause::titled(&format!("superseded: {reason}"))),
            }
        }
        (Transition::TestChanged, _) => {
            (transition, Cause::titled("the test expects something else"))
        }
        (Transition::Fixed, _) if before.status == Status::Skip => {
            (transition, Cause::titled("now checked"))
        }
        (Transition::Fixed, _) if after.status.is_failure() => {
            (transition, Cause::titled("right in one getter more, and still wrong in another"))
        }
        (Transition::Fixed, _) => (transition, cause_in(old, before)),
        _ if !after.status.is_failure() || has_lost_a_getter(before, after) => {
            (transition, Cause::titled("no longer checked"))
        }
        _ => (transition, cause_in(new, after)),
    };

    let is_test_changed = before.expected != after.expected;
    let change = Change {
        reason: match (is_test_changed, is_same_answer(&before.actual, &after.actual)) {
            (false, _) => Reason::Engine,
            (true, true) => Reason::Test,
            (true, false) => Reason::Both,
        },
        old_expected: is_test_changed.then(|| before.expected.clone()),
        old: Some(before.actual.clone()),
        new: Some(after.actual.clone()),
        ..Change::new(engine, &new.suite, &new.name, &after.case, &expected)
    };
    comparison.list_for(transition).push(change.caused_by(cause));
}
