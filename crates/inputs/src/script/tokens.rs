//! Splits JavaScript into tokens.

use urlproof_engines::text;

use super::{Problem, Result};

/// The longer of two that begin alike comes first.
const PUNCTUATORS: [&str; 36] = [
    "===", "!==", "...", "==", "!=", "=>", "<=", ">=", "+=", "++", "--", "&&", "||", "??", "?.",
    "(", ")", "[", "]", "{", "}", ";", ",", ".", "=", "+", "-", "*", "/", "<", ">", "!", "?", ":",
    "→", "%",
];

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind<'a>,
    pub(super) offset: usize,
    pub(super) starts_line: bool,
    /// The label in a `/* in big5 */` before it, which is how a case displays its encoding.
    pub(super) encoding: Option<&'a str>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind<'a> {
    Name(&'a str),
    Punctuator(&'static str),
    /// UTF-16 code units, as a string may hold lone surrogates.
    Text(Vec<u16>),
    Number(f64),
    /// It is an error only if the reader gets there, and not in a part that it passes over.
    Invalid(String),
    End,
}

/// A template becomes the sum of its pieces, in parentheses.
pub(super) fn split(code: &str) -> Vec<Token<'_>> {
    let mut lexer = Lexer {
        code,
        offset: 0,
        tokens: Vec::new(),
        braces: Vec::new(),
        starts_line: true,
        encoding: None,
    };
    loop {
        lexer.skip_blanks();
        let start = lexer.offset;
        if lexer.rest().is_empty() {
            lexer.push(Kind::End, start);
            return lexer.tokens;
        }
        if let Err(Problem { offset, cause }) = lexer.read_token() {
            lexer.push(Kind::Invalid(cause), offset);
            lexer.offset = start;
            lexer.take_while(|c| c != '\n');
        }
    }
}

struct Lexer<'a> {
    code: &'a str,
    offset: usize,
    tokens: Vec<Token<'a>>,
    /// For each open brace, the template that goes on after it, if it is the brace of a `${`.
    braces: Vec<Option<Template>>,
    starts_line: bool,
    encoding: Option<&'a str>,
}

