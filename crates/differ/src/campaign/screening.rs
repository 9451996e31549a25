//! Counts what an engine made of its cases, and sorts out the differences that need experiments.

use std::collections::{BTreeMap, BTreeSet};

use urlproof_engines::referee::Exemption;
use urlproof_engines::{Case, Getter, Observation};

use crate::cause::experiments::Effort;
use crate::cause::investigation::{Attribution, Investigation};
use crate::compare::features::Features;
use crate::compare::{Answer, Difference, Goal, Question, is_right};

/// What the referee requires of a case, and why it leaves something out.
pub(crate) type Ruling = (Observation, Option<Exemption>);

#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) differences: u64,
    pub(crate) skipped: u64,
    pub(crate) presumed: u64,
    pub(crate) exempted: BTreeMap<&'static str, u64>,
    pub(crate) unchecked: BTreeSet<Getter>,
}

/// Some answers, counted, and split into differences with a presumed cause and those without.
#[derive(Default)]
pub(crate) struct Screening {
    pub(crate) tally: Tally,
    pub(crate) presumed: Vec<Attribution>,
    pub(crate) open: Vec<Difference>,
}

impl Tally {
    pub(crate) fn add(&mut self, other: Self) {
        self.differences += other.differences;
        self.skipped += other.skipped;
        self.presumed += other.presumed;
        other.exempted.into_iter().for_each(|(reason, count)| self.exempt(reason, count));
        self.unchecked.extend(other.unchecked);
    }

    pub(crate) fn exempt(&mut self, reason: &'static str, count: u64) {
        *self.exempted.entry(reason).or_default() += count;
    }
}

impl Screening {
    #[inline]
    pub(crate) fn take(
        &mut self,
        investigation: &Investigation,
        effort: Effort,
        case: &Case,
        ruling: &Ruling,
        answer: &Answer,
    ) {
        let (expected, exemption) = ruling;
        exemption.iter().for_each(|exemption| self.tally.exempt(exemption.reason(), 1));
        if let (Observation::Url(expected), Observation::Url(actual)) = (expected, &answer.new) {
            let is_left_out =
                |it: &&Getter| actual.get(**it).is_none() && expected.get(**it).is_some();
            self.tally.unchecked.extend(Getter::ALL.iter().filter(is_left_out));
        }
        let mistakes = investigation.goal.mistakes(case, expected, answer);
        if mistakes.is_empty() {
            let is_unsupported = |it: &Observation| matches!(it, Observation::Unsupported);
            self.tally.skipped += u64::from(answer.builds().chain([expected]).any(is_unsupported));
            return;
        }
        let features = Features::of(case);
        // Whether an answer that was wrong before has got worse is never presumed.
        let was_wrong = investigation.goal == Goal::Worse
            && answer.old.as_ref().is_some_and(|old| !is_right(expected, old));
        let may_presume = effort == Effort::Brief && !was_wrong;
        match may_presume.then(|| investigation.presume(case, &features, &mistakes)).flatten() {
            Some(attribution) => self.presumed.push(attribution),
            None => {
                let question = Question {
                    case: case.clone(),
                    expected: expected.clone(),
                    steps: features.steps(),
                };
                self.open.extend(question.judge(answer.clone(), investigation.goal).difference());
            }
        }
    }

    pub(crate) fn add(&mut self, mut other: Self) {
        self.tally.add(other.tally);
        self.presumed.append(&mut other.presumed);
        self.open.append(&mut other.open);
    }
}

#[cfg(test)]
mod tests {
    use urlproof_engines::{builtin, referee};
    use urlproof_spec::Untraced;

    use super::*;

    #[test]
    fn each_case_is_counted_for_what_became_of_it() {
        let (investigation, mut screening) =
            (Investigation::new(Goal::Wrong), Screening::default());
        let legacy = Case::new("ws:a?é").with_encoding("big5").unwrap();
        for case in [Case::new("a:"), Case::new("file:///"), Case::new("a: ?"), legacy] {
            let answer = Answer { new: builtin::url().observe_one(&case), old: None };
            screening.take(
                &investigation,
                Effort::Brief,
                &case,
                &referee::judge(&case, &mut Untraced),
                &answer,
            );
        }
        assert_eq!((screening.open.len(), screening.tally.skipped), (1, 1));
        assert_eq!(screening.tally.exempted, [(Exemption::FileOrigin.reason(), 1)].into());
    }
}
