//! Finds the causes of differences: by presumption where it can, and otherwise by experiments.

use std::collections::{BTreeSet, HashMap};

use urlproof_engines::{Case, EngineError};

use super::behaviour::Behaviour;
use super::change::{Judge, Judgements};
use super::experiments::{self, Effort, Fault, ShrinkCache, ShrunkMistake};
use super::presumption::{Presumptions, ReproducerId};
use super::reproducer::Reproducer;
use super::{CauseId, Causes, identity};
use crate::compare::asker::{Asker, Route};
use crate::compare::builds::{Builds, DeathPolicy, History};
use crate::compare::features::Features;
use crate::compare::impact::impact;
use crate::compare::mistake::{Kind, Mistake};
use crate::compare::{Difference, Goal, Outcome, baseline};
use crate::finding::{Change, Impact};
use crate::order::order;

const MAX_CACHED_CASES: usize = 20_000;
const MAX_CACHED_CASE_BYTES: usize = 100;
/// The first wave is small, so that a run has findings to show early.
const FIRST_WAVE: usize = 12;
const MAX_WAVE_PER_MISTAKE: usize = 1024;

/// The causes that have been found among the differences that one goal looks for.
#[derive(Clone)]
pub(crate) struct Investigation {
    pub(crate) goal: Goal,
    pub(crate) causes: Causes,
    /// Whether a difference may be put down to a cause without experiments.
    pub(crate) may_presume: bool,
    presumptions: Presumptions,
    shrink_cache: ShrinkCache,
    judgements: Judgements,
    /// The differences that an interruption has left without a cause.
    pub(crate) unresolved: Vec<Difference>,
    /// What the engine had been asked when a smallest case first went wrong.
    pub(crate) histories: HashMap<Case, History>,
}

/// What a difference was put down to.
#[derive(Clone, Default)]
pub(crate) struct Attribution {
    /// There are none if all that has changed since the baseline is a fix.
    pub(crate) reproducers: Vec<ReproducerId>,
    /// Whether any of them rests on likeness alone.
    pub(crate) is_presumed: bool,
}

/// A difference, or one stage of it, with the mistakes that have no cause yet.
struct Open {
    /// The place of the whole difference among those that are resolved together.
    index: usize,
    difference: Difference,
    features: Features,
    mistakes: Vec<Mistake>,
}

enum Split {
    Stages(Vec<Difference>, Judgements),
    /// Asked again, the engine gives another answer.
    Unsteady,
}

impl Open {
    fn new(index: usize, difference: Difference) -> Self {
        let (features, mistakes) = (Features::of(&difference.case), difference.mistakes.clone());
        Self { index, difference, features, mistakes }
    }

    fn costs_restarts(&self) -> bool {
        self.difference.actual.costs_a_restart()
    }
}

impl Investigation {
    pub(crate) fn new(goal: Goal) -> Self {
        let (causes, presumptions, shrink_cache, judgements, unresolved, histories) =
            Default::default();
        Self {
            goal,
            causes,
            may_presume: true,
            presumptions,
            shrink_cache,
            judgements,
            unresolved,
            histories,
        }
    }

    /// The reproducers of all of `mistakes`, if each can be presumed.
    pub(crate) fn presume(
        &self,
        case: &Case,
        features: &Features,
        mistakes: &[Mistake],
    ) -> Option<Attribution> {
        let presume = |&mistake| self.presumptions.presume(case, features, mistake);
        let reproducers = mistakes.iter().map(presume).collect::<Option<_>>()?;
        Some(Attribution { reproducers, is_presumed: true })
    }

    /// Takes note of a result of [`Self::presume`].
    pub(crate) fn note_presumption(&mut self, attribution: &Attribution) {
        attribution.reproducers.iter().for_each(|&id| self.presumptions.hit(id));
    }

    pub(crate) fn causes_of(&self, attribution: &Attribution) -> BTreeSet<CauseId> {
        attribution.reproducers.iter().map(|&id| self.causes.cause_of(id)).collect()
    }

