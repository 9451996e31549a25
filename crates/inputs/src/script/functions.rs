//! The script's own functions. A body is read at each call, and once if nothing calls it.

use std::ops::Range;

use super::Language::{self, Cpp, JavaScript, Php, Python, Rust};
use super::Setting;
use super::calls::Arguments;
use super::reader::Reader;
use super::tokens::Kind;
use super::values::Value;
use super::variables::Scope;

#[derive(Clone)]
pub(super) struct Function {
    parameters: Range<usize>,
    body: Range<usize>,
    language: Language,
    setting: Setting,
    /// Whether it gives its last expression without a `return`.
    gives_last: bool,
    /// Whether a program or a test runner calls it, and no later piece.
    is_entry: bool,
    was_called: bool,
    is_running: bool,
}

/// The function that is being read.
#[derive(Default)]
pub(super) struct Running {
    returned: Option<Value>,
    /// How many branches were open at its call.
    branches: usize,
}

impl Reader<'_> {
    /// Reads a named function, from after its first word.
    pub(super) fn function_declaration(&mut self, first: &str) -> Option<()> {
        let name_at = match (self.language, first) {
            (JavaScript | Php, "function") | (Rust, "fn") | (Python, "def") => {
                self.name(0)?;
                self.position += 1;
                self.position - 1
            }
            // A method has no keyword, and neither has a function of C++.
            (JavaScript | Cpp, _) if first != "function" => {
                let parameters = self.inside(self.position).filter(|_| self.word(0) == "(")?;
                let brace = self.ahead(parameters.end + 1 - self.position)?;
                let has_body = brace.kind == Kind::Punctuator("{")
                    && (self.language == Cpp || !brace.starts_line);
                let is_text = |index: usize| matches!(self.tokens.all[index].kind, Kind::Text(_));
                (has_body && !self.outermost(parameters).any(is_text))
                    .then_some(self.position - 1)?
            }
            _ => return None,
        };
        let name = self.word_at(name_at);
        let function = self.function_rest(name == "main")?;
        self.variables.declare(name, function, Scope::Function);
        Some(())
    }

    /// Reads the parameters and the body that follow a function's name.
    fn function_rest(&mut self, is_main: bool) -> Option<Value> {
        let indent = self.tokens.all[self.position - 1].indent;
        let parameters = self.take_bracket("(")?;
        // The type of the result may stand before the body.
        let mark = if self.language == Python { ":" } else { "{" };
        self.position = self.extent(indent, &[mark, ";"]);
        if self.word(0) != mark {
            return None;
        }
        self.eat(":");
        let body = self.body(indent, &[]);
        Some(self.define(parameters, body, self.language == Rust, is_main))
    }

    /// Reads a function without a name, if one begins here.
    pub(super) fn function_expression(&mut self) -> Option<Value> {
        let (start, indent) = (self.position, self.ahead(0)?.indent);
        let parameters = match (self.language, self.word(0)) {
            (JavaScript | Php, "function") => {
                self.position += 1 + usize::from(self.name(1).is_some());
                return self.function_rest(false);
            }
            (Rust, "||") => start..start,
            (Rust, "|") if start > 0 && ["(", "=", ","].contains(&self.word_at(start - 1)) => {
                self.position += 1;
                self.position = self.extent(usize::MAX, &["|"]);
                (self.word(0) == "|").then_some(start + 1..self.position)?
            }
            (JavaScript, "(") => self.take_bracket("(").filter(|_| self.word(0) == "=>")?,
            (JavaScript, _) if self.name(0).is_some() && self.word(1) == "=>" => {
                self.position += 1;
                start..start + 1
            }
            _ => return None,
        };
        self.position += 1;
        let gives_last = self.language == Rust || self.word(0) != "{";
        let body = self.body(indent, &[",", ";"]);
        Some(self.define(parameters, body, gives_last, false))
    }

    fn define(
        &mut self,
        parameters: Range<usize>,
        body: Range<usize>,
        gives_last: bool,
        is_main: bool,
    ) -> Value {
        self.budget.take_steps(8);
        self.functions.push(Function {
            is_entry: is_main || parameters.is_empty(),
            parameters,
            body,
            language: self.language,
            setting: self.setting,
            gives_last,
            was_called: false,
            is_running: false,
        });
        Value::Function(self.functions.len() - 1)
    }

    /// Reads a call. Without `arguments`, the parameters are unknown.
    pub(super) fn call_function(
        &mut self,
        index: usize,
        arguments: Option<&Arguments<'_>>,
    ) -> Value {
        let function = self.functions[index].clone();
        if function.is_running {
            return Value::Unknown;
        }
        (self.functions[index].was_called, self.functions[index].is_running) = (true, true);
        let running = Running { returned: None, branches: self.variables.open_branches() };
        let caller = std::mem::replace(&mut self.running, running);
        let before = (self.language, self.setting, self.variables.frame, caller);
        (self.language, self.setting) = (function.language, function.setting);
        self.variables.frame = self.variables.open_scope();
        for (place, pattern) in self.items(function.parameters).into_iter().enumerate() {
            let value = arguments
                .map_or(Value::Unknown, |it| it.get(place, &[self.word_at(pattern.start)]));
            self.bind(pattern, value, Scope::Block);
        }
        let last = self.within(function.body, Self::statements);
        let result = self.running.returned.take().or(function.gives_last.then_some(last));
        self.variables.close_scope();
        (self.language, self.setting, self.variables.frame, self.running) = before;
        self.functions[index].is_running = false;
        result.unwrap_or(Value::Unknown)
    }

    pub(super) fn return_value(&mut self, value: Value) {
        let Running { returned, branches } = &mut self.running;
        let is_sure = returned.is_none() && *branches == self.variables.open_branches();
        *returned = Some(if is_sure { value } else { Value::Unknown });
    }

    /// Reads the functions from `first` on that nothing has called: all, or only such as `main`.
    pub(super) fn read_uncalled(&mut self, first: usize, only_entries: bool) {
        let mut index = first;
        while let Some(function) = self.functions.get(index).filter(|_| !self.budget.is_spent()) {
            if !function.was_called && (function.is_entry || !only_entries) {
                self.branch(|reader| reader.call_function(index, None));
            }
            index += 1;
        }
    }
}
