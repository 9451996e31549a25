//! Records an engine's answers to a fixed list of cases, and tells which have changed.

use urlproof_engines::Case;
use urlproof_runner::short_id;

use crate::finding::AnswerRecord;

const LETTERS_PER_LINE: usize = 100;

impl AnswerRecord {
    /// `marks` has one for each case.
    pub(crate) fn new(cases: &[Case], marks: &str) -> Self {
        let lines = marks.as_bytes().chunks(LETTERS_PER_LINE);
        Self {
            cases: hash(cases),
            answers: lines.map(|it| String::from_utf8_lossy(it).into()).collect(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.answers.iter().map(|line| line.chars().count()).sum()
    }

    /// Whether these are the answers to the first of `cases`.
    pub(crate) fn is_about(&self, cases: &[Case]) -> bool {
        cases.get(..self.len()).is_some_and(|cases| hash(cases) == self.cases)
    }

    /// The places at which `marks` has a wrong answer other than the recorded one.
    pub(crate) fn changed(&self, marks: &str) -> Vec<usize> {
        let pairs = self.answers.iter().flat_map(|line| line.chars()).zip(marks.chars());
        let has_changed =
            |(then, now): (char, char)| now.is_ascii_alphabetic() && then != now && then != '?';
        pairs.enumerate().filter(|(_, pair)| has_changed(*pair)).map(|(place, _)| place).collect()
    }
}

fn hash(cases: &[Case]) -> String {
    short_id(cases.iter().flat_map(|case| {
        let names = case.all_ops().map(|op| op.name());
        case.texts().chain(names).chain(case.encoding.as_deref()).chain([case.via.name()])
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_wrong_answer_that_was_not_recorded_is_a_change() {
        let cases: Vec<_> = "abcdefg".chars().map(Case::new).collect();
        let record = AnswerRecord::new(&cases[..6], "..xx?x");
        assert!(record.is_about(&cases) && !record.is_about(&cases[1..]));
        assert_eq!(record.changed(".xxyy.x"), [1, 3]);
    }
}
