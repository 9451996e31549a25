//! The data files that `urlproof-runner` builds in.
//!
//! A packaged crate holds only the files of its own folder, so this folder is a crate. It has no
//! interface of its own: use `urlproof_runner::Pin` and `urlproof_runner::Data`.

/// The repository and the commit of WPT that `urlproof sync` fetches.
#[doc(hidden)]
pub const PIN: &str = include_str!("pin.json");

/// A case file of the tests that a change of the standard has superseded.
#[doc(hidden)]
pub const SUPERSEDED: &str = include_str!("superseded.jsonl");

/// A case file of the extended suite's corners.
#[doc(hidden)]
pub const CORNERS: &str = include_str!("extended/corners.jsonl");

/// The commits of the standard that changed a result, each with a case, one a line.
#[doc(hidden)]
pub const STANDARD_CHANGES: &str = include_str!("standard-changes.jsonl");

/// The cases of the extended suite's sweeps that `urlproof wpt-patch` offers, each with a comment.
#[doc(hidden)]
pub const PATCH: &str = include_str!("extended/patch.jsonl");
