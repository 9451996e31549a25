//! Holds an engine to the standard under libFuzzer.

mod comparisons;
mod mutator;
#[allow(unsafe_code, reason = "it reaches into the C runtime and libFuzzer's memory")]
mod process;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{env, fmt, mem};

use urlproof_differ::{Finding, Known, Watch, Watched};
use urlproof_engines::{Case, Engine, InProcess, Observation, referee, text};
use urlproof_runner::{Error, Verdict};
use urlproof_spec::Untraced;

use self::mutator::Mutator;
use crate::plain::plain;

/// From this many differences on, the counts are printed at each power of two: an interrupted
/// libFuzzer runs no code at exit.
const FIRST_COUNT_PRINTED: u64 = 1 << 14;

/// Defines a whole target for `cargo fuzz`, in a crate that also depends on `libfuzzer-sys`.
///
/// It takes an engine, and optionally a folder of known findings, as seen from that crate's folder.
/// The target needs no corpus and no dictionary, and stops at the first finding that is not known.
///
/// ```no_run
/// #![no_main]
/// # use urlproof_engines::builtin::url as engine;
///
/// urlproof_harness::fuzz_target!(engine(), "known");
/// ```
#[macro_export]
macro_rules! fuzz_target {
    (@with $engine:expr, $known:expr) => {
        static URLPROOF_FUZZER: ::std::sync::LazyLock<&$crate::Fuzzer> =
            ::std::sync::LazyLock::new(|| $crate::Fuzzer::start($engine, $known));

        ::libfuzzer_sys::fuzz_target!(
            init: ::std::sync::LazyLock::force(&URLPROOF_FUZZER),
            |case: $crate::FuzzCase| -> ::libfuzzer_sys::Corpus {
                match URLPROOF_FUZZER.check(&case.0) {
                    true => ::libfuzzer_sys::Corpus::Keep,
                    false => ::libfuzzer_sys::Corpus::Reject,
                }
            }
        );

        ::libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
            URLPROOF_FUZZER.mutate(data, size, max_size, seed, ::libfuzzer_sys::fuzzer_mutate)
        });
    };
    ($engine:expr $(,)?) => {
        $crate::fuzz_target!(@with $engine, None);
    };
    ($engine:expr, $known:expr $(,)?) => {
        $crate::fuzz_target!(
            @with $engine,
            Some(&::std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join($known))
        );
    };
}

/// What [`fuzz_target!`] is made of, for a target that does more or runs under another fuzzer.
///
/// ```
/// use urlproof_harness::{FuzzCase, Fuzzer};
/// # use urlproof_engines::builtin::parser as engine;
///
/// let fuzzer = Fuzzer::start(engine(), None);
/// let mut data = [0; 256];
/// let size = fuzzer.mutate(&mut data, 1, 256, 7, |_data, size, _max_size| size);
/// assert!(fuzzer.check(&FuzzCase::from_bytes(&data[..size]).0));
/// ```
pub struct Fuzzer {
    engine: InProcess,
    state: Mutex<State>,
}

struct State {
    watch: Watch,
    mutator: Mutator,
    skipped: u64,
}

