//! A fuzzer's bytes as a case.

use arbitrary::{Arbitrary, Unstructured};
use urlproof_engines::{Case, Setter};

use super::vocabulary::ENCODINGS;

/// Ends a text of a spelled-out case. UTF-8 never has this byte.
const SEPARATOR: u8 = 0xFF;
const BASE_TAG: usize = 14;
const ENCODING_TAG: usize = 15;

/// A case that a fuzzer can build.
///
/// If the first byte is even, the rest spells the case out, so that a dictionary and the fuzzer's
/// own mutations act on its text. Otherwise the rest drives the generator of `urlproof diff`.
#[derive(Clone, PartialEq, Eq)]
pub struct FuzzCase(pub Case);

impl FuzzCase {
    /// The case that these bytes make.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self(match bytes {
            [] => Case::default(),
            [mode, rest @ ..] if mode % 2 == 0 => spelled_out(rest),
            [_, rest @ ..] => super::next_case(&mut Unstructured::new(rest), &[]),
        })
    }

    /// Bytes that make this case, to seed a corpus. An encoding that the generator lacks is lost.
    pub fn to_bytes(&self) -> Vec<u8> {
        let Case { input, base, ops, encoding, .. } = &self.0;
        let mut bytes = [&[0], input.as_bytes()].concat();
        let mut push =
            |tag: usize, text: &[u8]| bytes.extend([SEPARATOR, tag as u8].iter().chain(text));
        if let Some(base) = base {
            push(BASE_TAG, base.as_bytes());
        }
        for (setter, value) in ops {
            push(
                Setter::ALL.iter().position(|other| other == setter).unwrap_or(0),
                value.as_bytes(),
            );
        }
        if let Some(index) = ENCODINGS.iter().position(|label| Some(*label) == encoding.as_deref())
        {
            push(ENCODING_TAG, &[index as u8]);
        }
        bytes
    }
}

fn spelled_out(bytes: &[u8]) -> Case {
    let mut pieces = bytes.split(|&byte| byte == SEPARATOR);
    let mut case = Case::new(String::from_utf8_lossy(pieces.next().unwrap_or_default()));
    for (tag, text) in pieces.filter_map(<[u8]>::split_first) {
        match (usize::from(tag % 16), text) {
            (ENCODING_TAG, &[index]) => {
                case.encoding = Some(ENCODINGS[usize::from(index) % ENCODINGS.len()].into())
            }
            (tag, _) => match Setter::ALL.get(tag) {
                Some(&setter) => case.ops.push((setter, String::from_utf8_lossy(text).into())),
                None => case.base = Some(String::from_utf8_lossy(text).into()),
            },
        }
    }
    case
}

impl<'a> Arbitrary<'a> for FuzzCase {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(Self::from_bytes(bytes.bytes(bytes.len())?))
    }
}

impl std::fmt::Debug for FuzzCase {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.0)
    }
}
