//! Whether a reproducer shows the same bug as another.
//!
//! Only these rules can make a difference known, so they decide exit statuses. Each returns its name.

use super::behaviour::Behaviour;
use super::evidence::{Samples, SharedFeatures, SuiteOutcomes};
use super::experiments::Fault;
use super::reproducer::Reproducer;
use crate::compare::impact::impact;
use crate::compare::mistake::Kind;
use crate::compare::{Difference, baseline};
use crate::finding::{Impact, Unsteady};
use crate::steps::PLAIN;

/// Shared features make an engine fail if it fails this share of the cases that have them. It is
/// below 1 because a few go right by luck, as `file://localhost` does where the host is ignored.
pub(super) const KNOWN_MIN_FAILURE_RATE: f64 = 0.9;

/// Why two reproducers show the same bug.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IdentityRule {
    /// Both panic in the same line of the same file.
    SamePanicPlace,
    /// Both die in the same way at no known place, and the new one has all of the old one's features.
    SameDeathAndFeatures,
    /// The misreading of the old one gives the engine's whole answer to the new one.
    SameMisreading,
    /// One [`Behaviour`] describes both.
    SameBehaviour,
    /// Both make one mistake at one step, and the new one has the trigger of the old one.
    SameMistakeAndTrigger,
    /// The engine fails nearly every case that has the features that the two share.
    SharedFeaturesFail,
    /// Both show only after other cases, through one entry point and with one kind of mistake.
    SameUnsteadyMistake,
    /// In both, one wrong text of the baseline has given way to one other wrong text, in one getter.
    SameReplacement,
}

/// The rule by which `old` accounts for `new`, judged from the two alone.
pub(super) fn explains(old: &Reproducer, new: &Reproducer) -> Option<IdentityRule> {
    if !are_comparable(old, new) {
        return None;
    }
    if new.mistake.kind == Kind::Dies {
        return explains_death(old, new);
    }
    if let Some(Behaviour::Misreads(misreading)) = old.behaviour
        && (new.entry_point(), new.last_op()) == (old.entry_point(), old.last_op())
        && misreading.reproduces(&new.difference) == Some(true)
    {
        return Some(IdentityRule::SameMisreading);
    }
    match new.behaviour {
        _ if new.description() != old.description() => None,
        Some(_) => Some(IdentityRule::SameBehaviour),
        // A bug that leads to another host must not pass for one that only leaves it empty.
        None if new.impact == Impact::Host && !has_required_steps(old, &new.difference) => None,
        // A trigger that names no step and no code point would fit any smallest case.
        None if old.trigger.is_only_setting()
            && !new.difference.steps.beyond(&old.difference.steps).without(&PLAIN).is_empty() =>
        {
            None
        }
        None => (new.exact.features.includes(&old.trigger))
            .then_some(IdentityRule::SameMistakeAndTrigger),
    }
}

pub(super) fn either_explains(a: &Reproducer, b: &Reproducer) -> Option<IdentityRule> {
    explains(a, b).or_else(|| explains(b, a))
}

/// A death, a skip, a difference of Unicode version and a wrong answer are never one bug, and nor
/// are a regression and a change to what was wrong before.
pub(super) fn are_comparable(a: &Reproducer, b: &Reproducer) -> bool {
    let sort = |it: &Reproducer| {
        let kind = it.mistake.kind;
        let change = baseline::change(&it.difference);
        (kind == Kind::Dies, kind == Kind::Omits, it.is_unicode_version(), change)
    };
    sort(a) == sort(b)
}

/// A message such as that of `unwrap()` is the same for any number of bugs, so it is never enough.
fn explains_death(old: &Reproducer, new: &Reproducer) -> Option<IdentityRule> {
    let (then, now) = (&old.difference.actual, &new.difference.actual);
    if then.panic_place().is_some() || now.panic_place().is_some() {
        return (then.panic_place() == now.panic_place()).then_some(IdentityRule::SamePanicPlace);
    }
    match new.behaviour {
        _ if !baseline::is_same_death(now, then) || new.description() != old.description() => None,
        Some(_) => Some(IdentityRule::SameBehaviour),
        None => (new.exact.features.includes(&old.trigger))
            .then_some(IdentityRule::SameDeathAndFeatures),
    }
}

