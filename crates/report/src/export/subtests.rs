//! A run as WPT's own harness would have reported it.

use std::collections::BTreeMap;

use urlproof_engines::{Getter, Observation};
use urlproof_runner::{CheckResult, Run, Status, SuiteKind, TestResult};

const VARIANT_KEYS: [&str; 3] = ["file", "javascript", "mailto"];

/// One page of WPT.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TestId {
    /// Such as `url-setters.any`. Outside WPT, the name of the case file.
    pub(super) stem: String,
    pub(super) variant: String,
    pub(super) is_wpt: bool,
}

pub(super) struct Subtest {
    pub(super) name: String,
    pub(super) status: Status,
    pub(super) message: Option<String>,
}

pub(super) fn by_test(run: &Run) -> BTreeMap<TestId, Vec<Subtest>> {
    let mut tests = BTreeMap::<TestId, Vec<Subtest>>::new();
    let mut places = BTreeMap::new();
    for result in &run.results {
        for (id, subtest) in result.checks().iter().flat_map(|check| subtests_of(result, check)) {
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

fn subtests_of(result: &TestResult, check: &CheckResult) -> Vec<(TestId, Subtest)> {
    let id = |stem: &str, variant: &str| TestId {
        stem: stem.to_owned(),
        variant: variant.to_owned(),
        is_wpt: true,
    };
    let whole = || subtest(check.name.clone(), &check.expected, &check.actual);
    let before_colon = |text: &str| text.split(':').next().unwrap_or_default().to_owned();
    if check.name.starts_with("Parsing: <") {
        let only = |keep: fn(Getter) -> bool| match check.expected.getters() {
            Some(getters) => {
                Observation::Url(getters.iter().filter(|&(getter, _)| keep(getter)).collect())
            }
            None => check.expected.clone(),
        };
        let key = before_colon(check.expected.get(Getter::Protocol).unwrap_or(&check.case.input));
        let constructor = |variant: String| {
            (
                id("url-constructor.any", &variant),
                subtest(check.name.clone(), &only(|it| it != Getter::Origin), &check.actual),
            )
        };
        let origin = check.expected.get(Getter::Origin).map(|_| {
            let name = check.name.replacen("Parsing", "Origin parsing", 1);
            (
                id("url-origin.any", ""),
                subtest(name, &only(|it| it == Getter::Origin), &check.actual),
            )
        });
        return variants(&key).into_iter().map(constructor).chain(origin).collect();
    }
    if check.name.starts_with("URL: Setting <") {
        return variants(&before_colon(&check.case.input))
            .iter()
            .map(|variant| (id("url-setters.any", variant), whole()))
            .collect();
    }
    let id = match result.kind {
        SuiteKind::ToAscii => id("toascii.window", ""),
        SuiteKind::Idna if check.case.input == "https:///x" => return Vec::new(),
        SuiteKind::Idna if result.suite.contains("removed") => id("IdnaTestV2-removed.any", ""),
        SuiteKind::Idna => id("IdnaTestV2.any", ""),
        SuiteKind::PercentEncoding => id("percent-encoding.window", ""),
        _ => TestId { is_wpt: false, ..id(&result.suite, "") },
    };
    vec![(id, whole())]
}

/// As in `subset-tests-by-key.js`, where an empty key runs in every variant.
fn variants(key: &str) -> Vec<String> {
    let included = VARIANT_KEYS
        .into_iter()
        .filter(|it| *it == key || key.is_empty())
        .map(|key| format!("?include={key}"));
    included
        .chain(
            (!VARIANT_KEYS.contains(&key))
                .then(|| format!("?exclude=({})", VARIANT_KEYS.join("|"))),
        )
        .collect()
}

fn subtest(name: String, expected: &Observation, actual: &Observation) -> Subtest {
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
    Subtest { name, status, message }
}

impl Subtest {
    /// A subtest of WPT cannot crash, only its whole page, so a crash is a failure with a message.
    pub(super) fn wpt_status(&self) -> &'static str {
        match self.status {
            Status::Pass => "PASS",
            Status::Skip => "NOTRUN",
            Status::Timeout => "TIMEOUT",
            _ => "FAIL",
        }
    }
}
