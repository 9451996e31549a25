//! Starts an engine when it is needed, and waits for its answers.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::pace::Pace;
use super::{Fault, Greeting, Launch, POLL, Session, wait_for};
use crate::{Case, EngineError, Observation, Options, text};

/// How long to wait for a second answer to one case, where there is reason to expect one.
pub(super) const SURPLUS_PATIENCE: Duration = Duration::from_millis(3);

pub(super) struct Connection {
    label: String,
    launcher: Box<dyn Launch>,
    pub(super) options: Options,
    pub(super) greeting: Greeting,
    pub(super) is_hurried: bool,
    /// Whether any of the engine's processes has answered anything.
    pub(super) has_answered: bool,
    pub(super) pace: Pace,
    live: Option<Live>,
    stalled: Option<Stalled>,
}

struct Live {
    session: Box<dyn Session>,
    is_new: bool,
    /// How many answers are still to come for an exchange that was interrupted.
    owed: usize,
}

/// A process that has gone silent in a batch. It is kept while another looks for a case that hangs,
/// because it may only be slow, or short of CPU.
struct Stalled {
    live: Live,
    answers: Vec<Observation>,
    /// What has happened since: it has answered again, or has had this fault.
    news: Option<Result<(), Fault>>,
}

/// An exchange that ended in a fault. The engine has been ended, or set aside as stalled.
pub(super) struct Failed {
    /// The answers that came before it. An engine that holds them back may have got further.
    pub(super) answers: Vec<Observation>,
    pub(super) fault: Fault,
    /// See [`Session::can_slip`].
    pub(super) can_slip: bool,
    /// Whether it was one case in a new engine, which had all the time that a case is due.
    pub(super) was_alone: bool,
    /// Whether it is a silence of less than the timeout, which proves nothing.
    pub(super) is_early: bool,
}

/// How an exchange is waited for.
#[derive(Clone, Copy)]
struct Terms {
    /// The longest silence before an answer.
    patience: Duration,
    surplus_patience: Duration,
    was_alone: bool,
    may_set_aside: bool,
}

pub(super) type Exchange = Result<Vec<Observation>, Failed>;

impl Connection {
    pub(super) fn open(
        label: String,
        mut launcher: Box<dyn Launch>,
        options: Options,
    ) -> Result<Self, EngineError> {
        let mut pace = Pace::default();
        let (greeting, live) = launch(&label, launcher.as_mut(), &options, &mut pace)?;
        let live = Some(live);
        Ok(Self {
            label,
            launcher,
            options,
            greeting,
            is_hurried: false,
            has_answered: false,
            pace,
            live,
            stalled: None,
        })
    }

    /// Asks the engine. One case in a new engine has the whole timeout, unless the engine is hurried.
    /// Anything else is given up on after a silence that is long for this engine.
    pub(super) fn exchange(
        &mut self,
        cases: &[Case],
        surplus_patience: Duration,
    ) -> Result<Exchange, EngineError> {
        self.ask(cases, surplus_patience, false)
    }

    /// Like [`Self::exchange`], but an engine that may only be slow is set aside, and not ended.
    pub(super) fn exchange_batch(
        &mut self,
        cases: &[Case],
        surplus_patience: Duration,
    ) -> Result<Exchange, EngineError> {
        self.ask(cases, surplus_patience, true)
    }

    fn ask(
        &mut self,
        cases: &[Case],
        surplus_patience: Duration,
        may_set_aside: bool,
    ) -> Result<Exchange, EngineError> {
        let mut live = self.take_live()?;
        let was_alone = live.is_new && cases.len() == 1;
        let is_thorough = !self.is_hurried && (was_alone || self.launcher.needs_person());
        let patience = if is_thorough { self.options.timeout } else { self.limit(cases, &live) };
        let terms = Terms {
            patience,
            surplus_patience,
            was_alone,
            may_set_aside: may_set_aside && !is_thorough && !self.is_hurried,
        };
        live.session.send(cases);
        live.owed = cases.len();
        self.await_answers(live, Vec::with_capacity(cases.len()), terms)
    }

    fn limit(&self, cases: &[Case], live: &Live) -> Duration {
        let bytes = cases.iter().flat_map(Case::texts).map(str::len).sum();
        self.pace.limit(bytes, live.is_new, self.is_hurried).min(self.options.timeout)
    }

    /// Whether the stalled process has answered again. This does not wait.
    pub(super) fn stalled_has_answered(&mut self) -> bool {
        let Some(Stalled { live, answers, news }) = &mut self.stalled else { return false };
        if news.is_none() {
            let count = answers.len();
            let received = live.session.receive(Duration::ZERO, answers);
            live.owed -= answers.len() - count;
            *news = (received.is_err() || answers.len() > count).then_some(received);
        }
        matches!(news, Some(Ok(())))
    }

    /// Goes on with the stalled process's exchange of `cases`, if there is one. One that is still
    /// silent gets the whole timeout, and no further chance.
    pub(super) fn resume(&mut self, cases: &[Case]) -> Result<Option<Exchange>, EngineError> {
        let has_answered = self.stalled_has_answered();
        let Some(Stalled { live, answers, news }) = self.stalled.take() else { return Ok(None) };
        self.pace.note_false_alarm(self.options.timeout);
        let terms = Terms {
            patience: if has_answered { self.limit(cases, &live) } else { self.options.timeout },
            surplus_patience: SURPLUS_PATIENCE,
            was_alone: false,
            may_set_aside: has_answered,
        };
        match news {
            Some(Err(fault)) => Ok(Some(Err(self.fail(live, answers, fault, terms)))),
            _ => self.await_answers(live, answers, terms).map(Some),
        }
    }

