//! A file of tests, whichever kind it is.

mod case_file;
pub(crate) mod entry_points;
mod expected;
mod urlencoded;
mod wpt;

use std::collections::BTreeMap;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use urlproof_engines::{Case, Observation, Via};

use crate::files::TextFile;
use crate::{Error, short_id};

/// The tests of one file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Suite {
    /// The file's stem.
    pub name: String,
    /// The file's format.
    pub kind: SuiteKind,
    /// One for each case of the file; for percent-encoding, one for each encoding of a case.
    pub tests: Vec<Test>,
}

/// The format of a file of tests.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SuiteKind {
    /// WPT's `urltestdata.json` and `urltestdata-javascript-only.json`.
    Parsing,
    /// WPT's `setters_tests.json`.
    Setters,
    /// WPT's `toascii.json`.
    ToAscii,
    /// WPT's `IdnaTestV2.json` and `IdnaTestV2-removed.json`.
    Idna,
    /// WPT's `percent-encoding.json`.
    PercentEncoding,
    /// A case file: one case a line, or an array of them.
    #[default]
    Cases,
    /// The tables in WPT's `urlencoded-parser.any.js` and `urlsearchparams-sort.any.js`, which some
    /// parsers keep as JSON.
    Urlencoded,
}

/// One case of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Test {
    /// What must hold. There is one check, but for `toascii` and `failure.html`, which have several.
    pub checks: Vec<Check>,
    /// Why WPT does not run it.
    pub skip: Option<&'static str>,
    /// For a test of the extended suite, the edition that brought it.
    pub edition: Option<u32>,
    /// Whether WPT marks its failure as one that any base would mend.
    parses_against_any_base: bool,
    /// Whether it was made from another test, for another entry point.
    is_derived: bool,
    /// Why the test that it was made from is superseded.
    pub(crate) inherited_reason: Option<&'static str>,
}

/// A case and what it must give.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// The name of WPT's subtest.
    pub name: String,
    /// What to run.
    pub case: Case,
    /// Failure, or the getters to compare.
    pub expected: Observation,
}

impl Test {
    pub(crate) fn new(name: String, case: Case, expected: Observation) -> Self {
        Self::of(vec![Check { name, case, expected }])
    }

    fn of(checks: Vec<Check>) -> Self {
        Self {
            checks,
            skip: None,
            edition: None,
            parses_against_any_base: false,
            is_derived: false,
            inherited_reason: None,
        }
    }

    /// The name of its first check.
    pub fn name(&self) -> &str {
        &self.checks[0].name
    }

    /// A few hexadecimal digits that select this test in a filter, whatever its name holds.
    pub fn id(&self) -> String {
        let Check { name, case, .. } = &self.checks[0];
        let ops = case.all_ops().map(|op| op.name());
        let via = (case.via != Via::Constructor).then(|| case.via.name());
        short_id(
            [name.as_str()]
                .into_iter()
                .chain(case.texts())
                .chain(ops)
                .chain(case.encoding.as_deref())
                .chain(via),
        )
    }
}

impl Suite {
    /// Reads a file of tests. Its kind is told from its content.
    pub fn parse(file: &TextFile) -> Result<Self, Error> {
        let name = file.path().file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let kind = SuiteKind::of(file)?.ok_or_else(|| file.error_at(file.text(), NO_SUITE))?;
        let tests = match kind {
            SuiteKind::Cases => case_file::parse(file)?,
            SuiteKind::Setters => wpt::parse_object(file)?,
            SuiteKind::Urlencoded => urlencoded::parse(file)?,
            _ => wpt::parse_list(file, kind)?,
        };
        Ok(Self { name, kind, tests })
    }
}

/// The reasons for the skips that are WPT's choice and not the engine's.
pub(crate) const WPT_SKIPS: [&str; 2] = [EMPTY_DOMAIN, NOT_THROUGH_ELEMENT];
const EMPTY_DOMAIN: &str = "an empty domain cannot be tested through a URL";
const NOT_THROUGH_ELEMENT: &str = "an element cannot be given this base, so WPT leaves it out";

const NO_SUITE: &str =
    "this is neither one of WPT's URL data files nor a case file with one JSON object a line";

impl SuiteKind {
    /// The format of `file`, or `None` if it holds something else. Broken JSON is an error.
    pub fn of(file: &TextFile) -> Result<Option<Self>, Error> {
        let text = file.text().trim_ascii_start();
        let Some((_, first_line)) = file.lines().next() else {
            return Err(Error::new(file.path(), "the file is empty"));
        };
        if text.starts_with('[') {
            return wpt::kind_of_list(file);
        }
        if !text.starts_with('{') {
            return Ok(None);
        }
        match file.members(text) {
            Ok(members) if members.iter().any(|(key, _)| key == "input" || key == "expected") => {
                Ok(Some(Self::Cases))
            }
            Ok(members) => Ok(wpt::has_setter_tests(&members).then_some(Self::Setters)),
            Err(_)
                if first_line.contains("\"input\"")
                    || serde_json::from_str::<IgnoredAny>(first_line).is_ok()
                    || begins_with_case(text) =>
            {
                Ok(Some(Self::Cases))
            }
            Err(error) => Err(error),
        }
    }
}

fn begins_with_case(text: &str) -> bool {
    let mut objects =
        serde_json::Deserializer::from_str(text).into_iter::<BTreeMap<String, IgnoredAny>>();
    objects.next().is_some_and(|object| object.is_ok_and(|object| object.contains_key("input")))
}
