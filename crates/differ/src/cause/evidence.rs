//! How an engine does on the cases that have what two reproducers have in common.

use std::sync::LazyLock;

use super::reproducer::Reproducer;
use crate::compare::features::Features;
use crate::generate::SUITE;
use crate::parallel;

/// With fewer matching cases than this, the suite's failure rate is not used.
const MIN_SUITE_CASES: f64 = 5.0;

static SUITE_FEATURES: LazyLock<Vec<Features>> =
    LazyLock::new(|| parallel::map(SUITE.len(), |index| Features::of(&SUITE[index])));

/// For each case of the extended suite, whether the engine has it wrong, if that could be judged.
pub(crate) type SuiteOutcomes = Vec<Option<bool>>;

/// Which of the cases that have the shared features are counted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Samples {
    All,
    /// Where the standard refuses nothing in either reproducer, none in which it does: a bug seldom
    /// gets the chance to show there.
    RefusingOnlyIfTheyDo,
}

/// How many cases an engine has right and wrong.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub(super) right: f64,
    pub(super) wrong: f64,
}

impl Counts {
    fn of<'a>(samples: impl Iterator<Item = (&'a Features, bool)>) -> Self {
        let mut counts = Self::default();
        for (_, is_wrong) in samples {
            *(if is_wrong { &mut counts.wrong } else { &mut counts.right }) += 1.0;
        }
        counts
    }

    pub(super) fn all(self) -> f64 {
        self.right + self.wrong
    }

    pub(super) fn failure_rate(self) -> f64 {
        self.wrong / self.all().max(1.0)
    }
}

/// The engine's results on the cases that have the features that two reproducers share.
pub(super) struct SharedFeatures {
    /// Both reproducers weigh the same in it, as a long case has many near-identical neighbours.
    pub(super) neighbour_failure_rate: f64,
    pub(super) in_suite: Counts,
}

impl SharedFeatures {
    /// `None` if the neighbours fail at less than `min_rate`, which spares the pass over the suite.
    pub(super) fn of(
        a: &Reproducer,
        b: &Reproducer,
        suite: &SuiteOutcomes,
        min_rate: f64,
        samples: Samples,
    ) -> Option<Self> {
        // Smallest cases share plain features, such as no slashes after `ws:`, that the suite lacks.
        let shared = a.exact.shared_with(&b.exact).without_plain();
        let skips_refusals = samples == Samples::RefusingOnlyIfTheyDo
            && [a, b].iter().all(|it| !it.difference.steps.has_refusal());
        let counts = |(features, _): &(&Features, bool)| {
            features.includes(&shared) && !(skips_refusals && features.steps().has_refusal())
        };
        let rates = [a, b].map(|reproducer| {
            let neighbours = reproducer.neighbours.iter().map(|it| (&it.features, it.is_wrong));
            let matching = Counts::of(neighbours.filter(counts));
            (matching.all() > 0.0).then(|| matching.failure_rate())
        });
        let neighbour_failure_rate =
            rates.into_iter().flatten().reduce(f64::midpoint).unwrap_or(0.0);
        if neighbour_failure_rate < min_rate || a.is_unicode_version() || b.is_unicode_version() {
            return None;
        }
        let judged = suite
            .iter()
            .enumerate()
            .filter_map(|(index, it)| Some((&SUITE_FEATURES[index], (*it)?)));
        Some(Self { neighbour_failure_rate, in_suite: Counts::of(judged.filter(counts)) })
    }

    pub(super) fn rests_on_suite(&self) -> bool {
        self.in_suite.all() >= MIN_SUITE_CASES
    }

    /// By the suite if it has enough such cases, because neighbours fail more often than others.
    pub(super) fn failure_rate(&self) -> f64 {
        match self.rests_on_suite() {
            true => self.in_suite.failure_rate(),
            false => self.neighbour_failure_rate,
        }
    }
}
