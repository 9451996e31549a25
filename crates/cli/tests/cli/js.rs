//! `js:SPECIFIER`, which makes an engine of any module that exports a URL class.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, in_repository};

/// A class that owes nothing to Node's, and shows it.
const OWN: &str = "class Own { constructor(input) { this.href = `own ${input}`; } }";

/// The engine's name and version, and the `href` that it gives for `a:b`.
fn greeting_and_href(sandbox: &Sandbox, engine: &str) -> Value {
    sandbox.write("c.jsonl", r#"{"input": "a:b", "expected": {"href": "none of these"}}"#);
    let runs = sandbox.run(1, "run --wpt c.jsonl --format json -e {}", &[engine]).json();
    let run = &runs["runs"][0];
    json!([run["engine"]["name"], run["engine"]["version"], run["results"][0]["actual"]["href"]])
}

#[test]
#[ignore = "needs Node.js"]
fn a_polyfill_is_tested_and_not_the_class_that_it_would_stand_aside_for() {
    let sandbox = Sandbox::new();
    for (file, rest) in [
        ("named.mjs", "console.log('loaded'); export const URL = globalThis.URL ?? Own;"),
        ("default.mjs", "export default globalThis.URL ?? Own;"),
        ("whole.cjs", "module.exports = globalThis.URL ?? Own;"),
        ("key.cjs", "Object.assign(exports, { URL: globalThis.URL ?? Own });"),
        ("global.cjs", "new Headers(); globalThis.URL ??= Own;"),
    ] {
        sandbox.write(file, format!("{OWN} {rest}"));
        let engine = format!("js:./{file}");
        assert_eq!(greeting_and_href(&sandbox, &engine), json!([file, "", "own a:b"]));
    }
}

#[test]
#[ignore = "needs Node.js"]
fn a_class_that_builds_on_nodes_has_it_and_says_so() {
    let sandbox = Sandbox::new();
    for source in [
        "export default class extends URL { get href() { return `own ${super.href}`; } }",
        "export default class { constructor(input) { this.href = `own ${new URL(input)}`; } }",
        &format!("{OWN} export default class extends Own {{ set hash(it) {{ new URL(it); }} }}"),
    ] {
        sandbox.write("url.mjs", source);
        assert_eq!(
            greeting_and_href(&sandbox, "js:./url.mjs"),
            json!(["url.mjs", "(with Node's own URL in reach)", "own a:b"])
        );
    }
}

#[test]
#[ignore = "needs Node.js"]
fn a_package_keeps_its_name_wherever_it_is() {
    for entry in
        [json!({ "main": "lib/url.mjs" }), json!({ "exports": { "import": "./lib/url.mjs" } })]
    {
        let sandbox = Sandbox::new();
        let mut manifest = entry;
        (manifest["name"], manifest["version"]) = (json!("@me/url"), json!("1.2.3"));
        for folder in ["a=b", "other/node_modules/@me/url", "node_modules/alias"] {
            sandbox.write(&format!("{folder}/package.json"), manifest.to_string());
            sandbox.write(&format!("{folder}/lib/url.mjs"), format!("export default {OWN}"));
        }
        let absolute = format!("js:{}", sandbox.path("a=b/lib/url.mjs").display());
        for engine in ["js:./a=b", "js:@me/url=a=b", "js:@me/url=other", "js:alias", &absolute] {
            assert_eq!(greeting_and_href(&sandbox, engine), json!(["@me/url", "1.2.3", "own a:b"]));
        }
    }
}

#[test]
#[ignore = "needs Node.js"]
fn a_module_with_no_class_of_its_own_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("nodes.mjs", "export { URL } from 'node:url';");
    sandbox.write("empty.mjs", "export const parse = 1;");
    sandbox.write("broken.mjs", "throw new Error('out of order');");
    for (engine, message) in [
        ("js:./nodes.mjs", "only passes on Node's own URL"),
        ("js:./empty.mjs", "has no class as its export URL"),
        ("js:./broken.mjs", "cannot load ./broken.mjs: Error: out of order"),
        ("js:./missing.mjs", "Cannot find module './missing.mjs'"),
        ("js:missing=nowhere", "nowhere is not a folder"),
        ("js:", "expected js:PACKAGE"),
    ] {
        sandbox.run(2, "run -e {}", &[engine]).says(message);
    }
}

#[test]
#[ignore = "needs Node.js, and `npm ci` for whatwg-url"]
fn a_package_answers_as_its_named_engine_does() {
    let sandbox = Sandbox::new();
    sandbox.run(0, "generate --whole-api --seed 1 --cases 500 --out c.jsonl", &[]);
    let engine = format!("js:whatwg-url={}", in_repository(""));
    let answers = |engine| sandbox.run(0, "eval c.jsonl -e {}", &[engine]).stdout;
    assert_eq!(answers(&engine), answers(&engine["js:".len()..]));
}
