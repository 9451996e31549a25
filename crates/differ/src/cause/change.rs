//! Judges a change since the baseline apart from the old bugs around it.
//!
//! A fix often shows inside a case that an older bug still spoils, so that the answer is wrong in a
//! new way although nothing got worse. Each op is therefore judged from the state that it began in,
//! and the case is reduced until one change and what spoils it are left. That change is a fix if it
//! makes a nearby case right. What remains of the case without it is then judged in the same way.

use std::collections::{HashMap, HashSet};

use urlproof_engines::{Case, Getter, Observation, Via};

use super::experiments::{Effort, parts_without};
use super::neighbours::neighbours;
use crate::compare::asker::Asker;
use crate::compare::features::Features;
use crate::compare::mistake::{self, Kind, Mistake, is_refusal, without_shared_ends};
use crate::compare::{Answer, Difference, Goal, Outcome, Question, is_death, is_right};
use crate::finding::Field;
use crate::order::{is_simpler, order};
use crate::shrink::rewrites::{before_last_op, with_ops};
use crate::shrink::{Shrinker, all_edits};
use crate::steps::PLAIN;

/// A case with more ops than this is reduced as a whole.
const MAX_SEPARATE_OPS: usize = 32;
/// A case that still differs after so many changes were taken out of it counts as worse.
const MAX_CHANGES_IN_A_CASE: usize = 16;
const MAX_REMEMBERED: usize = 20_000;

/// For each getter that has changed, the text that the baseline has and the text that replaces it.
type Replacements = Vec<(Field, String, String)>;

/// What earlier judgements have established.
#[derive(Clone, Default)]
pub(crate) struct Judgements {
    /// For a case after its quick cuts, the reduced case and whether its change is a fix.
    by_cut_case: HashMap<(Case, Mistake), (Difference, bool)>,
    fixes: HashSet<Replacements>,
}

impl Judgements {
    pub(crate) fn add(&mut self, other: Self) {
        if self.by_cut_case.len() < MAX_REMEMBERED {
            self.by_cut_case.extend(other.by_cut_case);
        }
        self.fixes.extend(other.fixes);
    }
}

pub(crate) struct Judge<'a> {
    asker: Asker<'a>,
    effort: Effort,
    earlier: &'a Judgements,
    pub(crate) learnt: Judgements,
}

/// What the builds did in the last op of a case.
struct LastOp {
    /// What they give without it, if the case has an op.
    before: Option<Answer>,
    /// Whether both were right up to there.
    began_right: bool,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(asker: Asker<'a>, effort: Effort, earlier: &'a Judgements) -> Self {
        Self { asker, effort, earlier, learnt: Judgements::default() }
    }

    /// The parts of `whole` that have got worse. There are none if every change in it is a fix.
    pub(crate) async fn worsened_parts(&mut self, whole: &Difference) -> Vec<Difference> {
        if matches!(whole.mistakes[0].kind, Kind::Dies | Kind::Omits) {
            return vec![whole.clone()];
        }
        let mut worse = Vec::new();
        let mut open: Vec<_> = self.stages(whole).await.into_iter().map(|it| (it, 0)).collect();
        while let Some((stage, changes_taken_out)) = open.pop() {
            let last_op = self.last_op(&stage.case).await;
            let is_worse = is_regression(&stage, &last_op) && !was_refused(&stage, &last_op);
            if is_worse || changes_taken_out == MAX_CHANGES_IN_A_CASE {
                worse.push(stage);
            } else if !self.is_established_fix(&stage, &last_op) {
                let mut changes = Vec::new();
                for &mistake in &stage.mistakes {
                    let (reduced, is_fix) = self.judge(&stage, mistake).await;
                    changes.push(reduced.case.clone());
                    worse.extend((!is_fix).then_some(reduced));
                }
                let rest = self.rest(&stage.case, &changes).await;
                open.extend(rest.map(|rest| (rest, changes_taken_out + 1)));
            }
        }
        worse
    }

