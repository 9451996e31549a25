//! Other tools' formats, read back by independent readers.

use serde_json::json;
use wptreport::wpt_report::{SubtestStatus, WptReport};

use crate::sandbox::{Sandbox, column, fixture};

const HOSTILE: &str = "</script><img src=x onerror=alert(1)> `` | ]]> \u{0}\u{1b}[2J\u{9b}\u{202e}\u{2066}\u{ffff}\n# end";

/// `hostile-run.json` and `hostile-findings.json`, with [`HOSTILE`] wherever text can stand.
pub(crate) fn hostile_results() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "t.json",
        json!([{ "input": format!("a:{HOSTILE}"), "base": null, "href": HOSTILE }]).to_string(),
    );
    sandbox.write("list", "data:a ?");
    let mut run = sandbox.run(1, "run --wpt t.json --format json", &[]).json();
    let mut findings =
        sandbox.run(1, "diff --from list -e url -e parser --format json", &[]).json();
    for pointer in [
        "engine/name",
        "engine/version",
        "data/0/path",
        "results/0/suite",
        "results/0/id",
        "results/0/actual/href",
    ] {
        *run.pointer_mut(&format!("/runs/0/{pointer}")).unwrap() = HOSTILE.into();
    }
    for pointer in [
        "id",
        "engine",
        "version",
        "wpt",
        "case/input",
        "actual/pathname",
        "step/summary",
        "step/anchor",
        "step/number",
        "step/link",
        "others/0/engine/name",
    ] {
        *findings.pointer_mut(&format!("/findings/0/{pointer}")).unwrap() = HOSTILE.into();
    }
    sandbox.write("hostile-run.json", run.to_string());
    sandbox.write("hostile-findings.json", findings.to_string());
    sandbox
}

#[test]
fn hostile_text_stays_text_in_every_format() {
    let sandbox = hostile_results();
    let report = |format: &str| {
        sandbox
            .run(0, "report hostile-run.json hostile-findings.json --format {}", &[format])
            .stdout
    };
    let mut outputs =
        ["text", "json", "html", "markdown", "bug", "junit", "wptreport", "ini", "wpt"]
            .map(report)
            .to_vec();
    sandbox.run(0, "run --filter setters_tests --out other.json", &[]);
    outputs.push(sandbox.run(0, "compare hostile-run.json other.json", &[]).stdout);
    outputs.push(sandbox.run(0, "history hostile-run.json", &[]).stdout);
    outputs.push(
        sandbox
            .run(
                0,
                "explain --trace --case {}",
                &[&json!({ "input": format!("a:{HOSTILE}"), "ops": [["hash", HOSTILE]] })
                    .to_string()],
            )
            .stdout,
    );
    outputs.push(sandbox.run(0, "parts {}", &[&HOSTILE.replace('\0', "")]).stdout);
    for output in outputs {
        assert!(
            !output.contains(['\0', '\u{1b}', '\u{9b}', '\u{202e}', '\u{2066}'])
                && !output.contains("\n# end"),
            "{output}"
        );
    }

    let html = report("html");
    assert!(html.matches("</script>").count() == 1 && !html.contains("<img"));
    for markdown in [report("markdown"), report("bug")] {
        let options = pulldown_cmark::Options::ENABLE_TABLES;
        let mut rendered = String::new();
        pulldown_cmark::html::push_html(
            &mut rendered,
            pulldown_cmark::Parser::new_ext(&markdown, options),
        );
        assert!(
            rendered.contains("&lt;img src=x onerror=alert(1)&gt; `` |")
                && !rendered.contains("<img"),
            "{rendered}"
        );
    }
    assert!(
        report("markdown")
            .lines()
            .filter(|line| line.starts_with('|'))
            .all(|line| line.matches('|').count() == 3)
    );
    let junit = report("junit");
    let document = roxmltree::Document::parse(&junit).unwrap();
    assert!(
        document
            .descendants()
            .filter_map(|node| node.attribute("name"))
            .any(|name| name.contains("]]> \\u0000\\u001b[2J"))
    );
}

