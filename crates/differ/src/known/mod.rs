//! Known findings: what `--known` passes over and `--bless` writes.
//!
//! An entry is not a name, but smallest cases and the wrong values that they give. It counts only
//! while the engine still gives those values, so it cannot cover for a bug that has changed.

pub(crate) mod confirm;
mod record;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use urlproof_runner::Error;
use urlproof_runner::files::{self, FORMAT, TextFile};

use crate::finding::{AnswerRecord, Finding, Findings, ForBlessing, Variant, keep_simplest};
use crate::generate::SUITE;
use crate::order::is_simpler;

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
    known: Vec<Entry>,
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
    /// Of the first case.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    reach: Vec<String>,
    cases: Vec<Variant>,
    /// For each of `cases`. The first release recorded only `reach`.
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

    /// Whether the list was blessed by a release that had fewer kinds of case. A campaign then keeps
    /// to those, so that an upgrade fails no gate.
    #[doc(hidden)]
    pub fn is_from_earlier_release(&self) -> bool {
        self.suite_length() < SUITE.len()
    }

    /// How many cases of the extended suite the list speaks for.
    pub(crate) fn suite_length(&self) -> usize {
        match self.suite_record() {
            None if self.stored.known.is_empty() && !self.path.exists() => SUITE.len(),
            record => record.map_or(0, |record| record.len()),
        }
    }

    pub(crate) fn suite_record(&self) -> Option<AnswerRecord> {
        self.stored.suite_answers.clone().filter(|record| record.is_about(&SUITE))
    }

    /// Adds this engine's `findings`, drops the entries that it no longer shows, and rewrites the
    /// file. Notes stay, as do entries that still show but were not met.
    pub fn bless(&mut self, findings: &Findings) -> Result<(), Error> {
        let Stored { engine, known: entries, suite_answers, .. } = &mut self.stored;
        let summaries = || findings.engines.iter().filter(|summary| summary.info.name == *engine);
        // A run that kept to the cases of an earlier release leaves the file as that would.
        let has_suite = summaries().any(|summary| summary.for_blessing.suite.is_some());
        for summary in summaries() {
            for entry in entries.iter_mut() {
                let is_fixed = summary.fixed.contains(&entry.id);
                entry
                    .cases
                    .retain(|it| !is_fixed && !summary.for_blessing.stale.contains(&it.case));
            }
        }
        for finding in findings.findings.iter().filter(|finding| finding.engine == *engine) {
            let place =
                entries.iter().position(|entry| entry.id == finding.id).unwrap_or_else(|| {
                    entries.push(Entry { id: finding.id.clone(), ..Entry::default() });
                    entries.len() - 1
                });
            entries[place].add(finding, has_suite);
        }
        entries.retain(|entry| !entry.cases.is_empty());
        entries.sort_by(|a, b| (&a.about, &a.id).cmp(&(&b.about, &b.id)));
        for record in summaries().map(|summary| &summary.for_blessing).filter(|_| has_suite) {
            entries.iter_mut().for_each(|entry| entry.record_neighbours(record));
            *suite_answers = record.suite.clone().or(suite_answers.take());
        }
        self.stored.format = FORMAT;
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
    }

    fn record_neighbours(&mut self, record: &ForBlessing) {
        let record = self.cases.iter().filter_map(|it| record.neighbours.get(&it.case).cloned());
        let record: Vec<_> = record.collect();
        if !record.is_empty() {
            self.neighbour_answers = record;
        }
    }
}
