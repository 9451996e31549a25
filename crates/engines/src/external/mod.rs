//! Engines in other processes, which can die, hang or talk nonsense.

mod browser;
mod child;
mod program;
mod supervisor;

pub(crate) use browser::Browser;
pub use child::stop_all;
pub(crate) use program::Program;
pub(crate) use supervisor::Supervisor;

use std::time::Duration;

use crate::{Case, EngineInfo, Getter, Observation, Options, text};

/// The script with which Node and the browsers run a case.
const OBSERVE_JS: &str = include_str!("../../js/observe.js");

/// Starts an engine, as often as it takes.
pub(crate) trait Launch: Send {
    /// The error is the cause.
    fn launch(&mut self, options: &Options) -> Result<(EngineInfo, Box<dyn Session>), String>;

    /// What to tell someone whose engine does not start.
    fn remedy(&self) -> &'static str;
}

/// One life of an engine. After a fault it is dropped, which ends the engine.
pub(crate) trait Session: Send {
    /// Sends all of `cases` ahead, and waits for their answers.
    fn exchange(&mut self, cases: &[Case], timeout: Duration) -> Result<Vec<Observation>, Fault>;

    /// Waits up to `patience` for an answer that no case asked for.
    fn surplus(&mut self, _patience: Duration) -> Option<Fault> {
        None
    }

    /// Tells the engine that no case will follow.
    fn close(&mut self) {}
}

pub(crate) struct Fault {
    /// The answers that came before it. An engine that buffers them may have got further.
    answers: Vec<Observation>,
    /// If those answers are sure to belong to their cases, how many cases after them were under way.
    suspects: Option<usize>,
    kind: FaultKind,
}

enum FaultKind {
    Died(String),
    Nonsense(String),
    Hung,
}

impl From<FaultKind> for Fault {
    fn from(kind: FaultKind) -> Self {
        Self { answers: Vec::new(), suspects: None, kind }
    }
}

fn case_line(case: &Case) -> String {
    case.to_line(false)
}

fn parse_answer(line: &[u8]) -> Result<Observation, FaultKind> {
    let parsed =
        str::from_utf8(line).map_err(|_| "not UTF-8").and_then(|line| match serde_json::from_str(
            line,
        )
        .map_err(|_| "not an observation")?
        {
            Observation::Url(getters) if getters.get(Getter::Href).is_none() => Err("no href"),
            observation => Ok(observation),
        });
    parsed
        .map_err(|why| FaultKind::Nonsense(format!("answered nonsense ({why}): {}", excerpt(line))))
}

fn excerpt(line: &[u8]) -> String {
    text::visible(&text::abridged(String::from_utf8_lossy(line).trim_end(), 200))
}

/// How long the answer to a case line of this length may be. Percent-encoding triples a byte, IDNA
/// can multiply it further, and several getters repeat the result.
fn answer_limit(case_length: usize) -> usize {
    (1 << 20) + case_length.saturating_mul(100).min(512 << 20)
}
