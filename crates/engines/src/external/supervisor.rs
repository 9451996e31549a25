//! Turns an engine's death or hang into a result of the one case that causes it.

use std::slice;
use std::time::{Duration, Instant};

use super::connection::{Connection, Failed, SURPLUS_PATIENCE};
use super::{Fault, Launch};
use crate::engine::observe_allowed;
use crate::{Capabilities, Case, Engine, EngineError, EngineInfo, Observation, Options, text};

/// Large enough to hide the round trip, and small enough to go through one case at a time.
const BATCH_CASES: usize = 4000;
const BATCH_BYTES: usize = 4 << 20;
/// Where there is one fault there are often more, and a small batch is quick to search.
const BATCH_CASES_AFTER_FAULT: usize = 64;

pub(crate) struct Supervisor {
    connection: Connection,
    batch_cases: usize,
    batches: u64,
    /// The cost of the faults before the engine's first answer.
    cost_without_answer: u32,
    lockstep: Lockstep,
    /// The latest fault that no case repeated alone.
    unblamed: Option<Observation>,
}

/// For how much longer a hurried engine is asked one case at a time. A fault then names its case at
/// once, where in a batch it has to be met again. So after each fault this goes on until it has cost
/// as much as that would, and for at least a small batch.
#[derive(Default)]
struct Lockstep {
    cases: usize,
    time: Duration,
}

/// Answers from the start of a batch.
struct Answered {
    answers: Vec<Observation>,
    /// The fault of the case after those, if it is to blame for one.
    fault: Option<Fault>,
}

impl Supervisor {
    pub(crate) fn start(
        label: String,
        launcher: Box<dyn Launch>,
        options: Options,
    ) -> Result<Self, EngineError> {
        let connection = Connection::open(label, launcher, options)?;
        Ok(Self {
            connection,
            batch_cases: BATCH_CASES,
            batches: 0,
            cost_without_answer: 0,
            lockstep: Lockstep::default(),
            unblamed: None,
        })
    }

    fn observe_batches(
        &mut self,
        cases: &[Case],
        stops_at_fault: bool,
    ) -> Result<Vec<Observation>, EngineError> {
        let mut observations = Vec::new();
        while observations.len() < cases.len() {
            let batch = self.next_batch(&cases[observations.len()..]);
            let (start, was_running) = (Instant::now(), self.connection.is_running());
            let answered = self.observe_some(batch);
            self.connection.end_stalled();
            let Answered { mut answers, fault } = answered?;
            if was_running {
                self.lockstep.cases = self.lockstep.cases.saturating_sub(batch.len());
                self.lockstep.time = self.lockstep.time.saturating_sub(start.elapsed());
            }
            if observations.is_empty() {
                observations = answers;
            } else {
                observations.append(&mut answers);
            }
            if let Some(fault) = fault {
                // A surplus answer shows only after a wait, which one case at a time does not get.
                if !matches!(fault, Fault::Nonsense(_)) {
                    let time = self.connection.pace.cost_of_fault(matches!(fault, Fault::Hung));
                    self.lockstep = Lockstep { cases: BATCH_CASES_AFTER_FAULT, time };
                }
                observations.push(self.blame(fault)?);
                self.batch_cases = BATCH_CASES_AFTER_FAULT;
                if stops_at_fault {
                    break;
                }
            } else if batch.len() == self.batch_cases {
                self.batch_cases = BATCH_CASES.min(self.batch_cases * 4);
            }
        }
        Ok(observations)
    }

