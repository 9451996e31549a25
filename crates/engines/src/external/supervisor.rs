//! Turns an engine's death into a result of the one case that causes it.

use std::sync::atomic::Ordering;
use std::time::Duration;

use super::{Fault, FaultKind, Launch, Session};
use crate::{Case, Engine, EngineError, EngineInfo, Observation, Options, text};

/// Large enough to hide the round trip, and small enough to go through one case at a time.
const BATCH_CASES: usize = 4000;
const BATCH_BYTES: usize = 4 << 20;
/// How long to wait for a second answer to one case, where there is reason to expect one.
const SURPLUS_PATIENCE: Duration = Duration::from_millis(3);
const HURRIED_TIMEOUT: Duration = Duration::from_millis(250);

pub(crate) struct Supervisor {
    label: String,
    launcher: Box<dyn Launch>,
    options: Options,
    info: EngineInfo,
    session: Option<Box<dyn Session>>,
    is_hurried: bool,
    batches: u64,
    /// The cost of the faults so far, until the engine answers for the first time.
    cost_without_answer: Option<u32>,
}

impl Supervisor {
    pub(crate) fn start(
        label: String,
        mut launcher: Box<dyn Launch>,
        options: Options,
    ) -> Result<Self, EngineError> {
        let (info, session) = launch(&label, launcher.as_mut(), &options)?;
        Ok(Self {
            label,
            launcher,
            options,
            info,
            session: Some(session),
            is_hurried: false,
            batches: 0,
            cost_without_answer: Some(0),
        })
    }

    /// Answers at least one case from the start of `batch`.
    fn observe_some(&mut self, batch: &[Case]) -> Result<Vec<Observation>, EngineError> {
        // Waiting costs little beside a large batch. Only a search sends many small ones.
        self.batches += 1;
        let patience =
            if batch.len() > 100 || self.batches < 50 { SURPLUS_PATIENCE } else { Duration::ZERO };
        let Fault { mut answers, suspects, kind } = match self.exchange(batch, patience)? {
            Ok(answers) => return Ok(answers),
            Err(fault) if self.is_hurried && batch.len() == 1 => {
                return Ok(vec![self.blame(fault)?]);
            }
            Err(fault) => fault,
        };
        // The first case without an answer is the likely cause, and a new engine can confirm that.
        if (suspects.is_none() && !answers.is_empty() || batch.len() == 1)
            && let Some(suspect) = batch.get(answers.len())
            && let Err(fault) = self.exchange(std::slice::from_ref(suspect), SURPLUS_PATIENCE)?
        {
            // The answers before it have slipped if the engine passed over a case, so they are
            // asked for again. This time exactly that many must come.
            let before = &batch[..answers.len()];
            let again = if before.is_empty() {
                Ok(Vec::new())
            } else {
                self.exchange(before, SURPLUS_PATIENCE)?
            };
            if let Ok(mut answers) = again {
                answers.push(self.blame(fault)?);
                return Ok(answers);
            }
        }

        // A program's answers were held back, or have slipped out of step. So none of them is kept.
        if suspects.is_none() {
            answers.clear();
        }
        let patience =
            if matches!(kind, FaultKind::Nonsense(_)) { SURPLUS_PATIENCE } else { Duration::ZERO };
        for case in batch[answers.len()..].chunks(1).take(suspects.unwrap_or(usize::MAX)) {
            let mut result = self.exchange(case, patience)?;
            if result.is_err() {
                result = self.exchange(case, SURPLUS_PATIENCE)?;
            }
            match result {
                Ok(answer) => answers.extend(answer),
                Err(fault) => {
                    answers.push(self.blame(fault)?);
                    return Ok(answers);
                }
            }
        }
        (self.options.notify)(&format!(
            "{} was restarted, and no case is to blame: alone, each was answered. It {}",
            self.info,
            text::visible(kind.describe().lines().next().unwrap_or_default()),
        ));
        Ok(answers)
    }

