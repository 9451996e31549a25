//! What an engine is asked.

use std::fmt;

use encoding_rs::{Encoding, UTF_8};
use serde::de::{self, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde::ser::{SerializeMap, Serializer};
use serde::{Deserialize, Serialize};
use urlproof_spec::Setter;

use crate::json::JsString;
use crate::text;

/// An input, perhaps a base, and the setters to call afterwards.
///
/// As JSON, all but `input` is optional, and a lone surrogate is read as U+FFFD:
/// `{"input": "../a", "base": "http://h/b/c", "ops": [["pathname", "/x"]], "encoding": "big5"}`.
/// It displays as the JavaScript that runs it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Case {
    /// The text to parse.
    pub input: String,
    /// The URL to resolve it against.
    pub base: Option<String>,
    /// The setters to call, in order, with their values.
    pub ops: Vec<(Setter, String)>,
    /// The label of a legacy encoding for the input's query. `None` is UTF-8.
    pub encoding: Option<String>,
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
        self.ops.push((setter, value.into()));
        self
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

    /// The input, the base and the setters' values.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let values = self.ops.iter().map(|(_, value)| value);
        [&self.input].into_iter().chain(&self.base).chain(values).map(String::as_str)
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

    /// The encoding, if its label is known.
    pub(crate) fn resolved_encoding(&self) -> Option<&'static Encoding> {
        self.encoding.as_ref().map_or(Some(UTF_8), |label| Encoding::for_label(label.as_bytes()))
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The alternate form is for reading, not for running, and so may leave text out.
        let limit = if f.alternate() { 200 } else { usize::MAX };
        let quoted = |value: &str| text::quoted(&text::abridged(value, limit));
        let assignment = if self.ops.is_empty() { "" } else { "url = " };
        write!(f, "{assignment}new URL({}", quoted(&self.input))?;
        if let Some(base) = &self.base {
            write!(f, ", {}", quoted(base))?;
        }
        f.write_str(")")?;
        for (setter, value) in &self.ops {
            write!(f, "; url.{setter} = {}", quoted(value))?;
        }
        match &self.encoding {
            Some(label) => write!(f, " /* in {} */", text::visible(label)),
            None => Ok(()),
        }
    }
}

impl Serialize for Case {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("input", &self.input)?;
        if let Some(base) = &self.base {
            map.serialize_entry("base", base)?;
        }
        if !self.ops.is_empty() {
            let ops: Vec<_> =
                self.ops.iter().map(|(setter, value)| (setter.name(), value)).collect();
            map.serialize_entry("ops", &ops)?;
        }
        if let Some(encoding) = &self.encoding {
            map.serialize_entry("encoding", encoding)?;
        }
        map.end()
    }
}

impl<'de> Deserialize<'de> for Case {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(CaseVisitor)
    }
}

struct CaseVisitor;

impl<'de> Visitor<'de> for CaseVisitor {
    type Value = Case;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a case, such as {\"input\": \"https://example.com\"}")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Case, A::Error> {
        const KEYS: [&str; 6] = ["input", "base", "ops", "encoding", "comment", "expected"];
        let owned = |string: JsString<'_>| string.to_scalar_values().into_owned();
        let mut case = Case::default();
        let mut seen = Vec::new();
        while let Some(key) = map.next_key::<String>()? {
            if let Some(&key) = KEYS.iter().find(|&&known| known == key) {
                if seen.contains(&key) {
                    return Err(de::Error::duplicate_field(key));
                }
                seen.push(key);
            } else if KEYS.iter().any(|known| {
                strsim::damerau_levenshtein(&text::abridged(&key, 20).to_lowercase(), known)
                    <= known.len().div_ceil(4)
            }) {
                // Passing over a misspelt key would run another case than the one that was meant.
                return Err(de::Error::custom(text::unknown("key", &key, &KEYS)));
            }
            match key.as_str() {
                "input" => case.input = owned(map.next_value()?),
                "base" => case.base = map.next_value::<Option<_>>()?.map(owned),
                "ops" => {
                    for (name, value) in
                        map.next_value::<Option<Vec<(String, _)>>>()?.unwrap_or_default()
                    {
                        case.ops
                            .push((parse_setter(&name).map_err(de::Error::custom)?, owned(value)));
                    }
                }
                "encoding" => {
                    if let Some(label) = map.next_value::<Option<String>>()? {
                        case = case.with_encoding(&label).map_err(de::Error::custom)?;
                    }
                }
                _ => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        if !seen.contains(&"input") {
            return Err(de::Error::missing_field("input"));
        }
        case.within_limit().map_err(de::Error::custom)
    }
}

/// The setter with this name, or a message that there is none.
pub fn parse_setter(name: &str) -> Result<Setter, String> {
    Setter::from_name(name).ok_or_else(|| {
        let names: Vec<_> = Setter::ALL.iter().map(|setter| setter.name()).collect();
        text::unknown("setter", name, &names)
    })
}
