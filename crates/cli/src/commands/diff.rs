use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use urlproof_differ::{Campaign, Finding, Known, read_cases};
use urlproof_engines::{Case, EngineError, text};
use urlproof_report::Report;

use super::Outcome;
use crate::engines::{self, EngineArgs, parse_duration};
use crate::output::{self, output_args};
use crate::signals::{self, STOP};

const DEFAULT_CASES: u64 = 200_000;

/// Fuzz engines against the standard, and report each bug once [default engine: url]
#[derive(clap::Args)]
#[command(after_help = "\
Ctrl-C ends the run and keeps its findings.

Examples:
  urlproof diff -e ada --seed 1 --cases 1000000
  urlproof diff -e chromium -e firefox -e webkit --time 60s --out findings.html
  urlproof diff -e 'cmd:./my-adapter' --known known --bless
  urlproof diff --from fuzz/artifacts/path_diff")]
pub(crate) struct Args {
    #[command(flatten)]
    engines: EngineArgs,
    /// The generator's seed [default: a random one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Generate N cases [default: 200000, or none with --from]
    #[arg(long, value_name = "N", conflicts_with = "time")]
    cases: Option<u64>,
    /// Generate cases for this long
    #[arg(long, value_parser = parse_duration)]
    time: Option<Duration>,
    /// Compare the cases in a file or folder: case files, WPT's files, saved findings, lists of URLs,
    /// libFuzzer's artifacts and corpora
    #[arg(long, value_name = "PATH")]
    from: Vec<PathBuf>,
    /// Pass over the findings recorded in DIR
    #[arg(long, value_name = "DIR")]
    known: Option<PathBuf>,
    /// Record the findings in the folder of --known
    #[arg(long, requires = "known")]
    bless: bool,
    /// The tests in which to look for each finding [default: the synced copy, or the embedded files]
    #[arg(long, value_name = "PATH")]
    wpt: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

output_args!("text", "json", "html", "markdown", "bug", "junit", "wpt");

/// How many cases to generate, and for how long at most.
struct Budget {
    cases: u64,
    time: Option<Duration>,
}

pub(crate) fn run(args: Args) -> Result<Outcome> {
    let output = args.output.open()?;
    if let Some(folder) = &args.known {
        super::require_folder(folder, args.bless)?;
    }
    let given =
        args.from.iter().map(|path| read_cases(path)).collect::<Result<Vec<_>, _>>()?.concat();
    let default_cases = if args.from.is_empty() { DEFAULT_CASES } else { 0 };
    let budget = Budget {
        cases: args.cases.unwrap_or(args.time.map_or(default_cases, |_| u64::MAX)),
        time: args.time,
    };
    if given.is_empty() && budget.cases == 0 {
        let paths: Vec<_> = args
            .from
            .iter()
            .map(|path| format!(" in {}", text::visible(&path.to_string_lossy())))
            .collect();
        bail!("there is no case to compare{}", paths.join(" or"));
    }
    let data = super::find_data(&args.wpt)?;
    let mut engines = args.engines.start("url")?;
    engines::require_distinct_names(&engines, "their findings would have the same ids")?;
    let read = |folder| {
        engines
            .iter()
            .map(|engine| Known::read(folder, &engine.info().name))
            .collect::<Result<Vec<_>, _>>()
    };
    let mut known = args.known.as_deref().map(read).transpose()?.unwrap_or_default();

    let mut campaign =
        Campaign::new(&mut engines, args.seed.unwrap_or_else(|| fastrand::u32(..).into()));
    known.iter().try_for_each(|known| campaign.know(known))?;
    signals::ask_before_exit();
    let searched = search(&mut campaign, &given, &budget);
    let was_interrupted = STOP.swap(false, Ordering::SeqCst);
    if was_interrupted {
        output::note("interrupted; completing the findings so far");
    }
    let finished = match searched {
        Ok(()) | Err(EngineError::Interrupted) => campaign.finish(Some(&data)),
        Err(error) => Err(error),
    };
    let (mut findings, error) = match finished {
        Ok(findings) => (findings, None),
        Err(error @ EngineError::Broken { .. }) => return Err(error.into()),
        Err(error) => (campaign.findings(), Some(error)),
    };
    engines.iter_mut().try_for_each(|engine| engine.finish())?;

    let idle = findings
        .engines
        .iter()
        .find(|summary| summary.skipped >= findings.cases && !was_interrupted)
        .map(|it| it.info.clone());
    if args.bless && error.is_none() && idle.is_none() {
        for known in &mut known {
            known.bless(&findings)?;
            output::note(&format!("blessed {}", text::visible(&known.path().to_string_lossy())));
        }
        findings.findings.iter_mut().for_each(|finding| finding.known = true);
    }
    let has_new = findings.findings.iter().any(Finding::is_new);
    output.report_with_summary(&Report::from(findings))?;
    match (error, idle) {
        (Some(error @ EngineError::Start { .. }), _) => Err(error.into()),
        _ if has_new => Ok(Outcome::Failed),
        (_, Some(engine)) => bail!("{engine} skipped every case, so nothing was compared"),
        _ if was_interrupted => Ok(Outcome::Interrupted),
        _ => Ok(Outcome::AsExpected),
    }
}

fn search(campaign: &mut Campaign<'_>, given: &[Case], budget: &Budget) -> Result<(), EngineError> {
    let started = Instant::now();
    let style = ProgressStyle::with_template("[{bar:24}] {elapsed:>3} {msg}")
        .expect("the template is valid");
    let bar = ProgressBar::new(1000)
        .with_style(style.progress_chars("=> "))
        .with_finish(indicatif::ProgressFinish::AndClear);
    let total = budget.cases.saturating_add(given.len() as u64);
    // Shows the progress, and returns whether to go on.
    let report = |campaign: &Campaign<'_>| {
        let (cases, elapsed) = (campaign.cases(), started.elapsed());
        let share =
            budget.time.map_or(cases as f64 / total as f64, |time| elapsed.div_duration_f64(time));
        let rate = HumanCount((cases as f64 / elapsed.as_secs_f64()) as u64);
        bar.set_message(format!(
            "{} cases, {rate}/s, {} new",
            HumanCount(cases),
            campaign.new_findings()
        ));
        bar.set_position((share * 1000.0) as u64);
        !STOP.load(Ordering::SeqCst)
    };
    for batch in given.chunks(4096) {
        campaign.examine(batch)?;
        if !report(campaign) {
            return Ok(());
        }
    }
    let (mut generated, mut best_rate) = (0, 0.0_f64);
    while generated < budget.cases && report(campaign) {
        // The last round is cut down, so that a slow engine does not run far over its time. The mean
        // rate would cut too much: it includes the first rounds, which are nearly all shrinking.
        let in_time = budget.time.filter(|_| generated > 0).map_or(u64::MAX, |time| {
            (best_rate * time.saturating_sub(started.elapsed()).as_secs_f64()).ceil() as u64
        });
        if in_time == 0 {
            break;
        }
        let round_started = Instant::now();
        let count = campaign.advance(in_time.min(budget.cases - generated))?;
        best_rate = best_rate.max(count as f64 / round_started.elapsed().as_secs_f64());
        generated += count;
    }
    Ok(())
}
