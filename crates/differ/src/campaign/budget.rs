//! Spends a number of cases, or an amount of time, on a campaign.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use urlproof_engines::EngineError;

use super::Campaign;

/// How much a campaign may generate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Budget {
    /// This many cases.
    Cases(u64),
    /// As many as fit into this time.
    Time(Duration),
}

impl Campaign<'_> {
    /// Generates and compares cases until `budget` is spent. Before each round it calls `proceed`,
    /// which may show the progress, and ends the search early if that breaks.
    pub fn spend(
        &mut self,
        budget: Budget,
        mut proceed: impl FnMut(&Self) -> ControlFlow<()>,
    ) -> Result<(), EngineError> {
        let started = Instant::now();
        let (mut generated, mut best_rate) = (0, 0.0_f64);
        loop {
            let left = match budget {
                Budget::Cases(cases) => cases - generated,
                Budget::Time(_) if generated == 0 => u64::MAX,
                // The mean rate would be too low, as the first rounds are nearly all shrinking.
                Budget::Time(time) => {
                    (best_rate * time.saturating_sub(started.elapsed()).as_secs_f64()).ceil() as u64
                }
            };
            if left == 0 || proceed(self).is_break() {
                return Ok(());
            }
            let round_started = Instant::now();
            let count = self.advance(left)?;
            best_rate = best_rate.max(count as f64 / round_started.elapsed().as_secs_f64());
            generated += count;
        }
    }
}
