//! Which subtests of which of WPT's pages a check stands for, and the way back.

use std::collections::HashMap;

use urlproof_engines::{Case, Getter, Observation, Via};

use crate::suite::entry_points::{AS_BASE, AS_HREF};
use crate::{Data, SuiteKind};

const VARIANT_KEYS: [&str; 3] = ["file", "javascript", "mailto"];

/// A test file in WPT's `url/` that is driven by a data file. It is named as in WPT.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Page(&'static str);

impl Page {
    const CONSTRUCTOR: Self = Self("url-constructor.any.js");
    const ORIGIN: Self = Self("url-origin.any.js");
    const ELEMENT: Self = Self("a-element.html");
    const ELEMENT_ORIGIN: Self = Self("a-element-origin.html");
    const FAILURE: Self = Self("failure.html");
    const SETTERS: Self = Self("url-setters.any.js");
    const ELEMENT_SETTERS: Self = Self("url-setters-a-area.window.js");
    const TO_ASCII: Self = Self("toascii.window.js");
    const IDNA: Self = Self("IdnaTestV2.any.js");
    const IDNA_REMOVED: Self = Self("IdnaTestV2-removed.any.js");
    const PERCENT_ENCODING: Self = Self("percent-encoding.window.js");
    const ALL: [Self; 11] = [
        Self::CONSTRUCTOR,
        Self::ORIGIN,
        Self::ELEMENT,
        Self::ELEMENT_ORIGIN,
        Self::FAILURE,
        Self::SETTERS,
        Self::ELEMENT_SETTERS,
        Self::TO_ASCII,
        Self::IDNA,
        Self::IDNA_REMOVED,
        Self::PERCENT_ENCODING,
    ];

    /// The page of a test such as `/url/url-origin.any.worker.html`, in any global and variant. An
    /// XHTML twin counts as its page.
    pub fn of_test(test: &str) -> Option<Self> {
        let stem = |file: &'_ str| file.split('.').next().unwrap_or_default().to_owned();
        let wanted = stem(test.strip_prefix("/url/")?);
        Self::ALL.into_iter().find(|page| stem(page.0) == wanted.trim_end_matches("-xhtml"))
    }

    /// The source file, such as `url-origin.any.js`.
    pub fn file(self) -> &'static str {
        self.0
    }

    /// The test that runs it in a window, such as `url-origin.any.html`.
    pub fn test(self) -> String {
        self.0.replace(".js", ".html")
    }
}

/// One of WPT's subtests.
#[derive(Clone, Debug)]
pub struct Subtest {
    /// The page that has it.
    pub page: Page,
    /// The queries of the variants that run it. A page without variants has the empty one.
    pub variants: Vec<String>,
    /// Its name.
    pub name: String,
    /// What it asserts, which may be a part of what its check does.
    pub expected: Observation,
}

/// The subtests that a check of a suite stands for. There are none if it is not WPT's.
pub fn subtests(
    suite: &str,
    kind: SuiteKind,
    name: &str,
    case: &Case,
    expected: &Observation,
) -> Vec<Subtest> {
    let subtest = |page, key: Option<&str>| Subtest {
        page,
        variants: key.map_or_else(|| vec![String::new()], variants),
        name: name.to_owned(),
        expected: expected.clone(),
    };
    let begins = |starts: &[&str]| starts.iter().any(|start| name.starts_with(start));
    let setter_key = Some(before_colon(&case.input));
    let (page, key) = match kind {
        _ if matches!(case.via, Via::Parse | Via::CanParse) => return Vec::new(),
        _ if begins(&["Parsing: <"]) => return parsing_subtests(name, case, expected),
        _ if begins(&["URL: Setting <"]) => (Page::SETTERS, setter_key),
        _ if begins(&["<a>: Setting <", "<area>: Setting <"]) => {
            (Page::ELEMENT_SETTERS, setter_key)
        }
        _ if begins(&[AS_BASE, AS_HREF]) => (Page::FAILURE, None),
        SuiteKind::ToAscii => (Page::TO_ASCII, None),
        SuiteKind::Idna if suite.contains("removed") => (Page::IDNA_REMOVED, None),
        SuiteKind::Idna => (Page::IDNA, None),
        SuiteKind::PercentEncoding => (Page::PERCENT_ENCODING, None),
        _ => return Vec::new(),
    };
    vec![subtest(page, key)]
}

