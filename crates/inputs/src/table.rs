//! The column of URLs in a CSV or TSV file.

use std::borrow::Cow;

use csv::{ReaderBuilder, StringRecord};
use urlproof_engines::{Case, text};
use urlproof_runner::Error;
use urlproof_runner::files::TextFile;

use crate::lines::{self, is_absolute};
use crate::{NoteKind, Reading, list};

const SEPARATORS: [u8; 4] = *b"\t,;|";
/// The words of a header over the inputs, the surest first.
const INPUT_NAMES: [&str; 8] = ["input", "url", "uri", "href", "link", "address", "urls", "inputs"];
/// How many rows decide whether the file is a table, and which column has the URLs.
const SAMPLE_ROWS: usize = 200;
/// How many rows a title or a note above the header may take.
pub(crate) const TITLE_ROWS: usize = 5;
/// In bytes. A line that is longer is no row, and would make as many cells.
const MAX_ROW: usize = 1 << 20;

/// How surely `header` names a column of inputs, where 0 is surest.
pub(crate) fn input_rank(header: &str) -> Option<usize> {
    let header = header.get(..40).unwrap_or(header).to_lowercase();
    let words: Vec<_> =
        header.split([' ', '_', '-', '*', '`', '"']).filter(|it| !it.is_empty()).collect();
    let rank = INPUT_NAMES.iter().position(|name| words.contains(name))?;
    (!words.contains(&"base"))
        .then_some(rank + if words.len() > 1 && rank > 0 { INPUT_NAMES.len() } else { 0 })
}

pub(crate) fn names_input(header: &str) -> bool {
    input_rank(header).is_some_and(|rank| rank < INPUT_NAMES.len())
}

pub(crate) fn names_base(header: &str) -> bool {
    header.len() < 40
        && header
            .to_lowercase()
            .split(|c: char| !c.is_alphabetic())
            .any(|it| ["base", "baseurl"].contains(&it))
}

/// Where a table has its cases.
struct Layout {
    separator: u8,
    /// The rows before the first case.
    skipped: usize,
    width: usize,
    input: usize,
    base: Option<usize>,
    /// Whether a space follows each separator.
    is_padded: bool,
    /// What the column is called, for a person.
    name: String,
    /// Why it is a guess that this column has the inputs.
    doubt: Option<&'static str>,
}

/// Each row that is not blank, with the byte at which it begins.
fn rows(text: &str, separator: u8) -> impl Iterator<Item = (usize, StringRecord)> {
    let mut builder = ReaderBuilder::new();
    let reader =
        builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let is_blank = |row: &StringRecord| {
        row.iter().all(|cell| cell.trim().is_empty()) || row[0].starts_with("# ")
    };
    let rows = reader.into_records().flatten().filter(move |row| !is_blank(row));
    rows.map(|row| (row.position().map_or(0, |it| it.byte() as usize), row))
}

fn is_url(cell: &str) -> bool {
    is_absolute(cell.trim_start_matches([' ', '"'])) && !cell.ends_with(':')
}

fn layout(file: &TextFile, text: &str, separator: u8) -> Option<Layout> {
    let sample: Vec<_> = rows(text, separator).take(SAMPLE_ROWS).map(|it| it.1).collect();
    let width = sample.last()?.len().max(sample[sample.len() / 2].len());
    let first = sample
        .iter()
        .take(TITLE_ROWS + 1)
        .position(|row| row.iter().any(is_url) || row.len() > 1 && row.iter().any(names_input))?;
    let has_urls = sample[first].iter().any(is_url);
    let header = if has_urls { first.checked_sub(1) } else { Some(first) };
    let header = header.map(|row| &sample[row]).filter(|row| row.len() > 1);
    let (skipped, width) =
        (first + usize::from(!has_urls), header.map_or(width, StringRecord::len));
    let body = &sample[skipped..];
    let holds_for_most = |test: &dyn Fn(&StringRecord) -> bool| {
        2 * body.iter().filter(|it| test(it)).count() > body.len()
    };
    if width < 2 || !holds_for_most(&|row| row.len() > 1) || header.is_none() && first > 0 {
        return None;
    }
    let has_inputs = |&column: &usize| holds_for_most(&|row| row.get(column).is_some_and(is_url));
    let base = header.and_then(|row| row.iter().position(names_base));
    let with_urls: Vec<_> =
        (0..width.min(SAMPLE_ROWS)).filter(|&it| Some(it) != base).filter(has_inputs).collect();
    let ranks = header
        .into_iter()
        .flatten()
        .enumerate()
        .filter_map(|(column, it)| Some((input_rank(it)?, column)));
    let named = ranks
        .filter(|it| {
            with_urls.is_empty() || base.is_some() || it.0 == 0 || with_urls.contains(&it.1)
        })
        .min();
    let input = named.map(|it| it.1).or(with_urls.first().copied())?;

    // Commas and tabs may be in a URL, so rows that begin with one need something else to show.
    let is_named_table = file.path().extension().is_some_and(|it| it == "csv" || it == "tsv");
    let is_number = |cell: &str| cell.trim().parse::<f64>().is_ok();
    let has_numbers = body.iter().all(|row| row.iter().skip(1).all(is_number));
    let is_even = body.len() > 1 && body.iter().all(|row| row.len() == width);
    let is_marked = header.is_some() || is_named_table || file.text().starts_with('"');
    let doubt = match separator {
        _ if named.is_none() && with_urls.len() > 1 && (is_marked || is_even) => {
            Some("several columns have URLs")
        }
        _ if is_marked || input > 0 && holds_for_most(&|row| row.len() == width) => None,
        b'\t' if is_even && has_numbers => None,
        _ if is_even && (has_numbers || separator == b'\t') => {
            Some("the other cells could be parts of the URLs")
        }
        _ => return None,
    };
    let is_padded = sample[0].iter().skip(1).any(|it| it.starts_with(' '));
    let name = match header.map(|row| row[input].trim()) {
        Some(name) => format!("the column {}", text::quoted(&text::abridged(name, 40))),
        None => format!("column {}", input + 1),
    };
    // A quoted list has a comma after each entry, and nothing after that.
    let has_cells = header.is_some()
        || body.iter().any(|row| row.iter().filter(|it| !it.is_empty()).count() > 1);
    has_cells.then_some(Layout { separator, skipped, width, input, base, is_padded, name, doubt })
}

