//! Text for a terminal.

mod findings;
mod run;

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;
use urlproof_differ::StepRef;
use urlproof_engines::{Observation, text};
use urlproof_runner::StandardChange;

pub use self::findings::{finding_to_text, steps_to_text};
use crate::cause::Cause;
use crate::contrast::{Contrast, Piece};
use crate::{Report, wording};

pub(crate) const WIDTH: usize = 80;
pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const DIM: Style = Style::new().dimmed();
pub(crate) const RED: Style = AnsiColor::Red.on_default().bold();
pub(crate) const GREEN: Style = AnsiColor::Green.on_default().bold();
pub(crate) const YELLOW: Style = AnsiColor::Yellow.on_default().bold();

pub(crate) fn report(report: &Report) -> String {
    let imports: String =
        wording::import_summaries(&report.runs).iter().map(|it| wrap("", it)).collect();
    let runs = (!report.runs.is_empty()).then(|| run::render(report) + &imports);
    runs.into_iter()
        .chain(report.findings.as_ref().map(|it| findings::render(it, report.is_in_full)))
        .collect::<Vec<_>>()
        .join("\n")
}

/// The verdicts, after one line for each finding and fix.
pub(crate) fn summary(report: &Report) -> String {
    let runs = (!report.runs.is_empty()).then(|| run::render(report));
    // The text of runs begins with their verdicts.
    let verdicts =
        runs.iter().filter_map(|text| Some(text.split("\n\n").next()?.to_owned() + "\n"));
    verdicts.chain(report.findings.as_ref().map(findings::summary)).collect()
}

/// `prose` after `lead`, broken at spaces to fit a terminal, with its later lines indented.
pub fn wrap(lead: &str, prose: &str) -> String {
    let mut output = String::new();
    push_wrapped(&mut output, lead, prose);
    output
}

/// Appends `prose`, broken at spaces. The first line begins with `lead`, the others under its end.
pub(crate) fn push_wrapped(output: &mut String, lead: &str, prose: &str) {
    let mut line = lead.to_owned();
    for (index, word) in prose.split(' ').enumerate() {
        if index > 0 && line.width() + 1 + word.width() > WIDTH {
            push_line!(output, "{line}");
            line = " ".repeat(lead.width());
        } else if index > 0 {
            line.push(' ');
        }
        line += word;
    }
    push_line!(output, "{line}");
}

/// Appends a summary after the word that says whether all is as expected.
fn push_verdict(output: &mut String, is_ok: bool, summary: &str) {
    let (style, word) = if is_ok { (GREEN, "ok  ") } else { (RED, "FAIL") };
    *output += &format!("{style}{word}{style:#}{}", &wrap("     ", summary)[word.len()..]);
}

/// Appends `lead` and a value, with carets under its marked pieces.
pub(crate) fn push_marked(output: &mut String, lead: &str, pieces: &[Piece], style: Style) {
    let mut carets = " ".repeat(lead.width());
    *output += lead;
    for Piece { text, is_marked } in pieces {
        *output += &if *is_marked { format!("{style}{text}{style:#}") } else { text.clone() };
        carets +=
            &if *is_marked { "^".repeat(text.width().max(1)) } else { " ".repeat(text.width()) };
    }
    push_line!(output);
    if carets.contains('^') {
        push_line!(output, "{style}{}{style:#}", carets.trim_end());
    }
}

/// Appends every field in which two answers differ, the right one first and each under its label.
pub(crate) fn push_contrast(
    output: &mut String,
    indent: usize,
    labels: [&'static str; 2],
    expected: &Observation,
    actual: &Observation,
) {
    push_rows(output, indent, &Contrast::of(labels, expected, actual), [GREEN, RED]);
}

fn push_rows(output: &mut String, indent: usize, contrast: &Contrast, styles: [Style; 2]) {
    let Contrast { labels, rows } = contrast;
    let field_width = rows.iter().map(|row| row.field.len()).max().unwrap_or(0).max(8);
    let label_width = labels[0].len().max(labels[1].len());
    for row in rows {
        let lead = |field: &str, label: &str| {
            format!("{:indent$}{field:field_width$}  {label:label_width$}  ", "")
        };
        push_marked(output, &lead(row.field, labels[0]), &row.expected, styles[0]);
        push_marked(output, &lead("", labels[1]), &row.actual, styles[1]);
    }
}

/// Appends what a step does, then its name and its link.
pub(crate) fn push_step(output: &mut String, lead: &str, step: &StepRef) {
    push_wrapped(output, lead, &wording::sentence(&step.summary));
    let (indent, name, link) =
        (" ".repeat(lead.width()), text::visible(&step.to_string()), wording::link(step));
    if indent.len() + name.width() + 2 + link.len() <= WIDTH {
        push_line!(output, "{indent}{DIM}{name}: {link}{DIM:#}");
    } else {
        push_line!(output, "{indent}{DIM}{name}{DIM:#}\n{indent}{DIM}{link}{DIM:#}");
    }
}

/// Appends the step that the failures of a group go against, whether that is a guess, and the change
/// of the standard that they have missed.
pub(crate) fn push_cause(output: &mut String, lead: &str, cause: &Cause) {
    let Some(step) = &cause.step else { return };
    let mut step = step.clone();
    if cause.has_guessed_step() {
        step.summary = format!("a guess: {}", step.summary);
    }
    push_step(output, lead, &step);
    let indent = " ".repeat(lead.width());
    cause.standard_change.iter().for_each(|change| push_standard_change(output, &indent, change));
}

pub(crate) fn push_standard_change(output: &mut String, lead: &str, change: &StandardChange) {
    push_wrapped(output, lead, &wording::standard_change(change));
    push_line!(output, "{}{DIM}{}{DIM:#}", " ".repeat(lead.width()), change.link());
}

pub(crate) fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}
