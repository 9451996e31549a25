//! Differential fuzzing of URL parsers against the model of the standard.
//!
//! A [`Campaign`] generates cases, compares each engine with the model, shrinks the differences,
//! blames a step of the standard and groups them into [`Finding`]s. A [`Watch`] does the same one
//! case at a time, for a fuzzer that brings its own cases.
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

mod blame;
mod campaign;
mod cause;
mod coverage;
mod diagnose;
mod evidence;
mod finding;
mod generate;
#[doc(hidden)]
pub mod inputs;
mod known;
mod memory;
mod oracle;
mod reach;
mod roundtrip;
mod shrink;
mod steps;
mod subject;
mod symptom;
mod unicode;
mod watch;

pub use blame::{Blame, blame, guess_title};
pub use campaign::Campaign;
pub use finding::{
    Change, EngineSummary, Finding, Findings, Opinion, Side, StepRef, Unsteady, Variant,
};
pub use generate::{FuzzCase, dictionary, generate};
pub use inputs::{parse_cases, read_cases};
pub use known::Known;
pub use roundtrip::check_roundtrip;
pub use steps::steps_not_taken;
pub use symptom::Field;
pub use watch::Watch;
