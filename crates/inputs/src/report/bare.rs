//! URLs that stand in no call. Most of them are results or references, so to take one is a guess.

use std::ops::Range;

use urlproof_engines::Case;

use super::markdown::{Markdown, around};
use crate::lines;

/// Words that come shortly before a result.
const RESULT_CUES: [&str; 23] = [
    "return",
    "expected",
    "expect",
    "actual",
    "output",
    "outputs",
    "result",
    "results",
    "got",
    "get",
    "gives",
    "returns",
    "becomes",
    "yields",
    "produces",
    "prints",
    "instead",
    "should",
    "into",
    "=>",
    "->",
    "→",
    "serializes",
];
const BASE_CUES: [&str; 2] = ["base", "against"];
/// What the addresses of a report's references have in them.
const REFERENCES: [&str; 15] = [
    "wpt.live",
    "github",
    "whatwg.org",
    "bugzilla",
    "crbug",
    "chromium.org",
    "webkit.org",
    "mozilla.org",
    "ietf.org",
    "rfc-editor",
    "wpt.fyi",
    "docs.",
    "nodejs.org",
    "unicode.org",
    "stackoverflow",
];

/// How a URL is set off from the text around it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Marking {
    /// A line of the fence that begins at this byte.
    Fenced(usize),
    /// A code span, or an indented line.
    SetApart,
    /// A line of its own, as a reference often is.
    Line,
    Quoted,
    None,
}

pub(super) struct BareUrl {
    pub(super) offset: usize,
    pub(super) marking: Marking,
    pub(super) case: Case,
}

/// The URLs of `text` that the words before them do not call results, each with its base if they name one.
pub(super) fn find(text: &str, markdown: &Markdown) -> Vec<BareUrl> {
    let mut candidates = candidates(text, markdown);
    candidates.sort_by_key(|(range, _)| range.start);
    let (mut urls, mut base) = (Vec::<BareUrl>::new(), None::<(usize, &str)>);
    let is_near = |a: usize, b: usize| b - a < 400 && !text[a..b].contains(". ");
    let mut last_end = 0;
    for (range, marking) in candidates {
        let start = if let Marking::Fenced(start) = marking { start } else { range.start };
        let lead = &text[text.ceil_char_boundary(start.saturating_sub(100))..start];
        let lead = &lead[lead.len()
            - lead.len().min(if start < last_end { usize::MAX } else { start - last_end })..];
        last_end = range.end;
        let line = lead
            .trim_end_matches([' ', '\n', '`', '"', '\''])
            .rsplit('\n')
            .next()
            .unwrap_or_default()
            .to_lowercase();
        let words = line.split([' ', ':', '*', '#', ',', '(']).filter(|it| !it.is_empty());
        let words: Vec<_> = words.rev().take(3).collect();
        let has = |cues: &[&str]| words.iter().any(|word| cues.contains(word));
        // As in "it parses to" and "is read as".
        let is_turned_into = matches!(words[..], ["to" | "as", ..]) && !has(&["such", "link"]);
        let url = &text[range.clone()];
        match urls.last_mut().filter(|it| it.case.base.is_none() && is_near(it.offset, range.start))
        {
            _ if has(&RESULT_CUES) || is_turned_into => {}
            Some(input) if has(&BASE_CUES) && is_url(url) => input.case.base = Some(url.to_owned()),
            _ if has(&BASE_CUES) && is_url(url) => base = Some((range.start, url)),
            _ => {
                let mut case = Case::new(url);
                case.base =
                    base.take().filter(|it| is_near(it.0, range.start)).map(|it| it.1.to_owned());
                urls.push(BareUrl { offset: range.start, marking, case });
            }
        }
    }
    urls.retain(|it| {
        it.case.base.is_some()
            || is_url(&it.case.input)
            || it.case.input.contains('\n') && matches!(it.marking, Marking::Fenced(_))
    });
    urls
}

