//! The parts of the interface that the URL API, and so WPT, does not have.

use std::collections::HashSet;

use urlproof_parser::{ParseError, SearchParams, SetError, Url};

fn url(input: &str) -> Url {
    input.parse().unwrap()
}

#[test]
fn a_parse_error_names_its_cause() {
    let cases = [
        ("a/b", ParseError::MissingScheme),
        ("http://", ParseError::MissingHost),
        ("a://u@", ParseError::MissingHost),
        ("a://b^", ParseError::ForbiddenHostCodePoint),
        ("http://a%20b", ParseError::ForbiddenHostCodePoint),
        ("http://1.א", ParseError::InvalidDomain),
        ("http://a.1", ParseError::InvalidIpv4),
        ("http://[1::2::3]", ParseError::InvalidIpv6),
        ("http://h:1a", ParseError::InvalidPort),
        ("http://h:65536", ParseError::PortOutOfRange),
    ];
    for (input, error) in cases {
        assert_eq!(Url::parse(input), Err(error), "{input}");
        assert!(!Url::can_parse(input, None));
    }
    assert_eq!(url("mailto:a").join("b"), Err(ParseError::OpaqueBase));
    assert!(!Url::can_parse("http://h", Some("no base")));
}

#[test]
fn a_setter_says_why_it_refuses() {
    assert_eq!(url("http://h").set_protocol("1a"), Err(SetError::InvalidScheme));
    assert_eq!(url("http://u@h").set_protocol("file"), Err(SetError::IncompatibleScheme));
    assert_eq!(url("a:b").set_pathname("c"), Err(SetError::OpaquePath));
    assert_eq!(url("file://h").set_port("1"), Err(SetError::NoCredentialsOrPort));
    assert_eq!(url("http://h").set_hostname("g:1"), Err(SetError::PortInHostname));

    let mut partly_set = url("http://h:1");
    assert_eq!(partly_set.set_host("g:65536"), Err(ParseError::PortOutOfRange.into()));
    assert_eq!(partly_set.href(), "http://g:1/");
}

#[test]
fn absent_and_empty_are_told_apart() {
    let (absent, empty) = (url("a:/"), url("a:///?#"));
    assert_eq!((absent.has_host(), absent.query(), absent.fragment()), (false, None, None));
    assert_eq!((empty.has_host(), empty.query(), empty.fragment()), (true, Some(""), Some("")));
    assert_eq!(
        [url("wss://h"), url("a://h"), url("a://h:0")].map(|url| url.port_or_default()),
        [Some(443), None, Some(0)]
    );
    assert_eq!(url("a:/.//b").path_segments().unwrap().collect::<Vec<_>>(), ["", "b"]);
}

#[test]
fn opaque_origins_equal_nothing() {
    assert!(url("https://u@h/a").is_same_origin(&url("blob:https://h:443/b")));
    assert!(!url("https://h").is_same_origin(&url("https://h:444")));
    assert!(!url("data:a").is_same_origin(&url("data:a")));
}

#[test]
fn search_parameters_stay_in_step_with_the_url() {
    let mut url = url("http://h/??a=1&b=~&c&b=3#f");
    assert_eq!(url.search_params_mut().get("?a"), Some("1"));
    assert_eq!(url.search(), "??a=1&b=~&c&b=3", "reading must not rewrite the query");
    url.search_params_mut().set("b", "x y");
    assert_eq!(url.href(), "http://h/?%3Fa=1&b=x+y&c=#f");
    url.set_search("d=4&d=5");
    url.search_params_mut().delete_pair("d", "4");
    assert_eq!(url.search_params().get_all("d").collect::<Vec<_>>(), ["5"]);
    url.search_params_mut().delete("d");
    assert_eq!((url.href(), url.hash()), ("http://h/#f", "#f"));
}

#[test]
fn sorting_is_stable_and_by_code_unit() {
    let mut params: SearchParams =
        [("\u{FFFD}", "1"), ("a", "2"), ("😀", "3"), ("a", "1")].into_iter().collect();
    params.sort();
    assert_eq!(
        params.iter().collect::<Vec<_>>(),
        [("a", "2"), ("a", "1"), ("😀", "3"), ("\u{FFFD}", "1")]
    );
}

#[test]
fn a_url_compares_as_its_href() {
    assert_eq!(HashSet::from([url("HTTP://h:80"), url("http://h/")]).len(), 1);
    assert!(url("http://a") < url("http://b"));
    assert_eq!(format!("{0:>10} {0:?}", url("a:b")), "       a:b Url(\"a:b\")");
}

#[test]
fn an_ordinary_url_takes_one_allocation_and_can_parse_none() {
    let inputs = [
        "https://example.com/a/b?c#d",
        "https://example.com",
        "HTTP://me:pw@EXAMPLE.com:80/a/../b c",
        "file:///C:/a",
        "ws://[::1]/",
        "http://10.0.0.1/",
        "mailto:a@b",
    ];
    let base = url("https://example.com/a/b?c");
    for input in inputs {
        assert_eq!(
            allocation_counter::measure(|| drop(Url::parse(input))).count_total,
            1,
            "{input}"
        );
        assert_eq!(
            allocation_counter::measure(|| assert!(Url::can_parse("#a", Some(input)))).count_total,
            0,
            "{input}"
        );
    }
    assert_eq!(allocation_counter::measure(|| drop(base.join("../d?e"))).count_total, 1);
}

#[cfg(feature = "serde")]
#[test]
fn serde_goes_through_the_href() {
    let parsed: Url = serde_json::from_str("\"HTTP://h\"").unwrap();
    assert_eq!(serde_json::to_string(&parsed).unwrap(), "\"http://h/\"");
    assert!(
        serde_json::from_str::<Url>("\"h\"")
            .unwrap_err()
            .to_string()
            .contains("relative URL without a base")
    );
}
