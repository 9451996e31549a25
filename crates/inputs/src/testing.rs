//! What the tests of this crate share.

use serde_json::{Value, json};
use urlproof_runner::Error;
use urlproof_runner::files::TextFile;

use crate::{Reading, read_text};

pub(crate) fn read_as(name: &str, text: &str) -> Result<Reading, Error> {
    read_text(&TextFile::from_reader(name.as_ref(), text.as_bytes()).unwrap())
}

pub(crate) fn read(text: &str) -> Result<Reading, Error> {
    read_as("pasted", text)
}

/// Takes a list of cases as JSON, or one. A string stands for a case with only that input.
fn as_cases(expected: Value) -> Value {
    let case = |it: Value| if it.is_string() { json!({ "input": it }) } else { it };
    match expected {
        Value::Array(all) => all.into_iter().map(case).collect(),
        one => json!([case(one)]),
    }
}

/// Checks that the file has these cases, and no doubt.
#[track_caller]
pub(crate) fn check_as(name: &str, text: &str, expected: Value) {
    let reading = read_as(name, text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    assert_eq!(json!(reading.cases), as_cases(expected), "{text}");
    reading.require_exact().unwrap_or_else(|error| panic!("{text}\n{error}"));
}

#[track_caller]
pub(crate) fn check(text: &str, expected: Value) {
    check_as("pasted", text, expected);
}

/// Checks that the text has these cases, and that its first doubt has `doubt` in it.
#[track_caller]
pub(crate) fn check_doubt(text: &str, expected: Value, doubt: &str) {
    let reading = read(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    assert_eq!(json!(reading.cases), as_cases(expected), "{text}");
    let first = reading.require_exact().expect_err(text).to_string();
    assert!(first.contains(doubt), "{text}\n{first}");
}

#[track_caller]
pub(crate) fn check_refusal(text: &str, message: &str) {
    let error = read(text).expect_err(text).to_string();
    assert!(error.contains(message), "{text:.300}\n{error}");
}
