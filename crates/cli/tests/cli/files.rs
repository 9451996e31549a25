//! Files as people save them, broken files, limits, and what earlier releases stored.

use std::fs;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, column, fixture, in_repository};

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let crlf = text.replace('\n', "\r\n");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        ("a byte-order mark", format!("\u{FEFF}{text}").into()),
        ("UTF-16", utf16(&format!("\u{FEFF}{crlf}"), u16::to_le_bytes)),
        ("big-endian UTF-16", utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("CRLF", crlf.into()),
        ("CR", text.replace('\n', "\r").into()),
        ("blank lines", format!("\n{}", text.replace('\n', "\n \n")).into()),
        ("no last newline", text.trim_end().into()),
    ]
}

/// JSON less the keys that differ from run to run, or with a file's name.
fn essence(output: &str) -> Vec<Value> {
    fn strip(value: &mut Value) {
        match value {
            Value::Object(map) => {
                map.retain(|key, _| {
                    !["started", "finished", "data", "suite"].contains(&key.as_str())
                });
                map.values_mut().for_each(strip);
            }
            Value::Array(items) => items.iter_mut().for_each(strip),
            _ => {}
        }
    }
    let mut values: Vec<Value> =
        serde_json::Deserializer::from_str(output).into_iter().map(Result::unwrap).collect();
    values.iter_mut().for_each(strip);
    values
}

#[test]
fn every_kind_of_file_reads_the_same_however_it_was_saved_or_named() {
    let sandbox = Sandbox::new();
    sandbox.write("list.txt", "http://é.example/a\ndata:a ?\n");
    let run = "run --format json --wpt {}";
    let mut samples: Vec<_> = fs::read_dir(fixture("wpt-shaped"))
        .unwrap()
        .map(|entry| (entry.unwrap().path().display().to_string(), run, 0))
        .collect();
    samples.extend([
        (in_repository("wpt-data/cases/reported.jsonl"), run, 0),
        (in_repository("wpt-data/cases/reported.jsonl"), "eval {}", 0),
        (
            sandbox.path("list.txt").display().to_string(),
            "diff --seed 1 --format json --wpt c.jsonl --from {}",
            1,
        ),
        (fixture("format-1/runs.json"), "report --format json {}", 0),
        (fixture("format-1/findings.json"), "report --format json {}", 0),
    ]);
    sandbox.write_lines("c.jsonl", [json!({ "input": "a:", "expected": { "href": "a:" } })]);
    for (sample, command, status) in samples {
        let expected = essence(&sandbox.run(status, command, &[&sample]).stdout);
        for (kind, bytes) in variants(&fs::read_to_string(&sample).unwrap()) {
            sandbox.write("Mes données/copy (1).txt", bytes);
            assert_eq!(
                essence(&sandbox.run(status, command, &["Mes données/copy (1).txt"]).stdout),
                expected,
                "{sample} with {kind}"
            );
        }
    }
    for (_, bytes) in
        variants(&fs::read_to_string(fixture("format-1/expectations/url.json")).unwrap())
    {
        sandbox.write("é x/url.json", bytes);
        sandbox.run(
            0,
            "run -e url --expect {} --wpt {}",
            &["é x", &fixture("format-1/cases.jsonl")],
        );
    }
}

