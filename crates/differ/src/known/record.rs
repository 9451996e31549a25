//! Records an engine's answers to a fixed list of cases, and tells which have got worse.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use urlproof_engines::{Case, Getter};
use urlproof_runner::short_id;

use crate::compare::fingerprint::Fingerprint;
use crate::finding::Variant;

const LETTERS_PER_LINE: usize = 100;
const HASHES_PER_LINE: usize = 9;

/// An engine's answers to a fixed list of cases, so that a later run can tell exactly which changed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct AnswerRecord {
    /// A hash of the cases.
    pub(crate) cases: String,
    /// In lines, a letter for each case: `.` if it is right, `-` if it is skipped, `?` if it was not
    /// judged, and `x` if it is wrong.
    pub(crate) answers: Vec<String>,
    /// In lines, a hash of each wrong answer. Without it, the letters of wrong answers are the hashes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) wrong_values: Option<Vec<String>>,
}

/// What an engine leaves unanswered, though its capabilities allow it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Unanswered {
    /// Those that it never reports.
    pub(crate) getters: Vec<Getter>,
    /// The smallest cases that it skips or answers in part, with its whole answers.
    pub(crate) cases: Vec<Variant>,
}

/// What blessing needs to know of a run, beyond its findings. It is not saved with them.
#[derive(Clone, Debug, Default)]
pub(crate) struct ForBlessing {
    pub(crate) suite: Option<AnswerRecord>,
    pub(crate) unanswered: Option<Unanswered>,
    /// For each smallest case.
    pub(crate) neighbours: BTreeMap<Case, AnswerRecord>,
    /// Recorded cases that no longer give their recorded answers.
    pub(crate) stale: Vec<Case>,
}

impl AnswerRecord {
    /// `fingerprints` has one for each case.
    pub(crate) fn new(cases: &[Case], fingerprints: &[Fingerprint]) -> Self {
        let letter = |fingerprint: &Fingerprint| match fingerprint {
            Fingerprint::Right => '.',
            Fingerprint::Skipped => '-',
            Fingerprint::Unjudged | Fingerprint::Timeout => '?',
            Fingerprint::Wrong { .. } => 'x',
        };
        let hashes = fingerprints.iter().filter_map(|fingerprint| match fingerprint {
            Fingerprint::Wrong { hash, .. } => Some(hash.as_str()),
            _ => None,
        });
        let hashes: Vec<_> = hashes.collect();
        let lines = fingerprints.chunks(LETTERS_PER_LINE);
        Self {
            cases: hash(cases),
            answers: lines.map(|line| line.iter().map(letter).collect()).collect(),
            wrong_values: Some(hashes.chunks(HASHES_PER_LINE).map(|it| it.join(" ")).collect()),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.answers.iter().map(|line| line.chars().count()).sum()
    }

    /// Whether these are the answers to the first of `cases`.
    pub(crate) fn is_about(&self, cases: &[Case]) -> bool {
        cases.get(..self.len()).is_some_and(|cases| hash(cases) == self.cases)
    }

    /// The indices at which `now` is wrong or skipped, and not as recorded.
    pub(crate) fn worsened(&self, now: &[Fingerprint]) -> Vec<usize> {
        let mut hashes = self.wrong_values.iter().flatten().flat_map(|it| it.split_whitespace());
        let has_worsened = |&(_, (then, now)): &(usize, (char, &Fingerprint))| {
            let recorded_hash = then.is_ascii_alphabetic().then(|| hashes.next()).flatten();
            match now {
                _ if then == '?' => false,
                Fingerprint::Right | Fingerprint::Unjudged => false,
                Fingerprint::Skipped => then != '-',
                Fingerprint::Timeout => true,
                Fingerprint::Wrong { letter, .. } if self.wrong_values.is_none() => *letter != then,
                Fingerprint::Wrong { hash, .. } => recorded_hash != Some(hash),
            }
        };
        let pairs = self.answers.iter().flat_map(|line| line.chars()).zip(now);
        pairs.enumerate().filter(has_worsened).map(|(index, _)| index).collect()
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

    /// Each digit is a wrong answer, and all of them have the same letter.
    fn fingerprints(text: &str) -> Vec<Fingerprint> {
        let fingerprint = |c: char| match c {
            '.' => Fingerprint::Right,
            '-' => Fingerprint::Skipped,
            '?' => Fingerprint::Unjudged,
            't' => Fingerprint::Timeout,
            _ => Fingerprint::Wrong { hash: c.into(), letter: 'q' },
        };
        text.chars().map(fingerprint).collect()
    }

    #[test]
    fn whatever_is_neither_right_nor_as_recorded_has_worsened() {
        let cases: Vec<_> = "abcdefghijkl".chars().map(Case::new).collect();
        let record = AnswerRecord::new(&cases[..11], &fingerprints("..12?3.--.t"));
        assert!(record.is_about(&cases) && !record.is_about(&cases[1..]));
        assert_eq!(record.worsened(&fingerprints(".1134.--1tt1")), [1, 3, 6, 8, 9]);
    }

    #[test]
    fn a_record_without_hashes_is_held_to_its_letters() {
        let record = AnswerRecord { answers: vec!["qr.?q".into()], ..AnswerRecord::default() };
        assert_eq!(record.worsened(&fingerprints("11---")), [1, 2, 4]);
    }
}
