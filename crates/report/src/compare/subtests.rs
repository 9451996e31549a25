//! A run as WPT's subtests, which is the only form in which a wptreport can be compared exactly.
//!
//! One case is several subtests: the origin has a page of its own, and a page may run in a window,
//! in workers and in subsuites. A report may have some and lack others, and a missing one must not
//! count as a pass.

use std::collections::{HashMap, HashSet};

use urlproof_engines::{Case, Observation};
use urlproof_runner::imported::{Reported, TestName, Unfinished, comparable};
use urlproof_runner::pages::{self, Page};
use urlproof_runner::{CheckResult, Run, Status, TestResult};

use crate::cause::{Cause, completed};

/// What identifies a subtest in any run: its page, if it is one of WPT's, and its case.
pub(crate) type Key = (Option<Page>, Case);

#[derive(Clone)]
pub(crate) struct Subtest<'a> {
    pub(crate) key: Key,
    /// The subtests of one case have the same number, and stand together.
    case_number: usize,
    pub(crate) result: &'a TestResult,
    /// Only what this subtest asserts, and what is known of the answer.
    pub(crate) check: CheckResult,
    /// Where another runner ran it. In urlproof's own runs it is `None`.
    pub(crate) page_as_run: Option<TestName<'a>>,
    /// The variants of its page that have it.
    variants: Vec<String>,
    /// Whether its test expects what the standard no longer says.
    pub(crate) is_outdated: bool,
    pub(crate) is_intermittent: bool,
}

pub(crate) struct Subtests<'a> {
    pub(crate) run: &'a Run,
    pub(crate) all: Vec<Subtest<'a>>,
    by_key: HashMap<Key, Vec<usize>>,
}

impl<'a> Subtests<'a> {
    pub(crate) fn of(run: &'a Run) -> Self {
        let results = run.results.iter().enumerate().filter(|(_, it)| !it.is_left_out_by_wpt());
        let mut subtests = Self { run, all: Vec::new(), by_key: HashMap::new() };
        results.flat_map(|(number, result)| split(number, result)).for_each(|it| subtests.push(it));
        subtests
    }

    fn push(&mut self, subtest: Subtest<'a>) {
        self.by_key.entry(subtest.key.clone()).or_default().push(self.all.len());
        self.all.push(subtest);
    }

    pub(crate) fn by_case(&self) -> impl Iterator<Item = &[Subtest<'a>]> {
        self.all.chunk_by(|a, b| a.case_number == b.case_number)
    }

    fn with_key(&self, key: &Key) -> impl Iterator<Item = &Subtest<'a>> + Clone {
        self.by_key.get(key).into_iter().flatten().map(|&index| &self.all[index])
    }

    pub(crate) fn has(&self, key: &Key) -> bool {
        self.by_key.contains_key(key)
    }

    /// Whether it has a result for `subtest` from the same page, or from any if that has none.
    fn has_result_for(&self, subtest: &Subtest<'_>) -> bool {
        let place = subtest.page_as_run;
        self.with_key(&subtest.key)
            .any(|it| place.is_none() || it.page_as_run.is_none() || it.page_as_run == place)
    }

    /// Chromium's files list only failures, and a page without any has no file. This adds a pass for
    /// each subtest of `other` that is missing for that reason.
    pub(crate) fn add_omitted_passes(&mut self, other: &Subtests<'a>) {
        if self.run.passes_omitted.is_empty() {
            return;
        }
        let passing = self.all.iter().filter(|it| it.check.status == Status::Pass);
        let listing_passes: HashSet<_> =
            passing.filter_map(|it| Some(it.page_as_run?.path)).collect();
        let is_omitted = |subtest: &&Subtest<'a>| {
            let has_file = self.run.passes_omitted.iter().any(|test| subtest.is_on(test));
            let needs_no_file = !other.run.passes_omitted.is_empty()
                && subtest.page_as_run.is_some_and(|it| !listing_passes.contains(it.path));
            (has_file || needs_no_file)
                && !self.has_result_for(subtest)
                && self.unfinished_page(subtest).is_none()
        };
        let omitted: Vec<_> = other.all.iter().filter(is_omitted).cloned().collect();
        let first_number = self.run.results.len();
        for mut subtest in omitted {
            subtest.case_number += first_number;
            (subtest.check.status, subtest.check.actual) =
                (Status::Pass, subtest.check.expected.clone());
            (subtest.is_outdated, subtest.is_intermittent) = (false, false);
            self.push(subtest);
        }
    }

    /// This run's result for `subtest`, which is one of the run `other`.
    ///
    /// A subsuite is compared only with itself, and a worker with a worker. If the runs have the case
    /// on no page in common, because one is urlproof's or a page was renamed, the worst result counts.
    pub(crate) fn counterpart(
        &self,
        subtest: &Subtest<'_>,
        other: &Subtests<'_>,
    ) -> Option<&Subtest<'a>> {
        let candidates =
            self.with_key(&subtest.key).filter(|it| it.subsuite() == subtest.subsuite());
        let is_in_both = |own: &Subtest<'_>| {
            other.with_key(&subtest.key).any(|it| it.page_as_run == own.page_as_run)
        };
        let has_common_page = candidates.clone().any(is_in_both);
        let rank = |it: &&Subtest<'_>| {
            (it.check.name == subtest.check.name, it.check.status != Status::Skip, it.check.status)
        };
        candidates
            .filter(|it| !has_common_page || it.page_as_run == subtest.page_as_run)
            .max_by_key(rank)
    }

    /// The page that ended early in this run, before it came to `subtest` of another run.
    pub(crate) fn unfinished_page(&self, subtest: &Subtest<'_>) -> Option<&'a Unfinished> {
        let pages = &self.run.imported.as_ref()?.unfinished;
        let is_lost_with = |page: &&Unfinished| {
            // If no other page has the case either, the old one may have been renamed to this.
            subtest.is_on(&page.test) || !self.has(&subtest.key) && subtest.could_be_on(&page.test)
        };
        pages.iter().find(is_lost_with).filter(|_| !self.has_result_for(subtest))
    }
}

