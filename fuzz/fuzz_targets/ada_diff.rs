//! Holds ada to the model on every getter, less its known findings.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use urlproof_differ::FuzzCase;
use urlproof_fuzz::{ADA, start};

fuzz_target!(init: start(&[&ADA]), |case: FuzzCase| -> Corpus { ADA.check(&case.0) });
