//! Whether a reproducer shows the same bug as another.
//!
//! Only these rules can make a difference known, so they decide exit statuses. Each returns its name.

use urlproof_engines::Observation;

use super::behaviour::Behaviour;
use super::evidence::{SharedFeatures, SuiteOutcomes};
use super::reproducer::Reproducer;

/// Shared features make an engine fail if it fails this share of the cases that have them. It is
/// below 1 because a few go right by luck, as `file://localhost` does where the host is ignored.
const KNOWN_MIN_FAILURE_RATE: f64 = 0.9;

/// Why two reproducers show the same bug.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IdentityRule {
    /// Both panic with the same message.
    SamePanic,
    /// The misreading of the old one gives the engine's whole answer to the new one.
    SameMisreading,
    /// One [`Behaviour`] describes both.
    SameBehaviour,
    /// Both make one mistake at one step, and the new one has the trigger of the old one.
    SameMistakeAndTrigger,
    /// The engine fails nearly every case that has the features that the two share.
    SharedFeaturesFail,
}

/// The rule by which `old` accounts for `new`, judged from the two alone.
pub(super) fn explains(old: &Reproducer, new: &Reproducer) -> Option<IdentityRule> {
    if let (Observation::Crash(new), Observation::Crash(old)) =
        (&new.difference.actual, &old.difference.actual)
    {
        let without_numbers = |message: &str| message.replace(|c: char| c.is_ascii_digit(), "");
        if new.starts_with("panicked") && without_numbers(new) == without_numbers(old) {
            return Some(IdentityRule::SamePanic);
        }
    }
    if let Some(Behaviour::Misreads(misreading)) = old.behaviour
        && new.setting() == old.setting()
        && misreading.reproduces(&new.difference) == Some(true)
    {
        return Some(IdentityRule::SameMisreading);
    }
    match new.behaviour {
        _ if new.description() != old.description() => None,
        Some(_) => Some(IdentityRule::SameBehaviour),
        None => (new.exact.features.includes(&old.trigger))
            .then_some(IdentityRule::SameMistakeAndTrigger),
    }
}

/// The rule by which the engine's answers to other cases show that `a` and `b` have one bug.
pub(super) fn by_shared_features(
    a: &Reproducer,
    b: &Reproducer,
    suite: &SuiteOutcomes,
) -> Option<IdentityRule> {
    let shared = SharedFeatures::of(a, b, suite, KNOWN_MIN_FAILURE_RATE)?;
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
