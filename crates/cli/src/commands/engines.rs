use anyhow::Result;
use clap::builder::styling::Style;
use serde_json::json;
use urlproof_engines::{EngineError, EngineSpec, Options, text};
use urlproof_report::wrap;
use urlproof_runner::files::{self, FORMAT};

use crate::engines::in_parallel;
use crate::output::{FormatName, output_args};

/// List the engines on this machine, and how to get the rest
#[derive(clap::Args)]
#[command(after_help = "\
Each engine is started, so one that is listed with a version works.

Examples:
  urlproof engines
  urlproof engines --format json")]
pub(crate) struct Args {
    #[command(flatten)]
    output: OutputArgs,
}

output_args!("text", "json");

pub(crate) fn run(args: Args) -> Result<()> {
    let output = args.output.open()?;
    let engines = in_parallel(EngineSpec::automatic(), |spec| {
        let version = spec.start(&Options::default()).map(|engine| engine.info().version.clone());
        (spec, version)
    });
    if output.format == FormatName::Json {
        let entry = |(spec, version): &(EngineSpec, Result<String, EngineError>)| json!({ "name": spec.as_str(), "version": version.as_ref().ok(), "error": version.as_ref().err().map(ToString::to_string) });
        return output.text(&files::to_reviewable_json(
            &json!({ "format": FORMAT, "engines": engines.iter().map(entry).collect::<Vec<_>>() }),
            2,
        ));
    }
    let rows = engines.iter().map(|(spec, version)| match version {
        Ok(version) => (spec.as_str(), Style::new(), text::visible(version)),
        Err(EngineError::Start { remedy, .. }) => {
            (spec.as_str(), Style::new().dimmed(), format!("not available. {remedy}"))
        }
        Err(error) => (spec.as_str(), Style::new().dimmed(), format!("not available: {error}")),
    });
    let manual = [
        ("browser", "any browser, at an address that you open by hand"),
        ("js:SPECIFIER", "any npm package or ./file that exports a URL class"),
        ("cmd:COMMAND", "any program that speaks the line protocol"),
    ];
    let rows = rows.chain(manual.map(|(name, about)| (name, Style::new(), about.to_owned())));
    output.text(
        &rows
            .map(|(name, style, about)| {
                format!("{style}{}{style:#}", wrap(&format!("{name:13}"), &about))
            })
            .collect::<String>(),
    )
}
