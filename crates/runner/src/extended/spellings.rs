//! Sweeps of the few bytes that a parser compares or scans at once: each near miss of a word that it
//! looks for, and each short arrangement of the delimiters that it tells apart.

use urlproof_engines::Setter::{Host, Hostname, Pathname};

use super::ordinary::URL;
use super::sweep::{Sweep, against, near_misses, sequences, set, words};

pub(super) fn keywords(sweep: &mut Sweep) {
    for segment in words(". .. %2e .%2e %2E. %2e%2E").flat_map(near_misses) {
        sweep.add(format!("https://example.com/docs/api/{segment}/index"));
        // The backslash rules out any shortcut for plain paths.
        sweep.add(format!("https://example.com\\docs/{segment}"));
    }
    sweep.fill("file://{}/docs", near_misses("localhost"));
    sweep.fill("{}https://example.com/", near_misses("blob:"));
}

pub(super) fn hosts(sweep: &mut Sweep) {
    sweep.fill_with_can_parse("https://{}", sequences(&["1", ".", "0x", "a"], 1..=4));
    sweep.fill_with_can_parse("http://example.{}/", sequences(&["0", "9", ".", "x", "g"], 1..=3));
    sweep.fill("http://[{}]/", sequences(&["1", ":", "::", "1.2.3.4", "."], 1..=3));
    sweep.fill_with_can_parse("https://{}", sequences(&["[", "]", ":", "[::1]", "/"], 1..=3));
    sweep.fill("ssh://{}", sequences(&["[", "]", ":", "[::1]", "\\", "8"], 1..=2));
    sweep.fill(set(URL, Host, "{}"), sequences(&["a", ":", "8", "[::1]", "/"], 1..=3));
    for url in words(
        "https://example.com:8443/ ssh://user@example.com:22/docs ssh://example.com file://host/docs",
    ) {
        for setter in [Host, Hostname] {
            sweep.fill(set(url, setter, "{}"), sequences(&["a", ":", "8", "?", "\\"], 1..=2));
        }
    }
}

pub(super) fn paths(sweep: &mut Sweep) {
    let file_paths = sequences(&["/", "D|", "/..", "a"], 1..=3);
    sweep.fill("file://{}", &file_paths);
    sweep.fill(against("{}", "file:///C:/docs/index.html?q"), &file_paths);
    sweep.fill(set("file:///C:/docs?q#top", Pathname, "{}"), &file_paths);
    let paths = sequences(&["/", "/.", "/..", "/a"], 1..=3);
    sweep.fill("ssh://example.com{}?q", &paths);
    sweep.fill("app:{}?q#top", &paths);
    sweep.fill(set("app:/.//docs?q#top", Pathname, "{}"), &paths);
    // A path may be sorted into plain, dotted, escaped or other by one look at all of its bytes.
    sweep.fill(
        "wss://example.com/a{}",
        sequences(&["/.", "/..", "/%2e", "\\", "/b c", "/b.c"], 2..=3),
    );
}
