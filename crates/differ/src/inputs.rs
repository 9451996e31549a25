//! Cases from wherever people keep them.

use std::fs;
use std::path::Path;

use urlproof_engines::Case;
use urlproof_runner::files::{self, TextFile};
use urlproof_runner::{Data, Error, Suite, SuiteKind};

use crate::{Findings, FuzzCase};

/// How deep to go into folders, which links can make endless.
const MAX_DEPTH: usize = 16;

/// The cases in a file, or in all the files under a folder.
///
/// A file may be a case file, one of WPT's, saved findings, a list of URLs with one a line, or an
/// input of the fuzz targets: an artifact, or an entry of a corpus.
pub fn read_cases(path: &Path) -> Result<Vec<Case>, Error> {
    let mut cases = Vec::new();
    collect(path, 0, &mut cases)?;
    Ok(cases)
}

fn collect(path: &Path, depth: usize, cases: &mut Vec<Case>) -> Result<(), Error> {
    if path.join("url/resources").is_dir() {
        cases.extend(Data::read(&[path.to_owned()])?.suites.into_iter().flat_map(cases_of));
    } else if !path.is_dir() {
        cases.append(&mut read_file(path)?);
    } else if depth == MAX_DEPTH {
        return Err(Error::new(path, format!("folders are nested more than {MAX_DEPTH} deep")));
    } else {
        files::list_folder(path)?.iter().try_for_each(|entry| collect(entry, depth + 1, cases))?;
    }
    Ok(())
}

fn read_file(path: &Path) -> Result<Vec<Case>, Error> {
    let is_small =
        fs::metadata(path).is_ok_and(|it| it.is_file() && it.len() <= Case::MAX_LENGTH as u64 / 3);
    let bytes = || is_small.then(|| fs::read(path).ok()).flatten();
    let fuzz_input = |bytes: Vec<u8>| vec![FuzzCase::from_bytes(&bytes).0];
    if has_libfuzzer_name(path)
        && let Some(bytes) = bytes()
    {
        return Ok(fuzz_input(bytes));
    }
    let file = TextFile::read(path);
    // Text in an unknown encoding is an error, but other bytes can only be a fuzzer's.
    let is_text = match &file {
        Ok(file) => !file.text().starts_with(|c: char| c.is_control() && !c.is_ascii_whitespace()),
        Err(_) => bytes().is_none_or(|bytes| looks_like_text(&bytes)),
    };
    match bytes().filter(|_| !is_text) {
        Some(bytes) => Ok(fuzz_input(bytes)),
        None => parse_cases(&file?),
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
    let text = file.text().trim_ascii_start();
    let after_bracket = text.get(1..).unwrap_or_default().trim_ascii_start();
    let is_json = text.starts_with('{')
        || text.starts_with('[')
            && (after_bracket.is_empty() || after_bracket.starts_with(['"', '{', '[', ']']));
    if !is_json {
        let url = |(_, line): (_, &str)| {
            Case::new(line).within_limit().map_err(|cause| file.error_at(line, cause))
        };
        return file.lines().map(url).collect();
    }
    match SuiteKind::of(file)? {
        Some(SuiteKind::Cases) => file.lines().map(|(_, line)| file.parse(line)).collect(),
        None if file
            .members(text)
            .is_ok_and(|members| members.iter().any(|(key, _)| key == "findings")) =>
        {
            let variants = Findings::parse(file)?
                .findings
                .into_iter()
                .flat_map(|finding| finding.all_variants());
            Ok(variants.map(|variant| variant.case).collect())
        }
        _ => Ok(cases_of(Suite::parse(file)?).collect()),
    }
}

fn cases_of(suite: Suite) -> impl Iterator<Item = Case> {
    suite.tests.into_iter().flat_map(|test| test.checks).map(|check| check.case)
}
