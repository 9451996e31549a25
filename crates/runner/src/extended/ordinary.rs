//! Sweeps of one odd thing in a URL that is otherwise like those that people use.
//!
//! A parser's shortcut for such URLs gives up at the first thing that it does not like, so a second
//! odd thing would hide a shortcut that has missed the first.

use urlproof_engines::Setter::{
    Hash, Host, Hostname, Href, Password, Pathname, Port, Protocol, Search, Username,
};

use super::relative::SPECIAL_SCHEMES;
use super::sweep::{Sweep, against, near_misses, sequences, set, words};

pub(super) const URL: &str = "https://www.example.com/docs/index.html?lang=en#top";

/// The code points that end a component or a segment, or begin an escape.
const DELIMITERS: &str = "\t\n\r #%./:?@[\\]";
/// The ends of the digits, of the hexadecimal digits and of the letters, and the `x` of `0x`.
const ALPHANUMERIC_BOUNDS: &str = "09AFGXZafgxz";

/// All punctuation, the controls that parsers single out, and one code point beyond ASCII.
fn marks() -> impl Iterator<Item = char> + Clone {
    "\0\t\n\r\x1F \x7Fé".chars().chain(('!'..='~').filter(char::is_ascii_punctuation))
}

/// [`marks`], and the rest of the controls. A table can be wrong about any one of them.
fn marks_and_controls() -> impl Iterator<Item = char> + Clone {
    marks().chain('\x01'..'\x1F')
}

pub(super) fn hosts(sweep: &mut Sweep) {
    // In a short host, in the middle of a long one, and in the last bytes of a long one.
    for template in words(
        "https://a{}b.io/ http://static.assets.ex{}mple-content-delivery.com/a \
         https://static.assets.example-content-delivery.c{}m",
    ) {
        sweep.fill_with_can_parse(template, marks_and_controls().chain("AZ".chars()));
        sweep.fill(template, 'B'..'Z');
    }
    for template in words(
        "https://{} https://www.{} http://www.example.co{} https://www.example.co{}/docs \
         https://{}ww.example.com/ http://www.example.{}om/docs http://ex{}mple.com:8080/",
    ) {
        sweep.fill_with_can_parse(template, marks().chain(ALPHANUMERIC_BOUNDS.chars()));
    }
    for template in words(
        "http://{}/ https://example.{}/docs https://example.co{}?q https://example.co{}#top \
         https://example.com.{} https://user@example.co{}/ wss://example.co{} ssh://example.co{}",
    ) {
        sweep.fill_with_can_parse(template, DELIMITERS.chars().chain("^0AZé".chars()));
    }
    sweep.fill("https://www.{}", 'B'..'Z');
    sweep.fill_with_can_parse("https://www.example.{}", '1'..'9');
    sweep.fill_with_can_parse(
        "https://example.0x{}/",
        ('0'..='9').chain('a'..='g').chain('A'..='G'),
    );
    for template in words(
        "ssh://static.assets.ex{}mple-content-delivery.com/a \
         ssh://static.assets.example-content-delivery.c{}m",
    ) {
        sweep.fill(template, marks());
    }

    // Whether a host is an address, or needs more than copying, can turn on several code points.
    let hosts = "example.com. example.com.. .example.com example..com . .. example.1 example.1. \
        example.1.. example.123 example.09 example.1a example.a1 example.1-1 example1 1example 1.com \
        1.2.3.com 1.2.3.4a 1.2.3.a4 1.2.3.4.com example.0x example.0x. example.0X1F example.0xg \
        example.00x1 example.1x1 example.x example.x1 example0x1 example.face 0x.com 0xface \
        xn--bcher-kva.example www.xn--bcher-kva XN--BCHER-KVA.example xn--.com xn--a.com www.xn--a \
        xn-.com axn--a.com ex%41mple.com example.co%6D example%2Ecom example.%31 example.com% \
        example.com%2 example.com%2F localhost LOCALHOST EXAMPLE.COM";
    for host in words(hosts) {
        for url in words("https://{} http://{}/docs https://{}:8443/") {
            sweep.add_with_can_parse(url.replace("{}", host));
        }
        sweep.add(format!("https://{host}?q"));
        sweep.add(set(URL, Hostname, host));
    }
}

