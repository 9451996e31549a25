//! Finds the cases in a bug report: in its code, its tables, its links and its sentences.
//!
//! What a call, a subtest's name or a table's header spells out is exact. Only a report that has none
//! of those gets guesses, from the URLs that stand in it.

mod bare;
mod markdown;
mod pieces;
mod shell;
mod subtests;
mod tables;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use urlproof_engines::{Case, text};
use urlproof_runner::Error;
use urlproof_runner::files::TextFile;

use self::bare::{BareUrl, Marking};
use self::markdown::{Markdown, around};
use self::pieces::Pieces;
pub(crate) use self::subtests::names_subtest;
use crate::content::Content;
use crate::limits::MAX_REPORT_BYTES;
use crate::reading::Placed;
use crate::script::{self, Language, Script};
use crate::{NoteKind, Reading, viewer};

/// How many cases, or lines, a note lists.
const MAX_LISTED: usize = 20;
/// How words begin which say that more is done to a URL than to parse it.
const MORE_THAN_PARSING: [&str; 7] =
    ["set", "assign", "chang", "base", "join", "resolv", "relative"];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// Markdown, a console's transcript, or code that was pasted.
    Report,
    /// A source file, perhaps of a known language. Its URLs are cases only in calls.
    Source(Option<Language>),
}

/// Why a report has no case, although it has code that touches a URL.
pub(crate) struct Failure {
    path: PathBuf,
    /// Each with its line. There is at least one.
    notes: Vec<(NoteKind, usize, String)>,
}

impl Failure {
    /// The first thing not understood, the lines of the others, and then `advice`.
    pub(crate) fn to_error(&self, advice: &str) -> Error {
        let first = self.notes.iter().position(|it| it.0 == NoteKind::NotUnderstood).unwrap_or(0);
        let (_, line, mut message) = self.notes[first].clone();
        let stop = |message: &str| if message.ends_with('?') { "" } else { "." };
        let others = self.notes.iter().map(|it| it.1).filter(|&it| it != line);
        if let Some(lines) = list_lines(others) {
            message += &format!("{} More is not understood on {lines}", stop(&message));
        }
        if !advice.is_empty() {
            message += &format!("{} {advice}", stop(&message));
        }
        Error::at_line(&self.path, line, message)
    }

    pub(crate) fn into_reading(self) -> Reading {
        let mut reading = Reading::default();
        for (kind, line, message) in self.notes {
            reading.note(kind, Error::at_line(&self.path, line, message));
        }
        reading
    }
}

fn list_lines(lines: impl Iterator<Item = usize>) -> Option<String> {
    let mut lines: Vec<_> = lines.collect();
    lines.dedup();
    let listed: Vec<_> = lines.iter().take(MAX_LISTED).map(usize::to_string).collect();
    let more = if lines.len() > MAX_LISTED {
        format!(" and {} more", lines.len() - MAX_LISTED)
    } else {
        String::new()
    };
    let word = if lines.len() == 1 { "line" } else { "lines" };
    (!lines.is_empty()).then(|| format!("{word} {}{more}", listed.join(", ")))
}

/// The cases and notes so far, at their bytes of the text.
#[derive(Default)]
struct Found {
    cases: Vec<(usize, Case)>,
    seen: HashSet<Case>,
    notes: Vec<Placed>,
}

impl Found {
    fn has(&self, case: &Case) -> bool {
        self.seen.contains(case)
    }

    fn add(&mut self, offset: usize, case: Case) {
        if self.seen.insert(case.clone()) {
            self.cases.push((offset, case));
        }
    }

    fn guess(&mut self, offset: usize, case: Case, reason: &str) {
        if !self.has(&case) {
            self.note(NoteKind::Guess, offset, format!("{case:#} is a guess: {reason}"));
            self.add(offset, case);
        }
    }

    fn note(&mut self, kind: NoteKind, offset: usize, message: String) {
        self.notes.push(Placed { kind, offset, message });
    }

    /// Every input, base and value of the cases.
    fn texts(&self) -> HashSet<String> {
        self.cases.iter().flat_map(|(_, case)| case.texts()).map(String::from).collect()
    }
}

