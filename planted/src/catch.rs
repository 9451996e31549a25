//! Which mutants a list of checks catches.

use std::collections::BTreeMap;

use urlproof_engines::{Case, InProcess, Observation};
use urlproof_runner::Status;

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
        } else if fails(&model) {
            continue;
        }
        let is_reached = switch::reached_by(&case, MUTANTS.len());
        let failing =
            left.extract_if(.., |(mutant, engine)| is_reached[mutant.number] && fails(engine));
        caught.extend(failing.map(|(mutant, _)| (mutant, case.clone())));
    }
    caught
}
