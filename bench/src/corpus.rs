//! Seeded inputs that resemble what programs parse.

use fastrand::Rng;
use urlproof_engines::Setter;

const COUNT: usize = 20_000;

fn many(count: usize, make: impl Fn(&mut Rng) -> String) -> Vec<String> {
    let mut rng = Rng::with_seed(1);
    (0..count).map(|_| make(&mut rng)).collect()
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn word(rng: &mut Rng) -> String {
    (0..rng.usize(2..11)).map(|_| rng.lowercase()).collect()
}

fn domain(rng: &mut Rng) -> String {
    let (prefix, name) = (pick(rng, &["www.", "www.", "", "", "cdn-1."]), word(rng));
    format!(
        "{prefix}{name}.{}",
        pick(rng, &["com", "com", "com", "org", "net", "de", "co.uk", "io", "edu"])
    )
}

fn path(rng: &mut Rng, depth: usize) -> String {
    let segments: String = (0..depth).map(|_| format!("/{}", word(rng))).collect();
    segments
        + pick(
            rng,
            if depth == 0 { &["/"] } else { &["", "", "/", ".html", ".js", "/2026", "_(v2)%20x"] },
        )
}

fn query(rng: &mut Rng, pairs: usize) -> String {
    (0..pairs)
        .map(|index| format!("{}{}={}", if index == 0 { '?' } else { '&' }, word(rng), rng.u32(..)))
        .collect()
}

fn tail(rng: &mut Rng) -> String {
    let (depth, pairs) = (rng.usize(0..5), rng.usize(0..12).saturating_sub(8));
    path(rng, depth) + &query(rng, pairs) + if rng.usize(..20) == 0 { "#top" } else { "" }
}

pub(crate) fn ordinary() -> Vec<String> {
    many(COUNT, |rng| {
        format!(
            "{}://{}{}",
            pick(rng, &["https", "https", "https", "http"]),
            domain(rng),
            tail(rng)
        )
    })
}

/// Each has one thing that the commonest URLs do not.
pub(crate) fn untidy() -> Vec<String> {
    many(COUNT, |rng| {
        let (domain, tail) = (domain(rng), tail(rng));
        match rng.usize(..10) {
            0 | 1 => format!("https://{domain}"),
            2 => format!("https://{}{tail}", domain.to_uppercase()),
            3 => format!("http://{domain}:{}{tail}", pick(rng, &["80", "8080"])),
            4 => format!("http://192.168.{}.{}{tail}", rng.u8(..), rng.u8(..)),
            5 => format!("https://{domain}/a b/é{tail}"),
            6 => format!("https://{domain}/a/..{tail}"),
            7 => format!("{}://{domain}{tail}", pick(rng, &["wss", "ftp", "git"])),
            8 => format!("postgres://me:secret@{domain}:5432{tail}"),
            _ => format!("{}{tail}", pick(rng, &["file://", "mailto:me"])),
        }
    })
}

pub(crate) fn long() -> Vec<String> {
    many(COUNT / 10, |rng| {
        let (depth, pairs) = (rng.usize(8..40), rng.usize(5..40));
        format!("https://{}{}{}", domain(rng), path(rng, depth), query(rng, pairs))
    })
}

pub(crate) fn international() -> Vec<String> {
    let labels = [
        "bücher",
        "münchen",
        "españa",
        "пример",
        "δοκιμή",
        "例え",
        "中文网",
        "한국",
        "مثال",
        "उदाहरण",
        "faß",
        "Café",
    ];
    many(COUNT / 4, |rng| {
        format!(
            "https://{}{}.{}{}",
            pick(rng, &["", "www."]),
            pick(rng, &labels),
            pick(rng, &["com", "de", "рф"]),
            tail(rng)
        )
    })
}

pub(crate) fn references() -> Vec<String> {
    many(COUNT, |rng| match rng.usize(..10) {
        0..=3 => tail(rng),
        4 | 5 => format!("{}{}", word(rng), tail(rng)),
        6 => format!("{}{}", pick(rng, &["..", "../..", "."]), tail(rng)),
        7 => format!("//{}{}", domain(rng), tail(rng)),
        8 => query(rng, 2),
        _ => format!("#{}", word(rng)),
    })
}

pub(crate) fn values(setter: Setter) -> &'static [&'static str] {
    match setter {
        Setter::Protocol => &["http", "wss:", "https"],
        Setter::Username | Setter::Password => &["me", "a longer@one", ""],
        Setter::Host => &["example.com:8080", "www.example.org", "10.0.0.1:443"],
        Setter::Hostname => &["example.com", "www.example.org", "10.0.0.1"],
        Setter::Port => &["8080", "443", "81", ""],
        Setter::Pathname => &["/", "/docs/guide/index.html", "a b/../c"],
        Setter::Search => &["?q=1&lang=en", "a b", ""],
        Setter::Hash => &["#section-2", "a b", ""],
        _ => &["https://example.com/", "http://www.example.org/docs/index.html?q=1"],
    }
}
