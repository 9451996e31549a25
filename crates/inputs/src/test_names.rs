//! The lists in which engines record the WPT tests that they fail.

use std::collections::HashSet;
use std::path::Path;

use urlproof_engines::{Case, Setter};
use urlproof_runner::files::TextFile;
use urlproof_runner::imported::cases_named;
use urlproof_runner::{Data, Error};

use crate::content::{Content, cases_of};
use crate::{NoteKind, Reading};

const STATUSES: [&str; 5] = ["PASS", "FAIL", "TIMEOUT", "NOTRUN", "PRECONDITION_FAILED"];
const LADYBIRD_STATUSES: [&str; 4] = ["Pass\t", "Fail\t", "Timeout\t", "Not Run\t"];
/// How many lines of a baseline one name may take.
const MAX_NAME_LINES: usize = 64;

/// The cases that the file names, if it is such a list.
pub(super) fn read(file: &TextFile) -> Option<Content> {
    rust_url(file).or_else(|| baseline(file)).or_else(|| ini(file))
}

/// The cases that the names of tests spell, each once. `kind` is what the file is.
pub(super) fn named(
    path: &Path,
    kind: &str,
    cases: impl IntoIterator<Item = Option<Case>>,
) -> Content {
    let (mut seen, mut others) = (HashSet::new(), 0);
    let cases = cases.into_iter().inspect(|case| others += usize::from(case.is_none())).flatten();
    let cases: Vec<_> = cases.filter(|case| seen.insert(case.clone())).collect();
    if cases.is_empty() {
        return Content::Other(format!("{kind}, and names no test that is a URL case"));
    }
    let note = format!("read as {kind}; cases: {}, names that are no case: {others}", cases.len());
    Content::Cases(Reading::of(cases).with(NoteKind::Remark, Error::new(path, note)))
}

fn first_case(test: &str, name: &str) -> Option<Case> {
    cases_named(test, name).into_iter().next()
}

/// `url/tests/expected_failures.txt`.
fn rust_url(file: &TextFile) -> Option<Content> {
    let case = |line: &str| {
        let inner = line.trim_end().strip_prefix('<')?.strip_suffix('>')?;
        let set = inner.split_once("> set ").and_then(|(href, rest)| {
            let (setter, value) = rest.split_once(" to <")?;
            Some(Case::new(unescape(href)).with_op(Setter::from_name(setter)?, unescape(value)))
        });
        set.or_else(|| match inner.split_once("> against <") {
            Some((input, base)) => Some(Case::new(unescape(input)).with_base(unescape(base))),
            None => Some(Case::new(unescape(inner))),
        })
    };
    let is_markup = file.lines().any(|(_, line)| line.contains("</") && line.contains('"'))
        && !file.text().contains("\\\"")
        || file.text().trim_start().starts_with("<!")
        || file.text().trim_start().starts_with("<?xml")
        || file.text().trim_start().starts_with("<script");
    let names_urls = file.text().contains(':');
    let cases = || file.lines().map(|(_, line)| case(line));
    let is_list = names_urls && !is_markup && 2 * cases().flatten().count() > cases().count();
    is_list.then(|| named(file.path(), "rust-url's list of expected failures", cases()))
}

/// wptrunner's metadata, as Gecko and Servo keep it.
fn ini(file: &TextFile) -> Option<Content> {
    let heading = |line: &str| Some(unescape(line.trim().strip_prefix('[')?.strip_suffix(']')?));
    let is_test = |line: &str| {
        line.starts_with('[')
            && heading(line).is_some_and(|it| it.contains("html") || it.ends_with(".js"))
    };
    if file.path().extension().is_none_or(|it| it != "ini")
        && !file.lines().any(|(_, it)| is_test(it))
    {
        return None;
    }
    let (mut test, mut cases) = (String::new(), Vec::new());
    for (_, line) in file.lines() {
        match heading(line) {
            Some(name) if line.starts_with('[') => test = name,
            Some(name) => cases.push(first_case(&test, &name)),
            None => {}
        }
    }
    Some(named(file.path(), "an .ini file of expectations", cases))
}

