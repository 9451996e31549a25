use std::path::PathBuf;

use anyhow::{Result, bail};
use urlproof_engines::text;
use urlproof_report::Report;
use urlproof_runner::{Expectations, Run, Source, Status, TestResult, replay};

use super::Outcome;
use crate::engines::{self, EngineArgs};
use crate::output::{self, output_args};

/// Replay web-platform-tests on engines [default engine: parser]
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  urlproof run
  urlproof run -e chromium -e firefox --wpt ~/wpt --out runs.json
  urlproof run -e 'cmd:./my-adapter' --expect expectations --bless
  urlproof run -e 'cmd:./my-adapter' --expect expectations")]
pub(crate) struct Args {
    #[command(flatten)]
    engines: EngineArgs,
    /// A WPT checkout, a folder or a file of tests [default: the synced copy, or the embedded files]
    #[arg(long, value_name = "PATH")]
    wpt: Vec<PathBuf>,
    /// Only the tests whose name contains TEXT, or the suite or the test that it names
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    filter: Option<String>,
    /// Hold the results to the wrong values recorded in DIR
    #[arg(long, value_name = "DIR")]
    expect: Option<PathBuf>,
    /// Record the results in the folder of --expect
    #[arg(long, requires = "expect")]
    bless: bool,
    #[command(flatten)]
    output: OutputArgs,
}

output_args!("text", "json", "html", "markdown", "junit", "wptreport", "ini");

pub(crate) fn run(args: Args) -> Result<Outcome> {
    let output = args.output.open()?;
    let specs = args.engines.specs("parser")?;
    output.check_runs(specs.len())?;
    if let Some(folder) = &args.expect {
        super::require_folder(folder, args.bless)?;
    }
    let mut data = super::find_data(&args.wpt)?;
    if let Some(filter) = &args.filter {
        data.filter(filter);
    }
    if data.tests().next().is_none() {
        let filter =
            args.filter.as_deref().map(|filter| format!(" that matches {}", text::quoted(filter)));
        let sources: Vec<_> = data.sources.iter().map(Source::to_string).collect();
        bail!("there is no case{} in {}", filter.unwrap_or_default(), sources.join(", "));
    }

    let engines = args.engines.start("parser")?;
    if args.bless {
        engines::require_distinct_names(&engines, "they would share one file of expectations")?;
    }
    let read = |folder| {
        engines
            .iter()
            .map(|engine| Expectations::read(folder, &engine.info().name))
            .collect::<Result<Vec<_>, _>>()
    };
    let expectations = args.expect.as_deref().map(read).transpose()?.unwrap_or_default();
    let runs = engines::in_parallel(engines, |mut engine| {
        replay(engine.as_mut(), &data).and_then(|run| engine.finish().map(|()| run))
    });
    let mut runs = runs.into_iter().collect::<Result<Vec<Run>, _>>()?;
    let idle = runs
        .iter()
        .find(|run| run.results.iter().all(|result| result.status == Status::Skip))
        .map(|run| run.engine.clone());

    for (run, mut expectations) in runs.iter_mut().zip(expectations) {
        if args.bless && idle.is_none() {
            let done = expectations.bless(run)?;
            let path = text::visible(&done.path.to_string_lossy());
            output::note(&format!(
                "blessed {path}: {} added, {} changed, {} removed",
                done.added, done.changed, done.removed
            ));
        }
        expectations.judge(run);
    }

    let has_failed = runs.iter().flat_map(|run| &run.results).any(TestResult::fails_gate);
    let paths = args
        .wpt
        .iter()
        .map(|path| ("--wpt", path))
        .chain(args.expect.iter().map(|path| ("--expect", path)));
    let paths: String = paths
        .map(|(flag, path)| format!(" {flag} {}", text::shell_word(&path.to_string_lossy())))
        .collect();
    let mut report = Report::from(runs);
    report.rerun_commands = specs
        .iter()
        .map(|spec| format!("urlproof run {}{paths}", args.engines.flags_for(spec)))
        .collect();
    output.report_with_summary(&report)?;
    if matches!(data.sources[..], [Source::Embedded { .. }]) {
        output::note("these are two of WPT's seven URL files; `urlproof sync` gets the rest");
    }
    match idle {
        _ if has_failed => Ok(Outcome::Failed),
        Some(engine) => bail!("{engine} skipped every case, so nothing was checked"),
        None => Ok(Outcome::AsExpected),
    }
}
