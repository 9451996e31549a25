//! Reads expressions, and hands what they do to [`Objects`](super::objects::Objects).

use super::objects::Value;
use super::statements::Reader;
use super::tokens::Kind;
use super::{Problem, Result};

/// Operators whose result a script only prints or asserts.
const COMPARISONS: [&str; 9] = ["??", "===", "!==", "==", "!=", "<", ">", "<=", ">="];

/// What an expression names, before it is known whether it is read, assigned to or called.
enum Place<'a> {
    Value(Value),
    Variable(&'a str),
    Property(Value, String),
}

/// A place, and the offset at which to report a problem with it.
type Located<'a> = (Place<'a>, usize);

fn at(offset: usize) -> impl Fn(String) -> Problem {
    move |cause| Problem { offset, cause }
}

impl<'a> Reader<'a> {
    pub(super) fn expression(&mut self) -> Result<Value> {
        self.nested(|reader| {
            let place = reader.operand()?;
            if reader.is_at("=") || reader.is_at("+=") {
                return reader.assignment(place);
            }
            let mut value = reader.sum(place)?;
            while COMPARISONS.iter().any(|operator| reader.eat(operator)) {
                let other = reader.operand()?;
                value = reader.sum(other).map(|_| Value::Unknown)?;
            }
            Ok(value)
        })
    }

    fn sum(&mut self, first: Located<'a>) -> Result<Value> {
        let mut value = self.value_of(&first)?;
        while self.eat("+") {
            let place = self.operand()?;
            let other = self.value_of(&place)?;
            value = self.objects.add(&value, &other).map_err(at(place.1))?;
        }
        Ok(value)
    }

    fn assignment(&mut self, target: Located<'a>) -> Result<Value> {
        let before = self.is_at("+=").then(|| self.value_of(&target)).transpose()?;
        self.position += 1;
        let start = self.token().offset;
        let mut value = match &target.0 {
            Place::Property(Value::Frame(_), name) if name == "onload" => self.callback()?,
            _ => self.expression()?,
        };
        if let Some(before) = before {
            value = self.objects.add(&before, &value).map_err(at(start))?;
        }
        match target {
            (Place::Variable(name), _) => self.assign(name, value.clone()),
            (Place::Property(owner, name), offset) => {
                self.objects.set(&owner, &name, &value).map_err(at(offset))?;
            }
            (Place::Value(_), offset) => {
                return Err(at(offset)("this cannot be assigned to".into()));
            }
        }
        Ok(value)
    }

    fn value_of(&mut self, (place, offset): &Located<'a>) -> Result<Value> {
        let value = match place {
            Place::Value(value) => Ok(value.clone()),
            Place::Variable(name) => match self.variable(name) {
                Some(value) => Ok(value.clone()),
                None => self.objects.get(&Value::Global, name),
            },
            Place::Property(owner, name) => self.objects.get(owner, name),
        };
        value.map_err(at(*offset))
    }

