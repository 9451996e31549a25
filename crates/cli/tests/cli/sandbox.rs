//! An empty folder to run the program in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_urlproof");

pub(crate) struct Sandbox(TempDir);

pub(crate) struct Ran {
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

pub(crate) fn fixture(name: &str) -> String {
    format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub(crate) fn in_repository(name: &str) -> String {
    format!("{}/../../{name}", env!("CARGO_MANIFEST_DIR"))
}

pub(crate) fn faulty_engine() -> String {
    format!("cmd:sh '{}'", fixture("faulty.sh"))
}

/// An engine named `mine` that is the in-house parser, with a sed script applied to each answer.
pub(crate) fn bent_engine(version: &str, sed: &str) -> String {
    let greeting = format!(r#"{{"protocol": 1, "name": "mine", "version": "{version}"}}"#);
    format!(
        "cmd:echo '{greeting}'; '{BINARY}' eval | while IFS= read -r line; do printf '%s\\n' \"$line\" | sed '{sed}'; done"
    )
}

pub(crate) fn wait_for(what: &str, mut is_done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_done() {
        assert!(start.elapsed() < Duration::from_secs(120), "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub(crate) fn signal(name: &str, pid: u32) {
    assert!(
        Command::new("sh").args(["-c", &format!("kill -{name} {pid}")]).status().unwrap().success()
    );
}

impl Sandbox {
    pub(crate) fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        fs::create_dir(sandbox.path("tmp")).unwrap();
        sandbox
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn write_lines(&self, name: &str, lines: impl IntoIterator<Item = Value>) {
        self.write(name, lines.into_iter().map(|line| format!("{line}\n")).collect::<String>());
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn read_json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub(crate) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.path(""))
            .env("URLPROOF_CACHE_DIR", self.path("cache"))
            .env("TMPDIR", self.path("tmp"));
        command
            .env_remove("CLICOLOR_FORCE")
            .env("URLPROOF", BINARY)
            .env("URLPROOF_SANDBOX", self.path(""));
        command
    }

    /// Runs urlproof with `words`, which are split at spaces. Each `{}` stands for one of `extra`.
    #[track_caller]
    pub(crate) fn run(&self, status: i32, words: &str, extra: &[&str]) -> Ran {
        let mut extra = extra.iter();
        let args =
            words.split(' ').map(|word| if word == "{}" { extra.next().unwrap() } else { word });
        finish(self.command(BINARY).args(args), status)
    }

    /// Runs a shell script, in which `$URLPROOF` is the program.
    #[track_caller]
    pub(crate) fn shell(&self, status: i32, script: &str) -> Ran {
        finish(self.command("sh").args(["-c", script]), status)
    }
}

#[track_caller]
fn finish(command: &mut Command, status: i32) -> Ran {
    let output = command.output().unwrap();
    let ran = Ran {
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    };
    assert_eq!(
        output.status.code(),
        Some(status),
        "{command:?}\n{:.3000}\n{}",
        ran.stdout,
        ran.stderr
    );
    assert!(!ran.stderr.contains("panicked"), "{}", ran.stderr);
    ran
}

impl Ran {
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    pub(crate) fn json_lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    pub(crate) fn prints(&self, text: &str) -> &Self {
        assert!(self.stdout.contains(text), "no {text:?} in:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub(crate) fn says(&self, text: &str) -> &Self {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self
    }
}

/// The string at `key` in each element of a list.
pub(crate) fn column<'a>(list: &'a Value, key: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap()).collect()
}
