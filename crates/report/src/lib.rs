//! Explains URLs, and turns urlproof's results into comparisons and reports.
//!
//! Text for a terminal holds ANSI styles; write it through `anstream`, which drops them where they
//! are not wanted. In every format, text from cases and engines is escaped.
//!
//! ```
//! use urlproof_report::Parts;
//!
//! let parts = Parts::of("https://example.com/bob/app.min.js?a=1#nose?b=2");
//! assert_eq!(parts.extension.as_deref(), Some(".min.js"));
//! assert_eq!(parts.anchor.as_deref(), Some("nose"));
//! ```

/// Appends a formatted line to a `String`.
macro_rules! push_line {
    ($output:expr) => { $output.push('\n') };
    ($output:expr, $($format:tt)*) => {{
        $output.push_str(&format!($($format)*));
        $output.push('\n');
    }};
}

mod age;
mod cause;
mod compare;
mod contrast;
mod counts;
mod explain;
mod export;
mod history;
mod html;
mod parts;
mod read;
mod report;
mod snippet;
mod text;
mod wording;

pub use age::AgeOptions;
pub use compare::{Change, Comparison, Reason};
pub use explain::Explanation;
#[doc(hidden)]
pub use export::wpt::wpt_entries;
pub use history::{Failing, History, Sighting};
pub use parts::Parts;
pub use report::{Document, Format, Report};
pub use text::{finding_to_text, steps_to_text, wrap};
