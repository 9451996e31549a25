//! Runs commands where the user can see them.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

/// The log says how long a command took if it is at least this, to show where CI's time goes.
const WORTH_TIMING: Duration = Duration::from_secs(10);

pub(crate) fn root() -> PathBuf {
    let own =
        env::var_os("CARGO_MANIFEST_DIR").map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    own.parent().unwrap_or(&own).to_owned()
}

pub(crate) fn target_folder() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

pub(crate) fn program_in(folder: &Path, name: &str) -> PathBuf {
    folder.join(name).with_extension(env::consts::EXE_EXTENSION)
}

/// `program` with `words`, which are split at spaces.
pub(crate) fn command(program: impl AsRef<Path>, words: &str) -> Command {
    let mut command = Command::new(program.as_ref());
    command.args(words.split_whitespace());
    // These describe xtask's own package, and a build script that watches them would run again.
    for (name, _) in env::vars_os() {
        if name.to_str().is_some_and(|name| {
            name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")
        }) {
            command.env_remove(name);
        }
    }
    command
}

pub(crate) fn cargo(words: &str) -> Command {
    command(env::var_os("CARGO").unwrap_or("cargo".into()), words)
}

pub(crate) fn npm(words: &str) -> Command {
    command(if cfg!(windows) { "npm.cmd" } else { "npm" }, words)
}

pub(crate) trait Run {
    /// Fails unless the command exits with this status.
    fn run_expecting(&mut self, status: i32) -> Result<()>;

    /// The command's standard output.
    fn read(&mut self) -> Result<String>;

    fn run(&mut self) -> Result<()> {
        self.run_expecting(0)
    }
}

impl Run for Command {
    fn run_expecting(&mut self, expected: i32) -> Result<()> {
        let line = describe(self);
        eprintln!("$ {line}");
        let start = Instant::now();
        let status = self.status().with_context(|| format!("cannot run `{line}`"))?;
        if start.elapsed() >= WORTH_TIMING {
            eprintln!("{} s for `{line}`", start.elapsed().as_secs());
        }
        ensure!(status.code() == Some(expected), "`{line}` ended with {status}");
        Ok(())
    }

    fn read(&mut self) -> Result<String> {
        let line = describe(self);
        let output = self
            .stderr(Stdio::inherit())
            .output()
            .with_context(|| format!("cannot run `{line}`"))?;
        ensure!(output.status.success(), "`{line}` ended with {}", output.status);
        Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }
}

fn describe(command: &Command) -> String {
    let program = Path::new(command.get_program()).file_name().unwrap_or_default();
    [program]
        .into_iter()
        .chain(command.get_args())
        .map(|word| word.to_string_lossy())
        .collect::<Vec<_>>()
        .join(" ")
}
