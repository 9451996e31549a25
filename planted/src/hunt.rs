//! Runs the fuzzer on planted bugs.

use urlproof_differ::{Campaign, Findings, Known};
use urlproof_engines::Engine;

use crate::engine;

/// Fuzzes the model with `bugs` for `cases` cases, or until `is_enough` says so of the number of new
/// findings. Also returns after how many cases the first new one had been made.
pub fn hunt(
    bugs: &[&str],
    known: Option<&Known>,
    seed: u64,
    cases: u64,
    is_enough: impl Fn(usize) -> bool,
) -> (Findings, Option<u64>) {
    let mut engines: [Box<dyn Engine>; 1] = [Box::new(engine(bugs))];
    let mut campaign = Campaign::new(&mut engines, seed);
    known
        .into_iter()
        .try_for_each(|known| campaign.know(known))
        .expect("a function always answers");
    let mut first = None;
    while campaign.cases() < cases && !is_enough(campaign.new_findings()) {
        campaign.advance(cases - campaign.cases()).expect("a function always answers");
        first = first.or((campaign.new_findings() > 0).then(|| campaign.cases()));
    }
    (campaign.finish(None).expect("a function always answers"), first)
}
