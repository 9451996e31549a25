//! All that has been learnt about one engine.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use urlproof_engines::{EngineInfo, Getter, Observation};
use urlproof_runner::short_id;

use crate::cause::Cause;
use crate::evidence::keep_telling;
use crate::finding::{EngineSummary, Finding};
use crate::known::Confirmed;
use crate::memory::{Memory, Sighting};

pub(crate) struct Subject {
    info: EngineInfo,
    pub(crate) memory: Memory,
    known: Confirmed,
    /// By id.
    pub(crate) groups: BTreeMap<String, Group>,
    pub(crate) tally: Tally,
}

/// The differences of one finding.
pub(crate) struct Group {
    /// The simplest first.
    pub(crate) causes: Vec<Arc<Cause>>,
    count: u64,
    is_known: bool,
}

#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) cases: u64,
    pub(crate) differences: u64,
    pub(crate) skipped: u64,
    unchecked: BTreeSet<Getter>,
}

impl Tally {
    /// Counts one answer, and returns whether it is wrong.
    pub(crate) fn count(&mut self, expected: &Observation, actual: &Observation) -> bool {
        let differs = crate::symptom::differs(expected, actual);
        self.cases += 1;
        self.differences += u64::from(differs);
        self.skipped +=
            u64::from(!differs && [expected, actual].contains(&&Observation::Unsupported));
        if let Observation::Url(getters) = actual {
            self.unchecked
                .extend(Getter::ALL.iter().filter(|&&getter| getters.get(getter).is_none()));
        }
        differs
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.cases += other.cases;
        self.differences += other.differences;
        self.skipped += other.skipped;
        self.unchecked.extend(other.unchecked);
    }
}

impl Subject {
    pub(crate) fn new(info: EngineInfo) -> Self {
        Self {
            info,
            memory: Memory::default(),
            known: Confirmed::default(),
            groups: BTreeMap::new(),
            tally: Tally::default(),
        }
    }

    pub(crate) fn know(&mut self, mut known: Confirmed) {
        let (spread, met) = (std::mem::take(&mut known.spread), std::mem::take(&mut known.met));
        self.known = known;
        for cause in met {
            let (id, is_known) = self.identify(&cause);
            self.groups
                .entry(id)
                .or_insert_with(|| Group::new(is_known))
                .add(Arc::new(cause), true);
        }
        for cause in spread {
            let id = short_id([&self.info.name, &cause.signature, "spread"]);
            self.groups.entry(id).or_insert_with(|| Group::new(false)).add(Arc::new(cause), true);
        }
    }

    /// Takes in what one case has shown, and returns the ids of its findings.
    pub(crate) fn record(&mut self, sightings: Vec<Sighting>) -> Vec<String> {
        let mut ids = Vec::new();
        for sighting in sightings {
            let cause = sighting.cause.clone();
            self.memory.learn(sighting);
            let (id, is_known) = self.identify(&cause);
            let is_new_case = !ids.contains(&id);
            self.groups
                .entry(id.clone())
                .or_insert_with(|| Group::new(is_known))
                .add(cause, is_new_case);
            ids.extend(is_new_case.then_some(id));
        }
        ids
    }

    /// A case that a known finding's entry does not cover is a finding of its own.
    fn identify(&self, cause: &Cause) -> (String, bool) {
        let is_known = self.known.covers(cause);
        let beyond =
            (!is_known && self.known.has_signature(cause)).then_some("beyond the known cases");
        (short_id([self.info.name.as_str(), &cause.signature].into_iter().chain(beyond)), is_known)
    }

    /// Keeps the checking of recognized differences to a small share of the work.
    pub(crate) fn ration_checks(&mut self) {
        const CASES_FOR_A_CHECK: u64 = 1000;
        const LEAST_CHECKS: u64 = 40;
        self.memory.ration(LEAST_CHECKS + self.tally.cases / CASES_FOR_A_CHECK);
    }

    pub(crate) fn finding(&self, id: &str) -> Finding {
        let group = &self.groups[id];
        let Cause { difference, symptom, step, is_unicode_version, .. } = &*group.causes[0];
        Finding {
            id: id.to_owned(),
            title: String::new(),
            baseline: None,
            change: None,
            unsteady: None,
            engine: self.info.name.clone(),
            version: self.info.version.clone(),
            case: difference.case.clone(),
            field: symptom.field,
            expected: difference.expected.clone(),
            actual: difference.actual.clone(),
            step: (*step).into(),
            count: group.count,
            known: group.is_known,
            wpt: None,
            unicode_version: *is_unicode_version,
            reach: Vec::new(),
            others: Vec::new(),
            variants: group.causes[1..].iter().map(|cause| cause.variant()).collect(),
        }
    }

    pub(crate) fn summary(&self) -> EngineSummary {
        EngineSummary {
            info: self.info.clone(),
            differences: self.tally.differences,
            skipped: self.tally.skipped,
            presumed: 0,
            exempted: BTreeMap::new(),
            unchecked: self.tally.unchecked.iter().copied().collect(),
            fixed: self.known.fixed.clone(),
        }
    }
}

impl Group {
    fn new(is_known: bool) -> Self {
        Self { causes: Vec::new(), count: 0, is_known }
    }

    pub(crate) fn is_new(&self) -> bool {
        !self.is_known && !self.causes[0].is_unicode_version
    }

    fn add(&mut self, cause: Arc<Cause>, counts: bool) {
        self.count += u64::from(counts);
        if !self.causes.iter().any(|other| other.case() == cause.case()) {
            self.causes.push(cause);
            keep_telling(
                &mut self.causes,
                |cause| cause.case(),
                |cause| (cause.shape.clone(), cause.features.clone()),
            );
        }
    }
}
