//! Tells from the model's trace whether a change of the standard decides a case.
//!
//! Taking a changed step is not enough: every `^` and every space in a path takes the step that
//! encodes it, and the change was only about `^`.

use std::sync::OnceLock;

use regex_lite::Regex;
use serde::Deserialize;
use urlproof_engines::Case;
use urlproof_spec::{Pass, Record, Stage, Step};

/// The case takes one of `steps`, and all the rest that is given holds there.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Condition {
    /// Names from the model's table of steps.
    steps: Vec<String>,
    /// The code point that the step looked at.
    at: Option<Pattern>,
    /// What the step wrote.
    wrote: Option<Pattern>,
    /// The text that was being read, from the step's position on.
    rest: Option<Pattern>,
    /// All of that text.
    text: Option<Pattern>,
    /// The case's base.
    base: Option<Pattern>,
    /// The case's result.
    href: Option<Pattern>,
    /// The setters of which one must be running.
    setters: Option<Vec<String>>,
    /// A validation error that the text must have.
    error: Option<String>,
    /// A step that the text must not take.
    unless: Option<String>,
}

/// A regular expression, which is compiled only if its step is taken.
#[derive(Debug, Deserialize)]
#[serde(transparent)]
struct Pattern {
    source: String,
    #[serde(skip)]
    compiled: OnceLock<Regex>,
}

impl Pattern {
    fn is_found_in(&self, text: &str) -> bool {
        let compile = || Regex::new(&self.source).expect("the tests compile each pattern");
        self.compiled.get_or_init(compile).is_match(text)
    }
}

impl Condition {
    pub(super) fn step_in(&self, case: &Case, passes: &[Pass], href: &str) -> Option<Step> {
        let step_of = |pass: &Pass| {
            let record = pass.records.iter().find(|record| self.holds_at(record, pass))?;
            self.holds_in(pass).then_some(record.step)
        };
        let step = passes.iter().find_map(step_of)?;
        let base = case.base.as_deref().unwrap_or_default();
        (allows(&self.base, base) && allows(&self.href, href)).then_some(step)
    }

    fn holds_at(&self, record: &Record, pass: &Pass) -> bool {
        self.steps.iter().any(|name| name == record.step.name())
            && allows(&self.at, &record.code_point.map(String::from).unwrap_or_default())
            && allows(&self.wrote, &record.text)
            && allows(&self.rest, start_of(pass.text.get(record.position..).unwrap_or_default()))
    }

    fn holds_in(&self, pass: &Pass) -> bool {
        let is_running =
            |name: &String| matches!(pass.stage, Stage::Setter(setter) if setter.name() == name);
        let has_error =
            |name: &String| pass.validation_errors.iter().any(|(error, _)| error.name() == name);
        let takes = |name: &String| pass.records.iter().any(|record| record.step.name() == name);
        allows(&self.text, &pass.text)
            && self.setters.as_ref().is_none_or(|names| names.iter().any(is_running))
            && self.error.as_ref().is_none_or(has_error)
            && !self.unless.as_ref().is_some_and(takes)
    }
}

fn allows(pattern: &Option<Pattern>, text: &str) -> bool {
    pattern.as_ref().is_none_or(|pattern| pattern.is_found_in(text))
}

/// Enough for any host of the DNS. A limit keeps the time linear where a step is taken many times.
fn start_of(text: &str) -> &str {
    &text[..text.floor_char_boundary(1024)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_step_that_is_named_is_one_of_the_models() {
        for condition in super::super::all().iter().filter_map(|entry| entry.decides.as_ref()) {
            for name in condition.steps.iter().chain(&condition.unless) {
                assert!(Step::all().any(|step| step.name() == name), "{name}");
            }
        }
    }
}
