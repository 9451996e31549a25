//! Holds an engine to what was recorded with its known findings.
//!
//! Causes are told apart by judgement, so a new bug could pass for a known one. The record of fixed
//! cases needs none: an answer that is wrong, and not as recorded, is always a new finding.

use std::collections::BTreeMap;
use std::sync::Arc;

use urlproof_engines::{Case, EngineError};

use super::engine_run::{Batch, EngineRun};
use crate::cause::experiments::Effort;
use crate::cause::reproducer::Reproducer;
use crate::cause::{CauseId, Standing};
use crate::compare::asker::Asker;
use crate::compare::builds::DeathPolicy;
use crate::compare::features::Features;
use crate::compare::{Answer, Difference, Goal, Outcome, Question};
use crate::finding::AnswerRecord;
use crate::generate::SUITE;
use crate::known::Known;
use crate::known::confirm::{Confirmed, confirm};
use crate::order::order;

impl EngineRun<'_> {
    pub(crate) fn know(&mut self, known: &Known) -> Result<(), EngineError> {
        self.recorded.suite = known.suite_record();
        let mut all_changed = Vec::new();
        for Confirmed { id, is_unsteady, reproducers, stale, changed } in
            confirm(known, &mut self.builds)?
        {
            self.for_blessing.stale.extend(stale);
            all_changed.extend(changed);
            match reproducers[..] {
                [] if is_unsteady => self.recorded.unsteady.push(id),
                [] => self.recorded.fixed.push(id),
                _ => self.investigations[0].causes.add_known(id, reproducers),
            }
        }
        self.report_changed(all_changed)
    }

    /// Runs the first `length` cases of the extended suite, and reports those that have changed since
    /// the record. With `counts`, they are also compared like any other cases. Deaths always are, or
    /// the cases like them could not be avoided.
    pub(crate) fn run_suite(&mut self, length: usize, counts: bool) -> Result<(), EngineError> {
        let cases =
            if length == SUITE.len() { SUITE.clone() } else { Arc::new(SUITE[..length].to_vec()) };
        let batch = Batch::new(cases);
        let answers = self.answers(&batch, Effort::Brief)?;
        let mut marks = String::new();
        for (index, investigation) in self.investigations.iter_mut().enumerate() {
            investigation.causes.suite.clear();
            for ((case, (expected, _)), answer) in
                batch.cases.iter().zip(&batch.rulings).zip(&answers)
            {
                let question = Question {
                    case: case.clone(),
                    expected: expected.clone(),
                    steps: Default::default(),
                };
                let outcome = question
                    .judge(answer.clone().unwrap_or_else(Answer::unsupported), investigation.goal);
                marks.extend((index == 0).then(|| outcome.letter()));
                investigation.causes.suite.push(outcome.is_wrong());
            }
        }
        if counts {
            self.take_answers(&batch, &answers, Effort::Brief)?;
            self.resolve_waiting()?;
        }
        if length == SUITE.len() {
            self.for_blessing.suite = Some(AnswerRecord::new(&SUITE, &marks));
        }
        let places = self.recorded.suite.take().map(|it| it.changed(&marks)).unwrap_or_default();
        self.report_changed(places.into_iter().map(|place| SUITE[place].clone()).collect())
    }

    /// Sees to it that each of `cases` that is wrong belongs to a new finding.
    fn report_changed(&mut self, mut cases: Vec<Case>) -> Result<(), EngineError> {
        let Self { builds, investigations, .. } = self;
        let investigation = &mut investigations[0];
        cases.sort_by(order);
        cases.dedup();
        let is_known_reproducer = |case: &Case| {
            investigation
                .causes
                .iter()
                .flat_map(|(_, it)| it.recorded_reproducers())
                .any(|it| it.case() == case)
        };
        cases.retain(|case| !is_known_reproducer(case));
        let answers = builds.answer(cases.clone(), DeathPolicy::AvoidLikelyDeaths)?;
        let judge = |(case, answer)| Question::new(case).judge(answer, Goal::Wrong);
        let differences: Vec<_> =
            cases.into_iter().zip(answers).map(judge).filter_map(Outcome::difference).collect();
        let attributions = investigation.resolve(builds, &differences, Effort::Brief)?;

        let new = investigation
            .causes
            .iter()
            .filter(|(_, it)| matches!(it.standing, Standing::New) && !it.is_unicode_version());
        let new_triggers: Vec<_> = new
            .flat_map(|(_, it)| &it.reproducers)
            .map(|reproducer| reproducer.trigger.clone())
            .collect();
        let mut beyond = BTreeMap::<CauseId, Vec<&Difference>>::new();
        for (difference, attribution) in differences.iter().zip(&attributions) {
            let causes = investigation.causes_of(attribution);

            let features = Features::of(&difference.case);
            if causes.iter().all(|&id| investigation.causes[id].is_known())
                && !new_triggers.iter().any(|trigger| features.includes(trigger))
            {
                causes
                    .first()
                    .into_iter()
                    .for_each(|&id| beyond.entry(id).or_default().push(difference));
            }
        }
        let beyond: Vec<_> = beyond.into_iter().collect();
        let study = async |asker: Asker<'_>, (_, all): &(CauseId, Vec<&Difference>)| {
            Reproducer::study(asker, all[0].clone(), all[0].mistakes[0]).await
        };
        for ((known, all), reproducer) in beyond.iter().zip(builds.search(
            (Goal::Wrong, DeathPolicy::AvoidLikelyDeaths),
            &beyond,
            study,
        )?) {
            let id = investigation.causes.add_changed_since_bless(*known, reproducer);
            investigation.causes[id].count += all.len() as u64;
        }
        Ok(())
    }
}
