//! What WPT cannot see: validation errors, the trace, and the parts that no getter reaches.

use std::collections::HashSet;

use encoding_rs::{SHIFT_JIS, UTF_8, UTF_16LE};
use urlproof_spec::{
    Component, Effect, Origin, Path, PercentEncodeSet, Role, Setter, Step, Trace, Untraced, Url,
    ValidationError, urlencoded,
};

/// The input with `‸name ` at the place of each validation error.
fn annotated(input: &str, base: Option<&str>) -> String {
    let mut trace = Trace::default();
    let _ = Url::parse(input, base, &mut trace);
    let mut errors = trace.passes().last().unwrap().validation_errors.clone();
    errors.sort_by_key(|(_, position)| *position);
    let mut text = input.to_owned();
    errors
        .iter()
        .rev()
        .for_each(|(error, position)| text.insert_str(*position, &format!("‸{error} ")));
    text
}

#[test]
fn every_validation_error_is_reported_at_its_place() {
    let cases = [
        "https://example.org/a?b#c",
        "https://‸domain-to-ASCII -a.org",
        "https://a‸domain-percent-encoded %62.org",
        "foo://a‸host-invalid-code-point ^b",
        "https://‸domain-to-ASCII 127.0.0.1‸IPv4-empty-part ./",
        "https://‸IPv4-too-few-parts 1.2.3",
        "https://1.2.3.4.‸IPv4-too-many-parts 5",
        "https://1.‸IPv4-non-numeric-part a.3.4",
        "https://1.2.‸IPv4-non-decimal-part 0x3.4",
        "https://1.2.‸IPv4-out-of-range-part 256.4",
        "https://‸IPv6-unclosed [::1",
        "https://[‸IPv6-invalid-compression :1]",
        "https://[1:2:3:4:5:6:7:8:‸IPv6-too-many-pieces 9]",
        "https://[1::1:‸IPv6-multiple-compression :1]",
        "https://[1:2‸IPv6-invalid-code-point !]",
        "https://[1:2‸IPv6-too-few-pieces ]",
        "https://[::‸IPv6-piece-leading-zero 01]",
        "https://[1:1:1:1:1:1:1:‸IPv4-in-IPv6-too-many-pieces 1.2.3.4]",
        "https://[::1.0‸IPv4-in-IPv6-invalid-code-point 0.3.4]",
        "https://[::1.2.3.25‸IPv4-in-IPv6-out-of-range-part 6]",
        "https://[::1.2.3‸IPv4-in-IPv6-too-few-parts ]",
        "‸invalid-URL-unit  ht‸invalid-URL-unit \ttp://h/é‸invalid-URL-unit >?‸invalid-URL-unit %s#‸invalid-URL-unit \u{FDD0}",
        "a:b‸invalid-URL-unit  c",
        "a://b‸invalid-URL-unit {‸invalid-URL-unit %",
        "https:‸special-scheme-missing-following-solidus h",
        "‸missing-scheme-non-relative-URL a/b",
        "https://h‸invalid-reverse-solidus \\a‸invalid-reverse-solidus \\",
        "ssh://me‸invalid-credentials @h",
        "https://‸host-missing :443",
        "https://h:‸port-out-of-range 65536",
        "https://h:7‸port-invalid z",
        "‸file-invalid-Windows-drive-letter C‸invalid-URL-unit |/a",
        "file://‸file-invalid-Windows-drive-letter-host c:",
    ];
    for case in cases {
        let mut pieces = case.split('‸');
        let input = pieces.next().unwrap().to_owned()
            + &pieces.map(|piece| piece.split_once(' ').unwrap().1).collect::<String>();
        assert_eq!(annotated(&input, input.starts_with("C|").then_some("file:///a")), case);
    }
    for error in ValidationError::ALL {
        assert!(
            cases.iter().any(|case| case.contains(&format!("‸{error} "))),
            "{error} has no case"
        );
    }
}

#[test]
fn a_path_is_opaque_or_a_list() {
    let path = |input| Url::parse(input, None, &mut Untraced).unwrap().path().clone();
    assert_eq!(path("https://example.net"), Path::List(vec![String::new()]));
    assert_eq!(path("ssh://me@example.net"), Path::List(Vec::new()));
    assert_eq!(path("urn:a:b"), Path::Opaque("a:b".to_owned()));
}

#[test]
fn the_writes_of_a_trace_add_up_to_the_path() {
    for (input, base) in [
        ("../%2e/c d/..\\é", Some("http://h/a/b/c?q")),
        ("/../x", Some("file:///C|/a")),
        ("a:b ?", None),
    ] {
        let mut trace = Trace::default();
        let url = Url::parse(input, base, &mut trace).unwrap();
        let mut path = String::new();
        for record in &trace.passes().last().unwrap().records {
            match record.effect {
                Effect::Set(Component::Path) => path.clone_from(&record.text),
                Effect::Append(Component::Path) => path += &record.text,
                Effect::Remove(Component::Path) => {
                    path = path.strip_suffix(&record.text).unwrap().to_owned()
                }
                _ => {}
            }
        }
        assert_eq!(path, url.path().serialize());
        assert_eq!(Ok(url), Url::parse(input, base, &mut Untraced));
    }
}

