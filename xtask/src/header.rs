//! The C header, which is committed so that its users need no cbindgen.

use std::process::Command;

use anyhow::{Context, Result};

use crate::shell::{Run, command};

pub(crate) fn write() -> Result<()> {
    cbindgen().run()
}

pub(crate) fn check() -> Result<()> {
    cbindgen().arg("--verify").run().context("the C header was out of date; commit the new one")
}

fn cbindgen() -> Command {
    let files = "--config crates/c/cbindgen.toml --output crates/c/include/urlproof.h";
    command("cbindgen", &format!("--quiet {files} crates/c/src/lib.rs"))
}
