//! Known findings: what `--known` passes over and `--bless` writes.
//!
//! An entry is not a name, but smallest cases and the wrong values that they give. It counts only
//! while the engine still gives those values, so it cannot cover for a bug that has changed.

pub(crate) mod confirm;
pub(crate) mod record;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use urlproof_engines::{Getter, Only};
use urlproof_runner::Error;
use urlproof_runner::files::{self, FORMAT, TextFile};

use self::record::{AnswerRecord, ForBlessing, Unanswered};
use crate::finding::{Finding, Findings, Unsteady, Variant};
use crate::generate::SUITE;
use crate::merge::keep_simplest;
use crate::order::{is_simpler, order};

/// A longer way to repeat an unsteady answer is not stored.
const MAX_STORED_EARLIER_CASES: usize = 2000;

/// One engine's known findings.
#[derive(Clone, Debug)]
pub struct Known {
    path: PathBuf,
    stored: Stored,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Stored {
    format: u32,
    engine: String,
    #[serde(flatten)]
    notes: Map<String, Value>,
    /// The getters that were judged, if not all were.
    #[serde(default, skip_serializing_if = "Only::is_all")]
    only_getters: Only,
    known: Vec<Entry>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unanswered: Option<Unanswered>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    suite_answers: Option<AnswerRecord>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Entry {
    id: String,
    /// For the reader.
    #[serde(default)]
    about: String,
    #[serde(flatten)]
    notes: Map<String, Value>,
    /// Its cases show only after others.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_unsteady: bool,
    /// After which, if that was found out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shows_after: Option<Unsteady>,
    /// Of the first case.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    reach: Vec<String>,
    cases: Vec<Variant>,
    /// For each of `cases`. Where there are none, only `reach` is held.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    neighbour_answers: Vec<AnswerRecord>,
}

impl Known {
    /// Reads the known findings in `folder` of the engine with this name. With no file, there are none.
    pub fn read(folder: &Path, engine: &str) -> Result<Self, Error> {
        Self::parse(&files::read_engine_file(folder, engine, "known")?)
    }

    /// Reads known findings that this or an earlier release wrote.
    pub fn parse(file: &TextFile) -> Result<Self, Error> {
        Ok(Self { path: file.path().to_owned(), stored: file.parse_stored()? })
    }

    /// The file that [`Known::bless`] writes.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The name of the engine.
    pub fn engine(&self) -> &str {
        &self.stored.engine
    }

    /// Fails if the file was blessed with getters that `only` lacks, so that a gate cannot be
    /// narrowed unseen.
    #[doc(hidden)]
    pub fn require_getters(&self, only: Only) -> Result<(), Error> {
        let blessed = self.stored.only_getters;
        if !self.path.exists() || only.includes(blessed) {
            return Ok(());
        }
        let with =
            if blessed.is_all() { "every getter".to_owned() } else { format!("--only {blessed}") };
        Err(Error::new(
            &self.path,
            format!(
                "it was blessed with {with}, and --only {only} would check less; use another folder"
            ),
        ))
    }

    /// Whether the engine may have left `getter` out of every answer when it was blessed.
    pub(crate) fn may_leave_out(&self, getter: Getter) -> bool {
        let mut answers = self.stored.known.iter().flat_map(|entry| &entry.cases);
        match &self.stored.unanswered {
            Some(unanswered) => unanswered.getters.contains(&getter),
            None => answers.all(|it| it.actual.get(getter).is_none()),
        }
    }

    pub(crate) fn unanswered_cases(&self) -> Option<&[Variant]> {
        Some(&self.stored.unanswered.as_ref()?.cases)
    }

    pub(crate) fn suite_record(&self) -> Option<AnswerRecord> {
        self.stored.suite_answers.clone().filter(|record| record.is_about(&SUITE))
    }

    /// Adds this engine's `findings`, drops the entries that it no longer shows, and rewrites the
    /// file. Notes stay, as do entries that still show but were not met. It writes nothing for a run
    /// that was interrupted, or in which the engine skipped every case.
    pub fn bless(&mut self, findings: &Findings) -> Result<(), Error> {
        self.require_getters(findings.only)?;
        if findings.interrupted {
            return Err(Error::new(&self.path, "the run was interrupted, so nothing was blessed"));
        }
        if findings
            .engine_that_skipped_all()
            .is_some_and(|it| it.name == self.stored.engine && findings.cases > 0)
        {
            return Err(Error::new(&self.path, "every case was skipped, so nothing was blessed"));
        }
        let renews = !self.is_only_added_to_by(findings);
        let Stored { engine, known: entries, suite_answers, unanswered, .. } = &mut self.stored;
        let summaries = || findings.engines.iter().filter(|summary| summary.info.name == *engine);
        for summary in summaries() {
            for entry in entries.iter_mut() {
                let is_fixed = summary.fixed.contains(&entry.id);
                entry
                    .cases
                    .retain(|it| !is_fixed && !summary.for_blessing.stale.contains(&it.case));
            }
        }
        for finding in
            findings.findings.iter().filter(|it| it.engine == *engine && !it.is_unanswered())
        {
            let place =
                entries.iter().position(|entry| entry.id == finding.id).unwrap_or_else(|| {
                    entries.push(Entry { id: finding.id.clone(), ..Entry::default() });
                    entries.len() - 1
                });
            entries[place].add(finding, renews);
        }
        entries.retain(|entry| !entry.cases.is_empty());
        entries.sort_by(|a, b| (&a.about, &a.id).cmp(&(&b.about, &b.id)));
        for record in summaries().map(|summary| &summary.for_blessing).filter(|_| renews) {
            entries.iter_mut().for_each(|entry| entry.record_neighbours(record));
            *suite_answers = record.suite.clone().or(suite_answers.take());
            *unanswered = record.unanswered.clone().or(unanswered.take());
        }
        unanswered.iter_mut().for_each(|it| it.cases.sort_by(|a, b| order(&a.case, &b.case)));
        (self.stored.format, self.stored.only_getters) = (FORMAT, findings.only);
        files::write(&self.path, &files::to_reviewable_json(&self.stored, 4))
    }
}

impl Entry {
    fn add(&mut self, finding: &Finding, renews: bool) {
        let takes_lead = |first: &Variant| {
            is_simpler(&finding.case, &first.case) || renews && finding.case == first.case
        };
        if self.cases.first().is_none_or(takes_lead) {
            self.about = match finding.title.as_str() {
                "" => format!("{}: {}", finding.field, finding.step),
                title => title.to_owned(),
            };
            self.reach.clone_from(&finding.reach);
        }
        self.cases.splice(..0, finding.all_variants());
        keep_simplest(&mut self.cases);
        self.is_unsteady = finding.unsteady.is_some();
        let is_worth_storing =
            |way: &Unsteady| (1..=MAX_STORED_EARLIER_CASES).contains(&way.after.len());
        self.shows_after = finding.unsteady.clone().filter(is_worth_storing);
    }

    fn record_neighbours(&mut self, record: &ForBlessing) {
        let record = self.cases.iter().filter_map(|it| record.neighbours.get(&it.case).cloned());
        let record: Vec<_> = record.collect();
        if !record.is_empty() {
            self.neighbour_answers = record;
        }
    }
}
