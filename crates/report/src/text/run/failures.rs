//! The results of a run that need a look, by cause.

use std::collections::BTreeMap;

use urlproof_engines::{Observation, text};
use urlproof_runner::{Gate, Run, TestResult};

use crate::cause::{self, Cause};
use crate::text::{BOLD, DIM, RED, YELLOW, push_cause, push_contrast, push_wrapped};
use crate::{contrast, wording};

/// So few results are all shown. Of more, each cause shows its shortest.
const FEW_RESULTS: usize = 10;
/// Further causes of one verdict get two lines each.
const MAX_CAUSES_IN_FULL: usize = 15;

/// Appends what fails the gate, and then the failures that are pending. Returns whether a cause is
/// a guess.
pub(super) fn push(output: &mut String, run: &Run, command: &str, is_verbose: bool) -> bool {
    let is_shown = |it: &&TestResult| it.fails_gate() || it.is_pending_failure();
    let mut by_verdict = BTreeMap::<_, Vec<_>>::new();
    for result in run.results.iter().filter(is_shown) {
        let verdict = if result.fails_gate() { wording::verdict(result) } else { "pending" };
        by_verdict.entry((!result.fails_gate(), verdict)).or_default().push(result);
    }
    // A wptreport's engine and tests may be none that urlproof has.
    let command = run.imported.is_none().then_some(command);
    let mut has_guess = false;
    for ((is_pending, verdict), results) in by_verdict {
        let style = if is_pending { YELLOW } else { RED };
        let (verdict, engine) = (verdict.to_uppercase(), text::visible(&run.engine.name));
        let shows_all = is_verbose || results.len() <= FEW_RESULTS;
        let groups = cause::grouped(results.into_iter().map(|result| (cause_of(result), result)));
        let in_full = if shows_all { groups.len() } else { groups.len().min(MAX_CAUSES_IN_FULL) };
        let has_rest = in_full < groups.len();
        for (index, (cause, mut results)) in groups.into_iter().enumerate() {
            let heading =
                format!("{engine} {} ({})", cause.title, wording::plural(results.len(), "test"));
            push_line!(output, "{style}{verdict}{style:#} {BOLD}{heading}{BOLD:#}");
            has_guess |= cause.is_guess;
            let more = if shows_all { 0 } else { results.len() - 1 };
            if !shows_all {
                results.sort_by_key(|result| cause::case_length(&result.case));
                results.truncate(1);
            }
            if index >= in_full {
                let guess = if cause.has_guessed_step() { "a guess: " } else { "" };
                let step = cause.step.map(|step| text::visible(&format!("{guess}{step}")));
                let pull = cause
                    .standard_change
                    .map(|it| format!("the standard changed in {}", it.link()));
                let rerun = command.map(|_| format!("rerun with --filter {}", filter(results[0])));
                let hints: Vec<_> = step.into_iter().chain(pull).chain(rerun).collect();
                push_line!(output, "  {DIM}{}{DIM:#}", hints.join("; "));
                continue;
            }
            push_cause(output, "  why  ", &cause);
            for (index, result) in results.into_iter().enumerate() {
                *output += if index > 0 { "\n" } else { "" };
                push_result(output, result, command);
            }
            if more > 0 {
                let more = wording::grouped(more as u64);
                push_line!(output, "  {DIM}and {more} more, which --verbose lists{DIM:#}");
            }
            push_line!(output);
        }
        if has_rest {
            push_line!(output);
        }
    }
    has_guess
}

fn cause_of(result: &TestResult) -> Cause {
    match result.gate {
        Some(Gate::UnexpectedPass) => Cause::titled("no longer gives a recorded wrong value"),
        Some(Gate::NewSkip) if result.unchecked.is_empty() => {
            Cause::titled("does not support the case, which the expectations do not record")
        }
        Some(Gate::NewSkip) => {
            let getters: Vec<_> = result.unchecked.iter().map(|getter| getter.name()).collect();
            let getters = getters.join(", ");
            Cause::titled(&format!("leaves out {getters}, which the expectations do not record"))
        }
        _ if result.is_excused() => {
            Cause::titled("changes its answer to a superseded test, and not to the standard's")
        }
        _ if is_sequence(result) => Cause::titled("crashes or hangs, but only after other cases"),
        _ if result.agrees_with_standard() => {
            Cause::titled("agrees with today's standard, and the test looks outdated")
        }
        _ => Cause::of_result(result),
    }
}

/// The result that the expectations add for the run as a whole, which has no case of its own.
fn is_sequence(result: &TestResult) -> bool {
    result.id.is_empty() && result.suite == "sequence"
}

fn push_result(output: &mut String, result: &TestResult, command: Option<&str>) {
    if is_sequence(result) {
        push_line!(output, "  {}", wording::name(&result.name));
        return push_values(output, "actual  ", &result.actual);
    }
    let checks = result.checks();
    for check in checks.iter().filter(|it| it.status == result.status || it.status.is_failure()) {
        let suite = text::visible(&result.suite);
        push_line!(output, "  {DIM}{suite}:{DIM:#} {}", wording::name(&check.name));
        push_line!(output, "  {DIM}{:#}{DIM:#}", check.case);
        if result.is_excused() {
            push_values(output, "actual  ", &check.actual);
        } else if check.status.is_failure() {
            push_contrast(output, 2, ["expected", "actual"], &check.expected, &check.actual);
        }
    }
    if let Some(recorded) = &result.recorded {
        push_values(output, "recorded", recorded);
    }
    if let Some(today) = result.outdated.as_ref().filter(|_| !result.agrees_with_standard()) {
        push_wrapped(output, "  ", "The test looks outdated, as today's standard gives:");
        push_values(output, "standard", today);
    }
    if let Some(command) = command {
        push_line!(output, "  {DIM}rerun: {command} --filter {}{DIM:#}", filter(result));
    }
}

fn push_values(output: &mut String, label: &str, observation: &Observation) {
    let values = observation.getters().map(|getters| {
        getters.iter().map(|(getter, value)| format!("{getter} {}", contrast::quoted(value)))
    });
    let values = values.map_or_else(|| vec![contrast::outcome(observation)], Iterator::collect);
    push_line!(output, "  {label}  {}", values.join("\n            "));
}

fn filter(result: &TestResult) -> String {
    text::shell_word(if result.id.is_empty() { &result.name } else { &result.id })
}
