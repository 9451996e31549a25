//! Sweeps of the setters over each shape of URL, alone and one after another.

use urlproof_engines::Setter::{
    self, Hash, Host, Hostname, Href, Password, Pathname, Port, Protocol, Search, Username,
};

use super::sweep::{Sweep, set};

/// Between them, they have each component absent, empty or zero, and present, under each kind of
/// scheme.
const SHAPES: &[&str] = &[
    "http://h/",
    "https://u:p@h:8/a/b?q=1&s#f",
    "ws://:p@[::1]//a?#",
    "ftp://u@0.0.0.0:0/",
    "file:///",
    "file:///C:/a?q#f",
    "file://h//a",
    "a://h",
    "a://u:p@h:8/a/b?q=1#f",
    "a://h:0?#",
    "a://:p@h#f",
    "a://u@h/",
    "a://",
    "a:////a?q",
    "a:/",
    "a:/a/b?q#f",
    "a:/.//a?q#f",
    "a:",
    "a:b  ?q#f",
    "blob:https://h/a #f",
];

/// For each setter, a value for each way in which it can end.
const VALUES: &[(Setter, &[&str])] = &[
    (Href, &["//g", "b:c", "http://g?r=2#g"]),
    (Protocol, &["", "wss:x", "file", "b"]),
    (Username, &["", "v"]),
    (Password, &["", "w"]),
    (Host, &["", "g", "g:", "g:0", "g:80", ":9", "g:65536", "<:9", "[::2]:9", "/g"]),
    (Hostname, &["", "G", "g:9", "localhost", "[::2]", "?g"]),
    (Port, &["", "0", "80", "x", "\t"]),
    (Pathname, &["", "/", "c", "//c", "/.//c", "..", "C|/..", "\\c"]),
    (Search, &["", "?", "r=2", "\n"]),
    (Hash, &["", "#", "g", "\n"]),
];

pub(super) fn setters(sweep: &mut Sweep) {
    for url in SHAPES {
        for &(setter, values) in VALUES {
            values.iter().for_each(|value| sweep.add(set(*url, setter, *value)));
        }
    }
}

/// Ops that add or remove a component. A parser that keeps offsets into one string, or flags beside
/// it, can leave those wrong while every getter is right, and only the next op shows it.
const CHANGES: &[(Setter, &str)] = &[
    (Username, "v"),
    (Password, ""),
    (Host, "g:9"),
    (Hostname, ""),
    (Port, ""),
    (Pathname, ""),
    (Pathname, "//c"),
    (Search, ""),
    (Hash, "g"),
];

pub(super) fn sequences(sweep: &mut Sweep) {
    for url in ["a:/.//a?q", "a://:p@h:8#f"] {
        for &(first, first_value) in CHANGES {
            for &(second, value) in CHANGES.iter().filter(|it| **it != (first, first_value)) {
                sweep.add(set(url, first, first_value).with_op(second, value));
            }
        }
    }
    // The first op changes which rules hold for the second.
    let turns = [
        ("http://h/C|/a", Protocol, "file"),
        ("http://localhost/", Protocol, "file"),
        ("file://h/C:/a", Protocol, "http"),
        ("file://h/a", Host, ""),
        ("a:b", Href, "http://u:p@h:8/a?q#f"),
        ("http://u:p@h:8/a?q#f", Href, "a:b?r#g"),
        ("http://u:p@h:8/a?q#f", Href, "a://["),
    ];
    for (url, first, first_value) in turns {
        let more = [(Protocol, "ws"), (Port, "80"), (Pathname, "D|\\.."), (Search, "'")];
        for &(second, value) in CHANGES.iter().chain(&more) {
            sweep.add(set(url, first, first_value).with_op(second, value));
        }
    }
}
