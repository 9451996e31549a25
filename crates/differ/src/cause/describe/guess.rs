//! Tells a cause from one answer alone, with no experiment on the engine.

use urlproof_engines::{Case, Getter, Observation, builtin};
use urlproof_spec::Untraced;

use super::step::{Blame, blame};
use super::title::guess_title;
use crate::compare::uts46::Uts46Rule;

/// A trace takes a hundred times the room of its case.
const MAX_TRACED_BYTES: usize = 200_000;

/// Why a test fails, as far as its answer shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Guess {
    /// What the engine does, or what else is the matter.
    pub title: String,
    /// The step that the engine seems to break, if the answer goes against the standard.
    pub blame: Option<Blame>,
}

/// Guesses why a test that expects `expected` of `case` fails with `actual`.
pub fn guess(case: &Case, expected: &Observation, actual: &Observation) -> Guess {
    let without_step = |title: &str| Guess { title: title.to_owned(), blame: None };
    if case.texts().any(|text| text.len() > MAX_TRACED_BYTES) {
        return without_step("fails a case that is too long to trace");
    }
    // Only what the test checks is its cause.
    let checked = match (expected.getters(), actual.getters()) {
        (Some(expected), Some(actual)) => {
            Observation::Url(actual.iter().filter(|&(it, _)| expected.get(it).is_some()).collect())
        }
        _ => actual.clone(),
    };
    if let Some(title) = guess_title(case, &checked) {
        return Guess { title, blame: blame(case, &checked) };
    }
    without_step(if actual.agrees_with(expected) {
        "fails with a value that was not recorded"
    } else if builtin::expected(case, &mut Untraced).agrees_with(expected) {
        "fails a test of what the standard leaves open"
    } else {
        "fails a test that disagrees with the standard"
    })
}

/// Why UTS 46 refuses a percent-decoded domain, as a clause.
pub fn uts46_reason(domain: &str) -> Option<&'static str> {
    Uts46Rule::broken_by(domain).first().map(|rule| rule.summary())
}

/// A wptreport's partial answer, with the getters that its `href` implies. They name the component
/// that is wrong, and serve only to guess a cause.
pub fn completed(case: &Case, actual: &Observation) -> Observation {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn href(value: &str) -> Observation {
        Observation::Url([(Getter::Href, value)].into_iter().collect())
    }

    #[test]
    fn only_a_broken_step_is_a_guess() {
        let guess = |expected, actual| super::guess(&Case::new("a:/b"), &href(expected), actual);
        let (wrong, right, unknown) =
            (href("a:/c"), href("a:/b"), Observation::Url(Default::default()));
        assert!(guess("a:/b", &wrong).blame.is_some());
        assert_eq!(guess("a:/c", &right).title, "fails a test that disagrees with the standard");
        assert_eq!(guess("a:/b", &unknown).title, "fails with a value that was not recorded");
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
}
