//! Puts a campaign's cases to one engine, and finds the causes of its differences.

use std::sync::Arc;
use std::time::Instant;

use urlproof_engines::{Case, EngineError, EngineInfo, referee};
use urlproof_spec::Untraced;

use super::budget::Timing;
use super::recorded::Recorded;
use super::screening::{Ruling, Screen, Screening, Tally};
use crate::cause::experiments::{Effort, parts};
use crate::cause::investigation::{Attribution, Investigation};
use crate::compare::builds::{Builds, DeathPolicy};
use crate::compare::unanswered::GetterSet;
use crate::compare::{Answer, Difference, Goal};
use crate::known::record::ForBlessing;
use crate::parallel;

/// Shrinking takes about a hundred round trips, whether for one difference or for hundreds.
const MAX_CASES_BEFORE_SHRINKING: usize = 60_000;
/// So many parts of an avoided case are tried for one that is not likely to kill the engine.
const MAX_PARTS_OF_AVOIDED_CASE: usize = 24;

const AVOIDED: &str = "cases like one that kills the engine, which were compared without that part";
const NOT_SHRUNK: &str = "differences that there was no time to shrink";
const CHANGED_BY_A_FIX: &str = "answers that a fix has changed, and that an older bug still spoils";

/// The index of the investigation into wrong answers, or with a baseline into worse ones.
pub(crate) const MAIN: usize = 0;
/// Without a baseline, the index of the investigation into what the engine leaves unanswered.
pub(super) const UNANSWERED: usize = 1;
/// With a baseline, the index of the investigation into what has been fixed.
pub(super) const FIXED: usize = 1;

pub(crate) struct EngineRun<'e> {
    pub(crate) builds: Builds<'e>,
    pub(super) info: EngineInfo,
    pub(super) baseline: Option<EngineInfo>,
    pub(crate) investigations: Vec<Investigation>,
    /// Its differences are those of the [`MAIN`] investigation.
    pub(crate) tally: Tally,
    /// The differences of an engine in another process that wait for more to share their round trips.
    waiting: Vec<(usize, Difference)>,
    pub(super) timing: Timing,
    /// Whether it is held to known findings.
    pub(super) has_known: bool,
    pub(super) recorded: Recorded,
    /// The ids of the changes since the baseline that are meant.
    pub(super) accepted: Vec<String>,
    pub(super) for_blessing: ForBlessing,
}

/// Some cases, each with the referee's ruling.
pub(super) struct Batch {
    pub(super) cases: Arc<Vec<Case>>,
    pub(super) rulings: Vec<Ruling>,
}

impl Batch {
    pub(super) fn new(cases: Arc<Vec<Case>>) -> Self {
        Self {
            rulings: parallel::map(cases.len(), |it| referee::judge(&cases[it], &mut Untraced)),
            cases,
        }
    }
}

impl<'e> EngineRun<'e> {
    pub(crate) fn new(builds: Builds<'e>, info: EngineInfo, baseline: Option<EngineInfo>) -> Self {
        let goals: &[_] = match baseline {
            Some(_) => &[Goal::Worse, Goal::Fixed, Goal::BothDie],
            None => &[Goal::Wrong, Goal::Unanswered(GetterSet::default())],
        };
        let investigations = goals.iter().map(|&goal| Investigation::new(goal)).collect();
        let (tally, waiting, recorded, accepted, for_blessing) = Default::default();
        Self {
            builds,
            info,
            baseline,
            investigations,
            tally,
            waiting,
            timing: Timing::default(),
            has_known: false,
            recorded,
            accepted,
            for_blessing,
        }
    }

