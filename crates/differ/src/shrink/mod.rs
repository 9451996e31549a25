//! Shrinks a difference to the smallest, plainest case with the same cause.
//!
//! The danger is to slip from one bug to another that is easier to trigger. So a smaller case is
//! taken only if it is wrong in the same way, or if it raises no special case of the standard that
//! the larger one did not: then the larger one held its cause all along.

pub(crate) mod edits;
mod punycode;
pub(crate) mod rewrites;

use urlproof_engines::{Case, Getter, Observation};

use self::edits::Edit;
use crate::oracle::Oracle;
use crate::steps::PLAIN;
use crate::symptom::{Difference, Field, Kind, Question, Symptom};

/// How many candidates one shrinker may put to an engine.
const MAX_QUESTIONS: usize = 4000;
/// If more punctuation marks than this go wrong alike, they are one set and not separate bugs.
const MAX_SEPARATE_MARKS: usize = 3;

pub(crate) struct Shrinker<'a> {
    oracle: Oracle<'a>,
    pub(crate) best: Difference,
    pub(crate) target: Symptom,
    questions_left: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rule {
    SameSymptom,
    /// The same cause may show in another way: as a refusal, say, and no longer as a wrong host.
    SameCause,
}

impl<'a> Shrinker<'a> {
    pub(crate) fn new(oracle: Oracle<'a>, best: Difference, target: Symptom) -> Self {
        Self { oracle, best, target, questions_left: MAX_QUESTIONS }
    }

    /// The quick part: cuts away what has nothing to do with the target symptom.
    pub(crate) async fn cut(&mut self) {
        while self.pass(rewrites::fewer_parts, Rule::SameSymptom).await
            | self.pass(edits::coarse_cuts, Rule::SameSymptom).await
        {}
        self.pass(edits::plain_letters, Rule::SameSymptom).await;
    }

    /// The thorough part: makes the cases of one cause end up the same.
    pub(crate) async fn normalize(&mut self) {
        for rule in [Rule::SameSymptom, Rule::SameCause] {
            while self.pass(rewrites::fewer_parts, rule).await
                | self.pass(rewrites::plainer_setting, rule).await
                | self.pass(edits::coarse_cuts, rule).await
                | self.pass(edits::plain_letters, Rule::SameSymptom).await
                || self.pass(edits::fine_cuts, rule).await
                || self.pass(punycode::plainer_labels, Rule::SameSymptom).await
                || self.pass(edits::plainer_pieces, Rule::SameSymptom).await
                || rule == Rule::SameCause && (self.generalize_mark().await || self.isolate().await)
            {
            }
        }
    }

    /// Tries each edit that `propose` makes, and returns whether any was taken.
    async fn pass(&mut self, propose: fn(&Case) -> Vec<Edit>, rule: Rule) -> bool {
        let (mut has_shrunk, mut index) = (false, 0);
        let mut edits = propose(&self.best.case);
        // Each death costs a restart, so none is risked ahead.
        let is_ahead = self.oracle.is_batched() && self.target.kind != Kind::Dies;
        let mut misses = 0;
        while index < edits.len() && self.questions_left > 0 {
            let window =
                if is_ahead { self.oracle.lookahead(&self.best.case).max(misses) } else { 1 };
            let (mut places, mut questions) = (Vec::new(), Vec::new());
            while questions.len() < window.min(self.questions_left) && index < edits.len() {
                let case = edits[index].apply(&self.best.case);
                let question =
                    edits::is_simpler(&case, &self.best.case).then(|| Question::new(case));
                if let Some(question) = question.filter(|question| self.may_accept(question, rule))
                {
                    places.push(index);
                    questions.push(question);
                }
                index += 1;
            }
            let mut answers = places.into_iter().zip(self.oracle.ask(questions).await);
            let taken = answers.find_map(|(place, answer)| {
                self.questions_left -= 1;
                let answer = answer?;
                Some((place, self.accept(&answer, rule)?, answer))
            });
            misses += window;
            if let Some((place, target, best)) = taken {
                (self.best, self.target, has_shrunk) = (best, target, true);
                (edits, index, misses) = (propose(&self.best.case), place, 0);
            }
        }
        has_shrunk
    }

