//! Compares runs.

use std::collections::HashMap;

use urlproof_engines::{Case, Getter, Observation};
use urlproof_runner::{CheckResult, Run, Status, TestResult};

use super::{Change, Comparison, Reason};
use crate::cause::Cause;

/// From least to most important.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    TestChanged,
    Fixed,
    Changed,
    Regressed,
}

/// Returns how many pairs of engines were compared.
pub(super) fn compare(old: &[Run], new: &[Run], comparison: &mut Comparison) -> usize {
    let mut unpaired: Vec<_> = old.iter().collect();
    for run in new {
        let is_partner =
            |other: &&Run| other.engine.name == run.engine.name || old.len() == 1 && new.len() == 1;
        match unpaired.iter().position(is_partner).map(|place| unpaired.remove(place)) {
            Some(old) if old.imported.is_some() || run.imported.is_some() => {
                super::wptreports::compare(old, run, comparison)
            }
            old => {
                let old_results = old.map_or(&[][..], |old| &old.results);
                compare_results(&run.engine.name, old_results, &run.results, comparison);
            }
        }
    }
    for run in &unpaired {
        comparison.warnings.push(format!("{} is missing from the new results", run.engine));
        compare_results(&run.engine.name, &run.results, &[], comparison);
    }
    old.len() - unpaired.len()
}

/// For each new result, the place of the old one with the same case. Names only settle ties, as
/// WPT's hold comments that get reworded.
pub(crate) fn pair_results(old: &[TestResult], new: &[TestResult]) -> Vec<Option<usize>> {
    /// Only some engines and releases keep lone surrogates.
    fn case_of(result: &TestResult) -> Case {
        let mut case = result.subtests.first().map_or(&result.case, |first| &first.case).clone();
        case.set_surrogates(Vec::new());
        case
    }

    let mut places = HashMap::<_, Vec<usize>>::new();
    old.iter()
        .enumerate()
        .for_each(|(place, result)| places.entry(case_of(result)).or_default().push(place));
    let mut partners = vec![None; new.len()];
    let tests: [fn(&TestResult, &TestResult) -> bool; 3] =
        [|a, b| a.suite == b.suite && a.name == b.name, |a, b| a.suite == b.suite, |_, _| true];
    for is_same in tests {
        for (result, partner) in
            new.iter().zip(&mut partners).filter(|(_, partner)| partner.is_none())
        {
            let Some(places) = places.get_mut(&case_of(result)) else { continue };
            *partner = places
                .iter()
                .position(|&place| is_same(&old[place], result))
                .map(|index| places.remove(index));
        }
    }
    partners
}

fn compare_results(
    engine: &str,
    old: &[TestResult],
    new: &[TestResult],
    comparison: &mut Comparison,
) {
    let mut is_paired = vec![false; old.len()];
    for (result, partner) in new.iter().zip(pair_results(old, new)) {
        let Some(place) = partner else {
            comparison
                .added
                .push(Change { new: Some(result.actual.clone()), ..unpaired(engine, result) });
            continue;
        };
        is_paired[place] = true;
        let (before, after) = (old[place].checks(), result.checks());
        let judged = before
            .iter()
            .zip(&after)
            .rev()
            .filter_map(|(old, new)| Some((judge(old, new)?, old, new)));
        let Some((verdict, before, after)) = judged.max_by_key(|(verdict, ..)| *verdict) else {
            continue;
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
            ..Change::new(engine, &result.suite, &result.name, &after.case, &after.expected)
        };
        // A recorded cause is that of the result's own check, under the test of its day.
        let cause_in = |result: &TestResult, check: &CheckResult| {
            if result.case == check.case && result.expected == after.expected {
                Cause::of_result(result)
            } else {
                Cause::guess(&after.case, &after.expected, &check.actual)
            }
        };
        let Comparison { regressed, fixed, changed, test_changed, .. } = comparison;
        let excuse = result.superseded.as_ref().filter(|_| result.is_excused());
        let (list, cause) = match (verdict, excuse) {
            (_, Some(reason)) => (test_changed, Cause::titled(&format!("superseded: {reason}"))),
            (Verdict::TestChanged, _) => {
                (test_changed, Cause::titled("the test expects something else"))
            }
            (Verdict::Fixed, _) if before.status == Status::Skip => {
                (fixed, Cause::titled("now checked"))
            }
            (Verdict::Fixed, _) => (fixed, cause_in(&old[place], before)),
            // On a superseded case, any answer was as good as a pass.
            _ if old[place].is_excused() && result.superseded.is_some() => {
                (regressed, cause_in(result, after))
            }
            _ => (
                if verdict == Verdict::Regressed { regressed } else { changed },
                match after.status.is_failure() {
                    true => cause_in(result, after),
                    false => Cause::titled("no longer checked"),
                },
            ),
        };
        list.push(change.caused_by(cause));
    }
    for (result, _) in old.iter().zip(is_paired).filter(|(_, is_paired)| !is_paired) {
        comparison
            .removed
            .push(Change { old: Some(result.actual.clone()), ..unpaired(engine, result) });
    }
}

pub(super) fn unpaired(engine: &str, result: &TestResult) -> Change {
    let cause = match result.status {
        _ if result.superseded.is_some() => Cause::titled("superseded"),
        Status::Pass => Cause::titled("passing"),
        Status::Skip => Cause::titled("skipped"),
        _ => Cause::of_result(result),
    };
    let change = Change::new(engine, &result.suite, &result.name, &result.case, &result.expected);
    Change { reason: Reason::Test, ..change }.caused_by(cause)
}

/// How an old answer stands against what is expected today.
pub(crate) fn status_against(old: &CheckResult, expected: &Observation) -> Status {
    if old.expected == *expected { old.status } else { Status::of(expected, &old.actual) }
}

/// Both answers are held to the new expectation, so that a changed test is never the engine's fault.
fn judge(old: &CheckResult, new: &CheckResult) -> Option<Verdict> {
    let is_test_changed = old.expected != new.expected;
    let is_dropped = |&getter: &Getter| {
        new.expected.get(getter).and(old.actual.get(getter)).is_some()
            && new.actual.get(getter).is_none()
    };
    let of_engine = match (status_against(old, &new.expected), new.status) {
        (Status::Pass, Status::Pass) => {
            Getter::ALL.iter().any(is_dropped).then_some(Verdict::Regressed)
        }
        (Status::Pass, _) => Some(Verdict::Regressed),
        // The engine has followed the test, and was never seen to fail.
        (_, Status::Pass) if old.status == Status::Pass => None,
        (_, Status::Pass) => Some(Verdict::Fixed),
        _ => {
            let is_checked = |getter: Getter| {
                new.expected.getters().is_none_or(|expected| expected.get(getter).is_some())
            };
            let differs = old.actual.differing(&new.actual).any(is_checked)
                || std::mem::discriminant(&old.actual) != std::mem::discriminant(&new.actual);
            differs.then_some(Verdict::Changed)
        }
    };
    of_engine.or(is_test_changed.then_some(Verdict::TestChanged))
}

fn is_same_answer(a: &Observation, b: &Observation) -> bool {
    a == b || matches!((a, b), (Observation::Crash(_), Observation::Crash(_)))
}
