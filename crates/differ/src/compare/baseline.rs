//! Holds an answer to the baseline's: what is wrong now, and was not so before?

use urlproof_engines::{Case, Getter, Observation};

use super::mistake::{self, is_refusal};
use super::{Difference, is_death, is_right, unanswered};
use crate::compare::mistake::{Kind, Mistake};
use crate::finding::Change;

/// The ways in which `new` departs from `old`, wherever it is not right.
pub(super) fn departures(
    case: &Case,
    expected: &Observation,
    new: &Observation,
    old: &Observation,
) -> Vec<Mistake> {
    if new == old || is_same_death(new, old) {
        return Vec::new();
    }
    if is_death(new) {
        return mistake::mistakes(case, expected, new);
    }
    // Any answer is better than none.
    if is_death(old) || [expected, old].contains(&&Observation::Unsupported) {
        return Vec::new();
    }
    let mistakes = match (new, old) {
        _ if is_right(expected, new) => Vec::new(),
        (Observation::Url(now), Observation::Url(before)) if is_right(expected, old) => {
            // A getter that the baseline lacks cannot have got worse.
            let shared = now.iter().filter(|&(getter, _)| before.get(getter).is_some());
            mistake::mistakes(case, expected, &Observation::Url(shared.collect()))
        }
        _ if is_right(expected, old) => mistake::mistakes(case, expected, new),
        (Observation::Url(now), Observation::Url(_)) if is_refusal(new) == is_refusal(old) => {
            let is_wrongly_accepted = is_refusal(expected) != is_refusal(new);
            let is_wrong = |&(getter, value): &(Getter, &str)| {
                is_wrongly_accepted || expected.get(getter).is_some_and(|right| right != value)
            };
            mistake::in_getters(old, &Observation::Url(now.iter().filter(is_wrong).collect()))
        }
        _ => mistake::mistakes(case, old, new),
    };
    if !mistakes.is_empty() {
        return mistakes;
    }
    let reported = Getter::ALL.iter().copied().filter(|&it| old.get(it).is_some()).collect();
    unanswered::mistakes(expected, new, reported)
}

pub(crate) fn is_same_death(new: &Observation, old: &Observation) -> bool {
    new.is_same_crash(old) || [new, old] == [&Observation::Timeout; 2]
}

/// A new crash, hang or skip is a regression even where the baseline had a wrong value.
pub(crate) fn change(difference: &Difference) -> Change {
    let is_lost = matches!(difference.mistakes[0].kind, Kind::Dies | Kind::Omits);
    if is_lost || difference.is_other_build_right() { Change::Regressed } else { Change::Changed }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[track_caller]
    fn check(old: Value, new: Value, fields: &str) {
        let [expected, old, new] = [url("/%5E|", ""), old, new]
            .map(|it| serde_json::from_value::<Observation>(it).unwrap());
        let found = departures(&Case::new("a:/^|"), &expected, &new, &old);
        let names: Vec<_> = found.iter().map(|it| it.field.to_string()).collect();
        assert_eq!(names.join(" "), fields);
    }

    fn url(pathname: &str, hash: &str) -> Value {
        json!({ "pathname": pathname, "hash": hash })
    }

    #[test]
    fn only_what_has_changed_and_is_wrong_counts() {
        check(url("/^|", ""), url("/^|", ""), "");
        check(url("/^|", "#"), url("/^|", ""), "");
        check(url("/^|", ""), url("/^|", "#"), "hash");
        check(url("/^|", ""), url("/^%7C", ""), "pathname");
        check(url("/^|", ""), json!({ "failure": true }), "failure");
        check(json!({ "failure": true }), url("/^|", ""), "failure");
        check(json!({ "hash": "" }), url("/^|", ""), "");
    }

    #[test]
    fn a_death_counts_unless_the_baseline_dies_alike() {
        let crash = |why: &str| json!({ "crash": why });
        check(crash("panicked: index 1"), crash("panicked: index 2"), "");
        check(crash("panicked: index 1"), crash("panicked: unwrap"), "crash");
        check(crash("panicked: unwrap"), json!({ "timeout": true }), "timeout");
        check(json!({ "unsupported": true }), crash("panicked: unwrap"), "crash");
        check(crash("panicked: unwrap"), url("/^|", ""), "");
    }

    #[test]
    fn to_stop_answering_is_worse() {
        check(url("/%5E|", ""), json!({ "unsupported": true }), "failure");
        check(url("/^|", ""), json!({ "hash": "" }), "pathname");
        check(json!({ "unsupported": true }), url("/^|", ""), "");
    }
}
