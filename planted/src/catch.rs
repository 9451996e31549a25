//! Which mutants a list of checks catches.

use std::collections::BTreeMap;

use urlproof_engines::{Capabilities, Case, InProcess, Observation, referee};
use urlproof_runner::{Data, Status};
use urlproof_spec::Untraced;

use crate::Mutant;

/// Each of `mutants`, which have one subject, that fails one of `checks`, with the first case that it
/// fails. A check that the subject fails too, such as an outdated one of WPT, catches nothing.
pub fn caught_mutants(
    mutants: impl IntoIterator<Item = Mutant>,
    checks: impl IntoIterator<Item = (Case, Observation)>,
) -> BTreeMap<Mutant, Case> {
    let mut left: Vec<_> = mutants.into_iter().map(|mutant| (mutant, mutant.engine())).collect();
    let mut caught = BTreeMap::new();
    let Some(subject) = left.first().map(|(mutant, _)| mutant.subject) else { return caught };
    assert!(left.iter().all(|(mutant, _)| mutant.subject == subject), "the subjects differ");
    let unmutated = subject.engine_with(&[]);
    for (case, expected) in checks {
        let status = |engine: &InProcess| Status::of(&expected, &engine.observe_one(&case));
        if left.is_empty() {
            break;
        } else if expected == Observation::Unsupported || status(&unmutated) != Status::Pass {
            continue;
        }
        let is_reached = subject.reach(&case);
        let failing = left.extract_if(.., |(mutant, engine)| {
            is_reached[mutant.number] && status(engine).is_failure()
        });
        caught.extend(failing.map(|(mutant, _)| (mutant, case.clone())));
    }
    caught
}

/// The cases of `data` that are run, each with what it must give.
pub fn checks_of(data: &Data) -> impl Iterator<Item = (Case, Observation)> {
    let checks = data.tests().filter(|test| test.skip.is_none()).flat_map(|test| &test.checks);
    checks.map(|check| (check.case.clone(), check.expected.clone()))
}

/// Generated cases of every kind, each with what the referee requires of it.
pub fn generated_checks(seed: u64) -> impl Iterator<Item = (Case, Observation)> {
    urlproof_differ::generate_for(Capabilities::ALL, seed).map(|case| {
        let expected = referee::expected(&case, &mut Untraced);
        (case, expected)
    })
}
