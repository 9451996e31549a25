use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use urlproof_differ::{Campaign, Variant, blame};
use urlproof_engines::{
    Capabilities, Case, Engine, Via, observe_supported, parse_op, parse_via, referee, text,
};
use urlproof_inputs::Reading;
use urlproof_report::{Explanation, Report};
use urlproof_runner::files::{self, TextFile};
use urlproof_spec::Untraced;

use crate::engines::{self, EngineArgs};
use crate::given;
use crate::output::{self, FormatName, Output, output_args};

/// Show what the standard makes of a URL or a snippet, and why [default engine: parser]
#[derive(clap::Args)]
#[command(after_help = "\
A snippet is a bug report, code in JavaScript, Rust, C++, Python or PHP, or anything that urlproof
printed. It is read, never run.
With --format bug, each engine's wrong answers are shrunk and written as drafts of bug reports.

Examples:
  urlproof explain https://example.net
  urlproof explain ssh://me@example.net --set protocol=http -e chromium
  urlproof explain ../a --base file:///C:/b --trace
  urlproof explain 'u = new URL(\"a:/\"); u.pathname = \"//b\"' -e url
  urlproof explain -e firefox --format bug < issue.md")]
pub(crate) struct Args {
    /// The text to parse, a snippet, or a file with one [default: standard input]
    #[arg(value_name = "URL|SNIPPET|FILE")]
    url: Option<String>,
    /// Read the snippet or the cases from FILE
    #[arg(long, value_name = "FILE", conflicts_with_all = ["url", "base"])]
    from: Option<PathBuf>,
    /// The URL to resolve it against
    #[arg(long, value_name = "URL", allow_hyphen_values = true, requires = "url")]
    base: Option<String>,
    /// Apply an op afterwards, such as pathname=/a, searchParams.append=name=value or
    /// searchParams.sort
    #[arg(long, value_name = "NAME=VALUE", value_parser = split_op)]
    set: Vec<(String, Vec<String>)>,
    /// Parse through a, area, parse, canParse or URLSearchParams, and not through the constructor
    #[arg(long, value_name = "ENTRY", value_parser = parse_via)]
    via: Option<Via>,
    /// Parse as a document in this legacy encoding would
    #[arg(long, value_name = "LABEL")]
    encoding: Option<String>,
    /// The whole case as JSON
    #[arg(long, value_name = "JSON", conflicts_with_all = ["url", "from", "base", "set", "encoding"], value_parser = parse_case)]
    case: Option<Case>,
    /// Show every step
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    engines: EngineArgs,
    #[command(flatten)]
    output: OutputArgs,
}

output_args!("text", "json", "bug");

pub(crate) fn run(args: Args) -> Result<()> {
    let mut reading = args.read()?;
    reading.cases =
        reading.cases.into_iter().map(|case| args.complete(case)).collect::<Result<_>>()?;
    let output = args.output.open()?;
    let mut engines = args.engines.start("parser")?;
    if output.format == FormatName::Bug {
        given::show_summaries(&reading);
        return draft_bugs(&reading.into_all_cases(), &mut engines, &output);
    }

    let mut explanations: Vec<_> = reading.cases.iter().map(Explanation::of).collect();
    for engine in &mut engines {
        let answers = observe_supported(engine.as_mut(), &reading.cases)?;
        for (explanation, actual) in explanations.iter_mut().zip(answers) {
            explanation.add_answer(engine.info().clone(), actual);
        }
        note_earlier_faults(engine.as_mut(), &reading.earlier_states)?;
        engine.finish()?;
    }
    if args.trace {
        explanations.iter_mut().for_each(Explanation::include_trace);
    }
    output.text(&match (output.format, &explanations[..]) {
        (FormatName::Json, [only]) => only.to_json(),
        (FormatName::Json, all) => files::to_reviewable_json(&all, 3),
        (_, all) => all
            .iter()
            .map(Explanation::to_text)
            .collect::<Vec<_>>()
            .join(&format!("\n{:─<80}\n\n", "")),
    })
}