    /// Counts a difference for each of its causes.
    pub(crate) fn count(&mut self, attribution: &Attribution) {
        match attribution.reproducers[..] {
            [only] => {
                let id = self.causes.cause_of(only);
                self.causes[id].count += 1;
            }
            _ => self.causes_of(attribution).into_iter().for_each(|id| self.causes[id].count += 1),
        }
    }

    /// Finds the causes of each difference. It goes in waves, the shortest cases first, so that what
    /// a few of each mistake teach spares the experiments on the rest.
    pub(crate) fn resolve(
        &mut self,
        builds: &mut Builds<'_>,
        differences: Vec<Difference>,
        effort: Effort,
    ) -> Result<Vec<Attribution>, EngineError> {
        let mut attributions = vec![Attribution::default(); differences.len()];
        let mut wholes: Vec<_> =
            differences.into_iter().enumerate().map(|(index, it)| Open::new(index, it)).collect();
        wholes.sort_by_key(|it| it.difference.case.texts().map(str::len).sum::<usize>());
        let result = self.resolve_in_waves(builds, &mut wholes, effort, &mut attributions);
        self.unresolved.extend(wholes.into_iter().map(|whole| whole.difference));
        attributions.iter().filter(|_| result.is_err()).for_each(|it| self.count(it));
        result.map(|()| attributions)
    }

    /// If it fails, `wholes` has what is left.
    fn resolve_in_waves(
        &mut self,
        builds: &mut Builds<'_>,
        wholes: &mut Vec<Open>,
        effort: Effort,
        attributions: &mut [Attribution],
    ) -> Result<(), EngineError> {
        let mut quota = 2;
        loop {
            if effort == Effort::Brief {
                wholes.retain(|whole| {
                    let presumed = self.presume_whole(whole, builds);
                    presumed.map(|it| attributions[whole.index] = it).is_none()
                });
            }
            let is_death = |it: &Open| builds.is_remote() && it.costs_restarts();
            let (wave, is_death) = match wholes.iter().position(is_death) {
                Some(index) => (vec![wholes.remove(index)], true),
                None if wholes.is_empty() => return Ok(()),
                None => (take_wave(wholes, quota, self.causes.iter().next().is_none()), false),
            };
            let result = if is_death {
                self.investigate(builds, (&wave, DeathPolicy::Expect), effort, attributions)
            } else {
                quota = (quota * 8).min(MAX_WAVE_PER_MISTAKE);
                self.split(builds, &wave, effort, attributions).and_then(|mut stages| {
                    if effort == Effort::Brief {
                        stages.retain_mut(|it| self.presume_each(it, &mut attributions[it.index]));
                    }
                    self.investigate(builds, (&stages, DeathPolicy::Avoid), effort, attributions)
                })
            };
            result.inspect_err(|_| wholes.extend(wave))?;
        }
    }

    /// Gives each kind of mistake among the unresolved differences that resembles no cause a cause of
    /// its own, with the shortest case as it is. Returns how many differences were unresolved.
    pub(crate) fn add_unresolved_as_they_are(&mut self) -> u64 {
        let mut all = std::mem::take(&mut self.unresolved);
        let (mut ids, count) = (HashMap::new(), all.len() as u64);
        // Without experiments, a fix beside an old bug cannot be told from a change for the worse.
        all.retain(|it| self.goal != Goal::Worse || baseline::change(it) == Change::Regressed);
        all.sort_by(|a, b| order(&a.case, &b.case));
        for difference in all {
            let features = Features::of(&difference.case);
            // Unshrunk, a known bug would pass for a new one.
            let is_new = |&mistake: &Mistake| {
                let mut known = self.causes.iter().flat_map(|(_, it)| it.recorded_reproducers());
                self.presumptions.matching(&features, mistake).is_none()
                    && known.all(|it| !it.mistake.is_like(mistake))
            };
            if let Some(mistake) = difference.mistakes.iter().copied().find(is_new) {
                let add = || self.causes.add(Reproducer::unstudied(difference, mistake));
                let reproducers =
                    vec![*ids.entry((mistake.field, mistake.kind)).or_insert_with(add)];
                self.count(&Attribution { reproducers, is_presumed: true });
            }
        }
        count
    }

