//! Collects the cases of one sweep, and names them.

use std::fmt::Write;

use urlproof_engines::{Case, Setter, Via};

use super::code_points::Density;

/// A URL of each kind that the parser tells apart, up to the end of its host.
pub(super) const KINDS: [(&str, &str); 3] =
    [("a special URL", "http://h"), ("a file URL", "file://h"), ("a non-special URL", "a://h")];

#[derive(Default)]
pub(super) struct Sweep {
    pub(super) cases: Vec<(String, Case)>,
}

impl Sweep {
    /// Adds a case for each text of `density`, which takes the place of `{}` in `template`.
    pub(super) fn place(&mut self, density: Density, place: &str, template: impl Template) {
        let template = template.into_case();
        for (name, text) in density.texts() {
            let mut case = template.clone();
            case.texts_mut().for_each(|it| *it = it.replace("{}", &text));
            self.add_named(format!("{name} {place}"), case);
        }
    }

    /// Adds a case that is short enough to be its own name.
    pub(super) fn add(&mut self, case: impl Template) {
        let case = case.into_case();
        self.add_named(describe(&case), case);
    }

    pub(super) fn add_named(&mut self, name: String, case: impl Template) {
        self.cases.push((name, case.into_case()));
    }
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
