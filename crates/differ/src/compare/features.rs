//! What the model does with a case, as a set that is quick to compare.

use std::ops::Range;
use std::sync::LazyLock;

use urlproof_engines::{Case, Observation, Op, Setter, Via, referee};
use urlproof_spec::{
    Component, Effect, Event, Role, Stage, StepName as S, Tracer, percent_decode_to_string,
};

use super::mistake::class_of;
use super::uts46::Uts46Rule;
use crate::order::op_rank;
use crate::steps::{self, PLAIN, StepSet};

/// The word after the steps has a bit for each kind of scheme, entry point and op, and for lengths.
/// The words after it are Bloom filters.
const SETTING: usize = steps::WORDS;
const CLASSES: Range<usize> = SETTING + 1..20;
const SPELLING: Range<usize> = 20..32;

/// The steps that a case takes, its setting, the classes of the code points that each step reads,
/// and their spelling.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Features {
    bits: [u64; SPELLING.end],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum SchemeKind {
    #[default]
    NonSpecial,
    File,
    Special,
}

impl SchemeKind {
    pub(crate) const ALL: [Self; 3] = [Self::NonSpecial, Self::File, Self::Special];

    #[inline]
    pub(crate) fn of(scheme: &str) -> Self {
        match scheme {
            "file" => Self::File,
            "http" | "https" | "ws" | "wss" | "ftp" => Self::Special,
            _ => Self::NonSpecial,
        }
    }
}

/// The features of the plainest URLs, apart from their [`SETTING`].
static OF_PLAIN_CASES: LazyLock<Features> = LazyLock::new(|| {
    let mut all = Features::default();
    for case in steps::plain_cases() {
        all.bits.iter_mut().zip(Features::of(&case).bits).for_each(|(all, bits)| *all |= bits);
    }
    all.bits[SETTING] = 0;
    all
});

impl Features {
    pub(crate) fn of(case: &Case) -> Self {
        let mut collector = Collector::default();
        collector.collect(case);
        collector.features
    }

    #[inline]
    pub(crate) fn includes(&self, other: &Self) -> bool {
        self.bits.iter().zip(&other.bits).all(|(mine, theirs)| theirs & !mine == 0)
    }

    pub(crate) fn shared_with(&self, other: &Self) -> Self {
        Self { bits: std::array::from_fn(|index| self.bits[index] & other.bits[index]) }
    }

    /// Without the features that the plainest URLs have too.
    pub(crate) fn without_plain(&self) -> Self {
        Self { bits: std::array::from_fn(|index| self.bits[index] & !OF_PLAIN_CASES.bits[index]) }
    }

    /// With code points only by their classes.
    pub(crate) fn without_spelling(&self) -> Self {
        let mut features = self.clone();
        features.bits[SPELLING].fill(0);
        features
    }

    pub(crate) fn steps(&self) -> StepSet {
        StepSet { bits: std::array::from_fn(|index| self.bits[index]) }
    }

    /// Whether it has nothing but kinds of scheme, entry points, ops and lengths.
    pub(crate) fn is_only_setting(&self) -> bool {
        self.bits.iter().enumerate().all(|(word, bits)| word == SETTING || *bits == 0)
    }

    pub(crate) fn count(&self) -> u32 {
        self.bits.iter().map(|word| word.count_ones()).sum()
    }

    pub(crate) fn has_scheme(&self, kind: SchemeKind) -> bool {
        self.bits[SETTING] & 1 << kind as u32 != 0
    }
}

/// Features, with those in the Bloom filters also listed exactly.
pub(crate) struct ExactFeatures {
    pub(crate) features: Features,
    /// Sorted, each with its bit.
    listed: Vec<(u64, usize)>,
}

impl ExactFeatures {
    pub(crate) fn of(case: &Case) -> Self {
        Self::with_expected(case).0
    }

    /// Also gives what the referee expects, which comes from the same run of the model.
    pub(crate) fn with_expected(case: &Case) -> (Self, Observation) {
        let mut collector = Collector { listed: Some(Vec::new()), ..Collector::default() };
        let expected = collector.collect(case);
        let mut listed = collector.listed.unwrap_or_default();
        listed.sort_unstable();
        listed.dedup();
        (Self { features: collector.features, listed }, expected)
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        let listed = self.listed.iter().filter(|it| other.listed.binary_search(it).is_ok());
        Self { features: self.shared_with(other), listed: listed.copied().collect() }
    }

    /// Unlike [`Features::shared_with`], it has no bit that the two share by chance.
    pub(crate) fn shared_with(&self, other: &Self) -> Features {
        let mut shared = self.features.shared_with(&other.features);
        shared.bits[CLASSES.start..].fill(0);
        for (_, bit) in self.listed.iter().filter(|it| other.listed.binary_search(it).is_ok()) {
            shared.bits[bit / 64] |= 1 << (bit % 64);
        }
        shared
    }
}

#[derive(Default)]
struct Collector {
    features: Features,
    listed: Option<Vec<(u64, usize)>>,
    steps: StepSet,
    stage: u32,
}

