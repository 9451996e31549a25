//! Each way of getting worse, on top of each state that can be recorded.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;
use crate::Verdict;

/// What an engine can do with a case, by name. The tests check `href` and `hash`.
const STATES: [(&str, Bug); 12] = [
    ("right", NO_BUG),
    ("wrong", WRONG_HREF),
    ("another wrong value", |_, answer| {
        *answer =
            Observation::Url([(Getter::Href, "other"), (Getter::Hash, "")].into_iter().collect());
    }),
    ("another wrong getter", |_, answer| spoil(answer, Getter::Hash)),
    ("refusal", |_, answer| *answer = Observation::Failure),
    ("panic", |_, answer| *answer = crash("panicked: src/a.rs:1: no")),
    ("another panic", |_, answer| *answer = crash("panicked: src/b.rs:1: no")),
    ("death", |_, answer| *answer = crash("exited with status 3")),
    ("hang", |_, answer| *answer = Observation::Timeout),
    ("skip", |_, answer| *answer = Observation::Unsupported),
    ("no hash", |_, answer| leave_out(answer, Getter::Hash)),
    ("no href", |_, answer| leave_out(answer, Getter::Href)),
];

const SOUND: &str = r#"{"input": "sound:", "expected": {"href": "sound:"}}"#;
const PLAIN: &str = r#"{"input": "a:", "expected": {"href": "a:", "hash": ""}}"#;

fn crash(why: &str) -> Observation {
    Observation::Crash(why.to_owned())
}

fn leave_out(answer: &mut Observation, getter: Getter) {
    if let Observation::Url(getters) = answer {
        getters.remove(getter);
    }
}

/// The bug, on the cases that `applies` picks.
fn on(applies: fn(&Case) -> bool, bug: Bug) -> impl AnyBug {
    move |case: &Case, answer: &mut Observation| {
        if applies(case) {
            bug(case, answer);
        }
    }
}

fn but_sound(bug: Bug) -> impl AnyBug {
    on(|case| case.input != "sound:", bug)
}

/// The changes of state that pass the gate. It must pass each unchanged engine.
fn changes_that_pass(suite: &Suite, applies: fn(&Case) -> bool) -> Vec<String> {
    let mut passing = Vec::new();
    for (before, blessed) in STATES {
        let bench = Bench::new(vec![suite.clone(), super::suite("sound", None, &[SOUND])]);
        bench.bless(on(applies, blessed), "");
        for (after, bug) in STATES {
            let passes = !bench.verdicts(on(applies, bug)).contains('F');
            assert!(passes || before != after, "an unchanged engine fails: {before}");
            passing.extend((passes && before != after).then(|| format!("{before} > {after}")));
        }
    }
    passing
}

/// The changes in which the engine says more than was recorded, and nothing wrong.
const SAYS_MORE: [&str; 5] =
    ["skip > right", "skip > no hash", "skip > no href", "no hash > right", "no href > right"];

#[test]
fn only_saying_more_and_saying_it_right_passes() {
    let plain = suite("wpt", None, &[PLAIN]);
    assert_eq!(changes_that_pass(&plain, |case| case.input == "a:"), SAYS_MORE);
}

#[test]
fn one_check_of_several_is_held_like_a_test_of_its_own() {
    let other = r#"{"input": "b:", "expected": {"href": "b:"}}"#;
    let mut several = suite("wpt", None, &[other, PLAIN]);
    let second = several.tests.remove(1);
    several.tests[0].checks.extend(second.checks);
    assert_eq!(changes_that_pass(&several, |case| case.input == "a:"), SAYS_MORE);

    // Nor does a check that is pending excuse another.
    let bench = Bench::new(vec![several, suite("sound", None, &[SOUND])]);
    bench.bless(on(|case| case.input == "a:", STATES[9].1), "");
    assert_eq!(bench.verdicts(on(|case| case.input == "b:", WRONG_HREF)), "F.");
}

#[test]
fn the_answer_to_a_superseded_test_may_change_only_to_the_standards() {
    let test = r#"{"input": "http://a.b.c.xn--pokxncvks", "expected": {"failure": true}}"#;
    let superseded = suite("wpt", None, &[test]);
    let passing = changes_that_pass(&superseded, |case| case.input != "sound:");
    let to_right = ["wrong", "another wrong value", "another wrong getter", "refusal", "skip"];
    assert!(to_right.iter().all(|it| passing.contains(&format!("{it} > right"))), "{passing:#?}");
    let is_better = |change: &String| {
        let (before, after) = change.split_once(" > ").unwrap();
        after == "right" || after.starts_with("no ") && ["refusal", "skip"].contains(&before)
    };
    assert!(passing.iter().all(is_better), "{passing:#?}");

    let bench = Bench::new(vec![superseded, suite("sound", None, &[SOUND])]);
    let hangs = but_sound(STATES[8].1);
    bench.bless(hangs.clone(), "");
    assert_eq!(bench.bless(NO_BUG, "").removed, 1);
    assert_eq!(bench.verdicts(hangs), "F.", "a hang that was fixed cannot come back");
}

