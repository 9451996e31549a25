//! Files and folders, which unlike pasted text may be binary.

use std::fs;
use std::path::Path;

use urlproof_engines::Case;
use urlproof_runner::imported::{self, Opened};
use urlproof_runner::{Data, Error, files};

use crate::content::{self, Content, cases_of};
use crate::limits::MAX_FOLDER_DEPTH;
use crate::{NoteKind, Reading};

type Decoder = fn(&[u8]) -> Case;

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

pub(crate) fn read(path: &Path, decode: Decoder) -> Result<Reading, Error> {
    let mut walk = Walk { decode, reading: Reading::default(), fuzz_inputs: 0 };
    walk.read(path, 0)?;
    if walk.fuzz_inputs == 0 {
        return Ok(walk.reading);
    }
    let note = format!(
        "a file that libFuzzer named is read both as raw text and as an input of urlproof's fuzz targets; such files: {}",
        walk.fuzz_inputs
    );
    walk.reading.append(Reading::default().with(NoteKind::Remark, Error::new(path, note)));
    Ok(walk.reading)
}

struct Walk {
    decode: Decoder,
    reading: Reading,
    /// How many files had a name of libFuzzer's.
    fuzz_inputs: usize,
}

impl Walk {
    fn read(&mut self, path: &Path, depth: usize) -> Result<(), Error> {
        if path.join("url/resources").is_dir() {
            let cases = Data::read(&[path.to_owned()])?.suites.into_iter().flat_map(cases_of);
            self.reading.append(Reading::summarized(path, "a copy of WPT", cases.collect()));
            return Ok(());
        }
        if path.is_dir() && depth == MAX_FOLDER_DEPTH {
            return Err(Error::new(
                path,
                format!("folders are nested more than {MAX_FOLDER_DEPTH} deep"),
            ));
        }
        if path.is_dir() {
            return files::list_folder(path)?.iter().try_for_each(|it| self.read(it, depth + 1));
        }
        let passed_over = |what: &str| {
            let note = Error::new(path, format!("passed over, as it is {what}"));
            Reading::default().with(NoteKind::Remark, note)
        };
        let reading = match self.read_file(path, depth > 0)? {
            content if depth == 0 => content.or_refuse(path)?,
            // A folder's README has links, which nobody meant as cases.
            Content::Guessed(_) => passed_over("prose in which a case could only be guessed"),
            Content::Cases(reading) => reading,
            Content::Other(what) => passed_over(&what),
            Content::NotUnderstood(failure) => failure.into_reading(),
        };
        self.reading.append(reading);
        Ok(())
    }

    fn read_file(&mut self, path: &Path, is_in_folder: bool) -> Result<Content, Error> {
        let is_small = fs::metadata(path)
            .is_ok_and(|it| it.is_file() && it.len() <= Case::MAX_LENGTH as u64 / 3);
        let bytes = is_small.then(|| fs::read(path).ok()).flatten();
        if let Some(bytes) = &bytes {
            if has_libfuzzer_name(path) {
                self.fuzz_inputs += 1;
                return Ok(Content::Cases(Reading::of(both_ways(bytes, self.decode))));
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
        let Some(bytes) = bytes.filter(|bytes| !is_text(bytes)) else {
            return content::of(path, opened?);
        };
        let note = "this is no text, so it is read as one input of the fuzz targets";
        let kind = if is_in_folder { NoteKind::Summary } else { NoteKind::Remark };
        Ok(Content::Cases(
            Reading::of(vec![(self.decode)(&bytes)]).with(kind, Error::new(path, note)),
        ))
    }
}

/// Nothing in a corpus says whose fuzz target it was made for.
fn both_ways(bytes: &[u8], decode: Decoder) -> Vec<Case> {
    let (raw, decoded) = (String::from_utf8_lossy(bytes), decode(bytes));
    // The first byte of urlproof's format is mostly one that a parser strips.
    let is_same = raw.strip_prefix(|c| c <= ' ').is_some_and(|rest| decoded == Case::new(rest));
    if is_same || raw.is_empty() { vec![decoded] } else { vec![Case::new(raw), decoded] }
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
