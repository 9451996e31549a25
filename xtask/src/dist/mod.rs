//! Builds what a release consists of, and tries each part as a stranger would.

mod packages;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

pub(crate) use self::packages::build_packages;
use crate::shell::{Run, cargo, command, program_in, target_folder};

const LICENSES: [&str; 3] = ["LICENSE-APACHE", "LICENSE-MIT", "NOTICE.md"];
pub(crate) const C_LIBRARY: &str =
    if cfg!(target_env = "msvc") { "urlproof_c.lib" } else { "liburlproof_c.a" };

/// Prints the paths of the archive, the wheel and the npm package.
pub(crate) fn run() -> Result<()> {
    let binary = build()?;
    let staging = tempfile::tempdir()?;
    let mut files = build_packages(&binary, staging.path())?.to_vec();
    files.insert(0, build_archive(&binary, staging.path())?);

    // Nothing appears there unless all of it works.
    let folder = target_folder().join("dist");
    fs::create_dir_all(&folder)?;
    for file in files {
        let copy = folder.join(file.file_name().unwrap_or_default());
        fs::copy(file, &copy)?;
        println!("{}", copy.display());
    }
    Ok(())
}

/// The name of a file that is for this kind of machine, without its extension.
fn release_name() -> Result<String> {
    let host = command("rustc", "--print host-tuple").read()?;
    Ok(format!("urlproof-{}-{host}", env!("CARGO_PKG_VERSION")))
}

fn build_archive(binary: &Path, folder: &Path) -> Result<PathBuf> {
    let name = release_name()?;
    let top = folder.join(&name);
    fs::create_dir_all(top.join("completions"))?;
    fs::copy(binary, program_in(&top, "urlproof"))?;
    command("cp", "-R README.md docs").args(LICENSES).arg(&top).run()?;
    for (shell, file) in
        [("bash", "urlproof.bash"), ("zsh", "_urlproof"), ("fish", "urlproof.fish")]
    {
        fs::write(
            top.join("completions").join(file),
            command(binary, "completions").arg(shell).read()? + "\n",
        )?;
    }

    // Built alone, as with the program it would take in ada, which its user may be linking too.
    cargo("build --release --locked --package urlproof-c").run()?;
    fs::create_dir_all(top.join("c/lib"))?;
    fs::copy(target_folder().join("release").join(C_LIBRARY), top.join("c/lib").join(C_LIBRARY))?;
    command("cp", "-R crates/c/CMakeLists.txt crates/c/include").arg(top.join("c")).run()?;

    // GNU tar would take the drive letter of a whole path for a host.
    let archive = format!("{name}.tar.gz");
    command("tar", "-czf").args([&archive, &name]).current_dir(folder).run()?;
    fs::remove_dir_all(&top)?;
    command("tar", "-xzf").arg(&archive).current_dir(folder).run()?;
    try_binary(&program_in(&top, "urlproof"))?;
    Ok(folder.join(archive))
}

/// Builds the program for release, and returns its path.
pub(crate) fn build() -> Result<PathBuf> {
    build_command().run()?;
    Ok(program_in(&target_folder().join("release"), "urlproof"))
}

pub(crate) fn build_command() -> Command {
    cargo("build --release --locked --package urlproof")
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
