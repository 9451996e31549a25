//! Whether two faces have the same cause.

use std::sync::{Arc, LazyLock};

use rayon::prelude::*;
use urlproof_engines::Observation;

use super::face::Face;
use super::habit::Habit;
use crate::compare::features::Features;
use crate::generate::SUITE;

/// Features are enough to make an engine go wrong if this share of the cases that have them does.
/// A few go right by luck, as `file://localhost` does where the host is ignored.
const ENOUGH: f64 = 0.9;
/// Less is asked of what only arranges new findings. `cargo xtask fuzzer` shows what a change does.
const MANY: f64 = 0.3;
/// Few code points are ever pivots, so among more causes than this two share one by chance.
const FEW_CAUSES: usize = 8;
/// Fewer cases of the suite than this say nothing.
const LEAST_CASES: f64 = 5.0;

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
    let is_same_misreading = matches!(old.habit, Some(Habit::AsIf(misreading))
        if new.setting() == old.setting() && misreading.reproduces(&new.difference) == Some(true));
    is_same_panic
        || is_same_misreading
        || new.description() == old.description()
            && (new.habit.is_some() || new.exact.features.includes(&old.trigger))
}

/// How many cases an engine has right and wrong.
#[derive(Clone, Copy, Default)]
struct Counts {
    right: f64,
    wrong: f64,
}

impl Counts {
    /// Of the samples that have `features`, and of the rest.
    fn split<'a>(
        features: &Features,
        samples: impl Iterator<Item = (&'a Features, bool)>,
    ) -> [Self; 2] {
        let mut both = [Self::default(); 2];
        for (sample, is_wrong) in samples {
            let counts = &mut both[usize::from(!sample.includes(features))];
            *(if is_wrong { &mut counts.wrong } else { &mut counts.right }) += 1.0;
        }
        both
    }

    fn all(self) -> f64 {
        self.right + self.wrong
    }

    fn wrong_share(self) -> f64 {
        self.wrong / self.all().max(1.0)
    }
}

/// How the engine does on the cases that have what two faces have in common.
struct InCommon {
    /// The share that goes wrong among the neighbours. Both faces weigh the same, as a long case has
    /// many neighbours that are all but the same.
    near: f64,
    in_suite: Counts,
    rest_of_suite: Counts,
}

impl InCommon {
    /// `None` if it goes wrong too seldom for the suite to be worth counting.
    fn of(a: &Face, b: &Face, suite: &SuiteVerdicts, least: f64) -> Option<Self> {
        // Smallest cases share plain features, such as no slashes after `ws:`, that the suite lacks.
        let common = a.exact.shared_with(&b.exact).without_plain();
        let shares = [a, b].map(|face| {
            let neighbours = face.neighbours.iter().map(|it| (&it.features, it.is_wrong));
            let [near, _] = Counts::split(&common, neighbours);
            (near.all() > 0.0).then(|| near.wrong_share())
        });
        let near = shares.into_iter().flatten().reduce(f64::midpoint).unwrap_or(0.0);
        let is_version = |face: &Face| face.habit == Some(Habit::UnicodeVersion);
        if near < least || is_version(a) || is_version(b) {
            return None;
        }
        let judged = suite
            .iter()
            .enumerate()
            .filter_map(|(place, it)| Some((&SUITE_FEATURES[place], (*it)?)));
        let [in_suite, rest_of_suite] = Counts::split(&common, judged);
        Some(Self { near, in_suite, rest_of_suite })
    }

    /// By the suite, if it has enough such cases, as neighbours are wrong more often than others.
    fn wrong_share(&self) -> f64 {
        if self.in_suite.all() >= LEAST_CASES { self.in_suite.wrong_share() } else { self.near }
    }

    fn is_enough(&self) -> bool {
        self.near.min(self.wrong_share()) >= ENOUGH
    }

    /// Whether these cases go wrong so much more often than the rest that, of so many `causes`, two
    /// are unlikely to have met in them by chance.
    fn stands_out(&self, causes: usize) -> bool {
        // Laplace's rule, as a rest of few cases or none is no evidence that the engine is right elsewhere.
        let rest = self.rest_of_suite;
        self.wrong_share() >= 2.0 * causes as f64 * (rest.wrong + 1.0) / (rest.all() + 2.0)
    }

    /// Whether the suite's cases often go wrong here, or are few and the neighbours often do.
    fn is_troubled_corner(&self) -> bool {
        let (inside, outside) = (self.in_suite.all(), self.rest_of_suite.all());
        self.in_suite.wrong_share() >= MANY || self.near >= MANY && inside < outside * MANY
    }
}

/// What they have in common is enough to make the engine go wrong.
pub(super) fn have_enough_in_common(a: &Face, b: &Face, suite: &SuiteVerdicts) -> bool {
    InCommon::of(a, b, suite, ENOUGH).is_some_and(|common| common.is_enough())
}

