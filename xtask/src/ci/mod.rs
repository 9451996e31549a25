//! Every check.

pub(crate) mod examples;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, thread};

use anyhow::{Result, anyhow};

use crate::shell::{Run, cargo, command, npm, program_in, target_folder};
use crate::{compat, dist, fuzz, gate, header, releases};

/// Run every check. It needs the tools that .ci/run installs
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    data: gate::Data,
    /// Leave out the workspace's tests, which have just been run
    #[arg(long)]
    after_tests: bool,
}

/// Cargo builds a dependency once for each set of features, so every step selects the same packages.
const EVERYTHING: &str = "--workspace --all-features";

pub(crate) fn run(args: &Args) -> Result<()> {
    // Many checks keep only one core busy, so the optimized builds take what those leave.
    thread::scope(|scope| {
        let builds = scope.spawn(build_optimized);
        let checks = check_unoptimized(args)
            .inspect_err(|error| eprintln!("failed, and waiting for the builds: {error:#}"));
        checks.and(builds.join().map_err(|_| anyhow!("the optimized builds panicked"))?)
    })?;

    let binary = dist::build()?;
    thread::scope(|scope| {
        let fuzzing = scope.spawn(|| fuzz::run(&fuzz::Args::brief()));
        dist::try_binary(&binary)?;
        gate::check(&binary, &args.data, false)?;
        releases::check_some(&binary)?;
        fuzzing.join().map_err(|_| anyhow!("the fuzzing panicked"))?
    })?;
    dist::build_packages(&binary, tempfile::tempdir()?.path()).map(drop)
}

fn build_optimized() -> Result<()> {
    at_low_priority(&dist::build_command()).arg("--quiet").run()?;
    at_low_priority(&fuzz::Args::brief().cargo_fuzz("build")).env("CARGO_TERM_QUIET", "true").run()
}

/// So that the tests that wait for a browser are not starved.
fn at_low_priority(original: &Command) -> Command {
    let mut nice = command("nice", "-n 19");
    nice.arg(original.get_program()).args(original.get_args());
    nice.envs(original.get_envs().filter_map(|(name, value)| Some((name, value?))));
    nice
}

fn check_unoptimized(Args { data, after_tests }: &Args) -> Result<()> {
    lint()?;
    if !after_tests {
        cargo(&format!("test {EVERYTHING}")).run()?;
    }
    compat::run()?;
    // Those that need Node.js or a browser. Two browsers at once would starve a small machine.
    cargo(&format!("test {EVERYTHING} --tests -- --ignored --test-threads=1")).run()?;
    cargo(&format!("build --quiet {EVERYTHING} --tests --lib --bin urlproof-planted")).run()?;
    command(debug_program("urlproof-planted"), "--only-wpt")
        .args(data.wpt.iter().flat_map(|path| [Path::new("--wpt"), path]))
        .run()?;
    examples::check()?;
    lint_vendored()
}

fn debug_program(name: &str) -> PathBuf {
    program_in(&target_folder().join("debug"), name)
}

fn lint() -> Result<()> {
    cargo("fmt --all --check").run()?;
    let examples = command("git", "ls-files examples/*.rs").read()?;
    command("rustfmt", "--check --edition 2024").args(examples.lines()).run()?;
    header::check()?;
    cargo(&format!("clippy {EVERYTHING} --all-targets --locked -- -D warnings")).run()?;
    cargo("clippy --package urlproof-parser -- -D warnings").run()?;
    cargo(&format!("doc {EVERYTHING} --no-deps --quiet"))
        .env("RUSTDOCFLAGS", "-D warnings")
        .run()?;
    npm("ci --no-audit --no-fund --loglevel=error").run()?;
    npm("run --silent lint").run()?;
    command("ruff", "check --quiet").run()?;
    command("mypy", "").run()
}

/// Browser trees and distributions build from vendored sources, with no registry. That checks every
/// dependency anew, as leaving out ada would, so one step does both.
fn lint_vendored() -> Result<()> {
    let folder = tempfile::tempdir()?;
    cargo("vendor --quiet --locked").arg(folder.path().join("third party")).read()?;
    let home = folder.path().join("home");
    fs::create_dir(&home)?;
    fs::write(
        home.join("config.toml"),
        "source.crates-io.replace-with = 'vendored'\nsource.vendored.directory = 'third party'\n",
    )?;
    cargo("clippy --quiet --offline --locked --package urlproof --no-default-features --target-dir")
        .arg(folder.path().join("target"))
        .args(["--", "-D", "warnings"])
        .env("CARGO_HOME", home)
        .run()
}
