//! Which new causes are shown as one finding.
//!
//! It takes only [`NewCause`]s, each of which fails the gate by itself, and puts each in one group.
//! So no rule here can change an exit status.

use std::sync::Arc;

use super::behaviour::Behaviour;
use super::evidence::{SharedFeatures, SuiteOutcomes};
use super::identity::{self, IdentityRule};
use super::reproducer::Reproducer;
use super::{Cause, CauseId, NewCause};

/// Shared features fail often if the engine fails this share of the cases that have them.
const GROUP_MIN_FAILURE_RATE: f64 = 0.3;
/// Few code points are ever pivots, so among more causes than this two share one by chance.
const MAX_CAUSES_FOR_PIVOTS: usize = 8;

/// Why a cause is shown in the finding of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GroupingRule {
    /// Both come from rules of the engine's own for a scheme, and make one mistake at one step.
    SameSchemeRule,
    /// Both keep lone surrogates, or misread one code point in one way.
    SameBehaviourElsewhere,
    /// Both encode one code point wrongly, or two adjacent ones.
    SameEncoding,
    Identity(IdentityRule),
    /// Both go wrong at one step, and what they share often fails.
    SameStep,
    SharedPivot,
    /// What they share fails far more often than the rest of the suite.
    SharedFeaturesStandOut,
}

/// Joins each of `causes`, the simplest first, to the first group that a rule puts it in. A case
/// that needs two bugs is more complex than either, so it cannot make them one.
pub(super) fn group(
    causes: Vec<NewCause<'_>>,
    suite: &SuiteOutcomes,
    cause_count: usize,
) -> Vec<(Vec<CauseId>, Cause)> {
    let mut groups: Vec<(Vec<CauseId>, Cause)> = Vec::new();
    for NewCause { id, cause } in causes {
        let takes = |group: &Cause| {
            joins(&group.reproducers, &cause.reproducers[0], suite, cause_count).is_some()
        };
        match groups.iter_mut().find(|(_, group)| takes(group)) {
            Some((ids, group)) => {
                ids.push(id);
                cause.reproducers.iter().for_each(|it| group.keep(it.clone()));
                group.count += cause.count;
            }
            None => groups.push((vec![id], cause.clone())),
        }
    }
    groups
}

/// The rule by which `new` belongs in one finding with the simpler reproducers of `group`.
fn joins(
    group: &[Arc<Reproducer>],
    new: &Reproducer,
    suite: &SuiteOutcomes,
    cause_count: usize,
) -> Option<GroupingRule> {
    use Behaviour::{KeepsSurrogates, Misreads, OwnScheme, Unsteady};
    let first = &group[0];
    match (&first.behaviour, &new.behaviour) {
        (Some(OwnScheme(_)), Some(OwnScheme(_))) => {
            let is_same = group.iter().any(|it| it.mistake == new.mistake && it.step == new.step);
            return is_same.then_some(GroupingRule::SameSchemeRule);
        }
        (Some(OwnScheme(_) | Unsteady), _) | (_, Some(OwnScheme(_) | Unsteady)) => return None,
        (Some(KeepsSurrogates), Some(KeepsSurrogates)) => {
            return Some(GroupingRule::SameBehaviourElsewhere);
        }
        (Some(Misreads(a)), Some(Misreads(b))) if a == b && a.code_point() != '\t' => {
            return Some(GroupingRule::SameBehaviourElsewhere);
        }
        _ => {}
    }
    if group.iter().any(|other| is_same_encoding(other, new)) {
        return Some(GroupingRule::SameEncoding);
    }
    if let Some(rule) = identity::by_shared_features(first, new, suite) {
        return Some(GroupingRule::Identity(rule));
    }
    let is_at_same_step = first.step == new.step
        && (first.setting().1 == new.setting().1 || first.mistake == new.mistake);
    let fails_often = || {
        SharedFeatures::of(first, new, suite, GROUP_MIN_FAILURE_RATE)
            .is_some_and(|it| it.failure_rate() >= GROUP_MIN_FAILURE_RATE)
    };
    if is_at_same_step && !suite.is_empty() && fails_often() {
        return Some(GroupingRule::SameStep);
    }
    group.iter().find_map(|other| {
        if cause_count <= MAX_CAUSES_FOR_PIVOTS && !other.pivots.is_disjoint(&new.pivots) {
            return Some(GroupingRule::SharedPivot);
        }
        let shared = SharedFeatures::of(other, new, suite, 0.0)?;
        stands_out(&shared, cause_count).then_some(GroupingRule::SharedFeaturesStandOut)
    })
}

/// A percent-encode set is written as ranges, so one slip takes out a run of code points.
fn is_same_encoding(a: &Reproducer, b: &Reproducer) -> bool {
    let distance = |(a, b): (char, char)| u32::from(a).abs_diff(b.into());
    match a.miscoded_char().zip(b.miscoded_char()).map(distance) {
        Some(0) => a.mistake.kind == b.mistake.kind,
        Some(1) => a.mistake.is_like(b.mistake) && a.step == b.step,
        _ => false,
    }
}

/// Whether these cases fail so much more often than the rest that two of so many causes are unlikely
/// to share them by chance.
fn stands_out(shared: &SharedFeatures, cause_count: usize) -> bool {
    let SharedFeatures { neighbour_failure_rate, in_suite, rest_of_suite: rest } = *shared;
    let is_rare = in_suite.all() < rest.all() * GROUP_MIN_FAILURE_RATE;
    let fails_often = in_suite.failure_rate() >= GROUP_MIN_FAILURE_RATE
        || neighbour_failure_rate >= GROUP_MIN_FAILURE_RATE && is_rare;
    // Laplace's rule, as a rest of few cases is no evidence that the engine is right elsewhere.
    let rate_elsewhere = (rest.wrong + 1.0) / (rest.all() + 2.0);
    fails_often && shared.failure_rate() >= 2.0 * cause_count as f64 * rate_elsewhere
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::SUITE;
    use crate::testing::{refusing, reproducers};

    #[test]
    fn a_shared_pivot_or_a_failing_suite_does_not_join_the_bugs_of_a_bad_engine() {
        let [first, second] = reproducers(&refusing(|it| it.contains('Z')), ["a:Z", "file:Z|"]);
        let (group, suite) =
            ([Arc::new(first)], (0..SUITE.len()).map(|it| Some(it % 2 == 0)).collect());
        assert_eq!(joins(&group, &second, &suite, 2), Some(GroupingRule::SharedPivot));
        assert_eq!(joins(&group, &second, &suite, 40), None);
    }
}
