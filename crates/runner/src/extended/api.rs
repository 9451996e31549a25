//! Sweeps of what only some engines have: `searchParams` calls, other entry points, legacy encodings
//! and lone surrogates.

use urlproof_engines::Setter::{
    self, Hash, Host, Hostname, Href, Password, Pathname, Port, Protocol, Search, Username,
};
use urlproof_engines::{Case, Op, Via};

use super::code_points::Density::{Delimiters, Punctuation};
use super::sweep::{Sweep, against, describe, sequences, set, words};

fn calls(url: &str, ops: &[Op<'_>]) -> Case {
    let mut case = Case::new(url);
    ops.iter().for_each(|&op| case.push_op(op));
    case
}

fn via(via: Via, mut case: Case) -> Case {
    case.via = via;
    case
}

pub(super) fn search_params(sweep: &mut Sweep) {
    sweep.place(
        Punctuation,
        "in an appended pair",
        calls("http://h/", &[Op::Append("{}a", "b{}")]),
    );
    sweep.place(Delimiters, "in a pair that is set", calls("a:b", &[Op::SetParam("{}a", "b{}")]));

    let all = [
        Op::Append("a", "1"),
        Op::Append("", ""),
        Op::SetParam("a", "9"),
        Op::SetParam("z", ""),
        Op::Delete("a", None),
        Op::Delete("", None),
        Op::Delete("a", Some("1")),
        Op::Delete("a", Some("")),
        Op::Sort,
    ];
    let urls = [
        "http://h/",
        "http://h/?#f",
        "file:///?a=1",
        "a://h?b=1&a=2&a=1&a=1&A=1&a=3&aa&=1&a#f",
        "a:b  ?%61=%31&&~ =+",
    ];
    for url in urls {
        all.iter().for_each(|&call| sweep.add(calls(url, &[call])));
    }
    // A list that a setter leaves stale shows in the getter, and in the query after the next call.
    let setters =
        [(Search, ""), (Search, "??c=3"), (Href, "b:?c=3"), (Href, "b:"), (Href, ""), (Hash, "g")];
    for (setter, value) in setters {
        let (before, op) = (Op::Append("a", "2"), Op::Set(setter, value));
        sweep.add(calls("a://h?b=1", &[before, op]));
        sweep.add(calls("a://h?b=1", &[op, Op::Sort]));
        sweep.add(calls("a://h?b=1", &[before, op, Op::Append("d", "4")]));
    }
    // Sorting routines change their method with the length, and some methods are not stable.
    for length in [10, 17, 33, 100] {
        let pair = |index: usize| format!("{}={index}", ["c", "a", "b"][index * index % 7 % 3]);
        let url = format!("a:?{}", Vec::from_iter((0..length).map(pair)).join("&"));
        sweep.add_named(
            format!("sorting {length} pairs with three names"),
            calls(&url, &[Op::Sort]),
        );
    }
}

/// Inputs and bases that succeed or fail for each kind of reason. A shortcut past the full parser
/// has to get each of them right by itself.
const OUTCOMES: &[(&str, Option<&str>)] = &[
    ("", None),
    ("a", None),
    ("#f", None),
    (" a:b ", None),
    ("h\tttp://h", None),
    ("http:h", None),
    ("http://", None),
    ("http://@/", None),
    ("http://u:p@h:8/a?q#f", None),
    ("http://h:65535", None),
    ("http://h:65536", None),
    ("http://h:x", None),
    ("http://a b", None),
    ("http://%41", None),
    ("http://%00", None),
    ("http://é", None),
    ("http://\u{AD}", None),
    ("http://xn--", None),
    ("http://1.2.3.256", None),
    ("http://a.0x", None),
    ("http://[::1]", None),
    ("http://[::g]", None),
    ("file://h:8", None),
    ("file://C|", None),
    ("a://", None),
    ("a://:8", None),
    ("a://h\\", None),
    ("a:b", Some("")),
    ("", Some("a:b")),
    ("#f", Some("a:b?q")),
    ("x", Some("a:/b")),
    ("x", Some("http://[")),
    ("http:", Some("http://h/a?q#f")),
    ("//", Some("http://h/")),
    ("\\\\<", Some("a://h/")),
    ("/x", Some("file:///C:/a")),
];

fn outcomes(entry_point: Via) -> impl Iterator<Item = Case> {
    OUTCOMES.iter().map(move |&(input, base)| {
        via(entry_point, base.map_or_else(|| Case::new(input), |base| against(input, base)))
    })
}

pub(super) fn static_methods(sweep: &mut Sweep) {
    outcomes(Via::CanParse).chain(outcomes(Via::Parse)).for_each(|case| sweep.add(case));
    sweep.place(
        Punctuation,
        "in a domain, via canParse",
        via(Via::CanParse, Case::new("http://a{}b/")),
    );
    sweep.add(via(Via::Parse, calls("a:?b=1", &[Op::Append("a", "2"), Op::Set(Hash, "f")])));
}

const NEW_VALUES: [(Setter, &str); 10] = [
    (Href, "../x"),
    (Protocol, "file"),
    (Username, "v"),
    (Password, "w"),
    (Host, "g:9"),
    (Hostname, "g"),
    (Port, "9"),
    (Pathname, "//c"),
    (Search, "r"),
    (Hash, "g"),
];

pub(super) fn elements(sweep: &mut Sweep) {
    outcomes(Via::A).chain(outcomes(Via::Area).step_by(4)).for_each(|case| sweep.add(case));
    let urls = [(Via::A, "b/c?q#f"), (Via::A, "a:b"), (Via::A, "//["), (Via::Area, "a:/b")];
    for (element, url) in urls {
        for (setter, value) in NEW_VALUES {
            sweep.add(via(element, against(url, "http://h/a/").with_op(setter, value)));
        }
    }
}

pub(super) fn encodings(sweep: &mut Sweep) {
    let encoded = |case: Case, label: &str| case.with_encoding(label).expect("it is a label");
    // For each kind of encoder: text that it has, with bytes that look like ASCII where it has any.
    let texts = [
        ("windows-1252", "é€\u{81}"),
        ("iso-8859-2", "Ł"),
        ("koi8-r", "я"),
        ("shift_jis", "ソ¥−"),
        ("euc-jp", "猫ｱ"),
        ("iso-2022-jp", "□¥a"),
        ("euc-kr", "갂"),
        ("big5", "功"),
        ("gbk", "€丂"),
        ("gb18030", "€\u{80}"),
    ];
    for (label, text) in texts {
        sweep.add(encoded(Case::new(format!("http://h/{text}?{text}'#{text}")), label));
        sweep.add(encoded(Case::new(format!("http://h/?{text}\u{10000}{text}")), label));
    }
    for scheme in ["https", "ftp", "file", "ws", "wss", "a"] {
        sweep.add(encoded(Case::new(format!("{scheme}://é/é?é'#é")), "windows-1252"));
        sweep.add(encoded(against("?é", format!("{scheme}://h/")), "windows-1252"));
    }
    let template = encoded(Case::new("http://h/?é{}a"), "windows-1252");
    sweep.place(Delimiters, "in a query in windows-1252", template);
    let long = Case::new(format!("http://h/?{}", "ソa".repeat(400)));
    sweep.add_named("a long query in iso-2022-jp".to_owned(), encoded(long, "iso-2022-jp"));
}

pub(super) fn surrogates(sweep: &mut Sweep) {
    let inputs = "http://{}:{}@h http://a{} a://{} http://h/{} a:{} http://h/?{}={} a:#{}";
    let mut templates = Vec::from_iter(inputs.split(' ').map(Case::new));
    templates.push(against("{}", "a:/{}/"));
    let setters = [Username, Password, Host, Pathname, Search, Hash];
    templates.extend(setters.map(|setter| set("a://h", setter, "{}")));
    templates.push(calls("a:", &[Op::Append("{}", "{}")]));
    templates.push(calls("a:?%EF%BF%BD&b", &[Op::Delete("{}", None)]));
    templates.push(via(Via::A, Case::new("http://h/{}?{}#{}")));
    for template in templates {
        for unit in [0xD800, 0xDFFF] {
            let mut case = template.clone();
            let count = case.texts().map(|text| text.matches("{}").count()).sum();
            case.texts_mut().for_each(|text| *text = text.replace("{}", "\u{FFFD}"));
            case.set_surrogates(vec![unit; count]);
            sweep.add_named(format!("U+{unit:X} at {{}} in {}", describe(&template)), case);
        }
    }
}

/// `canParse` need not build a URL, so it may keep less of a base, and take other paths to a verdict.
pub(super) fn can_parse(sweep: &mut Sweep) {
    let bases =
        "https://u:p@h:8/a?q#f http://h file:///C:/a file://h/ a://h a:/b a:/.//b a: a:b?q#f";
    let inputs = "x ?r #g x#g / /x \\x // //g //g:x //g:65536 //@ //u@g //[ //[::1] //^ //1.2.3.256 /// ///^ \
        \\\\^ /\\^ http: http:^ http:/^ https: https:^ https:/^ https://^ file: file:^ file://^ file://C| a:^ a://^ : 1:";
    for base in words(bases) {
        words(inputs).chain([""]).for_each(|input| sweep.add_can_parse(against(input, base)));
    }
    for start in words("http:// file:// a://") {
        for authority in sequences(&["@", ":", "h", "8"], 0..=3) {
            sweep.add_can_parse(format!("{start}{authority}"));
        }
    }
    for template in words("a://b{}c/ file://b{}c/ a{}b:c {}a:b") {
        for c in (' '..='~').filter(|c| !c.is_ascii_alphanumeric()).chain("\0\t\x1F\x7F0Aé".chars())
        {
            sweep.add_can_parse(template.replace("{}", &c.to_string()));
        }
    }
}
