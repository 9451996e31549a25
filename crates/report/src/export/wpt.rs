//! Cases as new entries of WPT's data files.

use std::collections::{BTreeMap, HashSet};

use serde_json::{Map, Value, json};
use urlproof_differ::{Finding, Findings, Variant};
use urlproof_engines::{Case, Getter, Observation, Op, Setter, Via, json, referee, text};
use urlproof_runner::Check;
use urlproof_spec::Untraced;

use crate::{Document, contrast, wording};

/// A case, and what its entry is to say and check.
struct Request<'a> {
    comment: String,
    case: &'a Case,
    /// What a setter's entry checks besides `href`. A parsing entry has every getter, but
    /// `searchParams` only if it is here.
    getters: Vec<Getter>,
}

#[derive(Default)]
struct Entries {
    parsing: Vec<Value>,
    /// Entries with lone surrogates, which WPT keeps apart.
    javascript_only: Vec<Value>,
    /// The code unit of each U+FFFD in those.
    surrogates: Vec<u16>,
    setters: Map<String, Value>,
    percent_encoding: Vec<Value>,
    warnings: Vec<String>,
}

/// Every case of each finding and of each fix. A fix's entries keep the bug from coming back.
pub(crate) fn render(findings: &Findings) -> Document {
    let (mut entries, mut seen) = (Entries::default(), HashSet::new());
    for finding in findings.findings.iter().chain(&findings.fixes) {
        let own = Variant::new(&finding.case, &finding.expected, &finding.actual);
        let worst = contrast::worst_case(finding);
        // How many of its other cases are left out, for each reason.
        let mut left_out = BTreeMap::<_, usize>::new();
        for variant in [&own].into_iter().chain(&worst).chain(&finding.variants) {
            if !seen.insert(variant.case.clone()) {
                continue;
            }
            match entries.add_case_of(finding, variant) {
                Err(why) if variant.case != finding.case => *left_out.entry(why).or_default() += 1,
                added => entries.warn(&finding.id, added),
            }
        }
        for (why, count) in left_out {
            let cases = wording::plural(count, "more case");
            let id = wording::name(&finding.id);
            entries.warnings.push(format!("{id} has {cases} that these files cannot hold: {why}"));
        }
    }
    entries.into_document()
}

/// Checks as entries for WPT's data files, with the model's values and their names as comments.
#[doc(hidden)]
pub fn wpt_entries(checks: &[Check]) -> Document {
    let mut entries = Entries::default();
    for Check { name, case, expected, .. } in checks {
        let has_query = expected.get(Getter::Search).is_some_and(|search| !search.is_empty());
        let is_wanted = |&getter: &Getter| {
            expected.get(getter).is_some() && (getter != Getter::SearchParams || has_query)
        };
        let getters = Getter::ALL.iter().copied().filter(is_wanted).collect();
        let added = entries.add(Request { comment: name.clone(), case, getters });
        entries.warn(name, added);
    }
    entries.into_document()
}

impl Entries {
    fn warn(&mut self, name: &str, added: Result<(), &str>) {
        self.warnings
            .extend(added.err().map(|why| format!("{} is left out: {why}", wording::name(name))));
    }

    fn add_case_of(&mut self, finding: &Finding, variant: &Variant) -> Result<(), &'static str> {
        let Variant { case, actual, .. } = variant;
        let mut getters: Vec<_> = expected_of(case).differing(actual).collect();
        let is_about_list = getters == [Getter::SearchParams];
        getters.retain(|&getter| getter != Getter::SearchParams || is_about_list);
        match case.ops.len() {
            _ if finding.unicode_version => Err("it depends on the version of Unicode"),
            _ if finding.unsteady.is_some() => {
                Err("it depends on what the engine was asked before")
            }
            1 if is_about_list && !case.has_calls() => {
                Err("a setter test cannot check searchParams")
            }
            _ => self.add(Request {
                comment: wording::sentence(&finding.step.summary),
                case,
                getters,
            }),
        }
    }

    /// The error says why WPT's files cannot hold the case.
    fn add(&mut self, request: Request<'_>) -> Result<(), &'static str> {
        let case = request.case;
        if case.has_calls() || case.via == Via::SearchParams {
            return Err("WPT tests searchParams in scripts, not in these files");
        }
        let expected = as_constructor(case)?;
        let ops: Vec<_> = case.all_ops().collect();
        match ops[..] {
            [] if case.encoding.is_some() => {
                self.percent_encoding.push(percent_encoding_entry(case, &expected)?)
            }
            [] if case.via == Via::Area => return Err("WPT runs only the setters on <area>"),
            [] if case.base.as_ref().is_some_and(|base| !parses(&Case::new(base))) => {
                return Err("a base in these files must parse");
            }
            [] if case.surrogates().is_empty() => {
                self.parsing.push(parsing_entry(&request, &expected))
            }
            [] => {
                let count = case
                    .texts()
                    .map(|text| text.matches(char::REPLACEMENT_CHARACTER).count())
                    .sum();
                self.surrogates.extend(
                    case.surrogates().iter().copied().chain(std::iter::repeat(0xFFFD)).take(count),
                );
                self.javascript_only.push(parsing_entry(&request, &expected));
            }
            _ if case.encoding.is_some() => return Err("a setter test has no legacy encoding"),
            _ if !case.surrogates().is_empty() => {
                return Err("setters_tests.json holds no lone surrogates");
            }
            [Op::Set(Setter::Href, value)] if !parses(&Case::new(value)) => {
                return Err("the href setter throws, which a setter test cannot expect");
            }
            [Op::Set(setter, value)] if case.base.is_none() && expected.getters().is_some() => {
                if let Value::Array(list) = self.setters.entry(setter.name()).or_insert(json!([])) {
                    list.push(setter_entry(&request, value, &expected));
                }
            }
            _ => return Err("these files have one setter call a case, and no base with it"),
        }
        Ok(())
    }

    fn into_document(mut self) -> Document {
        let pretty = |value: &Value, surrogates: &[u16]| {
            let mut units = surrogates.iter();
            let restore = |c: char| match (c == char::REPLACEMENT_CHARACTER).then(|| units.next()) {
                Some(Some(unit)) => format!("\\u{unit:04x}"),
                _ => c.to_string(),
            };
            json::to_visible(format!("{value:#}\n").chars().map(restore).collect())
        };
        let all_parsing = json!([&self.javascript_only[..], &self.parsing].concat());
        let has_parsing = all_parsing != json!([]);
        let (has_setters, has_encodings) =
            (!self.setters.is_empty(), !self.percent_encoding.is_empty());
        let (setters, encodings) = (Value::Object(self.setters), json!(self.percent_encoding));
        let whole = match (has_parsing, has_setters) {
            (true, true) => json!({ "urltestdata": all_parsing, "setters_tests": setters }),
            (false, true) => setters.clone(),
            (false, false) if has_encodings => encodings.clone(),
            (_, false) => all_parsing,
        };
        if has_encodings && (has_parsing || has_setters) {
            self.warnings.push(
                "the entries for percent-encoding.json are written only to a folder".to_owned(),
            );
        }

        let setters = if has_setters { setters } else { json!({ "href": [] }) };
        let mut files = vec![
            ("urltestdata", pretty(&json!(self.parsing), &[])),
            ("setters_tests", pretty(&setters, &[])),
        ];
        if !self.javascript_only.is_empty() {
            files.push((
                "urltestdata-javascript-only",
                pretty(&json!(self.javascript_only), &self.surrogates),
            ));
        }
        files.extend(has_encodings.then(|| ("percent-encoding", pretty(&encodings, &[]))));
        Document {
            text: Some(pretty(&whole, &self.surrogates)),
            files: Some(
                files.into_iter().map(|(stem, text)| (format!("{stem}.json"), text)).collect(),
            ),
            warnings: self.warnings,
        }
    }
}

