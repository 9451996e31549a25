//! Decides whether one check got better or worse between two of urlproof's runs.

use urlproof_engines::{Getter, Observation};
use urlproof_runner::{CheckResult, Status};

/// What became of a check, from the least to the most important. A case with several checks is
/// listed under the most important.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Transition {
    TestChanged,
    Fixed,
    /// It passed, and now fails at times.
    Intermittent,
    Changed,
    Regressed,
}

/// Getters whose values hold those of others.
const COMPOSITE: [Getter; 4] = [Getter::Href, Getter::Origin, Getter::Host, Getter::SearchParams];

impl Transition {
    /// Both answers are held to the new test, so that a changed test is never the engine's fault.
    pub(super) fn between(old: &CheckResult, new: &CheckResult) -> Option<Self> {
        let of_engine = match (status_against(old, &new.expected), new.status) {
            _ if has_lost_a_getter(old, new) => Some(Self::Regressed),
            (Status::Pass, Status::Pass) | (Status::Skip, Status::Skip) => None,
            // The engine has followed the test, and was never seen to fail.
            (_, Status::Pass) if old.status == Status::Pass => None,
            (_, Status::Pass) => Some(Self::Fixed),
            _ if is_same_answer(&old.actual, &new.actual) => None,
            (Status::Pass, _) | (_, Status::Skip) => Some(Self::Regressed),
            (Status::Crash, Status::Crash) => Some(Self::Changed),
            (_, Status::Crash | Status::Timeout) => Some(Self::Regressed),
            _ => between_wrong_answers(&new.expected, &old.actual, &new.actual),
        };
        of_engine.or((old.expected != new.expected).then_some(Self::TestChanged))
    }
}

/// The status that an old answer has under today's test.
pub(crate) fn status_against(old: &CheckResult, expected: &Observation) -> Status {
    if old.expected == *expected { old.status } else { Status::of(expected, &old.actual) }
}

/// Whether the engine gives a URL, but no longer reports a getter that the test checks.
pub(super) fn has_lost_a_getter(old: &CheckResult, new: &CheckResult) -> bool {
    let is_lost = |&getter: &Getter| {
        new.expected.get(getter).and(old.actual.get(getter)).is_some()
            && new.actual.get(getter).is_none()
    };
    new.actual.getters().is_some() && Getter::ALL.iter().any(is_lost)
}

pub(super) fn is_same_answer(a: &Observation, b: &Observation) -> bool {
    a == b || a.is_same_crash(b)
}

/// Of two bugs in one case, a build may fix one. That is a fix if every other value stays as it was.
fn between_wrong_answers(
    expected: &Observation,
    old: &Observation,
    new: &Observation,
) -> Option<Transition> {
    if old.getters().is_none() || new.getters().is_none() {
        return Some(Transition::Changed);
    }
    let is_checked =
        |getter: &Getter| expected.getters().is_none_or(|it| it.get(*getter).is_some());
    let (fixed, still_wrong): (Vec<_>, Vec<_>) =
        old.differing(new).filter(is_checked).partition(|&it| new.get(it) == expected.get(it));
    let edit_of = |getter: Getter| old.get(getter).zip(new.get(getter)).map(|(a, b)| edit(a, b));
    let follows_a_fix = |getter: &Getter| {
        COMPOSITE.contains(getter) && fixed.iter().any(|&it| edit_of(it) == edit_of(*getter))
    };
    let is_new_and_wrong = |getter: Getter| old.get(getter).is_none();
    if !still_wrong.iter().all(follows_a_fix) || expected.differing(new).any(is_new_and_wrong) {
        return Some(Transition::Changed);
    }
    (!fixed.is_empty()).then_some(Transition::Fixed)
}

/// What is left of two texts without their common start and end.
fn edit<'a>(old: &'a str, new: &'a str) -> (&'a [u8], &'a [u8]) {
    let start = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
    let (old, new) = (&old.as_bytes()[start..], &new.as_bytes()[start..]);
    let end = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
    (&old[..old.len() - end], &new[..new.len() - end])
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn url(href: &str, pathname: &str, hash: &str) -> Value {
        json!({ "href": href, "pathname": pathname, "hash": hash })
    }

    fn between(old: &Value, new: &Value) -> Option<Transition> {
        let check = |actual: &Value| {
            let mut check: CheckResult = serde_json::from_value(json!({
                "name": "", "status": "pass", "case": { "input": "a:/b#c" },
                "expected": url("a:/b#c", "/b", "#c"), "actual": actual,
            }))
            .unwrap();
            check.status = Status::of(&check.expected, &check.actual);
            check
        };
        Transition::between(&check(old), &check(new))
    }

    #[test]
    fn from_any_answer_every_other_wrong_one_is_worse() {
        let right = url("a:/b#c", "/b", "#c");
        let faults = [
            url("a:/x#c", "/x", "#c"),
            url("a:/y#c", "/y", "#c"),
            url("a:/b#x", "/b", "#x"),
            json!({ "failure": true }),
            json!({ "crash": "panicked: src/a.rs:1: no" }),
            json!({ "crash": "panicked: src/b.rs:1: no" }),
            json!({ "crash": "exited with status 1" }),
            json!({ "timeout": true }),
            json!({ "unsupported": true }),
        ];
        for old in faults.iter().chain([&right]) {
            assert_eq!(between(old, old), None);
            for new in faults.iter().filter(|new| *new != old) {
                assert!(between(old, new) >= Some(Transition::Changed), "{old} to {new}");
            }
        }
        for old in &faults {
            assert_eq!(between(old, &right), Some(Transition::Fixed));
        }
    }

    #[test]
    fn leaving_out_the_wrong_getter_is_no_fix() {
        for old in [url("a:/b#c", "/b", "#c"), url("a:/b#c", "/x", "#c")] {
            let new = json!({ "href": "a:/b#c", "hash": "#c" });
            assert_eq!(between(&old, &new), Some(Transition::Regressed));
        }
    }

    #[test]
    fn fixing_one_of_two_bugs_is_a_fix_unless_something_else_moves() {
        let both = url("a:/x#x", "/x", "#x");
        assert_eq!(between(&both, &url("a:/b#x", "/b", "#x")), Some(Transition::Fixed));
        assert_eq!(between(&both, &url("a:/b?#x", "/b", "#x")), Some(Transition::Changed));
        assert_eq!(between(&both, &url("a:/b#y", "/b", "#y")), Some(Transition::Changed));
        assert_eq!(between(&url("a:/b#x", "/b", "#x"), &both), Some(Transition::Changed));
    }
}
