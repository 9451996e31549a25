//! What the idioms do to the script's URLs.

use urlproof_engines::{Getter, Setter, Via, text};

use super::Language::{JavaScript, Python, Rust};
use super::calls::Arguments;
use super::idioms::Action;
use super::reader::Reader;
use super::values::{Result, Value};
use crate::NoteKind;

const INPUT_NAMES: [&str; 4] = ["url", "uri", "input", "s"];
const BASE_NAMES: [&str; 4] = ["base", "base_url", "baseUrl", "baseURL"];

impl<'a> Reader<'a> {
    /// Does what an idiom means. `name` is the library's own, or empty for the standard's API.
    pub(super) fn act(&mut self, action: Action, name: &str, arguments: Arguments<'a>) -> Value {
        let (first, second) = (arguments.get(0, &INPUT_NAMES), arguments.get(1, &BASE_NAMES));
        let rest = arguments.placed.get(1..).unwrap_or_default();
        let result = match (action, &first) {
            // A sentence names a function as `new URL()`.
            (Action::Parse(Via::SearchParams), _)
                if arguments.is_empty() && self.objects.context.is_prose =>
            {
                Ok(Value::Unknown)
            }
            (Action::Parse(Via::SearchParams), _) => Ok(self.search_params(&first)),
            (Action::ParseOptions, _) => Ok(Value::ParseOptions(Value::Undefined.into())),
            _ if arguments.is_empty() => Ok(Value::Unknown),
            (Action::Parse(via), _) => {
                // whatwg-url's `parseURL` has the base among its options.
                let base = match &second {
                    Value::Record(..) => self.objects.get(&second, "baseURL"),
                    _ => second,
                };
                Ok(self.parse(via, &first, &base))
            }
            (Action::Join, _) if arguments.placed.len() + arguments.named.len() < 2 => {
                Ok(Value::Unknown)
            }
            (Action::Join, _) => {
                let (base, mut input) =
                    (arguments.get(0, &BASE_NAMES), arguments.get(1, &INPUT_NAMES));
                // yarl has a relative URL as an object too.
                if let (Python, Value::Url(index)) = (self.language, &input) {
                    input = self.objects.as_written(*index).map_or(Value::Unknown, Value::Text);
                }
                Ok(self.parse(Via::Constructor, &input, &base))
            }
            (Action::Replace, _) => {
                let url = self.parse(Via::Constructor, &first, &Value::Undefined);
                for (name, value) in
                    arguments.named.iter().filter(|it| !INPUT_NAMES.contains(&it.0))
                {
                    self.set_or_report(&url, name, value);
                }
                Ok(url)
            }
            (Action::Set(_) | Action::With(_), _) if rest.is_empty() => Ok(Value::Unknown),
            (Action::Set(setter), Value::Url(index)) => {
                self.use_library_setter(*index, setter, name, &second).map(|()| Value::Unknown)
            }
            (Action::Clear(setter), Value::Url(index)) => {
                self.objects.use_setter(*index, setter, &"".into()).map(|()| Value::Unknown)
            }
            (Action::With(setter), Value::Url(index)) => {
                let copy = self.objects.copy(*index);
                let result = self.use_library_setter(copy, setter, name, &second);
                self.or_report(result.map(|()| Value::Unknown), &Value::Url(copy), rest);
                Ok(Value::Url(copy))
            }
            (Action::Get(Getter::Href), _) => Ok(self.objects.add(&"".into(), &first)),
            (Action::Get(getter), Value::Url(index)) => Ok(self.objects.getter(*index, getter)),
            (Action::List, Value::Url(index)) => Ok(Value::SearchParams(*index)),
            (Action::ListCall(call), Value::SearchParams(index)) => {
                let rest = match rest {
                    [_, Value::Undefined] if call == "delete" => &rest[..1],
                    _ => rest,
                };
                self.objects
                    .apply(*index, &format!("searchParams.{call}"), rest)
                    .map(|()| first.clone())
            }
            (Action::Duplicate, Value::Url(index)) => Ok(Value::Url(self.objects.copy(*index))),
            (Action::Duplicate | Action::Same, _) => Ok(first.clone()),
            (Action::Format, _) => Ok(self.format(&arguments)),
            _ => Err(format!("the method {} is not understood", text::quoted(name)).into()),
        };
        self.or_report(result, &first, rest)
    }

