//! Follows each case through an engine's runs.

use std::collections::HashSet;

use urlproof_runner::{Run, Status, TestResult};

use crate::compare::subtests::{Subtest, Subtests};
use crate::compare::{pair_results, status_against};

pub(super) struct Timeline<'a> {
    pub(super) latest: &'a TestResult,
    /// Each run that says whether the case passes, in order, and whether it does.
    pub(super) seen: Vec<(&'a Run, bool)>,
}

impl Timeline<'_> {
    /// The place in `seen` from which on the case fails.
    pub(super) fn first_bad(&self) -> Option<usize> {
        let place = self.seen.iter().rposition(|(_, passes)| *passes).map_or(0, |good| good + 1);
        (place < self.seen.len()).then_some(place)
    }
}

/// The timelines of the cases that are not superseded. The runs must be in order.
pub(super) fn of<'a>(runs: &[&'a Run]) -> Vec<Timeline<'a>> {
    if runs.iter().any(|run| run.imported.is_some()) { by_subtest(runs) } else { by_case(runs) }
}

fn by_case<'a>(runs: &[&'a Run]) -> Vec<Timeline<'a>> {
    let (mut first_results, mut all) = (Vec::new(), Vec::<Vec<(&Run, &TestResult)>>::new());
    for &run in runs {
        for (result, partner) in run.results.iter().zip(pair_results(&first_results, &run.results))
        {
            match partner {
                Some(place) => all[place].push((run, result)),
                None => {
                    first_results.push(result.clone());
                    all.push(vec![(run, result)]);
                }
            }
        }
    }
    let timeline = |results: Vec<(&'a Run, &'a TestResult)>| {
        let (_, latest) = *results.last().filter(|(_, latest)| !latest.is_excused())?;
        let passes = |result: &TestResult| {
            let (checks, latest) = (result.checks(), latest.checks());
            let worst = checks
                .iter()
                .zip(&latest)
                .map(|(old, new)| status_against(old, &new.expected))
                .max()?;
            (worst != Status::Skip).then_some(worst == Status::Pass)
        };
        let seen = results.iter().filter_map(|&(run, result)| Some((run, passes(result)?)));
        Some(Timeline { latest, seen: seen.collect() })
    };
    all.into_iter().filter_map(timeline).collect()
}

/// A wptreport may lack some of a case's subtests, so each is followed on its own. The one that has
/// failed longest dates the case.
fn by_subtest<'a>(runs: &[&'a Run]) -> Vec<Timeline<'a>> {
    let runs: Vec<_> = runs.iter().map(|run| Subtests::of(run)).collect();
    let (mut timelines, mut followed, mut listed) = (Vec::new(), HashSet::new(), HashSet::new());
    for (index, latest) in runs.iter().enumerate().rev() {
        let follow = |subtest: &Subtest<'a>| {
            let passes = |run: &Subtests<'a>| {
                let status = run.counterpart(subtest, latest)?.status_against(subtest);
                (status != Status::Skip).then_some((run.run, status == Status::Pass))
            };
            let earlier = runs[..index].iter().filter_map(passes);
            Timeline {
                latest: subtest.result,
                seen: earlier.chain([(latest.run, false)]).collect(),
            }
        };
        let mut cases = Vec::new();
        for subtests in latest.by_case() {
            let is_open = |it: &&Subtest<'_>| {
                it.check.status.is_failure() && !it.is_outdated && !followed.contains(&it.key)
            };
            let since = |it: &Timeline<'_>| {
                let (first_bad, _) = it.seen[it.first_bad()?];
                runs.iter().position(|other| std::ptr::eq(other.run, first_bad))
            };
            let oldest = subtests.iter().filter(is_open).map(follow).min_by_key(since);
            let case = (subtests[0].result.suite.as_str(), &subtests[0].key.1);
            if let Some(timeline) = oldest.filter(|_| !listed.contains(&case)) {
                timelines.push(timeline);
                cases.push(case);
            }
        }
        listed.extend(cases);
        followed.extend(
            latest.all.iter().filter(|it| it.check.status != Status::Skip).map(|it| &it.key),
        );
    }
    timelines
}
