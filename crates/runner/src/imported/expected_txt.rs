//! The text files in which Chromium, WebKit and Ladybird keep the expected results of one test.

use std::path::Path;

use super::cases_named;
use super::stream::{MAX_RESULTS, too_many_results};
use super::wptreport::{Build, Subtest, Test, Wptreport};
use crate::Error;
use crate::pages::Page;

const STATUSES: [&str; 5] = ["PASS", "FAIL", "TIMEOUT", "NOTRUN", "PRECONDITION_FAILED"];
/// testharness.js's own words for the same.
const LADYBIRD_STATUSES: [&str; 5] =
    ["Pass", "Fail", "Timeout", "Not Run", "Optional Feature Unsupported"];
const CHROMIUM_HEADER: &str = "This is a testharness.js-based test.";
const CHROMIUM_FOOTER: &str = "Harness: the test ran to completion.";
const LADYBIRD_HEADER: &str = "Harness status: ";
const CUT_OFF: &str = "its file is cut off";

/// How a message may begin, where nothing but a space parts it from the name.
const MESSAGE_STARTS: [&str; 7] = [
    " assert_",
    " promise_test: ",
    " promise_rejects_",
    " Test timed out",
    " Type error",
    " TypeError",
    " Failed to ",
];

/// What the names of a page's subtests hold, for a file that is not named after its page.
const PAGES_BY_NAME: [(&str, &str); 9] = [
    ("Origin parsing: <", "url-origin.any"),
    ("Parsing origin: <", "a-element-origin"),
    ("Parsing: <", "url-constructor.any"),
    (">: Setting <", "url-setters-a-area.window"),
    ("Setting <", "url-setters.any"),
    ("ToASCII(", "IdnaTestV2.any"),
    (" (using ", "toascii.window"),
    (" with encoding ", "percent-encoding.window"),
    (" should throw", "failure"),
];

#[derive(Clone, Copy, PartialEq)]
enum Browser {
    /// `[FAIL] name`, and the message indented on the next line. It may list only failures. Older
    /// files have WebKit's lines.
    Chromium,
    /// `FAIL name message`, where a name may go on over lines.
    WebKit,
    /// `Fail`, a tab and the name, which may go on over lines.
    Ladybird,
}

/// The results in `text`, if it is such a file.
pub(super) fn read(path: &Path, text: &str) -> Result<Option<Wptreport>, Error> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let Some(browser) = Browser::of(&name, text) else { return Ok(None) };
    if text.lines().count() > MAX_RESULTS {
        return Err(Error::new(path, too_many_results()));
    }
    let subtests = browser.subtests(text);
    let test = Test {
        path: test_path(&name, &subtests),
        subsuite: String::new(),
        status: browser.status(text, subtests.len()).to_owned(),
        omits_passes: browser == Browser::Chromium && subtests.iter().all(|it| it.status != "PASS"),
        subtests,
    };
    let build = Build { product: Some(browser.name().to_owned()), ..Build::default() };
    Ok(Some(Wptreport {
        path: path.to_owned(),
        build,
        url_tests: vec![test],
        ..Default::default()
    }))
}

impl Browser {
    fn of(file_name: &str, text: &str) -> Option<Self> {
        // Any log may have lines that begin with PASS or FAIL, so the name must be one of WPT's.
        let is_subtest = |line: &str| {
            line == "PASS Loading data…"
                || unbracketed(line).is_some_and(|(_, rest)| !cases_named("", rest).is_empty())
        };
        let has = |is_it: &dyn Fn(&str) -> bool| text.lines().any(is_it);
        if has(&|line| line == CHROMIUM_HEADER || bracketed(line).is_some()) {
            Some(Self::Chromium)
        } else if has(&|line| line.starts_with(LADYBIRD_HEADER)) {
            Some(Self::Ladybird)
        } else {
            let has_results = |line: &str| unbracketed(line).is_some() || is_harness_error(line);
            let is_named_so =
                file_name.ends_with("-expected.txt") || file_name.ends_with("-actual.txt");
            (is_named_so && has(&has_results) || has(&is_subtest)).then_some(Self::WebKit)
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Chromium => "chromium",
            Self::WebKit => "webkit",
            Self::Ladybird => "ladybird",
        }
    }

