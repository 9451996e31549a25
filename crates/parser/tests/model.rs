//! Holds to the model what the differential fuzzer cannot see through the URL API.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use urlproof_parser::Url;
use urlproof_spec::{Path, Setter, Untraced};

fn text() -> impl Strategy<Value = String> {
    let pieces = [
        "/",
        "/",
        "//",
        "\\",
        ".",
        "..",
        "%2e",
        "a",
        "0123456789abcde",
        "C|",
        ":",
        "@",
        "?",
        "#",
        " ",
        "\t",
        "é",
        "80",
        "file",
    ];
    prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..8)
        .prop_map(|pieces| pieces.concat())
}

fn absolute() -> impl Strategy<Value = String> {
    (
        prop::sample::select(vec!["http://h", "https://u:p@h:1/", "file:", "a:", "a:/", "a://"]),
        text(),
    )
        .prop_map(|(start, rest)| start.to_owned() + &rest)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_record_is_the_models(input in absolute(), ops in prop::collection::vec((prop::sample::select(Setter::ALL), text()), 0..4)) {
        let (url, model) = (Url::parse(&input), urlproof_spec::Url::parse(&input, None, &mut Untraced));
        prop_assert_eq!(url.is_ok(), model.is_ok());
        let (Ok(mut url), Ok(mut model)) = (url, model) else { return Ok(()) };
        for (setter, value) in ops {
            let before = url.clone();
            let result = match setter {
                Setter::Protocol => url.set_protocol(&value),
                Setter::Username => url.set_username(&value),
                Setter::Password => url.set_password(&value),
                Setter::Hostname => url.set_hostname(&value),
                Setter::Port => url.set_port(&value),
                Setter::Pathname => url.set_pathname(&value),
                Setter::Href => url.set_href(&value),
                _ => continue,
            };
            model.set(setter, &value, &mut Untraced);
            prop_assert!(result.is_ok() || url == before, "a setter that refuses changes nothing");
        }
        prop_assert_eq!(url.href(), model.serialize(&mut Untraced));
        prop_assert_eq!((url.scheme(), url.query(), url.fragment()), (model.scheme(), model.query(), model.fragment()));
        prop_assert_eq!((url.is_special(), url.has_host()), (model.is_special(), model.host().is_some()));
        let path = url.path_segments().map_or(Path::Opaque(url.pathname().to_owned()), |segments| Path::List(segments.map(String::from).collect()));
        prop_assert_eq!(&path, model.path());
    }
}
