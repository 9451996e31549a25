//! Which tests of the extended suite were there when the expectations were blessed.

use std::collections::HashSet;

use super::Stored;
use crate::{Run, Suite, Test, TestResult};

impl Stored {
    /// Whether the test is of an edition that no bless has seen it in.
    pub(super) fn lacks_edition_of(&self, result: &TestResult) -> bool {
        self.lacks_test(&result.suite, &result.id, result.edition)
    }

    fn lacks_test(&self, suite: &str, id: &str, edition: Option<u32>) -> bool {
        let partly = |key| self.partial_editions.get(key).copied();
        edition > self.edition.max(partly(suite)).max(partly(id))
    }

    /// Records just the tests that `run` has: one that it lacks might fail unrecorded, and one that
    /// it has must be held from now on. Returns how many of `suites` are then still lacking.
    pub(super) fn record_editions(
        &mut self,
        run: &Run,
        suites: impl FnOnce() -> Vec<Suite>,
    ) -> usize {
        let new = run.results.iter().filter(|result| self.lacks_edition_of(result));
        let new: HashSet<_> = new.map(|it| (it.suite.as_str(), it.id.as_str())).collect();
        if new.is_empty() {
            return 0;
        }
        let newest = |tests: &[Test]| tests.iter().filter_map(|test| test.edition).max();
        let (suites, mut lacking) = (suites(), 0);
        for Suite { name, tests, .. } in &suites {
            let ids = tests.iter().map(|test| (test.id(), test.edition));
            let (blessed, left): (Vec<_>, Vec<_>) = ids
                .filter(|(id, edition)| self.lacks_test(name, id, *edition))
                .partition(|(id, _)| new.contains(&(name.as_str(), id.as_str())));
            lacking += left.len();
            let parts = if left.is_empty() && !blessed.is_empty() {
                tests.iter().for_each(|test| _ = self.partial_editions.remove(&test.id()));
                vec![(name.clone(), newest(tests))]
            } else {
                blessed
            };
            self.partial_editions
                .extend(parts.into_iter().filter_map(|(key, it)| Some((key, it?))));
        }
        if lacking == 0 {
            let whole =
                suites.iter().filter_map(|suite| newest(&suite.tests)).max().max(self.edition);
            self.edition = whole;
            self.partial_editions.retain(|_, edition| Some(*edition) > whole);
        }
        lacking
    }
}
