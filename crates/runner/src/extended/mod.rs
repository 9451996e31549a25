//! The project's own suites, which `urlproof run --extended` adds to WPT.

use crate::Suite;

/// The edition of the newest case.
pub const EDITION: u32 = 1;

/// The suites. Their names begin with `extended`.
pub fn suites() -> Vec<Suite> {
    Vec::new()
}
