mod regressions;

use serde_json::{Value, json};
use tempfile::TempDir;
use urlproof_engines::{Capabilities, EngineInfo, InProcess, builtin};

use super::*;
use crate::{Data, replay_only};

/// A folder of expectations, and the suites that an engine is held to with it.
struct Bench {
    folder: TempDir,
    suites: Vec<Suite>,
    capabilities: Capabilities,
    only: Only,
}

/// What an engine does to the model's answer.
type Bug = fn(&Case, &mut Observation);

trait AnyBug: Fn(&Case, &mut Observation) + Clone + Send + Sync + 'static {}
impl<F: Fn(&Case, &mut Observation) + Clone + Send + Sync + 'static> AnyBug for F {}

const NO_BUG: Bug = |_, _| {};
const WRONG_HREF: Bug = |_, answer| spoil(answer, Getter::Href);

fn spoil(answer: &mut Observation, getter: Getter) {
    if let Observation::Url(getters) = answer {
        getters.set(getter, "wrong");
    }
}

fn suite(name: &str, edition: Option<u32>, lines: &[&str]) -> Suite {
    let mut suite = Suite::parse(&TextFile::built_in(name, &lines.join("\n"))).unwrap();
    suite.tests.iter_mut().for_each(|test| test.edition = edition);
    suite
}

/// A suite with a test named `a:X` for each letter.
fn letters(name: &str, edition: Option<u32>, letters: &str) -> Suite {
    let line = |letter| {
        let href = format!("a:{letter}");
        json!({ "comment": href, "input": href, "expected": { "href": href } }).to_string()
    };
    let lines: Vec<_> = letters.chars().map(line).collect();
    suite(name, edition, &lines.iter().map(String::as_str).collect::<Vec<_>>())
}

impl Bench {
    fn new(suites: Vec<Suite>) -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            suites,
            capabilities: Capabilities::ALL,
            only: Only::ALL,
        }
    }

    /// With a file as the first release wrote it.
    fn released(suites: Vec<Suite>, entries: Value) -> Self {
        let bench = Self::new(suites);
        let file = json!({ "format": 1, "engine": "e", "expectations": entries });
        std::fs::write(bench.folder.path().join("e.json"), file.to_string()).unwrap();
        bench
    }

    fn run(&self, bug: impl AnyBug, filter: &str) -> (Expectations, Run) {
        let model = builtin::spec();
        let engine = InProcess::new(EngineInfo::new("e", "1"), move |case| {
            let mut answer = model.observe_one(case);
            bug(case, &mut answer);
            answer
        });
        let mut data = Data { suites: self.suites.clone(), ..Data::default() };
        data.filter(filter);
        let run = replay_only(&mut engine.with_capabilities(self.capabilities), &data, self.only)
            .unwrap();
        (Expectations::read(self.folder.path(), "e").unwrap(), run)
    }

    fn bless(&self, bug: impl AnyBug, filter: &str) -> Blessing {
        let (mut expectations, run) = self.run(bug, filter);
        let extended = self.suites.iter().filter(|suite| suite.name.starts_with("extended"));
        expectations.bless_with(&run, || extended.cloned().collect()).unwrap()
    }

    /// For each test, `F` if it fails the gate, `p` if it is pending, and else `.`.
    fn verdicts(&self, bug: impl AnyBug) -> String {
        let (expectations, mut run) = self.run(bug, "");
        expectations.judge(&mut run);
        let letter = |result: &TestResult| match (result.fails_gate(), &result.pending) {
            (true, _) => 'F',
            (false, Some(_)) => 'p',
            (false, None) => '.',
        };
        run.results.iter().map(letter).collect()
    }

    fn file(&self) -> Value {
        serde_json::from_slice(&std::fs::read(self.folder.path().join("e.json")).unwrap()).unwrap()
    }
}

#[test]
fn a_later_edition_is_pending_until_it_is_blessed() {
    let mut bench = Bench::new(vec![letters("wpt", None, "a"), letters("extended", Some(1), "b")]);
    assert_eq!(bench.verdicts(WRONG_HREF), "FF", "with no file, all is held");
    bench.bless(NO_BUG, "wpt");
    assert_eq!(bench.verdicts(WRONG_HREF), "Fp");
    bench.bless(NO_BUG, "");
    bench.suites[1].tests.extend(letters("", Some(2), "c").tests);
    assert_eq!(bench.verdicts(WRONG_HREF), "FFp");
    bench.bless(NO_BUG, "wpt");
    assert_eq!(bench.file()["edition"], 1);
    bench.bless(NO_BUG, "");
    assert_eq!(bench.verdicts(WRONG_HREF), "FFF");
    bench.suites[1].tests.pop();
    bench.bless(NO_BUG, "");
    assert_eq!(bench.file()["edition"], 2, "an older release keeps the later edition");
}

