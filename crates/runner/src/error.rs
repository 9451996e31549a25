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

    /// Like [`Self::in_json`] for an error in `json`, and naming the key of a value of the wrong type.
    #[doc(hidden)]
    pub fn in_json_text(
        path: &Path,
        first_line: usize,
        json: &str,
        error: &serde_json::Error,
    ) -> Self {
        let lines_before = json.split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = lines_before.map(str::len).sum::<usize>() + error.column();
        let key = last_open_key(&json.as_bytes()[..offset.min(json.len())]);
        Self::in_json(path, first_line, error).naming_key(key.as_deref())
    }

    /// Names the key, if the error is about the type of its value. Other errors name their own.
    pub(crate) fn naming_key(mut self, key: Option<&str>) -> Self {
        let is_about_type = ["invalid type", "invalid value", "invalid length", "unknown variant"]
            .iter()
            .any(|start| self.cause.starts_with(start));
        if let Some(key) = key.filter(|_| is_about_type) {
            self.cause = format!("{}: {}", text::quoted(&text::abridged(key, 60)), self.cause);
        }
        self
    }
}

/// The key of the innermost member that is open where `json` is cut off.
fn last_open_key(json: &[u8]) -> Option<String> {
    let mut keys: Vec<Option<&[u8]>> = Vec::new();
    let (mut last_string, mut index) = (None, 0);
    while let Some(&byte) = json.get(index) {
        match byte {
            b'{' | b'[' => keys.push(None),
            b'}' | b']' if index + 1 < json.len() => drop(keys.pop()),
            b':' => *keys.last_mut()? = last_string,
            b'"' => {
                let start = index + 1;
                index = start;
                while json.get(index).is_some_and(|&byte| byte != b'"') {
                    index += if json[index] == b'\\' { 2 } else { 1 };
                }
                last_string = json.get(start..index);
            }
            _ => {}
        }
        index += 1;
    }
    keys.into_iter().flatten().next_back().map(|key| String::from_utf8_lossy(key).into_owned())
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

#[cfg(test)]
mod tests {
    use urlproof_engines::Case;

    use super::*;

    #[test]
    fn a_value_of_the_wrong_type_is_named_by_its_key() {
        for (json, key) in [
            (r#"{"input": 5}"#, "input"),
            (r#"{"input": {"a": "b"}}"#, "input"),
            (r#"{"x": {"y": "\":"}, "input": "é:", "base": [], "z": 1}"#, "base"),
            ("{\"input\": \"\",\n\"ops\": [[\"port\", 80]]}", "ops"),
        ] {
            let error = serde_json::from_str::<Case>(json).unwrap_err();
            let message = Error::in_json_text("f".as_ref(), 1, json, &error).to_string();
            let start = format!("f:{}: \"{key}\": invalid type", json.lines().count());
            assert!(message.starts_with(&start), "{message}");
        }
    }
}
