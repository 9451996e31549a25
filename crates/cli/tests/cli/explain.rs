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
