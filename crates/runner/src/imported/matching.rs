//! Matches the subtests of wptreports to cases, and makes runs of them.

use std::collections::{BTreeMap, HashMap};

use jiff::Timestamp;
use urlproof_engines::{Case, EngineInfo, Getter, Getters, Observation, Via, referee};
use urlproof_spec::Untraced;

use super::stream::{Subtest, Test as PageResult};
use super::{Imported, Reported, Unfinished, Unmatched, Wptreport, cases_named, message};
use crate::pages::{self, Index, Page, Place};
use crate::{CheckResult, Data, Error, Run, Status, Suite, SuiteKind, Test, TestResult};

const OUTDATED: &str = "the report's copy of WPT expects what today's standard does not give";

/// The runs in `reports`. Those that are chunks of one run are joined, and each comes with the
/// position of its first chunk.
pub fn to_runs(reports: Vec<Wptreport>, mut data: Data) -> Result<Vec<(usize, Run)>, Error> {
    let mut tests = reports.iter().flat_map(|report| &report.results.url_tests);
    if tests.any(|test| test.path.starts_with("/urlproof/extended")) {
        data.add_extended();
    }
    data.add_via(&[Via::A, Via::Area]);
    data.add_failure_checks();
    let matcher = Matcher::new(&data);
    let run = |(position, report): (usize, Wptreport)| Ok((position, matcher.run(&report)?));
    join_chunks(reports).into_iter().map(run).collect()
}

/// The case without what copies of WPT and releases of urlproof write in different ways: lone
/// surrogates, and a base of `about:blank` that plays no part.
pub fn comparable(case: &Case) -> Case {
    let mut case = case.clone();
    case.set_surrogates(Vec::new());
    if case.base.as_deref() != Some("about:blank") {
        return case;
    }
    let mut alone = case.clone();
    alone.base = None;
    let [with, without] = [&case, &alone].map(|it| referee::expected(it, &mut Untraced));
    if with == without { alone } else { case }
}

/// CI splits a run into chunks, which have one build and one revision, and no test in common.
fn join_chunks(reports: Vec<Wptreport>) -> Vec<(usize, Wptreport)> {
    let mut runs: Vec<(usize, Wptreport)> = Vec::new();
    for (position, mut chunk) in reports.into_iter().enumerate() {
        let is_whole = |run: &Wptreport| {
            let has =
                |test: &PageResult| run.results.url_tests.iter().any(|it| it.path == test.path);
            let keys = ["product", "browser_version", "browser_channel", "os", "revision"];
            keys.iter().all(|key| run.info(key) == chunk.info(key))
                && !chunk.results.url_tests.iter().any(has)
        };
        let Some((_, run)) = runs.iter_mut().rfind(|(_, run)| is_whole(run)) else {
            runs.push((position, chunk));
            continue;
        };
        run.results.url_tests.append(&mut chunk.results.url_tests);
        run.results.other_tests += chunk.results.other_tests;
        run.time_start = run.time_start.into_iter().chain(chunk.time_start).reduce(f64::min);
        run.time_end = run.time_end.into_iter().chain(chunk.time_end).reduce(f64::max);
    }
    runs
}

struct Matcher<'a> {
    data: &'a Data,
    by_name: Index,
    /// For names of other copies of WPT, whose comments and bases differ.
    by_case: HashMap<(Page, Case), Vec<Place>>,
    /// The tests of case files, by the page that urlproof's own wptreport gives them.
    own: HashMap<(String, String), Vec<Place>>,
}

/// A subtest, and what it asserts of its check.
struct Match<'a> {
    test: &'a PageResult,
    subtest: &'a Subtest,
    expected: Observation,
}

/// By the position of a test, and then of a check.
type Matches<'a> = BTreeMap<usize, BTreeMap<usize, Vec<Match<'a>>>>;

