//! The states that read the scheme.

use super::{Flow, Parser, Run, State};
use crate::step::S;
use crate::url::{default_port, is_special_scheme};
use crate::{Component, Host, Path, Tracer, ValidationError as E};

impl<T: Tracer> Parser<'_, '_, T> {
    pub(super) fn scheme_start_state(&mut self, c: Option<char>) -> Run {
        match c {
            Some(c) if c.is_ascii_alphabetic() => {
                self.buffer.push(c.to_ascii_lowercase());
                self.go(S::SchemeStartAlpha, State::Scheme)
            }
            _ if self.state_override.is_none() => self.go_back(S::SchemeStartNone, State::NoScheme),
            _ => Err(self.log.fail(S::SchemeStartInvalid)),
        }
    }

    pub(super) fn scheme_state(&mut self, c: Option<char>) -> Run {
        match c {
            Some(c) if c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.') => {
                self.buffer.push(c.to_ascii_lowercase());
                self.go(S::SchemeAppend, State::Scheme)
            }
            Some(':') => self.end_scheme(),
            _ if self.state_override.is_none() => {
                self.buffer.clear();
                self.pointer = -1;
                self.go(S::SchemeStartOver, State::NoScheme)
            }
            _ => Err(self.log.fail(S::SchemeInvalid)),
        }
    }

    /// Step 2 of the scheme state.
    fn end_scheme(&mut self) -> Run {
        if self.state_override.is_some()
            && let Some(step) = self.objection_to_new_scheme()
        {
            self.log.step(step);
            return Ok(Flow::Return);
        }
        self.url.scheme.clone_from(&self.buffer);
        self.record(S::SchemeSet, Component::Scheme);
        if self.state_override.is_some() {
            if self.url.port.is_some() && self.url.port == default_port(&self.url.scheme) {
                self.url.port = None;
                self.record(S::SchemeDefaultPort, Component::Port);
            }
            return Ok(Flow::Return);
        }
        self.buffer.clear();
        if self.url.scheme == "file" {
            if !self.remaining().starts_with(&['/', '/']) {
                self.log.error(E::SpecialSchemeMissingFollowingSolidus);
            }
            self.go(S::SchemeFile, State::File)
        } else if self.url.is_special()
            && self.base.is_some_and(|base| base.scheme == self.url.scheme)
        {
            self.go(S::SchemeSameAsBase, State::SpecialRelativeOrAuthority)
        } else if self.url.is_special() {
            self.go(S::SchemeSpecial, State::SpecialAuthoritySlashes)
        } else if self.remaining().starts_with(&['/']) {
            self.pointer += 1;
            self.go(S::SchemeSlash, State::PathOrAuthority)
        } else {
            self.url.path = Path::Opaque(String::new());
            self.record(S::SchemeOpaque, Component::Path);
            self.state = State::OpaquePath;
            Ok(Flow::Continue)
        }
    }

    /// Step 2.1 of the scheme state.
    fn objection_to_new_scheme(&self) -> Option<S> {
        let url = &self.url;
        if url.is_special() && !is_special_scheme(&self.buffer) {
            Some(S::SchemeStaysSpecial)
        } else if !url.is_special() && is_special_scheme(&self.buffer) {
            Some(S::SchemeStaysNonSpecial)
        } else if (url.includes_credentials() || url.port.is_some()) && self.buffer == "file" {
            Some(S::SchemeFileWithCredentials)
        } else if url.scheme == "file" && url.host == Some(Host::Empty) {
            Some(S::SchemeFileWithoutHost)
        } else {
            None
        }
    }
}
