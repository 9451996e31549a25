//! WPT's `url/resources/*.json`, turned into the cases and subtest names of its own scripts.

use serde::Deserialize;
use serde_json::value::RawValue;
use urlproof_engines::json::JsString;
use urlproof_engines::{Case, Getter, Observation, Setter, parse_setter, text};

use super::{Check, EMPTY_DOMAIN, SuiteKind, Test, expected};
use crate::Error;
use crate::files::TextFile;

const BUNDLED: [&str; 2] = ["urltestdata", "setters_tests"];

pub(super) fn kind_of_list(file: &TextFile) -> Result<Option<SuiteKind>, Error> {
    let entries: Vec<&RawValue> = file.parse(file.text())?;
    let Some(first) = entries.iter().position(|entry| !is_comment(entry)) else {
        return Ok(Some(SuiteKind::Parsing));
    };
    let members = file.members(entries[first].get()).unwrap_or_default();
    let member =
        |name: &str| members.iter().find(|(key, _)| key == name).map(|(_, value)| value.get());
    let stem = file.path().file_stem().unwrap_or_default().to_string_lossy();
    // These two differ only in how they are run. A generated file names the script that made it.
    let is_idna = stem.starts_with("IdnaTestV2")
        || entries[..first].iter().any(|comment| comment.get().contains("tools/IdnaTestV2-"));
    let has_any = |names: [&str; 2]| names.into_iter().any(|name| member(name).is_some());
    let is_case = has_any(["expected", "ops"]) && !has_any(["href", "failure"]);
    Ok(member("input").and_then(|_| match member("output").map(|output| output.as_bytes()[0]) {
        None if is_case => Some(SuiteKind::Cases),
        None => Some(SuiteKind::Parsing),
        Some(b'{') => Some(SuiteKind::PercentEncoding),
        Some(b'[') => member("output").is_some_and(is_pairs).then_some(SuiteKind::Urlencoded),
        Some(_) if is_idna => Some(SuiteKind::Idna),
        Some(_) => Some(SuiteKind::ToAscii),
    }))
}

fn is_pairs(json: &str) -> bool {
    serde_json::from_str::<Vec<[&RawValue; 2]>>(json).is_ok()
}

pub(super) fn has_setter_tests(members: &[(String, &RawValue)]) -> bool {
    let is_stored_format = members.iter().any(|(key, _)| key == "format");
    !is_stored_format
        && members.iter().any(|(key, value)| {
            Setter::from_name(key).is_some()
                || BUNDLED.contains(&key.as_str())
                || holds_setter_tests(key, value)
        })
}

fn holds_setter_tests(key: &str, value: &RawValue) -> bool {
    key != "comment" && value.get().starts_with('[') && value.get().contains("\"new_value\"")
}

fn is_comment(entry: &RawValue) -> bool {
    entry.get().starts_with('"')
}

/// The entries of a JSON array, less the comments between them.
pub(super) fn entries<'a>(
    file: &TextFile,
    list: &'a str,
) -> Result<impl Iterator<Item = &'a str> + use<'a>, Error> {
    let entries: Vec<&RawValue> = file.parse(list)?;
    Ok(entries.into_iter().filter(|entry| !is_comment(entry)).map(RawValue::get))
}

pub(super) fn parse_list(file: &TextFile, kind: SuiteKind) -> Result<Vec<Test>, Error> {
    let mut tests = Vec::new();
    for entry in entries(file, file.text())? {
        match kind {
            SuiteKind::PercentEncoding => tests.extend(percent_encoding_tests(file, entry)?),
            SuiteKind::ToAscii => tests.push(to_ascii_test(file, entry)?),
            SuiteKind::Idna => tests.push(idna_test(file, entry)?),
            _ => tests.push(parsing_test(file, entry)?),
        }
    }
    Ok(tests)
}

/// Gives `case` the lone surrogates of the strings that its texts were made from, in their order.
pub(super) fn with_surrogates<'a>(
    mut case: Case,
    strings: impl IntoIterator<Item = &'a JsString<'a>>,
) -> Case {
    case.set_surrogates(strings.into_iter().flat_map(JsString::replaced_units).collect());
    case
}