    fn presume_whole(&mut self, whole: &Open, builds: &Builds<'_>) -> Option<Attribution> {
        let Open { difference: Difference { case, .. }, features, mistakes, .. } = whole;
        // Once deaths have had their time, one that resembles an earlier one is not shrunk.
        let like_earlier_death = || {
            let is_alike = |earlier: &Reproducer| {
                earlier.mistake == mistakes[0]
                    && builds.deaths.share_a_trigger(&[earlier.case(), case])
            };
            let is_too_late = whole.costs_restarts() && builds.deaths.is_over_budget();
            let id = is_too_late.then(|| self.causes.find_reproducer(is_alike))??;
            Some(Attribution { reproducers: vec![id], is_presumed: true })
        };
        let attribution =
            like_earlier_death().or_else(|| self.presume(case, features, mistakes))?;
        self.note_presumption(&attribution);
        Some(attribution)
    }

    /// Returns whether any mistake is left.
    fn presume_each(&mut self, open: &mut Open, attribution: &mut Attribution) -> bool {
        open.mistakes.retain(|&mistake| {
            let presumed =
                self.presumptions.presume(&open.difference.case, &open.features, mistake);
            if let Some(id) = presumed {
                self.presumptions.hit(id);
                attribution.reproducers.push(id);
                attribution.is_presumed = true;
            }
            presumed.is_none()
        });
        !open.mistakes.is_empty()
    }

    /// The stages of `wholes` that go wrong by themselves.
    fn split(
        &mut self,
        builds: &mut Builds<'_>,
        wholes: &[Open],
        effort: Effort,
        attributions: &mut [Attribution],
    ) -> Result<Vec<Open>, EngineError> {
        let judgements = &self.judgements;
        let split = async |asker: Asker<'_>, whole: &Open| {
            split(asker, &whole.difference, judgements, effort).await
        };
        let splits = builds.search((self.goal, DeathPolicy::Avoid), wholes, split)?;
        let mut all = Vec::new();
        for (&Open { index, ref difference, ref mistakes, .. }, split) in wholes.iter().zip(splits)
        {
            match split {
                Split::Unsteady => {
                    let mut reproducer = Reproducer::unstudied(difference.clone(), mistakes[0]);
                    reproducer.behaviour = Some(Behaviour::Unsteady);
                    attributions[index].reproducers.push(self.add(reproducer, builds));
                }
                Split::Stages(stages, judgements) => {
                    self.judgements.add(judgements);
                    all.extend(stages.into_iter().map(|stage| Open::new(index, stage)));
                }
            }
        }
        Ok(all)
    }

    fn investigate(
        &mut self,
        builds: &mut Builds<'_>,
        (wave, policy): (&[Open], DeathPolicy),
        effort: Effort,
        attributions: &mut [Attribution],
    ) -> Result<(), EngineError> {
        let cache = &self.shrink_cache;
        let investigate = async |asker: Asker<'_>, open: &Open| {
            experiments::investigate(asker, cache, (&open.difference, &open.mistakes), effort).await
        };
        let mut all = builds.search((self.goal, policy), wave, investigate)?;
        self.study(builds, all.iter().flatten().filter_map(|it| it.smallest.as_ref()).collect())?;

        // A case that names another host may have shrunk on into a milder bug, and is then its own.
        let mut of_their_own = Vec::new();
        for shrunk in all.iter_mut().flatten() {
            let complete = shrunk.smallest.iter().filter(|_| shrunk.is_complete);
            let keys = complete.map(|(it, mistake)| (it.case.clone(), *mistake));
            self.shrink_cache.smallest.extend(keys);
            let smallest = shrunk.smallest.as_ref().and_then(|(it, _)| self.causes.id_of(it));
            if let Some((smallest, worst)) = smallest.zip(shrunk.worst.take()) {
                let (cause, reproducer) =
                    (self.causes.cause_of(smallest), self.causes.reproducer(smallest));
                // An op that the smallest case does without says nothing of that case's bug.
                let has_other_op =
                    worst.0.case.all_ops().count() > reproducer.case().all_ops().count();
                if identity::has_shrunk_into_milder_bug(reproducer, &worst) {
                    of_their_own.push(worst.clone());
                    shrunk.smallest = Some(worst);
                } else if !has_other_op || impact(&worst.0, worst.1) != Impact::Refuses {
                    self.causes[cause].note_impact(&worst.0, worst.1);
                }
            }
        }
        self.study(builds, of_their_own.iter().collect())?;

        for (open, all_shrunk) in wave.iter().zip(all) {
            let ids = all_shrunk.into_iter().filter_map(|shrunk| self.learn(shrunk));
            attributions[open.index].reproducers.extend(ids);
        }
        Ok(())
    }

    /// Makes a reproducer of each smallest case that has none yet.
    fn study(&mut self, builds: &mut Builds<'_>, mut all: Vec<&Fault>) -> Result<(), EngineError> {
        all.retain(|(smallest, _)| self.causes.id_of(smallest).is_none());
        all.sort_by(|(a, _), (b, _)| order(&a.case, &b.case));
        all.dedup_by(|(a, _), (b, _)| a.case == b.case && a.mistakes == b.mistakes);
        let study = async |asker: Asker<'_>, (smallest, mistake): &&Fault| {
            Reproducer::study(asker, smallest.clone(), *mistake).await
        };
        for reproducer in builds.search((self.goal, DeathPolicy::Avoid), &all, study)? {
            self.add(reproducer, builds);
        }
        Ok(())
    }

    fn add(&mut self, reproducer: Reproducer, builds: &Builds<'_>) -> ReproducerId {
        let case = reproducer.case().clone();
        let id = self.causes.add(reproducer);
        if *self.causes[self.causes.cause_of(id)].case() == case && !builds.history.is_empty() {
            self.histories.insert(case, builds.history.clone());
        }
        id
    }

    fn learn(&mut self, shrunk: ShrunkMistake) -> Option<ReproducerId> {
        let ShrunkMistake { mistake, pattern, cut, smallest, .. } = shrunk;
        let id = match smallest {
            Some((smallest, _)) => self.causes.id_of(&smallest)?,
            None => *self.shrink_cache.cuts.get(&cut)?,
        };
        // Whether a version explains an answer turns on the very code point, which is no feature.
        if self.may_presume && !self.causes[self.causes.cause_of(id)].is_unicode_version() {
            self.presumptions.learn(mistake, pattern, id);
        }
        let bytes: usize = cut.0.texts().map(str::len).sum();
        if self.shrink_cache.cuts.len() < MAX_CACHED_CASES && bytes < MAX_CACHED_CASE_BYTES {
            self.shrink_cache.cuts.insert(cut, id);
        }
        Some(id)
    }
}

