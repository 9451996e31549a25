//! Bounds the time that goes into crashes and hangs of an engine in another process.

use std::time::{Duration, Instant};

use urlproof_engines::Case;

use super::features::Features;

/// Deaths may take this long, and beyond that one part in [`SHARE`] of the run.
const ALLOWANCE: Duration = Duration::from_secs(3);
const SHARE: u32 = 5;

pub(crate) struct Deaths {
    started: Instant,
    spent: Duration,
    /// The features of the cases that have killed the engine.
    pub(crate) triggers: Vec<Features>,
    /// After the first hang, which takes the whole timeout, the engine is hurried.
    pub(super) has_hung: bool,
}

impl Deaths {
    pub(super) fn new() -> Self {
        Self {
            started: Instant::now(),
            spent: Duration::ZERO,
            triggers: Vec::new(),
            has_hung: false,
        }
    }

    pub(super) fn charge(&mut self, time: Duration) {
        self.spent += time;
    }

    pub(crate) fn is_over_budget(&self) -> bool {
        self.spent > ALLOWANCE + self.started.elapsed() / SHARE
    }

    /// Whether `case` has all the features of one that has killed the engine.
    pub(crate) fn looks_deadly(&self, case: &Case) -> bool {
        !self.triggers.is_empty() && {
            let features = Features::of(case);
            self.triggers.iter().any(|trigger| features.includes(trigger))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_cases_with_the_trigger_look_deadly() {
        let mut deaths = Deaths::new();
        deaths.triggers.push(Features::of(&Case::new("a:/^")).without_plain());
        let looks = ["b://h/x^", "b://h/x"].map(|input| deaths.looks_deadly(&Case::new(input)));
        assert_eq!((looks, deaths.is_over_budget()), ([true, false], false));
        deaths.charge(Duration::from_secs(3600));
        assert!(deaths.is_over_budget());
    }
}
