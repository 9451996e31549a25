//! Tries known findings on the engine.

use urlproof_engines::{Case, EngineError, Observation};

use super::{Entry, Known};
use crate::cause::reproducer::Reproducer;
use crate::compare::asker::Asker;
use crate::compare::builds::{Builds, DeathPolicy};
use crate::compare::{Goal, Outcome};
use crate::finding::Variant;

/// What an entry comes to today.
pub(crate) struct Confirmed {
    pub(crate) id: String,
    /// Such an entry is not tried, as its cases need not show anything alone.
    pub(crate) is_unsteady: bool,
    /// Of the cases that still give their recorded answers.
    pub(crate) reproducers: Vec<Reproducer>,
    /// The other cases.
    pub(crate) stale: Vec<Case>,
    /// Cases and neighbours that are wrong, and were otherwise when the entry was written.
    pub(crate) changed: Vec<Case>,
}

pub(crate) fn confirm(
    known: &Known,
    builds: &mut Builds<'_>,
) -> Result<Vec<Confirmed>, EngineError> {
    builds.search(
        (Goal::Wrong, DeathPolicy::AskWithFullTimeout),
        &known.stored.known,
        confirm_entry,
    )
}

async fn confirm_entry(asker: Asker<'_>, entry: &Entry) -> Confirmed {
    let mut confirmed = Confirmed {
        id: entry.id.clone(),
        is_unsteady: entry.is_unsteady,
        reproducers: Vec::new(),
        stale: Vec::new(),
        changed: Vec::new(),
    };
    if confirmed.is_unsteady {
        return confirmed;
    }
    let recorded = &entry.neighbour_answers;
    let outcomes = asker.compare(entry.cases.iter().map(|it| it.case.clone())).await;
    for (place, (variant, outcome)) in entry.cases.iter().zip(outcomes).enumerate() {
        let Outcome::Differs(difference) = outcome else {
            confirmed.stale.push(variant.case.clone());
            continue;
        };
        let now = Variant::new(&difference.case, &difference.expected, &difference.actual);
        let is_crash = |it: &Variant| matches!(it.actual, Observation::Crash(_));
        if now != *variant && !(is_crash(&now) && is_crash(variant)) {
            confirmed.stale.push(now.case.clone());
            confirmed.changed.push(now.case);
            continue;
        }
        let mistake = difference.mistakes[0];
        let reproducer = Reproducer::study(asker, difference, mistake).await;
        if !recorded.is_empty() {
            let cases = reproducer.neighbouring_cases();
            let record = recorded.iter().find(|it| it.len() == cases.len() && it.is_about(&cases));
            let places = record
                .map(|record| record.changed(&reproducer.neighbour_letters))
                .unwrap_or_default();
            confirmed.changed.extend(places.into_iter().map(|place| cases[place].clone()));
        } else if place == 0 {
            let spread = reproducer.reach.iter().filter(|(name, _)| !entry.reach.contains(name));
            confirmed.changed.extend(spread.map(|(_, case)| case.clone()));
        }
        confirmed.reproducers.push(reproducer);
    }
    confirmed
}
