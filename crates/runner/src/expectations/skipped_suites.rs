//! Suites that an engine skips as a whole, for want of a capability. One name in the file stands for
//! what would be thousands of entries.
//!
//! This is for the extended suite from its second edition on, where all cases of a suite need the
//! same capabilities. So a filtered run says as much about the suite as a whole one does.

use std::collections::BTreeMap;

use urlproof_engines::Observation;

use super::Stored;
use crate::Run;

impl Stored {
    pub(super) fn record_skipped_suites(&mut self, run: &Run) {
        let results = run.results.iter().filter(|result| result.edition > Some(1));
        let is_allowed: BTreeMap<_, _> =
            results.map(|result| (&result.suite, run.capabilities.allows(&result.case))).collect();
        for (suite, is_allowed) in is_allowed {
            if is_allowed {
                self.skipped_suites.remove(suite);
            } else {
                self.skipped_suites.insert(suite.clone());
            }
        }
    }

    /// What is recorded for a test of `suite` that has no entry of its own.
    pub(super) fn recorded_for(&self, suite: &str) -> Option<&'static Observation> {
        self.skipped_suites.contains(suite).then_some(&Observation::Unsupported)
    }
}

#[cfg(test)]
mod tests {
    use urlproof_engines::{Capabilities, Case, EngineInfo, InProcess, Observation, Via};

    use crate::{Data, Expectations, Gate, Suite, SuiteKind, Test, extended, replay};

    #[test]
    fn a_skipped_suite_needs_no_entries_and_hides_neither_a_new_skip_nor_a_failure() {
        let mut case = Case::new("a:");
        case.via = Via::CanParse;
        let mut test = Test::new("a test".to_owned(), case, Observation::Parses);
        test.edition = Some(extended::EDITION);
        let suite = Suite { name: "s".to_owned(), kind: SuiteKind::Cases, tests: vec![test] };
        let plain = Test::new("plain".to_owned(), Case::new("a:"), Observation::Parses);
        let other = Suite { name: "t".to_owned(), kind: SuiteKind::Cases, tests: vec![plain] };
        let data = Data { suites: vec![suite, other], ..Data::default() };
        let run = |capabilities, answer: Observation| {
            let observe = move |case: &Case| match case.via {
                Via::CanParse => answer.clone(),
                _ => Observation::Parses,
            };
            let engine = InProcess::new(EngineInfo::new("e", "1"), observe);
            replay(&mut engine.with_capabilities(capabilities), &data).unwrap()
        };
        let lacking = || run(Capabilities::NONE, Observation::Parses);
        let folder = tempfile::tempdir().unwrap();
        let bless = |run| {
            let mut expectations = Expectations::read(folder.path(), "e").unwrap();
            expectations.bless_with(&run, || data.suites.clone()).unwrap().added
        };
        let gate = |mut run| {
            Expectations::read(folder.path(), "e").unwrap().judge(&mut run);
            run.results[0].gate
        };

        assert_eq!(bless(lacking()), 0);
        assert_eq!(gate(lacking()), Some(Gate::Expected));
        assert_eq!(gate(run(Capabilities::ALL, Observation::Failure)), Some(Gate::NewFailure));
        assert_eq!(bless(run(Capabilities::ALL, Observation::Parses)), 0);
        assert_eq!(gate(lacking()), Some(Gate::NewSkip));
    }
}
