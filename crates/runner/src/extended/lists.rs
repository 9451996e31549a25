//! Sweeps of the list of name-value pairs: how it is decoded, changed and sorted.

use urlproof_engines::{Case, Op, Via};

use super::code_points::Density::Punctuation;
use super::sweep::{Sweep, sequences, words};

/// A case whose list is parsed from a URL's query.
pub(super) fn query(text: &str) -> Case {
    Case::new(format!("https://a.test/?{text}"))
}

/// A case whose list belongs to no URL.
pub(super) fn list(text: &str) -> Case {
    let mut case = Case::new(text);
    case.via = Via::SearchParams;
    case
}

fn then(mut case: Case, op: Op<'_>) -> Case {
    case.push_op(op);
    case
}

/// A query with these names, whose values show where each stood.
fn numbered<T: std::fmt::Display>(names: impl IntoIterator<Item = T>) -> String {
    let pairs = names.into_iter().enumerate().map(|(index, name)| format!("{name}={index}"));
    Vec::from_iter(pairs).join("&")
}

pub(super) fn decoding(sweep: &mut Sweep) {
    // A decoder may copy up to the first escape, and take another loop from there.
    let pieces = ["z", "+", "%41", "%", "%4", "%g1", "%2B"];
    for text in sequences(&pieces, 1..=3) {
        sweep.add(query(&format!("{text}={text}")));
    }
    for text in sequences(&["z", "+", "%41", "%", "%4", "%C3", "%A9", "é", "😀"], 1..=2) {
        sweep.add(list(&format!("{text}={text}")));
    }
    for template in words("%41%{}1 %41%4{} +%{}1z +%4{}z") {
        sweep.fill(query(template), "/09:@AFG`afg".chars());
    }
    for text in sequences(&["&", "=", "a"], 4..=4) {
        sweep.add(query(&text));
    }
    for text in sequences(&["&", "=", "a", "?"], 0..=3) {
        sweep.add(list(&text));
    }
    // Unlike a query, this text has not been through the URL parser.
    sweep.place(Punctuation, "around the text of a URLSearchParams", list("{}a=b{}"));
    sweep.place(Punctuation, "after an escape in a URLSearchParams", list("%41{}b=%4{}"));
    let bytes =
        "%80 %C0%80 %C2 %C2é %E0%9F%BF %E1%80 %ED%A0%80 %EF%BB%BF %F0%90%80 %F4%90%80%80 %FF";
    sweep.fill(list("{}a=é{}"), words(bytes));
    for unit in [0xD800, 0xDFFF] {
        let mut case = list("\u{FFFD}=%41\u{FFFD}");
        case.set_surrogates(vec![unit; 2]);
        sweep.add_named(format!("U+{unit:X} in the text of a URLSearchParams"), case);
    }
}

pub(super) fn calls(sweep: &mut Sweep) {
    let calls = [Op::SetParam("a", "9"), Op::Delete("a", None), Op::Delete("a", Some("1"))];
    for text in sequences(&["a=1&", "a=2&", "b=1&"], 0..=3) {
        calls.iter().for_each(|&call| sweep.add(then(query(&text), call)));
    }
    // Names that a careless comparison takes for the same.
    let text = numbered(["a", "A", "aa", "", "a%00", "a+", "a%2B", "%61", "é", "e%CC%81"]);
    for name in ["a", "aa", "", "a\0", "a ", "a+", "%61", "é", "z"] {
        let calls = [
            Op::SetParam(name, name),
            Op::Delete(name, None),
            Op::Delete(name, Some("7")),
            Op::Append(name, name),
        ];
        for call in calls {
            sweep.add(then(query(&text), call));
            sweep.add(then(list(&text), call));
        }
    }
}

pub(super) fn sorting(sweep: &mut Sweep) {
    // The ends of each length in UTF-8 and in UTF-16, and code points that share a lead surrogate.
    let edges = "\x01a\x7F\u{80}\u{BF}\u{C0}\u{7FF}\u{800}\u{FBF}\u{1000}\u{D7FB}\u{E000}\u{FFFF}\
        \u{10000}\u{10001}\u{103D5}\u{10400}\u{1F600}\u{FFFFF}\u{100000}\u{10FFFF}";
    for first in edges.chars() {
        for second in edges.chars().filter(|&second| second != first) {
            sweep.add(then(query(&numbered([first, second])), Op::Sort));
        }
        // After code points that are the same, the comparison must go on in step on both sides.
        for ends in
            [["b", "a"], ["a", "b"], ["a", ""], ["", "a"], ["", ""], ["\u{FFFF}", "\u{10000}"]]
        {
            sweep.add(then(query(&numbered(ends.map(|end| format!("{first}{end}")))), Op::Sort));
        }
    }
    // Each bit of a code point decides between two names, against all the bits below it.
    for (base, bits) in [
        (0x40, 6),
        (0x100, 8),
        (0x400, 8),
        (0x4E00, 9),
        (0x8000, 13),
        (0xE000, 13),
        (0x2_0000, 16),
        (0x10_0000, 16),
    ] {
        let numbers = (0..bits).flat_map(|bit| [base + (1 << bit), base + (1 << bit) - 1]);
        let mut names: Vec<_> = numbers.filter_map(char::from_u32).collect();
        for order in ["rising", "falling"] {
            let name = format!("sorting names that differ in each bit from U+{base:04X}, {order}");
            sweep.add_named(name, then(query(&numbered(&names)), Op::Sort));
            names.reverse();
        }
    }
    // Sorting routines change their method with the length, most often after 16.
    let all: Vec<_> = edges.chars().collect();
    for count in (2..=20).chain([31, 32, 33, 64, 65]) {
        for names in [&['a'][..], &['b', 'a'], &['\u{FFFF}', 'a', '\u{10000}'], &all] {
            let text = numbered((0..count).map(|index| names[(count - index) * 11 % names.len()]));
            let name = format!("sorting {count} pairs with up to {} names", names.len());
            if names.len() == 3 {
                sweep
                    .add_named(format!("{name} in a URLSearchParams"), then(list(&text), Op::Sort));
            }
            sweep.add_named(name, then(query(&text), Op::Sort));
        }
    }
    for length in [1, 7, 8, 9, 15, 16, 17, 32] {
        let names =
            ["b", "\u{FFFF}", "", "\u{10000}", "B", "a"].map(|end| "n".repeat(length) + end);
        sweep.add(then(query(&numbered(names)), Op::Sort));
    }
}
