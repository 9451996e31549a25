//! What people paste, through every way in.

use std::fs;

use serde_json::{Value, json};

use crate::sandbox::{Ran, Sandbox, fixture};

const CORPUS_FILE: &str = "6433f55d5a957a6c8eeb464b9e55e04f49cbe314";

/// A sandbox with the sample under `name`, and its text. Scripts are kept as `.txt`, which no linter reads.
fn sample(name: &str) -> (Sandbox, String) {
    let ending = if name.ends_with(".js") { ".txt" } else { "" };
    // The samples seed the `readers` fuzz target, but not those whose mutations would each run to a limit.
    let folder =
        if ["deep-list.js", "nested-loops.js"].contains(&name) { "pasted/slow" } else { "pasted" };
    let text = fs::read_to_string(fixture(&format!("{folder}/{name}{ending}"))).unwrap();
    let sandbox = Sandbox::new();
    sandbox.write(name, &text);
    (sandbox, text)
}

/// `explain` with the sample as its argument, on standard input and with `--from`.
fn explain_each_way(status: i32, name: &str) -> [Ran; 3] {
    let (sandbox, text) = sample(name);
    [
        sandbox.run(status, "explain --format json -- {}", &[&text]),
        sandbox.shell(status, &format!("\"$URLPROOF\" explain --format json < {name}")),
        sandbox.run(status, "explain --format json --from {}", &[name]),
    ]
}

fn cases_of(explained: &Ran) -> Value {
    match explained.json() {
        Value::Array(all) => all.iter().map(|it| it["case"].clone()).collect(),
        only => json!([only["case"]]),
    }
}

/// Checks that all four ways read these cases exactly, and that each says `note`.
#[track_caller]
fn check(name: &str, cases: Value, note: &str) {
    for ran in explain_each_way(0, name) {
        assert_eq!(cases_of(&ran), cases, "{name}");
        assert!(!ran.says(note).stderr.contains("warning"), "{name}: {}", ran.stderr);
    }
    // The engine records what it is asked.
    let (sandbox, _) = sample(name);
    let engine = r#"cmd:echo '{"protocol": 1, "name": "mine", "version": "1", "capabilities": ["searchParams", "URLSearchParams"]}'; tee -a asked | "$URLPROOF" eval"#;
    let ran = sandbox.run(0, "diff --format json --from {} -e {}", &[name, engine]);
    assert_eq!(
        ran.says(note).says("read ").json()["cases"],
        cases.as_array().unwrap().len(),
        "{name}"
    );
    let asked: Vec<Value> =
        sandbox.read("asked").lines().map(|it| serde_json::from_str(it).unwrap()).collect();
    assert!(cases.as_array().unwrap().iter().all(|case| asked.contains(case)), "{name}: {asked:?}");
}

fn inputs(urls: &[&str]) -> Value {
    urls.iter().map(|url| json!({ "input": url })).collect()
}

fn with_setter(input: &str, setter: &str, value: &str) -> Value {
    json!([{ "input": input, "ops": [[setter, value]] }])
}

#[test]
fn calls_are_read_in_each_language() {
    for name in ["rust-call.txt", "rust.md", "underscore.md"] {
        check(name, inputs(&["file:////x"]), "");
    }
    check("php-call.txt", inputs(&["ws://me@"]), "");
    check("rebound.js", inputs(&["http://one.example/"]), "`URL` is another parser");
    check("shell-backslash.md", inputs(&["http://one.example\\@two.example"]), "");
    let call = ["searchParams.set", "k", "9"];
    check(
        "params.js",
        json!([{ "input": "?k=1&z=2", "ops": [call], "via": "URLSearchParams" }]),
        "",
    );
    assert_eq!(explain_each_way(0, "params.js")[0].json()["result"]["searchParams"], "k=9&z=2");
}

#[test]
fn prose_and_prompts_around_code_are_no_error() {
    check("two-blocks.md", with_setter("http://h/", "pathname", "/b"), "");
    check("prompt.txt", with_setter("http://h/", "hash", "x"), "");
    check("unfenced.txt", with_setter("http://one.example:81", "host", "two.example"), "");
    check("prose-mention.md", inputs(&["https://*.shop.example/"]), ":1: column 17: `text`");
    check("fenced-url.md", inputs(&["wss://xn--q-/"]), "");
}

