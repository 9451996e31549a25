//! Recognizes a difference whose cause has been found already, without shrinking it.
//!
//! A pattern is a symptom and what a shrunk case has in common with the case that it came from. A
//! later difference with that symptom and all of those features is put down to the same cause. As
//! that is a guess, some are shrunk all the same: each at first, and fewer as the guess holds.

use std::collections::HashMap;
use std::sync::Arc;

use urlproof_engines::{Case, builtin};
use urlproof_spec::{Event, Stage, Tracer};

use crate::cause::Cause;
use crate::coverage::{Context, mix};
use crate::symptom::{self, Kind, Symptom};

const FEATURE_BITS: usize = 2048;
const MAX_PATTERNS_OF_A_SYMPTOM: usize = 128;
const MAX_SHORTCUTS: usize = 20_000;

#[derive(Default)]
pub(crate) struct Memory {
    patterns: HashMap<Symptom, Vec<Pattern>>,
    /// Where a case that is cut but not yet normalized ends up.
    shortcuts: HashMap<(Case, Symptom), Arc<Cause>>,
    pub(crate) checking: Checking,
}

/// How often a recognized difference is shrunk all the same.
#[derive(Clone, Copy, Default)]
pub(crate) enum Checking {
    #[default]
    Always,
    /// Once in a number of hits that starts at one and grows by this many 256ths with each.
    Thinning(u64),
}

impl Checking {
    fn interval(self, hits: u64) -> u64 {
        /// So that checking never ends, however long a run is.
        const MAX_INTERVAL: u64 = 4096;
        match self {
            Self::Always => 1,
            Self::Thinning(growth) => (1 + hits * growth / 256).min(MAX_INTERVAL),
        }
    }
}

struct Pattern {
    features: Features,
    cause: Arc<Cause>,
    hits: u64,
}

/// A difference that has been traced to its cause.
pub(crate) struct Sighting {
    pub(crate) cause: Arc<Cause>,
    pub(crate) symptom: Symptom,
    pub(crate) how: How,
}

pub(crate) enum How {
    /// By the pattern at this place among those of the symptom.
    Recognized(usize),
    Shrunk {
        features: Box<Features>,
        shortcut: (Case, Symptom),
    },
}

impl Memory {
    /// The cause of `symptom`, if a pattern knows it. `dice` decides whether to check the guess.
    pub(crate) fn recognize(
        &self,
        symptom: Symptom,
        features: &Features,
        dice: u64,
    ) -> Option<Sighting> {
        let matching = self
            .patterns
            .get(&symptom)?
            .iter()
            .enumerate()
            .filter(|(_, it)| features.includes(&it.features));
        let (place, pattern) = matching.max_by_key(|(_, pattern)| pattern.features.count())?;
        let interval = match self.checking {
            // Each death may cost a restart.
            Checking::Thinning(_) if symptom.kind == Kind::Dies => {
                self.checking.interval(pattern.hits).max(64)
            }
            checking => checking.interval(pattern.hits),
        };
        (!dice.is_multiple_of(interval)).then(|| Sighting {
            cause: pattern.cause.clone(),
            symptom,
            how: How::Recognized(place),
        })
    }

    /// Checks as often as it can without making more than `checks` checks, if the cases so far were
    /// to come again. Rare patterns get as many as common ones.
    pub(crate) fn ration(&mut self, checks: u64) {
        let hits = || self.patterns.values().flatten().map(|pattern| pattern.hits);
        let is_enough = |&checking: &Checking| {
            hits().map(|hits| hits * 256 / checking.interval(hits)).sum::<u64>() <= checks * 256
        };
        let mut choices =
            [0].into_iter().chain((0..16).map(|power| 1 << power)).map(Checking::Thinning);
        self.checking = choices.find(is_enough).unwrap_or(Checking::Thinning(1 << 16));
    }

