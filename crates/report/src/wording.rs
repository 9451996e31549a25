//! Phrases that several formats share. They are escaped for a terminal, but not for markup.

use urlproof_differ::{Field, Finding, Side, StepRef, blame};
use urlproof_engines::{Case, Observation, builtin, text};
use urlproof_runner::{Gate, Run, Status, TestResult};
use urlproof_spec::Untraced;

pub(crate) fn plural(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// With a comma between thousands.
pub(crate) fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// A clause as a sentence.
pub(crate) fn sentence(clause: &str) -> String {
    let clause = text::visible(clause);
    let is_name = ["localhost", "0x"].iter().any(|name| clause.starts_with(name));
    let mut chars = clause.chars();
    let first = chars.next().map(|c| if is_name { c } else { c.to_ascii_uppercase() });
    first.into_iter().chain(chars).chain(['.']).collect()
}

/// A test's name, cut to a length that can be read.
pub(crate) fn name(name: &str) -> String {
    text::visible(&text::abridged(name, 240))
}

/// What is wrong, as a predicate whose subject is the engine.
pub(crate) fn fault(field: Field, actual: &Observation) -> String {
    match (field, actual) {
        (Field::Crash, _) => "crashes".to_owned(),
        (Field::Timeout, _) => "hangs".to_owned(),
        (Field::Failure, Observation::Failure) => "refuses a URL that must parse".to_owned(),
        (Field::Failure, _) => "accepts a URL that must be refused".to_owned(),
        _ => format!("gives a wrong {field}"),
    }
}

/// The one word that a result is listed under.
pub(crate) fn verdict(result: &TestResult) -> &'static str {
    match (result.gate, result.status) {
        (Some(Gate::UnexpectedPass), _) => "unexpected pass",
        (Some(Gate::NewSkip), _) => "new skip",
        (Some(Gate::ChangedFailure), _) => "changed failure",
        (Some(Gate::NewFailure), Status::Fail) => "new failure",
        (_, status) => status.name(),
    }
}

/// Why an answer is wrong: failures with the same title have the same cause, as far as can be told
/// without shrinking them.
pub(crate) struct Cause {
    pub(crate) title: String,
    pub(crate) field: Option<Field>,
    pub(crate) step: Option<StepRef>,
}

impl Cause {
    pub(crate) fn of(case: &Case, expected: &Observation, actual: &Observation) -> Self {
        // A trace takes a hundred times the room of its case.
        if case.texts().any(|text| text.len() > 200_000) {
            return Self { title: "a case too long to trace".to_owned(), field: None, step: None };
        }
        // Only what the test checks is its cause.
        let checked = match (expected.getters(), actual.getters()) {
            (Some(expected), Some(actual)) => Observation::Url(
                actual.iter().filter(|&(it, _)| expected.get(it).is_some()).collect(),
            ),
            _ => actual.clone(),
        };
        if let Some(blame) = blame(case, &checked) {
            return Self::at(blame.field, blame.step.into());
        }
        let is_test_wrong = !builtin::expected(case, &mut Untraced).agrees_with(expected);
        let title = if is_test_wrong {
            "the test disagrees with the standard"
        } else {
            "no step of the standard is broken"
        };
        Self { title: title.to_owned(), field: None, step: None }
    }

    pub(crate) fn at(field: Field, step: StepRef) -> Self {
        Self {
            title: text::visible(&format!("{field}: {step}")),
            field: Some(field),
            step: Some(step),
        }
    }
}

/// Groups `items` by a title, the largest group first.
pub(crate) fn biggest_first<T>(
    items: impl IntoIterator<Item = T>,
    title: impl Fn(&T) -> &str,
) -> Vec<Vec<T>> {
    let mut groups = std::collections::BTreeMap::<String, Vec<T>>::new();
    for item in items {
        groups.entry(title(&item).to_owned()).or_default().push(item);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    groups
}

/// The link of a step, rebuilt so that a saved file cannot make it point elsewhere.
pub(crate) fn link(step: &StepRef) -> String {
    let anchor: String =
        step.anchor.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '-').collect();
    format!("{}#{anchor}", urlproof_spec::STANDARD_URL)
}

pub(crate) fn standing(finding: &Finding) -> &'static str {
    match finding {
        Finding { unicode_version: true, .. } => "Unicode version",
        Finding { known: true, .. } => "known",
        _ => "new",
    }
}

/// Who sides with whom, if other engines were asked.
pub(crate) fn sides(finding: &Finding) -> Option<String> {
    let phrases = [
        (Side::Engine, "the same in"),
        (Side::Neither, "wrong in another way in"),
        (Side::Standard, "right in"),
    ];
    let listed = phrases.into_iter().filter_map(|(side, phrase)| {
        let names: Vec<_> = finding
            .others
            .iter()
            .filter(|it| it.side == side)
            .map(|it| it.engine.name.as_str())
            .collect();
        (!names.is_empty()).then(|| format!("{phrase} {}", names.join(", ")))
    });
    let mut sides = listed.collect::<Vec<_>>().join("; ");
    if finding.others.len() > 1 && finding.others.iter().all(|it| it.side == Side::Engine) {
        sides += ": all agree, so the standard may be what should change";
    }
    (!sides.is_empty()).then(|| text::visible(&sides))
}

pub(crate) fn data_of(runs: &[Run]) -> String {
    let mut sources = Vec::new();
    for source in runs.iter().flat_map(|run| &run.data).map(ToString::to_string) {
        if !sources.contains(&source) {
            sources.push(source);
        }
    }
    if sources.is_empty() { "not recorded".to_owned() } else { sources.join("; ") }
}
