//! Reads a wptreport of any size, and keeps only its URL tests.

use std::cell::Cell;
use std::fmt;
use std::io::{self, Read};
use std::path::Path;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use urlproof_engines::json::JsString;
use urlproof_engines::text;

use super::open::unreadable;
use super::wptreport::{Build, Subtest, Test, Wptreport};
use crate::Error;

/// No file of urlproof's own has one of these at its top.
pub(super) const KEYS: [&str; 7] =
    ["run_info", "results", "time_start", "time_end", "subsuites", "lsan_leaks", "mozleak"];
const SUBTEST_STATUSES: [&str; 8] =
    ["PASS", "FAIL", "TIMEOUT", "NOTRUN", "PRECONDITION_FAILED", "SKIP", "ERROR", "ASSERT"];

/// The most of a file that is held: its URL tests, and the one test that is being read. A run of
/// all of WPT's `url/` has about a twentieth of either limit.
const MAX_HELD_BYTES: usize = 128 << 20;
pub(super) const MAX_RESULTS: usize = 400_000;
/// The most bytes between two quotes. It refuses one huge message long before the other limit would.
const MAX_TEXT_BYTES: usize = 16 << 20;

/// What has been read and not thrown away.
#[derive(Default)]
struct Held {
    bytes: Cell<usize>,
    results: Cell<usize>,
    bytes_since_quote: Cell<usize>,
}

/// Counts what passes, and fails at the limit. A few megabytes of gzip can hold gigabytes.
struct Counted<'a, R>(R, &'a Held);

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        let Held { bytes, bytes_since_quote, .. } = self.1;
        bytes.set(bytes.get() + count);
        let has_quote = buffer[..count].contains(&b'"');
        bytes_since_quote.set(if has_quote { 0 } else { bytes_since_quote.get() + count });
        if bytes_since_quote.get() > MAX_TEXT_BYTES {
            let limit = MAX_TEXT_BYTES >> 20;
            return Err(io::Error::other(format!("a text in it is over the limit of {limit} MiB")));
        }
        if bytes.get() > MAX_HELD_BYTES {
            return Err(io::Error::other(format!(
                "its tests in url/, or one other test, are over the limit of {} MiB",
                MAX_HELD_BYTES >> 20
            )));
        }
        Ok(count)
    }
}

pub(super) fn too_many_results() -> String {
    format!("it is over the limit of {MAX_RESULTS} results in url/")
}

/// The reports that follow each other in `reader`.
pub(super) fn parse(path: &Path, reader: impl Read) -> Result<Vec<Wptreport>, Error> {
    let held = Held::default();
    let reader = io::BufReader::with_capacity(64 << 10, Counted(reader, &held));
    let mut json = serde_json::Deserializer::from_reader(reader);
    let fail = |error: serde_json::Error| match error.is_io() {
        true => unreadable(path, &error.into()),
        false => Error::in_json(path, 1, &error),
    };
    let mut reports = Vec::new();
    loop {
        let report = json.deserialize_map(ReportVisitor(&held)).map_err(fail)?;
        reports.push(Wptreport { path: path.to_owned(), ..report });
        match json.end() {
            Ok(()) => return Ok(reports),
            Err(error) if error.is_io() => return Err(fail(error)),
            Err(_) => held.add_results(1).map_err(fail)?,
        }
    }
}

impl Held {
    fn add_results<E: de::Error>(&self, count: usize) -> Result<(), E> {
        self.results.set(self.results.get() + count);
        if self.results.get() > MAX_RESULTS { Err(E::custom(too_many_results())) } else { Ok(()) }
    }
}

impl<'de> Deserialize<'de> for Wptreport {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ReportVisitor(&Held::default()))
    }
}

struct ReportVisitor<'a>(&'a Held);

impl<'de> Visitor<'de> for ReportVisitor<'_> {
    type Value = Wptreport;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a wptreport")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Wptreport, A::Error> {
        let (mut report, mut has_results) = (Wptreport::default(), false);
        while let Some(key) = map.next_key::<String>()? {
            match key.as_str() {
                "run_info" => report.build = map.next_value::<RunInfo>()?.0,
                "time_start" => report.time_start = map.next_value()?,
                "time_end" => report.time_end = map.next_value()?,
                "results" => {
                    map.next_value_seed(ResultsSeed(&mut report, self.0))?;
                    has_results = true;
                }
                _ => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        if has_results { Ok(report) } else { Err(de::Error::missing_field("results")) }
    }
}

#[derive(Deserialize)]
struct RunInfo(#[serde(with = "BuildKeys")] Build);

#[derive(Deserialize)]
#[serde(remote = "Build", expecting = "an object under \"run_info\"")]
struct BuildKeys {
    #[serde(default, deserialize_with = "known_text")]
    product: Option<String>,
    #[serde(default, deserialize_with = "known_text")]
    browser_version: Option<String>,
    #[serde(default, deserialize_with = "known_text")]
    browser_channel: Option<String>,
    #[serde(default, deserialize_with = "known_text")]
    os: Option<String>,
    #[serde(default, deserialize_with = "known_text")]
    revision: Option<String>,
}

/// Any value but a text says nothing, and neither do the texts that stand for none.
fn known_text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    let text = serde_json::from_str::<String>(Box::<RawValue>::deserialize(deserializer)?.get());
    Ok(text.ok().filter(|text| !["", "unknown"].contains(&text.as_str())))
}

struct ResultsSeed<'a>(&'a mut Wptreport, &'a Held);