#[test]
fn junit_counts_what_the_gate_counts() {
    let junit = Sandbox::new().run(1, "run -e url --format junit", &[]).stdout;
    let summary = Sandbox::new().run(1, "run -e url", &[]);
    let document = roxmltree::Document::parse(&junit).unwrap();
    let count = |tag| document.descendants().filter(|node| node.has_tag_name(tag)).count();
    let (failed, skipped) = (count("failure"), count("skipped"));
    summary.prints(&format!(
        "{} passed, {failed} failed, {skipped} superseded",
        count("testcase") - failed - skipped
    ));
}

#[test]
fn wptreport_has_wpts_own_ids_and_names() {
    let sandbox = Sandbox::new();
    sandbox.run(1, "run -e url -e parser --out runs.json --wpt {}", &[&fixture("wpt-shaped")]);
    sandbox.run(2, "report runs.json --format wptreport", &[]).says("holds one engine");
    let report: WptReport = serde_json::from_str(
        &sandbox.run(0, "report runs.json -e url --format wptreport --revision abc", &[]).stdout,
    )
    .unwrap();
    assert_eq!((report.run_info.product(), report.run_info.revision()), (Some("url"), Some("abc")));
    let sizes: Vec<_> = report
        .results
        .iter()
        .map(|test| format!("{} {}", test.test, test.subtests.len()))
        .collect();
    assert_eq!(
        sizes,
        [
            "/url/IdnaTestV2.any.html 2",
            "/url/percent-encoding.window.html 2",
            "/url/toascii.window.html 6",
            "/url/url-constructor.any.html?exclude=(file|javascript|mailto) 3",
            "/url/url-constructor.any.html?include=file 2",
            "/url/url-constructor.any.html?include=javascript 1",
            "/url/url-constructor.any.html?include=mailto 1",
            "/url/url-origin.any.html 1",
            "/url/url-setters.any.html?exclude=(file|javascript|mailto) 1",
            "/url/url-setters.any.html?include=mailto 1",
        ]
    );
    assert_eq!(report.results[7].subtests[0].name, "Origin parsing: <../x> against <http://h/a/b>");
    let failed = &report.results[8].subtests[0];
    assert_eq!(
        (failed.status, failed.message.as_deref()),
        (SubtestStatus::Fail, Some("assert_equals: href expected \"x:/.//p\" but got \"x://p\""))
    );
}

#[test]
fn ini_files_list_what_fails() {
    let sandbox = Sandbox::new();
    sandbox.run(1, "run -e url --format ini --out meta --wpt {}", &[&fixture("wpt-shaped")]);
    let expected = "[url-setters.any.html?exclude=(file|javascript|mailto)]\n  [URL: Setting <x:/>.pathname = '//p\\t' No host\\]]\n    expected: FAIL\n";
    assert_eq!(sandbox.read("meta/url-setters.any.js.ini"), expected);
    assert_eq!(std::fs::read_dir(sandbox.path("meta")).unwrap().count(), 1);
}

#[test]
fn one_ini_file_gets_only_its_own_sections_and_a_folders_defaults_are_left_alone() {
    let sandbox = Sandbox::new();
    sandbox.run(1, "run -e url --out run.json", &[]);
    sandbox
        .run(0, "report run.json --out url-setters.any.js.ini", &[])
        .says("other files are left out");
    let file = sandbox.read("url-setters.any.js.ini");
    let sections: Vec<_> = file.lines().filter(|line| line.starts_with(['[', '#'])).collect();
    assert!(
        !sections.is_empty() && sections.iter().all(|it| it.starts_with("[url-setters.any.html"))
    );
    sandbox
        .run(2, "report run.json --out toascii.window.js.ini", &[])
        .says("no single run has a result");
    sandbox.write("__dir__.ini", "prefs: [a:1]\n");
    sandbox.run(2, "report run.json --out __dir__.ini", &[]).says("is left alone");
    assert_eq!(sandbox.read("__dir__.ini"), "prefs: [a:1]\n");
}

