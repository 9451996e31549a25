//! The vocabulary of `urlproof parts`.

use serde_json::{Value, json};
use urlproof_report::Parts;

/// Checks the parts that `expected` names.
fn check(input: &str, expected: Value) {
    let parts = serde_json::to_value(Parts::of(input)).unwrap();
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(parts.get(name), Some(value), "{name} of {input}");
    }
}

#[test]
fn a_full_url_has_every_part() {
    check(
        "https://example.com:8081/bob/app.min.js?a=1#nose?b=2",
        json!({
            "scheme": "https", "authority": "example.com:8081", "host": "example.com", "port": "8081",
            "path": "/bob/app.min.js", "query": "a=1", "fragment": "nose?b=2",
            "origin": "https://example.com:8081", "post_origin": "/bob/app.min.js?a=1#nose?b=2",
            "uri_base": "https://example.com:8081/bob/app.min.js", "quag": "?a=1#nose?b=2",
            "anchor": "nose", "fragment_query": "?b=2", "directory": "https://example.com:8081/bob/",
            "file": "app.min.js", "file_base": "app", "extension": ".min.js", "extension_base": ".js",
            "parameters": { "a": "1", "b": "2" },
        }),
    );
}

#[test]
fn nothing_is_normalized_or_added() {
    check(
        "HTTPS://u:p@[::1]:443",
        json!({ "scheme": "HTTPS", "userinfo": "u:p", "host": "[::1]", "port": "443", "origin": "HTTPS://[::1]:443", "path": "", "file": null }),
    );
    check(
        "docs/../a.tar.gz",
        json!({ "scheme": null, "origin": null, "path": "docs/../a.tar.gz", "directory": "docs/../", "extension": ".tar.gz" }),
    );
    check(
        "C:\\Users\\é\\.bashrc",
        json!({ "scheme": null, "directory": "C:\\Users\\é\\", "file_base": ".bashrc", "extension": null }),
    );
    check("//h/a.b/", json!({ "host": "h", "origin": "//h", "file": null, "extension": null }));
    check("mailto:a@b", json!({ "scheme": "mailto", "authority": null, "path": "a@b" }));
    check("", json!({ "path": "", "quag": null, "directory": null }));
}

#[test]
fn the_fragment_query_ends_at_a_question_mark_or_a_directive_and_wins() {
    check(
        "?a=1&b=x+y#n?a=2?a=3",
        json!({ "fragment_query": "?a=2", "parameters": { "a": "2", "b": "x y" } }),
    );
    check(
        "#n?a=2:~:text=b?c",
        json!({ "anchor": "n", "fragment_query": "?a=2", "query": null, "uri_base": "" }),
    );
    check("#n:~:text=b?c=1", json!({ "anchor": "n", "fragment_query": null, "parameters": {} }));
}

#[test]
fn the_diagram_puts_each_part_under_its_place() {
    let text = Parts::of("https://example.com:8081/bob/app.min.js?a=1#nose?b=2").to_text();
    insta::assert_snapshot!(anstream::adapter::strip_str(&text));
}
