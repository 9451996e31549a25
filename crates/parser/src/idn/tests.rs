//! Shows that the plain path gives what `idna` gives.
//!
//! UTS 46 looks at a code point's mapping, its combining class, whether it composes, whether it is
//! a mark, and its bidi class. The first test holds every member of the repertoire to its class in
//! those, and the second tries every short sequence of classes.

use icu_normalizer::properties::{
    CanonicalCombiningClassMapBorrowed, CanonicalCompositionBorrowed,
    CanonicalDecompositionBorrowed, Decomposed,
};
use idna_adapter::{Adapter, FIRST_BC_MASK, RTL_MASK};

use super::{Class, MAX_LABEL, plain_to_ascii, to_ascii};

fn repertoire() -> impl Iterator<Item = (char, Class)> {
    ('\0'..=char::MAX).filter_map(|c| Some((c, Class::of(c)?)))
}

/// Whether the plain path takes the domain. If it does, it must agree with `idna`.
#[track_caller]
fn check(domain: &str) -> bool {
    let Some(plain) = plain_to_ascii(domain) else { return false };
    assert_eq!(Some(&*plain), to_ascii(domain.as_bytes().into()).as_deref(), "{domain:?}");
    true
}

#[test]
fn every_code_point_has_the_properties_of_its_class() {
    let unicode = Adapter::new();
    for (c, class) in repertoire() {
        let bidi = unicode.bidi_class(c);
        let is_right_to_left = RTL_MASK.intersects(bidi.to_mask());
        let is_ordered = CanonicalCombiningClassMapBorrowed::new().get_u8(c) != 0;
        let found = match (unicode.is_mark(c), is_ordered) {
            (true, true) => Class::OrderedMark,
            (true, false) => Class::Mark,
            (false, true) => panic!("{c:?} has a combining class, and is no mark"),
            _ if bidi.is_ltr() => Class::LeftToRight,
            _ if is_right_to_left && FIRST_BC_MASK.intersects(bidi.to_mask()) => Class::RightToLeft,
            _ if bidi.is_european_number() => Class::Digit,
            _ if "-_".contains(c) => Class::Separator,
            _ => panic!("{c:?} has no class"),
        };
        assert_eq!((class, class == Class::RightToLeft), (found, is_right_to_left), "{c:?}");
        // This shows that it is valid, and maps to itself.
        let before = if unicode.is_mark(c) { "a" } else { "" };
        assert!(check(&format!("{before}{c}.é")), "{c:?}");
    }
}

#[test]
fn no_code_point_composes_with_what_stands_before_it() {
    let decompose = |c| CanonicalDecompositionBorrowed::new().decompose(c);
    let composes = |first, second| CanonicalCompositionBorrowed::new().compose(first, second);
    let mut seconds = std::collections::HashSet::new();
    for c in '\0'..=char::MAX {
        if let Decomposed::Expansion(first, second) = decompose(c)
            && composes(first, second).is_some()
        {
            seconds.insert(second);
        }
    }
    assert!(seconds.contains(&'\u{301}') && seconds.contains(&'\u{11A8}'));
    for (c, _) in repertoire() {
        // NFC decomposes first, so what the code point begins with counts too.
        let mut first = c;
        while let Decomposed::Expansion(start, _) = decompose(first) {
            first = start;
        }
        assert!(!seconds.contains(&first), "{c:?}");
    }
}

#[test]
fn every_short_sequence_of_classes_agrees() {
    let members = ['A', 'é', 'א', 'ب', '1', '-', '_', '\u{93E}', '\u{E38}', '\u{E48}', '.'];
    let mut domains = vec![String::new()];
    let mut taken = 0;
    for _ in 0..5 {
        domains = domains.iter().flat_map(|it| members.map(|c| format!("{it}{c}"))).collect();
        taken += domains.iter().filter(|domain| check(domain)).count();
    }
    assert!(taken > 30_000, "{taken}");
}

#[test]
fn random_labels_of_every_length_agree() {
    let (right_to_left, mut others): (Vec<_>, Vec<_>) =
        repertoire().partition(|&(_, class)| class == Class::RightToLeft);
    others.retain(|&(c, _)| !('\u{4E20}'..='\u{D780}').contains(&c));
    let mut rng = fastrand::Rng::with_seed(1);
    let mut taken = 0;
    for round in 0..6000 {
        let pool = if round % 8 == 0 { &right_to_left } else { &others };
        // Neighbours give small deltas and repeats, and the whole pool gives large deltas.
        let start = rng.usize(..pool.len());
        let pool = if rng.bool() { &pool[..] } else { &pool[start..pool.len().min(start + 30)] };
        let label: String =
            (0..=round % MAX_LABEL).map(|_| pool[rng.usize(..pool.len())].0).collect();
        taken += usize::from(check(&label));
    }
    assert!(taken > 5000, "{taken}");
}

#[test]
fn what_is_in_doubt_is_left_to_idna() {
    let long = "é".repeat(MAX_LABEL + 1);
    for domain in ["É", "e\u{301}", "é。a", "é.XN--a", "xn--é", "é%41", "é\u{200D}", "1.א", &long]
    {
        assert!(!check(domain), "{domain:?}");
    }
    for domain in
        ["WWW.bücher.de.", "пример.рф", "www.مثال.com", "उदाहरण.भारत", "ที่นี่.ไทย", &long[2..]]
    {
        assert!(check(domain), "{domain:?}");
    }
}
