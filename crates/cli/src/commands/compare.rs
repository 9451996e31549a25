use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use urlproof_engines::text;
use urlproof_report::{Comparison, Report};

use super::Outcome;
use crate::output::{FormatName, output_args};

/// Show what changed between two saved runs or wptreports, or two saved sets of findings
#[derive(clap::Args)]
#[command(after_help = "\
It exits with 1 on a regression, whatever was fixed. If there is none, but a page of the new wptreport
did not finish and passing cases are lost with it, it exits with 2.

Examples:
  urlproof compare old.json new.json
  urlproof compare main.json branch.json --format markdown
  urlproof compare safari-17.json.gz safari-18.json.gz")]
pub(crate) struct Args {
    /// The JSON of `run` or `diff`, a wptreport.json, gzipped or not, or a folder of its chunks
    old: PathBuf,
    /// The same, later
    new: PathBuf,
    /// The tests that a wptreport's subtests are matched to [default: the synced copy, or the
    /// built-in files]
    #[arg(long, value_name = "PATH")]
    wpt: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

output_args!("text", "json", "markdown");

pub(crate) fn run(args: Args) -> Result<Outcome> {
    let output = args.output.open()?;
    let names = text::visible(&format!("{} with {}", args.old.display(), args.new.display()));
    let read = |path| Report::read_with_tests(&[path], &args.wpt);
    let (old, new) = (read(args.old)?, read(args.new)?);
    let comparison =
        Comparison::between(&old, &new).map_err(|why| anyhow!("cannot compare {names}: {why}"))?;
    output.text(&match output.format {
        FormatName::Json => comparison.to_json(),
        FormatName::Markdown => comparison.to_markdown(),
        _ => comparison.to_text(),
    })?;
    match (comparison.regressed.len(), comparison.no_result.len()) {
        (0, 0) => Ok(Outcome::AsExpected),
        (0, lost) => bail!(
            "a regression cannot be ruled out: pages of the new wptreport did not finish, and {lost} of the cases that passed have no result"
        ),
        _ => Ok(Outcome::Failed),
    }
}
