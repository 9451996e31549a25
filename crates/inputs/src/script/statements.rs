//! Reads statements. What is none is passed over, a token at a time.

use std::ops::Range;

use super::Language::{Cpp, JavaScript, Php, Python, Rust};
use super::reader::Reader;
use super::tokens::Kind;
use super::values::Value;
use super::variables::Scope;
use crate::NoteKind;

/// The parts of an `if`, a loop or the like.
struct Clause {
    header: Range<usize>,
    body: Range<usize>,
}

impl Reader<'_> {
    /// Reads all that is left, and gives the value of the last statement.
    pub(super) fn statements(&mut self) -> Value {
        let mut last = Value::Unknown;
        while !self.is_done() {
            last = self.statement();
        }
        last
    }

    /// Reads all of `range`. It has a value only if it is one expression.
    pub(super) fn single(&mut self, range: Range<usize>) -> Value {
        self.within(range, |reader| {
            let value = reader.expression();
            if reader.is_done() {
                return value;
            }
            reader.statements();
            if matches!(value, Value::Invalid(_)) { value } else { Value::Unknown }
        })
    }

    pub(super) fn block(&mut self, range: Range<usize>) -> Value {
        self.variables.open_scope();
        let value = self.within(range, Self::statements);
        self.variables.close_scope();
        value
    }

    /// Reads code of which only a run could tell whether it is reached. The URLs that it makes are
    /// cases all the same, but it cannot change one from outside. Returns whether it has changed a
    /// string from outside.
    pub(super) fn branch(&mut self, read: impl FnOnce(&mut Self) -> Value) -> bool {
        let made = self.objects.subjects.len();
        let before = std::mem::replace(&mut self.objects.context.made_outside, made);
        self.variables.open_branch();
        self.nested(read);
        self.objects.context.made_outside = before;
        self.variables.close_branch()
    }

    fn statement(&mut self) -> Value {
        let start = self.position;
        self.budget.take_steps(1);
        if let Some(Kind::Encoding(label)) = self.ahead(0).map(|token| &token.kind) {
            let label = *label;
            self.objects.set_encoding(label);
        }
        if self.keyword_statement().is_some() {
            return Value::Unknown;
        }
        self.position = start;
        if self.tuple_assignment().is_some() {
            return Value::Unknown;
        }
        let is_record = self.word(2) == ":" && self.language != Rust;
        let value = match (!is_record).then(|| self.take_bracket("{")).flatten() {
            Some(inside) => self.block(inside),
            None => self.expression(),
        };
        self.position = self.position.max(start + 1);
        value
    }

    /// Gives `None` if the next word begins no such statement. It may be a word of a sentence.
    fn keyword_statement(&mut self) -> Option<()> {
        let (keyword, offset) = (self.name(0)?, self.offset());
        self.position += 1;
        match (self.language, keyword) {
            (JavaScript, "var") => self.declaration(Scope::Function).map(drop)?,
            (JavaScript | Rust, "let" | "const" | "static") => {
                self.declaration(Scope::Block).map(drop)?
            }
            (JavaScript, "import") => self.import()?,
            (Python, "import") | (Rust | Php, "use") => self.alias()?,
            (_, "return") => {
                let value = self.is_on_same_line().then(|| self.expression())?;
                self.return_value(value);
            }
            (_, "for" | "foreach") => self.clause().map(|it| self.for_loop(it, offset))?,
            (_, "while") => self.clause().map(|it| self.uncounted_loop(it, offset))?,
            (_, "do" | "loop") => {
                let body = self.take_bracket("{")?;
                self.uncounted_loop(Clause { header: 0..0, body }, offset);
            }
            (_, "if") => self.if_expression().map(drop)?,
            (_, "elif" | "elseif" | "switch" | "catch" | "except") | (Python, "else")
                if let Some(Clause { header, body }) = self.clause() =>
            {
                self.single(header);
                self.branch(|reader| reader.block(body));
            }
            (_, "else" | "catch") if !self.is_done() => _ = self.branch(Self::statement),
            _ => return self.function_declaration(keyword),
        }
        Some(())
    }

    /// An `if`, from after its keyword and without its `else`.
    pub(super) fn if_expression(&mut self) -> Option<Value> {
        let Clause { header, body } = self.clause()?;
        // To ask whether a URL has parsed changes no case.
        if let Value::Url(_) = self.condition(header) {
            return Some(self.block(body));
        }
        self.branch(|reader| reader.block(body));
        Some(Value::Unknown)
    }

    fn condition(&mut self, range: Range<usize>) -> Value {
        if self.word_at(range.start) != "let" {
            return self.single(range);
        }
        self.within(range.start + 1..range.end, |reader| {
            let value = reader.declaration(Scope::Block).unwrap_or(Value::Unknown);
            reader.statements();
            value
        })
    }

    /// The end of what goes on from the next token, over the lines that are indented more than
    /// `indent`, and at most up to one of `stops`.
    pub(super) fn extent(&self, indent: usize, stops: &[&str]) -> usize {
        let ends = |&index: &usize| {
            let token = &self.tokens.all[index];
            stops.contains(&self.word_at(index))
                || index > self.position && token.starts_line && token.indent <= indent
        };
        self.outermost(self.position..self.end).find(ends).unwrap_or(self.end)
    }

    /// Moves past the block or the single statement that belongs to a line with this indent.
    pub(super) fn body(&mut self, indent: usize, stops: &[&str]) -> Range<usize> {
        if let Some(inside) = (self.language != Python).then(|| self.take_bracket("{")).flatten() {
            return inside;
        }
        // An excerpt may end before the block does.
        let end = if self.eat("{") { self.end } else { self.extent(indent, stops) };
        std::mem::replace(&mut self.position, end)..end
    }

    /// Moves past what follows a keyword, if that has the shape that the language gives it.
    fn clause(&mut self) -> Option<Clause> {
        let keyword = &self.tokens.all[self.position - 1];
        let (indent, starts_line) = (keyword.indent, keyword.starts_line);
        let header = match self.language {
            Python | Rust => {
                let mark = if self.language == Python { ":" } else { "{" };
                let end = self.extent(indent, &[mark, ";"]);
                if end == self.end || self.word_at(end) != mark || mark == ":" && !starts_line {
                    return None;
                }
                std::mem::replace(&mut self.position, end + usize::from(mark == ":"))..end
            }
            _ => self.take_bracket("(")?,
        };
        let body = self.body(indent, if self.language == Python { &[] } else { &[";"] });
        Some(Clause { header, body })
    }

    /// Reads the body once for each item of a list that the script writes out.
    fn for_loop(&mut self, clause: Clause, offset: usize) {
        let Clause { header, body } = &clause;
        let separator = match self.language {
            JavaScript => "of",
            Rust | Python => "in",
            Php => "as",
            _ => ":",
        };
        let Some(at) = self.find(header.clone(), &[separator]) else {
            return self.uncounted_loop(clause, offset);
        };
        let (before, after) = (header.start..at, at + 1..header.end);
        let (pattern, list) = if self.language == Php { (after, before) } else { (before, after) };
        let scope =
            if self.word_at(pattern.start) == "var" { Scope::Function } else { Scope::Block };
        let list = self.single(list);
        self.variables.open_scope();
        match list {
            Value::List(items, _) if !items.is_empty() => {
                for item in items.iter().take_while(|_| !self.budget.is_spent()) {
                    self.bind(pattern.clone(), item.clone(), scope);
                    self.block(body.clone());
                }
            }
            _ => {
                self.objects.observe(&list);
                self.bind(pattern, Value::Unknown, scope);
                self.uncounted_loop(Clause { header: 0..0, body: body.clone() }, offset);
            }
        }
        self.variables.close_scope();
    }

    /// Reads the body once, which gives the same cases as long as each round makes its own URL.
    fn uncounted_loop(&mut self, Clause { header, body }: Clause, offset: usize) {
        self.variables.open_scope();
        self.within(header, Self::statements);
        let made = self.objects.subjects.len();
        if self.branch(|reader| reader.block(body)) && self.objects.subjects.len() > made {
            let cause =
                "each round of this loop builds on the one before, which only a run could follow";
            self.note(NoteKind::NotUnderstood, offset, cause.to_owned());
        }
        self.variables.close_scope();
    }

    /// Gives the value of the last variable.
    fn declaration(&mut self, scope: Scope) -> Option<Value> {
        let mut value = self.declarator(scope)?;
        while self.language == JavaScript && self.eat(",") {
            let start = self.position;
            let Some(next) = self.declarator(scope) else {
                self.position = start;
                break;
            };
            value = next;
        }
        Some(value)
    }

    fn declarator(&mut self, scope: Scope) -> Option<Value> {
        let start = self.position;
        self.eat("mut");
        self.position += usize::from(self.name(0).is_some());
        if self.is_on_same_line() {
            ["(", "[", "{"].into_iter().find_map(|opening| self.take_bracket(opening));
        }
        let pattern = start..self.position;
        if self.word(0) == ":" {
            self.position = self.extent(usize::MAX, &["=", ";"]);
        }
        let annotation = pattern.end..self.position;
        let value = if self.eat("=") {
            self.expects_url = annotation.into_iter().any(|index| self.word_at(index) == "Url");
            let value = self.nested(Self::expression);
            self.expects_url = false;
            value
        } else if pattern.is_empty()
            || self.is_on_same_line() && ![";", ","].contains(&self.word(0))
        {
            return None;
        } else {
            Value::Undefined
        };
        self.bind(pattern, value.clone(), scope);
        Some(value)
    }

    /// Whichever parser JavaScript imports, the case is the same.
    fn import(&mut self) -> Option<()> {
        let from = self.extent(usize::MAX, &["from", ";"]);
        let specifier =
            self.ahead(from + 1 - self.position).filter(|_| self.word_at(from) == "from");
        let Kind::Text(specifier) = &specifier?.kind else { return None };
        let module = module(specifier);
        for pattern in self.items(self.position..from) {
            self.bind(pattern, module.clone(), Scope::Function);
        }
        self.position = from + 2;
        Some(())
    }

    /// Python's `import URL as U`, and the `use … as …` of Rust and PHP.
    fn alias(&mut self) -> Option<()> {
        let at = self.find(self.position..self.extent(usize::MAX, &[";"]), &["as"])?;
        let path: String = (self.position..at).take(16).map(|index| self.word_at(index)).collect();
        let is_path = (self.position..at).skip(1).step_by(2).all(|it| self.word_at(it) == ".");
        let value = Value::Name(path.into(), self.offset());
        self.position = at + 1;
        let name = self.name(0).filter(|_| is_path)?;
        self.variables.declare(name, value, Scope::Function);
        Some(())
    }

    /// Rust's `match`, from after its keyword. Only the arm in which a URL has parsed is sure to be read.
    pub(super) fn match_expression(&mut self) -> Option<Value> {
        let Clause { header, body } = self.clause()?;
        let (subject, mut result) = (self.single(header), Value::Unknown);
        self.within(body, |reader| {
            while let Some(arrow) = reader.find(reader.position..reader.end, &["=>"]) {
                let pattern = std::mem::replace(&mut reader.position, arrow + 1)..arrow;
                let arm = reader.body(reader.tokens.all[arrow].indent, &[","]);
                reader.eat(",");
                reader.variables.open_scope();
                if subject.subject().is_some()
                    && ["Ok", "Some"].contains(&reader.word_at(pattern.start))
                {
                    reader.bind(pattern, subject.clone(), Scope::Block);
                    result = reader.block(arm);
                } else {
                    reader.bind(pattern, Value::Unknown, Scope::Block);
                    reader.branch(|reader| reader.block(arm));
                }
                reader.variables.close_scope();
            }
            reader.statements()
        });
        Some(result)
    }

    /// Whether the name before `position` is declared there, as C++ does it: after a type.
    pub(super) fn follows_type(&self, position: usize) -> bool {
        let is_type = |index: usize| {
            let token = &self.tokens.all[index];
            matches!(token.kind, Kind::Name(_) | Kind::Punctuator(">" | "&" | "*"))
        };
        self.language == Cpp && !self.tokens.all[position].starts_line && is_type(position - 1)
    }
}

/// What JavaScript imports under this specifier.
pub(super) fn module(specifier: &[u16]) -> Value {
    let specifier = String::from_utf16_lossy(&specifier[..specifier.len().min(100)]);
    Value::Module(specifier.trim_start_matches("node:").into())
}
