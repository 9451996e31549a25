//! Sweeps of the scheme, and of what an input takes from its base.

use urlproof_engines::Setter::{Host, Href, Protocol, Username};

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
    for spaces in [" ", "\0", "\t", " \x1F\n "] {
        sweep.add(against(spaces, "a:/b?q#f"));
        sweep.add(format!("{spaces}{spaces}a:b{spaces}{spaces}"));
    }
    // The parser looks two code points ahead for slashes, and the base's scheme changes their sense.
    for scheme in ["http", "file", "a"] {
        for slashes in ["", "/"] {
            let (start, base) = (format!("{scheme}:{slashes}"), format!("{scheme}://h/a/b?q"));
            let (input, place) = (format!("{start}{{}}/c"), format!("after <{start}>"));
            sweep.place(if scheme == "file" { Delimiters } else { Bounds }, &place, &*input);
            if scheme != "a" {
                sweep.place(Bounds, &format!("{place} against <{base}>"), against(input, base));
            }
        }
    }

    // Schemes that were special once, or that some engines have parsers for.
    let familiar =
        "about blob chrome data filesystem gopher javascript mailto sftp ssh view-source";
    // Schemes that begin or end like a special one, or the reverse.
    let similar = "fil files xfile htt httpss xhttp xhttps w wsss xws ftps blobs xblob";
    for scheme in SPECIAL_SCHEMES.into_iter().chain(familiar.split(' ')).chain(similar.split(' ')) {
        sweep.add(format!("{}://H/a/../b\\c?'#'", scheme.to_ascii_uppercase()));
        sweep.add(format!("{scheme}:http://H/../b"));
        sweep.add(format!("blob:{scheme}://u@H:80/a"));
        sweep.add(set("a://u@h:8/", Protocol, scheme));
        sweep.add(set("ws://h/", Protocol, scheme.to_ascii_uppercase()));
    }
    // None of the rules for file URLs holds for these.
    for scheme in ["files", "xfile"] {
        sweep.add(format!("{scheme}://localhost/C|"));
        sweep.add(format!("{scheme}:/C:/.."));
        for input in ["/x", "//G", "file:x", "file:/x"] {
            sweep.add(against(input, format!("{scheme}://h/C:/a")));
        }
        sweep.add(set(format!("{scheme}://"), Protocol, "a"));
        sweep.add(set(format!("{scheme}://h"), Host, "G:9").with_op(Username, "v"));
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
            let case = against(format!("{start}{{}}/x"), format!("{url}/a/b?q#f"));
            sweep.place(Bounds, &format!("{place} {kind}"), case);
        }
    }
    sweep.place(Delimiters, "first in a reference to an opaque path", against("{}x", "a:b?q#f"));
}
