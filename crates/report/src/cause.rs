//! Why an answer is wrong, and the grouping of failures by that.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use urlproof_differ::{Field, Finding, StepRef, blame, guess_title};
use urlproof_engines::{Case, Getter, Observation, builtin, text};
use urlproof_runner::{FailureCause, TestResult};
use urlproof_spec::{Step, Untraced};

use crate::wording;

/// What every format says of a guessed cause.
pub(crate) const GUESS_NOTE: &str = "A cause marked as a guess was told from the answers alone, with no experiment on the engine. `urlproof diff -e ENGINE --from RESULTS` makes the experiments.";

/// What the failures of one group have in common.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cause {
    /// What the engine does, or what else is the matter. It is escaped for a terminal.
    pub(crate) title: String,
    pub(crate) field: Option<Field>,
    pub(crate) step: Option<StepRef>,
    /// Whether no experiment on the engine stands behind it.
    pub(crate) is_guess: bool,
}

impl Cause {
    /// A reason that is no fault in a step.
    pub(crate) fn titled(title: &str) -> Self {
        Self { title: text::visible(title), ..Self::default() }
    }

    pub(crate) fn of_finding(finding: &Finding) -> Self {
        Self {
            title: wording::title(finding),
            field: Some(finding.field),
            step: Some(finding.step.clone()),
            is_guess: false,
        }
    }

    /// The cause that the run recorded for a failing test, or else a guess.
    pub(crate) fn of_result(result: &TestResult) -> Self {
        let guess = match result.reported.is_empty() {
            true => Self::guess(&result.case, &result.expected, &result.actual),
            false => Self::guess(
                &result.case,
                &result.expected,
                &completed(&result.case, &result.actual),
            ),
        };
        match &result.cause {
            Some(cause) => {
                Self { field: guess.field, step: step_of(cause), ..Self::titled(&cause.title) }
            }
            None => guess,
        }
    }

    pub(crate) fn guess(case: &Case, expected: &Observation, actual: &Observation) -> Self {
        // A trace takes a hundred times the room of its case.
        if case.texts().any(|text| text.len() > 200_000) {
            return Self::titled("fails a case that is too long to trace");
        }
        // Only what the test checks is its cause.
        let checked = match (expected.getters(), actual.getters()) {
            (Some(expected), Some(actual)) => Observation::Url(
                actual.iter().filter(|&(it, _)| expected.get(it).is_some()).collect(),
            ),
            _ => actual.clone(),
        };
        if let Some(blame) = blame(case, &checked) {
            let title =
                guess_title(case, &checked).unwrap_or_else(|| wording::fault(blame.field, actual));
            return Self {
                title: text::visible(&title),
                field: Some(blame.field),
                step: Some(blame.step.into()),
                is_guess: true,
            };
        }
        Self::titled(if actual.agrees_with(expected) {
            "fails with a value that was not recorded"
        } else if builtin::expected(case, &mut Untraced).agrees_with(expected) {
            "fails a test of what the standard leaves open"
        } else {
            "fails a test that disagrees with the standard"
        })
    }

    /// The title and the step in one line. Failures with the same key form a group.
    pub(crate) fn key(&self) -> String {
        match &self.step {
            Some(step) => format!("{}: {}", self.title, text::visible(&step.to_string())),
            None => self.title.clone(),
        }
    }
}

/// A wptreport's partial answer, with the getters that its `href` implies. They name the component
/// that is wrong, and serve only to guess a cause.
pub(crate) fn completed(case: &Case, actual: &Observation) -> Observation {
    let expected = builtin::expected(case, &mut Untraced);
    let implied = actual.get(Getter::Href).and_then(|href| {
        with_other_path(&expected, href).or_else(|| {
            // Without a host, a slash too many or too few would be read as a host.
            let has_host = expected.get(Getter::Hostname).is_some_and(|host| !host.is_empty());
            let parsed = builtin::expected(&Case::new(href), &mut Untraced);
            (has_host && parsed.get(Getter::Href) == Some(href)).then_some(parsed)
        })
    });
    match (implied, actual.getters()) {
        (Some(Observation::Url(mut getters)), Some(known)) => {
            getters.extend(known.iter());
            Observation::Url(getters)
        }
        _ => actual.clone(),
    }
}

