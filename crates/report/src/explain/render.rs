//! An explanation for a terminal.

use unicode_width::UnicodeWidthStr;
use urlproof_engines::{Getter, Observation, text};

use super::path::PathStory;
use super::{Answer, Explanation, Invalidity, SetterStory};
use crate::contrast::{self, Piece, quoted};
use crate::text::{BOLD, DIM, GREEN, RED, YELLOW, padded, push_marked, push_step, push_wrapped};
use crate::wording::{self, plural};

const MAX_ERRORS_SHOWN: usize = 8;

impl Explanation {
    /// For a terminal.
    pub fn to_text(&self) -> String {
        let mut output = format!("{BOLD}{:#}{BOLD:#}\n\n", self.case);
        self.push_result(&mut output);
        let mut section = |title: &str, write: &dyn Fn(&mut String)| {
            let mut body = String::new();
            write(&mut body);
            if !body.is_empty() {
                output += &format!("\n{BOLD}{title}{BOLD:#}\n{body}");
            }
        };
        section("Why", &|body| self.why.iter().for_each(|step| push_step(body, "  ", step)));
        section("Also", &|body| self.also.iter().for_each(|step| push_step(body, "  ", step)));
        section("Setters", &|body| self.setters.iter().for_each(|story| push_setter(body, story)));
        section("Validation errors", &|body| push_invalidities(body, &self.validation_errors));
        section("Engines", &|body| self.push_engines(body));
        section("Trace", &|body| self.push_trace(body));
        output
    }

    fn push_result(&self, output: &mut String) {
        match (&self.result, &self.path) {
            (Observation::Url(getters), Some(path)) => {
                let shown = [
                    Getter::Href,
                    Getter::Username,
                    Getter::Password,
                    Getter::Host,
                    Getter::Search,
                    Getter::Hash,
                ];
                for (getter, value) in getters.iter().filter(|(getter, value)| {
                    shown.contains(getter) && !value.is_empty()
                        || *getter == Getter::Origin
                            && getters.get(Getter::Protocol) == Some("blob:")
                }) {
                    push_line!(output, "  {getter:8}  {}", quoted(value));
                }
                let (typed, serialized) = (quoted(&path.typed), quoted(&path.serialized));
                let gap =
                    if typed.width() + serialized.width() > 48 { "\n            " } else { " " };
                push_line!(output, "  path      typed {typed},{gap}serialized {serialized}");
                push_wrapped(output, "            ", &describe(path));
            }
            (Observation::Unsupported, _) => {
                push_wrapped(
                    output,
                    "  ",
                    "The model cannot judge this: its IDNA library refuses very long labels, and the standard does not.",
                );
            }
            _ => push_line!(output, "  {RED}failure{RED:#}: the constructor throws a TypeError"),
        }
    }

    fn push_engines(&self, output: &mut String) {
        let name = |answer: &Answer| text::abridged(&answer.engine.to_string(), 40);
        let width = self
            .engines
            .iter()
            .map(|answer| name(answer).width())
            .max()
            .unwrap_or(0)
            .max("standard".len());
        for answer in &self.engines {
            let verdict = match (answer.field, answer.agrees) {
                (Some(field), _) => {
                    format!("{RED}{}{RED:#}", wording::fault(field, &answer.actual))
                }
                (None, true) => format!("{GREEN}agrees{GREEN:#}"),
                (None, false) => {
                    format!("{YELLOW}not compared{YELLOW:#}: {}", contrast::outcome(&answer.actual))
                }
            };
            push_line!(output, "  {}  {verdict}", padded(&name(answer), width));
            if let Some(step) = &answer.step {
                push_line!(output, "  {:width$}  {DIM}against {step}{DIM:#}", "");
            }
        }

        let wrong: Vec<_> = self.engines.iter().filter(|answer| answer.field.is_some()).collect();
        let has_other_outcome =
            wrong.iter().any(|it| it.actual.getters().is_none() || self.result.getters().is_none());
        let differs = |getter: &Getter| {
            *getter == Getter::Href && has_other_outcome
                || wrong
                    .iter()
                    .any(|it| self.result.differing(&it.actual).any(|other| other == *getter))
        };
        let width = self
            .engines
            .iter()
            .map(|it| text::visible(&it.engine.name).width())
            .max()
            .unwrap_or(0)
            .max("standard".len());
        for getter in Getter::ALL.iter().copied().filter(differs) {
            push_line!(output, "\n  {BOLD}{getter}{BOLD:#}");
            let unmarked = |it: &Observation| {
                let text = it.get(getter).map_or_else(
                    || {
                        if it.getters().is_some() {
                            "not reported".to_owned()
                        } else {
                            contrast::outcome(it)
                        }
                    },
                    quoted,
                );
                vec![Piece { text, is_marked: false }]
            };
            let pieces = |it: &Observation| {
                Some(contrast::pieces(self.result.get(getter)?, it.get(getter)?))
            };
            // The standard's value is marked where the first engine that differs lacks something.
            let standard = wrong
                .iter()
                .filter(|it| it.actual.get(getter) != self.result.get(getter))
                .find_map(|it| pieces(&it.actual));
            push_marked(
                output,
                &format!("    {:width$}  ", "standard"),
                &standard.map_or_else(|| unmarked(&self.result), |it| it.0),
                GREEN,
            );
            for answer in &self.engines {
                let lead = format!("    {}  ", padded(&text::visible(&answer.engine.name), width));
                push_marked(
                    output,
                    &lead,
                    &pieces(&answer.actual).map_or_else(|| unmarked(&answer.actual), |it| it.1),
                    RED,
                );
            }
        }
    }

