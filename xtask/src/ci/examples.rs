//! Builds and runs the manual's examples outside the workspace, as their readers would.
//!
//! Nothing here is optimized, as the builds take far longer than the runs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::dist::C_LIBRARY;
use crate::shell::{Run, cargo, command, root, target_folder};

/// libFuzzer's status for an input that aborts, and AddressSanitizer's.
const ABORTED: i32 = 77;
const BAD_ACCESS: i32 = 1;

pub(crate) fn run() -> Result<()> {
    cargo("build --package urlproof --package urlproof-c").run()?;
    check()
}

/// The program and the C library must have been built.
pub(super) fn check() -> Result<()> {
    let urlproof = &super::debug_program("urlproof");
    let folder = tempfile::tempdir()?;
    check_planted_c(folder.path())?;
    check_cpp(urlproof, &copy_example("ada-cpp", folder.path())?)?;
    check_rust(urlproof, &copy_example("rust-url-adapter", folder.path())?)?;
    let mut python = command(urlproof, "run --extended --expect expectations --bless -e");
    python.arg(format!("cmd:python3 '{}'", root().join("examples/adapter.py").display()));
    python.current_dir(&folder).stdout(Stdio::null()).run()
}

/// Leaves out what a build of the example has left in it.
fn copy_example(name: &str, folder: &Path) -> Result<PathBuf> {
    let (original, copy) = (Path::new("examples").join(name), folder.join(name));
    for file in command("git", "ls-files").current_dir(&original).read()?.lines() {
        fs::create_dir_all(copy.join(file).parent().unwrap_or(&copy))?;
        fs::copy(original.join(file), copy.join(file))?;
    }
    Ok(copy)
}

/// It takes the harness from the git URL of `HEAD`.
fn check_rust(urlproof: &Path, project: &Path) -> Result<()> {
    let commit = command("git", "rev-parse HEAD").read()?;
    let source = format!("{{ git = 'file://{}', rev = '{commit}' }}", root().display());
    for package in [project, &project.join("fuzz")] {
        let manifest = package.join("Cargo.toml");
        let text = fs::read_to_string(&manifest)?;
        let line = text.lines().find(|line| line.starts_with("urlproof-harness"));
        let line = line.context("the example does not depend on the harness")?;
        fs::write(manifest, text.replace(line, &format!("urlproof-harness = {source}")))?;
        // With the workspace's versions, the workspace's builds of them can be used.
        fs::copy("Cargo.lock", package.join("Cargo.lock"))?;
    }
    let in_project = |words: &str| {
        let mut cargo = cargo(words);
        cargo.current_dir(project).env("CARGO_TARGET_DIR", target_folder());
        cargo.env("CARGO_PROFILE_DEV_DEBUG", "false");
        // `cargo clippy` does the same, but would go through all the dependencies once more.
        cargo.env("RUSTC_WORKSPACE_WRAPPER", "clippy-driver").env("CLIPPY_ARGS", "-Dwarnings");
        cargo
    };
    in_project("test --quiet --test conformance").env("URLPROOF_BLESS", "1").run()?;
    in_project("build --quiet --manifest-path fuzz/Cargo.toml").run()?;

    let built = target_folder().join("debug");
    let adapter = format!("cmd:'{}'", built.join("rust-url-adapter").display());
    let with_adapter = |words| {
        let mut urlproof = command(urlproof, words);
        urlproof.args(["-e", &adapter]).current_dir(project).stdout(Stdio::null());
        urlproof.env("URLPROOF_CACHE_DIR", project);
        urlproof
    };
    with_adapter("run --extended --expect expectations").run()?;

    fs::write(project.join("crash-1"), "\0https://example.com/x/C:/../y?z")?;
    let mut target = command(built.join("conformance"), "crash-1");
    expect_stop(target.current_dir(project), ABORTED, &["\n  new URL(\"a:/a:/..\")"])?;
    with_adapter("diff --from crash-1").run_expecting(1)
}

/// It must give just what the built-in `ada` engine is recorded to give.
fn check_cpp(urlproof: &Path, project: &Path) -> Result<()> {
    command("cmake", "-S . -B build -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++")
        .arg(format!("-DURLPROOF_DIR={}", root().join("crates/c").display()))
        .arg(format!("-DURLPROOF_LIBRARY={}", library().display()))
        .current_dir(project)
        .stdout(Stdio::null())
        .run()?;
    command("cmake", "--build build --parallel 2").current_dir(project).run()?;
    command(urlproof, "run --extended --expect wpt-data/expectations -e")
        .arg(format!("cmd:'{}'", project.join("build/adapter").display()))
        .env("URLPROOF_CACHE_DIR", project)
        .run()?;
    command(project.join("build/fuzzer"), "-runs=20000 -seed=1 -verbosity=0")
        .current_dir(project)
        .env("URLPROOF_KNOWN", root().join("wpt-data/known"))
        .run()
}

/// The header must suit C too, and a fuzzer that is made with it must report both planted bugs.
fn check_planted_c(folder: &Path) -> Result<()> {
    let fuzzer = folder.join("planted");
    command("clang", "-std=c11 -Wall -Wextra -Werror -O1 -fsanitize=fuzzer,address")
        .args(["-Icrates/c/include", "crates/c/tests/planted.c"])
        .arg(library())
        .arg("-o")
        .arg(&fuzzer)
        .run()?;
    let mut search = command(&fuzzer, "-seed=1 -runs=5000000");
    expect_stop(search.current_dir(folder), ABORTED, &["\n  new URL(\"zqxjk:\")"])?;

    let mut overrun = command(&fuzzer, "-seed=1 -runs=5000000");
    overrun.current_dir(folder).env("PLANTED_OVERRUN", "1");
    let report = ["AddressSanitizer: heap-buffer-overflow", "The parser's case: ", "%\""];
    expect_stop(&mut overrun, BAD_ACCESS, &report)
}

fn library() -> PathBuf {
    target_folder().join("debug").join(C_LIBRARY)
}

fn expect_stop(fuzzer: &mut Command, status: i32, texts: &[&str]) -> Result<()> {
    eprintln!("$ {fuzzer:?}");
    let output = fuzzer.output().with_context(|| format!("cannot run {fuzzer:?}"))?;
    let log = String::from_utf8_lossy(&output.stderr);
    ensure!(
        output.status.code() == Some(status) && texts.iter().all(|text| log.contains(text)),
        "the fuzzer should have stopped with status {status} and {texts:?}, and ended with {}:\n{log}",
        output.status
    );
    Ok(())
}
