//! `urlproof diff`.

use serde_json::json;

use crate::sandbox::{BINARY, Sandbox, column, fixture, in_repository, signal, wait_for};

#[test]
fn known_findings_are_passed_over_and_blessing_keeps_notes() {
    let sandbox = Sandbox::new();
    sandbox
        .run(1, "diff --seed 1 --cases 3000", &[])
        .prints("NEW ")
        .prints("https://url.spec.whatwg.org/#path-state");
    sandbox.run(0, "diff --seed 1 --cases 3000 --known known --bless", &[]);
    let mut file = sandbox.read_json("known/url.json");
    file["known"][0]["note"] = json!("reported upstream");
    sandbox.write("known/url.json", file.to_string());

    let findings =
        sandbox.run(0, "diff --seed 1 --cases 3000 --known known --format json", &[]).json();
    assert!(
        findings["findings"].as_array().unwrap().iter().all(|finding| finding["known"] == true)
    );
    sandbox.run(0, "diff --seed 1 --cases 1 --known known --bless", &[]);
    assert_eq!(
        column(&sandbox.read_json("known/url.json")["known"], "id"),
        column(&file["known"], "id")
    );
    assert_eq!(sandbox.read_json("known/url.json")["known"][0]["note"], "reported upstream");
}

#[test]
fn the_projects_own_known_findings_hold() {
    let findings = Sandbox::new()
        .run(
            0,
            "diff --seed 9 --cases 20000 --format json --known {}",
            &[&in_repository("wpt-data/known")],
        )
        .json();
    assert!(
        findings["findings"].as_array().unwrap().len() > 15
            && findings["engines"][0]["fixed"].is_null()
    );
}

#[test]
fn cases_come_from_lists_case_files_artifacts_and_saved_findings() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "https://example.com/\n\ndata:a ?\n");
    sandbox.write_lines("cases", [json!({ "input": "data:a ?" })]);
    sandbox.write(&format!("artifacts/crash-{}", "0".repeat(40)), " data:a ?");
    sandbox.write("renamed", b"\0data:\xFF\x00data:a ?");
    sandbox.run(1, "diff --from list --format json --out saved", &[]);
    for (path, cases) in [("list", 2), ("cases", 1), ("artifacts", 1), ("renamed", 1), ("saved", 1)]
    {
        let found = sandbox.run(1, "diff --format json --from {}", &[path]).json();
        assert_eq!(
            (&found["cases"], &found["findings"][0]["case"]),
            (&json!(cases), &json!({ "input": "a: ?" })),
            "{path}"
        );
    }
    sandbox.write("empty", "\n");
    sandbox.run(2, "diff --from empty", &[]).says("no case to compare in empty");
    sandbox.write("latin", b"http://caf\xE9.example/\n");
    sandbox.run(2, "diff --from latin", &[]).says("latin:1: the text is not valid UTF-8");
}

#[test]
fn crashes_and_hangs_of_another_process_are_shrunk() {
    let sandbox = Sandbox::new();
    let engine = r#"cmd:echo '{"protocol": 1, "name": "n", "version": ""}'
        while IFS= read -r line; do case $line in *!*) exit 1;; *~*) sleep 600;; esac; echo '{"failure": true}'; done"#;
    sandbox.write("list", "x\nxy!z/\nxy~z/\n");
    let found = sandbox
        .run(
            1,
            "diff --from list --wpt {} --timeout 1s --format json -e {}",
            &[&in_repository("wpt-data/cases/empty-path.jsonl"), engine],
        )
        .json();
    let mut shrunk: Vec<_> = found["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| format!("{} {}", it["field"], it["case"]["input"]))
        .collect();
    shrunk.sort();
    assert_eq!(shrunk, ["\"crash\" \"!\"", "\"timeout\" \"~\""]);
}

#[test]
fn ctrl_c_keeps_the_findings_and_blesses_nothing() {
    let sandbox = Sandbox::new();
    let engine = format!(
        r#"cmd:echo '{{"protocol": 1, "name": "n", "version": ""}}'; tee seen | '{BINARY}' eval -e url"#
    );
    let mut child = sandbox
        .command(BINARY)
        .args(["diff", "--time", "10m", "--out", "found.json", "-e", &engine])
        .args(["--known", "known", "--bless"])
        .spawn()
        .unwrap();
    wait_for("some rounds", || {
        sandbox.path("seen").metadata().is_ok_and(|file| file.len() > 1_000_000)
    });
    signal("INT", child.id());
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert!(sandbox.read_json("found.json")["findings"].as_array().unwrap().len() > 3);
    assert!(!sandbox.path("known").exists());
}

