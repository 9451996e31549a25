//! `urlproof run --expect`.

use serde_json::json;

use crate::sandbox::{Ran, Sandbox, bent_engine, column, faulty_engine, fixture, in_repository};

/// Gets the path of the first case wrong.
const BUG: &str = "s|/one|/uno|g";

fn blessed() -> Sandbox {
    let sandbox = Sandbox::new();
    let case = |name: &str| json!({ "comment": name, "input": format!("a:/{name}"), "expected": { "href": format!("a:/{name}"), "hash": "" } });
    sandbox.write_lines("c.jsonl", [case("one"), case("two")]);
    gate(&sandbox, 0, BUG, " --bless").says("1 added");
    sandbox
}

#[track_caller]
fn gate(sandbox: &Sandbox, status: i32, sed: &str, more: &str) -> Ran {
    sandbox.run(
        status,
        &format!("run --wpt c.jsonl --expect exp -e {{}}{more}"),
        &[&bent_engine("1", sed)],
    )
}

#[test]
fn a_recorded_failure_passes_the_gate_under_any_version() {
    let sandbox = blessed();
    assert_eq!(
        sandbox.read_json("exp/mine.json")["expectations"][0]["actual"],
        json!({ "href": "a:/uno" })
    );
    sandbox
        .run(0, "run --wpt c.jsonl --expect exp -e {}", &[&bent_engine("2", BUG)])
        .prints("1 passed, 1 failed; 1 as expected");
    sandbox.run(1, "run --wpt c.jsonl -e {}", &[&bent_engine("1", BUG)]);
}

#[test]
fn a_new_failure_fails_the_gate() {
    gate(&blessed(), 1, "s|/one|/uno|g; s|/two|/due|g", "").prints("NEW FAILURE");
}

#[test]
fn a_failure_with_another_value_fails_the_gate() {
    let sandbox = blessed();
    gate(&sandbox, 1, "s|/one|/eins|g", "")
        .prints("CHANGED FAILURE")
        .prints("recorded  href \"a:/uno\"");
    gate(&sandbox, 1, "/one/s|\"hash\":\"|&#|; s|/one|/uno|g", "").prints("CHANGED FAILURE");
    gate(&sandbox, 1, "s|.*/one.*|nonsense|", "").prints("CHANGED FAILURE");
}

#[test]
fn an_unexpected_pass_fails_the_gate() {
    gate(&blessed(), 1, "", "").prints("UNEXPECTED PASS");
}

#[test]
fn an_engine_cannot_get_past_the_gate_by_saying_less() {
    let sandbox = blessed();
    for evasion in ["s|.*/two.*|{\"unsupported\": true}|", "s|\"hash\":\"\",||"] {
        let sed = format!("{BUG}; {evasion}");
        gate(&sandbox, 1, &sed, "").prints("NEW SKIP");
        gate(&sandbox, 0, &sed, " --bless");
        gate(&sandbox, 0, &sed, "");
        gate(&sandbox, 0, BUG, " --bless");
    }
    gate(&sandbox, 1, &format!("{BUG}; s|\"hash\":\"\",||"), "");
}

#[test]
fn blessing_keeps_notes_and_entries_that_were_not_run() {
    let sandbox = blessed();
    let mut file = sandbox.read_json("exp/mine.json");
    (file["owner"], file["expectations"][0]["note"]) = (json!("the path team"), json!("tracked"));
    sandbox.write("exp/mine.json", file.to_string());

    gate(&sandbox, 0, "s|/two|/due|g", " --bless --filter two");
    gate(&sandbox, 0, "s|/one|/eins|g; s|/two|/due|g", " --bless")
        .says("0 added, 1 changed, 0 removed");
    let (text, file) = (sandbox.read("exp/mine.json"), sandbox.read_json("exp/mine.json"));
    assert_eq!(column(&file["expectations"], "name"), ["one", "two"]);
    assert_eq!(
        (&file["owner"], &file["expectations"][0]["note"]),
        (&json!("the path team"), &json!("tracked"))
    );
    gate(&sandbox, 0, "s|/one|/eins|g; s|/two|/due|g", " --bless");
    assert_eq!(sandbox.read("exp/mine.json"), text);
    gate(&sandbox, 0, "", " --bless").says("2 removed");
}

