//! Tells the results of other runners from any other file.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use serde_json::Map;

use super::stream::{self, KEYS};
use super::{Wptreport, expected_txt};
use crate::Error;
use crate::files::{MAX_FILE_BYTES, TextFile};

const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];
const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// A file that may be a wptreport.
pub enum Opened {
    /// `wpt run --repeat` writes several, one after the other.
    Wptreports(Vec<Wptreport>),
    /// It is none.
    Text(TextFile),
}

/// The first bytes of a file, and a reader that still has them. A pipe cannot be opened twice.
type Peeked = (Vec<u8>, Box<dyn Read>);

/// Reads the file at `path`, gzipped or not. A wptreport is streamed, and so may have any size.
pub fn open(path: &Path) -> Result<Opened, Error> {
    read(path, unpacked(path)?)
}

/// Like [`open`], and also takes a browser's file of expected results for a wptreport.
pub fn open_results(path: &Path) -> Result<Opened, Error> {
    let (start, reader) = unpacked(path)?;
    if first_key(start.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&start)).is_some() {
        return read(path, (start, reader));
    }
    let mut bytes = Vec::new();
    let mut reader = reader.take(MAX_FILE_BYTES as u64 + 1);
    reader.read_to_end(&mut bytes).map_err(|error| unreadable(path, &error))?;
    let file = TextFile::from_reader(path, &bytes[..]);
    // Ladybird writes names as they are, with NUL bytes and lone surrogates.
    let report = match &file {
        Ok(file) => expected_txt::read(path, file.text())?,
        Err(_) if bytes.len() > MAX_FILE_BYTES => None,
        Err(_) => expected_txt::read(path, &String::from_utf8_lossy(&bytes))?,
    };
    report.map_or_else(|| Opened::of(file?), |report| Ok(Opened::Wptreports(vec![report])))
}

fn unpacked(path: &Path) -> Result<Peeked, Error> {
    let peek = |mut reader: Box<dyn Read>| -> io::Result<Peeked> {
        let mut start = Vec::new();
        reader.by_ref().take(4096).read_to_end(&mut start)?;
        Ok((start.clone(), Box::new(Cursor::new(start).chain(reader))))
    };
    let unpack = |(start, reader): Peeked| match start.starts_with(&GZIP_MAGIC) {
        true => peek(Box::new(MultiGzDecoder::new(reader))),
        false => Ok((start, reader)),
    };
    let peeked = File::open(path).and_then(|file| peek(Box::new(file)));
    peeked.and_then(unpack).map_err(|error| unreadable(path, &error))
}

fn read(path: &Path, (start, mut reader): Peeked) -> Result<Opened, Error> {
    let json = start.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&start);
    if !first_key(json).is_some_and(|key| KEYS.contains(&key)) {
        return Opened::of(TextFile::from_reader(path, reader)?);
    }
    let mut mark = vec![0; start.len() - json.len()];
    reader.read_exact(&mut mark).map_err(|error| unreadable(path, &error))?;
    stream::parse(path, reader).map(Opened::Wptreports)
}

impl Opened {
    /// Tells a wptreport from other text, in a file that has been read already.
    pub fn of(file: TextFile) -> Result<Self, Error> {
        // urlproof writes this key first, and then the file need not be parsed to tell.
        let first_key = first_key(file.text().as_bytes());
        if first_key == Some("format") {
            return Ok(Self::Text(file));
        }
        let members = file.members(file.text()).unwrap_or_default();
        let has = |name: &str| members.iter().any(|(key, _)| key == name);
        let refusal = match first_key {
            _ if has("format") => return Ok(Self::Text(file)),
            key if has("results") || key.is_some_and(|key| KEYS.contains(&key)) => {
                return stream::parse(file.path(), file.text().as_bytes()).map(Self::Wptreports);
            }
            Some(key) if key.starts_with('/') && key.contains(".html") => {
                "this is one of wpt.fyi's summaries, which names no subtest; take the run's raw results, report.json"
            }
            _ if has("subtests") && has("test") => {
                "this is wpt.fyi's result of one test, which names no browser; take the run's raw results, report.json"
            }
            _ if file.text().lines().next().is_some_and(is_raw_log) => {
                "this is wptrunner's raw log; write a report with --log-wptreport"
            }
            _ => return Ok(Self::Text(file)),
        };
        Err(Error::new(file.path(), refusal))
    }
}

fn is_raw_log(line: &str) -> bool {
    let has = |line: Map<_, _>| ["action", "thread"].iter().all(|key| line.contains_key(*key));
    line.len() < 1 << 20 && serde_json::from_str(line).is_ok_and(has)
}

fn first_key(json: &[u8]) -> Option<&str> {
    let rest =
        json.trim_ascii_start().strip_prefix(b"{")?.trim_ascii_start().strip_prefix(b"\"")?;
    str::from_utf8(rest.split(|&byte| byte == b'"').next()?).ok()
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => Error::new(path, "the gzipped file is cut off"),
        _ => Error::new(path, error),
    }
}
