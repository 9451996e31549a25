//! Confirms each new cause in a new engine, and finds a way to repeat one that needs earlier cases.

use std::time::{Duration, Instant};

use urlproof_engines::{Case, EngineError, Observation};

use super::budget::Timing;
use super::engine_run::EngineRun;
use crate::cause::{CauseId, Standing};
use crate::compare::builds::{Builds, DeathPolicy, History};
use crate::compare::{Answer, Difference, Goal, Question, is_death};
use crate::finding::Unsteady;
use crate::order::order;

/// If a new engine for each cause would take longer than this, two are shared by all.
const TIME_FOR_RESTARTS: Duration = Duration::from_secs(1);
/// Enough for a JIT compiler to have done its work.
const MAX_REPEATS: usize = 32_768;
/// The search for shorter ways to repeat answers ends after this.
const TIME_FOR_SHORTENING: Duration = Duration::from_secs(10);

const UNREPEATED_TIMEOUT: &str = "hangs that did not repeat with the whole timeout";
const ALSO_IN_BASELINE: &str = "unsteady answers that the baseline gives too";

/// Tries smallest cases in new engines.
struct Retrial<'a, 'e> {
    builds: &'a mut Builds<'e>,
    goal: Goal,
    timing: Timing,
    shorten_until: Instant,
    /// The way that has repeated the latest unsteady answer, and often repeats the next.
    last_way: Option<Unsteady>,
}

#[derive(PartialEq)]
enum Retried {
    Shows,
    /// The baseline gives the same answer.
    ShowsInBoth,
    DoesNotShow,
}

impl EngineRun<'_> {
    /// Labels the new causes of the investigation at `index` that a new engine does not show, and
    /// dismisses those that turn out to be no fault of this build.
    pub(super) fn confirm_in_new_engine(&mut self, index: usize) -> Result<(), EngineError> {
        let reports_new_causes = self.reports_new_causes(index);
        let (builds, investigation) = (&mut self.builds, &mut self.investigations[index]);
        let new = investigation.causes.iter().filter(|(_, cause)| match cause.standing {
            Standing::New => reports_new_causes && cause.unsteady.is_none(),
            _ => !cause.is_known(),
        });
        let mut new: Vec<(CauseId, Difference)> =
            new.map(|(id, cause)| (id, cause.reproducers[0].difference.clone())).collect();
        new.retain(|(_, it)| {
            it.actual != Observation::Timeout || !builds.deaths.is_like_confirmed_hang(&it.case)
        });
        new.sort_by(|(_, a), (_, b)| order(&a.case, &b.case));
        let shorten_until = Instant::now() + TIME_FOR_SHORTENING;
        let mut retrial = Retrial {
            builds,
            goal: investigation.goal,
            timing: self.timing,
            shorten_until,
            last_way: None,
        };
        let shown = retrial.show_alone(&new.iter().map(|(_, it)| it).collect::<Vec<_>>())?;
        for ((id, smallest), _) in new.iter().zip(shown).filter(|(_, is_shown)| !is_shown) {
            let way = match smallest.actual {
                // In a hurry, a slow answer passes for a hang.
                Observation::Timeout => Err(UNREPEATED_TIMEOUT),
                _ if investigation.causes.join_to_unsteady(*id) => continue,
                _ => {
                    let history = investigation.histories.get(&smallest.case);
                    retrial.way_to_repeat(smallest, history)?.ok_or(ALSO_IN_BASELINE)
                }
            };
            let cause = &mut investigation.causes[*id];
            match way {
                Ok(way) => cause.unsteady = Some(way),
                Err(reason) => {
                    cause.standing = Standing::Dismissed;
                    self.tally.exempt(reason, cause.count.max(1));
                }
            }
        }
        Ok(())
    }
}

