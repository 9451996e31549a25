//! The gate of `urlproof run --extended --expect`, as a test.

use std::env;
use std::error::Error;
use std::path::{Path, PathBuf};

use urlproof_differ::name_causes;
use urlproof_engines::{Engine, InProcess, text};
use urlproof_report::{Format, Report};
use urlproof_runner::{Blessing, Data, Expectations, Verdict, replay};

use crate::plain::plain;

/// Runs web-platform-tests (WPT) and the extended suite, and holds the results to the wrong values that
/// are recorded in the folder `expectations`. Call it from a `#[test]`, for which Cargo resolves a
/// relative path from the package's folder.
///
/// With `URLPROOF_BLESS=1` in the environment, it first records today's results. It runs the two
/// files of WPT that are built in, or the checkout, folder or file that `URLPROOF_WPT` names.
///
/// ```no_run
/// # use urlproof_engines::builtin::url as engine;
/// urlproof_harness::gate(engine(), "expectations");
/// ```
///
/// # Panics
///
/// If a result is not as recorded, if nothing was checked, or if a file cannot be read or written.
#[track_caller]
pub fn gate(engine: InProcess, expectations: impl AsRef<Path>) {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
    let blesses = variable("URLPROOF_BLESS").is_some_and(|value| value != "0");
    let wpt = variable("URLPROOF_WPT").map(PathBuf::from);
    let name = engine.info().to_string();
    match run(engine, expectations.as_ref(), wpt, blesses) {
        Ok(Verdict::Pass) => {}
        Ok(Verdict::Fail) => panic!(
            "{name} does not give the recorded results; URLPROOF_BLESS=1 records the new ones"
        ),
        Ok(_) => panic!("{name} skipped every case, so nothing was checked"),
        Err(error) => panic!("{}", plain(&error.to_string())),
    }
}

/// Prints the report, which the test runner shows if the test fails.
fn run(
    mut engine: InProcess,
    folder: &Path,
    wpt: Option<PathBuf>,
    blesses: bool,
) -> Result<Verdict, Box<dyn Error>> {
    // Never the synced copy, with which a test would give other results on another machine.
    let mut data = wpt.clone().map_or_else(|| Ok(Data::embedded()), |path| Data::read(&[path]))?;
    data.add_extended();
    let mut expectations = Expectations::read(folder, &engine.info().name)?;
    let mut run = replay(&mut engine, &data)?;
    if blesses {
        let Blessing { path, added, changed, removed, .. } = expectations.bless(&run)?;
        let path = text::visible(&path.to_string_lossy());
        println!("blessed {path}: {added} added, {changed} changed, {removed} removed");
    }
    expectations.judge(&mut run);
    let verdict = run.verdict();
    // The experiments take most of the time, and only a failure shows what they find.
    if verdict == Verdict::Fail {
        name_causes(&mut engine, &mut run)?;
    }

    let word = |path: &Path| text::shell_word(&path.to_string_lossy());
    let wpt = wpt.map(|path| format!(" --wpt {}", word(&path))).unwrap_or_default();
    let mut report = Report::from(vec![run]);
    report.rerun_commands =
        vec![format!("urlproof run -e cmd:ADAPTER{wpt} --extended --expect {}", word(folder))];
    print!("{}", plain(&report.render(Format::Text)?.text.unwrap_or_default()));
    if let Some(why) = expectations.why_missing() {
        println!("note: {}", plain(&why));
    }
    Ok(verdict)
}

#[cfg(test)]
mod tests {
    use urlproof_engines::{Case, EngineInfo, Observation, builtin};

    use super::*;

    /// The in-house parser, but for the inputs that begin with one of `refused`.
    fn refusing(refused: &'static [&str]) -> InProcess {
        let parser = builtin::parser();
        InProcess::new(EngineInfo::new("mine", ""), move |case: &Case| {
            match refused.iter().any(|start| case.input.starts_with(start)) {
                true => Observation::Failure,
                false => parser.observe_one(case),
            }
        })
    }

    #[test]
    fn only_the_blessed_failures_pass() {
        let folder = tempfile::tempdir().unwrap();
        let verdict = |refused, blesses| run(refusing(refused), folder.path(), None, blesses);
        assert_eq!(verdict(&["gopher:"], true).unwrap(), Verdict::Pass);
        assert_eq!(verdict(&["gopher:"], false).unwrap(), Verdict::Pass);
        assert_eq!(verdict(&["gopher:", "telnet:"], false).unwrap(), Verdict::Fail);
    }

    #[test]
    #[should_panic = "idle does not give the recorded results"]
    fn an_engine_that_skips_everything_fails() {
        let engine = InProcess::new(EngineInfo::new("idle", ""), |_| Observation::Unsupported);
        gate(engine, tempfile::tempdir().unwrap());
    }
}
