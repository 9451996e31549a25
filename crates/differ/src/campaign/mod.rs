//! A run of `urlproof diff`.
//!
//! It goes in rounds. Within a round, threads only read what earlier rounds have learnt, and their
//! results are taken in afterwards, in order. So the number of threads changes no finding.

mod budget;
pub(crate) mod engine_run;
mod failing_tests;
mod findings;
mod finish;
mod recorded;
mod references;
pub(crate) mod screening;
mod steadiness;

use std::sync::Arc;
use std::time::Instant;

use fastrand::Rng;
use jiff::Timestamp;
use urlproof_engines::{Capabilities, Case, Engine, EngineError, Only};
use urlproof_runner::Data;

pub use self::budget::Budget;
use self::engine_run::{Batch, EngineRun, MAIN};
pub use self::failing_tests::name_causes;
use self::finish::Finished;
use self::screening::{Ruling, Screening};
use crate::cause::experiments::Effort;
use crate::compare::builds::{Builds, DeathPolicy};
use crate::finding::{Finding, Findings, Opinion};
use crate::generate::guidance::Coverage;
use crate::generate::{SUITE, next_case};
use crate::known::Known;
use crate::parallel;

/// The unit of work for a thread, with a stream of random numbers of its own.
const CHUNK: u64 = 64;
/// Rounds start small, so that the cases that are worth mutating are soon mutated.
const FIRST_ROUND: u64 = 2 * CHUNK;
const LARGEST_ROUND: u64 = 1536 * CHUNK;
/// How many chunks an engine in another process answers before its differences are looked into.
const CHUNKS_PER_BATCH: usize = 512;

/// Compares engines with the model, and keeps what it finds.
pub struct Campaign<'a> {
    runs: Vec<EngineRun<'a>>,
    coverage: Coverage,
    seed: u64,
    generated: u64,
    given: u64,
    suite: SuiteState,
    started: Timestamp,
    began: Instant,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum SuiteState {
    Unneeded,
    /// There are known findings, whose record has to be checked or made.
    Needed,
    Checked,
    Compared,
}

/// What a thread makes of one chunk.
#[derive(Default)]
struct Chunk {
    /// Only if an engine in another process has yet to see them.
    cases: Vec<(Case, Ruling)>,
    /// For each engine in this process.
    screenings: Vec<Screening>,
    novel: Vec<(Case, Vec<u32>)>,
}

impl<'a> Campaign<'a> {
    /// A campaign that has seen no case yet.
    pub fn new(engines: &'a mut [Box<dyn Engine>], seed: u64) -> Self {
        Self::of(
            engines.iter_mut().map(|engine| vec![engine.as_mut() as &mut dyn Engine]).collect(),
            seed,
        )
    }

    /// A campaign that finds only what `engine` does worse than `baseline`, and what it does better.
    pub fn with_baseline(
        engine: &'a mut dyn Engine,
        baseline: &'a mut dyn Engine,
        seed: u64,
    ) -> Self {
        Self::of(vec![vec![engine, baseline]], seed)
    }

