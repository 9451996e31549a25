//! What only the files of earlier releases need.
//!
//! The first release saved findings without titles.

use urlproof_differ::Finding;
use urlproof_engines::text;

use crate::export::markdown;
use crate::wording;

/// Stands in for a missing title, and says which field is wrong.
pub(crate) fn title(finding: &Finding) -> Option<String> {
    finding.title.is_empty().then(|| wording::fault(finding.field, &finding.actual))
}

/// The same where a finding has only one line, in which its case says more than its field would.
pub(crate) fn one_line(finding: &Finding) -> Option<String> {
    finding.title.is_empty().then(|| format!("{:#}", finding.case))
}

/// The same for the heading of a bug draft, in Markdown.
pub(crate) fn draft_heading(finding: &Finding) -> Option<String> {
    let fault = title(finding)?;
    let last = finding.case.ops.last();
    let subject =
        last.map_or("URL parser".to_owned(), |(setter, _)| format!("URL {setter} setter"));
    let value = text::abridged(last.map_or(&finding.case.input, |(_, value)| value), 60);
    Some(format!("{subject} {fault}: {}", markdown::code(&text::quoted(&value))))
}