    pub(super) fn is_running(&self) -> bool {
        self.live.is_some()
    }

    pub(super) fn end_stalled(&mut self) {
        self.stalled = None;
    }

    fn await_answers(
        &mut self,
        mut live: Live,
        mut answers: Vec<Observation>,
        terms: Terms,
    ) -> Result<Exchange, EngineError> {
        let result = self.collect(&mut live, terms.patience, &mut answers);
        self.has_answered |= !answers.is_empty();
        let fault = match result {
            Ok(()) => live.session.surplus(terms.surplus_patience),
            // The engine is kept, as the caller may want a last word with it and a start is slow.
            Err(Fault::Hung) if self.options.stop.load(Ordering::Relaxed) => {
                self.live = Some(live);
                return Err(EngineError::Interrupted);
            }
            Err(fault) => Some(fault),
        };
        Ok(match fault {
            Some(fault) => Err(self.fail(live, answers, fault, terms)),
            None => {
                self.live = Some(live);
                Ok(answers)
            }
        })
    }

    fn fail(
        &mut self,
        live: Live,
        answers: Vec<Observation>,
        fault: Fault,
        terms: Terms,
    ) -> Failed {
        let (can_slip, has_hung) = (live.session.can_slip(), matches!(fault, Fault::Hung));
        if has_hung && terms.may_set_aside {
            // The next case to be tried alone must not meet the process of an earlier search.
            self.live = None;
            self.stalled = Some(Stalled { live, answers: answers.clone(), news: None });
        }
        let is_early = has_hung && terms.patience < self.options.timeout;
        Failed { answers, fault, can_slip, was_alone: terms.was_alone, is_early }
    }

    /// Waits for all the answers that are owed.
    fn collect(
        &mut self,
        live: &mut Live,
        patience: Duration,
        answers: &mut Vec<Observation>,
    ) -> Result<(), Fault> {
        let mut longest = Duration::ZERO;
        while live.owed > 0 {
            let count = answers.len();
            let waited = wait_for(patience, &self.options.stop, |wait| {
                let start = Instant::now();
                live.session.receive(wait, answers)?;
                Ok((answers.len() > count).then(|| start.elapsed().min(POLL)))
            });
            live.owed -= answers.len() - count;
            let (last_wait, earlier_waits) = waited?;
            if std::mem::take(&mut live.is_new) {
                self.pace.note_silence(earlier_waits + last_wait, true);
            } else {
                longest = longest.max(earlier_waits + last_wait);
            }
        }
        self.pace.note_silence(longest, false);
        Ok(())
    }

    /// An engine that owes no answer, which is started if need be.
    fn take_live(&mut self) -> Result<Live, EngineError> {
        if self.options.stop.load(Ordering::Relaxed) {
            return Err(EngineError::Interrupted);
        }
        if let Some(mut live) = self.live.take() {
            let patience = self.pace.limit(0, live.is_new, true);
            if live.owed == 0 || self.collect(&mut live, patience, &mut Vec::new()).is_ok() {
                self.check_in_step(&mut live, Duration::ZERO)?;
                return Ok(live);
            }
        }
        loop {
            match launch(&self.label, self.launcher.as_mut(), &self.options, &mut self.pace) {
                // An engine may hold a port or a lock, so that only one can run at a time.
                Err(EngineError::Start { .. }) if self.stalled.take().is_some() => {}
                launched => return Ok(launched?.1),
            }
        }
    }

    fn check_in_step(&self, live: &mut Live, patience: Duration) -> Result<(), EngineError> {
        match live.session.surplus(patience) {
            Some(fault) => Err(self.broken(&format!(
                "is out of step, so its answers cannot be trusted: it {}",
                fault.describe()
            ))),
            None => Ok(()),
        }
    }

    pub(super) fn restart(&mut self) {
        let needs_person = self.launcher.needs_person();
        self.live.take_if(|live| !needs_person && (!live.is_new || live.owed > 0));
    }

    pub(super) fn close(&mut self) -> Result<(), EngineError> {
        let Some(mut live) = self.live.take().filter(|live| live.owed == 0) else { return Ok(()) };
        live.session.close();
        // A program that exits at the end of its input ends each of these waits at once.
        for _ in (0..10).take_while(|_| !self.options.stop.load(Ordering::Relaxed)) {
            self.check_in_step(&mut live, POLL)?;
        }
        Ok(())
    }

    pub(super) fn broken(&self, cause: &str) -> EngineError {
        let engine = text::visible(&self.greeting.info.name);
        EngineError::Broken { engine, cause: visible_lines(cause) }
    }
}

fn launch(
    label: &str,
    launcher: &mut dyn Launch,
    options: &Options,
    pace: &mut Pace,
) -> Result<(Greeting, Live), EngineError> {
    let start = Instant::now();
    match launcher.launch(options) {
        Ok((greeting, session)) => {
            pace.note_launch(start.elapsed());
            Ok((greeting, Live { session, is_new: true, owed: 0 }))
        }
        Err(_) if options.stop.load(Ordering::Relaxed) => Err(EngineError::Interrupted),
        Err(cause) => Err(EngineError::Start {
            engine: label.to_owned(),
            cause: visible_lines(&cause),
            remedy: launcher.remedy().to_owned(),
        }),
    }
}

fn visible_lines(message: &str) -> String {
    message.lines().map(text::visible).collect::<Vec<_>>().join("\n")
}
