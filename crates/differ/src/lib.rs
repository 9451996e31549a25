//! Use this crate to fuzz a URL parser against the standard, from a program or a test of your own.
//!
//! A [`Campaign`] generates cases, compares each engine with the referee or with its baseline, shrinks
//! the differences, and gives one [`Finding`] for each cause. A [`Watch`] does the same one case at a
//! time, for a fuzzer that brings its own cases. Both pass over the findings that are [`Known`].
//!
//! ```
//! use urlproof_differ::Campaign;
//! use urlproof_engines::{Case, Engine, builtin};
//!
//! let mut engines: Vec<Box<dyn Engine>> = vec![Box::new(builtin::url())];
//! let mut campaign = Campaign::new(&mut engines, 1);
//! campaign.examine(&[Case::new("https://example.com/x/C:/../y?z")])?;
//! let findings = campaign.finish(None)?.findings;
//! assert_eq!(findings[0].case, Case::new("a:/a:/.."));
//! assert_eq!(findings[0].step.anchor, "path-state");
//! # Ok::<(), urlproof_engines::EngineError>(())
//! ```

mod campaign;
mod cause;
mod compare;
mod finding;
mod generate;
#[doc(hidden)]
pub mod inputs;
mod known;
mod legacy;
mod merge;
mod order;
mod parallel;
mod roundtrip;
mod shrink;
mod steps;
#[cfg(test)]
mod testing;
mod verdict;
mod watch;

pub use campaign::{Budget, Campaign, name_causes};
#[doc(hidden)]
pub use cause::describe::guess;
pub use cause::describe::step::{Blame, blame};
pub use cause::describe::title::guess_title;
pub use finding::{
    Change, EngineSummary, Field, Finding, Findings, Impact, Opinion, Side, StepRef, Unsteady,
    Variant,
};
pub use generate::{FuzzCase, dictionary, generate, generate_for};
pub use inputs::{parse_cases, read_cases};
pub use known::Known;
pub use roundtrip::check_roundtrip;
pub use steps::{steps_not_taken, steps_within_reach};
pub use watch::{Watch, Watched};
