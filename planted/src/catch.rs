//! Which mutants a list of checks catches.

use std::collections::BTreeMap;

use urlproof_engines::{Case, InProcess, Observation, referee};
use urlproof_runner::{Data, Status};
use urlproof_spec::Untraced;

use crate::{MUTANTS, Mutant, switch, unmutated};

/// Each of `mutants` that fails one of `checks`, with the first case that it fails. A check that the
/// model fails too, such as an outdated one of WPT, catches nothing.
pub fn caught_mutants(
    mutants: impl IntoIterator<Item = Mutant>,
    checks: impl IntoIterator<Item = (Case, Observation)>,
) -> BTreeMap<Mutant, Case> {
    let mut left: Vec<_> = mutants.into_iter().map(|mutant| (mutant, mutant.engine())).collect();
    let (model, mut caught) = (unmutated(), BTreeMap::new());
    for (case, expected) in checks {
        let fails =
            |engine: &InProcess| Status::of(&expected, &engine.observe_one(&case)).is_failure();
        if left.is_empty() {
            break;
        } else if expected == Observation::Unsupported || fails(&model) {
            continue;
        }
        let is_reached = switch::reached_by(&case, MUTANTS.len());
        let failing =
            left.extract_if(.., |(mutant, engine)| is_reached[mutant.number] && fails(engine));
        caught.extend(failing.map(|(mutant, _)| (mutant, case.clone())));
    }
    caught
}

/// The cases of `data` that are run, each with what it must give.
pub fn checks_of(data: &Data) -> impl Iterator<Item = (Case, Observation)> {
    let checks = data.tests().filter(|test| test.skip.is_none()).flat_map(|test| &test.checks);
    checks.map(|check| (check.case.clone(), check.expected.clone()))
}

/// Generated cases, each with what the referee requires of it.
pub fn generated_checks(seed: u64) -> impl Iterator<Item = (Case, Observation)> {
    urlproof_differ::generate(seed).map(|case| {
        let expected = referee::expected(&case, &mut Untraced);
        (case, expected)
    })
}
