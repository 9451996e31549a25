//! Prints how many of the model's mutants WPT and the extended suite catch, and fails if the suite
//! misses a bug.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use urlproof_planted::{
    BUGS, MUTANTS, caught_by, caught_mutants, checks_of, generated_checks, stale_equivalents,
};
use urlproof_runner::{Data, extended};

use crate::{Args, Caught, Tests};

pub(crate) fn measure(args: &Args, Tests { wpt, suite, sweeps }: &Tests) -> Result<()> {
    let all = || MUTANTS.iter().copied();
    let by_wpt = caught_mutants(all(), checks_of(wpt));
    let by_suite = caught_mutants(all(), checks_of(suite));
    print_table(&by_wpt, &by_suite);
    println!("The sweeps alone catch {}.", caught_mutants(all(), checks_of(sweeps)).len());

    let mut faults = Vec::from_iter(
        stale_equivalents().map(|name| format!("equivalent.txt names no mutant with: {name}")),
    );
    let missed_bugs = BUGS.iter().filter(|bug| caught_by(suite, &[bug]).is_empty());
    faults.extend(missed_bugs.clone().map(|bug| format!("the suite misses the planted bug {bug}")));
    println!(
        "\nThe suite catches {} of the {} planted bugs.",
        BUGS.len() - missed_bugs.count(),
        BUGS.len()
    );
    print_holes(args, suite, &by_wpt, &by_suite);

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
