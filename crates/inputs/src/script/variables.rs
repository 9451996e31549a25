//! A script's variables, and the patterns that bind them.

use std::collections::HashMap;
use std::ops::Range;

use super::Language::{Php, Python};
use super::reader::Reader;
use super::tokens::Kind;
use super::values::Value;

pub(super) struct Variables<'a> {
    /// Those of each open block, the innermost last, each with the branch that last assigned it.
    scopes: Vec<HashMap<&'a str, (Value, usize)>>,
    /// The first scope of the function that is being read.
    pub(super) frame: usize,
    /// The URLs of blocks that have ended. A report's next block may go on from within `fn main`.
    ended: HashMap<&'a str, Value>,
    /// For each open branch or loop of which only a run could tell the course, the variables from
    /// outside it that it has assigned.
    branches: Vec<Vec<&'a str>>,
}

impl Default for Variables<'_> {
    fn default() -> Self {
        Self { scopes: vec![HashMap::new()], frame: 0, ended: HashMap::new(), branches: Vec::new() }
    }
}

/// Where a pattern puts its variables.
#[derive(Clone, Copy)]
pub(super) enum Scope {
    Block,
    Function,
}

impl<'a> Variables<'a> {
    pub(super) fn get(&self, name: &str) -> Option<&Value> {
        let open = self.scopes.iter().rev().find_map(|scope| scope.get(name));
        open.map(|(value, _)| value).or(self.ended.get(name))
    }

    pub(super) fn declare(&mut self, name: &'a str, value: Value, scope: Scope) {
        let place = match scope {
            Scope::Block => self.scopes.len() - 1,
            Scope::Function => self.frame,
        };
        self.put(place, name, value);
    }

    pub(super) fn assign(&mut self, name: &'a str, value: Value) {
        let place = self.scopes.iter().rposition(|scope| scope.contains_key(name));
        self.put(place.unwrap_or(0), name, value);
    }

    fn put(&mut self, place: usize, name: &'a str, value: Value) {
        let level = self.branches.len();
        if let Some((_, before)) = self.scopes[place].insert(name, (value, level))
            && let Some(assigned) = self.branches.last_mut().filter(|_| before < level)
        {
            assigned.push(name);
        }
    }

    pub(super) fn open_scope(&mut self) -> usize {
        self.scopes.push(HashMap::new());
        self.scopes.len() - 1
    }

    pub(super) fn close_scope(&mut self) {
        let variables = self.scopes.pop().into_iter().flatten().map(|(name, it)| (name, it.0));
        self.ended.extend(variables.filter(|(_, value)| value.subject().is_some()));
    }

    pub(super) fn open_branches(&self) -> usize {
        self.branches.len()
    }

    pub(super) fn open_branch(&mut self) {
        self.branches.push(Vec::new());
    }

    /// Forgets what the branch has assigned, and returns whether any of it was a string.
    pub(super) fn close_branch(&mut self) -> bool {
        let assigned = self.branches.pop().unwrap_or_default();
        let has_text = assigned.iter().any(|name| matches!(self.get(name), Some(Value::Text(_))));
        assigned.into_iter().for_each(|name| self.assign(name, Value::Unknown));
        has_text
    }
}

impl<'a> Reader<'a> {
    pub(super) fn assign(&mut self, name: &'a str, value: Value) {
        match self.language {
            Python | Php => self.variables.declare(name, value, Scope::Function),
            _ => self.variables.assign(name, value),
        }
    }

    /// Binds the pattern in `range`, which may have a type and a default. Whatever words a language
    /// puts before it, the pattern proper is the last name or bracket.
    pub(super) fn bind(&mut self, range: Range<usize>, value: Value, scope: Scope) {
        self.within(range.clone(), |reader| {
            let default = reader.find(range.clone(), &["="]);
            let value = match (default, value) {
                (Some(at), Value::Undefined) => reader.single(at + 1..range.end),
                _ if reader.word(0) == "..." => Value::Unknown,
                (_, value) => value,
            };
            let range = range.start..reader.find(range.clone(), &["=", ":"]).unwrap_or(range.end);
            let Some(last) = reader.outermost(range.clone()).last() else { return Value::Unknown };
            let is_wrapped =
                last > range.start && ["Ok", "Some"].contains(&reader.word_at(last - 1));
            match (reader.tokens.all[last].kind.clone(), reader.inside(last)) {
                _ if reader.find(range.clone(), &[","]).is_some() => {
                    reader.bind_elements(range, &value, scope);
                }
                (Kind::Name(name), _) => reader.variables.declare(name, value, scope),
                (Kind::Punctuator("{"), Some(inside)) => {
                    reader.bind_properties(inside, &value, scope)
                }
                (_, Some(inside)) if is_wrapped => reader.bind(inside, value, scope),
                (_, Some(inside)) => reader.bind_elements(inside, &value, scope),
                _ => {}
            }
            Value::Unknown
        });
    }

    fn bind_elements(&mut self, range: Range<usize>, value: &Value, scope: Scope) {
        for (index, pattern) in self.items(range).into_iter().enumerate() {
            let element = match value {
                Value::List(items, _) => items.get(index).cloned().unwrap_or(Value::Undefined),
                _ => Value::Unknown,
            };
            self.bind(pattern, element, scope);
        }
    }

    fn bind_properties(&mut self, range: Range<usize>, value: &Value, scope: Scope) {
        for item in self.items(range) {
            let property = self.objects.get(value, self.word_at(item.start));
            let is_renamed = item.len() > 2 && [":", "as"].contains(&self.word_at(item.start + 1));
            self.bind(item.start + if is_renamed { 2 } else { 0 }..item.end, property, scope);
        }
    }
}
