//! Compares one case at a time, for a fuzzer that brings its own cases.

use urlproof_engines::{Case, Engine, InProcess, Observation};

use crate::diagnose::Doctor;
use crate::memory::Checking;
use crate::oracle::{Oracle, run_directly};
use crate::subject::Subject;
use crate::{Finding, Known, symptom};

/// Holds an engine to the standard, and passes over its known findings.
pub struct Watch {
    engine: InProcess,
    subject: Subject,
}

impl Watch {
    /// Watches `engine`. Without `known`, every difference is a finding.
    pub fn new(engine: InProcess, known: Option<&Known>) -> Self {
        let mut subject = Subject::new(engine.info().clone());
        subject.memory.checking = Checking::Thinning(256);
        if let Some(known) = known {
            subject.know(run_directly(known.confirm(Oracle::Direct(&engine))));
        }
        Self { engine, subject }
    }

    /// The new findings that the engine's answer to `case` shows. `expected` comes from
    /// [`builtin::expected`](urlproof_engines::builtin::expected).
    pub fn check(
        &mut self,
        case: &Case,
        expected: &Observation,
        actual: Observation,
    ) -> Vec<Finding> {
        if !symptom::differs(expected, &actual) {
            return Vec::new();
        }
        let doctor = Doctor {
            oracle: Oracle::Direct(&self.engine),
            memory: &self.subject.memory,
            is_thorough: false,
        };
        let sightings = run_directly(doctor.diagnose(case, expected, actual));
        let ids = self.subject.record(sightings);
        ids.iter()
            .filter(|id| self.subject.groups[*id].is_new())
            .map(|id| self.subject.finding(id))
            .collect()
    }

    /// The new findings so far. Before any case, they are the known ones that have spread.
    pub fn new_findings(&self) -> Vec<Finding> {
        let new = self.subject.groups.iter().filter(|(_, group)| group.is_new());
        new.map(|(id, _)| self.subject.finding(id)).collect()
    }
}
