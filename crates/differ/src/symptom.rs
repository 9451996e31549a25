//! How an engine's answer differs from the standard's.

use std::fmt;

use serde::{Deserialize, Serialize};
use urlproof_engines::{Case, Getter, Observation, builtin};
use urlproof_spec::Untraced;

use crate::steps::StepSet;

/// The getters that no other getter determines, in the order of a URL.
const PRIMARY: [Getter; 8] = [
    Getter::Protocol,
    Getter::Username,
    Getter::Password,
    Getter::Hostname,
    Getter::Port,
    Getter::Pathname,
    Getter::Search,
    Getter::Hash,
];
/// Enough for every kind of code point in one value, and a bound on the work for a long one.
const MAX_SYMPTOMS: usize = 8;

/// What differs. As JSON, a getter's name, `failure`, `crash` or `timeout`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Field {
    /// The engine died.
    Crash,
    /// The engine hung.
    Timeout,
    /// One side refuses the input, and the other does not.
    Failure,
    /// A getter's value.
    #[serde(untagged)]
    Getter(Getter),
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Crash => "crash",
            Self::Timeout => "timeout",
            Self::Failure => "failure",
            Self::Getter(getter) => getter.name(),
        })
    }
}

/// One way in which an answer is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symptom {
    pub(crate) field: Field,
    pub(crate) kind: Kind,
    /// A finer mark of the same: the classes of the bytes at which two values part, or the step that
    /// refuses. A wrong refusal or a crash shows nothing of its place, and has none.
    pub(crate) mark: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Dies,
    Accepts,
    Refuses,
    /// A code point of this [`class`] should be percent-encoded, and is not.
    LeavesUnencoded(u8),
    /// A code point of this [`class`] is percent-encoded, and should not be.
    Encodes(u8),
    LetterCase,
    Other,
}

/// One byte that stands for all that behave alike: letters, digits, controls or non-ASCII.
fn class(byte: u8) -> u8 {
    match byte {
        b'a'..=b'z' | b'A'..=b'Z' => b'a',
        b'0'..=b'9' => b'0',
        0..=0x1F => 1,
        0x80.. => 0x80,
        _ => byte,
    }
}

pub(crate) fn class_of(c: char) -> u8 {
    class(u32::from(c).min(0xFF) as u8)
}

impl Kind {
    pub(crate) fn encoded_class(self) -> Option<u8> {
        match self {
            Self::LeavesUnencoded(class) | Self::Encodes(class) => Some(class),
            _ => None,
        }
    }

    /// Percent-encoding, letter case and death are causes of their own, whatever else the case did.
    pub(crate) fn is_own_cause(self) -> bool {
        matches!(self, Self::Dies | Self::LetterCase) || self.encoded_class().is_some()
    }

    /// Whether both are the same but for the code point.
    pub(crate) fn is_like(self, other: Self) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }
}

/// A case on which an engine differs from the standard.
#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub(crate) case: Case,
    pub(crate) expected: Observation,
    pub(crate) actual: Observation,
    /// Never empty.
    pub(crate) symptoms: Vec<Symptom>,
    /// The model's steps that are not routine.
    pub(crate) steps: StepSet,
}

/// A case with the model's answer, ready for an engine's.
pub(crate) struct Question {
    pub(crate) case: Case,
    pub(crate) expected: Observation,
    pub(crate) steps: StepSet,
}

impl Question {
    pub(crate) fn new(case: Case) -> Self {
        let mut steps = StepSet::default();
        let expected = builtin::expected(&case, &mut steps);
        Self { case, expected, steps: steps.special_cases() }
    }

    pub(crate) fn answered(self, actual: Observation) -> Option<Difference> {
        let Self { case, expected, steps } = self;
        let symptoms = symptoms(&case, &expected, &actual);
        (!symptoms.is_empty()).then_some(Difference { case, expected, actual, symptoms, steps })
    }
}

