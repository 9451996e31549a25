//! Reads calls, and finds out what each one is: an idiom, a function of the script, or unknown.

use std::ops::Range;

use urlproof_engines::{Case, Getter, Via, text};

use super::Attempt;
use super::Language::{Cpp, Php, Python, Rust};
use super::expressions::{Located, Place};
use super::idioms::{self, Action};
use super::reader::Reader;
use super::statements::module;
use super::tokens::Kind;
use super::values::{Problem, Result, Value};
use super::variables::Scope;

/// Methods that call a function with each item of a list.
const ITERATIONS: [&str; 6] = ["forEach", "map", "flatMap", "filter", "for_each", "every"];

#[derive(Default)]
pub(super) struct Arguments<'a> {
    pub(super) placed: Vec<Value>,
    pub(super) named: Vec<(&'a str, Value)>,
}

impl Arguments<'_> {
    fn of(placed: Vec<Value>) -> Self {
        Self { placed, named: Vec::new() }
    }

    /// The argument at `place`, or the one with one of these names.
    pub(super) fn get(&self, place: usize, names: &[&str]) -> Value {
        let named = || self.named.iter().find(|(name, _)| names.contains(name)).map(|it| &it.1);
        self.placed.get(place).or_else(named).cloned().unwrap_or(Value::Undefined)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.placed.is_empty() && self.named.is_empty()
    }
}

impl<'a> Reader<'a> {
    /// Reads the call whose opening parenthesis is next. The expression begins at `start`.
    pub(super) fn call(&mut self, callee: &Located<'a>, start: usize) -> Value {
        self.calls.insert(self.offset());
        let (expects_url, constructor) = (self.expects_url, self.declared_constructor());
        let mut arguments = match self.take_bracket("(") {
            Some(inside) => self.arguments(inside),
            None => {
                let cause = "this call is not closed".to_owned();
                let problem = Problem { offset: Some(self.offset()), cause };
                self.position += 1;
                let first = Some(self.nested(Self::expression))
                    .filter(|it| matches!(it, Value::Invalid(_)));
                Arguments::of(vec![first.unwrap_or(Value::Invalid(problem.into()))])
            }
        };
        if let (Some(action), Place::Variable(name)) = (constructor, &callee.0) {
            self.locate(start);
            let value = self.act(action, name, arguments);
            self.variables.declare(name, value, Scope::Block);
            return Value::Unknown;
        }
        if let Place::Property { owner, name, variable } = &callee.0
            && !matches!(owner, Value::Name(..) | Value::Module(_) | Value::Record(..))
        {
            self.locate(callee.1);
            if expects_url && self.language == Rust && name == "parse" && arguments.is_empty() {
                return self.parse(Via::Constructor, owner, &Value::Undefined);
            }
            arguments.placed.insert(0, owner.clone());
            return self.call_method(name, *variable, arguments);
        }
        let function = self.value_of(callee);
        self.locate(start);
        match (function, &callee.0) {
            (Value::Function(index), _) => self.call_function(index, Some(&arguments)),
            (Value::Name(path, offset), _) => self.call_named(&path, offset, arguments),
            // `const URL = require("url-parse")`, or a class of the script's own.
            (function, Place::Variable(name))
                if idioms::may_parse(name) && !arguments.is_empty() =>
            {
                if !matches!(function, Value::Module(_)) && *name != "URL" {
                    return self.call_unknown(name, &arguments);
                }
                self.remark_on_other_parser(name);
                self.act(Action::Parse(Via::Constructor), name, arguments)
            }
            (_, Place::Property { name, .. }) => self.call_unknown(name, &arguments),
            _ => self.call_unknown("this function", &arguments),
        }
    }

    /// What the type stands for, if the next parenthesis is that of C++'s `Type name(…)`.
    fn declared_constructor(&self) -> Option<Action> {
        let name = self.position.checked_sub(1).filter(|&it| it > 0 && self.follows_type(it))?;
        idioms::function(Cpp, self.word_at(name - 1)).filter(|it| matches!(it, Action::Parse(_)))
    }

