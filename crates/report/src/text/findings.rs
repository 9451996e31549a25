//! Findings: the new ones in full, and a line for each known one.

use urlproof_differ::{Finding, Findings};
use urlproof_engines::text;
use urlproof_spec::Step;

use super::{BOLD, DIM, RED, YELLOW, push_contrast, push_step, push_wrapped};
use crate::wording::{self, plural};

pub(super) fn render(findings: &Findings) -> String {
    let mut output = String::new();
    for finding in findings.findings.iter().filter(|finding| !finding.known) {
        output += &finding_to_text(finding);
        if !findings.data.is_empty() {
            let wpt = finding.wpt.as_deref().map_or("no test shows it".to_owned(), wording::name);
            push_wrapped(&mut output, "  WPT       ", &wpt);
        }
        push_line!(output);
    }
    for finding in findings.findings.iter().filter(|finding| finding.known) {
        push_line!(
            output,
            "{DIM}known {} {} {:#}{DIM:#}",
            text::visible(&finding.id),
            text::visible(&finding.engine),
            finding.case
        );
    }
    if findings.findings.iter().any(|finding| finding.known) {
        push_line!(output);
    }

    let seeds: Vec<_> =
        [findings.seed].iter().chain(&findings.merged_seeds).map(u64::to_string).collect();
    let data: Vec<_> =
        findings.data.iter().map(|source| format!(" Looked up in: {source}.")).collect();
    let seed = if seeds.len() == 1 { "seed" } else { "seeds" };
    push_wrapped(
        &mut output,
        "",
        &format!(
            "{}, {seed} {}.{}",
            plural(findings.cases, "case"),
            seeds.join(", "),
            data.concat()
        ),
    );
    for summary in &findings.engines {
        let own = || {
            findings
                .findings
                .iter()
                .filter(|it| it.engine == summary.info.name && it.version == summary.info.version)
        };
        let count =
            |standing| own().filter(|finding| wording::standing(finding) == standing).count();
        let mut parts = vec![plural(count("new"), "new finding")];
        parts.extend((count("known") > 0).then(|| format!("{} known", count("known"))));
        parts.extend(
            (count("Unicode version") > 0).then(|| "a difference of Unicode version".to_owned()),
        );
        let mut line = format!(
            "{}: {}, from {}",
            summary.info,
            parts.join(", "),
            plural(summary.differences, "differing case")
        );
        if summary.skipped > 0 {
            line += &format!("; {} skipped", wording::grouped(summary.skipped));
        }
        if !summary.unchecked.is_empty() {
            let names: Vec<_> = summary.unchecked.iter().map(|getter| getter.name()).collect();
            line += &format!("; not compared, as the engine leaves them out: {}", names.join(", "));
        }
        if !summary.fixed.is_empty() {
            line += &format!(
                "; known, but no longer shown as recorded: {}",
                text::visible(&summary.fixed.join(", "))
            );
        }
        super::push_verdict(&mut output, count("new") == 0, &line);
    }
    output
}

/// One finding for a terminal: the case, the difference and the verdict.
pub fn finding_to_text(finding: &Finding) -> String {
    let mut output = String::new();
    let style = if finding.is_new() { RED } else { YELLOW };
    push_line!(
        output,
        "{style}{}{style:#} {} {BOLD}{} {}{BOLD:#} ({})",
        wording::standing(finding).to_uppercase(),
        text::visible(&finding.id),
        text::visible(&finding.engine),
        wording::fault(finding.field, &finding.actual),
        plural(finding.count, "case"),
    );
    push_line!(output, "  {:#}", finding.case);
    push_contrast(&mut output, 2, ["expected", "actual"], &finding.expected, &finding.actual);
    push_step(&mut output, "  why       ", &finding.step);
    if finding.unicode_version {
        push_wrapped(
            &mut output,
            "  note      ",
            "Versions of Unicode differ about this domain, so it may be no bug.",
        );
    }
    if !finding.reach.is_empty() {
        push_wrapped(&mut output, "  also      ", &text::visible(&finding.reach.join(", ")));
    }
    for variant in finding.variants.iter().take(2) {
        push_line!(output, "  likewise  {:#}", variant.case);
    }
    if let Some(sides) = wording::sides(finding) {
        push_wrapped(&mut output, "  others    ", &sides);
    }
    output
}

/// A list of steps of the standard for a terminal, each with its link.
pub fn steps_to_text(steps: &[Step]) -> String {
    let mut output = String::new();
    steps.iter().for_each(|&step| push_step(&mut output, "- ", &step.into()));
    output
}