#[test]
fn coverage_lists_the_steps_that_cases_never_take() {
    let sandbox = Sandbox::new();
    sandbox.write("one", "http://h/");
    sandbox.run(0, "coverage one", &[]).prints("IPv6 parser, step 5.1");
    sandbox.run(0, "generate --cases 50000 --out many", &[]);
    assert_eq!(sandbox.run(0, "coverage many --format json", &[]).json()["not_taken"], json!([]));
    sandbox.write_lines("call", [json!({ "input": "a:", "ops": [["searchParams.sort"]] })]);
    sandbox.run(0, "coverage many call", &[]).prints("searchParams.append");
}

#[test]
fn a_baseline_fails_for_a_regression_alone_in_every_format() {
    let sandbox = Sandbox::new();
    sandbox.run(0, "diff -e url --baseline url --cases 2000", &[]);
    sandbox.write("list", "a: ?\nhttp://h/\n");
    let fixed =
        sandbox.run(0, "diff -e parser --baseline url --from list --format json", &[]).json();
    assert_eq!(
        (&fixed["findings"], &fixed["fixes"][0]["case"]["input"]),
        (&json!([]), &json!("a: ?"))
    );

    let worse = "diff -e url --baseline parser --from list --format {}";
    let finding = &sandbox.run(1, worse, &["json"]).json()["findings"][0];
    assert_eq!(
        (&finding["change"], &finding["baseline"]["href"]),
        (&json!("regressed"), &json!("a:%20?"))
    );
    for format in ["text", "html", "markdown", "bug", "junit"] {
        sandbox.run(1, worse, &[format]).prints("unencoded in an opaque path");
    }
    sandbox.run(2, "diff -e url -e ada --baseline parser", &[]).says("one engine");
    sandbox.run(2, "diff --baseline parser --known known", &[]).says("cannot be used with");
}

#[test]
fn findings_blessed_by_the_first_release_stay_known_and_keep_their_notes() {
    let sandbox = Sandbox::new();
    sandbox.write("known/url.json", std::fs::read(fixture("format-1/known/url.json")).unwrap());
    let recorded = "diff --from known/url.json --known known --format json";
    let found = sandbox.run(0, recorded, &[]).says("blessed by an earlier release").json();
    assert!(found["findings"].as_array().unwrap().iter().all(|it| it["known"] == true));
    let run = "diff --seed 1 --cases 1 --known known --format json";
    sandbox.run(0, &format!("{run} --bless"), &[]);
    let after = sandbox.run(0, run, &[]);
    assert!(after.stderr.is_empty() && after.json()["suite_cases"].as_u64() > Some(5000));
    assert!(sandbox.read("known/url.json").contains("This note must be kept."));
}

#[test]
fn an_accepted_change_is_shown_and_excuses_no_other() {
    let sandbox = Sandbox::new();
    sandbox.write("one", "a: ?\n");
    sandbox.write("two", "a: ?\na:/a:/..\n");
    let diff = "diff -e url --baseline parser --format json --from {}";
    let found = sandbox.run(1, diff, &["one"]).json();
    let (id, accepting) = (column(&found["findings"], "id")[0], format!("{diff} --accept {{}}"));
    assert_eq!(sandbox.run(0, &accepting, &["one", id]).json()["findings"][0]["accepted"], true);
    sandbox.run(1, &accepting, &["two", id]);
    sandbox.run(1, &accepting, &["one", "0000"]).says("no change has this id");
    sandbox.run(2, "diff --accept 0000", &[]).says("--baseline");
}

#[test]
fn only_narrows_a_run_and_a_blessed_gate_cannot_be_narrowed() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "a: ?\n");
    sandbox.run(0, "diff --from list --only hostname", &[]);
    sandbox.run(0, "diff --from list --only hostname --baseline parser", &[]);
    sandbox.run(1, "diff --from list --only pathname --baseline parser", &[]);
    sandbox.run(0, "diff --from list --only hostname,pathname --known known --bless", &[]);
    sandbox.run(0, "diff --from list --only hostname,pathname --known known", &[]);
    for bless in ["", " --bless"] {
        let narrower = format!("diff --from list --only hostname --known known{bless}");
        sandbox.run(2, &narrower, &[]).says("blessed with --only hostname,pathname");
    }
}

#[test]
#[ignore = "needs Python"]
fn a_case_that_names_another_host_is_not_lost_in_shrinking() {
    let sandbox = Sandbox::new();
    sandbox.write_lines("case", [json!({ "input": "http://a\\@b/" })]);
    let engine = format!("cmd:python3 '{}'", fixture("urlsplit.py"));
    let found =
        sandbox.run(1, "diff --from case --only hostname --format json -e {}", &[&engine]).json();
    assert_eq!(found["findings"][0]["impact"], "host");
    assert!(found["findings"][0]["case"]["input"].as_str().unwrap().contains('\\'));
}

