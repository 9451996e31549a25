//! Presumes the cause of a difference that is like an earlier one, to spare the experiments.
//!
//! A pattern is a mistake, and the features that a case still had after it was cut down. A later
//! difference with that mistake and all of those features is put down to the same cause. As that is
//! a guess, some are investigated all the same: each at first, and fewer as the guess holds.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use urlproof_engines::Case;

use crate::compare::features::Features;
use crate::compare::mistake::Mistake;

const MAX_PATTERNS_OF_A_MISTAKE: usize = 256;
/// The gap between two investigations of a reproducer grows by one with this many differences.
const HITS_PER_GAP_STEP: u64 = 4;
/// So that investigations never end, however long a run is.
const MAX_GAP: u64 = 8192;

/// The place of a smallest case among those that have been met.
pub(crate) type ReproducerId = usize;

#[derive(Clone, Default)]
pub(crate) struct Presumptions {
    /// The most specific first.
    by_mistake: HashMap<Mistake, Vec<(Features, ReproducerId)>>,
    hits: Vec<u64>,
}

impl Presumptions {
    /// The reproducer to presume for a mistake in `case`, unless it is this case's turn to be investigated.
    pub(crate) fn presume(
        &self,
        case: &Case,
        features: &Features,
        mistake: Mistake,
    ) -> Option<ReproducerId> {
        let reproducer = self.matching(features, mistake)?;
        let gap = (1 + self.hits[reproducer] / HITS_PER_GAP_STEP).min(MAX_GAP);
        // The case decides, and not a counter, so that threads change nothing.
        let mut dice = DefaultHasher::new();
        case.hash(&mut dice);
        (!dice.finish().is_multiple_of(gap)).then_some(reproducer)
    }

    /// The reproducer of the most specific pattern that matches.
    pub(crate) fn matching(&self, features: &Features, mistake: Mistake) -> Option<ReproducerId> {
        let mut patterns = self.by_mistake.get(&mistake)?.iter();
        Some(patterns.find(|(pattern, _)| features.includes(pattern))?.1)
    }

    pub(crate) fn learn(&mut self, mistake: Mistake, pattern: Features, reproducer: ReproducerId) {
        self.hit(reproducer);
        let patterns = self.by_mistake.entry(mistake).or_default();
        let is_covered =
            patterns.iter().any(|(old, it)| *it == reproducer && pattern.includes(old));
        if !is_covered && patterns.len() < MAX_PATTERNS_OF_A_MISTAKE {
            let place = patterns.partition_point(|(old, _)| old.count() > pattern.count());
            patterns.insert(place, (pattern, reproducer));
        }
    }

    pub(crate) fn hit(&mut self, reproducer: ReproducerId) {
        self.hits.resize(self.hits.len().max(reproducer + 1), 0);
        self.hits[reproducer] += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compare::mistake::Kind;
    use crate::finding::Field;

    #[test]
    fn a_presumption_needs_the_mistake_and_the_features_and_is_checked_ever_less() {
        let refuses = Mistake::new(Field::Failure, Kind::Refuses);
        let presumed = |patterns: &Presumptions, end: &str, mistake| {
            let cases = (0..1000).map(|number| Case::new(format!("b:/{number}{end}")));
            cases.filter(|it| patterns.presume(it, &Features::of(it), mistake).is_some()).count()
        };
        let mut patterns = Presumptions::default();
        patterns.learn(refuses, Features::of(&Case::new("a:/^")).without_plain(), 0);
        assert_eq!(presumed(&patterns, "^", refuses), 0);
        (0..400).for_each(|_| patterns.hit(0));
        assert!((950..1000).contains(&presumed(&patterns, "^", refuses)));
        assert_eq!(presumed(&patterns, "{", refuses), 0);
        assert_eq!(presumed(&patterns, "^", Mistake { kind: Kind::Accepts, ..refuses }), 0);
    }
}
