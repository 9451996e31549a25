//! Turns causes into findings.

use std::collections::HashSet;

use urlproof_engines::EngineInfo;
use urlproof_runner::short_id;

use super::engine_run::EngineRun;
use crate::cause::describe::title::title;
use crate::cause::investigation::Investigation;
use crate::cause::reproducer::Reproducer;
use crate::cause::{Cause, CauseId, Standing};
use crate::compare::{Answer, Difference, Goal, Question, baseline};
use crate::finding::{AnswerRecord, EngineSummary, Finding, Variant};

impl EngineRun<'_> {
    /// A finding for each cause of the first investigation that a case has shown.
    pub(crate) fn findings(&self) -> Vec<(Vec<CauseId>, Finding)> {
        findings(self.investigation(), &self.infos[0])
    }

    /// What the baseline gets wrong and the engine no longer does.
    pub(super) fn fixes(&self) -> Vec<Finding> {
        let fixes =
            self.investigations.get(1).map(|investigation| findings(investigation, &self.infos[1]));
        fixes.into_iter().flatten().map(|(_, finding)| finding).collect()
    }

    pub(super) fn summary(&self) -> EngineSummary {
        let mut for_blessing = self.for_blessing.clone();
        for (_, cause) in self.investigation().causes.iter() {
            for reproducer in cause
                .reproducers
                .iter()
                .chain(cause.recorded_reproducers())
                .filter(|reproducer| !reproducer.neighbour_letters.is_empty())
            {
                let record = AnswerRecord::new(
                    &reproducer.neighbouring_cases(),
                    &reproducer.neighbour_letters,
                );
                for_blessing.neighbours.insert(reproducer.case().clone(), record);
            }
        }
        let tally = &self.tally;
        EngineSummary {
            info: self.infos[0].clone(),
            differences: tally.differences,
            skipped: tally.skipped,
            presumed: tally.presumed,
            exempted: tally
                .exempted
                .iter()
                .map(|(&reason, &count)| (reason.to_owned(), count))
                .collect(),
            unchecked: tally.unchecked.iter().copied().collect(),
            fixed: self.recorded.fixed.clone(),
            for_blessing,
        }
    }
}

pub(super) fn findings(
    investigation: &Investigation,
    engine: &EngineInfo,
) -> Vec<(Vec<CauseId>, Finding)> {
    let mut causes = investigation.causes.grouped();
    // Of two causes with one description, the simpler gets the id that comes from that alone.
    causes.sort_by_key(|(_, cause)| !cause.is_known());
    let mut taken = HashSet::new();
    let identify = |(place, cause): (Vec<CauseId>, Cause)| {
        let (description, case) =
            (cause.reproducers[0].description(), cause.reproducers[0].case().to_string());
        let mut id = match &cause.standing {
            Standing::Known(id, _) => id.clone(),
            _ => short_id([engine.name.as_str(), &description]),
        };
        while !taken.insert(id.clone()) && !cause.is_known() {
            id = short_id([id.as_str(), &case]);
        }
        (cause.count > 0 || !cause.is_known())
            .then(|| (place, finding(id, &cause, investigation.goal, engine)))
    };
    causes.into_iter().filter_map(identify).collect()
}

fn finding(id: String, cause: &Cause, goal: Goal, engine: &EngineInfo) -> Finding {
    let reproducer = &cause.reproducers[0];
    let Difference { case, expected, actual, other_build, .. } = &reproducer.difference;
    let baseline = other_build.clone().filter(|_| goal == Goal::Worse);
    let variant = |it: &Difference| Variant::new(&it.case, &it.expected, &it.actual);
    Finding {
        id,
        title: title(&cause.reproducers),
        engine: engine.name.clone(),
        version: engine.version.clone(),
        case: case.clone(),
        field: reproducer.mistake.field,
        expected: expected.clone(),
        actual: actual.clone(),
        step: reproducer.step.into(),
        // After an interruption, a cause may have been found and its cases not yet counted.
        count: cause.count.max(1),
        known: cause.is_known(),
        wpt: None,
        // Against a baseline nothing is excused: the version of Unicode has changed with the build.
        unicode_version: cause.is_unicode_version() && baseline.is_none(),
        reach: reproducer.reach.iter().map(|(name, _)| name.clone()).collect(),
        others: Vec::new(),
        variants: cause.reproducers[1..]
            .iter()
            .map(|reproducer| variant(&reproducer.difference))
            .collect(),
        change: baseline.as_ref().map(|old| baseline::change(expected, old)),
        baseline,
        unsteady: None,
        impact: None,
        impact_case: None,
        impact_actual: None,
        step_is_guess: false,
        standard_change: None,
        accepted: false,
    }
}

impl Finding {
    /// The cases of this finding that are no examples of `other`, though that may have the same id.
    /// They point to a bug that only this finding has. No engine is asked, so this is a guess.
    pub fn cases_beyond(&self, other: &Self) -> Vec<Variant> {
        let description = |Variant { case, actual }: &Variant| {
            let answer = Answer { new: actual.clone(), old: None };
            let difference = Question::new(case.clone()).judge(answer, Goal::Wrong).difference()?;
            let mistake = difference.mistakes[0];
            let reproducer = Reproducer::unstudied(difference, mistake);
            Some((reproducer.description(), reproducer.shape()))
        };
        let described: Vec<_> = other.all_variants().iter().map(description).collect();
        let mut variants = self.all_variants();
        variants.retain(|it| !self.unicode_version && !described.contains(&description(it)));
        variants
    }
}
