//! Cases from wherever people keep them. A file is read as what it is, or refused by that name.

mod json;
mod list;
pub mod script;
mod test_names;

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use urlproof_engines::{Case, text};
use urlproof_runner::files::{self, TextFile};
use urlproof_runner::imported::{self, Opened};
use urlproof_runner::{Data, Error, Suite};

use self::script::Script;

/// Makes a case of the bytes of a fuzz target's input.
pub type Decoder = fn(&[u8]) -> Case;

/// How deep to go into folders, which links can make endless.
const MAX_DEPTH: usize = 16;

const SIGNATURES: [(&[u8], &str); 8] = [
    (b"\x89PNG", "an image"),
    (b"\xFF\xD8\xFF\xE0", "an image"),
    (b"%PDF-", "a PDF document"),
    (b"PK\x03\x04", "a zip archive"),
    (b"\xFD7zXZ", "an xz archive"),
    (b"\x28\xB5\x2F\xFD", "a zstd archive"),
    (b"BZh91AY", "a bzip2 archive"),
    (b"\x7FELF", "a program"),
];

/// What a file turned out to be.
enum Content {
    /// With a note, if the file is read in a way that its owner may not expect.
    Cases(Vec<Case>, Option<String>),
    /// Something that holds no cases, such as "source code".
    Other(String),
}

/// The cases in a file, or in all the files under a folder.
///
/// A file may be a case file, one of WPT's, a list of URLs with one a line, a JavaScript snippet, any
/// that urlproof wrote, a wptreport, an engine's list of the tests that it fails, or an input of the
/// fuzz targets. Any other is an error, or in a folder is passed over.
///
/// `note` is told how files were read and what was passed over.
pub fn read_cases(
    path: &Path,
    decode: Decoder,
    note: &mut dyn FnMut(&str),
) -> Result<Vec<Case>, Error> {
    collect(path, 0, decode, note)
}

fn collect(
    path: &Path,
    depth: usize,
    decode: Decoder,
    note: &mut dyn FnMut(&str),
) -> Result<Vec<Case>, Error> {
    if path.join("url/resources").is_dir() {
        return Ok(Data::read(&[path.to_owned()])?.suites.into_iter().flat_map(cases_of).collect());
    }
    if path.is_dir() && depth == MAX_DEPTH {
        return Err(Error::new(path, format!("folders are nested more than {MAX_DEPTH} deep")));
    }
    if path.is_dir() {
        let entries = files::list_folder(path)?.into_iter();
        return Ok(entries
            .map(|it| collect(&it, depth + 1, decode, note))
            .collect::<Result<Vec<_>, _>>()?
            .concat());
    }
    let (cases, remark) = match read_file(path, depth > 0, decode)? {
        Content::Cases(cases, remark) => (cases, remark),
        Content::Other(what) if depth > 0 => {
            (Vec::new(), Some(format!("passed over, as it is {what}")))
        }
        Content::Other(what) => return Err(refusal(path, &what)),
    };
    if let Some(remark) = remark {
        note(&text::visible(&format!("{}: {remark}", path.to_string_lossy())));
    }
    Ok(cases)
}

fn refusal(path: &Path, what: &str) -> Error {
    Error::new(
        path,
        format!(
            "this is {what}; expected a list of URLs with one a line, a case file, WPT's data or a JavaScript snippet"
        ),
    )
}

fn read_file(path: &Path, is_in_folder: bool, decode: Decoder) -> Result<Content, Error> {
    let is_small =
        fs::metadata(path).is_ok_and(|it| it.is_file() && it.len() <= Case::MAX_LENGTH as u64 / 3);
    let bytes = is_small.then(|| fs::read(path).ok()).flatten();
    let fuzz_input = |bytes: &[u8], note| Ok(Content::Cases(vec![decode(bytes)], note));
    if let Some(bytes) = &bytes {
        if has_libfuzzer_name(path) {
            return fuzz_input(bytes, None);
        }
        if let Some((_, what)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
            return Ok(Content::Other((*what).to_owned()));
        }
    }
    let opened = imported::open(path);
    // Text in an unknown encoding is an error, but other bytes can only be a fuzzer's.
    let is_text = |bytes: &[u8]| match &opened {
        Ok(Opened::Text(file)) => !file
            .text()
            .starts_with(|c: char| c.is_control() && !c.is_ascii_whitespace() && c != '\x1B'),
        Ok(_) => true,
        Err(_) => bytes.starts_with(b"\x1F\x8B\x08") || looks_like_text(bytes),
    };
    match bytes.filter(|bytes| !is_text(bytes)) {
        Some(bytes) => {
            let note = "this is no text, so it is read as one input of the fuzz targets";
            fuzz_input(&bytes, (!is_in_folder).then(|| note.to_owned()))
        }
        None => content_of(opened?),
    }
}

