//! Chores for urlproof's contributors.

mod ci;
mod compat;
mod dist;
mod fuzz;
mod gate;
mod header;
mod releases;
mod shell;

use std::ffi::OsString;
use std::process::Command;

use anyhow::Result;
use clap::Parser;

use self::shell::{Run, cargo};

/// Chores for urlproof's contributors. Paths are relative to the top of the repository.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    Ci(ci::Args),
    Gate(gate::Args),
    Fuzz(fuzz::Args),
    Releases(releases::Args),
    /// Set the parser beside `url` and ada; takes a file of real URLs
    #[command(disable_help_flag = true)]
    Bench {
        #[arg(allow_hyphen_values = true)]
        args: Vec<OsString>,
    },
    /// Measure the fuzzer on planted bugs
    #[command(disable_help_flag = true)]
    Planted {
        #[arg(allow_hyphen_values = true)]
        args: Vec<OsString>,
    },
    /// Measure the test suites on machine-made bugs
    #[command(disable_help_flag = true)]
    Mutants {
        #[arg(allow_hyphen_values = true)]
        args: Vec<OsString>,
    },
    /// Measure the fuzzer on mutants
    #[command(disable_help_flag = true)]
    Fuzzer {
        #[arg(allow_hyphen_values = true)]
        args: Vec<OsString>,
    },
    /// Hold the libraries to the interface of the released commit
    Compat,
    /// Build the release archive, the wheel and the npm package in target/dist
    Dist,
    /// Build and run the examples outside the workspace. It needs Clang, CMake and PyPI's ada-url
    Examples,
    /// Write the C header from the sources of crates/c. It needs cbindgen
    Header,
}

fn main() -> Result<()> {
    std::env::set_current_dir(shell::root())?;
    match Task::parse() {
        Task::Ci(args) => ci::run(&args),
        Task::Gate(args) => gate::run(&args),
        Task::Fuzz(args) => fuzz::run(&args),
        Task::Releases(args) => releases::run(&args),
        Task::Bench { args } => cargo("run --release --package urlproof-bench --").args(args).run(),
        Task::Planted { args } => planted("urlproof-planted").args(args).run(),
        Task::Mutants { args } => planted("mutants").args(args).run(),
        Task::Fuzzer { args } => planted("fuzzer").args(args).run(),
        Task::Compat => compat::run(),
        Task::Dist => dist::run(),
        Task::Examples => ci::examples::run(),
        Task::Header => header::write(),
    }
}

fn planted(program: &str) -> Command {
    cargo(&format!("run --release --package urlproof-planted --bin {program} --"))
}
