use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use urlproof_differ::{Budget, Campaign, Finding, Known};
use urlproof_engines::{Case, EngineError, EngineSpec, text};
use urlproof_report::Report;
use urlproof_runner::Verdict;

use super::Outcome;
use crate::engines::{self, EngineArgs, parse_duration};
use crate::output::{self, output_args};
use crate::signals::{self, STOP};

const DEFAULT_CASES: u64 = 200_000;
/// So many of the worst findings stand under the progress bar.
const FINDINGS_IN_PROGRESS: usize = 8;

/// Fuzz engines against the standard, and report each bug once [default engine: url]
#[derive(clap::Args)]
#[command(after_help = "\
The extended suite runs before the generated cases. Ctrl-C ends the run and keeps its findings.

It exits with 1 for a finding that is not known or, with --baseline, for any answer that got worse.

Examples:
  urlproof diff -e ada --seed 1 --cases 1000000
  urlproof diff -e chromium -e firefox -e webkit --time 60s --out findings.html
  urlproof diff -e cmd:./new-adapter --baseline cmd:./old-adapter
  urlproof diff -e 'cmd:./my-adapter' --known known --bless
  urlproof diff --from fuzz/artifacts/path_diff")]
pub(crate) struct Args {
    #[command(flatten)]
    engines: EngineArgs,
    /// Report only what is worse than in this build, which is any engine
    #[arg(long, value_name = "OLD", conflicts_with = "known")]
    baseline: Option<EngineSpec>,
    /// Say that the change with this id is meant: it is shown, and fails no gate
    #[arg(long, value_name = "ID", requires = "baseline")]
    accept: Vec<String>,
    #[command(flatten)]
    only: super::OnlyArg,
    /// The generator's seed [default: a random one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Generate N cases [default: 200000, or none with --from]
    #[arg(long, value_name = "N", conflicts_with = "time")]
    cases: Option<u64>,
    /// Generate cases, and end after about this long
    #[arg(long, value_parser = parse_duration)]
    time: Option<Duration>,
    /// Compare the cases in a file or folder: case files, WPT's files, lists of URLs, JavaScript
    /// snippets, urlproof's own files, wptreports, lists of expected failures, and libFuzzer's inputs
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
    /// Say by which rule each smallest case was put into its finding
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    output: OutputArgs,
}

output_args!("text", "json", "html", "markdown", "bug", "junit", "wpt");

