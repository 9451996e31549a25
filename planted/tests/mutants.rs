//! A quick part of the measurement. `cargo xtask mutants` is the whole.

use urlproof_differ::generate;
use urlproof_engines::builtin;
use urlproof_planted::unmutated;

#[test]
fn the_copy_without_a_mutant_is_the_model() {
    let (copy, model) = (unmutated(), builtin::spec());
    for case in generate(1).take(5_000) {
        assert_eq!(copy.observe_one(&case), model.observe_one(&case), "{case}");
    }
}