pub(crate) fn read(file: &TextFile, kind: Kind) -> Result<Content, Error> {
    let path = file.path();
    if file.text().len() > MAX_REPORT_BYTES {
        let limit = MAX_REPORT_BYTES >> 20;
        let cause = format!(
            "this is no list of URLs, and as a report or a script it is over the limit of {limit} MiB"
        );
        return Err(Error::new(path, cause));
    }
    let text = &without_colors(file.text());
    let (markdown, pieces) = match kind {
        Kind::Source(Some(language)) => (Markdown::default(), Pieces::of_source(text, language)),
        _ => {
            let markdown = Markdown::of(text);
            let pieces = Pieces::of_report(text, &markdown);
            (markdown, pieces)
        }
    };
    let mut script = script::read(&pieces.all).map_err(|limit| Error::new(path, limit))?;
    let places = Places::of(text);
    let mut found = Found { notes: std::mem::take(&mut script.notes), ..Found::default() };
    found.notes.extend(pieces.notes.iter().cloned());
    std::mem::take(&mut script.cases).into_iter().for_each(|(at, case)| found.add(at, case));

    let mut is_guessed = false;
    if kind == Kind::Report {
        subtests::find(text, &markdown, &mut found);
        tables::find_json(file, text, &markdown, &mut found);
        for (offset, _) in text.match_indices(viewer::MARK) {
            match viewer::case_in(&text[offset..]) {
                Some(case) => found.add(offset, case),
                None => found.note(
                    NoteKind::NotUnderstood,
                    offset,
                    "this link's case cannot be decoded".into(),
                ),
            }
        }
        tables::find(text, &markdown, found.cases.is_empty(), &mut found);
    }
    // In place of a URL that was given up, a guess would test something else.
    let may_guess = |found: &Found| found.cases.is_empty() && !script.has_lost_url;
    name_attempts(&script, may_guess(&found), &mut found);
    if kind == Kind::Report {
        let urls = bare::find(text, &markdown);
        match may_guess(&found) {
            true => is_guessed = take_bare_urls(text, urls, &mut found),
            false => name_bare_urls(&urls, &script, &places, &mut found),
        }
    }
    if is_guessed {
        name_setters(text, &mut found);
    }
    name_missed_calls(text, &script, &pieces, &mut found);
    Ok(finish(path, found, script.earlier_states, &places, is_guessed))
}

/// What an unknown parser is given is a guess if it is a URL or there is nothing better. Else it is named.
fn name_attempts(script: &Script, may_guess: bool, found: &mut Found) {
    let known = found.texts();
    for (&offset, attempt) in
        script.attempts.iter().filter(|(_, it)| !it.case.texts().all(|it| known.contains(it)))
    {
        let reason = format!("`{}` is no URL parser that urlproof knows", attempt.name);
        let has_url = attempt.case.texts().any(bare::is_url) && !script.has_lost_url;
        match may_guess || has_url {
            true => found.guess(offset, attempt.case.clone(), &reason),
            false => found.note(NoteKind::NotUnderstood, offset, reason),
        }
    }
}

/// Takes the URLs that are most clearly set apart. Returns whether they are guesses.
fn take_bare_urls(text: &str, mut urls: Vec<BareUrl>, found: &mut Found) -> bool {
    let rank = |url: &BareUrl| match url.marking {
        Marking::Fenced(_) | Marking::SetApart => 0,
        Marking::Line | Marking::Quoted => 1,
        Marking::None => 2,
    };
    // The strings of code that was not understood are not its inputs.
    let has_doubts = found.notes.iter().any(|note| note.kind == NoteKind::NotUnderstood);
    let best = if has_doubts { Some(0) } else { urls.iter().map(rank).min() };
    urls.retain(|url| Some(rank(url)) == best);
    let says_more = text.split(|c: char| !c.is_alphabetic()).any(|word| {
        MORE_THAN_PARSING
            .iter()
            .any(|start| word.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start)))
    });
    let is_one_fence = urls
        .iter()
        .all(|url| matches!(url.marking, Marking::Fenced(_)) && url.marking == urls[0].marking);
    let is_exact =
        is_one_fence && !says_more && urls.iter().all(|it| !it.case.input.contains(['\n', '\t']));
    for BareUrl { offset, case, .. } in urls {
        match is_exact {
            true => found.add(offset, case),
            false => found.guess(offset, case, "no call shows what is done with this URL"),
        }
    }
    !is_exact
}

/// A guess has no setter, so each that the report speaks of is named once.
fn name_setters(text: &str, found: &mut Found) {
    let mut seen = HashSet::new();
    for word in text.split(|c: char| !c.is_alphanumeric() && c != '_') {
        if script::names_setter(word) && seen.insert(word) {
            let message = format!("`{word}` is in no call that was read; give it with --set");
            found.note(
                NoteKind::NotUnderstood,
                word.as_ptr().addr() - text.as_ptr().addr(),
                message,
            );
        }
    }
}

