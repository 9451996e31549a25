use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use urlproof_engines::text;
use urlproof_report::{Comparison, Report};

use super::Outcome;
use crate::output::{FormatName, output_args};

/// Show what changed between two saved runs or wptreports, or two saved sets of findings
#[derive(clap::Args)]
#[command(after_help = "\
It exits with 1 if a case regressed or is wrong in another way, whatever was fixed. Otherwise it exits
with 2 if the new results check less: a page did not finish, or --only left out a getter.

Examples:
  urlproof compare old.json new.json
  urlproof compare main.json branch.json --format markdown
  urlproof compare safari-17.json.gz safari-18.json.gz
  urlproof compare old/url-origin.any-expected.txt new/url-origin.any-expected.txt")]
pub(crate) struct Args {
    /// The JSON of `run` or `diff`, a wptreport.json, gzipped or not, the expected results of
    /// Chromium, WebKit or Ladybird, or a folder of such files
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
    match &comparison.doubts[..] {
        _ if comparison.is_worse() => Ok(Outcome::Failed),
        [] => Ok(Outcome::AsExpected),
        doubts => bail!("a regression cannot be ruled out: {}", doubts.join("; ")),
    }
}
