//! The cases that the names of WPT's subtests spell.

use urlproof_engines::{Case, Setter, Via};

use crate::suite::entry_points::{AS_BASE, AS_HREF};

const BLANK: &str = "about:blank";
/// A mark is tried in so many places. Real names have a few, and a name that is all marks would take
/// time and memory by the cube of its length.
const MAX_CUTS: usize = 8;
/// The longest name in WPT's `url/` has a few hundred bytes.
const MAX_NAME_BYTES: usize = 64 << 10;

/// The cases that a subtest of the page `test` may stand for, the likeliest first. Names quote
/// nothing, so some can be read in several ways. A comment or a message may follow the name.
pub fn cases_named(test: &str, name: &str) -> Vec<Case> {
    if name.len() > MAX_NAME_BYTES {
        return Vec::new();
    }
    let readers = [setter, stripping, to_ascii, idna, percent_encoding, failure];
    let others = readers.iter().flat_map(|read| read(name));
    parsing(name, test.contains("a-element"))
        .into_iter()
        .chain(others)
        .map(with_surrogates)
        .collect()
}

/// Each way to cut `text` at a `mark` that ends it or has a space after it.
fn before_each<'a>(text: &'a str, mark: &'a str) -> impl Iterator<Item = &'a str> {
    let is_end = move |&(start, _): &(usize, &str)| {
        text[start + mark.len()..].chars().next().is_none_or(|c| c == ' ')
    };
    text.match_indices(mark).filter(is_end).take(MAX_CUTS).map(|(start, _)| &text[..start])
}

fn parsing(name: &str, is_element: bool) -> Vec<Case> {
    let leads =
        [("Parsing: <", is_element), ("Origin parsing: <", false), ("Parsing origin: <", true)];
    let Some((rest, is_element)) =
        leads.iter().find_map(|(lead, it)| Some((name.strip_prefix(lead)?, *it)))
    else {
        return Vec::new();
    };
    let mut cases: Vec<_> = before_each(rest, "> without base").map(Case::new).collect();
    for (start, mark) in rest.match_indices("> against <").take(MAX_CUTS) {
        cases.extend(before_each(&rest[start + mark.len()..], ">").map(|base| match base {
            // For a while, WPT put a null base into the name as it was.
            "null" => Case::new(&rest[..start]),
            _ => Case::new(&rest[..start]).with_base(base),
        }));
    }
    cases.iter_mut().for_each(|case| case.via = if is_element { Via::A } else { Via::Constructor });
    cases
}

fn entry_point(label: &str) -> Option<Via> {
    [("URL", Via::Constructor), ("<a>", Via::A), ("<area>", Via::Area)]
        .into_iter()
        .find_map(|(it, via)| (it == label).then_some(via))
}

fn through(via: Via, mut case: Case) -> Case {
    case.via = via;
    case
}

fn setter(name: &str) -> Vec<Case> {
    let Some((label, rest)) = name.split_once("Setting <") else { return Vec::new() };
    let Some(via) =
        entry_point(if label.is_empty() { "URL" } else { label.trim_end_matches(": ") })
    else {
        return Vec::new();
    };
    let mut cases = Vec::new();
    for (start, mark) in rest.match_indices(">.").take(MAX_CUTS) {
        if let Some((setter, value)) = rest[start + mark.len()..].split_once(" = '")
            && let Some(setter) = Setter::from_name(setter)
        {
            let case = |value| through(via, Case::new(&rest[..start]).with_op(setter, value));
            cases.extend(before_each(value, "'").map(case));
        }
    }
    cases
}

/// `Setting hash with middle U+000D (wpt++:)`, of `url-setters-stripping`.
fn stripping(name: &str) -> Vec<Case> {
    let case = |rest: &str| {
        let (setter, rest) = rest.split_once(" with ")?;
        let (setter, (place, rest)) = (Setter::from_name(setter)?, rest.split_once("U+")?);
        let c = char::from_u32(u32::from_str_radix(rest.get(..4)?, 16).ok()?)?;
        let (words, rest) = rest[4..].split_once('(')?;
        let scheme = rest.split_once(":)")?.0;
        let text = match setter {
            Setter::Protocol if scheme == "https" => "http",
            Setter::Protocol => "wpt--",
            Setter::Port => "9000",
            _ => "test",
        };
        let (before, after) = text.split_at(match (place, words) {
            ("leading ", " ") => 0,
            ("middle ", " ") => 2,
            ("trailing ", " ") | ("", " before inserted colon ") => text.len(),
            _ => return None,
        });
        let input = format!("{scheme}://username:password@host:8000/path?query#fragment");
        Some(Case::new(input).with_op(setter, format!("{before}{c}{after}")))
    };
    name.strip_prefix("Setting ").and_then(case).into_iter().collect()
}