#[test]
fn findings_become_tests_that_the_model_passes_and_the_engine_fails() {
    let sandbox = Sandbox::new();
    sandbox.run(1, "diff --seed 1 --cases 5000 --out findings.json", &[]);
    let findings = sandbox.read_json("findings.json")["findings"].as_array().unwrap().len();
    for out in ["folder", "one.json"] {
        sandbox.run(0, "report findings.json --format wpt --out {}", &[out]);
        let runs = sandbox.run(1, "run -e spec -e url --format json --wpt {}", &[out]).json();
        let count = runs["runs"][0]["results"].as_array().unwrap().len();
        assert!(count > findings, "a finding has several cases");
        assert_eq!(column(&runs["runs"][0]["results"], "status"), vec!["pass"; count]);
        assert_eq!(column(&runs["runs"][1]["results"], "status"), vec!["fail"; count]);
    }
}

#[test]
fn a_throwing_href_setter_becomes_no_setter_test() {
    let sandbox = Sandbox::new();
    let mut findings: serde_json::Value =
        serde_json::from_slice(&std::fs::read(fixture("format-1/findings.json")).unwrap()).unwrap();
    findings["findings"].as_array_mut().unwrap().retain(|finding| finding["field"] == "href");
    findings["findings"][0]["case"]["ops"] = json!([["href", "no URL"]]);
    sandbox.write("findings.json", findings.to_string());
    assert_eq!(
        sandbox
            .run(0, "report findings.json --format wpt", &[])
            .says("the href setter throws")
            .json(),
        json!([])
    );
}

#[test]
fn a_bug_draft_has_all_that_a_report_needs() {
    let draft = Sandbox::new()
        .run(0, "report {} --format bug", &[&fixture("format-1/findings.json")])
        .stdout;
    insta::assert_snapshot!(
        draft.split("\n---\n").next().unwrap().replace(env!("CARGO_PKG_VERSION"), "VERSION")
    );
}

/// The findings of format 1, with every key that later releases added.
fn findings_with_all_keys() -> Sandbox {
    let mut saved: serde_json::Value =
        serde_json::from_slice(&std::fs::read(fixture("format-1/findings.json")).unwrap()).unwrap();
    let mut finding = saved["findings"][0].clone();
    finding["id"] = json!("fixed00001");
    finding["title"] = json!("drops a slash");
    saved["fixes"] = json!([finding]);
    finding["id"] = json!("worse00001");
    finding["title"] = json!("leaves out the `/.` before a *path*");
    finding["baseline"] = finding["expected"].clone();
    finding["change"] = json!("regressed");
    finding["wpt"] = json!(null);
    finding["unsteady"] = json!({ "after": [{ "input": "a:warm" }], "times": 4500 });
    let variant = |path: &str| json!({ "case": { "input": format!("b:/.//{path}") }, "actual": { "href": format!("b://{path}") } });
    finding["variants"] = json!(["v", "w", "x", "y"].map(variant));
    (finding["impact"], finding["step_is_guess"]) = (json!("host"), json!(true));
    finding["impact_case"] = json!({ "input": "c:/.//h" });
    finding["impact_actual"] = json!({ "href": "c://h", "hostname": "h" });
    finding["standard_change"] = json!({ "date": "2020-08-24", "commit": "83adf0c", "pull": 505, "summary": "It is written so." });
    let mut hang = saved["fixes"][0].clone();
    (hang["id"], hang["title"]) = (json!("hangs00001"), json!("hangs on a dot"));
    (hang["field"], hang["impact"]) = (json!("timeout"), json!("crash"));
    (hang["baseline"], hang["change"]) = (hang["actual"].clone(), json!("changed"));
    hang["actual"] = json!({ "timeout": true });
    let mut accepted = hang.clone();
    (accepted["id"], accepted["accepted"]) = (json!("meant00001"), json!(true));
    let mut known = finding.clone();
    (known["id"], known["known"]) = (json!("known00001"), json!(true));
    known["title"] = json!("keeps an old habit");
    saved["findings"] = json!([hang, accepted, finding, known]);
    saved["baseline"] = json!({ "name": "url", "version": "2.5.0" });
    saved["engines"][0]["presumed"] = json!(1200);
    saved["engines"][0]["exempted"] = json!({ "the origin of a file URL is left open": 7 });
    let sandbox = Sandbox::new();
    sandbox.write("findings.json", saved.to_string());
    sandbox
}

