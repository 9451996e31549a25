//! Engines with a bug, for the unit tests.

use urlproof_engines::{Capabilities, Case, EngineInfo, InProcess, builtin};

use crate::cause::reproducer::Reproducer;
use crate::compare::asker::{Asker, Functions, Route, run_directly};
use crate::compare::{Difference, Goal};

/// The model, with `bend` applied to the case before it is run.
pub(crate) fn bent(bend: impl Fn(&mut Case) + Send + Sync + 'static) -> InProcess {
    let model = builtin::spec();
    let engine = InProcess::new(EngineInfo::new("bent", "1"), move |case| {
        let mut case = case.clone();
        bend(&mut case);
        model.observe_one(&case)
    });
    engine.with_capabilities(Capabilities::ALL)
}

pub(crate) fn with_asker<T>(engine: &InProcess, run: impl FnOnce(Asker<'_>) -> T) -> T {
    let functions = Functions::new(engine.clone(), None);
    run(Asker { route: Route::Direct(&functions), goal: Goal::Wrong })
}

#[track_caller]
pub(crate) fn difference(engine: &InProcess, case: Case) -> Difference {
    with_asker(engine, |asker| run_directly(asker.differences([case]))).pop().expect("it differs")
}

/// The model, but it refuses each input for which `is_refused` holds.
pub(crate) fn refusing(is_refused: fn(&str) -> bool) -> InProcess {
    bent(move |case| {
        if is_refused(&case.input) {
            case.input.clear();
        }
    })
}

#[track_caller]
pub(crate) fn reproducer(engine: &InProcess, case: Case) -> Reproducer {
    let found = difference(engine, case);
    let mistake = found.mistakes[0];
    with_asker(engine, |asker| run_directly(Reproducer::study(asker, found, mistake)))
}

pub(crate) fn reproducers<const N: usize>(
    engine: &InProcess,
    inputs: [&str; N],
) -> [Reproducer; N] {
    inputs.map(|input| reproducer(engine, Case::new(input)))
}
