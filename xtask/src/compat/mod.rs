//! Holds the libraries to the interface of the released commit.

mod interface;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::Path;
use std::process::Stdio;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use self::interface::Interface;
use crate::shell::{Run, cargo, command, root, target_folder};

const RELEASED: &str = "183ce65667e56780965fe4d340633520cb906376";
const LIBRARIES: [&str; 6] = ["spec", "parser", "engines", "runner", "differ", "report"];

/// An item that is hidden from the documentation is still public.
const RUSTDOC_FLAGS: &str = "-Zunstable-options --output-format json --document-hidden-items";

pub(crate) fn run() -> Result<()> {
    let released = check_out(&root(), RELEASED)?;
    let (old, new) = (interface_of(released.path())?, interface_of(&root())?);
    let breaks = old.breaks_in(&new);
    for line in &breaks {
        println!("{line}");
    }
    ensure!(breaks.is_empty(), "{} of {} released facts no longer hold", breaks.len(), old.len());
    println!("All {} facts of the interface at {} still hold.", old.len(), &RELEASED[..7]);
    Ok(())
}

fn check_out(repository: &Path, commit: &str) -> Result<tempfile::TempDir> {
    let git = |words: &str| {
        let mut git = command("git", words);
        git.current_dir(repository);
        git
    };
    let found = git(&format!("cat-file -e {commit}^{{commit}}")).stderr(Stdio::null()).status();
    if !found.context("cannot run git")?.success() {
        let advice = match git("rev-parse --is-shallow-repository").read().as_deref() {
            Ok("true") => "this clone is shallow; run `git fetch --unshallow` first",
            _ => "run this in a clone with the project's whole history",
        };
        bail!("cannot find the released commit {commit}: {advice}");
    }
    let folder = tempfile::tempdir()?;
    let archive = folder.path().join("released.tar");
    git(&format!("archive {commit} --output")).arg(&archive).run()?;
    command("tar", "-xf").arg(archive).arg("-C").arg(folder.path()).run()?;

    // Under a version of their own, Cargo cannot take these crates for today's, so the two trees
    // can share their dependencies' build.
    let manifest = folder.path().join("Cargo.toml");
    let text = fs::read_to_string(&manifest)?;
    let version = (text.lines().find(|line| line.starts_with("version = \"")))
        .context("the released manifest has no version")?;
    fs::write(manifest, text.replace(version, "version = \"0.0.0\""))?;
    Ok(folder)
}

fn interface_of(tree: &Path) -> Result<Interface> {
    // A folder of its own, as RUSTC_BOOTSTRAP would make Cargo rebuild the usual one.
    let target = target_folder().join("compat");
    let docs = target.join("doc");
    if docs.exists() {
        fs::remove_dir_all(&docs)?;
    }
    let packages = LIBRARIES.map(|name| format!("--package urlproof-{name}")).join(" ");
    cargo(&format!("doc --quiet --no-deps --all-features {packages} --target-dir"))
        .arg(target)
        .current_dir(tree)
        .env("RUSTC_BOOTSTRAP", "1")
        .env("RUSTDOCFLAGS", format!("{RUSTDOC_FLAGS} --cap-lints allow"))
        .run()?;

    let mut interface = Interface::default();
    for name in LIBRARIES {
        let file = docs.join(format!("urlproof_{name}.json"));
        let text = fs::read(&file).with_context(|| format!("cannot read {}", file.display()))?;
        interface.add_crate(&serde_json::from_slice(&text)?)?;
    }
    let mut metadata = cargo("metadata --no-deps --format-version=1");
    interface.add_features(&serde_json::from_str::<Value>(&metadata.current_dir(tree).read()?)?);
    Ok(interface)
}
