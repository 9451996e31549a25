//! Percent-encoding and decoding.

use std::borrow::Cow;

use crate::scan::ByteSet;

/// Appends `text`, with the members of `set` encoded.
#[inline]
pub(crate) fn push_encoded(output: &mut String, text: &str, set: &ByteSet) {
    push_encoded_until(output, text, set, |_| false);
}

/// Like [`push_encoded`], up to the first member that `is_end`. Returns the text from there on.
#[inline]
pub(crate) fn push_encoded_until<'a>(
    output: &mut String,
    text: &'a str,
    set: &ByteSet,
    is_end: impl Fn(u8) -> bool,
) -> &'a str {
    let bytes = text.as_bytes();
    let mut index = 0;
    loop {
        let stop = set.find(bytes, index);
        output.push_str(&text[index..stop]);
        if bytes.get(stop).is_none_or(|&byte| is_end(byte)) {
            return &text[stop..];
        }
        index = push_escapes(output, bytes, stop);
    }
}

/// Encodes the byte at `index` and the non-ASCII bytes after it. Returns the index after them.
#[inline]
pub(crate) fn push_escapes(output: &mut String, bytes: &[u8], mut index: usize) -> usize {
    loop {
        push_escape(output, bytes[index]);
        index += 1;
        if bytes.get(index).is_none_or(u8::is_ascii) {
            return index;
        }
    }
}

#[inline]
fn push_escape(output: &mut String, byte: u8) {
    const ESCAPES: &str = {
        const BYTES: [[u8; 3]; 256] = {
            let digits = b"0123456789ABCDEF";
            let mut escapes = [[0; 3]; 256];
            let mut byte = 0;
            while byte < 256 {
                escapes[byte] = [b'%', digits[byte / 16], digits[byte % 16]];
                byte += 1;
            }
            escapes
        };
        match str::from_utf8(BYTES.as_flattened()) {
            Ok(text) => text,
            Err(_) => unreachable!(),
        }
    };
    let start = usize::from(byte) * 3;
    output.push_str(&ESCAPES[start..start + 3]);
}

/// Appends a special URL's query in a legacy encoding.
#[cfg(feature = "encoding")]
pub(crate) fn push_legacy_query(
    output: &mut String,
    mut text: &str,
    encoding: &'static encoding_rs::Encoding,
) {
    use encoding_rs::EncoderResult;

    let mut encoder = encoding.new_encoder();
    let mut chunk = [0; 1024];
    loop {
        let (result, read, written) =
            encoder.encode_from_utf8_without_replacement(text, &mut chunk, true);
        for &byte in &chunk[..written] {
            if ByteSet::SPECIAL_QUERY.contains(byte) {
                push_escape(output, byte);
            } else {
                output.push(char::from(byte));
            }
        }
        if let EncoderResult::Unmappable(c) = result {
            output.push_str("%26%23");
            push_decimal(output, c.into());
            output.push_str("%3B");
        } else if result == EncoderResult::InputEmpty {
            return;
        }
        text = &text[read..];
    }
}

pub(crate) fn push_decimal(output: &mut String, number: u32) {
    if number >= 10 {
        push_decimal(output, number / 10);
    }
    output.push(char::from(b'0' + (number % 10) as u8));
}

pub(crate) fn decode(text: &str) -> Cow<'_, [u8]> {
    if !text.contains('%') {
        return text.as_bytes().into();
    }
    let bytes = text.as_bytes();
    let hex_at = |index: usize| bytes.get(index).copied().and_then(hex_value);
    let mut output = Vec::with_capacity(bytes.len());
    let mut index = 0;
    while let Some(&byte) = bytes.get(index) {
        if byte == b'%'
            && let Some((high, low)) = hex_at(index + 1).zip(hex_at(index + 2))
        {
            output.push(high << 4 | low);
            index += 3;
        } else {
            output.push(byte);
            index += 1;
        }
    }
    output.into()
}

#[inline]
pub(crate) fn hex_value(byte: u8) -> Option<u8> {
    match byte {
        b'0'..=b'9' => Some(byte - b'0'),
        b'a'..=b'f' | b'A'..=b'F' => Some((byte & 0xF) + 9),
        _ => None,
    }
}
