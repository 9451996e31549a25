//! Results and snippets that come from elsewhere.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, column, fixture};

const CONSTRUCTOR: &str = "/url/url-constructor.any.html?exclude=(file|javascript|mailto)";
const WORKER: &str = "/url/url-constructor.any.worker.html?exclude=(file|javascript|mailto)";
const ORIGIN: &str = "/url/url-origin.any.html";
const PARSING: &str = "Parsing: <https://test:@test> without base";
const ORIGIN_PARSING: &str = "Origin parsing: <https://test:@test> without base";
const WRONG_HREF: &str =
    r#"assert_equals: href expected "https://test@test/" but got "https://test:@test/""#;
const WRONG_ORIGIN: &str = r#"assert_equals: origin expected "https://test" but got "null""#;

/// A page with one subtest, which passes if it has no message.
fn page(test: &str, name: &str, message: Option<&str>) -> Value {
    let status = if message.is_some() { "FAIL" } else { "PASS" };
    json!({ "test": test, "status": "OK", "subtests": [{ "name": name, "status": status, "message": message }] })
}

fn timed_out(test: &str, name: &str) -> Value {
    json!({ "test": test, "status": "TIMEOUT", "subtests": [{ "name": name, "status": "TIMEOUT", "message": "Test timed out" }] })
}

/// The report of version `day` of a browser, on that day of January 1970.
fn wptreport(day: u64, pages: &[Value]) -> String {
    let run_info = json!({ "product": "safari", "browser_version": day.to_string(), "os": "mac", "revision": "abc" });
    json!({ "run_info": run_info, "time_start": day * 86_400_000, "results": pages }).to_string()
}

/// Compares two reports, and gives the names of the lists that are not empty.
#[track_caller]
fn lists(status: i32, old: &[Value], new: &[Value]) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("old.json", wptreport(1, old));
    sandbox.write("new.json", wptreport(2, new));
    let parsing = json!([
        { "input": "https://test:@test", "base": null, "href": "https://test@test/", "origin": "https://test" },
        { "input": "https://xn--/", "base": null, "failure": true },
    ]);
    let setter = json!({ "href": "a://example.net", "new_value": "b", "expected": { "href": "b://example.net" } });
    sandbox.write("data/urltestdata.json", parsing.to_string());
    sandbox.write("data/setters_tests.json", json!({ "protocol": [setter] }).to_string());
    let comparison =
        sandbox.run(status, "compare old.json new.json --wpt data --format json", &[]).json();
    let names = ["regressed", "no_result", "changed", "fixed", "test_changed", "added", "removed"];
    let count = |name: &str| comparison[name].as_array().map_or(0, Vec::len);
    names.iter().flat_map(|name| vec![*name; count(name)]).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_subtest_of_a_case_is_held_to_its_own_past() {
    let [good, bad] = [None, Some(WRONG_HREF)].map(|it| page(CONSTRUCTOR, PARSING, it));
    let [good_worker, bad_worker] = [None, Some(WRONG_HREF)].map(|it| page(WORKER, PARSING, it));
    let [good_origin, bad_origin] =
        [None, Some(WRONG_ORIGIN)].map(|it| page(ORIGIN, ORIGIN_PARSING, it));
    let check = |status, old: &[&Value], new: &[&Value], expected: &str| {
        let owned = |pages: &[&Value]| pages.iter().map(|it| (*it).clone()).collect::<Vec<_>>();
        assert_eq!(lists(status, &owned(old), &owned(new)), expected, "{old:?}\n{new:?}");
    };
    check(1, &[&good, &good_origin], &[&bad, &bad_origin], "regressed");
    check(0, &[&bad], &[&good], "fixed");
    // One subtest that fails already does not cover for another.
    check(1, &[&bad, &good_origin], &[&bad, &bad_origin], "regressed");
    check(1, &[&bad, &good_worker], &[&bad, &bad_worker], "regressed");
    // What one side did not run is neither a regression nor a fix.
    check(0, &[&good], &[&good, &bad_origin], "added");
    check(0, &[&good, &bad_origin], &[&good], "");
    check(0, &[&good], &[&good, &bad_worker], "added");
    check(0, &[&good, &bad_worker], &[&good, &timed_out(WORKER, PARSING)], "");
    check(0, &[&timed_out(CONSTRUCTOR, PARSING)], &[&bad], "added");
    check(2, &[&good], &[&timed_out(CONSTRUCTOR, PARSING)], "no_result");
    // A failure has changed only if both values are known.
    check(0, &[&bad], &[&page(CONSTRUCTOR, PARSING, Some("something odd"))], "");
    check(1, &[&good], &[&page(CONSTRUCTOR, PARSING, Some("something odd"))], "regressed");
    check(1, &[&bad], &[&page(CONSTRUCTOR, PARSING, Some("Type error"))], "changed");
}

