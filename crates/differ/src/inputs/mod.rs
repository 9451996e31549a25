//! The readers of `urlproof-inputs`, under the names that this crate released them by.

pub mod script;

use std::path::Path;

use urlproof_engines::Case;
use urlproof_runner::Error;
use urlproof_runner::files::TextFile;

use self::script::Script;
use crate::FuzzCase;

/// The cases in a file, or in all the files under a folder.
///
/// A file may be a case file, one of WPT's, a list of URLs with one a line, a JavaScript snippet, any
/// that urlproof wrote, a wptreport, an engine's list of the tests that it fails, or an input of the
/// fuzz targets. Any other is an error, or in a folder is passed over.
pub fn read_cases(path: &Path) -> Result<Vec<Case>, Error> {
    read_cases_noting(path, &mut |_| {})
}

/// Like [`read_cases`], and tells `note` how files were read and what was passed over.
pub fn read_cases_noting(path: &Path, note: &mut dyn FnMut(&str)) -> Result<Vec<Case>, Error> {
    urlproof_inputs::read_cases(path, |bytes| FuzzCase::from_bytes(bytes).0, note)
}

/// The cases in a text file of any kind that [`read_cases`] takes.
pub fn parse_cases(file: &TextFile) -> Result<Vec<Case>, Error> {
    urlproof_inputs::parse_cases(file)
}

/// What someone pasted or piped: a script, or anything else that [`parse_cases`] takes.
pub fn parse_pasted(file: &TextFile) -> Result<Script, Error> {
    urlproof_inputs::parse_pasted(file).map(Script::of)
}

#[cfg(test)]
mod tests;
