//! The gate: the wrong values that an engine is known to give.
//!
//! An entry belongs to a case, not to a test's name or file, and holds only the getters that are
//! wrong. So it still applies when WPT rewords a comment, or checks one getter more or fewer.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use urlproof_engines::{Case, Getter, Getters, Observation, text};

use crate::files::{self, FORMAT, TextFile};
use crate::suite::EMPTY_DOMAIN;
use crate::{CheckResult, Error, Gate, Run, Status, TestResult};

/// One engine's expectations.
#[derive(Clone, Debug)]
pub struct Expectations {
    path: PathBuf,
    stored: Stored,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Stored {
    format: u32,
    engine: String,
    /// Getters that the engine never reports.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    omits: BTreeSet<Getter>,
    #[serde(flatten)]
    notes: Map<String, Value>,
    expectations: Vec<Entry>,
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
}

impl Expectations {
    /// Reads the expectations in `folder` for the engine with this name. With no file, there are none.
    pub fn read(folder: &Path, engine: &str) -> Result<Self, Error> {
        Self::parse(&files::read_engine_file(folder, engine, "expectations")?)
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
        Ok(Self { path: file.path().to_owned(), stored })
    }

    /// Sets [`TestResult::gate`] throughout `run`.
    pub fn judge(&self, run: &mut Run) {
        let entries: BTreeMap<_, _> =
            self.stored.expectations.iter().map(|entry| (&entry.case, entry)).collect();
        let outcomes = outcomes(run);
        for result in run.results.iter_mut().filter(|result| is_gated(result)) {
            let mut verdicts = Vec::new();
            for check in result.checks() {
                let entry = entries.get(&check.case);
                let recorded = entry.and_then(|entry| entry.actual.as_ref());
                // The same case may fail in another test, which expects something else of it.
                let applies =
                    |gate: &Gate| check.status != Status::Pass || *gate == Gate::UnexpectedPass;
                verdicts.extend(
                    outcomes[&check.case]
                        .against(recorded)
                        .filter(applies)
                        .map(|gate| (gate, recorded)),
                );
                let is_recorded = |getter| {
                    self.stored.omits.contains(&getter)
                        || entry.is_some_and(|entry| entry.omits.contains(&getter))
                };
                verdicts
                    .extend((!check.unchecked().all(is_recorded)).then_some((Gate::NewSkip, None)));
            }
            let worst = verdicts.into_iter().max_by_key(|(gate, _)| *gate);
            result.gate = worst.map(|(gate, _)| gate);
            result.recorded = worst
                .filter(|(gate, _)| *gate != Gate::Expected)
                .and_then(|(_, recorded)| recorded.cloned());
        }
    }

    /// Records what `run` found and rewrites the file. Notes stay, as do entries that were not run.
    pub fn bless(&mut self, run: &Run) -> Result<Blessing, Error> {
        self.update_omits(run);
        let mut blessing = Blessing { path: self.path.clone(), ..Blessing::default() };
        let mut entries: BTreeMap<_, _> =
            self.stored.expectations.drain(..).map(|entry| (entry.case.clone(), entry)).collect();
        for (case, outcome) in outcomes(run) {
            let old = entries.remove(&case);
            let recorded = old.as_ref().and_then(|entry| entry.actual.as_ref());
            let holds = matches!(outcome.against(recorded), None | Some(Gate::Expected));
            let actual = if holds { recorded.cloned() } else { outcome.merged_into(recorded) };
            let kept = old
                .iter()
                .flat_map(|entry| &entry.omits)
                .filter(|&&getter| !outcome.covers(getter));
            let omits: BTreeSet<_> =
                kept.chain(outcome.omitted.difference(&self.stored.omits)).copied().collect();
            if actual.is_none() && omits.is_empty() {
                blessing.removed += usize::from(old.is_some());
                continue;
            }
            blessing.added += usize::from(old.is_none());
            blessing.changed += usize::from(
                old.as_ref().is_some_and(|old| (&old.actual, &old.omits) != (&actual, &omits)),
            );
            let (suite, name, notes) = old
                .map_or((outcome.suite, outcome.name, Map::new()), |old| {
                    (old.suite, old.name, old.notes)
                });
            entries.insert(case.clone(), Entry { suite, name, case, actual, omits, notes });
        }
        self.stored.expectations = entries.into_values().collect();
        self.stored.expectations.sort_by(|a, b| (&a.suite, &a.name).cmp(&(&b.suite, &b.name)));
        self.stored.format = FORMAT;
        files::write(&self.path, &files::to_reviewable_json(&self.stored, 3))?;
        Ok(blessing)
    }