    fn push_trace(&self, output: &mut String) {
        let Some(trace) = &self.trace else { return };
        let mut steps = trace.iter();
        for pass in &self.passes {
            let text = if pass.text.is_empty() { String::new() } else { quoted(&pass.text) };
            push_line!(
                output,
                "{}",
                format!("  {} {text}", super::stage_name(pass.stage)).trim_end()
            );
            for step in steps.by_ref().take(pass.records.len()) {
                let c = step.code_point.map(|c| text::quoted(&c.to_string())).unwrap_or_default();
                let place =
                    if pass.text.is_empty() { String::new() } else { step.position.to_string() };
                let name = format!("{} {}", step.algorithm, step.number);
                push_line!(
                    output,
                    "{}",
                    format!(
                        "  {place:>4} {} {name:42} {}",
                        padded(&c, 4),
                        step.effect.as_deref().unwrap_or_default()
                    )
                    .trim_end()
                );
            }
        }
    }
}

fn describe(path: &PathStory) -> String {
    match path.segments.as_deref() {
        None => "opaque: one string, not a list of segments".to_owned(),
        Some([]) => "an empty list: not opaque, but no segment, so no slash".to_owned(),
        Some([only]) if only.is_empty() => "a list of one empty segment, so one slash".to_owned(),
        Some(segments) => {
            let listed: Vec<_> = segments.iter().take(12).map(|segment| quoted(segment)).collect();
            format!(
                "a list of {}: {}{}",
                plural(segments.len(), "segment"),
                listed.join(", "),
                if segments.len() > 12 { ", …" } else { "" }
            )
        }
    }
}

fn push_setter(output: &mut String, story: &SetterStory) {
    let outcome = match (story.has_changed, &story.refusal) {
        (true, None) => format!("gives {}", quoted(&story.href)),
        (true, Some(_)) => format!("gives {}, then {YELLOW}stops{YELLOW:#}", quoted(&story.href)),
        (false, Some(_)) if story.setter == "href" => {
            format!("{YELLOW}throws and changes nothing{YELLOW:#}")
        }
        (false, Some(_)) => format!("{YELLOW}does nothing{YELLOW:#}"),
        (false, None) => "changes nothing: the URL already has that value".to_owned(),
    };
    push_line!(output, "  {} = {} {outcome}", story.setter, quoted(&story.value));
    story.also.iter().chain(&story.refusal).for_each(|step| push_step(output, "    ", step));
}

fn push_invalidities(output: &mut String, errors: &[Invalidity]) {
    let groups: Vec<_> = errors
        .chunk_by(|a, b| (a.name, &a.stage, &a.text) == (b.name, &b.stage, &b.text))
        .collect();
    for group in groups.iter().take(MAX_ERRORS_SHOWN) {
        let Invalidity { name, summary, stage, text: whole, position, .. } = &group[0];
        let place = if stage == "input" { String::new() } else { format!(" (in the {stage})") };
        push_wrapped(output, "  ", &format!("{name}{place}: {summary}"));
        let (start, end) = (
            whole.floor_char_boundary(position.saturating_sub(44)),
            whole.floor_char_boundary(position + 26),
        );
        let (start, end) = if whole.len() <= 72 { (0, whole.len()) } else { (start, end) };
        let lead = if start > 0 { "    …" } else { "    " };
        push_line!(
            output,
            "{lead}{}{}",
            text::visible(&whole[start..end]),
            if end < whole.len() { "…" } else { "" }
        );
        let mut carets = String::new();
        for error in group.iter().filter(|error| (start..=end).contains(&error.position)) {
            let column = lead.width() + text::visible(&whole[start..error.position]).width();
            if column >= carets.len() {
                carets = padded(&carets, column) + "^";
            }
        }
        push_line!(output, "{YELLOW}{carets}{YELLOW:#}");
    }
    if groups.len() > MAX_ERRORS_SHOWN {
        push_line!(output, "  and more");
    }
}
