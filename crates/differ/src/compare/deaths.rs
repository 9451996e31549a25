//! Bounds the time that goes into crashes and hangs of an engine in another process.
//!
//! Each death costs a restart. Once deaths have had their share of the run, cases that resemble one
//! are not asked. Every death that no trigger foresaw widens the triggers, so such deaths soon end.

use std::collections::HashMap;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use urlproof_engines::{Capabilities, Case, Getter, Observation};

use super::Answer;
use super::features::{ExactFeatures, Features, SchemeKind};
use crate::generate::generate_for;

/// Deaths may take this long, and beyond that one part in [`SHARE_OF_RUN`].
const ALLOWANCE: Duration = Duration::from_secs(2);
const SHARE_OF_RUN: u32 = 5;
/// A widened trigger may match this share of all cases for each trigger that there is.
const BREADTH_PER_TRIGGER: f64 = 0.05;

/// The cases on which the breadth of a trigger is measured.
static SAMPLE: LazyLock<Vec<Trigger>> = LazyLock::new(|| {
    generate_for(Capabilities::ALL, 0).take(2000).map(|case| Trigger::of(&case)).collect()
});

pub(crate) struct Deaths {
    started: Instant,
    spent: Duration,
    triggers: Vec<Trigger>,
    /// Searches meet the same small cases again and again.
    answers: HashMap<Case, Answer>,
    /// After its first death the engine is hurried, and what is found is confirmed at the end.
    pub(super) has_died: bool,
    /// A case that has hung for the whole timeout.
    pub(super) confirmed_hang: Option<Case>,
}

/// What some cases that kill the engine have in common.
struct Trigger {
    /// Without those of plain URLs.
    features: Features,
    /// Two cases may share a bit of `features` by chance, so triggers are widened by these.
    exact: ExactFeatures,
    /// Facts about the URL that comes out, and whether anything was refused on the way. An engine
    /// often dies of those, however they came about.
    result: u16,
}

impl Trigger {
    fn of(case: &Case) -> Self {
        let (exact, expected) = ExactFeatures::with_expected(case);
        let features = exact.features.without_plain();
        let has_refusal = exact.features.steps().has_refusal();
        let Observation::Url(url) = &expected else {
            return Self { features, exact, result: has_refusal.into() };
        };
        let has = |getter| url.get(getter).is_some_and(|value| !value.is_empty());
        let scheme = SchemeKind::of(url.get(Getter::Protocol).unwrap_or("").trim_end_matches(':'));
        let facts =
            [Getter::Username, Getter::Hostname, Getter::Port, Getter::Search, Getter::Hash]
                .map(has)
                .into_iter()
                .chain([url.get(Getter::Pathname) == Some("/")])
                .chain(SchemeKind::ALL.map(|kind| kind == scheme))
                .chain([has_refusal]);
        let result = facts.fold(0, |bits, holds| bits << 1 | u16::from(holds));
        Self { features, exact, result }
    }

    fn is_in(&self, case: &Self) -> bool {
        self.result & !case.result == 0 && case.features.includes(&self.features)
    }

    fn shared_with(&self, other: &Self) -> Self {
        let exact = self.exact.intersection(&other.exact);
        Self { features: exact.features.without_plain(), exact, result: self.result & other.result }
    }

    /// The share of all cases that have it.
    fn breadth(&self) -> f64 {
        SAMPLE.iter().filter(|case| self.is_in(case)).count() as f64 / SAMPLE.len() as f64
    }
}

impl Deaths {
    pub(super) fn new() -> Self {
        let (spent, triggers, answers, has_died, confirmed_hang) = Default::default();
        Self { started: Instant::now(), spent, triggers, answers, has_died, confirmed_hang }
    }

    pub(super) fn charge(&mut self, time: Duration) {
        self.spent += time;
    }

    pub(crate) fn is_over_budget(&self) -> bool {
        self.spent > ALLOWANCE + self.started.elapsed() / SHARE_OF_RUN
    }

    /// Takes note of a case that has killed a build. Afterwards it has one of the triggers.
    pub(super) fn learn(&mut self, case: &Case, answer: &Answer) {
        self.answers.insert(case.clone(), answer.clone());
        let new = Trigger::of(case);
        if self.triggers.iter().any(|trigger| trigger.is_in(&new)) {
            return;
        }
        let max_breadth = BREADTH_PER_TRIGGER * self.triggers.len() as f64;
        let widened = self.triggers.iter_mut().map(|it| (it.shared_with(&new).breadth(), it));
        match widened.min_by(|(a, _), (b, _)| a.total_cmp(b)) {
            Some((breadth, trigger)) if breadth <= max_breadth => {
                *trigger = trigger.shared_with(&new)
            }
            _ => self.triggers.push(new),
        }
    }

    /// The answer to `case`, if it has killed a build before.
    pub(super) fn answer_to(&self, case: &Case) -> Option<&Answer> {
        if self.answers.is_empty() { None } else { self.answers.get(case) }
    }

    pub(crate) fn is_likely(&self, case: &Case) -> bool {
        self.share_a_trigger(&[case])
    }

    pub(crate) fn share_a_trigger(&self, cases: &[&Case]) -> bool {
        !self.triggers.is_empty() && {
            let cases: Vec<_> = cases.iter().map(|case| Trigger::of(case)).collect();
            self.triggers.iter().any(|trigger| cases.iter().all(|case| trigger.is_in(case)))
        }
    }

    /// Whether a case like this one has hung for the whole timeout, which need not be spent again.
    pub(crate) fn is_like_confirmed_hang(&self, case: &Case) -> bool {
        self.confirmed_hang.as_ref().is_some_and(|hang| self.share_a_trigger(&[hang, case]))
    }
}

#[cfg(test)]
mod tests {
    use urlproof_engines::Setter;

    use super::*;

    fn after(cases: &[Case]) -> Deaths {
        let mut deaths = Deaths::new();
        let death = Answer { new: Observation::Timeout, old: None };
        cases.iter().for_each(|case| deaths.learn(case, &death));
        deaths
    }

    #[test]
    fn a_death_foretells_the_same_url_by_another_way() {
        let deaths = after(&[Case::new("file://a")]);
        assert!(deaths.is_likely(&Case::new("file:///").with_op(Setter::Host, "h")));
        assert!(!deaths.is_likely(&Case::new("file:///")) && !deaths.is_likely(&Case::new("ws:a")));
    }

    #[test]
    fn deaths_widen_a_trigger_only_if_what_they_share_is_rare() {
        let href = |url, value| Case::new(url).with_op(Setter::Href, value);
        let deaths = after(&[href("a:", ""), href("http://h/", "ws:[")]);
        assert!(deaths.is_likely(&href("file:", "ws:<")) && !deaths.is_likely(&href("a:", "b:")));
        let deaths = after(&[Case::new("a:#qq"), Case::new("a://a:4711")]);
        assert!(deaths.triggers.len() == 2 && !deaths.is_likely(&Case::new("a://a")));
    }

    #[test]
    fn the_budget_is_spent_by_charges_alone() {
        let mut deaths = Deaths::new();
        assert!(!deaths.is_over_budget());
        deaths.charge(Duration::from_secs(3600));
        assert!(deaths.is_over_budget());
    }
}