    pub(crate) fn screen(&self, effort: Effort) -> Screen<'_> {
        Screen {
            investigations: &self.investigations,
            capabilities: self.builds.capabilities(),
            effort,
        }
    }

    pub(super) fn compare(&mut self, batch: &Batch, effort: Effort) -> Result<(), EngineError> {
        let answers = self.answers(batch, effort)?;
        self.take_answers(batch, &answers, effort)
    }

    /// The answer to each case, or `None` if it was avoided.
    pub(super) fn answers(
        &mut self,
        batch: &Batch,
        effort: Effort,
    ) -> Result<Vec<Option<Answer>>, EngineError> {
        let policy = if effort == Effort::Thorough { DeathPolicy::Ask } else { DeathPolicy::Avoid };
        let mut answers = Vec::with_capacity(batch.cases.len());
        self.builds.remember(batch.cases.clone());
        self.timing.cases_waited += batch.cases.len();
        while answers.len() < batch.cases.len() {
            match self.builds.answer_some(&batch.cases[answers.len()..], policy) {
                Ok(mut more) => answers.append(&mut more),
                Err(error) => {
                    self.waiting.append(&mut self.screened(batch, &answers, effort).open);
                    return Err(error);
                }
            }
        }
        Ok(answers)
    }

    /// Takes in the result of [`Self::answers`].
    pub(super) fn take_answers(
        &mut self,
        batch: &Batch,
        answers: &[Option<Answer>],
        effort: Effort,
    ) -> Result<(), EngineError> {
        self.take_screening(self.screened(batch, answers, effort), effort)?;
        let avoided = batch.cases.iter().zip(answers).filter(|(_, answer)| answer.is_none());
        let avoided: Vec<_> = avoided.map(|(case, _)| case).collect();
        if avoided.is_empty() {
            return Ok(());
        }
        self.tally.skipped += avoided.len() as u64;
        self.tally.exempt(AVOIDED, avoided.len() as u64);
        let deaths = &self.builds.deaths;
        let safe_part = |index: usize| {
            let parts = parts(avoided[index], effort).take(MAX_PARTS_OF_AVOIDED_CASE);
            parts.map(|(part, _)| part).find(|part| !deaths.is_likely(part))
        };
        let rests = Batch::new(Arc::new(
            parallel::map(avoided.len(), safe_part).into_iter().flatten().collect(),
        ));
        let answers = self.answers(&rests, effort)?;
        let mut screening = self.screened(&rests, &answers, effort);
        // Their cases have been counted as skipped already.
        screening.tally.skipped = 0;
        self.take_screening(screening, effort).map(drop)
    }

    pub(super) fn screened(
        &self,
        batch: &Batch,
        answers: &[Option<Answer>],
        effort: Effort,
    ) -> Screening {
        let screen = self.screen(effort);
        let all = parallel::ranges(answers.len(), |range| {
            let mut screening = Screening::default();
            for (index, answer) in range.filter_map(|it| Some((it, answers[it].as_ref()?))) {
                screening.take(screen, &batch.cases[index], &batch.rulings[index], answer);
            }
            screening
        });
        all.into_iter().fold(Screening::default(), |mut all, some| {
            all.add(some);
            all
        })
    }

    /// Counts all of `screening` and finds the causes of its differences, unless those have to wait.
    /// Each attribution comes with the index of its investigation.
    pub(crate) fn take_screening(
        &mut self,
        Screening { tally, mut presumed, mut open }: Screening,
        effort: Effort,
    ) -> Result<Vec<(usize, Attribution)>, EngineError> {
        self.tally.add(tally);
        for (index, attribution) in &presumed {
            self.investigations[*index].note_presumption(attribution);
            self.count(*index, attribution);
        }
        if effort == Effort::Brief && self.builds.is_remote() {
            self.waiting.append(&mut open);
        }
        presumed.append(&mut self.resolve(open, effort)?);
        Ok(presumed)
    }

    /// Looks into the waiting differences, once enough cases have gone by.
    pub(super) fn resolve_waiting_if_due(&mut self) -> Result<(), EngineError> {
        if self.timing.cases_waited >= MAX_CASES_BEFORE_SHRINKING {
            self.resolve_waiting()
        } else {
            Ok(())
        }
    }

    pub(super) fn resolve_waiting(&mut self) -> Result<(), EngineError> {
        let (started, waiting) = (Instant::now(), std::mem::take(&mut self.waiting));
        self.resolve(waiting, Effort::Brief)?;
        self.timing.note_shrinking(started.elapsed());
        Ok(())
    }

    /// The result of `work`, or `None` if the deadline has cut it short.
    pub(super) fn in_time<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, EngineError>,
    ) -> Result<Option<T>, EngineError> {
        self.builds.deadline = self.timing.deadline;
        let result = match work(self) {
            Err(EngineError::Interrupted) if self.builds.is_past_deadline() => Ok(None),
            result => result.map(Some),
        };
        self.builds.deadline = None;
        result
    }

    /// Counts the differences that have no cause yet, and makes findings of those that resemble none.
    pub(super) fn give_up_on_experiments(&mut self) {
        for (index, difference) in std::mem::take(&mut self.waiting) {
            self.investigations[index].unresolved.push(difference);
        }
        let count = self.investigations[MAIN].add_unresolved_as_they_are();
        if count > 0 {
            self.tally.differences += count;
            self.tally.exempt(NOT_SHRUNK, count);
        }
    }

    fn resolve(
        &mut self,
        mut open: Vec<(usize, Difference)>,
        effort: Effort,
    ) -> Result<Vec<(usize, Attribution)>, EngineError> {
        let mut all = Vec::new();
        for index in 0..if open.is_empty() { 0 } else { self.investigations.len() } {
            let own = open.extract_if(.., |(of, _)| *of == index).map(|(_, it)| it).collect();
            let resolve =
                |run: &mut Self| run.investigations[index].resolve(&mut run.builds, own, effort);
            let Some(attributions) = self.in_time(resolve)? else {
                self.give_up_on_experiments();
                continue;
            };
            for attribution in attributions {
                self.count(index, &attribution);
                all.push((index, attribution));
            }
        }
        Ok(all)
    }

    fn count(&mut self, index: usize, attribution: &Attribution) {
        self.investigations[index].count(attribution);
        if index == MAIN && attribution.reproducers.is_empty() {
            self.tally.exempt(CHANGED_BY_A_FIX, 1);
        } else if index == MAIN {
            self.tally.differences += 1;
            self.tally.presumed += u64::from(attribution.is_presumed);
        }
    }
}
