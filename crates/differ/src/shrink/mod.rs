//! Shrinks a difference to the smallest, plainest case with the same cause.
//!
//! The danger is to slip from one bug to another that is easier to trigger. So a smaller case is
//! never taken if it raises a special case of the standard that the larger one did not.

pub(crate) mod edits;
mod punycode;
pub(crate) mod rewrites;

use std::collections::HashSet;

use urlproof_engines::{Case, Getter, Observation};

use self::edits::Edit;
use crate::compare::asker::{Asker, Search};
use crate::compare::baseline::is_same_death;
use crate::compare::impact::impact;
use crate::compare::mistake::{Kind, Mistake, is_refusal};
use crate::compare::{Difference, Goal, Outcome, Question};
use crate::finding::{Field, Impact};
use crate::order::{is_simpler, order};
use crate::steps::PLAIN;

/// How many candidates one shrinker may put to an engine.
const MAX_QUESTIONS: usize = 4000;
/// If more punctuation marks than this go wrong alike, they are one set and not separate bugs.
const MAX_SEPARATE_PUNCTUATION: usize = 3;

/// A way to make candidates.
struct Pass {
    propose: fn(&Case) -> Vec<Edit>,
    /// Whether it only removes or moves text. One that writes other text could bring in another
    /// bug, so it has to keep the mistake as it is.
    only_cuts: bool,
}

/// Most of a generated case is setters and a base that have nothing to do with the bug.
const FEWER_PARTS: Pass = Pass { propose: rewrites::fewer_parts, only_cuts: true };
/// A bug that the parser shares with a setter, or one scheme with others, should end up in one place.
const PLAINER_SETTING: Pass = Pass { propose: rewrites::plainer_setting, only_cuts: true };
/// Halving removes long text in few questions.
const COARSE_CUTS: Pass = Pass { propose: edits::coarse_cuts, only_cuts: true };
/// What is left as `a` does not matter, which tells a reader what does.
const PLAIN_LETTERS: Pass = Pass { propose: edits::plain_letters, only_cuts: false };
/// Some pieces, such as `%2e` or `../`, can only go whole.
const FINE_CUTS: Pass = Pass { propose: edits::fine_cuts, only_cuts: true };
/// Any cut in a Punycode label breaks it.
const PLAINER_LABELS: Pass = Pass { propose: punycode::plainer_labels, only_cuts: false };
/// Two spellings of one thing should end up as one case.
const PLAINER_PIECES: Pass = Pass { propose: edits::plainer_pieces, only_cuts: false };

/// The cheapest first. After a pass has made progress, the list starts over.
const PASSES: [Pass; 7] = [
    FEWER_PARTS,
    PLAINER_SETTING,
    COARSE_CUTS,
    PLAIN_LETTERS,
    FINE_CUTS,
    PLAINER_LABELS,
    PLAINER_PIECES,
];

/// The candidates of every pass.
pub(crate) fn all_edits(case: &Case) -> impl Iterator<Item = Edit> {
    PASSES.iter().flat_map(|pass| (pass.propose)(case))
}

/// Cases that no edit makes simpler, each with the mistake for which that was tried.
pub(crate) type SmallestCases = HashSet<(Case, Mistake)>;

pub(crate) struct Shrinker<'a> {
    asker: Asker<'a>,
    pub(crate) best: Difference,
    pub(crate) target: Mistake,
    questions_left: usize,
    /// No case with a milder impact than this is taken.
    kept_impact: Option<Impact>,
    /// Whether a case was turned down for that reason alone.
    was_held_back: bool,
    earlier: Option<&'a SmallestCases>,
}

/// What a candidate must have in common with the best case so far.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Likeness {
    SameMistake,
    /// The same cause may show in another way: as a refusal, say, and no longer as a wrong host.
    SameSteps,
}

impl<'a> Shrinker<'a> {
    pub(crate) fn new(asker: Asker<'a>, best: Difference, target: Mistake) -> Self {
        let (questions_left, kept_impact, earlier) = (MAX_QUESTIONS, None, None);
        Self { asker, best, target, questions_left, kept_impact, was_held_back: false, earlier }
    }

    /// Has it stop at any of these. To see that a case is the smallest takes the most questions.
    pub(crate) fn stopping_at(self, earlier: &'a SmallestCases) -> Self {
        Self { earlier: Some(earlier), ..self }
    }

