//! Engines by name.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::external::{self, Browser, Launch, MODULE, Program, RUNTIMES, Runtime};
use crate::{Engine, EngineError, InProcess, builtin, text};

/// An engine as a user names it: `firefox`, `firefox=PATH`, `js:SPECIFIER` or `cmd:COMMAND LINE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EngineSpec {
    text: String,
    kind: Kind,
    path: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Parser,
    Spec,
    Url,
    Ada,
    JavaScript(&'static Runtime),
    Browser(Browser),
    Command,
}

/// Every engine that has a name.
fn kinds() -> impl Iterator<Item = (&'static str, Kind)> {
    let built_in =
        [("parser", Kind::Parser), ("spec", Kind::Spec), ("url", Kind::Url), ("ada", Kind::Ada)];
    let runtimes = RUNTIMES.iter().map(|runtime| (runtime.name, Kind::JavaScript(runtime)));
    let browsers = Browser::ALL.map(|browser| (browser.name(), Kind::Browser(browser)));
    built_in.into_iter().chain(runtimes).chain(browsers)
}

/// How engines outside this process are run.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// How long one case may take. An engine has three times as long to start, and at least five
    /// seconds; a browser at least a minute.
    pub timeout: Duration,
    /// Receives messages for the user, such as the address to open by hand.
    pub notify: Arc<dyn Fn(&str) + Send + Sync>,
    /// While this is set, the engine gives [`EngineError::Interrupted`], and ends any wait for it
    /// within a tenth of a second. It can go on when this is cleared.
    pub stop: Arc<AtomicBool>,
}

impl Default for Options {
    fn default() -> Self {
        Self { timeout: Duration::from_secs(10), notify: Arc::new(|_| {}), stop: Arc::default() }
    }
}

impl EngineSpec {
    /// Every engine that has a name and starts without a person's help.
    pub fn automatic() -> impl Iterator<Item = Self> {
        let kinds = kinds().filter(|(_, kind)| *kind != Kind::Browser(Browser::ByHand));
        kinds.map(|(name, kind)| Self { text: name.to_owned(), kind, path: None })
    }

    /// Starts the engine. Dropping it ends its processes and removes its profile.
    pub fn start(&self, options: &Options) -> Result<Box<dyn Engine>, EngineError> {
        let path = self.path.clone();
        let launcher: Box<dyn Launch> = match self.kind {
            Kind::Parser => return Ok(Box::new(builtin::parser())),
            Kind::Spec => return Ok(Box::new(builtin::spec())),
            Kind::Url => return Ok(Box::new(builtin::url())),
            Kind::Ada => return Ok(Box::new(self.ada()?)),
            Kind::JavaScript(runtime) => Box::new(Program::JavaScript(runtime, path)),
            Kind::Command => Box::new(Program::Shell(self.text["cmd:".len()..].to_owned())),
            Kind::Browser(browser) => Box::new(browser.launcher(path)),
        };
        Ok(Box::new(external::Supervisor::start(self.to_string(), launcher, options.clone())?))
    }

    #[cfg(feature = "ada")]
    fn ada(&self) -> Result<InProcess, EngineError> {
        Ok(builtin::ada())
    }

    #[cfg(not(feature = "ada"))]
    fn ada(&self) -> Result<InProcess, EngineError> {
        Err(EngineError::Start {
            engine: self.to_string(),
            cause: "this build leaves it out".to_owned(),
            remedy: "Build urlproof with its `ada` feature, which needs a C++20 compiler."
                .to_owned(),
        })
    }

    /// The text that this was parsed from.
    pub fn as_str(&self) -> &str {
        &self.text
    }
}

impl FromStr for EngineSpec {
    type Err = EngineError;

    fn from_str(text: &str) -> Result<Self, EngineError> {
        if let Some(command) = text.strip_prefix("cmd:") {
            if command.trim().is_empty() {
                return Err(EngineError::Unknown("a command line must follow \"cmd:\"".to_owned()));
            }
            return Ok(Self { text: text.to_owned(), kind: Kind::Command, path: None });
        }
        if let Some(module) = text.strip_prefix("js:") {
            if module.trim().is_empty() || module.starts_with('=') || module.ends_with('=') {
                let forms = "js:PACKAGE, js:PACKAGE=DIR or js:./PATH";
                return Err(EngineError::Unknown(format!("expected {forms}")));
            }
            let path = Some(expand_home(module));
            return Ok(Self { text: text.to_owned(), kind: Kind::JavaScript(&MODULE), path });
        }
        let (name, path) =
            text.split_once('=').map_or((text, None), |(name, path)| (name, Some(path)));
        let Some((_, kind)) = kinds().find(|(known, _)| *known == name) else {
            let mut names: Vec<_> = kinds().map(|(name, _)| name).collect();
            names.extend(["js:SPECIFIER", "cmd:COMMAND"]);
            return Err(EngineError::Unknown(text::unknown("engine", name, &names)));
        };
        let takes_path =
            matches!(kind, Kind::JavaScript(_) | Kind::Browser(_)) && name != "browser";
        match path {
            Some(_) if !takes_path => Err(EngineError::Unknown(format!(
                "{name} takes no path; run another build of it with cmd:COMMAND"
            ))),
            Some("") => Err(EngineError::Unknown(format!("a path must follow \"{name}=\""))),
            _ => Ok(Self { text: text.to_owned(), kind, path: path.map(expand_home) }),
        }
    }
}

/// A shell leaves the tilde in `firefox=~/build` alone.
pub(crate) fn expand_home(path: &str) -> PathBuf {
    match (path.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => path.into(),
    }
}

impl fmt::Display for EngineSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&text::visible(&self.text))
    }
}
