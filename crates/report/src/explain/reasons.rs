//! Chooses the steps that a reader is told of, and which of them come first.
//!
//! Each part of the URL gets its own reasons. Those lead whose part the engines differ in, or else
//! is unusual. If nothing is, the path's do, as even the plainest path raises a question.

use std::collections::HashSet;

use urlproof_differ::StepRef;
use urlproof_differ::guess::uts46_reason;
use urlproof_engines::{Case, Getter, Observation, builtin, text};
use urlproof_spec::{
    Component, Effect, Pass, Record, Role, Setter, Stage, Step, StepName as S, Untraced,
    ValidationError, percent_decode_to_string,
};

use super::path;
use super::subject::{Subject, appends_code_point};

/// So many code points are named for one step.
const MAX_NAMED: usize = 6;

/// Where the engines' answers differ from the standard's.
#[derive(Default)]
pub(super) struct Dispute {
    subjects: Vec<Subject>,
    /// Punctuation that the standard's value has, and an engine's has less of.
    code_points: Vec<char>,
}

impl Dispute {
    pub(super) fn add(&mut self, expected: &Observation, actual: &Observation) {
        for getter in expected.differing(actual) {
            let subject = match getter {
                // An adapter may report `host` alone.
                Getter::Host if actual.get(Getter::Hostname).is_none() => Some(Subject::Host),
                _ => Subject::of_getter(getter),
            };
            let Some((subject, (right, wrong))) =
                subject.zip(expected.get(getter).zip(actual.get(getter)))
            else {
                continue;
            };
            self.subjects.push(subject);
            let is_lost = |c: &char| right.matches(*c).count() > wrong.matches(*c).count();
            self.code_points.extend(('!'..='~').filter(char::is_ascii_punctuation).filter(is_lost));
        }
    }
}

/// How much a part of the URL needs explaining.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Interest {
    Plain,
    /// It took a special case, or is not serialized as it was typed.
    Unusual,
    Invalid,
    Disputed,
}

/// The steps that one part of the URL, or one op, needs told.
pub(super) struct Reasons<'a> {
    pass: &'a Pass,
    disputed_code_points: &'a [char],
    /// Each step once, with the code points that it is told for.
    steps: Vec<(Step, Vec<char>)>,
}

/// The leading steps, and the others. `changed` are the steps that the standard has changed.
pub(super) fn of_url(passes: &[Pass], dispute: &Dispute, changed: &[Step]) -> [Vec<StepRef>; 2] {
    let mut parts = Vec::new();
    for subject in Subject::ALL {
        let Some(pass) = subject.deciding_pass(passes).map(|place| &passes[place]) else {
            continue;
        };
        let mut reasons = Reasons::of(pass, &dispute.code_points, |it| it == subject);
        let is_href = |pass: &&Pass| pass.stage == Stage::Href;
        for record in passes.iter().filter(is_href).flat_map(|pass| &pass.records) {
            if record.step.role() == Role::Notable && Subject::of_step(record.step) == subject {
                reasons.add(record.step, None);
            }
        }
        let is_changed = changed.iter().any(|&step| Subject::of_step(step) == subject);
        let interest = match reasons.interest(subject) {
            _ if dispute.subjects.contains(&subject) => Interest::Disputed,
            Interest::Plain if is_changed => Interest::Unusual,
            interest => interest,
        };
        let is_told_with_its_op = !matches!(pass.stage, Stage::Input | Stage::Setter(Setter::Href));
        if is_told_with_its_op && interest < Interest::Disputed && subject != Subject::Path {
            continue;
        }
        if interest > Interest::Plain || subject == Subject::Path {
            reasons.add_ordinary_steps(subject, interest == Interest::Disputed);
        }
        if interest == Interest::Disputed {
            reasons.add_refusals(subject, passes);
        }
        parts.push((interest, subject, reasons.into_steps()));
    }

    parts.sort_by_key(|(interest, ..)| std::cmp::Reverse(*interest));
    let top = parts.iter().find(|(.., steps)| !steps.is_empty()).map(|(interest, ..)| *interest);
    let path_steps =
        Subject::Path.deciding_pass(passes).into_iter().flat_map(|it| &passes[it].records);
    let has_added_slash =
        path_steps.into_iter().any(|record| record.step.id() == S::PathStartNoSlash);
    let (mut why, mut also) = (Vec::new(), Vec::new());
    for (interest, subject, mut steps) in parts {
        match top {
            Some(Interest::Plain) if subject == Subject::Path => why.append(&mut steps),
            // A plain path has nothing to add to the others, unless its slash was not typed.
            _ if interest == Interest::Plain && subject == Subject::Path && !has_added_slash => {}
            Some(Interest::Disputed) if interest < Interest::Disputed => also.append(&mut steps),
            _ if interest == Interest::Plain && subject != Subject::Path => also.append(&mut steps),
            _ => why.append(&mut steps),
        }
    }
    [why, also]
}

