use std::path::PathBuf;

use anyhow::{Result, bail};
use serde_json::json;
use urlproof_differ::inputs::read_cases_noting;
use urlproof_differ::{StepRef, steps_not_taken, steps_within_reach};
use urlproof_engines::Capabilities;
use urlproof_report::steps_to_text;
use urlproof_runner::files::{self, FORMAT};

use crate::output::{self, FormatName, output_args};

/// List the steps of the standard that a set of cases never takes
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  urlproof coverage ~/wpt
  urlproof generate | urlproof coverage /dev/stdin")]
pub(crate) struct Args {
    /// Anything that `diff --from` reads [default: the synced copy of WPT, or the embedded files]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

output_args!("text", "json");

pub(crate) fn run(args: Args) -> Result<()> {
    let output = args.output.open()?;
    let cases = match args.paths.is_empty() {
        true => super::find_data(&[])?
            .tests()
            .flat_map(|test| &test.checks)
            .map(|check| check.case.clone())
            .collect(),
        false => args
            .paths
            .iter()
            .map(|path| read_cases_noting(path, &mut output::note))
            .collect::<Result<Vec<_>, _>>()?
            .concat(),
    };
    if cases.is_empty() {
        bail!("there is no case in these files");
    }
    let has_whole_api = cases.iter().any(|case| !Capabilities::NONE.allows(case));
    let steps = steps_within_reach(has_whole_api).count();
    let (count, missed) = (cases.len(), steps_not_taken(cases));
    output.text(&if output.format == FormatName::Json {
        let missed: Vec<_> = missed.into_iter().map(StepRef::from).collect();
        files::to_reviewable_json(
            &json!({ "format": FORMAT, "cases": count, "steps": steps, "not_taken": missed }),
            2,
        )
    } else {
        format!(
            "{}{count} cases take {} of the model's {steps} steps{}.\n",
            steps_to_text(&missed),
            steps - missed.len(),
            if has_whole_api { "" } else { " for the constructor and the setters" }
        )
    })
}
