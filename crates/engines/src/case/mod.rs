//! What an engine is asked.

mod display;
mod json;

use std::fmt::Write;
use std::slice;

use encoding_rs::{Encoding, UTF_8};
use urlproof_spec::{Op, Setter, Via};

pub use self::json::{parse_op, parse_setter, parse_via};
use crate::text;

/// U+FFFD as a code unit.
const REPLACEMENT: u16 = 0xFFFD;

/// An input, perhaps a base, the entry point that parses them, and the ops to apply afterwards.
///
/// As JSON, all but `input` is optional:
/// `{"input": "../a", "base": "http://h/b/c", "ops": [["pathname", "/x"], ["searchParams.sort"]],
/// "via": "parse", "encoding": "big5"}`. It displays as the JavaScript that runs it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Case {
    /// The text to parse.
    pub input: String,
    /// The URL to resolve it against.
    pub base: Option<String>,
    /// The setters before the first call on `searchParams`, in order, with their values.
    /// [`Case::all_ops`] has the rest too.
    pub ops: Vec<(Setter, String)>,
    /// The label of a legacy encoding for the input's query. `None` is UTF-8.
    pub encoding: Option<String>,
    /// The entry point.
    pub via: Via,
    /// The first call on `searchParams`, and all that follows it.
    later_ops: Vec<OwnedOp>,
    surrogates: Vec<u16>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum OwnedOp {
    Set(Setter, String),
    Append([String; 2]),
    SetParam([String; 2]),
    DeleteName(String),
    DeletePair([String; 2]),
    Sort,
}

impl OwnedOp {
    fn as_op(&self) -> Op<'_> {
        match self {
            Self::Set(setter, value) => Op::Set(*setter, value),
            Self::Append([name, value]) => Op::Append(name, value),
            Self::SetParam([name, value]) => Op::SetParam(name, value),
            Self::DeleteName(name) => Op::Delete(name, None),
            Self::DeletePair([name, value]) => Op::Delete(name, Some(value)),
            Self::Sort => Op::Sort,
        }
    }

    fn arguments_mut(&mut self) -> &mut [String] {
        match self {
            Self::Set(_, text) | Self::DeleteName(text) => slice::from_mut(text),
            Self::Append(pair) | Self::SetParam(pair) | Self::DeletePair(pair) => pair,
            Self::Sort => &mut [],
        }
    }
}

impl Case {
    /// The most bytes that the texts of a case read from a file may have, taken together.
    pub const MAX_LENGTH: usize = 16 << 20;

    /// A case that only parses `input`.
    pub fn new(input: impl Into<String>) -> Self {
        Self { input: input.into(), ..Self::default() }
    }

    /// The case with this base.
    #[must_use]
    pub fn with_base(mut self, base: impl Into<String>) -> Self {
        self.base = Some(base.into());
        self
    }

    /// The case with one more setter call.
    #[must_use]
    pub fn with_op(mut self, setter: Setter, value: impl Into<String>) -> Self {
        self.push_setter(setter, value.into());
        self
    }

