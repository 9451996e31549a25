//! Sets of the model's steps.

use std::sync::LazyLock;

use urlproof_engines::{Capabilities, Case, Setter, referee};
use urlproof_spec::{Event, Role, Step, StepName as S, Tracer};

pub(crate) const WORDS: usize = 4;

/// Conditions for which the standard has no step, but parsers have code. They count as steps.
#[derive(Clone, Copy)]
enum Condition {
    EmptyNonSpecialHost = WORDS as isize * 64 - 2,
    InvalidPunycode,
}

/// As a tracer, it collects the steps that are taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct StepSet {
    pub(crate) bits: [u64; WORDS],
}

/// The plainest URLs of each kind.
pub(crate) fn plain_cases() -> impl Iterator<Item = Case> {
    let urls =
        ["a:a?a#a", "a:/a/", "a://a", "a://a?", "a://a#", "ws:a", "ws://a/?", "file:", "file://a/"];
    let setter = Case::new("a:/").with_op(Setter::Pathname, "a");
    urls.into_iter().chain(["file:///"]).map(Case::new).chain([setter])
}

/// The steps of [`plain_cases`]. They say nothing about why a case goes wrong.
pub(crate) static PLAIN: LazyLock<StepSet> = LazyLock::new(|| {
    let mut steps = StepSet::default();
    plain_cases().for_each(|case| drop(referee::expected(&case, &mut steps)));
    steps
});

static ROUTINE: LazyLock<StepSet> =
    LazyLock::new(|| Step::all().filter(|step| step.role() == Role::Routine).collect());

static REFUSING: LazyLock<StepSet> =
    LazyLock::new(|| Step::all().filter(|step| step.role() == Role::Refusal).collect());

/// Steps that a case comes to take merely by being shorter.
const OF_BEING_SHORTER: StepSet = StepSet::named(&[
    S::Ipv4Short,
    S::Ipv6Compress,
    S::Ipv6Uncompressed,
    S::PathDoubleDotLast,
    S::SearchList,
    S::UpdateNull,
]);
const OF_NUMBERS: StepSet = StepSet::named(&[S::Ipv4Hex, S::Ipv4Octal, S::Ipv4NoDigits]);
const REFUSING_IPV4: StepSet =
    StepSet::named(&[S::Ipv4TooManyParts, S::Ipv4NotNumeric, S::Ipv4PartTooBig, S::Ipv4LastTooBig]);

impl StepSet {
    const fn named(names: &[S]) -> Self {
        let (mut steps, mut place) = (Self { bits: [0; WORDS] }, 0);
        while place < names.len() {
            steps.insert(names[place] as usize);
            place += 1;
        }
        steps
    }

    pub(crate) fn contains(&self, step: Step) -> bool {
        self.bits[step.index() / 64] & 1 << (step.index() % 64) != 0
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub(crate) fn has_refusal(&self) -> bool {
        !self.shared_with(&REFUSING).is_empty()
    }

    /// The steps that handle a special case or refuse.
    pub(crate) fn special_cases(&self) -> Self {
        self.without(&ROUTINE)
    }

    pub(crate) fn without(&self, other: &Self) -> Self {
        Self { bits: std::array::from_fn(|index| self.bits[index] & !other.bits[index]) }
    }

    pub(crate) fn shared_with(&self, other: &Self) -> Self {
        Self { bits: std::array::from_fn(|index| self.bits[index] & other.bits[index]) }
    }

    pub(crate) fn with(&self, other: &Self) -> Self {
        Self { bits: std::array::from_fn(|index| self.bits[index] | other.bits[index]) }
    }

    /// The special cases that these steps raise, and those of a larger case did not.
    pub(crate) fn beyond(&self, larger: &Self) -> Self {
        let new = self.special_cases().without(larger).without(&OF_BEING_SHORTER);
        // An address that is refused may hold numbers that were never read.
        if larger.without(&REFUSING_IPV4) == *larger { new } else { new.without(&OF_NUMBERS) }
    }

    #[inline]
    const fn insert(&mut self, index: usize) {
        self.bits[index / 64] |= 1 << (index % 64);
    }
}

impl FromIterator<Step> for StepSet {
    fn from_iter<I: IntoIterator<Item = Step>>(steps: I) -> Self {
        let mut set = Self::default();
        steps.into_iter().for_each(|step| set.insert(step.index()));
        set
    }
}

impl Tracer for StepSet {
    const VALIDATION: bool = false;

    #[inline(always)]
    fn step(&mut self, event: Event<'_>) {
        self.insert(event.step.index());
        match event.step.id() {
            S::HostSet if event.text.is_empty() => {
                self.insert(Condition::EmptyNonSpecialHost as usize)
            }
            S::DomainAscii if has_invalid_punycode(event.text) => {
                self.insert(Condition::InvalidPunycode as usize)
            }
            _ => {}
        }
    }
}

fn has_invalid_punycode(domain: &str) -> bool {
    domain.contains("xn--") && idna::domain_to_ascii(domain).is_err()
}

/// The steps of the model that none of `cases` takes.
///
/// The steps of `searchParams` calls, elements and static methods are listed only if one of the
/// cases goes beyond the constructor and the setters.
pub fn steps_not_taken(cases: impl IntoIterator<Item = Case>) -> Vec<Step> {
    let (mut taken, mut has_whole_api) = (StepSet::default(), false);
    for case in cases {
        referee::expected(&case, &mut taken);
        has_whole_api |= !Capabilities::NONE.allows(&case);
    }
    steps_within_reach(has_whole_api).filter(|&step| !taken.contains(step)).collect()
}

/// Every step, or only those that the constructor and the setters can take.
#[doc(hidden)]
pub fn steps_within_reach(has_whole_api: bool) -> impl Iterator<Item = Step> {
    Step::all().filter(move |step| has_whole_api || step.id() <= S::UrlencodedPair)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn raises_more(smaller: &str, larger: &str) -> bool {
        let [smaller, larger] = [smaller, larger].map(|input| {
            let mut steps = StepSet::default();
            referee::expected(&Case::new(input), &mut steps);
            steps
        });
        !smaller.beyond(&larger).without(&PLAIN).is_empty()
    }

    #[test]
    fn the_conditions_have_room_after_the_steps() {
        assert!(Step::all().len() <= Condition::EmptyNonSpecialHost as usize);
    }

    #[test]
    fn a_cut_can_raise_a_special_case() {
        assert!(raises_more("a://", "a://h"));
        assert!(raises_more("ws:xn--", "ws:xn--9ca"));
        assert!(raises_more("a:/.", "a:/.a"));
        assert!(!raises_more("ws:a", "https://example.com/x"));
        assert!(!raises_more("ws:1", "ws:1.2.3.4"));
        assert!(!raises_more("a:/..", "a:/../b"));
    }
}
