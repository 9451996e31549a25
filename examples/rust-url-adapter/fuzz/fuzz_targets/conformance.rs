//! The target for `cargo fuzz`.
#![no_main]

use urlproof_harness::Parser;

urlproof_harness::fuzz_target!(rust_url_adapter::RustUrl::engine(), "../known");
