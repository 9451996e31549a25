//! A run of `urlproof diff`.
//!
//! It goes in rounds. Within a round, threads only read what earlier rounds have learnt, and their
//! results are taken in afterwards, in order. So the number of threads changes no finding.

mod budget;
pub(crate) mod engine_run;
mod failing_tests;
mod findings;
mod recorded;
pub(crate) mod screening;
mod steadiness;

use std::sync::Arc;

use fastrand::Rng;
use jiff::Timestamp;
use rayon::prelude::*;
use urlproof_engines::{Capabilities, Case, Engine, EngineError, Via};
use urlproof_runner::Data;

pub use self::budget::Budget;
use self::engine_run::{Batch, EngineRun};
pub use self::failing_tests::name_causes;
use self::screening::{Ruling, Screening};
use crate::cause::experiments::Effort;
use crate::compare::Answer;
use crate::compare::builds::{Builds, DeathPolicy};
use crate::finding::{Findings, Opinion};
use crate::generate::guidance::Coverage;
use crate::generate::{SUITE, next_case};
use crate::known::Known;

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
    /// How many cases of the extended suite to run. With none, the campaign also keeps to the
    /// constructor and the setters, as did the release that had no suite.
    suite_length: usize,
    suite: SuiteState,
    started: Timestamp,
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
    /// For each investigation of the engines in this process.
    screening: Vec<Screening>,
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

    fn of(subjects: Vec<Vec<&'a mut dyn Engine>>, seed: u64) -> Self {
        let run = |builds: Vec<&'a mut dyn Engine>| {
            let infos = builds.iter().map(|build| build.info().clone()).collect();
            EngineRun::new(Builds::new(builds), infos)
        };
        Self {
            runs: subjects.into_iter().map(run).collect(),
            coverage: Coverage::new(),
            seed,
            generated: 0,
            given: 0,
            suite_length: SUITE.len(),
            suite: SuiteState::Unneeded,
            started: Timestamp::now(),
        }
    }

    /// Tries known findings on the engines of that name. Call it before any case is compared.
    ///
    /// If an earlier release blessed them, the campaign keeps to the kinds of case that it had.
    pub fn know(&mut self, known: &Known) -> Result<(), EngineError> {
        for run in self
            .runs
            .iter_mut()
            .filter(|it| it.infos.len() == 1 && it.infos[0].name == known.engine())
        {
            run.know(known)?;
            self.suite_length = self.suite_length.min(known.suite_length());
            self.suite = self.suite.max(SuiteState::Needed);
        }
        Ok(())
    }

    /// Has the campaign use every kind of case, whichever release blessed its known findings.
    #[doc(hidden)]
    pub fn widen(&mut self) {
        self.suite_length = SUITE.len();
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
        let is_classic = self.suite_length == 0;
        let of_each = self.runs.iter().map(|run| run.builds.capabilities());
        let capabilities =
            of_each.filter(|_| !is_classic).fold(Capabilities::NONE, Capabilities::with);
        let local: Vec<_> = self
            .runs
            .iter()
            .filter_map(|it| Some((it.builds.functions.as_ref()?, &it.investigations)))
            .collect();
        let (has_remote, coverage, seed) =
            (local.len() < self.runs.len(), &self.coverage, self.seed);
        let generate_chunk = |&start: &u64| {
            let mut rng =
                Rng::with_seed(Rng::with_seed(seed).u64(..) ^ Rng::with_seed(!start).u64(..));
            let mut chunk = Chunk::default();
            chunk
                .screening
                .resize_with(local.iter().map(|(_, all)| all.len()).sum(), Screening::default);
            for _ in start..end.min(start + CHUNK) {
                let case = next_case(&mut rng, &coverage.corpus, capabilities);
                let (ruling, situations) = coverage.observe(&case);
                chunk.novel.extend((!situations.is_empty()).then(|| (case.clone(), situations)));
                let mut screening = chunk.screening.iter_mut();
                for (functions, investigations) in &local {
                    let answer = functions.answer(&case);
                    for (investigation, screening) in investigations.iter().zip(&mut screening) {
                        screening.take(investigation, Effort::Brief, &case, &ruling, &answer);
                    }
                }
                chunk.cases.extend(has_remote.then_some((case, ruling)));
            }
            chunk
        };
        starts.par_iter().map(generate_chunk).collect()
    }

    fn take_chunks(&mut self, chunks: Vec<Chunk>) -> Result<(), EngineError> {
        let (mut cases, mut rulings, mut all) = (Vec::new(), Vec::new(), Vec::<Screening>::new());
        for chunk in chunks {
            all.resize_with(chunk.screening.len(), Screening::default);
            all.iter_mut().zip(chunk.screening).for_each(|(all, screening)| all.add(screening));
            for (case, ruling) in chunk.cases {
                cases.push(case);
                rulings.push(ruling);
            }
        }
        let mut all = all.into_iter();
        for run in self.runs.iter_mut().filter(|run| run.builds.functions.is_some()) {
            for (index, screening) in (0..run.investigations.len()).zip(&mut all) {
                run.take_screening(index, screening, Effort::Brief)?;
            }
        }
        let batch = Batch { cases: Arc::new(cases), rulings };
        let is_classic = self.suite_length == 0;
        self.in_each_run(|run| {
            if run.builds.functions.is_some() {
                return Ok(());
            }
            let mut answers = run.answers(&batch, Effort::Brief)?;
            // Engines with documents took no legacy encoding in the release that had no suite.
            if is_classic && run.builds.capabilities().names().any(|name| name == Via::A.name()) {
                let encoded = answers
                    .iter_mut()
                    .zip(batch.cases.iter())
                    .filter(|(_, it)| it.encoding.is_some());
                encoded.for_each(|(answer, _)| *answer = Some(Answer::unsupported()));
            }
            run.take_answers(&batch, &answers, Effort::Brief)?;
            run.resolve_waiting_after(answers.len())
        })
    }

    /// Engines in other processes mostly wait, so each has a thread.
    fn in_each_run(
        &mut self,
        work: impl Fn(&mut EngineRun<'a>) -> Result<(), EngineError> + Sync,
    ) -> Result<(), EngineError> {
        let (local, remote): (Vec<_>, Vec<_>) =
            self.runs.iter_mut().partition(|it| it.builds.functions.is_some());
        local.into_iter().try_for_each(&work)?;
        std::thread::scope(|scope| {
            let threads: Vec<_> = remote.into_iter().map(|run| scope.spawn(|| work(run))).collect();
            let results = threads
                .into_iter()
                .map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            results.collect::<Vec<_>>().into_iter().collect()
        })
    }

    fn bring_suite_to(&mut self, state: SuiteState) -> Result<(), EngineError> {
        if self.suite < state {
            self.suite = state;
            let length = self.suite_length;
            self.in_each_run(|run| run.run_suite(length, state == SuiteState::Compared))?;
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
        self.runs
            .iter()
            .flat_map(EngineRun::findings)
            .filter(|(_, finding)| finding.is_new())
            .count()
    }

    /// The findings so far, without asking any engine more. So they have not been confirmed in a new
    /// engine, and lack the other engines' answers and the WPT test that shows them. The latest
    /// differences of an engine in another process may be missing.
    pub fn findings(&self) -> Findings {
        let mut findings = self.summaries();
        findings.findings.extend(self.runs.iter().flat_map(EngineRun::findings).map(|(_, it)| it));
        findings.sort();
        findings
    }

    fn summaries(&self) -> Findings {
        let mut findings = Findings::new(self.seed, self.cases(), self.started);
        findings.suite_cases =
            if self.suite == SuiteState::Compared { self.suite_length as u64 } else { 0 };
        for run in &self.runs {
            findings.engines.push(run.summary());
            findings.baseline = run.infos.get(1).cloned();
            findings.fixes.append(&mut run.fixes());
        }
        findings
    }

    /// The findings in full. With `wpt`, each names a test there that shows it, if one does.
    pub fn finish(&mut self, wpt: Option<&Data>) -> Result<Findings, EngineError> {
        self.in_each_run(EngineRun::resolve_waiting)?;
        let mut all = Vec::new();
        for index in 0..self.runs.len() {
            let run = &mut self.runs[index];
            let mut own = run.findings();
            if let Some(data) = wpt.filter(|_| !own.is_empty()) {
                let tests = run.tests_that_show(data)?;
                for (cause, finding) in &mut own {
                    finding.wpt = tests
                        .iter()
                        .find(|(it, _)| cause.contains(it))
                        .map(|(_, name)| name.clone());
                }
            }
            run.confirm_alone(&mut own)?;
            let cases: Vec<_> = own.iter().map(|(_, finding)| finding.case.clone()).collect();
            for (_, other) in self.runs.iter_mut().enumerate().filter(|(other, _)| *other != index)
            {
                for ((_, finding), answer) in own
                    .iter_mut()
                    .zip(other.builds.answer(cases.clone(), DeathPolicy::AskWithFullTimeout)?)
                {
                    let opinion = Opinion::new(
                        other.infos[0].clone(),
                        answer.new,
                        &finding.expected,
                        &finding.actual,
                    );
                    finding.others.push(opinion);
                }
            }
            all.extend(own.into_iter().map(|(_, finding)| finding));
        }
        let mut findings = self.summaries();
        findings.data = wpt.map(|data| data.sources.clone()).unwrap_or_default();
        findings.findings = all;
        findings.sort();
        Ok(findings)
    }
}
