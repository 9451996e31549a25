//! The experiments that put a difference down to its causes, of which it may have several.

use std::collections::HashMap;

use urlproof_engines::{Case, Op};

use super::presumption::ReproducerId;
use crate::compare::asker::Asker;
use crate::compare::features::Features;
use crate::compare::mistake::{Kind, Mistake};
use crate::compare::{Difference, Goal, Outcome, Question, baseline};
use crate::shrink::{Shrinker, edits, rewrites};
use crate::steps::PLAIN;

/// The search for what remains runs the model on hundreds of parts of a case, so it leaves long ones
/// alone.
const MAX_SEARCHED_BYTES: usize = 4096;

/// How hard to look for a second bug in a case that shows one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// In a stream of cases, a cause that stays hidden in one will show by itself in another.
    Brief,
    /// Every cause in this very case matters, and none is presumed.
    Thorough,
}

/// The reproducer that a case has shrunk to before, once the quick cuts were made.
pub(crate) type ShrinkCache = HashMap<(Case, Mistake), ReproducerId>;

/// A mistake, and the smallest case to which it has shrunk.
pub(crate) struct ShrunkMistake {
    pub(crate) mistake: Mistake,
    /// The features that the case kept while it was cut down.
    pub(crate) pattern: Features,
    pub(crate) cut: (Case, Mistake),
    /// `None` if the cut case is in the [`ShrinkCache`].
    pub(crate) smallest: Option<(Difference, Mistake)>,
}

/// Shrinks each of `mistakes`. Then takes away what those causes need, and asks again: what is still
/// wrong is a difference of its own.
pub(crate) async fn investigate(
    asker: Asker<'_>,
    shrink_cache: &ShrinkCache,
    (whole, mistakes): (&Difference, &[Mistake]),
    effort: Effort,
) -> Vec<ShrunkMistake> {
    let mut all_shrunk = Vec::new();
    for &mistake in mistakes {
        all_shrunk.push(shrink(asker, shrink_cache, whole, mistake).await);
    }
    let (rounds, questions) = if effort == Effort::Thorough { (8, 300) } else { (1, 8) };
    for _ in 0..rounds {
        let triggers: Vec<_> = all_shrunk.iter().map(|shrunk| shrunk.pattern.clone()).collect();
        // A part of a deadly case is too likely to cost another restart.
        let is_deadly = whole.mistakes[0].kind == Kind::Dies;
        let parts = parts_without(&whole.case, &triggers, effort);
        let parts = parts.take(if is_deadly { rounds } else { questions }).collect();
        let remains = asker.ask(parts).await.into_iter().filter_map(Outcome::difference);
        // The part that is least like the causes so far is the least likely to show one again.
        let likeness = |part: &Difference| {
            let features = Features::of(&part.case);
            triggers.iter().map(|trigger| trigger.shared_with(&features).count()).sum::<u32>()
        };
        let Some(rest) = remains
            .filter(|it| !is_deadly || it.mistakes[0].kind != Kind::Dies)
            .min_by_key(likeness)
        else {
            break;
        };
        for &mistake in &rest.mistakes {
            all_shrunk.push(shrink(asker, shrink_cache, &rest, mistake).await);
        }
    }
    all_shrunk
}

async fn shrink(
    asker: Asker<'_>,
    shrink_cache: &ShrinkCache,
    from: &Difference,
    mistake: Mistake,
) -> ShrunkMistake {
    let mut shrinker = Shrinker::new(asker, from.clone(), mistake);
    shrinker.cut().await;
    let cut = (shrinker.best.case.clone(), shrinker.target);
    let pattern = Features::of(&from.case).shared_with(&Features::of(&cut.0));
    let mut smallest = None;
    if !shrink_cache.contains_key(&cut) {
        shrinker.normalize().await;
        smallest = Some((shrinker.best, shrinker.target));
    }
    ShrunkMistake { mistake, pattern, cut, smallest }
}