    /// The parse and each op, as far as they differ. An op that began in a wrong state is run from
    /// the `href` of that state, provided that it does the same there.
    async fn stages(&self, whole: &Difference) -> Vec<Difference> {
        if let Some(inner) = self.inner_parse(whole).await {
            return vec![inner];
        }
        let (case, ops) = (&whole.case, whole.case.all_ops().count());
        if !(1..=MAX_SEPARATE_OPS).contains(&ops) {
            return vec![whole.clone()];
        }
        let prefix = |count| Question::new(with_ops(case, case.all_ops().take(count)));
        let prefixes: Vec<_> = (0..=ops).map(prefix).collect();
        let answers = self.asker.answers(prefixes.iter().map(|it| &it.case)).await;
        let mut stages = Vec::new();
        let mut before: Option<(&Answer, bool)> = None;
        for (prefix, after) in prefixes.into_iter().zip(&answers) {
            let is_right_here = after.builds().all(|it| is_right(&prefix.expected, it));
            let mut stage = (prefix, after.clone());
            if let Some((before, false)) = before.replace((after, is_right_here))
                && !(before.is_same_in_both() && after.is_same_in_both())
                && let Some(href) = before.new.get(Getter::Href)
            {
                let mut alone = with_ops(case, stage.0.case.all_ops().last());
                (alone.input, alone.base, alone.encoding) = (href.to_owned(), None, None);
                let answer = self.answer(&alone).await;
                if answer.new == after.new && (answer.old == after.old || !before.is_same_in_both())
                {
                    stage = (Question::new(alone), answer);
                }
            }
            stages.extend(stage.0.judge(stage.1, Goal::Worse).difference());
            if after.new == Observation::Failure {
                break;
            }
        }
        stages
    }

    /// The parse on which `whole` rests, if the new build refuses that: of its base, or the one behind
    /// `canParse`. These show little of the URL, so the baseline may have them right only by luck.
    async fn inner_parse(&self, whole: &Difference) -> Option<Difference> {
        if whole.actual != Observation::Failure {
            return None;
        }
        let mut constructed = whole.case.clone();
        constructed.via = Via::Constructor;
        let base = whole.case.base.as_ref().map(Case::new);
        let inner =
            base.into_iter().chain((whole.case.via == Via::CanParse).then_some(constructed));
        let outcomes = self.asker.compare(inner).await.into_iter();
        outcomes.filter_map(Outcome::difference).find(|it| it.actual == Observation::Failure)
    }

    async fn answer(&self, case: &Case) -> Answer {
        self.asker.answers([case].into_iter()).await.remove(0)
    }

    async fn last_op(&self, case: &Case) -> LastOp {
        let Some(before) = before_last_op(case).map(Question::new) else {
            return LastOp { before: None, began_right: true };
        };
        let answer = self.answer(&before.case).await;
        let began_right = answer.builds().all(|it| is_right(&before.expected, it));
        LastOp { before: Some(answer), began_right }
    }

    /// Whether all that has changed is what a fix is known to replace.
    fn is_established_fix(&self, difference: &Difference, last_op: &LastOp) -> bool {
        self.effort == Effort::Brief
            && replacements_in(difference, last_op)
                .is_some_and(|it| self.earlier.fixes.contains(&it))
    }

    /// Reduces one change, and tells whether it is a fix.
    async fn judge(&mut self, stage: &Difference, mistake: Mistake) -> (Difference, bool) {
        let mut shrinker = Shrinker::new(self.asker, stage.clone(), mistake);
        shrinker.cut().await;
        let cut = (shrinker.best.case.clone(), shrinker.target);
        if let Some(judged) = self.earlier.by_cut_case.get(&cut) {
            return judged.clone();
        }
        if self.is_established_fix(&shrinker.best, &self.last_op(&cut.0).await) {
            return (shrinker.best, true);
        }
        shrinker.normalize().await;
        let is_fix = self.is_fix(&shrinker.best).await;
        let reduced = match is_fix {
            true => shrinker.best,
            false => self.without_other_changes(shrinker.best, shrinker.target).await,
        };
        self.learnt.by_cut_case.insert(cut, (reduced.clone(), is_fix));
        (reduced, is_fix)
    }

