//! Holds ada to the model on every getter, less its known findings.
#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{Corpus, fuzz_target};
use urlproof_engines::{InProcess, builtin};
use urlproof_fuzz::{ADA, keep_if, mutate_as, start};
use urlproof_harness::FuzzCase;

static MODEL: LazyLock<InProcess> = LazyLock::new(builtin::spec);

fuzz_target!(init: start(&[&ADA]), |case: FuzzCase| -> Corpus {
    let is_worth_keeping = ADA.check(&case.0);
    // Cargo gives ada's C++ no counters, so the model's stand in for them.
    MODEL.observe_one(&case.0);
    keep_if(is_worth_keeping)
});

mutate_as!(ADA);
