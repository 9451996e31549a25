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

use std::collections::HashSet;

use urlproof_engines::{Case, referee};
use urlproof_spec::Untraced;

use self::sweep::Sweep;
use crate::files::TextFile;
use crate::{Suite, SuiteKind, Test};

/// The edition of the newest case. Users' expectations rely on the cases of a released edition, so
/// those never change: a new case comes with a new edition.
pub const EDITION: u32 = 1;

type Rule = fn(&mut Sweep);

/// The name of each sweep after `extended-`, and its rule. The last five need capabilities that not
/// every engine has.
const SWEEPS: &[(&str, Rule)] = &[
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
    ("search-params", api::search_params),
    ("static-methods", api::static_methods),
    ("elements", api::elements),
    ("encodings", api::encodings),
    ("surrogates", api::surrogates),
];

/// The suites. Their names begin with `extended`.
pub fn suites() -> Vec<Suite> {
    let corners = corners();
    let sweeps = sweeps(&corners).into_iter().map(|(name, cases)| {
        let test = |(name, case)| {
            let expected = referee::expected(&case, &mut Untraced);
            Test::new(name, case, expected)
        };
        (name, cases.into_iter().map(test).collect())
    });
    let suite = |(name, mut tests): (&str, Vec<Test>)| {
        tests.iter_mut().for_each(|test| test.edition = Some(1));
        Suite { name: format!("extended-{name}"), kind: SuiteKind::Cases, tests }
    };
    [("corners", corners)].into_iter().chain(sweeps).map(suite).collect()
}

/// The cases of [`suites`], in the same order, without the work of finding their expected values.
pub fn cases() -> Vec<Case> {
    let corners = corners();
    let swept = sweeps(&corners).into_iter().flat_map(|(_, cases)| cases).map(|(_, case)| case);
    corners.into_iter().flat_map(|test| test.checks).map(|check| check.case).chain(swept).collect()
}

fn corners() -> Vec<Test> {
    let file = TextFile::built_in("corners.jsonl", urlproof_data::CORNERS);
    Suite::parse(&file).expect("the tests read this file").tests
}

/// The named cases of each sweep, less those that a corner or an earlier sweep has.
fn sweeps(corners: &[Test]) -> Vec<(&'static str, Vec<(String, Case)>)> {
    let mut seen: HashSet<_> = corners.iter().map(|test| test.checks[0].case.clone()).collect();
    let run = |&(name, rule): &(&'static str, Rule)| {
        let mut sweep = Sweep::default();
        rule(&mut sweep);
        sweep.cases.retain(|(_, case)| seen.insert(case.clone()));
        (name, sweep.cases)
    };
    SWEEPS.iter().map(run).collect()
}

#[cfg(test)]
mod tests;
