//! Lists of URLs, and how to tell one from other text.
//!
//! Any text is a valid case, so a line proves nothing. A file is judged by most of its lines.

use urlproof_engines::Case;
use urlproof_runner::Error;
use urlproof_runner::files::TextFile;

use super::{Content, script};

const LANGUAGES: [&str; 22] = [
    "rs", "py", "c", "cc", "cpp", "h", "hpp", "go", "java", "kt", "cs", "swift", "rb", "php", "sh",
    "css", "toml", "yml", "yaml", "lock", "patch", "diff",
];

fn entries(file: &TextFile) -> impl Iterator<Item = (usize, &str)> {
    file.lines().filter(|(_, line)| !is_comment(line))
}

/// With no space after it, `#` begins a fragment.
fn is_comment(line: &str) -> bool {
    line.starts_with('#') && line.trim_start_matches('#').starts_with(' ')
}

/// `Note: …` has a scheme too, but a space after it.
fn is_absolute(line: &str) -> bool {
    let line = line.trim_start();
    script::begins_with_scheme(line)
        && line.split_once(':').is_some_and(|(_, rest)| !rest.starts_with(' ') || rest.len() < 4)
}

fn could_be_url(line: &str) -> bool {
    let line = line.trim();
    let is_code = line.ends_with([';', '{', '}']) || line.starts_with('<') && line.ends_with('>');
    is_absolute(line) || !line.contains(char::is_whitespace) && !is_code
}

fn holds_for_most(file: &TextFile, test: impl Fn(&str) -> bool) -> bool {
    2 * entries(file).filter(|(_, line)| test(line)).count() > entries(file).count()
}

pub(super) fn has_only_urls(file: &TextFile) -> bool {
    entries(file).all(|(_, line)| is_absolute(line))
}

/// Whether the URL API is called somewhere, and not within a URL.
pub(super) fn has_script(file: &TextFile) -> bool {
    let is_code = |(_, line): (_, &str)| !is_absolute(line) && script::mentions_url_api(line);
    file.lines().any(is_code)
}

/// What the file is, if its name or its first line says that it is neither a list nor JavaScript.
pub(super) fn other_language(file: &TextFile, extension: &str) -> Option<&'static str> {
    let start = file.text().trim_start().get(..5).unwrap_or_default().to_ascii_lowercase();
    let is_markup = ["html", "htm", "xhtml", "xml", "svg"].contains(&extension)
        || ["<!doc", "<?xml", "<html"].contains(&start.as_str());
    if is_markup {
        Some("HTML or XML")
    } else {
        (LANGUAGES.contains(&extension) && !has_only_urls(file))
            .then_some("source code or configuration")
    }
}

/// Whether a URL stands in one cell of several.
fn is_row(line: &str) -> bool {
    [',', ';', '\t'].iter().any(|&separator| {
        let mut cells = line.split(separator).map(|cell| cell.trim_matches([' ', '"']));
        cells.next().is_some_and(|first| !first.contains(':'))
            && cells.any(|cell| is_absolute(cell) && cell.contains("://"))
    })
}

pub(super) fn read(file: &TextFile) -> Result<Content, Error> {
    let is_named_table = file.path().extension().is_some_and(|it| it == "csv" || it == "tsv");
    let has_cells = |line: &str| line.contains([',', ';', '\t']) || line.starts_with('"');
    if holds_for_most(file, is_row) || is_named_table && holds_for_most(file, has_cells) {
        return Ok(Content::Other(
            "a table, of which only the column of URLs can be read".to_owned(),
        ));
    }
    let mut odd = entries(file).filter(|(_, line)| !could_be_url(line)).map(|(number, _)| number);
    let first_odd = odd.next();
    if let Some(line) = first_odd.filter(|_| holds_for_most(file, |line| !could_be_url(line))) {
        return Ok(Content::Other(format!(
            "prose or code, as line {line} and most others are no URLs"
        )));
    }
    let case = |(_, line): (_, &str)| {
        Case::new(line).within_limit().map_err(|cause| file.error_at(line, cause))
    };
    let note = first_odd.map(|line| {
        format!(
            "line {line} and {} more do not look like URLs, and are compared as they are",
            odd.count()
        )
    });
    Ok(Content::Cases(entries(file).map(case).collect::<Result<_, _>>()?, note))
}