    /// The change at `target` may be wrong only because another one beside it is. That one is then
    /// reported by itself.
    async fn without_other_changes(&mut self, reduced: Difference, target: Mistake) -> Difference {
        for &other in reduced.mistakes.iter().filter(|&&it| it != target) {
            let mut shrinker = Shrinker::new(self.asker, reduced.clone(), other);
            shrinker.normalize().await;
            if shrinker.best.case != reduced.case && !self.is_fix(&shrinker.best).await {
                return shrinker.best;
            }
        }
        reduced
    }

    async fn is_fix(&mut self, reduced: &Difference) -> bool {
        let last_op = self.last_op(&reduced.case).await;
        if is_regression(reduced, &last_op) {
            return self.was_refused_by_luck(reduced).await;
        }
        let replacements = replacements_in(reduced, &last_op);
        if let Some(replacements) = &replacements {
            let is_same = |_: &Case, new: &Observation, old: &Observation| {
                let fields = replacements.iter().map(|(field, ..)| *field);
                replaced(fields, new, old).as_ref() == Some(replacements)
            };
            if self.makes_a_nearby_case_right(reduced, is_same).await {
                self.learnt.fixes.insert(replacements.clone());
                return true;
            }
        }
        // A fix may lead the new build where the baseline never got with this case. What it does
        // wrong there has to be something that the baseline does too, wherever that gets so far.
        let is_same = |case: &Case, new: &Observation, old: &Observation| {
            let last_op_name = |case: &Case| case.all_ops().last().map(|op| op.name());
            last_op_name(case) == last_op_name(&reduced.case)
                && mistake::differs(old, new)
                && is_refusal(new) == is_refusal(&reduced.actual)
                && Some(is_refusal(old)) == reduced.other_build.as_ref().map(is_refusal)
        };
        // A change before the last op is judged as a stage of its own.
        let came_earlier = last_op.before.is_some_and(|before| !before.is_same_in_both());
        self.has_only_old_bugs(reduced, replacements.is_some()).await
            && (came_earlier || self.makes_a_nearby_case_right(reduced, is_same).await)
    }

    /// Whether a bug that is now fixed made the baseline refuse a case that an old bug lets through.
    /// One edit then leaves just the fix, and another leaves just the old bug, in both builds.
    async fn was_refused_by_luck(&self, reduced: &Difference) -> bool {
        let accepts = |it: &Observation| {
            matches!(it, Observation::Url(_) | Observation::Parses) && !is_refusal(it)
        };
        if !accepts(&reduced.actual) || !reduced.other_build.as_ref().is_some_and(is_refusal) {
            return false;
        }
        let edited = all_edits(&reduced.case).map(|edit| edit.apply(&reduced.case));
        let questions: Vec<_> = edited.map(Question::new).collect();
        let answers = self.asker.answers(questions.iter().map(|it| &it.case)).await;
        let (mut has_fix, mut has_old_bug) = (false, false);
        for (Question { expected, steps, .. }, Answer { new, old }) in questions.iter().zip(answers)
        {
            let Some(old) = old.filter(|_| accepts(&new)) else { continue };
            has_fix |= accepts(expected) && is_refusal(&old);
            has_old_bug |= is_refusal(expected)
                && accepts(&old)
                && steps.beyond(&reduced.steps).without(&PLAIN).is_empty();
        }
        has_fix && has_old_bug
    }

    /// Whether the builds differ in the same way on a nearby case, which only the new one has right,
    /// and on none that only the baseline has right.
    async fn makes_a_nearby_case_right(
        &self,
        reduced: &Difference,
        is_same_change: impl Fn(&Case, &Observation, &Observation) -> bool,
    ) -> bool {
        let mut center = reduced.case.clone();
        loop {
            let edited = all_edits(&center).map(|edit| edit.apply(&center));
            let around = neighbours(&center, reduced.mistakes[0]).into_iter().map(|it| it.case);
            let mut cases: Vec<_> = edited.chain(around).collect();
            cases.sort_by(order);
            cases.dedup();
            let answers = self.asker.answers(cases.iter()).await;
            let (mut is_fix, mut simplest) = (false, None);
            for (case, Answer { new, old }) in cases.into_iter().zip(answers) {
                let Some(old) = old.filter(|old| is_same_change(&case, &new, old)) else {
                    continue;
                };
                let Question { case, expected, .. } = Question::new(case);
                is_fix |= is_right(&expected, &new);
                if is_right(&expected, &old)
                    && !is_right(&expected, &new)
                    && self.last_op(&case).await.began_right
                {
                    return false;
                }
                simplest.get_or_insert(case);
            }
            match simplest {
                Some(simpler) if !is_fix && is_simpler(&simpler, &center) => center = simpler,
                _ => return is_fix,
            }
        }
    }

