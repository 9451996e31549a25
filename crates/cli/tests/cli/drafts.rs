//! The scripts of bug drafts, run in the browsers that they are about.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Stdio;
use std::sync::mpsc;
use std::time::Duration;

use pulldown_cmark::{Event, Parser, Tag};
use serde_json::{Value, json};

use crate::sandbox::{BINARY, Sandbox, signal};

/// Runs each script, and sends back what it logs or the name of what it throws. Like the harness, it
/// reads a lone surrogate as U+FFFD.
const PAGE: &str = r#"<!doctype html><meta charset="utf-8"><body><script type="module">
const printed = [];
for (const script of await (await fetch("/scripts")).json()) {
  printed.push(await new Promise((resolve) => {
    console.log = (value) => resolve(String(value).toWellFormed());
    onerror = (...details) => resolve(details[4].name);
    setTimeout(() => (0, eval)(script));
  }));
}
fetch("/printed", { method: "POST", body: JSON.stringify(printed) });
</script>"#;

/// Each script of the drafts, with what its Actual says that it prints.
fn scripts_and_actuals(drafts: &str) -> Vec<(String, String)> {
    let (mut found, mut script) = (Vec::new(), String::new());
    let mut events = Parser::new(drafts);
    while let Some(event) = events.next() {
        match event {
            Event::Start(Tag::CodeBlock(_)) => {
                let Some(Event::Text(text)) = events.next() else { panic!("an empty script") };
                script = text.to_string();
            }
            Event::Text(label) if &*label == "Actual:" => {
                let code = |event| if let Event::Code(code) = event { Some(code) } else { None };
                let actual = events.find_map(code).unwrap().to_string();
                // A string is quoted. `TypeError`, `null`, `true` and `false` are not.
                found.push((script.clone(), serde_json::from_str(&actual).unwrap_or(actual)));
            }
            _ => {}
        }
    }
    found
}

/// Answers one request, and returns its body if it is the page's last.
fn serve(stream: &TcpStream, scripts: &str) -> Option<Vec<u8>> {
    let mut reader = BufReader::new(stream);
    let head: Vec<_> =
        (&mut reader).lines().map_while(Result::ok).take_while(|it| !it.is_empty()).collect();
    let length =
        head.iter().find_map(|it| it.to_lowercase().strip_prefix("content-length: ")?.parse().ok());
    let mut body = vec![0; length.unwrap_or(0)];
    reader.read_exact(&mut body).ok()?;
    let page = if head.first()?.contains("/scripts") { scripts } else { PAGE };
    let headers =
        format!("Content-Type: text/html\r\nContent-Length: {}\r\nConnection: close", page.len());
    write!(reader.get_mut(), "HTTP/1.1 200 OK\r\n{headers}\r\n\r\n{page}").ok()?;
    head[0].starts_with("POST /printed").then_some(body)
}

/// urlproof starts the browser, offline as ever, through a script that gives it this test's page.
fn print_in(browser: &str, executable: &str, scripts: &Value) -> Vec<String> {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let (sender, receiver) = mpsc::channel();
    let scripts = scripts.to_string();
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let (sender, scripts) = (sender.clone(), scripts.clone());
            // A browser may open a connection that it never uses.
            std::thread::spawn(move || serve(&stream, &scripts).map(|body| sender.send(body)));
        }
    });
    let sandbox = Sandbox::new();
    let swap_last = format!(
        "count=$#; for word; do shift; count=$((count - 1)); [ $count = 0 ] && word=http://{address}/; set -- \"$@\" \"$word\"; done"
    );
    sandbox.write("open.sh", format!("#!/bin/sh\n{swap_last}\nexec \"$({executable})\" \"$@\"\n"));
    sandbox.shell(0, "chmod +x open.sh");
    let mut command = sandbox.command(BINARY);
    command.args(["explain", "a:", "-e", &format!("{browser}=./open.sh")]).stderr(Stdio::null());
    let mut urlproof = command.spawn().unwrap();
    let printed = receiver.recv_timeout(Duration::from_secs(120));
    signal("TERM", urlproof.id());
    urlproof.wait().unwrap();
    serde_json::from_slice(&printed.expect("the page did not finish")).unwrap()
}

#[test]
#[ignore = "needs Chromium, Firefox and WebKit"]
fn every_drafts_script_prints_its_actual_in_the_browser() {
    for (browser, executable) in [
        ("chromium", "command -v chromium"),
        ("firefox", "command -v firefox-esr || command -v firefox"),
        ("webkit", "ls /usr/lib/*/webkit*/MiniBrowser /usr/libexec/webkit*/MiniBrowser | head -1"),
    ] {
        let drafts =
            Sandbox::new().run(1, "diff --seed 1 --cases 2000 --format bug -e {}", &[browser]);
        let (scripts, actuals): (Vec<_>, Vec<_>) =
            scripts_and_actuals(&drafts.stdout).into_iter().unzip();
        assert!(scripts.len() >= drafts.stdout.matches("## Steps to reproduce").count().max(1));
        let printed = print_in(browser, executable, &json!(scripts));
        assert_eq!(printed.len(), scripts.len());
        let wrong: Vec<_> = (0..scripts.len())
            .filter(|&it| printed[it] != actuals[it])
            .map(|it| format!("{}prints {:?}, not {:?}", scripts[it], printed[it], actuals[it]))
            .collect();
        assert!(wrong.is_empty(), "in {browser}:\n{}", wrong.join("\n\n"));
    }
}
