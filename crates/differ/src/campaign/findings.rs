//! Turns causes into findings.

use std::collections::HashSet;

use urlproof_engines::{EngineInfo, Observation};
use urlproof_runner::short_id;

use super::engine_run::{EngineRun, FIXED, MAIN, UNANSWERED};
use crate::cause::describe::title::{distinguish, title};
use crate::cause::investigation::{Attribution, Investigation};
use crate::cause::reproducer::Reproducer;
use crate::cause::{Cause, CauseId, Standing};
use crate::compare::{Difference, Goal, baseline};
use crate::finding::{Change, EngineSummary, Field, Finding, Variant};
use crate::known::record::{AnswerRecord, Unanswered};

/// A finding, and the causes that it shows.
pub(crate) type Shown = (Vec<CauseId>, Finding);

impl EngineRun<'_> {
    /// The indices of the investigations that the gate rests on.
    pub(super) fn gates(&self) -> &'static [usize] {
        if self.baseline.is_some() { &[MAIN] } else { &[MAIN, UNANSWERED] }
    }

    /// A skip is only counted, unless the known findings say which skips there were.
    pub(super) fn reports_new_causes(&self, index: usize) -> bool {
        index == MAIN || self.recorded.has_unanswered
    }

    /// The findings of one of [`Self::gates`].
    pub(crate) fn findings_of(&self, index: usize) -> Vec<Shown> {
        let investigation = &self.investigations[index];
        let mut all = findings(investigation, &self.info);
        all.retain(|(ids, _)| match investigation.causes[ids[0]].standing {
            Standing::Known(..) => index == MAIN,
            Standing::New => self.reports_new_causes(index),
            _ => true,
        });
        all.iter_mut().for_each(|(_, it)| it.accepted = self.accepted.contains(&it.id));
        all
    }

    /// The new findings that show the causes of `attribution`.
    pub(crate) fn new_findings_for(&self, index: usize, attribution: &Attribution) -> Vec<Finding> {
        let investigation = &self.investigations[index];
        let mut ids = investigation.causes_of(attribution);
        // Nearly every cause that a fuzzer meets is known, and making findings takes long.
        ids.retain(|&id| {
            let cause = &investigation.causes[id];
            self.reports_new_causes(index) && !cause.is_known() && !cause.is_unicode_version()
        });
        let all = if ids.is_empty() { Vec::new() } else { self.findings_of(index) };
        let shown = all.into_iter().filter(|(own, _)| own.iter().any(|id| ids.contains(id)));
        shown.map(|(_, finding)| finding).collect()
    }

    pub(crate) fn findings(&self) -> Vec<Finding> {
        self.gates().iter().flat_map(|&index| self.findings_of(index)).map(|(_, it)| it).collect()
    }

    /// What the baseline gets wrong and the engine no longer does.
    pub(super) fn fixes(&self) -> Vec<Shown> {
        let fixes =
            self.baseline.iter().flat_map(|info| findings(&self.investigations[FIXED], info));
        fixes.collect()
    }

    pub(super) fn summary(&self) -> EngineSummary {
        let (mut for_blessing, causes) =
            (self.for_blessing.clone(), &self.investigations[MAIN].causes);
        let reproducers = causes
            .iter()
            .flat_map(|(_, it)| it.reproducers.iter().chain(it.recorded_reproducers()));
        for reproducer in reproducers.filter(|it| !it.fingerprints.is_empty()) {
            let record =
                AnswerRecord::new(&reproducer.neighbouring_cases(), &reproducer.fingerprints);
            for_blessing.neighbours.insert(reproducer.case().clone(), record);
        }
        for_blessing.unanswered = for_blessing.suite.is_some().then(|| self.unanswered());
        let unseen =
            self.recorded.not_shown.iter().map(|&id| &causes[id]).filter(|it| it.count == 0);
        let unseen = unseen.filter_map(|cause| match &cause.standing {
            Standing::Known(id, _) => Some(id.clone()),
            _ => None,
        });
        let tally = &self.tally;
        EngineSummary {
            info: self.info.clone(),
            differences: tally.differences,
            skipped: tally.skipped,
            presumed: tally.presumed,
            exempted: tally.exempted.iter().map(|(&why, &count)| (why.to_owned(), count)).collect(),
            unchecked: tally.unchecked.iter().filter(|&it| self.builds.only().has(it)).collect(),
            fixed: self.recorded.fixed.iter().cloned().chain(unseen).collect(),
            for_blessing,
        }
    }

    fn unanswered(&self) -> Unanswered {
        let never_reported = self.recorded.never_reported.unwrap_or_default();
        let causes = self.investigations[UNANSWERED].causes.iter().map(|(_, cause)| cause);
        let reproducers =
            causes.filter(|it| !matches!(it.standing, Standing::ChangedSinceBless(_)));
        let cases = reproducers.flat_map(|cause| &cause.reproducers).filter_map(|reproducer| {
            let Difference { case, actual, mistakes, .. } = &reproducer.difference;
            let is_listed =
                matches!(mistakes[0].field, Field::Getter(it) if never_reported.has(it));
            (!is_listed).then(|| Variant { case: case.clone(), actual: actual.clone() })
        });
        Unanswered { getters: never_reported.iter().collect(), cases: cases.collect() }
    }
}

