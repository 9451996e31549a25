//! Runs fixed tests on a URL parser, and holds the results to recorded expectations.
//!
//! Use this crate to put the gate of `urlproof run` into a Rust test. [`Data`] chooses the tests:
//! those of web-platform-tests (WPT), the extended suite, or your own case files. [`replay`] runs
//! them on an engine, and [`Expectations`] tells the failures that are known from those that are new.
//! [`Run::verdict`] then says whether the gate passes.
//!
//! ```
//! use urlproof_engines::builtin;
//! use urlproof_runner::{Data, Expectations, Verdict, replay};
//!
//! # let folder = tempfile::tempdir()?;
//! # let folder = folder.path();
//! let mut run = replay(&mut builtin::url(), &Data::embedded())?;
//! assert_eq!(run.verdict(), Verdict::Fail);
//!
//! // Record what the engine gets wrong today. From then on, only a change fails the gate.
//! let mut expectations = Expectations::read(folder, &run.engine.name)?;
//! expectations.bless(&run)?;
//! expectations.judge(&mut run);
//! assert_eq!(run.verdict(), Verdict::Pass);
//! # Ok::<(), Box<dyn std::error::Error>>(())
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
#[doc(hidden)]
pub mod standard_changes;
mod suite;
mod superseded;
mod sync;
mod verdict;

pub use data::{Data, Source};
pub use error::Error;
pub use expectations::{Blessing, Expectations};
pub use replay::{replay, replay_only};
#[doc(hidden)]
pub use results::short_id;
pub use results::{CheckResult, FailureCause, Gate, Run, SavedRuns, Status, TestResult};
pub use standard_changes::StandardChange;
pub use suite::{Check, Suite, SuiteKind, Test};
pub use sync::{Pin, sync};
pub use verdict::Verdict;