    /// What wptrunner would say of the page.
    fn status(self, text: &str, subtests: usize) -> &'static str {
        let after = |start: &str| text.lines().find_map(|line| line.strip_prefix(start));
        let announced = after("Found ").and_then(|it| it.strip_suffix(" tests")?.parse().ok());
        let error = match self {
            Self::Ladybird => after(LADYBIRD_HEADER).filter(|status| status.trim() != "OK"),
            _ => text.lines().find(|line| is_harness_error(line)),
        };
        let is_timeout =
            |line: &str| ["Timeout", "(TIMEOUT)", "status = 2"].iter().any(|it| line.contains(it));
        match (self, error) {
            (_, Some(line)) if is_timeout(line) => "TIMEOUT",
            (_, Some(_)) => "ERROR",
            (Self::Chromium, _) if after(CHROMIUM_FOOTER).is_none() => CUT_OFF,
            (Self::Ladybird, _) if announced.is_some_and(|it: usize| subtests < it) => CUT_OFF,
            _ => "OK",
        }
    }

    fn subtests(self, text: &str) -> Vec<Subtest> {
        // Each entry's statuses, and its text up to the next one.
        let mut entries: Vec<(Vec<&str>, String)> = Vec::new();
        let is_bracketed = self == Self::Chromium && text.lines().any(|it| bracketed(it).is_some());
        for line in text.lines() {
            let start = match self {
                Self::Ladybird => tabbed(line).map(|(status, rest)| (vec![status], rest)),
                _ if is_bracketed => bracketed(line),
                _ => unbracketed(line).map(|(status, rest)| (vec![status], rest)),
            };
            let goes_on = self != Self::Chromium || is_bracketed && line.starts_with("  ");
            match (start, entries.last_mut()) {
                (Some((statuses, rest)), _) => entries.push((statuses, rest.to_owned())),
                (None, Some((_, entry))) if goes_on => *entry += &format!("\n{line}"),
                _ => {}
            }
        }
        let escapes = self.escapes(is_bracketed, text);
        let subtest = |(statuses, entry): (Vec<&str>, String)| {
            let status = statuses.iter().find(|it| **it != "PASS").unwrap_or(&"PASS");
            let entry = entry.trim_end_matches('\n');
            let (name, message) = match self {
                _ if is_bracketed => entry.split_once("\n  ").unwrap_or((entry, "")),
                Self::Ladybird => entry.split_at(entry.find("\tassert_").unwrap_or(entry.len())),
                _ if *status == "PASS" => (entry.strip_suffix(' ').unwrap_or(entry), ""),
                _ => split_at_message(entry),
            };
            // Only where backslashes are doubled does a message differ from testharness.js's own.
            let message =
                unescape(message.trim(), if escapes.contains('\\') { escapes } else { "" });
            Subtest {
                name: unescape(name, escapes),
                other_readings: vec![unescape(name, &escapes.replace('\\', "")), name.to_owned()],
                is_intermittent: *status != "PASS" && statuses.contains(&"PASS"),
                status: (*status).to_owned(),
                message,
            }
        };
        entries.into_iter().map(subtest).collect()
    }

    /// What has a meaning after a backslash. Only some versions of Chromium escape the backslash.
    fn escapes(self, is_bracketed: bool, text: &str) -> &'static str {
        let has_only_escapes = || {
            let singles = text.split("\\\\").flat_map(|piece| piece.split('\\').skip(1));
            singles.into_iter().all(|after| after.starts_with(['0', 'r', 'n']))
        };
        match self {
            Self::Chromium if is_bracketed && has_only_escapes() => "0rn\\",
            Self::Chromium => "0rn",
            Self::WebKit => "0r",
            Self::Ladybird => "",
        }
    }
}

fn is_harness_error(line: &str) -> bool {
    line.starts_with("Harness Error") || line.starts_with("FAIL: Timed out waiting for notifyDone")
}

/// `[FAIL] name`, or `[FAIL, PASS] name` for a subtest that does either.
fn bracketed(line: &str) -> Option<(Vec<&str>, &str)> {
    let (statuses, name) = line.strip_prefix('[')?.split_once("] ")?;
    let statuses: Vec<_> = statuses.split(',').map(str::trim).collect();
    statuses.iter().all(|status| STATUSES.contains(status)).then_some((statuses, name))
}

fn unbracketed(line: &str) -> Option<(&str, &str)> {
    line.split_once(' ').filter(|(status, _)| STATUSES.contains(status))
}

fn tabbed(line: &str) -> Option<(&str, &str)> {
    let (status, name) = line.split_once('\t')?;
    Some((STATUSES[LADYBIRD_STATUSES.iter().position(|it| *it == status)?], name))
}

/// If no message can be told from the name, the name keeps it: its case is still read rightly.
fn split_at_message(entry: &str) -> (&str, &str) {
    let after = |mark: &str, from: usize| Some(from + entry[from..].find(mark)? + mark.len() - 1);
    let end_of_parsing_name =
        after("> without base ", 0).or_else(|| after("> ", after("> against <", 0)?));
    let starts = MESSAGE_STARTS.iter().filter_map(|start| entry.find(start));
    starts.chain(end_of_parsing_name).min().map_or((entry, entry), |place| entry.split_at(place))
}

fn unescape(text: &str, escapes: &str) -> String {
    let (mut unescaped, mut chars) = (String::new(), text.chars().peekable());
    while let Some(c) = chars.next() {
        unescaped.push(match chars.next_if(|&next| c == '\\' && escapes.contains(next)) {
            Some('0') => '\0',
            Some('r') => '\r',
            Some('n') => '\n',
            _ => c,
        });
    }
    unescaped
}