impl Args {
    fn read(&self) -> Result<Reading> {
        let only = |case| {
            let mut reading = Reading::default();
            reading.cases.push(case);
            Ok(reading)
        };
        let (reading, path) = match (&self.case, &self.from, self.url.as_deref(), &self.base) {
            (Some(case), ..) => return only(case.clone()),
            (_, Some(path), ..) if path != "-" => (given::read_path(path)?, path.as_path()),
            // Against a base, any text is a URL.
            (.., Some(input), Some(base)) => {
                if urlproof_inputs::is_code(input) {
                    output::note("with --base, this is read as a relative URL and not as code");
                }
                return only(Case::new(input).with_base(base));
            }
            (_, None, None, _) if io::stdin().is_terminal() => {
                bail!("give a URL, a snippet or a file to explain, or `-` to paste one")
            }
            (.., None | Some("-"), _) => {
                let path = Path::new("standard input");
                (
                    urlproof_inputs::read_text(&TextFile::from_reader(path, io::stdin().lock())?)?,
                    path,
                )
            }
            // Without a scheme or a base it could only fail to parse.
            (.., Some(input), _) if !input.contains(':') && Path::new(input).is_file() => {
                output::note(&format!("reading the file {}", text::quoted(input)));
                (given::read_path(input.as_ref())?, input.as_ref())
            }
            (.., Some(input), _) => (urlproof_inputs::read_argument(input)?, "snippet".as_ref()),
        };
        given::show_notes(&reading);
        if reading.cases.is_empty() {
            bail!("there is no case to explain in {}", text::visible(&path.to_string_lossy()));
        }
        Ok(reading)
    }

    /// The case with what the options add.
    fn complete(&self, mut case: Case) -> Result<Case> {
        for (name, arguments) in &self.set {
            let arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
            case.push_op(parse_op(name, &arguments).map_err(|message| anyhow!(message))?);
        }
        case.via = self.via.unwrap_or(case.via);
        if let Some(op) = case.all_ops().find(|op| !case.via.has(*op)) {
            bail!("--via {} cannot go with the op {}", case.via, op.name());
        }
        if let Some(label) = &self.encoding {
            case = case.with_encoding(label).map_err(|message| anyhow!(message))?;
        }
        if !Capabilities::ALL.allows(&case) {
            bail!("{} takes neither a base nor an encoding", case.via);
        }
        Ok(case)
    }
}

/// A later op can write over a wrong value that a script has printed, and the engine would seem to agree.
fn note_earlier_faults(engine: &mut dyn Engine, states: &[Case]) -> Result<()> {
    for (case, actual) in states.iter().zip(observe_supported(engine, states)?) {
        if blame(case, &actual).is_some() {
            let name = engine.info();
            output::note(&format!("{name} differs from the standard on the way, at {case:#}"));
        }
    }
    Ok(())
}

fn draft_bugs(cases: &[Case], engines: &mut [Box<dyn Engine>], output: &Output) -> Result<()> {
    engines::require_distinct_names(engines, "their findings would have the same ids")?;
    let data = super::find_data(&[])?;
    let mut findings = {
        let mut campaign = Campaign::new(engines, 0);
        campaign.examine(cases)?;
        campaign.finish(Some(&data))?
    };
    // The reader of a draft also wants the case that was reported. Only a lone finding is surely its cause.
    for engine in engines.iter_mut() {
        let name = engine.info().name.clone();
        let mut own: Vec<_> = findings.findings.iter_mut().filter(|it| it.engine == name).collect();
        if let ([finding], [case]) = (&mut own[..], cases)
            && finding.case != *case
            && finding.variants.iter().all(|it| it.case != *case)
        {
            let actual = observe_supported(engine.as_mut(), cases)?.remove(0);
            let expected = referee::expected(case, &mut Untraced);
            finding.variants.insert(0, Variant::new(case, &expected, &actual));
        }
    }
    engines.iter_mut().try_for_each(|engine| engine.finish())?;
    for summary in &findings.engines {
        if summary.skipped > 0 {
            output::note(&format!(
                "{} cannot run {} of the {} cases",
                summary.info,
                summary.skipped,
                cases.len()
            ));
        } else if findings.findings.iter().all(|finding| finding.engine != summary.info.name) {
            output::note(&format!(
                "{} agrees with the standard, so it gets no draft",
                summary.info
            ));
        }
    }
    output.report(&Report::from(findings))
}

/// An op's name and its arguments. Only a call has two, so a setter's value may hold any `=`.
fn split_op(text: &str) -> Result<(String, Vec<String>), String> {
    let is_call = text.starts_with("searchParams.");
    if !is_call && !text.contains('=') {
        return Err("expected NAME=VALUE, such as pathname=/a".to_owned());
    }
    let mut parts = text.splitn(if is_call { 3 } else { 2 }, '=');
    let (name, arguments): (_, Vec<_>) = (parts.next().unwrap_or_default(), parts.collect());
    parse_op(name, &arguments)?;
    Ok((name.to_owned(), arguments.into_iter().map(String::from).collect()))
}

fn parse_case(text: &str) -> Result<Case, serde_json::Error> {
    serde_json::from_str(text)
}