    /// Whether it has asked all that it had to, so that its result is one of the [`SmallestCases`].
    pub(crate) fn was_complete(&self) -> bool {
        self.questions_left > 0
    }

    /// Has it keep to cases that are as bad as the first, if that is worse than a wrong value.
    pub(crate) fn keeping_impact(mut self) -> Self {
        let has_old_bugs = self.asker.goal == Goal::Worse && !self.best.is_other_build_right();
        let first = impact(&self.best, self.target);
        self.kept_impact = (first < Impact::Value && !has_old_bugs).then_some(first);
        self
    }

    /// Returns whether there may now be a smaller case.
    pub(crate) fn stop_keeping_impact(&mut self) -> bool {
        self.kept_impact = None;
        self.was_held_back
    }

    /// Goes on with `candidate`, unless its impact is too mild.
    fn take(&mut self, candidate: Difference, mistake: Mistake) -> bool {
        if let Some(kept) = self.kept_impact {
            let now = impact(&candidate, mistake);
            // An op that changes nothing on either side has only made the impact look worse.
            if (&candidate.expected, &candidate.actual) == (&self.best.expected, &self.best.actual)
            {
                self.kept_impact = (now < Impact::Value).then_some(now);
            } else if now > kept {
                self.was_held_back = true;
                return false;
            }
        }
        (self.best, self.target) = (candidate, mistake);
        true
    }

