//! Lists of URLs, and how to tell one from other text.
//!
//! Any text is a valid case, so a line proves nothing. A file is judged by most of its lines.

use std::path::Path;

use urlproof_engines::Case;
use urlproof_runner::Error;
use urlproof_runner::files::TextFile;

use crate::lines::{self, is_absolute};
use crate::{NoteKind, Reading, table, viewer};

pub(crate) fn entries(file: &TextFile) -> impl Iterator<Item = (usize, &str)> {
    file.lines().filter(|(_, line)| !is_comment(line))
}

/// With no space after it, `#` begins a fragment.
fn is_comment(line: &str) -> bool {
    line.starts_with('#') && line.trim_start_matches('#').starts_with(' ')
}

/// The line less the comma that an array has after it, and the text within its quotes.
fn quoted(line: &str) -> Option<(&str, &str)> {
    let literal = line.trim().trim_end_matches(',');
    Some((literal, lines::unquoted(literal)?))
}

fn could_be_url(line: &str) -> bool {
    let line = quoted(line).map_or(line, |(_, inside)| inside).trim();
    let is_code = line.ends_with([';', '{', '}'])
        || line.starts_with('<') && line.ends_with('>')
        || lines::looks_like_call(line);
    is_absolute(line) || !line.contains(char::is_whitespace) && !is_code
}

/// Whether a URL stands in the line, but is not all of it.
fn encloses_url(line: &str) -> bool {
    let lead = line.split_once("://").map(|(lead, _)| lead.trim_end_matches(lines::is_scheme_char));
    !lines::begins_as_url(line)
        && lead.is_some_and(|it| it.ends_with([' ', '\t', '"', '\'', '`', '<', '(']))
}

fn is_sentence(line: &str) -> bool {
    !could_be_url(line)
        && (line.trim_end().ends_with([':', '.', '?'])
            || line.split(' ').nth(3).is_some()
            || encloses_url(line))
}

/// How many entries there are, and of how many `test` holds.
fn share(file: &TextFile, test: impl Fn(&str) -> bool) -> (usize, usize) {
    entries(file).fold((0, 0), |(all, some), (_, line)| (all + 1, some + usize::from(test(line))))
}

pub(crate) fn has_only_urls(file: &TextFile) -> bool {
    entries(file).all(|(_, line)| is_absolute(line))
}

/// Whether nine lines in ten are URLs, so that the others cannot make it a report.
pub(crate) fn is_nearly_all_urls(file: &TextFile) -> bool {
    let (all, urls) = share(file, is_absolute);
    10 * urls > 9 * all
}

/// Whether at least half of the lines could be URLs, and at most a quarter are sentences.
pub(crate) fn is_list(file: &TextFile) -> bool {
    let (all, urls) = share(file, could_be_url);
    2 * urls >= all && 4 * share(file, is_sentence).1 <= all
}

/// How many entries a header such as `url` takes, with any title above it.
fn header_lines(file: &TextFile) -> usize {
    let top = entries(file).take(table::TITLE_ROWS).map(|(_, line)| line.trim_matches(['"', ' ']));
    let is_header =
        |line: &str| line.len() < 200 && line.split([',', ';', '\t']).any(table::names_input);
    let Some(header) = top.take_while(|line| !is_absolute(line)).position(is_header) else {
        return 0;
    };
    let (all, urls) = share(file, |line| is_absolute(line.trim_start_matches('"')));
    if 2 * urls >= all - header - 1 { header + 1 } else { 0 }
}

pub(crate) fn read(file: &TextFile) -> Result<Reading, Error> {
    let (all, with_quotes) = share(file, |line| quoted(line).is_some());
    let skipped = header_lines(file);
    let has_header = skipped > 0;
    let mut reading = Reading::of(Vec::with_capacity(all));
    for (number, line) in entries(file).skip(skipped) {
        let input = match quoted(line)
            .filter(|(_, inside)| 2 * with_quotes > all || is_absolute(inside))
        {
            None => line.to_owned(),
            Some((literal, inside)) if has_header || !literal.contains('\\') => {
                inside.replace(if literal.starts_with('"') { "\"\"" } else { "\"" }, "\"")
            }
            Some((literal, inside)) => {
                let unescaped = serde_json::from_str::<String>(literal).ok();
                let how = if unescaped.is_some() { "begins an escape" } else { "is itself" };
                let guess = format!(
                    "it is a guess that a backslash {how} here; a JSON array of strings is exact"
                );
                reading.note(NoteKind::Guess, Error::at_line(file.path(), number, guess));
                unescaped.unwrap_or_else(|| inside.to_owned())
            }
        };
        let case = Case::new(input).within_limit().map_err(|cause| file.error_at(line, cause))?;
        add_url(&mut reading, file.path(), Some(number), case);
    }
    let mut odd = entries(file).skip(skipped).filter(|(_, line)| !could_be_url(line));
    if let Some((line, _)) = odd.next() {
        let note = format!(
            "line {line} and {} more do not look like URLs, and are compared as they are",
            odd.count()
        );
        reading.note(NoteKind::Remark, Error::new(file.path(), note));
    }
    let summary = format!("read as a list of URLs; cases: {}", reading.cases.len());
    Ok(reading.with(NoteKind::Summary, Error::new(file.path(), summary)))
}

/// Adds a case whose input was taken as a bare URL, with a note if it may be more than that.
pub(crate) fn add_url(reading: &mut Reading, path: &Path, line: Option<usize>, case: Case) {
    let at = |note: String| match line {
        Some(line) => Error::at_line(path, line, note),
        None => Error::new(path, note),
    };
    let looks = match &case.input {
        input if lines::looks_like_call(input) => Some("a call"),
        input => encloses_url(input).then_some("a sentence with a URL in it"),
    };
    if let Some(looks) = looks {
        let guess = format!("this looks like {looks}, but all of it is taken as one URL");
        reading.note(NoteKind::Guess, at(guess));
    }
    if let Some(held) = viewer::case_in(&case.input) {
        reading.note(NoteKind::Remark, at(viewer::remark(&held)));
    }
    reading.cases.push(case);
}
