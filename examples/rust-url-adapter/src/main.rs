//! The adapter, for `urlproof run|diff|explain -e cmd:PATH`.

use urlproof_harness::Parser;

fn main() -> std::process::ExitCode {
    urlproof_harness::serve(rust_url_adapter::RustUrl::engine())
}
