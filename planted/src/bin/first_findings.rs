//! Measures how soon a list of cases would stop `path_diff`, if `url` had the bug of a mutant.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Parser;
use urlproof_engines::{Case, Getter, Observation, builtin, referee};
use urlproof_planted::{MUTANTS, caught_mutants};
use urlproof_runner::extended;
use urlproof_spec::Untraced;

/// Counts the mutants that the first so many cases of each file show in `href` or the path, on a case
/// where `url` has both right.
#[derive(Parser)]
struct Args {
    /// Case files, such as `path_diff` writes to $URLPROOF_RECORD
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// After how many cases to count
    #[arg(long, value_delimiter = ',', default_value = "1000,10000,100000,1000000")]
    after: Vec<usize>,
}

fn main() -> Result<()> {
    let args = Args::parse();
    // Many mutants change only another getter, or nothing, and would be tried on every case in vain.
    let visible =
        caught_mutants(MUTANTS.iter().copied(), extended::cases().into_iter().filter_map(check));
    println!("The extended suite shows {} mutants in href or the path.", visible.len());
    for path in &args.files {
        let text = std::fs::read_to_string(path).with_context(|| path.display().to_string())?;
        let (mut places, mut seen) = (HashMap::new(), HashSet::new());
        let mut cases = Vec::new();
        for (place, line) in text.lines().enumerate().filter(|(_, line)| seen.insert(*line)) {
            let case: Case = serde_json::from_str(line)
                .with_context(|| format!("{}:{}", path.display(), place + 1))?;
            places.entry(case.clone()).or_insert(place);
            cases.push(case);
        }
        let caught = caught_mutants(visible.keys().copied(), cases.into_iter().filter_map(check));
        let length = text.lines().count();
        print!("{}:", path.display());
        for after in args.after.iter().copied().filter(|&it| it < length).chain([length]) {
            print!("  {} after {after}", caught.values().filter(|it| places[it] < after).count());
        }
        println!();
    }
    Ok(())
}

/// What `path_diff` requires of `case`, unless `url` is wrong in that or cannot run it.
fn check(case: Case) -> Option<(Case, Observation)> {
    if !builtin::parser_and_url_serialize_alike(&case)
        || builtin::url().observe_one(&case) == Observation::Unsupported
    {
        return None;
    }
    let expected = match referee::expected(&case, &mut Untraced) {
        Observation::Unsupported => return None,
        Observation::Url(getters) => {
            let is_compared =
                |(it, _): &(Getter, &str)| matches!(it, Getter::Href | Getter::Pathname);
            Observation::Url(getters.iter().filter(is_compared).collect())
        }
        other => other,
    };
    Some((case, expected))
}
