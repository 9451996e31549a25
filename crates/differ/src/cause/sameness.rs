//! Whether two faces have the same cause.

use std::sync::LazyLock;

use rayon::prelude::*;
use urlproof_engines::Observation;

use super::face::Face;
use super::habit::Habit;
use crate::compare::features::Features;
use crate::generate::SUITE;

/// Features are enough to make an engine go wrong if this share of the cases that have them does.
/// A few go right by luck, as `file://localhost` does where the host is ignored.
const ENOUGH: f64 = 0.9;
// The shares that only arrange new findings. `cargo xtask fuzzer` shows what a change of them does.
const MOSTLY: f64 = 0.5;
const OFTEN: f64 = 0.3;
const SELDOM: f64 = 0.2;
/// A share stands out if it is this many times that of the other cases.
const STANDS_OUT: f64 = 10.0;
/// A part of the suite that is no larger than this is a corner of the standard.
const CORNER: f64 = 0.05;
/// Fewer cases than this give no share.
const LEAST_SUITE_CASES: u32 = 5;

static SUITE_FEATURES: LazyLock<Vec<Features>> =
    LazyLock::new(|| SUITE.par_iter().map(Features::of).collect());

/// For each case of the extended suite, whether the engine has it wrong, as far as that is known.
pub(crate) type SuiteVerdicts = Vec<Option<bool>>;

/// One habit describes both, or both make one mistake at one step and `new` has the trigger of `old`.
pub(super) fn is_described_by(new: &Face, old: &Face) -> bool {
    let is_same_panic = match (&new.difference.actual, &old.difference.actual) {
        (Observation::Crash(new), Observation::Crash(old)) => {
            let without_numbers = |message: &str| message.replace(|c: char| c.is_ascii_digit(), "");
            new.starts_with("panicked") && without_numbers(new) == without_numbers(old)
        }
        _ => false,
    };
    is_same_panic
        || new.description() == old.description()
            && (new.habit.is_some() || new.features.includes(&old.trigger))
}

/// How often the engine goes wrong with what two faces have in common.
struct Shares {
    /// Among the neighbours of both.
    near: f64,
    /// In the extended suite, if enough of its cases have it.
    in_suite: Option<f64>,
    /// In the rest of the suite, if that has been run.
    elsewhere: Option<f64>,
    /// The share of the suite that has what they have in common.
    extent: f64,
}

impl Shares {
    /// `None` if it is so seldom that nothing more needs to be counted.
    fn of(a: &Face, b: &Face, suite: &SuiteVerdicts) -> Option<Self> {
        let common = a.features.shared_with(&b.features);
        let count = |samples: &mut dyn Iterator<Item = (&Features, bool)>| {
            let mut counts = [[0u32; 2]; 2];
            samples.for_each(|(it, is_wrong)| {
                counts[usize::from(it.includes(&common))][usize::from(is_wrong)] += 1
            });
            counts
        };
        let share = |[right, wrong]: [u32; 2], least| {
            (right + wrong >= least).then(|| f64::from(wrong) / f64::from(right + wrong))
        };
        let mut near =
            a.neighbours.iter().chain(&b.neighbours).map(|it| (&it.features, it.is_wrong));
        // A death has no neighbours.
        let near = share(count(&mut near)[1], 1).or((!suite.is_empty()).then_some(OFTEN))?;
        let is_version = |face: &Face| face.habit == Some(Habit::UnicodeVersion);
        if near < SELDOM || is_version(a) || is_version(b) {
            return None;
        }
        let judged =
            SUITE_FEATURES.iter().zip(suite).filter_map(|(it, verdict)| Some((it, (*verdict)?)));
        let [without, with] = if suite.is_empty() { [[0; 2]; 2] } else { count(&mut { judged }) };
        Some(Self {
            near,
            in_suite: share(with, LEAST_SUITE_CASES),
            elsewhere: share(without, 1),
            extent: f64::from(with[0] + with[1]) / SUITE.len() as f64,
        })
    }

    fn are_enough(&self) -> bool {
        self.near.min(self.in_suite.unwrap_or(1.0)) >= ENOUGH
    }
}

/// What they have in common is enough to make the engine go wrong.
pub(super) fn have_enough_in_common(a: &Face, b: &Face, suite: &SuiteVerdicts) -> bool {
    Shares::of(a, b, suite).is_some_and(|shares| shares.are_enough())
}

/// How likely it is that two faces belong in one finding, if it is likely at all. This is weaker than
/// the tests above, so it only arranges new findings, and never makes one known.
pub(crate) fn kinship(earlier: &Face, later: &Face, suite: &SuiteVerdicts) -> Option<f64> {
    let is_same_mistake = earlier.mistake.kind == later.mistake.kind;
    let is_alike = match (&earlier.habit, &later.habit) {
        (Some(Habit::OwnScheme(_)), Some(Habit::OwnScheme(_))) => {
            return (earlier.mistake == later.mistake && earlier.step == later.step).then_some(1.0);
        }
        (Some(Habit::OwnScheme(_) | Habit::Unsteady), _)
        | (_, Some(Habit::OwnScheme(_) | Habit::Unsteady)) => return None,
        (Some(Habit::AsIf(a)), Some(Habit::AsIf(b))) if a == b && a.code_point() != '\t' => {
            return Some(1.0);
        }
        _ if is_same_mistake
            && later.mistake.kind.encoded_class().is_some()
            && earlier.mark() == later.mark() =>
        {
            return Some(1.0);
        }
        _ => earlier.step == later.step,
    };
    let shares = Shares::of(earlier, later, suite)?;
    let share = shares.in_suite.unwrap_or(shares.near);
    let stands_out = shares.elsewhere.is_some_and(|elsewhere| share >= STANDS_OUT * elsewhere);
    let holds_trigger = later.features.includes(&earlier.trigger) && share >= MOSTLY;
    let is_kin = (share >= OFTEN || shares.extent <= CORNER) && stands_out
        || shares.in_suite.is_some() && (is_alike && share >= OFTEN || holds_trigger);
    (shares.are_enough() || is_kin).then_some(share)
}
