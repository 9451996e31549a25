//! What tells one bug from another.

use urlproof_engines::Case;
use urlproof_spec::Step;

use crate::memory::Features;
use crate::symptom::{Difference, Kind, Symptom};
use crate::{blame, unicode};

/// A shrunk difference, with the step that it goes against.
pub(crate) struct Cause {
    /// The same for all differences that count as one finding.
    pub(crate) signature: String,
    pub(crate) difference: Difference,
    pub(crate) symptom: Symptom,
    pub(crate) step: Step,
    pub(crate) features: Features,
    pub(crate) is_unicode_version: bool,
}

impl Cause {
    pub(crate) fn new(difference: Difference) -> Self {
        let (case, symptom) = (&difference.case, difference.symptoms[0]);
        let step = blame::step_for(case, &difference.actual, symptom);
        let is_unicode_version = unicode::depends_on_version(case, symptom.field);
        let signature = if is_unicode_version {
            "unicode".to_owned()
        } else {
            let setter = case.ops.last().map_or("parse", |(setter, _)| setter.name());
            let kind = match symptom.kind {
                Kind::LeavesUnencoded(class) => format!("leaves {class}"),
                Kind::Encodes(class) => format!("encodes {class}"),
                Kind::Accepts => "accepts".to_owned(),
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
            features: Features::of(case),
            difference,
            symptom,
            step,
            is_unicode_version,
        }
    }

    pub(crate) fn case(&self) -> &Case {
        &self.difference.case
    }
}
