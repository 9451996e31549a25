//! Case files: one case a line, with what it must give.

use serde::Deserialize;
use urlproof_engines::json::JsString;
use urlproof_engines::{Case, Observation, text};

use super::Test;
use crate::Error;
use crate::files::TextFile;

#[derive(Deserialize)]
struct Annotations<'a> {
    #[serde(borrow)]
    comment: Option<JsString<'a>>,
    expected: Option<Expected>,
}

#[derive(Deserialize)]
pub(super) struct Expected(
    #[serde(deserialize_with = "Observation::deserialize_expected")] pub(super) Observation,
);

pub(super) fn parse(file: &TextFile) -> Result<Vec<Test>, Error> {
    let parse_line = |(_, line)| {
        let case: Case = file.parse(line)?;
        let Annotations { comment, expected } = file.parse(line)?;
        let Expected(expected) = expected.ok_or_else(|| {
            file.error_at(line, "the case has no \"expected\", so there is nothing to check")
        })?;
        let name = match comment {
            Some(comment) => comment.to_test_name().into_owned(),
            None => text::abridged(&format!("{case:#}"), 500),
        };
        Ok(Test::new(name, case, expected))
    };
    file.lines().map(parse_line).collect()
}