/// `expected` with another path, if that is all in which `href` differs from it.
fn with_other_path(expected: &Observation, href: &str) -> Option<Observation> {
    let (own_href, own_path) = (expected.get(Getter::Href)?, expected.get(Getter::Pathname)?);
    let (up_to_query, after) =
        own_href.split_at(own_href.find(['?', '#']).unwrap_or(own_href.len()));
    let before = up_to_query.strip_suffix(own_path)?;
    let path = href.strip_prefix(before)?.strip_suffix(after)?;
    // Otherwise it is the host, the query or the fragment that has grown.
    let is_path = !path.contains(['?', '#'])
        && (path.is_empty() || path.starts_with('/') || before.ends_with(':'));
    let mut getters = expected.getters().filter(|_| is_path)?.clone();
    getters.set(Getter::Pathname, path);
    Some(Observation::Url(getters))
}

fn step_of(cause: &FailureCause) -> Option<StepRef> {
    let mut step = StepRef::from(Step::all().find(|step| step.anchor() == cause.anchor)?);
    step.number.clone_from(&cause.number);
    step.summary.clone_from(&cause.summary);
    Some(step)
}

/// Groups items by cause, the largest group first. One guess among its members makes a group's
/// cause a guess.
pub(crate) fn grouped<T>(items: impl IntoIterator<Item = (Cause, T)>) -> Vec<(Cause, Vec<T>)> {
    let mut groups = BTreeMap::<String, (Cause, Vec<T>)>::new();
    for (cause, item) in items {
        let is_guess = cause.is_guess;
        let group = groups.entry(cause.key()).or_insert((cause, Vec::new()));
        group.0.is_guess |= is_guess;
        group.1.push(item);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_by_key(|(_, members)| Reverse(members.len()));
    groups
}

/// Orders the members of a group so that the case that is easiest to read comes first.
pub(crate) fn case_length(case: &Case) -> usize {
    case.texts().map(|text| text.len() + 1).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn href(value: &str) -> Observation {
        Observation::Url([(Getter::Href, value)].into_iter().collect())
    }

    #[test]
    fn only_a_broken_step_is_a_guess() {
        let guess = |expected, actual| Cause::guess(&Case::new("a:/b"), &href(expected), actual);
        let (wrong, right, unknown) =
            (href("a:/c"), href("a:/b"), Observation::Url(Default::default()));
        assert!(guess("a:/b", &wrong).is_guess && guess("a:/b", &wrong).step.is_some());
        assert_eq!(guess("a:/c", &right).key(), "fails a test that disagrees with the standard");
        assert_eq!(guess("a:/b", &unknown).key(), "fails with a value that was not recorded");
    }

    #[test]
    fn a_wrong_href_implies_the_component_that_is_wrong() {
        for (input, wrong, implied) in [
            ("a:b ?c", "a:b ?c", vec![(Getter::Pathname, "b ")]),
            ("ws://h//a#b", "ws://h/a#b", vec![(Getter::Pathname, "/a")]),
            ("a://h", "a://hi", vec![(Getter::Host, "hi"), (Getter::Hostname, "hi")]),
            ("a:/.//b", "a://b", vec![]),
        ] {
            let case = Case::new(input);
            let (expected, actual) =
                (builtin::expected(&case, &mut Untraced), completed(&case, &href(wrong)));
            let others = expected.differing(&actual).filter(|getter| *getter != Getter::Href);
            assert_eq!(others.map(|it| (it, actual.get(it).unwrap())).collect::<Vec<_>>(), implied);
        }
    }

    #[test]
    fn one_guess_makes_its_group_a_guess() {
        let cause = |title, is_guess| Cause { is_guess, ..Cause::titled(title) };
        let groups =
            grouped([(cause("a", false), 1), (cause("b", false), 2), (cause("b", true), 3)]);
        let groups: Vec<_> =
            groups.into_iter().map(|(cause, items)| (cause.is_guess, items)).collect();
        assert_eq!(groups, [(true, vec![2, 3]), (false, vec![1])]);
    }
}
