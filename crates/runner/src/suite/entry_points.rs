//! WPT's tests once more, through the entry points other than the constructor.

use urlproof_engines::{Case, Getter, Observation, Setter, Via};

use super::wpt::getters;
use super::{Check, NOT_THROUGH_ELEMENT, Suite, SuiteKind, Test};
use crate::superseded;

/// How the names of the first two subtests in `failure.html` begin.
pub(crate) const AS_BASE: &str = "URL's constructor's base argument: ";
pub(crate) const AS_HREF: &str = "URL's href: ";

const BLANK: &str = "about:blank";
const WITHOUT_BASE: &str = "> without base";
const USING_URL: &str = " (using URL";

impl Suite {
    /// The tests of this suite that can be run through `via`.
    pub(crate) fn via(&self, via: Via) -> Option<Self> {
        self.derive(&format!("via {}", via.name()), |test| {
            let is_parsing = test.name().starts_with("Parsing: <");
            match (via, self.kind) {
                (_, SuiteKind::Idna | SuiteKind::PercentEncoding | SuiteKind::Urlencoded) => None,
                (Via::A | Via::Area, SuiteKind::ToAscii) => Some(element_to_ascii(test, via)),
                (Via::A, _) if is_parsing => Some(element_parsing(test)),
                (Via::A | Via::Area, _) => element_setter(test, via),
                (Via::Parse | Via::CanParse, _) => static_method(&test.checks[0], via),
                _ => None,
            }
        })
    }

    /// As in `failure.html`, less the four checks that would connect or navigate.
    pub(crate) fn failure_checks(&self) -> Option<Self> {
        self.derive("failures", |test| {
            let Check { name, case, expected } = &test.checks[0];
            let input = name.strip_prefix("Parsing: <")?.strip_suffix(WITHOUT_BASE)?;
            let check = |lead, mut other: Case, expected| {
                other.set_surrogates(case.surrogates().to_vec());
                Check { name: format!("{lead}{input} should throw"), case: other, expected }
            };
            (case.base.is_none() && *expected == Observation::Failure).then(|| {
                Test::of(vec![
                    check(AS_BASE, Case::new(BLANK).with_base(&case.input), Observation::Failure),
                    // A setter that throws is seen as one that leaves the URL as it was.
                    check(
                        AS_HREF,
                        Case::new(BLANK).with_op(Setter::Href, &case.input),
                        getters(&[(Getter::Href, BLANK)]),
                    ),
                ])
            })
        })
    }

    /// A case file names its own entry points, so only WPT's formats have other forms.
    fn derive(&self, label: &str, derive: impl Fn(&Test) -> Option<Test>) -> Option<Self> {
        let originals =
            self.tests.iter().filter(|test| self.kind != SuiteKind::Cases && !test.is_derived);
        let tests = originals.filter_map(|original| {
            let inherited_reason = superseded::reason_of(original);
            Some(Test { is_derived: true, inherited_reason, ..derive(original)? })
        });
        let tests: Vec<_> = tests.collect();
        (!tests.is_empty()).then(|| Self {
            name: format!("{} {label}", self.name),
            kind: self.kind,
            tests,
        })
    }
}

fn through(via: Via, case: &Case) -> Case {
    let mut case = case.clone();
    case.via = via;
    case
}

/// As in `a-element.js` and `a-element-origin.js`.
fn element_parsing(test: &Test) -> Test {
    let Check { name, case, expected } = &test.checks[0];
    let mut case = through(Via::A, case);
    let base = case.base.get_or_insert_with(|| BLANK.to_owned());
    let name = match name.strip_suffix(WITHOUT_BASE) {
        Some(start) => format!("{start}> against <{base}>"),
        None => name.clone(),
    };
    let is_left_out = test.parses_against_any_base
        || ["data:", "javascript:"].iter().any(|scheme| base.starts_with(scheme));
    let mut expected = expected.clone();
    match &mut expected {
        Observation::Url(values) => values.remove(Getter::SearchParams),
        _ => expected = getters(&[(Getter::Protocol, ":"), (Getter::Href, &case.input)]),
    }
    Test { skip: is_left_out.then_some(NOT_THROUGH_ELEMENT), ..Test::new(name, case, expected) }
}

/// As in `url-setters-a-area.window.js`.
fn element_setter(test: &Test, via: Via) -> Option<Test> {
    let Check { name, case, expected } = &test.checks[0];
    let name = format!("<{}>: {}", via.name(), name.strip_prefix("URL: ")?);
    Some(Test::new(name, through(via, case), expected.clone()))
}

/// As in `toascii.window.js`, which parses a valid host with the constructor under every name.
fn element_to_ascii(test: &Test, via: Via) -> Test {
    let check = |Check { name, case, expected }: &Check| {
        let (input, rest) = name.rsplit_once(USING_URL).unwrap_or((name, ")"));
        let name = format!("{input} (using <{}>{rest}", via.name());
        let (via, expected) = match expected {
            Observation::Failure => {
                let empty = [Getter::Host, Getter::Hostname, Getter::Pathname].map(|it| (it, ""));
                (via, getters(&[&empty[..], &[(Getter::Href, &case.input)]].concat()))
            }
            _ if case.ops.is_empty() => (Via::Constructor, expected.clone()),
            _ => (via, expected.clone()),
        };
        Check { name, case: through(via, case), expected }
    };
    Test::of(test.checks.iter().map(check).collect())
}

/// WPT has no such page. What the constructor refuses, the static methods must refuse too.
fn static_method(Check { name, case, expected }: &Check, via: Via) -> Option<Test> {
    let name = name.strip_suffix(&format!("{USING_URL})")).unwrap_or(name);
    let expected = match (via, expected) {
        (Via::CanParse, Observation::Url(_)) => Observation::Parses,
        _ => expected.clone(),
    };
    let name = format!("{name}{USING_URL}.{})", via.name());
    case.ops.is_empty().then(|| Test::new(name, through(via, case), expected))
}