impl Retrial<'_, '_> {
    /// For each difference, whether its case gives its answer in a new engine.
    fn show_alone(&mut self, all: &[&Difference]) -> Result<Vec<bool>, EngineError> {
        let mut shown = vec![None; all.len()];
        let (started, mut restarts, mut is_too_slow) = (Instant::now(), 0, false);
        for (index, difference) in all.iter().enumerate() {
            let left = (all.len() - index) as u32;
            is_too_slow |= restarts > 0
                && (left > 1 && started.elapsed() / restarts * left > TIME_FOR_RESTARTS
                    || !self.timing.allows_restart());
            if difference.actual.costs_a_restart() || !is_too_slow {
                shown[index] = Some(self.retry(difference, Vec::new())? == Retried::Shows);
                restarts += 1;
            }
        }
        // The rest are asked in both orders, so that no two of them share all their earlier cases.
        let mut rest: Vec<_> = (0..all.len()).filter(|&index| shown[index].is_none()).collect();
        for is_first in [true, false].into_iter().take(if rest.is_empty() { 0 } else { 2 }) {
            if !is_first && !self.timing.allows_restart() {
                break;
            } else if !is_first {
                self.builds.restart();
                rest.reverse();
            }
            let cases = rest.iter().map(|&index| all[index].case.clone()).collect();
            for (&index, answer) in
                rest.iter().zip(self.builds.answer(cases, DeathPolicy::Confirm)?)
            {
                let is_shown = self.outcome(all[index], answer) == Retried::Shows;
                shown[index] = Some(is_shown && shown[index].unwrap_or(true));
            }
        }
        for index in
            rest.into_iter().filter(|&index| shown[index] == Some(false)).collect::<Vec<_>>()
        {
            shown[index] = Some(self.retry(all[index], Vec::new())? == Retried::Shows);
        }
        Ok(shown.into_iter().map(|it| it == Some(true)).collect())
    }

    fn outcome(&self, difference: &Difference, answer: Answer) -> Retried {
        let is_same = |it: &Observation| it.agrees_with(&difference.actual);
        let is_in_baseline = answer.old.as_ref().is_some_and(is_same);
        match Question::new(difference.case.clone()).judge(answer, self.goal).difference() {
            Some(again) if is_same(&again.actual) => Retried::Shows,
            // A hang is none the less one for having ended in a crash this time.
            Some(again) if is_death(&again.actual) && is_death(&difference.actual) => {
                Retried::Shows
            }
            _ if is_in_baseline => Retried::ShowsInBoth,
            _ => Retried::DoesNotShow,
        }
    }

    /// Gives a new engine the `earlier` cases, and then that of `difference`.
    fn retry(
        &mut self,
        difference: &Difference,
        earlier: Vec<Case>,
    ) -> Result<Retried, EngineError> {
        if !self.timing.allows_restart() {
            // It would end after the deadline, which is as good as being past that.
            self.builds.deadline = Instant::now().checked_sub(Duration::from_millis(1));
            return Err(EngineError::Interrupted);
        }
        self.builds.restart();
        self.builds.answer(earlier, DeathPolicy::Avoid)?;
        let answer =
            self.builds.answer(vec![difference.case.clone()], DeathPolicy::Confirm)?.remove(0);
        Ok(self.outcome(difference, answer))
    }

    /// `None` if the baseline turns out to be unsteady in the same way.
    fn way_to_repeat(
        &mut self,
        difference: &Difference,
        history: Option<&History>,
    ) -> Result<Option<Unsteady>, EngineError> {
        if let Some(way) = self.last_way.clone() {
            let earlier = (0..way.times).flat_map(|_| &way.after).cloned().collect();
            match self.retry(difference, earlier)? {
                Retried::Shows => return Ok(Some(way)),
                Retried::ShowsInBoth => return Ok(None),
                Retried::DoesNotShow => {}
            }
        }
        let history = history.into_iter().flatten().flat_map(|batch| batch.iter());
        let history = history.take_while(|case| **case != difference.case).cloned().collect();
        for (is_repetition, earlier) in
            [(true, vec![difference.case.clone(); MAX_REPEATS]), (false, history)]
        {
            match self.retry(difference, earlier.clone())? {
                Retried::ShowsInBoth => return Ok(None),
                Retried::DoesNotShow => {}
                Retried::Shows => {
                    let mut after = self.shorten(difference, earlier)?;
                    // With room to spare, as the point at which a compiler steps in varies.
                    let times = if is_repetition && after.len() > 1 { 2 * after.len() } else { 1 };
                    after.truncate(if is_repetition { 1 } else { usize::MAX });
                    self.last_way = Some(Unsteady { after, times: times as u64 });
                    return Ok(self.last_way.clone());
                }
            }
        }
        Ok(Some(Unsteady::default()))
    }

    /// Keeps either half of `cases` for as long as that is enough.
    fn shorten(
        &mut self,
        difference: &Difference,
        mut cases: Vec<Case>,
    ) -> Result<Vec<Case>, EngineError> {
        'halving: while cases.len() > 1 && Instant::now() < self.shorten_until {
            let (first, last) = cases.split_at(cases.len() / 2);
            let halves = if first == last { 1 } else { 2 };
            for half in [last.to_vec(), first.to_vec()].into_iter().take(halves) {
                if self.retry(difference, half.clone())? == Retried::Shows {
                    cases = half;
                    continue 'halving;
                }
            }
            break;
        }
        Ok(cases)
    }
}