fn expected_of(case: &Case) -> Observation {
    referee::expected(case, &mut Untraced)
}

fn parses(case: &Case) -> bool {
    expected_of(case).getters().is_some()
}

/// What an entry expects. WPT runs each through the constructor and through elements, so an element's
/// case needs the same of both.
fn as_constructor(case: &Case) -> Result<Observation, &'static str> {
    let mut plain = case.clone();
    plain.via = Via::Constructor;
    let (own, expected) = (expected_of(case), expected_of(&plain));
    let is_null_url = own.get(Getter::Protocol) == Some(":") && case.ops.is_empty();
    match case.via {
        _ if !matches!(expected, Observation::Url(_) | Observation::Failure) => {
            Err("the model cannot judge it")
        }
        Via::Parse | Via::CanParse => {
            Err("WPT does not run these files through the static methods")
        }
        _ if own.agrees_with(&expected) || is_null_url && expected == Observation::Failure => {
            Ok(expected)
        }
        _ => Err("an entry expects the same of an element as of the constructor"),
    }
}

fn parsing_entry(request: &Request<'_>, expected: &Observation) -> Value {
    let Case { input, base, .. } = request.case;
    let comment = request.comment.replace(char::REPLACEMENT_CHARACTER, "U+FFFD");
    let mut entry = json!({ "comment": comment, "input": input, "base": base });
    match expected.getters() {
        Some(getters) => getters
            .iter()
            .filter(|(getter, _)| {
                *getter != Getter::SearchParams || request.getters.contains(getter)
            })
            .for_each(|(getter, value)| entry[getter.name()] = value.into()),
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

fn setter_entry(request: &Request<'_>, value: &str, expected: &Observation) -> Value {
    // A setter test compares attributes with strings, and `searchParams` is an object.
    let getters = [&Getter::Href]
        .into_iter()
        .chain(&request.getters)
        .filter(|it| **it != Getter::SearchParams);
    let expected: Map<_, _> = getters
        .filter_map(|&getter| Some((getter.name().to_owned(), expected.get(getter)?.into())))
        .collect();
    json!({ "comment": request.comment, "href": request.case.input, "new_value": value, "expected": expected })
}

/// That file puts its input into the query and the fragment of one `https` URL.
fn percent_encoding_entry(case: &Case, expected: &Observation) -> Result<Value, &'static str> {
    const WHY_NOT: &str = "percent-encoding.json tests only how an https URL's query is encoded";

    let before_fragment = case.input.split('#').next().unwrap_or_default();
    let (_, query) = before_fragment.split_once('?').ok_or(WHY_NOT)?;
    let mut own = Case::new(format!("https://doesnotmatter.invalid/?{query}#{query}"));
    let in_utf8 = expected_of(&own);
    own.encoding.clone_from(&case.encoding);
    let value = |it: &Observation, getter| Some(it.get(getter)?.get(1..)?.to_owned());
    let (legacy, utf8) = (value(expected, Getter::Search), value(&in_utf8, Getter::Search));
    let is_same_test = legacy.is_some()
        && legacy == value(&expected_of(&own), Getter::Search)
        && utf8 == value(&in_utf8, Getter::Hash);
    let label = text::visible(case.encoding.as_deref().unwrap_or_default());
    is_same_test
        .then(|| json!({ "input": query, "output": { label: legacy, "utf-8": utf8 } }))
        .ok_or(WHY_NOT)
}
