//! String literals, with each language's quotes, escapes and interpolation.

use std::ops::Range;

use super::Language::{self, Cpp, JavaScript, Other, Php, Python, Rust};

pub(super) enum Part {
    /// UTF-16 code units, as JavaScript's strings may hold lone surrogates.
    Text(Vec<u16>),
    /// Where an expression is, whose value goes here.
    Code(Range<usize>),
}

/// What begins at a quote. All offsets are from that start.
pub(super) enum Literal {
    Closed {
        length: usize,
        parts: Vec<Part>,
    },
    /// Its end is known, but not its value.
    Invalid {
        length: usize,
        offset: usize,
        cause: &'static str,
    },
    /// The search for its end went so far.
    Unclosed {
        searched: usize,
    },
}

#[derive(Clone, Copy, PartialEq)]
enum Escapes {
    All,
    /// PHP's single quotes have `\\` and `\'`.
    OfQuote,
    /// A backslash stays, but a quote after it does not close the string.
    Kept,
    None,
}

struct Style {
    opening: usize,
    closing: String,
    escapes: Escapes,
    interpolates: bool,
    spans_lines: bool,
    /// Whether `\xE9` is a byte, and not a code point.
    is_bytes: bool,
}

/// The literal at the start of `code`, if there is one. A string that `may_span_lines` is where a
/// value is expected; elsewhere its quote may be one of prose.
pub(super) fn read(code: &str, language: Language, may_span_lines: bool) -> Option<Literal> {
    let style = style_of(code, language, may_span_lines)?;
    let mut reader = StringReader {
        code,
        offset: style.opening,
        language,
        style,
        parts: Vec::new(),
        units: Vec::new(),
        bytes: Vec::new(),
        problem: None,
    };
    Some(reader.read())
}

fn style_of(code: &str, language: Language, may_span_lines: bool) -> Option<Style> {
    let quote_at = code.char_indices().take(16).find(|(_, c)| "\"'`“‘".contains(*c));
    let (at, quote) = quote_at?;
    let prefix = &code[..at];
    let mut style = Style {
        opening: at + quote.len_utf8(),
        // Word processors and some bug trackers curl the quotes.
        closing: match quote {
            '“' => '”',
            '‘' => '’',
            _ => quote,
        }
        .to_string(),
        escapes: Escapes::All,
        interpolates: false,
        spans_lines: may_span_lines && matches!(language, Rust | Php),
        is_bytes: matches!(language, Php | Cpp),
    };
    match (language, prefix, quote) {
        (JavaScript, "" | "String.raw", '`') => {
            (style.interpolates, style.spans_lines) = (true, may_span_lines);
            style.escapes = if prefix.is_empty() { Escapes::All } else { Escapes::Kept };
        }
        (Other, "", '`') => style.escapes = Escapes::None,
        (_, _, '`') | (Rust | Cpp, _, '\'') => return None,
        (Php, "", '\'') => style.escapes = Escapes::OfQuote,
        (Php, "", _) => style.interpolates = true,
        (Python, ..) if at <= 2 && prefix.chars().all(|c| "rbufRBUF".contains(c)) => {
            style.interpolates = prefix.contains(['f', 'F']);
            style.is_bytes = prefix.contains(['b', 'B']);
            if prefix.contains(['r', 'R']) {
                style.escapes = Escapes::Kept;
            }
            if code[at..].starts_with(&style.closing.repeat(3)) {
                (style.opening, style.spans_lines) = (at + 3, true);
                style.closing = style.closing.repeat(3);
            }
        }
        (Rust, "b", '"') => style.is_bytes = true,
        (Rust, _, '"') if ["r", "br"].contains(&prefix.trim_end_matches('#')) => {
            style.closing += prefix.trim_start_matches(['b', 'r']);
            (style.escapes, style.spans_lines) = (Escapes::None, true);
        }
        (Cpp, "R" | "u8R", '"') => {
            let length = code.bytes().skip(at + 1).take(17).position(|byte| byte == b'(')?;
            style.closing = format!("){}\"", &code[at + 1..][..length]);
            style.opening += length + 1;
            (style.escapes, style.spans_lines) = (Escapes::None, true);
        }
        (_, "", _) | (Cpp, "u8", _) => {}
        _ => return None,
    }
    Some(style)
}

