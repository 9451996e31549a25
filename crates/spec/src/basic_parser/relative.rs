//! The states between the scheme and the authority, which decide what comes from the base.

use super::{Flow, Parser, Run, State};
use crate::Component::{Host, Password, Path, Port, Query, Scheme, Username};
use crate::step::S;
use crate::{Tracer, Url, ValidationError as E};

impl<'a, T: Tracer> Parser<'a, '_, T> {
    pub(super) fn no_scheme_state(&mut self, c: Option<char>) -> Run {
        match self.base {
            None => Err(self.log.fail_with(S::NoSchemeNoBase, E::MissingSchemeNonRelativeUrl)),
            Some(base) if base.has_opaque_path() && c != Some('#') => {
                Err(self.log.fail_with(S::NoSchemeOpaqueBase, E::MissingSchemeNonRelativeUrl))
            }
            Some(base) if base.has_opaque_path() => {
                self.copy_from(base, S::NoSchemeFragment, &[Scheme, Path, Query]);
                self.start_fragment(S::NoSchemeFragment)
            }
            Some(base) if base.scheme != "file" => {
                self.go_back(S::NoSchemeRelative, State::Relative)
            }
            Some(_) => self.go_back(S::NoSchemeFile, State::File),
        }
    }

    pub(super) fn special_relative_or_authority_state(&mut self, c: Option<char>) -> Run {
        if c == Some('/') && self.remaining().starts_with(&['/']) {
            self.pointer += 1;
            self.go(S::SpecialRelativeSlashes, State::SpecialAuthorityIgnoreSlashes)
        } else {
            self.log.error(E::SpecialSchemeMissingFollowingSolidus);
            self.go_back(S::SpecialRelativeNoSlashes, State::Relative)
        }
    }

    pub(super) fn path_or_authority_state(&mut self, c: Option<char>) -> Run {
        if c == Some('/') {
            self.go(S::PathOrAuthorityAuthority, State::Authority)
        } else {
            self.go_back(S::PathOrAuthorityPath, State::Path)
        }
    }

    pub(super) fn relative_state(&mut self, c: Option<char>) -> Run {
        let base = self.required_base();
        self.copy_from(base, S::RelativeScheme, &[Scheme]);
        if c == Some('/') {
            return self.go(S::RelativeSlash, State::RelativeSlash);
        }
        if self.is_special_backslash(c) {
            self.log.error(E::InvalidReverseSolidus);
            return self.go(S::RelativeBackslash, State::RelativeSlash);
        }
        self.copy_from(base, S::RelativeCopy, &[Username, Password, Host, Port, Path, Query]);
        match c {
            Some('?') => self.start_query(S::RelativeQuery),
            Some('#') => self.start_fragment(S::RelativeFragment),
            Some(_) => {
                self.url.query = None;
                self.record(S::RelativeDropQuery, Query);
                self.shorten_path(S::RelativeShorten);
                self.state = State::Path;
                self.pointer -= 1;
                Ok(Flow::Continue)
            }
            None => Ok(Flow::Continue),
        }
    }

    pub(super) fn relative_slash_state(&mut self, c: Option<char>) -> Run {
        if self.url.is_special() && matches!(c, Some('/' | '\\')) {
            if c == Some('\\') {
                self.note_backslash(S::RelativeSlashBackslash);
            }
            self.go(S::RelativeSlashSpecial, State::SpecialAuthorityIgnoreSlashes)
        } else if c == Some('/') {
            self.go(S::RelativeSlashAuthority, State::Authority)
        } else {
            self.copy_from(
                self.required_base(),
                S::RelativeSlashPath,
                &[Username, Password, Host, Port],
            );
            self.state = State::Path;
            self.pointer -= 1;
            Ok(Flow::Continue)
        }
    }

    pub(super) fn special_authority_slashes_state(&mut self, c: Option<char>) -> Run {
        if c == Some('/') && self.remaining().starts_with(&['/']) {
            self.pointer += 1;
            self.go(S::SpecialSlashes, State::SpecialAuthorityIgnoreSlashes)
        } else {
            self.log.error(E::SpecialSchemeMissingFollowingSolidus);
            self.go_back(S::SpecialSlashesMissing, State::SpecialAuthorityIgnoreSlashes)
        }
    }

    pub(super) fn special_authority_ignore_slashes_state(&mut self, c: Option<char>) -> Run {
        if !matches!(c, Some('/' | '\\')) {
            self.go_back(S::IgnoreSlashesEnd, State::Authority)
        } else {
            self.log.error(E::SpecialSchemeMissingFollowingSolidus);
            self.go(S::IgnoreSlashesSkip, State::SpecialAuthorityIgnoreSlashes)
        }
    }

    fn required_base(&self) -> &'a Url {
        self.base.expect("every way into the relative state checks for a base")
    }
}