/// The text without a fence around it, and without spaces before the quotes of cells. Lines stay.
fn tidied(text: &str) -> Cow<'_, str> {
    let is_fenced = lines::is_fence(text) && text.trim_end().ends_with("\n```");
    let text = match text.find('\n').filter(|_| is_fenced) {
        Some(start) => text[start..].trim_end().trim_end_matches('`'),
        None => text,
    };
    let first = text.trim_start().lines().next().unwrap_or_default();
    match [", ", "; "].into_iter().find(|it| first.contains(it)) {
        Some(padded) => {
            text.replace(&format!("{padded}\""), &format!("{}\"", padded.trim())).into()
        }
        None => text.into(),
    }
}

/// Gives `None` if the file is no table.
pub(crate) fn read(file: &TextFile) -> Result<Option<Reading>, Error> {
    if file.lines().any(|(_, line)| line.len() > MAX_ROW) {
        return Ok(None);
    }
    let text = &tidied(file.text());
    let mut separators = SEPARATORS.into_iter().filter(|it| text.as_bytes().contains(it));
    let Some(layout) = separators.find_map(|it| layout(file, text, it)) else {
        return Ok(None);
    };
    let (path, mut reading) = (file.path(), Reading::default());
    if let Some(doubt) = layout.doubt {
        let guess = format!(
            "it is a guess that {} has the inputs, as {doubt}; a header \"url\" settles it",
            layout.name
        );
        reading.note(NoteKind::Guess, Error::new(path, guess));
    }
    let (mut line, mut counted, mut empty) = (1, 0, 0);
    for (offset, row) in rows(text, layout.separator).skip(layout.skipped) {
        let start = text.len() - text[offset..].trim_start_matches('\n').len();
        line += text[std::mem::replace(&mut counted, start)..start].matches('\n').count();
        let cell = |column: usize| {
            let cell = row.get(column).filter(|it| !it.trim().is_empty())?;
            Some(if layout.is_padded {
                lines::unquoted(cell.trim()).unwrap_or(cell.trim())
            } else {
                cell
            })
        };
        let Some(input) = cell(layout.input) else {
            empty += 1;
            continue;
        };
        if row.iter().skip(layout.width).any(|it| !it.is_empty()) || input.contains('\n') {
            let guess = "this row does not fit the others, so its URL may be cut off or joined with another; check its quotes";
            reading.note(NoteKind::Guess, Error::at_line(path, line, guess));
        }
        let mut case = Case::new(input);
        case.base = layout.base.and_then(cell).map(String::from);
        let case = case.within_limit().map_err(|cause| Error::at_line(path, line, cause))?;
        list::add_url(&mut reading, path, Some(line), case);
    }
    let bases = if layout.base.is_some() { ", with their bases" } else { "" };
    let count = reading.cases.len();
    let note = format!(
        "read as a table, of which {} has the URLs{bases}; cases: {count}, rows without one: {empty}",
        layout.name
    );
    Ok(Some(reading.with(NoteKind::Remark, Error::new(path, note))))
}
