//! The engine under test, with its baseline if it has one.

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::Arc;
use std::time::Instant;

use urlproof_engines::{
    Capabilities, Case, Engine, EngineError, Observation, Only, observe_allowed,
};

use super::asker::{Asker, Functions, Queue, Route, narrowed, run_directly, run_together};
use super::deaths::Deaths;
use super::{Answer, Goal};
use crate::parallel;

/// How many of the latest cases are kept, to repeat an answer that depends on earlier ones.
const HISTORY_CASES: usize = 150_000;
const HISTORY_BATCHES: usize = 1000;
/// An interruption loses the answers to the cases that are under way.
const MAX_CASES_AT_ONCE: usize = 8000;
/// All the work on the cases after a death is thrown away, so few are sent until deaths get rare.
const CASES_AFTER_DEATH: usize = 64;
/// Searches seldom meet in a longer case than this.
const SMALL_CASE_BYTES: usize = 48;

/// The batches that an engine has been given, the oldest first.
pub(crate) type History = VecDeque<Arc<Vec<Case>>>;

pub(crate) struct Builds<'e> {
    /// The engine, then its baseline. There are none if it has only `functions`.
    engines: Vec<&'e mut dyn Engine>,
    /// Set if every build is a function.
    pub(crate) functions: Option<Functions>,
    only: Only,
    pub(crate) deaths: Deaths,
    /// How many cases are sent at once at most.
    max_cases: usize,
    /// Whether the next answer has to wait for a restart.
    has_just_died: bool,
    pub(crate) history: History,
    /// After this, every question fails as interrupted.
    pub(crate) deadline: Option<Instant>,
}

/// What to do about cases that may kill the engine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DeathPolicy {
    /// Once deaths have had their share of time, those that are likely to kill it are not asked.
    Avoid,
    /// All are asked.
    Ask,
    /// All are asked, and as deaths are expected, none is waited for or confirmed.
    Expect,
    /// All are asked afresh, with the whole timeout.
    Confirm,
}

impl<'e> Builds<'e> {
    pub(crate) fn new(engines: Vec<&'e mut dyn Engine>) -> Self {
        let functions: Option<Vec<_>> =
            engines.iter().map(|it| it.as_in_process().cloned()).collect();
        let functions = functions.and_then(|functions| {
            let mut functions = functions.into_iter();
            Some(Functions::new(functions.next()?, functions.next()))
        });
        Self {
            engines,
            functions,
            only: Only::ALL,
            deaths: Deaths::new(),
            max_cases: MAX_CASES_AT_ONCE,
            has_just_died: false,
            history: History::new(),
            deadline: None,
        }
    }

    pub(crate) fn of_function(functions: Functions) -> Self {
        Self { functions: Some(functions), ..Self::new(Vec::new()) }
    }

    pub(crate) fn is_remote(&self) -> bool {
        self.functions.is_none()
    }

    pub(crate) fn only(&self) -> Only {
        self.only
    }

    /// Leaves all other getters out of every answer.
    pub(crate) fn set_only(&mut self, only: Only) {
        self.only = only;
        self.functions.iter_mut().for_each(|functions| functions.only = only);
    }

    /// What the baseline takes, for only that can have got worse; or else what the engine takes.
    pub(crate) fn capabilities(&self) -> Capabilities {
        let of_function = || Some(self.functions.as_ref()?.new.capabilities());
        let of_engine = self.engines.last().map(|engine| engine.capabilities());
        of_engine.or_else(of_function).unwrap_or(Capabilities::NONE)
    }

    pub(crate) fn restart(&mut self) {
        self.engines.iter_mut().for_each(|engine| engine.restart());
    }

    pub(crate) fn is_past_deadline(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }

