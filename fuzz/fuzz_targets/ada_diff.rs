//! Holds ada to the model on every getter, less its known findings.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use urlproof_differ::FuzzCase;

fuzz_target!(|case: FuzzCase| -> Corpus { urlproof_fuzz::ADA.check(&case.0) });
