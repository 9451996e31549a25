//! Compares one case at a time, for a fuzzer that brings its own cases.

use std::sync::{Mutex, MutexGuard, PoisonError};

use urlproof_engines::{Case, Engine, InProcess, Observation};

use crate::campaign::tally::Sorted;
use crate::campaign::trial::Trial;
use crate::cause::experiments::Effort;
use crate::compare::asker::Functions;
use crate::compare::subject::Subject;
use crate::compare::{Answer, mistake};
use crate::finding::Finding;
use crate::known::Known;

const INFALLIBLE: &str = "a function always answers";

/// Holds an engine to the standard, and passes over its known findings.
pub struct Watch {
    /// Only so that a `Watch` is `Sync`, which an engine need not be.
    trial: Mutex<Trial<'static>>,
}

impl Watch {
    /// Watches `engine`. Without `known`, every difference is a finding.
    pub fn new(engine: InProcess, known: Option<&Known>) -> Self {
        let infos = vec![engine.info().clone()];
        let mut trial =
            Trial::new(Subject::of_function(Functions { new: engine, old: None }), infos);
        if let Some(known) = known {
            trial
                .know(known)
                .and_then(|()| trial.run_suite(known.suite_length(), false))
                .expect(INFALLIBLE);
        }
        Self { trial: Mutex::new(trial) }
    }

    /// The new findings that the engine's answer to `case` shows. `expected` comes from
    /// [`referee::expected`](urlproof_engines::referee::expected).
    pub fn check(
        &mut self,
        case: &Case,
        expected: &Observation,
        actual: Observation,
    ) -> Vec<Finding> {
        if !mistake::differs(expected, &actual) {
            return Vec::new();
        }
        let mut trial = self.trial();
        let (mut sorted, answer) = (Sorted::default(), Answer { new: actual, old: None });
        sorted.take(trial.inquiry(), Effort::Brief, case, &(expected.clone(), None), &answer);
        let attributions = trial.take_sorted(0, sorted, Effort::Brief).expect(INFALLIBLE);
        let inquiry = trial.inquiry();
        let mut causes: Vec<_> = attributions.iter().flat_map(|it| inquiry.causes_of(it)).collect();
        causes.retain(|&id| {
            !inquiry.causes[id].is_known() && !inquiry.causes[id].is_unicode_version()
        });
        if causes.is_empty() {
            return Vec::new();
        }
        trial
            .findings()
            .into_iter()
            .filter(|(ids, _)| ids.iter().any(|id| causes.contains(id)))
            .map(|(_, it)| it)
            .collect()
    }

    /// The new findings so far. Before any case, they are the answers that have changed since the
    /// known findings were blessed.
    pub fn new_findings(&self) -> Vec<Finding> {
        self.trial()
            .findings()
            .into_iter()
            .map(|(_, finding)| finding)
            .filter(Finding::is_new)
            .collect()
    }

    /// How many differences it has seen, and how many of those it put down to a cause by likeness alone.
    #[doc(hidden)]
    pub fn differences_and_presumed(&self) -> (u64, u64) {
        let trial = self.trial();
        (trial.tally().differences, trial.tally().presumed)
    }

    fn trial(&self) -> MutexGuard<'_, Trial<'static>> {
        self.trial.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
