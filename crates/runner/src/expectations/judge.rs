//! Holds a run to the expectations.
//!
//! An upgrade of urlproof must not fail a gate that passed. So what the last bless could not have
//! seen is *pending*: it is run and shown, and held from the next bless on.

use std::collections::{BTreeMap, BTreeSet};

use urlproof_engines::{Capabilities, Getter, Observation};

use super::outcome::{Outcome, outcomes};
use super::{Entry, Expectations, is_gated, sequence};
use crate::{CheckResult, Gate, Run, Status, TestResult};

const LATER_EDITION: &str = "the expectations do not record this edition of the extended suite";
pub(super) const RECORDED_SKIP: &str = "the expectations record a skip, and the case now runs";

/// One check, with all that it is held to.
pub(super) struct Held<'a> {
    pub(super) check: &'a CheckResult,
    /// What the whole run says of its case.
    pub(super) outcome: &'a Outcome,
    pub(super) recorded: Option<&'a Observation>,
    /// The getters that are recorded as left out.
    pub(super) omits: BTreeSet<Getter>,
    pub(super) capabilities: Capabilities,
}

/// How one check stands.
#[derive(Default)]
struct Standing<'a> {
    gate: Option<Gate>,
    recorded: Option<&'a Observation>,
    pending: Option<&'static str>,
}

impl Expectations {
    /// Sets [`TestResult::gate`] and [`TestResult::pending`] throughout `run`. If
    /// [`Self::require_getters`] refuses the run, every test is a new skip.
    ///
    /// A new crash or hang that shows only after other cases is added as one more result.
    pub fn judge(&self, run: &mut Run) {
        run.results.retain(|result| !sequence::is_result(result));
        if self.require_getters(run.only).is_err() {
            run.results.iter_mut().for_each(|result| result.gate = Some(Gate::NewSkip));
            return;
        }
        for result in &mut run.results {
            (result.gate, result.recorded) = (None, None);
            result.pending = self.why_wholly_pending(result).map(String::from);
        }
        // A pending test may check more of a case than a held one does, so it has no say in it.
        let is_held = |result: &TestResult| is_gated(result) && result.pending.is_none();
        let outcomes = outcomes(run.results.iter().filter(|result| is_held(result)));
        let entries: BTreeMap<_, _> =
            self.stored.expectations.iter().map(|entry| (&entry.case, entry)).collect();
        for result in run.results.iter_mut().filter(|result| is_held(result)) {
            let checks = result.checks();
            let standings = checks.iter().map(|check| {
                let as_first_sent = || entries.get(&self.stored.earlier_key_of(&check.case)?);
                let entry = entries.get(&check.case).or_else(as_first_sent).copied();
                self.standing(check, &outcomes[&check.case], entry, run.capabilities)
            });
            let standings: Vec<_> = standings.collect();
            result.pending = standings.iter().find_map(|it| it.pending).map(String::from);
            let worst = standings.into_iter().max_by_key(|it| it.gate).unwrap_or_default();
            result.gate = worst.gate;
            result.recorded = worst.recorded.filter(|_| is_surprise(worst.gate)).cloned();
        }
        self.stored.judge_superseded(run);
        if self.has_file {
            self.stored.judge_sequence(run);
        }
    }

    fn why_wholly_pending(&self, result: &TestResult) -> Option<&'static str> {
        if !is_gated(result) {
            None
        } else if self.has_file && self.stored.lacks_edition_of(result) {
            Some(LATER_EDITION)
        } else {
            self.stored.why_not_run_earlier(result)
        }
    }

    fn standing<'a>(
        &self,
        check: &'a CheckResult,
        outcome: &'a Outcome,
        entry: Option<&'a Entry>,
        capabilities: Capabilities,
    ) -> Standing<'a> {
        let recorded = entry.and_then(|entry| entry.actual.as_ref());
        let recorded = recorded.or(self.stored.recorded_for(&outcome.suite));
        let was_skipped = recorded == Some(&Observation::Unsupported);
        if was_skipped && check.actual != Observation::Unsupported && !check.status.is_failure() {
            return Standing { gate: None, recorded, pending: Some(RECORDED_SKIP) };
        }
        let omits = self.stored.general_omits_for(&check.case).iter();
        let omits = omits.chain(entry.iter().flat_map(|entry| &entry.omits));
        let held = Held { check, outcome, recorded, omits: omits.copied().collect(), capabilities };

        let gate = held.applying(outcome.against(recorded));
        let new_skip = held.has_new_skip().then_some(Gate::NewSkip);
        // One recorded answer must not cover for another that the case gets later in the run.
        let newly_varies = outcome.varies() && !entry.is_some_and(|entry| entry.answer_varies);
        let variation = held.applying(newly_varies.then_some(Gate::ChangedFailure));
        let worst = gate.max(new_skip).max(variation);
        match is_surprise(worst).then(|| self.stored.excuse_for_earlier_release(&held)).flatten() {
            Some((gate, why)) => Standing { gate, recorded, pending: Some(why) },
            None => Standing {
                gate: worst,
                recorded: recorded.filter(|_| worst > new_skip),
                pending: None,
            },
        }
    }
}

impl Held<'_> {
    /// The same case may fail in another test, which expects something else of it.
    pub(super) fn applying(&self, gate: Option<Gate>) -> Option<Gate> {
        gate.filter(|&gate| self.check.status != Status::Pass || gate == Gate::UnexpectedPass)
    }

    pub(super) fn has_new_skip(&self) -> bool {
        self.check.unchecked().any(|getter| !self.omits.contains(&getter))
    }
}

pub(super) fn is_surprise(gate: Option<Gate>) -> bool {
    gate > Some(Gate::Expected)
}
