//! Pairs the runs of two reports, and compares each pair in the way that suits it.

use std::borrow::Cow;

use urlproof_engines::{Case, Observation, Only};
use urlproof_runner::{Run, Status};

use super::transition::is_same_answer;
use super::{Comparison, cases, wptreports};
use crate::contrast;

/// Returns how many pairs of engines were compared.
pub(super) fn compare(
    old: &[Run],
    new: &[Run],
    comparison: &mut Comparison,
) -> Result<usize, String> {
    let mut unpaired: Vec<_> = old.iter().collect();
    for run in new {
        let is_partner =
            |other: &&Run| other.engine.name == run.engine.name || old.len() == 1 && new.len() == 1;
        match unpaired.iter().position(is_partner).map(|place| unpaired.remove(place)) {
            Some(old) => compare_pair(old, run, comparison)?,
            None => cases::compare(&run.engine.name, &[], &run.results, comparison),
        }
    }
    for run in &unpaired {
        comparison.warnings.push(format!("{} is missing from the new results", run.engine));
        cases::compare(&run.engine.name, &run.results, &[], comparison);
    }
    Ok(old.len() - unpaired.len())
}

fn compare_pair(old: &Run, new: &Run, comparison: &mut Comparison) -> Result<(), String> {
    if old.imported.is_some() || new.imported.is_some() {
        if !old.only.is_all() || !new.only.is_all() {
            return Err("another runner's results cannot be narrowed to match --only".to_owned());
        }
        wptreports::compare(old, new, comparison);
        return Ok(());
    }
    if !new.only.includes(old.only) {
        comparison.doubts.push(format!(
            "the new run of {} judged only {}, and the old one more",
            new.engine, new.only
        ));
    } else if !old.only.is_all() {
        comparison.warnings.push(format!("only {} of {} were compared", old.only, new.engine));
    }
    if let Some(fault) = &new.fault_after_other_cases
        && old.fault_after_other_cases.as_ref().is_none_or(|it| !is_same_answer(it, fault))
    {
        comparison.new_faults.push(format!(
            "{} now fails after other cases, though no case repeats it alone: {}",
            new.engine,
            contrast::outcome(fault)
        ));
    }
    // A wrong value that one side did not look at is neither fixed nor new.
    let (before, after) = (narrowed(old, new.only), narrowed(new, old.only));
    cases::compare(&new.engine.name, &before.results, &after.results, comparison);
    Ok(())
}

/// The run as it would have been with `--only`.
fn narrowed(run: &Run, only: Only) -> Cow<'_, Run> {
    if only.includes(run.only) {
        return Cow::Borrowed(run);
    }
    let narrow = |case: &Case, expected: &Observation, actual: &Observation| {
        let [expected, actual] = [expected, actual].map(|it| only.narrow(case, it.clone()));
        (Status::of(&expected, &actual), expected, actual)
    };
    let mut run = run.clone();
    for result in &mut run.results {
        (result.status, result.expected, result.actual) =
            narrow(&result.case, &result.expected, &result.actual);
        for check in &mut result.subtests {
            (check.status, check.expected, check.actual) =
                narrow(&check.case, &check.expected, &check.actual);
        }
        // It was found for a value that may be left out now.
        result.cause = None;
    }
    Cow::Owned(run)
}
