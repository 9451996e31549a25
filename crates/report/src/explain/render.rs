//! An explanation for a terminal.

use unicode_width::UnicodeWidthStr;
use urlproof_engines::{Getter, Observation, Via, text};
use urlproof_spec::step_label;

use super::changes::Change;
use super::ops::{MAX_STORIES, OpStory};
use super::path::PathStory;
use super::subject::Subject;
use super::{Answer, Explanation, Invalidity};
use crate::contrast::{self, Piece, quoted};
use crate::text::{BOLD, DIM, GREEN, RED, YELLOW, padded, push_marked, push_step, push_wrapped};
use crate::wording::{self, plural};

const MAX_ERRORS_SHOWN: usize = 8;
const MAX_PAIRS_SHOWN: usize = 12;

impl Explanation {
    /// For a terminal.
    pub fn to_text(&self) -> String {
        let mut output = format!("{BOLD}{:#}{BOLD:#}\n\n", self.case);
        self.push_disputes(&mut output);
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
        let ops = if self.case.has_calls() { "Setters and calls" } else { "Setters" };
        section(ops, &|body| self.push_ops(body));
        section("When the standard changed", &|body| self.push_changes(body));
        section("Validation errors", &|body| push_invalidities(body, &self.validation_errors));
        section("Engines", &|body| self.push_engines(body));
        section("Trace", &|body| self.push_trace(body));
        output
    }

    /// Each wrong answer in one line, by the narrowest getter in which it differs.
    fn push_disputes(&self, output: &mut String) {
        let wrong = self.engines.iter().filter(|answer| answer.field.is_some());
        let rows =
            wrong.filter_map(|it| Some((it, contrast::narrowest(&self.result, &it.actual)?)));
        let mut disputes: Vec<(Vec<String>, String)> = Vec::new();
        for (answer, row) in rows {
            let (name, words) = (text::visible(&answer.engine.name), row.in_words());
            match disputes.iter_mut().find(|(_, same)| *same == words) {
                Some((names, _)) => names.push(name),
                None => disputes.push((vec![name], words)),
            }
        }
        for (names, words) in &disputes {
            push_line!(output, "  {RED}In {}{RED:#}, {words}.", names.join(" and "));
        }
        if !disputes.is_empty() {
            push_line!(output, "\n{BOLD}The standard{BOLD:#}");
        }
    }

    fn push_changes(&self, output: &mut String) {
        for Change { change, link, example, .. } in &self.standard_changes {
            push_wrapped(output, &format!("  {}  ", change.date), &change.summary);
            let indent = " ".repeat(change.date.len() + 4);
            example.iter().for_each(|it| push_wrapped(output, &indent, it));
            push_line!(output, "{indent}{DIM}{link}{DIM:#}");
        }
    }

    fn push_result(&self, output: &mut String) {
        match (&self.result, &self.path) {
            (Observation::Url(getters), _) if self.case.via == Via::SearchParams => {
                let string = quoted(getters.get(Getter::SearchParams).unwrap_or_default());
                push_line!(output, "  string    {string}");
                self.list.iter().for_each(|list| push_list(output, "  params    ", list));
            }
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
                self.list.iter().for_each(|list| push_list(output, "  params    ", list));
            }
            (Observation::Url(getters), None) => {
                push_line!(
                    output,
                    "  {RED}failure{RED:#}: the element has no URL, and its protocol is \":\""
                );
                push_line!(
                    output,
                    "  href      {}",
                    quoted(getters.get(Getter::Href).unwrap_or_default())
                );
            }
            (Observation::Parses, _) => push_line!(output, "  result    true"),
            (Observation::Unsupported, _) => {
                let reason = self.exemption.unwrap_or("this kind of case");
                push_wrapped(output, "  ", &format!("The model cannot judge {reason}."));
            }
            _ => {
                let outcome = match self.case.via {
                    Via::Parse => "URL.parse returns null",
                    Via::CanParse => "URL.canParse returns false",
                    _ => "the constructor throws a TypeError",
                };
                push_line!(output, "  {RED}failure{RED:#}: {outcome}");
            }
        }
    }

    fn push_ops(&self, output: &mut String) {
        self.setters.iter().for_each(|story| push_op(output, story, self.case.via));
        if let Some(rest @ 1..) = self.case.all_ops().count().checked_sub(MAX_STORIES) {
            push_line!(output, "  and {rest} more");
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
                    let fault = || wording::fault(field, &answer.actual);
                    format!(
                        "{RED}{}{RED:#}",
                        answer.title.as_deref().map_or_else(fault, wording::name)
                    )
                }
                (None, true) => format!("{GREEN}agrees{GREEN:#}"),
                (None, false) if answer.actual == Observation::Unsupported => {
                    format!("{YELLOW}not compared{YELLOW:#}: it cannot run this kind of case")
                }
                (None, false) => {
                    format!("{YELLOW}not compared{YELLOW:#}: {}", contrast::outcome(&answer.actual))
                }
            };
            push_line!(output, "  {}  {verdict}", padded(&name(answer), width));
            if let Some(step) = &answer.step {
                push_line!(output, "  {:width$}  {DIM}against {step} (a guess){DIM:#}", "");
            }
        }
        if let Some(reason) = self.exemption.filter(|_| !self.engines.is_empty()) {
            push_wrapped(output, "  ", &format!("Not compared: {reason}."));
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
        let mut getters: Vec<_> = Getter::ALL.iter().copied().filter(differs).collect();
        getters.sort_by_key(|&getter| Subject::of_getter(getter).is_none());
        for getter in getters {
            let heading = if self.case.via == Via::CanParse { "result" } else { getter.name() };
            push_line!(output, "\n  {BOLD}{heading}{BOLD:#}");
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
                let name = step_label(step.algorithm, step.number).replace(", step ", " ");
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

fn push_list(output: &mut String, lead: &str, list: &[(String, String)]) {
    let pair = |(name, value): &(String, String)| format!("{} = {}", quoted(name), quoted(value));
    let mut lines: Vec<_> = list.iter().take(MAX_PAIRS_SHOWN).map(pair).collect();
    match list.len() {
        0 => lines.push("an empty list".to_owned()),
        1..=MAX_PAIRS_SHOWN => {}
        length => lines.push(format!("and {} more", length - MAX_PAIRS_SHOWN)),
    }
    push_line!(output, "{lead}{}", lines.join(&format!("\n{}", " ".repeat(lead.len()))));
}

fn push_op(output: &mut String, story: &OpStory, via: Via) {
    let outcome = match (story.has_changed, &story.refusal) {
        (true, None) => format!("gives {}", quoted(&story.href)),
        (true, Some(_)) => format!("gives {}, then {YELLOW}stops{YELLOW:#}", quoted(&story.href)),
        (false, Some(_)) if story.setter == "href" && !via.is_element() => {
            format!("{YELLOW}throws and changes nothing{YELLOW:#}")
        }
        (false, Some(_)) => format!("{YELLOW}does nothing{YELLOW:#}"),
        (false, None) if via == Via::SearchParams => "leaves the list as it is".to_owned(),
        (false, None) if story.list.is_some() => "leaves the URL as it is".to_owned(),
        (false, None) => "changes nothing: the URL already has that value".to_owned(),
    };
    push_line!(output, "  {} {outcome}", story.code);
    story.list.iter().for_each(|list| push_list(output, "    params  ", list));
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
