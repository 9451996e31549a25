//! The cases that a command is given, and what it says about how they were read.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::builder::styling::{AnsiColor, Style};
use urlproof_differ::FuzzCase;
use urlproof_engines::Case;
use urlproof_inputs::{NoteKind, Reading};

use crate::output;

/// How many notes say what was read. A folder may have thousands of files.
const MAX_SUMMARIES: usize = 40;
const WARNING: Style = AnsiColor::Yellow.on_default().bold();

pub(crate) struct Given {
    pub(crate) cases: Vec<Case>,
    /// How many guesses were made, and how many things were not understood.
    doubts: usize,
}

/// Reads the files and folders of `--from`, and shows what was read.
pub(crate) fn read(paths: &[PathBuf]) -> Result<Given> {
    let mut reading = Reading::default();
    for path in paths {
        reading.append(read_path(path)?);
    }
    show_summaries(&reading);
    show_notes(&reading);
    let doubts = reading.notes.iter().filter(|note| note.is_doubt()).count();
    Ok(Given { cases: reading.into_all_cases(), doubts })
}

impl Given {
    /// Fails if the cases may not be those that were meant, as then to get them right proves nothing.
    pub(crate) fn require_exact(&self) -> Result<()> {
        if self.doubts > 0 {
            bail!(
                "nothing new was found in what was read, but that is no pass: see the warnings above. \
                 A case file or a JSON array of strings is read exactly"
            );
        }
        Ok(())
    }
}

pub(crate) fn read_path(path: &Path) -> Result<Reading> {
    Ok(urlproof_inputs::read_path(path, |bytes| FuzzCase::from_bytes(bytes).0)?)
}

/// For a command whose output does not show each case.
pub(crate) fn show_summaries(reading: &Reading) {
    let mut summaries = reading.notes.iter().filter(|note| note.kind() == NoteKind::Summary);
    summaries.by_ref().take(MAX_SUMMARIES).for_each(|note| output::note(&note.to_string()));
    if summaries.next().is_some() {
        output::note(&format!("read more besides; cases in all: {}", reading.cases.len()));
    }
}

pub(crate) fn show_notes(reading: &Reading) {
    for note in reading.notes.iter().filter(|note| note.kind() != NoteKind::Summary) {
        match note.is_doubt() {
            true => output::to_standard_error(&format!("{WARNING}warning:{WARNING:#} {note}\n")),
            false => output::note(&note.to_string()),
        }
    }
    if reading.notes_left_out > 0 {
        output::note(&format!("notes that are not shown: {}", reading.notes_left_out));
    }
}