/// Beside the cases of calls, a bare URL is mostly a result. It could also be one more input.
fn name_bare_urls(urls: &[BareUrl], script: &Script, places: &Places<'_>, found: &mut Found) {
    let mut known = found.texts();
    known.extend(script.earlier_states.iter().map(|case| case.input.clone()));
    let is_apart = |url: &&BareUrl| !matches!(url.marking, Marking::Quoted | Marking::None);
    let others: Vec<_> =
        urls.iter().filter(is_apart).filter(|it| !known.contains(&it.case.input)).collect();
    let lines = list_lines(others.iter().map(|url| places.line(url.offset)));
    if let Some((first, lines)) = others.first().zip(lines).filter(|_| !found.cases.is_empty()) {
        let url = text::quoted(&text::abridged(&first.case.input, 80));
        let remark = format!(
            "URLs that stand in no call, such as {url}, are taken for results and not read: {lines}"
        );
        found.note(NoteKind::Remark, first.offset, remark);
    }
}

/// A search of the text checks the reader, so that no call with a string is passed over in silence.
fn name_missed_calls(text: &str, script: &Script, pieces: &Pieces, found: &mut Found) {
    let known = found.texts();
    let is_in_case = known.iter().any(|text| script::mentions(text).next().is_some());
    for mention in script::mentions(text) {
        let (at, arguments) =
            (mention.bracket, text[mention.bracket + 1..].trim_start_matches([' ', '\\']));
        let Some(rest) = arguments.strip_prefix(['"', '\'', '`']) else { continue };
        let input = rest[..rest.floor_char_boundary(2000)]
            .split(['"', '\'', '`'])
            .next()
            .unwrap_or_default();
        if script.calls.contains(&at)
            || around(&pieces.settled, |it| it, at).is_some()
            || known.contains(input.trim_end_matches('\\'))
            || is_in_case
        {
            continue;
        }
        match around(&script.comments, |it| it, at) {
            Some(_) => found.note(
                NoteKind::Remark,
                mention.start,
                "this call is in a comment, and is not read".into(),
            ),
            None => found.note(
                NoteKind::NotUnderstood,
                mention.start,
                "this call seems to be within a string, and is not read".into(),
            ),
        }
    }
}

fn finish(
    path: &Path,
    mut found: Found,
    earlier_states: Vec<Case>,
    places: &Places<'_>,
    is_guessed: bool,
) -> Content {
    found.notes.sort_by_key(|note| note.offset);
    // To count a column takes as long as its line is, so only so many notes have one.
    let notes =
        found.notes.into_iter().enumerate().map(|(index, Placed { kind, offset, message })| {
            let has_column = kind != NoteKind::Guess && index < 10 * MAX_LISTED;
            let message = if has_column {
                format!("column {}: {message}", places.column(offset))
            } else {
                message
            };
            (kind, places.line(offset), message)
        });
    let failure = Failure { path: path.to_owned(), notes: notes.collect() };
    if found.cases.is_empty() {
        return match failure.notes.is_empty() {
            true => Content::Other("prose or code in which no case was found".to_owned()),
            false => Content::NotUnderstood(failure),
        };
    }
    let mut reading = Reading::default();
    for (offset, case) in found.cases.iter().take(MAX_LISTED) {
        reading.note(
            NoteKind::Summary,
            Error::at_line(path, places.line(*offset), format!("read {case:#}")),
        );
    }
    if let Some(more @ 1..) = found.cases.len().checked_sub(MAX_LISTED) {
        reading.note(NoteKind::Summary, Error::new(path, format!("read {more} more cases")));
    }
    reading.append(failure.into_reading());
    reading.earlier_states =
        earlier_states.into_iter().filter(|it| !found.seen.contains(it)).collect();
    reading.cases = found.cases.into_iter().map(|(_, case)| case).collect();
    if is_guessed { Content::Guessed(reading) } else { Content::Cases(reading) }
}

/// Turns bytes of a text into lines and columns, both counted from 1.
struct Places<'a> {
    text: &'a str,
    newlines: Vec<usize>,
}

impl<'a> Places<'a> {
    fn of(text: &'a str) -> Self {
        Self { text, newlines: text.match_indices('\n').map(|(at, _)| at).collect() }
    }

    fn line(&self, offset: usize) -> usize {
        1 + self.newlines.partition_point(|&at| at < offset)
    }

    fn column(&self, offset: usize) -> usize {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        1 + before.rsplit('\n').next().unwrap_or_default().chars().count()
    }
}

/// The text with spaces in place of a terminal's color codes, which a saved log may still have.
fn without_colors(text: &str) -> String {
    let mut parts = text.split("\x1B[");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix('m') {
            Some(rest) => plain += &(" ".repeat(2 + part.len() - rest.len()) + rest),
            None => plain += &format!("\x1B[{part}"),
        }
    }
    plain
}

#[cfg(test)]
mod tests;