impl<'de> DeserializeSeed<'de> for ResultsSeed<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for ResultsSeed<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of tests under \"results\"")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut tests: A) -> Result<(), A::Error> {
        let Self(report, held) = self;
        let mut kept_bytes = held.bytes.get();
        while let Some(test) = tests.next_element::<Test>()? {
            if test.is_about_urls() {
                held.add_results(1 + test.subtests.len())?;
                report.url_tests.push(test);
                kept_bytes = held.bytes.get();
            } else {
                report.other_tests += 1;
                held.bytes.set(kept_bytes);
            }
        }
        Ok(())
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
                "subsuite" => self.subsuite = map.next_value::<Option<_>>()?.unwrap_or_default(),
                // With sorted keys, the subtests come before the path.
                "subtests" if self.path.is_empty() || self.is_about_urls() => {
                    let subtests = map.next_value::<Option<Vec<SubtestKeys>>>()?;
                    self.subtests = subtests.into_iter().flatten().map(Subtest::from).collect();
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

#[derive(Deserialize)]
#[serde(expecting = "a subtest with a \"name\" and a \"status\"")]
struct SubtestKeys {
    #[serde(deserialize_with = "any_text")]
    name: String,
    status: String,
    #[serde(default, deserialize_with = "text_or_null")]
    message: String,
    /// wptrunner leaves it out if it is the status.
    #[serde(default)]
    expected: Option<Statuses>,
    #[serde(default)]
    known_intermittent: Option<Statuses>,
}

impl From<SubtestKeys> for Subtest {
    fn from(keys: SubtestKeys) -> Self {
        let status = Statuses::of(&keys.status);
        let at_times = keys.known_intermittent.unwrap_or_default();
        let unsaid = if at_times.has(status) { Statuses::PASS } else { status };
        let allowed = Statuses(at_times.0 | keys.expected.unwrap_or(unsaid).0);
        Self {
            is_intermittent: status != Statuses::PASS
                && allowed.has(status)
                && allowed.has(Statuses::PASS),
            name: keys.name,
            other_readings: Vec::new(),
            status: keys.status,
            message: keys.message,
        }
    }
}

/// A set of [`SUBTEST_STATUSES`], read from one name or a list of them.
#[derive(Clone, Copy, Default, PartialEq)]
struct Statuses(u8);

impl Statuses {
    const PASS: Self = Self(1);

    fn of(name: &str) -> Self {
        Self(SUBTEST_STATUSES.iter().position(|it| *it == name).map_or(0, |place| 1 << place))
    }

    fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl<'de> Deserialize<'de> for Statuses {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self::default())
    }
}

impl<'de> Visitor<'de> for Statuses {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a status, or a list of them")
    }

    fn visit_str<E>(self, name: &str) -> Result<Self, E> {
        Ok(Self::of(name))
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut names: A) -> Result<Self, A::Error> {
        while let Some(Self(bits)) = names.next_element()? {
            self.0 |= bits;
        }
        Ok(self)
    }
}

/// Not every writer has replaced the lone surrogates, as wptrunner does.
fn any_text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    JsString::deserialize(deserializer).map(|text| text.to_test_name().into_owned())
}

fn text_or_null<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    let text = Option::<JsString<'_>>::deserialize(deserializer)?;
    Ok(text.map(|text| text.to_test_name().into_owned()).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_failure_is_intermittent_only_if_the_subtest_is_also_known_to_pass() {
        for (status, expected, at_times, is_intermittent) in [
            ("FAIL", json!("PASS"), json!(["FAIL"]), true),
            ("FAIL", json!(null), json!(["FAIL"]), true),
            ("FAIL", json!(null), json!(["PASS"]), true),
            ("FAIL", json!(null), json!([]), false),
            ("FAIL", json!("PASS"), json!(["TIMEOUT"]), false),
            ("FAIL", json!(null), json!(["TIMEOUT"]), false),
            ("TIMEOUT", json!("FAIL"), json!(["TIMEOUT"]), false),
            ("PASS", json!(null), json!(["FAIL"]), false),
        ] {
            let keys = json!({ "name": "", "status": status, "expected": expected, "known_intermittent": at_times });
            let subtest =
                Subtest::from(serde_json::from_str::<SubtestKeys>(&keys.to_string()).unwrap());
            assert_eq!(subtest.is_intermittent, is_intermittent, "{keys}");
        }
    }

    #[test]
    fn an_endless_message_is_refused() {
        let start = r#"{"results": [{"test": "/css/a.html", "message": ""#.as_bytes();
        let error = parse("r.json".as_ref(), start.chain(io::repeat(b'm'))).unwrap_err();
        assert_eq!(error.to_string(), "r.json: a text in it is over the limit of 16 MiB");
    }

    #[test]
    fn what_is_thrown_away_does_not_count_toward_the_limit() {
        let other = json!({ "test": "/css/a.html", "message": "m".repeat(100_000) });
        let text = json!({ "results": vec![other; 20] }).to_string();
        let held = Held::default();
        held.bytes.set(MAX_HELD_BYTES - 500_000);
        let read = |text: &str| {
            let reader = io::BufReader::new(Counted(text.as_bytes(), &held));
            serde_json::Deserializer::from_reader(reader).deserialize_map(ReportVisitor(&held))
        };
        assert_eq!(read(&text).unwrap().other_tests, 20);
        let error = read(&text.replace("/css/", "/url/")).unwrap_err();
        assert!(error.to_string().contains("over the limit of 128 MiB"), "{error}");
    }
}
