//! A fuzzer's bytes as a case.

use arbitrary::{Arbitrary, Unstructured};
use urlproof_engines::{Capabilities, Case, Op, Setter, Via};

use super::api::URL_VIAS;
use super::vocabulary::ENCODINGS;

/// Ends a text of a spelled-out case. UTF-8 never has this byte.
const SEPARATOR: u8 = 0xFF;
/// Ends an argument of a call. UTF-8 never has this byte either.
const ARGUMENT_SEPARATOR: u8 = 0xFE;
const CALL_TAG: usize = 10;
const VIA_TAG: usize = 11;
const SURROGATES_TAG: usize = 12;
const BASE_TAG: usize = 14;
const ENCODING_TAG: usize = 15;
/// From this first byte on, the generator uses the whole API.
const WHOLE_API: u8 = 0xE0;
const CALLS: [&str; 4] =
    ["searchParams.append", "searchParams.set", "searchParams.delete", "searchParams.sort"];

/// A case that a fuzzer can build.
///
/// If the first byte is even, the rest spells the case out, so that a dictionary and the fuzzer's
/// own mutations act on its text. Otherwise the rest drives the grammar of `urlproof diff`.
#[derive(Clone, PartialEq, Eq)]
pub struct FuzzCase(pub Case);

impl FuzzCase {
    /// The case that these bytes make.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self(match bytes {
            [] => Case::default(),
            [mode, rest @ ..] if mode % 2 == 0 => spelled_out(rest),
            [mode, rest @ ..] => {
                let entropy = &mut Unstructured::new(rest);
                let case = super::unusual_case(entropy, &[]);
                if *mode < WHOLE_API {
                    case
                } else {
                    super::api::widen(case, entropy, Capabilities::ALL)
                }
            }
        })
    }

    /// Bytes that make this case, to seed a corpus. An encoding that the generator lacks is lost, and
    /// so are the low bits of a lone surrogate.
    pub fn to_bytes(&self) -> Vec<u8> {
        let Case { input, base, encoding, via, .. } = &self.0;
        let mut bytes = [&[0], input.as_bytes()].concat();
        let mut push =
            |tag: usize, text: &[u8]| bytes.extend([SEPARATOR, tag as u8].iter().chain(text));
        if let Some(base) = base {
            push(BASE_TAG, base.as_bytes());
        }
        for op in self.0.all_ops() {
            if let Op::Set(setter, value) = op {
                push(
                    Setter::ALL.iter().position(|&it| it == setter).unwrap_or(0),
                    value.as_bytes(),
                );
                continue;
            }
            let call = CALLS.iter().position(|&name| name == op.name()).unwrap_or(0);
            let arguments: Vec<_> = op.arguments().map(str::as_bytes).collect();
            push(CALL_TAG, &[vec![call as u8], arguments.join(&ARGUMENT_SEPARATOR)].concat());
        }
        match URL_VIAS.iter().position(|other| other == via) {
            Some(0) => {}
            Some(index) => push(VIA_TAG, &[index as u8]),
            None => push(VIA_TAG, via.name().as_bytes()),
        }
        if !self.0.surrogates().is_empty() {
            push(
                SURROGATES_TAG,
                &self
                    .0
                    .surrogates()
                    .iter()
                    .map(|unit| (unit >> 8) as u8 & 0x7F)
                    .collect::<Vec<_>>(),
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
            (VIA_TAG, &[index]) => case.via = URL_VIAS[usize::from(index) % URL_VIAS.len()],
            (VIA_TAG, b"URLSearchParams") => case.via = Via::SearchParams,
            (SURROGATES_TAG, _) => {
                case.set_surrogates(text.iter().map(|&high| u16::from(high | 0x80) << 8).collect())
            }
            (CALL_TAG, [call, rest @ ..]) => {
                let mut texts =
                    rest.splitn(2, |&byte| byte == ARGUMENT_SEPARATOR).map(String::from_utf8_lossy);
                let (name, value) = (texts.next().unwrap_or_default(), texts.next());
                let value = value.as_deref();
                case.push_op(match usize::from(*call) % CALLS.len() {
                    0 => Op::Append(&name, value.unwrap_or_default()),
                    1 => Op::SetParam(&name, value.unwrap_or_default()),
                    2 => Op::Delete(&name, value),
                    _ => Op::Sort,
                });
            }
            (tag, _) => match Setter::ALL.get(tag) {
                Some(&setter) => case.push_op(Op::Set(setter, &String::from_utf8_lossy(text))),
                None => case.base = Some(String::from_utf8_lossy(text).into()),
            },
        }
    }
    if !Capabilities::ALL.allows(&case) {
        case.via = Via::Constructor;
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
