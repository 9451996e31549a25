//! Why UTS 46 refuses a domain. The standard has one step for all its rules, and engines break them
//! one by one.

use idna_adapter::{
    Adapter, JoiningTypeMask, LEFT_OR_DUAL_JOINING_MASK, RIGHT_OR_DUAL_JOINING_MASK,
};
use urlproof_engines::{Case, referee};
use urlproof_spec::{Event, Tracer};

const JOINERS: [char; 2] = ['\u{200C}', '\u{200D}'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Uts46Rule {
    Disallowed,
    PunycodeDecodes,
    PunycodeIsValid,
    LeadingMark,
    Joiner,
    Bidi,
}

impl Uts46Rule {
    /// The rules that `domain` breaks. The Bidi rule is named only if no other one accounts for the
    /// refusal.
    pub(crate) fn broken_by(domain: &str) -> Vec<Self> {
        let adapter = Adapter::new();
        // The `idna` crate lets a label decode to one that looks encoded, and UTS 46 does not.
        let is_valid = |text: &str| {
            let (decoded, result) = idna::domain_to_unicode(text);
            result.is_ok() && !decoded.starts_with("xn--")
        };
        let of_label = |label: &str| match label.strip_prefix("xn--") {
            _ if is_valid(label) => None,
            _ if label.contains(char::REPLACEMENT_CHARACTER) => Some(Self::Disallowed),
            Some(rest) if !rest.is_ascii() || idna::punycode::decode(rest).is_none() => {
                Some(Self::PunycodeDecodes)
            }
            Some(_) => Some(Self::PunycodeIsValid),
            None if label.starts_with(|c| adapter.is_mark(c)) => Some(Self::LeadingMark),
            None => (has_misplaced_joiner(&adapter, label)
                && is_valid(&label.replace(JOINERS, "")))
            .then_some(Self::Joiner),
        };
        let mapped: String = adapter.map_normalize(domain.chars()).collect();
        let mut rules: Vec<_> = mapped.split('.').filter_map(of_label).collect();
        if rules.is_empty() && !is_valid(domain) {
            rules.push(Self::Bidi);
        }
        rules
    }

    /// The first rule that the last refused domain of `case` breaks.
    pub(crate) fn broken_in(case: &Case) -> Option<Self> {
        struct Refusal(Option<Uts46Rule>);

        impl Tracer for Refusal {
            const VALIDATION: bool = false;

            fn step(&mut self, _: Event<'_>) {}

            fn refused_domain(&mut self, domain: &str) {
                self.0 = Uts46Rule::broken_by(domain).first().copied();
            }
        }

        let mut refusal = Refusal(None);
        referee::expected(case, &mut refusal);
        refusal.0
    }

    pub(crate) fn summary(self) -> &'static str {
        match self {
            Self::Disallowed => "UTS 46 disallows a code point in it",
            Self::PunycodeDecodes => "its Punycode cannot be decoded",
            Self::PunycodeIsValid => "its Punycode decodes to no valid label",
            Self::LeadingMark => "a label must not begin with a combining mark",
            Self::Joiner => "a joiner must not stand there",
            Self::Bidi => "it breaks the rule for right-to-left domains",
        }
    }
}

/// The ContextJ rules of RFC 5892. A joiner that keeps to them may still break the Bidi rule.
fn has_misplaced_joiner(adapter: &Adapter, label: &str) -> bool {
    let joins = |side: &mut dyn Iterator<Item = char>, mask: JoiningTypeMask| {
        let nearest = side.map(|c| adapter.joining_type(c)).find(|it| !it.is_transparent());
        nearest.is_some_and(|it| it.to_mask().intersects(mask))
    };
    label.match_indices(JOINERS).any(|(place, joiner)| {
        let (before, after) = (&label[..place], &label[place + joiner.len()..]);
        let parts_letters = joiner == "\u{200C}"
            && joins(&mut before.chars().rev(), LEFT_OR_DUAL_JOINING_MASK)
            && joins(&mut after.chars(), RIGHT_OR_DUAL_JOINING_MASK);
        !parts_letters && !before.ends_with(|c| adapter.is_virama(c))
    })
}

#[cfg(test)]
mod tests {
    use super::Uts46Rule::*;
    use super::*;

    #[test]
    fn each_refusal_has_its_rule() {
        for (domain, rules) in [
            ("é.xn--9ca", &[][..]),
            ("a\u{FFFF}", &[Disallowed]),
            ("é.xn---9ca", &[PunycodeDecodes]),
            ("XN---9cａ", &[PunycodeDecodes]),
            ("xn--é", &[PunycodeDecodes]),
            ("é.xn--a", &[PunycodeIsValid]),
            ("xn--xn---epａ", &[PunycodeIsValid]),
            ("a。\u{301}b", &[LeadingMark]),
            ("a\u{200D}b", &[Joiner]),
            ("\u{915}\u{94D}\u{200D}", &[]),
            ("א\u{94D}\u{200D}", &[Bidi]),
            ("aب\u{64E}\u{200C}ب", &[Bidi]),
            ("ب\u{200D}ب", &[Joiner]),
            ("aא\u{200C}", &[Bidi]),
            ("aא", &[Bidi]),
            ("0.א", &[Bidi]),
            ("\u{301}.a\u{200C}", &[LeadingMark, Joiner]),
        ] {
            assert_eq!(Uts46Rule::broken_by(domain), rules, "{domain}");
        }
    }
}
