use anyhow::{Result, anyhow};
use urlproof_engines::{Case, Setter, parse_setter};
use urlproof_report::Explanation;

use crate::engines::EngineArgs;
use crate::output::{FormatName, output_args};

/// Show what the standard makes of a URL, and why [default engine: parser]
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  urlproof explain https://example.net
  urlproof explain ssh://me@example.net --set protocol=http -e chromium
  urlproof explain ../a --base file:///C:/b --trace
  urlproof explain --case '{\"input\": \"http://h/\\u0000a\"}'")]
pub(crate) struct Args {
    /// The text to parse
    #[arg(required_unless_present = "case")]
    url: Option<String>,
    /// The URL to resolve it against
    #[arg(long, value_name = "URL", allow_hyphen_values = true)]
    base: Option<String>,
    /// Call a setter afterwards, such as pathname=/a
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_op)]
    set: Vec<(Setter, String)>,
    /// Parse as a document in this legacy encoding would
    #[arg(long, value_name = "LABEL")]
    encoding: Option<String>,
    /// The whole case as JSON, for text that a command line cannot hold
    #[arg(long, value_name = "JSON", conflicts_with_all = ["url", "base", "set", "encoding"], value_parser = parse_case)]
    case: Option<Case>,
    /// Show every step
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    engines: EngineArgs,
    #[command(flatten)]
    output: OutputArgs,
}

output_args!("text", "json");

pub(crate) fn run(args: Args) -> Result<()> {
    let output = args.output.open()?;
    let mut case = args.case.unwrap_or_else(|| {
        let mut case = Case::new(args.url.unwrap_or_default());
        (case.base, case.ops) = (args.base, args.set);
        case
    });
    if let Some(label) = &args.encoding {
        case = case.with_encoding(label).map_err(|message| anyhow!(message))?;
    }
    let mut explanation = Explanation::of(&case);
    for mut engine in args.engines.start("parser")? {
        for actual in engine.observe(std::slice::from_ref(&case))? {
            explanation.add_answer(engine.info().clone(), actual);
        }
        engine.finish()?;
    }
    if args.trace {
        explanation.include_trace();
    }
    output.text(&if output.format == FormatName::Json {
        explanation.to_json()
    } else {
        explanation.to_text()
    })
}

fn parse_op(text: &str) -> Result<(Setter, String), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, such as pathname=/a")?;
    Ok((parse_setter(name)?, value.to_owned()))
}

fn parse_case(text: &str) -> Result<Case, serde_json::Error> {
    serde_json::from_str(text)
}