    /// A getter that the engine lacks is recorded once, and not for each case.
    fn update_omits(&mut self, run: &Run) {
        /// Fewer URLs than this may all be of a kind, and prove nothing about the others.
        const ENOUGH_URLS: usize = 100;

        let urls: Vec<_> =
            run.results.iter().filter_map(|result| result.actual.getters()).collect();
        for &getter in Getter::ALL {
            if urls.iter().any(|url| url.get(getter).is_some()) {
                self.stored.omits.remove(&getter);
            } else if urls.len() >= ENOUGH_URLS {
                self.stored.omits.insert(getter);
            }
        }
    }
}

fn is_gated(result: &TestResult) -> bool {
    !result.is_excused() && result.skipped.as_deref() != Some(EMPTY_DOMAIN)
}

/// What a run says about one case, over all the tests that have it.
struct Outcome {
    suite: String,
    name: String,
    /// The wrong getters, or the whole answer if it is of the wrong kind.
    wrong: Option<Observation>,
    /// The getters that were compared, or `None` if the answer was judged as a whole.
    compared: Option<BTreeSet<Getter>>,
    /// The getters that were expected, and left out.
    omitted: BTreeSet<Getter>,
}

fn outcomes(run: &Run) -> BTreeMap<Case, Outcome> {
    let mut outcomes = BTreeMap::new();
    for result in run.results.iter().filter(|result| is_gated(result)) {
        for check in result.checks() {
            let outcome = outcomes.entry(check.case.clone()).or_insert_with(|| Outcome {
                suite: result.suite.clone(),
                name: text::abridged(&check.name, 300),
                wrong: None,
                compared: Some(BTreeSet::new()),
                omitted: BTreeSet::new(),
            });
            outcome.omitted.extend(check.unchecked());
            outcome.add(check);
        }
    }
    outcomes
}

impl Outcome {
    fn add(&mut self, CheckResult { status, expected, actual, .. }: CheckResult) {
        let (Observation::Url(expected), Observation::Url(actual)) = (&expected, &actual) else {
            self.compared = None;
            if status != Status::Pass {
                self.wrong = Some(actual.without_standard_error());
            }
            return;
        };
        for (getter, expected) in expected.iter() {
            let Some(value) = actual.get(getter) else { continue };
            self.compared.as_mut().map(|compared| compared.insert(getter));
            if value != expected
                && let Observation::Url(wrong) =
                    self.wrong.get_or_insert(Observation::Url(Getters::default()))
            {
                wrong.set(getter, value);
            }
        }
    }

    fn against(&self, recorded: Option<&Observation>) -> Option<Gate> {
        let recorded = match recorded {
            Some(Observation::Url(getters)) => {
                url_unless_empty(getters.iter().filter(|&(getter, _)| self.covers(getter)))
            }
            other => other.cloned(),
        };
        match (&self.wrong, &recorded) {
            (None, None) => None,
            (None, Some(_)) => Some(Gate::UnexpectedPass),
            (Some(Observation::Crash(_)), Some(Observation::Crash(_))) => Some(Gate::Expected),
            (Some(wrong), Some(recorded)) if wrong == recorded => Some(Gate::Expected),
            (Some(Observation::Unsupported), _) => Some(Gate::NewSkip),
            (Some(_), None | Some(Observation::Unsupported)) => Some(Gate::NewFailure),
            (Some(_), Some(_)) => Some(Gate::ChangedFailure),
        }
    }

    /// What to record: what is wrong now, and the recorded getters that this run did not compare.
    fn merged_into(&self, recorded: Option<&Observation>) -> Option<Observation> {
        let kept = recorded.and_then(Observation::getters).into_iter().flat_map(Getters::iter);
        let kept = kept.filter(|&(getter, _)| !self.covers(getter));
        match &self.wrong {
            None => url_unless_empty(kept),
            Some(Observation::Url(wrong)) => url_unless_empty(kept.chain(wrong.iter())),
            other => other.clone(),
        }
    }

    fn covers(&self, getter: Getter) -> bool {
        self.compared.as_ref().is_none_or(|compared| compared.contains(&getter))
    }
}

fn url_unless_empty<'a>(getters: impl Iterator<Item = (Getter, &'a str)>) -> Option<Observation> {
    let mut getters = getters.peekable();
    getters.peek().is_some().then(|| Observation::Url(getters.collect()))
}