#[test]
fn one_set_of_expectations_serves_copies_that_name_and_check_a_case_differently() {
    let sandbox = blessed();
    sandbox.write_lines(
        "c.jsonl",
        [json!({ "comment": "reworded", "input": "a:/one", "expected": { "hash": "" } })],
    );
    gate(&sandbox, 0, BUG, "");
    gate(&sandbox, 0, BUG, " --bless").says("0 removed");
}

#[test]
fn a_write_that_fails_leaves_the_old_file_whole() {
    let sandbox = blessed();
    sandbox.run(0, "run -e url --expect exp --bless --filter setters_tests", &[]);
    let before = sandbox.read("exp/url.json");
    sandbox
        .shell(2, "ulimit -f 4; \"$URLPROOF\" run -e url --expect exp --bless")
        .says("exp/url.json");
    assert_eq!(sandbox.read("exp/url.json"), before);
    assert_eq!(std::fs::read_dir(sandbox.path("exp")).unwrap().count(), 2);
}

#[test]
fn an_engines_name_cannot_lead_out_of_the_folder() {
    let sandbox = blessed();
    sandbox.run(
        0,
        "run --wpt c.jsonl --expect exp --bless -e {}",
        &[&bent_engine("1", BUG).replace("mine", "../up")],
    );
    assert!(sandbox.path("exp/%2E.%2Fup.json").exists());
    sandbox.run(2, "run --expect misspelt", &[]).says("no such folder");
}

#[test]
fn the_projects_own_expectations_hold() {
    Sandbox::new().run(0, "run -e url --expect {}", &[&in_repository("wpt-data/expectations")]);
}

#[test]
fn leaving_a_getter_out_of_one_case_excuses_no_other() {
    let sandbox = blessed();
    let partly = format!("{BUG}; /two/s|\"hash\":\"\",||");
    gate(&sandbox, 0, &partly, " --bless");
    gate(&sandbox, 0, &partly, " --bless --filter one");
    gate(&sandbox, 0, &partly, "");
    gate(&sandbox, 1, &format!("{BUG}; s|\"hash\":\"\",||"), "").prints("NEW SKIP");
}

#[test]
fn a_getter_that_the_engine_lacks_is_recorded_once() {
    let sandbox = Sandbox::new();
    let case = |index| json!({ "input": format!("a:{index}"), "expected": { "href": format!("a:{index}"), "hash": "" } });
    sandbox.write_lines("c.jsonl", (0..100).map(case));
    sandbox
        .run(0, "run --wpt c.jsonl --expect exp --bless -e {}", &[&faulty_engine()])
        .says("0 added");
    assert!(
        sandbox.read_json("exp/faulty.json")["omits"].as_array().unwrap().contains(&json!("hash"))
    );
}

#[test]
fn a_superseded_case_excuses_no_crash() {
    let sandbox = Sandbox::new();
    let run = "run --filter https://xn--/ --out {} -e {}";
    sandbox.run(0, run, &["old.json", &bent_engine("1", "")]);
    sandbox.run(1, run, &["new.json", &bent_engine("2", "s/.*/nonsense/")]).says("1 crashed");
    sandbox.run(1, "compare old.json new.json", &[]);
}

#[test]
fn the_extended_suite_joins_a_gate_at_the_next_bless() {
    let sandbox = Sandbox::new();
    sandbox.write_lines("c.jsonl", [json!({ "input": "a:", "expected": { "href": "a:" } })]);
    let run = |status, more: &str| {
        sandbox.run(status, &format!("run -e url --wpt c.jsonl --expect exp{more}"), &[])
    };
    let corners = " --extended --filter extended-corners";
    run(0, " --bless");
    run(0, corners).prints("PENDING").prints("not held to the gate until the next --bless");
    run(0, &format!("{corners} --format junit")).prints("fails, and is pending");
    run(0, &format!("{corners} --bless")).says("the filter left out");
    assert!(!run(0, corners).stdout.to_lowercase().contains("pending"));

    let mut file = sandbox.read_json("exp/url.json");
    file["expectations"].as_array_mut().unwrap().retain(|entry| entry["case"]["input"] != "a: ?");
    sandbox.write("exp/url.json", file.to_string());
    let ran = run(1, corners);
    let rerun = ran.stdout.lines().find_map(|line| line.strip_prefix("  rerun: urlproof")).unwrap();
    sandbox
        .shell(1, &format!("\"$URLPROOF\" {rerun}"))
        .prints("NEW FAILURE")
        .prints("0 passed, 1 failed");
}

