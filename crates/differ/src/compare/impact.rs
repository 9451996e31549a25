//! What a mistake does to those who rely on the engine.

use urlproof_engines::{Case, Getter, Observation, Op, Setter, referee};
use urlproof_spec::{Role, Stage, Step, Trace, Untraced};

use super::Difference;
use super::mistake::{self, Kind, Mistake};
use crate::finding::Impact;
use crate::shrink::rewrites::before_last_op;

/// The impact of one of the mistakes of `difference`.
pub(crate) fn impact(difference: &Difference, mistake: Mistake) -> Impact {
    let Difference { case, expected, actual, .. } = difference;
    // Where both builds are wrong, `mistake` is a departure from the baseline, not from the standard.
    if difference.other_build.is_some() && !difference.is_other_build_right() {
        let mistakes = mistake::mistakes(case, expected, actual).into_iter();
        return mistakes
            .map(|it| against_standard(difference, it))
            .min()
            .unwrap_or(Impact::Refuses);
    }
    against_standard(difference, mistake)
}

fn against_standard(difference: &Difference, mistake: Mistake) -> Impact {
    match mistake.kind {
        Kind::Dies => Impact::Crash,
        Kind::Accepts => Impact::Accepts,
        Kind::Refuses | Kind::Omits => Impact::Refuses,
        // A host that a setter wrongly takes or ignores is always another, so that says nothing more.
        _ if refused_setter(difference).is_some() => Impact::Accepts,
        _ if is_ignored(difference) => Impact::Refuses,
        _ if mistake.names_other_host => Impact::Host,
        kind if kind.encoded_class().is_some() => Impact::Encoding,
        _ => Impact::Value,
    }
}

/// Whether the engine's answer is the URL as it was before the last op.
pub(crate) fn is_ignored(Difference { case, actual, .. }: &Difference) -> bool {
    before_last_op(case).is_some_and(|it| referee::expected(&it, &mut Untraced).agrees_with(actual))
}

/// The last setter and the step at which it refuses, if it must leave the URL as it was.
pub(crate) fn refused_setter(
    Difference { case, expected, .. }: &Difference,
) -> Option<(Setter, Step)> {
    let Some(Op::Set(setter, _)) = case.all_ops().last() else { return None };
    if !referee::expected(&before_last_op(case)?, &mut Untraced).agrees_with(expected) {
        return None;
    }
    let mut trace = Trace::default();
    referee::expected(case, &mut trace);
    let pass = trace.passes().iter().rfind(|pass| pass.stage == Stage::Setter(setter))?;
    let refusal = pass.records.iter().find(|record| record.step.role() == Role::Refusal)?;
    Some((setter, refusal.step))
}

/// Whether `actual` has another host, port or origin than `expected`, neither being empty. An opaque
/// origin counts as empty.
pub(super) fn names_other_host(expected: &Observation, actual: &Observation) -> bool {
    let decoded = urlproof_spec::percent_decode_to_string;
    [Getter::Hostname, Getter::Port, Getter::Host, Getter::Origin].into_iter().any(|getter| {
        let is_empty =
            |value: &str| value.is_empty() || getter == Getter::Origin && value == "null";
        (expected.get(getter).zip(actual.get(getter))).is_some_and(|(a, b)| {
            a != b && !is_empty(a) && !is_empty(b) && decoded(a) != decoded(b)
        })
    })
}

/// Whether whoever parses the `href` of `actual` gets a host that the standard does not give.
pub(super) fn href_leads_elsewhere(expected: &Observation, actual: &Observation) -> bool {
    let Some((right, wrong)) = expected.get(Getter::Href).zip(actual.get(Getter::Href)) else {
        return false;
    };
    let shared = right.bytes().zip(wrong.bytes()).take_while(|(a, b)| a == b).count();
    let is_past_host = right.as_bytes()[..shared].iter().filter(|&&byte| byte == b'/').count() > 2;
    !is_past_host && {
        let parsed = referee::expected(&Case::new(wrong), &mut Untraced);
        let gains_host = expected.get(Getter::Hostname) == Some("")
            && parsed.get(Getter::Hostname).is_some_and(|host| !host.is_empty())
            && actual.get(Getter::Hostname).is_none_or(str::is_empty);
        gains_host || names_other_host(expected, &parsed)
    }
}

#[cfg(test)]
mod tests {
    use urlproof_engines::builtin;

    use super::*;

    /// The engine answers `case` as the model answers `like`.
    #[track_caller]
    fn check(case: Case, like: &str, expected: Impact) {
        let actual = referee::expected(&Case::new(like), &mut Untraced);
        let difference = Difference::of_answer(&case, &actual).unwrap();
        assert_eq!(impact(&difference, difference.mistakes[0]), expected);
    }

    #[test]
    fn another_host_counts_only_if_neither_is_empty() {
        check(Case::new("http://a\\@b/"), "http://b/", Impact::Host);
        check(Case::new("a://h:1"), "a://h:2", Impact::Host);
        check(Case::new("ws://h:1"), "ws://h", Impact::Host);
        check(Case::new("file://h/"), "file:///", Impact::Value);
        check(Case::new("a://*"), "a://%2A", Impact::Encoding);
    }

    #[test]
    fn a_setter_accepts_and_refuses_as_the_parser_does() {
        let host = |value| Case::new("ws://a").with_op(Setter::Host, value);
        check(host("<"), "ws://b", Impact::Accepts);
        check(host("b"), "ws://a", Impact::Refuses);
        check(host("b"), "ws://c", Impact::Host);
        check(Case::new("ws:<"), "ws://a", Impact::Accepts);
        check(Case::new("ws:a"), "", Impact::Refuses);
    }

    #[test]
    fn an_href_that_parses_to_a_host_names_it() {
        let of = |path| {
            let case = Case::new("a:/").with_op(Setter::Pathname, path);
            let found = Difference::of_answer(&case, &builtin::url().observe_one(&case)).unwrap();
            impact(&found, found.mistakes[0])
        };
        assert_eq!([of("//h"), of("//")], [Impact::Host, Impact::Value]);
    }
}
