//! Finds URL cases in what people paste and keep: bug reports, scripts, lists, tables and test results.
//!
//! Each function gives a [`Reading`]: the cases, and notes on how they were read. A case that may not
//! be what its author meant is marked as a guess, and whatever touches a URL and is not understood is
//! named with its line.
//!
//! ```
//! use urlproof_engines::Case;
//!
//! let reading = urlproof_inputs::read_argument(r#"Url::parse("file:////x").unwrap()"#)?;
//! reading.require_exact()?;
//! assert_eq!(reading.cases, [Case::new("file:////x")]);
//! # Ok::<(), urlproof_runner::Error>(())
//! ```

mod content;
mod folders;
mod json;
mod limits;
mod lines;
mod list;
mod reading;
mod report;
mod script;
mod table;
mod test_names;
#[cfg(test)]
mod testing;
mod viewer;

use std::path::Path;

use urlproof_engines::Case;
use urlproof_runner::Error;
use urlproof_runner::files::TextFile;
use urlproof_runner::imported::Opened;

use self::content::Content;
pub use self::reading::{Note, NoteKind, Reading};

/// Reads a file, or all the files under a folder.
///
/// A file may be of any kind that [`read_text`] takes, gzipped or not, or an input of a fuzz target,
/// of whose bytes `decode` makes a case. Any other is an error, or in a folder is passed over.
pub fn read_path(path: &Path, decode: fn(&[u8]) -> Case) -> Result<Reading, Error> {
    folders::read(path, decode)
}

/// Reads a bug report, a script, a list or a table of URLs, a case file, WPT's data, any file that
/// urlproof wrote, a wptreport, or an engine's list of the tests that it fails.
pub fn read_text(file: &TextFile) -> Result<Reading, Error> {
    content::of(file.path(), Opened::of(file.clone())?)?.or_refuse(file.path())
}

/// Reads a command's argument. It is a URL to the last space, unless it is text with cases in it.
pub fn read_argument(argument: &str) -> Result<Reading, Error> {
    let path = Path::new("snippet");
    let url = || {
        let mut reading = Reading::default();
        list::add_url(&mut reading, path, None, Case::new(argument));
        reading
    };
    let mut lines = argument.lines().filter(|line| !line.trim().is_empty());
    let Some(first) = lines.next() else { return Ok(url()) };
    let is_one_line = lines.clone().next().is_none();
    let begins_as_url = lines::begins_as_url(first);
    // A script may be a part of a URL, and so may a newline.
    let is_script_url = lines::is_script_url(first) && !lines.all(lines::is_absolute);
    if is_one_line && begins_as_url || is_script_url {
        return Ok(url());
    }
    let Ok(file) = TextFile::from_reader(path, argument.as_bytes()) else { return Ok(url()) };
    let is_code = is_code(argument) || argument.starts_with("{\"");
    match Opened::of(file.clone()).and_then(|opened| content::of(path, opened)) {
        Ok(Content::Guessed(reading)) if !begins_as_url || argument.contains(' ') => Ok(reading),
        Ok(Content::Cases(reading)) => {
            let is_each_line =
                reading.cases.iter().cloned().eq(list::entries(&file).map(|it| Case::new(it.1)));
            let is_list =
                !is_one_line && reading.cases.iter().all(|it| lines::is_absolute(&it.input));
            Ok(if is_each_line && !is_list || is_one_line && reading.cases.is_empty() {
                url()
            } else {
                reading
            })
        }
        Ok(_) | Err(_) if !is_code && (is_one_line || begins_as_url) => Ok(url()),
        other => other?.or_refuse(path),
    }
}

/// Whether `text` is code, and not a URL that happens to hold some.
pub fn is_code(text: &str) -> bool {
    let text = text.trim();
    let is_url = match text.contains('\n') {
        true => lines::is_absolute(text) && !text.lines().any(lines::is_fence),
        false => lines::begins_as_url(text),
    };
    let has_string = text.contains(['"', '\'', '`']);
    !is_url && (script::mentions(text).next().is_some() || has_string && lines::is_statement(text))
}

#[cfg(test)]
mod tests;
