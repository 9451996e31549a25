//! Reads expressions. One that is not understood has an unknown value, and is no error by itself.

use std::ops::Range;

use urlproof_engines::Via;

use super::Language::{Cpp, JavaScript, Php, Python, Rust};
use super::Setting;
use super::objects::global;
use super::reader::Reader;
use super::tokens::{Kind, Token};
use super::values::{Problem, Value};

const PREFIXES: [&str; 13] =
    ["!", "-", "+", "*", "&", "mut", "++", "--", "...", "typeof", "await", "async", "new"];
const COMPARISONS: [&str; 6] = ["===", "!==", "==", "!=", "<=", ">="];
/// After a string these are the marks of a sentence or a table.
const ARITHMETIC: [&str; 7] = ["-", "/", "|", "&", "<", ">", "<<"];
/// What changes a place in a way that is not followed.
const UPDATES: [&str; 8] = ["-=", "*=", "/=", "|=", "&=", "||=", "&&=", "??="];

/// What an expression names, before it is known whether it is read, assigned to or called.
pub(super) enum Place<'a> {
    Value(Value),
    Variable(&'a str),
    Property {
        owner: Value,
        /// Empty if only a run could tell it.
        name: String,
        /// The variable that the owner was read from.
        variable: Option<&'a str>,
    },
}

/// A place, and the offset at which to report a problem with it.
pub(super) type Located<'a> = (Place<'a>, usize);

impl<'a> Reader<'a> {
    pub(super) fn expression(&mut self) -> Value {
        let start = self.position;
        let mut value = self.operand();
        while let Some(operator) = self.operator_after(&value).filter(|_| self.position > start) {
            self.position += 1;
            let offset = self.offset();
            value = match (operator, &value) {
                ("as", _) => {
                    self.position += 1;
                    value
                }
                // can_ada joins with `+`.
                ("+", Value::Url(_)) if self.language == Python => {
                    let input = self.operand();
                    self.locate(offset);
                    self.parse(Via::Constructor, &input, &value)
                }
                ("/" | "%", Value::Url(_)) => {
                    let other = self.operand();
                    self.locate(offset);
                    self.report(
                        format!("`{operator}` on a URL is not understood").into(),
                        &value,
                        &[other],
                    );
                    value
                }
                ("+", _) => {
                    let other = self.operand();
                    self.objects.add(&value, &other)
                }
                // C++ uses the setters' results as conditions, and means all of them to succeed.
                ("?" | "??" | "&&" | "||" | "if" | "and" | "or", _)
                    if self.language != Cpp || operator == "?" =>
                {
                    self.branch(|reader| reader.alternatives(operator));
                    if operator == "??" && value.subject().is_some() {
                        value
                    } else {
                        Value::Unknown
                    }
                }
                _ => {
                    let other = self.operand();
                    self.objects.observe(&other);
                    Value::Unknown
                }
            };
        }
        value
    }

    fn alternatives(&mut self, operator: &str) -> Value {
        if !["?", "if"].contains(&operator) {
            return self.operand();
        }
        self.expression();
        if self.eat(":") || self.eat("else") { self.expression() } else { Value::Unknown }
    }

