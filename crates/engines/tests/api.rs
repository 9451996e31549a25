//! `searchParams`, the elements and the static methods, on the model and the built-in engines.

use serde_json::{Value, json};
use urlproof_engines::{Case, InProcess, Observation, builtin};

#[track_caller]
fn check(engine: &InProcess, case: &Value, expected: &Value) {
    let actual = engine.observe_one(&serde_json::from_value::<Case>(case.clone()).unwrap());
    let actual = serde_json::to_value(actual).unwrap();
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(actual[key], *value, "{key} of {case} on {engine:?}");
    }
}

#[test]
fn calls_on_search_params_rewrite_the_query() {
    let cases = [
        ("a:?b ~", json!([["append", "c d", "&"]]), "a:?b+%7E=&c+d=%26"),
        ("a:?k=1&b&k=2", json!([["set", "k", "3"]]), "a:?k=3&b="),
        ("a:?b", json!([["set", "k", "3"]]), "a:?b=&k=3"),
        ("a:?k=1&k=2&b=1", json!([["delete", "k", "1"]]), "a:?k=2&b=1"),
        ("a:?k&k=2", json!([["delete", "k", ""]]), "a:?k=2"),
        ("a:b ?k=1&k=2#c", json!([["delete", "k"]]), "a:b%20#c"),
        ("a:?", json!([["sort"]]), "a:"),
        ("a:?\u{FB03}&b=2&🌈&b=1", json!([["sort"]]), "a:?b=2&b=1&%F0%9F%8C%88=&%EF%AC%83="),
        ("a:?b", json!([["sort"], ["search", "??d&c"], ["sort"]]), "a:?%3Fd=&c="),
        ("a:?b", json!([["sort"], ["search", ""], ["append", "", ""]]), "a:?="),
        ("a:?b", json!([["sort"], ["href", "c:?d"], ["sort"]]), "c:?d="),
        ("a:?b", json!([["sort"], ["href", "refused"], ["sort"]]), "a:?b="),
    ];
    for (input, mut ops, href) in cases {
        for op in ops.as_array_mut().unwrap() {
            if op[0] != "search" && op[0] != "href" {
                op[0] = format!("searchParams.{}", op[0].as_str().unwrap()).into();
            }
        }
        let query = href.split_once('?').map_or("", |(_, query)| query);
        let case = json!({ "input": input, "ops": ops });
        let expected = json!({ "href": href, "searchParams": query });
        check(&builtin::spec(), &case, &expected);
        check(&builtin::parser(), &case, &expected);
        #[cfg(feature = "ada")]
        check(&builtin::ada(), &case, &expected);
    }
}

#[test]
fn a_list_of_its_own_keeps_what_a_url_would_drop_and_has_one_getter() {
    let mut engines = vec![builtin::spec(), builtin::parser(), builtin::url()];
    #[cfg(feature = "ada")]
    engines.push(builtin::ada());
    let case = json!({
        "input": "??a\t=#+&&b ", "via": "URLSearchParams", "ops": [["searchParams.append", "c", "="]]
    });
    let case: Case = serde_json::from_value(case).unwrap();
    for engine in engines {
        let actual = serde_json::to_value(engine.observe_one(&case)).unwrap();
        assert_eq!(actual, json!({ "searchParams": "%3Fa%09=%23+&b+=&c=%3D" }), "{engine:?}");
        assert_eq!(engine.observe_one(&case.clone().with_base("a:")), Observation::Unsupported);
    }
}

#[test]
fn the_url_crate_appends_and_skips_what_it_lacks() {
    let with = |op| json!({ "input": "a:?b", "ops": [op] });
    let (url, skipped) = (builtin::url(), json!({ "unsupported": true }));
    check(&url, &with(json!(["searchParams.append", "c", "d"])), &json!({ "href": "a:?b=&c=d" }));
    check(&url, &with(json!(["searchParams.sort"])), &skipped);
    check(&url, &json!({ "input": "a:", "via": "canParse" }), &skipped);
    check(&url, &json!({ "input": "a:", "via": "a" }), &skipped);
}

#[test]
fn the_static_methods_follow_the_constructor() {
    for engine in [builtin::spec(), builtin::parser()] {
        let case = |via, base| json!({ "input": "a:b", "base": base, "via": via });
        check(&engine, &case("canParse", "c:"), &json!({ "parses": true }));
        check(&engine, &case("canParse", ""), &json!({ "failure": true }));
        check(&engine, &case("parse", "c:"), &json!({ "href": "a:b" }));
        check(&engine, &case("parse", ""), &json!({ "failure": true }));
    }
}

#[test]
fn an_element_follows_html() {
    let null_url = |href| json!({ "href": href, "origin": "", "protocol": ":", "hash": "" });
    let href = |href| json!({ "href": href, "searchParams": null });
    let cases = [
        (json!({ "input": " /a#b" }), null_url(" /a#b")),
        (json!({ "input": "/a", "ops": [["hash", "b"]] }), null_url("/a")),
        (json!({ "input": "a:", "ops": [["href", "//"]] }), null_url("//")),
        (json!({ "input": "#a" }), href("about:blank#a")),
        (json!({ "input": "a:", "base": "refused" }), href("a:")),
        (json!({ "input": "#a", "base": "data:,b" }), href("about:blank#a")),
        (json!({ "input": "a", "base": "javascript://h/" }), null_url("a")),
        (json!({ "input": "//", "base": "ws://h/", "ops": [["href", "b"]] }), href("ws://h/b")),
        (json!({ "input": "http://localhost", "ops": [["protocol", "file"]] }), href("file:///")),
        (json!({ "input": "", "base": "ftp://h?é", "encoding": "latin1" }), href("ftp://h/?%E9")),
        (
            json!({ "input": "a:", "encoding": "latin1", "ops": [["href", "ftp://h?é"]] }),
            href("ftp://h/?%E9"),
        ),
        (
            json!({ "input": "ftp://h", "encoding": "latin1", "ops": [["search", "é"]] }),
            href("ftp://h/?%C3%A9"),
        ),
    ];
    for (mut case, expected) in cases {
        for via in ["a", "area"] {
            case["via"] = via.into();
            check(&builtin::spec(), &case, &expected);
        }
    }
}

#[test]
fn parses_is_an_outcome_only_without_getters() {
    let read = |json| serde_json::from_str::<Observation>(json).unwrap();
    assert_eq!(read(r#"{"parses": true}"#), Observation::Parses);
    assert_eq!(read(r#"{"parses": false}"#), Observation::Failure);
    assert_eq!(read(r#"{"parses": true, "href": "a:"}"#), read(r#"{"href": "a:"}"#));
}
