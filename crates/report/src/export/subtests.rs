//! A run as WPT's own harness would have reported it.

use std::collections::BTreeMap;

use urlproof_engines::Observation;
use urlproof_runner::imported::{Reported, TestName};
use urlproof_runner::pages::{self, Page};
use urlproof_runner::{CheckResult, Run, Status, SuiteKind, TestResult};

/// One test of WPT, or one of the suites that are not WPT's.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TestId {
    /// Such as `url-setters.any.worker.html?include=file`.
    pub(super) name: String,
    pub(super) is_wpts: bool,
    pub(super) subsuite: String,
    /// `None` unless a data file drives it.
    pub(super) page: Option<Page>,
}

#[derive(Clone)]
pub(super) struct Subtest {
    pub(super) name: String,
    pub(super) status: Status,
    pub(super) message: Option<String>,
    pub(super) is_intermittent: bool,
}

impl TestId {
    /// The id of a page that another runner ran.
    pub(super) fn of(TestName { path, variant, subsuite, .. }: TestName<'_>) -> Self {
        let folders = ["/url/", "/urlproof/"];
        let file = folders.iter().find_map(|folder| path.strip_prefix(folder)).unwrap_or(path);
        let page = Page::of_test(path);
        Self {
            name: format!("{file}{variant}"),
            is_wpts: path.starts_with("/url/"),
            subsuite: subsuite.to_owned(),
            page,
        }
    }
}

pub(super) fn by_test(run: &Run) -> BTreeMap<TestId, Vec<Subtest>> {
    let mut tests = BTreeMap::<TestId, Vec<Subtest>>::new();
    let mut places = BTreeMap::new();
    for result in run.results.iter().filter(|result| !result.is_left_out_by_wpt()) {
        for (id, subtest) in subtests_in(result) {
            let subtests = tests.entry(id.clone()).or_default();
            // A name stands once in a test, with its worst result.
            let place = *places.entry((id, subtest.name.clone())).or_insert(subtests.len());
            match subtests.get_mut(place) {
                None => subtests.push(subtest),
                Some(earlier) if earlier.status < subtest.status => *earlier = subtest,
                Some(_) => {}
            }
        }
    }
    tests
}

/// A result that was read from a wptreport has only the subtests that it had there, as they were and
/// in their own globals and subsuites.
fn subtests_in(result: &TestResult) -> Vec<(TestId, Subtest)> {
    let mut all = Vec::new();
    for (index, check) in result.checks().iter().enumerate() {
        for (id, subtest) in subtests_of(result, check) {
            if result.reported.is_empty() {
                all.push((id, subtest));
                continue;
            }
            let is_same = |it: &&Reported| it.check == index && Page::of_test(&it.test) == id.page;
            for reported in result.reported.iter().filter(is_same) {
                let mut name = TestName::of(&reported.test);
                name.variant = TestName::of(&id.name).variant;
                let as_reported = Subtest {
                    status: reported.status,
                    message: reported.failure.as_ref().map(|it| it.message.clone()),
                    is_intermittent: reported.is_intermittent(),
                    ..subtest.clone()
                };
                all.push((TestId::of(name), as_reported));
            }
        }
    }
    all
}

fn subtests_of(result: &TestResult, check: &CheckResult) -> Vec<(TestId, Subtest)> {
    let CheckResult { name, case, expected, actual, .. } = check;
    let in_wpt = pages::subtests(&result.suite, result.kind, name, case, expected);
    if in_wpt.is_empty() {
        let stem = match result.kind {
            SuiteKind::Cases => result.suite.clone(),
            _ => result.suite.replace(' ', "-"),
        };
        let id =
            TestId { name: stem + ".html", is_wpts: false, subsuite: String::new(), page: None };
        return vec![(id, subtest(name, expected, actual))];
    }
    let in_variants = in_wpt.iter().flat_map(|it| {
        it.variants.iter().map(|variant| {
            let id = TestId {
                name: it.page.test() + variant,
                is_wpts: true,
                subsuite: String::new(),
                page: Some(it.page),
            };
            (id, subtest(&it.name, &it.expected, actual))
        })
    });
    in_variants.collect()
}

fn subtest(name: &str, expected: &Observation, actual: &Observation) -> Subtest {
    let status = Status::of(expected, actual);
    let quoted =
        |value: Option<&str>| serde_json::Value::from(value.unwrap_or_default()).to_string();
    let message = match (status, expected.differing(actual).next()) {
        (Status::Pass, _) => None,
        (_, Some(getter)) => Some(format!(
            "assert_equals: {getter} expected {} but got {}",
            quoted(expected.get(getter)),
            quoted(actual.get(getter))
        )),
        (Status::Fail, None) if *expected == Observation::Failure => {
            Some("assert_throws_js: function did not throw".to_owned())
        }
        (Status::Fail, None) => Some("TypeError: Invalid URL".to_owned()),
        (Status::Skip, None) => Some("the engine does not support this case".to_owned()),
        (_, None) => Some(crate::contrast::outcome(actual)),
    };
    Subtest { name: name.to_owned(), status, message, is_intermittent: false }
}

impl Subtest {
    /// A subtest of WPT cannot crash, only its whole page, so a crash is a failure with a message.
    pub(super) fn wpt_status(&self) -> &'static str {
        match self.status {
            Status::Pass => "PASS",
            Status::Skip if !self.is_intermittent => "NOTRUN",
            Status::Timeout => "TIMEOUT",
            _ => "FAIL",
        }
    }
}
