//! The `console` blocks of the README and the manual, run as they stand.

use std::fs;
use std::path::Path;

/// The files that the examples read.
const INPUTS: [&str; 2] = ["examples/cases.jsonl", "wpt-data/cases/empty-path.jsonl"];

#[test]
fn the_manuals_commands_print_what_it_shows() {
    let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folder = tempfile::tempdir().unwrap();
    for input in INPUTS {
        let copy = folder.path().join(input);
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        fs::copy(repository.join(input), copy).unwrap();
    }
    // The examples write files. This is the only test of its process, so it may change the folder.
    std::env::set_current_dir(&folder).unwrap();
    trycmd::TestCases::new()
        .register_bin("urlproof", Path::new(env!("CARGO_BIN_EXE_urlproof")))
        .env("URLPROOF_CACHE_DIR", "cache")
        .case(repository.join("README.md"))
        .case(repository.join("docs/*.md"));
}
