//! How many results of each kind a run has.

use serde::Serialize;
use urlproof_runner::{Gate, Run, Status, TestResult};

/// Each result is in exactly one of the first six.
#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Counts {
    pub(crate) pass: usize,
    pub(crate) fail: usize,
    pub(crate) crash: usize,
    pub(crate) timeout: usize,
    pub(crate) skip: usize,
    pub(crate) superseded: usize,
    pub(crate) total: usize,
    /// Failures that the expectations record.
    pub(crate) expected: usize,
    /// Failures that the expectations do not hold yet.
    pub(crate) pending: usize,
    pub(crate) failing_gate: usize,
}

impl Counts {
    pub(crate) fn of<'a>(results: impl IntoIterator<Item = &'a TestResult>) -> Self {
        let mut counts = Self::default();
        for result in results {
            *match result.status {
                _ if result.is_excused() => &mut counts.superseded,
                Status::Pass => &mut counts.pass,
                Status::Skip => &mut counts.skip,
                Status::Crash => &mut counts.crash,
                Status::Timeout => &mut counts.timeout,
                _ => &mut counts.fail,
            } += 1;
            counts.total += 1;
            counts.expected += usize::from(
                result.gate == Some(Gate::Expected)
                    && result.status.is_failure()
                    && result.pending.is_none(),
            );
            counts.pending += usize::from(result.is_pending_failure());
            counts.failing_gate += usize::from(result.fails_gate());
        }
        counts
    }

    pub(crate) fn of_suite(run: &Run, suite: &str) -> Self {
        Self::of(run.results.iter().filter(|result| result.suite == suite))
    }

    pub(crate) fn wrong(&self) -> usize {
        self.fail + self.crash + self.timeout
    }

    /// Such as "3 failed, 1 skipped": all that is not a pass.
    pub(crate) fn exceptions(&self) -> String {
        let kinds = [
            (self.fail, "failed"),
            (self.crash, "crashed"),
            (self.timeout, "timed out"),
            (self.skip, "skipped"),
            (self.superseded, "superseded"),
        ];
        let present = kinds.into_iter().filter(|(count, _)| *count > 0);
        present.map(|(count, kind)| format!("{count} {kind}")).collect::<Vec<_>>().join(", ")
    }
}

/// The names of the suites, in the order in which they first appear.
pub(crate) fn suites(runs: &[Run]) -> Vec<&str> {
    let mut suites = Vec::new();
    for result in runs.iter().flat_map(|run| &run.results) {
        if !suites.contains(&result.suite.as_str()) {
            suites.push(result.suite.as_str());
        }
    }
    suites
}
