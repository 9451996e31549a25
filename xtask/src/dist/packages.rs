//! The wheel and the npm package, which carry the program to those who have no Rust.

use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::{env, fs};

use anyhow::{Context, Result};
use serde_json::json;

use super::{LICENSES, release_name};
use crate::shell::{Run, command, npm, program_in, root};

const PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };

/// Builds both into `folder`, and has each gate a parser. `binary` must be the release build.
pub(crate) fn build_packages(binary: &Path, folder: &Path) -> Result<[PathBuf; 2]> {
    let packages = [build_wheel(folder)?, build_npm_package(binary, folder)?];
    try_wheel(&packages[0])?;
    try_npm_package(&packages[1])?;
    Ok(packages)
}

fn build_wheel(folder: &Path) -> Result<PathBuf> {
    let mut maturin = command("maturin", "build --release --locked --quiet --out");
    maturin.arg(folder).run().context("the wheel needs maturin: `pip install maturin`")?;
    let mut files = fs::read_dir(folder)?.flatten().map(|entry| entry.path());
    files.find(|it| it.extension() == Some("whl".as_ref())).context("maturin wrote no wheel")
}

/// npm runs the program itself, with no script between, so a package is for one kind of machine.
fn build_npm_package(binary: &Path, folder: &Path) -> Result<PathBuf> {
    let staging = tempfile::tempdir()?;
    let program = program_in("".as_ref(), "urlproof");
    fs::copy(binary, staging.path().join(&program))?;
    for file in ["README.md"].into_iter().chain(LICENSES) {
        fs::copy(file, staging.path().join(file))?;
    }
    let of_node = |key| command("node", "--print").arg(key).read();
    let manifest = json!({
        "name": "urlproof",
        "version": env!("CARGO_PKG_VERSION"),
        "description": "A conformance harness and differential fuzzer for the WHATWG URL Standard",
        "license": format!("({})", env!("CARGO_PKG_LICENSE")),
        "bin": { "urlproof": program },
        "os": [of_node("process.platform")?],
        "cpu": [of_node("process.arch")?],
    });
    fs::write(staging.path().join("package.json"), format!("{manifest:#}\n"))?;
    let packed = npm("pack --silent").current_dir(&staging).read()?;
    let package = folder.join(release_name()? + ".tgz");
    fs::copy(staging.path().join(packed), &package)?;
    Ok(package)
}

fn try_wheel(wheel: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let programs = folder.path().join(if cfg!(windows) { "venv/Scripts" } else { "venv/bin" });
    command(PYTHON, "-m venv venv").current_dir(&folder).run()?;
    command(program_in(&programs, "pip"), "install --quiet --no-index").arg(wheel).run()?;
    let adapter = fs::read_to_string(root().join("crates/cli/tests/fixtures/urlsplit.py"))?;
    fs::write(folder.path().join("adapter.py"), adapter)?;
    let gate = Gate { program: program_in(&programs, "urlproof"), folder: folder.path() };
    let engine = format!("cmd:{PYTHON} adapter.py");
    gate.run(&engine, "--bless", 0)?;
    gate.run(&engine, "", 0)
}

fn try_npm_package(package: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("package.json"), r#"{"name": "mine"}"#)?;
    npm("install --silent --offline --no-audit").arg(package).current_dir(&folder).run()?;
    let program = if cfg!(windows) { "urlproof.cmd" } else { "urlproof" };
    let program = folder.path().join("node_modules/.bin").join(program);
    let gate = Gate { program, folder: folder.path() };
    let write_parser = |hash: &str| {
        let class =
            format!("export default class extends URL {{ get hash() {{ return {hash}; }} }}");
        fs::write(folder.path().join("url.mjs"), class)
    };
    write_parser("super.hash")?;
    gate.run("js:./url.mjs", "--bless", 0)?;
    gate.run("js:./url.mjs", "", 0)?;
    write_parser("super.hash.replace('frag', '')")?;
    gate.run("js:./url.mjs", "", 1)
}

/// An installed program, which runs with no Cargo on its path.
struct Gate<'a> {
    program: PathBuf,
    folder: &'a Path,
}

impl Gate<'_> {
    fn run(&self, engine: &str, flags: &str, status: i32) -> Result<()> {
        let path = env::var_os("PATH").unwrap_or_default();
        let path = env::split_paths(&path).filter(|it| !program_in(it, "cargo").exists());
        command(&self.program, &format!("run --expect expectations {flags} -e"))
            .arg(engine)
            .current_dir(self.folder)
            .env("PATH", env::join_paths(path)?)
            .env("URLPROOF_CACHE_DIR", self.folder)
            .stdout(Stdio::null())
            .run_expecting(status)
    }
}
