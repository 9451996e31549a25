//! Runs: the results that need a look, then a table by suite and engine.

use std::collections::{BTreeMap, BTreeSet};

use unicode_width::UnicodeWidthStr;
use urlproof_engines::text;
use urlproof_runner::{Gate, Run, Source, Status, TestResult};

use super::{BOLD, DIM, GREEN, RED, WIDTH, YELLOW, padded, push_contrast, push_wrapped};
use crate::counts::{self, Counts};
use crate::{Report, contrast, wording};

pub(super) fn render(report: &Report) -> String {
    let mut output = String::new();
    for (index, run) in report.runs.iter().enumerate() {
        let command =
            report.rerun_commands.get(index).cloned().unwrap_or_else(|| rerun_command(run));
        for result in run.results.iter().filter(|result| result.fails_gate()) {
            push_result(&mut output, run, result, &command);
        }
    }
    push_superseded(&mut output, &report.runs);
    push_table(&mut output, &report.runs);
    push_wrapped(&mut output, "Data: ", &wording::data_of(&report.runs));
    for run in &report.runs {
        push_summary(&mut output, run);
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
    command
}

fn push_result(output: &mut String, run: &Run, result: &TestResult, command: &str) {
    let (verdict, suite) = (wording::verdict(result).to_uppercase(), text::visible(&result.suite));
    push_line!(
        output,
        "{RED}{verdict}{RED:#} {BOLD}{}{BOLD:#} in {suite}",
        text::visible(&run.engine.name)
    );
    for check in result
        .checks()
        .iter()
        .filter(|check| check.status == result.status || check.status.is_failure())
    {
        push_line!(output, "  {}", wording::name(&check.name));
        push_line!(output, "  {DIM}{:#}{DIM:#}", check.case);
        if check.status.is_failure() {
            push_contrast(output, 2, ["expected", "actual"], &check.expected, &check.actual);
        }
    }
    if let Some(recorded) = &result.recorded {
        let values = recorded.getters().map(|getters| {
            getters.iter().map(|(getter, value)| format!("{getter} {}", contrast::quoted(value)))
        });
        let values: Vec<_> =
            values.map_or_else(|| vec![contrast::outcome(recorded)], Iterator::collect);
        push_line!(output, "  recorded  {}", values.join("\n            "));
    }
    if result.gate == Some(Gate::NewSkip) {
        let getters: Vec<_> = result.unchecked.iter().map(|getter| getter.name()).collect();
        let why = if getters.is_empty() {
            "does not support the case".to_owned()
        } else {
            format!("leaves out {}", getters.join(", "))
        };
        push_line!(output, "  The engine {why}, which the expectations do not record.");
    }
    let filter = text::shell_word(if result.id.is_empty() { &result.name } else { &result.id });
    push_line!(output, "  {DIM}rerun: {command} --filter {filter}{DIM:#}\n");
}

fn push_superseded(output: &mut String, runs: &[Run]) {
    let mut by_reason = BTreeMap::<&str, BTreeSet<&str>>::new();
    for result in runs.iter().flat_map(|run| &run.results) {
        if let Some(reason) = &result.superseded {
            by_reason.entry(reason).or_default().insert(&result.name);
        }
    }
    for (reason, names) in by_reason {
        push_line!(
            output,
            "{YELLOW}SUPERSEDED{YELLOW:#} {}, neither passed nor failed",
            wording::plural(names.len(), "case")
        );
        push_wrapped(output, "  ", &format!("{}:", text::visible(reason)));
        names.into_iter().for_each(|name| push_line!(output, "    {}", wording::name(name)));
        push_line!(output);
    }
}

/// Passes out of all cases. Engines that do not fit beside each other go into another table.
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
            let style = if it.wrong() == 0 {
                GREEN
            } else if it.wrong() == it.expected {
                YELLOW
            } else {
                RED
            };
            if it.total == 0 {
                (DIM, "-".to_owned())
            } else {
                (style, format!("{}/{}", it.pass, it.total))
            }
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

fn push_summary(output: &mut String, run: &Run) {
    let counts = Counts::of(&run.results);
    let exceptions = counts.exceptions();
    let mut summary = format!(
        "{} passed{}{exceptions}",
        counts.pass,
        if exceptions.is_empty() { "" } else { ", " }
    );
    if run.results.iter().any(|result| result.gate.is_some()) {
        summary += &format!("; {} as expected, {} not", counts.expected, counts.failing_gate);
    }
    super::push_verdict(output, counts.failing_gate == 0, &format!("{}: {summary}", run.engine));

    let mut reasons = BTreeMap::<_, usize>::new();
    for result in run
        .results
        .iter()
        .filter(|result| result.status == Status::Skip && result.superseded.is_none())
    {
        *reasons
            .entry(result.skipped.as_deref().unwrap_or("no reason is recorded"))
            .or_default() += 1;
    }
    for (reason, count) in reasons {
        push_wrapped(output, "     ", &format!("{count} skipped: {}", text::visible(reason)));
    }
    let unchecked: BTreeSet<_> = run.results.iter().flat_map(|result| &result.unchecked).collect();
    if !unchecked.is_empty() {
        let names: Vec<_> = unchecked.into_iter().map(|getter| getter.name()).collect();
        push_wrapped(
            output,
            "     ",
            &format!("not compared, as the engine leaves them out: {}", names.join(", ")),
        );
    }
}