/// The step that refused the input, with the code point that it refused.
pub(super) fn of_refusal(step: Step, passes: &[Pass]) -> StepRef {
    let mut records = passes.iter().flat_map(|pass| pass.records.iter().map(move |it| (pass, it)));
    let refusal = records.rfind(|(_, record)| record.step == step);
    let culprit = refusal.and_then(|(pass, record)| refused_code_point(pass, record));
    let mut told = with_code_points(step, culprit.as_slice());
    if let Some((pass, record)) = refusal.filter(|_| step.id() == S::DomainInvalid)
        && culprit.is_none()
        && let Some(reason) = uts46_reason(&percent_decode_to_string(typed_domain(pass, record)))
    {
        told.summary += &format!(": {reason}");
    }
    told
}

fn typed_domain<'a>(pass: &'a Pass, record: &Record) -> &'a str {
    let rest = pass.text.get(record.position..).unwrap_or_default();
    rest.split(['/', '\\', '?', '#', ':']).next().unwrap_or_default()
}

fn refused_code_point(pass: &Pass, record: &Record) -> Option<char> {
    match record.step.id() {
        S::DomainForbidden
        | S::OpaqueHostForbidden
        | S::PortInvalid
        | S::PortNoDigits
        | S::SchemeInvalid
        | S::SchemeStartInvalid
        | S::Ipv6InvalidCodePoint => record.code_point,
        // UTS 46 does not say where. A code point is to blame if it is refused wherever it stands.
        S::DomainInvalid => {
            let is_refused = |host: String| {
                builtin::expected(&Case::new(format!("ws://{host}")), &mut Untraced)
                    == Observation::Failure
            };
            let domain = typed_domain(pass, record);
            let mut foreign = domain.chars().filter(|c| !c.is_ascii()).take(300);
            foreign.find(|c| is_refused(c.to_string()) && is_refused(format!("a{c}a")))
        }
        _ => None,
    }
}

impl<'a> Reasons<'a> {
    /// The special cases of a pass, and the ordinary steps that changed what was typed or let
    /// something odd through.
    pub(super) fn of(
        pass: &'a Pass,
        disputed_code_points: &'a [char],
        is_wanted: impl Fn(Subject) -> bool,
    ) -> Self {
        let mut reasons = Self { pass, disputed_code_points, steps: Vec::new() };
        let is_invalid_unit = |(error, _): &&(_, usize)| *error == ValidationError::InvalidUrlUnit;
        let invalid: HashSet<_> =
            pass.validation_errors.iter().filter(is_invalid_unit).map(|(_, at)| *at).collect();
        for record in pass.records.iter().filter(|it| is_wanted(Subject::of_step(it.step))) {
            reasons.add_record(record, invalid.contains(&record.position));
        }
        reasons
    }

