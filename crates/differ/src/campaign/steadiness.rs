//! Confirms each new finding in a new engine, and finds a way to repeat one that needs earlier cases.

use std::time::{Duration, Instant};

use urlproof_engines::{Case, EngineError, Observation};
use urlproof_runner::short_id;

use super::engine_run::EngineRun;
use crate::cause::CauseId;
use crate::compare::builds::DeathPolicy;
use crate::compare::{Answer, Question, is_death};
use crate::finding::{Finding, Unsteady};

/// If a new engine for each finding would take longer than this, two are shared by all.
const TIME_FOR_RESTARTS: Duration = Duration::from_secs(8);
/// Enough for a JIT compiler to have done its work.
const MAX_REPEATS: usize = 32_768;
/// The search for a shorter way to repeat an answer ends after this.
const TIME_FOR_SHORTENING: Duration = Duration::from_secs(10);

const UNREPEATED_TIMEOUT: &str = "hangs that did not repeat with the whole timeout";
const ALSO_IN_BASELINE: &str = "unsteady answers that the baseline gives too";

impl EngineRun<'_> {
    /// Labels the findings that a new engine does not show, and makes one of those that are alike.
    pub(super) fn confirm_alone(
        &mut self,
        findings: &mut Vec<(Vec<CauseId>, Finding)>,
    ) -> Result<(), EngineError> {
        if self.builds.functions.is_some() {
            return Ok(());
        }
        let new: Vec<_> = findings.iter().map(|(_, it)| it).filter(|it| !it.known).collect();
        let mut confirmed = self.show_alone(&new)?.into_iter();
        let unconfirmed =
            findings.extract_if(.., |(_, it)| !it.known && confirmed.next() == Some(false));
        for (cause, mut finding) in unconfirmed.collect::<Vec<_>>() {
            let via = finding.case.via.name();
            finding.id = short_id([finding.engine.as_str(), "unsteady", via]);
            if let Some((_, earlier)) = findings.iter_mut().find(|(_, it)| it.id == finding.id) {
                earlier.count += finding.count;
                earlier.variants.extend(finding.all_variants().into_iter().take(1));
                continue;
            }
            // In a hurry, a slow answer passes for a hang.
            if finding.actual == Observation::Timeout && !self.shows_after(&finding, Vec::new())?.0
            {
                self.tally.exempt(UNREPEATED_TIMEOUT, finding.count);
                continue;
            }
            finding.known = self.recorded.unsteady.contains(&finding.id);
            finding.unsteady = if finding.known {
                Some(Unsteady::default())
            } else {
                self.way_to_repeat(&finding)?
            };
            match finding.unsteady {
                Some(_) => findings.push((cause, finding)),
                None => self.tally.exempt(ALSO_IN_BASELINE, finding.count),
            }
        }
        Ok(())
    }

    /// For each finding, whether its case gives its answer in a new engine.
    fn show_alone(&mut self, findings: &[&Finding]) -> Result<Vec<bool>, EngineError> {
        let mut shown = Vec::new();
        for finding in findings {
            let started = Instant::now();
            shown.push(self.shows_after(finding, Vec::new())?.0);
            let left = (findings.len() - shown.len()) as u32;
            if !is_death(&finding.actual)
                && left > 2
                && started.elapsed() * left > TIME_FOR_RESTARTS
            {
                break;
            }
        }
        // The rest are asked in both orders, so that no two of them share all their earlier cases.
        let mut rest = findings[shown.len()..].to_vec();
        let mut rest_shown = vec![true; rest.len()];
        for is_first in [true, false].into_iter().filter(|_| findings.len() > shown.len()) {
            if !is_first {
                self.builds.restart();
            }
            let answers = self.builds.answer(
                rest.iter().map(|it| it.case.clone()).collect(),
                DeathPolicy::AskWithFullTimeout,
            )?;
            for ((finding, answer), is_shown) in rest.iter().zip(answers).zip(&mut rest_shown) {
                *is_shown &= self.shows(finding, answer);
            }
            rest.reverse();
            rest_shown.reverse();
        }
        for (finding, is_shown) in rest.into_iter().zip(rest_shown) {
            shown.push(is_shown || self.shows_after(finding, Vec::new())?.0);
        }
        Ok(shown)
    }

    fn shows(&self, finding: &Finding, answer: Answer) -> bool {
        let outcome = Question::new(finding.case.clone()).judge(answer, self.investigation().goal);
        outcome.difference().is_some_and(|it| it.actual.agrees_with(&finding.actual))
    }

    /// Whether a new engine shows `finding` after `cases`, and whether the baseline gives its answer.
    fn shows_after(
        &mut self,
        finding: &Finding,
        mut cases: Vec<Case>,
    ) -> Result<(bool, bool), EngineError> {
        self.builds.restart();
        let policy = if cases.is_empty() {
            DeathPolicy::AskWithFullTimeout
        } else {
            DeathPolicy::AvoidLikelyDeaths
        };
        cases.push(finding.case.clone());
        let answer = self.builds.answer(cases, policy)?.pop().unwrap_or_else(Answer::unsupported);
        let is_old = answer.old.as_ref().is_some_and(|old| old.agrees_with(&finding.actual));
        Ok((self.shows(finding, answer), is_old))
    }

    /// `None` if the baseline turns out to be unsteady in the same way.
    fn way_to_repeat(&mut self, finding: &Finding) -> Result<Option<Unsteady>, EngineError> {
        let history = self.investigation().histories.get(&finding.case).into_iter().flatten();
        let history: Vec<_> = history.flat_map(|batch| batch.iter()).cloned().collect();
        let earlier =
            history.iter().position(|case| *case == finding.case).unwrap_or(history.len());
        let ways = [vec![finding.case.clone(); MAX_REPEATS], history[..earlier].to_vec()];
        for (index, cases) in ways.into_iter().enumerate() {
            match self.shows_after(finding, cases.clone())? {
                (_, true) => return Ok(None),
                (true, _) => {
                    let mut after = self.shorten(finding, cases)?;
                    // With room to spare, as the point at which a compiler steps in varies.
                    let times = if index == 0 && after.len() > 1 { 2 * after.len() } else { 1 };
                    after.truncate(if index == 0 { 1 } else { usize::MAX });
                    return Ok(Some(Unsteady { after, times: times as u64 }));
                }
                _ => {}
            }
        }
        Ok(Some(Unsteady::default()))
    }

    /// Keeps either half of `cases` for as long as that is enough.
    fn shorten(
        &mut self,
        finding: &Finding,
        mut cases: Vec<Case>,
    ) -> Result<Vec<Case>, EngineError> {
        let started = Instant::now();
        'halving: while cases.len() > 1 && started.elapsed() < TIME_FOR_SHORTENING {
            let (first, last) = cases.split_at(cases.len() / 2);
            for half in [last.to_vec(), first.to_vec()] {
                if self.shows_after(finding, half.clone())?.0 {
                    cases = half;
                    continue 'halving;
                }
            }
            break;
        }
        Ok(cases)
    }
}
