//! Traces a difference to its causes, of which it may have several.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use urlproof_engines::{Case, Observation};

use crate::cause::Cause;
use crate::memory::{Features, How, Memory, Sighting};
use crate::oracle::Oracle;
use crate::shrink::{Shrinker, edits, rewrites};
use crate::steps::{PLAIN, StepSet};
use crate::symptom::{self, Difference, Kind, Question, Symptom};

/// How many causes to look for behind the first ones in a case that was given.
const MAX_HIDDEN_CAUSES: usize = 8;
/// That search runs the model on hundreds of parts of the case, so it leaves long ones alone.
const MAX_SEARCHED_BYTES: usize = 4096;

#[derive(Clone, Copy)]
pub(crate) struct Doctor<'a> {
    pub(crate) oracle: Oracle<'a>,
    pub(crate) memory: &'a Memory,
    /// Whether every cause in this very case matters. In a stream of generated cases, one that is
    /// hidden here will show by itself in another.
    pub(crate) is_thorough: bool,
}

impl Doctor<'_> {
    /// `actual` differs from `expected`.
    pub(crate) async fn diagnose(
        self,
        case: &Case,
        expected: &Observation,
        actual: Observation,
    ) -> Vec<Sighting> {
        let features = Features::of(case);
        let symptoms = symptom::symptoms(case, expected, &actual);
        let recognized =
            symptoms.iter().map(|&symptom| self.recognize(case, symptom, &features)).collect();
        if let Some(sightings) = recognized {
            return sightings;
        }
        // Boxed, so that the many differences that end above do not pay for its size.
        Box::pin(self.investigate(case, actual)).await
    }

    fn recognize(self, case: &Case, symptom: Symptom, features: &Features) -> Option<Sighting> {
        let mut dice = DefaultHasher::new();
        case.hash(&mut dice);
        self.memory.recognize(symptom, features, dice.finish())
    }

    async fn investigate(self, case: &Case, actual: Observation) -> Vec<Sighting> {
        let mut differences: Vec<_> =
            self.oracle.compare(self.stages(case)).await.into_iter().flatten().collect();
        let whole = Question::new(case.clone()).answered(actual);
        // If no stage differs by itself, the engine keeps state that its URL does not show.
        let is_hidden = |whole: &Difference| {
            whole.symptoms[0].kind == Kind::Dies
                && differences.iter().all(|it| it.symptoms[0].kind != Kind::Dies)
        };
        if let Some(whole) = whole.filter(|whole| differences.is_empty() || is_hidden(whole)) {
            differences.push(whole);
        }
        let mut sightings = Vec::new();
        for difference in differences {
            let first = sightings.len();
            self.trace_symptoms(&difference, &mut sightings).await;
            for _ in 0..if self.is_thorough { MAX_HIDDEN_CAUSES } else { 0 } {
                let Some(rest) = self.unexplained_part(&difference, &sightings[first..]).await
                else {
                    break;
                };
                self.trace_symptoms(&rest, &mut sightings).await;
            }
        }
        sightings
    }

    /// The parse and each setter as cases of their own, each from the model's URL before it.
    fn stages(self, case: &Case) -> Vec<Case> {
        let base = case.base.as_ref().filter(|_| self.is_thorough);
        if case.ops.is_empty() && base.is_none() {
            return Vec::new();
        }
        let mut parse = case.clone();
        parse.ops.clear();
        let setters = (0..case.ops.len().min(32))
            .filter_map(|index| rewrites::folded(case, index))
            .map(|mut stage| {
                stage.ops.truncate(1);
                stage
            });
        base.map(Case::new).into_iter().chain([parse]).chain(setters).collect()
    }

    async fn trace_symptoms(self, difference: &Difference, sightings: &mut Vec<Sighting>) {
        let features = Features::of(&difference.case);
        for &symptom in &difference.symptoms {
            if let Some(sighting) = self.recognize(&difference.case, symptom, &features) {
                sightings.push(sighting);
                continue;
            }
            let mut shrinker = Shrinker::new(self.oracle, difference.clone(), symptom);
            shrinker.cut().await;
            let shortcut = (shrinker.best.case.clone(), shrinker.target);
            let cause = match self.memory.shortcut(&shortcut) {
                Some(cause) => cause,
                None => {
                    shrinker.normalize().await;
                    Arc::new(Cause::new(shrinker.best))
                }
            };
            let features = Box::new(features.shared_with(&Features::of(&shortcut.0)));
            sightings.push(Sighting { cause, symptom, how: How::Shrunk { features, shortcut } });
        }
    }

    /// A part of `whole` that lacks what each cause so far needs, and still differs.
    async fn unexplained_part(
        self,
        whole: &Difference,
        sightings: &[Sighting],
    ) -> Option<Difference> {
        let needs: Vec<_> = sightings
            .iter()
            .filter_map(|sighting| match &sighting.how {
                How::Shrunk { features, .. } => Some(features),
                How::Recognized(_) => None,
            })
            .collect();
        if whole.symptoms[0].kind == Kind::Dies
            || whole.case.texts().any(|text| text.len() > MAX_SEARCHED_BYTES)
        {
            return None;
        }
        let cuts = edits::coarse_cuts(&whole.case).into_iter().chain(edits::fine_cuts(&whole.case));
        let parts = cuts.map(|cut| cut.apply(&whole.case)).filter(|part| {
            let features = Features::of(part);
            !needs.iter().any(|needed| features.includes(needed))
        });
        let raises_nothing_new =
            |steps: &StepSet| steps.without(&whole.steps).without(&PLAIN).is_empty();
        let questions = parts
            .map(Question::new)
            .filter(|part| raises_nothing_new(&part.steps))
            .take(300)
            .collect();
        let differences = self.oracle.ask(questions).await.into_iter().flatten();
        // The part that is least like the causes so far is the least likely to show one again.
        let likeness = |part: &Difference| {
            let features = Features::of(&part.case);
            needs.iter().map(|needed| needed.shared_with(&features).count()).sum::<u32>()
        };
        differences.min_by_key(likeness)
    }
}
