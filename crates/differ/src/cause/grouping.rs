//! Which new causes are shown as one finding.
//!
//! To hide a bug is worse than to repeat one, so each rule rests on what the engine was seen to do.
//! The rules are given only causes that fail the gate by themselves, and each of those is shown in
//! some finding. So no rule here can change an exit status.

use std::sync::Arc;

use super::behaviour::Behaviour;
use super::evidence::SuiteOutcomes;
use super::identity::{self, IdentityRule};
use super::reproducer::Reproducer;

/// Why a cause is shown in the finding of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum GroupingRule {
    /// Both come from rules of the engine's own for a scheme, and make one mistake at one step.
    SameSchemeRule,
    /// Both keep lone surrogates, or misread one code point in one way.
    SameBehaviourElsewhere,
    /// Both encode one code point wrongly in one way.
    SameEncoding,
    Identity(IdentityRule),
}

/// The rule by which `new` belongs in one finding with the simpler reproducers of `group`.
pub(super) fn joins(
    group: &[Arc<Reproducer>],
    new: &Reproducer,
    suite: &SuiteOutcomes,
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
    let is_same_encoding = |other: &Arc<Reproducer>| {
        new.miscoded_char().is_some()
            && (other.miscoded_char(), other.mistake.kind)
                == (new.miscoded_char(), new.mistake.kind)
    };
    if group.iter().any(is_same_encoding) {
        return Some(GroupingRule::SameEncoding);
    }
    identity::by_shared_features(first, new, suite).map(GroupingRule::Identity)
}
