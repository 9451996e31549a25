//! `urlproof run`, without expectations.

use serde_json::json;

use crate::sandbox::{Sandbox, column, faulty_engine, fixture, in_repository};

#[test]
fn with_no_arguments_it_replays_the_embedded_data() {
    let sandbox = Sandbox::new();
    sandbox
        .run(0, "run", &[])
        .prints("1133 passed, 10 superseded")
        .prints("<https://xn--/>")
        .says("`urlproof sync` gets the rest");
    let run = &sandbox.run(0, "run -e spec --format json", &[]).json()["runs"][0];
    assert_eq!(run["data"], json!([{ "source": "embedded", "package": "url 2.5.9" }]));
    let superseded: Vec<_> = run["results"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|result| result["superseded"].is_string())
        .collect();
    assert!(superseded.len() == 10 && superseded.iter().all(|result| result["status"] == "fail"));
}

#[test]
fn the_projects_own_cases_pass() {
    Sandbox::new().run(0, "run -e parser -e spec --wpt {}", &[&in_repository("wpt-data/cases")]);
}

#[test]
fn each_kind_of_file_is_run_and_named_as_wpt_does_it() {
    let results = &Sandbox::new()
        .run(0, "run --format json --wpt {}", &[&fixture("wpt-shaped")])
        .json()["runs"][0]["results"];
    assert_eq!(
        column(results, "name"),
        [
            "ToASCII(\"aU+dc00\") V7",
            "ToASCII(\"é/?\")",
            "ToASCII(\"\")",
            "Input é with encoding windows-1252",
            "Input é with encoding utf-8",
            "URL: Setting <x:/>.pathname = '//p\t' No host]",
            "URL: Setting <mailto:a>.hash = 'b'",
            "É.test (using URL)",
            "é b (using URL)",
            "Parsing: <../x> against <http://h/a/b>",
            "Parsing: <file:///é?a+b> without base",
            "Parsing: <a:/U+d800> against <about:blank>",
            "Parsing: <> without base",
        ]
    );
    let mut statuses = column(results, "status");
    assert_eq!(statuses.remove(2), "skip");
    assert!(statuses.iter().all(|status| *status == "pass"));
    assert_eq!(results[1]["case"]["input"], "https://é%2F%3F/x");
    assert_eq!(
        column(&results[8]["subtests"], "name"),
        ["é b (using URL)", "é b (using URL.host)", "é b (using URL.hostname)"]
    );
}

#[test]
fn every_listed_getter_is_checked() {
    let sandbox = Sandbox::new();
    for getter in "href origin protocol username password host hostname port pathname search hash searchParams".split(' ') {
        sandbox.write("t.json", json!([{ "input": "http://h", "base": null, getter: "wrong" }]).to_string());
        sandbox.run(1, "run --wpt t.json", &[]).prints(&format!("\n  {getter} "));
    }
}

#[test]
fn a_failure_shows_each_difference_and_a_command_that_reruns_just_it() {
    let sandbox = Sandbox::new();
    let case = json!({ "comment": "it's\u{0}", "input": "a:/\u{1b}b", "expected": { "href": "a:/\u{1b}b", "pathname": "/b", "hash": "" } });
    sandbox.write_lines(
        "my cases.jsonl",
        [
            case,
            json!({ "comment": "it's\u{0} too", "input": "a:", "expected": { "failure": true } }),
        ],
    );
    let ran = sandbox.run(1, "run --wpt {}", &["my cases.jsonl"]);
    insta::assert_snapshot!(ran.stdout);
    let rerun = ran.stdout.lines().find_map(|line| line.strip_prefix("  rerun: urlproof")).unwrap();
    sandbox.shell(1, &format!("\"$URLPROOF\" {rerun}")).prints("0 passed, 1 failed");
}

#[test]
fn a_run_that_checks_nothing_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.run(2, "run --filter no-such-test", &[]).says("no case that matches");
    sandbox.write("empty.json", "[\"only a comment\"]");
    sandbox.run(2, "run --wpt empty.json", &[]).says("no case in empty.json");
    sandbox.write_lines(
        "c.jsonl",
        [json!({ "input": "UNSUPPORTED", "expected": { "failure": true } })],
    );
    sandbox.run(2, "run --wpt c.jsonl -e {}", &[&faulty_engine()]).says("skipped every case");
}

#[test]
fn a_getter_that_is_left_out_is_not_compared_and_the_result_says_so() {
    let sandbox = Sandbox::new();
    sandbox.write_lines(
        "c.jsonl",
        [
            json!({ "input": "a:", "expected": { "href": "a:", "port": "1" } }),
            json!({ "input": "a:", "expected": { "port": "" } }),
        ],
    );
    let results = &sandbox
        .run(0, "run --wpt c.jsonl --format json -e {}", &[&faulty_engine()])
        .json()["runs"][0]["results"];
    assert_eq!(
        (column(results, "status"), &results[0]["unchecked"]),
        (vec!["pass", "skip"], &json!(["port"]))
    );
}
