//! The URLs, links and documents of a script, and the cases that its calls build up.

use std::rc::Rc;

use urlproof_engines::{Case, Getter, Setter, Via, parse_setter, referee, text};
use urlproof_spec::Untraced;

use super::subject::{State, Subject};
use super::values::{Result, Value};
use crate::limits::Budget;

/// What the model takes to parse a byte, where to copy one takes 1.
const PARSING_COST: usize = 16;
/// A longer path names no idiom.
const MAX_PATH_BYTES: usize = 200;

#[derive(Default)]
struct Document {
    base: Option<Rc<[u16]>>,
    encoding: Option<String>,
    has_links: bool,
}

/// Where the reader is when it hands something over.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    pub(super) offset: usize,
    pub(super) piece: usize,
    /// Whether this is within a sentence, which may only name what code has done already.
    pub(super) is_prose: bool,
    /// How many subjects were made before the condition or the loop that this is in.
    pub(super) made_outside: usize,
}

pub(super) struct Objects<'a> {
    pub(super) subjects: Vec<Subject>,
    documents: Vec<Document>,
    pub(super) context: Context,
    budget: &'a Budget,
}

impl<'a> Objects<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        let documents = vec![Document::default()];
        Self { subjects: Vec::new(), documents, context: Context::default(), budget }
    }

    pub(super) fn spend(&self, length: usize) -> Result<()> {
        self.budget.take_text(length);
        Ok(self.budget.check()?)
    }

    /// Gives the latest case an encoding. A comment that names none is an ordinary one.
    pub(super) fn set_encoding(&mut self, label: &str) {
        if let Some(subject) =
            self.subjects.last_mut().filter(|it| it.case.via != Via::SearchParams)
            && let Ok(named) = Case::default().with_encoding(label)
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
            Value::Url(index) => self.getter(*index, Getter::Href),
            Value::SearchParams(index) => self.getter(*index, Getter::SearchParams),
            other => other.clone(),
        };
        match value {
            Value::Text(units) => self.spend(units.len()).map(|()| units),
            _ => Err(value.problem()),
        }
    }

    pub(super) fn string(&mut self, value: &Value) -> Result<String> {
        self.text(value).map(|units| String::from_utf16_lossy(&units))
    }

    pub(super) fn add(&mut self, a: &Value, b: &Value) -> Value {
        if let (Value::Number(a), Value::Number(b)) = (a, b) {
            return Value::Number(a + b);
        }
        match (self.text(a), self.text(b)) {
            (Ok(a), Ok(b)) => Value::Text([a, b].concat().into()),
            (Err(problem), _) | (_, Err(problem)) => Value::Invalid(problem.into()),
        }
    }

    /// Notes that the script looks at this value.
    pub(super) fn observe(&mut self, value: &Value) {
        if let Some(subject) = value.subject().map(|index| &mut self.subjects[index])
            && self.budget.take_text(subject.size())
        {
            subject.observed.insert(subject.ops());
        }
    }

    /// What the standard gives, for a script that builds one URL from another.
    pub(super) fn getter(&mut self, index: usize, getter: Getter) -> Value {
        self.observe(&Value::Url(index));
        let subject = &self.subjects[index];
        if subject.state != State::Followed || !self.budget.take_text(PARSING_COST * subject.size())
        {
            return Value::Unknown;
        }
        referee::expected(&subject.case, &mut Untraced)
            .get(getter)
            .map_or(Value::Unknown, Value::from)
    }

    pub(super) fn get(&mut self, owner: &Value, name: &str) -> Value {
        match (owner, name) {
            (Value::Name(path, _), _) if path.len() + name.len() > MAX_PATH_BYTES => Value::Unknown,
            (Value::Name(path, offset), _)
                if ["window", "self", "globalThis"].contains(&&**path) =>
            {
                global(name, *offset)
            }
            (Value::Name(path, offset), _) => Value::Name(format!("{path}.{name}").into(), *offset),
            (Value::Module(path), _) => {
                self.get(&Value::Name(path.clone(), self.context.offset), name)
            }
            (Value::Url(index), "searchParams") => Value::SearchParams(*index),
            (Value::Url(index) | Value::SearchParams(index), _) => match Getter::from_name(name) {
                Some(getter) => self.getter(*index, getter),
                None => {
                    self.observe(owner);
                    Value::Unknown
                }
            },
            (Value::Document(_), "head" | "body" | "implementation") => owner.clone(),
            (Value::Frame(index), "contentDocument") => Value::Document(*index),
            (Value::Record(members, _), _) if self.budget.take_text(members.len()) => {
                let member = members.iter().rfind(|(key, _)| key == name);
                member.map_or(Value::Undefined, |(_, value)| value.clone())
            }
            (Value::List(items, _), _) => {
                let item = name.parse().ok().and_then(|index: usize| items.get(index));
                item.cloned().unwrap_or(Value::Unknown)
            }
            _ => Value::Unknown,
        }
    }

    pub(super) fn set(&mut self, owner: &Value, name: &str, value: &Value) -> Result<()> {
        match (owner, name) {
            (Value::Url(index), _) => match parse_setter(name) {
                Ok(setter) => self.use_setter(*index, setter, value),
                Err(_) if Getter::from_name(name).is_some() => {
                    Err(format!("{name} has no setter").into())
                }
                // An element has many properties that are no part of its URL.
                Err(_) if self.subjects[*index].case.via.is_element() && is_no_setter(name) => {
                    Ok(())
                }
                Err(unknown) => Err(unknown.into()),
            },
            (Value::SearchParams(_), _) => Err("searchParams has no setters".into()),
            (Value::Base(index), "href") if self.documents[*index].has_links => {
                Err("a case needs the <base> to be set before the link".into())
            }
            (Value::Base(index), "href") => {
                self.text(value).map(|base| self.documents[*index].base = Some(base))
            }
            (Value::Frame(index), "src") => {
                let media_type = self.string(value)?;
                let label = media_type.strip_prefix("text/html;charset=").ok_or("only a frame with an empty Blob of the type text/html;charset=LABEL is understood")?;
                self.documents[*index].encoding = Case::default().with_encoding(label)?.encoding;
                Ok(())
            }
            (Value::Name(..), _) if Setter::from_name(name).is_some() => Err(owner.problem()),
            (Value::Unknown | Value::Invalid(_) | Value::Undefined | Value::Text(_), _)
                if Setter::from_name(name).is_some() =>
            {
                Err(format!("{name} is set on something that is not known to be a URL").into())
            }
            _ => Ok(()),
        }
    }

    pub(super) fn use_setter(&mut self, index: usize, setter: Setter, value: &Value) -> Result<()> {
        match self.subjects[index].state {
            State::WaitsIn(document) if setter == Setter::Href => {
                self.subjects[index].state = State::Unknown;
                let href = self.text(value)?;
                let (subject, document) =
                    (&mut self.subjects[index], &mut self.documents[document]);
                document.has_links = true;
                subject.case.encoding.clone_from(&document.encoding);
                self.budget.take_text(document.base.as_ref().map_or(0, |base| base.len()));
                Ok(subject.start(&href, document.base.as_deref())?)
            }
            State::WaitsIn(_) => Err("a case needs the link's href to be set first".into()),
            _ => self.apply(index, setter.name(), std::slice::from_ref(value)),
        }
    }

    pub(super) fn apply(&mut self, index: usize, name: &str, arguments: &[Value]) -> Result<()> {
        if self.subjects[index].state != State::Followed {
            return Ok(());
        }
        if index < self.context.made_outside {
            return Err("only a run could tell whether this is reached, and how often; write out the calls that the script makes".into());
        }
        let texts: Vec<_> = arguments.iter().map(|it| self.text(it)).collect::<Result<_>>()?;
        self.spend(self.subjects[index].size())?;
        let is_later_piece = self.enter_piece(index);
        Ok(self.subjects[index].apply(name, &texts, self.context.is_prose && is_later_piece)?)
    }

    /// Keeps the state in which earlier pieces left the subject. Returns whether they made it.
    fn enter_piece(&mut self, index: usize) -> bool {
        let subject = &mut self.subjects[index];
        if std::mem::replace(&mut subject.piece, self.context.piece) != self.context.piece {
            let ops = subject.ops();
            subject.before_piece = Some(ops);
            subject.observed.extend((ops > 0).then_some(ops));
        }
        subject.before_piece.is_some()
    }

    /// Gives up following a subject, as something that is not understood has changed it.
    pub(super) fn lose(&mut self, index: usize) {
        if self.subjects[index].state == State::Followed {
            self.enter_piece(index);
            self.subjects[index].state = State::Lost;
        }
    }

    /// A subject whose input is not known yet.
    pub(super) fn create(&mut self, via: Via) -> usize {
        let mut subject = Subject::default();
        (subject.state, subject.case.via) = (State::Unknown, via);
        self.add_subject(subject)
    }

    fn add_subject(&mut self, mut subject: Subject) -> usize {
        self.budget.take_url();
        (subject.offset, subject.piece) = (self.context.offset, self.context.piece);
        self.subjects.push(subject);
        self.subjects.len() - 1
    }

    pub(super) fn copy(&mut self, index: usize) -> usize {
        let original = &mut self.subjects[index];
        self.budget.take_text(original.size());
        let mut copy = original.clone();
        (copy.used_after, copy.before_piece) = (None, None);
        original.used_after = Some(original.ops());
        self.add_subject(copy)
    }

    pub(super) fn start(&mut self, index: usize, input: &Value, base: &Value) -> Result<()> {
        let input = self.text(input)?;
        let base = match base {
            Value::Undefined => None,
            Value::Url(base) => Some(self.as_written(*base)?),
            _ => Some(self.text(base)?),
        };
        Ok(self.subjects[index].start(&input, base.as_deref())?)
    }

    /// The text of a URL that another is made from. If it was only parsed, the engine is to parse it too.
    pub(super) fn as_written(&mut self, index: usize) -> Result<Rc<[u16]>> {
        let subject = &mut self.subjects[index];
        if subject.ops() == 0 {
            subject.used_after = Some(0);
        }
        let Case { input, base, encoding, .. } = &subject.case;
        let is_plain = subject.ops() == 0 && base.is_none() && encoding.is_none();
        let value = match is_plain && subject.state == State::Followed {
            true => Value::from(input.as_str()),
            false => Value::Url(index),
        };
        self.observe(&Value::Url(index));
        self.text(&value)
    }

    /// A method of a document or an element, if it is one that a case depends on.
    pub(super) fn call_dom(
        &mut self,
        owner: &Value,
        method: &str,
        arguments: &[Value],
    ) -> Option<Result<Value>> {
        Some(match (owner, method, arguments) {
            (Value::Url(_) | Value::Base(_), "setAttribute", [name, value]) => {
                let result = self.string(name).and_then(|name| match name.as_str() {
                    "href" => self.set(owner, "href", value),
                    _ => Ok(()),
                });
                result.map(|()| Value::Undefined)
            }
            (Value::Url(_), "getAttribute", _) => Ok(Value::Unknown),
            (Value::Document(index), "createElement", [tag]) => {
                self.string(tag).map(|tag| self.create_element(*index, &tag.to_lowercase()))
            }
            (Value::Document(_), "createHTMLDocument", _) => {
                Ok(Value::Document(self.new_document()))
            }
            (Value::Document(_), "appendChild" | "append" | "prepend", [child]) => {
                Ok(child.clone())
            }
            _ => return None,
        })
    }

    fn new_document(&mut self) -> usize {
        self.documents.push(Document::default());
        self.documents.len() - 1
    }

    fn create_element(&mut self, document: usize, tag: &str) -> Value {
        let index = match tag {
            "a" => self.create(Via::A),
            "area" => self.create(Via::Area),
            "base" => return Value::Base(document),
            "iframe" => return Value::Frame(self.new_document()),
            _ => return Value::Unknown,
        };
        self.subjects[index].state = State::WaitsIn(document);
        Value::Url(index)
    }
}

/// What a name stands for that the script does not define.
pub(super) fn global(name: &str, offset: usize) -> Value {
    match name {
        "document" => Value::Document(0),
        _ if name.len() > MAX_PATH_BYTES => Value::Unknown,
        _ => Value::Name(name.into(), offset),
    }
}

fn is_no_setter(name: &str) -> bool {
    !name.is_empty() && text::closest(name, Setter::ALL.iter().map(|it| it.name())).is_none()
}
