//! Findings: the new ones in full, and a few lines for each known or fixed one.

use urlproof_differ::{EngineSummary, Finding, Findings, Variant};
use urlproof_engines::text;
use urlproof_spec::Step;

use super::{
    BOLD, DIM, GREEN, RED, YELLOW, push_cause, push_rows, push_standard_change, push_step,
    push_wrapped,
};
use crate::cause::Cause;
use crate::wording::{self, Standing, WptScope, grouped, plural};
use crate::{contrast, legacy, snippet};

/// How many other cases of its cause a finding shows, unless it was asked for by its id.
const VARIANTS_SHOWN: usize = 3;
/// A longer way to an unsteady answer is left to the bug draft.
const MAX_SNIPPET_LINES: usize = 12;
const INDENT: &str = "            ";

/// With `is_in_full`, nothing is cut short.
pub(super) fn render(findings: &Findings, is_in_full: bool) -> String {
    let mut output = String::new();
    let (whole, brief): (Vec<_>, Vec<_>) =
        findings.findings.iter().partition(|finding| is_in_full || !finding.known);
    for finding in whole {
        push_finding(&mut output, finding, is_in_full);
        if let Some(scope) = WptScope::of(&findings.data) {
            let wpt = finding.wpt.as_deref().map_or(scope.no_test().to_owned(), wording::name);
            push_wrapped(&mut output, "  WPT       ", &wpt);
        }
        push_line!(output);
    }
    findings.fixes.iter().for_each(|fix| push_fix(&mut output, fix, is_in_full));
    for finding in &brief {
        let [id, engine] = [&finding.id, &finding.engine].map(|it| text::visible(it));
        let what = legacy::one_line(finding).unwrap_or_else(|| wording::title(finding));
        let impact = finding.impact.map(|it| format!(" ({it})")).unwrap_or_default();
        push_line!(output, "{DIM}known {id} {engine} {what}{impact}{DIM:#}");
    }
    if !brief.is_empty() {
        push_line!(output);
    }
    push_verdicts(&mut output, findings);
    output
}

/// One line for each fix and each finding that is not known, and then the verdicts.
pub(super) fn summary(findings: &Findings) -> String {
    let mut output = String::new();
    for finding in findings.findings.iter().filter(|finding| !finding.known) {
        push_heading(&mut output, finding);
    }
    findings.fixes.iter().for_each(|fix| push_fix_heading(&mut output, fix));
    if !output.is_empty() {
        push_line!(output);
    }
    push_verdicts(&mut output, findings);
    output
}

fn push_verdicts(output: &mut String, findings: &Findings) {
    let sources: Vec<_> = findings.data.iter().map(ToString::to_string).collect();
    let looked_up = if sources.is_empty() {
        String::new()
    } else {
        format!(" Looked up in: {}.", sources.join("; "))
    };
    let cases = wording::cases_given(findings);
    push_wrapped(output, "", &format!("{cases}, {}.{looked_up}", wording::seeds(findings)));
    findings.engines.iter().for_each(|summary| push_verdict(output, findings, summary));
    wording::why_no_pass(findings).iter().for_each(|why| push_wrapped(output, "     ", why));
    if let Some(options) = wording::accept_options(findings) {
        push_wrapped(output, "     ", wording::ACCEPT_NOTE);
        push_line!(output, "       {options}");
    }
}

fn push_verdict(output: &mut String, findings: &Findings, summary: &EngineSummary) {
    let own: Vec<_> = findings
        .findings
        .iter()
        .filter(|it| it.engine == summary.info.name && it.version == summary.info.version)
        .collect();
    let baseline = findings.baseline.as_ref().map(|it| format!(" against the baseline {it}"));
    let tally = wording::tally(findings, &own, summary.differences);
    let mut line = format!("{}{}: {tally}", summary.info, baseline.unwrap_or_default());
    if summary.skipped > 0 {
        line += &format!("; {} skipped", grouped(summary.skipped));
    }
    let is_checked =
        !findings.interrupted && findings.engine_that_skipped_all() != Some(&summary.info);
    super::push_verdict(output, is_checked && !own.iter().any(|finding| finding.is_new()), &line);
    wording::caveats(summary).iter().for_each(|caveat| push_wrapped(output, "     ", caveat));
}

/// One finding for a terminal: the case, the difference and the verdict.
pub fn finding_to_text(finding: &Finding) -> String {
    let mut output = String::new();
    push_finding(&mut output, finding, false);
    output
}

