//! Puts failing tests down to the causes that a campaign would find.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use urlproof_engines::{Case, Engine, EngineError, Observation};
use urlproof_runner::{FailureCause, Run, Status};

use super::findings::findings;
use super::references::add_references;
use crate::cause::evidence::SuiteOutcomes;
use crate::cause::experiments::Effort;
use crate::cause::investigation::Investigation;
use crate::compare::builds::Builds;
use crate::compare::mistake;
use crate::compare::{Difference, Goal};
use crate::generate::SUITE;

/// Causes are no part of a verdict, so a slow engine is not kept waiting for them.
const TIME_FOR_EXPERIMENTS: Duration = Duration::from_secs(10);
const TIME_FOR_REFERENCES: Duration = Duration::from_secs(2);
/// A longer case takes too long to shrink.
const MAX_CASE_BYTES: usize = 200_000;

/// Sets the [cause](urlproof_runner::TestResult::cause) of the tests of `run` that fail, by
/// experiments on `engine`. A test keeps none if the engine died on it, if the test disagrees with
/// the standard, or if the experiments take too long.
#[doc(hidden)]
pub fn name_causes(engine: &mut dyn Engine, run: &mut Run) -> Result<(), EngineError> {
    let failing = run
        .results
        .iter()
        .enumerate()
        .filter(|(_, it)| it.status == Status::Fail && !it.is_excused());
    let difference = |(place, it): (usize, &urlproof_runner::TestResult)| {
        Some((place, checked_difference(&it.case, &it.expected, it.actual.clone())?))
    };
    let (places, differences): (Vec<_>, Vec<_>) = failing.filter_map(difference).unzip();

    let mut builds = Builds::new(vec![engine]);
    builds.deadline = Some(Instant::now() + TIME_FOR_EXPERIMENTS);
    let mut investigation = Investigation::new(Goal::Wrong);
    investigation.causes.suite = suite_outcomes(run);
    let mut attributions = Vec::new();
    for differences in differences.chunks(1024) {
        match investigation.resolve(&mut builds, differences.to_vec(), Effort::Brief) {
            Ok(mut more) => attributions.append(&mut more),
            Err(_) if builds.is_past_deadline() => break,
            Err(error) => return Err(error),
        }
    }
    attributions.iter().for_each(|attribution| investigation.count(attribution));
    let mut findings = findings(&investigation, &run.engine);
    builds.deadline = Some(Instant::now() + TIME_FOR_REFERENCES);
    match add_references(&mut findings, &investigation, &mut builds, None) {
        Err(error) if !builds.is_past_deadline() => return Err(error),
        _ => {}
    }
    for (place, attribution) in places.into_iter().zip(attributions) {
        let cause = attribution
            .reproducers
            .first()
            .map(|&reproducer| investigation.causes.cause_of(reproducer));
        run.results[place].cause = findings
            .iter()
            .find(|(ids, _)| cause.is_some_and(|it| ids.contains(&it)))
            .map(|(_, finding)| {
                let mut cause = FailureCause::default();
                (cause.id, cause.title) = (finding.id.clone(), finding.title.clone());
                (cause.anchor, cause.number) =
                    (finding.step.anchor.clone(), finding.step.number.clone());
                cause.summary.clone_from(&finding.step.summary);
                cause.step_is_guess = finding.step_is_guess;
                cause.standard_change.clone_from(&finding.standard_change);
                cause
            });
    }
    Ok(())
}

/// What `run` says of the extended suite, by which causes are grouped as in a campaign.
fn suite_outcomes(run: &Run) -> SuiteOutcomes {
    let judged = run.results.iter().filter(|it| it.edition.is_some() && it.status != Status::Skip);
    let is_wrong: HashMap<_, _> = judged.map(|it| (&it.case, it.status.is_failure())).collect();
    if is_wrong.is_empty() {
        return Vec::new();
    }
    SUITE.iter().map(|case| is_wrong.get(case).copied()).collect()
}

/// The difference, with the mistakes in what the test checks.
fn checked_difference(case: &Case, test: &Observation, actual: Observation) -> Option<Difference> {
    if case.texts().any(|text| text.len() > MAX_CASE_BYTES)
        || Status::of(test, &actual) != Status::Fail
    {
        return None;
    }
    let mut difference = Difference::of_answer(case, &actual)?;
    let checked = mistake::mistakes(case, test, &difference.actual);
    if difference.mistakes.iter().any(|it| checked.contains(it)) {
        difference.mistakes.retain(|it| checked.contains(it));
    }
    test.agrees_with(&difference.expected).then_some(difference)
}
