//! Makes text from cases and engines safe and plain to read.

use std::fmt::Write;

/// Whether `c` could move the cursor, reorder text, or hide from a reader.
pub fn is_invisible(c: char) -> bool {
    match c {
        ' '..='~' => false,
        // Fillers, and the joiners and selectors that Rust counts as marks.
        '\u{34F}' | '\u{115F}' | '\u{1160}' | '\u{17B4}' | '\u{17B5}' | '\u{180B}'..='\u{180F}' => {
            true
        }
        '\u{3164}' | '\u{FE00}'..='\u{FE0F}' | '\u{FFA0}' | '\u{E0100}'..='\u{E01EF}' => true,
        // After a letter, `escape_debug` leaves alone just what is printable.
        _ => String::from_iter(['a', c]).escape_debug().nth(1) == Some('\\'),
    }
}

/// `text` with every invisible code point as a JavaScript escape. Backslashes stay as they are.
pub fn visible(text: &str) -> String {
    let mut output = String::with_capacity(text.len());
    text.chars().for_each(|c| push_visible(&mut output, c));
    output
}

/// What stands between the quotes of a JavaScript string with the value `text`.
pub fn escaped(text: &str) -> String {
    let mut output = String::with_capacity(text.len());
    for c in text.chars() {
        if matches!(c, '"' | '\\') {
            output.push('\\');
        }
        push_visible(&mut output, c);
    }
    output
}

/// `text` as a JavaScript string, with nothing invisible in it.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

fn push_visible(output: &mut String, c: char) {
    match c {
        '\t' => output.push_str("\\t"),
        '\n' => output.push_str("\\n"),
        '\r' => output.push_str("\\r"),
        _ if is_invisible(c) => push_utf16_escapes(output, c),
        _ => output.push(c),
    }
}

pub(crate) fn push_utf16_escapes(output: &mut String, c: char) {
    for unit in c.encode_utf16(&mut [0; 2]) {
        let _ = write!(output, "\\u{unit:04x}");
    }
}

/// `text` as one word of a shell command. Invisible code points need `$'…'`, which bash, zsh and
/// POSIX.1-2024 have.
pub fn shell_word(text: &str) -> String {
    if !text.is_empty()
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "+,-./:=@_".contains(c))
    {
        return text.to_owned();
    }
    if !text.chars().any(is_invisible) {
        return format!("'{}'", text.replace('\'', r"'\''"));
    }
    let escape = |c: char| match c {
        _ if is_invisible(c) || matches!(c, '\'' | '\\') => {
            c.to_string().bytes().map(|byte| format!("\\{byte:03o}")).collect()
        }
        _ => c.to_string(),
    };
    format!("$'{}'", text.chars().map(escape).collect::<String>())
}

/// `text`, with its middle left out if it has more than `limit` code points.
pub fn abridged(text: &str, limit: usize) -> String {
    let length = text.chars().count();
    if length <= limit {
        return text.to_owned();
    }
    let head: String = text.chars().take(limit / 2).collect();
    let tail: String = text.chars().skip(length - limit / 2).collect();
    format!("{head}…({} more)…{tail}", length - limit / 2 * 2)
}

/// The one of `choices` that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = abridged(word, 40).to_lowercase();
    let scored = choices
        .into_iter()
        .map(|choice| (strsim::jaro_winkler(&word, &choice.to_lowercase()), choice));
    scored
        .filter(|(score, _)| *score > 0.8)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, choice)| choice)
}

/// A message that `word` is no known `kind` of thing, with the closest of `choices` or all of them.
pub fn unknown(kind: &str, word: &str, choices: &[&str]) -> String {
    let hint = match closest(word, choices.iter().copied()) {
        Some(choice) => format!("did you mean \"{choice}\"?"),
        None => format!("expected one of {}", choices.join(", ")),
    };
    format!("unknown {kind} {}; {hint}", quoted(&abridged(word, 60)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_and_bidi_marks_become_escapes() {
        assert_eq!(
            quoted("a\t\0\x1b[1m\u{9b}\u{202e}\u{200b}\u{a0}\\\""),
            r#""a\t\u0000\u001b[1m\u009b\u202e\u200b\u00a0\\\"""#
        );
        assert_eq!(visible("é\u{301}日本😀\\\u{e0041}"), "é\u{301}日本😀\\\\udb40\\udc41");
    }

    #[test]
    fn long_text_keeps_both_ends() {
        assert_eq!(abridged("abcdéfghij", 4), "ab…(6 more)…ij");
    }
}