#[test]
fn other_copies_of_wpt_are_matched_by_case() {
    let old_name = page(
        "/url/url-constructor.html",
        "Parsing: <https://test:@test> against <about:blank>",
        None,
    );
    assert_eq!(lists(1, &[old_name], &[page(CONSTRUCTOR, PARSING, Some(WRONG_HREF))]), "regressed");

    let setter = |comment: &str, message| {
        [page(
            "/url/url-setters.any.html",
            &format!("URL: Setting <a://example.net>.protocol = 'b'{comment}"),
            message,
        )]
    };
    let wrong = r#"assert_equals: expected "b://example.net" but got "a://example.net""#;
    assert_eq!(lists(1, &setter("", None), &setter(" A 'new' comment", Some(wrong))), "regressed");

    // The data lacks the first test, and has an outdated form of the second.
    let new_test =
        |message| [page("/url/toascii.window.html", "é.example (using URL.host)", message)];
    assert_eq!(
        lists(
            1,
            &new_test(None),
            &new_test(Some(r#"assert_equals: expected "xn--9ca.example" but got "x""#))
        ),
        "regressed"
    );
    let superseded =
        |message| [page(CONSTRUCTOR, "Parsing: <https://xn--/> without base", message)];
    assert_eq!(lists(1, &superseded(None), &superseded(Some("Type error"))), "regressed");
    let accepted = "assert_throws_js: function \"() => {}\" did not throw";
    assert_eq!(lists(0, &superseded(None), &superseded(Some(accepted))), "test_changed");
}

#[test]
fn a_report_counts_what_it_leaves_out() {
    let sandbox = Sandbox::new();
    let sort = |message| page("/url/urlsearchparams-sort.any.html", "Sorting", message);
    let pages = [
        page(CONSTRUCTOR, PARSING, Some(WRONG_HREF)),
        page(WORKER, "Parsing: <x:new> without base", None),
        sort(None),
        page("/dom/a.html", PARSING, Some("no")),
        json!({ "test": "/css/b.html", "status": "FAIL" }),
    ];
    sandbox.write("r.json", wptreport(1, &pages).replace("Sorting", "Sorting \\ud800"));
    let run = &sandbox.run(0, "report r.json --format json", &[]).json()["runs"][0];
    assert_eq!(run["engine"], json!({ "name": "safari", "version": "1" }));
    assert_eq!(column(&run["results"], "status"), ["fail", "pass"]);
    assert_eq!(run["results"][0]["actual"], json!({ "href": "https://test:@test/" }));
    for format in ["text", "markdown", "html"] {
        let output =
            sandbox.run(0, "report r.json --format {}", &[format]).stdout.replace('\n', " ");
        for count in [
            "1 subtest matched",
            "2 tests not in url",
            "1 subtest matching no case, and left out",
            "1 subtest matching no case in the data",
        ] {
            assert!(output.contains(count), "{count} in {output}");
        }
    }
    let exported = sandbox.run(0, "report r.json --format wptreport", &[]).json();
    assert_eq!(column(&exported["results"], "test"), [CONSTRUCTOR, WORKER]);
    assert_eq!(exported["results"][0]["subtests"][0]["message"], WRONG_HREF);

    sandbox.write("old.json", wptreport(1, &[sort(None)]));
    sandbox.write("new.json", wptreport(2, &[sort(Some("no"))]));
    let text = sandbox.run(0, "compare old.json new.json", &[]).stdout;
    assert!(
        text.split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .contains("1 subtest went from passing to failing")
    );
}

#[test]
fn history_takes_gzipped_reports_in_chunks_and_skips_what_did_not_run() {
    let sandbox = Sandbox::new();
    let constructor = page(CONSTRUCTOR, PARSING, None);
    let [good, bad] = [None, Some(WRONG_ORIGIN)].map(|it| page(ORIGIN, ORIGIN_PARSING, it));
    for (day, origin) in (1..).zip([&good, &good, &bad, &timed_out(ORIGIN, ORIGIN_PARSING), &bad]) {
        sandbox.write(
            &format!("runs/{day}/a.json"),
            wptreport(day, std::slice::from_ref(&constructor)),
        );
        sandbox.write(&format!("runs/{day}/b.json"), wptreport(day, std::slice::from_ref(origin)));
        sandbox.write(
            &format!("runs/{day}/c.json"),
            wptreport(day, &[page("/dom/a.html", "a", None)]),
        );
    }
    sandbox.shell(0, "gzip runs/*/b.json");
    let history = sandbox.run(0, "history runs --format json", &[]).json();
    let [failing] = &history["failing"].as_array().unwrap()[..] else { panic!("{history}") };
    assert_eq!(
        json!([
            history["runs"],
            failing["last_good"]["version"],
            failing["first_bad"]["version"],
            failing["flips"]
        ]),
        json!([5, "2", "3", false])
    );
    // What `report` keeps of them is enough for the same answer.
    sandbox.run(0, "report runs --out small.json", &[]);
    assert_eq!(
        sandbox.run(0, "history small.json --format json", &[]).json()["failing"][0]["first_bad"],
        failing["first_bad"]
    );
}

#[test]
fn urlproofs_own_wptreport_reads_back_as_the_run_that_it_was() {
    let sandbox = Sandbox::new();
    let shaped = fixture("wpt-shaped");
    let run = |status, words: &str| sandbox.run(status, &format!("{words} --wpt {{}}"), &[&shaped]);
    for (engine, status) in [("url", 1), ("spec", 0)] {
        run(status, &format!("run -e {engine} --via all --out own.json"));
        run(0, "report own.json --format wptreport --out theirs.json");
        let imported = &run(0, "report theirs.json --format json").json()["runs"][0]["imported"];
        let is_in_wpt = |test: &&str| test.starts_with("/url/");
        assert_eq!(column(&imported["unmatched"], "test").into_iter().find(is_in_wpt), None);
        assert_eq!(imported["read_by_name"], 0);
        for files in ["own.json theirs.json", "theirs.json own.json"] {
            run(0, &format!("compare {files}")).prints("0 regressed, 0 changed, 0 fixed");
        }
    }
    sandbox.run(0, "run -e parser --out good.json", &[]);
    sandbox.run(1, "run -e url --out own.json", &[]);
    sandbox.run(0, "report own.json --format wptreport --out theirs.json", &[]);
    let regressed = |new| {
        let comparison = sandbox.run(1, "compare good.json {} --format json", &[new]).json();
        // A pass of a superseded test shows no value, so only urlproof's own run shows that it is wrong.
        let results = sandbox.read_json("own.json")["runs"][0]["results"].take();
        let superseded =
            results.as_array().unwrap().iter().filter(|it| it["superseded"].is_string());
        let superseded: Vec<_> = superseded.map(|it| it["name"].as_str().unwrap()).collect();
        let names = column(&comparison["regressed"], "name").into_iter();
        let mut names: Vec<_> =
            names.filter(|it| !superseded.contains(it)).map(String::from).collect();
        names.sort();
        names
    };
    assert_eq!(regressed("theirs.json"), regressed("own.json"));
}

#[test]
fn a_report_that_cannot_be_used_is_refused_with_the_cause() {
    let sandbox = Sandbox::new();
    let whole = wptreport(1, &[page(CONSTRUCTOR, PARSING, None)]);
    for (text, cause) in [
        (&whole[..whole.len() - 9], "bad.json:1: the JSON is cut off"),
        (&wptreport(1, &[page("/dom/a.html", "a", None)]), "no test in url/, and 1 elsewhere"),
        ("{\"results\": [\n{\"status\": \"OK\"}]}", "bad.json:2: missing field `test`"),
        ("{\"action\": \"suite_start\", \"thread\": \"main\"}\n{}", "wptrunner's raw log"),
        (&whole.replace("PASS", "Pass"), "unknown status \"Pass\""),
        (&whole.replace("time_start", "time_end"), "has no time_start"),
    ] {
        sandbox.write("bad.json", text);
        sandbox.run(2, "history bad.json", &[]).says(cause);
    }
    sandbox.write("whole.json", whole);
    sandbox
        .shell(2, "gzip -c whole.json | head -c 99 > cut.gz; \"$URLPROOF\" diff --from cut.gz")
        .says("cut.gz: the gzipped file is cut off");
    sandbox
        .shell(0, "gzip -c whole.json | \"$URLPROOF\" report /dev/stdin")
        .prints("safari 1: 1 passed");
}

#[test]
fn diff_reads_snippets_and_its_own_output() {
    let sandbox = Sandbox::new();
    // The last setter writes over the fault, which the script has printed by then.
    sandbox.write(
        "bug.js",
        "const u = new URL('a:/')\nu.pathname = '//p'\nconsole.log(u.href)\nu.href = 'b:'\n",
    );
    let found = sandbox.run(1, "diff --from bug.js --format json", &[]).json();
    for format in ["text", "markdown", "bug", "json"] {
        sandbox.run(1, "diff --from bug.js --out printed --format {}", &[format]);
        let again = sandbox.run(1, "diff --from printed --format json", &[]).json();
        assert_eq!(column(&again["findings"], "id"), column(&found["findings"], "id"), "{format}");
    }
    sandbox.write("expected_failures.txt", "<a:/> set pathname to <//p>\n");
    let listed = sandbox.run(1, "diff --from expected_failures.txt --format json", &[]).json();
    assert_eq!(column(&listed["findings"], "id"), column(&found["findings"], "id"));
    sandbox.write("notes.txt", "These are my notes.\n");
    sandbox.run(2, "diff --from notes.txt", &[]).says("notes.txt: this is prose");
}

#[test]
fn old_data_does_not_lend_its_values_to_a_pass() {
    let sandbox = Sandbox::new();
    // The built-in files expect a failure of this, and the report's copy of WPT does not.
    sandbox.write(
        "old.json",
        wptreport(1, &[page(CONSTRUCTOR, "Parsing: <https://xn--/> without base", None)]),
    );
    sandbox.write(
        "urltestdata.json",
        json!([{ "input": "https://xn--/", "base": null, "href": "https://xn--/" }]).to_string(),
    );
    sandbox.run(1, "run -e url --wpt urltestdata.json --out new.json", &[]);
    sandbox.run(1, "compare old.json new.json", &[]).prints("1 regressed");
}

/// A sandbox with the reports of `fixtures/wptreports`.
fn with_wptreports() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.shell(0, &format!("cp '{}'/*.json .", fixture("wptreports")));
    sandbox
}

#[test]
fn a_subsuite_is_compared_only_with_itself() {
    let sandbox = with_wptreports();
    let check = |old: &str, new: &str| {
        let comparison = sandbox.run(1, "compare {} {} --format json", &[old, new]).json();
        assert_eq!(column(&comparison["regressed"], "test"), ["/url/url-constructor.any.html"]);
        sandbox.run(0, "compare {} {}", &[old, old]).prints("0 regressed, 0 changed, 0 fixed");
    };
    check("subsuite-old.json", "subsuite-new.json");
    for format in ["json", "wptreport"] {
        sandbox.run(0, "report subsuite-old.json --out old --format {}", &[format]);
        sandbox.run(0, "report subsuite-new.json --out new --format {}", &[format]);
        check("old", "new");
    }
    let ini = sandbox.run(0, "report subsuite-old.json --format ini", &[]);
    assert_eq!(ini.says("are of a subsuite").stdout, "");
}

#[test]
fn a_known_intermittent_or_a_passing_retry_is_named_and_is_no_regression() {
    let sandbox = with_wptreports();
    sandbox.run(0, "report intermittent.json --format wptreport --out exported.json", &[]);
    for new in ["intermittent.json", "retry.json", "exported.json"] {
        sandbox
            .run(0, "compare pass.json {}", &[new])
            .prints("INTERMITTENT fails at times")
            .prints("0 regressed, 0 changed, 1 intermittent, 0 fixed, 0 test changed, 0 added");
        sandbox.run(0, "compare {} pass.json", &[new]).prints("0 regressed, 0 changed, 0 fixed");
    }
    let first_try = sandbox.read("retry.json").lines().next().unwrap().to_owned();
    sandbox.write("twice.json", format!("{first_try}\n{first_try}"));
    sandbox.run(1, "compare pass.json twice.json", &[]).prints("1 regressed").prints("0 added");
}

#[test]
fn a_workers_failure_is_written_as_the_workers() {
    let sandbox = with_wptreports();
    let ini = sandbox.run(0, "report worker.json --format ini", &[]).stdout;
    let sections: Vec<_> = ini.lines().filter(|line| line.starts_with('[')).collect();
    assert_eq!(sections, [format!("[{}]", &WORKER["/url/".len()..])]);
    let report = sandbox.run(0, "report worker.json --format wptreport", &[]).json();
    assert_eq!(column(&report["results"], "test"), [CONSTRUCTOR, WORKER]);
    let statuses = [0, 1].map(|page| column(&report["results"][page]["subtests"], "status"));
    assert_eq!(statuses, [["PASS"], ["FAIL"]]);
    assert_eq!(report["run_info"]["revision"], "a".repeat(40));
}

#[test]
fn a_page_that_did_not_finish_stays_so_and_keeps_a_comparison_from_passing() {
    let sandbox = with_wptreports();
    sandbox.run(0, "report timeout.json --format wptreport --out exported.json", &[]);
    let exported = sandbox.read_json("exported.json");
    assert_eq!(column(&exported["results"], "status"), ["TIMEOUT", "CRASH"]);
    for new in ["timeout.json", "exported.json"] {
        sandbox
            .run(2, "compare pass.json {}", &[new])
            .says("2 of the cases that passed have no result");
    }
    // The window's pass does not stand in for the worker's.
    let [window, worker] = [CONSTRUCTOR, WORKER].map(|test| page(test, PARSING, None));
    let crashed = json!({ "test": WORKER, "status": "CRASH" });
    assert_eq!(lists(2, &[window.clone(), worker], &[window, crashed]), "no_result");
}

/// A browser's file in which `PARSING` fails with this message or passes, after a subtest that passes.
fn expected_txt(browser: &str, message: Option<&str>) -> String {
    let other = "Parsing: <http://f:\n/c> against <http://example.org/foo/bar>";
    match (browser, message) {
        ("chromium", _) => {
            let failure =
                message.map(|it| format!("[FAIL] {PARSING}\n  {it}\n")).unwrap_or_default();
            format!(
                "This is a testharness.js-based test.\n{failure}Harness: the test ran to completion.\n"
            )
        }
        ("webkit", Some(message)) => format!("\nPASS {other}\nFAIL {PARSING} {message}\n\n"),
        ("webkit", None) => format!("\nPASS {other}\nPASS {PARSING}\n\n"),
        _ => {
            let status = if message.is_some() { "Fail" } else { "Pass" };
            format!("Harness status: OK\n\nFound 2 tests\n\nPass\t{other}\n{status}\t{PARSING}")
        }
    }
}

#[test]
fn browsers_expected_results_are_compared_under_any_name() {
    let sandbox = Sandbox::new();
    let own_name = "url-constructor.any_exclude=(file_javascript_mailto)-expected.txt";
    for browser in ["chromium", "webkit", "ladybird"] {
        for [good, bad] in [
            ["good.txt".into(), "bad.txt".into()],
            ["good", "bad"].map(|it| format!("{it}/{own_name}")),
        ] {
            sandbox.write(&good, expected_txt(browser, None));
            sandbox.write(&bad, expected_txt(browser, Some(WRONG_HREF)));
            let comparison = sandbox.run(1, "compare {} {} --format json", &[&good, &bad]).json();
            assert_eq!(comparison["new"], json!([browser]));
            let [regression] = &comparison["regressed"].as_array().unwrap()[..] else {
                panic!("{comparison}")
            };
            assert_eq!(regression["case"]["input"], "https://test:@test");
            let value =
                if browser == "ladybird" { json!(null) } else { json!("https://test:@test/") };
            assert_eq!(regression["new"]["href"], value);
            sandbox
                .run(0, "compare {} {}", &[&bad, &good])
                .prints("0 changed, 1 fixed, 0 test changed, 0 added, 0 removed");
        }
        sandbox.run(1, "compare good bad", &[]).prints("1 regressed");
    }
    sandbox.write(
        "raw.txt",
        [expected_txt("ladybird", None).as_bytes(), b"\nFail\ta\0\xED\xA0\x80"].concat(),
    );
    sandbox.run(0, "compare good.txt raw.txt", &[]).prints("1 subtest matching no");
}

#[test]
fn chromium_has_no_file_for_a_page_that_passes() {
    let sandbox = Sandbox::new();
    let failing = expected_txt("chromium", Some(WRONG_HREF));
    for file in
        ["old/url-constructor.any", "new/url-constructor.any", "new/url-constructor.any.worker"]
    {
        sandbox.write(&format!("{file}-expected.txt"), &failing);
    }
    sandbox.run(1, "compare old new", &[]).prints("in /url/url-constructor.any.worker.html");
    sandbox.run(0, "compare new old", &[]).prints("1 fixed");
    // This page has no data file, but its names spell their cases.
    let stripping = failing.replace(PARSING, "Setting hash with middle U+000D (wpt++:)");
    sandbox.write("more/url-setters-stripping.any-expected.txt", stripping);
    sandbox.run(1, "compare old more", &[]).prints("1 regressed, 0 changed, 1 fixed");
    let timeout = failing.replace("[FAIL]", "Harness Error. harness_status.status = 2\n[FAIL]");
    sandbox.write("late/url-constructor.any-expected.txt", timeout);
    sandbox.run(2, "compare old late", &[]).says("did not finish: TIMEOUT");
}
