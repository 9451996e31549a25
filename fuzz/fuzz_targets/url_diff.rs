//! Holds the `url` crate to the model on every getter, less its known findings.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use urlproof_differ::FuzzCase;

fuzz_target!(|case: FuzzCase| -> Corpus { urlproof_fuzz::URL.check(&case.0) });
