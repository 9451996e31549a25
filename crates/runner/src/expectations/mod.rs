//! The gate: the wrong values that an engine is known to give.
//!
//! An entry belongs to a case, not to a test's name or file, and holds only the getters that are
//! wrong. So it still applies when WPT rewords a comment, or checks one getter more or fewer.

mod editions;
mod judge;
mod legacy;
mod outcome;
mod sequence;
mod skipped_suites;
mod superseded;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use urlproof_engines::{Case, Getter, Observation, Only, Via, text};

use self::outcome::outcomes;
use crate::files::{self, FORMAT, TextFile};
use crate::{Error, Run, Suite, TestResult, extended};

/// How this release puts cases to an engine and judges them. Under a file with this number, any
/// change is the engine's. So raise it when an unchanged engine can get another result, as when a
/// built-in one gains a capability, and say in [`legacy`] what is then pending.
const HARNESS: u32 = 3;

/// One engine's expectations.
#[derive(Clone, Debug)]
pub struct Expectations {
    path: PathBuf,
    stored: Stored,
    /// Without a file there is no earlier gate to keep passing, so every test is held.
    has_file: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Stored {
    format: u32,
    engine: String,
    /// See [`HARNESS`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    harness: Option<u32>,
    /// The getters that were judged. No run with fewer is held to the file, or blessed into it.
    #[serde(default, skip_serializing_if = "Only::is_all")]
    only_getters: Only,
    /// The latest edition of the extended suite that was blessed whole.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    edition: Option<u32>,
    /// What filtered runs have blessed beyond it: a suite's name or a test's id, and its edition.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    partial_editions: BTreeMap<String, u32>,
    /// Getters that the engine never reports of a URL.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    omits: BTreeSet<Getter>,
    /// Suites whose every case needs a capability that the engine lacks.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    skipped_suites: BTreeSet<String>,
    #[serde(flatten)]
    notes: Map<String, Value>,
    expectations: Vec<Entry>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    superseded_answers: Vec<superseded::Answer>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    fault_after_other_cases: Option<sequence::Fault>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Entry {
    /// For the reader, like `name`.
    #[serde(default)]
    suite: String,
    #[serde(default)]
    name: String,
    case: Case,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    actual: Option<Observation>,
    /// Getters that the engine leaves out for this case.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    omits: BTreeSet<Getter>,
    /// Whether the case got several wrong answers in one run, of which `actual` has the last.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    answer_varies: bool,
    #[serde(flatten)]
    notes: Map<String, Value>,
}

/// What blessing changed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Blessing {
    /// The file that was written.
    pub path: PathBuf,
    /// How many entries are new.
    pub added: usize,
    /// How many now record another value.
    pub changed: usize,
    /// How many are gone, because their cases pass.
    pub removed: usize,
    /// How many tests of the extended suite a filtered run has left pending.
    pub pending: usize,
}

impl Expectations {
    /// Reads the expectations in `folder` for the engine with this name. With no file, there are none.
    pub fn read(folder: &Path, engine: &str) -> Result<Self, Error> {
        let mut expectations =
            Self::parse(&files::read_engine_file(folder, engine, "expectations")?)?;
        if !expectations.path.exists() {
            (expectations.has_file, expectations.stored.harness) = (false, Some(HARNESS));
        }
        Ok(expectations)
    }

    /// Reads expectations that this or an earlier release wrote.
    pub fn parse(file: &TextFile) -> Result<Self, Error> {
        let stored: Stored = file.parse_stored()?;
        let mut seen = BTreeSet::new();
        if let Some(entry) = stored.expectations.iter().find(|entry| !seen.insert(&entry.case)) {
            return Err(Error::new(
                file.path(),
                format!("two entries are for {:#}; keep one", entry.case),
            ));
        }
        Ok(Self { path: file.path().to_owned(), stored, has_file: true })
    }

    /// If the folder has no file for the engine, a sentence that says so and names the engines that
    /// it has files for. Nothing is recorded then, and every failure fails the gate.
    pub fn why_missing(&self) -> Option<String> {
        #[derive(Deserialize)]
        struct Owner {
            engine: String,
        }

        let folder = self.path.parent().filter(|_| !self.has_file)?;
        let owner = |path: &PathBuf| TextFile::read(path).ok()?.parse_stored::<Owner>().ok();
        let paths = files::list_folder(folder).unwrap_or_default();
        let owners =
            paths.iter().filter(|it| it.extension() == self.path.extension()).filter_map(owner);
        let names: Vec<_> = owners.map(|it| text::quoted(&it.engine)).collect();
        Some(format!(
            "{} has no expectations for the engine {}, so no failure is passed over; it has {}",
            text::visible(&folder.to_string_lossy()),
            text::quoted(&self.stored.engine),
            if names.is_empty() {
                "none at all".to_owned()
            } else {
                format!("them for {}", names.join(", "))
            },
        ))
    }

