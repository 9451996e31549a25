//! Builds the release archive, and tries a binary as a stranger would.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use anyhow::{Context, Result};

use crate::shell::{Run, cargo, command, program_in, target_folder};

/// Returns the archive's path.
pub(crate) fn run() -> Result<PathBuf> {
    let binary = build()?;
    let host = command("rustc", "--print host-tuple").read()?;
    let name = format!("urlproof-{}-{host}", env!("CARGO_PKG_VERSION"));

    let staging = tempfile::tempdir()?;
    let top = staging.path().join(&name);
    fs::create_dir_all(top.join("completions"))?;
    fs::copy(&binary, program_in(&top, "urlproof"))?;
    command("cp", "-R README.md LICENSE-APACHE LICENSE-MIT NOTICE.md docs").arg(&top).run()?;
    for (shell, file) in
        [("bash", "urlproof.bash"), ("zsh", "_urlproof"), ("fish", "urlproof.fish")]
    {
        fs::write(
            top.join("completions").join(file),
            command(&binary, "completions").arg(shell).read()? + "\n",
        )?;
    }

    let folder = target_folder().join("dist");
    fs::create_dir_all(&folder)?;
    let (partial, archive) = (folder.join(".partial"), folder.join(format!("{name}.tar.gz")));
    command("tar", "-czf").arg(&partial).arg("-C").arg(staging.path()).arg(&name).run()?;
    let unpacked = tempfile::tempdir()?;
    command("tar", "-xzf").arg(&partial).arg("-C").arg(unpacked.path()).run()?;
    try_binary(&program_in(&unpacked.path().join(name), "urlproof"))?;
    fs::rename(partial, &archive)?;
    Ok(archive)
}

/// Builds the program for release, and returns its path.
pub(crate) fn build() -> Result<PathBuf> {
    cargo("build --release --locked --package urlproof").run()?;
    Ok(program_in(&target_folder().join("release"), "urlproof"))
}

/// Runs the main commands in an empty folder, with nothing synced.
pub(crate) fn try_binary(binary: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let steps = [
        ("run --out runs.json", 0),
        ("diff -e url --seed 1 --cases 2000 --out findings.json", 1),
        ("explain https://example.net", 0),
        ("report runs.json findings.json --out report.html", 0),
    ];
    for (words, status) in steps {
        command(binary, words)
            .current_dir(&folder)
            .env("URLPROOF_CACHE_DIR", folder.path())
            .stdout(Stdio::null())
            .run_expecting(status)?;
    }
    fs::metadata(folder.path().join("report.html")).map(drop).context("no report was written")
}
