use std::path::PathBuf;

use anyhow::{Result, anyhow};
use urlproof_engines::text;
use urlproof_report::{Comparison, Report};

use super::Outcome;
use crate::output::{FormatName, output_args};

/// Show what changed between two saved runs, or two saved sets of findings
#[derive(clap::Args)]
#[command(after_help = "\
It exits with 1 on a regression, whatever was fixed.

Examples:
  urlproof compare old.json new.json
  urlproof compare main.json branch.json --format markdown")]
pub(crate) struct Args {
    /// The JSON of `run` or `diff`
    old: PathBuf,
    /// The same, later
    new: PathBuf,
    #[command(flatten)]
    output: OutputArgs,
}

output_args!("text", "json", "markdown");

pub(crate) fn run(args: Args) -> Result<Outcome> {
    let output = args.output.open()?;
    let names = text::visible(&format!("{} with {}", args.old.display(), args.new.display()));
    let (old, new) = (Report::read(&[args.old])?, Report::read(&[args.new])?);
    let comparison =
        Comparison::between(&old, &new).map_err(|why| anyhow!("cannot compare {names}: {why}"))?;
    output.text(&match output.format {
        FormatName::Json => comparison.to_json(),
        FormatName::Markdown => comparison.to_markdown(),
        _ => comparison.to_text(),
    })?;
    Ok(if comparison.regressed.is_empty() { Outcome::AsExpected } else { Outcome::Failed })
}
