//! Engines in other processes, which can die, hang or talk nonsense.
//!
//! A [`Session`] is one life of a program or browser. A `Connection` starts sessions and waits for
//! them, and the [`Supervisor`] finds the case behind each fault.

mod browser;
mod child;
mod connection;
mod os;
mod pace;
mod program;
mod runtime;
mod supervisor;
#[cfg(test)]
mod tests;

pub(crate) use browser::Browser;
pub use child::stop_all;
pub(crate) use program::Program;
pub(crate) use runtime::{MODULE, RUNTIMES, Runtime};
pub(crate) use supervisor::Supervisor;

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::{Capabilities, Case, EngineInfo, Observation, Options, text};

/// The script with which the JavaScript runtimes and the browsers run a case.
const OBSERVE_JS: &str = include_str!("../../js/observe.js");

/// Starts an engine, as often as it takes.
pub(crate) trait Launch: Send {
    /// The error is the cause. It gives up when [`Options::stop`] is set.
    fn launch(&mut self, options: &Options) -> Result<(Greeting, Box<dyn Session>), String>;

    /// What to tell someone whose engine does not start.
    fn remedy(&self) -> &'static str;

    /// Whether a person has to help each time, so that no restart is worth the time that it saves.
    fn needs_person(&self) -> bool {
        false
    }
}

/// What an engine says of itself.
pub(crate) struct Greeting {
    info: EngineInfo,
    capabilities: Capabilities,
}

/// One life of an engine. After a fault it is dropped, which ends the engine.
pub(crate) trait Session: Send {
    /// Sends all of `cases` ahead. Every earlier case has been answered.
    fn send(&mut self, cases: &[Case]);

    /// Adds the next answers to `answers` as soon as there are any, or adds none after `wait`.
    fn receive(&mut self, wait: Duration, answers: &mut Vec<Observation>) -> Result<(), Fault>;

    /// Whether an answer that is missing or extra would put the later ones to the wrong cases.
    fn can_slip(&self) -> bool {
        true
    }

    /// Waits up to `patience` for an answer that no case asked for.
    fn surplus(&mut self, _patience: Duration) -> Option<Fault> {
        None
    }

    /// Tells the engine that no case will follow.
    fn close(&mut self) {}
}

pub(crate) enum Fault {
    Died(String),
    Nonsense(String),
    Hung,
}

impl Fault {
    /// A predicate that follows "it".
    fn describe(&self) -> &str {
        match self {
            Self::Died(why) | Self::Nonsense(why) => why,
            Self::Hung => "gave no answer in time",
        }
    }
}

/// The longest that anything blocks without looking at [`Options::stop`].
const POLL: Duration = Duration::from_millis(50);

/// Calls `attempt`, which waits for the time that it is given, until it has a result. Returns that,
/// and how long the attempts before it waited. Gives [`Fault::Hung`] after `patience`, or when `stop`
/// is set.
///
/// It adds up the waits and reads no clock, so that no time counts in which this process did not run.
fn wait_for<T>(
    patience: Duration,
    stop: &AtomicBool,
    mut attempt: impl FnMut(Duration) -> Result<Option<T>, Fault>,
) -> Result<(T, Duration), Fault> {
    let mut waited = Duration::ZERO;
    while waited < patience && !stop.load(Ordering::Relaxed) {
        let wait = POLL.min(patience - waited);
        if let Some(result) = attempt(wait)? {
            return Ok((result, waited));
        }
        waited += wait;
    }
    Err(Fault::Hung)
}

fn parse_answer(line: &[u8]) -> Result<Observation, Fault> {
    let nonsense = |why| Fault::Nonsense(format!("answered nonsense ({why}): {}", excerpt(line)));
    let line = str::from_utf8(line).map_err(|_| nonsense("not UTF-8"))?;
    match serde_json::from_str(line).map_err(|_| nonsense("not an observation"))? {
        Observation::Url(getters) if getters.iter().next().is_none() => Err(nonsense("no getter")),
        observation => Ok(observation),
    }
}

fn excerpt(line: &[u8]) -> String {
    text::visible(&text::abridged(String::from_utf8_lossy(line).trim_end(), 200))
}

/// How long the answer to a case line of this length may be. Percent-encoding triples a byte, IDNA
/// can multiply it further, and several getters repeat the result.
fn answer_limit(case_length: usize) -> usize {
    (1 << 20) + case_length.saturating_mul(100).min(512 << 20)
}
