//! The languages in which reports are written, and how to tell them apart.

use self::Language::{Cpp, JavaScript, Other, Php, Python, Rust};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    JavaScript,
    Rust,
    Python,
    Php,
    /// C too.
    Cpp,
    /// It has no idioms here. Java's `new URL`, for one, takes the base first.
    Other,
}

/// The labels of Markdown's fences, and the endings of files.
const LABELS: [(Language, &[&str]); 6] = [
    (JavaScript, &["js", "javascript", "mjs", "cjs", "jsx", "ts", "typescript", "tsx", "node"]),
    (Rust, &["rs", "rust"]),
    (Python, &["py", "python", "python3", "pycon"]),
    (Php, &["php", "phpt"]),
    (Cpp, &["c", "cc", "cpp", "c++", "cxx", "h", "hpp"]),
    (Other, &["java", "kotlin", "kt", "scala", "go", "cs", "csharp", "swift", "rb", "ruby"]),
];

/// What only these languages write, the likeliest language first. The first row that fits decides.
const MARKS: [(&[Language], &[&str]); 10] = [
    (&[Other], &["java.net.", "System.out."]),
    (&[Php], &["<?php", "Uri\\", "->with", "var_dump(", "php > "]),
    (
        &[JavaScript, Other],
        &["new URL", "URL.canParse(", ".createElement(", "console.", "require("],
    ),
    (&[Php], &["$url", "$uri"]),
    (
        &[Rust],
        &["url::Url", "use url", ".unwrap()", "println!", "fn main", "let mut ", ".parse::<"],
    ),
    (&[Rust, Php], &["Url::"]),
    (
        &[Cpp],
        &["ada::", "ada_parse", "ada_can_parse", "GURL", "basic_parse(", "#include", "std::cout"],
    ),
    (
        &[Python],
        &[
            "ada_url",
            "can_ada",
            "yarl",
            "httpx",
            " import URL",
            "urllib",
            "urlparse(",
            "urlsplit(",
            "urljoin(",
            "join_url(",
        ],
    ),
    (&[JavaScript, Python], &["URL.parse("]),
    (&[Python, Php], &[">>> ", "In [", "parse_url("]),
];

impl Language {
    pub(crate) fn from_label(label: &str) -> Option<Self> {
        let is_named = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(label));
        LABELS.iter().find(|(_, names)| is_named(names)).map(|(language, _)| *language)
    }

    /// The languages that `line` can be in. None are given for a line that shows nothing.
    pub(crate) fn of_line(line: &str) -> &'static [Self] {
        let code = outside_strings(line);
        let row = MARKS.iter().find(|(_, marks)| marks.iter().any(|mark| code.contains(mark)));
        row.map_or(&[], |(languages, _)| languages)
    }
}

/// The line less what its strings hold, which can be anything. An apostrophe follows a letter.
fn outside_strings(line: &str) -> String {
    let (mut code, mut quote, mut chars) = (String::new(), None, line.chars());
    while let Some(c) = chars.next() {
        match (quote, c) {
            (None, '"') => quote = Some(c),
            (None, '\'') if !code.ends_with(char::is_alphanumeric) => quote = Some(c),
            (None, _) => code.push(c),
            (Some(_), '\\') => _ = chars.next(),
            (Some(opening), _) => quote = quote.filter(|_| opening != c),
        }
    }
    code
}