impl<'a> Matcher<'a> {
    fn new(data: &'a Data) -> Self {
        let (mut by_case, mut own) = (HashMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
        for (position, (suite, test)) in data.tests_in_suites().enumerate() {
            for (check, it) in test.checks.iter().enumerate().filter(|_| test.skip.is_none()) {
                let place = |expected| Place { test: position, check, expected };
                let subtests =
                    pages::subtests(&suite.name, suite.kind, &it.name, &it.case, &it.expected);
                if subtests.is_empty() {
                    let key = (format!("/urlproof/{}.html", suite.name), it.name.clone());
                    own.entry(key).or_default().push(place(it.expected.clone()));
                }
                for subtest in subtests {
                    by_case
                        .entry((subtest.page, comparable(&it.case)))
                        .or_default()
                        .push(place(subtest.expected));
                }
            }
        }
        Self { data, by_name: Index::new(data), by_case, own }
    }

    fn find(&self, test: &str, name: &str) -> &[Place] {
        let Some(page) = Page::of_test(test) else {
            let places = self.own.get(&(test.to_owned(), name.to_owned()));
            return places.map_or(&[], Vec::as_slice);
        };
        let by_case = |case: Case| self.by_case.get(&(page, comparable(&case)));
        match self.by_name.find(test, name) {
            [] => cases_named(test, name).into_iter().find_map(by_case).map_or(&[], |it| &it[..1]),
            places => places,
        }
    }

    fn run(&self, report: &Wptreport) -> Result<Run, Error> {
        let mut imported = Imported {
            revision: report.info("revision").map(String::from),
            channel: report.info("browser_channel").map(String::from),
            not_url_tests: report.results.other_tests,
            ..Imported::default()
        };
        let (mut matches, mut named) = (Matches::new(), Named::default());
        for test in &report.results.url_tests {
            let unfinished = why_unfinished(test);
            imported.unfinished.extend(
                unfinished.map(|it| Unfinished { test: test.path.clone(), status: it.to_owned() }),
            );
            // When a page ends early, the harness gives up on the subtests that are left.
            let has_result =
                |it: &&Subtest| unfinished.is_none() || ["PASS", "FAIL"].contains(&&*it.status);
            for subtest in test.subtests.iter().filter(has_result) {
                let places = self.find(&test.path, &subtest.name);
                for Place { test: position, check, expected } in places {
                    let list = matches.entry(*position).or_default().entry(*check).or_default();
                    list.push(Match { test, subtest, expected: expected.clone() });
                }
                if !places.is_empty() {
                    imported.matched += 1;
                } else if named.add(test, subtest) {
                    imported.read_by_name += 1;
                } else {
                    let (test, name) = (test.path.clone(), subtest.name.clone());
                    imported.unmatched.push(Unmatched {
                        test,
                        name,
                        passes: subtest.status == "PASS",
                    });
                }
            }
        }
        if report.results.url_tests.is_empty() {
            let count = report.results.other_tests;
            return Err(Error::new(
                &report.path,
                format!("this wptreport has no test in url/, and {count} elsewhere"),
            ));
        }

        let time = |milliseconds: f64| Timestamp::from_millisecond(milliseconds as i64).ok();
        let name = report.info("product").unwrap_or("unknown");
        let engine = EngineInfo::new(name, report.info("browser_version").unwrap_or_default());
        let started = report.time_start.and_then(time).unwrap_or(Timestamp::UNIX_EPOCH);
        let mut run = to_run(&engine, started, self.data, &matches);
        for (suite, matches) in named.suites.into_values() {
            let data = Data { suites: vec![suite], ..Data::default() };
            run.results.append(&mut to_run(&engine, started, &data, &matches).results);
        }
        run.finished = report.time_end.and_then(time);
        run.os = report.info("os").map(String::from);
        run.imported = Some(imported);
        Ok(run)
    }
}

fn why_unfinished(test: &PageResult) -> Option<&str> {
    let has_no_data = |it: &Subtest| it.name == "Loading data…" && it.status != "PASS";
    match test.status.as_str() {
        "OK" | "PASS" | "FAIL" | "" => {
            test.subtests.iter().any(has_no_data).then_some("its data did not load")
        }
        status => Some(status),
    }
}

/// Subtests that the data lacks, as tests that expect what the model gives. A report is often newer
/// than the data, and a regression in one of its new tests must still show.
#[derive(Default)]
struct Named<'a> {
    suites: BTreeMap<String, (Suite, Matches<'a>)>,
    positions: HashMap<(&'static str, String, Case), usize>,
}

impl<'a> Named<'a> {
    /// Returns whether the subtest's name spells a case.
    fn add(&mut self, test: &'a PageResult, subtest: &'a Subtest) -> bool {
        let Some((page, case)) = Page::of_test(&test.path)
            .zip(cases_named(&test.path, &subtest.name).into_iter().next())
        else {
            return false;
        };
        let (stem, kind) = match page.file().split(['.', '-']).take(2).collect::<Vec<_>>()[..] {
            ["url", "setters"] => ("setters_tests", SuiteKind::Setters),
            ["toascii", _] => ("toascii", SuiteKind::ToAscii),
            ["IdnaTestV2", "removed"] => ("IdnaTestV2-removed", SuiteKind::Idna),
            ["IdnaTestV2", _] => ("IdnaTestV2", SuiteKind::Idna),
            ["percent", _] => ("percent-encoding", SuiteKind::PercentEncoding),
            _ => ("urltestdata", SuiteKind::Parsing),
        };
        let mut expected = referee::expected(&case, &mut Untraced);
        if let Observation::Url(getters) = &mut expected {
            // Few tests check these, and a pass must not claim them.
            getters.remove(Getter::SearchParams);
            if kind != SuiteKind::Parsing {
                getters.remove(Getter::Origin);
            }
        }
        let name = subtest.name.replacen("Origin parsing: <", "Parsing: <", 1).replacen(
            "Parsing origin: <",
            "Parsing: <",
            1,
        );
        let suite_name = format!("{stem} (by name)");
        let asserted = pages::subtests(&suite_name, kind, &name, &case, &expected)
            .into_iter()
            .find(|it| it.page == page);
        let asserted = asserted.map_or_else(|| expected.clone(), |it| it.expected);

        let new_suite =
            || (Suite { name: suite_name.clone(), kind, tests: Vec::new() }, Matches::new());
        let (suite, matches) = self.suites.entry(suite_name.clone()).or_insert_with(new_suite);
        let position =
            *self.positions.entry((stem, name.clone(), case.clone())).or_insert(suite.tests.len());
        if position >= suite.tests.len() {
            suite.tests.push(Test::new(name, case, expected));
        }
        matches.entry(position).or_default().entry(0).or_default().push(Match {
            test,
            subtest,
            expected: asserted,
        });
        true
    }
}

fn to_run(engine: &EngineInfo, started: Timestamp, data: &Data, matches: &Matches<'_>) -> Run {
    let has_match = |test, check| matches.get(&test)?.get(&check).map(|_| Observation::Unsupported);
    let mut run = Run::from_answers(engine.clone(), started, data, has_match);
    for (result, matches) in run.results.iter_mut().zip(matches.values()) {
        fill(result, matches);
    }
    run
}

/// Gives a result that has no answers yet those of its subtests.
fn fill(result: &mut TestResult, matches: &BTreeMap<usize, Vec<Match<'_>>>) {
    let mut checks = result.checks();
    for (index, (check, matches)) in checks.iter_mut().zip(matches.values()).enumerate() {
        let mut reported: Vec<_> =
            matches.iter().map(|it| (report(it, index, &check.case), it)).collect();
        reported.sort_by_key(|(it, _)| weight(it));
        reported.iter().for_each(|(it, matched)| merge(check, it, &matched.expected));
        result.reported.extend(reported.into_iter().map(|(it, _)| it));
    }
    let Some(worst) = result.reported.iter().rev().max_by_key(|it| weight(it)) else { return };
    let listed = result.checks().swap_remove(worst.check).expected;
    match &worst.failure {
        Some(failure) if failure.is_outdated => {
            result.superseded.get_or_insert_with(|| OUTDATED.to_owned());
        }
        // The data's test may be superseded, but the report's copy of it is another.
        Some(failure) if !failure.expected.agrees_with(&listed) => result.superseded = None,
        _ => {}
    }
    let CheckResult { status, case, expected, actual, .. } = checks[worst.check].clone();
    (result.status, result.case, result.expected, result.actual) = (status, case, expected, actual);
    result.skipped = (status == Status::Skip).then(|| "the report has no result for it".to_owned());
    if !result.subtests.is_empty() {
        result.subtests = checks;
    }
}

/// Which subtest speaks for its case: any result before none, and a real failure before all.
fn weight(reported: &Reported) -> (bool, bool, Status) {
    let is_real_failure = reported.failure.as_ref().is_some_and(|failure| !failure.is_outdated);
    (is_real_failure, reported.status != Status::Skip, reported.status)
}

fn report(Match { test, subtest, expected }: &Match<'_>, check: usize, case: &Case) -> Reported {
    let mut failure = ["FAIL", "TIMEOUT", "ERROR", "ASSERT"]
        .contains(&&*subtest.status)
        .then(|| message::read(&subtest.message, case, expected));
    let status = match (subtest.status.as_str(), &mut failure) {
        ("PASS", _) => Status::Pass,
        ("TIMEOUT", Some(failure)) => {
            failure.actual = Observation::Timeout;
            Status::Timeout
        }
        (_, Some(failure)) => Status::of(expected, &failure.actual).max(Status::Fail),
        (_, None) => Status::Skip,
    };
    let test = test.path.split('?').next().unwrap_or_default().to_owned();
    Reported { test, check, status, failure }
}

/// Lays what a subtest shows over what those of less weight have shown.
fn merge(check: &mut CheckResult, reported: &Reported, asserted: &Observation) {
    let shown = match &reported.failure {
        _ if reported.status == Status::Skip => return,
        Some(failure) => &failure.actual,
        None => asserted,
    };
    check.status = reported.status;
    if let Some(failure) =
        reported.failure.as_ref().filter(|it| !it.expected.agrees_with(&check.expected))
    {
        check.expected = failure.expected.clone();
    }
    check.actual = match (shown.getters(), check.actual.getters()) {
        (Some(new), Some(old)) if new.iter().next().is_some() => {
            let others = old.iter().filter(|&(getter, _)| asserted.get(getter).is_none());
            Observation::Url(others.chain(new.iter()).collect::<Getters>())
        }
        _ => shown.clone(),
    };
}