/// An expected-results file of Chromium, WebKit or Ladybird.
fn baseline(file: &TextFile) -> Option<Content> {
    let test = file.path().file_name().unwrap_or_default().to_string_lossy();
    let after_status = |line: &'_ str, [open, close]: [&str; 2]| {
        STATUSES.iter().find_map(|status| {
            let rest = line.strip_prefix(open)?.strip_prefix(status)?.strip_prefix(close)?;
            rest.strip_prefix(' ').map(String::from)
        })
    };
    let after_tab = |line: &str| {
        LADYBIRD_STATUSES.iter().find_map(|status| line.strip_prefix(status)).map(String::from)
    };
    let first = file.lines().next().map_or("", |(_, line)| line);
    let is_named_so = test.ends_with("-expected.txt")
        || first.contains("testharness.js-based test")
        || first.starts_with("Harness status:");
    // Text that only quotes such lines is a report, and may have code too.
    let has_status = |marks| after_status(first, marks).is_some();
    if !(is_named_so
        || has_status(["[", "]"])
        || has_status(["", ""])
        || first.starts_with("CONSOLE "))
    {
        return None;
    }
    let (mut names, mut is_open) = (Vec::<(String, bool)>::new(), false);
    for line in file.text().lines() {
        if let Some(name) = after_status(line, ["[", "]"]) {
            names.push((unescape(&name), false));
            is_open = false;
        } else if let Some(name) = after_status(line, ["", ""]).or_else(|| after_tab(line)) {
            names.push((name, true));
            is_open = true;
        } else if let Some((name, _)) = names.last_mut().filter(|_| is_open) {
            // WebKit leaves the newlines in a name as they are.
            *name += &format!("\n{line}");
        }
    }
    let has_passes =
        file.lines().any(|(_, line)| line.starts_with("PASS ") || line.starts_with("[FAIL] "));
    let known = built_in_inputs(names.iter().any(|(name, is_raw)| *is_raw && name.contains("\\r")));
    let case = |(name, is_raw): &(String, bool)| {
        // The lines after a whole name are its message, or what else the page printed.
        let ends = name.match_indices('\n').map(|(end, _)| end).chain([name.len()]);
        let case = ends.take(MAX_NAME_LINES).find_map(|end| first_case(&test, &name[..end]))?;
        Some(if *is_raw && !known.contains(&case.input) { with_controls(case) } else { case })
    };
    let cases: Vec<_> = names.iter().map(case).collect();
    let is_baseline = is_named_so || has_passes || cases.iter().any(Option::is_some);
    is_baseline.then(|| named(file.path(), "a browser's baseline of WPT results", cases))
}

/// WebKit writes U+0000 and CR as `\0` and `\r`, but does not escape a backslash.
fn with_controls(mut case: Case) -> Case {
    case.texts_mut().for_each(|text| *text = text.replace("\\0", "\0").replace("\\r", "\r"));
    case
}

/// The inputs in which a backslash before an `r` is known to be a backslash.
fn built_in_inputs(is_needed: bool) -> HashSet<String> {
    let suites = if is_needed { Data::embedded().suites } else { Vec::new() };
    let inputs = suites.into_iter().flat_map(cases_of).map(|case| case.input);
    inputs.filter(|input| input.contains("\\r")).collect()
}

/// Undoes the escapes of Rust's `escape_default`, of wptrunner's headings and of Chromium's baselines.
pub(super) fn unescape(text: &str) -> String {
    let (mut output, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('\\') {
        output += before;
        let (digits, length) = match after.as_bytes() {
            [b'u', b'{', ..] => {
                let length = after[2..].bytes().take(7).position(|byte| byte == b'}');
                length.map_or((None, 0), |length| (Some(&after[2..][..length]), length + 3))
            }
            [b'x', ..] => (after.get(1..3), 3),
            [b'u', ..] => (after.get(1..5), 5),
            [b'U', ..] => (after.get(1..7), 7),
            _ => (None, 0),
        };
        let code = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let (c, length) = match (code, after.chars().next()) {
            (Some(code), _) => {
                (char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER), length)
            }
            (_, Some('0')) => ('\0', 1),
            (_, Some(c)) => {
                ("abtnvfr".find(c).map_or(c, |place| char::from(7 + place as u8)), c.len_utf8())
            }
            (_, None) => ('\\', 0),
        };
        output.push(c);
        rest = &after[length..];
    }
    output + rest
}
