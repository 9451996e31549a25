//! Holds an engine to what was recorded with its known findings.
//!
//! Causes are told apart by judgement, so a new bug could pass for a known one. The record of fixed
//! cases needs none: an answer that is neither right nor as recorded is always a new finding.

use std::collections::BTreeMap;
use std::sync::Arc;

use urlproof_engines::{Case, EngineError, Getter};

use super::engine_run::{Batch, EngineRun, MAIN, UNANSWERED};
use crate::cause::experiments::Effort;
use crate::cause::reproducer::Reproducer;
use crate::cause::unicode::version_probes;
use crate::cause::{CauseId, Standing};
use crate::compare::asker::Asker;
use crate::compare::builds::DeathPolicy;
use crate::compare::features::Features;
use crate::compare::fingerprint::Fingerprint;
use crate::compare::unanswered::GetterSet;
use crate::compare::{Difference, Goal, Question};
use crate::generate::SUITE;
use crate::known::Known;
use crate::known::confirm::{Confirmed, confirm, confirm_unanswered};
use crate::known::record::AnswerRecord;
use crate::order::order;
use crate::parallel;

/// A getter that the engine leaves out for each of these is taken to be left out always.
const PLAIN_INPUTS: [&str; 2] = ["https://a/", "https://a:a@a:1/a?a#a"];

/// What a list of known findings says, apart from the causes in it.
#[derive(Default)]
pub(super) struct Recorded {
    suite: Option<AnswerRecord>,
    /// Whether it says what the engine leaves unanswered, so that anything more is a finding.
    pub(super) has_unanswered: bool,
    /// The ids of the entries that no longer show.
    pub(super) fixed: Vec<String>,
    /// Unsteady entries that did not show when they were tried, and may yet show in the run.
    pub(super) not_shown: Vec<CauseId>,
    /// The getters that the engine always leaves out, once that has been tried.
    pub(super) never_reported: Option<GetterSet>,
}

