//! Holds the libraries to the interface of every release.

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

/// The released commits. Add each new one.
const RELEASES: [&str; 2] =
    ["183ce65667e56780965fe4d340633520cb906376", "7a4f7c375939f54825696cd36b1f96b44bdc2bf9"];
/// The folders under `crates/` whose interface is kept, from the first release that has them.
const LIBRARIES: [&str; 8] =
    ["spec", "parser", "engines", "runner", "inputs", "differ", "report", "harness"];

/// An item that is hidden from the documentation is still public.
const RUSTDOC_FLAGS: &str = "-Zunstable-options --output-format json --document-hidden-items";

pub(crate) fn run() -> Result<()> {
    let today = interface_of(&root())?;
    let mut broken = 0;
    for commit in RELEASES {
        let released = interface_of(check_out(&root(), commit)?.path())?;
        let (breaks, facts, commit) = (released.breaks_in(&today), released.len(), &commit[..7]);
        breaks.iter().for_each(|line| println!("{commit}: {line}"));
        if breaks.is_empty() {
            println!("All {facts} facts of the interface at {commit} still hold.");
        }
        broken += breaks.len();
    }
    ensure!(broken == 0, "{broken} released facts no longer hold");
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

    // Under a version of their own, Cargo cannot take these crates for today's or another
    // release's, so all the trees can share their dependencies' build.
    let manifest = folder.path().join("Cargo.toml");
    let text = fs::read_to_string(&manifest)?;
    let version = (text.lines().find(|line| line.starts_with("version = \"")))
        .context("the released manifest has no version")?;
    fs::write(manifest, text.replace(version, &format!("version = \"0.0.0-at{commit}\"")))?;
    Ok(folder)
}

fn interface_of(tree: &Path) -> Result<Interface> {
    // A folder of its own, as RUSTC_BOOTSTRAP would make Cargo rebuild the usual one.
    let target = target_folder().join("compat");
    let docs = target.join("doc");
    if docs.exists() {
        fs::remove_dir_all(&docs)?;
    }
    let libraries = || LIBRARIES.iter().filter(|name| tree.join("crates").join(name).is_dir());
    let packages: Vec<_> = libraries().map(|name| format!("--package urlproof-{name}")).collect();
    let packages = packages.join(" ");
    cargo(&format!("doc --quiet --no-deps --all-features {packages} --target-dir"))
        .arg(target)
        .current_dir(tree)
        .env("RUSTC_BOOTSTRAP", "1")
        .env("RUSTDOCFLAGS", format!("{RUSTDOC_FLAGS} --cap-lints allow"))
        .run()?;

    let mut crates = Vec::new();
    for name in libraries() {
        let file = docs.join(format!("urlproof_{name}.json"));
        let text = fs::read(&file).with_context(|| format!("cannot read {}", file.display()))?;
        crates.push(serde_json::from_slice(&text)?);
    }
    let mut interface = Interface::of_crates(&crates)?;
    let mut metadata = cargo("metadata --no-deps --format-version=1");
    interface.add_features(&serde_json::from_str::<Value>(&metadata.current_dir(tree).read()?)?);
    Ok(interface)
}