    /// Runs `search` on each item, side by side, and returns the results in order.
    pub(crate) fn search<I: Sync, T: Send>(
        &mut self,
        (goal, policy): (Goal, DeathPolicy),
        items: &[I],
        search: impl AsyncFn(Asker<'_>, &I) -> T + Sync,
    ) -> Result<Vec<T>, EngineError> {
        if let Some(functions) = &self.functions {
            let asker = || Asker { route: Route::Direct(functions), goal };
            return Ok(parallel::tasks(items.len(), |it| {
                run_directly(search(asker(), &items[it]))
            }));
        }
        let queue = Queue::default();
        let asker = Asker { route: Route::Batched(&queue), goal };
        let searches = items.iter().map(|item| search(asker, item));
        let mut earlier = HashMap::new();
        run_together(&queue, searches, |cases| self.answer_once(cases, policy, &mut earlier))
    }

    /// Searches end in the same small cases, so the engine is asked each of those only once.
    fn answer_once(
        &mut self,
        cases: Vec<Case>,
        policy: DeathPolicy,
        earlier: &mut HashMap<Case, Answer>,
    ) -> Result<Vec<Answer>, EngineError> {
        let is_small = |case: &Case| case.texts().map(str::len).sum::<usize>() <= SMALL_CASE_BYTES;
        let mut seen = HashSet::new();
        let is_new = |case| !is_small(case) || !earlier.contains_key(case) && seen.insert(case);
        let are_new: Vec<_> = cases.iter().map(is_new).collect();
        let new = cases.iter().zip(&are_new).filter(|(_, is_new)| **is_new);
        let mut answers =
            self.answer(new.map(|(case, _)| case.clone()).collect(), policy)?.into_iter();
        let answer = |(case, is_new): (Case, bool)| match is_new.then(|| answers.next()).flatten() {
            Some(answer) if is_small(&case) => earlier.entry(case).or_insert(answer).clone(),
            Some(answer) => answer,
            None => earlier[&case].clone(),
        };
        Ok(cases.into_iter().zip(are_new).map(answer).collect())
    }

    /// An answer for each case. For one that was avoided it is [`Answer::NOT_ASKED`].
    pub(crate) fn answer(
        &mut self,
        cases: Vec<Case>,
        policy: DeathPolicy,
    ) -> Result<Vec<Answer>, EngineError> {
        let (cases, mut answers) = (Arc::new(cases), Vec::new());
        while answers.len() < cases.len() {
            let some = self.answer_some(&cases[answers.len()..], policy)?;
            answers.extend(some.into_iter().map(|it| it.unwrap_or(Answer::NOT_ASKED)));
        }
        self.remember(cases);
        Ok(answers)
    }

    pub(crate) fn remember(&mut self, cases: Arc<Vec<Case>>) {
        if !self.is_remote() || cases.is_empty() {
            return;
        }
        self.history.push_back(cases);
        let mut length: usize = self.history.iter().skip(1).map(|batch| batch.len()).sum();
        while length > HISTORY_CASES || self.history.len() > HISTORY_BATCHES {
            self.history.pop_front();
            length -= self.history[0].len();
        }
    }

    /// Answers at least the first case, and stops after a death. `None` stands for a case that was
    /// avoided.
    pub(crate) fn answer_some(
        &mut self,
        cases: &[Case],
        policy: DeathPolicy,
    ) -> Result<Vec<Option<Answer>>, EngineError> {
        if self.is_past_deadline() {
            return Err(EngineError::Interrupted);
        }
        if let Some(functions) = &self.functions {
            return Ok(cases.iter().map(|case| Some(functions.answer(case))).collect());
        }
        let cases = &cases[..cases.len().min(self.max_cases)];
        let avoids = policy == DeathPolicy::Avoid && self.deaths.is_over_budget();
        let deaths = &self.deaths;
        // `None` for each case that the engine has to be asked.
        let without_engine = |case: &Case| match deaths.answer_to(case) {
            Some(answer) if policy != DeathPolicy::Confirm => Some(Some(answer.clone())),
            _ => (avoids && deaths.is_likely(case)).then_some(None),
        };
        let settled: Vec<_> = match avoids {
            true => parallel::map(cases.len(), |index| without_engine(&cases[index])),
            false => cases.iter().map(without_engine).collect(),
        };
        if settled.iter().all(Option::is_none) {
            return Ok(self.ask_engines(cases, policy)?.into_iter().map(Some).collect());
        }
        let open = cases.iter().zip(&settled).filter(|(_, it)| it.is_none());
        let open: Vec<_> = open.map(|(case, _)| case.clone()).collect();
        let mut answers = self.ask_engines(&open, policy)?.into_iter();
        Ok(settled.into_iter().map_while(|it| it.or_else(|| answers.next().map(Some))).collect())
    }

    fn ask_engines(
        &mut self,
        cases: &[Case],
        policy: DeathPolicy,
    ) -> Result<Vec<Answer>, EngineError> {
        if cases.is_empty() {
            return Ok(Vec::new());
        }
        let is_hurried = match policy {
            DeathPolicy::Avoid | DeathPolicy::Ask => self.deaths.has_died,
            DeathPolicy::Expect => true,
            DeathPolicy::Confirm => false,
        };
        let (started, only) = (Instant::now(), self.only);
        let ask = |engine: &mut &mut dyn Engine| {
            engine.hurry(is_hurried);
            let answers = observe_allowed(engine.capabilities(), cases, |cases| {
                engine.observe_until_fault(cases)
            });
            engine.hurry(false);
            answers.map(|all| cases.iter().zip(all).map(move |(case, it)| narrowed(only, case, it)))
        };
        let answers: Vec<_> = match &mut self.engines[..] {
            [new, old] => {
                let (new, old) = std::thread::scope(|scope| {
                    let old = scope.spawn(|| ask(old));
                    (ask(new), old.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                });
                new?.zip(old?).map(|(new, old)| Answer { new, old: Some(old) }).collect()
            }
            engines => ask(&mut engines[0])?.map(|new| Answer { new, old: None }).collect(),
        };
        // In a hurry, the next such fault is put down to a case, and then becomes an unsteady finding.
        for engine in &mut self.engines {
            self.deaths.has_died |= engine.take_unblamed_fault().is_some();
        }
        let mut is_charged = std::mem::take(&mut self.has_just_died);
        self.max_cases = self.max_cases.max(cases.len() * 4).min(MAX_CASES_AT_ONCE);
        for (case, answer) in cases.iter().zip(&answers) {
            if answer.builds().any(Observation::costs_a_restart) {
                let has_hung = answer.builds().any(|it| *it == Observation::Timeout);
                // The whole timeout is spent once, and is no part of the deaths' budget.
                let is_confirmed_hang = has_hung && !is_hurried;
                if is_confirmed_hang && self.deaths.confirmed_hang.is_none() {
                    self.deaths.confirmed_hang = Some(case.clone());
                }
                self.deaths.has_died = true;
                self.deaths.learn(case, answer);
                (self.has_just_died, self.max_cases) = (true, CASES_AFTER_DEATH);
                is_charged = !is_confirmed_hang;
            }
        }
        if is_charged {
            self.deaths.charge(started.elapsed());
        }
        Ok(answers)
    }
}

#[cfg(test)]
mod tests {
    use urlproof_engines::{EngineInfo, builtin};

    use super::*;

    /// The model, as if in another process, with a list of the inputs that it was given.
    struct Listing(EngineInfo, Vec<String>);

    impl Engine for Listing {
        fn info(&self) -> &EngineInfo {
            &self.0
        }

        fn observe(&mut self, cases: &[Case]) -> Result<Vec<Observation>, EngineError> {
            self.1.extend(cases.iter().map(|case| case.input.clone()));
            builtin::spec().observe(cases)
        }
    }

    #[test]
    fn searches_get_their_own_answers_and_a_small_case_is_asked_once() {
        let long = format!("a:{}", "l".repeat(SMALL_CASE_BYTES));
        let mut engine = Listing(EngineInfo::new("listing", "1"), Vec::new());
        let items = [["a:x", &long, "a:y"], ["a:x", "a:y", &long]];
        let search = async |asker: Asker<'_>, inputs: &[&str; 3]| {
            let mut hrefs = Vec::new();
            for case in inputs.map(Case::new) {
                let answer = asker.answers([&case].into_iter()).await.remove(0);
                hrefs.extend(answer.new.get(urlproof_engines::Getter::Href).map(String::from));
            }
            hrefs
        };
        let found =
            Builds::new(vec![&mut engine]).search((Goal::Wrong, DeathPolicy::Ask), &items, search);
        assert_eq!(found.unwrap(), items);
        assert_eq!(engine.1, ["a:x", &long, "a:y", &long]);
    }
}