pub(super) fn within_limit(file: &TextFile, entry: &str, case: Case) -> Result<Case, Error> {
    case.within_limit().map_err(|cause| file.error_at(entry, cause))
}

/// As in `url-constructor.any.js` and `url-origin.any.js`.
fn parsing_test(file: &TextFile, entry: &str) -> Result<Test, Error> {
    #[derive(Deserialize)]
    #[serde(expecting = "a case with an \"input\"")]
    struct Entry<'a> {
        #[serde(borrow)]
        input: JsString<'a>,
        base: Option<JsString<'a>>,
        #[serde(rename = "relativeTo")]
        relative_to: Option<&'a RawValue>,
    }

    let Entry { input, base, relative_to } = file.parse(entry)?;
    let expected = expected::among_other_keys(file, entry)?;
    let mut case = Case::new(input.to_scalar_values());
    case.base = base.as_ref().map(|base| base.to_scalar_values().into());
    let name = match base.as_ref().map(JsString::to_test_name).filter(|base| !base.is_empty()) {
        Some(base) => format!("Parsing: <{}> against <{base}>", input.to_test_name()),
        None => format!("Parsing: <{}> without base", input.to_test_name()),
    };
    let case = within_limit(file, entry, with_surrogates(case, [&input].into_iter().chain(&base)))?;
    let parses_against_any_base = relative_to.is_some_and(|value| value.get() == "\"any-base\"");
    Ok(Test { parses_against_any_base, ..Test::new(name, case, expected) })
}

/// `setters_tests.json`, or what `urlproof report --format wpt` prints: it and `urltestdata.json`
/// in one object, each under its stem.
pub(super) fn parse_object(file: &TextFile) -> Result<Vec<Test>, Error> {
    let members = file.members(file.text())?;
    if !members.iter().any(|(key, _)| BUNDLED.contains(&key.as_str())) {
        return parse_setters(file, file.text());
    }
    let mut tests = Vec::new();
    for (key, value) in members {
        if key == "urltestdata" {
            for entry in entries(file, value.get())? {
                tests.push(parsing_test(file, entry)?);
            }
        } else if key == "setters_tests" {
            tests.append(&mut parse_setters(file, value.get())?);
        } else if key != "comment" {
            return Err(file.error_at(value.get(), text::unknown("key", &key, &BUNDLED)));
        }
    }
    Ok(tests)
}

/// As in `url-setters.any.js`.
fn parse_setters(file: &TextFile, object: &str) -> Result<Vec<Test>, Error> {
    #[derive(Deserialize)]
    #[serde(expecting = "a case with \"href\", \"new_value\" and \"expected\"")]
    struct Entry<'a> {
        #[serde(borrow)]
        href: JsString<'a>,
        new_value: JsString<'a>,
        comment: Option<JsString<'a>>,
        expected: &'a RawValue,
    }

    let mut tests = Vec::new();
    for (key, list) in file.members(object)? {
        let setter = match parse_setter(&key) {
            Ok(setter) => setter,
            Err(cause) if holds_setter_tests(&key, list) => {
                return Err(file.error_at(list.get(), cause));
            }
            Err(_) => continue,
        };
        for entry in entries(file, list.get()).map_err(|error| error.naming_key(Some(&key)))? {
            let Entry { href, new_value, comment, expected } = file.parse(entry)?;
            let name = format!(
                "URL: Setting <{}>.{setter} = '{}'",
                href.to_test_name(),
                new_value.to_test_name()
            );
            let name = name
                + &comment
                    .map(|comment| format!(" {}", comment.to_test_name()))
                    .unwrap_or_default();
            let case =
                Case::new(href.to_scalar_values()).with_op(setter, new_value.to_scalar_values());
            let case = with_surrogates(case, [&href, &new_value]);
            let expected = expected::alone(file, expected.get())?;
            tests.push(Test::new(name, within_limit(file, entry, case)?, expected));
        }
    }
    Ok(tests)
}

#[derive(Deserialize)]
#[serde(expecting = "a case with \"input\" and \"output\"")]
struct DomainEntry<'a> {
    #[serde(borrow)]
    input: JsString<'a>,
    /// Null means failure. Absent is an error, which `deserialize_with` sees to.
    #[serde(deserialize_with = "Option::deserialize")]
    output: Option<String>,
    comment: Option<JsString<'a>>,
}

