//! When the steps that decide a case last changed.

use serde::Serialize;
use urlproof_differ::StepRef;
use urlproof_engines::{Case, Getter, Observation};
use urlproof_runner::{StandardChange, standard_changes};
use urlproof_spec::{Pass, Role, Stage, Step};

use super::subject::Subject;
use crate::contrast::quoted;

/// A change of the standard without which the case would have another result.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Change {
    #[serde(flatten)]
    pub(super) change: StandardChange,
    pub(super) link: String,
    step: StepRef,
    /// What the change's own case gave before, as a sentence.
    #[serde(skip)]
    pub(super) example: Option<String>,
    #[serde(skip)]
    pub(super) deciding_step: Step,
}

/// The newest first. A change to a getter that `is_shown` refuses is left out.
pub(super) fn of(
    case: &Case,
    result: &Observation,
    passes: &[Pass],
    is_shown: impl Fn(Getter) -> bool,
) -> Vec<Change> {
    let href = result.get(Getter::Href).unwrap_or_default();
    let deciding = Subject::ALL.map(|subject| subject.deciding_pass(passes));
    let still_counts = |place: usize, step: Step| {
        let has_failed = deciding[0].is_none() || result.getters().is_none();
        match passes[place].stage {
            Stage::Base => step.role() == Role::Refusal,
            // Of an input that is refused, nothing else matters.
            Stage::Input if has_failed && *result != Observation::Parses => {
                step.role() == Role::Refusal
            }
            _ => deciding[Subject::of_step(step) as usize].is_none_or(|last| last <= place),
        }
    };
    let mut changes: Vec<Change> = Vec::new();
    for entry in standard_changes::all().iter().rev().filter(|entry| is_shown(entry.getter)) {
        let step_in = |place: usize| {
            let step = entry.deciding_step(case, &passes[place..=place], href)?;
            still_counts(place, step).then_some(step)
        };
        let Some(step) = (0..passes.len()).find_map(step_in) else { continue };
        let example = entry.old_value().map(|before| match before {
            "failure" => format!("Until then, {} failed.", entry.case),
            _ => format!("Until then, {} had the {} {}.", entry.case, entry.getter, quoted(before)),
        });
        changes.push(Change {
            change: entry.change.clone(),
            link: entry.change.link(),
            step: step.into(),
            example,
            deciding_step: step,
        });
    }
    changes
}
