//! `urlproof run`, without expectations.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, bent_engine, column, faulty_engine, fixture, in_repository};

#[test]
fn with_no_arguments_it_replays_the_embedded_data() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run(0, "run", &[]);
    ran.prints("10 tests, which --verbose lists").says("`urlproof sync` gets the rest");
    assert!(ran.stdout.lines().next().unwrap().ends_with("1133 passed, 10 superseded"));
    assert!(!ran.stdout.contains("xn--"));
    sandbox.run(0, "run --verbose", &[]).prints("<https://xn--/>");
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

#[test]
fn many_failures_with_one_cause_are_shown_once() {
    let sandbox = Sandbox::new();
    let case = |length| {
        let path = format!("//{}", "p".repeat(length));
        json!({ "input": "x:/", "ops": [["pathname", path]], "expected": { "href": format!("x:/.{path}") } })
    };
    sandbox.write_lines("c.jsonl", (1..=30).rev().map(case));
    let ran = sandbox.run(1, "run -e url --wpt c.jsonl", &[]);
    ran.prints("(30 tests)").prints("url.pathname = \"//p\"").prints("and 29 more");
    assert_eq!(ran.stdout.matches("rerun:").count(), 1);
    assert_eq!(
        sandbox.run(1, "run -e url --wpt c.jsonl -v", &[]).stdout.matches("rerun:").count(),
        30
    );
}

#[test]
fn a_test_that_the_model_disagrees_with_is_said_to_look_outdated() {
    let sandbox = Sandbox::new();
    // The caret was not yet encoded in a path.
    sandbox.write("old.json", r#"[{"input": "a:/^", "base": null, "pathname": "/^"}]"#);
    let run =
        |status, sed| sandbox.run(status, "run --wpt old.json -e {}", &[&bent_engine("1", sed)]);
    run(1, "").prints("agrees with today's standard, and the test looks outdated");
    let wrong = run(1, "s/%5E/%5e/g");
    wrong.prints("1 test looks outdated").prints("standard  pathname \"/%5E\"");
    assert!(!wrong.stdout.contains("agrees with today's"));
    run(0, "s/%5E/^/g").prints("1 test looks outdated");
    sandbox.run(1, "run --wpt old.json --format junit", &[]).prints("the test looks outdated");
}

/// Each test of a wptreport without its variant, and each name in it with its status.
fn subtests(report: &Value) -> BTreeSet<String> {
    let tests = report["results"].as_array().unwrap().iter();
    let lines = tests.flat_map(|test| {
        let page = test["test"].as_str().unwrap().split('?').next().unwrap();
        let subtests = ["status", "name"].map(|key| column(&test["subtests"], key));
        let [statuses, names] = subtests;
        statuses.into_iter().zip(names).map(move |(status, name)| format!("{status} {page} {name}"))
    });
    lines.collect()
}

#[test]
fn via_all_adds_wpts_other_pages_under_their_names() {
    let sandbox = Sandbox::new();
    let report = |more: &str| {
        let words = format!("run -e spec --format wptreport --wpt {{}}{more}");
        subtests(&sandbox.run(0, &words, &[&fixture("wpt-shaped")]).json())
    };
    let (plain, all) = (report(""), report(" --via all"));
    assert!(plain.is_subset(&all));
    insta::assert_snapshot!(all.difference(&plain).cloned().collect::<Vec<_>>().join("\n"));
    let each = report(" --via canParse,area --via a,parse,a");
    assert!(all.difference(&each).all(|line| line.contains("failure.html")) && all != each);
    sandbox.run(2, "run --via location", &[]).says("'location'");
}

#[test]
fn the_model_passes_wpt_through_every_entry_point() {
    let sandbox = Sandbox::new();
    let runs = sandbox.run(0, "run -e spec -e parser --via all --format json", &[]).json();
    let skips = |run: usize| {
        let results = runs["runs"][run]["results"].as_array().unwrap().iter();
        results.filter(|result| result["status"] == "skip").collect::<Vec<_>>()
    };
    let left_out: Vec<_> = skips(0).iter().map(|result| result["name"].as_str().unwrap()).collect();
    assert_eq!(left_out, ["Parsing: <#x> against <data:,>", "Parsing: <#> against <about:blank>"]);
    assert!(
        skips(1)
            .iter()
            .all(|result| ["a", "area"].contains(&result["case"]["via"].as_str().unwrap()))
    );
}

#[test]
fn a_lone_surrogate_reaches_only_an_engine_that_takes_it_and_changes_no_id() {
    let sandbox = Sandbox::new();
    sandbox.write("c.jsonl", r#"{"input": "a:\ud800", "expected": {"href": "a:%EF%BF%BD"}}"#);
    let words = "run -e spec -e parser --format json --filter a: --wpt c.jsonl --wpt {}";
    let runs = sandbox.run(0, words, &[&fixture("wpt-shaped/urltestdata.json")]).json();
    for (run, surrogates) in [(0, json!(["d800"])), (1, Value::Null)] {
        let results = &runs["runs"][run]["results"];
        // As the first release gave them.
        assert_eq!(column(results, "id"), ["fb89444cef", "d8d2b3b36b"]);
        assert!(
            results.as_array().unwrap().iter().all(|it| it["case"]["surrogates"] == surrogates)
        );
    }
}
