//! Findings as new entries of `urltestdata.json` and `setters_tests.json`.

use std::collections::HashSet;

use serde_json::{Map, Value, json};
use urlproof_differ::{Field, Finding};
use urlproof_engines::{Case, Getter, Observation, Setter, builtin, json, text};
use urlproof_spec::Untraced;

use crate::{Document, wording};

pub(crate) fn render(findings: &[Finding]) -> Document {
    let (mut parsing, mut setters, mut warnings) = (Vec::new(), Map::new(), Vec::new());
    let mut seen = HashSet::new();
    for finding in findings.iter().filter(|finding| seen.insert(&finding.case)) {
        let Case { base, ops, encoding, .. } = &finding.case;
        let mut leave_out =
            |why: &str| warnings.push(format!("{} is left out: {why}", text::visible(&finding.id)));
        match &ops[..] {
            _ if finding.unicode_version => leave_out("it depends on the version of Unicode"),
            _ if encoding.is_some() => leave_out("these files have no legacy encodings"),
            _ if !matches!(finding.expected, Observation::Url(_) | Observation::Failure) => {
                leave_out("the model cannot judge it")
            }
            [] if base.as_ref().is_some_and(|base| !parses(&Case::new(base))) => {
                leave_out("a base in these files must parse")
            }
            [(Setter::Href, value)] if !parses(&Case::new(value)) => {
                leave_out("the href setter throws, which a setter test cannot expect")
            }
            [_] if finding.field == Field::Getter(Getter::SearchParams) => {
                leave_out("a setter test cannot check searchParams")
            }
            [] => parsing.push(parsing_entry(finding)),
            [(setter, value)] if base.is_none() && finding.expected.getters().is_some() => {
                if let Value::Array(list) = setters.entry(setter.name()).or_insert(json!([])) {
                    list.push(setter_entry(finding, value));
                }
            }
            _ => leave_out("these files have one setter call a case, and no base with it"),
        }
    }

    let pretty = |value: &Value| json::to_visible(format!("{value:#}\n"));
    let (has_parsing, has_setters) = (!parsing.is_empty(), !setters.is_empty());
    let (parsing, setters) = (Value::Array(parsing), Value::Object(setters));
    let text = match (has_parsing, has_setters) {
        (true, true) => pretty(&json!({ "urltestdata": parsing, "setters_tests": setters })),
        (false, true) => pretty(&setters),
        (_, false) => pretty(&parsing),
    };
    let setters = if has_setters { setters } else { json!({ "href": [] }) };
    let files = vec![
        ("urltestdata.json".to_owned(), pretty(&parsing)),
        ("setters_tests.json".to_owned(), pretty(&setters)),
    ];
    Document { text: Some(text), files: Some(files), warnings }
}

fn parses(case: &Case) -> bool {
    builtin::run_model(case, &mut Untraced).is_ok()
}

fn parsing_entry(finding: &Finding) -> Value {
    let Case { input, base, .. } = &finding.case;
    let mut entry = json!({ "comment": wording::sentence(&finding.step.summary), "input": input, "base": base });
    match finding.expected.getters() {
        Some(getters) => {
            let is_wanted =
                |getter| getter != Getter::SearchParams || finding.field == Field::Getter(getter);
            getters
                .iter()
                .filter(|&(getter, _)| is_wanted(getter))
                .for_each(|(getter, value)| entry[getter.name()] = value.into());
        }
        None => {
            entry["failure"] = true.into();
            // WPT also tries a failure without a base in documents, where there is one.
            let bases =
                [("any-base", "about:blank"), ("non-opaque-path-base", "http://example.org/")];
            let relative_to = bases
                .into_iter()
                .find(|(_, other)| base.is_none() && parses(&Case::new(input).with_base(*other)));
            relative_to.into_iter().for_each(|(name, _)| entry["relativeTo"] = name.into());
        }
    }
    entry
}

fn setter_entry(finding: &Finding, value: &str) -> Value {
    let getters = [Getter::Href].into_iter().chain(finding.expected.differing(&finding.actual));
    // A setter test compares attributes with strings, and `searchParams` is an object.
    let getters = getters.filter(|&getter| getter != Getter::SearchParams);
    let expected: Map<_, _> = getters
        .filter_map(|getter| Some((getter.name().to_owned(), finding.expected.get(getter)?.into())))
        .collect();
    json!({ "comment": wording::sentence(&finding.step.summary), "href": finding.case.input, "new_value": value, "expected": expected })
}
