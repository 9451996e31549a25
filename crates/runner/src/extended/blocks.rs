//! Sweeps of offsets and lengths, for parsers that read several bytes at a time or that have buffers
//! and counters of a fixed size.

use std::ops::RangeInclusive;

use urlproof_engines::Setter::{Hash, Host, Hostname, Password, Pathname, Port, Search, Username};
use urlproof_engines::{Case, Op};

use super::lists::{list, query};
use super::ordinary::URL;
use super::sweep::{Sweep, Template, against, describe, filled, set, words};

/// Odd things that a parser is likely to look for in one pass. The members take turns.
type Class = &'static [&'static str];

const TABS: Class = &["\t", "\n", "\r"];
const CAPITALS: Class = &["A", "Z", "M"];
const FORBIDDEN: Class = &[" ", "^", "|", "<", "%", "\x7F", "]"];
const HOST_ENDS: Class = &["/", ":", "?", "\\", "#", "@", ":8/", "["];
const NON_ASCII: Class = &["é", "日", "\u{20000}"];
const ENCODED: Class = &["\"", "<", "é", "\x7F", ">", "\x01a", " a"];
const DOT_SEGMENTS: Class = &["/./", "/../", "/%2e/", "/.", "/..", "/%2E%2e", "/.%2E/"];

/// The first two blocks of 8 bytes, and both sides of each later end of a block of 8, 16 or 32.
const OFFSETS: &[RangeInclusive<usize>] = &[0..=17, 23..=24, 30..=33, 47..=48, 62..=65];
/// A host begins 7 or 8 bytes into the input, from whose start the blocks may be counted too.
const HOST_OFFSETS: &[RangeInclusive<usize>] =
    &[0..=17, 22..=26, 30..=33, 39..=40, 47..=48, 54..=57, 62..=65];

/// Letters that make no number and no scheme, and whose order shows a block that is out of place.
pub(super) fn letters(length: usize) -> String {
    ('g'..='w').cycle().take(length).collect()
}

/// A member of each class at each offset, with nothing, a little and much after it.
fn texts(offsets: &[RangeInclusive<usize>], classes: &[Class]) -> Vec<String> {
    let mut texts = Vec::new();
    for class in classes {
        for (turn, offset) in offsets.iter().cloned().flatten().enumerate() {
            for (shift, after) in [0, 1 + turn % 7, 33 + turn % 5].into_iter().enumerate() {
                let odd = class[(turn + shift) % class.len()];
                texts.push([&letters(offset), odd, &letters(after)].concat());
            }
        }
    }
    texts
}

pub(super) fn hosts(sweep: &mut Sweep) {
    sweep.fill_with_can_parse("https://{}", texts(HOST_OFFSETS, &[FORBIDDEN, HOST_ENDS]));
    sweep.fill_with_can_parse("https://{}", texts(HOST_OFFSETS, &[TABS]));
    sweep.fill("https://{}", texts(HOST_OFFSETS, &[CAPITALS]));
    sweep.fill_with_can_parse("http://{}/docs", texts(OFFSETS, &[FORBIDDEN]));
    sweep.fill("file://{}", texts(OFFSETS, &[&["/", "\\", "?", "A", ":"]]));
    sweep.fill("http://{}/docs", texts(HOST_OFFSETS, &[CAPITALS, NON_ASCII]));
    sweep.fill_with_can_parse("http://{}/", texts(OFFSETS, &[&[".1", ".0x1", ".1.", "%41"]]));
    sweep.fill("ssh://{}", texts(OFFSETS, &[HOST_ENDS, &["^", "é", " a", "\x7F", "|"]]));
    // These are lowered on the way to IDNA, by other code than a plain host is.
    sweep.fill("https://{}.%61", texts(OFFSETS, &[CAPITALS]));
    sweep.fill("https://{}.é", texts(OFFSETS, &[&["A", "^", "Z", "\u{AD}"]]));
    sweep.fill(set(URL, Host, "{}"), texts(OFFSETS, &[HOST_ENDS, &["A", "\n", "^", "Z", "\t"]]));
    sweep.fill("https://{}@a.io/", texts(OFFSETS, &[&[":", "@", "é", ";", "/"]]));
    sweep.fill("ssh://u:{}@a.io/", texts(OFFSETS, &[&["\\", ":", "@", "?", "é"]]));
    sweep.fill(set("ssh://a.io:22/", Hostname, "{}"), texts(OFFSETS, &[HOST_ENDS]));
    sweep.fill("a{}://b/", texts(OFFSETS, &[&["A", "+", "_", "Z"]]));
}

