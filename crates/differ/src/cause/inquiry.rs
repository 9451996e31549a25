//! Takes differences through presumption, experiments and grouping.

use std::collections::{BTreeSet, HashMap};

use urlproof_engines::{Case, EngineError};

use super::experiments::{self, Effort, Shortcuts, Trail};
use super::face::Face;
use super::habit::Habit;
use super::patterns::{FaceId, Patterns};
use super::{CauseId, Causes};
use crate::compare::asker::{Asker, Route};
use crate::compare::features::Features;
use crate::compare::mistake::{Kind, Mistake};
use crate::compare::subject::{Caution, History, Subject};
use crate::compare::{Difference, Goal, Verdict};
use crate::order::order;

const MAX_SHORTCUTS: usize = 20_000;

/// All that has been learnt about the differences that one goal looks for.
#[derive(Clone)]
pub(crate) struct Inquiry {
    pub(crate) goal: Goal,
    pub(crate) causes: Causes,
    patterns: Patterns,
    shortcuts: Shortcuts,
    /// What the engine had been asked when a smallest case first went wrong.
    pub(crate) histories: HashMap<Case, History>,
}

/// What a difference was put down to.
#[derive(Clone, Default)]
pub(crate) struct Attribution {
    /// There are none if the difference is only an old bug that a fix has brought to light.
    pub(crate) faces: Vec<FaceId>,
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

impl Inquiry {
    pub(crate) fn new(goal: Goal) -> Self {
        let (causes, patterns, shortcuts, histories) = Default::default();
        Self { goal, causes, patterns, shortcuts, histories }
    }

    /// The faces of all of `mistakes`, if each can be presumed.
    pub(crate) fn presume(
        &self,
        case: &Case,
        features: &Features,
        mistakes: &[Mistake],
    ) -> Option<Attribution> {
        let faces = mistakes.iter().map(|&mistake| self.patterns.presume(case, features, mistake));
        Some(Attribution { faces: faces.collect::<Option<_>>()?, is_presumed: true })
    }

    pub(crate) fn causes_of(&self, attribution: &Attribution) -> BTreeSet<CauseId> {
        attribution.faces.iter().map(|&face| self.causes.cause_of(face)).collect()
    }

    /// Counts a difference for each of its causes.
    pub(crate) fn count(&mut self, attribution: &Attribution) {
        self.causes_of(attribution).into_iter().for_each(|id| self.causes[id].count += 1);
    }

    /// Takes note of a result of [`Self::presume`].
    pub(crate) fn note_presumption(&mut self, attribution: &Attribution) {
        attribution.faces.iter().for_each(|&face| self.patterns.hit(face));
    }

