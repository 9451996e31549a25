//! <https://url.spec.whatwg.org/#percent-encoded-bytes>

use encoding_rs::{EncoderResult, Encoding, UTF_8};

/// <https://url.spec.whatwg.org/#percent-encode-set>
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the standard's names for the sets")]
pub enum PercentEncodeSet {
    C0Control,
    Fragment,
    Query,
    SpecialQuery,
    Path,
    Userinfo,
    Component,
    FormUrlencoded,
}

impl PercentEncodeSet {
    /// Whether `c` is in the set.
    #[inline]
    pub fn contains(self, c: char) -> bool {
        match self {
            Self::C0Control => !matches!(c, ' '..='~'),
            Self::Fragment => {
                Self::C0Control.contains(c) || matches!(c, ' ' | '"' | '<' | '>' | '`')
            }
            Self::Query => Self::C0Control.contains(c) || matches!(c, ' ' | '"' | '#' | '<' | '>'),
            Self::SpecialQuery => Self::Query.contains(c) || c == '\'',
            Self::Path => Self::Query.contains(c) || matches!(c, '?' | '^' | '`' | '{' | '}'),
            Self::Userinfo => {
                Self::Path.contains(c) || matches!(c, '/' | ':' | ';' | '=' | '@' | '['..=']' | '|')
            }
            Self::Component => Self::Userinfo.contains(c) || matches!(c, '$'..='&' | '+' | ','),
            Self::FormUrlencoded => {
                Self::Component.contains(c) || matches!(c, '!' | '\''..=')' | '~')
            }
        }
    }

    /// UTF-8 percent-encodes `c`, and returns what that appended to `output`.
    #[inline]
    pub(crate) fn encode_code_point(self, c: char, output: &mut String) -> &str {
        let start = output.len();
        if c.is_ascii_alphanumeric() {
            output.push(c);
        } else {
            self.encode_bytes(c.encode_utf8(&mut [0; 4]).as_bytes(), output);
        }
        &output[start..]
    }

    /// <https://url.spec.whatwg.org/#string-percent-encode-after-encoding>
    pub(crate) fn encode(self, encoding: &'static Encoding, input: &str) -> String {
        let mut output = String::with_capacity(input.len());
        self.encode_onto(encoding, input, &mut output);
        output
    }

    pub(crate) fn encode_onto(self, encoding: &'static Encoding, input: &str, output: &mut String) {
        if encoding == UTF_8 {
            return self.encode_bytes(input.as_bytes(), output);
        }
        let mut encoder = encoding.new_encoder();
        let mut input_queue = input;
        let mut encode_output = [0; 256];
        loop {
            let (result, read, written) =
                encoder.encode_from_utf8_without_replacement(input_queue, &mut encode_output, true);
            input_queue = &input_queue[read..];
            self.encode_bytes(&encode_output[..written], output);
            match result {
                EncoderResult::InputEmpty => return,
                EncoderResult::OutputFull => {}
                EncoderResult::Unmappable(error) => {
                    *output += &format!("%26%23{}%3B", u32::from(error))
                }
            }
        }
    }

    fn encode_bytes(self, bytes: &[u8], output: &mut String) {
        let hex_digit = |digit: u8| char::from(b"0123456789ABCDEF"[usize::from(digit)]);
        for &byte in bytes {
            let isomorph = char::from(byte);
            if self == Self::FormUrlencoded && byte == b' ' {
                output.push('+');
            } else if self.contains(isomorph) {
                output.extend(['%', hex_digit(byte >> 4), hex_digit(byte & 0xF)]);
            } else {
                output.push(isomorph);
            }
        }
    }
}

/// Percent-decodes `input`, then runs "UTF-8 decode without BOM".
#[doc(hidden)]
pub fn percent_decode_to_string(input: &str) -> String {
    let mut output = Vec::with_capacity(input.len());
    let mut rest = input.as_bytes();
    while let [byte, after @ ..] = rest {
        let digit = |index: usize| char::from(*after.get(index)?).to_digit(16);
        if let (b'%', Some(high), Some(low)) = (byte, digit(0), digit(1)) {
            output.push((high * 16 + low) as u8);
            rest = &after[2..];
        } else {
            output.push(*byte);
            rest = after;
        }
    }
    String::from_utf8(output)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into())
}
