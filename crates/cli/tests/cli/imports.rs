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
    check(0, &[&bad], &[&page(CONSTRUCTOR, PARSING, Some("Type error"))], "changed");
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
    let [page] = &exported["results"].as_array().unwrap()[..] else { panic!("{exported}") };
    assert_eq!(page["subtests"][0]["message"], WRONG_HREF);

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
        let mut names: Vec<_> =
            column(&comparison["regressed"], "name").into_iter().map(String::from).collect();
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