#[test]
fn a_finding_shows_its_title_baseline_other_cases_and_how_to_repeat_it() {
    let sandbox = findings_with_all_keys();
    let report = |format| sandbox.run(0, "report findings.json --format {}", &[format]);
    let pages = ["text", "markdown"].map(|format| report(format).stdout).join("\n========\n\n");
    insta::assert_snapshot!(pages.replace(env!("CARGO_PKG_VERSION"), "VERSION"));
    report("bug")
        .prints("# url leaves out the `/.` before a \\*path\\*\n")
        .prints("for (let i = 0; i < 4500; i++) {\n  try { var url = new URL(\"a:warm\"); } catch {}\n}")
        .prints("Send it to the vendor's security channel")
        .prints("console.log(url.hostname);\n```\n\n**Expected:** `\"\"`\n\n**Actual:** `\"h\"`")
        .prints("the one at fault is a guess")
        .prints("[whatwg/url#505](https://github.com/whatwg/url/pull/505)")
        .prints("**Regression:** url 2.5.0 was right, with `\"a:/.//\"`.")
        .prints("- `new URL(\"b:/.//y\")`: href expected `\"b:/.//y\"`, actual `\"b://y\"`");
    let html = report("html");
    for text in [
        "before a *path*",
        ">regressed<",
        ">unsteady<",
        "i &lt; 4500",
        "No longer drops a slash",
        "data-impact=\"host\"",
        ">new hang<",
        ">accepted<",
        ">whatwg/url#505<",
        "the step is a guess",
        "--accept hangs00001 --accept worse00001<",
        "1,200 differences presumed",
        "7 cases exempted",
    ] {
        html.prints(text);
    }
    assert!(!html.stdout.contains("not in WPT"));

    let junit = report("junit").stdout;
    let document = roxmltree::Document::parse(&junit).unwrap();
    let outcomes = document.descendants().filter(|node| node.has_attribute("message"));
    let outcomes: Vec<_> = outcomes
        .map(|it| {
            (it.tag_name().name(), it.attribute("message").unwrap().split(':').next().unwrap())
        })
        .collect();
    assert_eq!(
        outcomes,
        [
            ("error", "new hang"),
            ("skipped", "accepted"),
            ("failure", "regressed"),
            ("skipped", "known")
        ]
    );
    assert!(junit.contains("; impact host") && junit.contains("/pull/505"), "{junit}");
}

#[test]
fn with_out_the_terminal_lists_the_titles_and_a_fix_becomes_a_test() {
    let sandbox = Sandbox::new();
    sandbox.write("list", "data:a ?\n");
    let ran = sandbox.run(1, "diff --from list --out findings.json", &[]);
    ran.says(sandbox.read_json("findings.json")["findings"][0]["title"].as_str().unwrap());
    sandbox
        .run(0, "diff --from list -e parser --baseline url --format wpt --out fixed.json", &[])
        .says("No longer ");
    sandbox.run(0, "run -e spec --wpt fixed.json", &[]);
    sandbox.run(1, "run -e url --wpt fixed.json", &[]);
}

#[test]
fn a_known_finding_that_is_asked_for_is_shown_in_full() {
    let sandbox = findings_with_all_keys();
    sandbox
        .run(0, "report findings.json --finding known00001", &[])
        .prints("KNOWN known00001 url keeps an old habit")
        .prints("URL serializer, step 3")
        .prints("href is \"b://y\", not \"b:/.//y\"");
    sandbox
        .run(0, "report findings.json --finding known00001 --format markdown", &[])
        .prints("keeps an old habit");
    sandbox.run(0, "report findings.json --finding fixed00001", &[]).prints("before  \"a://\"");
    sandbox.run(2, "report findings.json --finding other", &[]).says("no finding with the id");
}

