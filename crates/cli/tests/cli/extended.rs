//! The extended suite, and the patch for WPT that comes from it.

use serde_json::{Value, json};
use urlproof_runner::{Data, extended};

use crate::sandbox::{Sandbox, in_repository};

fn results(report: &Value) -> impl Iterator<Item = &Value> {
    report["runs"][0]["results"].as_array().unwrap().iter()
}

#[test]
fn the_patch_has_its_cases_in_wpts_formats_and_the_model_passes_them() {
    let sandbox = Sandbox::new();
    sandbox.run(0, "wpt-patch --out patch", &[]).prints("in setters_tests.json");
    let written = Data::read(&[sandbox.path("patch")]).unwrap();
    let patch = extended::wpt_patch();
    assert_eq!((written.suites.len(), written.tests().count()), (2, patch.len()));
    for check in &patch {
        let mut entries = written.tests().map(|test| &test.checks[0]);
        let entry = entries.find(|entry| entry.case == check.case).expect(&check.name);
        assert!(entry.expected.agrees_with(&check.expected), "{}", check.name);
    }
    sandbox.run(0, "run -e spec --via all --wpt patch", &[]);
}

#[test]
fn the_filter_extended_keeps_all_of_the_suite_and_none_of_wpt() {
    let report =
        Sandbox::new().run(0, "run --extended --filter extended --format json", &[]).json();
    assert_eq!(results(&report).count(), urlproof_runner::extended::cases().len());
}

#[test]
fn the_patch_leaves_out_what_wpt_has_already() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "urltestdata.json",
        json!([{ "input": "http://[G::]", "failure": true }]).to_string(),
    );
    sandbox.run(0, "wpt-patch --wpt urltestdata.json --out patch", &[]).prints("already: 1.");
    let written = sandbox.read("patch/urltestdata.json");
    assert!(written.contains("http://[g::]") && !written.contains("http://[G::]"));
}

#[test]
fn the_patch_overwrites_no_other_file() {
    let sandbox = Sandbox::new();
    sandbox.write("setters_tests.json", "{}");
    sandbox.run(2, "wpt-patch --out .", &[]).says("setters_tests.json").says("would be lost");
    assert_eq!(sandbox.read("setters_tests.json"), "{}");
    assert!(!sandbox.path("urltestdata.json").exists());
    for _ in 0..2 {
        sandbox.run(0, "wpt-patch --out patch", &[]);
    }
}

#[test]
#[ignore = "needs Node.js, and `npm ci` for whatwg-url"]
fn the_reference_implementation_agrees_on_every_case_that_it_can_run() {
    let engine = format!("whatwg-url={}", in_repository(""));
    let report = Sandbox::new().run(0, "run --extended -e {} --format json", &[&engine]).json();
    assert_eq!(report["runs"][0]["engine"]["version"], "17.3.2");
    let ours = Vec::from_iter(results(&report).filter(|result| result["edition"].is_number()));
    assert_eq!(ours.len(), extended::cases().len());
    for result in ours {
        assert!(result["status"] == "pass" || needs_a_document(result), "{result}");
    }
}

/// jsdom puts an earlier whatwg-url into a document.
#[test]
#[ignore = "needs Node.js, and `npm ci` for jsdom"]
fn jsdom_agrees_on_the_cases_that_need_a_document() {
    let engine = format!("jsdom={}", in_repository(""));
    let report = Sandbox::new().run(1, "run --extended -e {} --format json", &[&engine]).json();
    let failures = results(&report).filter(|it| needs_a_document(it) && it["status"] != "pass");
    // It lacks HTML's rule on these two bases, and the standard's on ASCII domains.
    let known = [
        "an element passes over a data base (HTML's frozen base URL, step 3)",
        "an element passes over a javascript base (HTML's frozen base URL, step 3)",
        "<http://xn--> via a",
    ];
    assert_eq!(Vec::from_iter(failures.map(|result| &result["name"])), known);
}

fn needs_a_document(result: &Value) -> bool {
    let case = &result["case"];
    case["via"] == "a" || case["via"] == "area" || case["encoding"].is_string()
}