#[test]
fn a_broken_file_is_refused_with_its_line_and_the_cause() {
    let good = r#"{"input": "a:", "expected": {"href": "a:"}}"#;
    let second_lines = [
        (r#"{"input": "a:", "expected": {"href": "a"#, "cut off"),
        (r#"{"input": "a:"}"#, "nothing to check"),
        (r#"{"input": "a:", "expected": {}}"#, "nothing to check"),
        (r#"{"input": "a:", "expected": {"pathnme": ""}}"#, "did you mean \"pathname\"?"),
        (
            r#"{"input": "a:", "ops": [["hostnam", ""]], "expected": {"href": ""}}"#,
            "did you mean \"hostname\"?",
        ),
        (r#"{"input": "a:", "bsae": "b:", "expected": {"href": ""}}"#, "did you mean \"base\"?"),
        (
            r#"{"input": "a:", "encoding": "klingon", "expected": {"href": ""}}"#,
            "unknown encoding \"klingon\"",
        ),
        (r#"{"input": "a:", "input": "b:", "expected": {"href": ""}}"#, "duplicate field"),
        ("http://example.com/", "invalid JSON"),
    ];
    let whole_files: [(&[u8], &str); 7] = [
        (b"[\n{\"input\": \"a:\", \"href\": \"a:\"},", "cut off"),
        (b"[{\"input\": \"a:\", \"href\": \"a:\"},\n{\"input\": \"a:\", \"base\": null}]", "nothing to check"),
        (b"[{\"input\": \"a\", \"output\": \"a\"},\n{\"input\": \"a\"}]", "missing field `output`"),
        (b"{\"hash\": [],\n\"serch\": [{\"href\": \"a:\", \"new_value\": \"\", \"expected\": {\"href\": \"\"}}]}", "did you mean \"search\"?"),
        (b"[\n\"caf\xE9\"]", "not valid UTF-8"),
        (b"\xFF\xFE[\0\n\0]", "cut off in the middle of a character"),
        (b"[{\"input\": \"a:\", \"href\": \"a:\"},\n5]", "expected a case"),
    ];
    let sandbox = Sandbox::new();
    let case_files =
        second_lines.map(|(line, cause)| (format!("{good}\n{line}").into_bytes(), cause));
    for (bytes, cause) in
        case_files.into_iter().chain(whole_files.map(|(bytes, cause)| (bytes.to_vec(), cause)))
    {
        sandbox.write("folder/bad.json", bytes);
        sandbox.run(2, "run --wpt folder/bad.json", &[]).says("folder/bad.json:2: ").says(cause);
        sandbox.run(2, "run --wpt folder", &[]).says("folder/bad.json:2: ");
    }
}

#[test]
fn a_case_file_may_be_one_array_or_as_jq_prints_it() {
    let sandbox = Sandbox::new();
    let cases = [
        json!({ "input": "a:", "ops": [["hash", "b"]], "expected": { "href": "a:#b" } }),
        json!({ "input": "", "expected": { "failure": true } }),
    ];
    sandbox.write_lines("c.jsonl", cases.clone());
    let run = |file| essence(&sandbox.run(0, "run --format json --wpt {}", &[file]).stdout);
    let array = json!(["A comment.", cases[0], cases[1]]);
    for text in [array.to_string(), format!("{array:#}"), format!("{:#}\n{:#}", cases[0], cases[1])]
    {
        sandbox.write("folder/c.json", text);
        assert_eq!(run("folder"), run("c.jsonl"));
    }
}

#[test]
fn an_origin_of_null_is_not_checked() {
    let sandbox = Sandbox::new();
    let expected = json!({ "origin": null, "href": "http://h/" });
    for file in [
        json!([{ "input": "http://h", "base": null, "origin": null, "href": "http://h/" }]),
        json!({ "port": [{ "href": "http://h", "new_value": "", "expected": expected }] }),
        json!({ "input": "http://h", "expected": expected }),
    ] {
        sandbox.write("t.json", file.to_string());
        let saved = sandbox.run(0, "run --wpt t.json --format json", &[]).json();
        assert_eq!(saved["runs"][0]["results"][0]["expected"], json!({ "href": "http://h/" }));
    }
    sandbox.write("t.json", r#"[{"input": "a:", "origin": null}]"#);
    sandbox.run(2, "run --wpt t.json", &[]).says("nothing to check");
}

#[test]
fn a_value_of_the_wrong_type_is_named_by_its_key() {
    let sandbox = Sandbox::new();
    for (file, key) in [
        (r#"[{"input": "a:", "href": "a:",|"port": 80}]"#, "port"),
        (r#"[{"input": "a:",|"href": null}]"#, "href"),
        (r#"[{"input": "a:",|"failure": "true"}]"#, "failure"),
        (r#"[{"input": "a:",|"base": {}, "href": ""}]"#, "base"),
        (r#"[{"input": "a",|"output": 5}]"#, "output"),
        (r#"[{"input": "a", "output":|{"utf-8": 5}}]"#, "utf-8"),
        (r#"{"port": [{"href": "a:",|"new_value": 80, "expected": {"port": ""}}]}"#, "new_value"),
        (r#"{"port":|{}}"#, "port"),
        (r#"|{"input": "a:", "expected": {"port": 80}}"#, "port"),
        (r#"|{"input": "a:", "expected": "a:"}"#, "expected"),
        (r#"|{"input": "a:", "comment": 5, "expected": {"port": ""}}"#, "comment"),
    ] {
        sandbox.write("t.json", file.replace('|', "\n"));
        sandbox.run(2, "run --wpt t.json", &[]).says(&format!("t.json:2: \"{key}\": invalid type"));
    }
    sandbox.write("exp/parser.json", r#"{"format": 1, "engine": "parser", "edition": "1"}"#);
    sandbox.run(2, "run --expect exp", &[]).says("parser.json:1: \"edition\": invalid type");
}

#[test]
fn what_a_folder_holds_besides_tests_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "wpt/url/resources/urltestdata.json",
        fs::read(fixture("wpt-shaped/urltestdata.json")).unwrap(),
    );
    sandbox.write("wpt/url/resources/a-element.js", "{ not JSON");
    sandbox.write("wpt/url/resources/other.json", r#"[{"pattern": "/a", "inputs": ["/a"]}]"#);
    sandbox.write_lines("wpt/mine.jsonl", [json!({ "input": "a:", "expected": { "href": "a:" } })]);
    sandbox
        .run(0, "run --wpt wpt", &[])
        .prints("5 passed")
        .says("not read as tests: a-element.js, other.json");
}

#[test]
fn limits_lie_above_real_use_and_refuse_clearly() {
    let sandbox = Sandbox::new();
    let url = format!("data:,{}", "x".repeat(5 << 20));
    sandbox.write_lines("big.jsonl", [json!({ "input": url, "expected": { "href": url } })]);
    sandbox.run(0, "run -e parser -e spec --wpt big.jsonl", &[]);

    sandbox.write_lines("huge.jsonl", [json!({ "input": "x".repeat((16 << 20) + 1) })]);
    sandbox
        .run(2, "eval huge.jsonl", &[])
        .says("huge.jsonl:1: the case has 16777217 bytes; the limit is 16 MiB");
    fs::File::create(sandbox.path("sparse.json")).unwrap().set_len(1 << 40).unwrap();
    sandbox.run(2, "run --wpt sparse.json", &[]).says("over the limit of 256 MiB");
    sandbox
        .shell(2, "yes | tr -d '\\n' | \"$URLPROOF\" eval")
        .says("the line is over the limit of 64 MiB");
    sandbox.run(2, "report /dev/zero", &[]).says("no text at all");
    sandbox.write(
        "deep/url.json",
        format!(
            "{{\"format\": 1, \"engine\": \"url\", \"note\": {}{}}}",
            "[".repeat(100_000),
            "]".repeat(100_000)
        ),
    );
    sandbox.run(2, "run -e url --expect deep", &[]).says("nested more than 128 deep");
}

#[test]
fn files_of_format_1_open_whole() {
    let sandbox = Sandbox::new();
    sandbox.shell(0, &format!("cp -R '{}'/. .", fixture("format-1")));
    for saved in ["runs.json", "findings.json"] {
        assert_eq!(
            sandbox.run(0, "report --format json {}", &[saved]).json(),
            sandbox.read_json(saved)
        );
    }
    let before = [sandbox.read_json("expectations/url.json"), sandbox.read_json("known/url.json")];
    for bless in ["", " --bless"] {
        sandbox
            .run(0, &format!("run -e url --wpt cases.jsonl --expect expectations{bless}"), &[])
            .prints("2 as expected");
        let findings = sandbox
            .run(0, &format!("diff --from cases.jsonl --known known --format json{bless}"), &[])
            .json();
        assert_eq!(
            column(&findings["findings"], "id"),
            column(&sandbox.read_json("findings.json")["findings"], "id")
        );
    }
    assert_eq!(
        [sandbox.read_json("expectations/url.json"), sandbox.read_json("known/url.json")],
        before
    );
    sandbox.run(0, "run", &[]).prints("the synced copy of WPT at 0123456789ab");
}

#[test]
fn a_newer_format_is_refused_and_left_alone() {
    let sandbox = Sandbox::new();
    let newer = "{\n\"format\": 2, \"shape\": \"unheard of\"}";
    sandbox.write("stored/url.json", newer);
    for command in [
        "report stored/url.json",
        "run -e url --expect stored --bless",
        "diff --known stored --bless",
    ] {
        sandbox.run(2, command, &[]).says("stored/url.json:2: format 2 is newer");
    }
    assert_eq!(sandbox.read("stored/url.json"), newer);
}
