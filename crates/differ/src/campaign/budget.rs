//! Spends a number of cases, or an amount of time, on a campaign.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use urlproof_engines::EngineError;

use super::Campaign;

/// A run may go over its time by this or by a tenth, whichever is more.
const MIN_OVERTIME: Duration = Duration::from_secs(2);
/// Of the overtime, this much is kept for the last round trip, the output and the engines' exit.
const TIME_FOR_EXIT: Duration = Duration::from_secs(1);
/// A round near the end of the time is not made smaller than this.
const MIN_ROUND: u64 = 1024;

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
    /// How long the waiting differences took to shrink the last time.
    pub(super) shrinking: Duration,
}

impl Timing {
    pub(super) fn allows_restart(self) -> bool {
        self.deadline.is_none_or(|deadline| Instant::now() + self.restart < deadline)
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
                Budget::Time(time) => {
                    match time.checked_sub(self.began.elapsed() + self.time_to_finish()) {
                        // The best rate leaves out the shrinking, so only half of the time is planned.
                        Some(left) => MIN_ROUND.max((best_rate * left.as_secs_f64() / 2.0) as u64),
                        None => 0,
                    }
                }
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

    /// The last differences are shrunk, then those that WPT shows, and the engine is restarted once.
    fn time_to_finish(&self) -> Duration {
        let of_each = self.runs.iter().map(|run| run.timing.shrinking * 2 + run.timing.restart);
        of_each.max().unwrap_or_default()
    }
}