/// A sentence names a scheme as `http:`, a module as `node:url` and a type as `url::Url`.
pub(super) fn is_url(text: &str) -> bool {
    lines::is_absolute(text)
        && !text.contains('\n')
        && lines::split_scheme(text.trim_start()).is_some_and(|(scheme, rest)| {
            scheme != "node" && !rest.starts_with([':', ' ']) && !["", "//"].contains(&rest)
        })
}

fn unquoted(text: &str) -> &str {
    lines::unquoted(text).unwrap_or(text)
}

/// Spans are among them even if they are no URLs, as one may be relative to a base that follows.
fn candidates(text: &str, markdown: &Markdown) -> Vec<(Range<usize>, Marking)> {
    let range_of = |part: &str| {
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        start..start + part.len()
    };
    let is_reference = |url: &str| {
        REFERENCES.iter().any(|it| url.split('/').nth(2).unwrap_or_default().contains(it))
    };
    let spans = markdown.spans.iter().map(|span| unquoted(text[span.inside.clone()].trim()));
    let mut found: Vec<_> = spans
        .filter(|it| !lines::looks_like_call(it))
        .map(|it| (range_of(it), Marking::SetApart))
        .collect();
    let holds_only_urls =
        |block: &str| block.lines().all(|it| it.trim().is_empty() || is_url(unquoted(it.trim())));
    let fences: Vec<_> =
        markdown.fences.iter().filter(|it| holds_only_urls(&text[it.inside.clone()])).collect();
    for fence in &markdown.fences {
        // A fuzzer's input may have newlines in it.
        let block = text[fence.inside.clone()].trim_matches('\n');
        if lines::is_absolute(block) && !block.contains(' ') && !holds_only_urls(block) {
            found.push((range_of(block), Marking::Fenced(fence.whole.start)));
        }
    }
    for (start, line) in lines::with_offsets(text) {
        let whole = unquoted(line.trim());
        if let Some(fence) = around(&fences, |it| &it.inside, start + line.len().saturating_sub(1))
        {
            found.push((range_of(whole), Marking::Fenced(fence.whole.start)));
            continue;
        }
        if is_url(whole) && whole.contains(":/") && !whole.contains(' ') {
            let marking =
                if line.starts_with([' ', '\t']) { Marking::SetApart } else { Marking::Line };
            found.extend((!is_reference(whole)).then(|| (range_of(whole), marking)));
            continue;
        }
        let mut from = 0;
        while let Some(colon) = line[from..].find(':').map(|at| from + at) {
            let at = from + line[from..colon].trim_end_matches(lines::is_scheme_char).len();
            let closing = match line[..at].chars().next_back() {
                Some(quote @ ('"' | '\'')) => Some(quote),
                Some('“') => Some('”'),
                _ => None,
            };
            let rest = &line[at..];
            let (url, marking) = match closing
                .and_then(|quote| rest[..rest.floor_char_boundary(2000)].split_once(quote))
            {
                Some((url, _)) => (url, Marking::Quoted),
                None if !line[colon..].starts_with("://") => ("", Marking::None),
                None => {
                    let word = rest.split([' ', '\t', '>', '|']).next().unwrap_or_default();
                    (word.trim_end_matches(['.', ',', ';', ')', '*']), Marking::None)
                }
            };
            from = (colon + 1).max(if is_url(url) { at + url.len() } else { 0 });
            let is_marked = around(&markdown.spans, |it| &it.whole, start + at).is_some()
                || around(&markdown.links, |it| it, start + at).is_some();
            if is_url(url)
                && !is_marked
                && (marking == Marking::Quoted || url.contains("://") && !is_reference(url))
            {
                found.push((range_of(url), marking));
            }
        }
    }
    // A table's inputs are found by its header, and its other cells are results.
    let cells: Vec<_> = markdown.tables.iter().flatten().flatten().collect();
    let is_in_table = |range: &Range<usize>| around(&cells, |it| it, range.start).is_some();
    if found.iter().any(|(range, _)| !is_in_table(range) && is_url(&text[range.clone()])) {
        found.retain(|(range, _)| !is_in_table(range));
    }
    found
}
