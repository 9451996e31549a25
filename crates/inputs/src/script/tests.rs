use serde_json::json;
use urlproof_engines::{Case, Setter};

use crate::testing::{check, check_doubt, check_refusal, read};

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
fn a_state_that_the_script_looks_at_is_a_case_too() {
    let script =
        read("u = new URL('a:/'); u.pathname = '//'; console.log(u); u.pathname = '/x'; u.href")
            .unwrap();
    assert_eq!(script.earlier_states, [Case::new("a:/").with_op(Setter::Pathname, "//")]);
}

#[test]
fn each_language_has_its_own_strings() {
    for (code, input) in [
        (r#"Url::parse("a\t\x41\u{e9}\0\\\'")"#, "a\tAé\0\\'"),
        (r###"Url::parse(r#"a\n"b"#)"###, "a\\n\"b"),
        ("Url::parse(\"a\\\n   b\")", "ab"),
        (r#"let h = "b"; Url::parse(&format!("a{h}{}{{", 1))"#, "ab1{"),
        (r#"ada::parse("a\303\251\xc3\xa9\?" "b\0c")"#, "aéé?b"),
        (r#"ada::parse("a\0b"sv)"#, "a\0b"),
        (r#"ada::parse(R"x(a\n)")x")"#, "a\\n)\""),
        (r"ada_url.URL('a\q\xe9\U0001F600\101' 'b')", "a\\qé😀Ab"),
        (r#"ada_url.URL(r'a\n\'' + """b"c""" + b'\xc3\xa9' * 2)"#, "a\\n\\'b\"céé"),
        ("h = 'b'\nada_url.URL(f'a{h}{{')", "ab{"),
        (r"new Uri\WhatWg\Url('a\n\\\'')", "a\\n\\'"),
        (r#"$h = 'b'; new Uri\WhatWg\Url("a\q\t\xc3\xa9\u{41}\$$h{$h}" . 'c')"#, "a\\q\téA$bbc"),
    ] {
        check(code, json!(input));
    }
}

#[test]
fn each_librarys_idioms_are_read() {
    let joined = json!({ "input": "../b", "base": "X:/a" });
    for code in [
        r#"Url::parse("X:/a")?.join("../b")?"#,
        r#"fn main() { let s: &str = "X:/a"; let u: Url = s.parse().unwrap(); Url::join(&u, "../b"); }"#,
        r#"match "X:/a".parse::<url::Url>() { Ok(u) => println!("{:?}", u.join("../b")), Err(e) => panic!("{e}") }"#,
        r#"let u = if let Ok(x) = Url::parse("X:/a") { x } else { exit(0) }; u.join("../b");"#,
        r#"let b = Url::parse("X:/a")?; let o = Url::options().base_url(Some(&b)); o.syntax_violation_callback(None).parse("../b")?;"#,
        r#"GURL base("X:/a"); GURL url = base.Resolve("../b");"#,
        r#"auto b = URL::Parser::basic_parse("X:/a"sv); b->complete_url("../b"sv);"#,
        r#"ada_url::Url::parse("../b", Some("X:/a")).expect("it parses")"#,
        r#"auto base = ada::parse<ada::url>("X:/a"); auto url = ada::parse<ada::url>("../b", &*base);"#,
        r#"const char in[] = "../b"; ada_parse_with_base(in, strlen(in), "X:/a", 4);"#,
        ">>> from ada_url import URL as U\n>>> U('../b', base='X:/a')\nURL('x:/b')",
        "urllib.parse.urljoin('X:/a', '../b')",
        "In [1]: yarl.URL(r'X:/a').join(yarl.URL('../b'))\nOut[1]: URL('x:/b')",
        r#"new \Uri\WhatWg\Url("X:/a")->resolve("../b");"#,
        "use Uri\\WhatWg\\Url;\n$base = Url::parse('X:/a');\necho Url::parse('../b', $base, $errors)?->toAsciiString();",
    ] {
        check(code, joined.clone());
    }
    let set = json!({ "input": "x://h", "ops": [["port", "81"], ["search", ""]] });
    for code in [
        r#"let mut u = Url::parse("x://h").unwrap(); u.set_port(Some(81)).unwrap(); u.set_query(None);"#,
        r#"if let Ok(mut u) = Url::parse("x://h") { quirks::set_port(&mut u, "81"); quirks::set_search(&mut u, ""); }"#,
        r#"int main(int, char *[]) { auto u = ada::parse("x://h"); if (!u || !u->set_port("81")) return 1; u->clear_search(); }"#,
        "u = ada_url.URL('x://h')\nu.port = '81'  # it's odd\nu.search = ''",
        "u = ada_url.URL('x://h')\nu.port, u.search = '81', ''",
        "let u = new URL('x://h'), p = 1; [p] = [81]; [u.port, u.search] = [p, '']",
        "ada_url.replace_url('x://h', port='81', search='')",
        r#"$u = new Uri\WhatWg\Url("x://h"); $u->withPort(81)->withQuery(null);"#,
        "Object.assign(new URL('x://h'), { port: 81, search: '' })",
    ] {
        check(code, set.clone());
    }
    check(
        r#"ada::url_search_params list("b&a"); list.sort();"#,
        json!({ "input": "b&a", "via": "URLSearchParams", "ops": [["searchParams.sort"]] }),
    );
    check(
        r#"let mut u = Url::parse("x:")?; u.set_query(Some("?a")); u.set_fragment(Some("")); u.query_pairs_mut().append_pair("k", "v");"#,
        json!({ "input": "x:", "ops": [["search", "??a"], ["hash", "#"], ["searchParams.append", "k", "v"]] }),
    );
}

#[test]
fn a_parse_or_a_join_on_something_unknown_is_named() {
    for (call, name) in [
        (r#"Url::options().encoding_override(Some(f)).parse("b:")"#, "`parse` is called on"),
        (r#"make().join("../b")"#, "`join` is called on"),
    ] {
        check_doubt(&format!(r#"let u = Url::parse("a:")?; {call};"#), json!("a:"), name);
    }
    check(r#"let u = Url::parse("a:")?; parts().join(", ");"#, json!("a:"));
}

#[test]
fn a_host_alone_is_a_guess_and_a_conditional_assignment_is_named() {
    check_doubt(r#"url::Host::parse("1.2").unwrap()"#, json!("https://1.2/"), "is a guess");
    check_refusal("u = new URL('a:'); u.hash ||= 'x'", "only a run");
}

#[test]
fn a_copy_goes_its_own_way() {
    let both = json!([{ "input": "x:", "ops": [["hash", "a"]] }, { "input": "x:", "ops": [["hash", "b"]] }]);
    for code in [
        r#"$u = new Uri\WhatWg\Url("x:"); $u->withFragment("a"); $u->withFragment("b");"#,
        r#"let mut u = Url::parse("x:")?; let mut v = u.clone(); u.set_fragment(Some("a")); v.set_fragment(Some("b"));"#,
        r#"auto u = ada::parse("x:"); ada::url v = u.value(); u->set_hash("a"); v.set_hash("b");"#,
        r#"auto u = ada::parse("x:"); auto v = *u; u->set_hash("a"); v.set_hash("b");"#,
    ] {
        check(code, both.clone());
    }
}

#[test]
fn loops_and_functions_are_followed() {
    for code in [
        "['a:', 'b:'].forEach(it => console.log(new URL(it)))",
        "function show(input, base) {\n  try { return new URL(input, base) } catch (e) { return show(e) }\n}\nshow('a:'); show('b:')",
        "const make = ({ scheme = 'a' }) => `${scheme}:`\nfor (const it of [{}, { scheme: 'b' }])\n  new URL(make(it))",
        r#"fn show(s: &str) -> Url { Url::parse(s).unwrap() } #[test] fn both() { for (s, _) in &[("a:", 1), ("b:", 2)] { show(s); } }"#,
        "def show(s):\n    print(ada_url.URL(s))\nfor s in ('a:', 'b:'):\n    show(s)\ns = 'c:'",
        r#"foreach (["x" => "a:", "b:"] as $key => $s) { Uri\WhatWg\Url::parse($s); }"#,
        r#"for (const auto& s : {"a:", "b:"}) ada::parse(s);"#,
        "if (isOld) new URL('a:'); else { new URL('b:') }",
    ] {
        check(code, json!(["a:", "b:"]));
    }
}

#[test]
fn a_list_of_its_own_is_a_case() {
    let list = |input, ops| json!({ "input": input, "ops": ops, "via": "URLSearchParams" });
    check(
        "p = new URLSearchParams('?b&a'); p.sort()",
        list("?b&a", json!([["searchParams.sort"]])),
    );
    for init in ["{ a: 1 }", "[['a', '1']]"] {
        check(
            &format!("new URLSearchParams({init})"),
            list("", json!([["searchParams.append", "a", "1"]])),
        );
    }
}

#[test]
fn a_url_that_depends_on_what_is_not_understood_is_no_case() {
    for (text, message) in [
        ("new URL('é:', base)", "1: column 15: `base` is neither defined"),
        (
            "u = new URL('a:')\n  u.pathnme = ''",
            "2: column 5: unknown setter \"pathnme\"; did you mean",
        ),
        ("new URL('a:').origin = ''", "column 15: origin has no setter"),
        ("é\n```js\nnew URL('a:)\n```", "3: column 9: this string is not closed"),
        ("> new URL('C:\\users')", "column 14: this escape is not valid"),
        ("new URL('a:'", "column 8: this call is not closed"),
        ("new URL('a'.toUpperCase())", "column 1: only a run of the script could tell"),
        ("new URL(old ? 'a:' : 'b:')", "only a run"),
        ("s = 'a:'; if (old) s = 'b:'; new URL(s)", "only a run"),
        ("all = ['a:']; all.pop(); for (s of all) new URL(s)", "only a run"),
        ("let mut s = String::from(\"a:\"); s.push('b'); Url::parse(&s)", "only a run"),
        ("u = new URL('a:'); if (old) u.hash = ''", "column 31: only a run could tell whether"),
        ("u = new URL('a:'); old && (u.hash = '')", "whether this is reached"),
        ("u = new URL('a:'); u[name] = ''", "unknown setter"),
        ("u = new URL('a://h:1'); u.port++", "only a run"),
        ("u = new URL('a:'); u.searchParams.set('a')", "takes a name and a value, but has 1"),
        ("u = new URL('a:'); for (let i = 0; i < 3; i++) u.hash += 'a'", "and how often"),
        ("for (let i = 0; i < 3; i++) new URL('a:' + i)", "only a run"),
        ("s = ''; for (let i = 0; i < 3; i++) s += 'a'; new URL(s)", "only a run"),
        ("document.createElement('a').hash = ''", "href to be set first"),
        (
            "Url::parse(\"a:/\")?.path_segments_mut()?.push(\"\")",
            "\"path_segments_mut\" is not understood",
        ),
        ("Url::parse(\"a:\\q\")", "this escape is not valid"),
        ("yarl.URL('a:/') / 'b'", "`/` on a URL is not understood"),
        ("ada::parse(\"a:\\xff\")", "not UTF-8"),
        ("ada_parse(\"a:b\", 2)", "not that of the text"),
        ("new URL('a…(12 more)…b')", "column 11: urlproof left out a part"),
        (
            "new URL(a)\nnew URL(b)\nnew URL(c)",
            "More is not understood on lines 2, 3. To give a case",
        ),
    ] {
        check_refusal(text, message);
    }
}

#[test]
fn whatever_else_touches_a_url_is_named() {
    for (text, doubt) in [
        ("u = new URL('a:'); mutate(u)", "column 20: `mutate` is neither defined"),
        ("new URL('a:')\nurl.hash = 'x'", "2: column 1: `url` is neither defined"),
        ("location.href = new URL('a:')", "it would navigate or connect"),
        ("Url::parse(\"a:\")?.append_to(1); Url::parse(\"a:\")", "\"append_to\" is not understood"),
        ("Url::parse(\"a:\")?.make_relative(\"b\")", "\"make_relative\" is not understood"),
        ("new URL('a:'); parseUri('b')", "`parseUri` is no URL parser that urlproof knows"),
        ("new URL('a:'); eval(\"new URL('b:')\")", "within a string"),
        ("s = 'a'; while (more) { s += ':'; new URL(s) }", "builds on the one before"),
        ("Url::parse(\"a:\"); base.join(\"b\")", "`base` is neither defined"),
    ] {
        check_doubt(text, json!("a:"), doubt);
    }
    let emptied = json!({ "input": "a://h", "ops": [["host", ""]] });
    check_doubt("Url::parse(\"a://h\")?.set_host(None)", emptied, "takes the host away");
}

#[test]
fn work_is_bounded() {
    let loops = "x = [1,2,3,4,5,6,7,8,9,10];".to_owned() + &"for (v of x)".repeat(12);
    for (text, message) in [
        ("new URL('a'.repeat(1e12))".to_owned(), "too much text; the limit is 64 MiB"),
        (format!("new URL({}{})", "(".repeat(1000), ")".repeat(1000)), "nested too deeply"),
        (format!("new URL({}{})", "`${".repeat(1000), "}`".repeat(1000)), "nested too deeply"),
        (format!("{}new URL('a:')", "a = ".repeat(1000)), "nested too deeply"),
        (format!("{loops}{{}}new URL('a:')"), "limit of 4000000 steps"),
    ] {
        check_refusal(&text, message);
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
    for _ in 0..1000 {
        let mut text = chars.clone();
        let start = random.usize(..text.len());
        text.drain(start..text.len().min(start + random.usize(..40)));
        let [a, b] = [(); 2].map(|()| random.usize(..text.len()));
        text.swap(a, b);
        cases += read(&String::from_iter(text)).map_or(0, |reading| reading.cases.len());
    }
    assert!(cases > 100, "too few of the scripts get as far as a case: {cases}");
}