/// Each component begins 16 bytes into the input, so that both ways to count blocks agree.
pub(super) fn components(sweep: &mut Sweep) {
    let classes = [ENCODED, DOT_SEGMENTS, TABS, &["?'", "#`", "\\", "?{", "^"]];
    sweep.fill("https://ab.test/{}", texts(OFFSETS, &classes));
    // A port takes a URL past most shortcuts, to the general parser's own loops.
    sweep.fill("wss://a.test:81/{}", texts(OFFSETS, &[ENCODED, DOT_SEGMENTS, &["\\", "?{", "#{"]]));
    sweep.fill("https://a.test/?{}", texts(OFFSETS, &[ENCODED, &["#`", "'", "\n", "#'", "\r"]]));
    sweep.fill("https://a.test/#{}", texts(OFFSETS, &[ENCODED, &["`", "\r", "\t", "\n"]]));
    sweep.fill(
        "ssh://a.test:22/{}",
        texts(OFFSETS, &[&["/../", "\\..", "<", "?'", "/.", "é", "#{"]]),
    );
    sweep.fill("mailto:{}", texts(OFFSETS, &[&["é", "?<", "#<", "\x7F", " ?"]]));
    // An encoder may find the first byte to encode in one way, and the later ones in another.
    sweep.fill("https://a.test/?<{}", texts(OFFSETS, &[ENCODED]));
    sweep.fill(against("{}", URL), texts(OFFSETS, &[&["/../", "?'", ":", "#`", "<", "\\", "\n"]]));
}

pub(super) fn setters(sweep: &mut Sweep) {
    sweep.fill(
        set(URL, Pathname, "/{}"),
        texts(OFFSETS, &[DOT_SEGMENTS, &["?", "\\", "é", "#", "\t"]]),
    );
    sweep.fill(set(URL, Search, "{}"), texts(OFFSETS, &[&["#", "'", "é", " ", "<"]]));
    sweep.fill(set(URL, Hash, "{}"), texts(OFFSETS, &[&["`", "\n", "é", " ", "\r"]]));
    sweep.fill(set(URL, Username, "{}"), texts(OFFSETS, &[&[":", "@", "é", "/"]]));
    sweep.fill(set(URL, Password, "{}"), texts(OFFSETS, &[&["@", "\t", ":", "é"]]));
    let mut append = Case::new("https://a.test/");
    append.push_op(Op::Append("a", "{}"));
    sweep.fill(append, texts(OFFSETS, &[&[" ", "+", "é", "&", "~"]]));
    sweep.fill(query("a={}"), texts(OFFSETS, &[&["+", "%41", "%", "%4", "&", "%2B", "="]]));
    sweep.fill(list("{}"), texts(OFFSETS, &[&["+", "%41", "=", "é", "&", "%", "\n"]]));
}

/// A case with `length` bytes of `unit` in place of `{}`. It is too long to be its own name.
fn long(template: impl Template, unit: &str, length: usize) -> (String, Case) {
    let template = template.into_case();
    let name = format!(
        "{length} bytes of {} at {{}} in {}",
        describe(&Case::new(unit)),
        describe(&template)
    );
    (name, filled(&template, &unit.repeat(length / unit.len())))
}

pub(super) fn lengths(sweep: &mut Sweep) {
    for template in words("https://{} http://{}/ https://a.io/{} https://a.io/?{} https://a.io/#{}")
    {
        sweep.fill(template, (1..=66).map(letters));
    }
    // DNS limits a label to 63 bytes and a domain to 253. The standard does not.
    for length in (61..=65).chain(251..=257) {
        let labels = "abcdefg.".repeat(length / 8 + 1)[..length - 1].to_owned();
        for (shape, start) in [("one label", letters(length - 1)), ("short labels", labels)] {
            for end in ["g", "g.", "Z", "^", ".1", "é"] {
                let name =
                    format!("{shape} of {} bytes, then {}", length - 1, describe(&Case::new(end)));
                sweep.add_named_with_can_parse(name, format!("https://{start}{end}/"));
            }
        }
    }
    let add = |sweep: &mut Sweep, (name, case)| sweep.add_named(name, case);
    for length in [127, 128, 254, 255, 256, 257, 1023, 1024] {
        for template in words(
            "https://{}:p@a.io/b?c#d https://u:{}@a.io/b?c#d https://a.io/{}?c#d https://a.io/{}/.. \
             https://a.io/{}< https://a.io/?{}' https://a.io/#{}` {}://a/b ssh://{}:22/a",
        ) {
            add(sweep, long(template, "g", length));
        }
        for setter in [Username, Password, Pathname, Search, Hash] {
            add(sweep, long(set(URL, setter, "{}"), "g", length));
        }
    }
    // Encoded, these are three times as long as the input that a buffer may have been sized for.
    for length in [10, 22, 44, 84, 86, 342] {
        for template in words("https://{}@a.io/ https://a.io/{} https://a.io/?{} https://a.io/#{}")
        {
            add(sweep, long(template, "é", length));
        }
    }
    for length in [8, 16, 32, 64, 256] {
        for template in words("http://a.io:{}81/ http://{}1/ http://0x{}1/ http://1.2.3.{}7/") {
            let (name, case) = long(template, "0", length);
            sweep.add_named_with_can_parse(name, case);
        }
    }

    // An offset of 16 bits ends here. Few, as each costs as much as a thousand other cases.
    for length in [65_535, 65_536] {
        add(sweep, long("https://a.io/{}", "g", length - "https://a.io/".len()));
    }
    for template in
        words("https://a.io/{}?b#c https://a.io/?{}#c https://a.io/#{}` https://{}@a.io:81/b")
    {
        add(sweep, long(template, "g", 65_536));
    }
    add(sweep, long(set("https://a.io/{}?b#c", Port, "81").with_op(Hash, "d"), "g", 65_536));
    add(sweep, long(set("https://a.io/b?c#d", Pathname, "{}").with_op(Hostname, "e"), "g", 65_536));
}
