//! Case files: cases with what each must give.

use serde::Deserialize;
use serde_json::value::RawValue;
use urlproof_engines::json::JsString;
use urlproof_engines::{Case, text};

use super::{Test, expected, wpt};
use crate::Error;
use crate::files::TextFile;

#[derive(Deserialize)]
struct Annotations<'a> {
    #[serde(borrow)]
    comment: Option<JsString<'a>>,
    expected: Option<&'a RawValue>,
}

pub(super) fn parse(file: &TextFile) -> Result<Vec<Test>, Error> {
    let parse_entry = |entry| {
        let case: Case = file.parse(entry)?;
        let Annotations { comment, expected } = file.parse(entry)?;
        let expected = expected.ok_or_else(|| {
            file.error_at(entry, "the case has no \"expected\", so there is nothing to check")
        })?;
        let name = match comment {
            Some(comment) => comment.to_test_name().into_owned(),
            None => name_of(case.clone()),
        };
        Ok(Test::new(name, case, expected::alone(file, expected.get())?))
    };
    entries(file)?.into_iter().map(parse_entry).collect()
}

/// A name is part of a test's id, which earlier releases made with U+FFFD for each surrogate.
fn name_of(mut case: Case) -> String {
    case.set_surrogates(Vec::new());
    text::abridged(&format!("{case:#}"), 500)
}

/// The cases stand in one array, or one after the other as `jq` prints them, or one on each line.
fn entries(file: &TextFile) -> Result<Vec<&str>, Error> {
    let text = file.text();
    if text.trim_ascii_start().starts_with('[') {
        return Ok(wpt::entries(file, text)?.collect());
    }
    let values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    match values.map(|value| value.map(RawValue::get)).collect() {
        Ok(values) => Ok(values),
        Err(error) if file.lines().next().is_some_and(|(_, line)| line.trim_ascii() == "{") => {
            Err(Error::in_json(file.path(), 1, &error))
        }
        // Read line by line, a case that is cut off is blamed on its own line and not on the next.
        Err(_) => Ok(file.lines().map(|(_, line)| line).collect()),
    }
}