#[test]
fn a_filtered_bless_holds_just_what_it_ran() {
    let bench = Bench::new(vec![
        letters("extended-x", Some(1), "ab"),
        letters("extended-y", Some(1), "cd"),
    ]);
    assert_eq!(bench.bless(NO_BUG, "a:c").pending, 3);
    assert_eq!(bench.verdicts(WRONG_HREF), "ppFp");
    assert_eq!(bench.bless(NO_BUG, "extended-x").pending, 1);
    assert_eq!(bench.verdicts(WRONG_HREF), "FFFp");
    assert_eq!(bench.file()["partial_editions"].as_object().unwrap().len(), 2);
    assert_eq!(bench.bless(NO_BUG, "a:d").pending, 0);
    assert_eq!(
        (&bench.file()["edition"], &bench.file()["partial_editions"]),
        (&json!(1), &Value::Null)
    );
}

#[test]
fn a_pending_test_neither_fails_nor_excuses_a_held_test_of_the_same_case() {
    let wider = r#"{"input": "a:a", "expected": {"href": "a:a", "hash": ""}}"#;
    let bench = Bench::new(vec![letters("wpt", None, "a"), suite("extended", Some(1), &[wider])]);
    let both: Bug =
        |_, answer| [Getter::Href, Getter::Hash].into_iter().for_each(|it| spoil(answer, it));
    bench.bless(both, "wpt");
    assert_eq!([both, NO_BUG].map(|bug| bench.verdicts(bug)), [".p", "Fp"]);
    bench.bless(both, "");
    bench.bless(both, "wpt");
    assert_eq!([both, WRONG_HREF].map(|bug| bench.verdicts(bug)), ["..", "FF"]);
}

#[test]
fn a_recorded_skip_that_now_passes_is_pending() {
    let bench = Bench::new(vec![letters("wpt", None, "ab")]);
    let skips_one: Bug = |case, answer| {
        if case.input == "a:a" {
            *answer = Observation::Unsupported;
        }
    };
    bench.bless(skips_one, "");
    assert_eq!([NO_BUG, WRONG_HREF].map(|bug| bench.verdicts(bug)), ["p.", "FF"]);
    bench.bless(NO_BUG, "");
    assert_eq!([NO_BUG, WRONG_HREF].map(|bug| bench.verdicts(bug)), ["..", "FF"]);
}

#[test]
fn a_getter_that_was_left_out_excuses_only_itself() {
    let test = r#"{"input": "a:", "expected": {"href": "a:", "hash": ""}}"#;
    let entries = json!([{ "case": { "input": "a:" }, "omits": ["hash"] }]);
    let bench = Bench::released(vec![suite("wpt", None, &[test])], entries);
    let wrong_hash: Bug = |_, answer| spoil(answer, Getter::Hash);
    assert_eq!([NO_BUG, wrong_hash, WRONG_HREF].map(|bug| bench.verdicts(bug)), [".", "p", "F"]);
}

#[test]
fn a_surrogate_is_held_to_its_old_entry_which_a_bless_moves() {
    let test = r#"{"comment": "n", "input": "a:\ud800", "expected": {"href": "a:%EF%BF%BD"}}"#;
    let case = json!({ "input": "a:\u{FFFD}" });
    let entries = json!([{ "name": "n", "case": case, "actual": { "href": "wrong" }, "note": 7 }]);
    let mut bench = Bench::released(vec![suite("wpt", None, &[test])], entries);
    let refuses: Bug = |_, answer| *answer = Observation::Failure;
    bench.capabilities = Capabilities::NONE;
    assert_eq!([WRONG_HREF, refuses].map(|bug| bench.verdicts(bug)), [".", "F"]);
    bench.capabilities = Capabilities::ALL;
    assert_eq!([WRONG_HREF, refuses].map(|bug| bench.verdicts(bug)), [".", "p"]);

    bench.bless(refuses, "");
    let entries = bench.file()["expectations"].take();
    assert_eq!((entries.as_array().unwrap().len(), &entries[0]["note"]), (1, &json!(7)));
    assert_eq!([WRONG_HREF, refuses].map(|bug| bench.verdicts(bug)), ["F", "."]);
}

#[test]
fn a_list_that_goes_stale_and_a_via_are_pending_only_under_the_first_releases_file() {
    let tests = [
        r#"{"input": "a:", "ops": [["search", "b"]], "expected": {"href": "a:?b", "searchParams": "b="}}"#,
        r#"{"input": "a:", "expected": {"href": "a:", "searchParams": ""}}"#,
        r#"{"input": "a:", "via": "parse", "expected": {"href": "a:", "searchParams": ""}}"#,
    ];
    let mut bench = Bench::released(vec![suite("own", None, &tests)], json!([]));
    let stale: Bug = |_, answer| spoil(answer, Getter::SearchParams);
    assert_eq!([stale, WRONG_HREF].map(|bug| bench.verdicts(bug)), ["pFp", "FFp"]);
    bench.capabilities = Capabilities::NONE;
    assert_eq!(bench.verdicts(stale), "FFp", "a released adapter is asked as before");
    bench.capabilities = Capabilities::ALL;
    bench.bless(NO_BUG, "");
    assert_eq!(bench.verdicts(stale), "FFF");
}
