//! Sweeps of one odd thing after something that a parser had to stop at. It goes on from there in
//! code of its own, or looks again at what it has seen.

use idna::punycode;
use urlproof_engines::Setter::{Hash, Search};

use super::sweep::{Sweep, against, near_misses, set, words};

fn punctuation() -> impl Iterator<Item = char> + Clone {
    (' '..='~').filter(|c| !c.is_ascii_alphanumeric())
}

pub(super) fn paths(sweep: &mut Sweep) {
    for template in words("https://example.com/.well-known/a{}b https://example.com/%41/a{}b") {
        sweep.fill(template, punctuation().chain("\x1F\x7Fé".chars()));
    }
    // What is a dot segment in a path is plain text elsewhere.
    for text in words("documentation/../index documentation/%2e/index documentation\\..\\index") {
        for template in words("https://a.io/?<{} https://a.io/#<{} https://a.io/#{} mailto:{}") {
            sweep.add(template.replace("{}", text));
        }
        for setter in [Search, Hash] {
            sweep.add(set("https://a.io/", setter, text));
        }
    }
    for start in words("https://@ ssh://@ ssh://a@ ssh://:@ ssh://a") {
        sweep.fill(format!("{start}{{}}b@c"), "/\\?#".chars());
        sweep.fill(format!("{start}{{}}b"), "/\\?#".chars());
    }
}

pub(super) fn drive_letters(sweep: &mut Sweep) {
    for drive in "@AZ[`az{0:".chars().flat_map(|c| [format!("{c}:"), format!("{c}|")]) {
        sweep.fill(format!("file:{{}}{drive}/a"), ["", "/", "//", "\\", "///"]);
        for base in words("file://host/a/b file:///C:/a file:///") {
            sweep.fill(against(format!("{{}}{drive}"), base), ["", "/", "\\"]);
            sweep.add(against(format!("{drive}x/y"), base));
        }
    }
    sweep.fill("file:{}a/b", ["\\", "\\\\", "/\\", "\\/", "\\\\\\"]);
}

pub(super) fn domains(sweep: &mut Sweep) {
    // An escape or an ignored code point leaves a domain ASCII, but takes it along another path.
    for label in words("xn-- xn--a xn--a- xn--9ca XN--9CA xn--é xn--éa-9ca a-") {
        sweep.fill(format!("https://{{}}{label}.com/"), ["%61.", "\u{AD}", "%C2%AD", "ａ."]);
    }
    sweep.fill("https://é.{}a/", near_misses("xn--"));
    sweep.fill("https://{}é/", "\u{64B}\u{94D}\u{E38}\u{E48}\u{5B0}".chars());
    sweep.fill("https://{}/", "\u{64B}\u{94D}\u{E38}\u{E48}\u{587}\u{149}\u{17F}\u{E33}".chars());
    for template in words("https://{}.א/ https://א.a{}/") {
        sweep.fill(template, "/`{|}~_".chars());
    }
    // The first number of a label is damped by a constant of its own, and each number depends on
    // where the one before it was put.
    for step in 0..100 {
        let first = 0x2_0000 + step * 347;
        let gap = 1 + step % 10;
        let others = [first, first + gap, first + 3 * gap, first + 2000].map(char::from_u32);
        let label =
            "g".repeat(step as usize % 25) + &String::from_iter(others.into_iter().flatten());
        let digits = punycode::encode_str(&label).expect("the label is short");
        sweep.add(format!("https://{label}.xn--{digits}/"));
    }
}
