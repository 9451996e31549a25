//! Ties findings to what others have written: a test in WPT, or an earlier text of the standard.

use std::collections::BTreeSet;

use urlproof_engines::{Case, EngineError, Observation};
use urlproof_runner::{Check, Data, StandardChange, Status, standard_changes};

use super::findings::Shown;
use crate::cause::CauseId;
use crate::cause::experiments::Effort;
use crate::cause::investigation::Investigation;
use crate::compare::Question;
use crate::compare::builds::{Builds, DeathPolicy};
use crate::order::order;

/// A case that says something about a finding, if it has that finding's cause.
#[derive(Clone, Copy)]
enum Reference<'a> {
    Test(&'a Check),
    Change(&'static standard_changes::Entry),
}

impl Reference<'_> {
    fn case(&self) -> &Case {
        match self {
            Self::Test(check) => &check.case,
            Self::Change(entry) => &entry.case,
        }
    }

    fn holds(&self, expected: &Observation, actual: &Observation) -> bool {
        match self {
            Self::Test(check) => {
                Status::of(&check.expected, actual).is_failure()
                    && check.expected.agrees_with(expected)
            }
            Self::Change(entry) => entry.gives_old_value(actual),
        }
    }
}

/// Gives each of `findings` the change of the standard whose case has its cause and gets the old
/// value, and the simplest test of `wpt` that has its cause.
pub(super) fn add_references(
    findings: &mut [Shown],
    investigation: &Investigation,
    builds: &mut Builds<'_>,
    wpt: Option<&Data>,
) -> Result<(), EngineError> {
    if findings.is_empty() {
        return Ok(());
    }
    let tests = wpt.into_iter().flat_map(Data::tests).filter(|test| test.skip.is_none());
    let mut references: Vec<_> = tests.flat_map(|test| &test.checks).map(Reference::Test).collect();
    references.extend(standard_changes::all().iter().map(Reference::Change));
    references.sort_by(|a, b| order(a.case(), b.case()));
    let cases = references.iter().map(|it| it.case().clone()).collect();
    let answers = builds.answer(cases, DeathPolicy::Avoid)?;
    let difference = |(reference, answer): (&Reference<'_>, _)| {
        let found = Question::new(reference.case().clone()).judge(answer, investigation.goal);
        found.difference().filter(|it| reference.holds(&it.expected, &it.actual))
    };
    let found: Vec<_> = references.iter().zip(answers).map(difference).collect();
    let (references, differences): (Vec<_>, Vec<_>) = references
        .into_iter()
        .zip(found)
        .filter_map(|(reference, it)| Some((reference, it?)))
        .unzip();

    // In a copy, as what only these cases show is no finding of the campaign.
    let mut copy = investigation.clone();
    let attributions = copy.resolve(builds, differences, Effort::Brief)?;
    let causes: Vec<BTreeSet<CauseId>> = attributions.iter().map(|it| copy.causes_of(it)).collect();
    for (ids, finding) in findings {
        let (mut tests, mut changes) = (Vec::new(), Vec::<&StandardChange>::new());
        for (reference, causes) in references.iter().zip(&causes) {
            match reference {
                Reference::Test(check) if ids.iter().any(|id| causes.contains(id)) => {
                    tests.push(check)
                }
                // Only the first cause, which the title is about, and only if the case has no other.
                Reference::Change(entry)
                    if causes.contains(&ids[0]) && causes.iter().all(|it| ids.contains(it)) =>
                {
                    changes.push(&entry.change);
                }
                _ => {}
            }
        }
        finding.wpt = tests.first().map(|check| check.name.clone());
        finding.standard_change = changes.first().copied().cloned();
    }
    Ok(())
}
