//! Finds the causes of differences: by presumption where it can, and otherwise by experiments.

use std::collections::{BTreeSet, HashMap};

use urlproof_engines::{Case, EngineError};

use super::behaviour::Behaviour;
use super::experiments::{self, Effort, ShrinkCache, ShrunkMistake};
use super::presumption::{Presumptions, ReproducerId};
use super::reproducer::Reproducer;
use super::{CauseId, Causes};
use crate::compare::asker::{Asker, Route};
use crate::compare::builds::{Builds, DeathPolicy, History};
use crate::compare::features::Features;
use crate::compare::mistake::{Kind, Mistake};
use crate::compare::{Difference, Goal, Outcome};
use crate::order::order;

const MAX_CACHED_CASES: usize = 20_000;

/// The causes that have been found among the differences that one goal looks for.
#[derive(Clone)]
pub(crate) struct Investigation {
    pub(crate) goal: Goal,
    pub(crate) causes: Causes,
    presumptions: Presumptions,
    shrink_cache: ShrinkCache,
    /// What the engine had been asked when a smallest case first went wrong.
    pub(crate) histories: HashMap<Case, History>,
}

/// What a difference was put down to.
#[derive(Clone, Default)]
pub(crate) struct Attribution {
    /// There are none if the difference is only an old bug that a fix has brought to light.
    pub(crate) reproducers: Vec<ReproducerId>,
    /// Whether any of them rests on likeness alone.
    pub(crate) is_presumed: bool,
}

/// A difference, or one stage of it, with the mistakes that have no cause yet.
struct Open {
    place: usize,
    difference: Difference,
    features: Features,
    mistakes: Vec<Mistake>,
}

enum Split {
    Stages(Vec<Difference>),
    /// Asked again, the engine gives another answer.
    Unsteady,
}

impl Investigation {
    pub(crate) fn new(goal: Goal) -> Self {
        let (causes, presumptions, shrink_cache, histories) = Default::default();
        Self { goal, causes, presumptions, shrink_cache, histories }
    }

    /// The reproducers of all of `mistakes`, if each can be presumed.
    pub(crate) fn presume(
        &self,
        case: &Case,
        features: &Features,
        mistakes: &[Mistake],
    ) -> Option<Attribution> {
        let reproducers =
            mistakes.iter().map(|&mistake| self.presumptions.presume(case, features, mistake));
        Some(Attribution { reproducers: reproducers.collect::<Option<_>>()?, is_presumed: true })
    }

    pub(crate) fn causes_of(&self, attribution: &Attribution) -> BTreeSet<CauseId> {
        attribution.reproducers.iter().map(|&reproducer| self.causes.cause_of(reproducer)).collect()
    }

    /// Counts a difference for each of its causes.
    pub(crate) fn count(&mut self, attribution: &Attribution) {
        self.causes_of(attribution).into_iter().for_each(|id| self.causes[id].count += 1);
    }

    /// Takes note of a result of [`Self::presume`].
    pub(crate) fn note_presumption(&mut self, attribution: &Attribution) {
        attribution.reproducers.iter().for_each(|&reproducer| self.presumptions.hit(reproducer));
    }

    /// Finds the causes of each difference.
    pub(crate) fn resolve(
        &mut self,
        builds: &mut Builds<'_>,
        differences: &[Difference],
        effort: Effort,
    ) -> Result<Vec<Attribution>, EngineError> {
        let mut attributions = vec![Attribution::default(); differences.len()];
        let split = async |asker: Asker<'_>, difference: &Difference| {
            split(asker, difference, effort).await
        };
        let splits =
            builds.search((self.goal, DeathPolicy::AvoidLikelyDeaths), differences, split)?;
        let mut open = Vec::new();
        for (place, split) in splits.into_iter().enumerate() {
            match split {
                Split::Unsteady => {
                    let whole = differences[place].clone();
                    let mistake = whole.mistakes[0];
                    let reproducer = Reproducer {
                        behaviour: Some(Behaviour::Unsteady),
                        ..Reproducer::unstudied(whole, mistake)
                    };
                    attributions[place].reproducers.push(self.add(reproducer, builds));
                }
                Split::Stages(stages) => open.extend(stages.into_iter().map(|difference| Open {
                    place,
                    features: Features::of(&difference.case),
                    mistakes: difference.mistakes.clone(),
                    difference,
                })),
            }
        }
        open.sort_by_key(|it| it.difference.case.texts().map(str::len).sum::<usize>());