    /// A primary expression with its prefixes, properties and calls.
    fn operand(&mut self) -> Result<Located<'a>> {
        let offset = self.token().offset;
        if let Some(prefix) =
            ["!", "-", "typeof", "...", "await"].into_iter().find(|it| self.eat(it))
        {
            let place = self.nested(Self::operand)?;
            let value = match (prefix, self.value_of(&place)?) {
                ("-", Value::Number(number)) => Value::Number(-number),
                ("await", value) => value,
                ("...", value) => self.objects.observe(&[value]),
                _ => Value::Unknown,
            };
            return Ok((Place::Value(value), offset));
        }
        let mut is_new = self.eat("new");
        let mut place = (self.primary()?, offset);
        loop {
            // Someone who leaves out semicolons does not mean a bracket to go on from the last line.
            let is_on_same_line = !self.token().starts_line;
            let next = self.token().offset;
            place = if self.eat(".") || self.eat("?.") {
                // A library that was loaded before the snippet begins, as in `whatwgURL.URL`.
                let is_library = matches!(place.0, Place::Variable(name) if self.variable(name).is_none())
                    && self.is_at("URL");
                let owner = if is_library { Value::Global } else { self.value_of(&place)? };
                let offset = self.token().offset;
                (Place::Property(owner, self.name()?.to_owned()), offset)
            } else if is_on_same_line && self.eat("[") {
                let (owner, key) = (self.value_of(&place)?, self.expression()?);
                self.expect("]")?;
                let key = self.objects.text(&key).map_err(at(next))?;
                (Place::Property(owner, String::from_utf16_lossy(&key)), next)
            } else if is_on_same_line && self.eat("(") {
                (Place::Value(self.call(&place, std::mem::take(&mut is_new))?), offset)
            } else if is_new {
                return Err(self.unexpected("`(`"));
            } else {
                return Ok(place);
            };
        }
    }

    fn call(&mut self, callee: &Located<'a>, is_new: bool) -> Result<Value> {
        let (owner, method) = match &callee.0 {
            _ if is_new => (self.value_of(callee)?, ""),
            Place::Property(owner, name) => (owner.clone(), name.as_str()),
            Place::Variable(name) if self.variable(name).is_none() => (Value::Global, *name),
            _ => (self.value_of(callee)?, "()"),
        };
        let is_test = matches!(owner, Value::Global | Value::Observer);
        let argument = |reader: &mut Self| match is_test && reader.is_at_function() {
            true => reader.callback(),
            false => reader.expression(),
        };
        let arguments = self.list(")", argument)?;
        let result = match is_new {
            true => self.objects.construct(&owner, &arguments),
            false => self.objects.call(&owner, method, &arguments),
        };
        result.map_err(at(callee.1))
    }

    fn is_at_function(&self) -> bool {
        let is = |distance, it| *self.peek_ahead(distance) == Kind::Punctuator(it);
        self.is_at("function") || is(0, "(") && is(1, ")") || is(1, "=>")
    }

    /// A function that is called once and at once, as that of `test(() => { … })` is.
    fn callback(&mut self) -> Result<Value> {
        let is_arrow = !self.eat("function");
        if self.eat("(") {
            self.list(")", Self::name)?;
        } else {
            self.name()?;
        }
        if is_arrow {
            self.expect("=>")?;
        }
        if self.is_at("{") {
            self.block()?
        } else {
            drop(self.expression()?)
        }
        Ok(Value::Unknown)
    }

    fn primary(&mut self) -> Result<Place<'a>> {
        if self.is_at_function() && !matches!(self.peek(), Kind::Text(_)) {
            return Err(self.problem(
                "a function is not understood, as the script is read and never run; write out the calls that it makes",
            ));
        }
        let kind = self.peek().clone();
        self.position += 1;
        Ok(Place::Value(match kind {
            Kind::Text(units) => Value::Text(units.into()),
            Kind::Number(number) => Value::Number(number),
            Kind::Name("undefined") => Value::Undefined,
            Kind::Name(word @ ("null" | "true" | "false")) => Value::from(word),
            Kind::Name(name) => return Ok(Place::Variable(name)),
            Kind::Punctuator("(") => {
                let value = self.expression()?;
                self.expect(")").map(|()| value)?
            }
            Kind::Punctuator("[") => Value::List(self.list("]", Self::expression)?.into()),
            Kind::Punctuator("{") => Value::Record(self.list("}", Self::member)?.into()),
            _ => {
                self.position -= 1;
                return Err(self.unexpected("a string, a variable or a call"));
            }
        }))
    }

    fn member(&mut self) -> Result<(String, Value)> {
        let offset = self.token().offset;
        if let Kind::Text(key) = self.peek() {
            let key = String::from_utf16_lossy(key);
            self.position += 1;
            return Ok((key, self.expect(":").and_then(|()| self.expression())?));
        }
        let name = self.name()?;
        let value = match self.eat(":") {
            true => self.expression()?,
            false => self.value_of(&(Place::Variable(name), offset))?,
        };
        Ok((name.to_owned(), value))
    }
}