impl EngineRun<'_> {
    pub(crate) fn know(&mut self, known: &Known) -> Result<(), EngineError> {
        (self.has_known, self.recorded.suite) = (true, known.suite_record());
        self.require_getters_but(&|getter| known.may_leave_out(getter))?;
        if let Some(cases) = known.unanswered_cases() {
            self.recorded.has_unanswered = true;
            let investigation = &mut self.investigations[UNANSWERED];
            for reproducer in confirm_unanswered(cases, investigation.goal, &mut self.builds)? {
                investigation.causes.add_known(String::new(), vec![reproducer], None);
            }
        }
        let (mut all_changed, mut all_unanswered) = (Vec::new(), Vec::new());
        for entry in confirm(known, &mut self.builds)? {
            let Confirmed { id, unsteady, reproducers, has_shown, stale, changed, unanswered } =
                entry;
            if !reproducers.is_empty() {
                let cause = self.investigations[MAIN].causes.add_known(id, reproducers, unsteady);
                self.recorded.not_shown.extend((!has_shown).then_some(cause));
            } else if unanswered.is_empty() {
                self.recorded.fixed.push(id);
            }
            self.for_blessing.stale.extend(stale);
            all_changed.extend(changed);
            all_unanswered.extend(unanswered);
        }
        self.report_worsened(MAIN, all_changed)?;
        self.report_worsened(UNANSWERED, all_unanswered)
    }

    /// From now on, to leave out a getter is a difference, unless the engine always leaves that one
    /// out and `may_leave_out` allows it.
    fn require_getters_but(
        &mut self,
        may_leave_out: &dyn Fn(Getter) -> bool,
    ) -> Result<(), EngineError> {
        let answers = self.builds.answer(PLAIN_INPUTS.map(Case::new).into(), DeathPolicy::Avoid)?;
        let urls: Vec<_> = answers.iter().filter_map(|answer| answer.new.getters()).collect();
        let all = Getter::ALL.iter().copied().filter(|&getter| self.builds.only().has(getter));
        let is_never_reported =
            |&getter: &Getter| !urls.is_empty() && urls.iter().all(|url| url.get(getter).is_none());
        let required =
            all.clone().filter(|it| !is_never_reported(it) || !may_leave_out(*it)).collect();
        self.recorded.never_reported = Some(all.filter(is_never_reported).collect());
        self.investigations[UNANSWERED].goal = Goal::Unanswered(required);
        Ok(())
    }

    /// Runs the extended suite, and reports the cases that have worsened since the record. With
    /// `counts`, they are also compared like any other cases.
    pub(crate) fn run_suite(&mut self, counts: bool) -> Result<(), EngineError> {
        if self.baseline.is_none() && self.recorded.never_reported.is_none() {
            self.require_getters_but(&|_| true)?;
        }
        let batch = Batch::new(SUITE.clone());
        let answers = self.answers(&batch, Effort::Brief)?;
        let Batch { cases, rulings } = &batch;
        for investigation in &mut self.investigations {
            let goal = investigation.goal;
            let is_met = |it: usize| goal.is_met(&cases[it], &rulings[it].0, answers[it].as_ref()?);
            investigation.causes.suite = parallel::map(cases.len(), is_met);
        }
        if counts {
            self.take_answers(&batch, &answers, Effort::Brief)?;
            if self.baseline.is_some() {
                self.compare(&Batch::new(Arc::new(version_probes())), Effort::Brief)?;
            }
        } else if self.baseline.is_none() {
            // A bless has to record what is unanswered, whichever cases it was given.
            let mut screening = self.screened(&batch, &answers, Effort::Brief);
            screening.open.retain(|(index, _)| *index == UNANSWERED);
            (screening.presumed, screening.tally) = Default::default();
            self.take_screening(screening, Effort::Brief)?;
        }
        self.resolve_waiting()?;
        if self.baseline.is_some() {
            return Ok(());
        }
        let fingerprints = parallel::map(cases.len(), |index| match &answers[index] {
            Some(answer) => Fingerprint::of(&rulings[index].0, &answer.new),
            None => Fingerprint::Unjudged,
        });
        self.for_blessing.suite = Some(AnswerRecord::new(&SUITE, &fingerprints));
        let worsened = self.recorded.suite.take().map(|it| it.worsened(&fingerprints));
        let (skipped, wrong): (Vec<_>, Vec<_>) = worsened
            .into_iter()
            .flatten()
            .partition(|&it| fingerprints[it] == Fingerprint::Skipped);
        let cases = |indices: Vec<usize>| indices.into_iter().map(|it| SUITE[it].clone()).collect();
        self.report_worsened(MAIN, cases(wrong))?;
        self.report_worsened(UNANSWERED, cases(skipped))
    }

    /// Sees to it that each of `cases` that the investigation at `index` takes for a difference
    /// belongs to a new finding.
    fn report_worsened(&mut self, index: usize, mut cases: Vec<Case>) -> Result<(), EngineError> {
        if cases.is_empty() {
            return Ok(());
        }
        let reports_new_causes = self.reports_new_causes(index);
        let (builds, investigation) = (&mut self.builds, &mut self.investigations[index]);
        cases.sort_by(order);
        cases.dedup();
        // These have just been tried, and are as their own entries record.
        let recorded = investigation.causes.iter().flat_map(|(_, it)| it.recorded_reproducers());
        let recorded: Vec<_> = recorded.map(|it| it.case()).collect();
        cases.retain(|case| !recorded.contains(&case));
        let answers = builds.answer(cases.clone(), DeathPolicy::Avoid)?;
        let judge =
            |(case, answer)| Question::new(case).judge(answer, investigation.goal).difference();
        let differences: Vec<_> = cases.into_iter().zip(answers).filter_map(judge).collect();
        let attributions = investigation.resolve(builds, differences.clone(), Effort::Brief)?;

        let causes = &investigation.causes;
        let is_new =
            |id: CauseId| reports_new_causes && matches!(causes[id].standing, Standing::New);
        let new = causes.iter().filter(|&(id, it)| is_new(id) && !it.is_unicode_version());
        let new_triggers: Vec<_> =
            new.flat_map(|(_, it)| &it.reproducers).map(|it| &it.trigger).collect();
        let mut unexplained = BTreeMap::<CauseId, Vec<&Difference>>::new();
        for (difference, attribution) in differences.iter().zip(&attributions) {
            let (ids, features) =
                (investigation.causes_of(attribution), Features::of(&difference.case));
            // What an unsteady engine answers cannot be held to a record.
            let is_explained = ids.iter().any(|&id| is_new(id) || causes[id].unsteady.is_some())
                || new_triggers.iter().any(|trigger| features.includes(trigger));
            if let Some(&id) = ids.first().filter(|_| !is_explained) {
                unexplained.entry(id).or_default().push(difference);
            }
        }
        let unexplained: Vec<_> = unexplained.into_iter().collect();
        let study = async |asker: Asker<'_>, (_, all): &(CauseId, Vec<&Difference>)| {
            Reproducer::study(asker, all[0].clone(), all[0].mistakes[0]).await
        };
        let reproducers =
            builds.search((investigation.goal, DeathPolicy::Avoid), &unexplained, study)?;
        for ((like, all), reproducer) in unexplained.iter().zip(reproducers) {
            let id = investigation.causes.add_changed_since_bless(*like, reproducer);
            investigation.causes[id].count += all.len() as u64;
        }
        Ok(())
    }
}
