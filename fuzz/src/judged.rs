//! Holds an engine to the model, and stops the fuzzer at a finding that is not known.

use std::cell::RefCell;
use std::env;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard};

use libfuzzer_sys::Corpus;
use urlproof_differ::{Finding, Known, Watch};
use urlproof_engines::{Case, Engine, InProcess, Observation, referee};
use urlproof_runner::files::log_safe;
use urlproof_spec::Untraced;

use crate::{Subject, stop};

/// From this many differences on, the counts are printed at each power of two: an interrupted
/// libFuzzer runs no code at exit.
const FIRST_COUNT_PRINTED: u64 = 1 << 14;

/// An engine, and the model's watch over it.
pub struct Judged {
    /// The engine.
    pub engine: InProcess,
    watch: Mutex<Watch>,
    skipped: AtomicU64,
}

struct PrintCountsOnDrop(&'static Judged);

thread_local! {
    static AT_EXIT: RefCell<Vec<PrintCountsOnDrop>> = const { RefCell::new(Vec::new()) };
}

/// Tries the known findings of `subjects` before the first input, which would else be blamed for
/// the time and for any change. Their counts are printed when the fuzzer ends.
pub fn start(subjects: &[&'static Subject]) {
    let guards: Vec<_> = subjects.iter().map(|subject| PrintCountsOnDrop(subject)).collect();
    AT_EXIT.set(guards);
}

impl Judged {
    pub(crate) fn new(engine: InProcess, has_known: bool) -> Self {
        let read = || {
            Known::read(&known_folder(), &engine.info().name).unwrap_or_else(|error| stop(error))
        };
        let watch = Watch::new(engine.clone(), has_known.then(read).as_ref());
        let changed = watch.new_findings();
        if !changed.is_empty() {
            eprintln!("\nThese answers have changed since the known findings were blessed:");
            stop_for(&changed);
        }
        Self { engine, watch: Mutex::new(watch), skipped: AtomicU64::new(0) }
    }

    /// Whether the engine lacks the entry point or the calls of `case`, which is then counted as skipped.
    pub fn skips(&self, case: &Case) -> bool {
        let is_skipped = !self.engine.capabilities().allows(case);
        if is_skipped {
            self.skip();
        }
        is_skipped
    }

    /// Counts a case that was not compared, and keeps it out of the corpus.
    pub fn skip(&self) -> Corpus {
        self.skipped.fetch_add(1, Ordering::Relaxed);
        Corpus::Reject
    }

    /// Runs `case`, and stops the fuzzer if the answer shows a new finding.
    ///
    /// An input that shows a known one is kept out of the corpus. Otherwise its mutations would show
    /// it too, and the fuzzer would spend its time on recognizing known findings.
    pub fn check(&self, case: &Case) -> Corpus {
        self.judge(case, &referee::expected(case, &mut Untraced))
    }

    /// Like [`Self::check`], given what the referee expects.
    pub fn judge(&self, case: &Case, expected: &Observation) -> Corpus {
        let actual = self.engine.observe_one(case);
        match (expected, &actual) {
            (_, Observation::Crash(_)) => {}
            (Observation::Unsupported, _) | (_, Observation::Unsupported) => return self.skip(),
            _ if expected.agrees_with(&actual) => return Corpus::Keep,
            _ => {}
        }
        let (findings, differences) = {
            let mut watch = self.watch();
            (watch.check(case, expected, actual), watch.differences_and_presumed().0)
        };
        if !findings.is_empty() {
            eprintln!("\n{}", log_safe(&format!("The fuzzer's case: {case:#}")));
            eprintln!("Shrunk, and judged by the model of the standard:");
            stop_for(&findings);
        }
        if differences >= FIRST_COUNT_PRINTED && differences.is_power_of_two() {
            self.print_counts();
        }
        Corpus::Reject
    }

    fn print_counts(&self) {
        let (differences, presumed) = self.watch().differences_and_presumed();
        eprintln!(
            "{}: {differences} differences, of which {presumed} were only presumed to have a known \
             cause; {} cases skipped",
            self.engine.info(),
            self.skipped.load(Ordering::Relaxed),
        );
    }

    fn watch(&self) -> MutexGuard<'_, Watch> {
        self.watch.lock().expect("a panic ends the process")
    }
}

impl Drop for PrintCountsOnDrop {
    fn drop(&mut self) {
        self.0.print_counts();
    }
}

fn stop_for(findings: &[Finding]) {
    for finding in findings {
        anstream::eprintln!("\n{}", log_safe(&urlproof_report::finding_to_text(finding)));
    }
    if let Some(finding) = findings.first() {
        stop(format_args!("{} is wrong: new finding {}", finding.engine, finding.id));
    }
}

/// `$URLPROOF_KNOWN`; or `known` beside the executable, where a fuzzing service has put it; or the
/// project's own.
fn known_folder() -> PathBuf {
    let beside = || {
        env::current_exe()
            .ok()
            .map(|exe| exe.with_file_name("known"))
            .filter(|folder| folder.is_dir())
    };
    let own = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../wpt-data/known");
    env::var_os("URLPROOF_KNOWN").map(PathBuf::from).or_else(beside).unwrap_or_else(own)
}