    /// Asks the engine, which is started if need be and ended after a fault.
    fn exchange(
        &mut self,
        cases: &[Case],
        patience: Duration,
    ) -> Result<Result<Vec<Observation>, Fault>, EngineError> {
        if self.options.stop.load(Ordering::Relaxed) {
            return Err(EngineError::Interrupted);
        }
        self.check_in_step(Duration::ZERO)?;
        let mut session = match self.session.take() {
            Some(session) => session,
            None => launch(&self.label, self.launcher.as_mut(), &self.options)?.1,
        };
        let timeout = if self.is_hurried { HURRIED_TIMEOUT } else { Duration::MAX };
        let result = session.exchange(cases, timeout.min(self.options.timeout));
        let result = result.and_then(|answers| session.surplus(patience).map_or(Ok(answers), Err));
        if result.is_ok() {
            self.session = Some(session);
        }
        if result.as_ref().map_or_else(|fault| !fault.answers.is_empty(), |_| true) {
            self.cost_without_answer = None;
        }
        Ok(result)
    }

    fn check_in_step(&mut self, patience: Duration) -> Result<(), EngineError> {
        match self.session.as_mut().and_then(|session| session.surplus(patience)) {
            Some(fault) => Err(self.broken(format!(
                "is out of step, so its answers cannot be trusted: it {}",
                fault.kind.describe()
            ))),
            None => Ok(()),
        }
    }

    fn blame(&mut self, fault: Fault) -> Result<Observation, EngineError> {
        // An engine that answers nothing at all would otherwise take hours to fail every case.
        if let Some(cost) = &mut self.cost_without_answer {
            *cost += if matches!(fault.kind, FaultKind::Hung) { 10 } else { 1 };
            if *cost >= 30 {
                let hint = "It must write and flush one line for each case.";
                return Err(self.broken(format!(
                    "has not answered any case: it {}\n{hint}",
                    fault.kind.describe()
                )));
            }
        }
        Ok(match fault.kind {
            FaultKind::Died(why) | FaultKind::Nonsense(why) => Observation::Crash(why),
            FaultKind::Hung => Observation::Timeout,
        })
    }

    fn broken(&self, cause: String) -> EngineError {
        EngineError::Broken { engine: text::visible(&self.info.name), cause: visible_lines(&cause) }
    }
}

impl Engine for Supervisor {
    fn info(&self) -> &EngineInfo {
        &self.info
    }

    fn observe(&mut self, cases: &[Case]) -> Result<Vec<Observation>, EngineError> {
        crate::engine::observe_allowed(self.capabilities(), cases, |cases| {
            let mut observations = Vec::with_capacity(cases.len());
            while observations.len() < cases.len() {
                let rest = &cases[observations.len()..];
                let mut bytes = 0;
                let fits = |case: &&Case| {
                    bytes += case.texts().map(str::len).sum::<usize>();
                    bytes <= BATCH_BYTES
                };
                let count = rest.iter().take(BATCH_CASES).take_while(fits).count().max(1);
                observations.append(&mut self.observe_some(&rest[..count])?);
            }
            Ok(observations)
        })
    }

    fn restart(&mut self) {
        self.session = None;
    }

    fn hurry(&mut self, is_hurried: bool) {
        self.is_hurried = is_hurried;
    }

    fn finish(&mut self) -> Result<(), EngineError> {
        if let Some(session) = &mut self.session {
            session.close();
        }
        let result = self.check_in_step(Duration::from_millis(500));
        self.session = None;
        result
    }
}

fn launch(
    label: &str,
    launcher: &mut dyn Launch,
    options: &Options,
) -> Result<(EngineInfo, Box<dyn Session>), EngineError> {
    launcher.launch(options).map_err(|cause| EngineError::Start {
        engine: label.to_owned(),
        cause: visible_lines(&cause),
        remedy: launcher.remedy().to_owned(),
    })
}

fn visible_lines(message: &str) -> String {
    message.lines().map(text::visible).collect::<Vec<_>>().join("\n")
}

impl FaultKind {
    /// A predicate that follows "it".
    pub(super) fn describe(&self) -> &str {
        match self {
            Self::Died(why) | Self::Nonsense(why) => why,
            Self::Hung => "gave no answer in time",
        }
    }
}
