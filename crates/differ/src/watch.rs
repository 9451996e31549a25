//! Compares one case at a time, for a fuzzer that brings its own cases.

use std::sync::{Mutex, MutexGuard, PoisonError};

use urlproof_engines::{Case, Engine, InProcess, Observation, Only};
use urlproof_runner::Verdict;

use crate::campaign::engine_run::EngineRun;
use crate::campaign::screening::Screening;
use crate::cause::experiments::Effort;
use crate::compare::asker::{Functions, narrowed};
use crate::compare::builds::Builds;
use crate::compare::{Answer, mistake};
use crate::finding::Finding;
use crate::known::Known;
use crate::verdict::verdict;

const INFALLIBLE: &str = "a function always answers";

/// Holds an engine to the standard, and passes over its known findings.
pub struct Watch {
    /// The lock only makes a `Watch` `Sync`, which an engine need not be.
    run: Mutex<EngineRun<'static>>,
    has_compared: bool,
}

/// What a [`Watch`] makes of one answer.
#[derive(Debug)]
#[non_exhaustive]
pub enum Watched {
    /// It is what the standard requires.
    Right,
    /// The engine or the referee cannot take the case.
    Skipped,
    /// It is wrong, for a cause that fails no gate.
    Known,
    /// It shows these new findings.
    New(Vec<Finding>),
}

impl Watch {
    /// Watches `engine`. Without `known`, every difference is a finding.
    pub fn new(engine: InProcess, known: Option<&Known>) -> Self {
        let info = engine.info().clone();
        let mut run = EngineRun::new(Builds::of_function(Functions::new(engine, None)), info, None);
        if let Some(known) = known {
            run.know(known).and_then(|()| run.run_suite(false)).expect(INFALLIBLE);
        }
        Self { run: Mutex::new(run), has_compared: false }
    }

    /// Judges the engine's answer to `case`. `expected` comes from
    /// [`referee::expected`](urlproof_engines::referee::expected).
    pub fn observe(&mut self, case: &Case, expected: &Observation, actual: Observation) -> Watched {
        let actual = narrowed(Only::ALL, case, actual);
        let is_wrong = mistake::differs(expected, &actual);
        let is_skipped = !is_wrong && [expected, &actual].contains(&&Observation::Unsupported);
        self.has_compared |= !is_skipped;
        let run = self.run.get_mut().unwrap_or_else(PoisonError::into_inner);
        if is_wrong || actual != *expected {
            let mut screening = Screening::default();
            let answer = Answer { new: actual, old: None };
            screening.take(run.screen(Effort::Brief), case, &(expected.clone(), None), &answer);
            let attributions = run.take_screening(screening, Effort::Brief).expect(INFALLIBLE);
            let findings: Vec<_> = attributions
                .iter()
                .flat_map(|(index, it)| run.new_findings_for(*index, it))
                .collect();
            if !findings.is_empty() {
                return Watched::New(findings);
            }
        }
        match (is_wrong, is_skipped) {
            (true, _) => Watched::Known,
            (_, true) => Watched::Skipped,
            _ => Watched::Right,
        }
    }

    /// Like [`Self::observe`], but gives only the new findings.
    pub fn check(
        &mut self,
        case: &Case,
        expected: &Observation,
        actual: Observation,
    ) -> Vec<Finding> {
        match self.observe(case, expected, actual) {
            Watched::New(findings) => findings,
            _ => Vec::new(),
        }
    }

    /// The new findings so far. Before any case, they are the answers that have changed since the
    /// known findings were blessed.
    pub fn new_findings(&self) -> Vec<Finding> {
        self.run().findings().into_iter().filter(Finding::is_new).collect()
    }

    /// Whether the engine passes so far. It does not if every case was skipped.
    pub fn verdict(&self) -> Verdict {
        verdict(!self.new_findings().is_empty(), self.has_compared)
    }

    /// How many differences it has seen, and how many of those it put down to a cause by likeness alone.
    #[doc(hidden)]
    pub fn differences_and_presumed(&self) -> (u64, u64) {
        let run = self.run();
        (run.tally.differences, run.tally.presumed)
    }

    fn run(&self) -> MutexGuard<'_, EngineRun<'static>> {
        self.run.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