    fn arguments(&mut self, inside: Range<usize>) -> Arguments<'a> {
        let mut arguments = Arguments::default();
        for item in self.items(inside) {
            let (first, second) = (self.word_at(item.start), self.word_at(item.start + 1));
            if item.len() > 2
                && matches!((self.language, second), (Python | Rust, "=") | (Php, ":"))
            {
                arguments.named.push((first, self.single(item.start + 2..item.end)));
            } else if first == "..." || first == "*" && self.language == Python {
                match self.single(item.start + 1..item.end) {
                    Value::List(items, _) if self.budget.take_steps(items.len()) => {
                        arguments.placed.extend_from_slice(&items);
                    }
                    other => {
                        self.objects.observe(&other);
                        arguments.placed.push(Value::Unknown);
                    }
                }
            } else {
                arguments.placed.push(self.single(item));
            }
        }
        arguments
    }

    fn remark_on_other_parser(&mut self, name: &str) {
        let name = text::abridged(name, 60);
        let remark = format!(
            "`{name}` is another parser here; what it is given is read as for the standard's `new URL`"
        );
        self.remark_once(remark);
    }

    /// A call of something that the script does not define, whose path begins at `offset`.
    fn call_named(&mut self, path: &str, offset: usize, mut arguments: Arguments<'a>) -> Value {
        let (owner, name) = path.rsplit_once('.').unwrap_or(("", path));
        let c_name = name.strip_prefix("ada_").filter(|_| self.language == Cpp);
        if c_name.is_some() {
            arguments.placed = without_lengths(arguments.placed);
        }
        if let Some(action) = idioms::function(self.language, path) {
            return self.act(action, name, arguments);
        }
        if let Some(action) = idioms::other_parser(self.language, path) {
            if arguments.placed.iter().any(Value::is_literal) {
                self.remark_on_other_parser(path);
            }
            // What follows the texts are options.
            arguments.placed.truncate(if action == Action::Join { 2 } else { 1 });
            return self.act(action, name, arguments);
        }
        let method = idioms::method(self.language, c_name.unwrap_or(name));
        let first = arguments.get(0, &[]);
        match (method, path, &first) {
            // `Url::join(&url, …)`, `quirks::set_host(&mut url, …)` and C's functions.
            (Some(action), _, Value::Url(_)) if matches!(self.language, Rust | Cpp) => {
                self.act(action, if owner.ends_with("quirks") { "" } else { name }, arguments)
            }
            (Some(Action::Join), _, Value::Text(_))
                if idioms::may_parse(owner) && arguments.placed.len() > 1 =>
            {
                self.call_unknown(path, &arguments)
            }
            (Some(Action::Set(_) | Action::With(_) | Action::Join), ..)
            | (Some(Action::ListCall(_)), ..)
                if arguments.placed.iter().any(Value::is_literal)
                    && (!matches!(method, Some(Action::ListCall(_)))
                        || owner.ends_with(".searchParams")
                        || owner == "params") =>
            {
                let problem = Value::Name(path.into(), offset).problem();
                self.report(problem, &Value::Unknown, &arguments.placed);
                Value::Unknown
            }
            (_, "require" | "import", Value::Text(specifier)) => module(specifier),
            (_, "Object.assign", Value::Url(_)) => self.assign_members(&arguments.placed),
            // A blob stands for its type, which gives a frame its encoding.
            (_, "Blob", _) => self.objects.get(&arguments.get(1, &[]), "type"),
            _ => (self.text_function(path, &arguments.placed))
                .unwrap_or_else(|| self.call_unknown(path, &arguments)),
        }
    }

    /// The receiver is the first of `arguments`, and was read from `variable`.
    fn call_method(
        &mut self,
        name: &str,
        variable: Option<&'a str>,
        arguments: Arguments<'a>,
    ) -> Value {
        let (owner, rest) = (arguments.placed[0].clone(), &arguments.placed[1..]);
        if let Some(result) = self.objects.call_dom(&owner, name, rest) {
            return self.or_report(result, &owner, rest);
        }
        let action = idioms::method(self.language, name);
        match (&owner, action, rest) {
            (Value::Url(_), Some(Action::ListCall(_)), _) => {}
            (Value::Url(_) | Value::SearchParams(_), Some(action), _)
            | (_, Some(action @ (Action::Same | Action::Duplicate)), _)
            | (Value::Text(_), Some(action @ (Action::Get(Getter::Href) | Action::Format)), _) => {
                return self.act(action, name, arguments);
            }
            (Value::ParseOptions(base), _, [argument]) => match (name, argument) {
                ("parse", _) => return self.parse(Via::Constructor, argument, base),
                // Only a URL is kept, so that options cannot be nested in options.
                ("base_url", Value::Url(_) | Value::Undefined) => {
                    return Value::ParseOptions(argument.clone().into());
                }
                ("syntax_violation_callback", _) => return owner,
                _ => {}
            },
            (Value::Text(_), _, [count]) if name == "repeat" => return self.repeat(&owner, count),
            (Value::List(items, _), _, [Value::Function(index), ..])
                if ITERATIONS.contains(&name) =>
            {
                let items = items.iter().take_while(|_| !self.budget.is_spent());
                let call = |item: &Value| {
                    let arguments =
                        Arguments::of(vec![item.clone(), Value::Unknown, Value::Unknown]);
                    self.call_function(*index, Some(&arguments))
                };
                let results = items.map(call).collect();
                return if name == "map" { self.list(results) } else { Value::Unknown };
            }
            (Value::Url(_), _, [Value::Function(index)]) if ["map", "and_then"].contains(&name) => {
                return self.call_function(*index, Some(&Arguments::of(vec![owner.clone()])));
            }
            _ => {}
        }
        let is_given = |it: &Value| it.is_literal() || it.subject().is_some();
        // Lists and strings have a `join` too, but that takes no URL, and at most a separator.
        let is_reference = |it: &Value| match it {
            Value::Text(units) => String::from_utf16_lossy(&units[..units.len().min(100)])
                .contains(|c: char| c.is_alphanumeric() || c == '.'),
            _ => it.subject().is_some(),
        };
        let is_url_method = matches!(action, Some(Action::Set(_) | Action::With(_)))
            || (action == Some(Action::Join) || name == "parse") && rest.iter().any(is_reference);
        match (&owner, variable) {
            (Value::Url(_) | Value::SearchParams(_), _) if idioms::changes_receiver(name) => {
                let problem = format!("the method {} is not understood", text::quoted(name));
                self.report(problem.into(), &owner, rest);
            }
            (Value::Url(_), _) if rest.iter().any(is_given) && !idioms::only_looks(name) => {
                let problem = format!("the method {} is not understood", text::quoted(name));
                self.report(problem.into(), &Value::Unknown, rest);
            }
            _ if is_url_method && rest.iter().any(is_given) => {
                let problem =
                    format!("`{name}` is called on something that is not known to be a URL");
                self.report(problem.into(), &owner, rest);
            }
            // The method may change it.
            (Value::List(..), Some(variable)) => self.variables.assign(variable, Value::Unknown),
            (Value::Text(_), Some(variable))
                if matches!(self.language, Rust | Cpp)
                    && !["len", "length", "size"].contains(&name) =>
            {
                self.variables.assign(variable, Value::Unknown);
            }
            _ => {}
        }
        self.look_at(&arguments.placed, false);
        Value::Unknown
    }

    /// Notes that the script looks at the URLs among `arguments`, and reads the functions among
    /// them. A test's function `is_sure` to be called once.
    fn look_at(&mut self, arguments: &[Value], is_sure: bool) {
        for argument in arguments {
            match argument {
                Value::Function(index) if is_sure => _ = self.call_function(*index, None),
                Value::Function(index) => _ = self.branch(|it| it.call_function(*index, None)),
                _ => self.objects.observe(argument),
            }
        }
    }

    fn call_unknown(&mut self, path: &str, arguments: &Arguments<'a>) -> Value {
        let (is_observer, offset) = (idioms::is_observer(path), self.objects.context.offset);
        let name = text::abridged(path, 60);
        // A URL of PHP's cannot be changed, and one of Rust's only if it is lent so.
        let may_change = match self.language {
            Php => false,
            Rust => {
                let call = self.tokens.all[..self.position].iter().rev();
                call.take_while(|it| it.offset > offset && self.budget.take_steps(1))
                    .any(|it| it.kind == Kind::Name("mut"))
            }
            _ => true,
        };
        match &arguments.placed[..] {
            _ if is_observer => {}
            [Value::Text(host), ..]
                if idioms::may_parse_host(path) && self.budget.take_text(host.len()) =>
            {
                let case = Case::new(format!("https://{}/", String::from_utf16_lossy(host)));
                self.attempts.entry(offset).or_insert(Attempt { name, case });
            }
            [Value::Text(input), ..]
                if idioms::may_parse(path) && self.budget.take_text(input.len()) =>
            {
                let mut case = Case::new(String::from_utf16_lossy(input));
                if let [_, Value::Text(second)] = &arguments.placed[..]
                    && self.budget.take_text(second.len())
                {
                    let second = String::from_utf16_lossy(second);
                    let joins =
                        ["join", "resolve"].iter().any(|it| path.to_lowercase().contains(it));
                    case = if joins {
                        Case::new(second).with_base(case.input)
                    } else {
                        case.with_base(second)
                    };
                }
                self.attempts.entry(offset).or_insert(Attempt { name, case });
            }
            [_, ..] if idioms::parses_in_some_language(path) => {
                let cause = format!(
                    "`{name}` is not understood in this language; name the language on the block's fence"
                );
                self.report(cause.into(), &Value::Unknown, &arguments.placed);
            }
            all if may_change && all.iter().any(|it| it.subject().is_some()) => {
                let cause = format!(
                    "`{name}` is neither defined in the script nor a part of the URL API, so what it does to the URL is not read"
                );
                self.report(cause.into(), &Value::Unknown, &[]);
            }
            _ => {}
        }
        self.look_at(&arguments.placed, is_observer);
        Value::Unknown
    }

    pub(super) fn or_report(
        &mut self,
        result: Result<Value>,
        changed: &Value,
        arguments: &[Value],
    ) -> Value {
        result.unwrap_or_else(|problem| {
            self.report(problem, changed, arguments);
            Value::Unknown
        })
    }
}

/// C passes a length after each text.
fn without_lengths(arguments: Vec<Value>) -> Vec<Value> {
    let (mut kept, mut rest) = (Vec::new(), arguments.into_iter());
    while let Some(argument) = rest.next() {
        let length = if argument.subject().is_none() { rest.next() } else { None };
        kept.push(match (&argument, length) {
            (Value::Text(units), Some(Value::Number(length)))
                if String::from_utf16_lossy(units).len() as f64 != length =>
            {
                Value::Invalid(Problem::from("this length is not that of the text").into())
            }
            _ => argument,
        });
    }
    kept
}
