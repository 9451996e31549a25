//! No file makes the harness panic, hang or run out of memory, in reading it or in reporting on it.
//!
//! The fuzzer's inputs are small, and a missing limit shows only in a large file. So an input with
//! two form feeds also stands for the file in which the part between them is repeated.
#![no_main]

use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering};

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

/// To unpack one takes as long as thousands of other inputs, so a run tries only so many.
const MAX_GZIPPED: usize = 2;

static GZIPPED: AtomicUsize = AtomicUsize::new(0);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let name = NAMES[bytes.len() % NAMES.len()];
    read_and_report(name, bytes);
    if let Ok(argument) = str::from_utf8(bytes) {
        let _ = urlproof_inputs::read_argument(argument);
    }
    if let [head, middle @ [_, ..], tail] =
        bytes.split(|&it| it == FORM_FEED).collect::<Vec<_>>()[..]
    {
        let middle = middle.repeat(REPEATED_BYTES.div_ceil(middle.len()));
        if let Ok(file) = TextFile::from_reader(name.as_ref(), &[head, &middle, tail].concat()[..])
        {
            let _ = urlproof_inputs::read_text(&file);
        }
        // Only within a message is the reader sure to stop long before the end.
        if head.ends_with(b"\"message\": \"")
            && middle.iter().all(u8::is_ascii_alphanumeric)
            && GZIPPED.fetch_add(1, Ordering::Relaxed) < MAX_GZIPPED
        {
            read_gzipped(head, &middle, tail);
        }
    }
});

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
