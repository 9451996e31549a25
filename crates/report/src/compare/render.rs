//! A comparison as text, Markdown and JSON.

use urlproof_engines::Observation;
use urlproof_runner::files;

use super::{Change, Comparison, Reason};
use crate::cause::{Cause, GUESS_NOTE};
use crate::export::markdown;
use crate::text::{BOLD, DIM, GREEN, RED, YELLOW, push_cause, push_contrast, push_wrapped};
use crate::wording::{self, grouped, plural};

/// Up to so many regressions are all shown, and as many changed answers.
const FEW_REGRESSIONS: usize = 30;
/// Otherwise, so many causes of a list are shown in full, each with so many cases.
const MAX_CAUSES: usize = 10;
const EXAMPLES: usize = 2;

impl Comparison {
    /// The lists under their names, the most important last.
    fn lists(&self) -> [(&'static str, &[Change]); 8] {
        [
            ("removed", &self.removed),
            ("added", &self.added),
            ("test changed", &self.test_changed),
            ("fixed", &self.fixed),
            ("intermittent", &self.intermittent),
            ("changed", &self.changed),
            ("no result", &self.no_result),
            ("regressed", &self.regressed),
        ]
    }

    fn tally(&self) -> String {
        self.lists()
            .iter()
            .rev()
            .filter(|(name, list)| {
                !["no result", "intermittent"].contains(name) || !list.is_empty()
            })
            .map(|(name, list)| {
                format!("{} {}", list.len(), name.replace("no result", "with no result"))
            })
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn notes(&self) -> impl Iterator<Item = String> {
        let doubts = self.doubts.iter().map(|it| format!("a regression cannot be ruled out: {it}"));
        self.new_faults.iter().cloned().chain(doubts).chain(self.warnings.iter().cloned())
    }

    /// For a terminal. It names every cause of a regression, and shows the largest causes in full.
    pub fn to_text(&self) -> String {
        let mut output = String::new();
        for (name, list) in self.lists() {
            push_list(&mut output, name, list);
        }
        push_wrapped(
            &mut output,
            "",
            &format!("From {} to {}:", self.old.join(", "), self.new.join(", ")),
        );
        push_wrapped(&mut output, "", &self.tally());
        self.notes()
            .for_each(|note| push_wrapped(&mut output, "Note: ", &wording::sentence(&note)));
        if self.lists().iter().flat_map(|(_, list)| *list).any(|change| change.guess) {
            push_wrapped(&mut output, "Note: ", GUESS_NOTE);
        }
        output
    }

    /// A summary for a pull request.
    pub fn to_markdown(&self) -> String {
        let [old, new] = [&self.old, &self.new].map(|engines| markdown::prose(&engines.join(", ")));
        let mut headline = plural(self.regressed.len() + self.new_faults.len(), "regression");
        if !self.changed.is_empty() {
            headline +=
                &format!(", and {} wrong in another way", plural(self.changed.len(), "case"));
        } else if !self.is_worse() && !self.doubts.is_empty() {
            headline = "a regression cannot be ruled out".to_owned();
        }
        let mut output =
            format!("## URL comparison: {headline}\n\nFrom {old} to {new}: {}.\n\n", self.tally());
        self.notes().for_each(|note| push_line!(output, "Note: {}.\n", markdown::prose(&note)));
        for (name, list) in self.lists().into_iter().rev().filter(|(_, list)| !list.is_empty()) {
            push_line!(output, "### {}\n", wording::sentence(name).trim_end_matches('.'));
            let groups: Vec<_> = list.chunk_by(|a, b| a.cause == b.cause).collect();
            for group in groups.iter().take(markdown::MAX_ITEMS) {
                push_line!(output, "- **{}** {}", group.len(), markdown::cause(&cause_of(group)));
                let (labels, before, after) = group[0].sides();
                push_line!(
                    output,
                    "  - {}",
                    markdown::example(&group[0].case, labels, before, after)
                );
            }
            markdown::push_rest(&mut output, groups.len(), "cause");
        }
        output.trim_end().to_owned() + "\n"
    }

    /// The stored form.
    pub fn to_json(&self) -> String {
        files::to_reviewable_json(self, 2)
    }
}

fn cause_of(group: &[Change]) -> Cause {
    Cause { is_guess: group.iter().any(|change| change.guess), ..group[0].described_cause.clone() }
}

fn push_list(output: &mut String, name: &str, list: &[Change]) {
    let fails_gate = ["regressed", "changed"].contains(&name);
    let style = match name {
        _ if fails_gate => RED,
        "fixed" => GREEN,
        _ => YELLOW,
    };
    let is_whole = fails_gate && list.len() <= FEW_REGRESSIONS;
    let (max_causes, examples) =
        if is_whole { (usize::MAX, usize::MAX) } else { (MAX_CAUSES, EXAMPLES) };
    let label = format!("{style}{}{style:#}", name.to_uppercase());
    let mut groups = list.chunk_by(|a, b| a.cause == b.cause);
    for group in groups.by_ref().take(max_causes) {
        let (cause, count) = (cause_of(group), plural(group.len(), "case"));
        push_line!(output, "{label} {BOLD}{}{BOLD:#} ({count})", cause.title);
        push_cause(output, "  why  ", &cause);
        group.iter().take(examples).for_each(|change| push_change(output, change));
        if let Some(rest @ 1..) = group.len().checked_sub(examples) {
            push_line!(
                output,
                "  {DIM}and {} more, which --format json lists{DIM:#}",
                grouped(rest as u64)
            );
        }
        push_line!(output);
    }
    let rest: Vec<_> = groups.collect();
    if rest.is_empty() {
        return;
    }
    let cases = plural(rest.iter().map(|group| group.len()).sum::<usize>(), "more case");
    push_line!(output, "{label} {cases} of {}", plural(rest.len(), "other cause"));
    for group in rest.iter().filter(|_| fails_gate) {
        let guess = if cause_of(group).is_guess { ", a guess" } else { "" };
        push_line!(output, "  {} ({}{guess})", group[0].cause, plural(group.len(), "case"));
        push_line!(output, "    {DIM}{:#}{DIM:#}", group[0].case);
    }
    push_line!(output);
}

fn push_change(output: &mut String, change: &Change) {
    let both = if change.reason == Reason::Both { " (the test changed too)" } else { "" };
    push_line!(output, "  {}{both}", wording::name(&format!("{}: {}", change.engine, change.name)));
    if let Some(test) = &change.test {
        push_line!(output, "    {DIM}in {}{DIM:#}", wording::name(test));
    }
    push_line!(output, "    {DIM}{:#}{DIM:#}", change.case);
    let (labels, before, after) = change.sides();
    if !before.agrees_with(after) && *after != Observation::Unsupported {
        push_contrast(output, 4, labels, before, after);
    }
}

impl Change {
    /// The two observations to set side by side, with their labels.
    fn sides(&self) -> ([&'static str; 2], &Observation, &Observation) {
        match (&self.old_expected, &self.old, &self.new) {
            (Some(before), ..) if self.reason == Reason::Test => {
                (["expected before", "expected now"], before, &self.expected)
            }
            (_, Some(old), Some(new)) => (["old", "new"], old, new),
            (_, Some(old), None) => (["expected", "old"], &self.expected, old),
            (_, None, new) => {
                (["expected", "new"], &self.expected, new.as_ref().unwrap_or(&self.expected))
            }
        }
    }
}
