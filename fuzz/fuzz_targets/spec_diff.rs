//! Holds the in-house parser to the model on every getter, with no exceptions. The parser's engine
//! also holds `can_parse` to `parse` on every case.
#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target};
use urlproof_differ::FuzzCase;
use urlproof_engines::{Engine, InProcess, Observation, builtin};
use urlproof_fuzz::{PARSER, mutate, start, stop};

static MODEL: LazyLock<InProcess> = LazyLock::new(builtin::spec);

fuzz_target!(init: start(&[&PARSER]), |case: FuzzCase| -> Corpus {
    let FuzzCase(case) = &case;
    if PARSER.skips(case) {
        return Corpus::Reject;
    }
    let (expected, actual) = (MODEL.observe_one(case), PARSER.engine.observe_one(case));
    if expected != actual || matches!(expected, Observation::Crash(_)) {
        PARSER.check(case);
        // That passes over what the standard leaves open. Even there, these two must agree.
        stop(format_args!("{case:#}\nmodel:  {expected:?}\nparser: {actual:?}"));
    }
    Corpus::Keep
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutate(PARSER.engine.capabilities(), data, size, max_size, seed)
});
