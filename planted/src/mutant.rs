//! The mutants: each is the model with one mechanical change.

use std::fmt;

use urlproof_engines::{Capabilities, Case, EngineInfo, InProcess};

use crate::switch;

/// Every mutant, in the order of the model's files.
pub static MUTANTS: &[Mutant] = include!(concat!(env!("OUT_DIR"), "/mutants.rs"));

/// The model with one mechanical change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mutant {
    /// Its place in [`MUTANTS`], which any edit of the model may change.
    pub number: usize,
    /// What sort of change it is.
    pub kind: Kind,
    /// The module, the function and the change. Only an edit of that function can change it.
    pub name: &'static str,
}

/// A sort of change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// A statement is dropped.
    Statement,
    /// A condition is always true or always false, or one side of it is dropped.
    Condition,
    /// A comparison is flipped.
    Comparison,
    /// A number, or the end of a range, is off by one.
    Bound,
    /// A member of a set or a list is dropped.
    Member,
    /// An arm of a `match` is dropped.
    Arm,
    /// What is empty or zero is taken for absent or the reverse, or a text is left out.
    Absence,
    /// A flag, a percent-encode set or a method is replaced by a similar one.
    Substitution,
}

impl Mutant {
    /// The mutant with this name.
    pub fn named(name: &str) -> Option<Self> {
        MUTANTS.iter().copied().find(|mutant| mutant.name == name)
    }

    /// The mutant as an engine named `mutant`. Where it would loop for ever, it answers with a
    /// timeout at once; where it panics, with a crash.
    pub fn engine(self) -> InProcess {
        engine(self.number)
    }
}

impl fmt::Display for Mutant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

/// The mutants' copy of the model with no mutant on, as an engine named `mutant`.
pub fn unmutated() -> InProcess {
    engine(switch::NONE)
}

fn engine(number: usize) -> InProcess {
    InProcess::new(EngineInfo::new("mutant", "0"), move |case| switch::observe_with(number, case))
        .with_capabilities(Capabilities::ALL)
}

/// The mutants whose change `case` runs into. All others answer it as the model does.
pub fn reached_by(case: &Case) -> impl Iterator<Item = Mutant> + use<> {
    let reached = switch::reached_by(case, MUTANTS.len());
    MUTANTS.iter().zip(reached).filter_map(|(&mutant, is_reached)| is_reached.then_some(mutant))
}
