//! Every check, from the quickest to the slowest.

use std::path::Path;

use anyhow::Result;

use crate::shell::{Run, cargo, command, root, target_folder};
use crate::{dist, fuzz, gate};

pub(crate) fn run(data: &gate::Data) -> Result<()> {
    lint()?;
    cargo("test --workspace").run()?;
    // Those that need Node.js or a browser. Two browsers at once would starve a small machine.
    cargo("test --workspace --tests -- --ignored --test-threads=1").run()?;
    cargo("run --quiet --package urlproof-planted -- --only-wpt")
        .args(data.wpt.iter().flat_map(|path| [Path::new("--wpt"), path]))
        .run()?;

    let installed = tempfile::tempdir()?;
    let mut install = cargo("install --locked --quiet urlproof --git");
    install
        .arg(format!("file://{}", root().display()))
        .arg("--rev")
        .arg(command("git", "rev-parse HEAD").read()?);
    install.arg("--root").arg(installed.path()).arg("--target-dir").arg(target_folder()).run()?;
    dist::try_binary(&installed.path().join("bin/urlproof"))?;
    gate::check(&|| cargo("run --release --quiet --"), data, false)?;

    let mut brief = fuzz::Args::default();
    (brief.runs, brief.seed) = (Some(50_000), Some(1));
    fuzz::run(&brief)
}

fn lint() -> Result<()> {
    cargo("fmt --all --check").run()?;
    cargo("clippy --workspace --all-targets --all-features --locked -- -D warnings").run()?;
    cargo("clippy --package urlproof --no-default-features -- -D warnings").run()?;
    cargo("clippy --package urlproof-parser -- -D warnings").run()?;
    cargo("doc --workspace --no-deps --all-features --quiet")
        .env("RUSTDOCFLAGS", "-D warnings")
        .run()?;
    command("npm", "ci --no-audit --no-fund --loglevel=error").run()?;
    command("npm", "run --silent lint").run()
}