impl Collector {
    fn collect(&mut self, case: &Case) -> Observation {
        let expected = referee::expected(case, self);
        self.features.bits[..SETTING].copy_from_slice(&self.steps.bits);
        for op in case.all_ops() {
            if let Op::Set(Setter::Protocol, value) = op {
                self.insert_scheme(value);
            }
        }
        // A step that drops a code point, or refuses its host, does not say which it was.
        let is_punctuation = |byte: &u8| !byte.is_ascii_alphanumeric() && !b":/".contains(byte);
        for byte in case.texts().flat_map(str::bytes).filter(is_punctuation) {
            self.insert(SPELLING, [4, byte.min(0x80).into(), 0]);
        }

        let flags = [
            case.base.is_some(),
            case.encoding.is_some(),
            !case.surrogates().is_empty(),
            case.via.is_element(),
            case.via == Via::Parse,
            case.via == Via::CanParse,
            case.has_calls(),
            case.all_ops().next().is_some(),
            case.all_ops().nth(1).is_some(),
            case.via == Via::SearchParams,
        ];
        let flags = (4..).zip(flags).filter(|(_, is_set)| *is_set).map(|(bit, _)| bit);
        // For bugs that need length, each power of two that the longest text reaches is a feature.
        let longest = case.texts().map(str::len).max().unwrap_or(0);
        let lengths = (5..=longest.max(1).ilog2().min(31)).map(|power| 32 + power);
        for bit in flags.chain(case.all_ops().map(|op| 16 + op_rank(op))).chain(lengths) {
            self.features.bits[SETTING] |= 1 << bit;
        }
        expected
    }

    #[inline]
    fn insert(&mut self, words: Range<usize>, feature: [u32; 3]) {
        let packed =
            u64::from(feature[0]) << 44 ^ u64::from(feature[1]) << 22 ^ u64::from(feature[2]);
        let hash = (packed ^ packed >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
        let bit = words.start * 64 + ((hash * words.len() as u64 * 64) >> 32) as usize;
        self.features.bits[bit / 64] |= 1 << (bit % 64);
        self.listed.iter_mut().for_each(|listed| listed.push((packed, bit)));
    }

    /// A shrunk case has another scheme than `a`, `ws` or `file` only if the bug needs it.
    fn insert_scheme(&mut self, scheme: &str) {
        if scheme.len() > 2 && scheme != "file" {
            let hash =
                scheme.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31) ^ u32::from(byte));
            self.insert(CLASSES, [0, 0, hash >> 10 ^ hash & 0x3F_FFFF]);
        }
    }

    /// The code points of a domain count by what IDNA makes of them.
    fn read_domain(&mut self, text: &str) {
        for c in percent_decode_to_string(text).chars().filter(|c| !c.is_ascii()).take(16) {
            let typed = format!("a{c}");
            let status = match idna::domain_to_unicode(&typed) {
                _ if ('\u{590}'..='\u{8FF}').contains(&c) => 0,
                (_, Err(_)) => 1,
                (mapped, _) if mapped == typed => 2,
                (mapped, _) => 3 + u32::from(mapped.is_ascii()) + u32::from(mapped == "a"),
            };
            self.insert(CLASSES, [3, status, 0]);
        }
    }
}

/// Whether the step takes in its code point, and does not only look at it to choose a state.
#[inline]
fn reads_text(event: &Event<'_>) -> bool {
    matches!(event.effect, Effect::Append(_))
        || matches!(
            event.step.id(),
            S::HostAppend | S::FileHostAppend | S::QueryAppend | S::PortDigit
        )
        || event.step.role() == Role::Refusal
}

impl Tracer for Collector {
    const VALIDATION: bool = false;

    fn begin(&mut self, stage: Stage, _: &str) {
        self.stage = match stage {
            Stage::Base => 1,
            Stage::Call => 2,
            Stage::Setter(setter) => 3 + setter as u32,
            _ => 0,
        };
    }

    #[inline]
    fn step(&mut self, event: Event<'_>) {
        self.steps.step(event);
        let step = event.step.index() as u32;
        if event.effect == Effect::Set(Component::Scheme) {
            self.features.bits[SETTING] |= 1 << SchemeKind::of(event.text) as u32;
            self.insert_scheme(event.text);
        }
        if !PLAIN.contains(event.step) {
            self.insert(SPELLING, [8 + self.stage, step, 0]);
        }
        match (event.step.id(), event.code_point) {
            (S::DomainToAscii, _) => self.read_domain(&idna::domain_to_unicode(event.text).0),
            // The standard takes any Punycode in an ASCII domain, but engines still tell valid from invalid.
            (S::DomainAscii, _) if event.text.contains("xn--") => {
                let is_valid = idna::domain_to_unicode(event.text).1.is_ok();
                self.insert(CLASSES, [4, 0, 0]);
                self.insert(CLASSES, [4, 1, is_valid.into()]);
            }
            (_, Some(c)) if c != 'a' && reads_text(&event) => {
                if !c.is_ascii_alphabetic() {
                    self.insert(CLASSES, [1, step, class_of(c).into()]);
                }
                self.insert(SPELLING, [2, step, u32::from(c).min(0x80)]);
            }
            _ => {}
        }
    }

    fn refused_domain(&mut self, domain: &str) {
        for rule in Uts46Rule::broken_by(domain) {
            self.insert(CLASSES, [5, rule as u32, 0]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(larger: &str, smaller: &str, includes: bool) {
        let [larger, smaller] = [larger, smaller].map(|input| Features::of(&Case::new(input)));
        assert_eq!(larger.includes(&smaller.without_plain()), includes);
    }

    #[test]
    fn a_case_has_the_features_of_its_point_and_of_no_other() {
        check("foo://h/x^y?q", "a:/^", true);
        check("foo://h/x{y?^", "a:/^", false);
        check("http://h/^", "a:/^", false);
        check("foo://h", "a://", false);
        check("blob:x", "blob:", true);
        check("blub:x", "blob:", false);
        check("ws:b\u{FFFD}", "ws:\u{FFFF}", true);
        check("ws:xn--9ca", "ws:xn--", false);
        check("ws:bא", "ws:\u{FFFF}", false);
        check("ws:é.xn---9ca", "ws:\u{301}", false);
        check("ws:a\u{200D}\u{301}", "ws:\u{301}", false);
    }
}
