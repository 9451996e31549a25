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
    /// Whether the engine, since its last fault, has answered a case that would have stalled a batch.
    pub(super) was_slow: bool,
    pub(super) pace: Pace,
    /// How long the exchange with the last fault could be silent.
    last_limit: Duration,
    live: Option<Live>,
}

struct Live {
    session: Box<dyn Session>,
    is_new: bool,
    /// How many answers are still to come for an exchange that was interrupted.
    owed: usize,
}

/// An exchange that ended in a fault. The engine has been ended.
pub(super) struct Failed {
    /// The answers that came before it. An engine that holds them back may have got further.
    pub(super) answers: Vec<Observation>,
    pub(super) fault: Fault,
    /// See [`Session::can_slip`].
    pub(super) can_slip: bool,
    /// Whether it was one case in a new engine, which had all the time that a case is due.
    pub(super) was_alone: bool,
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
            was_slow: false,
            pace,
            last_limit: Duration::MAX,
            live,
        })
    }

    /// Asks the engine. One case in a new engine has the whole timeout, unless the engine is hurried.
    /// Anything else is given up on after a silence that is long for this engine.
    pub(super) fn exchange(
        &mut self,
        cases: &[Case],
        surplus_patience: Duration,
    ) -> Result<Exchange, EngineError> {
        let mut live = self.take_live()?;
        let was_alone = live.is_new && cases.len() == 1;
        let is_thorough = !self.is_hurried && (was_alone || self.launcher.needs_person());
        let bytes = cases.iter().flat_map(Case::texts).map(str::len).sum();
        let limit = self.pace.limit(bytes, live.is_new, self.is_hurried).min(self.options.timeout);
        let patience = if is_thorough { self.options.timeout } else { limit };

        live.session.send(cases);
        live.owed = cases.len();
        let mut answers = Vec::with_capacity(cases.len());
        let result = self.collect(&mut live, patience, &mut answers);
        self.has_answered |= !answers.is_empty();
        let fault = match result {
            Ok(longest_silence) => {
                self.was_slow |= longest_silence > self.last_limit / 2;
                live.session.surplus(surplus_patience)
            }
            // The engine is kept, as the caller may want a last word with it and a start is slow.
            Err(Fault::Hung) if self.options.stop.load(Ordering::Relaxed) => {
                self.live = Some(live);
                return Err(EngineError::Interrupted);
            }
            Err(fault) => Some(fault),
        };
        Ok(match fault {
            Some(fault) => {
                (self.was_slow, self.last_limit) = (false, patience);
                Err(Failed { answers, fault, can_slip: live.session.can_slip(), was_alone })
            }
            None => {
                self.live = Some(live);
                Ok(answers)
            }
        })
    }

    /// Waits for all the answers that are owed, and returns the longest silence.
    fn collect(
        &mut self,
        live: &mut Live,
        patience: Duration,
        answers: &mut Vec<Observation>,
    ) -> Result<Duration, Fault> {
        let (mut first, mut longest) = (Duration::ZERO, Duration::ZERO);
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
                first = earlier_waits + last_wait;
                self.pace.note_silence(first, true);
            } else {
                longest = longest.max(earlier_waits + last_wait);
            }
        }
        self.pace.note_silence(longest, false);
        Ok(longest.max(first))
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
        Ok(launch(&self.label, self.launcher.as_mut(), &self.options, &mut self.pace)?.1)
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
