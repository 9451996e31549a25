//! The bugs of `bugs.txt`, which were written on purpose to pass WPT.

use std::cell::Cell;

use urlproof_engines::{Capabilities, EngineInfo, InProcess};
use urlproof_runner::{Data, TestResult, replay};

use crate::patched::observe;

/// The names of the bugs.
pub const BUGS: &[&str] = include!(concat!(env!("OUT_DIR"), "/bugs.rs"));

thread_local! {
    /// A bit for each bug that is on.
    static ON: Cell<u64> = const { Cell::new(0) };
}

pub(crate) fn is_on(bug: usize) -> bool {
    ON.get() & 1 << bug != 0
}

/// The model with these bugs, as an engine named `planted`.
pub fn engine(bugs: &[&str]) -> InProcess {
    let place = |name: &&str| {
        BUGS.iter().position(|bug| bug == name).unwrap_or_else(|| panic!("there is no bug {name}"))
    };
    let bits = bugs.iter().map(place).fold(0, |bits, place| bits | 1 << place);
    InProcess::new(EngineInfo::new("planted", "0"), move |case| {
        ON.set(bits);
        observe(case)
    })
    .with_capabilities(Capabilities::ALL)
}

/// The tests of `data` that show one of `bugs`.
pub fn caught_by(data: &Data, bugs: &[&str]) -> Vec<TestResult> {
    let run = replay(&mut engine(bugs), data).expect("a function always answers");
    run.results.into_iter().filter(TestResult::fails_gate).collect()
}
