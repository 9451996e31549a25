//! Real browsers. Their versions move, so nothing here counts their passes.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::formats::hostile_results;
use crate::sandbox::{BINARY, Sandbox, column, fixture, signal, wait_for};

const BROWSERS: [&str; 3] = ["chromium", "firefox", "webkit"];

/// The live processes that were started in the sandbox, each with its command line.
fn processes(sandbox: &Sandbox) -> Vec<(u32, String)> {
    let mark = sandbox.path("").display().to_string();
    let process = |entry: fs::DirEntry| {
        let read = |name| {
            Some(String::from_utf8_lossy(&fs::read(entry.path().join(name)).ok()?).into_owned())
        };
        let (pid, line) = (entry.file_name().to_str()?.parse().ok()?, read("cmdline")?);
        (line.contains(&mark) || read("environ")?.contains(&mark)).then_some((pid, line))
    };
    fs::read_dir("/proc").unwrap().flatten().filter_map(process).collect()
}

fn assert_nothing_is_left(sandbox: &Sandbox) {
    wait_for("the processes to end", || processes(sandbox).is_empty());
    assert_eq!(fs::read_dir(sandbox.path("tmp")).unwrap().count(), 0);
}

#[test]
#[ignore = "needs Chromium, Firefox and WebKit"]
fn each_browser_answers_every_case_and_leaves_nothing() {
    let sandbox = Sandbox::new();
    let case = json!({ "input": "../é", "base": "http://h/a/b", "ops": [["href", "/"], ["hash", "\u{0}"]], "expected": { "href": "http://h/%C3%A9#%00" } });
    sandbox.write_lines(
        "c.jsonl",
        [
            case,
            json!({ "input": "/", "expected": { "failure": true } }),
            json!({ "input": "?貓#貓", "base": "http://h/", "encoding": "big5", "expected": { "href": "http://h/?%BF%DF#%E8%B2%93" } }),
            json!({ "input": "#", "encoding": "big5", "expected": { "failure": true } }),
            json!({ "input": "?é", "base": "http:h", "encoding": "latin1", "via": "area", "expected": { "href": "http://h/?%E9" } }),
            json!({ "input": "a", "base": "ws://h/", "via": "a", "ops": [["port", "1"]], "expected": { "href": "ws://h:1/a" } }),
            json!({ "input": "/a", "via": "a", "expected": { "href": "/a", "protocol": ":" } }),
            json!({ "input": "ws://h?b&a", "via": "parse", "ops": [["searchParams.sort"]], "expected": { "search": "?a=&b=" } }),
            json!({ "input": "a:", "via": "canParse", "expected": { "parses": true } }),
        ],
    );
    for browser in BROWSERS {
        let run =
            &sandbox.run(0, "run --wpt c.jsonl --format json -e {}", &[browser]).json()["runs"][0];
        assert_eq!(column(&run["results"], "status"), ["pass"; 9], "{browser}");
        assert!(
            run["engine"]["version"].as_str().unwrap().starts_with(|c: char| c.is_ascii_digit())
        );
        assert_nothing_is_left(&sandbox);
    }
}

#[test]
#[ignore = "needs Chromium, Firefox and WebKit"]
fn a_browser_killed_mid_run_loses_and_blames_no_case() {
    for (browser, victim) in [
        ("chromium", "--user-data-dir"),
        ("chromium", "--type=renderer"),
        ("firefox", "--no-remote"),
        ("webkit", "WebKitWebProcess"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write_lines(
            "c.jsonl",
            (0..30_000).map(|index| json!({ "input": format!("http://h/{index}") })),
        );
        let mut child = sandbox
            .command(BINARY)
            .args(["eval", "c.jsonl", "-e", browser])
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut count = 0;
        for line in BufReader::new(child.stdout.take().unwrap()).lines() {
            assert_eq!(
                serde_json::from_str::<Value>(&line.unwrap()).unwrap()["href"],
                format!("http://h/{count}")
            );
            count += 1;
            if count == 5000 {
                let victims: Vec<_> = processes(&sandbox)
                    .into_iter()
                    .filter(|(_, line)| line.contains(victim))
                    .map(|(pid, _)| pid.to_string())
                    .collect();
                assert!(!victims.is_empty(), "{browser} has no {victim}");
                sandbox.shell(0, &format!("kill -KILL {} || true", victims.join(" ")));
            }
        }
        let output = child.wait_with_output().unwrap();
        assert_eq!((count, output.status.code()), (30_000, Some(0)), "{browser}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("was restarted"), "{browser}");
        assert_nothing_is_left(&sandbox);
    }
}

#[test]
#[ignore = "needs Chromium, Firefox and WebKit"]
fn ctrl_c_or_a_kill_leaves_no_browser_or_profile() {
    let endings = [("INT", Some(130)), ("KILL", None)];
    for (browser, (name, status)) in
        BROWSERS.into_iter().flat_map(|it| endings.map(|end| (it, end)))
    {
        let sandbox = Sandbox::new();
        let mut child = sandbox
            .command(BINARY)
            .args(["eval", "-e", browser])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        writeln!(child.stdin.as_ref().unwrap(), r#"{{"input": "a:"}}"#).unwrap();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        assert!(processes(&sandbox).len() > 1);
        let _open = child.stdin.take();
        signal(name, child.id());
        assert_eq!(child.wait().unwrap().code(), status);
        assert_nothing_is_left(&sandbox);
    }
}

#[test]
#[ignore = "needs Firefox"]
fn any_browser_can_open_the_address_by_hand() {
    let sandbox = Sandbox::new();
    let mut child = sandbox
        .command(BINARY)
        .args(["explain", "a:b", "-e", "browser"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut messages = BufReader::new(child.stderr.take().unwrap()).lines();
    let address = messages.nth(1).unwrap().unwrap();
    // A second harness only lends its offline Firefox, which this script sends to the first one's page.
    sandbox.write("open.sh", format!("#!/bin/sh\nexec \"$(command -v firefox-esr || command -v firefox)\" \"$1\" \"$2\" \"$3\" \"$4\" {}\n", address.trim()));
    sandbox.shell(0, "chmod +x open.sh");
    let mut lender = sandbox
        .command(BINARY)
        .args(["explain", "a:b", "-e", "firefox=./open.sh"])
        .spawn()
        .unwrap();
    let output = child.wait_with_output().unwrap();
    signal("TERM", lender.id());
    lender.wait().unwrap();
    assert!(
        output.status.success()
            && String::from_utf8_lossy(&output.stdout)
                .lines()
                .any(|line| line.contains("browser Mozilla") && line.contains("agrees"))
    );
    assert_nothing_is_left(&sandbox);
}

#[test]
#[ignore = "needs Chromium, Node.js and `npm ci`"]
fn the_html_report_works_in_a_browser() {
    let sandbox = hostile_results();
    sandbox.run(1, "run -e url -e node --out runs.json", &[]);
    sandbox.run(1, "diff --seed 1 --cases 5000 --out findings.json", &[]);
    sandbox.run(0, "report runs.json hostile-run.json findings.json --out report.html", &[]);
    let id = sandbox.read_json("findings.json")["findings"][5]["id"].as_str().unwrap().to_owned();
    sandbox.shell(0, &format!("node '{}' report.html {id}", fixture("report-page.mjs")));
}
