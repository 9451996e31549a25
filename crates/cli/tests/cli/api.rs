//! The rest of the URL API on real engines: `searchParams`, elements, static methods, encodings.

use serde_json::{Value, json};

use crate::sandbox::{BINARY, Sandbox, column, in_repository};

/// The status of each case of `reported-api.jsonl`, by its first letter.
fn reported_statuses(engine: &str) -> String {
    let script = r#""$URLPROOF" run --format json --wpt "$CASES" -e "$ENGINE""#;
    let output = Sandbox::new()
        .command("sh")
        .args(["-c", script])
        .envs([("CASES", &*in_repository("wpt-data/cases/reported-api.jsonl")), ("ENGINE", engine)])
        .output()
        .unwrap();
    let report: Value = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    column(&report["runs"][0]["results"], "status").iter().map(|status| &status[..1]).collect()
}

#[test]
fn the_reported_cases_pass_on_the_model_and_where_they_apply_on_the_parser() {
    assert_eq!(reported_statuses("spec"), "pppppppppp");
    assert_eq!(reported_statuses("parser"), "ppppsppppp");
}

/// The answers of an engine with these capabilities, and the lines that it was sent.
fn exchange_with(capabilities: &str) -> (Vec<Value>, String) {
    let sandbox = Sandbox::new();
    sandbox.write(
        "c.jsonl",
        r#"{"input": "a:\ud800"}
           {"input": "a:", "ops": [["searchParams.append", "b", "c"]]}
           {"input": "a:", "via": "canParse"}
           {"input": "a:", "via": "a"}"#,
    );
    let greeting = format!(r#"{{"protocol": 1, "name": "n", "version": ""{capabilities}}}"#);
    let engine = format!("cmd:echo '{greeting}'; tee seen | '{BINARY}' eval -e spec");
    (sandbox.run(0, "eval c.jsonl -e {}", &[&engine]).json_lines(), sandbox.read("seen"))
}

#[test]
fn an_engine_is_sent_only_what_its_greeting_names() {
    let skipped = json!({ "unsupported": true });
    let (answers, seen) = exchange_with("");
    assert_eq!(seen, "{\"input\":\"a:\\ufffd\"}\n");
    assert!(answers[1..].iter().all(|answer| *answer == skipped));

    let (answers, seen) = exchange_with(r#", "capabilities": ["surrogates", "canParse", "new"]"#);
    assert_eq!(seen, "{\"input\":\"a:\\ud800\"}\n{\"input\":\"a:\",\"via\":\"canParse\"}\n");
    assert_eq!(answers[1..], [skipped.clone(), json!({ "parses": true }), skipped]);
}

#[test]
fn a_case_that_would_navigate_is_refused_by_name() {
    let sandbox = Sandbox::new();
    sandbox.write("c.jsonl", r#"{"input": "a:", "via": "location"}"#);
    sandbox.run(2, "eval c.jsonl", &[]).says("c.jsonl:1").says("\"location\" is not supported");
}

#[test]
#[ignore = "needs Node.js, and `npm ci` for the other runtimes"]
fn each_runtime_takes_what_it_has() {
    let root = in_repository("");
    for (name, skipped) in
        [("deno", [4, 7].as_slice()), ("bun", &[4, 7]), ("whatwg-url", &[4, 7]), ("jsdom", &[])]
    {
        let statuses = reported_statuses(&format!("{name}={root}"));
        let found: Vec<_> = statuses.match_indices('s').map(|(index, _)| index).collect();
        assert_eq!(found, skipped, "{name}: {statuses}");
        assert!(statuses.starts_with("pppp"), "{name}: {statuses}");
    }
    // From the package in a folder above, from the package itself, and from its executable.
    let case = format!("cd '{root}/docs' && echo '{{\"input\": \"A:\"}}' | \"$URLPROOF\" eval -e");
    for engine in ["deno", "bun=../node_modules/bun", "bun=../node_modules/.bin/bun"] {
        assert_eq!(Sandbox::new().shell(0, &format!("{case} {engine}")).json()["href"], "a:");
    }
}

#[test]
#[ignore = "needs Node.js, and `npm ci` for whatwg-url"]
fn the_example_adapter_tests_a_package_by_name() {
    let engine = format!("cmd:cd '{}' && node examples/adapter.mjs whatwg-url", in_repository(""));
    assert_eq!(reported_statuses(&engine), "ppppsppspp");
}

#[test]
#[ignore = "needs Python 3"]
fn the_example_in_python_keeps_to_the_protocol() {
    let sandbox = Sandbox::new();
    // The tests install nothing from PyPI, so this stands in for the parser.
    sandbox.write(
        "ada_url.py",
        "class URL:
    def __init__(self, text, base): self.href = text + str(1 // int(text))
    def __getattr__(self, name): return ''
    def can_parse(text, base): return base is None
",
    );
    sandbox.write_lines(
        "c.jsonl",
        [
            json!({ "input": "1", "ops": [["hash", "é"]] }),
            json!({ "input": "x" }),
            json!({ "input": "0" }),
            json!({ "input": "", "via": "canParse" }),
        ],
    );
    let engine = format!("cmd:PYTHONPATH=. python3 '{}'", in_repository("examples/adapter.py"));
    let answers = sandbox.run(0, "eval c.jsonl -e {}", &[&engine]).json_lines();
    assert_eq!((&answers[0]["href"], &answers[0]["hash"]), (&json!("11"), &json!("é")));
    assert_eq!((&answers[1]["failure"], &answers[3]["parses"]), (&json!(true), &json!(true)));
    assert!(answers[2]["crash"].as_str().unwrap().starts_with("raised ZeroDivisionError"));
}

#[test]
#[ignore = "needs Node.js, and `npm ci` for jsdom"]
fn a_case_as_it_is_displayed_runs_and_gives_the_models_answer() {
    let cases = [
        json!({ "input": "b\"\u{2028}", "base": "ws://h/", "via": "area", "ops": [["port", "1"]] }),
        json!({ "input": "#a", "via": "a" }),
        json!({ "input": "a:", "via": "parse", "ops": [["search", "b"], ["searchParams.sort"]] }),
        json!({ "input": "a:?b&c", "ops": [["searchParams.delete", "b", ""], ["hash", "\\"]] }),
    ];
    let model = urlproof_engines::builtin::spec();
    let mut script = format!(
        "const {{ JSDOM }} = require({});\nconst {{ document, URL }} = new JSDOM().window;\n",
        json!(in_repository("node_modules/jsdom"))
    );
    let mut expected = String::new();
    for case in cases.map(|it| serde_json::from_value::<urlproof_engines::Case>(it).unwrap()) {
        script += &format!("{case}; console.log(url.href);\n");
        expected
            .extend([model.observe_one(&case).get(urlproof_engines::Getter::Href).unwrap(), "\n"]);
    }
    let sandbox = Sandbox::new();
    sandbox.write("script.cjs", script);
    assert_eq!(sandbox.shell(0, "node script.cjs").stdout, expected);
}
