//! What was read from a text, and what its owner should be told about it.

use std::fmt;
use std::path::Path;

use urlproof_engines::Case;
use urlproof_runner::Error;

const MAX_NOTES: usize = 100;

/// The cases of a text, a file or a folder.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// One for each entry of a list, and for each URL that a script makes, with all that it does to it.
    pub cases: Vec<Case>,
    /// A script's URLs as they were when it looked at them between its ops. A later op can write
    /// over what went wrong.
    pub earlier_states: Vec<Case>,
    /// How the text was read, and what in it was not.
    pub notes: Vec<Note>,
    /// How many more notes there are. A file gets at most a hundred, and one of each kind after that.
    pub notes_left_out: usize,
}

/// A message about a file, or about one of its lines.
#[derive(Clone, Debug)]
pub struct Note {
    kind: NoteKind,
    message: Error,
}

/// How much a [`Note`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoteKind {
    /// It says what was read, for a program that does not show the cases themselves.
    Summary,
    /// The cases are as they were written, but their owner may not expect this.
    Remark,
    /// A case may not be what its author meant.
    Guess,
    /// Something that touches a URL was not read.
    NotUnderstood,
}

impl Reading {
    pub(crate) fn of(cases: Vec<Case>) -> Self {
        Self { cases, ..Self::default() }
    }

    /// The cases of a file of the kind `what`, with a summary that says so.
    pub(crate) fn summarized(path: &Path, what: &str, cases: Vec<Case>) -> Self {
        let summary = format!("read as {what}; cases: {}", cases.len());
        Self::of(cases).with(NoteKind::Summary, Error::new(path, summary))
    }

    pub(crate) fn with(mut self, kind: NoteKind, message: Error) -> Self {
        self.note(kind, message);
        self
    }

    /// Past the limit, a note is kept only if it is the first of its kind, so that no doubt is lost.
    pub(crate) fn note(&mut self, kind: NoteKind, message: Error) {
        if self.notes.len() < MAX_NOTES || self.notes.iter().all(|note| note.kind != kind) {
            self.notes.push(Note { kind, message });
        } else {
            self.notes_left_out += 1;
        }
    }

    /// Adds what was read from another file.
    pub fn append(&mut self, mut other: Self) {
        // A long list is moved, and not copied.
        if self.cases.is_empty() {
            std::mem::swap(&mut self.cases, &mut other.cases);
        }
        self.cases.append(&mut other.cases);
        self.earlier_states.append(&mut other.earlier_states);
        self.notes.append(&mut other.notes);
        self.notes_left_out += other.notes_left_out;
    }

    /// The first guess or thing not understood, as an error. If there is one, it proves nothing that
    /// an engine gets the cases right.
    pub fn require_exact(&self) -> Result<(), Error> {
        let doubt = self.notes.iter().find(|note| note.is_doubt());
        doubt.map_or(Ok(()), |note| Err(note.message.clone()))
    }

    /// Every case that an engine should be asked.
    pub fn into_all_cases(mut self) -> Vec<Case> {
        self.cases.append(&mut self.earlier_states);
        self.cases
    }
}

impl Note {
    /// How much it matters.
    pub fn kind(&self) -> NoteKind {
        self.kind
    }

    /// Whether it is a guess, or names something that was not understood.
    pub fn is_doubt(&self) -> bool {
        matches!(self.kind, NoteKind::Guess | NoteKind::NotUnderstood)
    }
}

/// The file, perhaps the line, and the message, with nothing invisible in them.
impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

/// A note whose place is still a byte of the text.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Placed {
    pub(crate) kind: NoteKind,
    pub(crate) offset: usize,
    pub(crate) message: String,
}
