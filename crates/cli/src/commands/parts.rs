use anyhow::Result;
use urlproof_report::Parts;
use urlproof_runner::files;

use crate::output::{FormatName, output_args};

/// Name the parts of a URL or a file path, as it is typed
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  urlproof parts 'https://example.com:8081/bob/app.min.js?a=1#nose?b=2'
  urlproof parts docs/index.html --format json")]
pub(crate) struct Args {
    /// A URL, a relative reference or a file path
    #[arg(value_name = "URL-OR-PATH")]
    text: String,
    #[command(flatten)]
    output: OutputArgs,
}

output_args!("text", "json");

pub(crate) fn run(args: Args) -> Result<()> {
    let (output, parts) = (args.output.open()?, Parts::of(&args.text));
    output.text(&if output.format == FormatName::Json {
        files::to_reviewable_json(&parts, 2)
    } else {
        parts.to_text()
    })
}
