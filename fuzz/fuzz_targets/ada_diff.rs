//! Holds ada to the model on every getter, less its known findings.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use urlproof_engines::referee;
use urlproof_fuzz::{ADA, keep_if, mutate_as, start};
use urlproof_harness::FuzzCase;
use urlproof_spec::Untraced;

fuzz_target!(init: start(&[&ADA]), |case: FuzzCase| -> Corpus {
    let is_worth_keeping = ADA.check(&case.0);
    // Cargo gives ada's C++ no counters, so the model's stand in for them.
    std::hint::black_box(referee::expected(&case.0, &mut Untraced));
    keep_if(is_worth_keeping)
});

mutate_as!(ADA);