pub(super) fn ports_and_credentials(sweep: &mut Sweep) {
    for template in
        words("https://example.com:{} http://example.com:808{} https://example.com:{}443/docs")
    {
        sweep.fill_with_can_parse(template, marks().chain("09Aa".chars()));
    }
    for template in words("https://user{}@example.com/ https://user:{}@example.com/") {
        sweep.fill(template, marks_and_controls());
    }
    for template in words(
        "https://{}@example.com http://user:secret{}@example.com/ https://user:80{}@example.com \
         https://example.com{}@ https://example.com:80{}@example.org/",
    ) {
        sweep.fill_with_can_parse(template, DELIMITERS.chars().chain(['é']));
    }
    // An at sign after the authority makes no credentials.
    for rest in sequences(&["@", ":", "/", "?", "a"], 1..=3) {
        sweep.add_with_can_parse(format!("https://example.com{rest}"));
    }
}

pub(super) fn paths_queries_and_fragments(sweep: &mut Sweep) {
    for start in words("https://a.io/ https://a.io/? https://a.io/#") {
        for text in words(
            "a{}b documentation-for-{}-the-second-edition-of-it documentation-for-the-second-editi{}n",
        ) {
            sweep.fill(format!("{start}{text}"), marks_and_controls());
        }
    }
    for rest in words(
        "/{} /docs/index{} /docs/{}/index.html /docs/index{}?lang=en /docs{}#top \
         ?{} /docs?lang=en{} /docs?lang=en{}#top #{} /docs?lang=en#top{}",
    ) {
        sweep.fill(format!("https://example.com{rest}"), marks());
    }
    // Nothing after the authority can make `canParse` refuse.
    marks().for_each(|c| sweep.add_can_parse(format!("https://example.com/docs/{c}")));
    for scheme in ["http", "ssh"] {
        for rest in sequences(&["/", "?", "#", "a"], 0..=3) {
            sweep.add(format!("{scheme}://example.com{rest}"));
        }
    }
}

pub(super) fn dot_segments(sweep: &mut Sweep) {
    let segments = ". .. %2e %2E .%2e %2E. %2e%2E ... .a ..a a. a.. %2 %2ea %2f .%2";
    for segment in words(segments) {
        // What stands before it may have used up a search for the first dot or escape.
        for before in words("/ /docs/api/ /.well-known/ /v1.2/ /a%20b/ /docs//") {
            for after in ["", "/", "/index.html", "?q", "#top"] {
                sweep.add(format!("https://example.com{before}{segment}{after}"));
            }
        }
        for after in ["\\", "\\a", " ", "\n", "/a b"] {
            sweep.add(format!("http://example.com/docs/api/{segment}{after}"));
        }
        for template in words(
            "http://example.com/docs\\{} http://example.com:8080/{} http://example.com/a?/{}/ \
             http://example.com/a#/{}/ wss://example.com/docs/{} ssh://example.com/docs/{}",
        ) {
            sweep.add(template.replace("{}", segment));
        }
    }
    for path in sequences(&["/", "/.", "/..", "/a", "/.a"], 1..=3) {
        sweep.add(format!("https://example.com{path}"));
        sweep.add(set(URL, Pathname, &path));
        sweep.add(against(&path[1..], "https://example.com/docs/api/index.html?lang=en"));
    }
}