        // A few of each mistake go first, so that what they teach spares the experiments on the rest.
        let mut quota = 2;
        loop {
            if effort == Effort::Brief {
                open.retain_mut(|open| self.presume_each(open, &mut attributions[open.place]));
            }
            let is_death =
                |it: &Open| it.mistakes[0].kind == Kind::Dies && builds.functions.is_none();
            let (wave, policy) = match open.iter().position(is_death) {
                _ if open.is_empty() => return Ok(attributions),
                Some(place) => (vec![open.remove(place)], DeathPolicy::AskWithShortTimeout),
                None => (
                    take_wave(&mut open, quota, self.causes.iter().next().is_none()),
                    DeathPolicy::AvoidLikelyDeaths,
                ),
            };
            self.investigate(builds, (&wave, policy), effort, &mut attributions)?;
            quota = quota.saturating_mul(8).min(1024);
        }
    }

    /// Returns whether any mistake is left.
    fn presume_each(&mut self, open: &mut Open, attribution: &mut Attribution) -> bool {
        open.mistakes.retain(|&mistake| {
            let reproducer =
                self.presumptions.presume(&open.difference.case, &open.features, mistake);
            reproducer
                .inspect(|&reproducer| {
                    self.presumptions.hit(reproducer);
                    attribution.reproducers.push(reproducer);
                    attribution.is_presumed = true;
                })
                .is_none()
        });
        !open.mistakes.is_empty()
    }

    fn investigate(
        &mut self,
        builds: &mut Builds<'_>,
        (wave, policy): (&[Open], DeathPolicy),
        effort: Effort,
        attributions: &mut [Attribution],
    ) -> Result<(), EngineError> {
        let shrink_cache = &self.shrink_cache;
        let investigate = async |asker: Asker<'_>, open: &Open| {
            experiments::investigate(
                asker,
                shrink_cache,
                (&open.difference, &open.mistakes),
                effort,
            )
            .await
        };
        let all_shrunk = builds.search((self.goal, policy), wave, investigate)?;

        let mut unmet: Vec<_> =
            all_shrunk.iter().flatten().filter_map(|it| it.smallest.as_ref()).collect();
        unmet.retain(|(smallest, _)| self.causes.reproducer_id(&smallest.case).is_none());
        unmet.sort_by(|a, b| order(&a.0.case, &b.0.case));
        unmet.dedup_by(|a, b| a.0.case == b.0.case);
        let study = async |asker: Asker<'_>, (smallest, mistake): &&(Difference, Mistake)| {
            Reproducer::study(asker, smallest.clone(), *mistake).await
        };
        for reproducer in
            builds.search((self.goal, DeathPolicy::AvoidLikelyDeaths), &unmet, study)?
        {
            self.add(reproducer, builds);
        }

        for (open, all_shrunk) in wave.iter().zip(all_shrunk) {
            for shrunk in all_shrunk {
                attributions[open.place].reproducers.extend(self.learn(shrunk, builds));
            }
        }
        Ok(())
    }

    fn add(&mut self, reproducer: Reproducer, builds: &Builds<'_>) -> ReproducerId {
        let case = reproducer.case().clone();
        let id = self.causes.add(reproducer);
        let is_kept =
            self.causes[self.causes.cause_of(id)].reproducers.iter().any(|it| *it.case() == case);
        if is_kept && !builds.history.is_empty() {
            self.histories.insert(case, builds.history.clone());
        }
        id
    }

    fn learn(&mut self, shrunk: ShrunkMistake, builds: &mut Builds<'_>) -> Option<ReproducerId> {
        let ShrunkMistake { mistake, pattern, cut, smallest } = shrunk;
        let reproducer = match smallest {
            Some((smallest, _)) => self.causes.reproducer_id(&smallest.case)?,
            None => *self.shrink_cache.get(&cut)?,
        };
        if mistake.kind == Kind::Dies
            && !builds.deaths.triggers.iter().any(|it| pattern.includes(it))
        {
            builds.deaths.triggers.push(pattern.clone());
        }
        // Whether a version explains an answer turns on the very code point, which is no feature.
        if !self.causes[self.causes.cause_of(reproducer)].is_unicode_version() {
            self.presumptions.learn(mistake, pattern, reproducer);
        }
        if self.shrink_cache.len() < MAX_CACHED_CASES
            && cut.0.texts().map(str::len).sum::<usize>() < 100
        {
            self.shrink_cache.insert(cut, reproducer);
        }
        Some(reproducer)
    }
}

/// Takes up to `quota` of each mistake out of `open`. A first wave is small all in all, so that a run
/// has findings to show if it is interrupted early.
fn take_wave(open: &mut Vec<Open>, quota: usize, is_first: bool) -> Vec<Open> {
    let mut counts = HashMap::<Mistake, usize>::new();
    let has_room = |it: &mut Open| {
        let count = counts.entry(it.mistakes[0]).or_default();
        *count += 1;
        *count <= quota
    };
    open.extract_if(.., has_room).take(if is_first { 12 } else { usize::MAX }).collect()
}

async fn split(asker: Asker<'_>, whole: &Difference, effort: Effort) -> Split {
    if whole.mistakes[0].kind == Kind::Dies {
        return Split::Stages(vec![whole.clone()]);
    }
    let mut cases = experiments::stages(&whole.case, effort);
    let is_remote = matches!(asker.route, Route::Batched(_));
    cases.extend(is_remote.then(|| whole.case.clone()));
    let mut outcomes = asker.compare(cases).await;
    match is_remote.then(|| outcomes.pop()).flatten() {
        Some(Outcome::Right) => return Split::Unsteady,
        Some(Outcome::Differs(again)) if !again.actual.agrees_with(&whole.actual) => {
            return Split::Unsteady;
        }
        _ => {}
    }
    if asker.goal == Goal::Worse && experiments::is_uncovered_by_a_fix(asker, whole).await {
        return Split::Stages(Vec::new());
    }
    let mut stages: Vec<_> = outcomes.into_iter().filter_map(Outcome::difference).collect();
    // If no stage differs by itself, the engine keeps state that its URL does not show.
    if stages.is_empty() || effort == Effort::Thorough {
        stages.push(whole.clone());
    }
    Split::Stages(stages)
}