/// Whether a face belongs in one finding with the simpler faces of `group`. This is weaker than the
/// tests above, so it only arranges new findings, and never makes one known.
pub(super) fn is_akin(
    group: &[Arc<Face>],
    face: &Face,
    suite: &SuiteVerdicts,
    causes: usize,
) -> bool {
    let first = &group[0];
    match (&first.habit, &face.habit) {
        (Some(Habit::OwnScheme(_)), Some(Habit::OwnScheme(_))) => {
            return group.iter().any(|it| it.mistake == face.mistake && it.step == face.step);
        }
        (Some(Habit::OwnScheme(_) | Habit::Unsteady), _)
        | (_, Some(Habit::OwnScheme(_) | Habit::Unsteady)) => return false,
        (Some(Habit::KeepsSurrogates), Some(Habit::KeepsSurrogates)) => return true,
        (Some(Habit::AsIf(a)), Some(Habit::AsIf(b))) if a == b && a.code_point() != '\t' => {
            return true;
        }
        _ => {}
    }
    let last_op = |it: &Face| it.setting().1;
    let is_at_same_step = first.step == face.step
        && (last_op(first) == last_op(face) || first.mistake == face.mistake);
    // A percent-encode set is written as ranges, so one slip takes out a run of code points.
    let is_same_encoding = |other: &Arc<Face>| {
        other.mark().zip(face.mark()).is_some_and(|(a, b)| match u32::from(a).abs_diff(b.into()) {
            0 => other.mistake.kind == face.mistake.kind,
            1 => other.mistake.is_like(face.mistake) && other.step == face.step,
            _ => false,
        })
    };
    let is_like_first = |common: InCommon| {
        let is_often = common.wrong_share().min(common.near) >= MANY;
        common.is_enough() || is_at_same_step && is_often && !suite.is_empty()
    };
    // These hold so seldom by chance that they may hold of any face, without chaining two bugs.
    let is_like = |other: &Arc<Face>| {
        causes <= FEW_CAUSES && !other.pivots.is_disjoint(&face.pivots)
            || InCommon::of(other, face, suite, 0.0)
                .is_some_and(|common| common.stands_out(causes) && common.is_troubled_corner())
    };
    group.iter().any(is_same_encoding)
        || InCommon::of(first, face, suite, MANY).is_some_and(is_like_first)
        || group.iter().any(is_like)
}

#[cfg(test)]
mod tests {
    use urlproof_engines::{Case, InProcess};

    use super::*;
    use crate::compare::asker::run_directly;
    use crate::testing::{bent, difference, with_asker};

    fn faces<const N: usize>(engine: &InProcess, inputs: [&str; N]) -> [Face; N] {
        inputs.map(|input| {
            let found = difference(engine, Case::new(input));
            let mistake = found.mistakes[0];
            with_asker(engine, |asker| run_directly(Face::study(asker, found, mistake)))
        })
    }

    fn refusing(is_refused: fn(&str) -> bool) -> InProcess {
        bent(move |case| {
            case.input.truncate(if is_refused(&case.input) { 0 } else { case.input.len() })
        })
    }

    #[test]
    fn one_step_is_not_enough_without_the_trigger() {
        let [invalid, valid] = faces(
            &refusing(|it| ["ws:xn--", "ws:xn--9ca"].contains(&it)),
            ["ws:xn--", "ws:xn--9ca"],
        );
        assert_eq!(invalid.description(), valid.description());
        assert!(!is_described_by(&valid, &invalid) && is_described_by(&invalid, &invalid));
    }

    #[test]
    fn a_misreading_describes_each_face_whose_answer_it_gives() {
        let engine = bent(|case| case.input = case.input.replace('^', "").replace('{', "b"));
        let [known, dot, other] = faces(&engine, ["a:/a^", "a:/.^", "a:/^{"]);
        assert!(is_described_by(&dot, &known) && !is_described_by(&other, &known));
    }

    #[test]
    fn a_shared_pivot_or_a_failing_suite_does_not_join_the_bugs_of_a_bad_engine() {
        let [first, second] = faces(&refusing(|it| it.contains('Z')), ["a:Z", "file:Z|"]);
        let (group, suite) =
            ([Arc::new(first)], (0..SUITE.len()).map(|it| Some(it % 2 == 0)).collect());
        assert!(is_akin(&group, &second, &suite, 2) && !is_akin(&group, &second, &suite, 40));
    }

    #[test]
    fn what_two_faces_share_has_to_be_wrong_wherever_it_stands() {
        let [hex, octal] = faces(&refusing(|it| it.contains('0')), ["ws:0x0", "ws:00"]);
        assert!(have_enough_in_common(&hex, &octal, &Vec::new()));
        let [caret, brace] = faces(&refusing(|it| it.contains(['^', '{'])), ["a:/^", "a:/{"]);
        assert!(!have_enough_in_common(&caret, &brace, &Vec::new()));
        let long = format!("ws:{}é", "a".repeat(100));
        let [long, short] =
            faces(&refusing(|it| it.len() > 99 || it.ends_with('ü')), [&long, "ws:ü"]);
        assert!(!have_enough_in_common(&long, &short, &Vec::new()));
    }
}
