//! What the fuzz targets share: the engines, each with its known findings.

mod record;

use std::fmt::Display;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{LazyLock, Once};

use libfuzzer_sys::Corpus;
use urlproof_engines::{Case, Engine, InProcess, Observation, builtin};
use urlproof_harness::Fuzzer;
use urlproof_runner::files::log_safe;

pub use self::record::record;

/// The in-house parser. Nothing is passed over for it.
pub static PARSER: LazyLock<&Fuzzer> = LazyLock::new(|| Fuzzer::start(builtin::parser(), None));
/// The `url` crate, less its known findings.
pub static URL: LazyLock<&Fuzzer> = LazyLock::new(|| Fuzzer::start(url(), Some(Path::new(KNOWN))));
/// ada, less its known findings.
pub static ADA: LazyLock<&Fuzzer> =
    LazyLock::new(|| Fuzzer::start(builtin::ada(), Some(Path::new(KNOWN))));

const KNOWN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../wpt-data/known");

/// Assertions of `url` that are known to fail. Only `cargo fuzz` without `-O` turns them on, so they
/// cannot be in the list of known findings, which has the wrong values that other builds give.
const KNOWN_DEBUG_ASSERTIONS: [&str; 1] =
    ["self.serialization.as_bytes()[segment_start - 1] == b'/'"];

/// Tries their known findings before the first input, which would else be blamed for the time.
pub fn start(fuzzers: &[&LazyLock<&Fuzzer>]) {
    fuzzers.iter().for_each(|fuzzer| _ = LazyLock::force(fuzzer));
}

/// For a target that asks `fuzzer` only where its own quick comparison fails. The first case that
/// passes goes to it too, or it might see nothing but skips and conclude that nothing was checked.
pub fn check_first_match(fuzzer: &Fuzzer, case: &Case) {
    static FIRST: Once = Once::new();
    FIRST.call_once(|| _ = fuzzer.check(case));
}

/// The `url` crate. A case that meets one of its known assertions is counted, and gets the model's
/// answer: a skip that the known findings do not record would be a finding.
pub fn url() -> InProcess {
    static ASSERTED: AtomicU64 = AtomicU64::new(0);
    let engine = builtin::url();
    let (info, capabilities) = (engine.info().clone(), engine.capabilities());
    let observe = move |case: &_| match engine.observe_one(case) {
        Observation::Crash(why)
            if KNOWN_DEBUG_ASSERTIONS.iter().any(|known| why.ends_with(known)) =>
        {
            let count = ASSERTED.fetch_add(1, Ordering::Relaxed) + 1;
            if count.is_power_of_two() {
                eprintln!("url: {count} cases so far met a known assertion, and were not compared");
            }
            builtin::spec().observe_one(case)
        }
        observation => observation,
    };
    InProcess::new(info, observe).with_capabilities(capabilities)
}

/// Tells libFuzzer whether an input may join the corpus.
pub fn keep_if(is_worth_keeping: bool) -> Corpus {
    if is_worth_keeping { Corpus::Keep } else { Corpus::Reject }
}

/// Stops the fuzzer with `message`, in which no URL can pass for a command to a CI service.
#[track_caller]
pub fn stop(message: impl Display) -> ! {
    panic!("{}", log_safe(&message.to_string()))
}

/// Gives a target the mutator of one of the fuzzers above.
#[macro_export]
macro_rules! mutate_as {
    ($fuzzer:ident) => {
        libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
            $fuzzer.mutate(data, size, max_size, seed, libfuzzer_sys::fuzzer_mutate)
        });
    };
}
