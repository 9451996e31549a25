//! What a script's values stand for, and the cases that its calls build up.

use std::rc::Rc;

use urlproof_engines::{Case, Getter, Setter, Via, parse_setter, referee, text};
use urlproof_spec::Untraced;

use super::Script;
use super::subject::{self, Subject};
use super::tokens::push_code_point;

/// In bytes made or looked at. Loops and sums could otherwise make a short script take for ever.
const MAX_WORK: usize = 16 * Case::MAX_LENGTH;

/// Globals that only show or check what they are given. So do those that begin with `assert`.
const OBSERVERS: [&str; 13] = [
    "console",
    "print",
    "alert",
    "log",
    "expect",
    "test",
    "it",
    "describe",
    "done",
    "JSON",
    "Array",
    "decodeURI",
    "decodeURIComponent",
];

type Result<T> = std::result::Result<T, String>;

#[derive(Clone, Debug)]
pub(super) enum Value {
    Text(Rc<[u16]>),
    Number(f64),
    Undefined,
    List(Rc<[Value]>),
    Record(Rc<[(String, Value)]>),
    /// Only a run could tell what it is. That is an error once a case depends on it.
    Unknown,
    /// `window`, or a module.
    Global,
    /// Such as `console`.
    Observer,
    UrlClass,
    StringClass,
    BlobClass,
    /// A URL object or a link, by its place among the subjects.
    Url(usize),
    SearchParams(usize),
    /// By its place among the documents. Its `head`, `body` and `implementation` are the same value.
    Document(usize),
    /// The `<base>` of that document.
    Base(usize),
    /// An `<iframe>` with that document.
    Frame(usize),
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.encode_utf16().collect())
    }
}

#[derive(Default)]
struct Document {
    base: Option<Rc<[u16]>>,
    encoding: Option<String>,
    has_links: bool,
}

pub(super) struct Objects {
    subjects: Vec<Subject>,
    documents: Vec<Document>,
    work: usize,
}

impl Default for Objects {
    fn default() -> Self {
        Self { subjects: Vec::new(), documents: vec![Document::default()], work: 0 }
    }
}

impl Objects {
    pub(super) fn spend(&mut self, work: usize) -> Result<()> {
        self.work = self.work.saturating_add(work);
        if self.work > MAX_WORK { Err("the script makes too much text".to_owned()) } else { Ok(()) }
    }

    pub(super) fn op_counts(&self) -> Vec<usize> {
        self.subjects.iter().map(|subject| subject.case.all_ops().count()).collect()
    }

    /// Gives the latest case an encoding. A comment that names none is an ordinary one.
    pub(super) fn set_encoding(&mut self, label: &str) {
        if let Some((subject, Ok(named))) =
            self.subjects.last_mut().zip(Some(Case::default().with_encoding(label)))
        {
            subject.case.encoding = named.encoding;
        }
    }

    /// The value as JavaScript would make a string of it.
    pub(super) fn text(&mut self, value: &Value) -> Result<Rc<[u16]>> {
        let value = match value {
            Value::Undefined => "undefined".into(),
            Value::Number(number) if *number == 0.0 => "0".into(),
            Value::Number(number) if (1e-6..1e21).contains(&number.abs()) => {
                number.to_string().as_str().into()
            }
            Value::Url(index) => self.getter(*index, Getter::Href)?,
            Value::SearchParams(index) => self.getter(*index, Getter::SearchParams)?,
            other => other.clone(),
        };
        match value {
            Value::Text(units) => self.spend(units.len()).map(|()| units),
            _ => Err("only a run of the script could tell this value; write it as a string".into()),
        }
    }

    pub(super) fn add(&mut self, a: &Value, b: &Value) -> Result<Value> {
        if let (Value::Number(a), Value::Number(b)) = (a, b) {
            return Ok(Value::Number(a + b));
        }
        let texts = self.text(a).and_then(|a| Ok([a, self.text(b)?].concat()));
        self.spend(0).map(|()| texts.map_or(Value::Unknown, |units| Value::Text(units.into())))
    }

    /// Notes that the script looks at these values.
    pub(super) fn observe(&mut self, values: &[Value]) -> Value {
        for value in values {
            if let Value::Url(index) | Value::SearchParams(index) = value {
                let subject = &mut self.subjects[*index];
                subject.observed.insert(subject.case.all_ops().count());
            }
        }
        Value::Unknown
    }

    /// What the standard gives, for a script that builds one URL from another.
    fn getter(&mut self, index: usize, getter: Getter) -> Result<Value> {
        self.observe(&[Value::Url(index)]);
        self.spend(self.subjects[index].case.texts().map(|text| 64 + text.len()).sum())?;
        let expected = referee::expected(&self.subjects[index].case, &mut Untraced);
        Ok(expected.get(getter).map_or(Value::Unknown, Value::from))
    }

