//! <https://url.spec.whatwg.org/#concept-basic-url-parser>
//!
//! Each state is a method, in the standard's order within its file. `c` is `None` at the EOF code
//! point.

mod authority;
mod file;
mod path;
mod query;
mod relative;
mod scheme;

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};

use crate::recorder::Recorder;
use crate::step::S;
use crate::validation::starts_with_invalid_url_unit;
use crate::{Component, Effect, Failure, Host, Tracer, Url, ValidationError as E};

/// The basic URL parser without a url or a state override.
pub(crate) fn parse<T: Tracer>(
    input: &str,
    base: Option<&Url>,
    encoding: &'static Encoding,
    log: &mut Recorder<'_, T>,
) -> Result<Url, Failure> {
    let mut url = Url::new();
    let is_c0_control_or_space = |c: char| c <= ' ';
    let start = input.len() - input.trim_start_matches(is_c0_control_or_space).len();
    let end = start + input[start..].trim_end_matches(is_c0_control_or_space).len();
    if start > 0 || end < input.len() {
        let position = if start > 0 { 0 } else { end };
        log.locate(vec![position]);
        log.point_at(0, input[position..].chars().next());
        log.error(E::InvalidUrlUnit);
        log.step(S::Trim);
    }
    let input = remove_tabs_and_newlines(&input[..end], start, log);
    Parser::new(&mut url, &input, base, encoding, None, log).run()?;
    Ok(url)
}

/// The basic URL parser with a url and a state override, on `value` less its first `skip` bytes.
pub(crate) fn modify<T: Tracer>(
    url: &mut Url,
    value: &str,
    skip: usize,
    state_override: State,
    log: &mut Recorder<'_, T>,
) {
    let input = remove_tabs_and_newlines(value, skip, log);
    // The URL API ignores failure, and keeps whatever was changed before it.
    let _ = Parser::new(url, &input, None, UTF_8, Some(state_override), log).run();
}

/// Steps 2 and 3, on `text[start..]`.
fn remove_tabs_and_newlines<T: Tracer>(
    text: &str,
    start: usize,
    log: &mut Recorder<'_, T>,
) -> Vec<char> {
    let is_tab_or_newline = |c: char| matches!(c, '\t' | '\n' | '\r');
    let mut input = Vec::with_capacity(text.len());
    let mut offsets = Vec::with_capacity(if Recorder::<T>::ENABLED { text.len() + 1 } else { 0 });
    let mut removed_any = false;
    for (offset, c) in text[start..].char_indices() {
        if !is_tab_or_newline(c) {
            input.push(c);
            if Recorder::<T>::ENABLED {
                offsets.push(start + offset);
            }
        } else if Recorder::<T>::ENABLED && !removed_any {
            removed_any = true;
            log.locate(vec![start + offset]);
            log.point_at(0, Some(c));
            log.error(E::InvalidUrlUnit);
            log.step(S::StripTabs);
        }
    }
    if Recorder::<T>::ENABLED {
        offsets.push(text.len());
        log.locate(offsets);
    }
    input
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    SchemeStart,
    Scheme,
    NoScheme,
    SpecialRelativeOrAuthority,
    PathOrAuthority,
    Relative,
    RelativeSlash,
    SpecialAuthoritySlashes,
    SpecialAuthorityIgnoreSlashes,
    Authority,
    Host,
    Hostname,
    Port,
    File,
    FileSlash,
    FileHost,
    PathStart,
    Path,
    OpaquePath,
    Query,
    Fragment,
}

/// How a run of a state ends, unless it is in failure.
enum Flow {
    Continue,
    Return,
}

type Run = Result<Flow, Failure>;

struct Parser<'a, 't, T> {
    url: &'a mut Url,
    input: &'a [char],
    base: Option<&'a Url>,
    encoding: &'static Encoding,
    state_override: Option<State>,
    state: State,
    buffer: String,
    at_sign_seen: bool,
    inside_brackets: bool,
    password_token_seen: bool,
    pointer: isize,
    log: &'a mut Recorder<'t, T>,
}

impl<'a, 't, T: Tracer> Parser<'a, 't, T> {
    fn new(
        url: &'a mut Url,
        input: &'a [char],
        base: Option<&'a Url>,
        encoding: &'static Encoding,
        state_override: Option<State>,
        log: &'a mut Recorder<'t, T>,
    ) -> Self {
        if encoding.output_encoding() != encoding {
            log.point_at(0, None);
            log.step(S::OutputEncoding);
        }
        Self {
            url,
            input,
            base,
            encoding: encoding.output_encoding(),
            state_override,
            state: state_override.unwrap_or(State::SchemeStart),
            buffer: String::with_capacity(input.len()),
            at_sign_seen: false,
            inside_brackets: false,
            password_token_seen: false,
            pointer: 0,
            log,
        }
    }