    /// Spares the engine a question whose answer could not be accepted.
    fn may_accept(&self, question: &Question, rule: Rule) -> bool {
        let is_refused = |expected: &Observation| *expected == Observation::Failure;
        self.target.kind == Kind::Dies
            || is_refused(&question.expected) == is_refused(&self.best.expected)
            || rule == Rule::SameCause
                && question.steps.beyond(&self.best.steps).without(&PLAIN).is_empty()
    }

    /// The symptom to go on with, if `candidate` has the same cause as the best case so far.
    fn accept(&self, candidate: &Difference, rule: Rule) -> Option<Symptom> {
        let target = self.target;
        // A refused code point that comes to stand at the end may be trimmed, by another bug.
        let ends_oddly =
            |case: &Case| case.input.ends_with(|c: char| c.is_control() || c.is_whitespace());
        if target.kind == Kind::Accepts
            && ends_oddly(&candidate.case)
            && !ends_oddly(&self.best.case)
        {
            return None;
        }
        let new_steps = candidate.steps.beyond(&self.best.steps);
        let is_old_field =
            |symptom: &Symptom| self.best.symptoms.iter().any(|old| old.field == symptom.field);
        if candidate.symptoms.iter().all(is_old_field)
            && let Some(&same) = candidate
                .symptoms
                .iter()
                .find(|it| (it.field, it.kind) == (target.field, target.kind))
            && (same == target && target.kind != Kind::Refuses
                || new_steps.without(&PLAIN).is_empty())
        {
            return Some(same);
        }
        // A refused input never gets as far as its path, so a plain one is nothing new, unless it is
        // the path that goes wrong.
        let passes_refusal =
            self.best.expected == Observation::Failure && new_steps.without(&PLAIN).is_empty();
        let is_in_authority =
            |field| matches!(field, Field::Getter(Getter::Hostname | Getter::Port));
        let has_same_cause = |symptom: &&Symptom| {
            (!symptom.kind.is_own_cause() || symptom.kind == target.kind)
                && (new_steps.is_empty() || passes_refusal && is_in_authority(symptom.field))
        };
        let may_change = rule == Rule::SameCause && target.kind != Kind::Dies;
        candidate.symptoms.iter().find(has_same_cause).copied().filter(|_| may_change)
    }

    /// Some causes show far from where they are, as in the origin of a blob URL. This goes straight
    /// to a case that has only the suspect, if that is wrong and the plainest URL is not.
    async fn isolate(&mut self) -> bool {
        let mut cases = rewrites::suspects(&self.best.case);
        cases.retain(|suspect| edits::is_simpler(suspect, &self.best.case));
        if cases.is_empty() || self.target.kind.is_own_cause() {
            return false;
        }
        let mut answers = self.oracle.compare(cases.into_iter().chain([Case::new("a:a")])).await;
        let is_plain_right = answers.pop().flatten().is_none();
        let Some(moved) = answers
            .into_iter()
            .flatten()
            .find(|it| is_plain_right && !it.symptoms[0].kind.is_own_cause())
        else {
            return false;
        };
        (self.target, self.best) = (moved.symptoms[0], moved);
        true
    }

    /// If a mark or a control in the case is only one of many that go wrong alike, takes the first.
    async fn generalize_mark(&mut self) -> bool {
        if self.target.field == Field::Timeout
            || self.target.kind == Kind::Dies && self.oracle.is_batched()
        {
            return false;
        }
        for alternatives in
            edits::mark_substitutions(&self.best.case, self.target.kind.encoded_class())
        {
            let cases: Vec<_> =
                alternatives.iter().map(|edit| edit.apply(&self.best.case)).collect();
            let mut alike =
                self.oracle.compare(cases).await.into_iter().flatten().filter_map(|candidate| {
                    let is_alike = |it: &&Symptom| {
                        it.field == self.target.field && it.kind.is_like(self.target.kind)
                    };
                    let symptom = *candidate.symptoms.iter().find(is_alike)?;
                    (candidate.steps == self.best.steps).then_some((candidate, symptom))
                });
            if let Some((first, symptom)) = alike.next()
                && alike.count() >= MAX_SEPARATE_MARKS
                && edits::is_simpler(&first.case, &self.best.case)
            {
                (self.best, self.target) = (first, symptom);
                return true;
            }
        }
        false
    }
}
