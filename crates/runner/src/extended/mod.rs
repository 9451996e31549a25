//! The project's own suites, which `urlproof run --extended` adds to WPT.
//!
//! The *corners* are stored in `urlproof-data`. All other suites are *sweeps*: rules in this folder
//! make their cases, and the model gives their expected values.

mod api;
mod authority;
mod code_points;
mod ip;
mod path;
mod query;
mod relative;
mod setters;
mod sweep;
mod wpt_patch;

use std::collections::HashSet;

use urlproof_engines::{Capabilities, Case, Observation, referee};
use urlproof_spec::Untraced;

use self::sweep::Sweep;
pub use self::wpt_patch::{as_wpt_entry, wpt_patch};
use crate::files::TextFile;
use crate::{Check, Suite, SuiteKind, Test};

/// The edition of the newest case.
pub const EDITION: u32 = EDITIONS.len() as u32;

/// What an edition adds. Users' expectations and known findings rely on the cases of a released
/// edition and on their order, so those never change: a new case goes into a new edition.
struct Edition {
    /// A case file.
    corners: &'static str,
    /// The name of each suite after `extended-`, and the rule that adds to it.
    sweeps: &'static [(&'static str, Rule)],
}

type Rule = fn(&mut Sweep);

const EDITIONS: &[Edition] = &[Edition {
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
}];

/// The suites. Their names begin with `extended`.
pub fn suites() -> Vec<Suite> {
    let mut suites: Vec<Suite> = Vec::new();
    for Entry { edition, suite, name, case, stored } in entries() {
        let expected = stored.unwrap_or_else(|| referee::expected(&case, &mut Untraced));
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

struct Entry {
    edition: u32,
    suite: &'static str,
    name: String,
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
            name,
            case,
            stored: Some(expected),
        }));
        for &(suite, rule) in *sweeps {
            let mut sweep = Sweep::default();
            rule(&mut sweep);
            let entry = |(name, case)| Entry { edition, suite, name, case, stored: None };
            entries.extend(sweep.cases.into_iter().map(entry));
        }
    }
    let mut seen = HashSet::new();
    entries.retain(|entry| seen.insert(entry.case.clone()));
    entries
}

fn is_for_every_engine(case: &Case) -> bool {
    Capabilities::NONE.allows(case) && case.encoding.is_none() && case.surrogates().is_empty()
}

fn read_corners(text: &'static str) -> impl Iterator<Item = Check> {
    let suite = Suite::parse(&TextFile::built_in("corners.jsonl", text));
    suite.expect("the tests read this file").tests.into_iter().flat_map(|test| test.checks)
}

#[cfg(test)]
mod tests;