    fn add_record(&mut self, record: &Record, is_invalid: bool) {
        let Record { step, code_point, text, .. } = record;
        let is_disputed = code_point.is_some_and(|c| self.disputed_code_points.contains(&c));
        match step.id() {
            S::DomainAscii | S::DomainToAscii | S::OpaqueHost => self.add_host(record),
            S::QueryEncode | S::QueryEncodeSpecial | S::QueryEncodeLegacy => self.add_query(record),
            _ if appends_code_point(record) && step.id() != S::SchemeAppend => {
                let is_encoded = text.len() > 1;
                let is_plain_backslash = *code_point == Some('\\');
                if is_encoded
                    || is_invalid
                    || is_disputed
                    || is_plain_backslash
                    || step.role() == Role::Notable
                {
                    self.add(*step, *code_point);
                }
            }
            S::PathDriveLetter => {
                // Its `|` does not stay, after all.
                self.steps.retain(|(told, named)| told.id() != S::PathAppend || *named != ['|']);
                self.add(*step, None);
            }
            _ if step.role() == Role::Notable => self.add(*step, None),
            _ => {}
        }
    }

    fn add_host(&mut self, record: &Record) {
        let is_domain = record.step.id() != S::OpaqueHost;
        let is_odd = |c: &char| !c.is_ascii_alphanumeric() && !matches!(c, '.' | '-' | '%');
        // The step that would have refused it is the one that allows it.
        let allowing = if is_domain { S::DomainForbidden } else { S::OpaqueHostForbidden };
        record.text.chars().filter(is_odd).for_each(|c| self.add(Step::from(allowing), Some(c)));
        let is_invalid =
            self.pass.validation_errors.iter().any(|(it, _)| *it == ValidationError::DomainToAscii);
        let has_capitals = record.text.contains(|c: char| c.is_ascii_uppercase());
        let is_as_typed =
            self.pass.text.get(record.position..).is_some_and(|it| it.starts_with(&record.text));
        if !is_as_typed || has_capitals || is_invalid && !record.text.chars().any(|c| is_odd(&c)) {
            self.add(record.step, None);
        }
    }

    /// The query is encoded in one step, so its code points are looked for in what that wrote.
    fn add_query(&mut self, record: &Record) {
        let typed = self.pass.records.iter().filter(|it| it.step.id() == S::QueryAppend);
        let mut typed: Vec<_> = typed.filter_map(|it| it.code_point).collect();
        typed.sort_unstable();
        typed.dedup();
        for c in typed {
            if !c.is_ascii() || !record.text.contains(c) {
                self.add(record.step, Some(c));
            } else if "[\\]^`{|}".contains(c) || self.disputed_code_points.contains(&c) {
                self.add(Step::from(S::QueryAppend), Some(c));
            }
        }
        if record.step.role() == Role::Notable {
            self.add(record.step, None);
        }
    }

    /// The step that wrote the part, if no other is told. If engines differ about the host,
    /// also those that found where it stands.
    fn add_ordinary_steps(&mut self, subject: Subject, is_disputed: bool) {
        let records = || self.pass.records.iter();
        let has_at = records().any(|it| it.step.id() == S::AuthorityAt);
        if subject == Subject::Credentials && has_at || subject == Subject::Host && is_disputed {
            for record in records() {
                match record.step.id() {
                    S::AuthorityAt => self.add(record.step, None),
                    S::AuthorityEnd
                        if subject == Subject::Host
                            && record.code_point.is_some_and(|c| c != '/') =>
                    {
                        self.add(record.step, record.code_point);
                    }
                    _ => {}
                }
            }
        }
        let writes = || records().filter(|record| subject.is_written_by(record));
        // Of the steps that write a host, the first is its parser's, and the last only stores it.
        let is_parser = |it: &&Record| {
            it.effect == Effect::Set(Component::Host) && it.step.anchor().starts_with("concept-")
        };
        let write = writes().rfind(is_parser).or_else(|| writes().next_back());
        if let Some(record) = write.filter(|_| self.steps.is_empty()) {
            self.add(record.step, None);
        }
    }

