//! Use this crate to put urlproof's results before people, from a program of your own.
//!
//! - [`Explanation`] says what the standard makes of one case, and why.
//! - [`Report`] reads saved runs, findings and wptreports, and writes them in any [`Format`].
//! - [`Comparison`] and [`History`] say what changed between runs, and since when a test fails.
//! - [`Parts`] names the parts of a URL as it is typed.
//!
//! ```
//! use urlproof_engines::builtin;
//! use urlproof_report::{Comparison, Format, Report};
//! use urlproof_runner::{Data, replay};
//!
//! let mut tests = Data::embedded();
//! tests.filter("<non-spec:/>.pathname = '//p'");
//! let old = Report::from(vec![replay(&mut builtin::parser(), &tests)?]);
//! let new = Report::from(vec![replay(&mut builtin::url(), &tests)?]);
//!
//! assert_eq!(Comparison::between(&old, &new)?.regressed.len(), 1);
//! let summary = new.render(Format::Markdown)?.text.unwrap_or_default();
//! assert!(summary.starts_with("## URL tests: 1 result not as expected"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Text for a terminal holds ANSI styles; write it through `anstream`, which drops them where they
//! are not wanted. In every format, text from cases and engines is escaped.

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
mod legacy;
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
pub use text::finding_to_text;
#[doc(hidden)]
pub use text::{steps_to_text, wrap};
