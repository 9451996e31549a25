//! The URL tests of another runner's results, and how several reports become one run.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use urlproof_engines::Case;

use super::TestName;

/// The URL tests of a wptreport, or of a browser's file of expected results.
#[derive(Debug, Default)]
pub struct Wptreport {
    pub(super) path: PathBuf,
    pub(super) build: Build,
    pub(super) time_start: Option<f64>,
    pub(super) time_end: Option<f64>,
    pub(super) url_tests: Vec<Test>,
    pub(super) other_tests: usize,
}

/// What was run, under the names of wptrunner's `run_info`.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Build {
    pub(super) product: Option<String>,
    pub(super) browser_version: Option<String>,
    pub(super) browser_channel: Option<String>,
    pub(super) os: Option<String>,
    pub(super) revision: Option<String>,
}

#[derive(Debug, Default)]
pub(super) struct Test {
    /// With a leading slash, and with its variant.
    pub(super) path: String,
    /// A configuration of the browser in which the test is run again. The usual one has no name.
    pub(super) subsuite: String,
    pub(super) status: String,
    pub(super) subtests: Vec<Subtest>,
    /// Whether the subtests that pass are not listed.
    pub(super) omits_passes: bool,
}

#[derive(Debug, Default)]
pub(super) struct Subtest {
    pub(super) name: String,
    /// What else the name may be, where its format does not tell an escape from a backslash.
    pub(super) other_readings: Vec<String>,
    pub(super) status: String,
    pub(super) message: String,
    /// Whether it does not pass here, but is known to pass at other times in the same build.
    pub(super) is_intermittent: bool,
}

impl Wptreport {
    /// For each subtest in `url/`, the case that its name spells.
    pub fn cases(&self) -> impl Iterator<Item = Option<Case>> {
        self.url_tests.iter().flat_map(|test| {
            test.subtests
                .iter()
                .map(|it| super::cases_named(&test.path, &it.name).into_iter().next())
        })
    }

    fn absorb(&mut self, mut other: Self) {
        self.url_tests.append(&mut other.url_tests);
        self.other_tests += other.other_tests;
        self.time_start = self.time_start.into_iter().chain(other.time_start).reduce(f64::min);
        self.time_end = self.time_end.into_iter().chain(other.time_end).reduce(f64::max);
    }

    fn shares_a_test_with(&self, other: &Self) -> bool {
        let own: HashSet<_> = self.url_tests.iter().map(Test::name).collect();
        other.url_tests.iter().any(|test| own.contains(&test.name()))
    }

    /// Leaves one result for each test that was run several times.
    fn merge_repeats(&mut self) {
        let mut places = HashMap::new();
        for test in std::mem::take(&mut self.url_tests) {
            let place = *places.entry(test.name()).or_insert(self.url_tests.len());
            match self.url_tests.get_mut(place) {
                Some(first) => first.absorb_repeat(test),
                None => self.url_tests.push(test),
            }
        }
    }
}

impl Test {
    /// urlproof's own reports have its case files under `/urlproof/`.
    pub(super) fn is_about_urls(&self) -> bool {
        ["/url/", "/urlproof/"].iter().any(|folder| self.path.starts_with(folder))
    }

    /// The name under which it is stored.
    pub(super) fn name(&self) -> String {
        TestName { subsuite: &self.subsuite, ..TestName::of(&self.path) }.to_string()
    }

    pub(super) fn why_unfinished(&self) -> Option<&str> {
        let has_no_data = |it: &Subtest| it.name == "Loading data…" && it.status != "PASS";
        match self.status.as_str() {
            "OK" | "PASS" | "FAIL" | "" => {
                self.subtests.iter().any(has_no_data).then_some("its data did not load")
            }
            status => Some(status),
        }
    }

    /// When a page ends early, the harness gives up on the subtests that are left.
    pub(super) fn drop_what_was_given_up(&mut self) {
        if let Some(why) = self.why_unfinished() {
            self.status = why.to_owned();
            self.subtests.retain(|it| ["PASS", "FAIL"].contains(&&*it.status));
        }
    }

    /// A test has finished if it did so once. A subtest that both passed and failed is intermittent.
    fn absorb_repeat(&mut self, mut repeat: Self) {
        self.drop_what_was_given_up();
        repeat.drop_what_was_given_up();
        if repeat.why_unfinished().is_none() {
            self.status = repeat.status;
            self.subtests.retain(|it| it.name != "Loading data…");
        }
        // A name may stand twice in a page, and then its results are paired in order.
        let mut places = HashMap::<_, Vec<_>>::new();
        for (place, subtest) in self.subtests.iter().enumerate().rev() {
            places.entry(subtest.name.clone()).or_default().push(place);
        }
        for again in repeat.subtests {
            let Some(place) = places.get_mut(&again.name).and_then(Vec::pop) else {
                self.subtests.push(again);
                continue;
            };
            let first = &mut self.subtests[place];
            match (first.status == "PASS", again.status == "PASS") {
                (true, false) => *first = Subtest { is_intermittent: true, ..again },
                (false, true) => first.is_intermittent = true,
                _ => {}
            }
        }
    }
}

/// One report for each run, with the position of the first report that went into it.
///
/// The reports of one build in one file are repeats or retries. In several files they are the chunks
/// into which CI has split a run, if they have no test in common.
pub(super) fn join(reports: Vec<Wptreport>) -> Vec<(usize, Wptreport)> {
    let is_repeat =
        |run: &Wptreport, next: &Wptreport| run.path == next.path && run.build == next.build;
    let is_chunk = |run: &Wptreport, next: &Wptreport| {
        run.build == next.build && !run.shares_a_test_with(next)
    };
    let mut runs = join_where(join_where(reports.into_iter().enumerate(), is_repeat), is_chunk);
    for (_, run) in &mut runs {
        run.merge_repeats();
        run.url_tests.iter_mut().for_each(Test::drop_what_was_given_up);
    }
    runs
}

fn join_where(
    reports: impl IntoIterator<Item = (usize, Wptreport)>,
    belongs: impl Fn(&Wptreport, &Wptreport) -> bool,
) -> Vec<(usize, Wptreport)> {
    let mut runs: Vec<(usize, Wptreport)> = Vec::new();
    for (position, next) in reports {
        match runs.iter_mut().rfind(|(_, run)| belongs(run, &next)) {
            Some((_, run)) => run.absorb(next),
            None => runs.push((position, next)),
        }
    }
    runs
}
