//! Writes down a target's cases, to measure on mutants how soon it would find a bug.

use std::env;
use std::fs::File;
use std::io::Write;
use std::sync::LazyLock;

use urlproof_engines::Case;

use crate::stop;

static FILE: LazyLock<Option<File>> = LazyLock::new(|| {
    let path = env::var_os("URLPROOF_RECORD")?;
    let file = File::create(&path);
    Some(file.unwrap_or_else(|error| stop(format_args!("{}: {error}", path.display()))))
});

/// Adds `case` as a line of JSON to the file that `$URLPROOF_RECORD` names, if it is set.
pub fn record(case: &Case) {
    if let Some(mut file) = FILE.as_ref() {
        let line = serde_json::to_string(case).expect("a case is JSON") + "\n";
        file.write_all(line.as_bytes())
            .unwrap_or_else(|error| stop(format_args!("$URLPROOF_RECORD: {error}")));
    }
}
