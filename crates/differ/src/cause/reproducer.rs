//! A reproducer: a smallest case that shows a bug, and what the engine does with its neighbours.

use std::collections::BTreeSet;

use urlproof_engines::{Case, Op, Setter};
use urlproof_spec::Step;

use super::behaviour::{self, Behaviour};
use super::describe::step;
use super::neighbours::neighbours;
use super::pivots::pivots;
use super::unicode;
use crate::compare::asker::Asker;
use crate::compare::features::{ExactFeatures, Features};
use crate::compare::mistake::{Kind, Mistake, class_of, without_shared_ends};
use crate::compare::{Difference, Outcome};
use crate::finding::Field;
use crate::steps::{PLAIN, StepSet};

pub(crate) struct Reproducer {
    pub(crate) difference: Difference,
    pub(crate) mistake: Mistake,
    pub(crate) step: Step,
    pub(crate) behaviour: Option<Behaviour>,
    pub(crate) exact: ExactFeatures,
    /// The features that it shares with every neighbour that goes wrong alike.
    pub(crate) trigger: Features,
    pub(crate) neighbours: Vec<Sample>,
    pub(crate) pivots: BTreeSet<char>,
    /// The mark of the outcome on each of [`Self::neighbouring_cases`].
    pub(crate) neighbour_letters: String,
    /// The named neighbours that go wrong alike.
    pub(crate) reach: Vec<(String, Case)>,
}

/// A case that the engine has answered, rightly or wrongly.
pub(crate) struct Sample {
    pub(crate) features: Features,
    pub(crate) is_wrong: bool,
}

impl Reproducer {
    /// A reproducer whose neighbours have not been asked.
    pub(crate) fn unstudied(difference: Difference, mistake: Mistake) -> Self {
        let exact = ExactFeatures::of(&difference.case);
        Self {
            step: step::step_for(
                &difference.case,
                &difference.actual,
                mistake,
                &StepSet::default(),
            ),
            behaviour: None,
            trigger: exact.features.without_plain().without_spelling(),
            exact,
            neighbours: Vec::new(),
            pivots: BTreeSet::new(),
            neighbour_letters: String::new(),
            reach: Vec::new(),
            difference,
            mistake,
        }
    }

    /// Puts the neighbours of a smallest case to the engine.
    pub(crate) async fn study(asker: Asker<'_>, difference: Difference, mistake: Mistake) -> Self {
        let mut reproducer = Self::unstudied(difference, mistake);
        if mistake.kind == Kind::Dies {
            let refusing = behaviour::changes_when_refusing(&reproducer.difference);
            reproducer.behaviour =
                refusing.filter(|it| *it == Setter::Href).map(Behaviour::ChangesWhenRefusing);
            // Half of the neighbours would cost a restart each.
            return reproducer;
        }
        let renamed = behaviour::with_scheme_renamed(&reproducer.difference, mistake);
        let around = neighbours(reproducer.case(), mistake);
        let cases = around.iter().map(|it| &it.case).chain(renamed.iter().map(|(_, case)| case));
        let mut outcomes = asker.compare(cases.cloned()).await;
        let own_scheme = renamed.filter(|_| match outcomes.pop() {
            Some(Outcome::Differs(other)) => !other.mistakes.contains(&mistake),
            outcome => matches!(outcome, Some(Outcome::Right)),
        });

        reproducer.neighbour_letters = outcomes.iter().map(Outcome::letter).collect();
        let (mut cleared, mut alike) = (StepSet::default(), Vec::new());
        let mut needs_surrogates = false;
        for (neighbour, outcome) in around.into_iter().zip(&outcomes) {
            let features = Features::of(&neighbour.case);
            match outcome {
                Outcome::Undecided => continue,
                Outcome::Right => {
                    cleared = cleared.with(&features.steps());
                    needs_surrogates |=
                        behaviour::is_with_surrogates_replaced(&neighbour.case, reproducer.case());
                }
                Outcome::Differs(other) if other.mistakes[0].is_like(mistake) => {
                    reproducer.reach.extend(neighbour.name.map(|name| (name, neighbour.case)));
                    // One with a special case of its own may have another bug.
                    if other.steps.beyond(&reproducer.difference.steps).without(&PLAIN).is_empty() {
                        reproducer.trigger = reproducer.trigger.shared_with(&features);
                    }
                    alike.push(other);
                }
                Outcome::Differs(_) => {}
            }
            reproducer
                .neighbours
                .push(Sample { features, is_wrong: !matches!(outcome, Outcome::Right) });
        }

        reproducer.pivots = pivots(asker, &reproducer.difference).await;
        let difference = &reproducer.difference;
        reproducer.step = step::step_for(&difference.case, &difference.actual, mistake, &cleared);
        reproducer.behaviour = if unicode::explains(difference) {
            reproducer.reach.clear();
            Some(Behaviour::UnicodeVersion)
        } else if let Some((scheme, _)) = own_scheme {
            Some(Behaviour::OwnScheme(scheme))
        } else if needs_surrogates {
            Some(Behaviour::KeepsSurrogates)
        } else {
            let refusing =
                behaviour::changes_when_refusing(difference).map(Behaviour::ChangesWhenRefusing);
            refusing.or_else(|| behaviour::misreading(difference, &alike).map(Behaviour::Misreads))
        };
        reproducer
    }

    pub(crate) fn case(&self) -> &Case {
        &self.difference.case
    }

    pub(crate) fn is_unicode_version(&self) -> bool {
        self.behaviour == Some(Behaviour::UnicodeVersion)
    }

    /// The code point that is wrongly encoded or left unencoded.
    pub(crate) fn miscoded_char(&self) -> Option<char> {
        let class = self.mistake.kind.encoded_class()?;
        behaviour::last_text(self.case())
            .chars()
            .rfind(|&c| class_of(c) == class)
            .or(Some(class.into()))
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

    /// Its behaviour, or else its mistake and step, as text.
    pub(crate) fn description(&self) -> String {
        let (via, op) = self.setting();
        match &self.behaviour {
            Some(Behaviour::UnicodeVersion) => "unicode".to_owned(),
            Some(Behaviour::Unsteady) => format!("unsteady {via}"),
            Some(Behaviour::OwnScheme(scheme)) => format!("scheme {scheme}"),
            Some(Behaviour::ChangesWhenRefusing(setter)) => format!("refusing {setter}"),
            Some(Behaviour::KeepsSurrogates) if self.case().has_calls() => {
                "surrogates in calls".to_owned()
            }
            Some(Behaviour::KeepsSurrogates) => format!("surrogates {via} {op}"),
            Some(Behaviour::Misreads(misreading)) => format!("{via} {op} {}", misreading.name()),
            None => {
                let Mistake { field, kind, .. } = self.mistake;
                format!("{via} {op} {field} {kind:?} {}", self.step.name())
            }
        }
    }
}