impl DomainEntry<'_> {
    fn check(&self, name: String, host: &str) -> Check {
        let expected = self.output.as_ref().map_or(Observation::Failure, |host| {
            let href = format!("https://{host}/x");
            getters(&[
                (Getter::Href, &href),
                (Getter::Host, host),
                (Getter::Hostname, host),
                (Getter::Pathname, "/x"),
            ])
        });
        Check {
            name,
            case: with_surrogates(Case::new(format!("https://{host}/x")), [&self.input]),
            expected,
        }
    }
}

/// As in `toascii.window.js`, less the `<a>` and `<area>` elements.
fn to_ascii_test(file: &TextFile, text: &str) -> Result<Test, Error> {
    let entry: DomainEntry<'_> = file.parse(text)?;
    let (input, name) = (entry.input.to_scalar_values(), entry.input.to_test_name());
    within_limit(file, text, Case::new(&*input))?;
    let mut checks = vec![entry.check(format!("{name} (using URL)"), &input)];
    for (setter, getter) in [(Setter::Host, Getter::Host), (Setter::Hostname, Getter::Hostname)] {
        checks.push(Check {
            name: format!("{name} (using URL.{setter})"),
            case: with_surrogates(
                Case::new("https://x/x").with_op(setter, &*input),
                [&entry.input],
            ),
            expected: getters(&[(getter, entry.output.as_deref().unwrap_or("x"))]),
        });
    }
    Ok(Test::of(checks))
}

/// As in `IdnaTestV2.any.js`.
fn idna_test(file: &TextFile, text: &str) -> Result<Test, Error> {
    let entry: DomainEntry<'_> = file.parse(text)?;
    let mut host = String::new();
    for c in entry.input.to_scalar_values().chars() {
        match c {
            ':' | '/' | '?' | '#' | '\\' => host += &format!("%{:02X}", u32::from(c)),
            _ => host.push(c),
        }
    }
    let comment = entry.comment.as_ref().map(JsString::to_test_name).unwrap_or_default();
    let space = if comment.is_empty() { "" } else { " " };
    let mut check =
        entry.check(format!("ToASCII(\"{}\"){space}{comment}", entry.input.to_test_name()), &host);
    check.case = within_limit(file, text, check.case)?;
    Ok(Test { skip: host.is_empty().then_some(EMPTY_DOMAIN), ..Test::of(vec![check]) })
}

/// As in `percent-encoding.window.js`: the query is in the encoding, the fragment always in UTF-8.
/// The input travels to WPT's server as UTF-8, so no lone surrogate reaches the parser.
fn percent_encoding_tests(file: &TextFile, entry: &str) -> Result<Vec<Test>, Error> {
    #[derive(Deserialize)]
    #[serde(expecting = "a case with \"input\" and \"output\"")]
    struct Entry<'a> {
        #[serde(borrow)]
        input: JsString<'a>,
        output: &'a RawValue,
    }

    let Entry { input, output } = file.parse(entry)?;
    let outputs = file.members(output.get()).map_err(|error| error.naming_key(Some("output")))?;
    let string = |label: &str, value: &RawValue| {
        file.parse::<String>(value.get()).map_err(|error| error.naming_key(Some(label)))
    };
    let Some((_, utf8)) = outputs.iter().find(|(label, _)| label == "utf-8") else {
        return Err(file.error_at(output.get(), "\"output\" has no \"utf-8\""));
    };
    let hash = format!("#{}", string("utf-8", utf8)?);
    let url = format!("https://doesnotmatter.invalid/?{0}#{0}", input.to_scalar_values());
    let test = |(label, value): &(String, &RawValue)| {
        let case = Case::new(&url)
            .with_encoding(label)
            .map_err(|cause| file.error_at(value.get(), cause))?;
        let search = format!("?{}", string(label, value)?);
        let name = format!("Input {} with encoding {label}", input.to_test_name());
        Ok(Test::new(
            name,
            within_limit(file, entry, case)?,
            getters(&[(Getter::Search, &search), (Getter::Hash, &hash)]),
        ))
    };
    outputs.iter().map(test).collect()
}

pub(super) fn getters(values: &[(Getter, &str)]) -> Observation {
    Observation::Url(values.iter().copied().collect())
}
