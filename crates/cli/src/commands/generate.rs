use std::path::PathBuf;

use anyhow::Result;
use urlproof_engines::{Capabilities, json};

use crate::output::Output;

/// Print generated cases, one a line
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  urlproof generate --cases 1000 | urlproof eval -e node
  urlproof generate --seed 7 --out cases.jsonl")]
pub(crate) struct Args {
    /// The generator's seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many cases
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    cases: usize,
    /// Also use searchParams calls, elements, the static methods and lone surrogates
    #[arg(long)]
    whole_api: bool,
    /// Write the cases to FILE, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub(crate) fn run(args: Args) -> Result<()> {
    Output::new(None, args.out, &[])?.stream(|writer| {
        let capabilities = if args.whole_api { Capabilities::ALL } else { Capabilities::NONE };
        let mut cases = urlproof_differ::generate_for(capabilities, args.seed).take(args.cases);
        cases.try_for_each(|case| {
            Ok(writeln!(writer, "{}", json::to_ascii(serde_json::to_string(&case)?))?)
        })
    })
}