fn to_ascii(name: &str) -> Vec<Case> {
    let case = |(start, mark): (usize, &str)| {
        let (host, using) = (&name[..start], name[start + mark.len()..].split_once(')')?.0);
        Some(match using.split_once('.') {
            None => through(entry_point(using)?, Case::new(format!("https://{host}/x"))),
            Some((label, setter @ ("host" | "hostname"))) => through(
                entry_point(label)?,
                Case::new("https://x/x").with_op(Setter::from_name(setter)?, host),
            ),
            Some(_) => return None,
        })
    };
    name.match_indices(" (using ").take(MAX_CUTS).filter_map(case).collect()
}

fn idna(name: &str) -> Vec<Case> {
    let escape = |c: char| match c {
        ':' | '/' | '?' | '#' | '\\' => format!("%{:02X}", u32::from(c)),
        _ => c.to_string(),
    };
    let hosts =
        name.strip_prefix("ToASCII(\"").into_iter().flat_map(|rest| before_each(rest, "\")"));
    hosts
        .map(|host| {
            Case::new(format!("https://{}/x", host.chars().map(escape).collect::<String>()))
        })
        .collect()
}

fn percent_encoding(name: &str) -> Vec<Case> {
    let case = |rest: &str| {
        let (input, label) = rest.split_once(" with encoding ")?;
        let url = format!("https://doesnotmatter.invalid/?{input}#{input}");
        Case::new(url).with_encoding(label.split(' ').next()?).ok()
    };
    name.strip_prefix("Input ").and_then(case).into_iter().collect()
}

fn failure(name: &str) -> Vec<Case> {
    let inputs =
        |lead| name.strip_prefix(lead).into_iter().flat_map(|it| before_each(it, " should throw"));
    let as_base = inputs(AS_BASE).map(|input| Case::new(BLANK).with_base(input));
    as_base
        .chain(inputs(AS_HREF).map(|input| Case::new(BLANK).with_op(Setter::Href, input)))
        .collect()
}

/// Reads each `U+d800` as the lone surrogate that it was.
fn with_surrogates(mut case: Case) -> Case {
    let mut units = Vec::new();
    for text in case.texts_mut() {
        let (name, mut skip) = (std::mem::take(text), 0);
        for (start, c) in name.char_indices() {
            let digits = name[start..].strip_prefix("U+").and_then(|rest| rest.get(..4));
            let unit = digits
                .filter(|it| it.starts_with('d'))
                .and_then(|it| u16::from_str_radix(it, 16).ok());
            match unit.filter(|unit| *unit >= 0xD800) {
                _ if start < skip => {}
                Some(unit) => {
                    skip = start + "U+d800".len();
                    units.push(unit);
                    text.push(char::REPLACEMENT_CHARACTER);
                }
                None => {
                    units.extend((c == char::REPLACEMENT_CHARACTER).then_some(0xFFFD));
                    text.push(c);
                }
            }
        }
    }
    case.set_surrogates(units);
    case
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::{Data, pages};

    #[test]
    fn every_built_in_subtest_spells_its_own_case_first() {
        let mut data = Data::embedded();
        data.add_via(&[Via::A, Via::Area]);
        data.add_failure_checks();
        for (suite, test) in data.tests_in_suites() {
            for it in &test.checks {
                for subtest in
                    pages::subtests(&suite.name, suite.kind, &it.name, &it.case, &it.expected)
                {
                    let cases = cases_named(subtest.page.file(), &subtest.name);
                    assert_eq!(cases.first(), Some(&it.case), "{}", subtest.name);
                }
            }
        }
    }

    #[test]
    fn old_names_and_those_of_the_other_files_are_read() {
        for (name, case) in [
            ("Origin parsing: <a:> against <null>", json!({ "input": "a:" })),
            ("Parsing: <a> against <b:> Type error", json!({ "input": "a", "base": "b:" })),
            (
                "Setting <a:>.hash = 'it's' A 'word' here",
                json!({ "input": "a:", "ops": [["hash", "it's"]] }),
            ),
            (
                "a (b (using <area>.host)",
                json!({ "input": "https://x/x", "ops": [["host", "a (b"]], "via": "area" }),
            ),
            ("é (using URL)", json!({ "input": "https://é/x" })),
            (
                "ToASCII(\"a?U+d800U+00e9\") V6",
                json!({ "input": "https://a%3F\u{FFFD}U+00e9/x", "surrogates": ["d800"] }),
            ),
            (
                "Input é with encoding big5",
                json!({ "input": "https://doesnotmatter.invalid/?é#é", "encoding": "big5" }),
            ),
            (
                "Setting hash with middle U+000D (wpt++:)",
                json!({ "input": "wpt++://username:password@host:8000/path?query#fragment", "ops": [["hash", "te\rst"]] }),
            ),
            ("XHR: a should throw", json!(null)),
            ("Loading data…", json!(null)),
        ] {
            assert_eq!(json!(cases_named("", name).first()), case, "{name}");
        }
    }
}
