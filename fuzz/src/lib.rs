//! What the fuzz targets share: the engines with their known findings, and the mutator.

mod judged;
mod mutator;
mod record;

use std::fmt::Display;
use std::sync::LazyLock;

use urlproof_engines::{Engine, InProcess, Observation, builtin};
use urlproof_runner::files::log_safe;

pub use self::judged::{Judged, start};
pub use self::mutator::mutate;
pub use self::record::record;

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

/// Stops the fuzzer with `message`, in which no URL can pass for a command to a CI service.
#[track_caller]
pub fn stop(message: impl Display) -> ! {
    panic!("{}", log_safe(&message.to_string()))
}

fn without_known_assertions(engine: InProcess) -> InProcess {
    let (info, capabilities) = (engine.info().clone(), engine.capabilities());
    let observe = move |case: &_| match engine.observe_one(case) {
        Observation::Crash(why)
            if KNOWN_DEBUG_ASSERTIONS.iter().any(|known| why.ends_with(known)) =>
        {
            Observation::Unsupported
        }
        observation => observation,
    };
    InProcess::new(info, observe).with_capabilities(capabilities)
}
