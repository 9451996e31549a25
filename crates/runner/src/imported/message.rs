//! What testharness.js's message says of a wrong answer.

use urlproof_engines::{Case, Getter, Getters, Observation, Op, Setter, referee, text};
use urlproof_spec::Untraced;

use super::Failure;

/// `url-constructor.any.js` and `a-element.js` assert in this order, and stop at the first failure.
const ASSERTION_ORDER: [Getter; 11] = [
    Getter::Href,
    Getter::Protocol,
    Getter::Username,
    Getter::Password,
    Getter::Host,
    Getter::Hostname,
    Getter::Port,
    Getter::Pathname,
    Getter::Search,
    Getter::SearchParams,
    Getter::Hash,
];

/// How Chromium and Node, Gecko, WebKit and Servo word a refusal, in lower case.
const REFUSALS: [&str; 7] = [
    "invalid url",
    "invalid base url",
    "not a valid url",
    "cannot be parsed as a url",
    "type error",
    "could not parse url",
    "could not parse base",
];

/// Reads the message of a subtest that, in the data at hand, expects `listed` of `case`.
pub(super) fn read(message: &str, case: &Case, listed: &Observation) -> Failure {
    let standard = referee::expected(case, &mut Untraced);
    let shown = match values(message) {
        Some(values) => wrong_value(values, listed, &standard),
        None => wrong_outcome(message, case, listed, &standard),
    };
    let is_outdated = shown.as_ref().is_some_and(|(expected, actual)| {
        !standard.agrees_with(expected) && standard.agrees_with(actual)
    });
    let (expected, actual) = shown.unwrap_or_else(|| (listed.clone(), unknown()));
    Failure { message: text::abridged(message, 1000), expected, actual, is_outdated }
}

/// What the subtest expected, and what it got.
type Shown = Option<(Observation, Observation)>;

fn unknown() -> Observation {
    Observation::Url(Getters::default())
}

fn only(getter: Getter, value: &str) -> Observation {
    Observation::Url([(getter, value)].into_iter().collect())
}

fn wrong_value(
    (label, wanted, got): (&str, String, String),
    listed: &Observation,
    standard: &Observation,
) -> Shown {
    let with_value = |observation: &Observation, value: &str| {
        observation.getters()?.iter().find(|(_, it)| *it == value).map(|(getter, _)| getter)
    };
    // The setters' and the hosts' tests name no getter, so the values must tell which it was.
    let getter = getter_labelled(label)
        .or_else(|| with_value(listed, &wanted))
        .or_else(|| with_value(standard, &wanted))
        .or_else(|| with_value(standard, &got))?;
    if listed.get(getter) != Some(&wanted) {
        return Some((only(getter, &wanted), only(getter, &got)));
    }
    let place = ASSERTION_ORDER.iter().position(|it| it.name() == label).unwrap_or(0);
    let right = ASSERTION_ORDER[..place].iter().filter_map(|&it| Some((it, listed.get(it)?)));
    Some((listed.clone(), Observation::Url(right.chain([(getter, &*got)]).collect())))
}

fn wrong_outcome(
    message: &str,
    case: &Case,
    listed: &Observation,
    standard: &Observation,
) -> Shown {
    if let Some(why) = message.strip_prefix("crash: ") {
        return Some((listed.clone(), Observation::Crash(why.to_owned())));
    }
    if message.starts_with("assert_unreached: Expected URL to fail parsing") {
        let is_listed_so = listed.get(Getter::Protocol) == Some(":");
        return Some((
            if is_listed_so { listed.clone() } else { only(Getter::Protocol, ":") },
            unknown(),
        ));
    }
    // With these, an exception or the lack of one need not be the parser's.
    if case.via.is_element() || case.all_ops().any(|op| matches!(op, Op::Set(Setter::Href, _))) {
        return None;
    }
    if message.starts_with("assert_") {
        return message.ends_with("did not throw").then(|| (Observation::Failure, unknown()));
    }
    let is_refusal = REFUSALS.iter().any(|words| message.to_lowercase().contains(words));
    let success = [listed, standard].into_iter().find(|it| it.getters().is_some());
    is_refusal.then(|| (success.cloned().unwrap_or_else(unknown), Observation::Failure))
}