    /// The next token, if it joins `left` to another operand.
    fn operator_after(&self, left: &Value) -> Option<&'a str> {
        let (token, next, word) = (self.ahead(0)?, self.ahead(1)?, self.word(0));
        let is_operator = match word {
            // As in a query string, or after the mark of a list's item.
            _ if self.word(2) == "=" => false,
            "+" | "??" | "&&" | "||" => true,
            "?" => self.language != Rust && (!token.is_attached || next.is_attached),
            _ if token.starts_line => false,
            "as" => matches!(self.language, JavaScript | Rust) && self.name(1).is_some(),
            "if" | "and" | "or" => self.language == Python && self.setting == Setting::Code,
            "*" | "%" => !next.starts_line,
            "/" if self.language == Python && matches!(left, Value::Url(_)) => !next.starts_line,
            _ if ARITHMETIC.contains(&word) => {
                !next.starts_line && !matches!(left, Value::Text(_) | Value::Url(_))
            }
            _ => COMPARISONS.contains(&word),
        };
        is_operator.then_some(word)
    }

    /// A primary expression with its prefixes, properties and calls, or an assignment to one.
    fn operand(&mut self) -> Value {
        let start = self.position;
        while PREFIXES.contains(&self.word(0)) && self.budget.take_steps(1) {
            self.position += 1;
        }
        let (prefixes, first) = (start..self.position, self.position);
        let has = |reader: &Self, word| prefixes.clone().any(|index| reader.word_at(index) == word);
        let Some(place) = self.chain(has(self, "new"), self.offset_at(start)) else {
            return Value::Unknown;
        };
        let is_attached = self.ahead(0).is_some_and(|token| token.is_attached);
        match self.word(0) {
            "=" | "+=" if self.is_on_same_line() => return self.assignment(place, first),
            word if UPDATES.contains(&word) || ["++", "--"].contains(&word) && is_attached => {
                self.position += 1;
                self.store(place, Value::Unknown, first);
                return Value::Unknown;
            }
            _ => {}
        }
        let mut value = self.value_of(&place);
        let is_lent = has(self, "mut") && value.subject().is_none();
        if is_lent || (has(self, "++") || has(self, "--")) && matches!(value, Value::Number(_)) {
            self.store(place, Value::Unknown, first);
        }
        for prefix in prefixes.rev() {
            value = match (self.word_at(prefix), value) {
                ("-", Value::Number(number)) => Value::Number(-number),
                ("&" | "*" | "mut" | "await" | "async" | "new", value) => value,
                (_, value) => {
                    self.objects.observe(&value);
                    Value::Unknown
                }
            };
        }
        if self.language == Python && matches!(value, Value::Text(_)) && self.eat("*") {
            let count = self.nested(Self::operand);
            return self.repeat(&value, &count);
        }
        value
    }

    fn offset_at(&self, index: usize) -> usize {
        self.tokens.all.get(index).map_or(0, |token| token.offset)
    }

    pub(super) fn value_of(&mut self, (place, offset): &Located<'a>) -> Value {
        match place {
            Place::Value(value) => value.clone(),
            Place::Variable(name) => {
                self.variables.get(name).cloned().unwrap_or_else(|| global(name, *offset))
            }
            Place::Property { owner, name, .. } => self.objects.get(owner, name),
        }
    }

    /// Gives `None` if no expression begins here. A call's problems are reported at `start`.
    pub(super) fn chain(&mut self, is_new: bool, start: usize) -> Option<Located<'a>> {
        let offset = self.offset();
        let mut place = (self.primary()?, offset);
        while let Some(token) = self.ahead(0).filter(|_| self.budget.take_steps(1)) {
            let (is_attached, offset) = (token.is_attached, token.offset);
            place = match self.word(0) {
                "." | "<" if is_attached && self.skip_generics() => continue,
                "." if self.is_at_member() => {
                    let (name, offset) = (self.word(1), self.offset_at(self.position + 1));
                    self.position += 2;
                    (self.property(&place, name.to_owned()), offset)
                }
                "!" if is_attached && self.word(1) == "[" && self.language == Rust => {
                    self.position += 1;
                    (self.primary()?, offset)
                }
                // Rust's macros and `?`, and TypeScript's `!`.
                "!" | "?" if is_attached && (self.language == Rust || self.word(1) == ".") => {
                    self.position += 1;
                    continue;
                }
                "[" if is_attached && let Some(inside) = self.take_bracket("[") => {
                    // C's `char input[] = …`.
                    if inside.is_empty() && self.language == Cpp {
                        continue;
                    }
                    let key = self.single(inside);
                    let name = self.objects.string(&key).unwrap_or_default();
                    let is_lost = name.is_empty() && self.word(0) != "=";
                    (
                        if is_lost {
                            Place::Value(Value::Unknown)
                        } else {
                            self.property(&place, name)
                        },
                        offset,
                    )
                }
                "(" if is_attached || self.is_at_spaced_call(is_new) => {
                    (Place::Value(self.call(&place, start)), start)
                }
                _ => break,
            };
        }
        Some(place)
    }

    /// A full stop has a space after it.
    fn is_at_member(&self) -> bool {
        let follows_call = self.setting == Setting::Code && self.word_at(self.position - 1) == ")";
        let goes_on = |name: &Token<'_>| {
            name.is_attached || follows_call && name.starts_line && name.indent > 0
        };
        self.name(1).is_some() && self.ahead(1).is_some_and(goes_on)
    }

    /// Prose has parentheses after a space too, but those hold no string, or more than a name.
    fn is_at_spaced_call(&self, is_new: bool) -> bool {
        let has_string = matches!(self.ahead(1).map(|it| &it.kind), Some(Kind::Text(_)));
        let is_code = self.setting == Setting::Code;
        self.is_on_same_line()
            && (has_string && (is_new || is_code) || is_new && [")", ","].contains(&self.word(2)))
    }

    fn property(&mut self, owner: &Located<'a>, name: String) -> Place<'a> {
        let variable = if let Place::Variable(name) = owner.0 { Some(name) } else { None };
        Place::Property { owner: self.value_of(owner), name, variable }
    }

    /// Moves past the `<ada::url>` or `::<Url>` before a call's arguments.
    fn skip_generics(&mut self) -> bool {
        let opening = usize::from(self.word(0) == ".");
        let is_inside = |&distance: &usize| {
            self.name(distance).is_some()
                || [".", ",", "&", "<", ">"].contains(&self.word(distance))
        };
        let length = (opening..16).take_while(is_inside).last().map_or(0, |last| last + 1);
        let is_generic = matches!(self.language, Rust | Cpp)
            && self.word(opening) == "<"
            && length > 0
            && (self.word(length - 1), self.word(length)) == (">", "(");
        if is_generic {
            self.expects_url = (0..length).any(|distance| self.word(distance) == "Url");
            self.position += length;
        }
        is_generic
    }

    fn primary(&mut self) -> Option<Place<'a>> {
        let start = self.position;
        if let Some(function) = self.function_expression() {
            return Some(Place::Value(function));
        }
        self.position = start;
        let (kind, offset) = (self.ahead(0)?.kind.clone(), self.offset());
        if let Kind::Punctuator(opening) = kind {
            let inside = self.take_bracket(opening)?;
            return Some(Place::Value(self.bracketed(opening, inside)));
        }
        self.position += 1;
        Some(Place::Value(match (self.language, kind) {
            (_, Kind::Text(units)) => Value::Text(units),
            (_, Kind::Number(number)) => Value::Number(number),
            (_, Kind::Invalid(cause)) => {
                Value::Invalid(Problem { offset: Some(offset), cause: cause.to_owned() }.into())
            }
            (JavaScript, Kind::Name(word @ ("null" | "true" | "false"))) => word.into(),
            (_, Kind::Name("undefined" | "null" | "NULL" | "nullptr" | "None")) => Value::Undefined,
            (Rust, Kind::Name("match")) => self.match_expression().unwrap_or(Value::Unknown),
            (Rust, Kind::Name("if")) => self.if_expression().unwrap_or(Value::Unknown),
            (Php, Kind::Name("array")) if let Some(inside) = self.take_bracket("(") => {
                self.bracketed("[", inside)
            }
            (_, Kind::Name(name)) => return Some(Place::Variable(name)),
            _ => {
                self.position = start;
                return None;
            }
        }))
    }

    fn bracketed(&mut self, opening: &str, inside: Range<usize>) -> Value {
        let items = self.items(inside.clone());
        let has_keys = items.first().is_some_and(|it| self.word_at(it.start + 1) == ":");
        match (opening, self.language) {
            ("(", _) if items.first() == Some(&inside) => self.single(inside),
            ("(", JavaScript | Cpp | Php) => {
                self.within(inside, Self::statements);
                Value::Unknown
            }
            ("{", Rust) => self.block(inside),
            ("{", _) if has_keys || self.language == JavaScript => {
                let members: Vec<_> = items.into_iter().map(|item| self.member(item)).collect();
                if members.iter().any(|(key, _)| key.is_empty()) {
                    return Value::Unknown;
                }
                let depth = self.depth_around(members.iter().map(|(_, value)| value));
                depth.map_or(Value::Unknown, |depth| Value::Record(members.into(), depth))
            }
            _ => {
                let values: Vec<_> = items.into_iter().map(|item| self.element(item)).collect();
                self.list(values)
            }
        }
    }

    pub(super) fn list(&self, values: Vec<Value>) -> Value {
        let depth = self.depth_around(values.iter());
        depth.map_or(Value::Unknown, |depth| Value::List(values.into(), depth))
    }

    /// A loop can put a list into a list without end, and to drop that would overflow the stack.
    fn depth_around<'v>(&self, values: impl Iterator<Item = &'v Value>) -> Option<usize> {
        let depth = 1 + values.map(Value::depth).max().unwrap_or(0);
        self.budget.allows_depth(depth).then_some(depth)
    }

    /// Of PHP's `key => value`, a loop takes the value.
    fn element(&mut self, item: Range<usize>) -> Value {
        let has_key =
            self.language == Php && item.len() > 2 && self.word_at(item.start + 1) == "=>";
        self.single(item.start + if has_key { 2 } else { 0 }..item.end)
    }

    /// The key is empty if only a run could tell it.
    fn member(&mut self, item: Range<usize>) -> (String, Value) {
        let key = match self.tokens.all.get(item.start).map(|token| &token.kind) {
            Some(Kind::Text(key)) if self.budget.take_text(key.len()) => {
                String::from_utf16_lossy(key)
            }
            Some(Kind::Name(key)) if self.budget.take_text(key.len()) => (*key).to_owned(),
            _ => String::new(),
        };
        if item.len() > 2 && self.word_at(item.start + 1) == ":" {
            return (key, self.single(item.start + 2..item.end));
        }
        (if item.len() == 1 { key } else { String::new() }, self.single(item))
    }
}
