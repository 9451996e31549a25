//! What an engine can be asked, beyond the constructor and the setters.

use std::fmt;

use crate::{Case, Via};

/// The kinds of case that an engine takes besides `new URL` and setters, which all engines take.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Capabilities(u8);

const NAMES: [&str; 7] =
    ["searchParams", "a", "area", "parse", "canParse", "surrogates", "URLSearchParams"];

impl Capabilities {
    /// Only the constructor and the setters.
    pub const NONE: Self = Self(0);
    /// Every kind of case.
    pub const ALL: Self = Self((1 << NAMES.len()) - 1);

    /// Those with these names: `searchParams`, `a`, `area`, `parse`, `canParse`, `surrogates` and
    /// `URLSearchParams`. Other names are passed over, as a later release may know them.
    pub fn from_names<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let places = names.into_iter().filter_map(|name| NAMES.iter().position(|&it| it == name));
        Self(places.fold(0, |bits, place| bits | 1 << place))
    }

    /// Their names.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        (0..NAMES.len()).filter(move |place| self.0 & 1 << place != 0).map(|place| NAMES[place])
    }

    /// Whether the engine may be sent `case`. Lone surrogates never stand in the way: an engine
    /// that does not take them is sent U+FFFD. No engine takes what the entry point lacks.
    #[inline]
    pub fn allows(self, case: &Case) -> bool {
        (!case.has_calls() || self.has("searchParams"))
            && (case.via == Via::Constructor
                || self.has(case.via.name()) && case.fits_entry_point())
    }

    /// Whether lone surrogates reach the engine.
    #[doc(hidden)]
    pub fn takes_surrogates(self) -> bool {
        self.has("surrogates")
    }

    /// What both have.
    #[doc(hidden)]
    #[must_use]
    pub fn shared_with(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// What either has.
    #[doc(hidden)]
    #[must_use]
    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    fn has(self, name: &str) -> bool {
        self.names().any(|it| it == name)
    }
}

impl fmt::Debug for Capabilities {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.names()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Op;

    #[test]
    fn a_case_needs_its_entry_point_and_its_calls() {
        let mut case = Case::new("\u{FFFD}");
        case.set_surrogates(vec![0xD800]);
        assert!(Capabilities::NONE.allows(&case));
        case.push_op(Op::Sort);
        case.via = Via::Parse;
        let allows = |names: &str| Capabilities::from_names(names.split(' ')).allows(&case);
        assert_eq!(
            ["parse", "searchParams", "later parse searchParams"].map(allows),
            [false, false, true]
        );
        case.via = Via::A;
        assert!(!Capabilities::ALL.allows(&case));
    }
}
