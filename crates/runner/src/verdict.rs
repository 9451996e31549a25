//! The one place where a run becomes a pass or a failure.

use crate::{Run, Status, TestResult};

/// What a gate comes to, from best to worst. That of several runs is the greatest of theirs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[must_use]
pub enum Verdict {
    /// Something was checked, and all of it is as expected.
    Pass,
    /// There was no case, or the engine skipped every one. That is no pass.
    NothingChecked,
    /// Something is wrong that is not recorded.
    Fail,
}

impl Run {
    /// Whether the run passes the gate. To pass over recorded failures, first have
    /// [`Expectations::judge`](crate::Expectations::judge) mark them.
    pub fn verdict(&self) -> Verdict {
        if self.results.iter().any(TestResult::fails_gate) {
            Verdict::Fail
        } else if self.has_checked_nothing() {
            Verdict::NothingChecked
        } else {
            Verdict::Pass
        }
    }

    pub(crate) fn has_checked_nothing(&self) -> bool {
        self.results.iter().all(|result| result.status == Status::Skip)
    }
}

#[cfg(test)]
mod tests {
    use urlproof_engines::{EngineInfo, Getter, Getters, InProcess, Observation};

    use super::*;
    use crate::files::TextFile;
    use crate::{Data, Expectations, Suite, replay};

    fn run_of(answer: Observation) -> Run {
        let file = TextFile::built_in("c", r#"{"input": "a:", "expected": {"href": "a:"}}"#);
        let data = Data { suites: vec![Suite::parse(&file).unwrap()], ..Data::default() };
        let mut engine = InProcess::new(EngineInfo::new("e", "1"), move |_| answer.clone());
        replay(&mut engine, &data).unwrap()
    }

    #[test]
    fn only_a_run_that_checked_something_passes_or_can_be_blessed() {
        let url = |getter| Observation::Url([(getter, "a:")].into_iter().collect());
        assert_eq!(run_of(url(Getter::Href)).verdict(), Verdict::Pass);
        assert_eq!(run_of(Observation::Failure).verdict(), Verdict::Fail);

        let folder = tempfile::tempdir().unwrap();
        let silent =
            [Observation::Unsupported, Observation::Url(Getters::default()), url(Getter::Hash)];
        let empty = Run { results: Vec::new(), ..run_of(Observation::Failure) };
        for run in silent.map(run_of).into_iter().chain([empty]) {
            assert_eq!(run.verdict(), Verdict::NothingChecked);
            let error = Expectations::read(folder.path(), "e").unwrap().bless(&run).unwrap_err();
            assert!(error.to_string().contains("nothing was checked"), "{error}");
            assert!(!folder.path().join("e.json").exists());
        }
    }
}
