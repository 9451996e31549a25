//! The scripts of the GitHub action, run as a runner runs them.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_urlproof");
const RUST_VERSION: &str = env!("CARGO_PKG_RUST_VERSION");

/// A test that `url` fails, and one that every engine passes.
const TESTS: &str = r#"[
    {"input": "file:////a", "base": null, "href": "file:////a"},
    {"input": "a:b", "base": null, "href": "a:b"}
]"#;

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A job's folder, which is its workspace and its `RUNNER_TEMP`.
struct Job(TempDir);

impl Job {
    fn new() -> Self {
        let job = Self(tempfile::tempdir().unwrap());
        fs::create_dir_all(job.path("urlproof/bin")).unwrap();
        symlink(BINARY, job.path("urlproof/bin/urlproof")).unwrap();
        fs::write(job.path("tests.json"), TESTS).unwrap();
        job
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a script as one step, and returns its log.
    #[track_caller]
    fn step(&self, status: i32, script: &str, variables: &[(&str, &str)]) -> String {
        for name in ["summary", "output"] {
            fs::write(self.path(name), "").unwrap();
        }
        let output = Command::new("bash")
            .arg(repository().join(".github/action").join(script))
            .current_dir(&self.0)
            .env("GITHUB_ACTION_PATH", repository())
            .env("GITHUB_STEP_SUMMARY", self.path("summary"))
            .env("GITHUB_OUTPUT", self.path("output"))
            .env("RUNNER_TEMP", self.0.path())
            .env("URLPROOF_CACHE_DIR", self.path("cache"))
            .envs([("RUNNER_OS", "Linux"), ("RUNNER_ARCH", "X64"), ("WPT", "tests.json")])
            .envs([("EXPECTATIONS", ""), ("EXTENDED", "false"), ("BASELINE", ""), ("CASES", "500")])
            .envs(variables.iter().copied())
            .output()
            .unwrap();
        let log = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{variables:?}\n{log:.3000}");
        log
    }

    #[track_caller]
    fn gate(&self, status: i32, inputs: &[(&str, &str)]) -> String {
        self.step(status, "gate.sh", inputs)
    }

    fn bless(&self, engine: &str, folder: &str) {
        let mut command = Command::new(BINARY);
        command.args(["run", "--wpt=tests.json", "--bless", "-e", engine]);
        let output = command.arg(format!("--expect={folder}")).current_dir(&self.0).output();
        assert!(output.unwrap().status.success());
    }
}

#[test]
fn a_failure_fails_the_step_unless_it_is_expected() {
    let job = Job::new();
    job.gate(0, &[("ENGINE", "parser")]);
    assert!(job.gate(1, &[("ENGINE", "url")]).contains("file:////a"));
    assert!(job.read("summary").contains("file:////a"));
    job.bless("url", "expected");
    job.gate(0, &[("ENGINE", "url"), ("EXPECTATIONS", "expected")]);

    job.gate(2, &[("ENGINE", "no-such-engine")]);
    assert_eq!(job.read("summary"), "", "an earlier step's results must not be shown");
}

#[test]
fn extended_adds_the_suite_and_takes_only_a_boolean() {
    let job = Job::new();
    assert!(!job.gate(0, &[("ENGINE", "parser")]).contains("extended"));
    assert!(job.gate(0, &[("ENGINE", "parser"), ("EXTENDED", "true")]).contains("extended"));
    let log = job.gate(2, &[("ENGINE", "parser"), ("EXTENDED", "yes\n::warning::x")]);
    assert_eq!(log, "::error::The input `extended` must be true or false.\n");
}

#[test]
fn a_baseline_excuses_old_failures_and_no_new_ones() {
    let job = Job::new();
    job.gate(0, &[("ENGINE", "url"), ("BASELINE", "url")]);

    let log = job.gate(1, &[("ENGINE", "url"), ("BASELINE", "parser")]);
    assert!(log.contains("REGRESSED") && log.contains("file:////a"), "{log}");

    // The one test passes, so the verdict is the fuzzer's.
    fs::write(job.path("one.json"), r#"[{"input": "a:b", "base": null, "href": "a:b"}]"#).unwrap();
    job.gate(1, &[("ENGINE", "url"), ("BASELINE", "parser"), ("WPT", "one.json")]);
    assert!(job.read("summary").to_lowercase().contains("regressed"), "{}", job.read("summary"));

    job.gate(2, &[("ENGINE", "parser"), ("BASELINE", "no-such-engine")]);
}

#[test]
fn inputs_are_neither_shell_code_nor_flags() {
    let job = Job::new();
    let name = "--bless $(touch ran) `touch ran`; '\" *";
    job.bless("url", name);
    fs::copy(job.path("tests.json"), job.path(&format!("{name}.json"))).unwrap();
    job.gate(0, &[("ENGINE", "url"), ("EXPECTATIONS", name), ("WPT", &format!("{name}.json"))]);
    job.gate(2, &[("ENGINE", "--help"), ("BASELINE", name)]);
    assert!(!job.path("ran").exists());

    let action = fs::read_to_string(repository().join("action.yml")).unwrap();
    for line in action.lines().filter(|line| line.contains("${{ inputs.")) {
        let (variable, value) = line.trim().split_once(": ").unwrap();
        assert_eq!(value, format!("${{{{ inputs.{} }}}}", variable.to_lowercase()));
    }
}

#[test]
fn the_cache_key_follows_the_sources_and_the_system() {
    let job = Job::new();
    for folder in ["crates", "wpt-data", ".github/action"] {
        fs::create_dir_all(job.path(folder)).unwrap();
    }
    let key = |source: &str, system: &str| {
        for file in ["Cargo.toml", "Cargo.lock"] {
            fs::write(job.path(file), "").unwrap();
        }
        fs::write(job.path("crates/lib.rs"), source).unwrap();
        job.step(0, "cache-key.sh", &[("GITHUB_ACTION_PATH", "."), ("RUNNER_OS", system)]);
        job.read("output")
    };
    let first = key("a", "Linux");
    assert_eq!(first, key("a", "Linux"));
    assert_ne!(first, key("b", "Linux"));
    assert_ne!(first, key("a", "macOS"));
}

/// A real build would download a toolchain, so `rustup` here only records its calls.
#[test]
fn the_build_brings_its_toolchain_and_does_without_ada_only_if_it_must() {
    let job = Job::new();
    let script =
        "#!/bin/sh\necho \"rustup $*\"\ncase $* in *install*target) exit $ADA_STATUS; esac\n";
    fs::write(job.path("rustup"), script).unwrap();
    fs::set_permissions(job.path("rustup"), fs::Permissions::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", job.0.path().display(), std::env::var("PATH").unwrap());

    let log = job.step(0, "build.sh", &[("PATH", &path), ("ADA_STATUS", "0")]);
    assert!(log.starts_with(&format!("rustup toolchain install {RUST_VERSION} ")), "{log}");
    assert!(log.contains(&format!("rustup run {RUST_VERSION} cargo install --locked")), "{log}");
    assert!(!log.contains("--no-default-features"), "{log}");
    assert_eq!(job.read("output"), "has-ada=true\n");

    let log = job.step(0, "build.sh", &[("PATH", &path), ("ADA_STATUS", "101")]);
    assert!(log.contains("::warning::") && log.ends_with("--no-default-features\n"), "{log}");
    assert_eq!(job.read("output"), "", "a build without ada is not cached");
}

#[test]
fn clusterfuzzlite_installs_the_rust_that_the_workspace_needs() {
    let dockerfile = fs::read_to_string(repository().join(".clusterfuzzlite/Dockerfile")).unwrap();
    assert!(dockerfile.contains(&format!("ENV RUSTUP_TOOLCHAIN={RUST_VERSION}.")));
}
