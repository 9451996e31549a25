//! The gate. `URLPROOF_BLESS=1 cargo test` records today's failures.

use urlproof_harness::Parser;

#[test]
fn conforms() {
    urlproof_harness::gate(rust_url_adapter::RustUrl::engine(), "expectations");
}
