use serde_json::json;

use crate::testing::{check, check_doubt, check_refusal, read};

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
        "I ran \"u = new URL('a:/')\" (see https://h/x), and then u.hash = 'x' fails. Why?",
        "> ```js\n> u = new URL('a:/')\n> ```\n\n- u.hash = 'x'\n- nothing happens",
        "```js\nu = new URL('a:/')\nu.hash = 'x'\n```\nSo `u.hash = 'x'`, like any `u.hash = value`, fails:\n```\nTypeError\n    at new URL (node:internal/url:1:2)\n```",
        "```diff\n u = new URL('a:/')\n-u.hash = 'y'\n+u.hash = 'x'\n```",
        "```rust\nfn main() { let mut u = Url::parse(\"a:/\").unwrap(); }\n```\nThen add `u.set_fragment(Some(\"x\"))`.",
        "FAIL \"URL: Setting <a:/>.hash = 'x'\", since Monday.",
        "```\nType .help for more information.\n> u = new URL('a:/')\n> u.hash = 'x'\n```",
        "# Setting `url.hash = 'x'` fails\n```js\nu = new URL('a:/')\nu.hash = 'x'\n```",
        "{ const u = new URL('a:/'); u.hash = 'x' }",
        "<script>\nu = new URL('a:/')\nu.hash = 'x' /* in Chrome */\n</script>",
    ] {
        check(text, case.clone());
    }
}

#[test]
fn a_transcript_may_go_from_one_language_to_the_next() {
    let text = "```\n$ node\n> new URL('a:\\q')\n$ python3\n>>> ada_url.URL('b:\\q')\nURL('c:')\n$ php -r 'new Uri\\WhatWg\\Url(\"d:\\q\");'\n```";
    check(text, json!(["a:q", "b:\\q", "d:\\q"]));
}

#[test]
fn a_later_block_cannot_take_an_earlier_case_away() {
    let text = "```js\nu = new URL('a:')\nu.hash = 'x'\n```\n```js\nu.hash = other\n```";
    check_doubt(
        text,
        json!({ "input": "a:", "ops": [["hash", "x"]] }),
        "pasted:6: column 10: `other`",
    );
    assert_eq!(read(&text.replace("other", "''")).unwrap().earlier_states.len(), 1);
}

#[test]
fn tables_links_names_and_json_are_exact() {
    let case = json!({ "input": "a|b", "base": "x:/" });
    for text in [
        "| Result | Input | Base |\n|-|-|-|\n| `x:/a` | `a\\|b` | x:/ |",
        "See [this](https://jsdom.github.io/whatwg-url/#url=YXxi&base=eDov), and tell me.",
        "We fail `Parsing: <a|b> against <x:/>` and others.",
        "Only this fails: Parsing: <a|b> against <x:/>.",
        "This entry is wrong:\n```json\n{ \"input\": \"a|b\", \"base\": \"x:/\", \"href\": \"x:/a\" },\n```",
        "| call | result |\n|-|-|\n| `new URL('a' + '\\x7Cb', 'x:/')` | x:/a |",
    ] {
        check(text, case.clone());
    }
}

#[test]
fn a_url_in_a_sentence_is_a_guess() {
    for (text, case) in [
        ("Parsing `x:/a/..` gives `x:/a`. See https://github.com/a/b.", json!("x:/a/..")),
        ("Why is \"x:/a b\" refused?", json!("x:/a b")),
        ("It dies on x://a/b, as https://url.spec.whatwg.org/ forbids.", json!("x://a/b")),
        (
            "Resolve `../a` against `x:/b`.\n\nExpected: `x:/a`",
            json!({ "input": "../a", "base": "x:/b" }),
        ),
        ("Set the host of this:\n```\nx:/a\n```\nActual:\n```\nx:/b\n```", json!("x:/a")),
        (
            "Try\n\n`x:/a`\n\nwhich parses to `x:/b`.\n\n| in | out |\n|-|-|\n| Chrome: | `x:/c` |\n\nhttp://h/",
            json!("x:/a"),
        ),
        ("It refuses \"mailto:a\" today.", json!("mailto:a")),
        ("\\Lib\\Uri\\resolve('x:/a', '#'); // <?php", json!({ "input": "#", "base": "x:/a" })),
        ("It panics on\n```\nws:\n\nx\n```", json!("ws:\n\nx")),
        ("| before | after |\n|-|-|\n| x:/a | x:/b |", json!("x:/a")),
        ("```java\nnew URL(\"x:/a\");\n```", json!("x:/a")),
    ] {
        check_doubt(text, case, "is a guess");
    }
    let names = "`Parsing: <a:> without base` ".repeat(21);
    check_doubt(&names, json!("a:"), "only 20 names of subtests");
    check_refusal("Try `u = new URL('a:'); u.pathnme = ''` or `b:c`.", "unknown setter");
}

#[test]
fn a_setter_that_only_a_sentence_speaks_of_is_named() {
    let reading = read("Take \"x://h\".\nThen set_port \"a1\" on it, as set_port does.").unwrap();
    let notes = reading.notes.iter().map(ToString::to_string);
    let named: Vec<_> = notes.filter(|it| it.contains("set_port")).collect();
    assert_eq!(
        named,
        ["pasted:2: column 6: `set_port` is in no call that was read; give it with --set"]
    );
}

#[test]
fn what_is_left_out_beside_a_case_gets_a_note() {
    for (text, note) in [
        (
            "`new URL('a:')` fails.\n\nSo does `b:c`.",
            "pasted:3: column 10: URLs that stand in no call",
        ),
        ("new URL('a:')\n// new URL('b:')", "pasted:2: column 8: this call is in a comment"),
        ("urlparse('a:')", "`urlparse` is another parser"),
    ] {
        check(text, json!("a:"));
        let notes = read(text).unwrap().notes;
        assert!(notes.iter().any(|it| it.to_string().contains(note)), "{notes:?}");
    }
}
