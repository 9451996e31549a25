//! The interface that every engine has.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub(crate) use crate::panics::catch_panic;
use crate::{Capabilities, Case, Observation, text};

/// A URL parser under test.
pub trait Engine: Send {
    /// Its name and version.
    fn info(&self) -> &EngineInfo;

    /// Gives one observation for each case, in order. A crash or a hang is an observation; an error
    /// means that the engine cannot go on.
    fn observe(&mut self, cases: &[Case]) -> Result<Vec<Observation>, EngineError>;

    /// Like [`Engine::observe`], but may stop after the first crash or timeout, so that the caller
    /// can think again about the cases after it. Unless there is no case, it answers at least one.
    fn observe_until_fault(&mut self, cases: &[Case]) -> Result<Vec<Observation>, EngineError> {
        self.observe(cases)
    }

    /// The kinds of case that it may be given. See [`observe_supported`].
    fn capabilities(&self) -> Capabilities {
        Capabilities::NONE
    }

    /// Has the next case meet a new process, which no earlier case can have changed. An engine that
    /// has no process of its own does nothing.
    fn restart(&mut self) {}

    /// Stops the engine. An error means that its earlier answers cannot be trusted.
    fn finish(&mut self) -> Result<(), EngineError> {
        Ok(())
    }

    /// While hurried, an engine gives up on a case quickly and does not confirm a fault. That suits
    /// a search among many cases that hang or crash, whose result is then checked at leisure: on
    /// a busy machine, a hurried engine can give a timeout for a case that is sound.
    fn hurry(&mut self, _is_hurried: bool) {}

    /// The latest crash or timeout, since this was last called, that no case repeated alone in a new
    /// process. No observation shows it, as the cases were asked again.
    #[doc(hidden)]
    fn take_unblamed_fault(&mut self) -> Option<Observation> {
        None
    }

    /// The engine as a function, if it is one: many threads can then ask it one case at a time.
    fn as_in_process(&self) -> Option<&InProcess> {
        None
    }
}

/// Like [`Engine::observe`], but a case beyond the engine's capabilities never reaches it, and is
/// [`Observation::Unsupported`]. This crate's own engines see to that themselves.
pub fn observe_supported(
    engine: &mut dyn Engine,
    cases: &[Case],
) -> Result<Vec<Observation>, EngineError> {
    observe_allowed(engine.capabilities(), cases, |cases| engine.observe(cases))
}

/// If `observe` answers only some of its cases, the result ends with its last answer.
#[doc(hidden)]
pub fn observe_allowed(
    capabilities: Capabilities,
    cases: &[Case],
    observe: impl FnOnce(&[Case]) -> Result<Vec<Observation>, EngineError>,
) -> Result<Vec<Observation>, EngineError> {
    if cases.iter().all(|case| capabilities.allows(case)) {
        return observe(cases);
    }
    let allowed: Vec<_> = cases.iter().filter(|case| capabilities.allows(case)).cloned().collect();
    let mut answers = observe(&allowed)?.into_iter();
    let is_whole = answers.len() == allowed.len();
    let answer = |case| match capabilities.allows(case) {
        true => answers.next(),
        false => (is_whole || answers.len() > 0).then_some(Observation::Unsupported),
    };
    Ok(cases.iter().map_while(answer).collect())
}

/// Who answered.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EngineInfo {
    /// The name that expectations and known findings are filed under.
    pub name: String,
    /// The version, as the engine gives it.
    pub version: String,
}

impl EngineInfo {
    /// An engine with this name and version.
    pub fn new(name: impl Into<String>, version: impl Into<String>) -> Self {
        Self { name: name.into(), version: version.into() }
    }
}

impl fmt::Display for EngineInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(text::visible(&format!("{} {}", self.name, self.version)).trim_end())
    }
}

/// Why an engine cannot be used.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum EngineError {
    /// The text names no engine.
    #[error("{0}")]
    Unknown(String),
    /// The engine is not installed, or died before it was ready.
    #[error("cannot start {engine}: {cause}\n{remedy}")]
    #[non_exhaustive]
    Start {
        /// The engine, as it was asked for.
        engine: String,
        /// What went wrong.
        cause: String,
        /// How to get the engine, or how to mend it.
        remedy: String,
    },
    /// [`Options::stop`](crate::Options::stop) was set.
    #[error("interrupted")]
    Interrupted,
    /// The engine started, but does not keep to the protocol.
    #[error("{engine} {cause}")]
    #[non_exhaustive]
    Broken {
        /// The engine's name.
        engine: String,
        /// What it does wrong.
        cause: String,
    },
}

/// An engine that is a function in this process. A panic in it is that case's crash, whose text is
/// `panicked: FILE:LINE: MESSAGE`.
#[derive(Clone)]
pub struct InProcess {
    info: EngineInfo,
    capabilities: Capabilities,
    function: Arc<dyn Fn(&Case) -> Observation + Send + Sync>,
}

impl InProcess {
    /// Makes an engine of `function`.
    ///
    /// Its cases wrap the process's panic hook, which then sees every panic but an engine's.
    pub fn new(
        info: EngineInfo,
        function: impl Fn(&Case) -> Observation + Send + Sync + 'static,
    ) -> Self {
        Self { info, capabilities: Capabilities::NONE, function: Arc::new(function) }
    }

    /// The engine, with a function that takes these kinds of case too. It is given no others.
    #[must_use]
    pub fn with_capabilities(mut self, capabilities: Capabilities) -> Self {
        self.capabilities = capabilities;
        self
    }

    /// Runs one case.
    pub fn observe_one(&self, case: &Case) -> Observation {
        if !self.capabilities.allows(case) {
            return Observation::Unsupported;
        }
        catch_panic(|| (self.function)(case))
            .unwrap_or_else(|message| Observation::Crash(format!("panicked: {message}")))
    }
}

impl Engine for InProcess {
    fn info(&self) -> &EngineInfo {
        &self.info
    }

    fn observe(&mut self, cases: &[Case]) -> Result<Vec<Observation>, EngineError> {
        Ok(cases.iter().map(|case| self.observe_one(case)).collect())
    }

    fn capabilities(&self) -> Capabilities {
        self.capabilities
    }

    fn as_in_process(&self) -> Option<&InProcess> {
        Some(self)
    }
}

impl fmt::Debug for InProcess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("InProcess").field(&self.info).finish()
    }
}