    /// An engine may differ because it has obeyed a setter that must be refused.
    fn add_refusals(&mut self, subject: Subject, passes: &[Pass]) {
        let later = passes.iter().skip(subject.deciding_pass(passes).unwrap_or(0));
        let setters = later
            .filter(|it| matches!(it.stage, Stage::Setter(setter) if subject.is_set_by(setter)));
        let mut records = setters.flat_map(|pass| &pass.records);
        if let Some(refusal) = records.rfind(|it| it.step.role() == Role::Refusal) {
            self.steps = vec![(refusal.step, Vec::new())];
        }
    }

    fn add(&mut self, step: Step, code_point: Option<char>) {
        let place = self.steps.iter().position(|(told, _)| *told == step).unwrap_or_else(|| {
            self.steps.push((step, Vec::new()));
            self.steps.len() - 1
        });
        let named = &mut self.steps[place].1;
        if let Some(c) = code_point.filter(|c| !named.contains(c) && named.len() < MAX_NAMED) {
            named.push(c);
        }
    }

    fn interest(&self, subject: Subject) -> Interest {
        let records = &self.pass.records;
        let is_about_subject = |&(error, position): &(ValidationError, usize)| {
            let step_there = records
                .iter()
                .rfind(|it| it.position == position && it.step.id() != S::PathStartSpecial);
            error != ValidationError::InvalidCredentials
                && step_there.is_some_and(|it| Subject::of_step(it.step) == subject)
        };
        // These only say that the path is or ends in a slash, or that the scheme is relative.
        let is_usual = |step: Step| match step.id() {
            S::PathStartNoSlash | S::SchemeSameAsBase => true,
            S::PathEmptySegment => !path::has_inner_empty_segment(self.pass),
            _ => false,
        };
        // `https://bank.example@evil.example` misleads, and `ssh://me@example.net` does not.
        let looks_like_host = |it: &Record| it.step.id() == S::AuthorityUsername && it.text == ".";
        if !self.steps.is_empty()
            && self.pass.validation_errors.iter().take(100).any(is_about_subject)
        {
            Interest::Invalid
        } else if self.steps.iter().any(|(step, _)| !is_usual(*step))
            || subject == Subject::Credentials && records.iter().any(looks_like_host)
        {
            Interest::Unusual
        } else {
            Interest::Plain
        }
    }

    pub(super) fn into_steps(self) -> Vec<StepRef> {
        let describe = |(step, code_points): (Step, Vec<char>)| {
            // Some steps are told for what they do not do.
            let summary = match (step.id(), &code_points[..]) {
                (_, []) => step.summary(),
                (S::DomainForbidden, _) => {
                    "what is no forbidden domain code point is allowed in a domain"
                }
                (S::OpaqueHostForbidden, _) => {
                    "what is no forbidden host code point is allowed in a non-special host"
                }
                (S::PathAppend, ['\\']) => {
                    "the scheme is not special, so a backslash is an ordinary code point of a segment"
                }
                (S::QueryAppend, _) => "a code point that is not in the query's set stays as it is",
                _ => step.summary(),
            };
            let mut told = StepRef::from(step);
            told.summary = summary.to_owned() + &naming(&code_points);
            told
        };
        self.steps.into_iter().map(describe).collect()
    }
}

fn with_code_points(step: Step, code_points: &[char]) -> StepRef {
    let mut told = StepRef::from(step);
    told.summary += &naming(code_points);
    told
}

/// Such as `: here "*" (U+002A)`.
fn naming(code_points: &[char]) -> String {
    let name = |&c: &char| format!("{} (U+{:04X})", text::quoted(&c.to_string()), u32::from(c));
    let names: Vec<_> = code_points.iter().map(name).collect();
    if names.is_empty() { String::new() } else { format!(": here {}", names.join(", ")) }
}