/// Saved findings, each with one of these cases and the field in which it is wrong.
fn findings_of(cases: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    let mut saved: serde_json::Value =
        serde_json::from_slice(&std::fs::read(fixture("format-1/findings.json")).unwrap()).unwrap();
    let finding = |(index, (case, field)): (usize, &(&str, &str))| {
        let explained = sandbox.run(0, "explain --format json --case {}", &[case]).json();
        let mut finding = saved["findings"][0].clone();
        (finding["id"], finding["field"]) = (json!(index.to_string()), json!(field));
        (finding["case"], finding["expected"]) =
            (explained["case"].clone(), explained["result"].clone());
        finding["actual"] =
            json!({ *field: if *field == "failure" { json!(true) } else { json!("wrong") } });
        finding
    };
    saved["findings"] = cases.iter().enumerate().map(finding).collect();
    sandbox.write("findings.json", saved.to_string());
    sandbox
}

const NEW_KINDS: [(&str, &str); 9] = [
    (
        r#"{"input": "a:?b", "ops": [["search", "c"], ["searchParams.delete", "c", ""]]}"#,
        "searchParams",
    ),
    (r#"{"input": "x", "base": "a:/", "via": "a"}"#, "pathname"),
    (r#"{"input": "a:/", "ops": [["hash", "</script>"]], "via": "area"}"#, "hash"),
    (r#"{"input": "a:\ufffd\ud800"}"#, "pathname"),
    (r#"{"input": "http://h/?é", "encoding": "windows-1252", "via": "a"}"#, "search"),
    (r#"{"input": "a:", "via": "parse"}"#, "href"),
    (r#"{"input": "a:", "via": "canParse"}"#, "failure"),
    (
        r#"{"input": "?b&a", "ops": [["searchParams.sort"]], "via": "URLSearchParams"}"#,
        "searchParams",
    ),
    (r#"{"input": "a:", "ops": [["href", "a:/\ud800"]], "via": "a"}"#, "pathname"),
];

#[test]
fn the_snippet_of_every_kind_of_case_reads_back_as_that_case() {
    let sandbox = findings_of(&NEW_KINDS);
    let findings = sandbox.read_json("findings.json");
    for finding in findings["findings"].as_array().unwrap() {
        sandbox.run(
            0,
            "report findings.json --out draft --format bug --finding {}",
            &[finding["id"].as_str().unwrap()],
        );
        assert_eq!(
            sandbox.run(0, "explain --from draft --format json", &[]).json()["case"],
            finding["case"]
        );
    }
}

#[test]
#[ignore = "needs Chromium, Node.js and `npm ci`"]
fn the_snippet_of_every_kind_of_case_runs_in_a_browser() {
    let sandbox = findings_of(&NEW_KINDS);
    let findings = sandbox.read_json("findings.json");
    for finding in findings["findings"].as_array().unwrap() {
        let id = finding["id"].as_str().unwrap();
        let draft = sandbox.run(0, "report findings.json --format bug --finding {}", &[id]).stdout;
        sandbox.write("snippet.js", draft.split("```").nth(1).unwrap().strip_prefix("js").unwrap());
        let logged =
            sandbox.shell(0, &format!("node '{}' < snippet.js", fixture("run-snippet.mjs")));
        let expected = finding["expected"][finding["field"].as_str().unwrap()].as_str();
        assert_eq!(logged.stdout.trim_end(), expected.unwrap_or("true"), "{draft}");
    }
}

#[test]
fn each_kind_of_case_goes_to_its_file_of_wpt_or_is_named() {
    let sandbox = findings_of(&NEW_KINDS);
    sandbox
        .run(0, "report findings.json --format wpt --out folder", &[])
        .says("0 is left out: WPT tests searchParams in scripts")
        .says("6 is left out: WPT does not run these files through the static methods");
    assert!(
        sandbox.read("folder/urltestdata-javascript-only.json").contains(r#""a:\ufffd\ud800""#)
    );
    assert_eq!(
        sandbox.read_json("folder/percent-encoding.json"),
        json!([{ "input": "é", "output": { "windows-1252": "%E9", "utf-8": "%C3%A9" } }])
    );
    sandbox.run(0, "run -e spec --wpt folder", &[]).prints("5 passed");
}
