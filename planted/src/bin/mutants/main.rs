//! Measures WPT, the extended suite and the generator on mutants.

mod model;
mod real;

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, ValueEnum};
use urlproof_engines::{Case, Via};
use urlproof_planted::Mutant;
use urlproof_runner::{Data, extended};

/// Measures WPT, the extended suite and the generator on mutants of real parsers and of the model.
#[derive(Parser)]
#[command(bin_name = "cargo xtask mutants")]
struct Args {
    /// WPT's URL data [default: the synced copy, or the embedded files]
    #[arg(long, value_name = "PATH")]
    wpt: Vec<PathBuf>,
    /// Measure only on these mutants
    #[arg(long, value_name = "WHICH")]
    only: Option<Which>,
    /// How many generated cases to try on the mutants that the suite does not catch. The first
    /// 100,000 are scored, and the rest only show which mutants are bugs
    #[arg(long, value_name = "N", default_value_t = 200_000)]
    cases: usize,
    /// The generator's seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Also list each mutant that WPT misses, with a case that catches it
    #[arg(long)]
    holes: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Which {
    Real,
    Model,
}

struct Tests {
    wpt: Data,
    suite: Data,
    /// The suite without its corners, which were chosen with some of the mutants at hand.
    sweeps: Data,
}

type Caught = BTreeMap<Mutant, Case>;

fn main() -> Result<()> {
    let args = Args::parse();
    let mut wpt = Data::find(&args.wpt)?;
    let sources = Vec::from_iter(wpt.sources.iter().map(ToString::to_string)).join(" and ");
    println!("WPT is {} tests from {sources}, through every entry point.", wpt.tests().count());
    wpt.add_via(Via::ALL);
    wpt.add_failure_checks();
    let mut suite = Data::default();
    suite.add_extended();
    println!("The suite is edition {}, of {} cases.\n", extended::EDITION, suite.tests().count());
    let mut sweeps = suite.clone();
    sweeps.suites.retain(|it| !it.name.contains("corners"));

    let tests = Tests { wpt, suite, sweeps };
    if args.only != Some(Which::Model) {
        real::measure(&args, &tests);
    }
    if args.only != Some(Which::Real) {
        model::measure(&args, &tests)?;
    }
    Ok(())
}
