//! Files that the release 7a4f7c3 wrote. They are never rewritten.

use crate::sandbox::{Sandbox, column, fixture};

/// The engines that the expectations and the known findings were blessed with.
const GATED: &str = "cmd:sh engine.sh backtick omits skips panics hrefless";
const FUZZED: &str = "cmd:sh engine.sh backtick later";

fn with_files() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.shell(0, &format!("cp -R '{}'/. .", fixture("written-by-7a4f7c3")));
    sandbox
}

/// Whether `now` has all that `before` has. A later release may add keys.
fn has_all_of(now: &serde_json::Value, before: &serde_json::Value) -> bool {
    use serde_json::Value::{Array, Object};
    match (now, before) {
        (Object(now), Object(before)) => {
            before.iter().all(|(key, old)| now.get(key).is_some_and(|new| has_all_of(new, old)))
        }
        (Array(now), Array(before)) => {
            now.len() == before.len() && now.iter().zip(before).all(|(a, b)| has_all_of(a, b))
        }
        _ => now == before,
    }
}

#[test]
fn saved_results_open_whole() {
    let sandbox = with_files();
    let runs = ["runs.json", "runs-extended.json", "runs-imported.json"];
    let findings = ["findings.json", "findings-baseline.json", "findings-unsteady.json"];
    for saved in runs.into_iter().chain(findings) {
        let now = sandbox.run(0, "report --format json {}", &[saved]).json();
        assert!(has_all_of(&now, &sandbox.read_json(saved)), "{saved} became {now:#}");
        for format in ["text", "html"] {
            sandbox.run(0, "report --format {} {}", &[format, saved]);
        }
    }
}

#[test]
fn expectations_still_pass_their_gate_and_still_hold_the_engine() {
    let sandbox = with_files();
    let run = |status, engine: &str, more: &str| {
        let words = format!("run -e {{}} --wpt cases.jsonl --expect expectations{more}");
        sandbox.run(status, &words, &[engine])
    };
    run(0, GATED, "").prints("required href");
    run(1, &GATED.replace("backtick", "quote"), "").prints("CHANGED FAILURE");
    // The file's edition holds the extended suite.
    let fragments = " --extended --filter extended-fragment";
    run(0, GATED, fragments);
    run(1, &GATED.replace("backtick", "quote"), fragments);

    let before = sandbox.read_json("expectations/bent.json");
    run(0, GATED, " --bless").says("0 added, 1 changed, 0 removed");
    let after = sandbox.read_json("expectations/bent.json");
    assert_eq!(column(&after["expectations"], "name"), column(&before["expectations"], "name"));
    assert_eq!((&after["edition"], &after["omits"]), (&before["edition"], &before["omits"]));
    assert!(!run(0, GATED, "").stdout.contains("until the next --bless"));
}

#[test]
fn expectations_of_a_filtered_bless_hold_just_that_suite() {
    let sandbox = with_files();
    let run = |status, engine: &str, suite: &str| {
        let words = "run -e {} --wpt cases.jsonl --expect partly --extended --filter {}";
        sandbox.run(status, words, &[engine, suite])
    };
    run(0, GATED, "extended-surrogates");
    run(0, GATED, "extended-fragment").prints("PENDING");
    run(1, &format!("{GATED} fffd"), "extended-surrogates").prints("NEW FAILURE");
}

#[test]
fn known_findings_stay_known() {
    let sandbox = with_files();
    let diff = |status, engine: &str, cases: &str| {
        let words = format!("diff -e {{}} --wpt cases.jsonl --known known --format json {cases}");
        sandbox.run(status, &words, &[engine]).json()
    };
    for cases in ["--seed 1 --cases 100", "--from later.jsonl"] {
        let report = diff(0, FUZZED, cases);
        assert!(!report["findings"].as_array().unwrap().is_empty(), "{cases} shows nothing");
    }
    diff(1, &FUZZED.replace("backtick", "quote"), "--from cases.jsonl");
}
