//! Measures the fuzzer on a sample of the mutants, and fails if it misses a target.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Result, ensure};
use clap::Parser;
use urlproof_differ::{Campaign, Finding, Findings, Known};
use urlproof_engines::{Engine, InProcess, builtin, referee};
use urlproof_planted::{MUTANTS, Mutant, on_top_of, search};
use urlproof_runner::Data;
use urlproof_spec::Untraced;

/// How many cases `url`'s known findings are blessed on.
const BLESSED_CASES: u64 = 300_000;

/// Measures the fuzzer on mutants of the model: alone, and on top of the `url` crate.
#[derive(Parser)]
struct Args {
    /// The seed of the sample and of the generator
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many mutants
    #[arg(long, default_value_t = 300)]
    sample: usize,
    /// How many cases to generate for each
    #[arg(long, default_value_t = 20_000)]
    cases: u64,
    /// Make only one of the two measurements
    #[arg(long, value_parser = ["alone", "on-top"])]
    only: Option<String>,
    /// The tests that tell which mutants pass WPT [default: the synced copy, or the embedded files]
    #[arg(long, value_name = "PATH")]
    wpt: Vec<PathBuf>,
    /// Measure alone only the mutants that pass WPT
    #[arg(long)]
    subtle: bool,
    /// Only the mutants whose name contains this
    filter: Option<String>,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let is_named = |it: &&Mutant| args.filter.as_ref().is_none_or(|text| it.name.contains(text));
    let mut sample: Vec<_> = MUTANTS.iter().filter(is_named).collect();
    fastrand::Rng::with_seed(args.seed).shuffle(&mut sample);
    sample.truncate(args.sample);
    let is_wanted = |part| args.only.as_deref().is_none_or(|only| only == part);
    let is_grouped = !is_wanted("alone") || alone(&sample, &args, &Data::find(&args.wpt)?);
    let is_exact = !is_wanted("on-top") || on_top(&sample, &args)?;
    ensure!(is_grouped && is_exact, "a target was missed");
    Ok(())
}

fn fuzz(
    engine: InProcess,
    known: Option<&Known>,
    seed: u64,
    cases: u64,
    is_first_enough: bool,
) -> Findings {
    let mut engines: [Box<dyn Engine>; 1] = [Box::new(engine)];
    search(Campaign::new(&mut engines, seed), known, cases, |new| is_first_enough && new > 0).0
}

fn alone(sample: &[&Mutant], args: &Args, wpt: &Data) -> bool {
    let checks = wpt.tests().flat_map(|test| &test.checks).map(|it| (&it.case, &it.expected));
    let checks: Vec<_> =
        checks.filter(|(case, it)| builtin::spec().observe_one(case).agrees_with(it)).collect();
    let (mut all, mut subtle, mut single) = (Vec::new(), Vec::new(), Vec::new());
    for mutant in sample {
        let engine = mutant.engine();
        let passes_wpt = checks.iter().all(|(case, it)| engine.observe_one(case).agrees_with(it));
        if args.subtle && !passes_wpt {
            continue;
        }
        let findings = fuzz(engine, None, args.seed, args.cases, false).findings;
        if findings.len() > 1 || args.filter.is_some() {
            println!("{}{}", if passes_wpt { "(passes WPT) " } else { "" }, mutant.name);
            findings
                .iter()
                .for_each(|it| println!("    {:#}  {} [{}]", it.case, it.title, it.step));
        }
        if !findings.is_empty() {
            all.push(findings.len());
            subtle.extend(passes_wpt.then_some(findings.len()));
            single.extend((findings.len() == 1).then_some(*mutant));
        }
    }
    let mean = |counts: &[usize]| counts.iter().sum::<usize>() as f64 / counts.len() as f64;
    for (counts, which) in [(&all, "mutants"), (&subtle, "of them that pass WPT")] {
        let (ones, most) =
            (counts.iter().filter(|it| **it == 1).count(), counts.iter().max().unwrap_or(&0));
        println!(
            "Alone, {} {which} give {:.3} findings on average: {ones} give one, and none more than {most}.",
            counts.len(),
            mean(counts)
        );
    }
    // To put everything in one finding would be an easy way to a good mean.
    let pairs = single.chunks_exact(2);
    let is_apart = |pair: &&[&Mutant]| {
        let both = on_top_of(pair[0].engine(), pair[1].engine());
        let is_apart = fuzz(both, None, args.seed, args.cases, false).findings.len() > 1;
        if !is_apart {
            println!("one finding for both: {}\n    and {}", pair[0].name, pair[1].name);
        }
        is_apart
    };
    println!(
        "Of {} pairs of mutants in one engine, {} stay apart.",
        pairs.len(),
        pairs.clone().filter(is_apart).count()
    );
    mean(&subtle) <= 1.1
}

fn on_top(sample: &[&Mutant], args: &Args) -> Result<bool> {
    let folder = tempfile::tempdir()?;
    let mut known = Known::read(folder.path(), "url")?;
    known.bless(&fuzz(builtin::url(), None, args.seed + 1, BLESSED_CASES, false))?;
    let (mut worse, mut by_baseline, mut by_known) = (0, 0, 0);
    for mutant in sample {
        let engine = on_top_of(builtin::url(), mutant.engine());
        let (mut watched, has_worsened) = watch_for_worse(engine.clone());
        let mut baseline = builtin::url();
        let campaign = Campaign::with_baseline(&mut watched, &mut baseline, args.seed);
        let is_regression = search(campaign, None, args.cases, |new| new > 0).1.is_some();
        if has_worsened.load(Ordering::Relaxed) {
            let findings = fuzz(engine, Some(&known), args.seed, args.cases, true).findings;
            let is_new = findings.iter().any(Finding::is_new);
            (worse, by_baseline, by_known) =
                (worse + 1, by_baseline + u32::from(is_regression), by_known + u32::from(is_new));
            if !is_regression || !is_new {
                println!(
                    "missed by {}: {}",
                    if is_regression { "--known" } else { "--baseline" },
                    mutant.name
                );
            }
        }
    }
    println!(
        "On top of url, {worse} of {} mutants change a case for the worse. --baseline reports \
         {by_baseline} of those, and --known {by_known}.",
        sample.len()
    );
    Ok(by_baseline == worse && by_known * 100 >= worse * 99)
}

/// Notes, apart from the differ, whether `engine` ever gets something wrong that `url` has right.
fn watch_for_worse(engine: InProcess) -> (InProcess, Arc<AtomicBool>) {
    let (flag, url, capabilities) =
        (Arc::new(AtomicBool::new(false)), builtin::url(), engine.capabilities());
    let has_worsened = flag.clone();
    let watched = InProcess::new(engine.info().clone(), move |case| {
        let (new, old) = (engine.observe_one(case), url.observe_one(case));
        if new != old {
            let expected = referee::expected(case, &mut Untraced);
            let was_right = |getter| old.get(getter) == expected.get(getter);
            let is_worse = expected.agrees_with(&old) && !expected.agrees_with(&new)
                || new.differing(&expected).any(was_right);
            flag.fetch_or(is_worse, Ordering::Relaxed);
        }
        new
    });
    (watched.with_capabilities(capabilities), has_worsened)
}