struct StringReader<'a> {
    code: &'a str,
    offset: usize,
    language: Language,
    style: Style,
    parts: Vec<Part>,
    units: Vec<u16>,
    /// Escaped bytes, which only together make a character.
    bytes: Vec<u8>,
    problem: Option<(usize, &'static str)>,
}

impl<'a> StringReader<'a> {
    fn rest(&self) -> &'a str {
        &self.code[self.offset..]
    }

    fn next_char(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.offset += c.len_utf8())
    }

    fn eat(&mut self, c: char) -> bool {
        self.rest().starts_with(c) && self.next_char().is_some()
    }

    fn fail(&mut self, offset: usize, cause: &'static str) {
        self.problem.get_or_insert((offset, cause));
    }

    fn read(&mut self) -> Literal {
        while !self.rest().starts_with(&self.style.closing) {
            let start = self.offset;
            match self.next_char() {
                None => return Literal::Unclosed { searched: start },
                Some('\n') if !self.style.spans_lines => {
                    return Literal::Unclosed { searched: start };
                }
                Some('\\') if self.style.escapes != Escapes::None => self.read_escape(start),
                Some(c @ ('$' | '{' | '}')) if self.style.interpolates => self.interpolate(c),
                Some('…') if self.is_at_abridgement() => self.fail(
                    start,
                    "urlproof left out a part of this text when it printed it; the JSON has all of it",
                ),
                Some(c) => self.push(c.into()),
            }
        }
        self.offset += self.style.closing.len();
        self.end_text();
        if self.language == Cpp {
            self.read_cpp_suffix();
        }
        match self.problem {
            Some((offset, cause)) => Literal::Invalid { length: self.offset, offset, cause },
            None => Literal::Closed { length: self.offset, parts: std::mem::take(&mut self.parts) },
        }
    }

    /// Without `s` or `sv` after it, a literal is a pointer, and its text ends at the first NUL.
    fn read_cpp_suffix(&mut self) {
        if self.eat('s') {
            self.eat('v');
        } else if let [Part::Text(units)] = &mut self.parts[..] {
            units.truncate(units.iter().position(|&unit| unit == 0).unwrap_or(units.len()));
        }
    }

    fn is_at_abridgement(&self) -> bool {
        let after_count = |rest: &'a str| rest.trim_start_matches(|c: char| c.is_ascii_digit());
        self.rest().strip_prefix('(').is_some_and(|rest| after_count(rest).starts_with(" more)…"))
    }

    fn push(&mut self, code: u32) {
        self.end_bytes();
        if push_code_point(&mut self.units, code).is_none() {
            self.fail(self.offset, "there is no such code point");
        }
    }

    fn end_bytes(&mut self) {
        match String::from_utf8(std::mem::take(&mut self.bytes)) {
            Ok(text) => self.units.extend(text.encode_utf16()),
            Err(_) => self.fail(0, "these bytes are not UTF-8, and a case is text"),
        }
    }

    fn end_text(&mut self) {
        self.end_bytes();
        self.parts.push(Part::Text(std::mem::take(&mut self.units)));
    }

    fn interpolate(&mut self, c: char) {
        let start = self.offset;
        let starts_name = self.rest().starts_with(|c: char| c.is_alphabetic() || c == '_');
        let code = match (self.language, c) {
            (Python, '{' | '}') if self.eat(c) => None,
            (Python, '{') => self.read_to_brace(),
            (JavaScript, '$') if self.eat('{') => self.read_to_brace(),
            (Php, '{') if self.rest().starts_with('$') => self.read_to_brace(),
            (Php, '$') if starts_name => {
                let after =
                    self.rest().trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
                self.offset = self.code.len() - after.len();
                Some(start - 1..self.offset)
            }
            _ => None,
        };
        match code {
            Some(code) => {
                self.end_text();
                self.parts.push(Part::Code(code));
            }
            None => self.push(c.into()),
        }
    }

    fn read_to_brace(&mut self) -> Option<Range<usize>> {
        let (start, mut depth) = (self.offset, 1);
        while depth > 0 {
            let c = self.next_char()?;
            depth += i32::from(c == '{') - i32::from(c == '}');
        }
        Some(start..self.offset - 1)
    }

    fn read_escape(&mut self, backslash: usize) {
        let Some(c) = self.next_char() else { return };
        match self.style.escapes {
            Escapes::All => self.unescape(c).unwrap_or_else(|| {
                self.fail(
                    backslash,
                    "this escape is not valid; a backslash itself is written \\\\",
                );
            }),
            Escapes::OfQuote if matches!(c, '\\' | '\'') => self.push(c.into()),
            _ => self.keep(c),
        }
    }

    fn keep(&mut self, c: char) {
        self.push('\\'.into());
        self.push(c.into());
    }

    /// Reads the escape that has `c` after its backslash. Gives `None` if the language refuses it.
    fn unescape(&mut self, c: char) -> Option<()> {
        let language = self.language;
        let (letters, itself) = match language {
            JavaScript | Other => ("btnvfr", ""),
            Rust => ("tnr", "\\'\""),
            Python => ("abtnvfr", "\\'\""),
            Php => ("tnvfre", "\\\"$"),
            Cpp => ("abtnvfre", "\\'\"?"),
        };
        match (language, c) {
            _ if itself.contains(c) => self.push(c.into()),
            _ if letters.contains(c) => {
                self.push("abtnvfr".find(c).map_or(0x1B, |at| 7 + at as u32))
            }
            (Rust, '\n') => self.offset = self.code.len() - self.rest().trim_start().len(),
            (JavaScript | Python | Cpp, '\n') | (JavaScript, '\u{2028}' | '\u{2029}') => {}
            (Rust, '0') => self.push(0),
            (Rust, '1'..='7') | (Python, 'N') => return None,
            (_, '0'..='7') => {
                self.offset -= 1;
                let most = if language == JavaScript && c > '3' { 2 } else { 3 };
                self.read_digits(8, 1, most).and_then(|code| self.push_numbered(code))?;
            }
            (Php, 'x') if !self.rest().starts_with(|c: char| c.is_ascii_hexdigit()) => self.keep(c),
            (_, 'x') => {
                let (least, most) = match language {
                    Php => (1, 2),
                    Cpp => (1, 8),
                    _ => (2, 2),
                };
                self.read_digits(16, least, most).and_then(|code| self.push_numbered(code))?;
            }
            (JavaScript | Rust | Php | Cpp, 'u') if self.eat('{') => {
                let code = self.read_digits(16, 1, 16).filter(|_| self.eat('}'))?;
                self.push(code);
            }
            (Python, 'u' | 'U') if self.style.is_bytes => self.keep(c),
            (JavaScript | Other | Python | Cpp, 'u') | (Python | Cpp, 'U') => {
                let length = if c == 'u' { 4 } else { 8 };
                self.read_digits(16, length, length).map(|code| self.push(code))?;
            }
            (Rust, _) => return None,
            (Python | Php, _) => self.keep(c),
            _ => self.push(c.into()),
        }
        Some(())
    }

    fn push_numbered(&mut self, code: u32) -> Option<()> {
        match self.style.is_bytes {
            true => self.bytes.push(code.try_into().ok()?),
            false => self.push(code),
        }
        Some(())
    }

    fn read_digits(&mut self, radix: u32, least: usize, most: usize) -> Option<u32> {
        let rest = self.rest();
        let length = rest.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        self.offset += length;
        u32::from_str_radix(&rest[..length], radix).ok().filter(|_| length >= least)
    }
}

/// Appends a code point, which may be a surrogate. Gives `None` if there is no such code point.
pub(super) fn push_code_point(units: &mut Vec<u16>, code: u32) -> Option<()> {
    match u16::try_from(code) {
        Ok(unit) => units.push(unit),
        Err(_) => units.extend_from_slice(char::from_u32(code)?.encode_utf16(&mut [0; 2])),
    }
    Some(())
}