/// Whether `worst`, which has shrunk on to `smallest`, is a bug of its own: it names another host in
/// the getter that `smallest` only has wrong, and without a step that `smallest` needs.
pub(super) fn has_shrunk_into_milder_bug(smallest: &Reproducer, (worst, mistake): &Fault) -> bool {
    mistake.field == smallest.mistake.field
        && impact(worst, *mistake) == Impact::Host
        && !has_required_steps(smallest, worst)
}

fn has_required_steps(old: &Reproducer, new: &Difference) -> bool {
    old.impact == Impact::Host || old.required_steps.without(&new.steps).is_empty()
}

/// The rule by which `old`, which shows after other cases in `way`, accounts for `new`, which a new
/// engine does not show either. Where no way to repeat `old` is known, it could not be shrunk, and
/// its trigger says nothing.
pub(super) fn explains_unsteady(
    old: &Reproducer,
    way: &Unsteady,
    new: &Reproducer,
) -> Option<IdentityRule> {
    let is_shrunk = !way.after.is_empty() && old.behaviour != Some(Behaviour::Unsteady);
    let is_same = old.entry_point() == new.entry_point()
        && old.mistake.is_like(new.mistake)
        && (!is_shrunk || new.exact.features.includes(&old.trigger));
    is_same.then_some(IdentityRule::SameUnsteadyMistake)
}

/// The rule by which two changes since a baseline are one, so that `--accept` takes both.
pub(super) fn is_same_change(
    a: &Reproducer,
    b: &Reproducer,
    suite: &SuiteOutcomes,
) -> Option<IdentityRule> {
    if a.replacement().is_some() && a.replacement() == b.replacement() {
        return Some(IdentityRule::SameReplacement);
    }
    either_explains(a, b).or_else(|| by_shared_features(a, b, suite))
}

/// The rule by which the engine's answers to other cases show that `a` and `b` have one bug.
pub(super) fn by_shared_features(
    a: &Reproducer,
    b: &Reproducer,
    suite: &SuiteOutcomes,
) -> Option<IdentityRule> {
    if !are_comparable(a, b) || a.mistake.kind == Kind::Dies {
        return None;
    }
    let shared = SharedFeatures::of(a, b, suite, KNOWN_MIN_FAILURE_RATE, Samples::All)?;
    (shared.failure_rate() >= KNOWN_MIN_FAILURE_RATE).then_some(IdentityRule::SharedFeaturesFail)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{bent, refusing, reproducers};

    #[test]
    fn one_step_is_not_enough_without_the_trigger() {
        let inputs = ["ws:xn--", "ws:xn--9ca"];
        let [invalid, valid] =
            reproducers(&refusing(|it| ["ws:xn--", "ws:xn--9ca"].contains(&it)), inputs);
        assert_eq!(invalid.description(), valid.description());
        assert_eq!(explains(&invalid, &valid), None);
        assert_eq!(explains(&invalid, &invalid), Some(IdentityRule::SameMistakeAndTrigger));
    }

    #[test]
    fn a_misreading_explains_each_case_whose_answer_it_gives() {
        let engine = bent(|case| case.input = case.input.replace('^', "").replace('{', "b"));
        let [known, dot, other] = reproducers(&engine, ["a:/a^", "a:/.^", "a:/^{"]);
        assert_eq!(explains(&known, &dot), Some(IdentityRule::SameMisreading));
        assert_eq!(explains(&known, &other), None);
    }

    #[test]
    fn what_two_cases_share_has_to_fail_wherever_it_stands() {
        let rule = |is_refused, inputs| {
            let [a, b] = reproducers(&refusing(is_refused), inputs);
            by_shared_features(&a, &b, &Vec::new())
        };
        let fails = Some(IdentityRule::SharedFeaturesFail);
        assert_eq!(rule(|it| it.contains('0'), ["ws:0x0", "ws:00"]), fails);
        assert_eq!(rule(|it| it.contains(['^', '{']), ["a:/^", "a:/{"]), None);
        let long = format!("ws:{}é", "a".repeat(100));
        assert_eq!(rule(|it| it.len() > 99 || it.ends_with('ü'), [&long, "ws:ü"]), None);
    }
}
