//! The cases in a report's tables, and in its blocks of JSON.

use urlproof_engines::{Case, Setter};
use urlproof_runner::files::TextFile;

use super::markdown::Markdown;
use super::{Found, bare};
use crate::content::Content;
use crate::{NoteKind, json, lines, table};

/// Reads the column that a header names as the input. If `takes_any`, a column of URLs will do.
pub(super) fn find(text: &str, markdown: &Markdown, takes_any: bool, found: &mut Found) {
    for (header, rows) in markdown.tables.iter().filter_map(|table| table.split_first()) {
        let names: Vec<_> = header.iter().map(|cell| text[cell.clone()].trim()).collect();
        let cell = |row: &[std::ops::Range<usize>], column: usize| {
            let range = row.get(column)?;
            Some((range.start, unmarked(&text[range.clone()]))).filter(|(_, it)| !it.is_empty())
        };
        let has_urls = |&column: &usize| {
            2 * rows
                .iter()
                .filter(|row| cell(row, column).is_some_and(|it| bare::is_url(&it.1)))
                .count()
                > rows.len()
        };
        let ranks = names
            .iter()
            .enumerate()
            .filter_map(|(column, name)| Some((table::input_rank(name)?, column)));
        let base = names.iter().position(|name| table::names_base(name));
        // A column `href` further right has results.
        let named = ranks
            .min()
            .filter(|&(rank, column)| rank == 0 || column == 0 && (base.is_some() || has_urls(&0)));
        let Some(column) = named.map(|it| it.1).or(Some(0).filter(|it| takes_any && has_urls(it)))
        else {
            continue;
        };
        let has_ops = names.iter().map(|name| name.to_lowercase()).any(|name| {
            ["setter", "value", "new_value", "new value"].contains(&&*name)
                || name
                    .strip_prefix("set ")
                    .or(name.strip_prefix("new "))
                    .and_then(Setter::from_name)
                    .is_some()
        });
        for row in rows {
            // A call in a cell is read as code.
            let Some((offset, input)) =
                cell(row, column).filter(|it| !lines::looks_like_call(&it.1))
            else {
                continue;
            };
            let is_quoted =
                text[row[column].clone()].trim().trim_matches('`').starts_with(['"', '\'']);
            let mut case = Case::new(input);
            case.base = base
                .and_then(|base| cell(row, base))
                .map(|it| it.1)
                .filter(|it| lines::is_absolute(it));
            match () {
                () if named.is_none() => {
                    found.guess(offset, case, "no header says that this column has the inputs")
                }
                () if has_ops => found.guess(offset, case, "the table's setters are not read"),
                () if is_quoted && case.input.contains('\\') => {
                    found.guess(offset, case, "a backslash within quotes may be an escape")
                }
                () if case.base.is_none() && !lines::is_absolute(&case.input) => {
                    found.guess(offset, case, "it has neither a scheme nor a base");
                }
                () => found.add(offset, case),
            }
        }
    }
}

/// A cell without its backticks and quotes.
fn unmarked(cell: &str) -> String {
    let cell = cell.trim();
    let code = cell.strip_prefix("<code>").and_then(|it| it.strip_suffix("</code>"));
    let link = cell
        .strip_prefix('<')
        .and_then(|it| it.strip_suffix('>'))
        .filter(|it| lines::is_absolute(it));
    let span = cell.strip_prefix('`').and_then(|it| it.trim_start_matches('`').split('`').next());
    let cell = code.or(link).or(span).unwrap_or(cell);
    lines::unquoted(cell).unwrap_or(cell).replace("\\|", "|")
}

/// Reads the fences that quote entries of WPT's data or of a case file.
pub(super) fn find_json(file: &TextFile, text: &str, markdown: &Markdown, found: &mut Found) {
    for fence in &markdown.fences {
        let block = text[fence.inside.clone()].trim().trim_end_matches(',');
        let entries = if block.starts_with('[') { block.to_owned() } else { format!("[{block}]") };
        let is_entry =
            |text: &str| text.contains("\"input\"") && text.contains('{') && json::is_valid(text);
        let Some(entries) = [entries.as_str(), block].into_iter().find(|it| is_entry(it)) else {
            continue;
        };
        let content =
            TextFile::from_reader(file.path(), entries.as_bytes()).and_then(|it| json::read(&it));
        match content {
            Ok(Content::Cases(reading)) => {
                reading.cases.into_iter().for_each(|case| found.add(fence.whole.start, case))
            }
            _ => {
                let message =
                    "this JSON has an \"input\", but is neither a case nor WPT's data".to_owned();
                found.note(NoteKind::NotUnderstood, fence.whole.start, message);
            }
        }
    }
}
