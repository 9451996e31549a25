//! Holds the `url` crate to the model on every getter, less its known findings.
#![no_main]

urlproof_harness::fuzz_target!(urlproof_fuzz::url(), "../wpt-data/known");
