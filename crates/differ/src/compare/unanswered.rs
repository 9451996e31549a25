//! What an engine leaves unanswered. A gate has to know that, or an engine could pass by saying less.

use urlproof_engines::{Getter, Observation};

use super::mistake::{Kind, Mistake};
use crate::finding::Field;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct GetterSet(u32);

impl GetterSet {
    /// The getters that `expected` has and the URL in `actual` lacks.
    #[inline]
    pub(crate) fn left_out(expected: &Observation, actual: &Observation) -> Self {
        let (Some(expected), Some(actual)) = (expected.getters(), actual.getters()) else {
            return Self::default();
        };
        let all = Getter::ALL.iter().copied();
        all.filter(|&it| actual.get(it).is_none() && expected.get(it).is_some()).collect()
    }

    pub(crate) fn has(self, getter: Getter) -> bool {
        self.0 & 1 << getter as u32 != 0
    }

    pub(crate) fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Getter> {
        Getter::ALL.iter().copied().filter(move |&getter| self.has(getter))
    }
}

impl FromIterator<Getter> for GetterSet {
    #[inline]
    fn from_iter<I: IntoIterator<Item = Getter>>(getters: I) -> Self {
        Self(getters.into_iter().fold(0, |bits, getter| bits | 1 << getter as u32))
    }
}

/// That `actual` is a skip, or else the first of `required` that it leaves out.
#[inline]
pub(super) fn mistakes(
    expected: &Observation,
    actual: &Observation,
    required: GetterSet,
) -> Vec<Mistake> {
    let field = match (expected, actual) {
        (Observation::Unsupported, _) => None,
        (_, Observation::Unsupported) => Some(Field::Failure),
        _ => {
            let left_out = GetterSet(GetterSet::left_out(expected, actual).0 & required.0);
            left_out.iter().next().map(Field::Getter)
        }
    };
    field.map(|field| Mistake::new(field, Kind::Omits)).into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_required_getter_that_the_referee_has_is_missed() {
        let url =
            |getters: &[Getter]| Observation::Url(getters.iter().map(|&it| (it, "")).collect());
        let required = [Getter::Origin, Getter::Hash].into_iter().collect();
        let field = |expected, actual| Some(mistakes(expected, actual, required).pop()?.field);
        let (whole, bare) =
            (url(&[Getter::Href, Getter::Port, Getter::Hash]), url(&[Getter::Href]));
        assert_eq!(field(&whole, &bare), Some(Field::Getter(Getter::Hash)));
        assert_eq!(field(&whole, &Observation::Unsupported), Some(Field::Failure));
        assert_eq!(field(&bare, &bare), None);
        assert_eq!(field(&Observation::Unsupported, &Observation::Unsupported), None);
    }
}
