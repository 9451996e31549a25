//! Names the step of the standard that an engine goes against.

use urlproof_engines::{Case, Getter, Observation, builtin};
use urlproof_spec::{Component, Effect, Pass, Record, Role, Stage, Step, Trace};

use crate::steps::PLAIN;
use crate::symptom::{self, Field, Kind, Symptom};

/// Where an answer first goes wrong, and the step that says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Blame {
    /// The first field that differs, in the order of a URL.
    pub field: Field,
    /// The step that produced the expected value there, or that refused the input.
    pub step: Step,
}

/// Blames a step for `actual`, unless the standard allows that answer. The smaller the case, the
/// surer the choice among the steps that shaped the field.
pub fn blame(case: &Case, actual: &Observation) -> Option<Blame> {
    let expected = builtin::expected(case, &mut urlproof_spec::Untraced);
    let symptom = *symptom::symptoms(case, &expected, actual).first()?;
    Some(Blame { field: symptom.field, step: step_for(case, actual, symptom) })
}

/// What an engine does that answers `actual` to `case`, as a predicate. No engine is asked, so this
/// is a guess.
#[doc(hidden)]
pub fn guess_title(case: &Case, actual: &Observation) -> Option<String> {
    blame(case, actual).map(|blame| format!("gives a wrong {}", blame.field))
}

pub(crate) fn step_for(case: &Case, actual: &Observation, symptom: Symptom) -> Step {
    let mut trace = Trace::default();
    let expected = builtin::expected(case, &mut trace);
    let is_parsing =
        |pass: &&Pass| matches!(pass.stage, Stage::Base | Stage::Input | Stage::Setter(_));
    let parsing: Vec<&Pass> = trace.passes().iter().filter(is_parsing).collect();
    let pass_of = |stage| trace.passes().iter().find(|pass| pass.stage == stage);
    let last_step_of = |stage| Some(pass_of(stage)?.records.last()?.step);
    let refusal = parsing
        .last()
        .and_then(|pass| pass.records.iter().find(|record| record.step.role() == Role::Refusal));

    let step = match symptom.field {
        Field::Getter(Getter::Origin) => last_step_of(Stage::Origin),
        Field::Getter(Getter::SearchParams) if case.ops.is_empty() => {
            last_step_of(Stage::SearchParams)
        }
        // Shrinking has kept a setter, so that is what fails to keep the list in step.
        Field::Getter(Getter::SearchParams) => {
            in_component(&parsing, Component::Query, symptom.kind, false)
        }
        _ if refusal.is_some() && symptom.kind.encoded_class().is_none() => {
            refusal.map(|record| record.step)
        }
        Field::Getter(Getter::Href) => pass_of(Stage::Href)
            .and_then(|pass| in_href(pass, &parsing, &expected, actual, symptom.kind)),
        Field::Getter(getter) => component_of(getter).and_then(|component| {
            // A host that is lost, or left as it was by a setter, is no fault of the host parser.
            let is_dropped = symptom.kind == Kind::Other
                && (actual.get(getter) == Some("") || !case.ops.is_empty());
            in_component(&parsing, component, symptom.kind, is_dropped)
        }),
        _ => None,
    };
    let first_step = || Step::all().next().expect("the standard has steps");
    step.or_else(|| most_telling(&parsing)).unwrap_or_else(first_step)
}

fn component_of(getter: Getter) -> Option<Component> {
    Some(match getter {
        Getter::Protocol => Component::Scheme,
        Getter::Username => Component::Username,
        Getter::Password => Component::Password,
        Getter::Host | Getter::Hostname => Component::Host,
        Getter::Port => Component::Port,
        Getter::Pathname => Component::Path,
        Getter::Search => Component::Query,
        Getter::Hash => Component::Fragment,
        _ => return None,
    })
}

fn is_special_case(record: &Record) -> bool {
    record.step.role() != Role::Routine && !PLAIN.contains(record.step)
}

