use std::collections::HashSet;

use regex_syntax::hir::{Class, HirKind};
use urlproof_engines::{Capabilities, builtin};
use urlproof_spec::{Trace, percent_decode_to_string};

use super::*;
use crate::{Data, Status, replay, short_id};

fn checks(tests: impl IntoIterator<Item = Test>) -> Vec<Check> {
    tests.into_iter().flat_map(|test| test.checks).collect()
}

fn corners() -> impl Iterator<Item = Check> {
    EDITIONS.iter().flat_map(|edition| read_corners(edition.corners))
}

fn all_tests() -> impl Iterator<Item = Test> {
    suites().into_iter().flat_map(|suite| suite.tests)
}

/// If this fails, a user's expectations would no longer fit. Put new cases in a new edition. If the
/// standard has changed, the expected values must follow it, and only their hash is to be updated.
#[test]
fn an_edition_never_changes() {
    let editions = [
        (9642, "4d057f0d30", "3ee01a1006", "fda5828f1c"),
        (29082, "45d0742baf", "a2529eed33", "56aa67a406"),
    ];
    let (all, cases, mut start) = (Vec::from_iter(all_tests()), cases(), 0);
    let hash = |texts: Vec<String>| short_id(texts.iter().map(String::as_str));
    let found = (1..=EDITION).map(|edition| {
        let tests = Vec::from_iter(all.iter().filter(|test| test.edition == Some(edition)));
        let lines = cases[start..][..tests.len()].iter().map(|case| case.to_line(true));
        let values = tests.iter().map(|it| serde_json::to_string(&it.checks[0].expected).unwrap());
        start += tests.len();
        let ids = tests.iter().map(|test| test.id());
        (tests.len(), hash(ids.collect()), hash(lines.collect()), hash(values.collect()))
    });
    let owned = |(count, ids, cases, values): (usize, &str, &str, &str)| {
        (count, ids.to_owned(), cases.to_owned(), values.to_owned())
    };
    assert_eq!(Vec::from_iter(found), editions.map(owned));
}

#[test]
fn the_suite_keeps_to_its_size_and_has_no_case_or_name_twice() {
    let checks = checks(all_tests());
    assert!(checks.len() <= 40_000 && corners().count() <= 1_500);
    let (mut names, mut seen) = (HashSet::new(), HashSet::new());
    for Check { name, case, .. } in &checks {
        assert!(names.insert(name) && seen.insert(case), "{name}");
    }
    assert_eq!(seen, HashSet::from_iter(&cases()));
    let is_long = |check: &&Check| check.case.texts().any(|text| text.len() > 5000);
    assert!(checks.iter().filter(is_long).count() <= 10);
}

#[test]
fn the_parser_passes_every_case_that_it_can_run() {
    let mut parser = builtin::parser();
    let run = replay(&mut parser, &Data { suites: suites(), ..Data::default() }).unwrap();
    for result in run.results {
        assert!(Capabilities::ALL.allows(&result.case), "{}", result.name);
        assert_ne!(result.expected, Observation::Unsupported, "{}", result.name);
        let may_skip = result.case.via.is_element() || !result.case.surrogates().is_empty();
        let is_fine = result.status == Status::Pass || may_skip && result.status == Status::Skip;
        assert!(is_fine, "{}: {:?}", result.name, result.actual);
    }
}

#[test]
fn each_corner_expects_what_the_model_gives_and_names_a_step_that_it_takes() {
    let mut mistakes = Vec::new();
    for Check { name, case, expected } in corners() {
        let mut trace = Trace::default();
        let right = referee::expected(&case, &mut trace);
        if expected != right {
            mistakes.push(format!("{name}: {}", serde_json::to_string(&right).unwrap()));
        }
        let mut records = trace.passes().iter().flat_map(|pass| &pass.records);
        if !records.any(|record| name.ends_with(&format!(" ({})", record.step))) {
            mistakes.push(format!("{name}: the model takes no such step"));
        }
    }
    assert!(mistakes.is_empty(), "{}", mistakes.join("\n"));
}

/// An engine with older tables would refuse a newer code point in a domain, and be right to.
#[test]
fn no_case_has_a_code_point_that_is_newer_than_unicode_11() {
    let HirKind::Class(Class::Unicode(old)) =
        regex_syntax::parse(r"\p{Age=11.0}").unwrap().into_kind()
    else {
        unreachable!("the pattern is one class")
    };
    let mut too_new = Vec::new();
    for case in cases() {
        let text: String = case.texts().map(percent_decode_to_string).collect();
        let lowered = text.to_ascii_lowercase();
        let labels = lowered.split(['.', '/']).filter_map(|label| label.strip_prefix("xn--"));
        let decoded: String = labels.filter_map(idna::punycode::decode_to_string).collect();
        let is_old = |c| old.iter().any(|range| (range.start()..=range.end()).contains(&c));
        if !text.chars().chain(decoded.chars()).all(|c| c.is_ascii() || is_old(c)) {
            too_new.push(format!("{case:#}"));
        }
    }
    assert_eq!(too_new, [""; 0]);
}
