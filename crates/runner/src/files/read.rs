//! Text as people save it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE, UTF_16LE};
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::Error;

/// The size limit of a file that is read whole.
pub const MAX_FILE_BYTES: usize = 256 << 20;
/// The length limit of a line.
pub const MAX_LINE_BYTES: usize = 64 << 20;

/// A whole file, decoded, with LF line ends.
#[derive(Clone, Debug)]
pub struct TextFile {
    path: PathBuf,
    text: String,
}

impl TextFile {
    /// Reads the file at `path`.
    pub fn read(path: &Path) -> Result<Self, Error> {
        if fs::metadata(path).is_ok_and(|metadata| metadata.len() > MAX_FILE_BYTES as u64) {
            return Err(too_large(path));
        }
        Self::from_reader(path, open(path)?)
    }

    /// Reads `reader` to its end. Errors name `path`.
    pub fn from_reader(path: &Path, reader: impl Read) -> Result<Self, Error> {
        let mut lines = Lines::new(path, reader);
        let mut text = String::new();
        while lines.append_line(&mut text)? {
            text.push('\n');
            if text.len() > MAX_FILE_BYTES {
                return Err(too_large(path));
            }
        }
        text.pop();
        Ok(Self { path: path.to_owned(), text })
    }

    /// A file that is part of the program, and so needs no decoding.
    pub(crate) fn built_in(path: &str, text: &str) -> Self {
        Self { path: path.into(), text: text.to_owned() }
    }

    /// Where the text came from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The lines that are not blank, with their numbers.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.text.lines()).filter(|(_, line)| !line.trim_ascii().is_empty())
    }

    /// Parses `piece`, a slice of the text, as JSON.
    pub fn parse<'a, T: Deserialize<'a>>(&self, piece: &'a str) -> Result<T, Error> {
        serde_json::from_str(piece)
            .map_err(|error| Error::in_json_text(&self.path, self.line_of(piece), piece, &error))
    }

    /// An error at the line on which `piece`, a slice of the text, begins.
    pub fn error_at(&self, piece: &str, cause: impl std::fmt::Display) -> Error {
        Error::at_line(&self.path, self.line_of(piece), cause)
    }

    /// The members of the JSON object in `piece`, in order and with any duplicates.
    pub fn members<'a>(&self, piece: &'a str) -> Result<Vec<(String, &'a RawValue)>, Error> {
        struct Members<'a>(Vec<(String, &'a RawValue)>);

        impl<'de> serde::de::Visitor<'de> for Members<'de> {
            type Value = Self;

            fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str("a JSON object")
            }

            fn visit_map<A: serde::de::MapAccess<'de>>(
                mut self,
                mut map: A,
            ) -> Result<Self, A::Error> {
                while let Some(member) = map.next_entry()? {
                    self.0.push(member);
                }
                Ok(self)
            }
        }

        impl<'de> Deserialize<'de> for Members<'de> {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_map(Members(Vec::new()))
            }
        }

        self.parse(piece).map(|Members(members)| members)
    }

    pub(crate) fn line_of(&self, piece: &str) -> usize {
        let offset = piece.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        1 + self
            .text
            .as_bytes()
            .get(..offset)
            .unwrap_or_default()
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count()
    }
}

fn open(path: &Path) -> Result<File, Error> {
    File::open(path).map_err(|error| Error::new(path, error))
}

fn too_large(path: &Path) -> Error {
    Error::new(path, format!("the file is over the limit of {} MiB", MAX_FILE_BYTES >> 20))
}

/// The entries of `folder` that are not hidden, sorted.
pub fn list_folder(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let entries = entries.map_err(|error| Error::new(folder, error))?;
    let visible =
        entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<_> = visible.map(fs::DirEntry::path).collect();
    paths.sort();
    Ok(paths)
}

/// The lines of a stream that are not blank, with their numbers, in flat memory.
pub struct Lines<R> {
    path: PathBuf,
    reader: R,
    decoder: Option<Decoder>,
    decoded: String,
    /// How much of `decoded` has been handed out.
    consumed: usize,
    /// Why decoding cannot go past the end of `decoded`: the stream's end, or an error.
    stop: Option<Result<(), String>>,
    number: usize,
    after_carriage_return: bool,
}

