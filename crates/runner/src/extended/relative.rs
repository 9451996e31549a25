//! Sweeps of the scheme, and of what an input takes from its base.

use urlproof_engines::Setter::{Href, Protocol};

use super::code_points::Density::{Bounds, Delimiters, Each, Spaces};
use super::sweep::{KINDS, Sweep, against, set};

pub(super) const SPECIAL_SCHEMES: [&str; 6] = ["http", "https", "ws", "wss", "ftp", "file"];

pub(super) fn scheme(sweep: &mut Sweep) {
    sweep.place(Spaces, "before a URL", "{}a:b");
    sweep.place(Spaces, "after a URL", "a:b{}");
    // With a base, what is no scheme is a path, which shows more than a failure does.
    sweep.place(Each, "first in a scheme", against("{}a:b", "http://h/c/d"));
    sweep.place(Each, "inside a scheme", against("a{}b:c", "http://h/c/d"));
    sweep.place(Bounds, "first in a new protocol", set("a://h", Protocol, "{}b"));
    sweep.place(Each, "inside a new protocol", set("a://h", Protocol, "b{}c"));
    sweep.place(Bounds, "after a new special protocol", set("http://h", Protocol, "ws{}"));
    sweep.place(Delimiters, "after a file URL's new protocol", set("file://h", Protocol, "ws{}"));
    sweep.place(Delimiters, "around a new href", set("a:b", Href, "{}c:d{}"));
    for scheme in ["http", "file", "a"] {
        for slashes in ["", "/"] {
            let start = format!("{scheme}:{slashes}");
            sweep.place(Delimiters, &format!("after <{start}>"), format!("{start}{{}}b/c"));
        }
    }

    // Schemes that were special once, that engines have parsers for, or that are a letter off.
    let others = "about blob chrome data filesystem gopher javascript mailto sftp ssh view-source \
                  htt httpss w ftps fil files";
    for scheme in SPECIAL_SCHEMES.into_iter().chain(others.split(' ')) {
        sweep.add(format!("{}://H/a/../b\\c?'#'", scheme.to_ascii_uppercase()));
        sweep.add(format!("{scheme}:H/../b"));
        sweep.add(format!("blob:{scheme}://u@H:80/a"));
        sweep.add(set("a://h/", Protocol, scheme));
        sweep.add(set("ws://h/", Protocol, scheme.to_ascii_uppercase()));
    }
}

/// Each differs from all others in something that resolution copies, drops or looks at.
const BASES: &[&str] = &[
    "http://h",
    "http://u:p@h:8/a/b/c?q#f",
    "http://:p@0.0.0.0:0//a/?#",
    "ws://[::1]/C:/",
    "file:///",
    "file:///a/b?q#f",
    "file:///C:",
    "file:///C:/a/b?",
    "file://h/C:/a",
    "file://h//C:",
    "a://h",
    "a://u:p@h:8/a/b/c?q#f",
    "a://:p@h:0?#",
    "a://",
    "a:///C:",
    "a:/",
    "a:/a/b?q#f",
    "a:/.//a/b?",
    "a:",
    "a:b/c?q#f",
];

/// `{}` stands for the base's scheme.
const REFERENCES: &[&str] = &[
    "",
    "?",
    "?r",
    "#",
    "#g",
    "x",
    "x?r#g",
    ".",
    "..",
    "../x",
    "../../../x",
    "..//x",
    ".//x",
    "/",
    "/x",
    "/..",
    "/?r",
    "/.//x",
    "\\x",
    "//",
    "//g",
    "//v@g:9/x",
    "///x",
    "/\\g",
    "\\\\g",
    "D|",
    "/D|/x",
    "//D|",
    "{}:",
    "{}:x",
    "{}:?r",
    "{}:/x",
    "{}:\\/g",
    "https:x",
    "file:x",
    "file:/x",
];

pub(super) fn bases(sweep: &mut Sweep) {
    for base in BASES {
        let scheme = base.split(':').next().unwrap_or_default();
        for reference in REFERENCES {
            sweep.add(against(reference.replace("{}", scheme), *base));
        }
    }
    for (kind, url) in KINDS {
        for (start, place) in [("", "first in a reference to"), ("/", "after one slash, against")] {
            let case = against(format!("{start}{{}}x"), format!("{url}/a/b?q#f"));
            sweep.place(Delimiters, &format!("{place} {kind}"), case);
        }
    }
    sweep.place(Delimiters, "first in a reference to an opaque path", against("{}x", "a:b?q#f"));
}
