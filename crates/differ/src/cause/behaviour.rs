//! Rules that describe what an engine does in many cases at once, whichever steps those take.

use std::cmp::Reverse;

use urlproof_engines::{Case, Getter, Observation, Setter, referee};
use urlproof_spec::Untraced;

use super::describe::step::is_in_host_parser;
use crate::compare::features::SchemeKind;
use crate::compare::impact::{is_ignored, refused_setter};
use crate::compare::mistake::{Kind, Mistake, class_of, is_refusal};
use crate::compare::{Difference, is_death};
use crate::finding::Field;

const TABS: [char; 3] = ['\t', '\n', '\r'];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Behaviour {
    /// Another version of Unicode gives this answer.
    UnicodeVersion,
    /// The engine gave two answers to one case.
    Unsteady,
    /// Under any other name, this scheme would go right.
    OwnScheme(String),
    /// The setter's value is no valid URL or host, as the engine's parser knows, yet the URL changes.
    ChangesWhenRefusing(Setter),
    /// With U+FFFD in place of its lone surrogates, the case would go right.
    KeepsSurrogates,
    /// The engine answers as the model does after this edit.
    Misreads(Misreading),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Misreading {
    Ignores(char),
    StopsAt(char),
    ReadsAsSlash(char),
}

impl Misreading {
    pub(super) fn code_point(self) -> char {
        match self {
            Self::Ignores(c) | Self::StopsAt(c) | Self::ReadsAsSlash(c) => c,
        }
    }

    /// The same for all code points of a class.
    pub(super) fn name(self) -> String {
        let verb = match self {
            Self::Ignores(_) => "ignores",
            Self::StopsAt(_) => "stops at",
            Self::ReadsAsSlash(_) => "slash for",
        };
        format!("{verb} {}", class_of(self.code_point()))
    }

    /// Whether it gives the engine's whole answer, or `None` if the case lacks its code point.
    pub(super) fn reproduces(self, Difference { case, actual, .. }: &Difference) -> Option<bool> {
        let mut case = case.clone();
        let has_ops = case.all_ops().next().is_some();
        let text = if has_ops { case.texts_mut().last()? } else { &mut case.input };
        let place = text.find(self.code_point())?;
        match self {
            Self::Ignores(c) => *text = text.replace(c, ""),
            Self::StopsAt(_) => text.truncate(place),
            Self::ReadsAsSlash(c) => *text = text.replace(c, "/"),
        }
        Some(referee::expected(&case, &mut Untraced).agrees_with(actual))
    }
}

/// The misreading that gives the answer to a smallest case. One often does so by chance, so it must
/// also give the answers to most of the `neighbours` that go wrong.
pub(super) fn misreading(smallest: &Difference, neighbours: &[&Difference]) -> Option<Misreading> {
    if is_refusal(&smallest.actual) || is_death(&smallest.actual) || is_ignored(smallest) {
        return None;
    }
    let mut suspects: Vec<_> = last_text(&smallest.case).chars().take(64).collect();
    suspects.retain(|&c| !c.is_ascii_alphanumeric() && !matches!(c, '/' | ':' | '.'));
    let candidates = suspects.into_iter().flat_map(|c| {
        let slash = (c == '\\').then_some(Misreading::ReadsAsSlash(c));
        slash.into_iter().chain([Misreading::Ignores(c), Misreading::StopsAt(c)])
    });
    // A tab that shrinking could not remove is what triggers the bug.
    let support = |candidate: Misreading| {
        let tried: Vec<_> = neighbours.iter().filter_map(|it| candidate.reproduces(it)).collect();
        let hits = tried.iter().filter(|&&is_hit| is_hit).count();
        (hits * 4 >= tried.len() * 3)
            .then_some(((!TABS.contains(&candidate.code_point()), Reverse(hits)), candidate))
    };
    let fitting = candidates.filter(|it| it.reproduces(smallest) == Some(true));
    fitting.filter_map(support).min_by_key(|(rank, _)| *rank).map(|(_, candidate)| candidate)
}

/// Whether `other` is `case` as the URL API reads it, with U+FFFD for each lone surrogate.
pub(super) fn is_with_surrogates_replaced(other: &Case, case: &Case) -> bool {
    !case.surrogates().is_empty() && {
        let mut replaced = case.clone();
        replaced.set_surrogates(Vec::new());
        replaced == *other
    }
}

/// The value of the last op, or else the input. In a smallest case, that is what triggers the bug.
pub(super) fn last_text(case: &Case) -> &str {
    case.all_ops().last().map_or(Some(&*case.input), |op| op.arguments().last()).unwrap_or_default()
}

/// The setter, if it is refused by a parser that it shares with the constructor. The case would have
/// shrunk to the constructor if that parser were at fault.
pub(super) fn changes_when_refusing(smallest: &Difference) -> Option<Setter> {
    let (setter, step) = refused_setter(smallest)?;
    match setter {
        Setter::Href => Some(setter),
        Setter::Host | Setter::Hostname if is_in_host_parser(step) => Some(Setter::Host),
        _ => None,
    }
}

/// A scheme of the case that the standard treats as any other, and the case with it renamed.
pub(super) fn with_scheme_renamed(
    smallest: &Difference,
    mistake: Mistake,
) -> Option<(String, Case)> {
    let Difference { case, expected, .. } = smallest;
    let protocol = |answer: &Observation| answer.get(Getter::Protocol).map(str::to_owned);
    let texts = case
        .texts()
        .map(|text| text.to_ascii_lowercase().replace(TABS, ""))
        .chain(protocol(expected));
    let mut schemes = texts.filter_map(|text| Some(text.split_once(':')?.0.to_owned()));
    let scheme = schemes.find(|scheme| {
        // A shorter one is what any scheme shrinks to.
        scheme.len() > 2
            && scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'-')
            && SchemeKind::of(scheme) == SchemeKind::NonSpecial
    })?;
    let is_standard_rule = scheme == "blob" && mistake.field == Field::Getter(Getter::Origin);
    let mut renamed = case.clone();
    for text in renamed.texts_mut() {
        let name = text.split(':').next().unwrap_or_default();
        if name.replace(TABS, "").eq_ignore_ascii_case(&scheme) {
            text.replace_range(..name.len(), &name.replace(|c: char| c.is_ascii_alphabetic(), "x"));
        }
    }
    (!is_standard_rule && mistake.kind != Kind::Dies && renamed != *case)
        .then_some((scheme, renamed))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{bent, difference};

    #[test]
    fn neighbours_tell_a_misreading_from_one_that_fits_by_chance() {
        let engine =
            bent(|case| case.input.truncate(case.input.find('^').unwrap_or(case.input.len())));
        let [smallest, longer] = ["a:/^", "a:/^a"].map(|it| difference(&engine, Case::new(it)));
        assert_eq!(misreading(&smallest, &[]), Some(Misreading::Ignores('^')));
        assert_eq!(misreading(&smallest, &[&longer]), Some(Misreading::StopsAt('^')));
    }

    #[test]
    fn only_a_refusal_by_a_parser_that_the_constructor_shares_counts() {
        let engine = bent(|case| *case = Case::new("b://b"));
        let check = |setter, value| {
            changes_when_refusing(&difference(&engine, Case::new("ws://a").with_op(setter, value)))
        };
        assert_eq!(check(Setter::Hostname, "<"), Some(Setter::Host));
        assert_eq!(check(Setter::Href, ""), Some(Setter::Href));
        assert_eq!(check(Setter::Host, ""), None);
        assert_eq!(check(Setter::Href, "c:"), None);
    }
}
