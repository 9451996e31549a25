//! Puts a campaign's cases to one engine, and finds the causes of its differences.

use std::sync::Arc;

use rayon::prelude::*;
use urlproof_engines::{Case, EngineError, EngineInfo, referee};
use urlproof_spec::Untraced;

use super::screening::{Ruling, Screening, Tally};
use crate::cause::experiments::{Effort, parts_without};
use crate::cause::investigation::{Attribution, Investigation};
use crate::compare::builds::{Builds, DeathPolicy};
use crate::compare::mistake::Kind;
use crate::compare::{Answer, Difference, Goal, is_death};
use crate::finding::{AnswerRecord, ForBlessing};

/// Shrinking takes about a hundred round trips, whether for one difference or for hundreds.
const MAX_CASES_BEFORE_SHRINKING: usize = 60_000;

const AVOIDED: &str = "cases like one that kills the engine, which were compared without that part";
const UNCOVERED: &str =
    "answers that are still wrong but closer, as a fix has brought an old bug to light";

pub(crate) struct EngineRun<'e> {
    pub(super) builds: Builds<'e>,
    /// Of the engine, then of its baseline.
    pub(super) infos: Vec<EngineInfo>,
    /// The first is the one that the gate rests on.
    pub(super) investigations: Vec<Investigation>,
    /// Of the first investigation.
    pub(super) tally: Tally,
    /// For each investigation, the differences of an engine in another process that wait for more to share
    /// their round trips.
    waiting: Vec<Vec<Difference>>,
    /// How many cases it has answered since they were last looked into.
    cases_waited: usize,
    pub(super) recorded: Recorded,
    pub(super) for_blessing: ForBlessing,
}

/// What a list of known findings says, apart from the causes in it.
#[derive(Default)]
pub(super) struct Recorded {
    pub(super) suite: Option<AnswerRecord>,
    /// The ids of the entries that no longer show.
    pub(super) fixed: Vec<String>,
    pub(super) unsteady: Vec<String>,
}

/// Some cases, each with the referee's ruling.
pub(super) struct Batch {
    pub(super) cases: Arc<Vec<Case>>,
    pub(super) rulings: Vec<Ruling>,
}

impl Batch {
    pub(super) fn new(cases: Arc<Vec<Case>>) -> Self {
        Self {
            rulings: cases.par_iter().map(|case| referee::judge(case, &mut Untraced)).collect(),
            cases,
        }
    }
}

impl<'e> EngineRun<'e> {
    pub(crate) fn new(builds: Builds<'e>, infos: Vec<EngineInfo>) -> Self {
        let goals: &[_] = if infos.len() > 1 {
            &[Goal::Worse, Goal::Fixed, Goal::BothDie]
        } else {
            &[Goal::Wrong]
        };
        let investigations = goals.iter().map(|&goal| Investigation::new(goal)).collect();
        let (tally, recorded, for_blessing) = Default::default();
        let waiting = vec![Vec::new(); goals.len()];
        Self {
            builds,
            infos,
            investigations,
            waiting,
            cases_waited: 0,
            tally,
            recorded,
            for_blessing,
        }
    }

    pub(super) fn compare(&mut self, batch: &Batch, effort: Effort) -> Result<(), EngineError> {
        let answers = self.answers(batch, effort)?;
        self.take_answers(batch, &answers, effort)?;
        self.resolve_waiting()
    }

    /// The answer to each case, or `None` if it was avoided. Each death in another process is
    /// investigated as it comes, so that the cases like it can be avoided.
    pub(super) fn answers(
        &mut self,
        batch: &Batch,
        effort: Effort,
    ) -> Result<Vec<Option<Answer>>, EngineError> {
        let policy = if effort == Effort::Thorough {
            DeathPolicy::AskWithFullTimeout
        } else {
            DeathPolicy::AvoidLikelyDeaths
        };
        let mut answers = Vec::with_capacity(batch.cases.len());
        if self.builds.functions.is_none() {
            self.builds.remember(batch.cases.clone());
        }
        while answers.len() < batch.cases.len() {
            let start = answers.len();
            answers.append(&mut self.builds.answer_some(&batch.cases[start..], policy)?);
            let deaths: Vec<_> =
                (start..answers.len()).filter(|&it| self.is_remote_death(&answers[it])).collect();
            self.take_places(batch, &answers, &deaths, effort)?;
        }
        Ok(answers)
    }