/// libFuzzer names a file by the SHA-1 of its content, after a prefix such as `crash-`.
fn has_libfuzzer_name(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.rsplit('-')
        .next()
        .is_some_and(|hash| hash.len() == 40 && hash.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

fn looks_like_text(bytes: &[u8]) -> bool {
    let has_mark =
        [&b"\xFF\xFE"[..], b"\xFE\xFF", b"\0\0\xFE\xFF"].iter().any(|mark| bytes.starts_with(mark));
    let has_controls =
        bytes.iter().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
    has_mark || !has_controls && !bytes.contains(&0xFF) && bytes.first().is_some_and(u8::is_ascii)
}

/// The cases in a text file of any kind that [`read_cases`] takes.
pub fn parse_cases(file: &TextFile) -> Result<Vec<Case>, Error> {
    match content_of(Opened::of(file.clone())?)? {
        Content::Cases(cases, _) => Ok(cases),
        Content::Other(what) => Err(refusal(file.path(), &what)),
    }
}

/// What someone pasted or piped: a script, or anything else that [`parse_cases`] takes.
pub fn parse_pasted(file: &TextFile) -> Result<Script, Error> {
    // Statements without a URL are a script too, so that the error says what they lack.
    let is_script = match script::mentions_url_api(file.text()) {
        true => list::has_script(file),
        false => script::is_script(file.text()),
    };
    if is_script && !json::is_json(file) && test_names::read(file).is_none() {
        return Script::read(file);
    }
    Ok(Script { cases: parse_cases(file)?, ..Script::default() })
}

fn content_of(opened: Opened) -> Result<Content, Error> {
    let file = match opened {
        Opened::Wptreports(reports) => {
            return Ok(named("a wptreport", reports.iter().flat_map(|report| report.cases())));
        }
        Opened::Text(file) => file,
    };
    if json::is_json(&file) {
        return json::read(&file);
    }
    if let Some(content) = test_names::read(&file) {
        return Ok(content);
    }
    let extension = file.path().extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_javascript = ["js", "mjs", "cjs", "ts"].contains(&&*extension);
    if let Some(what) = list::other_language(&file, &extension) {
        return Ok(Content::Other(what.to_owned()));
    }
    let is_wpt_test =
        ["// META:", "promise_test(", "async_test(", "assert_equals(", "subsetTestByKey("]
            .iter()
            .any(|mark| file.text().contains(mark));
    if !(is_javascript || is_wpt_test || list::has_script(&file)) || list::has_only_urls(&file) {
        return list::read(&file);
    }
    match Script::read(&file) {
        Ok(script) => {
            let cases = script.into_all_cases();
            let note = format!("only the JavaScript in it is read; cases: {}", cases.len());
            Ok(Content::Cases(cases, (!is_javascript).then_some(note)))
        }
        Err(error) if extension == "md" => {
            Ok(Content::Other(format!("Markdown whose code is not understood ({error})")))
        }
        Err(error) if is_wpt_test => Ok(Content::Other(format!(
            "a WPT test script whose cases only a run could tell ({error}). WPT's cases are in url/resources/*.json"
        ))),
        Err(_) if !script::mentions_url_api(file.text()) => {
            Ok(Content::Other("JavaScript that makes no URL".to_owned()))
        }
        Err(error) => Err(error),
    }
}

/// The cases that the names of tests spell, each once. `kind` is what the file is.
fn named(kind: &str, cases: impl IntoIterator<Item = Option<Case>>) -> Content {
    let (mut seen, mut others) = (HashSet::new(), 0);
    let cases = cases.into_iter().inspect(|case| others += usize::from(case.is_none())).flatten();
    let cases: Vec<_> = cases.filter(|case| seen.insert(case.clone())).collect();
    if cases.is_empty() {
        return Content::Other(format!("{kind}, and names no test that is a URL case"));
    }
    let note = format!("read as {kind}; cases: {}, names that are no case: {others}", cases.len());
    Content::Cases(cases, Some(note))
}

fn cases_of(suite: Suite) -> impl Iterator<Item = Case> {
    suite.tests.into_iter().flat_map(|test| test.checks).map(|check| check.case)
}

#[cfg(test)]
mod tests;
