//! `urlproof compare` and `urlproof history`.

use serde_json::json;

use crate::sandbox::{BINARY, Sandbox, bent_engine, column};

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
    sandbox.command(BINARY).args(arguments).output().unwrap();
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

#[test]
fn each_way_of_getting_worse_fails_with_and_without_an_earlier_fault() {
    let sandbox = Sandbox::new();
    let expected = json!({ "href": "a:/b#c", "hash": "#c" });
    let case = |input: &str, expected| json!({ "input": input, "expected": expected });
    sandbox.write_lines("c.jsonl", [case("a:/b#c", expected), case("a:", json!({ "href": "a:" }))]);
    let seds = [
        "",
        "s/#c/#x/g",
        "s/#c/#y/g",
        r#"s/.*#c.*/{"failure": true}/"#,
        r#"s/.*#c.*/{"crash": "panicked: src\/a.rs:1: no"}/"#,
        r#"s/.*#c.*/{"crash": "exited with status 1"}/"#,
        r#"s/.*#c.*/{"timeout": true}/"#,
        r#"s/.*#c.*/{"unsupported": true}/"#,
        r#"s/.*#c.*/{"href": "a:\/b#c"}/"#,
    ];
    for (index, sed) in seds.iter().enumerate() {
        let arguments = ["run", "--wpt", "c.jsonl", "--out", &format!("{index}.json"), "-e"];
        sandbox.command(BINARY).args(arguments).arg(bent_engine("1", sed)).output().unwrap();
    }
    let mut unsteady = sandbox.read_json("0.json");
    unsteady["runs"][0]["fault_after_other_cases"] = json!({ "timeout": true });
    sandbox.write("unsteady.json", unsteady.to_string());
    sandbox.run(1, "compare 0.json unsteady.json", &[]).prints("now fails after other cases");
    sandbox.run(0, "compare unsteady.json unsteady.json", &[]);

    let last = seds.len() - 1;
    for (old, new) in (0..=last).flat_map(|old| (0..=last).map(move |new| (old, new))) {
        // An engine that gave no URL has not lost a getter by giving a part of one.
        let is_better = new == 0 || new == last && old >= 3;
        sandbox.run(
            i32::from(old != new && !is_better),
            &format!("compare {old}.json {new}.json"),
            &[],
        );
    }
}

#[test]
fn a_narrowed_run_neither_passes_for_a_fix_nor_hides_a_loss() {
    let sandbox = Sandbox::new();
    let expected = json!({ "hostname": "h", "pathname": "/b" });
    sandbox.write_lines("c.jsonl", [json!({ "input": "a://h/b", "expected": expected })]);
    let (wrong_path, wrong_host) =
        (bent_engine("1", r"s/\/b/\/x/g"), bent_engine("1", r#"s/"h"/"x"/g"#));
    sandbox.run(1, "run --wpt c.jsonl --out whole.json -e {}", &[&wrong_path]);
    sandbox.run(0, "run --wpt c.jsonl --out narrow.json --only hostname -e {}", &[&wrong_path]);
    sandbox.run(1, "run --wpt c.jsonl --out worse.json --only hostname -e {}", &[&wrong_host]);
    sandbox
        .run(2, "compare whole.json narrow.json", &[])
        .prints("0 fixed")
        .says("judged only hostname");
    sandbox.run(1, "compare whole.json worse.json", &[]).prints("1 regressed");
    sandbox.run(0, "compare narrow.json whole.json", &[]).prints("0 regressed");
    sandbox.run(1, "compare narrow.json worse.json", &[]).prints("Only hostname of mine 1");
    sandbox.run(0, "history whole.json narrow.json", &[]).prints("1 failing case");
    for words in ["--format ini", "--format ini --out meta/", "--format wptreport"] {
        sandbox.run(2, &format!("report narrow.json {words}"), &[]).says("needs every getter");
    }
}

#[test]
fn findings_of_a_run_that_checked_less_show_no_fix_and_no_pass() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "data:a ?\na:b\n");
    sandbox.run(1, "diff --seed 1 --from list -e url --out old.json", &[]);
    let good = sandbox.run(0, "diff --seed 1 --from list -e parser --format json", &[]).json();
    let mut less = [(); 4].map(|()| good.clone());
    less[0]["interrupted"] = json!(true);
    less[1]["engines"][0]["skipped"] = json!(1);
    less[2]["engines"][0]["unchecked"] = json!(["pathname"]);
    less[3]["only"] = json!(["port"]);
    for (new, why) in
        less.iter().zip(["interrupted", "skipped 1 more case", "leaves out pathname", "only port"])
    {
        sandbox.write("new.json", new.to_string());
        sandbox.run(2, "compare old.json new.json", &[]).prints("0 fixed").says(why);
    }
}

#[test]
fn history_can_order_by_version_and_says_when_it_should() {
    let sandbox = Sandbox::new();
    for (day, version, sed) in [(1, "10.0", "s/broke/x/"), (2, "9.1", "s/broke/x/"), (3, "9.0", "")]
    {
        let name = save(&sandbox, day, "broke", sed);
        sandbox.write(
            &name,
            sandbox.read(&name).replace(&format!("\"v{day}\""), &format!("\"{version}\"")),
        );
    }
    let by_time = sandbox.run(0, "history runs --format json", &[]);
    by_time.says("mine 10.0 was run before the older mine 9.1").says("finds 1 failing case");
    sandbox.run(0, "history runs", &[]).prints("Warning: mine 10.0");
    let history = sandbox.run(0, "history runs --order version --format json", &[]).json();
    let versions = ["last_good", "first_bad"].map(|key| &history["failing"][0][key]["version"]);
    assert_eq!(versions, ["9.0", "9.1"]);
    sandbox.write("runs/96.json", sandbox.read("runs/96.json").replace("\"9.0\"", "\"trunk\""));
    sandbox.run(2, "history runs --order version", &[]).says("\"trunk\", which is no number");
}