fn push_heading(output: &mut String, finding: &Finding) {
    let style = if finding.is_new() { RED } else { YELLOW };
    let mut labels: Vec<_> = finding.impact.iter().map(|it| format!("impact {it}")).collect();
    labels.push(plural(finding.count, "case"));
    labels.extend(finding.unsteady.as_ref().map(|_| "unsteady".to_owned()));
    push_line!(
        output,
        "{style}{}{style:#} {} {BOLD}{} {}{BOLD:#} ({})",
        Standing::of(finding).name().to_uppercase(),
        text::visible(&finding.id),
        text::visible(&finding.engine),
        wording::title(finding),
        labels.join(", "),
    );
}

fn push_finding(output: &mut String, finding: &Finding, is_in_full: bool) {
    push_heading(output, finding);
    match is_in_full {
        true => push_line!(output, "  {}", finding.case),
        false => push_line!(output, "  {:#}", finding.case),
    }
    push_rows(output, 2, &contrast::of_finding(finding), [GREEN, RED]);
    if let Some(standard) = contrast::standard_toward_change(finding) {
        push_line!(output, "  standard  {standard}");
    }
    contrast::worst_case(finding).iter().for_each(|it| push_variant(output, "  at worst  ", it));
    push_why(output, finding);
    push_unsteady(output, finding, is_in_full);
    if finding.unicode_version {
        push_wrapped(output, "  note      ", wording::UNICODE_NOTE);
    }
    if !finding.reach.is_empty() {
        push_wrapped(output, "  also with ", &text::visible(&finding.reach.join(", ")));
    }
    push_variants(output, finding, if is_in_full { usize::MAX } else { VARIANTS_SHOWN });
    if let Some(sides) = wording::sides(finding) {
        push_wrapped(output, "  others    ", &sides);
    }
}

fn push_why(output: &mut String, finding: &Finding) {
    let cause = Cause { standard_change: None, ..Cause::of_finding(finding) };
    push_cause(output, "  why       ", &cause);
    finding.standard_change.iter().for_each(|it| push_standard_change(output, "  since     ", it));
}

fn push_fix_heading(output: &mut String, fix: &Finding) {
    let (id, title) = (text::visible(&fix.id), wording::fix_title(fix));
    push_line!(
        output,
        "{GREEN}FIXED{GREEN:#} {id} {BOLD}{title}{BOLD:#} ({})",
        plural(fix.count, "case")
    );
}

fn push_fix(output: &mut String, fix: &Finding, is_in_full: bool) {
    push_fix_heading(output, fix);
    push_line!(output, "  {:#}", fix.case);
    let mut contrast = contrast::of_fix(fix);
    if !is_in_full {
        let field = contrast.narrowest().map(|row| row.field);
        contrast.rows.retain(|row| Some(row.field) == field);
    }
    push_rows(output, 2, &contrast, [RED, GREEN]);
    if is_in_full {
        push_why(output, fix);
        push_variants(output, fix, usize::MAX);
    } else if let Some(change) = &fix.standard_change {
        push_line!(output, "  follows   {DIM}{}{DIM:#}", change.link());
    }
    push_line!(output);
}

fn push_unsteady(output: &mut String, finding: &Finding, is_in_full: bool) {
    let Some(unsteady) = &finding.unsteady else { return };
    let script = snippet::of_finding(finding);
    let fits = is_in_full || script.lines().count() <= MAX_SNIPPET_LINES;
    let how = match (unsteady.after.is_empty(), fits) {
        (true, _) => "",
        (false, true) => " This repeats it:",
        (false, false) => " The bug draft (--format bug) has a script that repeats it.",
    };
    push_wrapped(output, "  unsteady  ", &(wording::unsteady(unsteady) + how));
    if fits && !unsteady.after.is_empty() {
        script.lines().for_each(|line| push_line!(output, "{INDENT}  {line}"));
    }
}

fn push_variants(output: &mut String, finding: &Finding, limit: usize) {
    for (index, variant) in finding.variants.iter().take(limit).enumerate() {
        push_variant(output, if index == 0 { "  also in   " } else { INDENT }, variant);
    }
    if let Some(rest @ 1..) = finding.variants.len().checked_sub(limit) {
        push_line!(output, "{INDENT}and {rest} more, which `report --finding` shows");
    }
}

fn push_variant(output: &mut String, lead: &str, variant: &Variant) {
    push_line!(output, "{lead}{:#}", variant.case);
    if let Some(row) = contrast::variant(variant) {
        push_line!(output, "{INDENT}  {DIM}{}{DIM:#}", row.in_words());
    }
}

/// A list of steps of the standard for a terminal, each with its link.
pub fn steps_to_text(steps: &[Step]) -> String {
    let mut output = String::new();
    steps.iter().for_each(|&step| push_step(&mut output, "- ", &step.into()));
    output
}
