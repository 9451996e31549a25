//! Commits of the standard that changed a result.

use serde::{Deserialize, Serialize};

/// A commit of whatwg/url that changed what a URL gives.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StandardChange {
    /// The day of the commit, as `YYYY-MM-DD`.
    pub date: String,
    /// The commit's abbreviated hash.
    pub commit: String,
    /// The number of its pull request.
    pub pull: u32,
    /// What the standard has said since, in one sentence.
    pub summary: String,
}
