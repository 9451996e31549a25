//! What exists only for the files and the callers of earlier releases.

use urlproof_engines::{Getter, Observation};
use urlproof_runner::short_id;

use crate::campaign::Campaign;
use crate::finding::Findings;
use crate::generate::SUITE;
use crate::known::Known;
use crate::known::record::AnswerRecord;

/// The one letter by which a record without `wrong_values` knows a wrong answer.
pub(crate) fn answer_letter(expected: &Observation, actual: &Observation) -> char {
    const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    let kind = match actual {
        Observation::Url(_) => actual.get(Getter::Href).unwrap_or_default(),
        Observation::Crash(_) => "crash",
        _ => "",
    };
    let wrong = expected.differing(actual).filter_map(|getter| actual.get(getter));
    let hash = u64::from_str_radix(&short_id(wrong.chain([kind])), 16).unwrap_or_default();
    char::from(LETTERS[(hash % LETTERS.len() as u64) as usize])
}

impl Known {
    /// Whether the file lacks something that a bless would record today.
    #[doc(hidden)]
    pub fn is_from_earlier_release(&self) -> bool {
        let is_whole =
            |record: AnswerRecord| record.len() == SUITE.len() && record.wrong_values.is_some();
        self.path().exists() && !self.suite_record().is_some_and(is_whole)
    }

    /// A file without a record of the suite gets one only from a run that has compared the suite.
    /// Other runs add their findings, and leave the rest of it as it is.
    pub(crate) fn is_only_added_to_by(&self, findings: &Findings) -> bool {
        self.path().exists() && self.suite_record().is_none() && findings.suite_cases == 0
    }
}

impl<'a> Campaign<'a> {
    /// Does nothing: a campaign uses every kind of case, whichever release blessed its known findings.
    #[doc(hidden)]
    pub fn widen(&mut self) {}
}
