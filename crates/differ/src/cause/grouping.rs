//! Which new causes are shown as one finding.
//!
//! To hide a bug is worse than to repeat one, so each rule rests on what the engine was seen to do.
//! The rules are given only causes that fail the gate by themselves, and each of those is shown in
//! some finding. So no rule here can change an exit status.

use std::sync::Arc;

use super::behaviour::{Behaviour, last_text};
use super::evidence::{Samples, SharedFeatures, SuiteOutcomes};
use super::identity::{KNOWN_MIN_FAILURE_RATE, are_comparable};
use super::reproducer::Reproducer;
use crate::compare::mistake::Kind;
use crate::shrink::rewrites::same_text_in_a_plain_parse;

/// Less is asked here than of what makes a difference known, as many cases go right by luck: an op
/// that the engine ignores often has no effect anyway.
const GROUP_MIN_FAILURE_RATE: f64 = 0.5;

/// Why a cause is shown in the finding of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum GroupingRule {
    /// Both come from rules of the engine's own for a scheme, and make one mistake at one step.
    SameSchemeRule,
    /// Both keep lone surrogates, or misread one code point in one way.
    SameBehaviourElsewhere,
    /// Both encode one code point wrongly in one way.
    SameEncoding,
    /// The smallest case of one is that of the other, moved from a setter or a base to a plain parse.
    SameTextElsewhere,
    /// One is the other on a neighbouring URL, and both go wrong at the same step.
    WrongNeighbour,
    /// The engine fails most cases that have the features that the two share.
    SharedFeaturesMostlyFail,
}

/// The rule by which `new` belongs in one finding with the simpler reproducers of `group`.
pub(super) fn joins(
    group: &[Arc<Reproducer>],
    new: &Reproducer,
    suite: &SuiteOutcomes,
) -> Option<GroupingRule> {
    use Behaviour::{KeepsSurrogates, Misreads, OwnScheme, Unsteady};
    let first = &group[0];
    if !are_comparable(first, new) {
        return None;
    }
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
    let moved = same_text_in_a_plain_parse(new.case());
    if group.iter().any(|other| moved.contains(other.case())) {
        return Some(GroupingRule::SameTextElsewhere);
    }
    let is_next_to = |a: &Reproducer, b: &Reproducer| a.wrong_neighbours.contains(b.case());
    let has_same_value = last_text(first.case()) == last_text(new.case());
    if has_same_value
        && first.step == new.step
        && (is_next_to(first, new) || is_next_to(new, first))
    {
        return Some(GroupingRule::WrongNeighbour);
    }
    let shared = SharedFeatures::of(
        first,
        new,
        suite,
        GROUP_MIN_FAILURE_RATE,
        Samples::RefusingOnlyIfTheyDo,
    )?;
    // Neighbours alone fail far more often than other cases.
    let min_rate =
        if shared.rests_on_suite() { GROUP_MIN_FAILURE_RATE } else { KNOWN_MIN_FAILURE_RATE };
    (new.mistake.kind != Kind::Dies && shared.failure_rate() >= min_rate)
        .then_some(GroupingRule::SharedFeaturesMostlyFail)
}

#[cfg(test)]
mod tests {
    use urlproof_engines::{Case, InProcess, Setter, builtin};

    use super::*;
    use crate::testing::{bent, refusing, reproducer};

    #[track_caller]
    fn check(engine: InProcess, [first, second]: [Case; 2], rule: Option<GroupingRule>) {
        let group = [Arc::new(reproducer(&engine, first))];
        assert_eq!(joins(&group, &reproducer(&engine, second), &Vec::new()), rule);
    }

    #[test]
    fn one_text_in_a_setter_and_in_a_parse_is_one_bug() {
        let engine = bent(|case| case.texts_mut().for_each(|it| *it = it.replace('@', "b")));
        let cases = [Case::new("@:"), Case::new("a:").with_op(Setter::Protocol, "@")];
        check(engine, cases, Some(GroupingRule::SameTextElsewhere));
    }

    #[test]
    fn a_neighbour_that_goes_wrong_at_the_same_step_is_the_same_bug() {
        let cases = ["a:/", "a://a"].map(|url| Case::new(url).with_op(Setter::Host, ":"));
        check(builtin::url(), cases, Some(GroupingRule::WrongNeighbour));
    }

    #[test]
    fn a_shared_code_point_or_algorithm_is_no_evidence() {
        check(
            refusing(|it| ["a:Z", "file:Z|"].contains(&it)),
            ["a:Z", "file:Z|"].map(Case::new),
            None,
        );
        let engine = refusing(|it| ["ws:[1::]", "ws:[::0.0.0.1]"].contains(&it));
        check(engine, ["ws:[1::]", "ws:[::0.0.0.1]"].map(Case::new), None);
    }
}
