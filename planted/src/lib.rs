//! Engines with known bugs, for measuring how well the extended suite and the fuzzer find bugs.
//!
//! Each is a copy of the model with one thing wrong. The [`BUGS`] were written on purpose, and the
//! [`MUTANTS`] are made mechanically. The [`REAL_MUTANTS`] are made in the same way of real parsers.
//! All are compiled once, and switched on at run time.
//!
//! ```
//! use urlproof_engines::{Case, builtin};
//! use urlproof_planted::Mutant;
//!
//! let mutant = Mutant::named("url::default_port: `22` for `21` in `\"ftp\" => Some(21)`").unwrap();
//! let case = Case::new("ftp://example.net:21");
//! assert_ne!(mutant.engine().observe_one(&case), builtin::spec().observe_one(&case));
//! ```

mod bugs;
mod catch;
mod crowd;
mod equivalent;
mod hunt;
mod mutant;
mod mutated;
mod observe_real;
mod patched;
mod switch;

pub use bugs::{BUGS, caught_by, engine};
pub use catch::{caught_mutants, checks_of, generated_checks};
pub use crowd::{BUGS_PER_ENGINE, Grouping};
pub use equivalent::stale_equivalents;
pub use hunt::{hunt, on_top_of, search};
pub use mutant::{MUTANTS, Mutant, REAL_MUTANTS, Subject, reached_by, unmutated};
pub use urlproof_real_mutants::Kind;
