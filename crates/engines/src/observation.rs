//! What an engine answers.

use std::fmt;

use serde::de::{self, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde::ser::{SerializeMap, Serializer};
use serde::{Deserialize, Serialize};

use crate::json::JsString;
use crate::text;

/// What became of a case. An expected result has the same form, with only the getters to check.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Observation {
    /// The input parsed. As JSON, the getters by name.
    Url(Getters),
    /// The input was refused: `{"failure": true}`.
    Failure,
    /// The engine cannot run such a case: `{"unsupported": true}`.
    Unsupported,
    /// The engine died or answered nonsense: `{"crash": "why"}`.
    Crash(String),
    /// The engine hung: `{"timeout": true}`.
    Timeout,
    /// `URL.canParse` returned true: `{"parses": true}`.
    Parses,
}

impl Observation {
    /// The value of a getter, if the input parsed and the getter was reported.
    pub fn get(&self, getter: Getter) -> Option<&str> {
        self.getters()?.get(getter)
    }

    /// The getters, if the input parsed.
    pub fn getters(&self) -> Option<&Getters> {
        match self {
            Self::Url(getters) => Some(getters),
            _ => None,
        }
    }

    /// The getters that both observations have, with different values.
    pub fn differing<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Getter> + 'a {
        let differs =
            |&getter: &Getter| self.get(getter).zip(other.get(getter)).is_some_and(|(a, b)| a != b);
        Getter::ALL.iter().copied().filter(differs)
    }

    /// Whether both have the same outcome, and differ in no getter that both have.
    pub fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Url(a), Self::Url(b)) if a.spans == b.spans && a.text == b.text => true,
            _ => {
                std::mem::discriminant(self) == std::mem::discriminant(other)
                    && self.differing(other).next().is_none()
            }
        }
    }

    /// The observation as it is fit to be recorded: a crash without its standard error, which may
    /// differ each time.
    #[must_use]
    pub fn without_standard_error(self) -> Self {
        match self {
            Self::Crash(why) => Self::Crash(crate::crash::first_clause(&why).to_owned()),
            other => other,
        }
    }

    /// Reads an expected result: failure, that it parses, or at least one getter and nothing else.
    pub fn deserialize_expected<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Self, D::Error> {
        match deserializer.deserialize_map(ObservationVisitor { is_strict: true })? {
            Self::Url(getters) if getters.iter().next().is_none() => {
                Err(de::Error::custom("\"expected\" is empty, so the case has nothing to check"))
            }
            expected @ (Self::Url(_) | Self::Failure | Self::Parses) => Ok(expected),
            _ => Err(de::Error::custom(
                "\"expected\" must be getters or {\"failure\": true}, or {\"parses\": true} through canParse",
            )),
        }
    }
}

/// A getter of the URL API.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the standard's names for the attributes")]
pub enum Getter {
    Href,
    Origin,
    Protocol,
    Username,
    Password,
    Host,
    Hostname,
    Port,
    Pathname,
    Search,
    Hash,
    /// `searchParams`, as a string.
    SearchParams,
}

impl Getter {
    /// Every getter.
    pub const ALL: &[Self] = &[
        Self::Href,
        Self::Origin,
        Self::Protocol,
        Self::Username,
        Self::Password,
        Self::Host,
        Self::Hostname,
        Self::Port,
        Self::Pathname,
        Self::Search,
        Self::Hash,
        Self::SearchParams,
    ];
    const NAMES: [&str; Self::ALL.len()] = [
        "href",
        "origin",
        "protocol",
        "username",
        "password",
        "host",
        "hostname",
        "port",
        "pathname",
        "search",
        "hash",
        "searchParams",
    ];

    /// The attribute's name, such as `pathname`.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The getter of the attribute with this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|getter| getter.name() == name)
    }
}

impl fmt::Display for Getter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The values of some or all getters. They share one buffer, as a fuzzer makes millions of them.
#[derive(Clone, Default)]
pub struct Getters {
    text: String,
    /// For each getter, where its value starts and one more than where it ends; zeros if absent.
    spans: [(u32, u32); Getter::ALL.len()],
}

impl Getters {
    /// No getters, with room for `bytes` of values.
    pub(crate) fn with_capacity(bytes: usize) -> Self {
        Self { text: String::with_capacity(bytes), ..Self::default() }
    }

    /// The first of [`Getter::ALL`], whose values follow each other in `text` and end at `ends`.
    pub(crate) fn from_ends(text: String, ends: &[usize]) -> Self {
        assert!(u32::try_from(text.len() + 1).is_ok(), "the getters have less than 4 GiB");
        let mut getters = Self { text, ..Self::default() };
        let mut start = 0;
        for (span, &end) in getters.spans.iter_mut().zip(ends) {
            *span = (start, end as u32 + 1);
            start = end as u32;
        }
        getters
    }

