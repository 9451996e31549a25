//! Reads a wptreport of any size, and keeps only its URL tests.

use std::fmt;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;
use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};
use urlproof_engines::json::JsString;
use urlproof_engines::{Case, text};

use crate::Error;
use crate::files::TextFile;

/// No file of urlproof's own has one of these at its top.
const KEYS: [&str; 7] =
    ["run_info", "results", "time_start", "time_end", "subsuites", "lsan_leaks", "mozleak"];
const SUBTEST_STATUSES: [&str; 8] =
    ["PASS", "FAIL", "TIMEOUT", "NOTRUN", "PRECONDITION_FAILED", "SKIP", "ERROR", "ASSERT"];
const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];

/// A file that may be a wptreport.
pub enum Opened {
    /// `wpt run --repeat` writes several, one after the other.
    Wptreports(Vec<Wptreport>),
    /// It is none.
    Text(TextFile),
}

/// The URL tests of a wptreport.
#[derive(Debug, Deserialize)]
#[serde(expecting = "a wptreport")]
pub struct Wptreport {
    #[serde(skip)]
    pub(super) path: PathBuf,
    #[serde(default)]
    run_info: Map<String, Value>,
    pub(super) time_start: Option<f64>,
    pub(super) time_end: Option<f64>,
    pub(super) results: Results,
}

#[derive(Debug, Default)]
pub(super) struct Results {
    pub(super) url_tests: Vec<Test>,
    pub(super) other_tests: usize,
}

#[derive(Debug, Default)]
pub(super) struct Test {
    /// With a leading slash, and with its variant.
    pub(super) path: String,
    pub(super) status: String,
    pub(super) subtests: Vec<Subtest>,
}

#[derive(Debug, Deserialize)]
#[serde(expecting = "a subtest with a \"name\" and a \"status\"")]
pub(super) struct Subtest {
    #[serde(deserialize_with = "any_text")]
    pub(super) name: String,
    pub(super) status: String,
    #[serde(default, deserialize_with = "text_or_null")]
    pub(super) message: String,
}

/// Reads the file at `path`, gzipped or not. A wptreport is streamed, and so may have any size.
pub fn open(path: &Path) -> Result<Opened, Error> {
    let fail = |error: io::Error| unreadable(path, &error);
    let (start, mut reader) = peek(Box::new(File::open(path).map_err(fail)?)).map_err(fail)?;
    let start = if start.starts_with(&GZIP_MAGIC) {
        let inner;
        (inner, reader) = peek(Box::new(MultiGzDecoder::new(reader))).map_err(fail)?;
        inner
    } else {
        start
    };
    let json = start.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&start);
    if !first_key(json).is_some_and(|key| KEYS.contains(&key)) {
        return Opened::of(TextFile::from_reader(path, reader)?);
    }
    reader.read_exact(&mut vec![0; start.len() - json.len()]).map_err(fail)?;
    parse(path, BufReader::with_capacity(64 << 10, reader)).map(Opened::Wptreports)
}

impl Opened {
    /// Tells a wptreport from other text, in a file that has been read already.
    pub fn of(file: TextFile) -> Result<Self, Error> {
        let members = file.members(file.text()).unwrap_or_default();
        let has = |name: &str| members.iter().any(|(key, _)| key == name);
        let refusal = match first_key(file.text().as_bytes()) {
            _ if has("format") => return Ok(Self::Text(file)),
            key if has("results") || key.is_some_and(|key| KEYS.contains(&key)) => {
                return parse(file.path(), file.text().as_bytes()).map(Self::Wptreports);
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

impl Wptreport {
    /// A text in its `run_info`.
    pub(super) fn info(&self, key: &str) -> Option<&str> {
        self.run_info.get(key)?.as_str().filter(|value| !["", "unknown"].contains(value))
    }

    /// For each subtest in `url/`, the case that its name spells.
    pub fn cases(&self) -> impl Iterator<Item = Option<Case>> {
        self.results.url_tests.iter().flat_map(|test| {
            test.subtests
                .iter()
                .map(|it| super::cases_named(&test.path, &it.name).into_iter().next())
        })
    }
}

/// The first bytes, and a reader that still has them. A pipe cannot be opened twice.
fn peek(mut reader: Box<dyn Read>) -> io::Result<(Vec<u8>, Box<dyn Read>)> {
    let mut start = Vec::new();
    reader.by_ref().take(4096).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(reader))))
}

fn first_key(json: &[u8]) -> Option<&str> {
    let rest =
        json.trim_ascii_start().strip_prefix(b"{")?.trim_ascii_start().strip_prefix(b"\"")?;
    str::from_utf8(rest.split(|&byte| byte == b'"').next()?).ok()
}

fn unreadable(path: &Path, error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => Error::new(path, "the gzipped file is cut off"),
        _ => Error::new(path, error),
    }
}

fn parse(path: &Path, reader: impl Read) -> Result<Vec<Wptreport>, Error> {
    let report = |parsed: serde_json::Result<Wptreport>| match parsed {
        Ok(report) => Ok(Wptreport { path: path.to_owned(), ..report }),
        Err(error) if error.is_io() => Err(unreadable(path, &error.into())),
        Err(error) => Err(Error::in_json(path, 1, &error)),
    };
    serde_json::Deserializer::from_reader(reader).into_iter().map(report).collect()
}

/// Not every writer has replaced the lone surrogates, as wptrunner does.
fn any_text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    JsString::deserialize(deserializer).map(|text| text.to_test_name().into_owned())
}

fn text_or_null<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    let text = Option::<JsString<'_>>::deserialize(deserializer)?;
    Ok(text.map(|text| text.to_test_name().into_owned()).unwrap_or_default())
}

impl Test {
    /// urlproof's own reports have its case files under `/urlproof/`.
    fn is_about_urls(&self) -> bool {
        ["/url/", "/urlproof/"].iter().any(|folder| self.path.starts_with(folder))
    }
}

impl<'de> Deserialize<'de> for Results {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::default())
    }
}

impl<'de> Visitor<'de> for Results {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of tests under \"results\"")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut tests: A) -> Result<Self, A::Error> {
        while let Some(test) = tests.next_element::<Test>()? {
            if test.is_about_urls() { self.url_tests.push(test) } else { self.other_tests += 1 }
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for Test {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Test {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the result of a test, with a \"test\" and a \"status\"")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            match key.as_str() {
                "test" => {
                    let path = map.next_value::<JsString<'_>>()?;
                    self.path = format!("/{}", path.to_test_name().trim_start_matches('/'));
                }
                "status" => self.status = map.next_value()?,
                // With sorted keys, the subtests come before the path.
                "subtests" if self.path.is_empty() || self.is_about_urls() => {
                    self.subtests = map.next_value::<Option<_>>()?.unwrap_or_default();
                }
                _ => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        match self.subtests.iter().find(|it| !SUBTEST_STATUSES.contains(&&*it.status)) {
            _ if self.path.is_empty() => Err(de::Error::missing_field("test")),
            Some(odd) if self.is_about_urls() => {
                let unknown = text::unknown("status", &odd.status, &SUBTEST_STATUSES);
                Err(de::Error::custom(format!("in {}: {unknown}", self.path)))
            }
            _ => Ok(self),
        }
    }
}
