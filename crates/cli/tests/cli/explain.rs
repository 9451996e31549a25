//! `urlproof explain`.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, bent_engine, column, in_repository};

fn cases(name: &str) -> Vec<String> {
    std::fs::read_to_string(in_repository(&format!("wpt-data/cases/{name}.jsonl")))
        .unwrap()
        .lines()
        .map(String::from)
        .collect()
}

#[test]
fn the_answers_about_empty_paths() {
    let sandbox = Sandbox::new();
    let screens: Vec<_> = cases("empty-path")
        .iter()
        .map(|case| sandbox.run(0, "explain -e spec --case {}", &[case]).stdout)
        .collect();
    insta::assert_snapshot!(screens.join("\n========\n\n"));
}

#[test]
fn every_reported_case_gets_its_result_and_a_reason() {
    let sandbox = Sandbox::new();
    for case in cases("reported") {
        let explanation = sandbox.run(0, "explain --format json --case {}", &[&case]).json();
        let expected = &serde_json::from_str::<Value>(&case).unwrap()["expected"];
        assert_eq!(
            (&explanation["result"]["href"], &explanation["path"]["serialized"]),
            (&expected["href"], &expected["pathname"])
        );
        assert!(!column(&explanation["why"], "link").is_empty(), "{case}");
    }
}

#[test]
fn the_unusual_part_leads_and_only_changes_that_decide_the_case_are_cited() {
    let sandbox = Sandbox::new();
    for (words, lead, pulls) in [
        ("https://*.shop.example/", "is allowed in a domain: here \"*\"", &[][..]),
        ("https://a<b/", "forbidden domain code point: here \"<\"", &[459]),
        ("https://u@0.%D7%90/", "UTS 46 refuses this domain: it breaks the rule for", &[]),
        ("https://a⒈com/", "UTS 46 refuses this domain: here \"⒈\"", &[]),
        ("https://bank.example@evil.example/a", "before @ is credentials", &[]),
        ("https://h:443/a", "default port", &[]),
        ("https://h/a|b", "stays as it is: here \"|\"", &[]),
        ("https://h/a?b='c'", "special-query set: here \"'\"", &[395]),
        ("https://é/a", "mapped and encoded", &[]),
        ("ssh://me@example.net", "no segment is added", &[213]),
        ("ssh://me@example.net --set pathname=/a", "added as a segment", &[]),
        ("https://h/^ --set href=https://h/a", "added as a segment", &[]),
        ("https://h/a --base ssh://h", "added as a segment", &[]),
        ("?a=%41&&b --via URLSearchParams", "question mark", &[]),
    ] {
        let explanation = sandbox.run(0, &format!("explain --format json {words}"), &[]).json();
        assert!(column(&explanation["why"], "summary")[0].contains(lead), "{words}: {explanation}");
        let changes = explanation["standard_changes"].as_array().unwrap();
        assert_eq!(changes.iter().map(|it| &it["pull"]).collect::<Vec<_>>(), pulls, "{words}");
    }
}

#[test]
fn the_part_in_which_an_engine_differs_leads() {
    let engine = bent_engine("1", "s/a~b/a%7Eb/g");
    let ran = Sandbox::new().run(0, "explain https://H/x/../y#a~b -e {}", &[&engine]);
    ran.prints("In mine, hash is \"#a%7Eb\", not \"#a~b\".")
        .prints("Why\n  A code point that is not in the fragment set stays as it is: here \"~\"")
        .prints("Also\n  An ASCII domain is only lowercased");
}

#[test]
fn the_path_as_typed_is_cut_out_of_the_input() {
    let cases = [
        ("https://h", "a:", ""),
        ("https://h\\a/../b ?c", "a:", "\\a/../b "),
        (" a:/\t/h/x ", "a:", "/x"),
        ("a:/b#c", "a:", "/b"),
        ("a:b?c", "a:", "b"),
        ("a:?c", "a:", ""),
        ("/a", "http://h/b", "/a"),
        ("../a?", "http://h/b", "../a"),
        ("?q", "http://h/b", ""),
        ("file://C|/a", "a:", "C|/a"),
        ("file:/a", "a:", "/a"),
        ("file:a", "a:", "a"),
        ("ssh://h?q", "a:", ""),
    ];
    for (input, base, typed) in cases {
        assert_eq!(
            Sandbox::new().run(0, "explain {} --base {} --format json", &[input, base]).json()["path"]
                ["typed"],
            typed,
            "{input}"
        );
    }
}