    /// Whether each mistake of the new build shrinks to a case in which the baseline makes it too. With
    /// `needs_same_text`, the same text has to be wrong there, so that no other old bug will do.
    async fn has_only_old_bugs(&self, reduced: &Difference, needs_same_text: bool) -> bool {
        let asker = Asker { goal: Goal::Wrong, ..self.asker };
        let mistakes = mistake::mistakes(&reduced.case, &reduced.expected, &reduced.actual);
        // Without the baseline's answer, the shrinker does not keep to cases that it has right.
        let wrong = Difference { mistakes, other_build: None, ..reduced.clone() };
        for &mistake in &wrong.mistakes {
            let mut shrinker = Shrinker::new(asker, wrong.clone(), mistake);
            shrinker.cut().await;
            shrinker.normalize().await;
            let Difference { expected, actual, other_build, .. } = &shrinker.best;
            let wrong_text =
                |actual, expected| replaced([mistake.field].into_iter(), actual, expected);
            let has_same_text = shrinker.target == mistake
                && wrong_text(actual, expected) == wrong_text(&wrong.actual, &wrong.expected);
            // Other getters may differ, as the change itself may show in every such case.
            let is_old = other_build.as_ref().is_some_and(|old| match shrinker.target.field {
                Field::Getter(getter) => old.get(getter) == actual.get(getter),
                _ => !is_death(old) && is_refusal(old) == is_refusal(actual),
            });
            if !is_old || needs_same_text && !has_same_text {
                return false;
            }
        }
        true
    }

    /// The largest part of `case` that has none of `changes`, and on which the builds still differ.
    async fn rest(&self, case: &Case, changes: &[Case]) -> Option<Difference> {
        let features = Features::of(case);
        let triggers: Vec<_> =
            changes.iter().map(|change| features.shared_with(&Features::of(change))).collect();
        let parts = parts_without(case, &triggers, self.effort);
        let parts = parts.take(self.effort.max_parts()).collect();
        let outcomes = self.asker.ask(parts).await.into_iter();
        let parts = outcomes.filter_map(Outcome::difference).filter(|it| it.case != *case);
        parts.max_by(|a, b| order(&a.case, &b.case))
    }
}

fn is_regression(difference: &Difference, last_op: &LastOp) -> bool {
    matches!(difference.mistakes[0].kind, Kind::Dies | Kind::Omits)
        || difference.is_other_build_right() && last_op.began_right
}

/// Whether the baseline refuses the case or ignores its last op, which does not show why.
fn was_refused(difference: &Difference, last_op: &LastOp) -> bool {
    let is_ignored = |old| last_op.before.as_ref().is_some_and(|it| it.old.as_ref() == Some(old));
    !matches!(difference.mistakes[0].kind, Kind::Dies | Kind::Omits)
        && difference.other_build.as_ref().is_some_and(|old| is_refusal(old) || is_ignored(old))
}

/// What has changed, if both builds have made a URL and have got equally far with it.
fn replacements_in(difference: &Difference, last_op: &LastOp) -> Option<Replacements> {
    let (new, old) = (&difference.actual, difference.other_build.as_ref()?);
    let is_ignored_or_late =
        |before: &Answer| !before.is_same_in_both() || [new, old].contains(&&before.new);
    if last_op.before.as_ref().is_some_and(is_ignored_or_late) {
        return None;
    }
    let mut fields: Vec<_> = difference.mistakes.iter().map(|it| it.field).collect();
    fields.dedup();
    replaced(fields.into_iter(), new, old)
}

fn replaced(
    fields: impl Iterator<Item = Field>,
    new: &Observation,
    old: &Observation,
) -> Option<Replacements> {
    let replacement = |field| {
        let Field::Getter(getter) = field else { return None };
        let (was, is) = without_shared_ends(old.get(getter)?, new.get(getter)?);
        Some((field, was.to_owned(), is.to_owned()))
    };
    fields.map(replacement).collect()
}

