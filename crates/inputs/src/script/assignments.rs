//! Reads assignments, to a variable, to a property or to several at once.

use std::ops::Range;

use urlproof_engines::Setter;

use super::Language::{Cpp, Python};
use super::Setting;
use super::expressions::{Located, Place};
use super::reader::Reader;
use super::values::Value;
use super::variables::Scope;

impl<'a> Reader<'a> {
    /// `first` is the place's first token.
    pub(super) fn assignment(&mut self, target: Located<'a>, first: usize) -> Value {
        let before = (self.word(0) == "+=").then(|| self.value_of(&target));
        self.position += 1;
        let made = self.objects.subjects.len();
        let mut value = self.nested(Self::expression);
        if let Some(before) = before {
            value = self.objects.add(&before, &value);
        }
        // C++ copies an object, unless the variable is a reference.
        if let Value::Url(index) = value
            && self.language == Cpp
            && index < made
            && !(first > 0 && ["&", "*"].contains(&self.word_at(first - 1)))
        {
            value = Value::Url(self.objects.copy(index));
        }
        match self.inside(first).filter(|_| matches!(target.0, Place::Value(_))) {
            Some(targets) => self.store_each(targets, &value),
            None => self.store(target, value.clone(), first),
        }
        value
    }

    /// Python's `a, b = …`, if the next token begins such a line.
    pub(super) fn tuple_assignment(&mut self) -> Option<()> {
        self.ahead(0).filter(|it| it.starts_line && self.language == Python)?;
        let line = self.position..self.extent(usize::MAX, &[";"]);
        let equals = self.find(line.clone(), &["="])?;
        self.find(line.start..equals, &[","])?;
        let sources = self.items(equals + 1..line.end);
        let mut values: Vec<_> = sources.into_iter().map(|it| self.single(it)).collect();
        let value = if values.len() == 1 { values.remove(0) } else { self.list(values) };
        self.store_each(line.start..equals, &value);
        self.position = line.end;
        Some(())
    }

    /// Gives each of `targets` its element of `value`.
    fn store_each(&mut self, targets: Range<usize>, value: &Value) {
        for (index, target) in self.items(targets).into_iter().enumerate() {
            let element = match value {
                Value::List(items, _) => items.get(index).cloned(),
                _ => None,
            };
            self.within(target.clone(), |reader| {
                if let Some(place) = reader.chain(false, reader.offset()) {
                    reader.store(place, element.unwrap_or(Value::Unknown), target.start);
                }
                reader.statements()
            });
        }
    }

    pub(super) fn store(&mut self, (place, offset): Located<'a>, value: Value, first: usize) {
        match place {
            Place::Variable(name) if self.follows_type(first) => {
                self.variables.declare(name, value, Scope::Block);
            }
            Place::Variable(name)
                if self.setting == Setting::Span && Setter::from_name(name).is_some() =>
            {
                self.locate(offset);
                let problem = format!("{name} is set here, but on no URL that is named");
                self.report(problem.into(), &Value::Unknown, &[value]);
            }
            Place::Variable(name) => self.assign(name, value),
            Place::Property {
                owner: Value::List(..) | Value::Record(..) | Value::Text(_),
                variable: Some(name),
                ..
            } if !value.is_literal()
                || !matches!(self.variables.get(name), Some(Value::Text(_))) =>
            {
                self.variables.assign(name, Value::Unknown);
            }
            Place::Property { owner, name, .. } => {
                if let (Value::Frame(_), Value::Function(index)) = (&owner, &value) {
                    self.call_function(*index, None);
                }
                self.locate(offset);
                // Any object may have a `host`. Without a value to go by, it is taken for no URL.
                let may_be_url = !matches!(owner, Value::Name(..) | Value::Unknown)
                    || value.is_literal()
                    || value.subject().is_some();
                if let Some(problem) =
                    self.objects.set(&owner, &name, &value).err().filter(|_| may_be_url)
                {
                    self.report(problem, &owner, &[value]);
                }
            }
            Place::Value(_) => {}
        }
    }
}