#[test]
fn engines_stand_side_by_side_and_the_trace_shows_each_step() {
    let sandbox = Sandbox::new();
    insta::assert_snapshot!(
        sandbox.run(0, "explain a:/ --set pathname=//p -e spec -e url --trace", &[]).stdout
    );
    let refused = sandbox.run(0, "explain a --base http://h:x --format json", &[]).json();
    assert_eq!(
        (&refused["result"], column(&refused["why"], "anchor")),
        (&json!({ "failure": true }), vec!["port-state", "api-url-parser"])
    );
    sandbox.run(2, "explain a: --set pathnme=x", &[]).says("did you mean \"pathname\"?");
}

#[test]
fn a_snippet_is_read_from_an_argument_a_file_or_standard_input() {
    let sandbox = Sandbox::new();
    let snippet = "const u = new URL('a:/');\nu.pathname = `//p`; // wrong\nconsole.log(u.href)";
    let case = json!({ "input": "a:/", "ops": [["pathname", "//p"]] });
    sandbox.write("bug.js", snippet);
    assert_eq!(sandbox.run(0, "explain --format json {}", &[snippet]).json()["case"], case);
    for words in ["bug.js", "--from bug.js", "< bug.js", "- < bug.js"] {
        let ran = sandbox.shell(0, &format!("\"$URLPROOF\" explain --format json {words}"));
        assert_eq!(ran.json()["case"], case, "{words}");
    }
    let piped = sandbox.shell(
        0,
        "\"$URLPROOF\" explain bug.js -e url --trace | \"$URLPROOF\" explain --format json",
    );
    assert_eq!(piped.json()["case"], case);

    let several =
        sandbox.run(0, "explain --format json {}", &["new URL('a:'); URL.canParse('b')"]).json();
    assert_eq!(
        json!([several[0]["result"]["href"], several[1]["result"]]),
        json!(["a:", { "failure": true }])
    );
    sandbox.run(2, "explain {}", &["new URL(input)"]).says("snippet:1: column 9: `input`");
    sandbox.run(2, "explain", &[]).says("no case to explain in standard input");
    for url in ["javascript:new URL('a:')", "no URL"] {
        assert_eq!(sandbox.run(0, "explain --format json {}", &[url]).json()["case"]["input"], url);
    }
    sandbox.run(0, "explain bug.js --base a:/", &[]).prints("\"a:/bug.js\"");
}

#[test]
fn calls_show_the_list_and_entry_points_their_own_results() {
    let sandbox = Sandbox::new();
    let screens = [
        "a:?b=1&a=%41+ --set searchParams.append=c=2=3 --set search=z&y --set searchParams.sort",
        "a:?b --set searchParams.delete=b --trace",
        "x --base data:, --via a --set hash=h",
        "x --via parse",
        "a: --via canParse",
        "?b=+&a --via URLSearchParams --set searchParams.sort",
    ];
    let screens =
        screens.map(|words| sandbox.run(0, &format!("explain -e spec {words}"), &[]).stdout);
    insta::assert_snapshot!(screens.join("\n========\n\n"));
    sandbox
        .run(2, "explain a: --via area --set searchParams.sort", &[])
        .says("cannot go with the op");
    sandbox.run(2, "explain a: --via location", &[]).says("would navigate or connect");
}

#[test]
fn a_snippet_becomes_a_bug_draft_in_one_command() {
    let sandbox = Sandbox::new();
    let snippet = "u = new URL('web+demo:/long/path?q'); u.pathname = '//not-a-host/x'";
    sandbox
        .run(0, "explain -e url -e parser --format bug {}", &[snippet])
        .prints("url.pathname = \"//\";")
        .prints("//not-a-host/x")
        .prints("(as the standard says)")
        .says("agrees with the standard, so it gets no draft");
}