#[test]
fn verbose_names_the_rule_that_joined_two_cases() {
    let sandbox = Sandbox::new();
    let case = |url| json!({ "input": url, "ops": [["host", ":"]] });
    sandbox.write_lines("cases", [case("a:/"), case("a://a")]);
    sandbox.run(1, "diff --from cases --verbose", &[]).says(", by the rule WrongNeighbour");
}

#[test]
#[ignore = "needs Node.js"]
fn no_known_panic_no_unsteady_bug_and_no_silence_hides_a_new_fault() {
    let from = format!("--from {}", fixture("slips-cases.jsonl"));
    for (cases, blessed, then) in [
        (&*from, "panics-on-hash", "panics-on-port"),
        ("--seed 1 --cases 2000", "later-drops-username", "later-swaps-host"),
        ("--seed 1 --cases 2000", "", "mute"),
    ] {
        let sandbox = Sandbox::new();
        let engine = |more: &str| format!("cmd:node '{}' {blessed} {more}", fixture("slips.mjs"));
        let diff = format!("diff {cases} --known known -e {{}}");
        sandbox.run(0, &format!("{diff} --bless"), &[&engine("")]);
        sandbox.run(0, &diff, &[&engine("")]);
        sandbox.run(1, &diff, &[&engine(then)]);
    }
}

/// An engine that is `real` with one more bug.
fn regressed(bug: &str, real: &str) -> String {
    format!("cmd:node '{}' {bug} '{BINARY}' eval -e {real}", fixture("regress.mjs"))
}

#[test]
#[ignore = "needs Node.js"]
fn no_known_bug_and_no_old_one_hides_a_new_one() {
    let long_query = format!("http://a\u{FFFD}b/?{}", "q".repeat(200));
    let bugs = [
        ("url", "slash-for-empty", json!({ "input": "foo://h", "ops": [["pathname", ""]] })),
        ("url", "refuses-punycode", json!({ "input": "https://xn--9ca/" })),
        ("ada", "drops-fffd", json!({ "input": "http://a\u{FFFD}b/" })),
        ("spec", "drops-unassigned", json!({ "input": "http://a\u{50000}/" })),
        ("spec", "long-query", json!({ "input": long_query })),
        ("spec", "hangs", json!({ "input": "file://h/" })),
    ];
    let sandbox = Sandbox::new();
    for (real, bug, case) in bugs {
        let (old, new) = (regressed("none", real), regressed(bug, real));
        if !sandbox.path(real).exists() {
            sandbox.run(0, "diff --seed 1 --cases 5000 --known {} --bless -e {}", &[real, &old]);
        }
        sandbox.write_lines("case", [case]);
        let shown = |flag, value| {
            let words = "diff --from case --timeout 2s --format json {} {} -e {}";
            let mut found = sandbox.run(1, words, &[flag, value, &new]).json()["findings"].take();
            found
                .as_array_mut()
                .unwrap()
                .retain(|it| it["known"] == false && it["unicode_version"] == false);
            found
        };
        assert_ne!(shown("--known", real), json!([]), "{bug}");
        assert!(column(&shown("--baseline", &old), "change").contains(&"regressed"), "{bug}");
    }
}

#[test]
#[ignore = "needs Node.js"]
fn a_run_goes_on_after_a_hang_on_common_input_and_finds_the_other_bug() {
    let engine = regressed("hangs+refuses-punycode", "spec");
    let words = "diff --seed 1 --cases 5000 --timeout 2s --format json -e {}";
    let found = Sandbox::new().run(1, words, &[&engine]).json();
    let fields = column(&found["findings"], "field");
    assert!(fields.contains(&"timeout") && fields.contains(&"failure"), "{fields:?}");
    assert_eq!(found["cases"], 5000);
}

/// Any change to shrinking, grouping or titles shows in the diff of these snapshots.
#[test]
#[cfg(feature = "ada")]
fn the_findings_of_url_and_ada_on_a_fixed_seed() {
    let text = |case: &serde_json::Value| {
        format!("{:#}", serde_json::from_value::<urlproof_engines::Case>(case.clone()).unwrap())
    };
    for engine in ["url", "ada"] {
        let words = "diff --seed 1 --cases 20000 --format json -e {}";
        let found = Sandbox::new().run(1, words, &[engine]).json();
        let describe = |finding: &serde_json::Value| {
            let joined = finding["variants"].as_array().into_iter().flatten();
            let joined: String =
                joined.map(|it| format!("  also {}\n", text(&it["case"]))).collect();
            format!(
                "{}\n  {}\n{joined}",
                finding["title"].as_str().unwrap(),
                text(&finding["case"])
            )
        };
        let mut findings: Vec<_> =
            found["findings"].as_array().unwrap().iter().map(describe).collect();
        findings.sort();
        insta::assert_snapshot!(format!("findings_of_{engine}"), findings.concat());
    }
}