    /// Makes a URL. If its texts are not known, it is still one, so that its setters are not named too.
    pub(super) fn parse(&mut self, via: Via, input: &Value, base: &Value) -> Value {
        let index = self.objects.create(via);
        if let Err(problem) = self.objects.start(index, input, base) {
            self.report(problem, &Value::Unknown, &[input.clone(), base.clone()]);
        }
        match via {
            Via::CanParse => Value::Unknown,
            Via::SearchParams => Value::SearchParams(index),
            _ => Value::Url(index),
        }
    }

    /// Pairs that are given to the constructor are the same as pairs appended to an empty list.
    fn search_params(&mut self, init: &Value) -> Value {
        let pair = |item: &Value| match item {
            Value::List(pair, _) => pair.to_vec(),
            _ => vec![Value::Unknown],
        };
        let pairs: Vec<_> = match init {
            Value::Undefined => Vec::new(),
            Value::List(items, _) => {
                items.iter().take_while(|it| self.take_items(it)).map(pair).collect()
            }
            Value::Record(members, _) if self.budget.take_steps(members.len()) => members
                .iter()
                .map(|(key, value)| vec![key.as_str().into(), value.clone()])
                .collect(),
            _ => return self.parse(Via::SearchParams, init, &Value::Undefined),
        };
        let list = self.parse(Via::SearchParams, &"".into(), &Value::Undefined);
        for (index, pair) in list.subject().into_iter().cycle().zip(pairs) {
            let result = self.objects.apply(index, "searchParams.append", &pair);
            self.or_report(result.map(|()| Value::Unknown), &list, &pair);
        }
        list
    }

    fn take_items(&self, value: &Value) -> bool {
        self.budget.take_steps(if let Value::List(items, _) = value { items.len() } else { 1 })
    }

    fn use_library_setter(
        &mut self,
        index: usize,
        setter: Setter,
        name: &str,
        value: &Value,
    ) -> Result<()> {
        let delimiter = match name {
            "set_query" => "?",
            "set_fragment" => "#",
            _ => "",
        };
        let value = match value {
            Value::Undefined if matches!(setter, Setter::Host | Setter::Hostname) => {
                let guess = "no setter of the standard takes the host away; it is a guess that the empty host is the same";
                self.note(NoteKind::Guess, self.objects.context.offset, guess.to_owned());
                "".into()
            }
            Value::Undefined if self.language != JavaScript => "".into(),
            // These keep an empty text and a leading delimiter, which the standard's setters drop.
            Value::Text(units)
                if !delimiter.is_empty()
                    && units.first().is_none_or(|&it| delimiter.encode_utf16().eq([it])) =>
            {
                self.objects.add(&delimiter.into(), value)
            }
            _ => value.clone(),
        };
        if self.language == Rust && !name.is_empty() {
            let remark = format!(
                "`{name}` is read as the standard's {setter} setter, from which the library's own method may differ"
            );
            self.remark_once(remark);
        }
        self.objects.use_setter(index, setter, &value)
    }

    fn set_or_report(&mut self, url: &Value, name: &str, value: &Value) {
        if let Err(problem) = self.objects.set(url, name, value) {
            self.report(problem, url, std::slice::from_ref(value));
        }
    }

    /// `Object.assign(url, …)`.
    pub(super) fn assign_members(&mut self, arguments: &[Value]) -> Value {
        let url = &arguments[0];
        for source in &arguments[1..] {
            match source {
                Value::Record(members, _) if self.budget.take_steps(members.len()) => {
                    members.iter().for_each(|(name, value)| self.set_or_report(url, name, value));
                }
                _ => self.report(source.problem(), url, &[]),
            }
        }
        url.clone()
    }
}
