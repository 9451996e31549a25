//! What the formats that users store have in common.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value;
use urlproof_engines::{json, text};

use super::TextFile;
use crate::Error;

/// The version of every stored format that this release writes, and the newest that it reads.
pub const FORMAT: u32 = 1;

impl TextFile {
    /// Parses the file as a JSON object with a `format` that this release reads.
    pub fn parse_stored<'a, T: Deserialize<'a>>(&'a self) -> Result<T, Error> {
        let members = self.members(self.text())?;
        let Some((_, format)) = members.iter().find(|(key, _)| key == "format") else {
            return Err(self.error_at(
                self.text(),
                "there is no \"format\", so urlproof did not write this file",
            ));
        };
        match self.parse::<u64>(format.get())? {
            1 => self.parse(self.text()),
            0 => Err(self.error_at(format.get(), "there is no format 0")),
            newer => {
                let cause = format!(
                    "format {newer} is newer than this urlproof reads ({FORMAT}); upgrade urlproof"
                );
                Err(self.error_at(format.get(), cause))
            }
        }
    }
}

/// The file in `folder` for the engine with this name, which may be any text.
pub fn engine_file(folder: &Path, engine: &str) -> PathBuf {
    let mut name = String::new();
    for (index, byte) in engine.bytes().enumerate() {
        if byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_') || byte == b'.' && index > 0
        {
            name.push(char::from(byte));
        } else {
            let _ = write!(name, "%{byte:02X}");
        }
    }
    folder.join(name + ".json")
}

/// The file in `folder` for the engine with this name. If there is none yet, it is as if it held
/// nothing but an empty list under `list`.
pub fn read_engine_file(folder: &Path, engine: &str, list: &str) -> Result<TextFile, Error> {
    #[derive(Deserialize)]
    struct Owner {
        engine: String,
    }

    let path = engine_file(folder, engine);
    if !path.try_exists().map_err(|error| Error::new(&path, error))? {
        let empty = serde_json::json!({ "format": FORMAT, "engine": engine, list: [] });
        return TextFile::from_reader(&path, empty.to_string().as_bytes());
    }
    let file = TextFile::read(&path)?;
    let Owner { engine: owner } = file.parse_stored()?;
    if owner != engine {
        return Err(Error::new(
            &path,
            format!(
                "it belongs to the engine {}, not to {}",
                text::quoted(&owner),
                text::quoted(engine)
            ),
        ));
    }
    Ok(file)
}

/// JSON that is spread over lines down to `depth` and compact below, with nothing invisible in it.
pub fn to_reviewable_json(value: &impl Serialize, depth: usize) -> String {
    let mut output = String::new();
    push_json(
        &mut output,
        &serde_json::to_value(value).expect("stored formats are plain data"),
        depth,
        0,
    );
    json::to_visible(output + "\n")
}

fn push_json(output: &mut String, value: &Value, depth: usize, level: usize) {
    let (brackets, members): (_, Vec<_>) = match value {
        Value::Array(items) if level < depth => {
            (['[', ']'], items.iter().map(|item| (None, item)).collect())
        }
        Value::Object(map) if level < depth => {
            (['{', '}'], map.iter().map(|(key, item)| (Some(key), item)).collect())
        }
        _ => (['[', ']'], Vec::new()),
    };
    if members.is_empty() {
        *output += &value.to_string();
        return;
    }
    output.push(brackets[0]);
    for (index, (key, item)) in members.into_iter().enumerate() {
        *output += if index == 0 { "\n" } else { ",\n" };
        *output += &"  ".repeat(level + 1);
        if let Some(key) = key {
            let _ = write!(output, "{}: ", Value::from(key.as_str()));
        }
        push_json(output, item, depth, level + 1);
    }
    let _ = write!(output, "\n{}{}", "  ".repeat(level), brackets[1]);
}
