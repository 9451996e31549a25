//! All that exists only for expectations that an earlier release blessed.
//!
//! Where such a file cannot tell a change of the engine from a change of urlproof, the result is
//! pending. The file's `harness` key says which release wrote it:
//!
//! | `harness` | That release |
//! |---|---|
//! | none | also replaced lone surrogates, passed over `via`, and took `searchParams` after the setters |
//! | 2 | took any two crashes for the same, took an answer without `href` for a crash, and did not read files of `URLSearchParams` tests |

use std::collections::BTreeMap;

use urlproof_engines::{Capabilities, Case, Getter, Observation, Op, Via};

use super::judge::{Held, RECORDED_SKIP, is_surprise};
use super::outcome::Outcome;
use super::{Entry, HARNESS, Stored};
use crate::{CheckResult, Gate, Run, Status, SuiteKind, TestResult};

const RECORDED_OMISSION: &str = "the expectations record a getter as left out, which is now given";
const HREF_NOW_OPTIONAL: &str = "the expectations are from a release that required href";
const CRASHES_NOW_COMPARED: &str = "the expectations are from a release that held no crash's text";
const ANSWERS_NOW_COMPARED: &str =
    "the expectations are from a release that held one answer a case";
const FILE_NOW_READ: &str = "the expectations are from a release that did not read this file";
const VIA_NOW_READ: &str = "the expectations are from a release that passed over \"via\"";
const SURROGATES_NOW_SENT: &str = "the expectations are from a release that sent no lone surrogate";
const PARAMS_NOW_HELD: &str = "the expectations are from a release that took searchParams last";

impl Stored {
    pub(super) fn is_from_earlier_release(&self) -> bool {
        self.harness < Some(HARNESS)
    }

    fn is_from_first_release(&self) -> bool {
        self.harness.is_none()
    }

    /// Why the release that blessed the file did not run the test as it stands.
    pub(super) fn why_not_run_earlier(&self, result: &TestResult) -> Option<&'static str> {
        if self.is_from_earlier_release() && result.kind == SuiteKind::Urlencoded {
            return Some(FILE_NOW_READ);
        }
        (self.is_from_first_release() && names_own_via(result)).then_some(VIA_NOW_READ)
    }

    /// The other case under which the file may have an entry for `case`.
    pub(super) fn earlier_key_of(&self, case: &Case) -> Option<Case> {
        (self.is_from_first_release() && !case.surrogates().is_empty()).then(|| as_first_sent(case))
    }

    /// For a check that would fail the gate: what is left of its verdict and why, if an unchanged
    /// engine can give that result after an upgrade.
    pub(super) fn excuse_for_earlier_release(
        &self,
        held: &Held<'_>,
    ) -> Option<(Option<Gate>, &'static str)> {
        let Held { check, outcome, recorded, .. } = *held;
        if !self.is_from_earlier_release() {
            return None;
        }
        match (recorded, &check.actual) {
            // A built-in engine can gain a capability. That excuses no crash or hang.
            (Some(Observation::Unsupported), _) if check.status == Status::Fail => {
                return Some((None, RECORDED_SKIP));
            }
            (Some(Observation::Crash(why)), Observation::Url(getters))
                if why.contains("(no href)") && getters.get(Getter::Href).is_none() =>
            {
                return Some((None, HREF_NOW_OPTIONAL));
            }
            (Some(Observation::Crash(_)), Observation::Crash(_)) => {
                return Some((None, CRASHES_NOW_COMPARED));
            }
            _ if held.has_new_skip() => return None,
            _ => {}
        }
        let gate = held.applying(outcome.against(recorded));
        if !is_surprise(gate) {
            return Some((gate, ANSWERS_NOW_COMPARED));
        }
        let mut unseen = held.omits.clone();
        let gate = held.applying(outcome.against_without(recorded, &unseen));
        if !is_surprise(gate) {
            return Some((gate, RECORDED_OMISSION));
        }
        if !self.is_from_first_release() {
            return None;
        }
        if !check.case.surrogates().is_empty() {
            return Some((None, SURROGATES_NOW_SENT));
        }
        unseen.insert(Getter::SearchParams);
        let gate = held.applying(outcome.against_without(recorded, &unseen));
        (holds_params(check, held.capabilities) && !is_surprise(gate))
            .then_some((gate, PARAMS_NOW_HELD))
    }

    /// Moves each entry to its case as that is now sent, unless it is another test's.
    pub(super) fn move_earlier_entries(
        &self,
        entries: &mut BTreeMap<Case, Entry>,
        outcomes: &BTreeMap<Case, Outcome>,
    ) {
        for (case, outcome) in outcomes.iter().filter(|_| self.is_from_first_release()) {
            let old_case = as_first_sent(case);
            let is_same_test = entries.get(&old_case).is_some_and(|it| it.name == outcome.name);
            if is_same_test && !outcomes.contains_key(&old_case) {
                let moved = entries.remove(&old_case).map(|entry| (case.clone(), entry));
                entries.extend(moved);
            }
        }
    }

    /// Marks the file as this release's, after a bless of `run`. A file of the first release stays
    /// as it is if the bless changes nothing, and has run nothing that is now asked differently.
    pub(super) fn update_harness(&mut self, run: &Run, has_changed: bool) {
        let is_asked_differently = |result: &TestResult| {
            let differs = |check: &CheckResult| {
                !check.case.surrogates().is_empty() || holds_params(check, run.capabilities)
            };
            self.why_not_run_earlier(result).is_some() || result.checks().iter().any(differs)
        };
        if !self.is_from_first_release()
            || has_changed
            || run.results.iter().any(is_asked_differently)
        {
            self.harness = Some(HARNESS);
        }
    }
}

/// The case as the first release read it.
fn as_first_sent(case: &Case) -> Case {
    let mut case = case.clone();
    case.set_surrogates(Vec::new());
    case.via = Via::Constructor;
    case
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
