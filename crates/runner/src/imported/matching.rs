//! Matches the subtests of wptreports to cases, and makes runs of them.

use std::collections::{BTreeMap, HashMap};

use jiff::Timestamp;
use urlproof_engines::{Case, EngineInfo, Getter, Getters, Observation, Via, referee};
use urlproof_spec::Untraced;

use super::wptreport::{self, Subtest, Test as PageResult};
use super::{Imported, Reported, TestName, Unfinished, Unmatched, Wptreport, cases_named, message};
use crate::pages::{self, Index, Page, Place};
use crate::{CheckResult, Data, Error, Run, Status, Suite, SuiteKind, Test, TestResult};

const OUTDATED: &str = "the report's copy of WPT expects what today's standard does not give";

/// The runs in `reports`. Repeats and chunks of one run are joined, and each run comes with the
/// position of its first report.
pub fn to_runs(reports: Vec<Wptreport>, mut data: Data) -> Result<Vec<(usize, Run)>, Error> {
    let mut tests = reports.iter().flat_map(|report| &report.url_tests);
    if tests.any(|test| test.path.starts_with("/urlproof/extended")) {
        data.add_extended();
    }
    data.add_via(&[Via::A, Via::Area]);
    data.add_failure_checks();
    let matcher = Matcher::new(&data);
    let run = |(position, report): (usize, Wptreport)| Ok((position, matcher.run(&report)?));
    wptreport::join(reports).into_iter().map(run).collect()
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
            revision: report.build.revision.clone(),
            channel: report.build.browser_channel.clone(),
            not_url_tests: report.other_tests,
            ..Imported::default()
        };
        let (mut matches, mut named) = (Matches::new(), Named::default());
        for test in &report.url_tests {
            let unfinished = |why: &str| Unfinished { test: test.name(), status: why.to_owned() };
            imported.unfinished.extend(test.why_unfinished().map(unfinished));
            for subtest in &test.subtests {
                let names = [&subtest.name].into_iter().chain(&subtest.other_readings);
                let mut found = names.map(|name| self.find(&test.path, name));
                let places = found.find(|places| !places.is_empty()).unwrap_or_default();
                for Place { test: position, check, expected } in places {
                    let list = matches.entry(*position).or_default().entry(*check).or_default();
                    list.push(Match { test, subtest, expected: expected.clone() });
                }
                if !places.is_empty() {
                    imported.matched += 1;
                } else if named.add(test, subtest) {
                    imported.read_by_name += 1;
                } else {
                    let (test, name) = (test.name(), subtest.name.clone());
                    imported.unmatched.push(Unmatched {
                        test,
                        name,
                        passes: subtest.status == "PASS" || subtest.is_intermittent,
                    });
                }
            }
        }
        if report.url_tests.is_empty() {
            let count = report.other_tests;
            return Err(Error::new(
                &report.path,
                format!("this wptreport has no test in url/, and {count} elsewhere"),
            ));
        }

        let time = |milliseconds: f64| Timestamp::from_millisecond(milliseconds as i64).ok();
        let name = report.build.product.as_deref().unwrap_or("unknown");
        let engine =
            EngineInfo::new(name, report.build.browser_version.as_deref().unwrap_or_default());
        let started = report.time_start.and_then(time).unwrap_or(Timestamp::UNIX_EPOCH);
        let mut run = to_run(&engine, started, self.data, &matches);
        for (suite, matches) in named.suites.into_values() {
            let data = Data { suites: vec![suite], ..Data::default() };
            run.results.append(&mut to_run(&engine, started, &data, &matches).results);
        }
        run.finished = report.time_end.and_then(time);
        run.os.clone_from(&report.build.os);
        run.passes_omitted = report
            .url_tests
            .iter()
            .filter(|test| test.omits_passes)
            .map(PageResult::name)
            .collect();
        run.imported = Some(imported);
        Ok(run)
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
        let case = cases_named(&test.path, &subtest.name).into_iter().next();
        let Some(case) = case.filter(|_| test.path.starts_with("/url/")) else { return false };
        let page = Page::of_test(&test.path);
        let file = page.map_or("", |page| page.file());
        let (stem, kind) = match file.split(['.', '-']).take(2).collect::<Vec<_>>()[..] {
            // Such as url-setters-stripping, which has no data file.
            [""] => ("scripts", SuiteKind::Cases),
            ["url", "setters"] => ("setters_tests", SuiteKind::Setters),
            ["toascii", _] => ("toascii", SuiteKind::ToAscii),
            ["IdnaTestV2", "removed"] => ("IdnaTestV2-removed", SuiteKind::Idna),
            ["IdnaTestV2", _] => ("IdnaTestV2", SuiteKind::Idna),
            ["percent", _] => ("percent-encoding", SuiteKind::PercentEncoding),
            _ => ("urltestdata", SuiteKind::Parsing),
        };
        let mut expected = referee::expected(&comparable(&case), &mut Untraced);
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
            .find(|it| Some(it.page) == page);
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
        _ if worst.is_intermittent() => {}
        Some(failure) if failure.is_outdated => {
            result.superseded.get_or_insert_with(|| OUTDATED.to_owned());
        }
        // The data's test may be superseded, but the report's copy of it is another.
        Some(failure) if !failure.expected.agrees_with(&listed) => result.superseded = None,
        _ => {}
    }
    let CheckResult { status, case, expected, actual, .. } = checks[worst.check].clone();
    (result.status, result.case, result.expected, result.actual) = (status, case, expected, actual);
    let why_skipped = if worst.is_intermittent() {
        "it fails only at times"
    } else {
        "the report has no result for it"
    };
    result.skipped = (status == Status::Skip).then(|| why_skipped.to_owned());
    if !result.subtests.is_empty() {
        result.subtests = checks;
    }
}

/// Which subtest speaks for its case: any result before none, and a real failure before all.
fn weight(reported: &Reported) -> (bool, bool, Status) {
    let is_outdated = reported.failure.as_ref().is_some_and(|failure| failure.is_outdated);
    let is_real_failure = reported.status.is_failure() && !is_outdated;
    (is_real_failure, reported.status != Status::Skip, reported.status)
}

fn report(Match { test, subtest, expected }: &Match<'_>, check: usize, case: &Case) -> Reported {
    let has_failed = ["FAIL", "TIMEOUT", "ERROR", "ASSERT"].contains(&&*subtest.status);
    let mut failure = (has_failed || subtest.is_intermittent)
        .then(|| message::read(&subtest.message, case, expected));
    let status = match (subtest.status.as_str(), &mut failure) {
        _ if subtest.is_intermittent => Status::Skip,
        ("PASS", _) => Status::Pass,
        ("TIMEOUT", Some(failure)) => {
            failure.actual = Observation::Timeout;
            Status::Timeout
        }
        (_, Some(failure)) => Status::of(expected, &failure.actual).max(Status::Fail),
        (_, None) => Status::Skip,
    };
    let test = TestName { variant: "", ..TestName::of(&test.name()) }.to_string();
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
