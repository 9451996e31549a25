//! A reproducer: a smallest case that shows a bug, and what the engine does with its neighbours.

use std::collections::BTreeSet;

use urlproof_engines::{Case, Op, Setter, Via};
use urlproof_spec::Step;

use super::behaviour::{self, Behaviour};
use super::describe::step;
use super::neighbours::neighbours;
use super::unicode;
use crate::compare::asker::Asker;
use crate::compare::features::{ExactFeatures, Features};
use crate::compare::fingerprint::Fingerprint;
use crate::compare::impact::impact;
use crate::compare::mistake::{Kind, Mistake, class_of, without_shared_ends};
use crate::compare::{Difference, Outcome};
use crate::finding::{Field, Impact};
use crate::steps::{PLAIN, StepSet};

pub(crate) struct Reproducer {
    pub(crate) difference: Difference,
    pub(crate) mistake: Mistake,
    pub(crate) impact: Impact,
    pub(crate) step: Step,
    /// Whether the neighbours show that `step` is the one.
    pub(crate) is_step_proved: bool,
    pub(crate) behaviour: Option<Behaviour>,
    pub(crate) exact: ExactFeatures,
    /// The features, but for plain ones, that it shares with every neighbour that goes wrong alike.
    pub(crate) trigger: Features,
    /// The steps, plain ones too, that it shares with those neighbours.
    pub(crate) required_steps: StepSet,
    pub(crate) neighbours: Vec<Sample>,
    /// Those that go wrong in any way.
    pub(crate) wrong_neighbours: Vec<Case>,
    /// Of the answer to each of [`Self::neighbouring_cases`].
    pub(crate) fingerprints: Vec<Fingerprint>,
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
        let Difference { case, actual, steps, .. } = &difference;
        let exact = ExactFeatures::of(case);
        let trigger = exact.features.without_plain();
        Self {
            impact: impact(&difference, mistake),
            step: step::step_for(case, actual, mistake, &StepSet::default()),
            is_step_proved: false,
            behaviour: None,
            // A death gets no neighbours, which would show whether its spelling matters.
            trigger: if mistake.kind == Kind::Dies { trigger } else { trigger.without_spelling() },
            exact,
            required_steps: *steps,
            neighbours: Vec::new(),
            wrong_neighbours: Vec::new(),
            fingerprints: Vec::new(),
            reach: Vec::new(),
            difference,
            mistake,
        }
    }

    /// Puts the neighbours of a smallest case to the engine.
    pub(crate) async fn study(asker: Asker<'_>, difference: Difference, mistake: Mistake) -> Self {
        let mut this = Self::unstudied(difference, mistake);
        if mistake.kind == Kind::Dies {
            let refusing = behaviour::changes_when_refusing(&this.difference);
            this.behaviour =
                refusing.filter(|it| *it == Setter::Href).map(Behaviour::ChangesWhenRefusing);
            // Half of the neighbours would cost a restart each.
            return this;
        }
        let renamed = behaviour::with_scheme_renamed(&this.difference, mistake);
        let around = neighbours(this.case(), mistake);
        let cases = around.iter().map(|it| &it.case).chain(renamed.iter().map(|(_, case)| case));
        let mut outcomes = asker.compare(cases.cloned()).await;
        let own_scheme = renamed.filter(|_| match outcomes.pop() {
            Some(Outcome::Differs(other)) => !other.mistakes.contains(&mistake),
            outcome => matches!(outcome, Some(Outcome::Right)),
        });

        this.fingerprints = outcomes.iter().map(Fingerprint::of_outcome).collect();
        let (mut taken_rightly, mut alike) = (StepSet::default(), Vec::new());
        let mut needs_surrogates = false;
        for (neighbour, outcome) in around.into_iter().zip(&outcomes) {
            let features = Features::of(&neighbour.case);
            match outcome {
                Outcome::Undecided => continue,
                Outcome::Right => {
                    taken_rightly = taken_rightly.with(&features.steps());
                    needs_surrogates |=
                        behaviour::is_with_surrogates_replaced(&neighbour.case, this.case());
                }
                Outcome::Differs(other) if other.mistakes[0].is_like(mistake) => {
                    this.reach.extend(neighbour.name.map(|name| (name, neighbour.case)));
                    // One with a special case of its own may have another bug.
                    if other.steps.beyond(&this.difference.steps).without(&PLAIN).is_empty() {
                        this.trigger = this.trigger.shared_with(&features);
                        this.required_steps = this.required_steps.shared_with(&other.steps);
                    }
                    alike.push(other);
                }
                Outcome::Differs(_) => {}
            }
            this.neighbours.push(Sample { features, is_wrong: !matches!(outcome, Outcome::Right) });
        }

        let wrong = outcomes.iter().filter_map(|outcome| match outcome {
            Outcome::Differs(other) => Some(other.case.clone()),
            _ => None,
        });
        this.wrong_neighbours = wrong.collect();
        let difference = &this.difference;
        (this.step, this.is_step_proved) =
            step::by_neighbours(difference, mistake, &this.required_steps, &taken_rightly);
        this.behaviour = if mistake.kind == Kind::Omits {
            None
        } else if unicode::explains(difference) {
            this.reach.clear();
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
        this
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
        let typed = behaviour::last_text(self.case()).chars().rfind(|&c| class_of(c) == class);
        typed.or(Some(class.into()))
    }

    /// The classes of the code points that the wrong value lacks, and of those that it has instead.
    pub(crate) fn shape(&self) -> Option<[BTreeSet<u8>; 2]> {
        let Field::Getter(getter) = self.mistake.field else { return None };
        let Difference { expected, actual, .. } = &self.difference;
        let sides: [_; 2] = without_shared_ends(expected.get(getter)?, actual.get(getter)?).into();
        Some(sides.map(|side| side.chars().map(class_of).collect()))
    }

    /// Where both builds are wrong: the text that the baseline has, and the text that replaces it.
    pub(crate) fn replacement(&self) -> Option<(Field, &str, &str)> {
        let Field::Getter(getter) = self.mistake.field else { return None };
        let old = self
            .difference
            .other_build
            .as_ref()
            .filter(|_| !self.difference.is_other_build_right())?;
        let (was, is) = without_shared_ends(old.get(getter)?, self.difference.actual.get(getter)?);
        Some((self.mistake.field, was, is))
    }

    /// The neighbours that [`Self::study`] asks.
    pub(crate) fn neighbouring_cases(&self) -> Vec<Case> {
        let around =
            (self.mistake.kind != Kind::Dies).then(|| neighbours(self.case(), self.mistake));
        around.into_iter().flatten().map(|it| it.case).collect()
    }

    /// The name of its entry point. `<a>` and `<area>` share their code, and count as one.
    pub(super) fn entry_point(&self) -> &'static str {
        let via = self.case().via;
        if via.is_element() { Via::A.name() } else { via.name() }
    }

    /// The name of its last op.
    pub(super) fn last_op(&self) -> &'static str {
        self.case().all_ops().last().map_or("parse", Op::name)
    }

    /// Its behaviour, or else its mistake and step, as text. The id of a finding is made from it.
    pub(crate) fn description(&self) -> String {
        let (via, op, Mistake { field, kind, .. }) =
            (self.entry_point(), self.last_op(), self.mistake);
        match &self.behaviour {
            Some(Behaviour::UnicodeVersion) => "unicode".to_owned(),
            Some(Behaviour::Unsteady) => format!("unsteady {via} {field} {kind:?}"),
            Some(Behaviour::OwnScheme(scheme)) => format!("scheme {scheme}"),
            Some(Behaviour::ChangesWhenRefusing(setter)) => format!("refusing {setter}"),
            Some(Behaviour::KeepsSurrogates) if self.case().has_calls() => {
                "surrogates in calls".to_owned()
            }
            Some(Behaviour::KeepsSurrogates) => format!("surrogates {via} {op}"),
            Some(Behaviour::Misreads(misreading)) => format!("{via} {op} {}", misreading.name()),
            None => format!("{via} {op} {field} {kind:?} {}", self.step.name()),
        }
    }
}
