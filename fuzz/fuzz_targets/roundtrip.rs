//! In the model and in the in-house parser, serializing and parsing again changes nothing.
#![no_main]

use std::sync::LazyLock;

use urlproof_differ::{FuzzCase, check_roundtrip};
use urlproof_engines::{Engine, InProcess, builtin};
use urlproof_fuzz::stop;

static ENGINES: LazyLock<[InProcess; 2]> = LazyLock::new(|| [builtin::spec(), builtin::parser()]);

libfuzzer_sys::fuzz_target!(|case: FuzzCase| {
    for engine in &*ENGINES {
        if let Err(answers) = check_roundtrip(engine, &case.0) {
            let ([first, again], case) = (*answers, &case.0);
            stop(format_args!("{}: {case:#}\nfirst: {first:?}\nagain: {again:?}", engine.info()));
        }
    }
});