/// Takes up to `quota` of each mistake out of `open`.
fn take_wave(open: &mut Vec<Open>, quota: usize, is_first: bool) -> Vec<Open> {
    let mut counts = HashMap::<Mistake, usize>::new();
    let has_room = |it: &mut Open| {
        let count = counts.entry(it.mistakes[0]).or_default();
        *count += 1;
        *count <= quota
    };
    open.extract_if(.., has_room)
        .take(if is_first { FIRST_WAVE * quota / 2 } else { usize::MAX })
        .collect()
}

async fn split(
    asker: Asker<'_>,
    whole: &Difference,
    judgements: &Judgements,
    effort: Effort,
) -> Split {
    if whole.mistakes[0].kind == Kind::Dies {
        return Split::Stages(vec![whole.clone()], Judgements::default());
    }
    let mut cases = if asker.goal == Goal::Worse {
        Vec::new()
    } else {
        experiments::stages(&whole.case, effort)
    };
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
    if asker.goal == Goal::Worse {
        let mut judge = Judge::new(asker, effort, judgements);
        return Split::Stages(judge.worsened_parts(whole).await, judge.learnt);
    }
    let mut stages: Vec<_> = outcomes.into_iter().filter_map(Outcome::difference).collect();
    // If no stage differs by itself, the engine keeps state that its URL does not show.
    if stages.is_empty() || effort == Effort::Thorough {
        stages.push(whole.clone());
    }
    Split::Stages(stages, Judgements::default())
}
