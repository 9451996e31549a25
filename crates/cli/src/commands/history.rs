use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use jiff::Timestamp;
use urlproof_report::{AgeOptions, History, Report};

use crate::output::{self, FormatName, output_args};

/// Show since when each failing case has been failing
#[derive(clap::Args)]
#[command(after_help = "\
Ages follow Temporal's Instant.since. Days and larger units are balanced in UTC.

Examples:
  urlproof history nightly-runs
  urlproof history bisected-builds --order version
  urlproof history nightly-runs --largest-unit months --smallest-unit day")]
pub(crate) struct Args {
    /// Saved runs and wptreports, gzipped or not, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Order each engine's runs by when they started, or by the engine's version
    #[arg(long, value_enum, default_value_t)]
    order: Order,
    /// The largest unit of an age, from nanosecond to year [default: auto]
    #[arg(long, value_name = "UNIT")]
    largest_unit: Option<String>,
    /// The unit to round an age to [default: nanosecond]
    #[arg(long, value_name = "UNIT")]
    smallest_unit: Option<String>,
    /// Round to a multiple of N smallest units [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    rounding_increment: Option<i64>,
    /// ceil, floor, expand, trunc, halfCeil, halfFloor, halfExpand, halfTrunc or halfEven [default:
    /// trunc]
    #[arg(long, value_name = "MODE")]
    rounding_mode: Option<String>,
    /// The time to measure from, such as 2026-12-20T12:00:00Z [default: now]
    #[arg(long, value_name = "TIME")]
    now: Option<Timestamp>,
    /// The tests that a wptreport's subtests are matched to [default: the synced copy, or the
    /// built-in files]
    #[arg(long, value_name = "PATH")]
    wpt: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Order {
    #[default]
    Time,
    Version,
}

output_args!("text", "json");

pub(crate) fn run(args: Args) -> Result<()> {
    let output = args.output.open()?;
    let options = AgeOptions::new(
        args.largest_unit.as_deref(),
        args.smallest_unit.as_deref(),
        args.rounding_increment,
        args.rounding_mode.as_deref(),
    );
    let options = options.map_err(|message| anyhow!(message))?;
    let report = Report::read_with_tests(&args.paths, &args.wpt)?;
    if report.runs.is_empty() {
        bail!(
            "history needs the results of `urlproof run` or wptreports, and these files have none"
        );
    }
    if report.findings.is_some() {
        output::note("saved findings are left out, as only runs have a history");
    }
    let in_order = match args.order {
        Order::Time => History::of,
        Order::Version => History::by_version,
    };
    let history = in_order(&report.runs, args.now.unwrap_or_else(Timestamp::now), &options)
        .map_err(|message| anyhow!(message))?;
    if output.format == FormatName::Json {
        history.warnings.iter().for_each(|warning| output::note(warning));
    }
    output.text(&if output.format == FormatName::Json {
        history.to_json()
    } else {
        history.to_text()
    })
}
