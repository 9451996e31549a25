//! One round: every engine answers the same cases.

use rayon::prelude::*;
use urlproof_engines::{Case, Engine, EngineError, InProcess, Observation};

use crate::diagnose::Doctor;
use crate::memory::{Features, How, Sighting};
use crate::oracle::{Oracle, Queue, run_directly, run_together};
use crate::subject::{Subject, Tally};
use crate::symptom::Kind;

/// How many cases an engine in another process gets between two looks for what kills it.
const EXTERNAL_BATCH: usize = 8192;

/// A case and the model's answer.
pub(super) struct Paper {
    pub(super) case: Case,
    pub(super) expected: Observation,
}

pub(super) struct Exam<'a> {
    pub(super) engines: &'a mut [Box<dyn Engine>],
    pub(super) subjects: &'a mut [Subject],
    pub(super) is_thorough: bool,
}

impl Exam<'_> {
    /// Makes `chunks` chunks of cases in parallel, and returns what else `make` made of each.
    pub(super) fn hold<T: Send>(
        self,
        chunks: usize,
        make: impl Fn(usize) -> (Vec<Paper>, T) + Sync,
    ) -> Result<Vec<T>, EngineError> {
        let functions: Vec<Option<InProcess>> =
            self.engines.iter().map(|engine| engine.as_in_process().cloned()).collect();
        let has_external = functions.iter().any(Option::is_none);
        let (subjects, is_thorough) = (&*self.subjects, self.is_thorough);
        // Functions answer on the thread that made the chunk, which can then be forgotten.
        let work = |index| {
            let (papers, extra) = make(index);
            let sit = |(function, subject): (&Option<InProcess>, _)| {
                Some(sit_directly(function.as_ref()?, subject, &papers, is_thorough))
            };
            let results: Vec<_> = functions.iter().zip(subjects).map(sit).collect();
            (if has_external { papers } else { Vec::new() }, results, extra)
        };
        let done: Vec<_> = (0..chunks).into_par_iter().with_max_len(1).map(work).collect();

        let (mut papers, mut extras) = (Vec::new(), Vec::new());
        for (mut chunk, results, extra) in done {
            for (subject, (tally, diagnoses)) in self
                .subjects
                .iter_mut()
                .zip(results)
                .filter_map(|(subject, result)| Some((subject, result?)))
            {
                subject.tally.add(tally);
                diagnoses.into_iter().for_each(|sightings| drop(subject.record(sightings)));
            }
            papers.append(&mut chunk);
            extras.push(extra);
        }
        std::thread::scope(|scope| {
            let external = self
                .engines
                .iter_mut()
                .zip(self.subjects)
                .filter(|(engine, _)| engine.as_in_process().is_none());
            let papers = &papers;
            let threads: Vec<_> = external
                .map(|(engine, subject)| {
                    scope.spawn(move || {
                        sit_in_batches(engine.as_mut(), subject, papers, is_thorough)
                    })
                })
                .collect();
            threads.into_iter().try_for_each(|thread| {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })?;
        Ok(extras)
    }
}

fn sit_directly(
    engine: &InProcess,
    subject: &Subject,
    papers: &[Paper],
    is_thorough: bool,
) -> (Tally, Vec<Vec<Sighting>>) {
    let doctor = Doctor { oracle: Oracle::Direct(engine), memory: &subject.memory, is_thorough };
    let (mut tally, mut diagnoses) = (Tally::default(), Vec::new());
    for Paper { case, expected } in papers {
        let actual = engine.observe_one(case);
        if tally.count(expected, &actual) {
            diagnoses.push(run_directly(doctor.diagnose(case, expected, actual)));
        }
    }
    (tally, diagnoses)
}

fn sit_in_batches(
    engine: &mut dyn Engine,
    subject: &mut Subject,
    papers: &[Paper],
    is_thorough: bool,
) -> Result<(), EngineError> {
    let mut tally = Tally::default();
    let (mut wrong, mut deaths) = (Vec::new(), Vec::new());
    for batch in papers.chunks(EXTERNAL_BATCH) {
        let asked =
            if is_thorough { batch.iter().collect() } else { without_deadly(batch, subject) };
        let avoided = (batch.len() - asked.len()) as u64;
        (tally.cases, tally.skipped) = (tally.cases + avoided, tally.skipped + avoided);
        let cases: Vec<_> = asked.iter().map(|paper| paper.case.clone()).collect();
        for (paper, actual) in asked.into_iter().zip(engine.observe(&cases)?) {
            if tally.count(&paper.expected, &actual) {
                if is_death(&actual) {
                    deaths.push((paper, actual))
                } else {
                    wrong.push((paper, actual))
                }
            }
        }
        // One at a time, so that what the first teaches spares shrinking the rest.
        for death in deaths.drain(..) {
            diagnose_all(engine, subject, vec![death], is_thorough)?
                .into_iter()
                .for_each(|it| drop(subject.record(it)));
        }
    }
    diagnose_all(engine, subject, wrong, is_thorough)?
        .into_iter()
        .for_each(|it| drop(subject.record(it)));
    subject.tally.add(tally);
    Ok(())
}

/// Leaves out the cases that look like one that has killed the engine, as each costs a restart. If
/// that is a large share, the likeness says little, and none is left out.
fn without_deadly<'a>(papers: &'a [Paper], subject: &Subject) -> Vec<&'a Paper> {
    let deadly = subject.memory.deadly();
    let is_safe = |paper: &&Paper| {
        deadly.is_empty() || {
            let features = Features::of(&paper.case);
            !deadly.iter().any(|deadly| features.includes(deadly))
        }
    };
    let safe: Vec<_> = papers.iter().filter(is_safe).collect();
    if safe.len() * 4 >= papers.len() * 3 { safe } else { papers.iter().collect() }
}

fn is_death(actual: &Observation) -> bool {
    matches!(actual, Observation::Crash(_) | Observation::Timeout)
}

/// Diagnoses wrong answers together, so that their questions share batches.
pub(super) fn diagnose_all(
    engine: &mut dyn Engine,
    subject: &Subject,
    answers: Vec<(&Paper, Observation)>,
    is_thorough: bool,
) -> Result<Vec<Vec<Sighting>>, EngineError> {
    let diagnose = |engine: &mut dyn Engine| {
        let queue = Queue::default();
        let doctor =
            Doctor { oracle: Oracle::Batched(&queue), memory: &subject.memory, is_thorough };
        let searches = answers
            .iter()
            .map(|(paper, actual)| doctor.diagnose(&paper.case, &paper.expected, actual.clone()));
        run_together(engine, &queue, searches)
    };
    if !answers.iter().any(|(_, actual)| is_death(actual)) {
        return diagnose(engine);
    }
    engine.hurry(true);
    let diagnoses = diagnose(engine);
    engine.hurry(false);

    // In a hurry, a slow answer passes for a hang. If one did, the search is done again at leisure.
    let diagnoses = diagnoses?;
    let is_fresh_death = |it: &&Sighting| {
        it.cause.symptom.kind == Kind::Dies && matches!(it.how, How::Shrunk { .. })
    };
    let cases: Vec<_> = diagnoses
        .iter()
        .flatten()
        .filter(is_fresh_death)
        .map(|it| it.cause.case().clone())
        .collect();
    if engine.observe(&cases)?.iter().all(is_death) { Ok(diagnoses) } else { diagnose(engine) }
}