#[test]
fn positions_count_what_was_stripped() {
    let mut trace = Trace::default();
    let mut url = Url::parse(" a:/é\t^", None, &mut trace).unwrap();
    url.set(Setter::Hash, "#\n`", &mut trace);
    let place = |pass: usize, text: &str| {
        trace.passes()[pass].records.iter().find(|it| it.text == text).unwrap().position
    };
    assert_eq!((place(0, "%5E"), place(1, "%60")), (7, 2));
}

#[test]
fn a_refusal_names_its_step() {
    let step = Url::parse("http://1.2.65536", None, &mut Untraced).unwrap_err().step;
    assert_eq!(
        (step.link().as_str(), step.number()),
        ("https://url.spec.whatwg.org/#concept-ipv4-parser", "9")
    );

    let mut url = Url::parse("ssh://h", None, &mut Untraced).unwrap();
    let mut trace = Trace::default();
    url.set(Setter::Protocol, "http", &mut trace);
    let last = trace.passes()[0].records.last().unwrap().step;
    assert_eq!(
        (last.to_string().as_str(), last.role()),
        ("scheme state, step 2.1.2", Role::Refusal)
    );
}

#[test]
fn steps_can_be_told_apart() {
    let names: HashSet<_> =
        Step::all().map(|step| (step.anchor(), step.number(), step.summary())).collect();
    assert_eq!(names.len(), Step::all().len());
    assert!(Step::all().enumerate().all(|(index, step)| step.index() == index));
}

#[test]
fn the_percent_encode_sets_have_these_printable_members() {
    let members =
        |set: PercentEncodeSet| (' '..='~').filter(|&c| set.contains(c)).collect::<String>();
    assert_eq!(members(PercentEncodeSet::C0Control), "");
    assert_eq!(members(PercentEncodeSet::Fragment), " \"<>`");
    assert_eq!(members(PercentEncodeSet::Query), " \"#<>");
    assert_eq!(members(PercentEncodeSet::SpecialQuery), " \"#'<>");
    assert_eq!(members(PercentEncodeSet::Path), " \"#<>?^`{}");
    assert_eq!(members(PercentEncodeSet::Userinfo), " \"#/:;<=>?@[\\]^`{|}");
    assert_eq!(members(PercentEncodeSet::Component), " \"#$%&+,/:;<=>?@[\\]^`{|}");
    assert_eq!(members(PercentEncodeSet::FormUrlencoded), " !\"#$%&'()+,/:;<=>?@[\\]^`{|}~");
}

#[test]
fn legacy_encodings_reach_only_the_query_of_some_schemes() {
    let href = |input, encoding| {
        Url::parse_with_encoding(input, None, encoding, &mut Untraced)
            .unwrap()
            .serialize(&mut Untraced)
    };
    assert_eq!(
        href("http://h/≡?≡‽#≡", SHIFT_JIS),
        "http://h/%E2%89%A1?%81%DF%26%238253%3B#%E2%89%A1"
    );
    assert_eq!(href("wss://h/?≡", SHIFT_JIS), "wss://h/?%E2%89%A1");
    assert_eq!(href("a:?≡", SHIFT_JIS), "a:?%E2%89%A1");
    assert_eq!(href("http://h/?≡", UTF_16LE), "http://h/?%E2%89%A1");
}

#[test]
fn urlencoded_text_is_decoded_and_encoded() {
    let pairs = urlencoded::parse("&a+b=%2B=%FF&=&%EF%BB%BFc", &mut Untraced);
    assert_eq!(
        pairs,
        [("a b", "+=\u{FFFD}"), ("", ""), ("\u{FEFF}c", "")]
            .map(|(name, value)| (name.to_owned(), value.to_owned()))
    );
    assert_eq!(urlencoded::serialize(&pairs, UTF_8), "a+b=%2B%3D%EF%BF%BD&=&%EF%BB%BFc=");
    assert_eq!(
        urlencoded::serialize(&[("≡".to_owned(), "‽".to_owned())], SHIFT_JIS),
        "%81%DF=%26%238253%3B"
    );
}

#[test]
fn the_origin_of_a_file_url_is_left_open() {
    let origin = |input| Url::parse(input, None, &mut Untraced).unwrap().origin(&mut Untraced);
    assert_eq!(
        [origin("file:///a"), origin("blob:file:///a"), origin("blob:ws://h")],
        [Origin::Unspecified, Origin::Unspecified, Origin::Opaque]
    );
}

#[test]
fn no_label_may_decode_to_another_encoded_label() {
    assert!(Url::parse("http://é.xn--xn---epa", None, &mut Untraced).is_err());
    assert!(Url::parse("http://é.xn--xn---9oa", None, &mut Untraced).is_ok());
}
