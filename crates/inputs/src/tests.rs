use std::fs;

use serde_json::json;

use super::*;
use crate::testing::{check_as as check, check_doubt, check_refusal, read_as as parse};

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
fn a_list_may_be_quoted_or_a_column() {
    for (name, text) in [
        ("list", "\"http://a/\"\n'http://b/x,y'"),
        ("list", "  \"http://a/\",\n  \"http://b/x,y\","),
        ("list", "URL\nhttp://a/\nhttp://b/x,y"),
        ("export", "id,url\n1,http://a/\n2,\"http://b/x,y\"\n3,"),
        ("export", "sep=;\nMy export\n\nPage;Hits\nhttp://a/;1\nhttp://b/x,y;2"),
        ("export", "referrer\tPage URL\nhttp://c/\thttp://a/\nhttp://d/\thttp://b/x,y"),
        ("list", "sep=,\nurl\nhttp://a/\n\"http://b/x,y\""),
        ("export", "id, url\n1, http://a/\n2, \"http://b/x,y\""),
        ("export", "```csv\nid,url\n1,http://a/\n2,\"http://b/x,y\"\n```\n"),
        ("export", "1,http://a/\n2,\"http://b/x,y\""),
        ("export.csv", "http://a/,ok\n\"http://b/x,y\",no"),
    ] {
        check(name, text, json!(["http://a/", "http://b/x,y"]));
    }
    check("t", "input,base\n../a,x:/b\ny:,", json!([{ "input": "../a", "base": "x:/b" }, "y:"]));
    check("t", "id,url", json!([]));
    check("t", "http://a/x,y\nhttp://b/;z", json!(["http://a/x,y", "http://b/;z"]));
}

#[test]
fn a_list_that_could_be_read_in_two_ways_is_a_guess() {
    check_doubt("x:a,1\nx:b,2", json!(["x:a", "x:b"]), "could be parts of the URLs");
    check_doubt("from,to\nx:a,x:b", json!("x:a"), "several columns");
    check_doubt("id,url\n1,x:a,b", json!("x:a"), "pasted:2: this row does not fit");
    check_doubt("\"x:a\\tb\"", json!("x:a\tb"), "a backslash begins an escape");
    let call = "Url::parse(\"y:\")";
    let mut lines = vec!["x:"; 10];
    lines.push(call);
    check_doubt(&lines.join("\n"), json!(lines), "pasted:11: this looks like a call");
}

#[test]
fn an_argument_is_a_url_whatever_it_holds() {
    for url in [
        "javascript:new URL('a:').href",
        " JavaScript:u = new URL('a:');\nalert(u)",
        "data:text/html,<script>URL.parse('a')</script>",
        "https://h/?q=new",
        "//h/URL('a')",
        "http://a\nb/",
        " http://a/\r\n",
        "new york",
        "let it be",
        "example.com(1)",
        "it's.here",
        "[::1]",
        "{a}",
        "a::b",
        "url",
        "",
    ] {
        assert!(!is_code(url), "{url}");
        let reading = read_argument(url).unwrap();
        assert_eq!((reading.cases, reading.notes.len()), (vec![Case::new(url)], 0));
    }
    assert_eq!(read_argument("a:\nb:").unwrap().cases, [Case::new("a:"), Case::new("b:")]);
}

#[test]
fn what_holds_no_cases_is_refused_by_its_name() {
    for (name, text, what) in [
        ("README", "Note: this is a folder.\nIt has URLs in it.", "prose or code"),
        ("code", "fn main() {\n    run();\n}", "prose or code"),
        ("lib.rs", "mod a;\nb", "source code"),
        ("page", "<!doctype html>\n<a href=\"http://a/\">", "HTML or XML"),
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
fn a_report_over_the_limit_is_refused() {
    check_refusal(&";".repeat(limits::MAX_REPORT_BYTES + 1), "limit of 4 MiB");
}

#[test]
fn in_a_folder_it_is_passed_over_with_a_note() {
    let folder = tempfile::tempdir().unwrap();
    let readme = b"Some words, and https://a.example/ too.";
    for (name, bytes) in [("README.md", &readme[..]), ("logo", b"\x89PNG\r\n"), ("urls", b"a:b")] {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let read = || read_path(folder.path(), |_| Case::default()).unwrap();
    let reading = read();
    reading.require_exact().unwrap();
    assert_eq!(reading.cases, [Case::new("a:b")]);
    let notes: Vec<_> = reading.notes.iter().map(Note::to_string).collect();
    assert!(notes[0].contains("README.md: passed over, as it is prose"), "{notes:?}");
    assert!(notes[1].ends_with("logo: passed over, as it is an image"), "{notes:?}");

    fs::write(folder.path().join("bug.md"), "```js\nnew URL(input)\n```").unwrap();
    assert!(read().require_exact().unwrap_err().to_string().contains("bug.md:2: column 9"));
}
