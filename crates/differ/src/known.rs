//! Known findings: what `--known` passes over and `--bless` writes.
//!
//! An entry is evidence, not a name: shrunk cases and the wrong values that they give. It counts
//! only while the engine still gives those values, so it cannot cover for a bug that has changed.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use urlproof_engines::Observation;
use urlproof_runner::Error;
use urlproof_runner::files::{self, FORMAT, TextFile};

use crate::cause::Cause;
use crate::evidence::{Evidence, keep_telling_variants};
use crate::finding::{Findings, Variant};
use crate::oracle::Oracle;
use crate::reach::reach;
use crate::shrink::{Shrinker, edits};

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
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Entry {
    /// For the reader, like `about`. What is known follows from `cases` and `reach` alone.
    id: String,
    #[serde(default)]
    about: String,
    #[serde(flatten)]
    notes: Map<String, Value>,
    /// Of the first case.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    reach: Vec<String>,
    cases: Vec<Variant>,
}

/// What is left of a list of known findings after it has been tried on the engine.
#[derive(Default)]
pub(crate) struct Confirmed {
    /// By signature, each entry's cases that still show.
    entries: HashMap<String, Vec<Evidence>>,
    /// The ids of the entries that no longer show.
    pub(crate) fixed: Vec<String>,
    /// Probes that go wrong now and did not when their entry was written.
    pub(crate) spread: Vec<Cause>,
    /// Other bugs that probes ran into.
    pub(crate) met: Vec<Cause>,
}

impl Confirmed {
    pub(crate) fn has_signature(&self, cause: &Cause) -> bool {
        self.entries.contains_key(&cause.signature)
    }

    pub(crate) fn covers(&self, cause: &Cause) -> bool {
        let mut entries = self.entries.get(&cause.signature).into_iter().flatten();
        entries.any(|evidence| {
            cause.is_unicode_version || evidence.covers(cause.case(), &cause.shape, &cause.features)
        })
    }

    fn add(&mut self, causes: Vec<Cause>) {
        let mut by_signature = HashMap::<_, Vec<_>>::new();
        for cause in causes {
            by_signature.entry(cause.signature.clone()).or_default().push(cause.variant());
        }
        for (signature, variants) in by_signature {
            self.entries.entry(signature).or_default().push(Evidence::of(&variants));
        }
    }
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

    pub(crate) async fn confirm(&self, oracle: Oracle<'_>) -> Confirmed {
        let mut confirmed = Confirmed::default();
        let mut spread = Vec::new();
        for entry in &self.stored.known {
            let answers =
                oracle.compare(entry.cases.iter().map(|variant| variant.case.clone())).await;
            let mut causes = Vec::new();
            for (index, (variant, answer)) in entry.cases.iter().zip(answers).enumerate() {
                let Some(difference) = answer else { continue };
                let now = Variant::new(&difference.case, &difference.expected, &difference.actual);
                if now != *variant
                    && !matches!(
                        (&now.actual, &variant.actual),
                        (Observation::Crash(_), Observation::Crash(_))
                    )
                {
                    continue;
                }
                let cause = Cause::new(difference);
                if index == 0 {
                    let reached = reach(oracle, &cause).await.into_iter();
                    spread.extend(
                        reached
                            .filter(|(name, _)| !entry.reach.contains(name))
                            .map(|(_, probe)| probe),
                    );
                }
                causes.push(cause);
            }
            confirmed.fixed.extend(causes.is_empty().then(|| entry.id.clone()));
            confirmed.add(causes);
        }
        for probe in spread {
            if confirmed.entries.values().flatten().any(|evidence| evidence.lists(&probe.case)) {
                continue;
            }
            // A probe may only have run into another bug, which is then reported as usual.
            let mut shrinker = Shrinker::new(oracle, probe.clone(), probe.symptoms[0]);
            shrinker.normalize().await;
            let shrunk = Cause::new(shrinker.best);
            if confirmed.covers(&shrunk) {
                confirmed.spread.push(Cause::new(probe))
            } else {
                confirmed.met.push(shrunk)
            }
        }
        confirmed
    }

    /// Adds this engine's `findings`, drops the entries that it no longer shows, and rewrites the
    /// file. Notes stay, as do entries that still show but were not met.
    pub fn bless(&mut self, findings: &Findings) -> Result<(), Error> {
        let engine = &self.stored.engine;
        let summaries = findings.engines.iter().filter(|summary| summary.info.name == *engine);
        let fixed: Vec<_> = summaries.flat_map(|summary| &summary.fixed).collect();
        let entries = &mut self.stored.known;
        entries
            .iter_mut()
            .filter(|entry| fixed.contains(&&entry.id))
            .for_each(|entry| entry.cases.clear());

        for finding in findings.findings.iter().filter(|finding| finding.engine == *engine) {
            let place =
                entries.iter().position(|entry| entry.id == finding.id).unwrap_or_else(|| {
                    entries.push(Entry {
                        id: finding.id.clone(),
                        about: String::new(),
                        notes: Map::new(),
                        reach: Vec::new(),
                        cases: Vec::new(),
                    });
                    entries.len() - 1
                });
            let entry = &mut entries[place];
            if entry
                .cases
                .first()
                .is_none_or(|first| !edits::is_simpler(&first.case, &finding.case))
            {
                entry.about = format!("{}: {}", finding.field, finding.step);
                entry.reach.clone_from(&finding.reach);
            }
            // Of two records of one case the new one stays.
            entry.cases.splice(..0, finding.all_variants());
            keep_telling_variants(&mut entry.cases);
        }
        entries.retain(|entry| !entry.cases.is_empty());
        entries.sort_by(|a, b| (&a.about, &a.id).cmp(&(&b.about, &b.id)));
        self.stored.format = FORMAT;
        files::write(&self.path, &files::to_reviewable_json(&self.stored, 4))
    }
}
