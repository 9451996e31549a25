//! Holds the `url` crate to the model on every getter, less its known findings.
#![no_main]

use urlproof_differ::FuzzCase;

libfuzzer_sys::fuzz_target!(|case: FuzzCase| urlproof_fuzz::URL.check(&case.0));
