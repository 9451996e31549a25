//! Spends a number of cases, or an amount of time, on a campaign.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use urlproof_engines::EngineError;

use super::Campaign;
use super::engine_run::EngineRun;

/// A run may go over its time by this or by a tenth, whichever is more.
const MIN_OVERTIME: Duration = Duration::from_secs(2);
/// Of the overtime, this much is kept for the last round trip, the output and the engines' exit.
const TIME_FOR_EXIT: Duration = Duration::from_secs(1);
/// A round near the end of the time is not made smaller than this.
const MIN_ROUND: u64 = 1024;
/// Shrinking may take this many times as long, for each case that was compared, as it did last.
const SHRINKING_MARGIN: f64 = 1.5;

/// How much a campaign may generate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Budget {
    /// This many cases.
    Cases(u64),
    /// As many as fit, so that [`Campaign::finish`] returns about this long after the campaign began.
    Time(Duration),
}

/// What an engine's run has to know to end in time.
#[derive(Clone, Copy, Default)]
pub(super) struct Timing {
    /// No experiment begins after this. It is set only where that cannot change the verdict.
    pub(super) deadline: Option<Instant>,
    pub(super) restart: Duration,
    /// How many cases the engine has answered since its waiting differences were last shrunk.
    pub(super) cases_waited: usize,
    /// After how many cases that was done, and how long it took.
    last_shrinking: (usize, Duration),
}

impl Timing {
    pub(super) fn allows_restart(self) -> bool {
        self.deadline.is_none_or(|deadline| Instant::now() + self.restart < deadline)
    }

    pub(super) fn note_shrinking(&mut self, time: Duration) {
        if self.cases_waited > 0 {
            self.last_shrinking = (std::mem::take(&mut self.cases_waited), time);
        }
    }

    /// How many cases to compare next, at `rate` a second, if they are to be shrunk and the findings
    /// confirmed in the time that is `left`.
    fn cases_that_fit(self, left: Duration, rate: f64) -> u64 {
        let (cases, shrinking) = self.last_shrinking;
        let per_case = SHRINKING_MARGIN * shrinking.as_secs_f64() / cases.max(1) as f64;
        let left = left.saturating_sub(self.restart).as_secs_f64();
        let free = left - per_case * self.cases_waited as f64;
        // A few differences take many round trips all the same.
        if free <= 0.0 || self.cases_waited == 0 && left <= shrinking.as_secs_f64() {
            return 0;
        }
        // The rate is the best so far, so only half of the time is planned.
        MIN_ROUND.max((free / 2.0 / (1.0 / rate + per_case)) as u64)
    }
}

impl Campaign<'_> {
    /// Says how long the engines took to start. That counts toward a [`Budget::Time`], and as much is
    /// kept for the restart in which the findings are confirmed.
    #[doc(hidden)]
    pub fn note_start_up(&mut self, time: Duration) {
        self.began = self.began.checked_sub(time).unwrap_or(self.began);
        self.runs
            .iter_mut()
            .filter(|run| run.builds.is_remote())
            .for_each(|run| run.timing.restart = time);
    }

    /// Generates and compares cases until `budget` is spent. Before each round it calls `proceed`,
    /// which may show the progress, and ends the search early if that breaks.
    pub fn spend(
        &mut self,
        budget: Budget,
        mut proceed: impl FnMut(&Self) -> ControlFlow<()>,
    ) -> Result<(), EngineError> {
        if let Budget::Time(time) = budget {
            let overtime = MIN_OVERTIME.max(time / 10) - TIME_FOR_EXIT;
            let deadline = self.began.checked_add(time.saturating_add(overtime));
            // Whether a difference is known, or a change is a fix, takes experiments to tell.
            for run in self.runs.iter_mut().filter(|run| run.baseline.is_none() && !run.has_known) {
                run.timing.deadline = deadline;
            }
        }
        let (mut generated, mut best_rate) = (0, 0.0_f64);
        loop {
            let limit = match budget {
                Budget::Cases(cases) => cases - generated,
                Budget::Time(_) if generated == 0 => MIN_ROUND,
                Budget::Time(time) => self.cases_that_fit(time, best_rate)?,
            };
            if limit == 0 || proceed(self).is_break() {
                return Ok(());
            }
            let round_started = Instant::now();
            let count = self.advance(limit)?;
            best_rate = best_rate.max(count as f64 / round_started.elapsed().as_secs_f64());
            generated += count;
        }
    }

    /// The size of the next round. When the time that was kept for the waiting differences has come,
    /// it shrinks them, and sees what is left.
    fn cases_that_fit(&mut self, time: Duration, rate: f64) -> Result<u64, EngineError> {
        let plan = |campaign: &Self| {
            let left = time.saturating_sub(campaign.began.elapsed());
            campaign.runs.iter().map(|run| run.timing.cases_that_fit(left, rate)).min().unwrap_or(0)
        };
        if plan(self) == 0 {
            self.in_each_run(EngineRun::resolve_waiting)?;
        }
        Ok(plan(self))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_is_kept_for_the_restart_and_for_shrinking_what_waits() {
        let fit = |timing: Timing, left| timing.cases_that_fit(Duration::from_secs(left), 20_000.0);
        let mut timing = Timing::default();
        assert_eq!((fit(timing, 4), fit(timing, 0)), (40_000, 0));
        timing.restart = Duration::from_secs(3);
        assert_eq!((fit(timing, 4), fit(timing, 3)), (10_000, 0));

        timing.cases_waited = 40_000;
        timing.note_shrinking(Duration::from_secs(4));
        // With less time than the last shrinking took, no new one is prepared for.
        assert_eq!(fit(timing, 7), 0);
        assert!((24_000..26_000).contains(&fit(timing, 13)));
        timing.cases_waited = 60_000;
        assert!((2_000..3_000).contains(&fit(timing, 13)));
        assert_eq!(fit(timing, 11), 0);
    }

    #[test]
    fn a_shrinking_for_no_cases_changes_no_plan() {
        let mut timing = Timing { cases_waited: 10, ..Timing::default() };
        timing.note_shrinking(Duration::from_secs(1));
        timing.note_shrinking(Duration::ZERO);
        assert_eq!(timing.last_shrinking, (10, Duration::from_secs(1)));
    }
}