#[derive(Clone, Copy)]
struct Template {
    /// Whether it is tagged with `String.raw`.
    is_raw: bool,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.code[self.offset..]
    }

    fn next_char(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.offset += c.len_utf8())
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let is_there = self.rest().starts_with(prefix);
        self.offset += if is_there { prefix.len() } else { 0 };
        is_there
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !keep(c)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    fn push(&mut self, kind: Kind<'a>, offset: usize) {
        let starts_line = std::mem::take(&mut self.starts_line);
        self.tokens.push(Token { kind, offset, starts_line, encoding: self.encoding.take() });
    }

    fn push_punctuators<const N: usize>(&mut self, all: [&'static str; N], offset: usize) {
        all.into_iter().for_each(|it| self.push(Kind::Punctuator(it), offset));
    }

    fn skip_blanks(&mut self) {
        loop {
            self.starts_line |= self.take_while(char::is_whitespace).contains('\n');
            if self.eat("//") || self.eat("#!") {
                self.take_while(|c| c != '\n');
            } else if let Some((comment, _)) =
                self.rest().strip_prefix("/*").and_then(|rest| rest.split_once("*/"))
            {
                self.offset += comment.len() + 4;
                self.starts_line |= comment.contains('\n');
                self.encoding = comment.trim().strip_prefix("in ").or(self.encoding);
            } else {
                return;
            }
        }
    }

    fn read_token(&mut self) -> Result<()> {
        let (start, rest) = (self.offset, self.rest());
        let fail = |cause: String| Err(Problem { offset: start, cause });
        let is_in_name = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
        let kind = match rest.chars().next().unwrap_or_default() {
            '0'..='9' => match number(self.take_while(|c| is_in_name(c) || c == '.')) {
                Some(number) => Kind::Number(number),
                None => return fail("this number is not understood".to_owned()),
            },
            c if is_in_name(c) => Kind::Name(self.take_while(is_in_name)),
            // Word processors and some bug trackers curl the quotes.
            quote @ ('"' | '\'' | '“' | '‘') => Kind::Text(self.read_string(quote)?),
            '`' => {
                self.offset += 1;
                let is_raw = self.remove_raw_tag();
                self.push_punctuators(["("], start);
                return self.read_template_piece(Template { is_raw }, start);
            }
            '}' if let Some(template) = self.braces.pop().flatten() => {
                self.offset += 1;
                self.push_punctuators([")", "+"], start);
                return self.read_template_piece(template, start);
            }
            '/' if rest.starts_with("/*") => return fail("this comment is not closed".to_owned()),
            c => match PUNCTUATORS.into_iter().find(|it| self.eat(it)) {
                Some(punctuator) => Kind::Punctuator(punctuator),
                None => return fail(format!("{} is not understood", text::quoted(&c.to_string()))),
            },
        };
        if kind == Kind::Punctuator("{") {
            self.braces.push(None);
        }
        self.push(kind, start);
        Ok(())
    }

    fn remove_raw_tag(&mut self) -> bool {
        let tag = [Kind::Name("String"), Kind::Punctuator("."), Kind::Name("raw")];
        let start = self.tokens.len().saturating_sub(tag.len());
        let is_tagged = self.tokens[start..].iter().map(|token| &token.kind).eq(&tag);
        if is_tagged {
            self.starts_line = self.tokens[start].starts_line;
            self.tokens.truncate(start);
        }
        is_tagged
    }

    fn read_string(&mut self, quote: char) -> Result<Vec<u16>> {
        let start = self.offset;
        let closing = match quote {
            '“' => '”',
            '‘' => '’',
            _ => quote,
        };
        self.next_char();
        let mut units = Vec::new();
        loop {
            match self.next_char() {
                None | Some('\n') => {
                    let cause = "this string is not closed".to_owned();
                    return Err(Problem { offset: start, cause });
                }
                Some(c) if c == closing => return Ok(units),
                Some('\\') => self.read_escape(&mut units)?,
                Some('…') if self.is_at_abridgement() => {
                    let cause = "urlproof left out a part of this text when it printed it; the JSON has all of it".to_owned();
                    return Err(Problem { offset: self.offset - '…'.len_utf8(), cause });
                }
                Some(c) => push_char(&mut units, c),
            }
        }
    }

    fn is_at_abridgement(&self) -> bool {
        let after_count = |rest: &'a str| rest.trim_start_matches(|c: char| c.is_ascii_digit());
        self.rest().strip_prefix('(').is_some_and(|rest| after_count(rest).starts_with(" more)…"))
    }

    /// Reads up to the template's end, or its next substitution.
    fn read_template_piece(&mut self, template: Template, start: usize) -> Result<()> {
        let mut units = Vec::new();
        let is_last = loop {
            match self.next_char() {
                None => {
                    let cause = "this template is not closed".to_owned();
                    return Err(Problem { offset: start, cause });
                }
                Some('`') => break true,
                Some('$') if self.eat("{") => break false,
                Some('\\') if template.is_raw => {
                    ['\\']
                        .into_iter()
                        .chain(self.next_char())
                        .for_each(|c| push_char(&mut units, c));
                }
                Some('\\') => self.read_escape(&mut units)?,
                Some(c) => push_char(&mut units, c),
            }
        };
        self.push(Kind::Text(units), start);
        if is_last {
            self.push_punctuators([")"], start);
        } else {
            self.push_punctuators(["+", "("], start);
            self.braces.push(Some(template));
        }
        Ok(())
    }

    /// Reads what follows a backslash.
    fn read_escape(&mut self, units: &mut Vec<u16>) -> Result<()> {
        let backslash = self.offset - 1;
        let code = match self.next_char() {
            None | Some('\n' | '\u{2028}' | '\u{2029}') => return Ok(()),
            Some('x') => self.read_hex(2),
            Some('u') if self.eat("{") => {
                let digits = self.take_while(|c| c.is_ascii_hexdigit());
                u32::from_str_radix(digits, 16).ok().filter(|_| self.eat("}"))
            }
            Some('u') => self.read_hex(4),
            Some(first @ '0'..='7') => {
                let (rest, most) = (&self.code[backslash + 1..], if first < '4' { 3 } else { 2 });
                let length =
                    rest.bytes().take(most).take_while(|it| (b'0'..=b'7').contains(it)).count();
                self.offset = backslash + 1 + length;
                u32::from_str_radix(&rest[..length], 8).ok()
            }
            Some(c) => Some("btnvfr".find(c).map_or(c.into(), |place| 8 + place as u32)),
        };
        code.and_then(|code| push_code_point(units, code)).ok_or_else(|| Problem {
            offset: backslash,
            cause: "this escape is not valid; a backslash itself is written \\\\".to_owned(),
        })
    }

    fn read_hex(&mut self, length: usize) -> Option<u32> {
        let digits =
            self.rest().get(..length).filter(|it| it.bytes().all(|it| it.is_ascii_hexdigit()))?;
        self.offset += length;
        u32::from_str_radix(digits, 16).ok()
    }
}

fn push_char(units: &mut Vec<u16>, c: char) {
    units.extend_from_slice(c.encode_utf16(&mut [0; 2]));
}

/// Appends a code point, which may be a surrogate. Gives `None` if there is no such code point.
pub(super) fn push_code_point(units: &mut Vec<u16>, code: u32) -> Option<()> {
    match u16::try_from(code) {
        Ok(unit) => units.push(unit),
        Err(_) => push_char(units, char::from_u32(code)?),
    }
    Some(())
}

fn number(literal: &str) -> Option<f64> {
    let literal = literal.replace('_', "").to_ascii_lowercase();
    let (radix, digits) = match literal.as_bytes() {
        [b'0', b'x', ..] => (16, &literal[2..]),
        [b'0', b'o', ..] => (8, &literal[2..]),
        [b'0', b'b', ..] => (2, &literal[2..]),
        [b'0', b'0'..=b'9', ..] => (8, &literal[1..]),
        _ => return literal.parse().ok(),
    };
    u32::from_str_radix(digits, radix).ok().map(f64::from)
}
