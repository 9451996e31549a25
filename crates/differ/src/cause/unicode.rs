//! Tells differences of Unicode version from bugs.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};
use urlproof_engines::{Case, Getter, Observation, referee};
use urlproof_spec::{Event, StepName as S, Tracer, Untraced};

use crate::compare::Difference;
use crate::compare::mistake::is_refusal;
use crate::shrink::rewrites::before_last_op;

/// What a version of UTS 46 since Unicode 13 refuses, though the model's may not: the code points
/// that were not yet assigned, and those that have since come to be mapped or ignored.
static ONCE_REFUSED: LazyLock<ClassUnicode> = LazyLock::new(|| {
    class(
        r"[\P{Age=13.0}\x{4C0}\x{10A0}-\x{10C5}\x{115F}\x{1160}\x{17B4}\x{17B5}\x{1806}\x{180E}\x{2061}-\x{2063}\x{206A}-\x{206F}\x{2132}\x{2183}\x{3164}\x{FFA0}\x{1D173}-\x{1D17A}\x{2F868}\x{2F874}\x{2F91F}\x{2F95F}\x{2F9BF}]",
    )
});

/// What a version newer than the model's may assign: the free places of the planes that have letters.
static YET_TO_COME: LazyLock<ClassUnicode> =
    LazyLock::new(|| class(r"[\P{Age=16.0}&&[\x{0}-\x{3FFFF}]]"));

/// A host with a letter that each version of Unicode from 13 on has added. The extended suite has no
/// such letter, and a release that loses a version must not pass by the luck of a seed.
pub(crate) fn version_probes() -> Vec<Case> {
    let letters = "\u{30000}\u{9FFD}\u{31350}\u{2EBF0}\u{105C0}\u{323B0}\u{3D000}".chars();
    letters.map(|letter| Case::new(format!("https://{letter}/"))).collect()
}

fn class(pattern: &str) -> ClassUnicode {
    match regex_syntax::parse(pattern).map(Hir::into_kind) {
        Ok(HirKind::Class(Class::Unicode(class))) => class,
        _ => unreachable!("the pattern is one class"),
    }
}

fn has(class: &ClassUnicode, c: char) -> bool {
    class.ranges().iter().any(|range| (range.start()..=range.end()).contains(&c))
}

/// Whether the standard, with some other version of Unicode, would give the engine's very answer.
pub(super) fn explains(Difference { case, expected, actual, .. }: &Difference) -> bool {
    let mut domain = LastDomain::default();
    referee::expected(case, &mut domain);
    let is_blob = expected.get(Getter::Protocol) == Some("blob:");
    if is_blob {
        let inner = Case::new(expected.get(Getter::Pathname).unwrap_or_default());
        referee::expected(&inner, &mut domain);
    }
    let typed = || case.texts().map(urlproof_spec::percent_decode_to_string);
    match domain {
        LastDomain::None => false,
        LastDomain::Accepted(ascii) => {
            let mapped = idna::domain_to_unicode(&ascii).0;
            let is_young = |text: &str| text.chars().any(|c| has(&ONCE_REFUSED, c));
            let is_refused = match before_last_op(case) {
                _ if is_blob => {
                    expected.differing(actual).eq([Getter::Origin])
                        && actual.get(Getter::Origin) == Some("null")
                }
                Some(before) => referee::expected(&before, &mut Untraced).agrees_with(actual),
                None => is_refusal(actual),
            };
            is_refused && (is_young(&mapped) || typed().any(|text| is_young(&text)))
                || with_old_sharp_s(case).agrees_with(actual)
        }
        LastDomain::Refused(text) => {
            let host = actual.get(if is_blob { Getter::Origin } else { Getter::Hostname });
            host.and_then(|host| host.rsplit('/').next())
                .is_some_and(|host| is_future_form(&text, host))
        }
    }
}

/// Until Unicode 15.1, capital sharp s was mapped to "ss".
fn with_old_sharp_s(case: &Case) -> Observation {
    let mut case = case.clone();
    case.texts_mut().for_each(|text| *text = text.replace('\u{1E9E}', "ss"));
    referee::expected(&case, &mut Untraced)
}

/// Whether `host` is what `domain` would become if its unassigned code points were letters.
fn is_future_form(domain: &str, host: &str) -> bool {
    const STAND_IN: char = '日';
    // The model's version may be newer than that of the class.
    let is_refused = |text: String| idna::domain_to_ascii(&text).is_err();
    let is_unassigned = |c: char| {
        has(&YET_TO_COME, c) && ['a', 'א'].iter().all(|it| is_refused(format!("{it}{c}")))
    };
    let assigned = |text: &str| text.replace(is_unassigned, &STAND_IN.to_string());
    let decode = |label: &str| match label.strip_prefix("xn--") {
        Some(punycode) => idna::punycode::decode_to_string(punycode).unwrap_or_default(),
        None => label.to_owned(),
    };
    let decoded = host.split('.').map(decode).collect::<Vec<_>>().join(".");
    let (mapped, result) = idna::domain_to_unicode(&assigned(domain));
    let unassigned = |text: &str| text.matches(is_unassigned).collect::<String>();
    result.is_ok()
        && domain.contains(is_unassigned)
        && assigned(&decoded) == mapped
        && unassigned(&decoded) == unassigned(domain)
}

/// The last domain that went through UTS 46.
#[derive(Default)]
enum LastDomain {
    #[default]
    None,
    Accepted(String),
    Refused(String),
}

impl Tracer for LastDomain {
    const VALIDATION: bool = false;

    fn step(&mut self, event: Event<'_>) {
        if event.step.id() == S::DomainToAscii {
            *self = Self::Accepted(event.text.to_owned());
        }
    }

    fn refused_domain(&mut self, domain: &str) {
        *self = Self::Refused(domain.to_owned());
    }
}

#[cfg(test)]
mod tests {
    use urlproof_engines::Setter;

    use super::*;
    use crate::testing::{bent, difference};

    /// The engine reads `host` as `read_as`.
    #[track_caller]
    fn check(host: &'static str, read_as: &'static str, is_version: bool) {
        let engine =
            bent(move |case| case.texts_mut().for_each(|it| *it = it.replace(host, read_as)));
        let setter = Case::new("ws://h").with_op(Setter::Host, host);
        for case in
            [Case::new(format!("ws://{host}")), Case::new(format!("blob:http://{host}")), setter]
        {
            let mut found = difference(&engine, case);
            if let (Observation::Url(getters), Some(href)) =
                (&mut found.actual, found.expected.get(Getter::Href))
                && href.starts_with("blob:")
            {
                getters.remove(Getter::Href);
                getters.remove(Getter::Pathname);
            }
            assert_eq!(explains(&found), is_version, "{}", found.case);
        }
    }

    #[test]
    fn an_older_version_refuses_a_young_letter_and_does_nothing_else_with_it() {
        check("\u{11F04}", "<", true);
        check("\u{11F04}", "a", false);
        check("\u{3042}", "<", false);
    }

    #[test]
    fn a_newer_version_keeps_a_letter_that_it_has_assigned() {
        check("\u{378}", "xn--zva", true);
        check("a\u{378}", "a", false);
        check("a\u{50000}", "a", false);
        check("\u{50000}", "xn--qm74a", false);
    }
}
