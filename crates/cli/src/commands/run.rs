use std::path::PathBuf;

use anyhow::{Result, bail};
use urlproof_differ::name_causes;
use urlproof_engines::{EngineError, Via, text};
use urlproof_report::Report;
use urlproof_runner::{Blessing, Data, Expectations, Run, Source, Verdict, replay_only};

use super::{OnlyArg, Outcome};
use crate::engines::{self, EngineArgs};
use crate::output::{self, output_args};

/// Replay web-platform-tests on engines [default engine: parser]
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  urlproof run
  urlproof run -e chromium -e firefox --wpt ~/wpt --via all --out runs.json
  urlproof run -e 'cmd:./my-adapter' --extended --expect expectations --bless
  urlproof run -e 'cmd:./my-adapter' --extended --expect expectations")]
pub(crate) struct Args {
    #[command(flatten)]
    engines: EngineArgs,
    #[command(flatten)]
    tests: TestArgs,
    #[command(flatten)]
    only: OnlyArg,
    /// Hold the results to the wrong values recorded in DIR
    #[arg(long, value_name = "DIR")]
    expect: Option<PathBuf>,
    /// Record the results in the folder of --expect
    #[arg(long, requires = "expect")]
    bless: bool,
    /// List every failing and superseded test, and not one for each cause
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    output: OutputArgs,
}

#[derive(clap::Args)]
struct TestArgs {
    /// A WPT checkout, a folder or a file of tests [default: the synced copy, or the embedded files]
    #[arg(long, value_name = "PATH")]
    wpt: Vec<PathBuf>,
    /// Also the project's own suites, which catch the bugs that pass WPT
    #[arg(long)]
    extended: bool,
    /// Also WPT's tests through these entry points. `all` adds two checks of failure.html
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = ["a", "area", "parse", "canParse", "all"])]
    via: Vec<String>,
    /// Only the tests whose name contains TEXT, or the suite or the test that it names
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    filter: Option<String>,
}

output_args!("text", "json", "html", "markdown", "junit", "wptreport", "ini");

pub(crate) fn run(args: Args) -> Result<Outcome> {
    let output = args.output.open()?;
    let specs = args.engines.specs("parser")?;
    output.check_runs(specs.len())?;
    if let Some(folder) = &args.expect {
        super::require_folder(folder, args.bless)?;
    }
    let data = args.tests.find()?;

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
    let only = args.only.get();
    expectations.iter().try_for_each(|it| it.require_getters(only))?;
    let runs = engines::in_parallel(engines, |mut engine| {
        let mut run = replay_only(engine.as_mut(), &data, only)?;
        // The verdicts are settled first, so that no experiment can change them. Experiments then
        // need a new process, for which a browser that is opened by hand would ask again.
        engine.finish()?;
        if run.engine.name != "browser" {
            match name_causes(engine.as_mut(), &mut run) {
                Err(error @ EngineError::Interrupted) => return Err(error),
                Err(error) => output::note(&format!("the causes of failures are guesses: {error}")),
                Ok(()) => {}
            }
        }
        Ok(run)
    });
    let mut runs = runs.into_iter().collect::<Result<Vec<Run>, _>>()?;
    let idle = runs.iter().filter(|run| run.verdict() == Verdict::NothingChecked);
    let idle: Vec<_> = idle.map(|run| run.engine.to_string()).collect();
    let why_unchecked = || format!("{} skipped every case", idle.join(" and "));
    if args.bless && !idle.is_empty() {
        bail!("{}, so nothing was checked, and no file is blessed", why_unchecked());
    }

    let mut missing = Vec::new();
    for (run, mut expectations) in runs.iter_mut().zip(expectations) {
        if args.bless {
            note_blessing(&expectations.bless(run)?);
        }
        expectations.judge(run);
        missing.extend(expectations.why_missing());
    }

    let verdict = runs.iter().map(Run::verdict).max().unwrap_or(Verdict::NothingChecked);
    let flags =
        args.tests.flags() + &args.only.flag() + &path_flags("--expect", args.expect.as_slice());
    let mut report = Report::from(runs);
    report.is_verbose = args.verbose;
    report.rerun_commands = specs
        .iter()
        .map(|spec| format!("urlproof run {}{flags}", args.engines.flags_for(spec)))
        .collect();
    output.report_with_summary(&report)?;
    missing.iter().for_each(|why| output::note(why));
    if matches!(data.sources[..], [Source::Embedded { .. }]) {
        output::note("these are two of WPT's seven URL files; `urlproof sync` gets the rest");
    }
    Outcome::of(verdict, why_unchecked)
}

fn note_blessing(Blessing { path, added, changed, removed, pending, .. }: &Blessing) {
    let path = text::visible(&path.to_string_lossy());
    output::note(&format!("blessed {path}: {added} added, {changed} changed, {removed} removed"));
    if *pending > 0 {
        output::note(&format!(
            "the filter left out {pending} extended tests, which fail no gate until they are blessed"
        ));
    }
}

impl TestArgs {
    fn find(&self) -> Result<Data> {
        let mut data = super::find_data(&self.wpt)?;
        let sources: Vec<_> = data.sources.iter().map(Source::to_string).collect();
        let (before, is_all) = (data.suites.len(), self.via.iter().any(|name| name == "all"));
        let named: Vec<_> = self.via.iter().filter_map(|name| Via::from_name(name)).collect();
        data.add_via(if is_all { Via::ALL } else { &named });
        if is_all {
            data.add_failure_checks();
        }
        if !self.via.is_empty() && data.suites.len() == before {
            output::note("--via adds nothing, as WPT runs none of these tests in that way");
        }
        if self.extended {
            data.add_extended();
        }
        if let Some(filter) = &self.filter {
            data.filter(filter);
        }
        if data.tests().next().is_none() {
            let filter =
                self.filter.as_deref().map(|it| format!(" that matches {}", text::quoted(it)));
            bail!("there is no case{} in {}", filter.unwrap_or_default(), sources.join(", "));
        }
        Ok(data)
    }

    /// The flags that would find the same tests again, less the filter.
    fn flags(&self) -> String {
        let mut flags = path_flags("--wpt", &self.wpt);
        if self.extended {
            flags += " --extended";
        }
        if !self.via.is_empty() {
            flags += &format!(" --via {}", self.via.join(","));
        }
        flags
    }
}

fn path_flags(flag: &str, paths: &[PathBuf]) -> String {
    paths
        .iter()
        .map(|path| format!(" {flag} {}", text::shell_word(&path.to_string_lossy())))
        .collect()
}
