//! Sweeps for parsers that keep a URL as one string with offsets into it. A setter must move every
//! later offset that is in use, by an amount that depends on what was there before.

use urlproof_engines::Case;
use urlproof_engines::Setter::{
    self, Hash, Host, Hostname, Password, Pathname, Port, Protocol, Search, Username,
};

use super::sweep::{Sweep, against, set, words};

/// Each removes a component, or makes it shorter or longer than it is in the URLs below.
const CHANGES: &[(Setter, &str)] = &[
    (Protocol, "ws"),
    (Protocol, "git+ssh"),
    (Username, ""),
    (Username, "administrator"),
    (Password, ""),
    (Password, "p"),
    (Host, "a.io:12345"),
    (Hostname, ""),
    (Hostname, "static.example.org"),
    (Port, ""),
    (Port, "443"),
    (Pathname, ""),
    (Pathname, "//images/logo.png"),
    (Search, ""),
    (Search, "page=2&lang=de"),
    (Hash, ""),
    (Hash, "h"),
];

/// Each is refused in part or as a whole, or is written otherwise than it is given.
const AWKWARD_CHANGES: &[(Setter, &str)] = &[
    (Protocol, "http"),
    (Protocol, "file"),
    (Username, "é"),
    (Password, "a long p@ssword"),
    (Host, ""),
    (Host, "0x7f.1"),
    (Host, "a b:81"),
    (Host, "é.io:99999"),
    (Hostname, "[0::1]"),
    (Port, "1"),
    (Port, "99999"),
    (Pathname, "a b/../c"),
    (Search, "?"),
    (Hash, "#é"),
];

pub(super) fn shapes(sweep: &mut Sweep) {
    let starts = "https://example.com/docs https://user@example.com/ https://:secret@example.com:80/docs \
        http://user:secret@example.com:8080/docs/ ssh://example.com ssh://user@example.com:22 \
        ssh://user:secret@example.com/docs ssh:// file:///docs app:/docs app:/.//docs mailto:user";
    for start in words(starts) {
        for end in ["", "?lang=en", "#top", "?lang=en#top", "?#"] {
            let awkward = if matches!(end, "" | "?lang=en#top") { AWKWARD_CHANGES } else { &[] };
            for &(setter, value) in CHANGES.iter().chain(awkward) {
                sweep.add(set(format!("{start}{end}"), setter, value));
            }
        }
    }
}

/// An offset can be wrong while every getter is right, and then only the next op shows it.
pub(super) fn pairs(sweep: &mut Sweep) {
    for url in words(
        "https://example.com/docs?lang=en#top http://user:secret@example.com:8080/ ssh://user@example.com#top app:/.//docs?q#top",
    ) {
        for &(first, first_value) in CHANGES {
            for &(second, value) in CHANGES.iter().filter(|it| **it != (first, first_value)) {
                sweep.add(set(url, first, first_value).with_op(second, value));
            }
        }
    }
    // Parts are added or removed in each order, since each op finds the others' delimiters.
    let adding = [
        (Username, "u"),
        (Password, "p"),
        (Host, "a.io:1"),
        (Pathname, "a"),
        (Search, "q"),
        (Hash, "h"),
    ];
    for first in adding {
        for second in adding.into_iter().filter(|it| *it != first) {
            for third in adding.into_iter().filter(|it| *it != second) {
                let (mut added, mut removed) = (
                    Case::new("ssh://example.com"),
                    Case::new("https://user:secret@example.com:8443/docs?q#top"),
                );
                for (setter, value) in [first, second, third] {
                    added = added.with_op(setter, value);
                    removed = removed.with_op(if setter == Host { Port } else { setter }, "");
                }
                sweep.add(added);
                sweep.add(removed);
            }
        }
    }
    // A shortcut and a base each set the offsets in a way of their own.
    for (setter, value) in adding {
        for end in ["", "?", "#", "?a#b", ":", ":80", ":81", "/a/..", "/é?é#é"] {
            sweep.add(set(format!("http://example.com{end}"), setter, value));
        }
        for base in words(
            "https://user:secret@example.com:8443/a/b?c#d https://example.com file://host/a?c app:/.//a?c",
        ) {
            for input in ["", "x", "/x", "?x", "#x", "//x", "../.."] {
                sweep.add(against(input, base).with_op(setter, value));
            }
        }
    }
}
