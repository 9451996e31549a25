//! Puts cases to an engine, and holds its answers to the referee's.

pub(crate) mod asker;
pub(crate) mod baseline;
pub(crate) mod builds;
pub(crate) mod deaths;
pub(crate) mod features;
pub(crate) mod fingerprint;
pub(crate) mod impact;
pub(crate) mod mistake;
pub(crate) mod unanswered;
pub(crate) mod uts46;

use urlproof_engines::{Case, Observation, referee};

use self::mistake::Mistake;
use self::unanswered::GetterSet;
use crate::steps::StepSet;

/// A case on which an engine does what a [`Goal`] looks for.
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
    /// The engine skips the case, or leaves out one of these getters.
    Unanswered(GetterSet),
    /// The engine is wrong where the baseline answers otherwise. Its mistakes are then the ways in
    /// which it departs from the baseline.
    Worse,
    /// The baseline is wrong, and the engine is right.
    Fixed,
    /// Both builds die. That is no finding, but it has to be told from a death that is new.
    BothDie,
}

#[expect(clippy::large_enum_variant, reason = "an outcome is taken apart at once")]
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
        if mistakes.is_empty() {
            return if goal.is_right(&expected, &answer) {
                Outcome::Right
            } else {
                Outcome::Undecided
            };
        }
        let (actual, other_build) = match (goal, answer) {
            (Goal::Fixed, Answer { new, old: Some(old) }) => (old, Some(new)),
            (_, Answer { new, old }) => (new, old),
        };
        Outcome::Differs(Difference { case, expected, actual, other_build, mistakes, steps })
    }
}

impl Difference {
    /// The difference that an engine would have if it answered `actual`. No engine is asked.
    pub(crate) fn of_answer(case: &Case, actual: &Observation) -> Option<Self> {
        let answer = Answer { new: actual.clone(), old: None };
        Question::new(case.clone()).judge(answer, Goal::Wrong).difference()
    }

    /// Whether there is another build, and it is right.
    pub(crate) fn is_other_build_right(&self) -> bool {
        self.other_build.as_ref().is_some_and(|other| is_right(&self.expected, other))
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
            (Self::Wrong, _) => mistake::mistakes(case, expected, new),
            (Self::Unanswered(getters), None) => unanswered::mistakes(expected, new, getters),
            (Self::Worse, Some(old)) => baseline::departures(case, expected, new, old),
            (Self::Fixed, Some(old)) if new != old && is_right(expected, new) => {
                mistake::mistakes(case, expected, old)
            }
            (Self::BothDie, Some(old)) if baseline::is_same_death(new, old) => {
                mistake::mistakes(case, expected, new)
            }
            _ => Vec::new(),
        }
    }

    /// Whether an answer without [`Self::mistakes`] shows that the bug does not reach its case.
    fn is_right(self, expected: &Observation, Answer { new, old }: &Answer) -> bool {
        match (self, old) {
            (Self::Unanswered(_), _) => ![expected, new].contains(&&Observation::Unsupported),
            (Self::Fixed, Some(old)) => is_right(expected, old),
            _ => is_right(expected, new),
        }
    }

    /// Whether `answer` is a difference, if that can be told.
    pub(crate) fn is_met(
        self,
        case: &Case,
        expected: &Observation,
        answer: &Answer,
    ) -> Option<bool> {
        let differs = !self.mistakes(case, expected, answer).is_empty();
        (differs || self.is_right(expected, answer)).then_some(differs)
    }
}

impl Answer {
    /// Stands for a case that was avoided. No goal takes it for a difference, not even for a skip.
    pub(crate) const NOT_ASKED: Self =
        Self { new: Observation::Unsupported, old: Some(Observation::Unsupported) };

    pub(crate) fn builds(&self) -> impl Iterator<Item = &Observation> {
        [&self.new].into_iter().chain(&self.old)
    }

    /// Whether there is no baseline, or it gives the same.
    pub(crate) fn is_same_in_both(&self) -> bool {
        self.old.as_ref().is_none_or(|old| !mistake::differs(old, &self.new))
    }
}

impl Outcome {
    pub(crate) fn difference(self) -> Option<Difference> {
        match self {
            Self::Differs(difference) => Some(difference),
            _ => None,
        }
    }
}

pub(crate) fn is_right(expected: &Observation, actual: &Observation) -> bool {
    ![expected, actual].contains(&&Observation::Unsupported) && !mistake::differs(expected, actual)
}

pub(crate) fn is_death(actual: &Observation) -> bool {
    matches!(actual, Observation::Crash(_) | Observation::Timeout)
}
