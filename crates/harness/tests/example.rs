//! The example that the manual shows is a package of its own, so its parser is tried here.

use std::path::Path;

use urlproof_engines::{Engine, builtin};
use urlproof_harness::Parser;

#[path = "../../../examples/rust-url-adapter/src/lib.rs"]
#[allow(unreachable_pub, reason = "it is a library there")]
mod example;

#[test]
fn the_example_gives_what_the_built_in_engine_is_recorded_to_give() {
    let engine = example::RustUrl::engine();
    assert_eq!(engine.capabilities(), builtin::url().capabilities());
    let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    urlproof_harness::gate(engine, repository.join("wpt-data/expectations"));
}
