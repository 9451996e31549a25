//! Findings: the new ones in full, and a line or two for each known or fixed one.

use urlproof_differ::{Change, EngineSummary, Finding, Findings};
use urlproof_engines::text;
use urlproof_spec::Step;

use super::{BOLD, DIM, GREEN, RED, YELLOW, push_contrast, push_step, push_wrapped};
use crate::wording::{self, WptScope, grouped, plural};
use crate::{contrast, snippet};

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
    for fix in &findings.fixes {
        push_line!(
            output,
            "{GREEN}FIXED{GREEN:#} {} {BOLD}the baseline {}{BOLD:#} ({})\n  {:#}",
            text::visible(&fix.id),
            wording::title(fix),
            plural(fix.count, "case"),
            fix.case
        );
        if is_in_full {
            push_contrast(&mut output, 2, ["now", "baseline"], &fix.expected, &fix.actual);
            push_step(&mut output, "  why       ", &fix.step);
        }
        push_line!(output);
    }
    for finding in &brief {
        let [id, engine] = [&finding.id, &finding.engine].map(|it| text::visible(it));
        // Where an earlier release saved no title, the case says more than its field would.
        let what = match finding.title.is_empty() {
            true => format!("{:#}", finding.case),
            false => wording::title(finding),
        };
        push_line!(output, "{DIM}known {id} {engine} {what}{DIM:#}");
    }
    if !brief.is_empty() {
        push_line!(output);
    }

    let sources: Vec<_> = findings.data.iter().map(ToString::to_string).collect();
    let looked_up = if sources.is_empty() {
        String::new()
    } else {
        format!(" Looked up in: {}.", sources.join("; "))
    };
    let cases = wording::cases_given(findings);
    push_wrapped(&mut output, "", &format!("{cases}, {}.{looked_up}", wording::seeds(findings)));
    findings.engines.iter().for_each(|summary| push_summary(&mut output, findings, summary));
    output
}

fn push_summary(output: &mut String, findings: &Findings, summary: &EngineSummary) {
    let own: Vec<_> = findings
        .findings
        .iter()
        .filter(|it| it.engine == summary.info.name && it.version == summary.info.version)
        .collect();
    let count = |standing| own.iter().filter(|it| wording::standing(it) == standing).count();
    let (engine, mut parts) = match &findings.baseline {
        Some(baseline) => (
            format!("{} against the baseline {baseline}", summary.info),
            vec![
                format!("{} regressed", count("regressed") + count("new")),
                format!("{} changed", count("changed")),
                format!("{} fixed", findings.fixes.len()),
            ],
        ),
        None => (summary.info.to_string(), vec![plural(count("new"), "new finding")]),
    };
    parts.extend((count("known") > 0).then(|| format!("{} known", count("known"))));
    parts.extend(
        (count("Unicode version") > 0).then(|| "a difference of Unicode version".to_owned()),
    );
    let differences = plural(summary.differences, "differing case");
    let mut line = format!("{engine}: {}, from {differences}", parts.join(", "));
    if summary.skipped > 0 {
        line += &format!("; {} skipped", grouped(summary.skipped));
    }
    super::push_verdict(output, !own.iter().any(|finding| finding.is_new()), &line);
    wording::caveats(summary).iter().for_each(|caveat| push_wrapped(output, "     ", caveat));
}

/// One finding for a terminal: the case, the difference and the verdict.
pub fn finding_to_text(finding: &Finding) -> String {
    let mut output = String::new();
    push_finding(&mut output, finding, false);
    output
}

fn push_finding(output: &mut String, finding: &Finding, is_in_full: bool) {
    let style = if finding.is_new() { RED } else { YELLOW };
    push_line!(
        output,
        "{style}{}{style:#} {} {BOLD}{} {}{BOLD:#} ({}{})",
        wording::standing(finding).to_uppercase(),
        text::visible(&finding.id),
        text::visible(&finding.engine),
        wording::title(finding),
        plural(finding.count, "case"),
        if finding.unsteady.is_some() { ", unsteady" } else { "" },
    );
    match is_in_full {
        true => push_line!(output, "  {}", finding.case),
        false => push_line!(output, "  {:#}", finding.case),
    }
    push_contrast(output, 2, ["expected", "actual"], &finding.expected, &finding.actual);
    if let Some(baseline) = &finding.baseline {
        let verdict = if finding.change == Some(Change::Changed) { "wrong too" } else { "right" };
        push_line!(output, "  baseline  {} ({verdict})", contrast::baseline(finding, baseline));
    }
    push_step(output, "  why       ", &finding.step);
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
        let lead = if index == 0 { "  also in   " } else { INDENT };
        push_line!(output, "{lead}{:#}", variant.case);
        if let Some(row) = contrast::variant(variant) {
            push_line!(output, "{INDENT}  {DIM}{}{DIM:#}", row.in_words());
        }
    }
    if let Some(rest @ 1..) = finding.variants.len().checked_sub(limit) {
        push_line!(output, "{INDENT}and {rest} more, which `report --finding` shows");
    }
}

/// A list of steps of the standard for a terminal, each with its link.
pub fn steps_to_text(steps: &[Step]) -> String {
    let mut output = String::new();
    steps.iter().for_each(|&step| push_step(&mut output, "- ", &step.into()));
    output
}