/// Parts of `case` that have none of `triggers` and raise no new special case, the largest first.
pub(crate) fn parts_without(
    case: &Case,
    triggers: &[Features],
    effort: Effort,
) -> impl Iterator<Item = Question> {
    let mut all = Vec::new();
    if case.texts().all(|text| text.len() <= MAX_SEARCHED_BYTES) {
        all = edits::every_occurrence(case);
        all.extend(edits::coarse_cuts(case).into_iter().rev());
        all.extend(rewrites::fewer_parts(case));
        if effort == Effort::Thorough {
            all.splice(..0, edits::plain_letters(case));
            all.extend(edits::fine_cuts(case));
        }
    }
    let steps = Features::of(case).steps();
    all.into_iter().map(|edit| edit.apply(case)).filter_map(move |part| {
        let features = Features::of(&part);
        let is_new = !features.steps().beyond(&steps).without(&PLAIN).is_empty();
        (!is_new && !triggers.iter().any(|it| features.includes(it))).then(|| Question::new(part))
    })
}

/// The parse and each op as cases of their own, each from the model's URL before it.
pub(crate) fn stages(case: &Case, effort: Effort) -> Vec<Case> {
    let base = case.base.as_ref().filter(|_| effort == Effort::Thorough);
    let ops: Vec<Op<'_>> = case.all_ops().take(32).collect();
    if ops.is_empty() && base.is_none() {
        return Vec::new();
    }
    let alone = |(index, &op)| Some(rewrites::with_ops(&rewrites::folded(case, index)?, [op]));
    let parse = rewrites::with_ops(case, []);
    let all = base
        .map(Case::new)
        .into_iter()
        .chain([parse])
        .chain(ops.iter().enumerate().filter_map(alone));
    all.filter(|stage| stage != case).collect()
}

/// Whether a changed answer is only an old bug that a fix has brought to light: it is closer to the
/// right one, and each of its mistakes shrinks to a case that both builds answer alike.
pub(crate) async fn is_uncovered_by_a_fix(asker: Asker<'_>, changed: &Difference) -> bool {
    let Difference { expected, actual, other_build, mistakes, .. } = changed;
    if !other_build.as_ref().is_some_and(|old| baseline::is_closer(expected, actual, old)) {
        return false;
    }
    for &mistake in mistakes {
        let mut shrinker =
            Shrinker::new(Asker { goal: Goal::Wrong, ..asker }, changed.clone(), mistake);
        let is_old = |it: &Difference| {
            it.other_build.as_ref().is_some_and(|old| old.agrees_with(&it.actual))
        };
        shrinker.cut().await;
        if !is_old(&shrinker.best) {
            shrinker.normalize().await;
        }
        if !is_old(&shrinker.best) {
            return false;
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use urlproof_engines::Setter;

    use super::*;
    use crate::compare::asker::run_directly;
    use crate::testing::{bent, difference, with_asker};

    #[test]
    fn what_a_refusal_hides_is_found_once_its_trigger_is_gone() {
        let engine = bent(|case| case.input = case.input.replace(":77", ":x").replace('^', "b"));
        let found = difference(&engine, Case::new("http://h:77/a^"));
        let all_shrunk = with_asker(&engine, |asker| {
            run_directly(investigate(
                asker,
                &ShrinkCache::new(),
                (&found, &found.mistakes),
                Effort::Brief,
            ))
        });
        let kinds: Vec<_> = all_shrunk.iter().map(|shrunk| shrunk.mistake.kind).collect();
        assert_eq!(kinds, [Kind::Refuses, Kind::Other]);
    }

    #[test]
    fn each_stage_starts_from_the_models_url() {
        let case =
            Case::new("b").with_base("a:/").with_op(Setter::Hash, "c").with_op(Setter::Search, "d");
        let texts = |stage: Case| stage.texts().collect::<Vec<_>>().join(" ");
        let found: Vec<_> = stages(&case, Effort::Thorough).into_iter().map(texts).collect();
        assert_eq!(found, ["a:/", "b a:/", "a:/b c", "a:/b#c d"]);
    }
}
