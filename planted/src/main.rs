//! Prints how well the fuzzer finds each planted bug, and fails if it misses a target.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Parser;
use urlproof_differ::{Finding, Known};
use urlproof_engines::text;
use urlproof_planted::{BUGS, caught_by, engine, hunt};
use urlproof_runner::Data;

const CASES: u64 = 200_000;
const MAX_FINDINGS: usize = 3;

/// Measures the fuzzer on planted bugs.
#[derive(Parser)]
struct Args {
    /// The generator's seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The tests that each bug must pass [default: the synced copy of WPT, or the embedded files]
    #[arg(long, value_name = "PATH")]
    wpt: Vec<PathBuf>,
    /// Only check that each bug passes those tests
    #[arg(long)]
    only_wpt: bool,
    /// Only these bugs
    #[arg(value_parser = BUGS.to_vec(), hide_possible_values = true)]
    bugs: Vec<String>,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let data = Data::find(&args.wpt)?;
    let chosen: Vec<_> = BUGS
        .iter()
        .copied()
        .filter(|bug| args.bugs.is_empty() || args.bugs.iter().any(|name| name == bug))
        .collect();
    let caught = chosen.iter().filter_map(|&bug| {
        Some(format!("{bug} does not pass {:?}", caught_by(&data, &[bug]).first()?.name))
    });
    let mut misses: Vec<_> = caught.collect();
    if args.only_wpt {
        ensure!(misses.is_empty(), "{}", misses.join("\n"));
        println!(
            "Each of the {} planted bugs passes {} tests.",
            chosen.len(),
            data.tests().count()
        );
        return Ok(());
    }

    println!(
        "{:40} {:>7} {:>6} {:>8} {:>4}  smallest case",
        "bug", "within", "hits", "findings", "size"
    );
    for &bug in &chosen {
        let (found, first) = hunt(&[bug], None, args.seed, CASES, |_| false);
        let size = |finding: &Finding| {
            finding.case.texts().map(|text| text.chars().count()).sum::<usize>()
        };
        let (Some(first), Some(smallest)) =
            (first, found.findings.iter().min_by_key(|finding| size(finding)))
        else {
            misses.push(format!("{bug} was not found"));
            continue;
        };
        let (hits, count, case) = (
            found.engines[0].differences,
            found.findings.len(),
            text::abridged(&smallest.case.to_string(), 70),
        );
        println!("{bug:40} {first:>7} {hits:>6} {count:>8} {:>4}  {case}", size(smallest));
        misses.extend((count > MAX_FINDINGS).then(|| format!("{bug} gives {count} findings")));
        for finding in found.findings.iter().filter(|_| count > 1) {
            println!("{:>42} {}, {}: {:#}", "-", finding.field, finding.step, finding.case);
        }
    }

    // Neighbours in the list are neighbours in the standard, so each half has rivals in the other.
    let halves =
        [0, 1].map(|parity| chosen.iter().copied().skip(parity).step_by(2).collect::<Vec<_>>());
    for (listed, unlisted) in [(&halves[0], &halves[1]), (&halves[1], &halves[0])] {
        let folder = tempfile::tempdir()?;
        let mut known = Known::read(folder.path(), "planted")?;
        known.bless(&hunt(listed, None, args.seed, CASES, |_| false).0)?;
        let again = hunt(listed, Some(&known), args.seed + 1, CASES, |_| false).0;
        let crowd = hunt(&chosen, Some(&known), args.seed, CASES, |_| false).0;
        let hidden: Vec<_> = unlisted
            .iter()
            .filter(|bug| !crowd.findings.iter().any(|it| it.is_new() && shows(it, bug)))
            .collect();
        println!(
            "With {} bugs known, {} of the other {} are found. Without those, another seed has {} new findings.",
            listed.len(),
            unlisted.len() - hidden.len(),
            unlisted.len(),
            again.findings.iter().filter(|it| it.is_new()).count(),
        );
        for finding in again.findings.iter().filter(|it| it.is_new()) {
            println!("  {}, {}: {:#}", finding.field, finding.step, finding.case);
        }
        misses.extend(hidden.iter().map(|bug| format!("{bug} is hidden by other bugs")));
    }
    ensure!(misses.is_empty(), "targets were missed:\n{}", misses.join("\n"));
    Ok(())
}

/// Whether a case of `finding` goes wrong with this bug alone.
fn shows(finding: &Finding, bug: &str) -> bool {
    let mut cases =
        [&finding.case].into_iter().chain(finding.variants.iter().map(|variant| &variant.case));
    cases.any(|case| engine(&[bug]).observe_one(case) != engine(&[]).observe_one(case))
}
