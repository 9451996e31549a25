//! What a script can do with a URL: get an object for it, change it, and read its getters.

use std::fmt;

use encoding_rs::Encoding;

use crate::element::Element;
use crate::getters::Values;
use crate::query_object::{SearchParams, UrlObject};
use crate::recorder::Recorder;
use crate::step::S;
use crate::{Failure, Setter, Stage, Tracer, Url};

/// The entry point through which an input is parsed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Via {
    /// `new URL(input, base)`.
    #[default]
    Constructor,
    /// The `href` of an `<a>` element, in an `about:blank` document whose `<base>` has the base.
    A,
    /// The same, of an `<area>` element.
    Area,
    /// `URL.parse(input, base)`.
    Parse,
    /// `URL.canParse(input, base)`.
    CanParse,
    /// `new URLSearchParams(input)`. It takes no base and no encoding, and gives an object whose
    /// only getter is `searchParams`: the object as a string.
    SearchParams,
}

impl Via {
    /// Every entry point.
    pub const ALL: &[Self] =
        &[Self::Constructor, Self::A, Self::Area, Self::Parse, Self::CanParse, Self::SearchParams];

    /// Its name in a case, such as `canParse`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Constructor => "constructor",
            Self::A => "a",
            Self::Area => "area",
            Self::Parse => "parse",
            Self::CanParse => "canParse",
            Self::SearchParams => "URLSearchParams",
        }
    }

    /// The entry point with this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|via| via.name() == name)
    }

    /// Whether it is `<a>` or `<area>`.
    pub fn is_element(self) -> bool {
        matches!(self, Self::A | Self::Area)
    }

    /// Whether it gives an object that has `op`. An element has no `searchParams`,
    /// `URLSearchParams` has no setters, and `canParse` gives no object at all.
    pub fn has(self, op: Op<'_>) -> bool {
        match op {
            Op::Set(..) => !matches!(self, Self::CanParse | Self::SearchParams),
            _ => matches!(self, Self::Constructor | Self::Parse | Self::SearchParams),
        }
    }
}

impl fmt::Display for Via {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A change to a URL: a setter, or a call on its one `searchParams` object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Op<'a> {
    /// `url.pathname = value`, or another setter.
    Set(Setter, &'a str),
    /// `searchParams.append(name, value)`.
    Append(&'a str, &'a str),
    /// `searchParams.set(name, value)`.
    SetParam(&'a str, &'a str),
    /// `searchParams.delete(name)`, or `searchParams.delete(name, value)`.
    Delete(&'a str, Option<&'a str>),
    /// `searchParams.sort()`.
    Sort,
}

impl<'a> Op<'a> {
    /// Its name in a case, such as `pathname` or `searchParams.append`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Set(setter, _) => setter.name(),
            Self::Append(..) => "searchParams.append",
            Self::SetParam(..) => "searchParams.set",
            Self::Delete(..) => "searchParams.delete",
            Self::Sort => "searchParams.sort",
        }
    }

    /// The setter's value, or the call's arguments.
    pub fn arguments(self) -> impl Iterator<Item = &'a str> + Clone {
        let arguments = match self {
            Self::Set(_, value) => [Some(value), None],
            Self::Append(name, value) | Self::SetParam(name, value) => [Some(name), Some(value)],
            Self::Delete(name, value) => [Some(name), value],
            Self::Sort => [None, None],
        };
        arguments.into_iter().flatten()
    }

    /// The op with this name, if there is one that takes so many arguments.
    pub fn from_parts(name: &str, arguments: &[&'a str]) -> Option<Self> {
        Some(match (name, arguments) {
            ("searchParams.append", &[name, value]) => Self::Append(name, value),
            ("searchParams.set", &[name, value]) => Self::SetParam(name, value),
            ("searchParams.delete", &[name]) => Self::Delete(name, None),
            ("searchParams.delete", &[name, value]) => Self::Delete(name, Some(value)),
            ("searchParams.sort", []) => Self::Sort,
            (_, &[value]) => Self::Set(Setter::from_name(name)?, value),
            _ => return None,
        })
    }
}

/// What a script holds in the end.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Object(Kind);

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "a box would cost nearly every case an allocation")]
enum Kind {
    Url(UrlObject),
    Element(Box<Element>),
    SearchParams(SearchParams),
}

impl Object {
    /// Parses `input` through `via`, and applies `ops`, which `via` must [have](Via::has). Through
    /// `canParse`, only whether this succeeds is a result.
    pub fn run<'a>(
        via: Via,
        input: &str,
        base: Option<&str>,
        encoding: &'static Encoding,
        ops: impl Iterator<Item = Op<'a>>,
        tracer: &mut impl Tracer,
    ) -> Result<Self, Failure> {
        if via.is_element() {
            let mut element = Element::new(via, input, base, encoding, tracer);
            for op in ops {
                if let Op::Set(setter, value) = op {
                    element.set(setter, value, tracer);
                }
            }
            Ok(Self(Kind::Element(Box::new(element))))
        } else if via == Via::SearchParams {
            let mut object = SearchParams::new(input, tracer);
            for op in ops {
                object.apply(op, tracer);
            }
            Ok(Self(Kind::SearchParams(object)))
        } else {
            let parsed_url = Url::parse_with_encoding(input, base, encoding, tracer);
            trace_static_method(via, parsed_url.is_ok(), tracer);
            let mut object = UrlObject::new(parsed_url?);
            for op in ops {
                object.apply(op, tracer);
            }
            Ok(Self(Kind::Url(object)))
        }
    }

    /// The URL record. For an element whose URL is null, why it is. A `URLSearchParams` has no URL,
    /// so `about:blank` stands in, with the list as its query.
    pub fn into_url(self) -> Result<Url, Failure> {
        match self.0 {
            Kind::Url(object) => Ok(object.url),
            Kind::Element(element) => element.url,
            Kind::SearchParams(object) => Ok(object.stand_in_url()),
        }
    }

    /// Reads every getter.
    pub fn getters(&self, tracer: &mut impl Tracer) -> Values {
        match &self.0 {
            Kind::Url(object) => object.getters(tracer),
            Kind::Element(element) => element.getters(tracer),
            Kind::SearchParams(object) => object.getters(),
        }
    }
}

fn trace_static_method(via: Via, is_parsed: bool, tracer: &mut impl Tracer) {
    let step = match (via, is_parsed) {
        (Via::Parse, false) => S::ParseNull,
        (Via::Parse, true) => S::ParseUrl,
        (Via::CanParse, false) => S::CanParseFalse,
        (Via::CanParse, true) => S::CanParseTrue,
        _ => return,
    };
    Recorder::begin(tracer, Stage::Via(via), "").step(step);
}