    pub(crate) fn shortcut(&self, key: &(Case, Symptom)) -> Option<Arc<Cause>> {
        self.shortcuts.get(key).cloned()
    }

    /// The features of the cases that have killed the engine.
    pub(crate) fn deadly(&self) -> Vec<Features> {
        let patterns = self
            .patterns
            .iter()
            .filter(|(symptom, _)| symptom.kind == Kind::Dies)
            .flat_map(|(_, all)| all);
        patterns.map(|pattern| pattern.cause.features.clone()).collect()
    }

    pub(crate) fn learn(&mut self, Sighting { cause, symptom, how }: Sighting) {
        let patterns = self.patterns.entry(symptom).or_default();
        let (features, shortcut) = match how {
            How::Recognized(place) => return patterns[place].hits += 1,
            How::Shrunk { features, shortcut } => (*features, shortcut),
        };
        let covers = |pattern: &&mut Pattern| {
            pattern.cause.signature == cause.signature && features.includes(&pattern.features)
        };
        if let Some(pattern) = patterns.iter_mut().find(covers) {
            pattern.hits += 1;
        } else if patterns.len() < MAX_PATTERNS_OF_A_SYMPTOM {
            patterns.push(Pattern { features, cause: cause.clone(), hits: 1 });
        }
        if self.shortcuts.len() < MAX_SHORTCUTS
            && shortcut.0.texts().map(str::len).sum::<usize>() < 100
        {
            self.shortcuts.insert(shortcut, cause);
        }
    }
}

/// What the model does with a case, as a Bloom filter: its steps, and what they read.
#[derive(Clone)]
pub(crate) struct Features {
    bits: [u64; FEATURE_BITS / 64],
}

impl Features {
    pub(crate) fn of(case: &Case) -> Self {
        let features = Self { bits: [0; FEATURE_BITS / 64] };
        let mut collector = Collector { features, context: Context::default() };
        builtin::expected(case, &mut collector);
        // Each power of two that the longest text reaches is a feature, for bugs that need length.
        let length = case.texts().map(str::len).max().unwrap_or(0);
        (5..=length.max(1).ilog2())
            .for_each(|power| collector.features.insert([u32::MAX >> 12, power, 0]));
        collector.features
    }

    pub(crate) fn includes(&self, other: &Self) -> bool {
        self.bits.iter().zip(&other.bits).all(|(mine, theirs)| theirs & !mine == 0)
    }

    pub(crate) fn shared_with(&self, other: &Self) -> Self {
        Self { bits: std::array::from_fn(|index| self.bits[index] & other.bits[index]) }
    }

    pub(crate) fn count(&self) -> u32 {
        self.bits.iter().map(|word| word.count_ones()).sum()
    }

    fn insert(&mut self, feature: [u32; 3]) {
        let bit = mix(feature, FEATURE_BITS) as usize;
        self.bits[bit / 64] |= 1 << (bit % 64);
    }
}

struct Collector {
    features: Features,
    context: Context,
}

impl Tracer for Collector {
    const VALIDATION: bool = false;

    fn begin(&mut self, stage: Stage, _: &str) {
        self.context.begin(stage);
    }

    fn step(&mut self, event: Event<'_>) {
        self.context.follow(&event);
        // A shrunk case takes the plainest way to its point, with `a` for any text. Neither that way
        // nor that letter is a feature of the bug.
        let step = event.step.index() as u32;
        if !crate::steps::PLAIN.contains(event.step) {
            self.features.insert([0, step, 0]);
            self.features.insert([1 + self.context.stage, step, 0]);
        }
        if event.effect.component().is_some() {
            self.features.insert([20, self.context.scheme, 0]);
        }
        let is_text = !event.step.anchor().starts_with("scheme-");
        if let Some(c) = event.code_point.filter(|&c| is_text && !matches!(c, 'a' | '/' | ':')) {
            self.features.insert([21, step, c.into()]);
            self.features.insert([22, step, symptom::class_of(c).into()]);
        }
    }
}
