//! What a line of text looks like. Any text is a valid input, so none of this is proof.

use urlproof_engines::Setter;

use crate::script::mentions;

/// The lines of `text`, each with the byte at which it begins.
pub(crate) fn with_offsets(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    text.split('\n')
        .scan(0, |next, line| Some((std::mem::replace(next, *next + line.len() + 1), line)))
}

pub(crate) fn is_scheme_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || "+-.".contains(c)
}

/// The scheme, and what follows its colon.
pub(crate) fn split_scheme(text: &str) -> Option<(&str, &str)> {
    let (scheme, rest) = text.split_at(text.find(|c| !is_scheme_char(c))?);
    Some((scheme, rest.strip_prefix(':')?))
        .filter(|_| text.starts_with(|c: char| c.is_ascii_alphabetic()))
}

/// `Note: …` has a scheme too, but a space after it, and `Url::parse(…)` has a second colon.
pub(crate) fn is_absolute(line: &str) -> bool {
    split_scheme(line.trim_start()).is_some_and(|(_, rest)| match rest.chars().next() {
        Some(' ') => rest.len() < 4,
        Some(':') => !rest.contains('('),
        _ => true,
    })
}

/// Whether it begins as a URL does, with or without a base.
pub(crate) fn begins_as_url(line: &str) -> bool {
    let line = line.trim_start();
    let is_mark = ["/*", "// ", "# ", "## "].iter().any(|mark| line.starts_with(mark));
    is_absolute(line) || line.starts_with(['/', '.', '?', '#']) && !is_mark
}

/// Whether it is a URL of a scheme that is made to hold code.
pub(crate) fn is_script_url(line: &str) -> bool {
    split_scheme(line.trim_start()).is_some_and(|(scheme, _)| {
        ["javascript", "data"].iter().any(|it| scheme.eq_ignore_ascii_case(it))
    })
}

/// Whether it begins as a declaration, an assignment or a call on an object does.
pub(crate) fn is_statement(line: &str) -> bool {
    let line = line.trim_start();
    let rest = line.trim_start_matches(|c: char| c.is_alphanumeric() || "_$.->".contains(c));
    let head = &line[..line.len() - rest.len()];
    let is_assignment = ["=", "+="].iter().any(|it| rest.trim_start().starts_with(it));
    match head.rsplit_once(['.', '>']) {
        Some((_, name)) => {
            Setter::from_name(name).is_some() && is_assignment || rest.starts_with('(')
        }
        None => ["const", "let", "var"].contains(&head) && rest.contains('='),
    }
}

/// Whether it calls a URL parser, and not within a URL.
pub(crate) fn calls_parser(line: &str) -> bool {
    !begins_as_url(line) && mentions(line).next().is_some()
}

/// Whether it calls anything with a string, or sets a part of a URL.
pub(crate) fn looks_like_call(line: &str) -> bool {
    if begins_as_url(line) {
        let has_code_after = |(_, rest): (&str, &str)| mentions(rest).next().is_some();
        let has_label =
            split_scheme(line.trim_start()).is_some_and(|(_, rest)| !rest.starts_with('/'));
        let parts = line.trim_start().split_once(if has_label { ':' } else { ' ' });
        return !is_script_url(line) && parts.is_some_and(has_code_after);
    }
    let has_string = line.contains(['"', '\'', '`']);
    let has_call = line
        .match_indices('(')
        .any(|(at, _)| line[..at].ends_with(|c: char| c.is_alphanumeric() || "_>!".contains(c)));
    calls_parser(line)
        || has_call && (has_string || line.contains("::"))
        || has_string && is_statement(line)
}

/// Whether it opens or closes a block of code in Markdown.
pub(crate) fn is_fence(line: &str) -> bool {
    ["```", "~~~"].iter().any(|mark| line.trim_start().starts_with(mark))
}

/// Whether it is the line under the header of a table in Markdown.
pub(crate) fn is_table_rule(line: &str) -> bool {
    line.chars().all(|c| "|-: ".contains(c)) && line.contains('|') && line.contains('-')
}

/// The text within the quotes or the backticks that enclose all of `text`.
pub(crate) fn unquoted(text: &str) -> Option<&str> {
    let pairs = [('"', '"'), ('\'', '\''), ('`', '`'), ('“', '”'), ('‘', '’')];
    pairs.iter().find_map(|&(opening, closing)| text.strip_prefix(opening)?.strip_suffix(closing))
}
