//! Engines in other processes, and the ways in which they fail.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::sandbox::{BINARY, Sandbox, faulty_engine, in_repository, signal, wait_for};

/// Runs 300 cases with `fault` in the middle, checks the others' answers, and returns its own.
fn answer_to(fault: &str, wrapper: &str) -> Value {
    let sandbox = Sandbox::new();
    let input = |index| if index == 150 { fault.to_owned() } else { format!("a:{index}") };
    sandbox.write_lines("c.jsonl", (0..300).map(|index| json!({ "input": input(index) })));
    let mut answers = sandbox
        .run(0, "eval c.jsonl --timeout 2s -e {}", &[&(faulty_engine() + wrapper)])
        .json_lines();
    assert_eq!(answers.len(), 300);
    for (index, answer) in answers.iter().enumerate().filter(|(index, _)| *index != 150) {
        assert_eq!(*answer, json!({ "href": input(index) }));
    }
    answers.swap_remove(150)
}

#[test]
fn a_crash_in_a_batch_is_that_cases_alone() {
    assert_eq!(
        answer_to("CRASH", ""),
        json!({ "crash": "exited with status 3; its standard error ends:\nlast words" })
    );
}

#[test]
fn a_hang_in_a_batch_is_that_cases_alone() {
    assert_eq!(answer_to("HANG", ""), json!({ "timeout": true }));
}

#[test]
fn nonsense_in_a_batch_is_that_cases_alone() {
    for (fault, why) in [
        ("NONSENSE", "not JSON"),
        ("GETTERLESS", "no getter"),
        ("ENDLESS", "a line of more than"),
        ("TWICE", "more lines than"),
    ] {
        let answer = answer_to(fault, "");
        assert!(answer["crash"].as_str().unwrap().contains(why), "{answer}");
    }
}

#[test]
fn an_answer_may_leave_out_href() {
    assert_eq!(answer_to("HREFLESS", ""), json!({ "pathname": "/" }));
}

#[test]
fn a_missing_answer_shifts_no_other() {
    assert_eq!(answer_to("SILENT", ""), json!({ "timeout": true }));
}

#[test]
fn two_missing_answers_shift_no_other() {
    let sandbox = Sandbox::new();
    sandbox.write_lines(
        "c.jsonl",
        ["SILENT", "a:", "b:", "SILENT", "c:"].map(|input| json!({ "input": input })),
    );
    let answers =
        sandbox.run(0, "eval c.jsonl --timeout 1s -e {}", &[&faulty_engine()]).json_lines();
    let hrefs: Vec<_> = answers.iter().map(|answer| answer["href"].as_str()).collect();
    assert_eq!(hrefs, [None, Some("a:"), Some("b:"), None, Some("c:")]);
}

#[test]
fn a_death_that_does_not_repeat_blames_no_case() {
    assert_eq!(answer_to("ONCE", ""), json!({ "href": "ONCE" }));
}

#[test]
fn large_cases_and_answers_do_not_block_each_other() {
    let sandbox = Sandbox::new();
    let input = format!("data:,{}é", "x".repeat(300_000));
    sandbox.write_lines("c.jsonl", (0..20).map(|_| json!({ "input": input })));
    let engine = format!(
        r#"cmd:echo '{{"protocol": 1, "name": "n", "version": ""}}'; tee seen | '{BINARY}' eval"#
    );
    assert_eq!(
        sandbox.run(0, "eval c.jsonl -e {}", &[&engine]).stdout,
        sandbox.run(0, "eval c.jsonl", &[]).stdout
    );
    assert!(sandbox.read("seen").is_ascii());
}