    /// Every op, in order.
    #[inline]
    pub fn all_ops(&self) -> impl Iterator<Item = Op<'_>> + Clone {
        let setters = self.ops.iter().map(|(setter, value)| Op::Set(*setter, value));
        setters.chain(self.later_ops.iter().map(OwnedOp::as_op))
    }

    /// Adds an op at the end.
    pub fn push_op(&mut self, op: Op<'_>) {
        let call = match op {
            Op::Set(setter, value) => return self.push_setter(setter, value.to_owned()),
            Op::Append(name, value) => OwnedOp::Append([name.into(), value.into()]),
            Op::SetParam(name, value) => OwnedOp::SetParam([name.into(), value.into()]),
            Op::Delete(name, None) => OwnedOp::DeleteName(name.into()),
            Op::Delete(name, Some(value)) => OwnedOp::DeletePair([name.into(), value.into()]),
            Op::Sort => OwnedOp::Sort,
            _ => unreachable!("the model and this crate are released together"),
        };
        self.later_ops.push(call);
    }

    fn push_setter(&mut self, setter: Setter, value: String) {
        if self.has_calls() {
            self.later_ops.push(OwnedOp::Set(setter, value));
        } else {
            self.ops.push((setter, value));
        }
    }

    /// Removes every op.
    pub fn clear_ops(&mut self) {
        self.ops.clear();
        self.later_ops.clear();
    }

    /// Whether an op is a call on `searchParams`.
    #[doc(hidden)]
    #[inline]
    pub fn has_calls(&self) -> bool {
        !self.later_ops.is_empty()
    }

    /// The code unit that each U+FFFD in [`Case::texts`] is sent as, to an engine that takes lone
    /// surrogates. One that has no entry here is sent as itself.
    ///
    /// The URL API reads every lone surrogate as U+FFFD, so these change no expected value.
    pub fn surrogates(&self) -> &[u16] {
        &self.surrogates
    }

    /// Sets [`Case::surrogates`]. A unit that is no surrogate stands for U+FFFD.
    pub fn set_surrogates(&mut self, mut units: Vec<u16>) {
        let is_surrogate = |unit: &u16| (0xD800..=0xDFFF).contains(unit);
        units.truncate(units.iter().rposition(is_surrogate).map_or(0, |last| last + 1));
        units.iter_mut().filter(|unit| !is_surrogate(unit)).for_each(|unit| *unit = REPLACEMENT);
        self.surrogates = units;
    }

    /// The case in the encoding with this label, or a message that there is no such encoding.
    pub fn with_encoding(mut self, label: &str) -> Result<Self, String> {
        let Some(encoding) = Encoding::for_label(label.as_bytes()) else {
            let label = text::quoted(&text::abridged(label, 60));
            return Err(format!(
                "unknown encoding {label}; expected a label of the Encoding Standard"
            ));
        };
        self.encoding = (encoding != UTF_8).then(|| encoding.name().to_ascii_lowercase());
        Ok(self)
    }

    /// The input, the base and every op's arguments, in order.
    #[inline]
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let values = self.ops.iter().map(|(_, value)| value);
        let later = self.later_ops.iter().flat_map(|op| op.as_op().arguments());
        [&self.input].into_iter().chain(&self.base).chain(values).map(String::as_str).chain(later)
    }

    /// [`Case::texts`], to be changed.
    pub fn texts_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let values = self.ops.iter_mut().map(|(_, value)| value);
        let later = self.later_ops.iter_mut().flat_map(OwnedOp::arguments_mut);
        [&mut self.input].into_iter().chain(&mut self.base).chain(values).chain(later)
    }

    /// The case, or a message that it is over [`Case::MAX_LENGTH`].
    pub fn within_limit(self) -> Result<Self, String> {
        match self.texts().map(str::len).sum() {
            ..=Self::MAX_LENGTH => Ok(self),
            length => Err(format!(
                "the case has {length} bytes; the limit is {} MiB",
                Self::MAX_LENGTH >> 20
            )),
        }
    }

    /// Whether the entry point has every op, and takes the base and the encoding if there are any.
    pub(crate) fn fits_entry_point(&self) -> bool {
        self.all_ops().all(|op| self.via.has(op))
            && (self.via != Via::SearchParams || self.base.is_none() && self.encoding.is_none())
    }

    /// The encoding, if its label is known.
    pub(crate) fn resolved_encoding(&self) -> Option<&'static Encoding> {
        self.encoding.as_ref().map_or(Some(UTF_8), |label| Encoding::for_label(label.as_bytes()))
    }
}

/// Writes each U+FFFD in quoted text as an escape of the next of `units`.
fn restore_surrogates(quoted: &str, units: &mut impl Iterator<Item = u16>) -> String {
    let mut output = String::with_capacity(quoted.len() + 8);
    let mut is_after_lead = false;
    for c in quoted.chars() {
        let unit = if c == char::REPLACEMENT_CHARACTER { units.next() } else { None };
        // After an edit a lead can stand before a trail, and together they would not be lone.
        let unit = unit.filter(|&unit| unit != REPLACEMENT && !(is_after_lead && unit >= 0xDC00));
        is_after_lead = unit.is_some_and(|unit| unit < 0xDC00);
        match unit {
            Some(unit) => _ = write!(output, "\\u{unit:04x}"),
            None => output.push(c),
        }
    }
    output
}