fn getter_labelled(label: &str) -> Option<Getter> {
    match label {
        "query" => Some(Getter::Search),
        "fragment" => Some(Getter::Hash),
        "failure should set href to input" => Some(Getter::Href),
        _ => Getter::from_name(label),
    }
}

/// The label and both strings of `assert_equals: href expected "a" but got "b"`.
fn values(message: &str) -> Option<(&str, String, String)> {
    let (label, rest) = message.strip_prefix("assert_equals: ")?.split_once("expected \"")?;
    let (expected, rest) = unquote(rest)?;
    let (actual, _) = unquote(rest.strip_prefix(" but got \"")?)?;
    Some((label.trim_end(), expected, actual))
}

/// A string as testharness.js formats it, up to its closing quote, and what follows that.
fn unquote(text: &str) -> Option<(String, &str)> {
    let (mut value, mut chars) = (String::new(), text.chars());
    loop {
        let c = match chars.next()? {
            '"' => return Some((value, chars.as_str())),
            '\\' => match chars.next()? {
                '0' => '\0',
                escape @ ('x' | 'u') => {
                    let digits: String =
                        chars.by_ref().take(if escape == 'x' { 2 } else { 4 }).collect();
                    char::from_u32(u32::from_str_radix(&digits, 16).ok()?)?
                }
                c => "btnvfr".find(c).map_or(c, |place| char::from(8 + place as u8)),
            },
            c => c,
        };
        value.push(c);
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[track_caller]
    fn check(case: Value, listed: Value, message: &str, actual: Value, is_outdated: bool) {
        let failure = read(
            message,
            &serde_json::from_value(case).unwrap(),
            &serde_json::from_value(listed).unwrap(),
        );
        assert_eq!(
            (json!(failure.actual), failure.is_outdated),
            (actual, is_outdated),
            "{message}"
        );
    }

    #[test]
    fn a_message_shows_one_wrong_value_and_that_the_earlier_ones_were_right() {
        let listed = json!({ "href": "a:/b", "protocol": "a:", "pathname": "/b", "hash": "" });
        for (message, actual) in [
            (
                r#"assert_equals: href expected "a:/b" but got "\0\x1f\t\\\"\ufffd but got ""#,
                json!({ "href": "\0\x1F\t\\\"\u{FFFD} but got " }),
            ),
            (
                r#"assert_equals: pathname expected "/b" but got "b""#,
                json!({ "href": "a:/b", "protocol": "a:", "pathname": "b" }),
            ),
            (r#"assert_equals: expected "/b" but got "b""#, json!({ "pathname": "b" })),
            (r#"assert_equals: href expected "a:/b" but got "a:/cut off"#, json!({})),
            (r#"assert_equals: expected (string) "/b" but got (undefined) undefined"#, json!({})),
            ("Failed to construct 'URL': Invalid URL", json!({ "failure": true })),
            ("\"a:/b\" cannot be parsed as a URL.", json!({ "failure": true })),
            ("URL constructor: a:/b is not a valid URL.", json!({ "failure": true })),
            ("TypeError: url.searchParams.toString is not a function", json!({})),
            ("", json!({})),
        ] {
            check(json!({ "input": "a:/b" }), listed.clone(), message, actual, false);
        }
    }

    #[test]
    fn a_test_is_outdated_only_if_the_engine_gives_the_standards_answer() {
        let (case, listed) = (json!({ "input": "a:/^" }), json!({ "href": "a:/%5E" }));
        let got = |value| format!(r#"assert_equals: href expected "a:/^" but got "{value}""#);
        check(case.clone(), listed.clone(), &got("a:/%5E"), listed.clone(), true);
        check(case.clone(), listed.clone(), &got("a:/"), json!({ "href": "a:/" }), false);
        let accepted = "assert_throws_js: function \"() => new URL(x)\" did not throw";
        check(case.clone(), listed, accepted, json!({}), true);
        check(json!({ "input": "a" }), json!({ "failure": true }), accepted, json!({}), false);
        // Here it is the data at hand that is old.
        check(case, json!({ "failure": true }), "Invalid URL", json!({ "failure": true }), false);
    }
}
