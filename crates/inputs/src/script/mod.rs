//! Finds the cases in code, of any language that has idioms in [`idioms`].
//!
//! Nothing is run, and no language is parsed in full. The reader follows literals through variables,
//! loops and functions to the calls that make and change URLs, and passes over all else. Where a URL
//! depends on something that it cannot follow, it says so and makes no case of that URL.

mod actions;
mod assignments;
mod calls;
mod expressions;
mod functions;
mod idioms;
mod language;
mod literals;
mod objects;
mod reader;
mod statements;
mod strings;
mod subject;
mod tokens;
mod values;
mod variables;

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use urlproof_engines::Case;

pub(crate) use self::idioms::{mentions, names_setter};
pub(crate) use self::language::Language;
use self::reader::Reader;
use self::subject::State;
use crate::limits::Budget;
use crate::reading::Placed;

/// A stretch of a text that is in one language. Each goes on from those before it.
pub(crate) struct Piece {
    /// It has spaces in place of prompts and answers, so that its offsets are those of the text.
    pub(crate) code: String,
    /// The byte of the whole text at which it begins.
    pub(crate) start: usize,
    pub(crate) language: Language,
    pub(crate) setting: Setting,
}

/// How sure it is that a piece is code.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Setting {
    /// A fenced block, a shell's argument or a source file.
    Code,
    /// A code span within a sentence.
    Span,
    /// Code, prose or both.
    Unmarked,
}

/// What is given to a function which has the name of a URL parser, but no idiom.
pub(crate) struct Attempt {
    pub(crate) name: String,
    pub(crate) case: Case,
}

/// What the code of a text does. Each offset is a byte of the whole text.
pub(crate) struct Script {
    /// With the offsets at which they are made.
    pub(crate) cases: Vec<(usize, Case)>,
    pub(crate) earlier_states: Vec<Case>,
    pub(crate) notes: Vec<Placed>,
    pub(crate) attempts: BTreeMap<usize, Attempt>,
    /// Whether a URL was given up because of what was done to it.
    pub(crate) has_lost_url: bool,
    /// The offsets of the opening parentheses of the calls that were read.
    pub(crate) calls: HashSet<usize>,
    pub(crate) comments: Vec<Range<usize>>,
}

/// The error names the limit that the pieces are over.
pub(crate) fn read(pieces: &[Piece]) -> Result<Script, String> {
    let budget = Budget::default();
    let mut reader = Reader::new(&budget);
    for (index, piece) in pieces.iter().enumerate() {
        let (tokens, functions) = (reader.tokens.add(piece, &budget), reader.functions.len());
        (reader.language, reader.setting) = (piece.language, piece.setting);
        reader.objects.context.piece = index;
        reader.within(tokens, Reader::statements);
        reader.read_uncalled(functions, true);
    }
    reader.read_uncalled(0, false);
    budget.check()?;
    let subjects = &reader.objects.subjects;
    let (cases, earlier_states) = subject::to_cases(subjects);
    // A title or a summary may quote a setter that the code further down has in full.
    let ops = cases.iter().flat_map(|(_, case)| case.all_ops());
    let values: HashSet<_> = ops.flat_map(|op| op.arguments()).collect();
    for (offset, texts) in &reader.quoted {
        if texts.iter().all(|text| values.contains(text.as_str())) {
            reader.notes.remove(offset);
        }
    }
    let note = |(offset, (kind, message))| Placed { kind, offset, message };
    Ok(Script {
        cases,
        earlier_states,
        has_lost_url: subjects.iter().any(|subject| subject.state == State::Lost),
        notes: reader.notes.into_iter().map(note).collect(),
        attempts: reader.attempts,
        calls: reader.calls,
        comments: reader.tokens.comments,
    })
}

#[cfg(test)]
mod tests;
