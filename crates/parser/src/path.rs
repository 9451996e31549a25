//! Writes paths in serialized form, in which each segment is a slash and its text.

use crate::percent;
use crate::scan::ByteSet;
use crate::scheme::Scheme;

/// Appends segments to the path that `output` holds from `start` on.
pub(crate) struct PathWriter<'a> {
    pub(crate) output: &'a mut String,
    pub(crate) start: usize,
    pub(crate) scheme: Scheme,
    /// In a setter's value, `?` and `#` are part of the path.
    pub(crate) is_setter: bool,
}

impl PathWriter<'_> {
    /// Appends the path at the start of `text`, which follows a host. Returns the text after it.
    #[inline]
    pub(crate) fn push_path<'t>(&mut self, text: &'t str) -> &'t str {
        match self.scheme.strip_slash(text) {
            Some(segments) => self.push_segments(segments),
            None if !self.scheme.is_special() && self.ends_path(text.bytes().next()) => text,
            None => self.push_segments(text),
        }
    }

    /// Appends one or more segments from `text`, which begins after a slash. Returns the text after
    /// the path.
    pub(crate) fn push_segments<'t>(&mut self, text: &'t str) -> &'t str {
        let bytes = text.as_bytes();
        let mut index = 0;
        'segment: loop {
            let (dots, length) = leading_dots(&bytes[index..]);
            let after_dots = bytes.get(index + length).copied();
            if dots > 0 && self.ends_segment(after_dots) {
                if dots == 2 {
                    self.pop_segment();
                }
                if self.ends_path(after_dots) {
                    self.output.push('/');
                    return &text[index + length..];
                }
                index += length + 1;
                continue;
            }

            let is_first = self.output.len() == self.start;
            self.output.push('/');
            if self.scheme == Scheme::File
                && is_first
                && let [letter, b'|', rest @ ..] = &bytes[index..]
                && letter.is_ascii_alphabetic()
                && self.ends_segment(rest.first().copied())
            {
                self.output.extend([char::from(*letter), ':']);
                index += 2;
            }

            // Copies whole runs of ordinary segments at a time.
            loop {
                let stop = ByteSet::PATH.find_or_dot_segment(bytes, index);
                let byte = bytes.get(stop).copied();
                if let Some(b'.' | b'%') = byte {
                    self.output.push_str(&text[index..stop - 1]);
                    index = stop;
                    continue 'segment;
                }
                self.output.push_str(&text[index..stop]);
                if self.ends_path(byte) {
                    return &text[stop..];
                } else if byte != Some(b'\\') {
                    index = percent::push_escapes(self.output, bytes, stop);
                    continue;
                }
                index = stop + 1;
                if self.scheme.is_special() {
                    continue 'segment;
                }
                self.output.push('\\');
            }
        }
    }

    /// Removes the last segment, unless it is all that is left of a file path and a drive letter.
    #[inline]
    pub(crate) fn pop_segment(&mut self) {
        let path = &self.output.as_bytes()[self.start..];
        if !(self.scheme == Scheme::File && path.len() == 3 && has_drive(path)) {
            let length = path.iter().rposition(|&byte| byte == b'/').unwrap_or(0);
            self.output.truncate(self.start + length);
        }
    }

    #[inline]
    fn ends_path(&self, byte: Option<u8>) -> bool {
        byte.is_none_or(|byte| !self.is_setter && matches!(byte, b'?' | b'#'))
    }

    #[inline]
    fn ends_segment(&self, byte: Option<u8>) -> bool {
        self.ends_path(byte) || byte.is_some_and(|byte| self.scheme.is_slash(byte))
    }
}

/// How many dots, up to two and however spelled, `bytes` begins with, and their length.
#[inline]
pub(crate) fn leading_dots(bytes: &[u8]) -> (usize, usize) {
    let dot_length = |bytes: &[u8]| match bytes {
        [b'.', ..] => 1,
        [b'%', b'2', b'e' | b'E', ..] => 3,
        _ => 0,
    };
    let first = dot_length(bytes);
    let second = dot_length(&bytes[first..]);
    (usize::from(first > 0) + usize::from(second > 0), first + second)
}

/// Whether the first segment of a serialized path is a drive letter, as in `/C:`.
pub(crate) fn has_drive(path: &[u8]) -> bool {
    matches!(path, [b'/', letter, b':'] | [b'/', letter, b':', b'/', ..] if letter.is_ascii_alphabetic())
}

/// Whether the first segment of `text`, as typed, is a drive letter.
pub(crate) fn starts_with_drive(text: &str) -> bool {
    match text.as_bytes() {
        [letter, b':' | b'|', rest @ ..] => {
            letter.is_ascii_alphabetic() && rest.first().is_none_or(|byte| b"/\\?#".contains(byte))
        }
        _ => false,
    }
}

/// Appends the opaque path at the start of `text`. Returns the text after it.
pub(crate) fn push_opaque<'t>(output: &mut String, text: &'t str) -> &'t str {
    let rest = percent::push_encoded_until(output, text, ByteSet::OPAQUE_PATH, |byte| {
        matches!(byte, b'?' | b'#')
    });
    // Encoded, the last space survives the removal of the query and the fragment.
    if !rest.is_empty() && output.ends_with(' ') {
        output.pop();
        output.push_str("%20");
    }
    rest
}
