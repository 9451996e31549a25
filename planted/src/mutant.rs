//! The mutants: each is the model or a real parser with one mechanical change.

use std::fmt;
use std::sync::LazyLock;

use urlproof_engines::{Capabilities, Case, Engine, EngineInfo, InProcess, Observation, builtin};
use urlproof_real_mutants::{CHANGES, Kind, switch};

use crate::{mutated, observe_real};

/// Every mutant of the model, in the order of its files.
pub static MUTANTS: &[Mutant] = include!(concat!(env!("OUT_DIR"), "/mutants.rs"));

/// Every mutant of a real parser. Many of them change no result, and no list says which.
pub static REAL_MUTANTS: LazyLock<Vec<Mutant>> = LazyLock::new(|| {
    let mutant = |(number, &(kind, name)): (usize, &(Kind, &'static str))| {
        let subject = if name.starts_with("parser::") { Subject::Parser } else { Subject::Url };
        Mutant { subject, number, kind, name }
    };
    CHANGES.iter().enumerate().map(mutant).collect()
});

/// The model or a real parser, with one mechanical change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mutant {
    /// What is changed.
    pub subject: Subject,
    /// Its place in [`MUTANTS`] or [`REAL_MUTANTS`], which any edit of the subject may change.
    pub number: usize,
    /// What sort of change it is.
    pub kind: Kind,
    /// The module, the function and the change. Only an edit of that function can change it.
    pub name: &'static str,
}

/// What mutants are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Subject {
    /// The model of the standard.
    Model,
    /// The in-house parser.
    Parser,
    /// The `url` crate, with the `idna` crate under it.
    Url,
}

impl Subject {
    /// The subject with all of `mutants` on, as an engine named `mutant`. Of two that change the same
    /// expression, only the first is on. Where it would loop for ever, it answers with a timeout at
    /// once; where it panics, with a crash.
    ///
    /// # Panics
    ///
    /// If one of `mutants` has another subject.
    pub fn engine_with(self, mutants: &[Mutant]) -> InProcess {
        assert!(mutants.iter().all(|mutant| mutant.subject == self), "a mutant is not of {self:?}");
        let numbers: Vec<_> = mutants.iter().map(|mutant| mutant.number).collect();
        let observe = move |case: &Case| {
            switch::run_with(&numbers, fuel_for(case), || self.observe(case))
                .unwrap_or(Observation::Timeout)
        };
        InProcess::new(EngineInfo::new("mutant", "0"), observe)
            .with_capabilities(self.capabilities())
    }

    /// For each mutant by its number, whether `case` runs into its change.
    pub(crate) fn reach(self, case: &Case) -> Vec<bool> {
        let count = if self == Self::Model { MUTANTS.len() } else { CHANGES.len() };
        switch::reached_by(count, || drop(self.observe(case)))
    }

    fn observe(self, case: &Case) -> Observation {
        match self {
            Self::Model => mutated::observe(case),
            Self::Parser => observe_real::parser(case),
            Self::Url => observe_real::url(case),
        }
    }

    fn capabilities(self) -> Capabilities {
        match self {
            Self::Model => Capabilities::ALL,
            Self::Parser => builtin::parser().capabilities(),
            Self::Url => builtin::url().capabilities(),
        }
    }
}

/// A parser goes over a text a few times, and over a query once more for each op.
fn fuel_for(case: &Case) -> usize {
    let length: usize = case.texts().map(|text| text.len() + 1).sum();
    1000 + length * (40 + 10 * case.texts().count())
}

impl Mutant {
    /// The mutant with this name.
    pub fn named(name: &str) -> Option<Self> {
        MUTANTS.iter().chain(&*REAL_MUTANTS).copied().find(|mutant| mutant.name == name)
    }

    /// The mutant as an engine. See [`Subject::engine_with`].
    pub fn engine(self) -> InProcess {
        self.subject.engine_with(&[self])
    }
}

impl fmt::Display for Mutant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

/// The mutants' copy of the model with no mutant on, as an engine named `mutant`.
pub fn unmutated() -> InProcess {
    Subject::Model.engine_with(&[])
}

/// The model's mutants whose change `case` runs into. All others answer it as the model does.
pub fn reached_by(case: &Case) -> impl Iterator<Item = Mutant> + use<> {
    let reached = Subject::Model.reach(case);
    MUTANTS.iter().zip(reached).filter_map(|(&mutant, is_reached)| is_reached.then_some(mutant))
}