#[test]
fn other_tools_formats_keep_the_extended_suite_apart_from_wpt() {
    let sandbox = Sandbox::new();
    sandbox.run(1, "run -e url --extended --filter extended-corners --out runs.json", &[]);
    let count = sandbox.read_json("runs.json")["runs"][0]["results"].as_array().unwrap().len();
    let report = sandbox.run(0, "report runs.json --format wptreport", &[]).json();
    assert_eq!(column(&report["results"], "test"), ["/urlproof/extended-corners.html"]);
    assert_eq!(report["results"][0]["subtests"].as_array().unwrap().len(), count);
    sandbox
        .run(0, "report runs.json --format ini --out meta/", &[])
        .says("are not from WPT's data files");
    assert_eq!(std::fs::read_dir(sandbox.path("meta")).unwrap().count(), 0);
}

#[test]
fn a_folder_without_the_engines_file_says_whose_it_has() {
    let engine = bent_engine("1", BUG).replace("mine", "renamed");
    blessed()
        .run(1, "run --wpt c.jsonl --expect exp -e {}", &[&engine])
        .prints("1 passed, 1 failed; 1 fails the gate")
        .says("exp has no expectations for the engine \"renamed\"")
        .says("it has them for \"mine\"");
}

#[test]
fn only_narrows_a_run_and_never_a_blessed_gate() {
    let sandbox = blessed();
    let (engine, before) = (bent_engine("1", BUG), sandbox.read("exp/mine.json"));
    let run = |status, more: &str| {
        sandbox.run(status, &format!("run --wpt c.jsonl -e {{}} {more}"), &[&engine])
    };
    assert_eq!(run(0, "--only hash --format json").json()["runs"][0]["only"], json!(["hash"]));
    run(1, "--only href").prints("judged only on href").prints("--only href --filter");
    run(2, "--only port").prints("2 skipped").says("nothing was checked");
    run(2, "--only hsah").says("did you mean \"hash\"?");
    for bless in ["", " --bless"] {
        run(2, &format!("--only hash --expect exp{bless}")).says("blessed with every getter");
    }
    assert_eq!(sandbox.read("exp/mine.json"), before);
}

#[test]
fn a_death_that_needs_earlier_cases_fails_the_gate_until_it_is_blessed() {
    let sandbox = Sandbox::new();
    let case = |index| json!({ "input": format!("a:{index}"), "expected": { "href": format!("a:{index}") } });
    sandbox.write_lines("c.jsonl", (0..5).map(case));
    let greeting = r#"{"protocol": 1, "name": "n", "version": ""}"#;
    let run = |status, cases_a_life: usize, more: &str| {
        let answer = r#"printf '%s\n' "$line" | sed s/input/href/"#;
        let engine = format!(
            "cmd:echo '{greeting}'; n=0; while read -r line; do [ $((n += 1)) -le {cases_a_life} ] || exit 3; {answer}; done"
        );
        sandbox.run(status, &format!("run --wpt c.jsonl --expect exp -e {{}}{more}"), &[&engine])
    };
    run(0, 5, " --bless");
    run(1, 3, "").prints("only after other cases (1 test)").prints("exited with status 3");
    run(0, 3, " --bless");
    run(0, 5, " --bless --filter a:1");
    run(0, 3, "").prints("only after other cases, and twice");
    run(0, 5, " --bless");
    run(1, 3, "");
}

#[test]
#[ignore = "needs Node.js"]
fn a_case_that_is_recorded_as_a_skip_may_not_start_to_crash() {
    let sandbox = Sandbox::new();
    let run = |status, fault: &str, more: &str| {
        let engine = format!("cmd:node '{}' {fault}", fixture("slips.mjs"));
        let words = format!("run --wpt {{}} --expect exp -e {{}}{more}");
        sandbox.run(status, &words, &[&fixture("slips-cases.jsonl"), &engine])
    };
    run(0, "skips-one", " --bless");
    run(0, "skips-one", "");
    run(1, "dies-on-one", "").prints("CRASH").prints("recorded  unsupported");
}
