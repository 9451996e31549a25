//! Counts what an engine made of its cases, and picks out the differences that need experiments.

use std::collections::BTreeMap;

use urlproof_engines::referee::Exemption;
use urlproof_engines::{Capabilities, Case, Observation};

use crate::cause::experiments::Effort;
use crate::cause::investigation::{Attribution, Investigation};
use crate::compare::features::Features;
use crate::compare::unanswered::GetterSet;
use crate::compare::{Answer, Difference, Goal, Question};

/// What the referee requires of a case, and why it leaves something out.
pub(crate) type Ruling = (Observation, Option<Exemption>);

#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) differences: u64,
    pub(crate) skipped: u64,
    pub(crate) presumed: u64,
    pub(crate) exempted: BTreeMap<&'static str, u64>,
    pub(crate) unchecked: GetterSet,
}

/// Some answers, counted, and with their differences split by whether a cause can be presumed.
#[derive(Default)]
pub(crate) struct Screening {
    pub(crate) tally: Tally,
    /// Each with the index of its investigation.
    pub(crate) presumed: Vec<(usize, Attribution)>,
    pub(crate) open: Vec<(usize, Difference)>,
}

/// What a thread needs to screen one engine's answers. It asks the engine nothing.
#[derive(Clone, Copy)]
pub(crate) struct Screen<'a> {
    pub(crate) investigations: &'a [Investigation],
    pub(crate) capabilities: Capabilities,
    pub(crate) effort: Effort,
}

impl Tally {
    pub(crate) fn add(&mut self, other: Self) {
        self.differences += other.differences;
        self.skipped += other.skipped;
        self.presumed += other.presumed;
        other.exempted.into_iter().for_each(|(reason, count)| self.exempt(reason, count));
        self.unchecked = self.unchecked.with(other.unchecked);
    }

    pub(crate) fn exempt(&mut self, reason: &'static str, count: u64) {
        *self.exempted.entry(reason).or_default() += count;
    }
}

impl Screening {
    #[inline]
    pub(crate) fn take(
        &mut self,
        screen: Screen<'_>,
        case: &Case,
        ruling: &Ruling,
        answer: &Answer,
    ) {
        let (expected, exemption) = ruling;
        exemption.iter().for_each(|exemption| self.tally.exempt(exemption.reason(), 1));
        if answer.builds().all(|it| it == expected) && *expected != Observation::Unsupported {
            return;
        }
        let mut is_skipped =
            answer.builds().chain([expected]).any(|it| *it == Observation::Unsupported);
        self.tally.unchecked =
            self.tally.unchecked.with(GetterSet::left_out(expected, &answer.new));
        for (index, investigation) in screen.investigations.iter().enumerate() {
            // The engine has said beforehand that it takes no such case.
            if matches!(investigation.goal, Goal::Unanswered(_))
                && !screen.capabilities.allows(case)
            {
                continue;
            }
            let mistakes = investigation.goal.mistakes(case, expected, answer);
            if mistakes.is_empty() {
                continue;
            }
            is_skipped &= index > 0;
            let features = Features::of(case);
            let presume = || investigation.presume(case, &features, &mistakes);
            if let Some(attribution) = (screen.effort == Effort::Brief).then(presume).flatten() {
                self.presumed.push((index, attribution));
            } else {
                let (case, expected, steps) = (case.clone(), expected.clone(), features.steps());
                let outcome =
                    Question { case, expected, steps }.judge(answer.clone(), investigation.goal);
                self.open.extend(outcome.difference().map(|difference| (index, difference)));
            }
        }
        self.tally.skipped += u64::from(is_skipped);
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
        let investigations = &[Investigation::new(Goal::Wrong)];
        let screen =
            Screen { investigations, capabilities: Capabilities::NONE, effort: Effort::Brief };
        let mut screening = Screening::default();
        let legacy = Case::new("ws:a?é").with_encoding("big5").unwrap();
        for case in [Case::new("a:"), Case::new("file:///"), Case::new("a: ?"), legacy] {
            let answer = Answer { new: builtin::url().observe_one(&case), old: None };
            screening.take(screen, &case, &referee::judge(&case, &mut Untraced), &answer);
        }
        assert_eq!((screening.open.len(), screening.tally.skipped), (1, 1));
        assert_eq!(screening.tally.exempted, [(Exemption::FileOrigin.reason(), 1)].into());
    }
}
