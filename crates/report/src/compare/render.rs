//! A comparison as text, Markdown and JSON.

use urlproof_engines::{Observation, text};
use urlproof_runner::files;

use super::{Change, Comparison, Reason};
use crate::export::markdown;
use crate::text::{BOLD, DIM, GREEN, RED, YELLOW, push_contrast, push_wrapped};
use crate::wording::{self, Cause, plural};

/// Of a group that is no regression, so many cases are shown.
const EXAMPLES: usize = 2;

impl Comparison {
    /// The lists under their names, the most important last.
    fn lists(&self) -> [(&'static str, &[Change]); 6] {
        [
            ("removed", &self.removed),
            ("added", &self.added),
            ("test changed", &self.test_changed),
            ("fixed", &self.fixed),
            ("changed", &self.changed),
            ("regressed", &self.regressed),
        ]
    }

    fn tally(&self) -> String {
        self.lists()
            .iter()
            .rev()
            .map(|(name, list)| format!("{} {name}", list.len()))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// For a terminal. Every regression is shown, and a few cases of each other group.
    pub fn to_text(&self) -> String {
        let mut output = String::new();
        for (name, list) in self.lists() {
            let style = match name {
                "regressed" => RED,
                "fixed" => GREEN,
                _ => YELLOW,
            };
            for group in list.chunk_by(|a, b| a.cause == b.cause) {
                let (title, count) = (text::visible(&group[0].cause), plural(group.len(), "case"));
                push_line!(
                    output,
                    "{style}{}{style:#} {BOLD}{title}{BOLD:#} ({count})",
                    name.to_uppercase()
                );
                group[0]
                    .step
                    .iter()
                    .for_each(|step| push_line!(output, "  {DIM}{}{DIM:#}", wording::link(step)));
                let shown = if name == "regressed" { group.len() } else { EXAMPLES };
                for change in group.iter().take(shown) {
                    let both =
                        if change.reason == Reason::Both { " (the test changed too)" } else { "" };
                    push_line!(
                        output,
                        "  {}{both}",
                        wording::name(&format!("{}: {}", change.engine, change.name))
                    );
                    push_line!(output, "    {DIM}{:#}{DIM:#}", change.case);
                    let (labels, before, after) = change.sides();
                    if !before.agrees_with(after) {
                        push_contrast(&mut output, 4, labels, before, after);
                    }
                }
                if group.len() > shown {
                    push_line!(output, "  {DIM}and {} more{DIM:#}", group.len() - shown);
                }
                push_line!(output);
            }
        }
        push_wrapped(
            &mut output,
            "",
            &format!("From {} to {}:", self.old.join(", "), self.new.join(", ")),
        );
        push_wrapped(&mut output, "", &self.tally());
        self.warnings.iter().for_each(|warning| push_wrapped(&mut output, "Note: ", warning));
        output
    }

    /// A summary for a pull request.
    pub fn to_markdown(&self) -> String {
        let [old, new] = [&self.old, &self.new].map(|engines| markdown::prose(&engines.join(", ")));
        let mut output = format!(
            "## URL comparison: {}\n\nFrom {old} to {new}: {}.\n\n",
            plural(self.regressed.len(), "regression"),
            self.tally()
        );
        self.warnings
            .iter()
            .for_each(|warning| push_line!(output, "Note: {}.\n", markdown::prose(warning)));
        for (name, list) in self.lists().into_iter().rev().filter(|(_, list)| !list.is_empty()) {
            push_line!(output, "### {}\n", wording::sentence(name).trim_end_matches('.'));
            let groups: Vec<_> = list.chunk_by(|a, b| a.cause == b.cause).collect();
            for group in groups.iter().take(markdown::MAX_ITEMS) {
                let cause = Cause {
                    title: group[0].cause.clone(),
                    field: None,
                    step: group[0].step.clone(),
                };
                push_line!(output, "- **{}** {}", group.len(), markdown::cause_link(&cause));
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

impl Change {
    /// The two things whose difference tells the most.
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