#[test]
fn a_recorded_answer_covers_no_other_that_the_case_gets_in_the_same_run() {
    let refuses_but_first = || {
        let asked = std::sync::Arc::new(AtomicUsize::new(0));
        move |_: &Case, answer: &mut Observation| {
            let is_first = asked.fetch_add(1, Ordering::Relaxed) == 0;
            *answer = if is_first { Observation::Timeout } else { Observation::Failure };
        }
    };
    let bench = Bench::new(vec![suite("wpt", None, &[PLAIN, PLAIN])]);
    bench.bless(STATES[4].1, "");
    assert_eq!(bench.verdicts(refuses_but_first()), "FF");
    bench.bless(refuses_but_first(), "");
    assert_eq!(bench.verdicts(refuses_but_first()), "..");
}

#[test]
fn a_panic_whose_line_has_moved_passes_and_leaves_the_file_alone() {
    let bench = Bench::new(vec![suite("wpt", None, &[PLAIN])]);
    bench.bless(STATES[5].1, "");
    let moved: Bug = |_, answer| *answer = crash("panicked: src/a.rs:99: no");
    assert_eq!((bench.verdicts(moved).as_str(), bench.bless(moved, "").changed), (".", 0));
}

#[test]
fn an_earlier_releases_file_leaves_pending_only_what_an_upgrade_can_cause() {
    // A letter for each of `STATES`.
    for (recorded, verdicts) in [
        (json!({ "unsupported": true }), "pppppFFFF.pp"),
        (json!({ "crash": "panicked: no" }), "FFFFF..pFFFF"),
        (json!({ "crash": "answered nonsense (no href): {}" }), "FFFFFpppFFFp"),
    ] {
        let entries = json!([{ "case": { "input": "a:" }, "actual": recorded }]);
        let bench = Bench::released(vec![suite("wpt", None, &[PLAIN])], entries);
        assert_eq!(STATES.map(|(_, bug)| bench.verdicts(bug)).concat(), verdicts, "{recorded}");
    }
}

#[test]
fn a_getter_that_only_lists_have_is_recorded_once_and_still_required_of_them() {
    let line = |number| json!({ "input": format!("a:{number}"), "expected": { "hash": "", "searchParams": "" } });
    let list =
        json!({ "input": "k", "via": "URLSearchParams", "expected": { "searchParams": "k=" } });
    let lines: Vec<_> = (0..100).map(line).chain([list]).map(|it| it.to_string()).collect();
    let lines: Vec<_> = lines.iter().map(String::as_str).collect();
    let bench = Bench::new(vec![suite("wpt", None, &lines)]);
    let lacks: Bug = |_, answer| {
        spoil(answer, Getter::Port);
        leave_out(answer, Getter::SearchParams);
    };
    let in_urls = || on(|case| case.via != Via::SearchParams, lacks);
    assert_eq!(bench.bless(in_urls(), "").added, 0);
    assert!(!bench.verdicts(in_urls()).contains('F'));
    assert!(bench.verdicts(lacks).ends_with(".F"));
}

#[test]
fn a_gate_cannot_be_narrowed() {
    let mut bench = Bench::new(vec![suite("wpt", None, &[PLAIN, SOUND])]);
    let wrong_hash = STATES[3].1;
    bench.only = "href,hash".parse().unwrap();
    bench.bless(wrong_hash, "");
    let file = bench.file();
    assert_eq!(file["only_getters"], json!(["href", "hash"]));

    bench.only = "href,port".parse().unwrap();
    let (mut expectations, mut run) = bench.run(wrong_hash, "");
    let error = expectations.bless(&run).unwrap_err().to_string();
    assert!(error.contains("blessed with --only href,hash") && bench.file() == file, "{error}");
    expectations.judge(&mut run);
    assert_eq!(run.verdict(), Verdict::Fail);

    bench.only = Only::ALL;
    assert_eq!(bench.verdicts(wrong_hash), "..");
    bench.bless(wrong_hash, "");
    assert_eq!(bench.file()["only_getters"], Value::Null);
}

#[test]
fn a_narrowed_gate_still_holds_whether_a_case_parses() {
    let invalid = r#"{"input": "", "expected": {"failure": true}}"#;
    let mut bench = Bench::new(vec![suite("wpt", None, &[PLAIN, invalid])]);
    bench.only = "port".parse().unwrap();
    let statuses: Vec<_> = bench.run(WRONG_HREF, "").1.results.iter().map(|it| it.status).collect();
    assert_eq!(statuses, [crate::Status::Skip, crate::Status::Pass]);

    let accepts: Bug = |_, it| *it = Observation::Url([(Getter::Href, "")].into_iter().collect());
    bench.bless(NO_BUG, "");
    assert_eq!([STATES[4].1, accepts].map(|bug| bench.verdicts(bug)), ["F.", ".F"]);
    bench.bless(accepts, "");
    assert_eq!([accepts, NO_BUG].map(|bug| bench.verdicts(bug)), ["..", ".F"]);
}
