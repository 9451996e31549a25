//! Measures the fuzzer on a sample of the mutants, and fails if it misses a target.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Result, ensure};
use clap::Parser;
use urlproof_differ::{Campaign, Finding, Findings, Known};
use urlproof_engines::{Engine, InProcess, builtin, referee};
use urlproof_planted::{BUGS_PER_ENGINE, Grouping, MUTANTS, Mutant, Subject, on_top_of, search};
use urlproof_runner::Data;
use urlproof_spec::Untraced;

/// How many cases `url`'s known findings are blessed on.
const BLESSED_CASES: u64 = 300_000;

/// Measures the fuzzer on mutants: ten in one engine, and each on top of the `url` crate.
#[derive(Parser)]
struct Args {
    /// The seed of the sample and of the generator
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many engines with ten mutants each, of the model and again of the in-house parser
    #[arg(long, default_value_t = 6)]
    engines: usize,
    /// How many mutants to put on top of `url`
    #[arg(long, default_value_t = 300)]
    sample: usize,
    /// How many cases to generate for each
    #[arg(long, default_value_t = 20_000)]
    cases: u64,
    /// Make only one of the two measurements
    #[arg(long, value_parser = ["crowded", "on-top"])]
    only: Option<String>,
    /// The tests that tell which mutants pass WPT [default: the synced copy, or the embedded files]
    #[arg(long, value_name = "PATH")]
    wpt: Vec<PathBuf>,
    /// On top of `url`, only the mutants whose name contains this
    filter: Option<String>,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let is_named = |it: &&Mutant| args.filter.as_ref().is_none_or(|text| it.name.contains(text));
    let mut sample: Vec<_> = MUTANTS.iter().filter(is_named).collect();
    fastrand::Rng::with_seed(args.seed).shuffle(&mut sample);
    sample.truncate(args.sample);
    let is_wanted = |part| args.only.as_deref().is_none_or(|only| only == part);
    let is_grouped = !is_wanted("crowded") || crowded(&args, &Data::find(&args.wpt)?);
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

fn crowded(args: &Args, wpt: &Data) -> bool {
    let mut is_met = true;
    for subject in [Subject::Model, Subject::Parser] {
        let grouping = Grouping::measure(subject, wpt, args.engines, args.seed, args.cases);
        for mutant in &grouping.hidden {
            println!("heads no finding: {mutant}");
        }
        let mut findings: Vec<_> = grouping.findings.iter().collect();
        findings.sort_by_key(|(_, owners)| owners);
        let surplus =
            findings.chunk_by(|a, b| a.1 == b.1).filter(|it| it.len() > 1 || it[0].1.is_empty());
        for same in surplus {
            println!("{}", same[0].1.first().map_or("no one mutant", |it| it.name));
            same.iter()
                .for_each(|(it, _)| println!("    {:#}  {} [{}]", it.case, it.title, it.step));
        }
        println!("{subject:?}, {BUGS_PER_ENGINE} mutants at once: {grouping}.");
        is_met &= grouping.share_shown() >= 0.9 && grouping.findings_per_bug() <= 1.3;
    }
    is_met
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
    Ok(by_baseline == worse && by_known == worse)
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
