//! A run as WPT's subtests, which is the only form in which a wptreport can be compared exactly.
//!
//! One case is several subtests: the origin has a page of its own, and each page runs in several
//! globals. A report may have some and lack others, and a missing one must not count as a pass.

use std::collections::HashMap;

use urlproof_engines::{Case, Observation};
use urlproof_runner::imported::{Reported, Unfinished, comparable};
use urlproof_runner::pages::{self, Page};
use urlproof_runner::{CheckResult, Run, Status, TestResult};

use crate::cause::{Cause, completed};

/// What subtests have in common that are the same test, in any run.
pub(crate) type Key = (Option<Page>, Case);

pub(crate) struct Subtest<'a> {
    pub(crate) key: Key,
    /// The position of its result in the run.
    pub(crate) position: usize,
    pub(crate) result: &'a TestResult,
    /// Only what this subtest asserts, and what is known of the answer.
    pub(crate) check: CheckResult,
    /// For a subtest of a wptreport, its page in its global.
    global: Option<&'a str>,
    variants: Vec<String>,
    /// Whether its test is one that the standard has overtaken.
    pub(crate) is_excused: bool,
}

pub(crate) struct Subtests<'a> {
    pub(crate) run: &'a Run,
    pub(crate) all: Vec<Subtest<'a>>,
    by_key: HashMap<Key, Vec<usize>>,
}

impl<'a> Subtests<'a> {
    pub(crate) fn of(run: &'a Run) -> Self {
        let results = run.results.iter().enumerate().filter(|(_, it)| !it.is_left_out_by_wpt());
        let all: Vec<_> = results.flat_map(|(position, result)| split(position, result)).collect();
        let mut by_key = HashMap::<_, Vec<_>>::new();
        for (index, subtest) in all.iter().enumerate() {
            by_key.entry(subtest.key.clone()).or_default().push(index);
        }
        Self { run, all, by_key }
    }

    fn with_key(&self, key: &Key) -> impl Iterator<Item = &Subtest<'a>> + Clone {
        self.by_key.get(key).into_iter().flatten().map(|&index| &self.all[index])
    }

    pub(crate) fn has(&self, key: &Key) -> bool {
        self.by_key.contains_key(key)
    }

    /// This run's result for `subtest` of the run `other`.
    ///
    /// A worker is held only to a worker. Where the runs have no global in common, because one is
    /// urlproof's or a page was renamed, the worst result stands for the case.
    pub(crate) fn counterpart(
        &self,
        subtest: &Subtest<'_>,
        other: &Subtests<'_>,
    ) -> Option<&Subtest<'a>> {
        let candidates = self.with_key(&subtest.key);
        let is_shared =
            |mine: &Subtest<'_>| other.with_key(&subtest.key).any(|it| it.global == mine.global);
        let has_shared_global = candidates.clone().any(is_shared);
        candidates.filter(|it| !has_shared_global || it.global == subtest.global).max_by_key(|it| {
            (it.check.name == subtest.check.name, it.check.status != Status::Skip, it.check.status)
        })
    }

    /// The page that would have run `subtest` of another run, if it did not finish in this one.
    pub(crate) fn unfinished_page(&self, subtest: &Subtest<'_>) -> Option<&'a Unfinished> {
        self.run.imported.as_ref()?.unfinished.iter().find(|page| {
            let variant = page.test.find('?').map(|start| &page.test[start..]);
            subtest.key.0.is_some()
                && Page::of_test(&page.test) == subtest.key.0
                && variant.is_none_or(|variant| subtest.variants.iter().any(|it| it == variant))
        })
    }
}

impl Subtest<'_> {
    /// How its answer stands against the test of a later subtest.
    pub(crate) fn status_against(&self, later: &Subtest<'_>) -> Status {
        // A pass in a wptreport shows no value. Those of the data stand in, but may not be its test's.
        let is_blind = |it: &Subtest<'_>| it.global.is_some() && it.check.status == Status::Pass;
        let are_reported = self.global.is_some() && later.global.is_some();
        let is_same_test = self.check.expected.agrees_with(&later.check.expected);
        match self.global {
            Some(_) if self.is_excused => Status::Pass,
            _ if are_reported || is_blind(self) || is_blind(later) || is_same_test => {
                self.check.status
            }
            _ => Status::of(&later.check.expected, &self.check.actual),
        }
    }

    /// Whether it and `other` are known to have been given different answers.
    pub(crate) fn differs_from(&self, other: &Subtest<'_>) -> bool {
        let is_known = |it: &CheckResult| {
            it.expected.getters().is_none()
                || it.actual.getters().is_none_or(|getters| getters.iter().next().is_some())
        };
        is_known(&self.check)
            && is_known(&other.check)
            && !self.check.actual.agrees_with(&other.check.actual)
    }

    pub(crate) fn cause(&self) -> Cause {
        let CheckResult { case, expected, actual, .. } = &self.check;
        match self.global {
            None if self.result.case == *case && self.result.cause.is_some() => {
                Cause::of_result(self.result)
            }
            None => Cause::guess(case, expected, actual),
            Some(_) => Cause::guess(case, expected, &completed(case, actual)),
        }
    }
}

fn split(position: usize, result: &TestResult) -> Vec<Subtest<'_>> {
    let mut subtests = Vec::new();
    for (index, whole) in result.checks().into_iter().enumerate() {
        let case = comparable(&whole.case);
        let parts =
            pages::subtests(&result.suite, result.kind, &whole.name, &whole.case, &whole.expected);
        let subtest = |page: Option<Page>| {
            let part = parts.iter().find(|part| Some(part.page) == page);
            let mut check = whole.clone();
            if let Some(part) = part {
                check.expected = part.expected.clone();
            }
            let variants = part.map(|part| part.variants.clone()).unwrap_or_default();
            let is_excused = result.is_excused();
            Subtest {
                key: (page, case.clone()),
                position,
                result,
                check,
                global: None,
                variants,
                is_excused,
            }
        };
        if !result.reported.is_empty() {
            let reported = result.reported.iter().filter(|it| it.check == index);
            subtests.extend(reported.map(|it| as_reported(subtest(Page::of_test(&it.test)), it)));
        } else if parts.is_empty() {
            subtests.push(subtest(None));
        } else {
            subtests.extend(parts.iter().map(|part| as_asserted(subtest(Some(part.page)))));
        }
    }
    subtests
}

fn as_reported<'a>(mut subtest: Subtest<'a>, reported: &'a Reported) -> Subtest<'a> {
    let check = &mut subtest.check;
    check.status = reported.status;
    match &reported.failure {
        Some(failure) => {
            (check.expected, check.actual) = (failure.expected.clone(), failure.actual.clone())
        }
        None if reported.status == Status::Pass => check.actual = check.expected.clone(),
        None => check.actual = Observation::Unsupported,
    }
    let is_excused = reported.failure.as_ref().is_some_and(|failure| failure.is_outdated);
    Subtest { global: Some(&reported.test), is_excused, ..subtest }
}

/// Judges urlproof's whole answer by what one subtest asserts.
fn as_asserted(mut subtest: Subtest<'_>) -> Subtest<'_> {
    let check = &mut subtest.check;
    check.status = Status::of(&check.expected, &check.actual);
    if let Some((asserted, all)) = check.expected.getters().zip(check.actual.getters()) {
        check.actual =
            Observation::Url(all.iter().filter(|&(it, _)| asserted.get(it).is_some()).collect());
    }
    subtest
}
