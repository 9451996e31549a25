//! Tells what kind of text a file holds, and hands it to the reader of that kind.

use std::path::Path;

use urlproof_engines::Case;
use urlproof_runner::files::TextFile;
use urlproof_runner::imported::Opened;
use urlproof_runner::{Error, Suite};

use crate::limits::check_entries;
use crate::script::Language;
use crate::{Reading, json, lines, list, report, table, test_names};

const HOW_TO_GIVE_A_CASE: &str =
    "To give a case yourself: urlproof explain URL --base BASE --set pathname=VALUE";
const MARKUP: [&str; 5] = ["html", "htm", "xhtml", "xml", "svg"];
const CONFIGURATION: [&str; 8] = ["sh", "css", "toml", "yml", "yaml", "lock", "patch", "diff"];
const WPT_SCRIPT_MARKS: [&str; 5] =
    ["// META:", "promise_test(", "async_test(", "assert_equals(", "subsetTestByKey("];

/// What a file turned out to be.
pub(crate) enum Content {
    Cases(Reading),
    /// Prose with URLs in it, and nothing that says which of them are cases.
    Guessed(Reading),
    /// Something that holds no cases, such as "source code".
    Other(String),
    /// A report whose code makes no case, with the notes that say why.
    NotUnderstood(report::Failure),
}

impl Content {
    pub(crate) fn or_refuse(self, path: &Path) -> Result<Reading, Error> {
        match self {
            Self::Cases(reading) | Self::Guessed(reading) => Ok(reading),
            Self::Other(what) => {
                Err(Error::new(path, format!("this is {what}. {HOW_TO_GIVE_A_CASE}")))
            }
            Self::NotUnderstood(failure) => Err(failure.to_error(HOW_TO_GIVE_A_CASE)),
        }
    }
}

pub(crate) fn of(path: &Path, opened: Opened) -> Result<Content, Error> {
    let file = match opened {
        Opened::Text(file) => file,
        Opened::Wptreports(reports) => {
            let cases = reports.iter().flat_map(|report| report.cases());
            return Ok(test_names::named(path, "a wptreport", cases));
        }
    };
    check_entries(file.lines().count()).map_err(|cause| Error::new(file.path(), cause))?;
    let has_calls = || file.lines().any(|(_, line)| lines::calls_parser(line));
    if json::is_json(&file) {
        match json::read(&file) {
            // A script too can begin with a bracket.
            Err(_) | Ok(Content::Other(_)) if has_calls() && !json::is_valid(file.text()) => {}
            content => return content,
        }
    }
    let marks =
        || file.lines().filter(|(_, line)| lines::is_fence(line) || lines::is_table_rule(line));
    if marks().next().is_some() && !list::is_nearly_all_urls(&file) {
        let is_one_block = lines::is_fence(file.text()) && marks().count() == 2 && !has_calls();
        if is_one_block && let Some(reading) = table::read(&file)? {
            return Ok(Content::Cases(reading));
        }
        return report::read(&file, report::Kind::Report);
    }
    if let Some(content) = test_names::read(&file) {
        return Ok(content);
    }
    if let Some((what, language)) = source_kind(&file).filter(|_| !list::has_only_urls(&file)) {
        if !has_calls() {
            return Ok(Content::Other(what.to_owned()));
        }
        return Ok(match report::read(&file, report::Kind::Source(language))? {
            Content::NotUnderstood(failure) if what != JAVASCRIPT => {
                Content::Other(format!("{what} ({})", failure.to_error("")))
            }
            Content::Other(_) => Content::Other(what.to_owned()),
            content => content,
        });
    }
    let is_report =
        file.lines().any(|(_, line)| lines::calls_parser(line) || report::names_subtest(line));
    if !is_report && let Some(reading) = table::read(&file)? {
        return Ok(Content::Cases(reading));
    }
    match list::is_nearly_all_urls(&file) || !is_report && list::is_list(&file) {
        true => list::read(&file).map(Content::Cases),
        false => report::read(&file, report::Kind::Report),
    }
}

const JAVASCRIPT: &str = "JavaScript that makes no URL";

/// What the file is if it has no cases, and its language, if its name or its marks say that it is code.
fn source_kind(file: &TextFile) -> Option<(&'static str, Option<Language>)> {
    let extension = file.path().extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let start = file.text().trim_start().get(..5).unwrap_or_default().to_ascii_lowercase();
    if MARKUP.contains(&&*extension) || ["<!doc", "<?xml", "<html"].contains(&&*start) {
        return Some(("HTML or XML", None));
    }
    let is_wpt_script = || WPT_SCRIPT_MARKS.iter().any(|mark| file.text().contains(mark));
    match Language::from_label(&extension) {
        Some(Language::JavaScript) if is_wpt_script() => Some((
            "a WPT test script, whose cases are in url/resources/*.json or known only to a run",
            Some(Language::JavaScript),
        )),
        Some(Language::JavaScript) => Some((JAVASCRIPT, Some(Language::JavaScript))),
        None if !CONFIGURATION.contains(&&*extension) => None,
        language => Some(("source code or configuration", language)),
    }
}

pub(crate) fn cases_of(suite: Suite) -> impl Iterator<Item = Case> {
    suite.tests.into_iter().flat_map(|test| test.checks).map(|check| check.case)
}
