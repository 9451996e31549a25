use serde_json::{Value, json};
use urlproof_engines::{Case, Setter};

use super::*;

fn read(text: &str) -> Result<Script, Error> {
    Script::read(&TextFile::from_reader("pasted".as_ref(), text.as_bytes()).unwrap())
}

/// `expected` is a case as JSON, or a list of them.
#[track_caller]
fn check(text: &str, expected: Value) {
    assert!(is_script(text), "{text}");
    let expected = if expected.is_array() { expected } else { json!([expected]) };
    assert_eq!(json!(read(text).unwrap().cases), expected, "{text}");
}

#[test]
fn every_kind_of_string_is_read() {
    for (literal, input) in [
        (r#""a\"\'\\\/\q""#, "a\"'\\/q"),
        (
            r"'\b\t\n\v\f\r\0\x41\u0042\u{1F600}\ud83d\ude00\101\08'",
            "\u{8}\t\n\u{B}\u{C}\r\0AB😀😀A\08",
        ),
        ("'a\\\nb'", "ab"),
        ("`a\n${1 + 1}\\`$ ${`${'b'}`}`", "a\n2`$ b"),
        (r"String.raw`C:\new\u`", r"C:\new\u"),
        ("“a\"b” + ‘c’", "a\"bc"),
        ("'// /* a */' /* b */", "// /* a */"),
        ("'ab'.repeat(2) + String.fromCharCode(0x41, 66) + null", "ababABnull"),
    ] {
        check(&format!("new URL({literal})"), json!({ "input": input }));
    }
    check(
        r"u = new URL('\ufffd\ud800', '\u{DC00}'); u.hash = '\ud83d' + '\ude00'",
        json!({ "input": "\u{FFFD}\u{FFFD}", "base": "\u{FFFD}", "ops": [["hash", "😀"]], "surrogates": ["fffd", "d800", "dc00"] }),
    );
}

#[test]
fn values_are_followed_through_variables() {
    check(
        "const { URL: Url } = require('whatwg-url');
         let base = new Url('http://h/a/'), path = 'b'  // a comment
         var url = new window.URL(path, base), alias = url
         const { searchParams } = url
         alias.port = 8080; url['hash'] = url.pathname; url.pathname += '/c'
         searchParams.append('k', 1.5); url.searchParams.delete('j', undefined); searchParams.sort()
         console.log(`${url}`, [...searchParams], url.href === 'x', JSON.stringify({ url }))",
        json!({ "input": "b", "base": "http://h/a/", "ops": [
            ["port", "8080"], ["hash", "/a/b"], ["pathname", "/a/b/c"],
            ["searchParams.append", "k", "1.5"], ["searchParams.delete", "j"], ["searchParams.sort"],
        ] }),
    );
    check(
        "import { URL } from 'node:url'\nconst u = new URL('a:'); { const u = URL.parse('b:'); u.hash = 'x' } u.hash = 'y'",
        json!([{ "input": "a:", "ops": [["hash", "y"]] }, { "input": "b:", "ops": [["hash", "x"]], "via": "parse" }]),
    );
    check(
        "for (const [a, b] of [['x', 'a:/'], ['y:']]) try { console.log(URL.canParse(a, b)) } catch (e) { print(e) }",
        json!([{ "input": "x", "base": "a:/", "via": "canParse" }, { "input": "y:", "via": "canParse" }]),
    );
    check(
        "test(() => { assert_throws_js(TypeError, function () { new URL('x') }) }, 'name')",
        json!({ "input": "x" }),
    );
    check(
        "const a = document.createElement('A'); a.setAttribute('href', 'a:'); a.href = 'b:'",
        json!({ "input": "a:", "ops": [["href", "b:"]], "via": "a" }),
    );
}

#[test]
fn prompts_answers_and_prose_are_passed_over() {
    let case = json!({ "input": "a:/", "ops": [["hash", "x"]] });
    for text in [
        "Welcome to Node.js\n> u = new URL(\n... 'a:/')\nURL {\n  href: 'a:/',\n}\n> u.hash = 'x'\n'x'\n> u.href\na:/#x",
        ">> u = new URL('a:/')\nu.hash = 'x'\n← it's \"x\"",
        "u = new URL('a:/')\nURL {origin: 'null', …}\nu.hash = 'x'\n'x'\nu.href => \"a:/#x\", it's wrong\nUncaught TypeError: no",
        "Steps:\n\n```js\nconst u = new URL('a:/');\n```\nIt's `new URL(no)`.\n  ~~~\nu.hash = 'x'\n~~~\n```\nError: it's wrong\n```",
        "After `u = new URL('a:/')` and ``u.hash = `x` ``, it's `\"a:/\"`.",
        "NEW 0123 url is wrong (1 case)\n  url = new URL(\"a:/\"); url.hash = \"x\"\n  hash  expected  \"#x\"",
        "$ node -p \"u = new lib.URL('a:/'); u.hash = 'x'; u.port ?? null\"\nit's wrong",
        "With `new URL()`, `const u: URL = new URL('a:/')` then `u.hash = 'x'` fails.",
        "\x1B[1mFAIL\x1B[0m here\n\x1B[2murl = new URL('a:/')\x1B[0m\nurl.hash = 'x'\nit's wrong",
        "<script>\nu = new URL('a:/')\nu.hash = 'x' /* in Chrome */\n</script>",
    ] {
        check(text, case.clone());
    }
}

#[test]
fn a_state_that_the_script_looks_at_is_a_case_too() {
    let script =
        read("u = new URL('a:/'); u.pathname = '//'; console.log(u); u.pathname = '/x'; u.href")
            .unwrap();
    assert_eq!(script.earlier_states, [Case::new("a:/").with_op(Setter::Pathname, "//")]);
}

#[test]
fn what_is_not_understood_is_an_error_at_its_place() {
    for (text, message) in [
        ("new URL('é:', base)", "1: column 15: `base` is neither defined"),
        (
            "u = new URL('a:')\n  u.pathnme = ''",
            "2: column 5: unknown setter \"pathnme\"; did you mean",
        ),
        ("new URL('a:').origin = ''", "column 15: origin has no setter"),
        ("é\n```js\nnew URL('a:)\n```", "3: column 9: this string is not closed"),
        ("> new URL('C:\\users')", "column 14: this escape is not valid"),
        ("new URL('a:'", "column 13: expected `,` or `)`, but found the end"),
        ("new URL('a'.toUpperCase())", "column 1: only a run of the script could tell"),
        ("u = new URL('a:'); mutate(u)", "column 20: `mutate` is neither defined"),
        ("u = new URL('a:'); if (u) u.hash = ''", "column 20: `if` is not understood"),
        ("['a'].forEach(it => new URL(it))", "column 15: a function is not understood"),
        ("u = new URL('a:'); u.searchParams.set('a')", "takes a name and a value, but has 1"),
        (
            "u = new URL('a:'); for (let i = 0; i < 3; i++) u.hash += 'a'",
            "builds on the one before",
        ),
        ("s = ''; for (let i = 0; i < 3; i++) s += 'a'; new URL(s)", "builds on the one before"),
        ("try { u = new URL('a') } catch { u = new URL('a:') }", "`catch` block"),
        ("location.href = new URL('a:')", "it would navigate or connect"),
        ("new URLSearchParams('a')", "of its own is no case"),
        ("document.createElement('a').hash = ''", "href to be set first"),
        ("console.log('a')", "this script has no case"),
        ("new URL('a…(12 more)…b')", "column 11: urlproof left out a part"),
        ("new URL('a'.repeat(1e12))", "too much text"),
        (&format!("new URL({}", "(".repeat(1000)), "nested too deeply"),
    ] {
        let error = read(text).unwrap_err().to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
}

#[test]
fn a_url_is_no_script_whatever_it_holds() {
    for url in [
        "javascript:new URL('a:').href",
        " JavaScript:u = new URL('a:');\nalert(u)",
        "data:text/html,<script>URL.parse('a')</script>",
        "https://h/?q=new URL('a')",
        "//h/new URL('a')",
        "new york",
        "let it be",
        "example.com(1)",
        "it's.here",
        "",
    ] {
        assert!(!is_script(url), "{url}");
    }
}

#[test]
fn no_cut_or_swap_of_a_script_makes_the_reader_panic() {
    let script = "é `a`\n```js\n> const { a: b } = {'a': `x${'\\u{e9}'}`}, [c] = [1] /* in big5 */
for (const d of [b]) try { u = new URL(String.raw`\\é` + d, “é:/”); u['hash'] += '\\x41\\101…(1' } catch (e) {}
$ node -p 'é'\n\x1B[1m```\nNEW a\n  new URL(\"é\") → é";
    let chars: Vec<_> = script.chars().collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut cases = 0;
    for _ in 0..3000 {
        let mut text = chars.clone();
        let start = random.usize(..text.len());
        text.drain(start..text.len().min(start + random.usize(..40)));
        let [a, b] = [(); 2].map(|()| random.usize(..text.len()));
        text.swap(a, b);
        cases += read(&String::from_iter(text)).map_or(0, |script| script.cases.len());
    }
    assert!(cases > 100, "too few of the scripts get as far as a case: {cases}");
}