    /// Finds the causes of each difference.
    pub(crate) fn resolve(
        &mut self,
        subject: &mut Subject<'_>,
        differences: &[Difference],
        effort: Effort,
    ) -> Result<Vec<Attribution>, EngineError> {
        let mut attributions = vec![Attribution::default(); differences.len()];
        let split = async |asker: Asker<'_>, difference: &Difference| {
            split(asker, difference, effort).await
        };
        let splits = subject.search((self.goal, Caution::Avoid), differences, split)?;
        let mut open = Vec::new();
        for (place, split) in splits.into_iter().enumerate() {
            match split {
                Split::Unsteady => {
                    let whole = differences[place].clone();
                    let mistake = whole.mistakes[0];
                    let face =
                        Face { habit: Some(Habit::Unsteady), ..Face::unstudied(whole, mistake) };
                    attributions[place].faces.push(self.add(face, subject));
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
                |it: &Open| it.mistakes[0].kind == Kind::Dies && subject.functions.is_none();
            let (wave, caution) = match open.iter().position(is_death) {
                _ if open.is_empty() => return Ok(attributions),
                Some(place) => (vec![open.remove(place)], Caution::Seek),
                None => (
                    take_wave(&mut open, quota, self.causes.iter().next().is_none()),
                    Caution::Avoid,
                ),
            };
            self.investigate(subject, (&wave, caution), effort, &mut attributions)?;
            quota = quota.saturating_mul(8).min(1024);
        }
    }

    /// Returns whether any mistake is left.
    fn presume_each(&mut self, open: &mut Open, attribution: &mut Attribution) -> bool {
        open.mistakes.retain(|&mistake| {
            let face = self.patterns.presume(&open.difference.case, &open.features, mistake);
            face.inspect(|&face| {
                self.patterns.hit(face);
                attribution.faces.push(face);
                attribution.is_presumed = true;
            })
            .is_none()
        });
        !open.mistakes.is_empty()
    }

    fn investigate(
        &mut self,
        subject: &mut Subject<'_>,
        (wave, caution): (&[Open], Caution),
        effort: Effort,
        attributions: &mut [Attribution],
    ) -> Result<(), EngineError> {
        let shortcuts = &self.shortcuts;
        let investigate = async |asker: Asker<'_>, open: &Open| {
            experiments::investigate(asker, shortcuts, (&open.difference, &open.mistakes), effort)
                .await
        };
        let trails = subject.search((self.goal, caution), wave, investigate)?;

        let mut unmet: Vec<_> =
            trails.iter().flatten().filter_map(|it| it.smallest.as_ref()).collect();
        unmet.retain(|(smallest, _)| self.causes.face_id(&smallest.case).is_none());
        unmet.sort_by(|a, b| order(&a.0.case, &b.0.case));
        unmet.dedup_by(|a, b| a.0.case == b.0.case);
        let study = async |asker: Asker<'_>, (smallest, mistake): &&(Difference, Mistake)| {
            Face::study(asker, smallest.clone(), *mistake).await
        };
        for face in subject.search((self.goal, Caution::Avoid), &unmet, study)? {
            self.add(face, subject);
        }

        for (open, trails) in wave.iter().zip(trails) {
            for trail in trails {
                attributions[open.place].faces.extend(self.learn(trail, subject));
            }
        }
        Ok(())
    }

    fn add(&mut self, face: Face, subject: &Subject<'_>) -> FaceId {
        let case = face.case().clone();
        let id = self.causes.add(face);
        let is_kept =
            self.causes[self.causes.cause_of(id)].faces.iter().any(|it| *it.case() == case);
        if is_kept && !subject.history.is_empty() {
            self.histories.insert(case, subject.history.clone());
        }
        id
    }

    fn learn(&mut self, trail: Trail, subject: &mut Subject<'_>) -> Option<FaceId> {
        let Trail { mistake, pattern, cut, smallest } = trail;
        let face = match smallest {
            Some((smallest, _)) => self.causes.face_id(&smallest.case)?,
            None => *self.shortcuts.get(&cut)?,
        };
        if mistake.kind == Kind::Dies
            && !subject.deaths.triggers.iter().any(|it| pattern.includes(it))
        {
            subject.deaths.triggers.push(pattern.clone());
        }
        // Whether a version explains an answer turns on the very code point, which is no feature.
        if !self.causes[self.causes.cause_of(face)].is_unicode_version() {
            self.patterns.learn(mistake, pattern, face);
        }
        if self.shortcuts.len() < MAX_SHORTCUTS && cut.0.texts().map(str::len).sum::<usize>() < 100
        {
            self.shortcuts.insert(cut, face);
        }
        Some(face)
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
    let mut verdicts = asker.compare(cases).await;
    match is_remote.then(|| verdicts.pop()).flatten() {
        Some(Verdict::Right) => return Split::Unsteady,
        Some(Verdict::Differs(again)) if !again.actual.agrees_with(&whole.actual) => {
            return Split::Unsteady;
        }
        _ => {}
    }
    if asker.goal == Goal::Worse && experiments::is_uncovered_by_a_fix(asker, whole).await {
        return Split::Stages(Vec::new());
    }
    let mut stages: Vec<_> = verdicts.into_iter().filter_map(Verdict::difference).collect();
    // If no stage differs by itself, the engine keeps state that its URL does not show.
    if stages.is_empty() || effort == Effort::Thorough {
        stages.push(whole.clone());
    }
    Split::Stages(stages)
}
