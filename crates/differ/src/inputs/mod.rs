//! The readers of `urlproof-inputs`, under the names that this crate released them by.
//!
//! These cannot hand over a doubt beside the cases, so they make an error of it.

pub mod script;

use std::path::Path;

use urlproof_engines::Case;
use urlproof_inputs::NoteKind;
use urlproof_runner::Error;
use urlproof_runner::files::TextFile;

use self::script::Script;
use crate::FuzzCase;

/// The cases in a file, or in all the files under a folder.
///
/// A file may be a case file, one of WPT's, a list or a table of URLs, a script or a bug report, any
/// that urlproof wrote, a wptreport, an engine's list of the tests that it fails, or an input of a
/// fuzz target. Any other is an error, or in a folder is passed over. It is an error too if a case
/// would be a guess, or something that touches a URL is not understood.
pub fn read_cases(path: &Path) -> Result<Vec<Case>, Error> {
    read_cases_noting(path, &mut |_| {})
}

/// Like [`read_cases`], and tells `note` how files were read and what was passed over.
pub fn read_cases_noting(path: &Path, note: &mut dyn FnMut(&str)) -> Result<Vec<Case>, Error> {
    let reading = urlproof_inputs::read_path(path, |bytes| FuzzCase::from_bytes(bytes).0)?;
    let remarks = reading.notes.iter().filter(|it| it.kind() == NoteKind::Remark);
    remarks.for_each(|remark| note(&remark.to_string()));
    reading.require_exact().map(|()| reading.into_all_cases())
}

/// The cases in a text file of any kind that [`read_cases`] takes.
pub fn parse_cases(file: &TextFile) -> Result<Vec<Case>, Error> {
    parse_pasted(file).map(Script::into_all_cases)
}

/// What someone pasted or piped: a script, or anything else that [`parse_cases`] takes.
pub fn parse_pasted(file: &TextFile) -> Result<Script, Error> {
    let reading = urlproof_inputs::read_text(file)?;
    reading.require_exact()?;
    Ok(Script { cases: reading.cases, earlier_states: reading.earlier_states })
}

#[cfg(test)]
mod tests;