pub(crate) fn run(args: Args) -> Result<Outcome> {
    let started = Instant::now();
    let output = args.output.open()?;
    if let Some(folder) = &args.known {
        super::require_folder(folder, args.bless)?;
    }
    let given = crate::given::read(&args.from)?;
    let default_cases = if args.from.is_empty() { DEFAULT_CASES } else { 0 };
    let budget = args.time.map_or(Budget::Cases(args.cases.unwrap_or(default_cases)), Budget::Time);
    if given.cases.is_empty() && budget == Budget::Cases(0) {
        let paths: Vec<_> = args
            .from
            .iter()
            .map(|path| format!(" in {}", text::visible(&path.to_string_lossy())))
            .collect();
        bail!("there is no case to compare{}", paths.join(" or"));
    }
    let data = super::find_data(&args.wpt)?;
    if args.baseline.is_some() && args.engines.specs("url")?.len() > 1 {
        bail!("--baseline takes one engine to compare it with");
    }
    let mut engines = args.engines.start("url")?;
    let mut baseline =
        args.baseline.as_ref().map(|spec| args.engines.start_other(spec)).transpose()?;
    engines::require_distinct_names(&engines, "their findings would have the same ids")?;
    let read = |folder| {
        engines
            .iter()
            .map(|engine| Known::read(folder, &engine.info().name))
            .collect::<Result<Vec<_>, _>>()
    };
    let mut known = args.known.as_deref().map(read).transpose()?.unwrap_or_default();

    known.iter().try_for_each(|known| known.require_getters(args.only.get()))?;

    let seed = args.seed.unwrap_or_else(|| fastrand::u32(..).into());
    let mut campaign = match &mut baseline {
        Some(baseline) => Campaign::with_baseline(engines[0].as_mut(), baseline.as_mut(), seed),
        None => Campaign::new(&mut engines, seed),
    };
    campaign.note_start_up(started.elapsed());
    campaign.only(args.only.get());
    args.accept.iter().for_each(|id| campaign.accept(id));
    known.iter().try_for_each(|known| campaign.know(known))?;
    for known in known.iter().filter(|known| known.is_from_earlier_release() && !args.bless) {
        output::note(&format!(
            "{} was blessed by an earlier release, which recorded less; --bless records the rest",
            text::visible(&known.path().to_string_lossy())
        ));
    }
    signals::ask_before_exit();
    let finished =
        search(&mut campaign, &given.cases, budget).and_then(|()| campaign.finish(Some(&data)));
    let was_interrupted = STOP.load(Ordering::SeqCst);
    if was_interrupted {
        output::note("interrupted; the findings so far have not been confirmed in a new engine");
    }
    let (mut findings, error) = match finished {
        Ok(findings) => (findings, None),
        Err(error @ EngineError::Broken { .. }) => return Err(error.into()),
        Err(EngineError::Interrupted) => (campaign.findings_after_interruption(), None),
        Err(error) => (campaign.findings_after_interruption(), Some(error)),
    };
    if !was_interrupted {
        engines.iter_mut().chain(&mut baseline).try_for_each(|engine| engine.finish())?;
    }

    findings.interrupted |= was_interrupted;
    let idle = findings.engine_that_skipped_all().cloned();
    for id in args.accept.iter().filter(|&id| findings.findings.iter().all(|it| it.id != *id)) {
        output::note(&format!("--accept {}: no change has this id", text::visible(id)));
    }
    if args.bless && (findings.interrupted || idle.is_some()) {
        output::note("nothing was blessed");
    } else if args.bless {
        for known in &mut known {
            known.bless(&findings)?;
            output::note(&format!("blessed {}", text::visible(&known.path().to_string_lossy())));
        }
        findings.findings.iter_mut().for_each(|finding| finding.known = true);
    }
    for finding in findings.findings.iter().filter(|_| args.verbose) {
        for (case, rule) in &finding.joins {
            output::note(&format!("{} has {case:#}, by the rule {rule}", finding.id));
        }
    }
    let verdict = findings.verdict();
    output.report_with_summary(&Report::from(findings))?;
    if verdict == Verdict::Pass && error.is_none() && !was_interrupted {
        given.require_exact()?;
    }
    match (error, idle) {
        (Some(error), _) => Err(error.into()),
        _ if was_interrupted && verdict != Verdict::Fail => Ok(Outcome::Interrupted),
        (_, idle) => Outcome::of(verdict, || match idle {
            Some(engine) => format!("{engine} skipped every case"),
            None => "there was no case".to_owned(),
        }),
    }
}

fn search(campaign: &mut Campaign<'_>, given: &[Case], budget: Budget) -> Result<(), EngineError> {
    let started = Instant::now();
    let style = ProgressStyle::with_template("[{bar:24}] {elapsed:>3} {msg}")
        .expect("the template is valid");
    let bar = ProgressBar::new(1000)
        .with_style(style.progress_chars("=> "))
        .with_finish(indicatif::ProgressFinish::AndClear);
    let show_progress = |campaign: &Campaign<'_>| {
        let (cases, elapsed) = (campaign.cases(), started.elapsed());
        let share = match budget {
            Budget::Time(time) => elapsed.div_duration_f64(time),
            Budget::Cases(total) => cases as f64 / (total as f64 + given.len() as f64),
            _ => 0.0,
        };
        let rate = HumanCount((cases as f64 / elapsed.as_secs_f64()) as u64);
        if !bar.is_hidden() {
            let new = campaign.new_findings_so_far();
            let line = |it: &Finding| {
                let impact = it.impact.map(|impact| impact.to_string()).unwrap_or_default();
                let line = format!("{impact:8} {} {}", it.engine, it.title);
                format!("\n  {}", text::abridged(&text::visible(&line), 76))
            };
            let worst: String = new.iter().take(FINDINGS_IN_PROGRESS).map(line).collect();
            bar.set_message(format!(
                "{} cases, {rate}/s, {} new{worst}",
                HumanCount(cases),
                new.len()
            ));
        }
        bar.set_position((share * 1000.0) as u64);
        if STOP.load(Ordering::SeqCst) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    for batch in given.chunks(1024) {
        campaign.examine(batch)?;
        if show_progress(campaign).is_break() {
            return Err(EngineError::Interrupted);
        }
    }
    campaign.spend(budget, show_progress)?;
    if STOP.load(Ordering::SeqCst) { Err(EngineError::Interrupted) } else { Ok(()) }
}