#[cfg(test)]
mod tests {
    use urlproof_engines::{InProcess, Setter};

    use super::*;
    use crate::compare::asker::{Functions, Route, run_directly};
    use crate::testing::bent;

    /// An engine that reads the first text of each pair as the second.
    fn misreading(pairs: &'static [(&str, &str)]) -> InProcess {
        bent(move |case| {
            for (from, to) in pairs {
                case.texts_mut().for_each(|text| *text = text.replace(from, to));
            }
        })
    }

    /// `worse` has the texts of the parts that have got worse.
    #[track_caller]
    fn check(old: InProcess, new: InProcess, case: Case, worse: &[&str]) {
        let functions = Functions::new(new, Some(old));
        let asker = Asker { route: Route::Direct(&functions), goal: Goal::Worse };
        let whole = run_directly(asker.differences([case])).pop().expect("the builds differ");
        let earlier = Judgements::default();
        let parts =
            run_directly(Judge::new(asker, Effort::Thorough, &earlier).worsened_parts(&whole));
        let mut texts: Vec<_> =
            parts.iter().map(|it| it.case.texts().collect::<Vec<_>>().join(" ")).collect();
        texts.dedup();
        assert_eq!(texts, worse);
    }

    #[test]
    fn a_fix_inside_a_wrongly_accepted_url_is_none_the_worse() {
        let (old, new) = (misreading(&[("<", "b"), ("^", "c")]), misreading(&[("<", "b")]));
        check(old, new, Case::new("ws://</^"), &[]);
    }

    #[test]
    fn a_fix_carries_no_regression_through() {
        let old = misreading(&[("<", "b"), ("^", "c")]);
        let new = misreading(&[("<", "b"), ("{", "d")]);
        let functions = Functions::new(new, Some(old));
        let asker = Asker { route: Route::Direct(&functions), goal: Goal::Worse };
        for input in ["ws://</^/{", "ws://</{/^", "ws://</^#{"] {
            let whole = run_directly(asker.differences([Case::new(input)])).remove(0);
            let earlier = Judgements::default();
            let mut judge = Judge::new(asker, Effort::Thorough, &earlier);
            let parts = run_directly(judge.worsened_parts(&whole));
            assert!(parts.iter().any(|it| it.case.input.contains('{')), "{input}");
        }
    }

    #[test]
    fn a_fix_that_writes_something_else_here_is_a_change() {
        let (old, new) = (misreading(&[("^", "c")]), misreading(&[("^^", "d")]));
        check(old, new, Case::new("a:/^^"), &["a:^^"]);
    }

    #[test]
    fn a_fix_of_a_refusal_may_uncover_only_an_old_bug() {
        let old = || misreading(&[("ws://q", "<"), ("{", "c")]);
        check(old(), misreading(&[("{", "c")]), Case::new("ws://q/{"), &[]);
        check(old(), misreading(&[("q/{", "q/d")]), Case::new("ws://q/{"), &["a:q/{"]);
    }

    #[test]
    fn a_refusal_was_luck_only_if_both_a_fix_and_an_old_bug_are_in_the_case() {
        let old = || misreading(&[("<", "b"), ("q", "^")]);
        check(old(), misreading(&[("<", "b")]), Case::new("ws:<q"), &[]);
        check(old(), misreading(&[("<", "b")]), Case::new("q:").with_base("ws:<"), &[]);
        check(old(), misreading(&[("<", "b"), ("ws:>q", "ws:b")]), Case::new("ws:>q"), &["ws:>q"]);
        let wider = misreading(&[("ws:<", "ws:b"), ("ws:a<", "ws:b")]);
        check(misreading(&[("ws:<", "ws:b")]), wider, Case::new("ws:a<"), &["ws:a<"]);
    }

    #[test]
    fn two_bugs_that_used_to_cancel_out_are_no_regression() {
        let old = misreading(&[("<", "b"), ("q:", "q")]);
        let case = Case::new("ws://q").with_op(Setter::Host, "<").with_op(Setter::Hostname, "q:");
        check(old, misreading(&[("<", "b")]), case, &[]);
    }
}
