//! The one place where findings become a pass, a failure or "nothing was checked".

use urlproof_engines::EngineInfo;
use urlproof_runner::Verdict;

use crate::finding::{Finding, Findings};

impl Finding {
    /// Whether it makes `urlproof diff` exit with status 1.
    pub fn is_new(&self) -> bool {
        !self.known && !self.unicode_version && !self.accepted
    }
}

impl Findings {
    /// Whether the gate passes. A new finding fails it. Without one, a run that was interrupted, or
    /// in which an engine skipped every case, is still no pass.
    pub fn verdict(&self) -> Verdict {
        let is_checked = !self.interrupted && self.engine_that_skipped_all().is_none();
        verdict(self.findings.iter().any(Finding::is_new), is_checked)
    }

    /// An engine of which no answer was compared.
    #[doc(hidden)]
    pub fn engine_that_skipped_all(&self) -> Option<&EngineInfo> {
        let cases = self.cases.saturating_add(self.suite_cases);
        // Merged shards add up the cases of all their engines, so this errs toward `None`.
        self.engines.iter().find(|summary| summary.skipped >= cases).map(|summary| &summary.info)
    }
}

pub(crate) fn verdict(has_new_finding: bool, is_checked: bool) -> Verdict {
    match (has_new_finding, is_checked) {
        (true, _) => Verdict::Fail,
        (false, true) => Verdict::Pass,
        (false, false) => Verdict::NothingChecked,
    }
}

#[cfg(test)]
mod tests {
    use urlproof_engines::{Case, Engine, InProcess, Observation, builtin};

    use super::*;
    use crate::Campaign;

    fn examine(engine: InProcess, inputs: &[&str]) -> Findings {
        let mut engines: [Box<dyn Engine>; 1] = [Box::new(engine)];
        let mut campaign = Campaign::new(&mut engines, 1);
        campaign.examine(&inputs.iter().copied().map(Case::new).collect::<Vec<_>>()).unwrap();
        campaign.finish(None).unwrap()
    }

    #[test]
    fn only_a_whole_run_that_compared_something_passes() {
        let mute = InProcess::new(EngineInfo::new("mute", "1"), |_| Observation::Unsupported);
        assert_eq!(examine(mute, &["a:"]).verdict(), Verdict::NothingChecked);
        assert_eq!(examine(builtin::url(), &[]).verdict(), Verdict::NothingChecked);
        for (input, whole, interrupted) in
            [("a:", Verdict::Pass, Verdict::NothingChecked), ("a: ?", Verdict::Fail, Verdict::Fail)]
        {
            let mut findings = examine(builtin::url(), &[input]);
            assert_eq!(findings.verdict(), whole);
            findings.interrupted = true;
            assert_eq!(findings.verdict(), interrupted);
        }
    }
}