/// Gives a fuzzer's closing verdict when it is dropped.
struct Closing(&'static Fuzzer);

thread_local! {
    static AT_EXIT: RefCell<Vec<Closing>> = const { RefCell::new(Vec::new()) };
}

impl Fuzzer {
    /// Tries the known findings, and aborts if the engine's answers have changed since they were
    /// blessed. Call it before the first input, which would else be blamed for the time that it takes.
    ///
    /// If `known` is given, they are read from the folder in `$URLPROOF_KNOWN`, or else from `known`
    /// beside the executable, where a fuzzing service can put them, or else from that folder. The
    /// variable counts without `known` too. If they cannot be read, the process exits with 2.
    ///
    /// The engine is only ever called on the thread that calls this, and the counts are printed when
    /// that thread ends.
    pub fn start(engine: InProcess, known: Option<&Path>) -> &'static Self {
        // The differ's experiments would else call the parser from many threads. This fails only if
        // the thread is in a pool already.
        mem::forget(rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build());

        let known = read_known(&engine, known).unwrap_or_else(|error| {
            log(format_args!("error: {error}"));
            std::process::exit(2)
        });
        let watch = Watch::new(engine.clone(), known.as_ref());
        if watch.verdict() == Verdict::Fail {
            log("\nThese answers have changed since the known findings were blessed.");
            log("A build with other assertions than the blessed one can do that too.");
            stop_for(&engine, &watch.new_findings());
        }
        let state = State { watch, mutator: Mutator::new(engine.capabilities()), skipped: 0 };
        let fuzzer = Box::leak(Box::new(Self { engine, state: Mutex::new(state) }));
        AT_EXIT.with_borrow_mut(|closings| closings.push(Closing(fuzzer)));
        fuzzer
    }

    /// Runs `case`. If the answer shows a new finding, it prints that and aborts.
    ///
    /// It returns whether the input is worth keeping. One that shows a known finding is not, as its
    /// mutations would show that too. On Linux, libFuzzer is left the coverage of the engine's answer
    /// to a case that is worth keeping, and none of what ran before it.
    pub fn check(&self, case: &Case) -> bool {
        let expected = match self.engine.capabilities().allows(case) {
            true => referee::expected(case, &mut Untraced),
            false => Observation::Unsupported,
        };
        let mut state = self.state();
        process::clear_coverage();
        let actual = self.engine.observe_one(case);
        match state.watch.observe(case, &expected, actual) {
            Watched::Right => return true,
            Watched::New(findings) => {
                log(format_args!("\nThe fuzzer's case: {case:#}"));
                log("Shrunk, and judged by the model of the standard:");
                stop_for(&self.engine, &findings)
            }
            Watched::Skipped => state.skipped += 1,
            _ => {
                let (differences, _) = state.watch.differences_and_presumed();
                if differences >= FIRST_COUNT_PRINTED && differences.is_power_of_two() {
                    self.log_counts(&state);
                }
            }
        }
        // Before version 15, libFuzzer has no other way to be told to drop an input.
        process::clear_coverage();
        false
    }

    /// A custom mutator for libFuzzer, which mixes the test suites' cases, generated cases, words
    /// of the standard and constants of the parser with libFuzzer's own `mutate`. It changes the first `size` bytes of `data`, and
    /// returns their new number. `data` must have room for `max_size`.
    pub fn mutate(
        &self,
        data: &mut [u8],
        size: usize,
        max_size: usize,
        seed: u32,
        mutate: impl FnMut(&mut [u8], usize, usize) -> usize,
    ) -> usize {
        self.state().mutator.mutate(data, size, max_size, seed, mutate)
    }

    fn log_counts(&self, State { watch, skipped, .. }: &State) {
        let (differences, presumed) = watch.differences_and_presumed();
        log(format_args!(
            "{}: {differences} differences, of which {presumed} were only presumed to have a known \
             cause; {skipped} cases skipped",
            self.engine.info(),
        ));
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Closing {
    fn drop(&mut self) {
        // The lock is held if the parser itself calls `exit`, which libFuzzer goes on to report.
        let Ok(state) = self.0.state.try_lock() else { return };
        self.0.log_counts(&state);
        // A process that only starts others, as with `-fork`, is given no case to skip.
        if state.skipped > 0 && state.watch.verdict() == Verdict::NothingChecked {
            log("error: every case was skipped, so nothing was checked");
            process::change_exit_status(2);
        }
    }
}

fn read_known(engine: &InProcess, given: Option<&Path>) -> Result<Option<Known>, Error> {
    let beside = || Some(env::current_exe().ok()?.with_file_name("known")).filter(|it| it.is_dir());
    let named = env::var_os("URLPROOF_KNOWN").filter(|it| !it.is_empty()).map(PathBuf::from);
    let Some(folder) = named.or_else(|| given.map(|it| beside().unwrap_or(it.to_owned()))) else {
        return Ok(None);
    };
    let known = Known::read(&folder, &engine.info().name)?;
    if known.path().exists() {
        return Ok(Some(known));
    }
    // The suite's failures then come as inputs, for which libFuzzer writes an artifact.
    let path = text::visible(&known.path().to_string_lossy());
    log(format_args!("note: there is no {path}, so no finding is known"));
    Ok(None)
}

fn stop_for(engine: &InProcess, findings: &[Finding]) -> ! {
    for finding in findings {
        log(format_args!("\n{}", urlproof_report::finding_to_text(finding)));
    }
    let ids: Vec<_> = findings.iter().map(|finding| text::visible(&finding.id)).collect();
    log(format_args!("{} is wrong: new finding {}", engine.info(), ids.join(", ")));
    std::process::abort()
}

fn log(message: impl fmt::Display) {
    eprintln!("{}", plain(&message.to_string()));
}
