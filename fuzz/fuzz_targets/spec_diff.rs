//! Holds the in-house parser to the model on every getter, with no exceptions.
#![no_main]

use std::sync::LazyLock;

use urlproof_differ::FuzzCase;
use urlproof_engines::{InProcess, Observation, builtin};
use urlproof_fuzz::PARSER;

static MODEL: LazyLock<InProcess> = LazyLock::new(builtin::spec);

libfuzzer_sys::fuzz_target!(|case: FuzzCase| {
    let FuzzCase(case) = &case;
    let (expected, actual) = (MODEL.observe_one(case), PARSER.engine.observe_one(case));
    if expected != actual || matches!(expected, Observation::Crash(_)) {
        PARSER.check(case);
        // That passes over what the standard leaves open. Even there, these two must agree.
        panic!("{case:#}\nmodel:  {expected:?}\nparser: {actual:?}");
    }
});
