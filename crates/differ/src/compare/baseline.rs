//! Holds an answer to the baseline's: what is wrong now, and was not wrong in that way before?

use urlproof_engines::{Case, Getter, Observation};

use super::mistake::{self, Kind, Mistake, is_refusal};
use super::{is_death, is_right};
use crate::finding::{Change, Field};

/// The edit distance takes quadratic time. A longer value is never called closer.
const MAX_COMPARED_UNITS: usize = 20_000;

/// The mistakes of `new`, in the getters for which `old` gives something else.
pub(super) fn new_mistakes(
    case: &Case,
    expected: &Observation,
    new: &Observation,
    old: &Observation,
) -> Vec<Mistake> {
    let omits = |field| vec![Mistake { field, kind: Kind::Omits, detail: None }];
    match (new, old) {
        (_, Observation::Unsupported) if !is_death(new) => Vec::new(),
        (Observation::Unsupported, _) if is_death(old) => Vec::new(),
        (Observation::Unsupported, _) => omits(Field::Failure),
        (Observation::Url(now), Observation::Url(before)) => {
            if now == before {
                return Vec::new();
            }
            let changed = now.iter().filter(|&(getter, value)| {
                before.get(getter).is_some_and(|before| before != value)
            });
            let changed = Observation::Url(changed.collect());
            let mistakes = if is_refusal(expected) != is_refusal(new) {
                let has_changed = new.differing(old).next().is_some();
                if has_changed { mistake::mistakes(case, expected, new) } else { Vec::new() }
            } else if is_refusal(expected) && changed.get(Getter::Protocol).is_none() {
                // Without its protocol, `changed` would not read as an element's refusal.
                let mut all = mistake::mistakes(case, expected, new);
                all.retain(|it| matches!(it.field, Field::Getter(it) if changed.get(it).is_some()));
                all
            } else {
                mistake::mistakes(case, expected, &changed)
            };
            let lost = before
                .iter()
                .find(|&(getter, _)| now.get(getter).is_none() && expected.get(getter).is_some());
            match lost {
                Some((getter, _)) if mistakes.is_empty() => omits(Field::Getter(getter)),
                _ => mistakes,
            }
        }
        _ if new.agrees_with(old) => Vec::new(),
        _ => mistake::mistakes(case, expected, new),
    }
}

pub(crate) fn change(expected: &Observation, old: &Observation) -> Change {
    if is_right(expected, old) { Change::Regressed } else { Change::Changed }
}

/// Whether `new` is part of the way from `old` to `expected`, as after a fix of one of two bugs.
pub(crate) fn is_closer(expected: &Observation, new: &Observation, old: &Observation) -> bool {
    let rank = |answer: &Observation| match answer {
        _ if is_death(answer) || *answer == Observation::Unsupported => 0,
        _ if is_refusal(answer) != is_refusal(expected) => 1,
        _ => 2,
    };
    if (rank(new), rank(old)) != (2, 2) {
        return rank(new) > rank(old);
    }
    Getter::ALL.iter().all(|&getter| match [expected, new, old].map(|it| it.get(getter)) {
        [Some(expected), Some(new), Some(old)] => is_between(expected, new, old),
        [Some(_), None, Some(_)] => false,
        _ => true,
    })
}

/// Whether a shortest series of edits from `end` to `start` passes through `middle`.
fn is_between(start: &str, middle: &str, end: &str) -> bool {
    let distance = |a, b| {
        let (a, b) = (units(a), units(b));
        (a.len().max(b.len()) <= MAX_COMPARED_UNITS).then(|| strsim::generic_levenshtein(&a, &b))
    };
    let is_on_the_way =
        || Some(distance(start, middle)? + distance(middle, end)? == distance(start, end)?);
    middle == start || middle == end || is_on_the_way() == Some(true)
}

/// The code points and the percent-escapes of `text`.
fn units(mut text: &str) -> Vec<&str> {
    let mut units = Vec::new();
    while let Some(c) = text.chars().next() {
        let is_escape = c == '%'
            && text.as_bytes().get(1..3).is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit));
        let (unit, rest) = text.split_at(if is_escape { 3 } else { c.len_utf8() });
        units.push(unit);
        text = rest;
    }
    units
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    /// `fields` names the new mistakes.
    #[track_caller]
    fn check(old: Value, new: Value, fields: &str, closer: bool) {
        let [expected, old, new] = [json!({ "pathname": "/%5E|", "hash": "" }), old, new]
            .map(|it| serde_json::from_value::<Observation>(it).unwrap());
        let found = new_mistakes(&Case::new("a:/^|"), &expected, &new, &old);
        let names: Vec<_> = found.iter().map(|it| it.field.to_string()).collect();
        assert_eq!(names.join(" "), fields);
        assert_eq!(!found.is_empty() && is_closer(&expected, &new, &old), closer);
    }

    fn url(pathname: &str, hash: &str) -> Value {
        json!({ "pathname": pathname, "hash": hash })
    }

    #[test]
    fn only_what_has_changed_and_is_wrong_counts() {
        check(url("/^|", ""), url("/^|", ""), "", false);
        check(url("/^|", "#"), url("/^|", ""), "", false);
        check(url("/^|", ""), url("/^|", "#"), "hash", false);
        check(url("/^|", ""), url("/^%7C", ""), "pathname pathname", false);
        check(url("/^|", ""), json!({ "failure": true }), "failure", false);
        check(json!({ "crash": "a" }), json!({ "crash": "b" }), "", false);
    }

    #[test]
    fn a_fix_of_one_of_two_bugs_is_closer() {
        check(url("/^%7C", ""), url("/^|", ""), "pathname", true);
        check(json!({ "failure": true }), url("/^|", ""), "pathname", true);
        check(url("/^|", ""), url("/|", ""), "pathname", false);
    }

    #[test]
    fn to_stop_answering_is_worse() {
        check(url("/%5E|", ""), json!({ "unsupported": true }), "failure", false);
        check(url("/%5E|", ""), json!({ "pathname": "/%5E|" }), "hash", false);
        check(json!({ "unsupported": true }), url("/^|", ""), "", false);
    }
}
