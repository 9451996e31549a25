//! JSON as JavaScript writes and reads it.

use std::borrow::Cow;
use std::fmt::{self, Write};

use serde::de::{self, Deserialize, Deserializer, Visitor};

use crate::text;

/// A JSON string that may hold lone surrogates, which `serde_json` refuses in a `String`.
#[derive(Clone, Debug)]
pub struct JsString<'a> {
    /// UTF-8, but for surrogates in their three-byte form.
    bytes: Cow<'a, [u8]>,
}

impl JsString<'_> {
    /// The string as the URL API sees it, with U+FFFD for each lone surrogate.
    pub fn to_scalar_values(&self) -> Cow<'_, str> {
        self.replace_surrogates(|_, output| output.push(char::REPLACEMENT_CHARACTER))
    }

    /// The string as WPT writes it in a test's name, with `U+d800` for a lone surrogate.
    pub fn to_test_name(&self) -> Cow<'_, str> {
        self.replace_surrogates(|unit, output| {
            let _ = write!(output, "U+{unit:x}");
        })
    }

    /// For each U+FFFD of [`JsString::to_scalar_values`], the code unit that it stands for, as
    /// [`Case::set_surrogates`](crate::Case::set_surrogates) takes them.
    #[doc(hidden)]
    pub fn replaced_units(&self) -> Vec<u16> {
        if self.bytes.is_ascii() {
            return Vec::new();
        }
        let mut lone = Vec::new();
        let text = self.replace_surrogates(|unit, output| {
            lone.push((output.len(), unit));
            output.push(char::REPLACEMENT_CHARACTER);
        });
        let mut lone = lone.into_iter().peekable();
        let unit_at = |(offset, _)| lone.next_if(|it| it.0 == offset).map_or(0xFFFD, |it| it.1);
        text.match_indices(char::REPLACEMENT_CHARACTER).map(unit_at).collect()
    }

    fn replace_surrogates(&self, mut replace: impl FnMut(u16, &mut String)) -> Cow<'_, str> {
        if let Ok(text) = str::from_utf8(&self.bytes) {
            return text.into();
        }
        let mut output = String::new();
        let mut rest = &self.bytes[..];
        while let Some(chunk) = rest.utf8_chunks().next() {
            output += chunk.valid();
            rest = &rest[chunk.valid().len()..];
            if let [0xED, high, low, after @ ..] = rest {
                replace(0xD000 | u16::from(high & 0x3F) << 6 | u16::from(low & 0x3F), &mut output);
                rest = after;
            } else if !rest.is_empty() {
                output.push(char::REPLACEMENT_CHARACTER);
                rest = &rest[chunk.invalid().len()..];
            }
        }
        output.into()
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for JsString<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Bytes;

        impl<'de> Visitor<'de> for Bytes {
            type Value = Cow<'de, [u8]>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a string")
            }

            fn visit_borrowed_bytes<E: de::Error>(
                self,
                bytes: &'de [u8],
            ) -> Result<Self::Value, E> {
                Ok(bytes.into())
            }

            fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Self::Value, E> {
                Ok(bytes.to_vec().into())
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
                self.visit_bytes(text.as_bytes())
            }
        }

        deserializer.deserialize_bytes(Bytes).map(|bytes| Self { bytes })
    }
}

/// Rewrites serialized JSON as pure ASCII, with `\uXXXX` for the rest.
pub fn to_ascii(json: String) -> String {
    escape_where(json, |_| true)
}

/// Rewrites serialized JSON so that nothing in it is invisible or acts on a terminal.
pub fn to_visible(json: String) -> String {
    escape_where(json, text::is_invisible)
}

fn escape_where(json: String, needs_escape: impl Fn(char) -> bool) -> String {
    // `serde_json` has escaped the C0 controls in strings. Those left are layout.
    if json.is_ascii() && !json.contains('\x7F') {
        return json;
    }
    let mut output = String::with_capacity(json.len() + 32);
    for c in json.chars() {
        if c >= '\x7F' && needs_escape(c) {
            text::push_utf16_escapes(&mut output, c);
        } else {
            output.push(c);
        }
    }
    output
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_lone_surrogate_is_replaced_once() {
        let string: JsString<'_> = serde_json::from_str(r#""a\uD800\uD801\uDFFE\uDFFFé""#).unwrap();
        assert_eq!(string.to_scalar_values(), "a\u{FFFD}\u{107FE}\u{FFFD}é");
        assert_eq!(string.to_test_name(), "aU+d800\u{107FE}U+dfffé");
    }

    #[test]
    fn ascii_json_keeps_its_value() {
        let json = to_ascii(serde_json::to_string("é😀\x7F\0").unwrap());
        assert_eq!(json, r#""\u00e9\ud83d\ude00\u007f\u0000""#);
    }
}
