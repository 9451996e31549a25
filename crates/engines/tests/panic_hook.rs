//! The panic hook belongs to the whole process, so this test has a process of its own.

use std::panic;
use std::sync::atomic::{AtomicUsize, Ordering};

use urlproof_engines::{Case, EngineInfo, InProcess, Observation};

static SEEN: AtomicUsize = AtomicUsize::new(0);

#[test]
fn an_engines_panic_has_its_place_and_reaches_no_hook_whenever_that_was_set() {
    let (line, observe) = (line!(), |case: &Case| panic!("no {}", case.input));
    let engine = InProcess::new(EngineInfo::new("e", "1"), observe);
    let default_hook = panic::take_hook();
    let answers = [(); 2].map(|()| {
        panic::set_hook(Box::new(|_| _ = SEEN.fetch_add(1, Ordering::Relaxed)));
        let answer = engine.observe_one(&Case::new("a:"));
        let _ = panic::catch_unwind(|| panic!("the program's own"));
        answer
    });
    panic::set_hook(default_hook);

    let crash = Observation::Crash(format!("panicked: tests/panic_hook.rs:{line}: no a:"));
    assert_eq!(answers, [crash.clone(), crash]);
    assert_eq!(SEEN.load(Ordering::Relaxed), 2, "the hook sees just the program's own panics");
}
