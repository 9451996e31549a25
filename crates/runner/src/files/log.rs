//! Keeps output from acting as a command in a CI log.
//!
//! GitHub obeys a line that begins with `::`, and `##[` anywhere. Azure Pipelines obeys `##vso[`
//! and TeamCity `##teamcity[`. Only the finished output shows where its lines begin, so this is a
//! filter on the stream, and not a rule for each piece of text.

use std::io::{self, Write};

/// How the last character of a command's marker is written instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Escape {
    /// `\u003a`, which JavaScript, JSON and wptrunner's files read as the character.
    Backslash,
    /// `&#58;`, which HTML and XML do.
    Reference,
}

/// A writer that escapes the markers of commands, however they are split between writes.
#[derive(Debug)]
pub struct LogSafe<W> {
    writer: W,
    escape: Escape,
    state: State,
    /// A terminal's style may be stripped later, which would join the text around it.
    is_in_style: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    LineStart,
    LeadingColon,
    Hash,
    TwoHashes,
    /// Two hashes and then letters.
    ServiceName,
    Other,
}

/// `text`, fit for a CI log.
pub fn log_safe(text: &str) -> String {
    let mut filter = LogSafe::new(Vec::new(), Escape::Backslash);
    filter.write_all(text.as_bytes()).expect("writing to memory cannot fail");
    String::from_utf8(filter.writer).expect("only ASCII was replaced")
}

impl<W: Write> LogSafe<W> {
    /// Filters what is written to `writer`, which is at the start of a line.
    pub fn new(writer: W, escape: Escape) -> Self {
        Self { writer, escape, state: State::LineStart, is_in_style: false }
    }

    /// Moves past `byte`, and returns whether it would complete a marker.
    fn completes_marker(&mut self, byte: u8) -> bool {
        use State::{Hash, LeadingColon, LineStart, Other, ServiceName, TwoHashes};

        if byte == 0x1B || self.is_in_style && byte >= b' ' {
            self.is_in_style = !byte.is_ascii_alphabetic();
            return false;
        }
        self.is_in_style = false;
        let before = self.state;
        self.state = match (before, byte) {
            (_, b'\n' | b'\r') => LineStart,
            (LineStart, b' ') => LineStart,
            // Any of these may be whitespace, or be passed over when the log's reader compares text.
            (_, ..b' ' | 0x7F..) => before,
            (LineStart, b':') => LeadingColon,
            (Hash | TwoHashes, b'#') => TwoHashes,
            (_, b'#') => Hash,
            (TwoHashes | ServiceName, b'a'..=b'z' | b'A'..=b'Z') => ServiceName,
            _ => Other,
        };
        matches!((before, byte), (LeadingColon, b':') | (TwoHashes | ServiceName, b'['))
    }
}

impl<W: Write> Write for LogSafe<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut written = 0;
        for (index, &byte) in bytes.iter().enumerate() {
            if self.completes_marker(byte) {
                self.writer.write_all(&bytes[written..index])?;
                match self.escape {
                    Escape::Backslash => write!(self.writer, "\\u{byte:04x}")?,
                    Escape::Reference => write!(self.writer, "&#{byte};")?,
                }
                written = index + 1;
            }
        }
        self.writer.write_all(&bytes[written..])?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_marker_of_each_service_is_escaped() {
        for (text, expected) in [
            ("::warning::x", r":\u003awarning::x"),
            ("a\n \t::error::x", "a\n \t:\\u003aerror::x"),
            ("a\r\u{3000}::error::x", "a\r\u{3000}:\\u003aerror::x"),
            ("\x1b[2m:\x1b[0m:stop-commands::x", "\x1b[2m:\x1b[0m\\u003astop-commands::x"),
            ("a ###[error]x", r"a ###\u005berror]x"),
            ("##vso[task.x]##teamcity[y]", r"##vso\u005btask.x]##teamcity\u005by]"),
            ("##a##[b]", r"##a##\u005bb]"),
        ] {
            assert_eq!(log_safe(text), expected);
        }
    }

    #[test]
    fn other_text_is_left_alone() {
        let text = "http://[::1]/#[a] ::x::\n## [heading]\n: :\n##\x1b[1ma\x1b[0m\n#a#[";
        assert_eq!(log_safe(text), text);
    }

    #[test]
    fn a_marker_may_be_split_between_writes() {
        let mut filter = LogSafe::new(Vec::new(), Escape::Reference);
        b"::a ##[b]".chunks(1).for_each(|byte| filter.write_all(byte).unwrap());
        assert_eq!(filter.writer, b":&#58;a ##&#91;b]");
    }
}
