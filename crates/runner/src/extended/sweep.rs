//! Collects the cases of one sweep, and names them.

use std::fmt::{Display, Write};
use std::ops::RangeInclusive;

use urlproof_engines::{Case, Setter, Via};

use super::code_points::Density;

/// A URL of each kind that the parser tells apart, up to the end of its host.
pub(super) const KINDS: [(&str, &str); 3] =
    [("a special URL", "http://h"), ("a file URL", "file://h"), ("a non-special URL", "a://h")];

#[derive(Default)]
pub(super) struct Sweep {
    /// A case without a name is its own: see [`describe`].
    pub(super) cases: Vec<(Option<String>, Case)>,
}

impl Sweep {
    /// Adds a case for each text of `density`, which takes the place of `{}` in `template`.
    pub(super) fn place(&mut self, density: Density, place: &str, template: impl Template) {
        let template = template.into_case();
        for (name, text) in density.texts() {
            self.add_named(format!("{name} {place}"), filled(&template, &text));
        }
    }

    /// Adds a case for each of `texts`, which takes the place of `{}` in `template`.
    pub(super) fn fill(
        &mut self,
        template: impl Template,
        texts: impl IntoIterator<Item: Display>,
    ) {
        let template = template.into_case();
        texts.into_iter().for_each(|text| self.add(filled(&template, &text.to_string())));
    }

    pub(super) fn fill_with_can_parse(
        &mut self,
        template: impl Template,
        texts: impl IntoIterator<Item: Display>,
    ) {
        let template = template.into_case();
        for text in texts {
            self.add_with_can_parse(filled(&template, &text.to_string()));
        }
    }

    /// Adds a case that is short enough to be its own name.
    pub(super) fn add(&mut self, case: impl Template) {
        self.cases.push((None, case.into_case()));
    }

    pub(super) fn add_named(&mut self, name: String, case: impl Template) {
        self.cases.push((Some(name), case.into_case()));
    }

    /// Adds the case through `canParse` alone.
    pub(super) fn add_can_parse(&mut self, case: impl Template) {
        self.add(through_can_parse(case.into_case()));
    }

    /// Adds the case, and the same through `canParse`, which often has shortcuts of its own.
    pub(super) fn add_with_can_parse(&mut self, case: impl Template) {
        let case = case.into_case();
        self.add(case.clone());
        self.add_can_parse(case);
    }

    pub(super) fn add_named_with_can_parse(&mut self, name: String, case: impl Template) {
        let case = case.into_case();
        self.add_named(name.clone(), case.clone());
        self.add_named(name + ", via canParse", through_can_parse(case));
    }
}

fn through_can_parse(mut case: Case) -> Case {
    case.via = Via::CanParse;
    case
}

/// `template` with `text` in place of each `{}`.
pub(super) fn filled(template: &Case, text: &str) -> Case {
    let mut case = template.clone();
    case.texts_mut().for_each(|it| *it = it.replace("{}", text));
    case
}

/// The texts between single spaces.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(' ')
}

/// `word`, which is ASCII, with one byte dropped, doubled or changed in one bit. A comparison that uses
/// a mask or a hash can take those for the word.
pub(super) fn near_misses(word: &str) -> Vec<String> {
    let mut all = Vec::new();
    for (place, c) in word.char_indices() {
        let flipped = (0..7).map(|bit| char::from(c as u8 ^ 1 << bit).to_string());
        let middles = flipped.chain([String::new(), format!("{c}{c}")]);
        all.extend(middles.map(|middle| [&word[..place], &middle, &word[place + 1..]].concat()));
    }
    all
}

/// Every text that is made of so many of `pieces`, the shorter ones first.
pub(super) fn sequences(pieces: &[&str], counts: RangeInclusive<usize>) -> Vec<String> {
    let (mut all, mut longest) = (Vec::new(), vec![String::new()]);
    for count in 0..=*counts.end() {
        if count > 0 {
            let longer =
                longest.iter().flat_map(|start| pieces.iter().map(move |it| [start, *it].concat()));
            longest = longer.collect();
        }
        if counts.contains(&count) {
            all.extend_from_slice(&longest);
        }
    }
    all
}

/// A case, or just its input.
pub(super) trait Template {
    fn into_case(self) -> Case;
}

impl Template for Case {
    fn into_case(self) -> Case {
        self
    }
}

impl Template for &str {
    fn into_case(self) -> Case {
        Case::new(self)
    }
}

impl Template for String {
    fn into_case(self) -> Case {
        Case::new(self)
    }
}

pub(super) fn against(input: impl Into<String>, base: impl Into<String>) -> Case {
    Case::new(input).with_base(base)
}

pub(super) fn set(url: impl Into<String>, setter: Setter, value: impl Into<String>) -> Case {
    Case::new(url).with_op(setter, value)
}

/// A name is part of a test's id, so it is not left to `Display`, whose wording may change.
pub(super) fn describe(case: &Case) -> String {
    let mut name = bracketed(&case.input);
    if let Some(base) = &case.base {
        let _ = write!(name, " against {}", bracketed(base));
    }
    if case.via != Via::Constructor {
        let _ = write!(name, " via {}", case.via.name());
    }
    if let Some(encoding) = &case.encoding {
        let _ = write!(name, " in {encoding}");
    }
    for op in case.all_ops() {
        let _ = write!(name, ", then {}", op.name());
        name.extend(op.arguments().map(|argument| format!(" {}", bracketed(argument))));
    }
    name
}

fn bracketed(text: &str) -> String {
    let mut name = "<".to_owned();
    for c in text.chars() {
        match c {
            ' '..='~' => name.push(c),
            _ => name.extend(c.escape_unicode()),
        }
    }
    name + ">"
}