#[test]
fn an_engine_that_cannot_start_is_an_error_with_a_remedy() {
    let cases = [
        ("cmd:no-such-program", "status 127"),
        ("cmd:echo hello", "no greeting"),
        (r#"cmd:echo '{"protocol": 2}'"#, "speaks protocol 2"),
        ("cmd:yes", "no greeting"),
        ("firefox=no/such/build", "apt-get install firefox-esr"),
        ("node=/no/such/node", "Install Node.js"),
        ("deno=.", "npm install deno"),
        ("firefx", "did you mean \"firefox\"?"),
    ];
    for (engine, message) in cases {
        Sandbox::new().run(2, "run -e {}", &[engine]).says(message);
    }
}

#[test]
fn an_engine_that_never_answers_is_given_up_on() {
    let engine = r#"cmd:echo '{"protocol": 1, "name": "n", "version": ""}'; sleep 600"#;
    Sandbox::new()
        .run(2, "run --timeout 50ms -e {}", &[engine])
        .says("flush one line for each case");
}

/// Signals a run whose engine hangs, and waits until the process that `helper` starts has ended.
fn status_after(name: &str, command: &str, helper: &str) -> Option<i32> {
    let sandbox = Sandbox::new();
    let engine = format!(
        r#"cmd:{helper} & echo '{{"protocol": 1, "name": "n", "version": ""}}'; read line; echo $! > pid.new; mv pid.new pid; wait"#
    );
    let arguments = [command, "--timeout", "1h", "-e", &engine];
    let mut child = sandbox.command(BINARY).args(arguments).stdout(Stdio::null()).spawn().unwrap();
    wait_for("the engine", || sandbox.path("pid").exists());
    signal(name, child.id());
    let state = || sandbox.shell(0, "ps -o stat= -p \"$(cat pid)\" || true").stdout;
    wait_for("its end", || matches!(state().trim().chars().next(), None | Some('Z')));
    child.wait().unwrap().code()
}

#[test]
fn ctrl_c_ends_the_engine_and_what_it_started() {
    assert_eq!(status_after("INT", "run", "sleep 600"), Some(130));
}

#[test]
fn ctrl_c_does_not_wait_for_a_case_that_hangs() {
    assert_eq!(status_after("INT", "diff", "sleep 600"), Some(130));
}

#[test]
fn no_process_of_an_engine_outlives_a_kill() {
    assert_eq!(status_after("KILL", "run", "env -i sleep 600"), None);
    if cfg!(target_os = "linux") {
        assert_eq!(status_after("KILL", "run", "setsid sleep 600"), None);
    }
}

#[test]
fn eval_answers_the_lines_before_a_bad_one() {
    let ran = Sandbox::new().shell(2, r#"printf '%s\n' '{"input": "a:\ud800"}' '{"input": "/"}' '{"input": 1}' | "$URLPROOF" eval"#);
    let answers = ran.says("<standard input>:3: \"input\": invalid type").json_lines();
    assert_eq!(
        (&answers[0]["href"], &answers[1]),
        (&json!("a:%EF%BF%BD"), &json!({ "failure": true }))
    );
}

#[test]
#[ignore = "needs Node.js"]
fn the_example_adapter_answers_like_node() {
    let adapter = format!("cmd:node '{}'", in_repository("examples/adapter.mjs"));
    let sandbox = Sandbox::new();
    let cases = in_repository("wpt-data/cases/reported.jsonl");
    assert_eq!(
        sandbox.run(0, "eval -e {} {}", &[&adapter, &cases]).stdout,
        sandbox.run(0, "eval -e node {}", &[&cases]).stdout
    );
}

#[test]
#[ignore = "needs Node.js"]
fn a_case_that_may_abort_node_loses_no_other() {
    let sandbox = Sandbox::new();
    let deadly = json!({ "input": "foo://h", "ops": [["host", ":80"], ["host", "a"]] });
    sandbox.write_lines(
        "c.jsonl",
        (0..999).map(|index| {
            if index == 500 { deadly.clone() } else { json!({ "input": format!("a:{index}") }) }
        }),
    );
    let answers = sandbox.run(0, "eval -e node c.jsonl", &[]).json_lines();
    // Node 20 aborts. Later versions answer.
    assert!(
        answers[500]["crash"].as_str().is_some_and(|why| why.contains("signal 6"))
            || answers[500]["href"].is_string()
    );
    assert!(
        (0..999)
            .filter(|&index| index != 500)
            .all(|index| answers[index]["href"] == format!("a:{index}"))
    );
}

#[test]
#[ignore = "needs Node.js, and `npm ci` for whatwg-url"]
fn the_model_and_the_parser_agree_with_the_reference_implementation() {
    let engine = format!("whatwg-url={}", in_repository(""));
    let report = Sandbox::new()
        .run(0, "diff -e parser -e {} --seed 1 --cases 30000 --format json", &[&engine])
        .json();
    assert_eq!(
        (&report["engines"][1]["version"], &report["findings"]),
        (&json!("17.3.2"), &json!([]))
    );
}