#[test]
fn tables_give_their_column_of_inputs() {
    check("table.md", inputs(&["http://b.xn--/", "http://ü.xn--/"]), "");
    check("column.csv", inputs(&["http://a/", "http://b/x,y"]), "");
    check("counted.tsv", inputs(&["http://a/", "http://b/"]), "column 1 has the URLs");
}

#[test]
fn names_of_subtests_are_cases() {
    check("subtest-name.txt", with_setter("web+x:/", "pathname", "//q"), "");
    check("ladybird.txt", inputs(&["http://one.example/a/..", "file://box/c:/x"]), "");
    let url = "wpt++://username:password@host:8000/path?query#fragment";
    check("stripping-expected.txt", with_setter(url, "hash", "te\rst"), "");
}

#[test]
fn a_link_to_the_viewer_is_itself_and_says_what_it_holds() {
    let (_, link) = sample("viewer-link.txt");
    check("viewer-link.txt", inputs(&[&link]), "urlproof explain file:////x --base about:blank");
}

#[test]
fn a_corpus_is_read_both_ways() {
    let [as_argument, piped, named] = explain_each_way(0, CORPUS_FILE);
    assert_eq!([cases_of(&as_argument), cases_of(&piped)], [(); 2].map(|()| inputs(&["a:/a:/.."])));
    assert_eq!(cases_of(named.says("both as raw text and"))[0], json!({ "input": "a:/a:/.." }));
    let ran = sample(CORPUS_FILE).0.run(1, "diff --format json --from {}", &[CORPUS_FILE]);
    let found = ran.says("both as raw text and").json();
    assert_eq!(
        (&found["cases"], &found["findings"][0]["case"]["input"]),
        (&json!(2), &json!("a:/a:/.."))
    );
}

#[test]
fn the_urlencoded_data_is_a_test_and_a_case() {
    let (sandbox, _) = sample("urlencoded.json");
    sandbox.run(0, "run -e parser --wpt urlencoded.json", &[]).prints("1 passed");
    check("urlencoded.json", json!([{ "input": "k=v+w&%zz", "via": "URLSearchParams" }]), "");
}

#[test]
fn endless_scripts_are_refused_with_the_limit() {
    for (name, limit) in
        [("deep-list.js", "limit is 64 levels"), ("nested-loops.js", "limit of 100000 URLs")]
    {
        explain_each_way(2, name).iter().for_each(|ran| _ = ran.says(limit));
        sample(name).0.run(2, "diff --from {}", &[name]).says(limit);
    }
}

#[test]
fn diff_never_passes_on_a_guess_or_on_a_part_of_a_report() {
    let sandbox = Sandbox::new();
    for (text, warning) in [
        ("It breaks on `a:/a:/..` for me.", "bug:1: new URL(\"a:/a:/..\") is a guess"),
        ("Uri::make(\"a:/a:/..\")", "is a guess"),
        ("new URL('a:/a:/..')\nnew URL(other)", "bug:2: column 9: `other`"),
    ] {
        sandbox.write("bug", text);
        sandbox.run(2, "diff -e parser --from bug", &[]).says(warning).says("no pass");
        sandbox.run(1, "diff -e url --from bug", &[]).says(warning);
        sandbox.run(0, "explain {}", &[text]).says("warning: snippet:");
    }
    sandbox.run(0, "explain {}", &["make::it(x)"]).says("looks like a call");
    sandbox.write("bug", "Nothing works any more.");
    sandbox.run(2, "explain --from bug", &[]).says("--base BASE --set pathname=VALUE");
}

#[test]
fn explain_tells_of_a_fault_that_a_later_setter_hides() {
    let script = "u = new URL('a:/'); u.pathname = '//p'; console.log(u.href); u.href = 'b:'";
    let sandbox = Sandbox::new();
    sandbox
        .run(0, "explain -e url {}", &[script])
        .says("on the way, at url = new URL(\"a:/\"); url.pathname");
    assert_eq!(sandbox.run(0, "explain -e parser {}", &[script]).stderr, "");
    sandbox.run(2, "explain a --base a:/ --via URLSearchParams", &[]).says("neither a base");
}
