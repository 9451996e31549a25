//! The files and services that engine teams already have: `.ini` files, wpt.fyi and CI logs.

use serde_json::json;

use crate::sandbox::{Sandbox, bent_engine, column, fixture};

const SETTERS_INI: &str = "meta/url-setters.any.js.ini";
const FAILS: &str = r"[URL: Setting <x:/>.pathname = '//p\t' No host\]]";
const PASSES: &str = "[URL: Setting <mailto:a>.hash = 'b']";

fn update_ini(sandbox: &Sandbox, status: i32, out: &str) -> crate::sandbox::Ran {
    sandbox.run(status, "run -e url --format ini --out {} --wpt {}", &[out, &fixture("wpt-shaped")])
}

#[test]
fn a_projects_ini_files_are_updated_in_place() {
    let file = |mailto: &str, others: &str| {
        format!(
            "prefs: [a.b:true]\n# Ours.\n[url-setters.any.html?include=mailto]\n  expected:\n    \
             if os == \"android\": [OK, TIMEOUT]\n{mailto}\n[url-setters.any.worker.html?include=mailto]\n  \
             {PASSES}\n    expected: FAIL\n\n[url-setters.any.html?exclude=(file|javascript|mailto)]\n{others}"
        )
        .replace('\n', "\r\n")
    };
    let (stale, new) = [PASSES, FAILS].map(|name| format!("  {name}\n    expected: FAIL\n")).into();
    for out in ["meta/", SETTERS_INI] {
        let sandbox = Sandbox::new();
        sandbox.write(SETTERS_INI, file(&stale, ""));
        sandbox.write("meta/__dir__.ini", "not even a manifest");
        update_ini(&sandbox, 1, out)
            .says("1 added, 0 changed, 1 removed")
            .says("left alone, as it was not run: [url-setters.any.worker.html?include=mailto]");
        assert_eq!(sandbox.read(SETTERS_INI), file("", &new));
        assert_eq!(std::fs::read_dir(sandbox.path("meta")).unwrap().count(), 2);
    }
}

#[test]
fn an_ini_file_that_cannot_be_read_stops_every_write() {
    let sandbox = Sandbox::new();
    for (contents, cause) in [
        (&b"[a]\n=======\n"[..], "js.ini:2: "),
        (b"\n[caf\xE9]", "js.ini:2: wptrunner reads only UTF-8"),
    ] {
        sandbox.write("meta/url-setters.any.js.ini", "");
        sandbox.write("meta/url-origin.any.js.ini", contents);
        update_ini(&sandbox, 2, "meta").says(cause);
        assert_eq!(sandbox.read(SETTERS_INI), "");
    }
    sandbox.write("meta/historical.any.js.ini", "[kept]\n");
    update_ini(&sandbox, 2, "meta/historical.any.js.ini").says("left alone");
    assert_eq!(sandbox.read("meta/historical.any.js.ini"), "[kept]\n");
}

#[test]
fn a_wptreport_has_the_names_and_versions_that_wpt_fyi_takes() {
    let sandbox = Sandbox::new();
    sandbox.write_lines("c.jsonl", [json!({ "input": "a:", "expected": { "href": "a:" } })]);
    let mut saved = sandbox.run(0, "run --wpt c.jsonl --format json", &[]).json();
    saved["runs"][0]["os"] = json!("linux");
    let mut report = |name: &str, version: &str, revision: &str| {
        saved["runs"][0]["engine"] = json!({ "name": name, "version": version });
        sandbox.write("runs.json", saved.to_string());
        sandbox.run(0, "report runs.json --format wptreport --revision {}", &[revision])
    };
    let commit = "0123456789".repeat(4);
    for (name, version, product, plain) in [
        ("firefox", "153.9.0esr", "firefox", "153.9.0"),
        ("webkit", "2.50.6", "webkitgtk", "2.50.6"),
        ("node", "20.20.2", "node.js", "20.20.2"),
    ] {
        let ran = report(name, version, &commit);
        let info = json!({ "product": product, "browser_version": plain, "os": "linux", "revision": commit });
        assert_eq!((&ran.json()["run_info"], ran.stderr.as_str()), (&info, ""));
    }
    report("mine", "1", "0123456").says("no product named \"mine\"").says("all 40 digits");
}

#[track_caller]
fn assert_has_no_command(log: &str) {
    for line in log.lines() {
        let is_command = line.trim_start().starts_with("::")
            || ["##[", "##vso["].iter().any(|marker| line.contains(marker));
        assert!(!is_command, "{line}");
    }
}

#[test]
fn no_text_acts_as_a_command_in_a_ci_log() {
    // So long that one of its markers begins a line wherever it is wrapped.
    let text =
        "::warning::x ##[error]x ##vso[task.complete]x".to_owned() + &" ::error::y".repeat(9);
    let sandbox = Sandbox::new();
    let case =
        json!({ "comment": text, "input": format!("a:{text}"), "expected": { "href": text } });
    sandbox.write_lines("::notice::a ##[b].jsonl", [case]);
    let run = "run --wpt {} -e {} --format {}";
    let (file, engine) = ("::notice::a ##[b].jsonl", bent_engine(&text, ""));
    for format in ["text", "json", "html", "markdown", "junit", "wptreport", "ini"] {
        let ran = sandbox.run(1, run, &[file, &engine, format]);
        assert_has_no_command(&(ran.stdout + &ran.stderr));
    }
    for (status, words, extra) in [
        (1, "run --wpt {} -e {} --out runs.json", &[file, &engine][..]),
        (1, "run --wpt {} --out /dev/stdout", &[file]),
        (0, "eval {}", &[file]),
        (0, "explain {}", &[&format!("a:{text}")]),
        (0, "history runs.json", &[]),
        (2, "run --wpt {}", &[&text]),
        (2, "run --via {}", &[&text]),
        (2, "run -e {}", &[&format!("cmd:echo '{text}' >&2")]),
    ] {
        let ran = sandbox.run(status, words, extra);
        assert_has_no_command(&format!("{}\n{}", ran.stdout, ran.stderr));
    }

    let saved = sandbox.run(0, "report runs.json --format json", &[]).json();
    assert_eq!(column(&saved["runs"][0]["results"], "name"), [&text]);
    let junit = sandbox.run(0, "report runs.json --format junit", &[]).stdout;
    let junit = roxmltree::Document::parse(&junit).unwrap();
    assert!(junit.descendants().any(|node| node.attribute("name") == Some(&text)));
}

#[test]
fn the_guard_of_ci_logs_changes_none_of_urlproofs_own_text() {
    let sandbox = Sandbox::new();
    let saved = [fixture("format-1/runs.json"), fixture("format-1/findings.json")];
    let printed = sandbox.run(0, "report {} {} --format html", &[&saved[0], &saved[1]]).stdout;
    sandbox.run(0, "report {} {} --out page.html", &[&saved[0], &saved[1]]);
    assert_eq!(printed, sandbox.read("page.html"));
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(!sandbox.run(0, "completions {}", &[shell]).stdout.contains("\\u00"), "{shell}");
    }
}
