//! Whether a shrunk case is one more example of a recorded bug, or another bug with its signature.

use std::collections::BTreeSet;

use urlproof_engines::{Case, Observation, builtin};
use urlproof_spec::Untraced;

use crate::finding::Variant;
use crate::memory::Features;
use crate::shrink::edits;
use crate::symptom::{self, Field, class_of};

/// A bug that shrinks to this many different cases shrinks to more, so no list of them is whole.
const BROAD: usize = 3;
/// A list keeps its simplest cases, and beyond those each that they do not cover.
const SIMPLEST_KEPT: usize = 6;
const MOST_KEPT: usize = 48;

/// The recorded cases of one bug.
pub(crate) struct Evidence {
    cases: Vec<Case>,
    shapes: BTreeSet<Shape>,
    common: Option<Features>,
}

/// What is wrong with an answer, in classes of code points.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Shape {
    /// Those that a value lacks, and those that it has instead.
    Edit([BTreeSet<u8>; 2]),
    /// Where there are no two values to compare, the odd ones of the case.
    Trigger(BTreeSet<u8>),
}

impl Shape {
    fn covers(&self, other: &Self) -> bool {
        match (self, other) {
            // Text that cannot shrink, such as Punycode, brings further classes with it.
            (Self::Trigger(mine), Self::Trigger(theirs)) => {
                mine.is_subset(theirs) && mine.is_empty() == theirs.is_empty()
            }
            _ => self == other,
        }
    }
}

impl Evidence {
    pub(crate) fn of(variants: &[Variant]) -> Self {
        let mut evidence = Self { cases: Vec::new(), shapes: BTreeSet::new(), common: None };
        variants
            .iter()
            .for_each(|it| evidence.add(it.case.clone(), shape_of(it), Features::of(&it.case)));
        evidence
    }

    fn add(&mut self, case: Case, shape: Shape, features: Features) {
        self.cases.push(case);
        self.shapes.insert(shape);
        self.common = Some(
            self.common.take().map_or(features.clone(), |common| common.shared_with(&features)),
        );
    }

    pub(crate) fn lists(&self, case: &Case) -> bool {
        self.cases.contains(case)
    }

    /// A broad bug also covers a case that is wrong in one of its shapes, and has all that its cases
    /// have in common.
    pub(crate) fn covers(&self, case: &Case, shape: &Shape, features: &Features) -> bool {
        self.lists(case)
            || self.cases.len() >= BROAD
                && self.shapes.iter().any(|mine| mine.covers(shape))
                && self.common.as_ref().is_some_and(|common| features.includes(common))
    }
}

pub(crate) fn shape_of(variant: &Variant) -> Shape {
    let expected = builtin::expected(&variant.case, &mut Untraced);
    let symptoms = symptom::symptoms(&variant.case, &expected, &variant.actual);
    shape(
        &variant.case,
        &expected,
        &variant.actual,
        symptoms.first().map_or(Field::Failure, |symptom| symptom.field),
    )
}

pub(crate) fn shape(
    case: &Case,
    expected: &Observation,
    actual: &Observation,
    field: Field,
) -> Shape {
    let values = match field {
        Field::Getter(getter) => expected.get(getter).zip(actual.get(getter)),
        _ => None,
    };
    let Some((expected, actual)) = values else {
        return Shape::Trigger(odd_classes(case));
    };
    let head = expected
        .chars()
        .zip(actual.chars())
        .take_while(|(a, b)| a == b)
        .map(|(c, _)| c.len_utf8())
        .sum();
    let (expected, actual) = (&expected[head..], &actual[head..]);
    let tail: usize = expected
        .chars()
        .rev()
        .zip(actual.chars().rev())
        .take_while(|(a, b)| a == b)
        .map(|(c, _)| c.len_utf8())
        .sum();
    Shape::Edit(
        [expected, actual].map(|side| side[..side.len() - tail].chars().map(class_of).collect()),
    )
}

/// The classes of the code points in the last text that are neither letters nor plain structure.
pub(crate) fn odd_classes(case: &Case) -> BTreeSet<u8> {
    let text = case.ops.last().map_or(&case.input, |(_, value)| value);
    text.chars().map(class_of).filter(|class| !b"a:/?#".contains(class)).collect()
}

/// Sorts `items` from simple to complex, and cuts the list down to what still covers them all. Of
/// two with one case, the first stays.
pub(crate) fn keep_telling<T>(
    items: &mut Vec<T>,
    case: impl Fn(&T) -> &Case,
    traits: impl Fn(&T) -> (Shape, Features),
) {
    items.sort_by(|a, b| edits::order(case(a), case(b)));
    items.dedup_by(|a, b| case(a) == case(b));
    let mut kept = Evidence::of(&[]);
    items.retain(|item| {
        let (shape, features) = traits(item);
        let count = kept.cases.len();
        let is_kept = count < SIMPLEST_KEPT
            || count < MOST_KEPT && !kept.covers(case(item), &shape, &features);
        if is_kept {
            kept.add(case(item).clone(), shape, features);
        }
        is_kept
    });
}

pub(crate) fn keep_telling_variants(variants: &mut Vec<Variant>) {
    keep_telling(
        variants,
        |variant| &variant.case,
        |variant| (shape_of(variant), Features::of(&variant.case)),
    );
}
