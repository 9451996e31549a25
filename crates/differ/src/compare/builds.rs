//! The engine under test, with its baseline if it has one.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use rayon::prelude::*;
use urlproof_engines::{Capabilities, Case, Engine, EngineError, Observation, observe_allowed};

use super::asker::{Asker, Functions, Queue, Route, run_directly, run_together};
use super::deaths::Deaths;
use super::{Answer, Goal, is_death};

/// How many of the latest cases are kept, to repeat an answer that depends on earlier ones.
const HISTORY_CASES: usize = 150_000;

/// The batches that an engine has been given, the oldest first.
pub(crate) type History = VecDeque<Arc<Vec<Case>>>;

pub(crate) struct Builds<'e> {
    /// The engine, then its baseline. There are none if it has only `functions`.
    builds: Vec<&'e mut dyn Engine>,
    /// Set if every build is a function.
    pub(crate) functions: Option<Functions>,
    pub(crate) deaths: Deaths,
    pub(crate) history: History,
    /// After this, every question fails as interrupted.
    pub(crate) deadline: Option<Instant>,
}

/// What to do about cases that may kill the engine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DeathPolicy {
    /// Those that look deadly are left unanswered, once deaths have had their share of time.
    AvoidLikelyDeaths,
    /// All are asked, and the engine is hurried.
    AskWithShortTimeout,
    /// All are asked, with the whole timeout.
    AskWithFullTimeout,
}

impl<'e> Builds<'e> {
    pub(crate) fn new(builds: Vec<&'e mut dyn Engine>) -> Self {
        let functions: Option<Vec<_>> =
            builds.iter().map(|it| it.as_in_process().cloned()).collect();
        let functions = functions.and_then(|functions| {
            let mut functions = functions.into_iter();
            Some(Functions { new: functions.next()?, old: functions.next() })
        });
        Self { builds, functions, deaths: Deaths::new(), history: History::new(), deadline: None }
    }

    pub(crate) fn of_function(functions: Functions) -> Self {
        Self { functions: Some(functions), ..Self::new(Vec::new()) }
    }

    /// What the baseline takes, for only that can have got worse; or else what the engine takes.
    pub(crate) fn capabilities(&self) -> Capabilities {
        self.builds.last().map_or(Capabilities::NONE, |build| build.capabilities())
    }

    pub(crate) fn restart(&mut self) {
        self.builds.iter_mut().for_each(|build| build.restart());
    }

    /// Runs `search` on each item, side by side, and returns the results in order.
    pub(crate) fn search<I: Sync, T: Send>(
        &mut self,
        (goal, policy): (Goal, DeathPolicy),
        items: &[I],
        search: impl AsyncFn(Asker<'_>, &I) -> T + Sync,
    ) -> Result<Vec<T>, EngineError> {
        if let Some(functions) = &self.functions {
            let run =
                |item| run_directly(search(Asker { route: Route::Direct(functions), goal }, item));
            // A fuzzer that brings one case at a time must not wait for other threads.
            return Ok(match items.len() {
                ..4 => items.iter().map(run).collect(),
                _ => items.par_iter().with_max_len(1).map(run).collect(),
            });
        }
        let queue = Queue::default();
        let asker = Asker { route: Route::Batched(&queue), goal };
        let searches = items.iter().map(|item| search(asker, item));
        run_together(&queue, searches, |cases| self.answer(cases, policy))
    }

    /// An answer for each case. One that was avoided is unsupported.
    pub(crate) fn answer(
        &mut self,
        cases: Vec<Case>,
        policy: DeathPolicy,
    ) -> Result<Vec<Answer>, EngineError> {
        let (cases, mut answers) = (Arc::new(cases), Vec::new());
        while answers.len() < cases.len() {
            let some = self.answer_some(&cases[answers.len()..], policy)?;
            answers.extend(some.into_iter().map(|it| it.unwrap_or_else(Answer::unsupported)));
        }
        self.remember(cases);
        Ok(answers)
    }

    pub(crate) fn remember(&mut self, cases: Arc<Vec<Case>>) {
        self.history.push_back(cases);
        let mut length: usize = self.history.iter().skip(1).map(|batch| batch.len()).sum();
        while length > HISTORY_CASES || self.history.len() > 1000 {
            self.history.pop_front();
            length -= self.history[0].len();
        }
    }

    /// Answers up to the first death. `None` stands for a case that was avoided.
    pub(crate) fn answer_some(
        &mut self,
        cases: &[Case],
        policy: DeathPolicy,
    ) -> Result<Vec<Option<Answer>>, EngineError> {
        if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            return Err(EngineError::Interrupted);
        }
        if let Some(functions) = &self.functions {
            return Ok(cases.iter().map(|case| Some(functions.answer(case))).collect());
        }
        if policy != DeathPolicy::AvoidLikelyDeaths || !self.deaths.is_over_budget() {
            return Ok(self.ask_builds(cases, policy)?.into_iter().map(Some).collect());
        }
        let is_safe: Vec<_> =
            cases.par_iter().map(|case| !self.deaths.looks_deadly(case)).collect();
        let safe = cases.iter().zip(&is_safe).filter(|(_, is_safe)| **is_safe);
        let safe: Vec<_> = safe.map(|(case, _)| case.clone()).collect();
        let mut answers = self.ask_builds(&safe, policy)?.into_iter();
        let answer = |is_safe| if is_safe { answers.next().map(Some) } else { Some(None) };
        Ok(is_safe.into_iter().map_while(answer).collect())
    }

    fn ask_builds(
        &mut self,
        cases: &[Case],
        policy: DeathPolicy,
    ) -> Result<Vec<Answer>, EngineError> {
        if cases.is_empty() {
            return Ok(Vec::new());
        }
        let is_hurried = policy == DeathPolicy::AskWithShortTimeout
            || policy == DeathPolicy::AvoidLikelyDeaths && self.deaths.has_hung;
        let started = Instant::now();
        let ask = |build: &mut &mut dyn Engine| {
            build.hurry(is_hurried);
            let answers = observe_allowed(build.capabilities(), cases, |cases| {
                build.observe_until_fault(cases)
            });
            build.hurry(false);
            answers
        };
        let answers: Vec<_> = match &mut self.builds[..] {
            [new, old] => {
                let (new, old) = std::thread::scope(|scope| {
                    let old = scope.spawn(|| ask(old));
                    (ask(new), old.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                });
                new?.into_iter()
                    .zip(old?)
                    .map(|(new, old)| Answer { new, old: Some(old) })
                    .collect()
            }
            builds => {
                ask(&mut builds[0])?.into_iter().map(|new| Answer { new, old: None }).collect()
            }
        };
        // An engine that reports a crash and lives on has cost nothing, and has not ended the batch.
        if let Some(last) = answers.last().filter(|last| last.builds().any(is_death)) {
            self.deaths.charge(started.elapsed());
            self.deaths.has_hung |= last.builds().any(|it| *it == Observation::Timeout);
        }
        Ok(answers)
    }
}
