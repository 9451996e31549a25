//! Prints how many of the real parsers' bugs that pass WPT the sweeps and the generator catch.
//!
//! A mutant counts as a bug only if some case shows it. Each is tried only until one does.

use std::collections::BTreeMap;
use std::thread;

use urlproof_engines::{Case, Observation};
use urlproof_planted::{
    Mutant, REAL_MUTANTS, Subject, caught_mutants, checks_of, generated_checks,
};
use urlproof_runner::{Check, Data, extended};

use crate::{Args, Tests};

const SCORED_CASES: usize = 100_000;

/// What is tried on a mutant, in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    Wpt,
    FirstEditionSweeps,
    Sweeps,
    Generated,
    Corners,
    FurtherGenerated,
}

type FirstCatches = BTreeMap<Mutant, (Source, Case)>;

pub(crate) fn measure(args: &Args, tests: &Tests) {
    let catches: FirstCatches = thread::scope(|scope| {
        let threads = [Subject::Parser, Subject::Url]
            .map(|subject| scope.spawn(move || first_catches(subject, args, tests)));
        threads.into_iter().flat_map(|thread| thread.join().expect("it only counts")).collect()
    });
    let count = |prefix: &str, last: Source| {
        let of_crate = catches.iter().filter(|(mutant, _)| mutant.name.starts_with(prefix));
        of_crate.filter(|(_, (source, _))| *source != Source::Wpt && *source <= last).count()
    };

    println!(
        "Crate   Mutants  Bugs that pass WPT  Edition 1's sweeps  The sweeps  And {SCORED_CASES} cases"
    );
    for (name, prefix) in
        [("parser", "parser::"), ("url", "url::"), ("idna", "idna::"), ("All", "")]
    {
        let mutants = REAL_MUTANTS.iter().filter(|it| it.name.starts_with(prefix)).count();
        let [bugs, first, sweeps, generated] = [
            Source::FurtherGenerated,
            Source::FirstEditionSweeps,
            Source::Sweeps,
            Source::Generated,
        ]
        .map(|last| count(prefix, last));
        println!("{name:6} {mutants:8} {bugs:19} {first:19} {sweeps:11} {generated:17}");
    }
    print_patch(&catches, &tests.suite);
    let first_listed = if args.holes { Source::FirstEditionSweeps } else { Source::Generated };
    for (mutant, (source, case)) in
        catches.iter().filter(|(_, (source, _))| *source >= first_listed)
    {
        println!("  {mutant}\n    {source:?}: {case:#}");
    }
    println!();
}

fn first_catches(subject: Subject, args: &Args, tests: &Tests) -> FirstCatches {
    let mut catches = FirstCatches::new();
    let mut try_on_the_rest = |source, checks: &mut dyn Iterator<Item = (Case, Observation)>| {
        let rest =
            REAL_MUTANTS.iter().filter(|it| it.subject == subject && !catches.contains_key(it));
        let caught = caught_mutants(rest.copied(), checks);
        eprintln!("{subject:?}: {source:?} is the first to catch {} mutants", caught.len());
        catches.extend(caught.into_iter().map(|(mutant, case)| (mutant, (source, case))));
    };
    let part = |data: &Data, is_first_edition: bool| {
        let mut data = data.clone();
        data.suites.iter_mut().for_each(|suite| {
            suite.tests.retain(|test| (test.edition == Some(1)) == is_first_edition)
        });
        data
    };
    let mut corners = tests.suite.clone();
    corners.suites.retain(|suite| suite.name.contains("corners"));
    let mut generated = generated_checks(args.seed).take(args.cases);

    try_on_the_rest(Source::Wpt, &mut checks_of(&tests.wpt));
    try_on_the_rest(Source::FirstEditionSweeps, &mut checks_of(&part(&tests.sweeps, true)));
    try_on_the_rest(Source::Sweeps, &mut checks_of(&part(&tests.sweeps, false)));
    try_on_the_rest(Source::Generated, &mut generated.by_ref().take(SCORED_CASES));
    try_on_the_rest(Source::Corners, &mut checks_of(&corners));
    try_on_the_rest(Source::FurtherGenerated, &mut generated);
    catches
}

/// How well `urlproof wpt-patch` makes up for what WPT misses.
fn print_patch(catches: &FirstCatches, suite: &Data) {
    let count = |checks: &[Check]| -> usize {
        let of = |subject| {
            let holes = catches
                .iter()
                .filter(|(it, (source, _))| it.subject == subject && *source != Source::Wpt);
            let checks = checks.iter().map(|it| (it.case.clone(), it.expected.clone()));
            caught_mutants(holes.map(|(mutant, _)| *mutant), checks).len()
        };
        of(Subject::Parser) + of(Subject::Url)
    };
    let fitting = suite.tests().flat_map(|test| &test.checks).filter_map(extended::as_wpt_entry);
    let patch = extended::wpt_patch();
    println!(
        "The suite's cases in WPT's two formats catch {} of these bugs, and the {} cases of the patch catch {}.",
        count(&Vec::from_iter(fitting)),
        patch.len(),
        count(&patch)
    );
}
