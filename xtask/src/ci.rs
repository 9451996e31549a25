//! Every check, from the quickest to the slowest.

use std::fs;
use std::path::Path;

use anyhow::Result;

use crate::shell::{Run, cargo, command, program_in, root, target_folder};
use crate::{compat, dist, fuzz, gate};

/// Run every check. It needs Node.js, the three browsers and cargo-fuzz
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
const ADAPTER: &str = "--manifest-path examples/rust-url-adapter/Cargo.toml";

pub(crate) fn run(Args { data, after_tests }: &Args) -> Result<()> {
    lint()?;
    if !after_tests {
        cargo(&format!("test {EVERYTHING}")).run()?;
    }
    compat::run()?;
    build_vendored()?;
    // Those that need Node.js or a browser. Two browsers at once would starve a small machine.
    cargo(&format!("test {EVERYTHING} --tests -- --ignored --test-threads=1")).run()?;
    cargo(&format!("build --quiet {EVERYTHING} --tests --bin urlproof-planted")).run()?;
    command(program_in(&target_folder().join("debug"), "urlproof-planted"), "--only-wpt")
        .args(data.wpt.iter().flat_map(|path| [Path::new("--wpt"), path]))
        .run()?;

    let installed = tempfile::tempdir()?;
    let mut install = cargo("install --locked --quiet urlproof --git");
    install
        .arg(format!("file://{}", root().display()))
        .arg("--rev")
        .arg(command("git", "rev-parse HEAD").read()?);
    install.arg("--root").arg(installed.path()).arg("--target-dir").arg(target_folder()).run()?;
    let binary = program_in(&installed.path().join("bin"), "urlproof");
    dist::try_binary(&binary)?;
    // The installed program is HEAD's, so another is built only for changes that are not committed.
    let is_committed = command("git", "status --porcelain --untracked-files=no").read()?.is_empty();
    let current = if is_committed { binary.clone() } else { dist::build()? };
    gate::check(&current, data, false)?;

    // The example adapter must give just what the built-in `url` engine is recorded to give.
    cargo(&format!("update --quiet url --precise 2.5.9 {ADAPTER}")).run()?;
    cargo(&format!("build --quiet {ADAPTER} --target-dir")).arg(target_folder()).run()?;
    let adapter = format!("cmd:'{}'", target_folder().join("debug/rust-url-adapter").display());
    command(&binary, "run --wpt wpt-data/cases --expect wpt-data/expectations -e")
        .arg(adapter)
        .run()?;

    let mut brief = fuzz::Args::default();
    (brief.runs, brief.seed) = (Some(50_000), Some(1));
    fuzz::run(&brief)
}

/// Browser trees and distributions build from vendored sources, with no registry. Only the runner's
/// build script cares where the sources are.
fn build_vendored() -> Result<()> {
    let folder = tempfile::tempdir()?;
    cargo("vendor --quiet --locked").arg(folder.path().join("third party")).read()?;
    let home = folder.path().join("home");
    fs::create_dir(&home)?;
    fs::write(
        home.join("config.toml"),
        "source.crates-io.replace-with = 'vendored'\nsource.vendored.directory = 'third party'\n",
    )?;
    cargo("check --quiet --offline --locked --package urlproof-runner --target-dir")
        .arg(folder.path().join("target"))
        .env("CARGO_HOME", home)
        .run()
}

fn lint() -> Result<()> {
    cargo("fmt --all --check").run()?;
    cargo("clippy --workspace --all-targets --all-features --locked -- -D warnings").run()?;
    cargo("clippy --package urlproof --no-default-features -- -D warnings").run()?;
    cargo("clippy --package urlproof-parser -- -D warnings").run()?;
    cargo(&format!("fmt --check {ADAPTER}")).run()?;
    cargo(&format!("clippy {ADAPTER} --target-dir"))
        .arg(target_folder())
        .args(["--", "-D", "warnings"])
        .run()?;
    cargo("doc --workspace --no-deps --all-features --quiet")
        .env("RUSTDOCFLAGS", "-D warnings")
        .run()?;
    command("npm", "ci --no-audit --no-fund --loglevel=error").run()?;
    command("npm", "run --silent lint").run()
}
