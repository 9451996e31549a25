//! The states of `file` URLs, and Windows drive letters.

use super::{Flow, Parser, Run, State};
use crate::step::S;
use crate::{Component, Host, Path, Tracer, Url, ValidationError as E};

impl<'a, T: Tracer> Parser<'a, '_, T> {
    pub(super) fn file_state(&mut self, c: Option<char>) -> Run {
        self.url.scheme = "file".to_owned();
        self.record(S::FileScheme, Component::Scheme);
        self.url.host = Some(Host::Empty);
        self.record(S::FileEmptyHost, Component::Host);
        if matches!(c, Some('/' | '\\')) {
            if c == Some('\\') {
                self.note_backslash(S::FileBackslash);
            }
            return self.go(S::FileSlash, State::FileSlash);
        }
        let Some(base) = self.file_base() else {
            return self.go_back(S::FilePath, State::Path);
        };
        self.copy_from(base, S::FileCopy, &[Component::Host, Component::Path, Component::Query]);
        match c {
            Some('?') => self.start_query(S::FileQuery),
            Some('#') => self.start_fragment(S::FileFragment),
            Some(_) => {
                self.url.query = None;
                self.record(S::FileDropQuery, Component::Query);
                if !starts_with_windows_drive_letter(self.rest()) {
                    self.shorten_path(S::FileShorten);
                } else {
                    self.log.error(E::FileInvalidWindowsDriveLetter);
                    self.url.path = Path::List(Vec::new());
                    self.record(S::FileDriveLetter, Component::Path);
                }
                self.state = State::Path;
                self.pointer -= 1;
                Ok(Flow::Continue)
            }
            None => Ok(Flow::Continue),
        }
    }

    pub(super) fn file_slash_state(&mut self, c: Option<char>) -> Run {
        if matches!(c, Some('/' | '\\')) {
            if c == Some('\\') {
                self.note_backslash(S::FileSlashBackslash);
            }
            return self.go(S::FileSlashHost, State::FileHost);
        }
        if let Some(base) = self.file_base() {
            self.copy_from(base, S::FileSlashBaseHost, &[Component::Host]);
            if !starts_with_windows_drive_letter(self.rest())
                && let Path::List(base_path) = &base.path
                && let Some(drive) = base_path.first()
                && is_normalized_windows_drive_letter(drive)
            {
                self.append_segment(S::FileSlashBaseDrive, drive.clone());
            }
        }
        self.go_back(S::FileSlashPath, State::Path)
    }

    pub(super) fn file_host_state(&mut self, c: Option<char>) -> Run {
        if let Some(c) = c
            && !matches!(c, '/' | '\\' | '?' | '#')
        {
            self.buffer.push(c);
            return self.go(S::FileHostAppend, State::FileHost);
        }
        if self.state_override.is_none() && is_windows_drive_letter(&self.buffer) {
            self.log.point_at(self.pointer as usize - 2, None);
            self.log.error(E::FileInvalidWindowsDriveLetterHost);
            return self.go_back(S::FileHostDriveLetter, State::Path);
        }
        let (step, host) = if self.buffer.is_empty() {
            (S::FileHostEmpty, Host::Empty)
        } else {
            match self.parse_buffer_as_host()? {
                Host::Domain(domain) if domain == "localhost" => {
                    (S::FileHostLocalhost, Host::Empty)
                }
                host => (S::FileHostSet, host),
            }
        };
        self.url.host = Some(host);
        self.record(step, Component::Host);
        self.buffer.clear();
        self.state = State::PathStart;
        self.pointer -= 1;
        Ok(if self.state_override.is_some() { Flow::Return } else { Flow::Continue })
    }

    fn file_base(&self) -> Option<&'a Url> {
        self.base.filter(|base| base.scheme == "file")
    }
}

pub(super) fn is_windows_drive_letter(text: &str) -> bool {
    matches!(text.as_bytes(), [letter, b':' | b'|'] if letter.is_ascii_alphabetic())
}

pub(super) fn is_normalized_windows_drive_letter(text: &str) -> bool {
    is_windows_drive_letter(text) && text.ends_with(':')
}

fn starts_with_windows_drive_letter(text: &[char]) -> bool {
    matches!(
        text,
        [letter, ':' | '|'] | [letter, ':' | '|', '/' | '\\' | '?' | '#', ..] if letter.is_ascii_alphabetic()
    )
}