pub(super) fn schemes(sweep: &mut Sweep) {
    for scheme in SPECIAL_SCHEMES {
        let start = format!("{scheme}://");
        let is_common = scheme.starts_with("http");
        for miss in near_misses(&start) {
            // Only a special scheme adds the slash, and only it refuses the second host.
            sweep.add(format!("{miss}example.com"));
            if is_common || miss.ends_with("://") {
                sweep.add_can_parse(format!("{miss}example.1/"));
            }
            if is_common {
                sweep.add_with_can_parse(format!("{miss}www.example.com/docs"));
            }
        }
        sweep.fill(set("ftp://example.com/", Protocol, "{}"), near_misses(scheme));
        for end in 0..=start.len() + 1 {
            sweep.add_with_can_parse(&format!("{start}a")[..end]);
        }
        for rest in words("example.com EXAMPLE.com:80 example.com:443/a/../b?' a%20b") {
            sweep.add_with_can_parse(format!("{start}{rest}"));
            sweep.add_with_can_parse(format!("{scheme}s://{rest}"));
        }
    }
    for slashes in sequences(&["/", "\\"], 0..=3) {
        for scheme in ["http", "https"] {
            sweep.add_with_can_parse(format!("{scheme}:{slashes}example.com/docs"));
            sweep.add_with_can_parse(format!("{scheme}:{slashes}"));
            sweep.add_with_can_parse(against(format!("{scheme}:{slashes}example.1/docs"), URL));
        }
    }
    // A shortcut for the input must not forget the base.
    for base in ["", "example.com", "https://", "https://exa mple.com/", "mailto:a", URL] {
        for input in ["https://example.org/", "http://example.org", "/docs", "#top", ""] {
            sweep.add_with_can_parse(against(input, base));
        }
    }
}

pub(super) fn white_space(sweep: &mut Sweep) {
    let at_each_place = |text: &'static str| {
        (0..=text.len()).flat_map(move |place| {
            ['\t', '\n', '\r'].map(|c| format!("{}{c}{}", &text[..place], &text[place..]))
        })
    };
    for url in ["https://a.io:8443/b/../c?d#e", "http://u:p@1.2.3.4"] {
        at_each_place(url).for_each(|url| sweep.add_with_can_parse(url));
    }
    at_each_place("a:b").chain(at_each_place("ws://[::1]")).for_each(|url| sweep.add(url));
    at_each_place("../a?b").for_each(|input| sweep.add(against(input, URL)));
    let values = [
        (Protocol, "ws:"),
        (Username, "u"),
        (Password, "p"),
        (Host, "a.io:81"),
        (Hostname, "io"),
        (Port, "81"),
        (Pathname, "/a/.."),
        (Search, "?a"),
        (Hash, "#a"),
    ];
    for (setter, value) in values {
        at_each_place(value).for_each(|value| sweep.add(set(URL, setter, value)));
    }
    for template in ["{}https://example.com/", "https://example.com{}", "https://example.com/a{}"] {
        sweep.fill_with_can_parse(template, "\0\x01\x08\x0B\x0C\x0E\x1F !\x7F\u{A0}".chars());
        sweep.fill_with_can_parse(template, ["  ", " \t ", "\r\n"]);
    }
}

pub(super) fn setters(sweep: &mut Sweep) {
    let letters = || ALPHANUMERIC_BOUNDS.chars();
    sweep.fill(set(URL, Host, "example.or{}"), marks().chain(letters()));
    sweep
        .fill(set(URL, Hostname, "www.{}"), marks_and_controls().chain('A'..='Z').chain(letters()));
    sweep.fill(set(URL, Host, "static.assets.ex{}mple-content-delivery.com:81"), marks());
    sweep.fill(set(URL, Href, "https://example.or{}"), DELIMITERS.chars().chain(letters()));
    sweep.fill(set(URL, Port, "808{}"), DELIMITERS.chars());
    for setter in [Username, Password, Pathname, Search, Hash] {
        sweep.fill(set(URL, setter, "{}"), marks());
        sweep.fill(
            set(URL, setter, "documentation-for-{}-the-second-edition"),
            marks_and_controls(),
        );
    }
    sweep.fill(against("{}", URL), marks());
    sweep.fill(against("images/logo{}", URL), marks());
    sweep.fill_with_can_parse(
        against("//example.or{}", URL),
        DELIMITERS.chars().chain("^A".chars()),
    );
    sweep.fill_with_can_parse(
        against("a", "https://example.co{}"),
        DELIMITERS.chars().chain("^A".chars()),
    );
}
