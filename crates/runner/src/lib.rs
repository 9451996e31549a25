//! Replays web-platform-tests' URL data, and holds the results against expectations.
//!
//! ```
//! use urlproof_engines::builtin;
//! use urlproof_runner::{Data, replay};
//!
//! let run = replay(&mut builtin::parser(), &Data::embedded())?;
//! assert!(run.results.iter().all(|result| !result.fails_gate()));
//! # Ok::<(), urlproof_engines::EngineError>(())
//! ```

mod data;
mod error;
mod expectations;
#[doc(hidden)]
pub mod extended;
pub mod files;
#[doc(hidden)]
pub mod imported;
#[doc(hidden)]
pub mod pages;
mod replay;
mod results;
mod suite;
mod superseded;
mod sync;

pub use data::{Data, Source};
pub use error::Error;
pub use expectations::{Blessing, Expectations};
pub use replay::replay;
pub use results::{CheckResult, FailureCause, Gate, Run, SavedRuns, Status, TestResult, short_id};
pub use suite::{Check, Suite, SuiteKind, Test};
pub use sync::{Pin, sync};
