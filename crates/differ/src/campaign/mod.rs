//! A run of `urlproof diff`.
//!
//! It goes in rounds. Within a round, threads only read what earlier rounds have learnt, and their
//! results are taken in afterwards, in order. So the number of threads changes no finding.

mod exam;

use std::collections::HashMap;

use fastrand::Rng;
use jiff::Timestamp;
use rayon::prelude::*;
use urlproof_engines::{Case, Engine, EngineError, Observation, builtin};
use urlproof_runner::{Data, Status, replay};
use urlproof_spec::Untraced;

use self::exam::{Exam, Paper};
use crate::coverage::Coverage;
use crate::memory::Checking;
use crate::oracle::{Oracle, Queue, run_together};
use crate::reach::reach;
use crate::shrink::edits;
use crate::subject::Subject;
use crate::{Findings, Known, Opinion, generate};

/// The unit of work for a thread, with a stream of random numbers of its own.
const CHUNK: u64 = 64;
/// Rounds start small, so that a common bug is learnt before it is met a thousand times.
const FIRST_ROUND: u64 = 2 * CHUNK;
const LARGEST_ROUND: u64 = 1536 * CHUNK;

/// Compares engines with the model, and keeps what it finds.
pub struct Campaign<'a> {
    engines: &'a mut [Box<dyn Engine>],
    subjects: Vec<Subject>,
    coverage: Coverage,
    seed: u64,
    generated: u64,
    started: Timestamp,
}

impl<'a> Campaign<'a> {
    /// A campaign that has seen no case yet.
    pub fn new(engines: &'a mut [Box<dyn Engine>], seed: u64) -> Self {
        let subjects = engines.iter().map(|engine| Subject::new(engine.info().clone())).collect();
        Self {
            engines,
            subjects,
            coverage: Coverage::new(),
            seed,
            generated: 0,
            started: Timestamp::now(),
        }
    }

    /// Tries known findings on the engines of that name. Call it before any case is compared.
    pub fn know(&mut self, known: &Known) -> Result<(), EngineError> {
        for (engine, subject) in self.engines.iter_mut().zip(&mut self.subjects) {
            if engine.info().name == known.engine() {
                let queue = Queue::default();
                let confirmed = run_together(
                    engine.as_mut(),
                    &queue,
                    [known.confirm(Oracle::Batched(&queue))],
                )?;
                confirmed.into_iter().for_each(|confirmed| subject.know(confirmed));
            }
        }
        Ok(())
    }

    /// Generates and compares one round of at most `limit` cases, and returns how many that was.
    /// A round takes under a second in this process, and a few in a browser.
    pub fn advance(&mut self, limit: u64) -> Result<u64, EngineError> {
        let count = (self.generated / 2)
            .next_multiple_of(CHUNK)
            .clamp(FIRST_ROUND, LARGEST_ROUND)
            .min(limit);
        self.subjects.iter_mut().for_each(Subject::ration_checks);
        let (coverage, seed, start) = (&self.coverage, self.seed, self.generated);
        let generate_chunk = |index: usize| {
            let offset = index as u64 * CHUNK;
            let mut rng = Rng::with_seed(
                Rng::with_seed(seed).u64(..) ^ Rng::with_seed(!(start + offset)).u64(..),
            );
            let mut novel = Vec::new();
            let papers = (offset..count.min(offset + CHUNK)).map(|_| {
                let case = generate::next_case(&mut rng, &coverage.corpus);
                let (expected, situations) = coverage.observe(&case);
                novel.extend((!situations.is_empty()).then(|| (case.clone(), situations)));
                Paper { case, expected }
            });
            (papers.collect(), novel)
        };
        let exam = Exam { engines: self.engines, subjects: &mut self.subjects, is_thorough: false };
        let novel = exam.hold(count.div_ceil(CHUNK) as usize, generate_chunk)?;
        for (case, situations) in novel.into_iter().flatten() {
            self.coverage.admit(case, &situations);
        }
        self.generated += count;
        Ok(count)
    }

    /// Compares the given cases. Every difference is shrunk, and searched for more than one cause.
    pub fn examine(&mut self, cases: &[Case]) -> Result<(), EngineError> {
        self.subjects.iter_mut().for_each(|subject| subject.memory.checking = Checking::Always);
        for round in cases.chunks(16 * CHUNK as usize) {
            let chunks: Vec<_> = round.chunks(CHUNK as usize).collect();
            let exam =
                Exam { engines: self.engines, subjects: &mut self.subjects, is_thorough: true };
            exam.hold(chunks.len(), |index| (chunks[index].iter().map(paper).collect(), ()))?;
        }
        Ok(())
    }

