//! Holds the `url` crate to the model on every getter, less its known findings.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use urlproof_differ::FuzzCase;
use urlproof_fuzz::{URL, start};

fuzz_target!(init: start(&[&URL]), |case: FuzzCase| -> Corpus { URL.check(&case.0) });
