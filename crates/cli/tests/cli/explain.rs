//! `urlproof explain`.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, column, in_repository};

fn cases(name: &str) -> Vec<String> {
    std::fs::read_to_string(in_repository(&format!("wpt-data/cases/{name}.jsonl")))
        .unwrap()
        .lines()
        .map(String::from)
        .collect()
}

#[test]
fn the_answers_about_empty_paths() {
    let sandbox = Sandbox::new();
    let screens: Vec<_> = cases("empty-path")
        .iter()
        .map(|case| sandbox.run(0, "explain -e spec --case {}", &[case]).stdout)
        .collect();
    insta::assert_snapshot!(screens.join("\n========\n\n"));
}

#[test]
fn every_reported_case_gets_its_result_and_a_reason() {
    let sandbox = Sandbox::new();
    for case in cases("reported") {
        let explanation = sandbox.run(0, "explain --format json --case {}", &[&case]).json();
        let expected = &serde_json::from_str::<Value>(&case).unwrap()["expected"];
        assert_eq!(
            (&explanation["result"]["href"], &explanation["path"]["serialized"]),
            (&expected["href"], &expected["pathname"])
        );
        assert!(!column(&explanation["why"], "link").is_empty(), "{case}");
    }
}

#[test]
fn the_path_as_typed_is_cut_out_of_the_input() {
    let cases = [
        ("https://h", "a:", ""),
        ("https://h\\a/../b ?c", "a:", "\\a/../b "),
        (" a:/\t/h/x ", "a:", "/x"),
        ("a:/b#c", "a:", "/b"),
        ("a:b?c", "a:", "b"),
        ("a:?c", "a:", ""),
        ("/a", "http://h/b", "/a"),
        ("../a?", "http://h/b", "../a"),
        ("?q", "http://h/b", ""),
        ("file://C|/a", "a:", "C|/a"),
        ("file:/a", "a:", "/a"),
        ("file:a", "a:", "a"),
        ("ssh://h?q", "a:", ""),
    ];
    for (input, base, typed) in cases {
        assert_eq!(
            Sandbox::new().run(0, "explain {} --base {} --format json", &[input, base]).json()["path"]
                ["typed"],
            typed,
            "{input}"
        );
    }
}

#[test]
fn engines_stand_side_by_side_and_the_trace_shows_each_step() {
    let sandbox = Sandbox::new();
    insta::assert_snapshot!(
        sandbox.run(0, "explain a:/ --set pathname=//p -e spec -e url --trace", &[]).stdout
    );
    let refused = sandbox.run(0, "explain a --base http://h:x --format json", &[]).json();
    assert_eq!(
        (&refused["result"], column(&refused["why"], "anchor")),
        (&json!({ "failure": true }), vec!["port-state", "api-url-parser"])
    );
    sandbox.run(2, "explain a: --set pathnme=x", &[]).says("did you mean \"pathname\"?");
}

#[test]
fn a_snippet_is_read_from_an_argument_a_file_or_standard_input() {
    let sandbox = Sandbox::new();
    let snippet = "const u = new URL('a:/');\nu.pathname = `//p`; // wrong\nconsole.log(u.href)";
    let case = json!({ "input": "a:/", "ops": [["pathname", "//p"]] });
    sandbox.write("bug.js", snippet);
    assert_eq!(sandbox.run(0, "explain --format json {}", &[snippet]).json()["case"], case);
    for words in ["bug.js", "--from bug.js", "< bug.js", "- < bug.js"] {
        let ran = sandbox.shell(0, &format!("\"$URLPROOF\" explain --format json {words}"));
        assert_eq!(ran.json()["case"], case, "{words}");
    }
    let piped = sandbox.shell(
        0,
        "\"$URLPROOF\" explain bug.js -e url --trace | \"$URLPROOF\" explain --format json",
    );
    assert_eq!(piped.json()["case"], case);

    let several =
        sandbox.run(0, "explain --format json {}", &["new URL('a:'); URL.canParse('b')"]).json();
    assert_eq!(
        json!([several[0]["result"]["href"], several[1]["result"]]),
        json!(["a:", { "failure": true }])
    );
    sandbox.run(2, "explain {}", &["new URL(input)"]).says("snippet:1: column 9: `input`");
    sandbox.run(2, "explain", &[]).says("no case to explain in standard input");
    for url in ["javascript:new URL('a:')", "no URL"] {
        assert_eq!(sandbox.run(0, "explain --format json {}", &[url]).json()["case"]["input"], url);
    }
    sandbox.run(0, "explain bug.js --base a:/", &[]).prints("\"a:/bug.js\"");
}

#[test]
fn calls_show_the_list_and_entry_points_their_own_results() {
    let sandbox = Sandbox::new();
    let screens = [
        "a:?b=1&a=%41+ --set searchParams.append=c=2=3 --set search=z&y --set searchParams.sort",
        "a:?b --set searchParams.delete=b --trace",
        "x --base data:, --via a --set hash=h",
        "x --via parse",
        "a: --via canParse",
    ];
    let screens =
        screens.map(|words| sandbox.run(0, &format!("explain -e spec {words}"), &[]).stdout);
    insta::assert_snapshot!(screens.join("\n========\n\n"));
    sandbox
        .run(2, "explain a: --via area --set searchParams.sort", &[])
        .says("cannot go with the op");
    sandbox.run(2, "explain a: --via location", &[]).says("would navigate or connect");
}

#[test]
fn a_snippet_becomes_a_bug_draft_in_one_command() {
    let sandbox = Sandbox::new();
    let snippet = "u = new URL('web+demo:/long/path?q'); u.pathname = '//not-a-host/x'";
    sandbox
        .run(0, "explain -e url -e parser --format bug {}", &[snippet])
        .prints("url.pathname = \"//\";")
        .prints("//not-a-host/x")
        .prints("(as the standard says)")
        .says("agrees with the standard, so it gets no draft");
}
