//! An answer, reduced to what a record of thousands of answers keeps of it.

use urlproof_engines::{Getter, Observation};
use urlproof_runner::short_id;

use super::{Outcome, is_right};
use crate::legacy;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fingerprint {
    Right,
    /// The engine calls the case unsupported.
    Skipped,
    /// The case was not asked, or the referee cannot judge it.
    Unjudged,
    /// A hurried engine may only have been slow, so this is never held against a later answer.
    Timeout,
    Wrong {
        /// A hash of the wrong values, of 40 bits.
        hash: String,
        /// The shorter hash that files of earlier releases have.
        letter: char,
    },
}

impl Fingerprint {
    pub(crate) fn of(expected: &Observation, actual: &Observation) -> Self {
        let outcome = match (expected, actual) {
            (_, Observation::Timeout) => return Self::Timeout,
            (_, Observation::Crash(_)) => "crash",
            (Observation::Unsupported, _) => return Self::Unjudged,
            (_, Observation::Unsupported) => return Self::Skipped,
            _ if is_right(expected, actual) => return Self::Right,
            (_, Observation::Failure) => "failure",
            _ => "parses",
        };
        let is_wrong = |&(getter, value): &(Getter, &str)| match expected {
            Observation::Url(expected) => expected.get(getter).is_some_and(|right| right != value),
            _ => true,
        };
        let wrong = actual.getters().into_iter().flat_map(|all| all.iter().filter(is_wrong));
        let hash =
            short_id(wrong.flat_map(|(getter, value)| [getter.name(), value]).chain([outcome]));
        Self::Wrong { hash, letter: legacy::answer_letter(expected, actual) }
    }

    pub(crate) fn of_outcome(outcome: &Outcome) -> Self {
        match outcome {
            Outcome::Right => Self::Right,
            Outcome::Differs(difference) => Self::of(&difference.expected, &difference.actual),
            Outcome::Undecided => Self::Unjudged,
        }
    }
}
