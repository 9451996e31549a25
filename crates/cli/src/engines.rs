//! The options that choose and start engines.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, bail};
use clap::Args;
use jiff::SignedDuration;
use urlproof_engines::{Engine, EngineSpec, Options, text};

use crate::{output, signals};

#[derive(Args)]
pub(crate) struct EngineArgs {
    /// parser, spec, url, ada, node, deno, bun, whatwg-url, jsdom, chromium, firefox, webkit,
    /// browser, js:PACKAGE, js:./FILE or 'cmd:COMMAND LINE'. NAME=PATH picks a build
    #[arg(short, long = "engine", value_name = "ENGINE")]
    engines: Vec<EngineSpec>,
    /// How long one case may take in another process
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = parse_duration)]
    timeout: Duration,
}

impl EngineArgs {
    pub(crate) fn specs(&self, default: &str) -> Result<Vec<EngineSpec>> {
        Ok(if self.engines.is_empty() { vec![default.parse()?] } else { self.engines.clone() })
    }

    /// Starts all the engines at once.
    pub(crate) fn start(&self, default: &str) -> Result<Vec<Box<dyn Engine>>> {
        let options = self.options();
        let started = in_parallel(self.specs(default)?, |spec| spec.start(&options));
        Ok(started.into_iter().collect::<Result<_, _>>()?)
    }

    /// Starts an engine that another flag names.
    #[allow(dead_code)]
    pub(crate) fn start_other(&self, spec: &EngineSpec) -> Result<Box<dyn Engine>> {
        Ok(spec.start(&self.options())?)
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.timeout = self.timeout;
        options.notify = Arc::new(output::note);
        options.stop = signals::STOP.clone();
        options
    }

    /// The flags that would start this engine again.
    pub(crate) fn flags_for(&self, spec: &EngineSpec) -> String {
        let is_default = self.timeout == Options::default().timeout;
        let timeout = if is_default {
            String::new()
        } else {
            format!(" --timeout {}ms", self.timeout.as_millis())
        };
        format!("-e {}{timeout}", text::shell_word(spec.as_str()))
    }
}

/// Each item on a thread of its own, as engines mostly wait.
pub(crate) fn in_parallel<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    std::thread::scope(|scope| {
        let work = &work;
        let threads: Vec<_> =
            items.into_iter().map(|item| scope.spawn(move || work(item))).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    })
}

/// Files are kept by engine name, so two engines of one name would write over each other.
pub(crate) fn require_distinct_names(engines: &[Box<dyn Engine>], why: &str) -> Result<()> {
    for (index, engine) in engines.iter().enumerate() {
        if engines[..index].iter().any(|other| other.info().name == engine.info().name) {
            bail!(
                "two engines are named {}, and {why}; run them one at a time",
                text::quoted(&engine.info().name)
            );
        }
    }
    Ok(())
}

pub(crate) fn parse_duration(text: &str) -> Result<Duration, String> {
    let parsed = text.parse::<SignedDuration>().or_else(|_| format!("{text}s").parse());
    let duration = parsed
        .ok()
        .and_then(|duration| Duration::try_from(duration).ok())
        .filter(|duration| !duration.is_zero());
    duration.ok_or_else(|| "expected a time above zero, such as 500ms, 10s or 2m".to_owned())
}
