//! What a run says about each case, in the form that expectations record.

use std::collections::{BTreeMap, BTreeSet};

use urlproof_engines::{Case, Getter, Getters, Observation, text};

use crate::{CheckResult, Gate, Status, TestResult};

/// What a run says about one case, over all the tests that have it.
#[derive(Clone)]
pub(super) struct Outcome {
    pub(super) suite: String,
    pub(super) name: String,
    /// The wrong getters, or the whole answer if it is of the wrong kind.
    wrong: Option<Observation>,
    /// The getters that were compared, or `None` if the answer was judged as a whole.
    compared: Option<BTreeSet<Getter>>,
    /// The getters that were expected, and left out.
    pub(super) omitted: BTreeSet<Getter>,
    /// The different answers with which it did not pass.
    answers: Vec<Observation>,
}

pub(super) fn outcomes<'a>(
    results: impl Iterator<Item = &'a TestResult>,
) -> BTreeMap<Case, Outcome> {
    let mut outcomes = BTreeMap::new();
    for result in results {
        for check in result.checks() {
            let outcome = outcomes.entry(check.case.clone()).or_insert_with(|| Outcome {
                suite: result.suite.clone(),
                name: text::abridged(&check.name, 300),
                wrong: None,
                compared: Some(BTreeSet::new()),
                omitted: BTreeSet::new(),
                answers: Vec::new(),
            });
            outcome.omitted.extend(check.unchecked());
            outcome.add(check);
        }
    }
    outcomes
}

impl Outcome {
    fn add(&mut self, CheckResult { status, expected, actual, .. }: CheckResult) {
        if status != Status::Pass && !self.answers.iter().any(|it| it.agrees_with(&actual)) {
            self.answers.push(actual.clone());
        }
        let (Observation::Url(expected), Observation::Url(actual)) = (&expected, &actual) else {
            self.compared = None;
            if status != Status::Pass {
                self.wrong = Some(actual.without_standard_error());
            }
            return;
        };
        for (getter, expected) in expected.iter() {
            let Some(value) = actual.get(getter) else { continue };
            self.compared.as_mut().map(|compared| compared.insert(getter));
            if value != expected
                && let Observation::Url(wrong) =
                    self.wrong.get_or_insert(Observation::Url(Getters::default()))
            {
                wrong.set(getter, value);
            }
        }
    }

    pub(super) fn against(&self, recorded: Option<&Observation>) -> Option<Gate> {
        let recorded = match recorded {
            Some(Observation::Url(getters)) if self.compared.is_some() => {
                url_unless_empty(getters.iter().filter(|&(getter, _)| self.covers(getter)))
            }
            other => other.cloned(),
        };
        match (&self.wrong, &recorded) {
            (None, None) => None,
            (None, Some(_)) => Some(Gate::UnexpectedPass),
            (Some(wrong), Some(recorded)) if wrong == recorded || wrong.is_same_crash(recorded) => {
                Some(Gate::Expected)
            }
            (Some(Observation::Unsupported), _) => Some(Gate::NewSkip),
            (Some(_), None | Some(Observation::Unsupported)) => Some(Gate::NewFailure),
            (Some(_), Some(_)) => Some(Gate::ChangedFailure),
        }
    }

    /// Like [`Self::against`], if neither side had these getters.
    pub(super) fn against_without(
        &self,
        recorded: Option<&Observation>,
        left_out: &BTreeSet<Getter>,
    ) -> Option<Gate> {
        let without = |observation: Option<&Observation>| match observation? {
            Observation::Url(getters) => {
                let rest = getters.iter().filter(|(getter, _)| !left_out.contains(getter));
                match self.compared {
                    Some(_) => url_unless_empty(rest),
                    // A URL where there must be none is wrong, whatever its getters.
                    None => Some(Observation::Url(rest.collect())),
                }
            }
            other => Some(other.clone()),
        };
        let rest = Self { wrong: without(self.wrong.as_ref()), ..self.clone() };
        rest.against(without(recorded).as_ref())
    }

    /// Whether the case was asked more than once, and was wrong in different ways.
    pub(super) fn varies(&self) -> bool {
        self.answers.len() > 1
    }

    /// What to record: what is wrong now, and the recorded getters that this run did not compare.
    pub(super) fn to_record(&self, recorded: Option<&Observation>) -> Option<Observation> {
        // A panic whose line has moved leaves the file as it is, but one gains its place.
        let has_place = |it: Option<&Observation>| it.and_then(Observation::panic_place).is_some();
        let gains_place = has_place(self.wrong.as_ref()) && !has_place(recorded);
        if matches!(self.against(recorded), None | Some(Gate::Expected)) && !gains_place {
            return recorded.cloned();
        }
        let kept = recorded.and_then(Observation::getters).into_iter().flat_map(Getters::iter);
        let kept = kept.filter(|&(getter, _)| !self.covers(getter));
        match &self.wrong {
            None => url_unless_empty(kept),
            Some(Observation::Url(wrong)) => {
                Some(Observation::Url(kept.chain(wrong.iter()).collect()))
            }
            other => other.clone(),
        }
    }

    pub(super) fn covers(&self, getter: Getter) -> bool {
        self.compared.as_ref().is_none_or(|compared| compared.contains(&getter))
    }
}

fn url_unless_empty<'a>(getters: impl Iterator<Item = (Getter, &'a str)>) -> Option<Observation> {
    let mut getters = getters.peekable();
    getters.peek().is_some().then(|| Observation::Url(getters.collect()))
}
