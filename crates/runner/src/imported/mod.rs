//! Results that wptrunner wrote.

use serde::{Deserialize, Serialize};

/// What a wptreport held besides its results.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Imported {}

/// One subtest of a wptreport.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reported {}