    fn is_remote_death(&self, answer: &Option<Answer>) -> bool {
        self.builds.functions.is_none() && answer.iter().flat_map(Answer::builds).any(is_death)
    }

    /// Takes in the result of [`Self::answers`].
    pub(super) fn take_answers(
        &mut self,
        batch: &Batch,
        answers: &[Option<Answer>],
        effort: Effort,
    ) -> Result<(), EngineError> {
        let places: Vec<_> =
            (0..answers.len()).filter(|&it| !self.is_remote_death(&answers[it])).collect();
        self.take_places(batch, answers, &places, effort)?;

        let avoided: Vec<_> =
            batch.cases.iter().zip(answers).filter(|(_, it)| it.is_none()).collect();
        if avoided.is_empty() {
            return Ok(());
        }
        self.tally.skipped += avoided.len() as u64;
        self.tally.exempt(AVOIDED, avoided.len() as u64);
        let triggers = &self.builds.deaths.triggers;
        let rest =
            |(case, _): &(&Case, _)| Some(parts_without(case, triggers, effort).next()?.case);
        let rests = Batch::new(Arc::new(avoided.par_iter().filter_map(rest).collect()));
        let answers = self.answers(&rests, effort)?;
        let places: Vec<_> =
            (0..answers.len()).filter(|&it| !self.is_remote_death(&answers[it])).collect();
        self.take_places(&rests, &answers, &places, effort)
    }

    fn take_places(
        &mut self,
        batch: &Batch,
        answers: &[Option<Answer>],
        places: &[usize],
        effort: Effort,
    ) -> Result<(), EngineError> {
        for index in 0..if places.is_empty() { 0 } else { self.investigations.len() } {
            let investigation = &self.investigations[index];
            let sort = |places: &[usize]| {
                let mut screening = Screening::default();
                for (place, answer) in
                    places.iter().filter_map(|&it| Some((it, answers[it].as_ref()?)))
                {
                    screening.take(
                        investigation,
                        effort,
                        &batch.cases[place],
                        &batch.rulings[place],
                        answer,
                    );
                }
                screening
            };
            let mut all = Screening::default();
            places
                .par_chunks(256)
                .map(sort)
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|it| all.add(it));
            // A death cannot wait, as the cases like it have to be avoided.
            if effort == Effort::Brief && self.builds.functions.is_none() {
                let lives = |it: &mut Difference| it.mistakes[0].kind != Kind::Dies;
                self.waiting[index].extend(all.open.extract_if(.., lives));
            }
            self.take_screening(index, all, effort)?;
        }
        Ok(())
    }

    /// Looks into the waiting differences, once enough cases have gone by.
    pub(super) fn resolve_waiting_after(&mut self, cases: usize) -> Result<(), EngineError> {
        self.cases_waited += cases;
        if self.cases_waited >= MAX_CASES_BEFORE_SHRINKING {
            self.resolve_waiting()
        } else {
            Ok(())
        }
    }

    pub(super) fn resolve_waiting(&mut self) -> Result<(), EngineError> {
        self.cases_waited = 0;
        for index in 0..self.investigations.len() {
            let open = std::mem::take(&mut self.waiting[index]);
            self.take_screening(index, Screening { open, ..Screening::default() }, Effort::Brief)?;
        }
        Ok(())
    }

    /// Finds the causes of what the investigation at `index` has sorted out, and counts all of it.
    pub(crate) fn take_screening(
        &mut self,
        index: usize,
        screening: Screening,
        effort: Effort,
    ) -> Result<Vec<Attribution>, EngineError> {
        let Screening { mut tally, presumed: mut attributions, open } = screening;
        let investigation = &mut self.investigations[index];
        attributions.iter().for_each(|it| investigation.note_presumption(it));
        if !open.is_empty() {
            attributions.append(&mut investigation.resolve(&mut self.builds, &open, effort)?);
        }
        for attribution in &attributions {
            investigation.count(attribution);
            tally.presumed += u64::from(attribution.is_presumed);
            match attribution.reproducers[..] {
                [] => tally.exempt(UNCOVERED, 1),
                _ => tally.differences += 1,
            }
        }
        if index == 0 {
            self.tally.add(tally);
        }
        Ok(attributions)
    }

    pub(crate) fn investigation(&self) -> &Investigation {
        &self.investigations[0]
    }

    pub(crate) fn tally(&self) -> &Tally {
        &self.tally
    }
}
