//! Reads statements.

use std::collections::HashMap;

use super::objects::{Objects, Value};
use super::tokens::{self, Kind, Token};
use super::{Problem, Result, Script};

const MAX_DEPTH: usize = 64;
const CONTROL_FLOW: [&str; 9] =
    ["if", "while", "do", "switch", "function", "class", "return", "break", "continue"];

pub(super) struct Reader<'a> {
    tokens: Vec<Token<'a>>,
    pub(super) position: usize,
    depth: usize,
    /// The variables of each open block, the innermost last.
    scopes: Vec<HashMap<&'a str, Value>>,
    pub(super) objects: Objects,
}

/// What a declaration binds.
enum Pattern<'a> {
    Name(&'a str),
    /// Each property, and the variable that takes it.
    Properties(Vec<(&'a str, &'a str)>),
    Elements(Vec<&'a str>),
}

pub(super) fn read(code: &str) -> Result<Script> {
    let (tokens, scopes) = (tokens::split(code), vec![HashMap::new()]);
    let mut reader = Reader { tokens, position: 0, depth: 0, scopes, objects: Objects::default() };
    while *reader.peek() != Kind::End {
        reader.statement()?;
    }
    Ok(reader.objects.into_script())
}

impl<'a> Reader<'a> {
    pub(super) fn token(&self) -> &Token<'a> {
        &self.tokens[self.position]
    }

    pub(super) fn peek(&self) -> &Kind<'a> {
        &self.token().kind
    }

    pub(super) fn peek_ahead(&self, distance: usize) -> &Kind<'a> {
        self.tokens.get(self.position + distance).map_or(&Kind::End, |token| &token.kind)
    }

    /// Whether the next token is this keyword or punctuator.
    pub(super) fn is_at(&self, word: &str) -> bool {
        matches!(self.peek(), Kind::Name(it) | Kind::Punctuator(it) if *it == word)
    }

    pub(super) fn eat(&mut self, word: &str) -> bool {
        let is_there = self.is_at(word);
        self.position += usize::from(is_there);
        is_there
    }

    pub(super) fn expect(&mut self, word: &str) -> Result<()> {
        if self.eat(word) { Ok(()) } else { Err(self.unexpected(&format!("`{word}`"))) }
    }

    pub(super) fn name(&mut self) -> Result<&'a str> {
        let Kind::Name(name) = *self.peek() else { return Err(self.unexpected("a name")) };
        self.position += 1;
        Ok(name)
    }

    pub(super) fn problem(&self, cause: impl Into<String>) -> Problem {
        Problem { offset: self.token().offset, cause: cause.into() }
    }

    pub(super) fn unexpected(&self, wanted: &str) -> Problem {
        let found = match self.peek() {
            Kind::Invalid(cause) => return self.problem(cause),
            Kind::Name(word) | Kind::Punctuator(word) => format!("`{word}`"),
            Kind::Text(_) => "a string".to_owned(),
            Kind::Number(_) => "a number".to_owned(),
            Kind::End => "the end of the script".to_owned(),
        };
        self.problem(format!("expected {wanted}, but found {found}"))
    }

    /// Reads something that may be within its own kind, and bounds the stack and the work.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            return Err(self.problem("the script is nested too deeply"));
        }
        self.objects.spend(64).map_err(|cause| self.problem(cause))?;
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// Reads items up to `closing`, with commas between them.
    pub(super) fn list<T>(
        &mut self,
        closing: &str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closing) {
            items.push(item(self)?);
            if !self.eat(",") && !self.is_at(closing) {
                return Err(self.unexpected(&format!("`,` or `{closing}`")));
            }
        }
        Ok(items)
    }

    pub(super) fn variable(&self, name: &str) -> Option<&Value> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name))
    }

    pub(super) fn assign(&mut self, name: &'a str, value: Value) {
        let place = self.scopes.iter().rposition(|scope| scope.contains_key(name));
        self.scopes[place.unwrap_or(0)].insert(name, value);
    }

    pub(super) fn statement(&mut self) -> Result<()> {
        self.nested(|reader| match *reader.peek() {
            Kind::Punctuator(";") => reader.expect(";"),
            Kind::Punctuator("{") => reader.block(),
            Kind::Name("try") => reader.try_statement(),
            Kind::Name("for") => reader.in_scope(Self::for_statement),
            Kind::Name("import") => reader.import(),
            Kind::Name(word) if CONTROL_FLOW.contains(&word) => Err(reader.problem(format!(
                "`{word}` is not understood, as the script is read and never run; write out the calls that it makes"
            ))),
            Kind::Name("var" | "let" | "const") => reader.declaration().and_then(|()| reader.end()),
            _ => reader.expression().and_then(|_| reader.end()),
        })
    }

    pub(super) fn block(&mut self) -> Result<()> {
        self.expect("{")?;
        self.in_scope(|reader| {
            while !reader.eat("}") {
                if *reader.peek() == Kind::End {
                    return Err(reader.unexpected("`}`"));
                }
                reader.statement()?;
            }
            Ok(())
        })
    }

    fn in_scope(&mut self, read: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.scopes.push(HashMap::new());
        let result = read(self);
        self.scopes.pop();
        result
    }

    fn end(&mut self) -> Result<()> {
        if let Some(label) = self.token().encoding {
            self.objects.set_encoding(label);
        }
        // People write the result after an arrow.
        if self.is_at("=>") || self.is_at("→") {
            self.position += 1;
            while !self.token().starts_line && *self.peek() != Kind::End {
                self.position += 1;
            }
        }
        let has_ended = self.token().starts_line || self.is_at("}") || *self.peek() == Kind::End;
        if self.eat(";") || has_ended {
            return Ok(());
        }
        Err(self.unexpected("the end of the statement"))
    }

    fn declaration(&mut self) -> Result<()> {
        let is_var = self.name()? == "var";
        loop {
            let pattern = self.pattern()?;
            // TypeScript's annotation.
            if self.eat(":") {
                self.name()?;
            }
            let value = if self.eat("=") { self.expression()? } else { Value::Undefined };
            self.bind(&pattern, value, is_var)?;
            if !self.eat(",") {
                return Ok(());
            }
        }
    }

    fn pattern(&mut self) -> Result<Pattern<'a>> {
        if self.eat("[") {
            return self.list("]", Self::name).map(Pattern::Elements);
        }
        if !self.eat("{") {
            return self.name().map(Pattern::Name);
        }
        let property = |reader: &mut Self| {
            let name = reader.name()?;
            Ok((name, if reader.eat(":") || reader.eat("as") { reader.name()? } else { name }))
        };
        self.list("}", property).map(Pattern::Properties)
    }

    fn bind(&mut self, pattern: &Pattern<'a>, value: Value, is_var: bool) -> Result<()> {
        let scope = if is_var { 0 } else { self.scopes.len() - 1 };
        match (pattern, &value) {
            (Pattern::Name(name), _) => drop(self.scopes[scope].insert(name, value)),
            (Pattern::Properties(properties), _) => {
                for (property, name) in properties {
                    let part = self.objects.get(&value, property).map_err(|it| self.problem(it))?;
                    self.scopes[scope].insert(name, part);
                }
            }
            (Pattern::Elements(names), _) => {
                for (index, name) in names.iter().enumerate() {
                    let part = match &value {
                        Value::List(items) => items.get(index).cloned().unwrap_or(Value::Undefined),
                        _ => Value::Unknown,
                    };
                    self.scopes[scope].insert(name, part);
                }
            }
        }
        Ok(())
    }

    /// Whichever parser it imports, the case is the same.
    fn import(&mut self) -> Result<()> {
        self.position += 1;
        if !matches!(self.peek(), Kind::Text(_)) {
            if self.eat("*") {
                self.expect("as")?;
            }
            let pattern = self.pattern()?;
            let is_class = matches!(pattern, Pattern::Name("URL"));
            self.bind(&pattern, if is_class { Value::UrlClass } else { Value::Global }, true)?;
            self.expect("from")?;
        }
        self.expression().and_then(|_| self.end())
    }

    /// A handler only reports an exception, so it is passed over.
    fn try_statement(&mut self) -> Result<()> {
        self.position += 1;
        self.block()?;
        if self.eat("catch") {
            if self.is_at("(") {
                self.skip_brackets("(", ")")?;
            }
            let start = self.position;
            self.skip_brackets("{", "}")?;
            let changes_something = |token: &&Token<'_>| {
                matches!(token.kind, Kind::Name("URL" | "searchParams") | Kind::Punctuator("="))
            };
            if let Some(token) = self.tokens[start..self.position].iter().find(changes_something) {
                let cause = "what a `catch` block does is not read, as only a run could tell whether it is reached".to_owned();
                return Err(Problem { offset: token.offset, cause });
            }
        }
        if self.eat("finally") { self.block() } else { Ok(()) }
    }

    /// Reads the body once for each item of a list. A loop that counts is read once, which gives
    /// the same cases as long as each round makes its own URL.
    fn for_statement(&mut self) -> Result<()> {
        let keyword = self.token().offset;
        self.position += 1;
        let header = self.position;
        self.expect("(")?;
        let is_var = self.is_at("var");
        let _ = self.eat("var") || self.eat("let") || self.eat("const");
        let pattern = self.pattern()?;
        let items = if self.eat("of") { Some(self.expression()?) } else { None };
        self.position = header;
        self.skip_brackets("(", ")")?;

        let (body, ops) = (self.position, self.objects.op_counts());
        let Some(Value::List(items)) = items else {
            self.bind(&pattern, Value::Unknown, is_var)?;
            let texts = self.texts_of_variables();
            self.statement()?;
            let now = self.texts_of_variables();
            if self.objects.op_counts().starts_with(&ops) && texts.iter().all(|it| now.contains(it))
            {
                return Ok(());
            }
            let cause =
                "each round of this loop builds on the one before, which only a run could follow"
                    .to_owned();
            return Err(Problem { offset: keyword, cause });
        };
        if items.is_empty() {
            return Err(Problem { offset: keyword, cause: "this loop has no round".to_owned() });
        }
        for item in items.iter() {
            self.position = body;
            self.bind(&pattern, item.clone(), is_var)?;
            self.statement()?;
        }
        Ok(())
    }

    fn texts_of_variables(&self) -> Vec<(&'a str, std::rc::Rc<[u16]>)> {
        let text = |(name, value): (&&'a str, &Value)| match value {
            Value::Text(units) => Some((*name, units.clone())),
            _ => None,
        };
        self.scopes.iter().flatten().filter_map(text).collect()
    }

    fn skip_brackets(&mut self, opening: &str, closing: &str) -> Result<()> {
        self.expect(opening)?;
        let mut depth = 1;
        while depth > 0 {
            if *self.peek() == Kind::End {
                return Err(self.unexpected(&format!("`{closing}`")));
            }
            depth += i32::from(self.is_at(opening)) - i32::from(self.is_at(closing));
            self.position += 1;
        }
        Ok(())
    }
}
