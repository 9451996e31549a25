//! What tells one bug from another.

use std::collections::BTreeSet;

use urlproof_engines::{Case, Getter};
use urlproof_spec::Step;

use crate::evidence::{self, Shape};
use crate::finding::Variant;
use crate::memory::Features;
use crate::steps::PLAIN;
use crate::symptom::{Difference, Field, Kind, Symptom};
use crate::{blame, unicode};

/// A shrunk difference, with the step that it goes against.
pub(crate) struct Cause {
    /// The same for all differences that count as one finding.
    pub(crate) signature: String,
    pub(crate) difference: Difference,
    pub(crate) symptom: Symptom,
    pub(crate) step: Step,
    pub(crate) shape: Shape,
    pub(crate) features: Features,
    pub(crate) is_unicode_version: bool,
}

impl Cause {
    pub(crate) fn new(difference: Difference) -> Self {
        let (case, symptom) = (&difference.case, difference.symptoms[0]);
        let step = blame::step_for(case, &difference.actual, symptom);
        let is_unicode_version = unicode::depends_on_version(case, symptom.field);
        let shape = evidence::shape(case, &difference.expected, &difference.actual, symptom.field);
        let signature = if is_unicode_version {
            "unicode".to_owned()
        } else {
            let setter = case.ops.last().map_or("parse", |(setter, _)| setter.name());
            let kind = match symptom.kind {
                Kind::LeavesUnencoded(class) => format!("leaves {class}"),
                Kind::Encodes(class) => format!("encodes {class}"),
                Kind::Accepts => "accepts".to_owned(),
                // No special case of the standard is involved, so only the text tells bugs apart.
                Kind::Other | Kind::Refuses if difference.steps.without(&PLAIN).is_empty() => {
                    as_text(evidence::odd_classes(case))
                }
                Kind::Other if symptom.field == Field::Getter(Getter::Pathname) => {
                    path_marks(&shape)
                }
                _ => String::new(),
            };
            // File URLs have code of their own in every parser. A bug that others have too has been
            // shrunk to one of those.
            let url = case.base.as_ref().unwrap_or(&case.input);
            let scheme = if url.starts_with("file:") { "file" } else { "" };
            format!(
                "{setter} {scheme} {} {kind} {} {}",
                symptom.field,
                step.anchor(),
                step.number()
            )
        };
        Self {
            signature,
            shape,
            features: Features::of(case),
            difference,
            symptom,
            step,
            is_unicode_version,
        }
    }

    pub(crate) fn variant(&self) -> Variant {
        Variant::new(self.case(), &self.difference.expected, &self.difference.actual)
    }

    pub(crate) fn case(&self) -> &Case {
        &self.difference.case
    }
}

fn as_text(classes: impl IntoIterator<Item = u8>) -> String {
    classes.into_iter().map(char::from).collect()
}

/// What sets apart the many things that can go wrong at one step of the path state: an escape, or
/// else the marks that are involved.
fn path_marks(shape: &Shape) -> String {
    let Shape::Edit(sides) = shape else { return String::new() };
    let marks = sides.iter().flatten().map(|&class| if class == b'|' { b':' } else { class });
    let marks: BTreeSet<_> = marks.filter(|class| !b"a0/".contains(class)).collect();
    if marks.contains(&b'%') { "%".to_owned() } else { as_text(marks) }
}
