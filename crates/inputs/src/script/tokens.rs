//! Splits code of any language into tokens. Nothing is an error here, as the code may be prose.

use std::ops::Range;
use std::rc::Rc;

use super::Language::{self, Cpp, JavaScript, Php, Python, Rust};
use super::literals::{self, Literal, Part};
use super::{Piece, Setting, mentions};
use crate::limits::Budget;

/// The longer of two that begin alike comes first.
const PUNCTUATORS: [&str; 46] = [
    "===", "!==", "||=", "&&=", "??=", "...", "==", "!=", "=>", "->", "<=", ">=", "+=", "-=", "*=",
    "/=", "|=", "&=", "++", "--", "&&", "||", "??", "<<", "(", ")", "[", "]", "{", "}", ";", ",",
    ".", "=", "+", "-", "*", "/", "<", ">", "!", "?", ":", "%", "&", "|",
];

/// What a language writes, and what that is in JavaScript.
const SPELLINGS: [(&[Language], &str, &str); 9] = [
    (&[JavaScript], "?.", "."),
    (&[Rust, Cpp, Php], "::", "."),
    (&[Rust], "..", "..."),
    (&[Cpp, Php], "->", "."),
    (&[Php], "?->", "."),
    (&[Php], "\\", "."),
    (&[Php], "...", "..."),
    (&[Php], ".=", "+="),
    (&[Php], ".", "+"),
];

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind<'a>,
    /// The byte of the whole text at which it begins.
    pub(super) offset: usize,
    pub(super) starts_line: bool,
    /// Whether no space is before it.
    pub(super) is_attached: bool,
    /// That of its line.
    pub(super) indent: usize,
    /// The token that closes it, if it is an opening bracket.
    pub(super) closing: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind<'a> {
    Name(&'a str),
    Punctuator(&'static str),
    Text(Rc<[u16]>),
    Number(f64),
    /// A string whose value cannot be told, and why.
    Invalid(&'static str),
    /// The label in a `/* in big5 */` at the end of a line, which is how a case displays its encoding.
    Encoding(&'a str),
    Other,
}

/// The tokens of all the pieces of a text so far.
#[derive(Default)]
pub(super) struct Tokens<'a> {
    pub(super) all: Vec<Token<'a>>,
    /// Where the comments are in the whole text.
    pub(super) comments: Vec<Range<usize>>,
}

impl<'a> Tokens<'a> {
    /// Adds the tokens of `piece`, and gives their places. An interpolated string becomes the sum of
    /// its parts, in parentheses.
    pub(super) fn add(&mut self, piece: &'a Piece, budget: &Budget) -> Range<usize> {
        let first = self.all.len();
        let mut lexer = Lexer {
            piece,
            budget,
            first,
            tokens: self,
            code: &piece.code,
            offset: 0,
            starts_line: true,
            is_attached: false,
            indent: 0,
        };
        lexer.read_all(0);
        self.match_brackets(first);
        first..self.all.len()
    }

    /// Prose and excerpts have brackets without a partner, which stay so.
    fn match_brackets(&mut self, first: usize) {
        let mut open: [Vec<usize>; 3] = Default::default();
        for index in first..self.all.len() {
            let Kind::Punctuator(mark) = self.all[index].kind else { continue };
            if let Some(kind) = BRACKETS.iter().position(|it| it.0 == mark) {
                open[kind].push(index);
            } else if let Some(kind) = BRACKETS.iter().position(|it| it.1 == mark)
                && let Some(opening) = open[kind].pop()
            {
                self.all[opening].closing = Some(index);
                open.iter_mut().for_each(|it| it.truncate(it.partition_point(|&at| at < opening)));
            }
        }
    }
}

struct Lexer<'a, 'b> {
    piece: &'a Piece,
    budget: &'b Budget,
    tokens: &'b mut Tokens<'a>,
    /// The piece's first token.
    first: usize,
    /// The piece's code, up to the end of the interpolation that is being read.
    code: &'a str,
    offset: usize,
    starts_line: bool,
    is_attached: bool,
    indent: usize,
}

impl<'a> Lexer<'a, '_> {
    fn rest(&self) -> &'a str {
        &self.code[self.offset..]
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !keep(c)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    fn push(&mut self, kind: Kind<'a>, offset: usize) {
        self.tokens.all.push(Token {
            kind,
            offset: self.piece.start + offset,
            starts_line: std::mem::take(&mut self.starts_line),
            is_attached: std::mem::replace(&mut self.is_attached, true),
            indent: self.indent,
            closing: None,
        });
    }

    fn previous(&self) -> Option<&Kind<'a>> {
        self.tokens.all[self.first..].last().map(|token| &token.kind)
    }

    fn read_all(&mut self, depth: usize) {
        // A token is kept, which costs more than to look at one.
        while self.budget.take_steps(2) {
            let blanks = self.take_while(char::is_whitespace);
            self.is_attached &= blanks.is_empty();
            if blanks.contains('\n') || blanks.len() == self.offset {
                self.starts_line = true;
                self.indent = blanks.rsplit('\n').next().unwrap_or_default().len();
            }
            if self.rest().is_empty() {
                return;
            }
            if !self.read_comment() && !self.read_string(depth) {
                let start = self.offset;
                let kind = self.read_word_or_mark();
                self.push(kind, start);
            }
        }
    }

    fn read_comment(&mut self) -> bool {
        let (start, rest) = (self.offset, self.rest());
        if rest.starts_with("//")
            || rest.starts_with('#') && matches!(self.piece.language, Python | Php)
        {
            self.take_while(|c| c != '\n');
        } else if let Some(inside) = rest.strip_prefix("/*") {
            let Some((comment, after)) = inside.split_once("*/") else {
                self.budget.take_text(rest.len());
                return false;
            };
            self.offset += comment.len() + 4;
            self.starts_line |= comment.contains('\n');
            let ends_statement =
                after.trim_start_matches(' ').chars().next().is_none_or(|c| "\n;".contains(c));
            if let Some(label) = comment.trim().strip_prefix("in ").filter(|_| ends_statement) {
                self.push(Kind::Encoding(label), start);
            }
        } else {
            return false;
        }
        self.tokens.comments.push(self.piece.start + start..self.piece.start + self.offset);
        true
    }

    fn read_string(&mut self, depth: usize) -> bool {
        let (start, rest) = (self.offset, self.rest());
        let expects_value = !self.starts_line || self.piece.setting == Setting::Code;
        let expects_value = expects_value
            && matches!(
                self.previous(),
                Some(Kind::Punctuator("(" | "[" | "," | "=" | "+" | "+="))
            );
        let is_apostrophe = self.is_attached
            && rest.starts_with('\'')
            && matches!(self.previous(), Some(Kind::Name(_) | Kind::Number(_)));
        let literal = literals::read(rest, self.piece.language, expects_value);
        match literal.filter(|_| !is_apostrophe) {
            None => return false,
            Some(Literal::Unclosed { searched }) => {
                self.budget.take_text(searched);
                self.offset += rest.chars().next().map_or(0, char::len_utf8);
                self.push(Kind::Invalid("this string is not closed"), start);
            }
            Some(Literal::Invalid { length, offset, cause }) => {
                self.offset += length;
                self.push(Kind::Invalid(cause), start + offset);
            }
            // A sentence that quotes a call.
            Some(Literal::Closed { length, .. })
                if self.piece.setting == Setting::Unmarked
                    && !expects_value
                    && !rest[..length].contains('\\')
                    && mentions(&rest[..length]).next().is_some() =>
            {
                self.budget.take_text(length);
                return false;
            }
            Some(Literal::Closed { length, parts }) => {
                self.push_parts(parts, start, depth);
                self.offset = start + length;
            }
        }
        true
    }

    fn push_parts(&mut self, parts: Vec<Part>, start: usize, depth: usize) {
        if let [Part::Text(units)] = &parts[..] {
            // Literals side by side are one string, but a line of output goes on from nothing.
            let goes_on = !self.starts_line || self.indent > 0;
            if matches!(self.piece.language, Python | Cpp)
                && matches!(self.previous(), Some(Kind::Text(_)))
                && goes_on
            {
                self.push(Kind::Punctuator("+"), start);
            }
            return self.push(Kind::Text(units[..].into()), start);
        }
        self.push(Kind::Punctuator("("), start);
        for part in parts {
            match part {
                Part::Text(units) => self.push(Kind::Text(units.into()), start),
                Part::Code(code) if self.budget.allows_depth(depth + 1) => {
                    self.budget.take_text(code.len());
                    ["+", "("].into_iter().for_each(|it| self.push(Kind::Punctuator(it), start));
                    let whole = self.code;
                    (self.code, self.offset) = (&whole[..start + code.end], start + code.start);
                    self.read_all(depth + 1);
                    self.code = whole;
                    [")", "+"].into_iter().for_each(|it| self.push(Kind::Punctuator(it), start));
                }
                Part::Code(_) => {}
            }
        }
        self.push(Kind::Punctuator(")"), start);
    }

    fn read_word_or_mark(&mut self) -> Kind<'a> {
        let is_in_name = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
        let rest = self.rest();
        let first = rest.chars().next().unwrap_or_default();
        if first.is_ascii_digit() {
            let start = self.offset;
            self.take_while(is_in_name);
            while self.rest().starts_with('.') && self.rest()[1..].starts_with(char::is_numeric) {
                self.offset += 1;
                self.take_while(is_in_name);
            }
            let literal = &self.code[start..self.offset];
            return number(literal, self.piece.language).map_or(Kind::Other, Kind::Number);
        }
        if is_in_name(first) {
            let name = self.take_while(is_in_name);
            // The slashes of a URL in a sentence begin no comment.
            if !self.rest().starts_with("://") {
                return Kind::Name(name);
            }
            self.take_while(|c| !c.is_whitespace() && !")]|".contains(c));
            return Kind::Other;
        }
        let spelled = SPELLINGS.iter().filter(|it| it.0.contains(&self.piece.language));
        let mut marks =
            spelled.map(|it| (it.1, it.2)).chain(PUNCTUATORS.iter().map(|&it| (it, it)));
        let mark = marks.find(|(written, _)| {
            written.as_bytes()[0] == rest.as_bytes()[0] && rest.starts_with(written)
        });
        self.offset += mark.map_or(first.len_utf8(), |(written, _)| written.len());
        match mark {
            // PHP's `\Uri\…` begins a path, and does not go on from the word before it.
            Some(("\\", _))
                if !self.is_attached || !matches!(self.previous(), Some(Kind::Name(_))) =>
            {
                Kind::Punctuator("&")
            }
            Some((_, meaning)) => Kind::Punctuator(meaning),
            None => Kind::Other,
        }
    }
}

fn number(literal: &str, language: Language) -> Option<f64> {
    let literal = literal.replace('_', "").to_ascii_lowercase();
    let literal = literal.trim_end_matches("u16");
    let (radix, digits) = match literal.as_bytes() {
        [b'0', b'x', ..] => (16, &literal[2..]),
        [b'0', b'o', ..] => (8, &literal[2..]),
        [b'0', b'b', ..] => (2, &literal[2..]),
        [b'0', b'0'..=b'9', ..] if language != Rust => (8, &literal[1..]),
        _ => return literal.parse().ok(),
    };
    u32::from_str_radix(digits, radix).ok().map(f64::from)
}