fn in_component(
    passes: &[&Pass],
    component: Component,
    kind: Kind,
    is_dropped: bool,
) -> Option<Step> {
    let writes = |record: &Record| match record.effect.component() {
        Some(Component::Segment) => component == Component::Path,
        other => other == Some(component),
    };
    let records = || passes.iter().rev().flat_map(|pass| pass.records.iter().rev());
    if let Some(class) = kind.encoded_class() {
        let has_class = |c: char| symptom::class_of(c) == class;
        let is_append =
            |record: &&Record| matches!(record.effect, Effect::Append(_)) && writes(record);
        if let Some(record) = records()
            .filter(is_append)
            .find(|it| it.code_point.is_some_and(has_class) && !it.text.starts_with('/'))
        {
            return Some(record.step);
        }
    }
    // Whatever special case is left in a small case is needed for the bug. The one that began a run
    // of them is the cause: a double-dot segment, and not the empty segment that it leaves.
    let is_relevant = |record: &&Record| {
        is_special_case(record)
            && (record.effect == Effect::None && kind.encoded_class().is_none() || writes(record))
    };
    let last_pass = passes
        .iter()
        .rev()
        .find(|pass| pass.records.iter().any(|record| writes(record) || is_relevant(&record)))?;
    let is_aftermath =
        |record: &&Record| record.step.anchor() == "path-state" && record.step.number() == "1.2.2";
    let special_case =
        last_pass.records.iter().rev().filter(is_relevant).find(|record| !is_aftermath(record));
    let mut writers = last_pass.records.iter().rev().filter(|record| writes(record)).peekable();
    let last_writer = writers.next();
    // The host state only stores what the host parser has made.
    let maker = writers.peek().copied().filter(|it| {
        component == Component::Host && !is_dropped && it.step.anchor().starts_with("concept-")
    });
    special_case.or(maker).or(last_writer).map(|record| record.step)
}

/// Finds the piece of the serialization in which the values part.
fn in_href(
    serializer: &Pass,
    passes: &[&Pass],
    expected: &Observation,
    actual: &Observation,
    kind: Kind,
) -> Option<Step> {
    let (wanted, got) = (expected.get(Getter::Href)?, actual.get(Getter::Href)?);
    let offset = wanted.bytes().zip(got.bytes()).take_while(|(a, b)| a == b).count();
    let mut end = 0;
    let piece = serializer.records.iter().find(|record| {
        end += record.text.len();
        end > offset
    });
    let piece = piece.or(serializer.records.last())?;
    let numbered = |number| {
        Step::all().find(|step| step.anchor() == piece.step.anchor() && step.number() == number)
    };
    let getter = match piece.step.number() {
        "1" => Getter::Protocol,
        "2.2" => Getter::Username,
        "2.3" => Getter::Hostname,
        "2.4" => Getter::Port,
        "4" => Getter::Pathname,
        "5" => Getter::Search,
        "6" => Getter::Hash,
        _ => return Some(piece.step),
    };
    // An engine that reports this getter has it right, so its fault lies in serializing.
    if actual.get(getter).is_none() {
        return in_component(passes, component_of(getter)?, kind, false).or(Some(piece.step));
    }
    match got.as_bytes().get(offset) {
        Some(b'?') => numbered("5"),
        Some(b'#') => numbered("6"),
        Some(b'.' | b'/') if getter == Getter::Pathname && got.contains("/./") => numbered("3"),
        Some(b'/') if getter == Getter::Pathname => numbered("2.1"),
        Some(b'@' | b':') if getter == Getter::Hostname => numbered("2.2"),
        _ => Some(piece.step),
    }
}

/// For a wrong refusal or a crash: the step that sets the case apart from a plain URL.
fn most_telling(passes: &[&Pass]) -> Option<Step> {
    // A serializer refuses nothing.
    let is_parsing = |record: &&Record| !record.step.anchor().ends_with("-serializer");
    let records =
        || passes.iter().rev().flat_map(|pass| pass.records.iter().rev()).filter(is_parsing);
    let writes_oddity =
        |record: &&Record| record.text.contains(|c: char| !matches!(c, 'a'..='z' | '/'));
    let record = records()
        .find(|record| is_special_case(record))
        .or_else(|| {
            records().find(|record| !PLAIN.contains(record.step) && record.effect != Effect::None)
        })
        .or_else(|| records().rfind(|record| record.text.len() > 32))
        .or_else(|| records().rfind(writes_oddity))
        .or_else(|| records().find(|record| !PLAIN.contains(record.step)))
        .or_else(|| records().next());
    record.map(|record| record.step)
}
