//! What a script's expressions stand for.

use std::rc::Rc;

use urlproof_engines::text;

#[derive(Clone, Debug)]
pub(super) enum Value {
    Text(Rc<[u16]>),
    Number(f64),
    /// Also the `None` and `null` of languages other than JavaScript.
    Undefined,
    /// With how deeply lists and records are nested in it.
    List(Rc<[Value]>, usize),
    Record(Rc<[(String, Value)]>, usize),
    /// Only a run could tell what it is. That is a problem once a case depends on it.
    Unknown,
    /// It is unknown because of this problem.
    Invalid(Rc<Problem>),
    /// A path that the script does not define, such as `console.log`, and where it begins.
    Name(Rc<str>, usize),
    /// What `require` gives for this specifier.
    Module(Rc<str>),
    /// By its place among the script's functions.
    Function(usize),
    /// A URL object or a link, by its place among the subjects.
    Url(usize),
    SearchParams(usize),
    /// rust-url's `Url::options()`, with its base.
    ParseOptions(Rc<Value>),
    /// By its place among the documents. Its `head`, `body` and `implementation` are the same value.
    Document(usize),
    /// The `<base>` of that document.
    Base(usize),
    /// An `<iframe>` with that document.
    Frame(usize),
}

/// What is not understood.
#[derive(Clone, Debug)]
pub(super) struct Problem {
    /// The byte of the text, if the cause is elsewhere than at the call or the assignment.
    pub(super) offset: Option<usize>,
    pub(super) cause: String,
}

pub(super) type Result<T> = std::result::Result<T, Problem>;

impl<T: Into<String>> From<T> for Problem {
    fn from(cause: T) -> Self {
        Self { offset: None, cause: cause.into() }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.encode_utf16().collect())
    }
}

impl Value {
    pub(super) fn depth(&self) -> usize {
        match self {
            Self::List(_, depth) | Self::Record(_, depth) => *depth,
            _ => 0,
        }
    }

    /// The subject that it is, or is a part of.
    pub(super) fn subject(&self) -> Option<usize> {
        match self {
            Self::Url(index) | Self::SearchParams(index) => Some(*index),
            _ => None,
        }
    }

    /// Whether the script's author wrote it out.
    pub(super) fn is_literal(&self) -> bool {
        matches!(self, Self::Text(_) | Self::Number(_))
    }

    /// Why the value cannot be made a string, or be used as a URL.
    pub(super) fn problem(&self) -> Problem {
        match self {
            Self::Invalid(problem) => Problem::clone(problem),
            Self::Name(path, offset) => {
                let name = path.split('.').next().unwrap_or_default();
                let cause = match name {
                    "location" => {
                        "is not supported: it would navigate or connect, and urlproof never does"
                    }
                    _ => "is neither defined in the script nor a part of the URL API",
                };
                let cause = format!("`{}` {cause}", text::abridged(name, 60));
                Problem { offset: Some(*offset), cause }
            }
            _ => "only a run of the script could tell this value; write it as a string".into(),
        }
    }
}
