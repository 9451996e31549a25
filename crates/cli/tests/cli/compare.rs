//! `urlproof compare` and `urlproof history`.

use serde_json::json;

use crate::sandbox::{Sandbox, bent_engine, column};

/// Saves a run of the cases `a:/NAME` on this day of January. `NAME=OTHER` expects `a:/OTHER`.
fn save(sandbox: &Sandbox, day: u32, tests: &str, sed: &str) -> String {
    let case = |test: &str| {
        let (name, expected) = test.split_once('=').unwrap_or((test, test));
        json!({ "comment": name, "input": format!("a:/{name}"), "expected": { "href": format!("a:/{expected}") } })
    };
    sandbox.write_lines("c.jsonl", tests.split(' ').map(case));
    let arguments = [
        "run",
        "--wpt",
        "c.jsonl",
        "--out",
        "run.json",
        "-e",
        &bent_engine(&format!("v{day}"), sed),
    ];
    sandbox.command(crate::sandbox::BINARY).args(arguments).output().unwrap();
    let mut run = sandbox.read_json("run.json");
    run["runs"][0]["started"] = json!(format!("2026-01-{day:02}T00:00:00Z"));
    // Names that sort against the dates.
    let name = format!("runs/{}.json", 99 - day);
    sandbox.write(&name, run.to_string());
    name
}

#[test]
fn a_fix_never_cancels_a_regression() {
    let sandbox = Sandbox::new();
    let old = save(&sandbox, 1, "same broke mended worse gone moved", "s/mended/x/; s/worse/x/");
    let new = save(&sandbox, 2, "same broke mended worse fresh moved=on", "s/broke/x/; s/worse/y/");
    let comparison = sandbox.run(1, "compare {} {} --format json", &[&old, &new]).json();
    for (list, name) in [
        ("regressed", "broke"),
        ("fixed", "mended"),
        ("changed", "worse"),
        ("added", "fresh"),
        ("removed", "gone"),
        ("test_changed", "moved"),
    ] {
        assert_eq!(column(&comparison[list], "name"), [name], "{list}");
    }
    sandbox
        .run(1, "compare {} {}", &[&old, &new])
        .prints("REGRESSED ")
        .prints("1 regressed, 1 changed, 1 fixed");
    sandbox.run(1, "compare {} {} --format markdown", &[&old, &new]).prints("### Regressed");
    sandbox.run(0, "compare {} {}", &[&old, &old]).prints("0 regressed");
}

#[test]
fn a_changed_test_is_no_regression_but_a_new_skip_is() {
    let sandbox = Sandbox::new();
    let old = save(&sandbox, 1, "one two", "");
    sandbox
        .run(0, "compare {} {}", &[&old, &save(&sandbox, 2, "one two=due", "")])
        .prints("TEST CHANGED");
    sandbox
        .run(
            1,
            "compare {} {}",
            &[&old, &save(&sandbox, 3, "one two", "s/.*two.*/{\"unsupported\": true}/")],
        )
        .prints("no longer checked");
}

#[test]
fn findings_are_compared_by_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "data:a ?\na://@\n");
    sandbox.run(0, "diff --seed 1 --from list -e parser --out good.json", &[]);
    sandbox.run(1, "diff --seed 1 --from list -e url --out bad.json", &[]);
    sandbox.run(1, "compare good.json bad.json", &[]).prints("2 regressed");
    sandbox.run(0, "compare bad.json good.json", &[]).prints("2 fixed");
    sandbox
        .run(2, "compare bad.json {}", &[&save(&sandbox, 1, "one", "")])
        .says("findings only with findings");
}

#[test]
fn history_dates_each_failure() {
    let sandbox = Sandbox::new();
    for (day, sed) in [
        (1, "s/always/x/; s/healed/x/"),
        (2, "s/always/x/; s/flaky/x/"),
        (3, "s/always/x/; s/broke/x/"),
        (4, "s/always/x/; s/broke/x/; s/flaky/x/"),
    ] {
        save(&sandbox, day, "always broke flaky healed", sed);
    }
    let history = sandbox
        .run(0, "history runs --now 2026-01-10T12:00:00Z --largest-unit weeks --format json", &[])
        .json();
    let row = |it: &serde_json::Value| {
        format!(
            "{} {} {} {} {}",
            it["name"],
            it["last_good"]["version"],
            it["first_bad"]["version"],
            it["age"],
            it["flips"]
        )
        .replace('"', "")
    };
    let rows: Vec<_> = history["failing"].as_array().unwrap().iter().map(row).collect();
    assert_eq!(
        rows,
        ["always null v1 P1W2DT12H false", "broke v2 v3 P1WT12H false", "flaky v3 v4 P6DT12H true"]
    );
    sandbox
        .run(0, "history runs --now 2026-01-10T12:00:00Z", &[])
        .prints("age        7d 12h (PT648000S)");
    sandbox
        .run(2, "history runs --smallest-unit minute --rounding-increment 7", &[])
        .says("must divide 60");
}

#[test]
fn many_regressions_are_shown_by_cause_and_a_recorded_cause_is_no_guess() {
    let sandbox = Sandbox::new();
    let names: Vec<_> = (0..40).map(|number| format!("n{number}")).collect();
    let old = save(&sandbox, 1, &names.join(" "), "");
    let new = save(&sandbox, 2, &names.join(" "), "s/n[0-9]/x/");
    let mut run = sandbox.read_json(&new);
    for (index, result) in run["runs"][0]["results"].as_array_mut().unwrap().iter_mut().enumerate()
    {
        let title = format!("makes mistake {}", index.saturating_sub(28));
        result["cause"] = json!({ "id": title, "title": title, "anchor": "path-state", "number": "2", "summary": "it is so" });
    }
    sandbox.write(&new, run.to_string());

    let text = sandbox.run(1, "compare {} {}", &[&old, &new]);
    text.prints(
        "REGRESSED makes mistake 0 (29 cases)\n  why  It is so.\n       path state, step 2",
    )
    .prints("and 27 more")
    .prints(
        "REGRESSED 2 more cases of 2 other causes\n  makes mistake 8: path state, step 2 (1 case)",
    );
    let history = sandbox.run(0, "history runs", &[]);
    history.prints("  makes mistake 0: path state, step 2 (29 cases)\n    n0\n  makes");
    assert!(!text.stdout.contains("guess") && !history.stdout.contains("guess"));

    run["runs"][0]["results"][0]["cause"] = json!(null);
    sandbox.write(&new, run.to_string());
    sandbox.run(1, "compare {} {}", &[&old, &new]).prints("A cause marked as a guess");
}
