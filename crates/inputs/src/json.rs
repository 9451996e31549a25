//! Cases in JSON.

use std::collections::HashSet;

use serde::de::IgnoredAny;
use serde_json::Value;
use serde_json::value::RawValue;
use urlproof_engines::Case;
use urlproof_engines::json::JsString;
use urlproof_runner::files::TextFile;
use urlproof_runner::imported::cases_named;
use urlproof_runner::{Error, Suite, SuiteKind};

use crate::Reading;
use crate::content::{Content, cases_of};
use crate::limits::check_entries;
use crate::test_names::named;

/// A list of URLs can begin with `[::1]`, and an `.ini` with a heading.
pub(super) fn is_json(file: &TextFile) -> bool {
    let text = file.text().trim_ascii_start();
    let after_bracket = text.get(1..).unwrap_or_default().trim_ascii_start();
    text.starts_with('{')
        || text.starts_with('[')
            && (after_bracket.is_empty() || after_bracket.starts_with(['"', '{', '[', ']']))
}

pub(super) fn read(file: &TextFile) -> Result<Content, Error> {
    let cases = |cases| Ok(Content::Cases(Reading::summarized(file.path(), "JSON", cases)));
    let text = file.text().trim_ascii_start();
    check_entries(count_entries(text)).map_err(|cause| Error::new(file.path(), cause))?;
    let members = file.members(text).unwrap_or_default();
    if members.iter().any(|(key, _)| key == "format") {
        return cases(stored(file)?);
    }
    if members.iter().any(|(key, _)| is_test_file(key) || key == "url") {
        let mut names = Vec::new();
        collect_names(&serde_json::from_str(text).unwrap_or_default(), "", false, &mut names);
        if !names.is_empty() || members.iter().any(|(key, _)| is_test_file(key)) {
            return Ok(named(file.path(), "Node's or Deno's list of expected failures", names));
        }
    }
    if let Ok(urls) = serde_json::from_str::<Vec<JsString<'_>>>(text) {
        let case = |url: &JsString<'_>| {
            let mut case = Case::new(url.to_scalar_values());
            case.set_surrogates(url.replaced_units().into_iter().collect());
            case.within_limit().map_err(|cause| Error::new(file.path(), cause))
        };
        return cases(urls.iter().map(case).collect::<Result<_, _>>()?);
    }
    match SuiteKind::of(file)? {
        None => Ok(Content::Other("JSON that holds neither cases nor WPT's URL data".to_owned())),
        Some(SuiteKind::Cases) => cases(without_expectations(file)?),
        Some(SuiteKind::Parsing)
            if !["\"href\"", "\"failure\""].iter().any(|it| text.contains(it)) =>
        {
            cases(without_expectations(file)?)
        }
        Some(_) => cases(cases_of(Suite::parse(file)?).collect()),
    }
}

/// Whether all of the text is JSON values.
pub(super) fn is_valid(text: &str) -> bool {
    serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>().all(|it| it.is_ok())
}

/// How many values reading will hold at once, or more. A case file is read a line at a time.
fn count_entries(text: &str) -> usize {
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let first = values.next().and_then(Result::ok).map_or(text, RawValue::get);
    let (mut count, mut is_in_string, mut is_escaped) = (0, false, false);
    for byte in first.bytes() {
        count += usize::from(!is_in_string && b",[{".contains(&byte));
        is_in_string ^= byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
    }
    count + values.count()
}

/// The model says what is expected, so here a case file need not.
fn without_expectations(file: &TextFile) -> Result<Vec<Case>, Error> {
    let values = serde_json::Deserializer::from_str(file.text()).into_iter::<&RawValue>();
    let entries = match values.collect::<Result<Vec<_>, _>>().as_deref() {
        Ok([array]) if array.get().starts_with('[') => file.parse(array.get())?,
        Ok(values) => values.to_vec(),
        Err(_) => return file.lines().map(|(_, line)| file.parse(line)).collect(),
    };
    let entries: Vec<&RawValue> = entries;
    entries.iter().filter(|it| !it.get().starts_with('"')).map(|it| file.parse(it.get())).collect()
}

/// Every file that urlproof writes has its cases under the key `case`, each with an `input`.
fn stored(file: &TextFile) -> Result<Vec<Case>, Error> {
    fn collect<'a>(value: &'a Value, found: &mut Vec<&'a Value>) {
        match value {
            Value::Array(items) => items.iter().for_each(|item| collect(item, found)),
            Value::Object(members) => {
                found.extend(members.get("case").filter(|case| case.get("input").is_some()));
                members.values().for_each(|member| collect(member, found));
            }
            _ => {}
        }
    }

    let (all, mut found, mut seen) = (file.parse_stored::<Value>()?, Vec::new(), HashSet::new());
    collect(&all, &mut found);
    let case = |value: &Value| {
        serde_json::from_str(&value.to_string()).map_err(|it| Error::new(file.path(), it))
    };
    let cases: Vec<Case> = found.into_iter().map(case).collect::<Result<_, _>>()?;
    Ok(cases.into_iter().filter(|case| seen.insert(case.clone())).collect())
}

fn is_test_file(key: &str) -> bool {
    [".any.", ".window.", ".html"].iter().any(|part| key.contains(part))
}

fn collect_names(value: &Value, test: &str, is_list_of_names: bool, cases: &mut Vec<Option<Case>>) {
    match value {
        Value::String(name) if is_list_of_names => {
            cases.push(cases_named(test, name).into_iter().next())
        }
        Value::Array(items) => {
            items.iter().for_each(|it| collect_names(it, test, !test.is_empty(), cases))
        }
        Value::Object(members) => {
            for (key, member) in members.iter().filter(|(key, _)| *key != "requires") {
                collect_names(member, if is_test_file(key) { key } else { test }, false, cases);
            }
        }
        _ => {}
    }
}