    /// Only a candidate that dies costs a restart, so the simplest of all are asked first, one at a
    /// time. Each restart then takes the case as far as one edit can.
    async fn shrink_death(&mut self) {
        'shrinking: loop {
            let case = &self.best.case;
            let mut cases: Vec<_> = all_edits(case).map(|edit| edit.apply(case)).collect();
            cases.retain(|other| is_simpler(other, case));
            cases.sort_by(order);
            cases.dedup();
            for question in cases.into_iter().map(Question::new) {
                if self.questions_left > 0 && self.is_worth_asking(&question, Likeness::SameMistake)
                {
                    self.questions_left -= 1;
                    if let Some(candidate) =
                        self.asker.ask(vec![question]).await.remove(0).difference()
                        && let Some(mistake) = self.accept(&candidate, Likeness::SameMistake)
                        && self.take(candidate, mistake)
                    {
                        continue 'shrinking;
                    }
                }
            }
            return;
        }
    }

    /// The quick part: cuts away what has nothing to do with the target.
    pub(crate) fn cut(&mut self) -> Search<'_, ()> {
        Box::pin(self.cut_quickly())
    }

    async fn cut_quickly(&mut self) {
        if self.best.actual.costs_a_restart() {
            return self.shrink_death().await;
        }
        while self.run(&FEWER_PARTS, Likeness::SameMistake).await
            | self.run(&COARSE_CUTS, Likeness::SameMistake).await
        {}
        self.run(&PLAIN_LETTERS, Likeness::SameMistake).await;
    }

    /// The thorough part: makes the cases of one cause end up the same.
    pub(crate) fn normalize(&mut self) -> Search<'_, ()> {
        Box::pin(self.shrink_fully())
    }

    async fn shrink_fully(&mut self) {
        if self.best.actual.costs_a_restart() {
            return;
        }
        // A panic has no other way to show.
        let is_thorough = self.target.kind != Kind::Dies;
        while !self.earlier.is_some_and(|it| it.contains(&(self.best.case.clone(), self.target)))
            && (self.run_first_useful(Likeness::SameMistake).await
                || is_thorough
                    && (self.run_first_useful(Likeness::SameSteps).await
                        || self.generalize_punctuation().await
                        || self.isolate().await))
        {}
    }

    async fn run_first_useful(&mut self, likeness: Likeness) -> bool {
        for pass in PASSES.iter().filter(|pass| pass.only_cuts || likeness == Likeness::SameMistake)
        {
            if self.run(pass, likeness).await {
                return true;
            }
        }
        false
    }

    /// Tries each candidate of `pass`, and returns whether any was taken.
    fn run<'s>(&'s mut self, pass: &'s Pass, likeness: Likeness) -> Search<'s, bool> {
        Box::pin(self.run_pass(pass, likeness))
    }

    async fn run_pass(&mut self, pass: &Pass, likeness: Likeness) -> bool {
        let (mut has_shrunk, mut index, mut misses) = (false, 0, 0);
        let mut edits = (pass.propose)(&self.best.case);
        while index < edits.len() && self.questions_left > 0 {
            let window = match self.asker.lookahead(&self.best.case) {
                1 => 1,
                lookahead => lookahead.max(misses),
            };
            let (mut places, mut questions) = (Vec::new(), Vec::new());
            while questions.len() < window.min(self.questions_left) && index < edits.len() {
                let case = edits[index].apply(&self.best.case);
                let question = is_simpler(&case, &self.best.case).then(|| Question::new(case));
                if let Some(question) = question.filter(|it| self.is_worth_asking(it, likeness)) {
                    places.push(index);
                    questions.push(question);
                }
                index += 1;
            }
            let mut outcomes = places.into_iter().zip(self.asker.ask(questions).await);
            let taken = outcomes.find_map(|(place, outcome)| {
                self.questions_left -= 1;
                let candidate = outcome.difference()?;
                let mistake = self.accept(&candidate, likeness)?;
                self.take(candidate, mistake).then_some(place)
            });
            misses += window;
            if let Some(place) = taken {
                has_shrunk = true;
                (edits, index, misses) = ((pass.propose)(&self.best.case), place, 0);
            }
        }
        has_shrunk
    }

    /// The part of [`Self::accept`] that needs no answer.
    fn is_worth_asking(&self, question: &Question, likeness: Likeness) -> bool {
        let can_keep_mistake = match self.target.kind {
            // A skip has nothing to do with the steps of the standard.
            Kind::Omits => return true,
            _ if self.asker.goal == Goal::Worse && !self.best.is_other_build_right() => true,
            Kind::Refuses => !is_refusal(&question.expected),
            Kind::Dies | Kind::Accepts => true,
            _ => is_refusal(&question.expected) == is_refusal(&self.best.expected),
        };
        // An engine may die before it gets to a step, so the steps of a refusal say nothing there.
        let is_new_refusal = self.target.kind == Kind::Dies && is_refusal(&question.expected);
        (can_keep_mistake || likeness == Likeness::SameSteps)
            && (is_new_refusal
                || question.steps.beyond(&self.best.steps).without(&PLAIN).is_empty())
    }

    /// The mistake to go on with, if `candidate` has the same cause as the best case so far.
    fn accept(&self, candidate: &Difference, likeness: Likeness) -> Option<Mistake> {
        let (best, target) = (&self.best, self.target);
        // A refused code point that comes to stand at the end may be trimmed, by another bug.
        let ends_oddly =
            |case: &Case| case.input.ends_with(|c: char| c.is_control() || c.is_whitespace());
        if target.kind == Kind::Accepts && ends_oddly(&candidate.case) && !ends_oddly(&best.case) {
            return None;
        }
        // A regression must stay one, or it could slip into a case that was always wrong.
        if self.asker.goal == Goal::Worse
            && target.kind != Kind::Dies
            && best.is_other_build_right()
            && !candidate.is_other_build_right()
        {
            return None;
        }
        // One panic must not shrink into another, which may be known.
        if target.kind == Kind::Dies {
            let is_same =
                is_same_death(&candidate.actual, &best.actual) && candidate.mistakes[0] == target;
            return is_same.then_some(target);
        }
        let is_old_field = |it: &Mistake| best.mistakes.iter().any(|old| old.field == it.field);
        let is_target = |it: &&Mistake| (it.field, it.kind) == (target.field, target.kind);
        if let Some(&same) = candidate.mistakes.iter().find(is_target)
            && candidate.mistakes.iter().all(is_old_field)
        {
            return Some(same);
        }
        // If the answer does not move, the engine never read what has changed.
        if target.kind == Kind::Accepts && candidate.actual == best.actual {
            return Some(candidate.mistakes[0]).filter(|it| !it.kind.is_own_cause());
        }
        // A refused input never gets as far as its path, so the steps of a plain one are nothing
        // new, unless it is the path that goes wrong.
        let has_same_steps = candidate.steps.beyond(&best.steps).is_empty();
        let is_past_refusal = |field| {
            best.expected == Observation::Failure
                && matches!(field, Field::Getter(Getter::Hostname | Getter::Port))
        };
        let has_same_cause = |it: &&Mistake| {
            (!it.kind.is_own_cause() || it.kind == target.kind)
                && (has_same_steps || is_past_refusal(it.field))
        };
        candidate
            .mistakes
            .iter()
            .find(has_same_cause)
            .copied()
            .filter(|_| likeness == Likeness::SameSteps)
    }

    /// Some causes show far from where they are, as in the origin of a blob URL. This goes straight
    /// to a case that has only the suspect, if that is wrong and the plainest URL is not.
    async fn isolate(&mut self) -> bool {
        let mut cases = rewrites::suspects(&self.best.case);
        cases.retain(|suspect| is_simpler(suspect, &self.best.case));
        if cases.is_empty() || self.target.kind.is_own_cause() {
            return false;
        }
        let mut outcomes = self.asker.compare(cases.into_iter().chain([Case::new("a:a")])).await;
        let is_plain_right = matches!(outcomes.pop(), Some(Outcome::Right));
        let mut moved = outcomes.into_iter().filter_map(Outcome::difference);
        let Some(moved) = moved.find(|it| is_plain_right && !it.mistakes[0].kind.is_own_cause())
        else {
            return false;
        };
        let mistake = moved.mistakes[0];
        self.take(moved, mistake)
    }

    /// If a punctuation character or a control in the case is only one of many that go wrong alike, takes the first.
    async fn generalize_punctuation(&mut self) -> bool {
        let class = self.target.kind.encoded_class();
        for alternatives in edits::punctuation_substitutions(&self.best.case, class) {
            let cases = alternatives.iter().map(|edit| Question::new(edit.apply(&self.best.case)));
            let special_cases = self.best.steps.special_cases();
            let questions = cases.filter(|it| it.steps.special_cases() == special_cases).collect();
            let differences =
                self.asker.ask(questions).await.into_iter().filter_map(Outcome::difference);
            let target = self.target;
            let mut alike = differences.filter_map(|candidate| {
                let mistake = *candidate.mistakes.iter().find(|it| it.is_like(target))?;
                Some((candidate, mistake))
            });
            if let Some((first, mistake)) = alike.next()
                && alike.count() >= MAX_SEPARATE_PUNCTUATION
                && is_simpler(&first.case, &self.best.case)
                && self.take(first, mistake)
            {
                return true;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use urlproof_engines::{InProcess, Setter, builtin};

    use super::*;
    use crate::compare::asker::run_directly;
    use crate::testing::{bent, difference, with_asker};

    #[track_caller]
    fn check(engine: InProcess, case: Case, smallest: &str) {
        let found = difference(&engine, case);
        let shrunk = with_asker(&engine, |asker| {
            let mut shrinker = Shrinker::new(asker, found.clone(), found.mistakes[0]);
            run_directly(shrinker.cut());
            run_directly(shrinker.normalize());
            shrinker.best.case
        });
        assert_eq!(shrunk.texts().collect::<Vec<_>>().join(" "), smallest);
    }

    #[test]
    fn a_case_ends_in_its_plainest_setting() {
        check(builtin::url(), Case::new("https://example.com/x/C:/../y?z"), "a:/a:/..");
        check(
            builtin::url(),
            Case::new("http://h/").with_op(Setter::Pathname, "/Z:/.."),
            "a:/a:/..",
        );
    }

    #[test]
    fn it_stops_at_a_case_that_is_said_to_be_the_smallest() {
        let found = difference(&builtin::url(), Case::new("a:/z:/.."));
        let shrunk = |mistake| {
            let earlier = SmallestCases::from([(found.case.clone(), mistake)]);
            with_asker(&builtin::url(), |asker| {
                let mut shrinker =
                    Shrinker::new(asker, found.clone(), found.mistakes[0]).stopping_at(&earlier);
                run_directly(shrinker.normalize());
                shrinker.best.case.input
            })
        };
        assert_eq!(shrunk(found.mistakes[0]), "a:/z:/..");
        assert_eq!(shrunk(Mistake::new(Field::Failure, Kind::Refuses)), "a:/a:/..");
    }

    #[test]
    fn a_cut_that_raises_a_special_case_is_not_taken() {
        let slash = bent(|case| case.ops.iter_mut().for_each(|(_, value)| value.insert(0, '/')));
        check(slash, Case::new("foo://host").with_op(Setter::Pathname, ""), "a://a ");
        let punycode = bent(|case| case.input = case.input.replace("https://xn--", "<"));
        check(punycode, Case::new("https://xn--9ca/"), "https://xn--7a");
    }

    #[test]
    fn what_the_engine_never_reads_is_made_plain() {
        let hostless = bent(|case| {
            if case.input.starts_with("file://") {
                case.input = "file:///".to_owned()
            }
        });
        check(hostless, Case::new("file://[g]"), "file://a");
    }
}
