//! Cases that the standard has superseded.

use std::sync::LazyLock;

use crate::files::TextFile;
use crate::{Check, Suite, Test};

/// A case file whose comments are the reasons.
static LIST: LazyLock<Suite> = LazyLock::new(|| {
    let file = TextFile::built_in("superseded.jsonl", urlproof_data::SUPERSEDED);
    Suite::parse(&file).expect("the tests read this list")
});

/// Why `test` no longer holds.
pub(crate) fn reason_of(test: &Test) -> Option<&'static str> {
    test.inherited_reason.or_else(|| test.checks.iter().find_map(reason))
}

/// Why `check` no longer holds. The same case with another expected result is not affected.
fn reason(check: &Check) -> Option<&'static str> {
    // Older copies of WPT give this base where newer ones give none.
    let base = check.case.base.as_ref().filter(|base| *base != "about:blank");
    let is_same = |listed: &&Check| {
        let (a, b) = (&listed.case, &check.case);
        a.input == b.input
            && a.base.as_ref() == base
            && a.all_ops().eq(b.all_ops())
            && listed.expected == check.expected
    };
    LIST.tests.iter().flat_map(|test| &test.checks).find(is_same).map(|listed| listed.name.as_str())
}

#[cfg(test)]
mod tests {
    use urlproof_engines::builtin;

    use super::*;

    #[test]
    fn the_model_disagrees_with_every_listed_case() {
        assert!(!LIST.tests.is_empty());
        for check in LIST.tests.iter().flat_map(|test| &test.checks) {
            let actual = builtin::spec().observe_one(&check.case);
            assert!(!actual.agrees_with(&check.expected), "{} still holds", check.case);
            assert!(reason(check).is_some());
            assert_eq!(reason(&Check { expected: actual, ..check.clone() }), None);
        }
    }
}
