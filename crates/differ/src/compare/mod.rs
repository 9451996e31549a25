//! Puts cases to an engine, and holds its answers to the referee's.

pub(crate) mod asker;
pub(crate) mod baseline;
pub(crate) mod builds;
pub(crate) mod deaths;
pub(crate) mod features;
pub(crate) mod mistake;

use urlproof_engines::{Case, Getter, Observation, referee};
use urlproof_runner::short_id;

use self::mistake::Mistake;
use crate::steps::StepSet;

/// A case on which an engine differs from the standard.
#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub(crate) case: Case,
    pub(crate) expected: Observation,
    pub(crate) actual: Observation,
    /// What the other build gives, if two are compared.
    pub(crate) other_build: Option<Observation>,
    /// Never empty.
    pub(crate) mistakes: Vec<Mistake>,
    pub(crate) steps: StepSet,
}

/// A case with the referee's answer, ready for an engine's.
pub(crate) struct Question {
    pub(crate) case: Case,
    pub(crate) expected: Observation,
    pub(crate) steps: StepSet,
}

/// What the engine gives, and what its baseline gives if it has one.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub(crate) new: Observation,
    pub(crate) old: Option<Observation>,
}

/// Which answers count as differences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The engine is wrong.
    Wrong,
    /// The engine is wrong where the baseline is right or answers otherwise.
    Worse,
    /// The baseline is wrong, and the engine is right.
    Fixed,
    /// Both builds die. That is no finding, but similar cases have to be avoided.
    BothDie,
}

#[expect(clippy::large_enum_variant, reason = "a outcome is taken apart at once")]
pub(crate) enum Outcome {
    Right,
    Differs(Difference),
    /// The case could not be judged, or is wrong in a way that the goal does not look for.
    Undecided,
}

impl Question {
    pub(crate) fn new(case: Case) -> Self {
        let mut steps = StepSet::default();
        let expected = referee::expected(&case, &mut steps);
        Self { case, expected, steps }
    }

    pub(crate) fn judge(self, answer: Answer, goal: Goal) -> Outcome {
        let Self { case, expected, steps } = self;
        let mistakes = goal.mistakes(&case, &expected, &answer);
        let (actual, other_build) = match (goal, answer) {
            (Goal::Fixed, Answer { new, old: Some(old) }) => (old, Some(new)),
            (_, Answer { new, old }) => (new, old),
        };
        if !mistakes.is_empty() {
            Outcome::Differs(Difference { case, expected, actual, other_build, mistakes, steps })
        } else if is_right(&expected, &actual) {
            Outcome::Right
        } else {
            Outcome::Undecided
        }
    }
}

impl Goal {
    /// The ways in which `answer` is what the goal looks for. There are none if it is not.
    #[inline]
    pub(crate) fn mistakes(
        self,
        case: &Case,
        expected: &Observation,
        Answer { new, old }: &Answer,
    ) -> Vec<Mistake> {
        match (self, old) {
            (Self::Worse, Some(old)) => baseline::new_mistakes(case, expected, new, old),
            (Self::Fixed, Some(old)) if is_right(expected, new) => {
                mistake::mistakes(case, expected, old)
            }
            (Self::BothDie, Some(old)) if is_death(new) && is_death(old) => {
                mistake::mistakes(case, expected, new)
            }
            (Self::Wrong, _) => mistake::mistakes(case, expected, new),
            _ => Vec::new(),
        }
    }
}

impl Answer {
    pub(crate) fn unsupported() -> Self {
        Self { new: Observation::Unsupported, old: None }
    }

    pub(crate) fn builds(&self) -> impl Iterator<Item = &Observation> {
        [&self.new].into_iter().chain(&self.old)
    }
}

impl Outcome {
    /// See [`AnswerRecord::answers`](crate::finding::AnswerRecord::answers).
    pub(crate) fn letter(&self) -> char {
        const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
        let Difference { expected, actual, .. } = match self {
            Self::Right => return '.',
            // In a hurry, a slow answer passes for a hang.
            Self::Differs(difference) if difference.actual != Observation::Timeout => difference,
            _ => return '?',
        };
        let kind = match actual {
            Observation::Url(_) => actual.get(Getter::Href).unwrap_or_default(),
            Observation::Crash(_) => "crash",
            _ => "",
        };
        let wrong = expected.differing(actual).filter_map(|getter| actual.get(getter));
        let hash = u64::from_str_radix(&short_id(wrong.chain([kind])), 16).unwrap_or_default();
        char::from(LETTERS[(hash % LETTERS.len() as u64) as usize])
    }

    pub(crate) fn is_wrong(&self) -> Option<bool> {
        (!matches!(self, Self::Undecided)).then_some(matches!(self, Self::Differs(_)))
    }

    pub(crate) fn difference(self) -> Option<Difference> {
        match self {
            Self::Differs(difference) => Some(difference),
            _ => None,
        }
    }
}

pub(crate) fn is_right(expected: &Observation, actual: &Observation) -> bool {
    *actual != Observation::Unsupported && expected.agrees_with(actual)
}

pub(crate) fn is_death(actual: &Observation) -> bool {
    matches!(actual, Observation::Crash(_) | Observation::Timeout)
}
