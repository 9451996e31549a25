//! The end of an engine's run: the last differences are shrunk, and the findings are confirmed.

use urlproof_engines::EngineError;
use urlproof_runner::Data;

use super::engine_run::{EngineRun, FIXED, MAIN};
use super::references::add_references;
use crate::finding::Finding;

const NOT_CONFIRMED: &str = "smallest cases that there was no time to confirm in a new engine";

pub(super) struct Finished {
    pub(super) findings: Vec<Finding>,
    pub(super) fixes: Vec<Finding>,
    /// Whether there was time to look the findings up in WPT and among the standard's changes.
    pub(super) has_references: bool,
}

impl EngineRun<'_> {
    pub(super) fn finish(&mut self, wpt: Option<&Data>) -> Result<Finished, EngineError> {
        self.resolve_waiting()?;
        let (mut findings, mut has_references) = (Vec::new(), true);
        for &index in self.gates() {
            let is_confirmed = !self.builds.is_remote()
                || self.timing.allows_restart()
                    && self.in_time(|run| run.confirm_in_new_engine(index))?.is_some();
            let mut shown = self.findings_of(index);
            if !is_confirmed && !shown.is_empty() {
                self.tally.exempt(NOT_CONFIRMED, shown.len() as u64);
            }
            if index == MAIN {
                let add = |run: &mut Self| {
                    add_references(&mut shown, &run.investigations[MAIN], &mut run.builds, wpt)
                };
                has_references = self.in_time(add)?.is_some();
            }
            findings.extend(shown.into_iter().map(|(_, finding)| finding));
        }
        let mut fixes = self.fixes();
        add_references(&mut fixes, &self.investigations[FIXED], &mut self.builds, None)?;
        Ok(Finished {
            findings,
            fixes: fixes.into_iter().map(|(_, fix)| fix).collect(),
            has_references,
        })
    }
}
