//! The experiments that put a difference down to its causes, of which it may have several.

use std::collections::HashMap;

use urlproof_engines::{Case, Op};

use super::presumption::ReproducerId;
use crate::compare::asker::Asker;
use crate::compare::features::Features;
use crate::compare::mistake::{Kind, Mistake};
use crate::compare::{Difference, Goal, Outcome, Question};
use crate::shrink::{Shrinker, SmallestCases, edits, rewrites};
use crate::steps::PLAIN;

/// The search for a second bug runs the model on hundreds of parts of a case, so it leaves long ones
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

impl Effort {
    /// How many parts of a case are asked in the search for a second bug.
    pub(crate) fn max_parts(self) -> usize {
        if self == Self::Thorough { 300 } else { 8 }
    }

    /// How many bugs beyond the first are looked for.
    fn max_further_bugs(self) -> usize {
        if self == Self::Thorough { 8 } else { 1 }
    }
}

/// What earlier shrinking has shown.
#[derive(Clone, Default)]
pub(crate) struct ShrinkCache {
    /// The reproducer that a case has shrunk to, once the quick cuts were made.
    pub(crate) cuts: HashMap<(Case, Mistake), ReproducerId>,
    pub(crate) smallest: SmallestCases,
}

/// A difference, and the one of its mistakes that matters.
pub(crate) type Fault = (Difference, Mistake);

/// A mistake, and the smallest case to which it has shrunk.
pub(crate) struct ShrunkMistake {
    pub(crate) mistake: Mistake,
    /// The features that the case kept while it was cut down.
    pub(crate) pattern: Features,
    pub(crate) cut: (Case, Mistake),
    /// `None` if the cut case is in the [`ShrinkCache`].
    pub(crate) smallest: Option<Fault>,
    /// Whether every edit of `smallest` has been tried.
    pub(crate) is_complete: bool,
    /// The smallest case with the impact of the first, if `smallest` has a milder one.
    pub(crate) worst: Option<Fault>,
}

/// Shrinks each of `mistakes`. Then takes away what those causes need, and asks again: what is still
/// wrong is a difference of its own.
pub(crate) async fn investigate(
    asker: Asker<'_>,
    cache: &ShrinkCache,
    (whole, mistakes): (&Difference, &[Mistake]),
    effort: Effort,
) -> Vec<ShrunkMistake> {
    let mut all = Vec::new();
    for &mistake in mistakes {
        all.push(shrink(asker, cache, whole, mistake).await);
    }
    let is_too_costly = effort == Effort::Brief && whole.actual.costs_a_restart();
    // Only where both builds are wrong can a part be wrong in a new way without being worse, and
    // `change::Judge` has searched those cases already.
    let is_worse = |part: &Difference| {
        asker.goal != Goal::Worse
            || part.mistakes[0].kind == Kind::Dies
            || part.is_other_build_right() && part.case.all_ops().count() == 0
    };
    for _ in 0..if is_too_costly { 0 } else { effort.max_further_bugs() } {
        let triggers: Vec<_> = all.iter().map(|shrunk| shrunk.pattern.clone()).collect();
        // Any part of a deadly case may cost a restart.
        let count = if whole.actual.costs_a_restart() { 8 } else { effort.max_parts() };
        let parts = parts_without(&whole.case, &triggers, effort).take(count).collect();
        let remains = asker.ask(parts).await.into_iter().filter_map(Outcome::difference);
        // The part that is least like the causes so far is the least likely to show one again.
        let likeness = |part: &Difference| {
            let features = Features::of(&part.case);
            triggers.iter().map(|trigger| trigger.shared_with(&features).count()).sum::<u32>()
        };
        let Some(rest) = remains.filter(is_worse).min_by_key(likeness) else { break };
        for &mistake in &rest.mistakes {
            all.push(shrink(asker, cache, &rest, mistake).await);
        }
    }
    all
}

async fn shrink(
    asker: Asker<'_>,
    cache: &ShrinkCache,
    from: &Difference,
    mistake: Mistake,
) -> ShrunkMistake {
    let mut shrinker =
        Shrinker::new(asker, from.clone(), mistake).keeping_impact().stopping_at(&cache.smallest);
    shrinker.cut().await;
    let cut = (shrinker.best.case.clone(), shrinker.target);
    let pattern = Features::of(&from.case).shared_with(&Features::of(&cut.0));
    let (mut smallest, mut worst, mut is_complete) = (None, None, false);
    if !cache.cuts.contains_key(&cut) {
        shrinker.normalize().await;
        if shrinker.stop_keeping_impact() {
            let held = (shrinker.best.clone(), shrinker.target);
            shrinker.normalize().await;
            worst = Some(held).filter(|(held, _)| held.case != shrinker.best.case);
        }
        is_complete = shrinker.was_complete();
        smallest = Some((shrinker.best, shrinker.target));
    }
    ShrunkMistake { mistake, pattern, cut, smallest, is_complete, worst }
}

/// Parts of `case` that have none of `triggers`, the largest first.
pub(crate) fn parts_without(
    case: &Case,
    triggers: &[Features],
    effort: Effort,
) -> impl Iterator<Item = Question> {
    parts(case, effort)
        .filter(|(_, features)| !triggers.iter().any(|it| features.includes(it)))
        .map(|(part, _)| Question::new(part))
}

/// Parts of `case` that raise no new special case of the standard, the largest first.
pub(crate) fn parts(case: &Case, effort: Effort) -> impl Iterator<Item = (Case, Features)> {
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
        features.steps().beyond(&steps).without(&PLAIN).is_empty().then_some((part, features))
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
        let cache = ShrinkCache::default();
        let all = with_asker(&engine, |asker| {
            run_directly(investigate(asker, &cache, (&found, &found.mistakes), Effort::Brief))
        });
        let kinds: Vec<_> = all.iter().map(|shrunk| shrunk.mistake.kind).collect();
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