impl<R: Read> Lines<R> {
    /// Reads `reader`. Errors name `path`.
    pub fn new(path: &Path, reader: R) -> Self {
        let path = path.to_owned();
        Self {
            path,
            reader,
            decoder: None,
            decoded: String::new(),
            consumed: 0,
            stop: None,
            number: 0,
            after_carriage_return: false,
        }
    }

    /// Appends the next line, without its end. Returns false if there is none.
    fn append_line(&mut self, output: &mut String) -> Result<bool, Error> {
        let start = output.len();
        self.number += 1;
        loop {
            if self.consumed == self.decoded.len() {
                match self.stop.take() {
                    None => self.decode_more(),
                    Some(stop) => {
                        self.stop = Some(Ok(()));
                        stop.map_err(|cause| Error::at_line(&self.path, self.number, cause))?;
                        return Ok(output.len() > start);
                    }
                }
                continue;
            }
            let mut rest = &self.decoded[self.consumed..];
            if std::mem::take(&mut self.after_carriage_return) {
                rest = rest.strip_prefix('\n').unwrap_or(rest);
            }
            if output.len() == start {
                // Files that were joined with `cat` have a mark at each seam.
                rest = rest.trim_start_matches('\u{FEFF}');
            }
            let end = rest.bytes().position(|byte| matches!(byte, b'\n' | b'\r'));
            output.push_str(&rest[..end.unwrap_or(rest.len())]);
            self.consumed = self.decoded.len() - end.map_or(0, |end| rest.len() - end - 1);
            self.after_carriage_return = end.is_some_and(|end| rest.as_bytes()[end] == b'\r');
            if output.len() - start > MAX_LINE_BYTES {
                (self.consumed, self.stop) = (self.decoded.len(), Some(Ok(())));
                let cause = format!("the line is over the limit of {} MiB", MAX_LINE_BYTES >> 20);
                return Err(Error::at_line(&self.path, self.number, cause));
            }
            if end.is_some() {
                return Ok(true);
            }
        }
    }

    fn decode_more(&mut self) {
        self.decoded.clear();
        self.consumed = 0;
        self.stop = self.try_decode_more().map(|is_at_end| is_at_end.then_some(())).transpose();
    }

    /// Returns whether the stream has ended.
    fn try_decode_more(&mut self) -> Result<bool, String> {
        let mut chunk = [0; 32 << 10];
        let wanted = if self.decoder.is_some() { 1 } else { 4 };
        let mut length = 0;
        while length < wanted {
            match self.reader.read(&mut chunk[length..]) {
                Ok(0) => break,
                Ok(more) => length += more,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error.to_string()),
            }
        }
        let (bytes, is_at_end) = (&chunk[..length], length < wanted);
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            None => self.decoder.insert(sniff(bytes)?),
        };
        self.decoded.reserve(bytes.len() * 2 + 16);
        match decoder.decode_to_string_without_replacement(bytes, &mut self.decoded, is_at_end).0 {
            DecoderResult::InputEmpty => Ok(is_at_end),
            _ if is_at_end => Err("the file is cut off in the middle of a character".to_owned()),
            _ => Err(format!(
                "the text is not valid {}; save it as UTF-8",
                decoder.encoding().name()
            )),
        }
    }
}

fn sniff(start: &[u8]) -> Result<Decoder, String> {
    let encoding = match start {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => {
            return Err("this is UTF-32 or no text at all; save it as UTF-8".to_owned());
        }
        [0xFF, 0xFE, ..] | [_, 0, _, 0, ..] => UTF_16LE,
        [0xFE, 0xFF, ..] | [0, _, 0, _, ..] => UTF_16BE,
        _ => UTF_8,
    };
    Ok(encoding.new_decoder_with_bom_removal())
}

impl<R: Read> Iterator for Lines<R> {
    type Item = Result<(usize, String), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut line = String::new();
        while line.trim_ascii().is_empty() {
            line.clear();
            match self.append_line(&mut line) {
                Ok(true) => {}
                Ok(false) => return None,
                Err(error) => return Some(Err(error)),
            }
        }
        Some(Ok((self.number, line)))
    }
}
