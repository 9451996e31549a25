//! Sweeps of the query, the fragment and percent-escapes.

use urlproof_engines::Setter::{Hash, Password, Pathname, Search, Username};

use super::code_points::Density::{Bounds, Delimiters, Punctuation};
use super::sweep::{KINDS, Sweep, set};

pub(super) fn query(sweep: &mut Sweep) {
    for ((kind, url), density) in KINDS.into_iter().zip([Punctuation, Delimiters, Punctuation]) {
        sweep.place(density, &format!("in the query of {kind}"), format!("{url}/?a{{}}b=c{{}}d"));
        let case = set(format!("{url}/?q#f"), Search, "a{}b{}");
        sweep.place(density, &format!("in a new search of {kind}"), case);
    }
    sweep.place(Delimiters, "in the query after an opaque path", "a:b?{}c");
    sweep.place(Delimiters, "twice at the start of a new search", set("a:b?q", Search, "{}{}a"));

    // Every query of up to three marks and letters, for the parser of `searchParams`.
    let mut queries = vec![String::new()];
    for index in 0..1 + 3 + 9 {
        queries.extend(["&", "=", "a"].map(|next| format!("{}{next}", queries[index])));
    }
    for query in queries.iter().map(String::as_str).chain(["a=b=c&d", "++a++=++b++", "%2B%26%3D"]) {
        sweep.add(format!("a:?{query}"));
    }
}

pub(super) fn fragment(sweep: &mut Sweep) {
    for ((kind, url), density) in KINDS.into_iter().zip([Punctuation, Delimiters, Delimiters]) {
        sweep.place(density, &format!("in the fragment of {kind}"), format!("{url}/#a{{}}b"));
        let case = set(format!("{url}/?q#f"), Hash, "a{}b{}");
        sweep.place(density, &format!("in a new hash of {kind}"), case);
    }
    sweep.place(Delimiters, "in the fragment after an opaque path", "a:b#{}c");
    sweep.place(Delimiters, "twice at the start of a new hash", set("a:b#f", Hash, "{}{}a"));
}

pub(super) fn escapes(sweep: &mut Sweep) {
    // Only domains and `searchParams` are decoded.
    sweep.place(Bounds, "as the first digit of an escape in a domain", "http://a%{}1b/");
    sweep.place(Bounds, "as the second digit of an escape in a domain", "http://a%4{}b/");
    sweep.place(Bounds, "as the first digit of an escape in a query", "a:?%{}1b");
    sweep.place(Bounds, "as the second digit of an escape in a query", "a:?b=%4{}c");

    let upper: String = (0..=u8::MAX).map(|byte| format!("%{byte:02X}")).collect();
    for (letters, all) in [("lower", upper.to_ascii_lowercase()), ("upper", upper)] {
        let name = |place: &str| format!("every escape, in {letters} case, in <{place}>");
        let places = "http://{}:{}@h http://h/{} http://h/?{} http://h/#{} file:///{} a://{} a:/{} \
                      a:{} a:?b={}";
        for place in places.split(' ') {
            sweep.add_named(name(place), place.replace("{}", &all));
        }
        for setter in [Username, Password, Pathname, Search, Hash] {
            sweep.add_named(name(setter.name()), set("http://h/", setter, &all));
        }
    }

    // The bounds of well-formed UTF-8, from either side, and escapes that are cut short.
    let sequences = "%7F %80 %BF %C0%80 %C1%BF %C2 %C2%7F %C2%80 %C3%A9 %c3%a9 %C2%C0 %DF%BF \
        %E0%9F%BF %E0%A0%80 %E1%80 %ED%A0%80 %ED%BF%BF %ED%A0%80%ED%B0%80 %EE%80%80 %EF%BB%BF \
        %EF%BF%BD %F0%8F%BF%BF %F0%90%80 %F0%90%80%80 %F4%8F%BF%BF %F4%90%80%80 %F5%80%80%80 %FE%FF \
        %C3é é%A9 % %4 %% %%41 %4%41 %2541 %u0041";
    for sequence in sequences.split(' ') {
        sweep.add(format!("a:?{sequence}b={sequence}"));
        sweep.add(format!("http://a{sequence}"));
    }
}
