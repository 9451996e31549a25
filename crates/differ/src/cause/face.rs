//! A face of a cause: a smallest case, and what experiments around it have shown.

use std::collections::BTreeSet;

use urlproof_engines::{Case, Op, Setter};
use urlproof_spec::Step;

use super::habit::{self, Habit};
use super::neighbours::neighbours;
use super::pivots::pivots;
use super::{blame, unicode};
use crate::compare::asker::Asker;
use crate::compare::features::{ExactFeatures, Features};
use crate::compare::mistake::{Kind, Mistake, class_of, without_shared_ends};
use crate::compare::{Difference, Verdict};
use crate::finding::Field;
use crate::steps::{PLAIN, StepSet};

pub(crate) struct Face {
    pub(crate) difference: Difference,
    pub(crate) mistake: Mistake,
    pub(crate) step: Step,
    pub(crate) habit: Option<Habit>,
    pub(crate) exact: ExactFeatures,
    /// The features that it shares with every neighbour that goes wrong alike.
    pub(crate) trigger: Features,
    pub(crate) neighbours: Vec<Sample>,
    pub(crate) pivots: BTreeSet<char>,
    /// The mark of the verdict on each of [`Self::neighbouring_cases`].
    pub(crate) marks: String,
    /// The named neighbours that go wrong alike.
    pub(crate) reach: Vec<(String, Case)>,
}

/// A case that the engine has answered, rightly or wrongly.
pub(crate) struct Sample {
    pub(crate) features: Features,
    pub(crate) is_wrong: bool,
}

impl Face {
    /// A face without experiments.
    pub(crate) fn unstudied(difference: Difference, mistake: Mistake) -> Self {
        let exact = ExactFeatures::of(&difference.case);
        Self {
            step: blame::step_for(
                &difference.case,
                &difference.actual,
                mistake,
                &StepSet::default(),
            ),
            habit: None,
            trigger: exact.features.without_plain().without_spelling(),
            exact,
            neighbours: Vec::new(),
            pivots: BTreeSet::new(),
            marks: String::new(),
            reach: Vec::new(),
            difference,
            mistake,
        }
    }

    /// Puts the neighbours of a smallest case to the engine.
    pub(crate) async fn study(asker: Asker<'_>, difference: Difference, mistake: Mistake) -> Self {
        let mut face = Self::unstudied(difference, mistake);
        if mistake.kind == Kind::Dies {
            let refusing = habit::changes_when_refusing(&face.difference);
            face.habit = refusing.filter(|it| *it == Setter::Href).map(Habit::ChangesWhenRefusing);
            // Half of the neighbours would cost a restart each.
            return face;
        }
        let renamed = habit::with_scheme_renamed(&face.difference, mistake);
        let around = neighbours(face.case(), mistake);
        let cases = around.iter().map(|it| &it.case).chain(renamed.iter().map(|(_, case)| case));
        let mut verdicts = asker.compare(cases.cloned()).await;
        let own_scheme = renamed.filter(|_| match verdicts.pop() {
            Some(Verdict::Differs(other)) => !other.mistakes.contains(&mistake),
            verdict => matches!(verdict, Some(Verdict::Right)),
        });

        face.marks = verdicts.iter().map(Verdict::mark).collect();
        let (mut cleared, mut alike) = (StepSet::default(), Vec::new());
        let mut needs_surrogates = false;
        for (neighbour, verdict) in around.into_iter().zip(&verdicts) {
            let features = Features::of(&neighbour.case);
            match verdict {
                Verdict::Neither => continue,
                Verdict::Right => {
                    cleared = cleared.with(&features.steps());
                    needs_surrogates |=
                        habit::is_with_surrogates_replaced(&neighbour.case, face.case());
                }
                Verdict::Differs(other) if other.mistakes[0].is_like(mistake) => {
                    face.reach.extend(neighbour.name.map(|name| (name, neighbour.case)));
                    // One with a special case of its own may have another bug.
                    if other.steps.beyond(&face.difference.steps).without(&PLAIN).is_empty() {
                        face.trigger = face.trigger.shared_with(&features);
                    }
                    alike.push(other);
                }
                Verdict::Differs(_) => {}
            }
            face.neighbours.push(Sample { features, is_wrong: !matches!(verdict, Verdict::Right) });
        }

        face.pivots = pivots(asker, &face.difference).await;
        let difference = &face.difference;
        face.step = blame::step_for(&difference.case, &difference.actual, mistake, &cleared);
        face.habit = if unicode::explains(difference) {
            face.reach.clear();
            Some(Habit::UnicodeVersion)
        } else if let Some((scheme, _)) = own_scheme {
            Some(Habit::OwnScheme(scheme))
        } else if needs_surrogates {
            Some(Habit::KeepsSurrogates)
        } else {
            let refusing = habit::changes_when_refusing(difference).map(Habit::ChangesWhenRefusing);
            refusing.or_else(|| habit::misreading(difference, &alike).map(Habit::AsIf))
        };
        face
    }

    pub(crate) fn case(&self) -> &Case {
        &self.difference.case
    }

    /// The code point that is wrongly encoded or left unencoded.
    pub(crate) fn mark(&self) -> Option<char> {
        let class = self.mistake.kind.encoded_class()?;
        habit::point(self.case()).chars().rfind(|&c| class_of(c) == class).or(Some(class.into()))
    }

    /// The classes of the code points that the wrong value lacks, and of those that it has instead.
    pub(crate) fn shape(&self) -> Option<[BTreeSet<u8>; 2]> {
        let Field::Getter(getter) = self.mistake.field else { return None };
        let Difference { expected, actual, .. } = &self.difference;
        let sides: [_; 2] = without_shared_ends(expected.get(getter)?, actual.get(getter)?).into();
        Some(sides.map(|side| side.chars().map(class_of).collect()))
    }

    /// The neighbours that [`Self::study`] asks.
    pub(crate) fn neighbouring_cases(&self) -> Vec<Case> {
        let around =
            (self.mistake.kind != Kind::Dies).then(|| neighbours(self.case(), self.mistake));
        around.into_iter().flatten().map(|it| it.case).collect()
    }

    /// Its entry point and its last op.
    pub(super) fn setting(&self) -> (&'static str, &'static str) {
        let case = self.case();
        let via = if case.via.is_element() { "a" } else { case.via.name() };
        (via, case.all_ops().last().map_or("parse", Op::name))
    }

    /// Its habit, or else its mistake and step, as text.
    pub(crate) fn description(&self) -> String {
        let (via, op) = self.setting();
        match &self.habit {
            Some(Habit::UnicodeVersion) => "unicode".to_owned(),
            Some(Habit::Unsteady) => format!("unsteady {via}"),
            Some(Habit::OwnScheme(scheme)) => format!("scheme {scheme}"),
            Some(Habit::ChangesWhenRefusing(setter)) => format!("refusing {setter}"),
            Some(Habit::KeepsSurrogates) if self.case().has_calls() => {
                "surrogates in calls".to_owned()
            }
            Some(Habit::KeepsSurrogates) => format!("surrogates {via} {op}"),
            Some(Habit::AsIf(misreading)) => format!("{via} {op} {}", misreading.name()),
            None => {
                let Mistake { field, kind, .. } = self.mistake;
                format!("{via} {op} {field} {kind:?} {}", self.step.name())
            }
        }
    }
}
