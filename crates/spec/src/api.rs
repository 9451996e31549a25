//! <https://url.spec.whatwg.org/#url-class>

use std::fmt;
use std::ops::ControlFlow;

use encoding_rs::{Encoding, UTF_8};

use crate::basic_parser::{self, State};
use crate::recorder::Recorder;
use crate::step::S;
use crate::{Component, Effect, Failure, Path, PercentEncodeSet, Stage, Tracer, Url, urlencoded};

/// An attribute of the URL API that can be set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the standard's names for the attributes")]
pub enum Setter {
    Href,
    Protocol,
    Username,
    Password,
    Host,
    Hostname,
    Port,
    Pathname,
    Search,
    Hash,
}

impl Setter {
    /// Every setter, in the standard's order.
    pub const ALL: &[Self] = &[
        Self::Href,
        Self::Protocol,
        Self::Username,
        Self::Password,
        Self::Host,
        Self::Hostname,
        Self::Port,
        Self::Pathname,
        Self::Search,
        Self::Hash,
    ];

    /// The attribute's name, such as `pathname`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Href => "href",
            Self::Protocol => "protocol",
            Self::Username => "username",
            Self::Password => "password",
            Self::Host => "host",
            Self::Hostname => "hostname",
            Self::Port => "port",
            Self::Pathname => "pathname",
            Self::Search => "search",
            Self::Hash => "hash",
        }
    }

    /// The setter of the attribute with this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|setter| setter.name() == name)
    }
}

impl fmt::Display for Setter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Url {
    /// <https://url.spec.whatwg.org/#api-url-parser>
    pub fn parse(
        input: &str,
        base: Option<&str>,
        tracer: &mut impl Tracer,
    ) -> Result<Self, Failure> {
        Self::parse_with_encoding(input, base, UTF_8, tracer)
    }

    /// Like [`Url::parse`], in a document with a legacy encoding. The base is parsed as UTF-8.
    pub fn parse_with_encoding(
        input: &str,
        base: Option<&str>,
        encoding: &'static Encoding,
        tracer: &mut impl Tracer,
    ) -> Result<Self, Failure> {
        let mut parsed_base = None;
        if let Some(base) = base {
            let mut log = Recorder::begin(tracer, Stage::Base, base);
            let result = basic_parser::parse(base, None, UTF_8, &mut log);
            parsed_base = Some(result.inspect_err(|_| log.step(S::BaseInvalid))?);
        }
        let mut log = Recorder::begin(tracer, Stage::Input, input);
        basic_parser::parse(input, parsed_base.as_ref(), encoding, &mut log)
    }

    /// Runs a setter. Where the `href` setter would throw, nothing changes. The trace tells whether
    /// a setter refused its value, and why.
    pub fn set<T: Tracer>(&mut self, setter: Setter, value: &str, tracer: &mut T) {
        let _ = self.run_setter(setter, value, tracer);
    }

    /// Breaks if the setter throws, or returns in its first step because this URL cannot have the
    /// component.
    pub(crate) fn run_setter<T: Tracer>(
        &mut self,
        setter: Setter,
        value: &str,
        tracer: &mut T,
    ) -> ControlFlow<()> {
        let log = &mut Recorder::begin(tracer, Stage::Setter(setter), value);
        let no_authority = self.cannot_have_username_password_port();
        match setter {
            Setter::Href => {
                let Ok(parsed_url) = basic_parser::parse(value, None, UTF_8, log) else {
                    return ControlFlow::Break(());
                };
                log.step(S::HrefSet);
                *self = parsed_url;
            }
            Setter::Protocol => {
                basic_parser::modify(self, &format!("{value}:"), 0, State::SchemeStart, log)
            }
            Setter::Username if no_authority => refuse(S::UsernameRefused, log)?,
            Setter::Username => {
                self.username = encode_userinfo(value, S::UsernameSet, Component::Username, log)
            }
            Setter::Password if no_authority => refuse(S::PasswordRefused, log)?,
            Setter::Password => {
                self.password = encode_userinfo(value, S::PasswordSet, Component::Password, log)
            }
            Setter::Host if self.has_opaque_path() => refuse(S::HostRefused, log)?,
            Setter::Host => basic_parser::modify(self, value, 0, State::Host, log),
            Setter::Hostname if self.has_opaque_path() => refuse(S::HostnameRefused, log)?,
            Setter::Hostname => basic_parser::modify(self, value, 0, State::Hostname, log),
            Setter::Port if no_authority => refuse(S::PortRefused, log)?,
            Setter::Port if value.is_empty() => {
                log.wrote(S::PortCleared, Effect::Clear(Component::Port), "");
                self.port = None;
            }
            Setter::Port => basic_parser::modify(self, value, 0, State::Port, log),
            Setter::Pathname if self.has_opaque_path() => refuse(S::PathnameRefused, log)?,
            Setter::Pathname => {
                log.wrote(S::PathnameEmptied, Effect::Set(Component::Path), "");
                self.path = Path::List(Vec::new());
                basic_parser::modify(self, value, 0, State::PathStart, log);
            }
            Setter::Search if value.is_empty() => {
                log.wrote(S::SearchCleared, Effect::Clear(Component::Query), "");
                self.query = None;
            }
            Setter::Search => {
                let skip = usize::from(value.starts_with('?'));
                if skip == 1 {
                    log.step(S::SearchPrefix);
                }
                log.wrote(S::SearchEmptied, Effect::Set(Component::Query), "");
                self.query = Some(String::new());
                basic_parser::modify(self, value, skip, State::Query, log);
            }
            Setter::Hash if value.is_empty() => {
                log.wrote(S::HashCleared, Effect::Clear(Component::Fragment), "");
                self.fragment = None;
            }
            Setter::Hash => {
                let skip = usize::from(value.starts_with('#'));
                if skip == 1 {
                    log.step(S::HashPrefix);
                }
                log.wrote(S::HashEmptied, Effect::Set(Component::Fragment), "");
                self.fragment = Some(String::new());
                basic_parser::modify(self, value, skip, State::Fragment, log);
            }
        }
        ControlFlow::Continue(())
    }

    /// The list of the `searchParams` getter.
    ///
    /// It is always the parsed query. Step 6 of the `search` setter can be read as parsing the value
    /// with the tabs and newlines that step 5 drops; the model reads it as parsing what is left.
    pub fn search_params(&self, tracer: &mut impl Tracer) -> Vec<(String, String)> {
        urlencoded::parse(self.query().unwrap_or(""), tracer)
    }
}

fn refuse<T: Tracer>(step: S, log: &mut Recorder<'_, T>) -> ControlFlow<()> {
    log.step(step);
    ControlFlow::Break(())
}

/// <https://url.spec.whatwg.org/#set-the-username> and its twin for the password.
fn encode_userinfo<T: Tracer>(
    value: &str,
    step: S,
    component: Component,
    log: &mut Recorder<'_, T>,
) -> String {
    if Recorder::<T>::ENABLED {
        log.locate(value.char_indices().map(|(offset, _)| offset).collect());
    }
    log.wrote(step, Effect::Set(component), "");
    let mut output = String::new();
    for (pointer, c) in value.chars().enumerate() {
        log.point_at(pointer, Some(c));
        let encoded = PercentEncodeSet::Userinfo.encode_code_point(c, &mut output);
        log.wrote(step, Effect::Append(component), encoded);
    }
    output
}
