use std::path::PathBuf;

use anyhow::{Result, bail};
use urlproof_engines::text;
use urlproof_report::Report;

use crate::output::output_args;

/// Merge saved runs and findings, and write them in any format
#[derive(clap::Args)]
#[command(after_help = "\
For ini, wpt and wptreport, --out may be a folder, which gets their files.

Examples:
  urlproof report runs.json findings.json --out report.html
  urlproof report shard-*.json --out merged.json
  urlproof report findings.json --format bug --finding 1f0c3a9b2e
  urlproof report runs.json -e firefox --format ini --out meta/url/")]
pub(crate) struct Args {
    /// The JSON of `run` or `diff`, wptreports, gzipped or not, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Only the engine with this name
    #[arg(short, long = "engine", value_name = "NAME")]
    engines: Vec<String>,
    /// Only the finding with this id, in full even if it is known
    #[arg(long = "finding", value_name = "ID")]
    findings: Vec<String>,
    /// List every failing and superseded test, and not one for each cause
    #[arg(short, long)]
    verbose: bool,
    /// WPT's full commit hash, for wptreport, if the runs do not record it
    #[arg(long, value_name = "HASH")]
    revision: Option<String>,
    /// The tests that a wptreport's subtests are matched to [default: the synced copy, or the
    /// built-in files]
    #[arg(long, value_name = "PATH")]
    wpt: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

output_args!("text", "json", "html", "markdown", "bug", "junit", "wptreport", "ini", "wpt");

pub(crate) fn run(args: Args) -> Result<()> {
    let output = args.output.open()?;
    let mut report = Report::read_with_tests(&args.files, &args.wpt)?;
    report.revision = args.revision;
    report.is_verbose = args.verbose;
    for name in &args.engines {
        let fuzzed = report
            .findings
            .iter()
            .flat_map(|findings| &findings.engines)
            .map(|summary| &summary.info);
        if !report
            .runs
            .iter()
            .map(|run| &run.engine)
            .chain(fuzzed)
            .any(|engine| engine.name == *name)
        {
            bail!("these results have no engine named {}", text::quoted(name));
        }
    }
    if !args.engines.is_empty() {
        report.retain_engines(&args.engines);
    }
    if !args.findings.is_empty()
        && let Err(id) = report.select_findings(&args.findings)
    {
        bail!("these results have no finding with the id {}", text::quoted(id));
    }
    output.report(&report)
}
