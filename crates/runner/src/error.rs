//! An error that names the file, the place and the cause.

use std::fmt;
use std::path::{Path, PathBuf};

use urlproof_engines::text;

/// A file that cannot be read, understood or written.
#[derive(Clone, Debug, thiserror::Error)]
pub struct Error {
    path: PathBuf,
    line: Option<usize>,
    cause: String,
}

impl Error {
    /// An error about the file or folder as a whole.
    pub fn new(path: &Path, cause: impl fmt::Display) -> Self {
        Self { path: path.to_owned(), line: None, cause: cause.to_string() }
    }

    /// An error on a line, counted from 1.
    pub fn at_line(path: &Path, line: usize, cause: impl fmt::Display) -> Self {
        Self { line: Some(line), ..Self::new(path, cause) }
    }

    /// An error in a piece of JSON that begins on `first_line` of the file.
    pub fn in_json(path: &Path, first_line: usize, error: &serde_json::Error) -> Self {
        let message = error.to_string();
        let place = format!(" at line {} column {}", error.line(), error.column());
        let message = message.strip_suffix(&place).unwrap_or(&message);
        let cause = match error.classify() {
            serde_json::error::Category::Eof => format!("the JSON is cut off ({message})"),
            _ if message == "recursion limit exceeded" => {
                "the JSON is nested more than 128 deep".to_owned()
            }
            serde_json::error::Category::Syntax => {
                format!("invalid JSON at column {}: {message}", error.column())
            }
            _ => message.to_owned(),
        };
        Self::at_line(path, first_line + error.line().saturating_sub(1), cause)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", text::visible(&self.path.to_string_lossy()))?;
        if let Some(line) = self.line {
            write!(f, ":{line}")?;
        }
        write!(f, ": {}", text::visible(&text::abridged(&self.cause, 600)))
    }
}
