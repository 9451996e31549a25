//! Other tools' formats.

pub(crate) mod bug;
pub(crate) mod ini;
pub(crate) mod junit;
pub(crate) mod markdown;
mod subtests;
pub(crate) mod wpt;
pub(crate) mod wptreport;

use urlproof_runner::{Run, files};

/// For each run, a name that is safe as a file's and that no other run has.
fn file_stems(runs: &[Run]) -> Vec<String> {
    let stem = |(index, run): (usize, &Run)| {
        let is_shared =
            runs.iter().filter(|other| other.engine.name == run.engine.name).count() > 1;
        let name = if is_shared {
            format!("{}-{}", run.engine.name, index + 1)
        } else {
            run.engine.name.clone()
        };
        files::engine_file("".as_ref(), &name).with_extension("").to_string_lossy().into_owned()
    };
    runs.iter().enumerate().map(stem).collect()
}
