//! Holds a run to the expectations.
//!
//! An upgrade of urlproof must not fail a gate that passed. So what the last bless could not have
//! seen is *pending*: it is run and shown, and held from the next bless on. Nothing else is.

use std::collections::{BTreeMap, BTreeSet};

use urlproof_engines::{Capabilities, Case, Getter, Observation, Op, Via};

use super::outcome::{Outcome, outcomes};
use super::{Entry, Expectations, is_gated};
use crate::{CheckResult, Gate, Run, Status, SuiteKind, TestResult};

const LATER_EDITION: &str = "the expectations do not record this edition of the extended suite";
const RECORDED_SKIP: &str = "the expectations record a skip, and the case now runs";
const RECORDED_OMISSION: &str = "the expectations record a getter as left out, which is now given";
const VIA_NOW_READ: &str = "the expectations are from a release that passed over \"via\"";
const SURROGATES_NOW_SENT: &str = "the expectations are from a release that sent no lone surrogate";
const PARAMS_NOW_HELD: &str = "the expectations are from a release that took searchParams last";

/// How one check stands.
#[derive(Default)]
struct Verdict<'a> {
    gate: Option<Gate>,
    recorded: Option<&'a Observation>,
    pending: Option<&'static str>,
}

impl Expectations {
    /// Sets [`TestResult::gate`] and [`TestResult::pending`] throughout `run`. If
    /// [`Self::require_getters`] refuses the run, every test is a new skip.
    pub fn judge(&self, run: &mut Run) {
        if self.require_getters(run.only).is_err() {
            run.results.iter_mut().for_each(|result| result.gate = Some(Gate::NewSkip));
            return;
        }
        for result in run.results.iter_mut().filter(|result| is_gated(result)) {
            (result.gate, result.recorded) = (None, None);
            result.pending = self.why_wholly_pending(result).map(String::from);
        }
        // A pending test may check more of a case than a held one does, so it has no say in it.
        let is_held = |result: &TestResult| is_gated(result) && result.pending.is_none();
        let outcomes = outcomes(run.results.iter().filter(|result| is_held(result)));
        let entries: BTreeMap<_, _> =
            self.stored.expectations.iter().map(|entry| (&entry.case, entry)).collect();
        for result in run.results.iter_mut().filter(|result| is_held(result)) {
            let verdict = |check: &CheckResult| {
                let as_first_sent = || {
                    let is_replaced =
                        self.is_first_harness() && !check.case.surrogates().is_empty();
                    entries.get(&as_first_sent(&check.case)).filter(|_| is_replaced)
                };
                let entry = entries.get(&check.case).or_else(as_first_sent).copied();
                self.verdict(check, &outcomes[&check.case], entry, run.capabilities)
            };
            let verdicts: Vec<_> = result.checks().iter().map(verdict).collect();
            result.pending = verdicts.iter().find_map(|it| it.pending).map(String::from);
            let worst = verdicts.into_iter().max_by_key(|it| it.gate).unwrap_or_default();
            result.gate = worst.gate;
            result.recorded = worst.recorded.filter(|_| worst.gate > Some(Gate::Expected)).cloned();
        }
    }

    fn is_first_harness(&self) -> bool {
        self.stored.harness.is_none()
    }

    fn why_wholly_pending(&self, result: &TestResult) -> Option<&'static str> {
        if self.has_file && self.stored.lacks_edition_of(result) {
            return Some(LATER_EDITION);
        }
        (self.is_first_harness() && names_own_via(result)).then_some(VIA_NOW_READ)
    }

    fn verdict<'a>(
        &self,
        check: &CheckResult,
        outcome: &Outcome,
        entry: Option<&'a Entry>,
        capabilities: Capabilities,
    ) -> Verdict<'a> {
        let recorded = entry.and_then(|entry| entry.actual.as_ref());
        let pending = |gate, why| Verdict { gate, recorded, pending: Some(why) };
        if recorded == Some(&Observation::Unsupported) && check.actual != Observation::Unsupported {
            return pending(None, RECORDED_SKIP);
        }
        let mut unseen = self.stored.omits.clone();
        unseen.extend(entry.iter().flat_map(|entry| &entry.omits));
        let new_skip = check.unchecked().any(|it| !unseen.contains(&it)).then_some(Gate::NewSkip);
        // The same case may fail in another test, which expects something else of it.
        let applies = |gate: &Gate| check.status != Status::Pass || *gate == Gate::UnexpectedPass;
        let is_surprise = |gate: Option<Gate>| gate > Some(Gate::Expected);
        let gate = outcome.against(recorded).filter(applies);
        let gate_without =
            |getters: &BTreeSet<Getter>| outcome.against_without(recorded, getters).filter(applies);

        if is_surprise(gate) && new_skip.is_none() {
            if !is_surprise(gate_without(&unseen)) {
                return pending(gate_without(&unseen), RECORDED_OMISSION);
            }
            if self.is_first_harness() && !check.case.surrogates().is_empty() {
                return pending(None, SURROGATES_NOW_SENT);
            }
            unseen.insert(Getter::SearchParams);
            if self.is_first_harness()
                && holds_params(check, capabilities)
                && !is_surprise(gate_without(&unseen))
            {
                return pending(gate_without(&unseen), PARAMS_NOW_HELD);
            }
        }
        let recorded = recorded.filter(|_| gate > new_skip);
        Verdict { gate: gate.max(new_skip), recorded, pending: None }
    }
}

/// The case as the first release read it.
pub(super) fn as_first_sent(case: &Case) -> Case {
    let mut case = case.clone();
    case.set_surrogates(Vec::new());
    case.via = Via::Constructor;
    case
}

/// Whether the first release would have put any case of `run` to the engine in another way.
pub(super) fn is_asked_differently(run: &Run) -> bool {
    let differs = |check: &CheckResult| {
        !check.case.surrogates().is_empty() || holds_params(check, run.capabilities)
    };
    run.results.iter().any(|result| names_own_via(result) || result.checks().iter().any(differs))
}

fn names_own_via(result: &TestResult) -> bool {
    result.kind == SuiteKind::Cases && result.case.via != Via::Constructor
}

/// Whether it can matter to the check that the engine takes `searchParams` before the setters.
fn holds_params(check: &CheckResult, capabilities: Capabilities) -> bool {
    let mut with_call = Case::default();
    with_call.push_op(Op::Sort);
    !check.case.ops.is_empty()
        && !check.case.has_calls()
        && check.expected.get(Getter::SearchParams).is_some()
        && capabilities.allows(&with_call)
}