    fn of(all_builds: Vec<Vec<&'a mut dyn Engine>>, seed: u64) -> Self {
        let run = |builds: Vec<&'a mut dyn Engine>| {
            let (info, baseline) =
                (builds[0].info().clone(), builds.get(1).map(|it| it.info().clone()));
            EngineRun::new(Builds::new(builds), info, baseline)
        };
        Self {
            runs: all_builds.into_iter().map(run).collect(),
            coverage: Coverage::new(),
            seed,
            generated: 0,
            given: 0,
            suite: SuiteState::Unneeded,
            started: Timestamp::now(),
            began: Instant::now(),
        }
    }

    /// Judges only these getters, and whether a case parses. Call it before anything else.
    pub fn only(&mut self, getters: Only) {
        self.runs.iter_mut().for_each(|run| run.builds.set_only(getters));
    }

    /// Says that the change since the baseline with this id is meant, so that it fails no gate. Call
    /// it before any case is compared.
    pub fn accept(&mut self, id: &str) {
        for run in self.runs.iter_mut().filter(|run| run.baseline.is_some()) {
            run.accepted.push(id.to_owned());
            // A regression must not pass for the accepted change by mere likeness.
            run.investigations[MAIN].may_presume = false;
        }
    }

    /// Tries known findings on the engines of that name. Call it before any case is compared.
    pub fn know(&mut self, known: &Known) -> Result<(), EngineError> {
        let is_theirs =
            |run: &&mut EngineRun<'_>| run.baseline.is_none() && run.info.name == known.engine();
        for run in self.runs.iter_mut().filter(is_theirs) {
            run.know(known)?;
            self.suite = self.suite.max(SuiteState::Needed);
        }
        Ok(())
    }

    /// Generates and compares one round of at most `limit` cases, and returns how many that was.
    /// A round takes under a second in this process, and a few in a browser. The extended suite comes
    /// before the first, and is not counted.
    pub fn advance(&mut self, limit: u64) -> Result<u64, EngineError> {
        self.bring_suite_to(SuiteState::Compared)?;
        let count = (self.generated / 2)
            .next_multiple_of(CHUNK)
            .clamp(FIRST_ROUND, LARGEST_ROUND)
            .min(limit);
        let (start, end) = (self.generated, self.generated + count);
        let starts: Vec<_> = (start..end).step_by(CHUNK as usize).collect();
        let mut novel = Vec::new();
        for starts in starts.chunks(CHUNKS_PER_BATCH) {
            let mut chunks = self.generate(starts, end);
            novel.extend(chunks.iter_mut().flat_map(|chunk| chunk.novel.drain(..)));
            self.take_chunks(chunks)?;
            self.generated = end.min(starts[starts.len() - 1] + CHUNK);
        }
        novel.into_iter().for_each(|(case, situations)| self.coverage.admit(case, &situations));
        Ok(count)
    }

    /// Functions answer on the thread that made the case, which can then be forgotten.
    fn generate(&self, starts: &[u64], end: u64) -> Vec<Chunk> {
        let of_each = self.runs.iter().map(|run| run.builds.capabilities());
        let capabilities = of_each.fold(Capabilities::NONE, Capabilities::with);
        let local = self
            .runs
            .iter()
            .filter_map(|it| Some((it.builds.functions.as_ref()?, it.screen(Effort::Brief))));
        let local: Vec<_> = local.collect();
        let (has_remote, coverage, seed) =
            (local.len() < self.runs.len(), &self.coverage, self.seed);
        let generate_chunk = |index: usize| {
            let start = starts[index];
            let mut rng =
                Rng::with_seed(Rng::with_seed(seed).u64(..) ^ Rng::with_seed(!start).u64(..));
            let mut chunk = Chunk::default();
            chunk.screenings.resize_with(local.len(), Screening::default);
            for _ in start..end.min(start + CHUNK) {
                let case = next_case(&mut rng, &coverage.corpus, capabilities);
                let (ruling, situations) = coverage.observe(&case);
                chunk.novel.extend((!situations.is_empty()).then(|| (case.clone(), situations)));
                for ((functions, screen), screening) in local.iter().zip(&mut chunk.screenings) {
                    screening.take(*screen, &case, &ruling, &functions.answer(&case));
                }
                chunk.cases.extend(has_remote.then_some((case, ruling)));
            }
            chunk
        };
        parallel::tasks(starts.len(), generate_chunk)
    }

    fn take_chunks(&mut self, chunks: Vec<Chunk>) -> Result<(), EngineError> {
        let (mut cases, mut rulings, mut all) = (Vec::new(), Vec::new(), Vec::<Screening>::new());
        for chunk in chunks {
            all.resize_with(chunk.screenings.len(), Screening::default);
            all.iter_mut().zip(chunk.screenings).for_each(|(all, screening)| all.add(screening));
            for (case, ruling) in chunk.cases {
                cases.push(case);
                rulings.push(ruling);
            }
        }
        for (run, screening) in self.runs.iter_mut().filter(|run| !run.builds.is_remote()).zip(all)
        {
            run.take_screening(screening, Effort::Brief)?;
        }
        let batch = Batch { cases: Arc::new(cases), rulings };
        self.in_each_run(|run| {
            if !run.builds.is_remote() {
                return Ok(());
            }
            run.compare(&batch, Effort::Brief)?;
            run.resolve_waiting_if_due()
        })?;
        Ok(())
    }

    /// The result for each engine, in order. Those in other processes mostly wait, so each has a thread.
    fn in_each_run<T: Send>(
        &mut self,
        work: impl Fn(&mut EngineRun<'a>) -> Result<T, EngineError> + Sync,
    ) -> Result<Vec<T>, EngineError> {
        let (work, is_alone) = (&work, self.runs.len() == 1);
        std::thread::scope(|scope| {
            let started =
                self.runs.iter_mut().map(|run| match run.builds.is_remote() && !is_alone {
                    true => Ok(scope.spawn(move || work(run))),
                    false => Err(run),
                });
            let finish = |started: Result<std::thread::ScopedJoinHandle<'_, _>, _>| match started {
                Ok(thread) => {
                    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                }
                Err(run) => work(run),
            };
            let results: Vec<_> = started.collect::<Vec<_>>().into_iter().map(finish).collect();
            results.into_iter().collect()
        })
    }

    fn bring_suite_to(&mut self, state: SuiteState) -> Result<(), EngineError> {
        if self.suite < state {
            self.suite = state;
            self.in_each_run(|run| run.run_suite(state == SuiteState::Compared))?;
        }
        Ok(())
    }

    /// Compares the given cases. Every difference is shrunk, and searched for more than one cause.
    pub fn examine(&mut self, cases: &[Case]) -> Result<(), EngineError> {
        if self.suite == SuiteState::Needed {
            self.bring_suite_to(SuiteState::Checked)?;
        }
        for cases in cases.chunks(1024) {
            let batch = Batch::new(Arc::new(cases.to_vec()));
            self.in_each_run(|run| run.compare(&batch, Effort::Thorough))?;
            self.given += cases.len() as u64;
        }
        Ok(())
    }

    /// How many cases every engine has been given, apart from the extended suite.
    pub fn cases(&self) -> u64 {
        self.generated + self.given
    }

    /// How many findings so far are new.
    pub fn new_findings(&self) -> usize {
        self.runs.iter().flat_map(EngineRun::findings).filter(Finding::is_new).count()
    }

    /// Those findings, the worst first.
    #[doc(hidden)]
    pub fn new_findings_so_far(&self) -> Vec<Finding> {
        let mut all = Findings::new(self.seed, self.cases(), self.started);
        all.findings.extend(self.runs.iter().flat_map(EngineRun::findings).filter(Finding::is_new));
        all.sort();
        all.findings
    }

    /// The findings so far, without asking any engine more. So they have not been confirmed in a new
    /// engine, and lack the other engines' answers and the WPT test that shows them. The latest
    /// differences of an engine in another process may be missing.
    pub fn findings(&self) -> Findings {
        let mut findings = self.summaries();
        findings.findings.extend(self.runs.iter().flat_map(EngineRun::findings));
        findings.fixes.extend(self.runs.iter().flat_map(EngineRun::fixes).map(|(_, fix)| fix));
        findings.sort();
        findings
    }

    /// The findings of a campaign that was interrupted. A difference that was seen, resembles none of
    /// them and has not been shrunk is a finding as it is.
    #[doc(hidden)]
    pub fn findings_after_interruption(&mut self) -> Findings {
        self.runs.iter_mut().for_each(EngineRun::give_up_on_experiments);
        let mut findings = self.findings();
        findings.interrupted = true;
        findings
    }

    fn summaries(&self) -> Findings {
        let mut findings = Findings::new(self.seed, self.cases(), self.started);
        findings.suite_cases =
            if self.suite == SuiteState::Compared { SUITE.len() as u64 } else { 0 };
        for run in &self.runs {
            findings.engines.push(run.summary());
            (findings.baseline, findings.only) = (run.baseline.clone(), run.builds.only());
        }
        findings
    }

    /// The findings in full. With `wpt`, each names a test there that shows it, if one does.
    pub fn finish(&mut self, wpt: Option<&Data>) -> Result<Findings, EngineError> {
        let all = self.in_each_run(|run| run.finish(wpt))?;
        let mut findings = self.summaries();
        if let Some(data) = wpt.filter(|_| all.iter().all(|it| it.has_references)) {
            findings.data.clone_from(&data.sources);
        }
        for (index, Finished { findings: mut own, mut fixes, .. }) in all.into_iter().enumerate() {
            let others = self.runs.iter_mut().enumerate().filter(|(other, _)| *other != index);
            for (_, other) in others {
                let cases = own.iter().map(|finding| finding.case.clone()).collect();
                for (finding, answer) in
                    own.iter_mut().zip(other.builds.answer(cases, DeathPolicy::Ask)?)
                {
                    let Finding { expected, actual, others, .. } = finding;
                    others.push(Opinion::new(other.info.clone(), answer.new, expected, actual));
                }
            }
            findings.findings.append(&mut own);
            findings.fixes.append(&mut fixes);
        }
        findings.sort();
        Ok(findings)
    }
}
