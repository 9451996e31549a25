//! Measures grouping where the truth is known: on engines with several mutants at once.

use std::fmt;

use urlproof_differ::{Campaign, Finding};
use urlproof_engines::{Engine, referee};
use urlproof_runner::{Data, extended};
use urlproof_spec::Untraced;

use crate::{MUTANTS, Mutant, REAL_MUTANTS, Subject, caught_mutants, checks_of, search};

/// How many mutants are on in one engine.
pub const BUGS_PER_ENGINE: usize = 10;

/// Mutants are chosen by the cases of the suite that are shorter than this.
const MAX_CHOOSING_BYTES: usize = 40;

/// What the fuzzer made of some engines.
#[derive(Default)]
pub struct Grouping {
    /// How many mutants were on.
    pub bugs: usize,
    /// Those that alone get the smallest case of no finding wrong.
    pub hidden: Vec<Mutant>,
    /// Each finding, with the mutants that alone get its smallest case wrong.
    pub findings: Vec<(Finding, Vec<Mutant>)>,
}

impl Grouping {
    /// Fuzzes `engines` engines, each with [`BUGS_PER_ENGINE`] mutants of `subject` that pass `wpt`.
    pub fn measure(subject: Subject, wpt: &Data, engines: usize, seed: u64, cases: u64) -> Self {
        let mut grouping = Self::default();
        for mutants in &subtle_mutants(subject, wpt, engines, seed) {
            let mut engine: [Box<dyn Engine>; 1] = [Box::new(subject.engine_with(mutants))];
            let found = search(Campaign::new(&mut engine, seed), None, cases, |_| false).0;
            let right = subject.engine_with(&[]);
            let with_owners = |finding: Finding| {
                let right = right.observe_one(&finding.case);
                let owns = |it: &&Mutant| it.engine().observe_one(&finding.case) != right;
                let owners: Vec<_> = mutants.iter().filter(owns).copied().collect();
                (finding, owners)
            };
            let findings: Vec<_> = found.findings.into_iter().map(with_owners).collect();
            let is_hidden = |it: &&Mutant| findings.iter().all(|(_, owners)| !owners.contains(it));
            grouping.hidden.extend(mutants.iter().filter(is_hidden));
            grouping.bugs += mutants.len();
            grouping.findings.extend(findings);
        }
        grouping
    }

    /// The share of the bugs that head a finding. To join everything would make it low.
    pub fn share_shown(&self) -> f64 {
        1.0 - self.hidden.len() as f64 / self.bugs as f64
    }

    /// To split everything would make this high.
    pub fn findings_per_bug(&self) -> f64 {
        self.findings.len() as f64 / self.bugs as f64
    }
}

impl fmt::Display for Grouping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { bugs, hidden, findings } = self;
        let (shown, count, each) = (bugs - hidden.len(), findings.len(), self.findings_per_bug());
        write!(
            f,
            "{shown} of {bugs} bugs head a finding, and there are {count} findings, {each:.2} a bug"
        )
    }
}

/// For each engine, mutants that pass `wpt` and fail the extended suite, chosen by `seed`. No two of
/// one engine are in the same function, where one would often keep the other from ever running.
fn subtle_mutants(subject: Subject, wpt: &Data, engines: usize, seed: u64) -> Vec<Vec<Mutant>> {
    let mut all = if subject == Subject::Model { MUTANTS.to_vec() } else { REAL_MUTANTS.clone() };
    all.retain(|mutant| mutant.subject == subject);
    fastrand::Rng::with_seed(seed).shuffle(&mut all);
    // Most candidates change nothing, and are run on every case in vain.
    let mut suite = extended::cases();
    suite.retain(|case| case.texts().all(|text| text.len() < MAX_CHOOSING_BYTES));
    let function = |mutant: &Mutant| mutant.name.split(": ").next();
    let mut chosen = vec![Vec::new(); engines];
    for candidates in all.chunks(BUGS_PER_ENGINE * 20) {
        let failing = caught_mutants(candidates.iter().copied(), checks_of(wpt));
        let passing = candidates.iter().copied().filter(|it| !failing.contains_key(it));
        let checks =
            suite.iter().map(|case| (case.clone(), referee::expected(case, &mut Untraced)));
        let shown = caught_mutants(passing, checks);
        for mutant in candidates.iter().filter(|it| shown.contains_key(it)) {
            let has_room = |it: &&mut Vec<Mutant>| {
                it.len() < BUGS_PER_ENGINE
                    && it.iter().all(|other| function(other) != function(mutant))
            };
            chosen.iter_mut().find(has_room).into_iter().for_each(|it| it.push(*mutant));
        }
        if chosen.iter().all(|it| it.len() == BUGS_PER_ENGINE) {
            break;
        }
    }
    chosen
}