/// The test that `url-setters.any.worker_include=file-expected.txt` is the file of.
fn test_path(file_name: &str, subtests: &[Subtest]) -> String {
    let endings = [".gz", ".txt", "-expected", "-actual"];
    let stem = endings.iter().fold(file_name, |name, it| name.strip_suffix(it).unwrap_or(name));
    // In a file's name, both the `?` and the `|` of a variant are `_`.
    let (page, variant) = match stem.split_once('_').filter(|(_, rest)| rest.contains('=')) {
        Some((page, variant)) => (page, format!("?{}", variant.replace('_', "|"))),
        None => (stem, String::new()),
    };
    let ending = if page.ends_with("-xhtml") { "xhtml" } else { "html" };
    let path = format!("/url/{page}.{ending}{variant}");
    let by_name = |subtest: &Subtest| {
        let page = PAGES_BY_NAME.iter().find(|(mark, _)| subtest.name.contains(mark))?.1;
        (!cases_named("", &subtest.name).is_empty()).then(|| format!("/url/{page}.html"))
    };
    match Page::of_test(&path) {
        Some(_) => path,
        None => subtests.iter().find_map(by_name).unwrap_or(path),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `expected` has a line for the page, and one for each subtest.
    #[track_caller]
    fn check(file: &str, text: &str, expected: &[&str]) {
        let report = read(file.as_ref(), text).unwrap();
        let lines = report.iter().flat_map(|report| {
            let test = &report.url_tests[0];
            let omits = if test.omits_passes { " without passes" } else { "" };
            let product = report.build.product.as_deref().unwrap();
            let subtests = test.subtests.iter().map(|it| {
                let mark = if it.is_intermittent { "?" } else { "" };
                format!("{}{mark}|{}|{}", it.status, it.name, it.message)
            });
            [format!("{product} {} {}{omits}", test.path, test.status)].into_iter().chain(subtests)
        });
        assert_eq!(lines.collect::<Vec<_>>(), expected);
    }

    #[test]
    fn chromium_has_brackets_and_may_double_its_backslashes() {
        let file = |body: &str| format!("{CHROMIUM_HEADER}\n{body}\n{CHROMIUM_FOOTER}\n\n");
        check(
            "url-constructor.any.worker_exclude=(file_mailto)-expected.txt",
            &file("Found 2 FAIL.\n[FAIL] a\\\\b\\n\n  got \"\\\\\\\\\"\n[FAIL, PASS] c"),
            &[
                "chromium /url/url-constructor.any.worker.html?exclude=(file|mailto) OK without passes",
                "FAIL|a\\b\n|got \"\\\\\"",
                "FAIL?|c|",
            ],
        );
        check(
            "a-element-xhtml-expected.txt",
            &file("Harness Error. harness_status.status = 2 , x\n[PASS] a\\b\\\\c\\0"),
            &["chromium /url/a-element-xhtml.xhtml TIMEOUT", "PASS|a\\b\\\\c\0|"],
        );
        check(
            "old.txt",
            &format!("{CHROMIUM_HEADER}\nFAIL Origin parsing: <a:\\n> without base odd"),
            &[
                "chromium /url/url-origin.any.html its file is cut off without passes",
                "FAIL|Origin parsing: <a:\n> without base|odd",
            ],
        );
    }

    #[test]
    fn webkit_has_raw_newlines_and_no_mark_before_the_message() {
        check(
            "failure-expected.txt",
            "CONSOLE MESSAGE: x\n\nPASS a\n\\new \nFAIL b c assert_equals: d\nFAIL Parsing: <a> against <b:> \"a\" is bad\n\n",
            &[
                "webkit /url/failure.html OK",
                "PASS|a\n\\new|",
                "FAIL|b c|assert_equals: d",
                "FAIL|Parsing: <a> against <b:>|\"a\" is bad",
            ],
        );
        let timeout = "\nHarness Error (TIMEOUT), message = null\n";
        check("x-expected.txt", timeout, &["webkit /url/x.html TIMEOUT"]);
        check("log.txt", "FAIL url 2.5.9: 3 passed\nPASS all", &[]);
    }

    #[test]
    fn ladybird_has_tabs_and_counts_its_subtests() {
        let file =
            "Harness status: OK\n\nFound 2 tests\n\n1 Pass\n1 Fail\nPass\ta\t\nb\\0\nFail\tc";
        let page = "ladybird /url/url-origin.any.html";
        check("url-origin.any.txt", file, &[&format!("{page} OK"), "PASS|a\t\nb\\0|", "FAIL|c|"]);
        let (cut, _) = file.rsplit_once('\n').unwrap();
        check("url-origin.any.txt", cut, &[&format!("{page} {CUT_OFF}"), "PASS|a\t\nb\\0|"]);
    }
}