impl Subtest<'_> {
    fn subsuite(&self) -> &str {
        self.page_as_run.map_or("", |it| it.subsuite)
    }

    /// Whether `test` has this subtest, be it in a window or a worker.
    fn could_be_on(&self, test: &str) -> bool {
        let TestName { path, variant, subsuite, .. } = TestName::of(test);
        let is_same_page = match self.key.0 {
            Some(page) => {
                Page::of_test(path) == Some(page)
                    && (variant.is_empty() || self.variants.iter().any(|it| it == variant))
            }
            None => self.page_as_run.is_some_and(|own| own.path == path),
        };
        is_same_page && subsuite == self.subsuite()
    }

    fn is_on(&self, test: &str) -> bool {
        self.could_be_on(test)
            && self.page_as_run.is_none_or(|own| own.path == TestName::of(test).path)
    }

    /// The status that its answer has under the test of a later subtest.
    pub(crate) fn status_against(&self, later: &Subtest<'_>) -> Status {
        // An imported pass shows no value. It has those of the data, which may not be its test's.
        let shows_no_value =
            |it: &Subtest<'_>| it.page_as_run.is_some() && it.check.status == Status::Pass;
        let are_both_imported = self.page_as_run.is_some() && later.page_as_run.is_some();
        let is_same_test = self.check.expected.agrees_with(&later.check.expected);
        if self.page_as_run.is_some() && self.is_outdated {
            Status::Pass
        } else if are_both_imported
            || self.is_intermittent
            || shows_no_value(self)
            || shows_no_value(later)
            || is_same_test
        {
            self.check.status
        } else {
            Status::of(&later.check.expected, &self.check.actual)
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
        match self.page_as_run {
            None if self.result.case == *case && self.result.cause.is_some() => {
                Cause::of_result(self.result)
            }
            None => Cause::guess(case, expected, actual),
            Some(_) => Cause::guess(case, expected, &completed(case, actual)),
        }
    }
}

/// The subtests that a result stands for.
fn split(case_number: usize, result: &TestResult) -> Vec<Subtest<'_>> {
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
            Subtest {
                key: (page, case.clone()),
                case_number,
                result,
                check,
                page_as_run: None,
                variants,
                is_outdated: result.is_excused(),
                is_intermittent: false,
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

/// Gives a subtest what the other runner said of it.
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
    let is_intermittent = reported.is_intermittent();
    let is_outdated =
        !is_intermittent && reported.failure.as_ref().is_some_and(|it| it.is_outdated);
    Subtest {
        page_as_run: Some(TestName::of(&reported.test)),
        is_outdated,
        is_intermittent,
        ..subtest
    }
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
