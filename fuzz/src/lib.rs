//! What the fuzz targets share: where the known findings are, and how to stop.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex};

use libfuzzer_sys::Corpus;
use urlproof_differ::{Finding, Known, Watch};
use urlproof_engines::{Case, Engine, InProcess, Observation, builtin};
use urlproof_spec::Untraced;

/// The in-house parser. Nothing is passed over for it.
pub static PARSER: Subject = Subject::new(|| Judged::new(builtin::parser(), false));
/// The `url` crate, less its known findings.
pub static URL: Subject =
    Subject::new(|| Judged::new(without_known_assertions(builtin::url()), true));
/// ada, less its known findings.
pub static ADA: Subject = Subject::new(|| Judged::new(builtin::ada(), true));

/// Assertions of `url` that are known to fail. Only `cargo fuzz` without `-O` turns them on, so they
/// cannot be in the list of known findings, which has the wrong values that other builds give.
const KNOWN_DEBUG_ASSERTIONS: [&str; 1] =
    ["self.serialization.as_bytes()[segment_start - 1] == b'/'"];

/// An engine that is set up on first use.
pub type Subject = LazyLock<Judged>;

/// An engine, and the model's watch over it.
pub struct Judged {
    /// The engine.
    pub engine: InProcess,
    watch: Mutex<Watch>,
}

impl Judged {
    fn new(engine: InProcess, has_known: bool) -> Self {
        let read = || {
            Known::read(&known_folder(), &engine.info().name)
                .unwrap_or_else(|error| panic!("{error}"))
        };
        let watch = Watch::new(engine.clone(), has_known.then(read).as_ref());
        stop_for(&watch.new_findings());
        Self { engine, watch: Mutex::new(watch) }
    }

    /// Runs `case`, and stops the fuzzer if the answer shows a new finding.
    ///
    /// An input that shows a known one is kept out of the corpus. Otherwise the fuzzer would spend
    /// its time on covering the code that recognizes known findings.
    pub fn check(&self, case: &Case) -> Corpus {
        let (expected, actual) =
            (builtin::expected(case, &mut Untraced), self.engine.observe_one(case));
        let verdict = if expected.agrees_with(&actual) { Corpus::Keep } else { Corpus::Reject };
        self.judge(case, &expected, actual);
        verdict
    }

    /// Stops the fuzzer if `actual` shows a new finding.
    pub fn judge(&self, case: &Case, expected: &Observation, actual: Observation) {
        let findings =
            self.watch.lock().expect("a panic ends the process").check(case, expected, actual);
        if !findings.is_empty() {
            eprintln!(
                "\nThe fuzzer's case: {case:#}\nShrunk, and judged by the model of the standard:"
            );
        }
        stop_for(&findings);
    }
}

fn without_known_assertions(engine: InProcess) -> InProcess {
    InProcess::new(engine.info().clone(), move |case| match engine.observe_one(case) {
        Observation::Crash(why)
            if KNOWN_DEBUG_ASSERTIONS.iter().any(|known| why.ends_with(known)) =>
        {
            Observation::Unsupported
        }
        observation => observation,
    })
}

fn stop_for(findings: &[Finding]) {
    for finding in findings {
        anstream::eprintln!("\n{}", urlproof_report::finding_to_text(finding));
    }
    if let Some(finding) = findings.first() {
        panic!("{} is wrong: new finding {}", finding.engine, finding.id);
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
