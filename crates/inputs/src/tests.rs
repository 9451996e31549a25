use serde_json::{Value, json};

use super::*;

fn parse(name: &str, text: &str) -> Result<Vec<Case>, Error> {
    parse_cases(&TextFile::from_reader(name.as_ref(), text.as_bytes()).unwrap())
}

#[track_caller]
fn check(name: &str, text: &str, expected: Value) {
    assert_eq!(json!(parse(name, text).unwrap()), expected, "{text}");
}

#[test]
fn a_list_may_hold_odd_urls() {
    let urls = [
        "[::1]",
        "example.com/a,b",
        "not a url",
        "data:a ?",
        "javascript:new URL('a:')",
        "#a",
        "../x",
    ];
    let text = format!("# A comment\n{}\n", urls.join("\n\n"));
    check("list", &text, json!(urls.map(|url| json!({ "input": url }))));
    check(
        "urls.csv",
        "http://a/\nhttp://b/",
        json!([{ "input": "http://a/" }, { "input": "http://b/" }]),
    );
}

#[test]
fn rust_urls_names_are_unescaped() {
    check(
        "failures",
        "<x:\\u{e9}\\t\\\\n\\\"> \n</> against <x:/\\'>\n<x:/> set pathname to <>\n",
        json!([
            { "input": "x:é\t\\n\"" },
            { "input": "/", "base": "x:/'" },
            { "input": "x:/", "ops": [["pathname", ""]] },
        ]),
    );
}

#[test]
fn an_ini_file_gives_each_case_once() {
    let text = "prefs: [a:true]
[a-element.html?include=file]
  [Parsing: <file://[::2\\]/\\\\\\x01> against <about:blank>]
    expected:
      if os == \"win\": [PASS, FAIL]
      FAIL
[url-setters.any.html]
  [Loading data…]
  [URL: Setting <x:>.hash = '\\t' A comment]
[url-setters.any.worker.html]
  [URL: Setting <x:>.hash = '\\t' A comment]";
    let link = json!({ "input": "file://[::2]/\\\u{1}", "base": "about:blank", "via": "a" });
    check("copy.txt", text, json!([link, { "input": "x:", "ops": [["hash", "\t"]] }]));
}

#[test]
fn baselines_are_read_with_their_own_escapes() {
    let expected = json!([{ "input": "x:\\a\n\r" }, { "input": "y", "base": "z:" }]);
    let webkit = "\nPASS Loading data…\nPASS Parsing: <x:\\a\n\\r> without base
FAIL Parsing: <y> against <z:> assert_throws_js: function \"function() {\n  new URL(input, base);\n}\" did not throw\n";
    check("copy.txt", webkit, expected.clone());
    let chromium = "This is a testharness.js-based test.\n[FAIL] Parsing: <x:\\\\a\\n\\r> without base
  assert_equals: href expected \"a\" but got \"b\"\n[PASS] Parsing: <y> against <z:>\nHarness: the test ran to completion.";
    check("copy.txt", chromium, expected);
}

#[test]
fn json_of_every_kind_gives_its_cases() {
    let (name, case) = ("Parsing: <x:> without base", json!({ "input": "x:" }));
    for value in [
        json!(["x:"]),
        json!(["a comment", case]),
        json!([{ "input": "x:", "expected": { "href": "x:" } }]),
        case.clone(),
        json!({ "format": 1, "engine": "e", "known": [{ "id": "", "cases": [{ "case": case }] }] }),
        json!({ "format": 1, "engine": "e", "expectations": [{ "case": case }, { "case": case }] }),
        json!({ "url-constructor.any.js": { "fail": { "expected": [name] }, "requires": ["icu"] } }),
        json!({ "url": { "url-constructor.any.html": { "expectedFailures": [name] }, "a.html": true } }),
        json!({ "results": [{ "test": "/url/url-constructor.any.html", "status": "OK", "subtests": [{ "name": name, "status": "PASS" }] }] }),
    ] {
        for text in [value.to_string(), format!("{value:#}")] {
            check("file.json", &text, json!([case]));
        }
    }
}

#[test]
fn what_holds_no_cases_is_refused_by_its_name() {
    for (name, text, what) in [
        (
            "README",
            "Note: this is a folder.\nIt has URLs in it.\nhttps://example.com/",
            "prose or code, as line 1",
        ),
        ("code", "fn main() {\n    run();\n}", "prose or code"),
        ("lib.rs", "mod a;\nb", "source code"),
        ("page", "<!doctype html>\n<a href=\"http://a/\">", "HTML or XML"),
        ("export", "id,url\n1,https://a/\n2,\"https://b/\"", "a table"),
        ("export.csv", "https://a/,200\nhttps://b/,404", "a table"),
        ("tox.ini", "[tox]\nenvlist=py", "an .ini file of expectations, and names no test"),
        ("idl-expected.txt", "PASS idl_test setup", "baseline of WPT results, and names no test"),
        ("a.any.js", "promise_test(() => fetch('a.json').then(run));", "a WPT test script"),
        ("a.js", "module.exports = {};", "JavaScript that makes no URL"),
        ("package.json", "{\"name\": \"a\"}", "JSON that holds neither"),
        ("summary.json", "{\"/url/a.html\": {\"s\": \"O\", \"c\": [1, 1]}}", "wpt.fyi's summaries"),
        ("bug.js", "const u = new URL(location)", "bug.js:1: column 19: `location`"),
    ] {
        let error = parse(name, text).unwrap_err().to_string();
        assert!(error.contains(what), "{name}: {error}");
    }
}

#[test]
fn in_a_folder_it_is_passed_over_with_a_note() {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in
        [("README.md", &b"Some words here."[..]), ("logo", b"\x89PNG\r\n"), ("urls", b"a:b")]
    {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let mut notes = Vec::new();
    let cases =
        read_cases(folder.path(), |_| Case::default(), &mut |note| notes.push(note.to_owned()))
            .unwrap();
    assert_eq!(cases, [Case::new("a:b")]);
    assert!(notes[0].contains("README.md: passed over, as it is prose"), "{notes:?}");
    assert!(notes[1].ends_with("logo: passed over, as it is an image"), "{notes:?}");
}