    /// Step 9.
    fn run(mut self) -> Result<(), Failure> {
        loop {
            let c = self.input.get(self.pointer as usize).copied();
            self.log.point_at(self.pointer as usize, c);
            let flow = match self.state {
                State::SchemeStart => self.scheme_start_state(c),
                State::Scheme => self.scheme_state(c),
                State::NoScheme => self.no_scheme_state(c),
                State::SpecialRelativeOrAuthority => self.special_relative_or_authority_state(c),
                State::PathOrAuthority => self.path_or_authority_state(c),
                State::Relative => self.relative_state(c),
                State::RelativeSlash => self.relative_slash_state(c),
                State::SpecialAuthoritySlashes => self.special_authority_slashes_state(c),
                State::SpecialAuthorityIgnoreSlashes => {
                    self.special_authority_ignore_slashes_state(c)
                }
                State::Authority => self.authority_state(c),
                State::Host | State::Hostname => self.host_state(c),
                State::Port => self.port_state(c),
                State::File => self.file_state(c),
                State::FileSlash => self.file_slash_state(c),
                State::FileHost => self.file_host_state(c),
                State::PathStart => self.path_start_state(c),
                State::Path => self.path_state(c),
                State::OpaquePath => self.opaque_path_state(c),
                State::Query => self.query_state(c),
                State::Fragment => self.fragment_state(c),
            }?;
            if matches!(flow, Flow::Return) || self.pointer >= self.input.len() as isize {
                return Ok(());
            }
            self.pointer += 1;
        }
    }

    /// The code point substring from pointer to the end of input.
    fn rest(&self) -> &'a [char] {
        &self.input[self.pointer as usize..]
    }

    fn remaining(&self) -> &'a [char] {
        &self.rest()[1..]
    }

    /// Sets the state, and goes on with the next code point.
    #[inline(always)]
    fn go(&mut self, step: S, state: State) -> Run {
        self.log.step(step);
        self.state = state;
        Ok(Flow::Continue)
    }

    /// Sets the state and decreases pointer by 1, so that the new state sees c too.
    #[inline(always)]
    fn go_back(&mut self, step: S, state: State) -> Run {
        self.pointer -= 1;
        self.go(step, state)
    }

    /// Sets the query to the empty string, and the state to the query state.
    fn start_query(&mut self, step: S) -> Run {
        self.log.wrote(step, Effect::Set(Component::Query), "");
        self.url.query = Some(String::new());
        self.state = State::Query;
        Ok(Flow::Continue)
    }

    /// Sets the fragment to the empty string, and the state to the fragment state.
    fn start_fragment(&mut self, step: S) -> Run {
        self.log.wrote(step, Effect::Set(Component::Fragment), "");
        self.url.fragment = Some(String::new());
        self.state = State::Fragment;
        Ok(Flow::Continue)
    }

    fn is_special_backslash(&self, c: Option<char>) -> bool {
        c == Some('\\') && self.url.is_special()
    }

    fn note_backslash(&mut self, step: S) {
        self.log.error(E::InvalidReverseSolidus);
        self.log.step(step);
    }

    /// The two checks that the path, query and fragment states make of each code point.
    fn validate_url_unit(&mut self) {
        if T::VALIDATION && starts_with_invalid_url_unit(self.rest()) {
            self.log.error(E::InvalidUrlUnit);
        }
    }

    /// Sets each of `components` to base's.
    fn copy_from(&mut self, base: &Url, step: S, components: &[Component]) {
        for &component in components {
            match component {
                Component::Scheme => self.url.scheme.clone_from(&base.scheme),
                Component::Username => self.url.username.clone_from(&base.username),
                Component::Password => self.url.password.clone_from(&base.password),
                Component::Host => self.url.host.clone_from(&base.host),
                Component::Port => self.url.port = base.port,
                Component::Path => self.url.path.clone_from(&base.path),
                Component::Query => self.url.query.clone_from(&base.query),
                _ => unreachable!("no step copies {component:?} from the base"),
            }
            self.record(step, component);
        }
    }

    /// Records that `step` gave `component` the value that it has now.
    #[inline(always)]
    fn record(&mut self, step: S, component: Component) {
        if !T::STEPS {
            return;
        }
        let url = &*self.url;
        let text: Option<Cow<'_, str>> = match component {
            Component::Scheme => Some(url.scheme().into()),
            Component::Username => Some(url.username().into()),
            Component::Password => Some(url.password().into()),
            Component::Host => url.host().map(Host::serialize),
            Component::Port => url.port.map(|port| port.to_string().into()),
            Component::Path => Some(url.path.serialize().into()),
            Component::Query => url.query().map(Cow::from),
            _ => unreachable!("no step sets {component:?} whole"),
        };
        match text {
            Some(text) => self.log.wrote(step, Effect::Set(component), &text),
            None => self.log.wrote(step, Effect::Clear(component), ""),
        }
    }
}
