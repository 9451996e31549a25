//! Runs the fuzzer on planted bugs and mutants.

use urlproof_differ::{Campaign, Findings, Known};
use urlproof_engines::{Engine, InProcess, Observation, builtin};

use crate::engine;

const INFALLIBLE: &str = "a function always answers";

/// Fuzzes the model with `bugs`. See [`search`].
pub fn hunt(
    bugs: &[&str],
    known: Option<&Known>,
    seed: u64,
    cases: u64,
    is_enough: impl Fn(usize) -> bool,
) -> (Findings, Option<u64>) {
    let mut engines: [Box<dyn Engine>; 1] = [Box::new(engine(bugs))];
    search(Campaign::new(&mut engines, seed), known, cases, is_enough)
}

/// Runs `campaign` for `cases` cases, or until `is_enough` says so of the number of new findings.
/// Also returns after how many generated cases the first new one had been made.
pub fn search(
    mut campaign: Campaign<'_>,
    known: Option<&Known>,
    cases: u64,
    is_enough: impl Fn(usize) -> bool,
) -> (Findings, Option<u64>) {
    known.into_iter().try_for_each(|known| campaign.know(known)).expect(INFALLIBLE);
    let mut first = None;
    while campaign.cases() < cases && !is_enough(campaign.new_findings()) {
        campaign.advance(cases - campaign.cases()).expect(INFALLIBLE);
        first = first.or((campaign.new_findings() > 0).then(|| campaign.cases()));
    }
    (campaign.finish(None).expect(INFALLIBLE), first)
}

/// The engine `real`, with the bug of `mutant` on top of its own: wherever the mutant's answer is not
/// the model's, it takes the place of that part of the real one.
pub fn on_top_of(real: InProcess, mutant: InProcess) -> InProcess {
    let (info, capabilities, model) = (real.info().clone(), real.capabilities(), builtin::spec());
    let engine = InProcess::new(info, move |case| {
        let (right, wrong) = (model.observe_one(case), mutant.observe_one(case));
        match (real.observe_one(case), &right, &wrong) {
            (answer @ Observation::Unsupported, ..) => answer,
            (answer, ..) if right == wrong => answer,
            (mut answer, Observation::Url(_), Observation::Url(getters)) => {
                if let Observation::Url(own) = &mut answer {
                    own.extend(getters.iter().filter(|&(it, value)| right.get(it) != Some(value)));
                }
                answer
            }
            _ => wrong,
        }
    });
    engine.with_capabilities(capabilities)
}
