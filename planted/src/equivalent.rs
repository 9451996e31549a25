//! Reads `equivalent.txt`: the mutants that no case can catch, and why.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use crate::Mutant;

/// The reason for each name.
static REASONS: LazyLock<BTreeMap<&str, &str>> = LazyLock::new(|| {
    let (mut reasons, mut reason) = (BTreeMap::new(), "");
    for line in include_str!("../equivalent.txt").lines() {
        if let Some(text) = line.strip_prefix("= ") {
            reason = text;
        } else if let Some(name) = line.strip_prefix("- ") {
            reasons.insert(name, reason);
        }
    }
    reasons
});

impl Mutant {
    /// Why it answers every case as the standard requires, if it is recorded to.
    pub fn why_equivalent(self) -> Option<&'static str> {
        REASONS.get(self.name).copied()
    }

    /// Whether it is recorded to answer every case as the standard requires.
    pub fn is_equivalent(self) -> bool {
        self.why_equivalent().is_some()
    }
}

/// The names that are recorded as equivalent, and that no mutant has since the model was edited.
pub fn stale_equivalents() -> impl Iterator<Item = &'static str> {
    REASONS.keys().copied().filter(|name| Mutant::named(name).is_none())
}
