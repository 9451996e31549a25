//! Names the step of the standard that an engine goes against.

use urlproof_engines::{Case, Getter, Observation, referee};
use urlproof_spec::{
    Component, Effect, Pass, Record, Role, Stage, Step, StepName as S, Trace, Untraced,
};

use crate::compare::Difference;
use crate::compare::mistake::{self, Kind, Mistake};
use crate::finding::Field;
use crate::steps::{PLAIN, StepSet};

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
    let expected = referee::expected(case, &mut Untraced);
    let mistake = *mistake::mistakes(case, &expected, actual).first()?;
    Some(Blame { field: mistake.field, step: step_for(case, actual, mistake, &StepSet::default()) })
}

/// The step to blame for a smallest case, and whether that is proved.
///
/// Every neighbour that goes wrong alike takes the `required` steps, and some right one takes each
/// of those `taken_rightly`. A step is proved if it is required, and is never taken rightly, or is
/// the only special case that is required, or is itself what the answer contradicts: a refusal, or
/// the encoding of a code point.
pub(in crate::cause) fn by_neighbours(
    difference: &Difference,
    mistake: Mistake,
    required: &StepSet,
    taken_rightly: &StepSet,
) -> (Step, bool) {
    let cleared = taken_rightly.with(&difference.steps.without(required));
    let step = step_for(&difference.case, &difference.actual, mistake, &cleared);
    let is_contradicted = match mistake.kind {
        Kind::Refuses | Kind::Dies | Kind::Omits => false,
        kind => kind.encoded_class().is_some() || step.role() == Role::Refusal,
    };
    let is_only_suspect = required.beyond(&PLAIN) == StepSet::from_iter([step]);
    let is_proved = is_contradicted || is_only_suspect || !taken_rightly.contains(step);
    (step, required.contains(step) && is_proved)
}

/// `cleared` holds steps that are unlikely to be at fault. Others are blamed first.
pub(in crate::cause) fn step_for(
    case: &Case,
    actual: &Observation,
    mistake: Mistake,
    cleared: &StepSet,
) -> Step {
    let mut trace = Trace::default();
    let expected = referee::expected(case, &mut trace);
    let is_getter = |stage| matches!(stage, Stage::Href | Stage::Origin | Stage::SearchParams);
    let passes = trace.passes().iter().filter(|pass| !is_getter(pass.stage)).collect();
    let suspects = Suspects { passes, cleared, kind: mistake.kind };
    let pass_of = |stage| trace.passes().iter().rfind(|pass| pass.stage == stage);
    let last_step_of = |stage| Some(pass_of(stage)?.records.last()?.step);

    let step = match mistake.field {
        _ if differs_in_dot_prefix(&trace, &expected, actual) => {
            Some(Step::from(S::SerializeDotPrefix))
        }
        Field::Getter(Getter::Origin) => last_step_of(Stage::Origin),
        Field::Getter(Getter::SearchParams) if case.all_ops().next().is_none() => {
            last_step_of(Stage::SearchParams)
        }
        // Shrinking has kept an op, so that is what fails to keep the list in step.
        Field::Getter(Getter::SearchParams) => suspects.in_component(Component::Query, false),
        _ if mistake.kind.encoded_class().is_none() && suspects.refusal().is_some() => {
            suspects.refusal()
        }
        Field::Getter(Getter::Href) => {
            pass_of(Stage::Href).and_then(|pass| suspects.in_href(pass, &expected, actual))
        }
        Field::Getter(Getter::Hostname) | Field::Failure if suspects.is_unmapped(actual) => {
            Some(Step::from(S::DomainToAscii))
        }
        Field::Getter(getter) => component_of(getter).and_then(|component| {
            // A host that is lost, or left as it was by a setter, is no fault of the host parser.
            let is_dropped = mistake.kind == Kind::Other
                && (actual.get(getter) == Some("") || case.all_ops().next().is_some());
            suspects.in_component(component, is_dropped)
        }),
        _ => None,
    };
    step.or_else(|| suspects.most_telling()).unwrap_or(Step::from(S::Trim))
}

