//! The states that read the path.

use super::file::{is_normalized_windows_drive_letter, is_windows_drive_letter};
use super::{Flow, Parser, Run, State};
use crate::step::S;
use crate::{Component, Effect, Path, PercentEncodeSet, Tracer, ValidationError as E};

impl<T: Tracer> Parser<'_, '_, T> {
    pub(super) fn path_start_state(&mut self, c: Option<char>) -> Run {
        if self.url.is_special() {
            if c == Some('\\') {
                self.note_backslash(S::PathStartBackslash);
            }
            return match c {
                Some('/' | '\\') => self.go(S::PathStartSpecial, State::Path),
                _ => self.go_back(S::PathStartNoSlash, State::Path),
            };
        }
        match c {
            Some('?') if self.state_override.is_none() => self.start_query(S::PathStartQuery),
            Some('#') if self.state_override.is_none() => self.start_fragment(S::PathStartFragment),
            Some('/') => self.go(S::PathStartPath, State::Path),
            Some(_) => self.go_back(S::PathStartPath, State::Path),
            None if self.state_override.is_some() && self.url.host.is_none() => {
                self.append_segment(S::PathStartNoHost, String::new());
                Ok(Flow::Continue)
            }
            None => self.go(S::PathStartEnd, State::PathStart),
        }
    }

    pub(super) fn path_state(&mut self, c: Option<char>) -> Run {
        let is_slash = c == Some('/') || self.is_special_backslash(c);
        let ends_path = self.state_override.is_none() && matches!(c, Some('?' | '#'));
        if let Some(c) = c
            && !is_slash
            && !ends_path
        {
            self.validate_url_unit();
            let encoded = PercentEncodeSet::Path.encode_code_point(c, &mut self.buffer);
            let step = if encoded.len() == 1 { S::PathAppend } else { S::PathEncode };
            self.log.wrote(step, Effect::Append(Component::Segment), encoded);
            return Ok(Flow::Continue);
        }

        if self.is_special_backslash(c) {
            self.note_backslash(S::PathBackslash);
        }
        if is_double_dot_segment(&self.buffer) {
            self.shorten_path(S::PathDoubleDot);
            if !is_slash {
                self.append_segment(S::PathDoubleDotLast, String::new());
            }
        } else if is_single_dot_segment(&self.buffer) && !is_slash {
            self.append_segment(S::PathSingleDotLast, String::new());
        } else if !is_single_dot_segment(&self.buffer) {
            if self.url.scheme == "file"
                && self.segments().is_empty()
                && is_windows_drive_letter(&self.buffer)
            {
                self.buffer.replace_range(1.., ":");
                self.log.wrote(S::PathDriveLetter, Effect::Set(Component::Segment), &self.buffer);
            }
            let step = if self.buffer.is_empty() { S::PathEmptySegment } else { S::PathSegment };
            self.append_segment(step, self.buffer.clone());
        } else {
            self.log.wrote(S::PathSingleDot, Effect::Remove(Component::Path), "");
        }
        self.buffer.clear();
        match c {
            Some('?') => self.start_query(S::PathQuery),
            Some('#') => self.start_fragment(S::PathFragment),
            _ => Ok(Flow::Continue),
        }
    }

    pub(super) fn opaque_path_state(&mut self, c: Option<char>) -> Run {
        // This state has no other use for buffer, so it holds the text on its way to the path.
        self.buffer.clear();
        let step = match c {
            Some('?') => return self.start_query(S::OpaqueQuery),
            Some('#') => return self.start_fragment(S::OpaqueFragment),
            Some(' ') => {
                self.log.error(E::InvalidUrlUnit);
                let is_last = matches!(self.remaining(), ['?' | '#', ..]);
                self.buffer += if is_last { "%20" } else { " " };
                if is_last { S::OpaqueLastSpace } else { S::OpaqueSpace }
            }
            Some(c) => {
                self.validate_url_unit();
                let encoded = PercentEncodeSet::C0Control.encode_code_point(c, &mut self.buffer);
                if encoded.len() == 1 { S::OpaqueAppend } else { S::OpaqueEncode }
            }
            None => return Ok(Flow::Continue),
        };
        self.log.wrote(step, Effect::Append(Component::Path), &self.buffer);
        let Path::Opaque(path) = &mut self.url.path else {
            unreachable!("the scheme state made the path opaque")
        };
        *path += &self.buffer;
        Ok(Flow::Continue)
    }

    /// <https://url.spec.whatwg.org/#shorten-a-urls-path>, on behalf of `step`.
    pub(super) fn shorten_path(&mut self, step: S) {
        let effect = Effect::Remove(Component::Path);
        if self.url.scheme == "file"
            && let [first] = self.segments().as_slice()
            && is_normalized_windows_drive_letter(first)
        {
            self.log.wrote(step, effect, "");
            self.log.wrote(S::ShortenKeepsDrive, effect, "");
            return;
        }
        let removed = self.segments().pop();
        self.log.wrote_with(step, effect, || {
            removed.map(|segment| ["/", &segment].concat()).unwrap_or_default()
        });
    }

    pub(super) fn append_segment(&mut self, step: S, segment: String) {
        self.log.wrote_with(step, Effect::Append(Component::Path), || ["/", &segment].concat());
        self.segments().push(segment);
    }

    fn segments(&mut self) -> &mut Vec<String> {
        match &mut self.url.path {
            Path::List(segments) => segments,
            Path::Opaque(_) => unreachable!("no way into the path state has an opaque path"),
        }
    }
}

fn is_single_dot_segment(segment: &str) -> bool {
    [".", "%2e"].iter().any(|dot| segment.eq_ignore_ascii_case(dot))
}

fn is_double_dot_segment(segment: &str) -> bool {
    ["..", ".%2e", "%2e.", "%2e%2e"].iter().any(|dots| segment.eq_ignore_ascii_case(dots))
}