/// WPT checks the origin on a page of its own.
fn parsing_subtests(name: &str, case: &Case, expected: &Observation) -> Vec<Subtest> {
    let (page, origin_page, origin_lead) = match case.via {
        Via::Constructor => (Page::CONSTRUCTOR, Page::ORIGIN, "Origin parsing"),
        _ => (Page::ELEMENT, Page::ELEMENT_ORIGIN, "Parsing origin"),
    };
    let part = |is_origin: bool| match expected.getters() {
        Some(getters) => Observation::Url(
            getters.iter().filter(|&(getter, _)| (getter == Getter::Origin) == is_origin).collect(),
        ),
        None => expected.clone(),
    };
    let key = match (expected, expected.get(Getter::Protocol)) {
        // An element has this protocol where the constructor fails.
        (Observation::Failure, _) | (_, Some(":")) => before_colon(&case.input),
        (_, protocol) => protocol.map_or("other", before_colon),
    };
    let rest =
        Subtest { page, variants: variants(key), name: name.to_owned(), expected: part(false) };
    let origin = expected.get(Getter::Origin).map(|_| Subtest {
        page: origin_page,
        variants: vec![String::new()],
        name: name.replacen("Parsing", origin_lead, 1),
        expected: part(true),
    });
    [rest].into_iter().chain(origin).collect()
}

fn before_colon(text: &str) -> &str {
    text.split(':').next().unwrap_or_default()
}

/// As in `subset-tests-by-key.js`, where an empty key runs in every variant.
fn variants(key: &str) -> Vec<String> {
    let included = VARIANT_KEYS.into_iter().filter(|it| *it == key || key.is_empty());
    let excluded =
        (!VARIANT_KEYS.contains(&key)).then(|| format!("?exclude=({})", VARIANT_KEYS.join("|")));
    included.map(|key| format!("?include={key}")).chain(excluded).collect()
}

/// Where a subtest's check stands in a [`Data`].
#[derive(Clone, Debug)]
pub struct Place {
    /// The test's position in [`Data::tests`].
    pub test: usize,
    /// The check's position in the test.
    pub check: usize,
    /// What the subtest asserts.
    pub expected: Observation,
}

/// The checks of a [`Data`], by the names that WPT gives them.
#[derive(Debug, Default)]
pub struct Index(HashMap<Page, HashMap<String, Vec<Place>>>);

impl Index {
    /// Indexes the tests that WPT runs.
    pub fn new(data: &Data) -> Self {
        let mut index = Self::default();
        let tests = data.tests_in_suites().enumerate().filter(|(_, (_, test))| test.skip.is_none());
        for (position, (suite, test)) in tests {
            for (check, it) in test.checks.iter().enumerate() {
                for Subtest { page, name, expected, .. } in
                    subtests(&suite.name, suite.kind, &it.name, &it.case, &it.expected)
                {
                    let places = index.0.entry(page).or_default().entry(name).or_default();
                    places.push(Place { test: position, check, expected });
                }
            }
        }
        index
    }

    /// The checks behind a subtest of a test, as a wptreport names the two.
    pub fn find(&self, test: &str, subtest: &str) -> &[Place] {
        let places = Page::of_test(test).and_then(|page| self.0.get(&page)?.get(subtest));
        places.map_or(&[], Vec::as_slice)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_global_variant_and_twin_of_a_test_has_its_page() {
        for (test, page) in [
            ("/url/url-setters.any.worker.html?include=file", Some(Page::SETTERS)),
            ("/url/url-setters-a-area.window.html", Some(Page::ELEMENT_SETTERS)),
            ("/url/a-element-origin-xhtml.xhtml", Some(Page::ELEMENT_ORIGIN)),
            ("/url/IdnaTestV2.window.html", Some(Page::IDNA)),
            ("/url/url-setters-stripping.any.html", None),
            ("/fetch/failure.html", None),
        ] {
            assert_eq!(Page::of_test(test), page, "{test}");
        }
    }

    #[test]
    fn the_index_leads_from_a_name_to_what_that_subtest_asserts() {
        let mut data = Data::embedded();
        data.add_via(&[Via::A]);
        let index = Index::new(&data);
        let name = "Parsing origin: <https://test:@test> against <about:blank>";
        let [place] = index.find("/url/a-element-origin.html", name) else {
            panic!("not one place")
        };
        let case = &data.tests().nth(place.test).unwrap().checks[place.check].case;
        assert_eq!((case.via, case.input.as_str()), (Via::A, "https://test:@test"));
        let origin = Observation::Url([(Getter::Origin, "https://test")].into_iter().collect());
        assert_eq!(place.expected, origin);
        assert!(index.find("/url/url-origin.any.html", name).is_empty());
    }
}