/// A finding for each group of causes that a case has shown.
pub(super) fn findings(investigation: &Investigation, engine: &EngineInfo) -> Vec<Shown> {
    let goal = investigation.goal;
    let mut groups = investigation.causes.grouped(goal);
    // Of two causes with one description, the simpler gets the id that comes from that alone.
    groups.sort_by_key(|(_, cause)| !cause.is_known());
    let (mut taken, mut all) = (HashSet::new(), Vec::new());
    for (ids, cause) in groups {
        let mut id = id(&cause, goal, engine);
        while !taken.insert(id.clone()) && !cause.is_known() {
            id = short_id([id.as_str(), &cause.case().to_string()]);
        }
        if cause.count > 0 || !cause.is_known() {
            all.push((ids, finding(id, &cause, goal, engine)));
        }
    }
    distinguish(all.iter_mut().map(|(_, finding)| finding));
    all
}

fn id(cause: &Cause, goal: Goal, engine: &EngineInfo) -> String {
    let first = &cause.reproducers[0];
    // An accepted id must not come to stand for a worse kind of change, nor a fix share one.
    let kind = match (&cause.standing, goal) {
        (Standing::Known(id, _), _) => return id.clone(),
        (_, Goal::Worse) if baseline::change(&first.difference) == Change::Changed => {
            Some("changed")
        }
        (_, Goal::Worse) => Some("regressed"),
        (_, Goal::Fixed) => Some("fixed"),
        _ => None,
    };
    let description = match first.replacement().filter(|_| goal == Goal::Worse) {
        Some(replacement) => format!("{replacement:?}"),
        None => first.description(),
    };
    short_id([engine.name.as_str(), &description].into_iter().chain(kind))
}

fn finding(id: String, cause: &Cause, goal: Goal, engine: &EngineInfo) -> Finding {
    let first = &cause.reproducers[0];
    let Difference { case, expected, actual, other_build, .. } = &first.difference;
    let change = (goal == Goal::Worse).then(|| baseline::change(&first.difference));
    let variant = |it: &Difference| Variant::new(&it.case, &it.expected, &it.actual);
    let worse = cause.worst.as_ref().filter(|(impact, _)| *impact < first.impact);
    Finding {
        id,
        title: title(&cause.reproducers, change),
        engine: engine.name.clone(),
        version: engine.version.clone(),
        case: case.clone(),
        field: first.mistake.field,
        expected: expected.clone(),
        actual: actual.clone(),
        step: first.step.into(),
        // After an interruption, a cause may have been found and its cases not yet counted.
        count: cause.count.max(1),
        known: cause.is_known(),
        wpt: None,
        // Against a baseline nothing is excused: the version of Unicode has changed with the build.
        unicode_version: cause.is_unicode_version() && change.is_none(),
        reach: first.reach.iter().map(|(name, _)| name.clone()).collect(),
        others: Vec::new(),
        variants: cause.reproducers[1..].iter().map(|it| variant(&it.difference)).collect(),
        baseline: change.and(other_build.clone()),
        change,
        unsteady: cause.unsteady.clone(),
        impact: Some(worse.map_or(first.impact, |(impact, _)| *impact)),
        impact_case: worse.map(|(_, it)| it.case.clone()),
        impact_actual: worse.map(|(_, it)| it.actual.clone()),
        step_is_guess: !first.is_step_proved || change == Some(Change::Changed),
        standard_change: None,
        accepted: false,
        joins: cause.joins.clone(),
    }
}

impl Finding {
    /// The cases of this finding that are no examples of `other`, though that may have the same id.
    /// They point to a bug that only this finding has. No engine is asked, so this is a guess.
    pub fn cases_beyond(&self, other: &Self) -> Vec<Variant> {
        let description = |Variant { case, actual }: &Variant| {
            let difference = Difference::of_answer(case, actual)?;
            let mistake = difference.mistakes[0];
            let reproducer = Reproducer::unstudied(difference, mistake);
            Some((reproducer.description(), reproducer.shape()))
        };
        let described: Vec<_> = other.all_variants().iter().map(description).collect();
        let mut variants = self.all_variants();
        variants.retain(|it| !self.unicode_version && !described.contains(&description(it)));
        variants
    }

    /// Whether it is about a skip or a getter that is left out, and not about a wrong answer.
    pub(crate) fn is_unanswered(&self) -> bool {
        self.actual == Observation::Unsupported
            || matches!(self.field, Field::Getter(it) if self.actual.get(it).is_none())
    }
}
