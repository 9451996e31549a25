//! Sweeps of paths: their code points, dot segments and Windows drive letters.

use urlproof_engines::Setter::{Host, Pathname};

use super::code_points::Density::{Bounds, Delimiters, Each, Punctuation};
use super::sweep::{KINDS, Sweep, against, set};

pub(super) fn path(sweep: &mut Sweep) {
    for ((kind, url), density) in KINDS.into_iter().zip([Punctuation, Delimiters, Punctuation]) {
        sweep.place(density, &format!("in the path of {kind}"), format!("{url}/b{{}}c"));
        let url = format!("{url}/a?q#f");
        sweep.place(density, &format!("in a new pathname of {kind}"), set(&url, Pathname, "/b{}c"));
        let place = format!("around a new pathname of {kind}");
        sweep.place(Delimiters, &place, set(&url, Pathname, "{}b{}"));
    }
    sweep.place(
        Delimiters,
        "first in a new pathname without a host",
        set("a:/b", Pathname, "{}/c"),
    );
    sweep.place(Punctuation, "in an opaque path", "a:b{}c");
    sweep.place(Delimiters, "after two spaces in an opaque path", "a:b  {}c");
    sweep.place(Delimiters, "after a last space in an opaque path", "a: {}");

    // Parsers that scan in blocks, or that have buffers and counters of a fixed size, err at these.
    for length in [7, 8, 15, 16, 17, 31, 32, 33, 63, 64, 65, 255, 256, 257, 1024] {
        let (text, segments) = ("a".repeat(length), "/a".repeat(length));
        let url = format!("http://h/{text}<{text}/./{text}?{text}<#{text}<");
        sweep.add_named(format!("runs of {length} letters"), url);
        sweep.add_named(format!("a path of {length} segments"), format!("a:/./{segments}/../b"));
    }
}

pub(super) fn dot_segments(sweep: &mut Sweep) {
    let dots = [".", "%2e", "%2E"];
    let pairs = dots.iter().flat_map(|first| dots.map(|second| format!("{first}{second}")));
    let spellings = dots.into_iter().chain(["...", "%2e%2e%2e", "%252e", ".\t."]).map(String::from);
    for segment in spellings.chain(pairs) {
        for (_, url) in KINDS {
            for end in ["", "/c", "\\c"] {
                sweep.add(format!("{url}/a/b/{segment}{end}"));
            }
        }
        sweep.add(format!("http://h/a/b{segment}/{segment}c/d"));
        sweep.add(set("http://h/", Pathname, format!("a/b/{segment}")));
        sweep.add(against(format!("{segment}?r"), "a:/a/b/c"));
    }
    for (kind, url) in KINDS {
        sweep.place(Delimiters, &format!("after . in {kind}"), format!("{url}/a/b/.{{}}"));
        sweep.place(Delimiters, &format!("after .. in {kind}"), format!("{url}/a/b/..{{}}c"));
    }
    sweep.place(Delimiters, "before ..", "http://h/a/b/{}../c");
    sweep.place(Delimiters, "after .. in a new pathname", set("a://h", Pathname, "a/b/..{}c"));
    sweep.place(Bounds, "after %2 in a segment", "http://h/a/%2{}/c");

    // Every path of up to three segments that are empty, dots or plain.
    let mut paths = vec![String::new()];
    for index in 0..1 + 4 + 16 {
        paths.extend(["", ".", "..", "b"].map(|segment| format!("{}/{segment}", paths[index])));
    }
    for path in paths {
        sweep.add(format!("a:/.{path}"));
        sweep.add(format!("file://{path}"));
    }
}

pub(super) fn drive_letters(sweep: &mut Sweep) {
    sweep.place(Each, "as a drive letter", "file:///{}|/a");
    sweep.place(Bounds, "as a drive letter before ..", "file:///{}:/..");
    sweep.place(Bounds, "as a drive letter in place of the host", "file://{}|/a");
    sweep.place(Bounds, "as a drive letter of a reference", against("{}|/x", "file:///a/b"));
    sweep.place(Bounds, "as the drive letter of a base", against("/x", "file:///{}:/a"));
    sweep.place(Bounds, "after a drive's letter", "file:///C{}/..");
    sweep.place(Bounds, "after a drive's letter in a reference", against("/D{}", "file:///C:/a"));
    sweep.place(Bounds, "after a drive letter in a reference", against("D|{}x", "file:///C:/a/b"));
    sweep.place(Delimiters, "after a slash and a drive letter", against("/D:{}x", "file:///C:/a"));
    sweep.place(Delimiters, "after a drive letter in place of the host", "file://C:{}a");

    for drive in ["C:", "c|", "C%3A", "C%7C", "CC|", "C|a", "C:a", "C::", "|"] {
        for start in ["file:", "file://h/", "file:////", "file:///a/../", "file:///a/", "http://h/"]
        {
            sweep.add(format!("{start}{drive}"));
        }
        sweep.add(format!("file:///{drive}/../.."));
        sweep.add(format!("a:/{drive}/.."));
        sweep.add(format!("file:///D:/{drive}/b"));
        sweep.add(against(format!("file:{drive}"), "file://h/D:/a?q"));
        sweep.add(against(format!("/{drive}"), "file://h/D:/a?q"));
        sweep.add(against("/x", format!("file:///{drive}/a")));
        sweep.add(set("file://h/D:/a", Pathname, drive));
        sweep.add(set("file://h/a", Host, drive));
    }
}