/// An engine that leaves out `/.` often reads its own `href` again, and so has other getters wrong too.
fn differs_in_dot_prefix(trace: &Trace, expected: &Observation, actual: &Observation) -> bool {
    let mut records = trace.passes().iter().flat_map(|pass| &pass.records);
    let hrefs = expected.get(Getter::Href).zip(actual.get(Getter::Href));
    records.any(|record| record.step.id() == S::SerializeDotPrefix)
        && hrefs.is_some_and(|(expected, actual)| expected.replacen(":/.", ":", 1) == actual)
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

pub(in crate::cause) fn is_in_host_parser(step: Step) -> bool {
    (S::HostUnclosed..=S::Ipv6Uncompressed).contains(&step.id())
}

fn is_special_case(record: &Record) -> bool {
    record.step.role() != Role::Routine && !PLAIN.contains(record.step)
}

/// The steps that made the URL.
struct Suspects<'a> {
    passes: Vec<&'a Pass>,
    cleared: &'a StepSet,
    kind: Kind,
}

impl Suspects<'_> {
    /// The last first.
    fn records(&self) -> impl DoubleEndedIterator<Item = &Record> + Clone {
        self.passes.iter().rev().flat_map(|pass| pass.records.iter().rev())
    }

    /// The first of `records` that has not been cleared, or else the first.
    fn least_cleared<'r>(&self, records: impl Iterator<Item = &'r Record>) -> Option<&'r Record> {
        records.min_by_key(|record| self.cleared.contains(record.step))
    }

    fn refusal(&self) -> Option<Step> {
        let last = self.passes.iter().rfind(|pass| !matches!(pass.stage, Stage::Via(_)))?;
        last.records.iter().map(|record| record.step).find(|step| step.role() == Role::Refusal)
    }

    /// Whether a domain had to be mapped to a number, and the engine has not made an address of it.
    fn is_unmapped(&self, actual: &Observation) -> bool {
        let takes = |name| self.records().any(|record| record.step.id() == name);
        let is_address = |host: &str| host.parse::<std::net::Ipv4Addr>().is_ok();
        takes(S::DomainToAscii)
            && takes(S::HostNumber)
            && !actual.get(Getter::Hostname).is_some_and(is_address)
    }

    fn in_component(&self, component: Component, is_dropped: bool) -> Option<Step> {
        let writes = |record: &Record| match record.effect.component() {
            Some(Component::Segment) => component == Component::Path,
            other => other == Some(component),
        };
        let class = self.kind.encoded_class();
        let appends_class = |record: &&Record| {
            matches!(record.effect, Effect::Append(_))
                && writes(record)
                && record.code_point.is_some_and(|c| Some(mistake::class_of(c)) == class)
                && !record.text.starts_with('/')
        };
        if let Some(record) = self.records().find(appends_class) {
            return Some(record.step);
        }
        // Whatever special case is left in a small case is needed for the bug. The one that began a run
        // of them is the cause: a double-dot segment, and not the empty segment that it leaves.
        let is_relevant = |record: &&Record| {
            is_special_case(record)
                && (record.effect == Effect::None && class.is_none() || writes(record))
                && record.step.id() != S::PathDoubleDotLast
        };
        let has_part = |pass: &&&Pass| pass.records.iter().any(|it| writes(it) || is_relevant(&it));
        let records = self.passes.iter().rfind(has_part)?.records.iter().rev();
        let special_case = self.least_cleared(records.clone().filter(is_relevant));
        let mut writers = records.filter(|record| writes(record));
        let last_writer = writers.next();
        // The host state only stores what the host parser has made.
        let maker = writers.next().filter(|it| !is_dropped && is_in_host_parser(it.step));
        special_case.or(maker).or(last_writer).map(|record| record.step)
    }

    /// Finds the piece of the serialization in which the values part.
    fn in_href(
        &self,
        serializer: &Pass,
        expected: &Observation,
        actual: &Observation,
    ) -> Option<Step> {
        let (wanted, got) = (expected.get(Getter::Href)?, actual.get(Getter::Href)?);
        let offset = wanted.bytes().zip(got.bytes()).take_while(|(a, b)| a == b).count();
        let mut end = 0;
        let piece = serializer.records.iter().find(|record| {
            end += record.text.len();
            end > offset
        });
        let piece = piece.or(serializer.records.last())?.step;
        let getter = match piece.id() {
            S::SerializeScheme => Getter::Protocol,
            S::SerializeCredentials => Getter::Username,
            S::SerializeHost => Getter::Hostname,
            S::SerializePort => Getter::Port,
            S::SerializePath => Getter::Pathname,
            S::SerializeQuery => Getter::Search,
            S::SerializeFragment => Getter::Hash,
            _ => return Some(piece),
        };
        // An engine that reports this getter has it right, so its fault lies in serializing.
        if actual.get(getter).is_none() {
            return self.in_component(component_of(getter)?, false).or(Some(piece));
        }
        Some(Step::from(match got.as_bytes().get(offset) {
            Some(b'?') => S::SerializeQuery,
            Some(b'#') => S::SerializeFragment,
            Some(b'.' | b'/') if getter == Getter::Pathname && got.contains("/./") => {
                S::SerializeDotPrefix
            }
            Some(b'/') if getter == Getter::Pathname => S::SerializeSlashes,
            Some(b'@' | b':') if getter == Getter::Hostname => S::SerializeCredentials,
            _ => piece.id(),
        }))
    }

    /// For a wrong refusal or a crash: the step that sets the case apart from a plain URL.
    fn most_telling(&self) -> Option<Step> {
        // A serializer refuses nothing, and an entry point only passes on what the parser says.
        let is_parsing = |record: &&Record| {
            use S::{CanParseTrue, Ipv6Compress, Ipv6Uncompressed, ParseUrl};
            !matches!(record.step.id(), Ipv6Compress | Ipv6Uncompressed | ParseUrl | CanParseTrue)
        };
        let records = || self.records().filter(is_parsing);
        let unusual = || records().filter(|record| !PLAIN.contains(record.step));
        let writes_oddity =
            |it: &&Record| it.text.contains(|c: char| !matches!(c, 'a'..='z' | '/'));
        let record = self
            .least_cleared(records().filter(|record| is_special_case(record)))
            .or_else(|| {
                self.least_cleared(unusual().filter(|record| record.effect != Effect::None))
            })
            .or_else(|| records().rfind(|record| record.text.len() > 32))
            .or_else(|| records().rfind(writes_oddity))
            .or_else(|| unusual().next())
            .or_else(|| records().next());
        record.map(|record| record.step)
    }
}

#[cfg(test)]
mod tests {
    use urlproof_engines::Setter;

    use super::*;

    /// The engine answers `case` as the model answers `like`.
    #[track_caller]
    fn check(case: Case, like: &str, step: S) {
        let actual = referee::expected(&Case::new(like), &mut Untraced);
        assert_eq!(blame(&case, &actual).map(|it| it.step.id()), Some(step));
    }

    #[test]
    fn the_step_that_was_broken_is_named() {
        check(Case::new("a:/").with_op(Setter::Pathname, "//"), "a://", S::SerializeDotPrefix);
        check(Case::new("ws:³"), "ws:xn--pba", S::DomainToAscii);
        check(Case::new("ws:³"), "", S::DomainToAscii);
        check(Case::new("ws:0x3"), "ws:4", S::Ipv4Short);
        check(Case::new("a:/a/.."), "a:/a/", S::PathDoubleDot);
        check(Case::new("ws:a:65536"), "ws:a", S::PortOutOfRange);
        check(Case::new("a:?"), "a:", S::SerializeQuery);
        check(Case::new("file://a"), "file:///", S::FileHostSet);
    }
}
