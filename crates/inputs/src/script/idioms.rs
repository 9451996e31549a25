//! The one table of how each language's URL libraries spell the standard's API.

use urlproof_engines::{Getter, Setter, Via};

use self::Action::{
    Clear, Duplicate, Format, Get, Join, List, ListCall, Parse, ParseOptions, Replace, Same, Set,
    With,
};
use super::Language::{self, Cpp, JavaScript, Php, Python, Rust};

/// What a call means. For a method, the receiver counts as the first argument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    /// It takes an input, and perhaps a base.
    Parse(Via),
    /// It gives something that takes a base, and then parses.
    ParseOptions,
    /// It takes a base and an input.
    Join,
    /// It takes an input, and the values of setters as named arguments.
    Replace,
    Set(Setter),
    /// It sets the empty string.
    Clear(Setter),
    /// It gives a copy on which the setter was used.
    With(Setter),
    Get(Getter),
    /// It gives the URL's `searchParams`.
    List,
    ListCall(&'static str),
    Duplicate,
    /// It gives its argument back, as far as a case can tell.
    Same,
    /// It puts its arguments between the braces of the first.
    Format,
}

type Row = (&'static [Language], &'static [&'static str], Action);

const CONSTRUCTOR: Action = Parse(Via::Constructor);
const ALL: &[Language] = &[JavaScript, Rust, Python, Php, Cpp];

/// A name is the end of a path, with `.` for `::` and `\`.
const FUNCTIONS: &[Row] = &[
    (&[JavaScript, Python], &["URL"], CONSTRUCTOR),
    (&[JavaScript], &["URL.parse"], Parse(Via::Parse)),
    (&[JavaScript], &["URL.canParse"], Parse(Via::CanParse)),
    (&[JavaScript], &["parseURL", "basicURLParse"], CONSTRUCTOR),
    (&[JavaScript, Python], &["URLSearchParams"], Parse(Via::SearchParams)),
    (&[Rust], &["Url.parse", "Url.from_str", "Url.try_from"], CONSTRUCTOR),
    (&[Rust], &["Url.options"], ParseOptions),
    (&[Rust], &["Url.can_parse"], Parse(Via::CanParse)),
    (&[Rust], &["UrlSearchParams.parse"], Parse(Via::SearchParams)),
    (&[Cpp], &["ada.parse", "ada_parse", "ada_parse_with_base"], CONSTRUCTOR),
    (&[Cpp], &["GURL", "Parser.basic_parse"], CONSTRUCTOR),
    (&[Cpp], &["ada.can_parse", "ada_can_parse", "ada_can_parse_with_base"], Parse(Via::CanParse)),
    (&[Cpp], &["url_search_params", "ada_parse_search_params"], Parse(Via::SearchParams)),
    (&[Python], &["parse_url", "normalize_url", "can_ada.parse", "URL.parse"], CONSTRUCTOR),
    (&[Python], &["check_url", "can_parse"], Parse(Via::CanParse)),
    (&[Python], &["parse_search_params"], Parse(Via::SearchParams)),
    (&[Python], &["join_url"], Join),
    (&[Python], &["replace_url"], Replace),
    (&[Php], &["Url", "Url.parse"], CONSTRUCTOR),
    (&[Rust], &["Some", "Ok", "String.from", "dbg"], Same),
    (&[Cpp], &["string", "string_view", "std.move"], Same),
    (&[JavaScript], &["String", "URL.createObjectURL"], Get(Getter::Href)),
    (&[Python], &["str"], Get(Getter::Href)),
    (&[Rust], &["format", "print", "println", "eprintln"], Format),
];

/// Parsers that follow another standard. A report about one still has an input.
const OTHER_PARSERS: &[Row] = &[
    (&[JavaScript], &["url.parse"], CONSTRUCTOR),
    (&[JavaScript], &["url.resolve"], Join),
    (&[Python], &["urlparse", "urlsplit"], CONSTRUCTOR),
    (&[Python], &["urljoin"], Join),
    (&[Php], &["parse_url", "Rfc3986.Uri", "Rfc3986.Uri.parse"], CONSTRUCTOR),
];

const METHODS: &[Row] = &[
    (&[Rust, Python], &["join"], Join),
    (&[Php], &["resolve"], Join),
    (&[Cpp], &["Resolve", "complete_url"], Join),
    (&[Rust], &["query_pairs_mut"], List),
    (&[Rust], &["append_pair"], ListCall("append")),
    (ALL, &["append"], ListCall("append")),
    (ALL, &["set"], ListCall("set")),
    (ALL, &["delete", "remove", "remove_key"], ListCall("delete")),
    (ALL, &["sort"], ListCall("sort")),
    (ALL, &["toString", "toJSON", "to_string", "as_str", "toAsciiString"], Get(Getter::Href)),
    (&[Rust], &["href", "into_string"], Get(Getter::Href)),
    (&[Rust], &["path", "pathname"], Get(Getter::Pathname)),
    (&[Rust], &["host_str", "hostname"], Get(Getter::Hostname)),
    (&[Rust], &["clone", "to_owned"], Duplicate),
    (&[Rust], &["unwrap", "expect", "unwrap_or_else", "map_err", "ok", "is_ok", "finish"], Same),
    (&[Rust], &["into", "as_ref", "as_mut", "iter", "into_iter"], Same),
    (&[Cpp], &["value", "has_value", "c_str", "data"], Same),
    (&[Python], &["format"], Format),
];

/// The words of libraries that do not use the standard's own for a part of a URL.
const PARTS: [(&str, Setter); 4] = [
    ("scheme", Setter::Protocol),
    ("path", Setter::Pathname),
    ("query", Setter::Search),
    ("fragment", Setter::Hash),
];

/// What only shows or checks what it is given. So does anything that begins with `assert`.
const OBSERVERS: [&str; 21] = [
    "console",
    "print",
    "printf",
    "alert",
    "log",
    "expect",
    "test",
    "it",
    "describe",
    "done",
    "json",
    "array",
    "list",
    "repr",
    "inspect",
    "t",
    "var_dump",
    "var_export",
    "print_r",
    "decodeuri",
    "decodeuricomponent",
];

/// How the name of a method begins that only looks at its receiver, whatever it is given.
const LOOKS: [&str; 9] =
    ["get", "has", "is", "eq", "contains", "to", "forEach", "unwrap", "context"];

/// How the name of a method begins that changes its receiver.
const CHANGES: [&str; 9] =
    ["set", "with", "clear", "update", "append", "extend", "push", "remove", "delete"];

fn ends_with_name(path: &str, name: &str) -> bool {
    path.strip_suffix(name).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}

fn look_up(rows: &[Row], language: Language, path: &str) -> Option<Action> {
    let fits = |(languages, names, _): &&Row| {
        languages.contains(&language) && names.iter().any(|name| ends_with_name(path, name))
    };
    rows.iter().find(fits).map(|(.., action)| *action)
}

pub(super) fn function(language: Language, path: &str) -> Option<Action> {
    look_up(FUNCTIONS, language, path)
}

pub(super) fn other_parser(language: Language, path: &str) -> Option<Action> {
    look_up(OTHER_PARSERS, language, path)
}

pub(super) fn method(language: Language, name: &str) -> Option<Action> {
    let part = |prefix: &str| {
        let word = name.strip_prefix(prefix)?.to_ascii_lowercase();
        Setter::from_name(&word).or(PARTS.iter().find(|it| it.0 == word).map(|it| it.1))
    };
    look_up(METHODS, language, name).or_else(|| match language {
        Rust => part("set_").map(Set),
        Cpp => (part("set_").map(Set))
            .or_else(|| part("clear_").map(Clear))
            .or_else(|| Getter::from_name(name.strip_prefix("get_")?).map(Get)),
        // PHP has the port apart from the host.
        Php if name == "withHost" => Some(With(Setter::Hostname)),
        Php => part("with").map(With),
        Python if name == "with_host" => Some(With(Setter::Hostname)),
        Python => part("with_").map(With),
        _ => None,
    })
}

/// Whether `word` is some library's name for a setter of the standard.
pub(crate) fn names_setter(word: &str) -> bool {
    let word = word.strip_prefix("ada_").unwrap_or(word);
    ALL.iter().any(|&it| matches!(method(it, word), Some(Set(_) | Clear(_) | With(_))))
}

pub(super) fn is_observer(path: &str) -> bool {
    path.to_ascii_lowercase().split('.').any(|name| {
        OBSERVERS.contains(&name) || ["assert", "expect_"].iter().any(|it| name.starts_with(it))
    })
}

pub(super) fn only_looks(method: &str) -> bool {
    LOOKS.iter().any(|start| method.starts_with(start))
}

pub(super) fn changes_receiver(method: &str) -> bool {
    CHANGES.iter().any(|start| method.starts_with(start)) || method.ends_with("_mut")
}

pub(super) fn parses_in_some_language(path: &str) -> bool {
    FUNCTIONS.iter().chain(OTHER_PARSERS).any(|(_, names, action)| {
        matches!(action, Parse(_) | Join | Replace)
            && names.iter().any(|name| ends_with_name(path, name))
    })
}

/// Whether a function has the name of one that parses a host alone.
pub(super) fn may_parse_host(path: &str) -> bool {
    let path = path.to_ascii_lowercase().replace('_', "");
    ["host.parse", "parsehost", "toascii"].iter().any(|name| path.ends_with(name))
}

/// Whether a function that is not in the table has the name of a URL parser.
pub(super) fn may_parse(path: &str) -> bool {
    let path = path.to_ascii_lowercase();
    let is_codec = ["encode", "decode", "quote"].iter().any(|word| path.contains(word));
    (["url", "uri", "href"].iter().any(|word| path.contains(word)) || path == "parse") && !is_codec
}

/// A call of a URL parser, as a search of the text finds it.
pub(crate) struct Mention {
    /// Where its name begins.
    pub(crate) start: usize,
    /// Where its opening parenthesis is.
    pub(crate) bracket: usize,
}

/// Each place where `text` seems to call a URL parser, in any language.
pub(crate) fn mentions(text: &str) -> impl Iterator<Item = Mention> {
    text.match_indices('(').filter_map(|(bracket, _)| {
        // No path is longer, and a search that went further back would be quadratic.
        let window = text.ceil_char_boundary(bracket.saturating_sub(100));
        let before = text[window..bracket].trim_end_matches(' ');
        let is_spaced = window + before.len() < bracket;
        let generics = before.strip_suffix('>').and_then(|it| it.rsplit_once('<'));
        let before = generics.map_or(before, |(path, _)| path.trim_end_matches(':'));
        let lead = before.trim_end_matches(|c: char| c.is_alphanumeric() || "_$.:\\".contains(c));
        let path = before[lead.len()..].replace("::", ".").replace('\\', ".");
        let is_new = lead.ends_with("new ");
        let has_string = text[bracket + 1..].trim_start().starts_with(['"', '\'', '`']);
        let is_parser = parses_in_some_language(&path)
            || path.ends_with(".createElement")
            || path.ends_with(".parse") && generics.is_some_and(|(_, it)| it.ends_with("Url"));
        // Prose has "the URL (see above)" and "URL(s)".
        let is_word = !is_new && (is_spaced || path.eq_ignore_ascii_case("url") && !has_string);
        (is_parser && !is_word).then_some(Mention { start: window + lead.len(), bracket })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn calls_are_found_in_every_language_and_not_in_prose() {
        for (text, count) in [
            ("new my_lib.URL (a); URL.canParse(b)", 2),
            ("url::Url::parse(a), \"a:\".parse::<url::Url>()", 2),
            ("ada::parse<ada::url>(a)", 1),
            ("new \\Uri\\WhatWg\\Url($a)", 1),
            ("URL('a:'), urljoin(a, b)", 2),
            ("the URL (see above), some URL(s), CURL('a'), é(", 0),
        ] {
            assert_eq!(mentions(text).count(), count, "{text}");
        }
    }
}
