//! Prints how many mutants WPT and the extended suite catch, and fails if the suite misses a bug.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Parser;
use urlproof_engines::{Case, Via};
use urlproof_planted::{
    BUGS, MUTANTS, Mutant, caught_by, caught_mutants, checks_of, generated_checks,
    stale_equivalents,
};
use urlproof_runner::{Data, extended};

/// Measures WPT and the extended suite on mutants of the model.
#[derive(Parser)]
#[command(bin_name = "cargo xtask mutants")]
struct Args {
    /// WPT's URL data [default: the synced copy, or the embedded files]
    #[arg(long, value_name = "PATH")]
    wpt: Vec<PathBuf>,
    /// How many generated cases to try on the mutants that the suite does not catch
    #[arg(long, value_name = "N", default_value_t = 200_000)]
    cases: usize,
    /// The generator's seed
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Also list each mutant that WPT misses, with a case that catches it
    #[arg(long)]
    holes: bool,
}

type Caught = BTreeMap<Mutant, Case>;

fn main() -> Result<()> {
    let args = Args::parse();
    let mut wpt = Data::find(&args.wpt)?;
    let (sources, size) =
        (Vec::from_iter(wpt.sources.iter().map(ToString::to_string)), wpt.tests().count());
    wpt.add_via(Via::ALL);
    wpt.add_failure_checks();
    let mut suite = Data::default();
    suite.add_extended();
    println!("WPT is {size} tests from {}, through every entry point.", sources.join(" and "));
    println!("The suite is edition {}, of {} cases.\n", extended::EDITION, suite.tests().count());

    let all = || MUTANTS.iter().copied();
    let by_wpt = caught_mutants(all(), checks_of(&wpt));
    let by_suite = caught_mutants(all(), checks_of(&suite));
    print_table(&by_wpt, &by_suite);
    // The corners were chosen for these mutants, so only the sweeps are a fair guide to other bugs.
    let mut sweeps = suite.clone();
    sweeps.suites.retain(|it| !it.name.contains("corners"));
    println!("The sweeps alone catch {}.", caught_mutants(all(), checks_of(&sweeps)).len());

    let mut faults = Vec::from_iter(
        stale_equivalents().map(|name| format!("equivalent.txt names no mutant with: {name}")),
    );
    let missed_bugs = BUGS.iter().filter(|bug| caught_by(&suite, &[bug]).is_empty());
    faults.extend(missed_bugs.clone().map(|bug| format!("the suite misses the planted bug {bug}")));
    println!(
        "\nThe suite catches {} of the {} planted bugs.",
        BUGS.len() - missed_bugs.count(),
        BUGS.len()
    );
    print_holes(&args, &suite, &by_wpt, &by_suite);

    let rest = || all().filter(|mutant| !by_suite.contains_key(mutant));
    let by_chance = caught_mutants(rest(), generated_checks(args.seed).take(args.cases));
    println!(
        "\nThe suite does not catch {} mutants. Of those, {} generated cases catch {}.",
        rest().count(),
        args.cases,
        by_chance.len()
    );
    let mut by_reason = BTreeMap::<_, Vec<_>>::new();
    rest().for_each(|mutant| by_reason.entry(mutant.why_equivalent()).or_default().push(mutant));
    for (reason, mutants) in by_reason {
        println!("\n{}", reason.unwrap_or("No reason is recorded for these."));
        mutants.iter().for_each(|mutant| println!("  {mutant}"));
    }

    for mutant in all() {
        let witness = [&by_suite, &by_wpt, &by_chance].into_iter().find_map(|it| it.get(&mutant));
        faults.push(match (mutant.is_equivalent(), witness) {
            (true, Some(case)) => format!("not equivalent: {mutant}\n  fails {case:#}"),
            (false, Some(case)) if !by_suite.contains_key(&mutant) => {
                format!("a hole in the suite: {mutant}\n  fails {case:#}")
            }
            (false, None) => format!("neither caught nor in equivalent.txt: {mutant}"),
            _ => continue,
        });
    }
    ensure!(faults.is_empty(), "{}", faults.join("\n"));
    Ok(())
}

fn print_table(by_wpt: &Caught, by_suite: &Caught) {
    let mut rows = BTreeMap::<_, [usize; 4]>::new();
    for mutant in MUTANTS {
        let columns = [
            true,
            mutant.is_equivalent(),
            by_wpt.contains_key(mutant),
            by_suite.contains_key(mutant),
        ];
        for row in [Ok(mutant.kind), Err("All")] {
            let counts = rows.entry(row).or_default().iter_mut();
            counts.zip(columns).for_each(|(count, is_in)| *count += usize::from(is_in));
        }
    }
    println!("Change        Mutants  Equivalent  Caught by WPT  Caught by the suite");
    for (row, [mutants, equivalent, wpt, suite]) in rows {
        let name = row.map_or_else(str::to_owned, |kind| format!("{kind:?}"));
        println!("{name:12} {mutants:8} {equivalent:11} {wpt:14} {suite:20}");
    }
}

/// How well `urlproof wpt-patch` makes up for what WPT misses.
fn print_holes(args: &Args, suite: &Data, by_wpt: &Caught, by_suite: &Caught) {
    let holes = || by_suite.keys().copied().filter(|mutant| !by_wpt.contains_key(mutant));
    let patch = extended::wpt_patch();
    let fitting = suite.tests().flat_map(|test| &test.checks).filter_map(extended::as_wpt_entry);
    let by_patch = caught_mutants(holes(), patch.iter().cloned().map(|it| (it.case, it.expected)));
    let by_fitting = caught_mutants(holes(), fitting.map(|it| (it.case, it.expected)));
    println!(
        "WPT misses {} mutants that the suite catches. Cases in WPT's two formats can catch {}, and the {} cases of the patch catch {}.",
        holes().count(),
        by_fitting.len(),
        patch.len(),
        by_patch.len(),
    );
    for mutant in holes().filter(|_| args.holes) {
        let (place, case) = match (by_patch.get(&mutant), by_fitting.get(&mutant)) {
            (Some(case), _) => ("in the patch", case),
            (None, Some(case)) => ("NOT in the patch", case),
            (None, None) => ("beyond the formats", &by_suite[&mutant]),
        };
        println!("  {mutant}\n    {place}: {case:#}");
    }
}
