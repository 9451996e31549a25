//! The names of WPT's subtests, wherever they stand in a text.

use std::collections::HashSet;
use std::sync::LazyLock;

use urlproof_engines::Case;
use urlproof_runner::Data;
use urlproof_runner::imported::cases_named;

use super::Found;
use super::markdown::{Markdown, around};
use crate::content::cases_of;
use crate::test_names::unescape;
use crate::{NoteKind, lines};

/// How names begin. Of two that end alike, the longer is found first, as it begins earlier.
const LEADS: [&str; 10] = [
    "Parsing: <",
    "Origin parsing: <",
    "Parsing origin: <",
    "URL: Setting <",
    "<a>: Setting <",
    "<area>: Setting <",
    "Setting ",
    "ToASCII(\"",
    "URL's constructor's base argument: ",
    "URL's href: ",
];
/// The names of `toascii` begin with their input.
const TAIL: &str = " (using ";
/// In bytes. A name can be cut in many ways, which takes quadratic time.
const MAX_NAME: usize = 2000;
/// The search for each goes to the end of the line.
const MAX_NAMES_A_LINE: usize = 20;

/// A name that can be read in two ways means the case that WPT has.
static IN_WPT: LazyLock<HashSet<Case>> =
    LazyLock::new(|| Data::embedded().suites.into_iter().flat_map(cases_of).collect());

/// Where in `line` the first name begins, if it seems to have one.
fn start_of_name(line: &str) -> Option<usize> {
    let is_name = |&(at, lead): &(usize, &str)| {
        !line[..at].ends_with(char::is_alphanumeric)
            && (lead != "Setting "
                || line[at + lead.len()..].starts_with('<')
                || line.contains(" U+00"))
    };
    let starts = LEADS.iter().filter_map(|lead| Some((line.find(lead)?, *lead))).filter(is_name);
    starts.map(|(at, _)| at).min().or_else(|| {
        let (before, after) = line.split_once(TAIL)?;
        let is_entry = ["URL)", "URL.host", "<a>", "<area>"].iter().any(|it| after.starts_with(it));
        is_entry.then(|| before.trim_end_matches(|c| !" \t`\"[".contains(c)).len())
    })
}

pub(crate) fn names_subtest(line: &str) -> bool {
    !lines::is_absolute(line) && start_of_name(line).is_some()
}

pub(super) fn find(text: &str, markdown: &Markdown, found: &mut Found) {
    let mut page = "";
    for (line_start, line) in lines::with_offsets(text) {
        if line.contains(".html") {
            page = if line.contains("a-element") { "a-element" } else { "" };
        }
        // urlproof's own reports name a test beside each case, as a reference.
        if line.trim_start().starts_with("WPT ")
            || line.contains("WPT test shows it")
            || line.contains(" more)…")
        {
            continue;
        }
        let mut from = 0;
        for count in 0.. {
            let Some(at) = start_of_name(&line[from..]) else { break };
            if count == MAX_NAMES_A_LINE {
                let message =
                    format!("only {MAX_NAMES_A_LINE} names of subtests are read on one line");
                found.note(NoteKind::NotUnderstood, line_start + from + at, message);
                break;
            }
            let (before, rest) = line.split_at(from + at);
            let offset = line_start + before.len();
            let name = match (
                around(&markdown.spans, |it| &it.inside, offset),
                before.chars().next_back(),
            ) {
                (Some(span), _) => &rest[..rest.len().min(span.inside.end - offset)],
                (_, Some('[')) => rest.rsplit_once(']').map_or(rest, |it| it.0),
                _ => rest,
            };
            let name = &name[..name.floor_char_boundary(MAX_NAME)];
            from = before.len() + name.len().max(1);
            // A table of Markdown has a backslash before each bar within a cell.
            let name =
                &if line.contains(" | ") { name.replace("\\|", "|") } else { name.to_owned() };
            let (raw, unescaped) = (case_named(page, name), case_named(page, &unescape(name)));
            let is_known = |case: &Case| found.has(case) || IN_WPT.contains(case);
            let is_escaped = before.ends_with('[') || before.ends_with("] ");
            match (raw, unescaped) {
                (Some(raw), Some(other)) if raw == other => found.add(offset, raw),
                (_, Some(case)) if is_escaped => found.add(offset, case),
                (Some(case), _) | (_, Some(case)) if is_known(&case) => found.add(offset, case),
                (Some(case), _) => {
                    found.guess(offset, case, "a backslash in a subtest's name may be an escape")
                }
                _ => {
                    let message =
                        "this looks like the name of a subtest, but spells no case".to_owned();
                    found.note(NoteKind::NotUnderstood, offset, message);
                }
            }
            from = line.ceil_char_boundary(from);
        }
    }
}

/// In a sentence, a quote or a full stop may follow the name without a space.
fn case_named(page: &str, name: &str) -> Option<Case> {
    let marks = name
        .match_indices(['"', '”', '.', ',', ';', ':', ')', '|', '`', '*', '\t'])
        .map(|(at, _)| at);
    let ends =
        marks.filter(|&at| name[..at].ends_with(['>', '\'']) || name[..at].ends_with(" base"));
    [name.len()]
        .into_iter()
        .chain(ends.take(16))
        .find_map(|end| cases_named(page, &name[..end]).into_iter().next())
}
