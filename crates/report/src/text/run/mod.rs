//! Runs: the result of each, a table by suite and engine, and then what needs a look.

mod failures;

use std::collections::{BTreeMap, BTreeSet};

use unicode_width::UnicodeWidthStr;
use urlproof_engines::text;
use urlproof_runner::{Run, Source, Status, SuiteKind, TestResult, Verdict};

use super::{BOLD, DIM, GREEN, RED, WIDTH, YELLOW, padded, push_wrapped};
use crate::counts::{self, Counts};
use crate::wording::plural;
use crate::{Report, cause, contrast, wording};

pub(super) fn render(report: &Report) -> String {
    let mut output = String::new();
    for run in &report.runs {
        push_verdict(&mut output, run);
        push_caveats(&mut output, run);
    }
    push_line!(output);
    push_table(&mut output, &report.runs);
    push_wrapped(&mut output, "Data: ", &wording::data_of(&report.runs));
    push_superseded(&mut output, report);

    let (mut details, mut has_guess) = (String::new(), false);
    for (index, run) in report.runs.iter().enumerate() {
        let command =
            report.rerun_commands.get(index).cloned().unwrap_or_else(|| rerun_command(run));
        has_guess |= failures::push(&mut details, run, &command, report.is_verbose);
    }
    if has_guess {
        push_wrapped(&mut details, "", cause::GUESS_NOTE);
        push_line!(details);
    }
    if !details.is_empty() {
        output += &format!("\n{details}");
        // The list has pushed the first lines off the screen.
        report.runs.iter().for_each(|run| push_verdict(&mut output, run));
    }
    output
}

/// The best guess for a saved run, which does not record how its engine was named.
fn rerun_command(run: &Run) -> String {
    let is_named = run.engine.name.parse::<urlproof_engines::EngineSpec>().is_ok()
        && !run.engine.name.contains([':', '=']);
    let mut command =
        format!("urlproof run -e {}", if is_named { &run.engine.name } else { "cmd:COMMAND" });
    for source in &run.data {
        if let Source::Path { path, .. } = source {
            command += &format!(" --wpt {}", text::shell_word(path));
        }
    }
    if run.results.iter().any(|result| result.edition.is_some()) {
        command += " --extended";
    }
    let is_derived =
        |it: &TestResult| it.suite.contains(" via ") || it.suite.ends_with(" failures");
    if run.results.iter().any(|result| result.kind != SuiteKind::Cases && is_derived(result)) {
        command += " --via all";
    }
    if !run.only.is_all() {
        command += &format!(" --only {}", run.only);
    }
    command
}

fn push_superseded(output: &mut String, report: &Report) {
    let mut by_reason = BTreeMap::<&str, BTreeSet<(&str, &str)>>::new();
    for result in report.runs.iter().flat_map(|run| &run.results) {
        if let Some(reason) = &result.superseded {
            by_reason.entry(reason).or_default().insert((&result.suite, &result.name));
        }
    }
    let count: usize = by_reason.values().map(BTreeSet::len).sum();
    if count > 0 && !report.is_verbose {
        let tests = plural(count, "test");
        push_line!(
            output,
            "Superseded: the standard no longer agrees with {tests}, which --verbose lists."
        );
        return;
    }
    for (reason, tests) in by_reason {
        let count = plural(tests.len(), "test");
        push_line!(output, "\n{YELLOW}SUPERSEDED{YELLOW:#} {count}, neither passed nor failed");
        push_wrapped(output, "  ", &format!("{}:", text::visible(reason)));
        for (suite, name) in tests {
            push_line!(output, "    {DIM}{}:{DIM:#} {}", text::visible(suite), wording::name(name));
        }
    }
}

