//! Sweeps of credentials, domains, opaque hosts and ports.

use urlproof_engines::Setter::{Host, Hostname, Password, Port, Protocol, Username};

use super::code_points::Density::{Bounds, Delimiters, Domain, Each, Punctuation};
use super::code_points::name;
use super::relative::SPECIAL_SCHEMES;
use super::sweep::{Sweep, set};

pub(super) fn credentials(sweep: &mut Sweep) {
    for (density, kind, scheme) in
        [(Punctuation, "a special URL", "http"), (Delimiters, "a non-special URL", "a")]
    {
        sweep.place(density, &format!("in the username of {kind}"), format!("{scheme}://u{{}}v@h"));
        sweep.place(
            density,
            &format!("in the password of {kind}"),
            format!("{scheme}://:p{{}}q@h"),
        );
        for setter in [Username, Password] {
            let case = set(format!("{scheme}://u:p@h"), setter, "{}v{}");
            sweep.place(density, &format!("in a new {setter} of {kind}"), case);
        }
    }
    // Every arrangement of up to three colons and at signs before the last at sign.
    let mut arrangements = vec![String::new()];
    for index in 0..7 {
        arrangements.extend([":", "@"].map(|mark| format!("{}{mark}", arrangements[index])));
    }
    for marks in arrangements {
        let spaced: String = marks.chars().flat_map(|mark| ['u', mark]).collect();
        sweep.add(format!("http://{marks}@h"));
        sweep.add(format!("a://{spaced}v@h:8"));
    }
    for scheme in ["http", "file", "a"] {
        for rest in ["@", "@h", "u@", "u@/", "u@?", "u@#", "u@\\", "u@:8", "u:8", ":@", "u:p@h"] {
            sweep.add(format!("{scheme}://{rest}"));
        }
    }
}

pub(super) fn domain(sweep: &mut Sweep) {
    sweep.place(Domain, "inside a domain", "http://a{}b/");
    sweep.place(Domain, "inside the domain of a file URL", "file://a{}b/");
    sweep.place(Domain, "inside a non-ASCII domain", "http://é{}b/");
    sweep.place(Bounds, "as the whole domain", "http://{}/a");
    sweep.place(Domain, "inside a new host", set("http://h:8/", Host, "a{}b"));
    sweep.place(Bounds, "inside a new hostname", set("http://h:8/", Hostname, "a{}b"));
    sweep.place(Bounds, "inside a new host of a file URL", set("file://h/", Host, "a{}b"));
    sweep.place(
        Delimiters,
        "inside a new hostname of a file URL",
        set("file://h/", Hostname, "a{}b"),
    );

    // These reach the check for forbidden code points without having ended the host before.
    let mut escaped_alphanumerics = String::new();
    for c in '\0'..='\u{80}' {
        let escape = format!("%{:02X}", u32::from(c));
        if c.is_ascii_alphanumeric() {
            escaped_alphanumerics += &escape;
        } else {
            sweep.add_named(
                format!("{} escaped in a domain", name(c)),
                format!("http://a{escape}b/"),
            );
        }
    }
    let name_of_rest = "letters and digits escaped in a domain".to_owned();
    sweep.add_named(name_of_rest, format!("http://{escaped_alphanumerics}/"));
    for (c, fullwidth) in ('!'..='~').zip('！'..).filter(|(c, _)| c.is_ascii_punctuation()) {
        let url = format!("http://a{fullwidth}b/");
        sweep.add_named(format!("the fullwidth form of {} in a domain", name(c)), url);
    }

    // DNS limits a label to 63 bytes and a domain to 253, but the standard does not.
    for (script, first) in [("an ASCII", "a"), ("a non-ASCII", "é")] {
        for length in [63, 64, 256] {
            let url = format!("http://{first}{}/", "b".repeat(length - 1));
            sweep.add_named(format!("{script} label of {length} code points"), url);
        }
        for labels in [127, 128, 129] {
            let url = format!("http://{first}{}/", ".b".repeat(labels - 1));
            sweep.add_named(format!("{script} domain of {labels} labels"), url);
        }
        for label in ["", "-", "-b", "b-", "bb--b", "b_", "xn--", "xn--9ca", "XN--9CA", "xn--a"] {
            sweep.add(format!("http://{first}.{label}.c/"));
        }
    }
    for host in ["localhost", "LOCALHOST", "%6Cocalhost", "ｌocalhost", "localhost.", "a.localhost"]
    {
        sweep.add(format!("file://{host}/a"));
        sweep.add(set("file://h/a", Hostname, host));
        sweep.add(format!("http://{host}/a"));
    }
}

pub(super) fn opaque_host(sweep: &mut Sweep) {
    sweep.place(Punctuation, "inside an opaque host", "a://b{}c/");
    sweep.place(Bounds, "as the whole opaque host", "a://{}/b");
    sweep.place(Punctuation, "inside a new opaque host", set("a://h:8/", Host, "b{}c"));
    sweep.place(Bounds, "inside a new opaque hostname", set("a://h:8/", Hostname, "b{}c"));
    for host in ["0x7F.1", "1.2.3.256", "localhost", "xn--", "%00", "%2f", "C|", "C:"] {
        sweep.add(format!("a://{host}/"));
    }
}

pub(super) fn port(sweep: &mut Sweep) {
    sweep.place(Bounds, "first in a port", "http://h:{}1/");
    sweep.place(Each, "inside a port", "http://h:1{}2/");
    sweep.place(Bounds, "inside the port of a non-special URL", "a://h:1{}2/");
    sweep.place(Bounds, "first in a new port", set("http://h:8/", Port, "{}1"));
    sweep.place(Each, "inside a new port", set("http://h:8/", Port, "1{}2"));
    sweep.place(Delimiters, "inside a new port of a non-special URL", set("a://h:8", Port, "1{}2"));
    sweep.place(Bounds, "inside the port of a new host", set("http://h:8/", Host, "g:1{}2"));

    let schemes = || SPECIAL_SCHEMES.into_iter().chain(["a"]);
    for scheme in schemes() {
        for port in [0, 20, 21, 22, 79, 80, 81, 442, 443, 444] {
            sweep.add(format!("{scheme}://h:{port}/"));
        }
        for port in ["021", "80", "443"] {
            sweep.add(set(format!("{scheme}://h:8/"), Port, port));
            sweep.add(set(format!("{scheme}://h:8/"), Host, format!("g:{port}")));
        }
    }
    // The ends of each length and of each integer type; the largest wrap around to 80.
    let mut numbers = Vec::from_iter(
        [9, 10, 99, 100, 999, 1000, 9999, 10000, 32767, 32768, 65534, 65535, 65536, 99999, 100_000]
            .into_iter()
            .chain([16, 32, 64].map(|bits| (1u128 << bits) + 80))
            .map(|number| number.to_string()),
    );
    numbers
        .extend(["00", "000080", "0000000000000000000000065535", "0x50", "1e1"].map(String::from));
    for number in numbers {
        sweep.add(format!("http://h:{number}/"));
        sweep.add(set("a://h:8/", Port, &number));
        sweep.add(set("http://h:8/", Host, format!("g:{number}")));
    }
    for new in schemes() {
        for old in
            ["http://h", "http://h:21", "http://h:443", "wss://h:80", "ftp://h:0", "b://h:80"]
        {
            sweep.add(set(old, Protocol, new));
        }
    }
}
