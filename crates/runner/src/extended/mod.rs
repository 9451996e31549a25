//! The project's own suites, which `urlproof run --extended` adds to WPT.
//!
//! The *corners* are stored in `urlproof-data`. All other suites are *sweeps*: rules in this folder
//! make their cases, and the model gives their expected values.

mod api;
mod authority;
mod blocks;
mod code_points;
mod international;
mod ip;
mod lists;
mod numbers;
mod ordinary;
mod path;
mod query;
mod relative;
mod resumed;
mod setters;
mod spellings;
mod splices;
mod sweep;
mod wpt_patch;

use std::collections::HashSet;

use urlproof_engines::referee::{self, Exemption};
use urlproof_engines::{Capabilities, Case, Observation, Via, builtin};
use urlproof_spec::Untraced;

use self::sweep::{Sweep, describe};
pub use self::wpt_patch::{as_wpt_entry, wpt_patch};
use crate::files::TextFile;
use crate::{Check, Suite, SuiteKind, Test};

/// The edition of the newest case.
pub const EDITION: u32 = EDITIONS.len() as u32;

/// What an edition adds. Users' expectations and known findings rely on the cases of a released
/// edition and on their order, so those never change: a new case goes into a new edition.
struct Edition {
    /// A case file, or nothing.
    corners: &'static str,
    /// The name of each suite after `extended-`, and the rule that adds to it.
    sweeps: &'static [(&'static str, Rule)],
}

type Rule = fn(&mut Sweep);

const EDITIONS: &[Edition] = &[
    Edition {
        corners: urlproof_data::CORNERS,
        sweeps: &[
            ("scheme", relative::scheme),
            ("bases", relative::bases),
            ("credentials", authority::credentials),
            ("domain", authority::domain),
            ("opaque-host", authority::opaque_host),
            ("ipv4", ip::ipv4),
            ("ipv6", ip::ipv6),
            ("port", authority::port),
            ("path", path::path),
            ("dot-segments", path::dot_segments),
            ("drive-letters", path::drive_letters),
            ("query", query::query),
            ("fragment", query::fragment),
            ("escapes", query::escapes),
            ("setters", setters::setters),
            ("sequences", setters::sequences),
            // Not every engine has what these need.
            ("search-params", api::search_params),
            ("static-methods", api::static_methods),
            ("elements", api::elements),
            ("encodings", api::encodings),
            ("surrogates", api::surrogates),
        ],
    },
    Edition {
        corners: "",
        sweeps: &[
            ("ordinary-schemes", ordinary::schemes),
            ("ordinary-hosts", ordinary::hosts),
            ("ordinary-hosts", ordinary::ports_and_credentials),
            ("ordinary-paths", ordinary::paths_queries_and_fragments),
            ("ordinary-paths", ordinary::dot_segments),
            ("ordinary-white-space", ordinary::white_space),
            ("ordinary-setters", ordinary::setters),
            ("spellings", spellings::keywords),
            ("spellings", spellings::hosts),
            ("spellings", spellings::paths),
            ("blocks", blocks::hosts),
            ("blocks", blocks::components),
            ("blocks", blocks::setters),
            ("lengths", blocks::lengths),
            ("numbers", numbers::ipv4),
            ("numbers", numbers::ipv6),
            ("numbers", numbers::ports),
            ("idna-mapping", international::mapping),
            ("idna-normalization", international::marks),
            ("idna-normalization", international::hangul),
            ("idna-bidi", international::bidi),
            ("idna-joiners", international::joiners),
            ("idna-punycode", international::punycode),
            ("splices", splices::shapes),
            ("splices", splices::pairs),
            ("form-decoding", lists::decoding),
            ("calls", lists::calls),
            ("calls", lists::sorting),
            ("can-parse", api::can_parse),
            ("resumed", resumed::paths),
            ("resumed", resumed::drive_letters),
            ("resumed", resumed::domains),
        ],
    },
];

/// The suites. Their names begin with `extended`.
pub fn suites() -> Vec<Suite> {
    let mut suites: Vec<Suite> = Vec::new();
    for Entry { edition, suite, name, case, stored } in entries() {
        let expected = stored.unwrap_or_else(|| expected(&case));
        let name = name.unwrap_or_else(|| describe(&case));
        let mut test = Test::new(name, case, expected);
        test.edition = Some(edition);
        let name = format!("extended-{suite}");
        match suites.iter_mut().rfind(|suite| suite.name == name) {
            Some(suite) => suite.tests.push(test),
            None => suites.push(Suite { name, kind: SuiteKind::Cases, tests: vec![test] }),
        }
    }
    suites
}

/// The cases of [`suites`], without the work of finding their expected values. A later edition only
/// ever appends to this list.
pub fn cases() -> Vec<Case> {
    entries().into_iter().map(|entry| entry.case).collect()
}

/// What the referee requires. The first edition has a few lone surrogates in links, and asks of them
/// what WPT does: that they count as U+FFFD.
fn expected(case: &Case) -> Observation {
    match referee::judge(case, &mut Untraced) {
        (_, Some(Exemption::SurrogateInAttribute)) => builtin::spec().observe_one(case),
        (expected, _) => expected,
    }
}

struct Entry {
    edition: u32,
    suite: &'static str,
    name: Option<String>,
    case: Case,
    /// The expected value of a corner.
    stored: Option<Observation>,
}

/// Each case once, where it first comes.
fn entries() -> Vec<Entry> {
    let mut entries = Vec::new();
    for (edition, Edition { corners, sweeps }) in (1..).zip(EDITIONS) {
        entries.extend(read_corners(corners).map(|Check { name, case, expected, .. }| Entry {
            edition,
            suite: if is_for_every_engine(&case) { "corners" } else { "corners-api" },
            name: Some(name),
            case,
            stored: Some(expected),
        }));
        for &(suite, rule) in *sweeps {
            let mut sweep = Sweep::default();
            rule(&mut sweep);
            let entry = |(name, case)| {
                let suite = suite_by_need(&case).filter(|_| edition > 1).unwrap_or(suite);
                Entry { edition, suite, name, case, stored: None }
            };
            entries.extend(sweep.cases.into_iter().map(entry));
        }
    }
    let mut seen = HashSet::with_capacity(entries.len());
    let is_first: Vec<_> = entries.iter().map(|entry| seen.insert(&entry.case)).collect();
    entries
        .into_iter()
        .zip(is_first)
        .filter_map(|(entry, is_first)| is_first.then_some(entry))
        .collect()
}

/// All cases of a suite need the same capabilities, so that expectations can record its skip once.
fn suite_by_need(case: &Case) -> Option<&'static str> {
    match case.via {
        Via::CanParse => Some("can-parse"),
        Via::SearchParams if case.has_calls() => Some("url-search-params-calls"),
        Via::SearchParams => Some("url-search-params"),
        _ => case.has_calls().then_some("calls"),
    }
}

fn is_for_every_engine(case: &Case) -> bool {
    Capabilities::NONE.allows(case) && case.encoding.is_none() && case.surrogates().is_empty()
}

fn read_corners(text: &'static str) -> impl Iterator<Item = Check> {
    let suite =
        (!text.is_empty()).then(|| Suite::parse(&TextFile::built_in("corners.jsonl", text)));
    let tests = suite.into_iter().flat_map(|suite| suite.expect("the tests read this file").tests);
    tests.flat_map(|test| test.checks)
}

#[cfg(test)]
mod tests;