    pub(super) fn get(&mut self, owner: &Value, name: &str) -> Result<Value> {
        Ok(match (owner, name) {
            (Value::Global, "URL") => Value::UrlClass,
            (Value::Global, "String") => Value::StringClass,
            (Value::Global, "Blob") => Value::BlobClass,
            (Value::Global, "window" | "self" | "globalThis") => Value::Global,
            (Value::Global, "document") => Value::Document(0),
            (Value::Global, "TypeError") => Value::Unknown,
            (Value::Global, _) if is_observer(name) => Value::Observer,
            (Value::Global, _) => return Err(unknown_global(name)),
            (Value::Observer, _) => Value::Observer,
            (Value::Url(index), "searchParams") => Value::SearchParams(*index),
            (Value::Url(index), _) => match Getter::from_name(name) {
                Some(getter) => self.getter(*index, getter)?,
                None => Value::Unknown,
            },
            (Value::Document(_), "head" | "body" | "implementation") => owner.clone(),
            (Value::Frame(index), "contentDocument") => Value::Document(*index),
            (Value::Record(members), _) => members
                .iter()
                .rfind(|(key, _)| key == name)
                .map_or(Value::Undefined, |it| it.1.clone()),
            (Value::List(items), _) => name
                .parse()
                .ok()
                .and_then(|index: usize| items.get(index).cloned())
                .unwrap_or(Value::Unknown),
            _ => Value::Unknown,
        })
    }

    pub(super) fn set(&mut self, owner: &Value, name: &str, value: &Value) -> Result<()> {
        match (owner, name) {
            (Value::Url(index), _) => {
                let setter =
                    parse_setter(name).map_err(|unknown| match Getter::from_name(name) {
                        Some(_) => format!("{name} has no setter"),
                        None => unknown,
                    })?;
                let units = self.text(value)?;
                match self.subjects[*index].waits_in {
                    Some(document) if setter == Setter::Href => self.link(*index, document, &units),
                    Some(_) => Err("a case needs the link's href to be set first".to_owned()),
                    None => self.apply(*index, setter.name(), &[units]),
                }
            }
            (Value::Base(index), "href") if self.documents[*index].has_links => {
                Err("a case needs the <base> to be set before the link".to_owned())
            }
            (Value::Base(index), "href") => {
                self.text(value).map(|base| self.documents[*index].base = Some(base))
            }
            (Value::Frame(index), "src") => {
                let media_type = String::from_utf16_lossy(&self.text(value)?);
                let label = media_type.strip_prefix("text/html;charset=").ok_or("only a frame with an empty Blob of the type text/html;charset=LABEL is understood")?;
                self.documents[*index].encoding = Case::default().with_encoding(label)?.encoding;
                Ok(())
            }
            (Value::Frame(_), "onload") => Ok(()),
            (Value::Global, "location") => Err(unknown_global(name)),
            _ => Err(format!("setting {} of this is not understood", text::quoted(name))),
        }
    }

    pub(super) fn construct(&mut self, class: &Value, arguments: &[Value]) -> Result<Value> {
        match (class, arguments) {
            (Value::UrlClass, _) => self.parse(Via::Constructor, arguments),
            // A blob stands for its type, which gives a frame its encoding.
            (Value::BlobClass, [_, options]) => self.get(options, "type"),
            _ => Err("of the constructors, only `new URL` is understood".to_owned()),
        }
    }