/// Passes out of the tests that were not skipped. Engines that do not fit beside each other go into another table.
fn push_table(output: &mut String, runs: &[Run]) {
    let suites = counts::suites(runs);
    let labels: Vec<_> = ["passed"]
        .into_iter()
        .chain(suites.iter().copied())
        .chain(["total"])
        .map(text::visible)
        .collect();
    let label_width = labels.iter().map(|label| label.width()).max().unwrap_or(0);
    let blank = || labels.iter().map(|label| padded(label, label_width)).collect::<Vec<_>>();
    let (mut lines, mut width) = (blank(), label_width);
    for run in runs {
        let all = suites
            .iter()
            .map(|suite| Counts::of_suite(run, suite))
            .chain([Counts::of(&run.results)]);
        let cell = |it: Counts| {
            let style = if it.wrong() + it.pass == 0 {
                DIM
            } else if it.wrong() == 0 {
                GREEN
            } else if it.wrong() == it.expected + it.pending {
                YELLOW
            } else {
                RED
            };
            let cell = match (it.total - it.skip, it.skip) {
                (0, 0) => "-".to_owned(),
                // The rest are superseded.
                (_, skipped @ 1..) if it.wrong() + it.pass == 0 => format!("{skipped} skipped"),
                (run, 0) => format!("{}/{run}", it.pass),
                (run, skipped) => format!("({skipped} skipped) {}/{run}", it.pass),
            };
            (style, cell)
        };
        let cells: Vec<_> =
            [(BOLD, text::visible(&run.engine.name))].into_iter().chain(all.map(cell)).collect();
        let column = 2 + cells.iter().map(|(_, cell)| cell.width()).max().unwrap_or(0);
        if width + column > WIDTH && width > label_width {
            push_line!(output, "{}\n", lines.join("\n"));
            (lines, width) = (blank(), label_width);
        }
        for (line, (style, cell)) in lines.iter_mut().zip(cells) {
            *line += &format!("{}{style}{cell}{style:#}", " ".repeat(column - cell.width()));
        }
        width += column;
    }
    push_line!(output, "{}\n", lines.join("\n"));
}

fn push_verdict(output: &mut String, run: &Run) {
    let counts = Counts::of(&run.results);
    let exceptions = counts.exceptions();
    let mut summary = format!(
        "{} passed{}{exceptions}",
        counts.pass,
        if exceptions.is_empty() { "" } else { ", " }
    );
    let is_judged = run.results.iter().any(|it| it.gate.is_some() || it.pending.is_some());
    let verb = if counts.failing_gate == 1 { "fails the gate" } else { "fail the gate" };
    let standings = [
        (counts.expected, "as expected"),
        (counts.pending, "pending"),
        (counts.failing_gate, verb),
    ];
    let present = standings.into_iter().filter(|&(count, _)| is_judged && count > 0);
    for (index, (count, standing)) in present.enumerate() {
        summary += &format!("{} {count} {standing}", if index == 0 { ';' } else { ',' });
    }
    let verdict = run.verdict();
    if verdict == Verdict::NothingChecked {
        summary += "; nothing was checked";
    }
    super::push_verdict(output, verdict == Verdict::Pass, &format!("{}: {summary}", run.engine));
}

/// All that the verdict does not vouch for.
fn push_caveats(output: &mut String, run: &Run) {
    let mut push = |caveat: String| push_wrapped(output, "     ", &text::visible(&caveat));
    let results = || run.results.iter().filter(|result| result.superseded.is_none());

    if !run.only.is_all() {
        push(format!("judged only on {}, and on whether a case parses", run.only));
    }
    let skipped = results().filter(|result| result.status == Status::Skip);
    let reasons = skipped.map(|it| it.skipped.as_deref().unwrap_or("no reason is recorded"));
    for (reason, count) in tally(reasons) {
        push(format!("{count} skipped: {reason}"));
    }
    let unchecked: BTreeSet<_> = run.results.iter().flat_map(|result| &result.unchecked).collect();
    if !unchecked.is_empty() {
        let names: Vec<_> = unchecked.into_iter().map(|getter| getter.name()).collect();
        push(format!("not compared, as the engine leaves them out: {}", names.join(", ")));
    }
    for (reason, count) in tally(results().filter_map(|result| result.pending.as_deref())) {
        push(format!("{count} not held to the gate until the next --bless: {reason}"));
    }
    if let Some(fault) = &run.fault_after_other_cases {
        let fault = contrast::outcome(&fault.clone().without_standard_error());
        push(format!("only after other cases, and twice: {fault}"));
    }
    let outdated: Vec<_> = results().filter(|result| result.outdated.is_some()).collect();
    if !outdated.is_empty() {
        let verb = if outdated.len() == 1 { "looks" } else { "look" };
        let agreement = match outdated.iter().filter(|it| it.agrees_with_standard()).count() {
            0 => String::new(),
            count => format!("; in {count} the engine agrees with today's standard"),
        };
        let tests = plural(outdated.len(), "test");
        push(format!("{tests} {verb} outdated, as the model gives another value{agreement}"));
    }
}

fn tally<'a>(reasons: impl Iterator<Item = &'a str>) -> BTreeMap<&'a str, usize> {
    let mut counts = BTreeMap::new();
    reasons.for_each(|reason| *counts.entry(reason).or_default() += 1);
    counts
}