    /// The value of `getter`, if it was reported.
    pub fn get(&self, getter: Getter) -> Option<&str> {
        let (start, end) = self.spans[getter as usize];
        self.text.get(start as usize..(end as usize).checked_sub(1)?)
    }

    /// Gives `getter` a value.
    pub fn set(&mut self, getter: Getter, value: &str) {
        let offset =
            |length: usize| u32::try_from(length).expect("the getters have less than 4 GiB");
        let start = offset(self.text.len());
        self.text += value;
        self.spans[getter as usize] = (start, offset(self.text.len() + 1));
    }

    /// Leaves `getter` out.
    pub fn remove(&mut self, getter: Getter) {
        self.spans[getter as usize] = (0, 0);
    }

    /// The reported getters and their values, in the order of [`Getter::ALL`].
    pub fn iter(&self) -> impl Iterator<Item = (Getter, &str)> {
        Getter::ALL.iter().filter_map(|&getter| Some((getter, self.get(getter)?)))
    }
}

impl<S: AsRef<str>> FromIterator<(Getter, S)> for Getters {
    fn from_iter<I: IntoIterator<Item = (Getter, S)>>(values: I) -> Self {
        let mut getters = Self::default();
        getters.extend(values);
        getters
    }
}

impl<S: AsRef<str>> Extend<(Getter, S)> for Getters {
    fn extend<I: IntoIterator<Item = (Getter, S)>>(&mut self, values: I) {
        values.into_iter().for_each(|(getter, value)| self.set(getter, value.as_ref()));
    }
}

impl PartialEq for Getters {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Getters {}

impl std::hash::Hash for Getters {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.iter().for_each(|entry| entry.hash(state));
    }
}

impl fmt::Debug for Getters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter().map(|(getter, value)| (getter.name(), value))).finish()
    }
}

impl Serialize for Observation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        match self {
            Self::Url(getters) => getters
                .iter()
                .try_for_each(|(getter, value)| map.serialize_entry(getter.name(), value))?,
            Self::Failure => map.serialize_entry("failure", &true)?,
            Self::Unsupported => map.serialize_entry("unsupported", &true)?,
            Self::Crash(why) => map.serialize_entry("crash", why)?,
            Self::Timeout => map.serialize_entry("timeout", &true)?,
            Self::Parses => map.serialize_entry("parses", &true)?,
        }
        map.end()
    }
}

/// Keys that it does not know are passed over, so that an engine can say more than is asked.
impl<'de> Deserialize<'de> for Observation {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ObservationVisitor { is_strict: false })
    }
}

struct ObservationVisitor {
    is_strict: bool,
}

impl<'de> Visitor<'de> for ObservationVisitor {
    type Value = Observation;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of getters, or {\"failure\": true}")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Observation, A::Error> {
        let mut getters = Getters::default();
        let (mut outcome, mut parses) = (None, None);
        while let Some(key) = map.next_key::<JsString<'_>>()? {
            let key = key.to_scalar_values();
            if let Some(getter) = Getter::from_name(&key) {
                if getters.text.capacity() == 0 {
                    getters.text.reserve(192);
                }
                getters.set(getter, &map.next_value::<JsString<'_>>()?.to_scalar_values());
                continue;
            }
            let said = match &*key {
                "failure" => map.next_value::<bool>()?.then_some(Observation::Failure),
                "unsupported" => map.next_value::<bool>()?.then_some(Observation::Unsupported),
                "timeout" => map.next_value::<bool>()?.then_some(Observation::Timeout),
                "crash" => Some(Observation::Crash(
                    map.next_value::<JsString<'_>>()?.to_scalar_values().into(),
                )),
                "parses" => {
                    parses = map.next_value::<serde_json::Value>()?.as_bool();
                    None
                }
                _ if self.is_strict => {
                    let names = [&Getter::NAMES[..], &["failure", "parses"]].concat();
                    return Err(de::Error::custom(text::unknown("getter", &key, &names)));
                }
                _ => map.next_value::<IgnoredAny>().map(|_| None)?,
            };
            outcome = said.or(outcome);
        }
        let has_getters = getters.iter().next().is_some();
        match outcome {
            Some(_) if self.is_strict && has_getters => {
                Err(de::Error::custom("a case cannot expect both failure and getters"))
            }
            Some(outcome) => Ok(outcome),
            None => match (parses, has_getters) {
                (Some(true), false) => Ok(Observation::Parses),
                (Some(false), false) => Ok(Observation::Failure),
                (Some(_), true) if self.is_strict => {
                    Err(de::Error::custom("a case cannot expect both \"parses\" and getters"))
                }
                _ => Ok(Observation::Url(getters)),
            },
        }
    }
}