/// Whether `actual` is wrong. Nothing is, where either side cannot judge the case.
pub(crate) fn differs(expected: &Observation, actual: &Observation) -> bool {
    match (expected, actual) {
        (_, Observation::Crash(_) | Observation::Timeout) => true,
        (Observation::Unsupported, _) | (_, Observation::Unsupported) => false,
        _ => !expected.agrees_with(actual),
    }
}

pub(crate) fn symptoms(case: &Case, expected: &Observation, actual: &Observation) -> Vec<Symptom> {
    let whole = |field, kind, mark| vec![Symptom { field, kind, mark }];
    match (expected, actual) {
        _ if !differs(expected, actual) => Vec::new(),
        (_, Observation::Crash(_)) => whole(Field::Crash, Kind::Dies, None),
        (_, Observation::Timeout) => whole(Field::Timeout, Kind::Dies, None),
        (_, Observation::Failure) => whole(Field::Failure, Kind::Refuses, None),
        (Observation::Failure, _) => {
            let refusal = builtin::run_model(case, &mut Untraced).err();
            whole(Field::Failure, Kind::Accepts, refusal.map(|failure| failure.step.index() as u32))
        }
        _ => {
            let mut symptoms = Vec::new();
            let mut compare = |getter| {
                if let Some((expected, actual)) = expected.get(getter).zip(actual.get(getter)) {
                    compare_values(
                        Field::Getter(getter),
                        expected.as_bytes(),
                        actual.as_bytes(),
                        &mut symptoms,
                    );
                }
                !symptoms.is_empty()
            };
            // The other getters follow from these, so they count only if these are right.
            if !PRIMARY.map(&mut compare).contains(&true) {
                [Getter::Host, Getter::Href, Getter::Origin, Getter::SearchParams]
                    .into_iter()
                    .any(compare);
            }
            symptoms
        }
    }
}

/// Walks both values in step for as long as they differ only in percent-encoding.
fn compare_values(
    field: Field,
    mut expected: &[u8],
    mut actual: &[u8],
    symptoms: &mut Vec<Symptom>,
) {
    while expected != actual {
        let mut common = expected.iter().zip(actual).take_while(|(a, b)| a == b).count();
        // "%25" and "%" begin alike.
        let is_escaped_percent =
            |start: usize| [expected, actual].iter().any(|side| side[start..].starts_with(b"%25"));
        if let Some(start) =
            (common.saturating_sub(2)..common).find(|&start| is_escaped_percent(start))
        {
            common = start;
        }
        (expected, actual) = (&expected[common..], &actual[common..]);
        let (kind, lengths) = match (expected.first(), actual.first()) {
            (_, Some(&byte)) if escape_value(expected) == Some(byte) => {
                (Kind::LeavesUnencoded(class(byte)), Some((3, 1)))
            }
            (Some(&byte), _) if escape_value(actual) == Some(byte) => {
                (Kind::Encodes(class(byte)), Some((1, 3)))
            }
            _ if expected.eq_ignore_ascii_case(actual) => (Kind::LetterCase, None),
            _ => (Kind::Other, None),
        };
        // Only a byte that means something to the parser says where the values part.
        let class_of = |side: &[u8]| {
            side.first().map_or(0, |byte| {
                u32::from(if b"/.%:@?#\\| ".contains(byte) { *byte } else { b'a' })
            })
        };
        let symptom =
            Symptom { field, kind, mark: Some(class_of(expected) << 8 | class_of(actual)) };
        if !symptoms.contains(&symptom) && symptoms.len() < MAX_SYMPTOMS {
            symptoms.push(symptom);
        }
        let Some(lengths) = lengths else { return };
        (expected, actual) = (&expected[lengths.0..], &actual[lengths.1..]);
    }
}

fn escape_value(bytes: &[u8]) -> Option<u8> {
    let [b'%', high, low, ..] = *bytes else { return None };
    Some((char::from(high).to_digit(16)? * 16 + char::from(low).to_digit(16)?) as u8)
}
