//! No file makes the harness panic, whether in reading it or in reporting on it.
#![no_main]

use urlproof_differ::Known;
use urlproof_report::{Comparison, Format, Report};
use urlproof_runner::files::TextFile;
use urlproof_runner::{Expectations, Suite};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(file) = TextFile::from_reader("fuzzed.json".as_ref(), bytes) else { return };
    let _ = (Suite::parse(&file), Expectations::parse(&file), Known::parse(&file));
    let _ = urlproof_differ::parse_cases(&file);
    let mut report = Report::default();
    if report.add(&file).and_then(|()| report.add(&file)).is_ok() {
        use Format::{Bug, Html, Ini, Json, Junit, Markdown, Text, Wpt, Wptreport};
        for format in [Text, Json, Html, Markdown, Bug, Junit, Wptreport, Ini, Wpt] {
            let _ = report.render(format);
        }
        let _ = Comparison::between(&report, &report).map(|comparison| comparison.to_text());
    }
});
