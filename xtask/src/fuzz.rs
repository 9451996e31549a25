//! Runs `cargo fuzz` on stable Rust, with a seeded corpus and a dictionary.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use urlproof_differ::{FuzzCase, dictionary, read_cases};
use urlproof_runner::{Data, extended, files, short_id};

use crate::shell::{Run, cargo, target_folder};

const TARGETS: [&str; 7] =
    ["path_diff", "spec_diff", "url_diff", "ada_diff", "roundtrip", "readers", YARDSTICK];
/// It checks nothing, so it runs only when it is named.
const YARDSTICK: &str = "raw_text";
/// One in so many cases of the extended suite's sweeps is a seed. The rest are much like it.
const SWEEP_STRIDE: usize = 32;

/// About so many inputs of another target take as long as one of `readers`.
const READERS_SLOWNESS: u64 = 10;

/// With targets this quick, the entropic schedule would take more time than they do.
const LIBFUZZER_OPTIONS: [&str; 3] = ["-entropic=0", "-verbosity=0", "-print_final_stats=1"];

/// Run fuzz targets, with a corpus seeded from the test suites and a dictionary
#[derive(clap::Args, Default)]
pub(crate) struct Args {
    /// The targets, one after another [default: all but raw_text]
    #[arg(value_parser = TARGETS)]
    targets: Vec<String>,
    /// How long to run each
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    time: u64,
    /// Run so many inputs and no more, from a fresh corpus
    #[arg(long, value_name = "N", conflicts_with = "time")]
    runs: Option<u64>,
    /// libFuzzer's seed
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// Use AddressSanitizer, which stable Rust has only through RUSTC_BOOTSTRAP
    #[arg(long)]
    asan: bool,
    /// Only write the seeds and the dictionary, into DIR
    #[arg(long, value_name = "DIR")]
    write_seeds: Option<PathBuf>,
    /// More options for libFuzzer
    #[arg(last = true)]
    libfuzzer: Vec<String>,
    /// Optimize less, for a run that is much shorter than its build.
    #[arg(skip)]
    is_brief: bool,
}

impl Args {
    /// A few seconds of each target, the same each time.
    pub(crate) fn brief() -> Self {
        Self { runs: Some(50_000), seed: Some(1), is_brief: true, ..Self::default() }
    }

    /// `cargo fuzz` with `subcommand`, and the flags that decide how the targets are built.
    pub(crate) fn cargo_fuzz(&self, subcommand: &str) -> Command {
        // The dictionary has what tracing comparisons would find, and without that it runs twice as fast.
        let mut command = cargo(&format!("fuzz {subcommand} --release --no-trace-compares"));
        command.args(["--sanitizer", if self.asan { "address" } else { "none" }]);
        command.envs(self.asan.then_some(("RUSTC_BOOTSTRAP", "1")));
        if self.is_brief {
            command.env("RUSTFLAGS", "-Copt-level=1 -Cdebuginfo=0").args(["--codegen-units", "16"]);
            command.env("CXXFLAGS", "-O0 -g0");
        }
        command
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let seeds = args.write_seeds.clone().unwrap_or_else(|| target_folder().join("fuzz-seeds"));
    write_seeds(&seeds)?;
    if args.write_seeds.is_some() {
        return Ok(());
    }
    let is_wanted = |target: &&str| match &args.targets[..] {
        [] => *target != YARDSTICK,
        named => named.iter().any(|it| it == target),
    };
    for target in TARGETS.into_iter().filter(is_wanted) {
        let fresh = tempfile::tempdir()?;
        let corpus = if args.runs.is_some() {
            fresh.path().to_owned()
        } else {
            Path::new("fuzz/corpus").join(target)
        };
        fs::create_dir_all(&corpus)?;
        let mut command = args.cargo_fuzz("run");
        command
            .arg(target)
            .arg(corpus)
            .arg(seeds.join(if target == "readers" { "files" } else { "cases" }))
            .arg("--");
        if target == "readers" {
            command.args(["-timeout=10", "-rss_limit_mb=1024", "-malloc_limit_mb=512"]);
        } else {
            command.arg(format!("-dict={}", seeds.join("url.dict").display())).arg("-max_len=256");
        }
        let divisor = if args.is_brief && target == "readers" { READERS_SLOWNESS } else { 1 };
        match args.runs.map(|runs| runs / divisor) {
            // The corpus is otherwise read again each second, so that one seed gives different runs.
            Some(runs) => command.arg(format!("-runs={runs}")).arg("-reload=0"),
            None => command.arg(format!("-max_total_time={}", args.time)),
        };
        command
            .args(args.seed.map(|seed| format!("-seed={seed}")))
            .args(LIBFUZZER_OPTIONS)
            .args(&args.libfuzzer)
            .run()?;
    }
    Ok(())
}

/// Writes `cases/` for the targets that take a case, `files/` for `readers`, and `url.dict`.
fn write_seeds(folder: &Path) -> Result<()> {
    let (cases, samples) = (folder.join("cases"), folder.join("files"));
    fs::create_dir_all(&cases)?;
    fs::create_dir_all(&samples)?;
    let data = Data::find(&[])?;
    let suites = extended::suites();
    let sampled = suites.iter().flat_map(|suite| {
        suite.tests.iter().step_by(if suite.name == "extended-corners" { 1 } else { SWEEP_STRIDE })
    });
    let tested = data.tests().chain(sampled).map(|test| test.checks[0].case.clone());
    for case in tested.chain(read_cases("wpt-data/cases".as_ref())?) {
        fs::write(cases.join(short_id([case.to_string().as_str()])), FuzzCase(case).to_bytes())?;
    }
    for kind in ["format-1", "pasted", "wpt-shaped"] {
        for path in files::list_folder(&Path::new("crates/cli/tests/fixtures").join(kind))?
            .into_iter()
            .filter(|path| path.is_file())
        {
            fs::copy(&path, samples.join(path.file_name().unwrap_or_default()))?;
        }
    }
    let entry = |word: &String| {
        format!("\"{}\"\n", word.bytes().map(|byte| format!("\\x{byte:02x}")).collect::<String>())
    };
    Ok(fs::write(folder.join("url.dict"), dictionary().iter().map(entry).collect::<String>())?)
}