    /// How many cases every engine has been given.
    pub fn cases(&self) -> u64 {
        self.subjects.iter().map(|subject| subject.tally.cases).min().unwrap_or(0)
    }

    /// How many findings so far are new.
    pub fn new_findings(&self) -> usize {
        self.subjects
            .iter()
            .flat_map(|subject| subject.groups.values())
            .filter(|group| group.is_new())
            .count()
    }

    /// The findings so far, without asking any engine more. So they lack their reach, the other
    /// engines' answers and the WPT test that shows them.
    pub fn findings(&self) -> Findings {
        let mut findings = Findings::new(self.seed, self.cases(), self.started);
        for subject in &self.subjects {
            findings.engines.push(subject.summary());
            findings.findings.extend(subject.groups.keys().map(|id| subject.finding(id)));
        }
        findings.sort();
        findings
    }

    /// The findings in full. With `wpt`, each names a test there that shows it, if one does.
    pub fn finish(&mut self, wpt: Option<&Data>) -> Result<Findings, EngineError> {
        let mut findings = self.findings();
        findings.data = wpt.map(|data| data.sources.clone()).unwrap_or_default();
        findings.findings.clear();
        for index in 0..self.subjects.len() {
            let mut tests = match wpt.filter(|_| !self.subjects[index].groups.is_empty()) {
                Some(data) => self.tests_by_signature(index, data)?,
                None => HashMap::new(),
            };
            let subject = &self.subjects[index];
            let queue = Queue::default();
            let searches = subject
                .groups
                .values()
                .map(|group| reach(Oracle::Batched(&queue), &group.causes[0]));
            let reaches = run_together(self.engines[index].as_mut(), &queue, searches)?;
            let mut own = Vec::new();
            for ((id, group), reach) in subject.groups.iter().zip(reaches) {
                let mut finding = subject.finding(id);
                finding.reach = reach.into_iter().map(|(name, _)| name).collect();
                finding.wpt = tests.remove(&group.causes[0].signature);
                own.push(finding);
            }
            let cases: Vec<_> = own.iter().map(|finding| finding.case.clone()).collect();
            for (_, engine) in
                self.engines.iter_mut().enumerate().filter(|(other, _)| *other != index)
            {
                for (finding, actual) in own.iter_mut().zip(engine.observe(&cases)?) {
                    finding.others.push(Opinion::new(
                        engine.info().clone(),
                        actual,
                        &finding.expected,
                        &finding.actual,
                    ));
                }
            }
            findings.findings.append(&mut own);
        }
        findings.sort();
        Ok(findings)
    }

    /// Diagnoses the tests that an engine fails, and names the simplest test for each cause.
    fn tests_by_signature(
        &mut self,
        index: usize,
        data: &Data,
    ) -> Result<HashMap<String, String>, EngineError> {
        let engine = &mut self.engines[index];
        let run = replay(engine.as_mut(), data)?;
        let checks = run
            .results
            .iter()
            .filter(|result| result.superseded.is_none())
            .flat_map(|result| result.checks());
        let mut failed: Vec<_> = checks.filter(|check| check.status > Status::Skip).collect();
        failed.sort_by(|a, b| edits::order(&a.case, &b.case));

        let mut subject = Subject::new(engine.info().clone());
        subject.memory.checking = Checking::Thinning(256);
        let mut tests = HashMap::new();
        for round in failed.chunks(CHUNK as usize) {
            let papers: Vec<_> = round.par_iter().map(|check| paper(&check.case)).collect();
            let answers: Vec<(_, Observation)> =
                papers.iter().zip(round.iter().map(|check| check.actual.clone())).collect();
            for (check, sightings) in
                round.iter().zip(exam::diagnose_all(engine.as_mut(), &subject, answers, false)?)
            {
                for sighting in &sightings {
                    tests
                        .entry(sighting.cause.signature.clone())
                        .or_insert_with(|| check.name.clone());
                }
                subject.record(sightings);
            }
        }
        Ok(tests)
    }
}

fn paper(case: &Case) -> Paper {
    Paper { case: case.clone(), expected: builtin::expected(case, &mut Untraced) }
}