    pub(super) fn call(
        &mut self,
        owner: &Value,
        method: &str,
        arguments: &[Value],
    ) -> Result<Value> {
        match (owner, method, arguments) {
            (Value::UrlClass, "parse", _) => self.parse(Via::Parse, arguments),
            (Value::UrlClass, "canParse", _) => {
                self.parse(Via::CanParse, arguments).map(|_| Value::Unknown)
            }
            (Value::UrlClass, "createObjectURL", [blob]) => Ok(blob.clone()),
            (Value::SearchParams(index), "append" | "set" | "delete" | "sort", _) => {
                let arguments = match arguments {
                    [_, Value::Undefined] if method == "delete" => &arguments[..1],
                    _ => arguments,
                };
                let texts: Result<Vec<_>> = arguments.iter().map(|it| self.text(it)).collect();
                self.apply(*index, &format!("searchParams.{method}"), &texts?)
                    .map(|()| Value::Undefined)
            }
            (Value::Url(_) | Value::SearchParams(_), "toString" | "toJSON", _) => {
                self.add(&"".into(), owner)
            }
            (Value::Global, "String", [value]) => self.add(&"".into(), value),
            (
                Value::SearchParams(_),
                "get" | "getAll" | "has" | "keys" | "values" | "entries",
                _,
            )
            | (Value::Url(_), "getAttribute", _) => Ok(self.observe(std::slice::from_ref(owner))),
            (Value::Url(_) | Value::Base(_), "setAttribute", [name, value]) => {
                let name = String::from_utf16_lossy(&self.text(name)?);
                let result = if name == "href" { self.set(owner, "href", value) } else { Ok(()) };
                result.map(|()| Value::Undefined)
            }
            (Value::Document(index), "createElement", [tag]) => {
                let tag = String::from_utf16_lossy(&self.text(tag)?).to_lowercase();
                self.create_element(*index, &tag)
            }
            (Value::Document(_), "createHTMLDocument", _) => {
                Ok(Value::Document(self.new_document()))
            }
            (Value::Document(_), "appendChild" | "append" | "prepend", [child]) => {
                Ok(child.clone())
            }
            (Value::Text(units), "repeat", [Value::Number(count)]) => {
                self.spend(units.len().max(1).saturating_mul(*count as usize))?;
                Ok(Value::Text(units.repeat(*count as usize).into()))
            }
            (Value::StringClass, "fromCharCode" | "fromCodePoint", _) => {
                let limit = if method == "fromCharCode" { 0xFFFF } else { u32::MAX };
                let mut units = Vec::new();
                let is_known = arguments.iter().all(|code| {
                    matches!(code, Value::Number(code @ 0.0..) if push_code_point(&mut units, *code as u32 & limit).is_some())
                });
                Ok(if is_known { Value::Text(units.into()) } else { Value::Unknown })
            }
            (Value::Global, "require", _) => Ok(Value::Global),
            (Value::Global, _, _) if !is_observer(method) => Err(unknown_global(method)),
            (Value::Global | Value::Observer | Value::Text(_) | Value::Unknown, _, _) => {
                Ok(self.observe(arguments))
            }
            (Value::UrlClass, "()", _) => Err("`URL` needs `new` before it".to_owned()),
            _ => Err(format!("the method {} is not understood", text::quoted(method))),
        }
    }

    fn new_document(&mut self) -> usize {
        self.documents.push(Document::default());
        self.documents.len() - 1
    }

    fn create_element(&mut self, document: usize, tag: &str) -> Result<Value> {
        let mut link = Subject::default();
        link.waits_in = Some(document);
        link.case.via = match tag {
            "a" => Via::A,
            "area" => Via::Area,
            "base" => return Ok(Value::Base(document)),
            "iframe" => return Ok(Value::Frame(self.new_document())),
            _ => return Err("of the elements, only a, area and base are understood".to_owned()),
        };
        self.subjects.push(link);
        Ok(Value::Url(self.subjects.len() - 1))
    }

    fn link(&mut self, index: usize, document: usize, href: &[u16]) -> Result<()> {
        let (subject, document) = (&mut self.subjects[index], &mut self.documents[document]);
        document.has_links = true;
        subject.waits_in = None;
        subject.case.encoding.clone_from(&document.encoding);
        subject.start(href, document.base.as_deref())
    }

    fn parse(&mut self, via: Via, arguments: &[Value]) -> Result<Value> {
        let (input, base) = match arguments {
            [input] | [input, Value::Undefined] => (self.text(input)?, None),
            [input, base] => (self.text(input)?, Some(self.text(base)?)),
            _ => return Err("expected an input, and perhaps a base".to_owned()),
        };
        if let [_, Value::Url(base)] = arguments {
            self.subjects[*base].is_base = true;
        }
        let mut subject = Subject::default();
        subject.case.via = via;
        subject.start(&input, base.as_deref())?;
        self.subjects.push(subject);
        Ok(Value::Url(self.subjects.len() - 1))
    }

    fn apply(&mut self, index: usize, name: &str, arguments: &[Rc<[u16]>]) -> Result<()> {
        self.subjects[index].apply(name, arguments)?;
        self.spend(16 * self.subjects[index].case.all_ops().count())
    }

    pub(super) fn into_script(self) -> Script {
        subject::to_script(&self.subjects)
    }
}

fn is_observer(name: &str) -> bool {
    OBSERVERS.contains(&name) || name.starts_with("assert")
}

fn unknown_global(name: &str) -> String {
    let name = text::abridged(name, 60);
    match name.as_str() {
        "location" | "open" | "fetch" | "XMLHttpRequest" | "navigator" => {
            format!(
                "`{name}` is not supported: it would navigate or connect, and urlproof never does"
            )
        }
        "URLSearchParams" => {
            "a URLSearchParams of its own is no case; write `new URL(\"a:?\" + query).searchParams`"
                .to_owned()
        }
        _ => format!("`{name}` is neither defined in the script nor a part of the URL API"),
    }
}
