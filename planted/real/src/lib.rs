//! Copies of the in-house parser and of the `url` and `idna` crates, each with all its mutants in it.
//! The build script makes them, and [`switch`] says which mutants are on. `urlproof-planted` makes
//! engines of them.
//!
//! This is a crate of its own so that it is compiled again only when one of those parsers changes.

extern crate alloc;

pub mod switch;

/// The kind and the name of each mutant, by its number. A name begins with that of its crate.
pub static CHANGES: &[(Kind, &str)] = include!(concat!(env!("OUT_DIR"), "/changes.rs"));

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
    /// A member of a set or a list is dropped, or an operand of a calculation.
    Member,
    /// An arm of a `match` is dropped.
    Arm,
    /// What is empty or zero is taken for absent or the reverse, or a text is left out.
    Absence,
    /// A flag, a code point, a percent-encode set or a method is replaced by a similar one.
    Substitution,
}

macro_rules! ignore {
    ($($anything:tt)*) => {
        ()
    };
}

macro_rules! copies {
    ($($name:ident)*) => {$(
        #[doc(hidden)]
        #[allow(warnings, clippy::all, clippy::undocumented_unsafe_blocks, unsafe_code, reason = "generated text")]
        #[allow(overflowing_literals, arithmetic_overflow, unconditional_panic, reason = "mutants")]
        pub mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), "/lib.rs"));
        }
    )*};
}

copies!(parser url idna);