    fn next_batch<'a>(&self, cases: &'a [Case]) -> &'a [Case] {
        // The first answer shows how quick the engine is.
        let is_first = !self.connection.has_answered;
        let is_in_lockstep = self.connection.is_hurried
            && (self.lockstep.cases > 0 || !self.lockstep.time.is_zero());
        let limit = if is_first || is_in_lockstep { 1 } else { self.batch_cases };
        let mut bytes = 0;
        let fits = |case: &&Case| {
            bytes += case.texts().map(str::len).sum::<usize>();
            bytes <= BATCH_BYTES
        };
        &cases[..cases.iter().take(limit).take_while(fits).count().max(1)]
    }

    fn observe_some(&mut self, batch: &[Case]) -> Result<Answered, EngineError> {
        // Waiting costs little beside a large batch. Only a search sends many small ones.
        self.batches += 1;
        let patience =
            if batch.len() > 100 || self.batches < 50 { SURPLUS_PATIENCE } else { Duration::ZERO };
        let mut exchange = self.connection.exchange_batch(batch, patience)?;
        loop {
            let mut failed = match exchange {
                Ok(answers) => return Ok(Answered { answers, fault: None }),
                Err(failed) if batch.len() == 1 && self.is_final(&failed) => {
                    return Ok(Answered { answers: Vec::new(), fault: Some(failed.fault) });
                }
                Err(failed) => failed,
            };
            let found = self.search(batch, &mut failed)?;
            if found.fault.is_some() {
                return Ok(found);
            }
            // No case is to blame so far, so a process that went silent may only have been slow.
            let is_search_whole = found.answers.len() == batch.len();
            exchange = match self.connection.resume(batch)?.unwrap_or(Err(failed)) {
                Err(failed) if is_search_whole => {
                    self.note_unblamed(failed);
                    return Ok(found);
                }
                resumed => resumed,
            };
        }
    }

    /// Looks for the case behind a fault. It stops short if a stalled process answers again.
    fn search(&mut self, batch: &[Case], failed: &mut Failed) -> Result<Answered, EngineError> {
        let mut answers = std::mem::take(&mut failed.answers);
        if failed.can_slip
            && let Some(answered) = self.try_first_unanswered(batch, &mut answers)?
        {
            return Ok(answered);
        }
        self.try_one_by_one(batch, answers, &failed.fault)
    }

    /// A program that flushes each answer is stuck at the first case without one. If this gives no
    /// result, it leaves in `answers` only those that can be trusted.
    fn try_first_unanswered(
        &mut self,
        batch: &[Case],
        answers: &mut Vec<Observation>,
    ) -> Result<Option<Answered>, EngineError> {
        let (before, rest) = batch.split_at(std::mem::take(answers).len());
        let Some(suspect) = rest.first().filter(|_| !before.is_empty()) else { return Ok(None) };
        let alone = self.connection.exchange(slice::from_ref(suspect), SURPLUS_PATIENCE)?;
        if alone.is_ok() && self.connection.stalled_has_answered() {
            return Ok(None);
        }
        // The answers before it have slipped if the engine passed over a case, so they are asked
        // for again. This time exactly that many must come.
        let Ok(again) = self.connection.exchange(before, SURPLUS_PATIENCE)? else {
            return Ok(None);
        };
        *answers = again;
        match alone {
            Ok(answer) => answers.extend(answer),
            Err(failed) => {
                let answers = std::mem::take(answers);
                return Ok(Some(Answered { answers, fault: Some(failed.fault) }));
            }
        }
        Ok(None)
    }

    /// Goes on from `answers` until a case causes a fault alone in a new engine.
    fn try_one_by_one(
        &mut self,
        suspects: &[Case],
        mut answers: Vec<Observation>,
        first_fault: &Fault,
    ) -> Result<Answered, EngineError> {
        let patience = if matches!(first_fault, Fault::Nonsense(_)) {
            SURPLUS_PATIENCE
        } else {
            Duration::ZERO
        };
        for case in suspects[answers.len()..].chunks(1) {
            if self.connection.stalled_has_answered() {
                break;
            }
            let mut result = self.connection.exchange(case, patience)?;
            // In a new engine, this is the second time that the case has been seen to fail.
            if result.as_ref().is_err_and(|it| !it.was_alone && !self.connection.is_hurried) {
                result = self.connection.exchange(case, SURPLUS_PATIENCE)?;
            }
            match result {
                Ok(answer) => answers.extend(answer),
                Err(failed) => return Ok(Answered { answers, fault: Some(failed.fault) }),
            }
        }
        Ok(Answered { answers, fault: None })
    }

    /// Whether the fault of a single case needs no confirmation. A death is cheap to try again, and
    /// may have come from outside.
    fn is_final(&self, failed: &Failed) -> bool {
        self.connection.is_hurried || failed.was_alone && matches!(failed.fault, Fault::Hung)
    }

    fn note_unblamed(&mut self, Failed { fault, is_early, .. }: Failed) {
        let connection = &mut self.connection;
        if is_early {
            return connection.pace.note_false_alarm(connection.options.timeout);
        }
        (connection.options.notify)(&format!(
            "{} was restarted, and no case is to blame: alone, each was answered. It {}",
            connection.greeting.info,
            text::visible(fault.describe().lines().next().unwrap_or_default()),
        ));
        self.unblamed = Some(observation_of(fault));
    }

    fn blame(&mut self, fault: Fault) -> Result<Observation, EngineError> {
        // An engine that answers nothing at all would otherwise take hours to fail every case.
        if !self.connection.has_answered {
            self.cost_without_answer += if matches!(fault, Fault::Hung) { 10 } else { 1 };
            if self.cost_without_answer >= 30 {
                return Err(self.connection.broken(&format!(
                    "has not answered any case: it {}\nIt must write and flush one line for each case.",
                    fault.describe()
                )));
            }
        }
        Ok(observation_of(fault))
    }
}

fn observation_of(fault: Fault) -> Observation {
    match fault {
        Fault::Died(why) | Fault::Nonsense(why) => Observation::Crash(why),
        Fault::Hung => Observation::Timeout,
    }
}

impl Engine for Supervisor {
    fn info(&self) -> &EngineInfo {
        &self.connection.greeting.info
    }

    fn capabilities(&self) -> Capabilities {
        self.connection.greeting.capabilities
    }

    fn observe(&mut self, cases: &[Case]) -> Result<Vec<Observation>, EngineError> {
        observe_allowed(self.capabilities(), cases, |cases| self.observe_batches(cases, false))
    }

    fn observe_until_fault(&mut self, cases: &[Case]) -> Result<Vec<Observation>, EngineError> {
        observe_allowed(self.capabilities(), cases, |cases| self.observe_batches(cases, true))
    }

    fn restart(&mut self) {
        self.connection.restart();
    }

    fn hurry(&mut self, is_hurried: bool) {
        self.connection.is_hurried = is_hurried;
    }

    fn take_unblamed_fault(&mut self) -> Option<Observation> {
        self.unblamed.take()
    }

    fn finish(&mut self) -> Result<(), EngineError> {
        self.connection.close()
    }
}