    /// Refuses a run of fewer getters than were blessed, which would pass over recorded values.
    pub fn require_getters(&self, only: Only) -> Result<(), Error> {
        let blessed = self.stored.only_getters;
        if !self.has_file || only.includes(blessed) {
            return Ok(());
        }
        let (with, remedy) = match blessed.is_all() {
            true => ("every getter".to_owned(), "leave out --only".to_owned()),
            false => (format!("--only {blessed}"), format!("name at least {blessed}")),
        };
        let cause = format!(
            "it was blessed with {with}, and --only {only} would narrow that gate; {remedy}, or \
             bless into another folder"
        );
        Err(Error::new(&self.path, cause))
    }

    /// Records what `run` found and rewrites the file. Notes stay, as do entries that were not run.
    /// It refuses a run that checked nothing, or fewer getters than the file has.
    pub fn bless(&mut self, run: &Run) -> Result<Blessing, Error> {
        self.bless_with(run, extended::suites)
    }

    fn bless_with(
        &mut self,
        run: &Run,
        extended: impl FnOnce() -> Vec<Suite>,
    ) -> Result<Blessing, Error> {
        self.require_getters(run.only)?;
        if run.has_checked_nothing() {
            let cause =
                format!("not blessed: {} skipped every case, so nothing was checked", run.engine);
            return Err(Error::new(&self.path, cause));
        }
        let before = files::to_reviewable_json(&self.stored, 0);
        self.stored.only_getters = run.only;
        self.update_omits(run);
        let pending = self.stored.record_editions(run, extended);
        let (changed, removed) = self.stored.record_superseded(run);
        self.stored.record_sequence(run);
        self.stored.record_skipped_suites(run);
        let mut blessing =
            Blessing { path: self.path.clone(), added: 0, changed, removed, pending };
        let mut entries: BTreeMap<_, _> =
            self.stored.expectations.drain(..).map(|entry| (entry.case.clone(), entry)).collect();
        let outcomes = outcomes(run.results.iter().filter(|result| is_gated(result)));
        self.stored.move_earlier_entries(&mut entries, &outcomes);
        for (case, outcome) in outcomes {
            let old = entries.remove(&case);
            let recorded = old.as_ref().and_then(|entry| entry.actual.as_ref());
            let implied = self.stored.recorded_for(&outcome.suite);
            let actual = outcome.to_record(recorded).filter(|actual| Some(actual) != implied);
            let kept = old
                .iter()
                .flat_map(|entry| &entry.omits)
                .filter(|&&getter| !outcome.covers(getter));
            let general = self.stored.general_omits_for(&case);
            let omits: BTreeSet<_> =
                kept.chain(outcome.omitted.difference(general)).copied().collect();
            if actual.is_none() && omits.is_empty() {
                blessing.removed += usize::from(old.is_some());
                continue;
            }
            blessing.added += usize::from(old.is_none());
            blessing.changed += usize::from(
                old.as_ref().is_some_and(|old| (&old.actual, &old.omits) != (&actual, &omits)),
            );
            let answer_varies = outcome.varies();
            let (suite, name, notes) = old
                .map_or((outcome.suite, outcome.name, Map::new()), |old| {
                    (old.suite, old.name, old.notes)
                });
            entries.insert(
                case.clone(),
                Entry { suite, name, case, actual, omits, answer_varies, notes },
            );
        }
        self.stored.expectations = entries.into_values().collect();
        self.stored.expectations.sort_by(|a, b| (&a.suite, &a.name).cmp(&(&b.suite, &b.name)));
        self.stored.format = FORMAT;
        self.stored.update_harness(run, files::to_reviewable_json(&self.stored, 0) != before);
        files::write(&self.path, &files::to_reviewable_json(&self.stored, 3))?;
        self.has_file = true;
        Ok(blessing)
    }

    /// A getter that the engine lacks is recorded once, and not for each case.
    fn update_omits(&mut self, run: &Run) {
        /// Fewer URLs than this may all be of a kind, and prove nothing about the others.
        const ENOUGH_URLS: usize = 100;

        // An element has no `searchParams`, and a list nothing else, whatever the engine's URLs have.
        let is_url = |via: Via| !via.is_element() && via != Via::SearchParams;
        let results = run.results.iter().filter(|result| is_url(result.case.via));
        let urls: Vec<_> = results.filter_map(|result| result.actual.getters()).collect();
        for &getter in Getter::ALL.iter().filter(|&&getter| run.only.has(getter)) {
            if urls.iter().any(|url| url.get(getter).is_some()) {
                self.stored.omits.remove(&getter);
            } else if urls.len() >= ENOUGH_URLS {
                self.stored.omits.insert(getter);
            }
        }
    }
}

impl Stored {
    /// The getters that `case` may leave out without an entry of its own.
    fn general_omits_for(&self, case: &Case) -> &BTreeSet<Getter> {
        static NONE: BTreeSet<Getter> = BTreeSet::new();
        if case.via == Via::SearchParams { &NONE } else { &self.omits }
    }
}

fn is_gated(result: &TestResult) -> bool {
    !result.is_excused() && !result.is_left_out_by_wpt() && !sequence::is_result(result)
}
