//! Tries known findings on the engine.

use std::iter::repeat_n;

use urlproof_engines::{Case, EngineError, Observation};

use super::{Entry, Known};
use crate::cause::reproducer::Reproducer;
use crate::compare::asker::Asker;
use crate::compare::builds::{Builds, DeathPolicy};
use crate::compare::unanswered::GetterSet;
use crate::compare::{Answer, Difference, Goal, Outcome, Question, is_death};
use crate::finding::{Unsteady, Variant};

/// Bounds the time that a file can make a run spend on repeating cases.
const MAX_WARM_UP_CASES: usize = 200_000;

/// What an entry comes to today.
#[derive(Default)]
pub(crate) struct Confirmed {
    pub(crate) id: String,
    pub(crate) unsteady: Option<Unsteady>,
    /// Of the cases that still give their recorded answers. An unsteady entry keeps all of its own.
    pub(crate) reproducers: Vec<Reproducer>,
    /// Whether any case has given its recorded answer.
    pub(crate) has_shown: bool,
    /// The cases that have no reproducer.
    pub(crate) stale: Vec<Case>,
    /// Cases and neighbours that are wrong, and were otherwise when the entry was written.
    pub(crate) changed: Vec<Case>,
    /// Cases that the engine now skips, or whose wrong getter it leaves out.
    pub(crate) unanswered: Vec<Case>,
}

pub(crate) fn confirm(
    known: &Known,
    builds: &mut Builds<'_>,
) -> Result<Vec<Confirmed>, EngineError> {
    let mut ways: Vec<_> =
        known.stored.known.iter().filter_map(|it| it.shows_after.as_ref()).collect();
    ways.dedup();
    for Unsteady { after, times } in ways {
        let cases =
            repeat_n(after, usize::try_from(*times).unwrap_or(usize::MAX).min(MAX_WARM_UP_CASES));
        builds.answer(
            cases.flatten().take(MAX_WARM_UP_CASES).cloned().collect(),
            DeathPolicy::Avoid,
        )?;
    }
    let (deadly, others): (Vec<_>, Vec<_>) = known
        .stored
        .known
        .iter()
        .partition(|entry| entry.cases.iter().any(|it| is_death(&it.actual)));
    let confirm = async |asker: Asker<'_>, entry: &&Entry| confirm_entry(asker, entry).await;
    let mut all = builds.search((Goal::Wrong, DeathPolicy::Expect), &deadly, confirm)?;
    all.extend(builds.search((Goal::Wrong, DeathPolicy::Avoid), &others, confirm)?);
    Ok(all)
}

async fn confirm_entry(asker: Asker<'_>, entry: &Entry) -> Confirmed {
    let unsteady = entry.is_unsteady.then(|| entry.shows_after.clone().unwrap_or_default());
    let mut confirmed = Confirmed { id: entry.id.clone(), unsteady, ..Confirmed::default() };
    let answers = asker.answers(entry.cases.iter().map(|it| &it.case)).await;
    for (index, (recorded, answer)) in entry.cases.iter().zip(answers).enumerate() {
        let Variant { case, actual: recorded_answer } = recorded;
        let was_avoided = answer.old.is_some();
        let is_unanswered = answer.new == Observation::Unsupported
            || GetterSet::left_out(recorded_answer, &answer.new) != GetterSet::default();
        match Question::new(case.clone()).judge(answer, Goal::Wrong) {
            Outcome::Differs(now) if is_as_recorded(&now, recorded) => {
                let mistake = now.mistakes[0];
                let reproducer = Reproducer::study(asker, now, mistake).await;
                confirmed.changed.extend(worsened_neighbours(&reproducer, entry, index));
                confirmed.reproducers.push(reproducer);
                confirmed.has_shown = true;
            }
            // That it does not show now is no sign that it has gone.
            _ if entry.is_unsteady || was_avoided => {
                let then = Difference::of_answer(case, recorded_answer);
                let reproducer = then.map(|it| Reproducer::unstudied(it.clone(), it.mistakes[0]));
                confirmed.reproducers.extend(reproducer);
                confirmed.has_shown |= was_avoided;
            }
            outcome => {
                confirmed.stale.push(case.clone());
                confirmed.unanswered.extend(is_unanswered.then(|| case.clone()));
                confirmed.changed.extend(outcome.difference().map(|it| it.case));
            }
        }
    }
    confirmed
}

fn is_as_recorded(
    Difference { case, expected, actual, .. }: &Difference,
    recorded: &Variant,
) -> bool {
    let now = Variant::new(case, expected, actual);
    now == *recorded || now.actual.is_same_crash(&recorded.actual)
}

fn worsened_neighbours(reproducer: &Reproducer, entry: &Entry, index: usize) -> Vec<Case> {
    if entry.is_unsteady {
        return Vec::new();
    }
    if entry.neighbour_answers.is_empty() {
        // Only the names of the settings that the first case reaches were recorded.
        let spread =
            reproducer.reach.iter().filter(|(name, _)| index == 0 && !entry.reach.contains(name));
        return spread.map(|(_, case)| case.clone()).collect();
    }
    let cases = reproducer.neighbouring_cases();
    let record =
        entry.neighbour_answers.iter().find(|it| it.len() == cases.len() && it.is_about(&cases));
    let indices =
        record.map(|record| record.worsened(&reproducer.fingerprints)).unwrap_or_default();
    indices.into_iter().map(|index| cases[index].clone()).collect()
}

/// The recorded cases that the engine still leaves unanswered, and in no greater part.
pub(crate) fn confirm_unanswered(
    recorded: &[Variant],
    goal: Goal,
    builds: &mut Builds<'_>,
) -> Result<Vec<Reproducer>, EngineError> {
    let confirm = async |asker: Asker<'_>, Variant { case, actual }: &Variant| {
        let answer: Answer = asker.answers([case].into_iter()).await.remove(0);
        let is_as_recorded = *actual == Observation::Unsupported
            || answer.new != Observation::Unsupported
                && GetterSet::left_out(actual, &answer.new) == GetterSet::default();
        let now = Question::new(case.clone())
            .judge(answer, goal)
            .difference()
            .filter(|_| is_as_recorded)?;
        let mistake = now.mistakes[0];
        Some(Reproducer::study(asker, now, mistake).await)
    };
    Ok(builds
        .search((goal, DeathPolicy::Avoid), recorded, confirm)?
        .into_iter()
        .flatten()
        .collect())
}
