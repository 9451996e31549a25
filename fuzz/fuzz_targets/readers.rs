//! No file makes the harness panic, hang or run out of memory, in reading it or in reporting on it.
//!
//! The fuzzer's inputs are small, and a missing limit shows only in a large file. So an input with
//! two form feeds also stands for the file in which the part between them is repeated.
#![no_main]

use std::io::Write;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use flate2::Compression;
use flate2::write::GzEncoder;
use urlproof_differ::{FuzzCase, Known};
use urlproof_report::{Comparison, Format, Report};
use urlproof_runner::files::TextFile;
use urlproof_runner::{Expectations, Suite};

const FORM_FEED: u8 = 0x0C;
/// Quadratic work on so many bytes is over the time limit.
const REPEATED_BYTES: usize = 256 << 10;
/// A gzipped wptreport unpacks to more than the limit on one allocation.
const UNPACKED_BYTES: usize = 1 << 30;
/// The ending of a name chooses among the readers.
const NAMES: [&str; 8] = ["a.json", "a.md", "a.js", "a.rs", "a.py", "a.php", "a.cpp", "a.csv"];
/// A large file takes as long as a thousand other inputs, so after the first few a run tries one
/// for every so many inputs.
const INPUTS_PER_LARGE_FILE: usize = 5000;
const FIRST_LARGE_FILES: usize = 4;

static INPUTS: AtomicUsize = AtomicUsize::new(0);
static LARGE_FILES: AtomicUsize = AtomicUsize::new(0);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let name = NAMES[bytes.len() % NAMES.len()];
    read_and_report(name, bytes);
    if let Ok(argument) = str::from_utf8(bytes) {
        let _ = urlproof_inputs::read_argument(argument);
    }
    let allowed = FIRST_LARGE_FILES + INPUTS.fetch_add(1, Relaxed) / INPUTS_PER_LARGE_FILE;
    let parts: Vec<_> = bytes.split(|&byte| byte == FORM_FEED).collect();
    if let [head, middle @ [_, ..], tail] = parts[..]
        && LARGE_FILES.load(Relaxed) < allowed
    {
        LARGE_FILES.fetch_add(1, Relaxed);
        read_large(name, head, &middle.repeat(REPEATED_BYTES.div_ceil(middle.len())), tail);
    }
});

fn read_large(name: &str, head: &[u8], middle: &[u8], tail: &[u8]) {
    if let Ok(file) = TextFile::from_reader(name.as_ref(), &[head, middle, tail].concat()[..]) {
        let _ = urlproof_inputs::read_text(&file);
    }
    // Only within a message is the reader sure to stop long before the end.
    if head.ends_with(b"\"message\": \"") && middle.iter().all(u8::is_ascii_alphanumeric) {
        read_gzipped(head, middle, tail);
    }
}

fn read_and_report(name: &str, bytes: &[u8]) {
    let Ok(file) = TextFile::from_reader(name.as_ref(), bytes) else { return };
    let _ = (Suite::parse(&file), Expectations::parse(&file), Known::parse(&file));
    let _ = urlproof_inputs::read_text(&file);
    let mut report = Report::default();
    if report.add(&file).and_then(|()| report.add(&file)).is_ok() {
        use Format::{Bug, Html, Ini, Json, Junit, Markdown, Text, Wpt, Wptreport};
        for format in [Text, Json, Html, Markdown, Bug, Junit, Wptreport, Ini, Wpt] {
            let _ = report.render(format);
        }
        let _ = Comparison::between(&report, &report).map(|comparison| comparison.to_text());
    }
}

/// A gzip file may have many members, so the middle is compressed only once.
fn read_gzipped(head: &[u8], middle: &[u8], tail: &[u8]) {
    let member = |bytes: &[u8]| {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("memory takes any write")
    };
    let mut file = tempfile::NamedTempFile::new().expect("there is a temporary folder");
    for part in [member(head), member(middle).repeat(UNPACKED_BYTES / middle.len()), member(tail)] {
        file.write_all(&part).expect("the temporary folder has room");
    }
    let _ = urlproof_inputs::read_path(file.path(), |bytes| FuzzCase::from_bytes(bytes).0);
}
