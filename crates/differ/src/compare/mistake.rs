//! How an engine's answer differs from the standard's.

use std::hash::{DefaultHasher, Hash, Hasher};

use urlproof_engines::{Case, Getter, Observation, builtin};
use urlproof_spec::Untraced;

use super::impact::{href_leads_elsewhere, names_other_host};
use crate::finding::Field;

/// The getters that no other getter determines, in the order of a URL.
const PRIMARY: [Getter; 8] = [
    Getter::Protocol,
    Getter::Username,
    Getter::Password,
    Getter::Hostname,
    Getter::Port,
    Getter::Pathname,
    Getter::Search,
    Getter::Hash,
];
/// Enough for every kind of code point in one value, and a bound on the work for a long one.
const MAX_MISTAKES: usize = 8;

/// One way in which an answer is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Mistake {
    pub(crate) field: Field,
    pub(crate) kind: Kind,
    /// Tells mistakes of one kind apart: the classes of the first bytes that differ, or the step that
    /// should have refused. For a panic it is a hash of its place. A wrong refusal has none.
    pub(crate) detail: Option<u32>,
    /// Whether it leads to another host, port or origin.
    pub(crate) names_other_host: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Dies,
    Accepts,
    Refuses,
    /// The engine skips the case, or leaves out the getter.
    Omits,
    /// A code point of this [`class`] should be percent-encoded, and is not.
    LeavesUnencoded(u8),
    /// A code point of this [`class`] is percent-encoded, and should not be.
    Encodes(u8),
    LetterCase,
    Other,
}

/// One byte that stands for all that behave alike: letters, digits, controls or non-ASCII.
fn class(byte: u8) -> u8 {
    match byte {
        b'a'..=b'z' | b'A'..=b'Z' => b'a',
        b'0'..=b'9' => b'0',
        0..=0x1F => 1,
        0x80.. => 0x80,
        _ => byte,
    }
}

pub(crate) fn class_of(c: char) -> u8 {
    class(u32::from(c).min(0xFF) as u8)
}

impl Mistake {
    pub(crate) fn new(field: Field, kind: Kind) -> Self {
        Self { field, kind, detail: None, names_other_host: false }
    }

    /// Whether both are in one field, and of one kind but for the code point.
    pub(crate) fn is_like(self, other: Self) -> bool {
        self.field == other.field
            && std::mem::discriminant(&self.kind) == std::mem::discriminant(&other.kind)
    }
}

impl Kind {
    pub(crate) fn encoded_class(self) -> Option<u8> {
        match self {
            Self::LeavesUnencoded(class) | Self::Encodes(class) => Some(class),
            _ => None,
        }
    }

    /// Percent-encoding, letter case and death are causes of their own, whatever else the case did.
    pub(crate) fn is_own_cause(self) -> bool {
        matches!(self, Self::Dies | Self::Omits | Self::LetterCase)
            || self.encoded_class().is_some()
    }
}

/// Whether `actual` is wrong. Nothing is, where either side cannot judge the case.
#[inline]
pub(crate) fn differs(expected: &Observation, actual: &Observation) -> bool {
    match (expected, actual) {
        (_, Observation::Crash(_) | Observation::Timeout) => true,
        (Observation::Unsupported, _) | (_, Observation::Unsupported) => false,
        _ if !expected.agrees_with(actual) => true,
        // With few getters, an element's refusal may agree in all of them with a URL.
        _ => {
            actual.get(Getter::Href).is_none()
                && expected.getters().is_some()
                && is_refusal(expected) != is_refusal(actual)
                && expected.get(Getter::Protocol).is_some()
        }
    }
}

pub(crate) fn mistakes(case: &Case, expected: &Observation, actual: &Observation) -> Vec<Mistake> {
    let whole = |field, kind, detail| vec![Mistake { detail, ..Mistake::new(field, kind) }];
    // A `URL` object without a scheme has not refused anything: it is broken.
    let is_refusal =
        |it: &Observation| is_refusal(it) && (case.via.is_element() || it.getters().is_none());
    match (expected, actual) {
        _ if !differs(expected, actual) => Vec::new(),
        (_, Observation::Crash(_)) => {
            whole(Field::Crash, Kind::Dies, actual.panic_place().map(hash))
        }
        (_, Observation::Timeout) => whole(Field::Timeout, Kind::Dies, None),
        _ if is_refusal(actual) && !is_refusal(expected) => {
            whole(Field::Failure, Kind::Refuses, None)
        }
        _ if is_refusal(expected) && !is_refusal(actual) => {
            let refusal = builtin::run_model(case, &mut Untraced).err();
            whole(Field::Failure, Kind::Accepts, refusal.map(|failure| failure.step.index() as u32))
        }
        (Observation::Url(_), Observation::Url(_)) => in_getters(expected, actual),
        // Such as getters from `canParse`.
        _ => whole(Field::Failure, Kind::Other, None),
    }
}

fn hash(text: &str) -> u32 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish() as u32
}

/// The mistakes in the getters that both URLs have.
pub(super) fn in_getters(expected: &Observation, actual: &Observation) -> Vec<Mistake> {
    let mut mistakes = Vec::new();
    let mut compare = |getter| {
        if let Some((expected, actual)) = expected.get(getter).zip(actual.get(getter)) {
            compare_values(
                Field::Getter(getter),
                expected.as_bytes(),
                actual.as_bytes(),
                &mut mistakes,
            );
        }
        !mistakes.is_empty()
    };
    // The other getters follow from these, so they count only if these are right.
    if !PRIMARY.map(&mut compare).contains(&true) {
        [Getter::Host, Getter::Href, Getter::Origin, Getter::SearchParams].into_iter().any(compare);
    }
    if !mistakes.is_empty()
        && (names_other_host(expected, actual) || href_leads_elsewhere(expected, actual))
    {
        let is_about_host = |it: &Mistake| {
            use Getter::{Hostname, Port, Protocol};
            matches!(it.field, Field::Getter(Protocol | Hostname | Port))
                && it.kind.encoded_class().is_none()
        };
        let index = mistakes.iter().position(is_about_host).unwrap_or(0);
        mistakes[index].names_other_host = true;
    }
    mistakes
}

/// Whether no URL came about. An element says so with a protocol that has no scheme.
pub(crate) fn is_refusal(observation: &Observation) -> bool {
    matches!(observation, Observation::Failure) || observation.get(Getter::Protocol) == Some(":")
}

/// What is left of two values without the start and the end that they share.
pub(crate) fn without_shared_ends<'a>(a: &'a str, b: &'a str) -> (&'a str, &'a str) {
    let shared = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
        pairs.take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum()
    };
    let head = shared(&mut a.chars().zip(b.chars()));
    let (a, b) = (&a[head..], &b[head..]);
    let tail = shared(&mut a.chars().rev().zip(b.chars().rev()));
    (&a[..a.len() - tail], &b[..b.len() - tail])
}

/// Walks both values in step for as long as they differ only in percent-encoding.
fn compare_values(
    field: Field,
    mut expected: &[u8],
    mut actual: &[u8],
    mistakes: &mut Vec<Mistake>,
) {
    while expected != actual {
        let mut common = expected.iter().zip(actual).take_while(|(a, b)| a == b).count();
        // "%25" and "%" begin alike.
        let is_escaped_percent =
            |start: usize| [expected, actual].iter().any(|side| side[start..].starts_with(b"%25"));
        if let Some(start) =
            (common.saturating_sub(2)..common).find(|&start| is_escaped_percent(start))
        {
            common = start;
        }
        (expected, actual) = (&expected[common..], &actual[common..]);
        let (kind, lengths) = match (expected.first(), actual.first()) {
            (_, Some(&byte)) if escape_value(expected) == Some(byte) => {
                (Kind::LeavesUnencoded(class(byte)), Some((3, 1)))
            }
            (Some(&byte), _) if escape_value(actual) == Some(byte) => {
                (Kind::Encodes(class(byte)), Some((1, 3)))
            }
            _ if expected.eq_ignore_ascii_case(actual) => (Kind::LetterCase, None),
            _ => (Kind::Other, None),
        };
        // Only a byte that means something to the parser tells two differences apart.
        let class_of = |side: &[u8]| {
            side.first().map_or(0, |byte| {
                u32::from(if b"/.%:@?#\\| ".contains(byte) { *byte } else { b'a' })
            })
        };
        let detail = Some(class_of(expected) << 8 | class_of(actual));
        let mistake = Mistake { detail, ..Mistake::new(field, kind) };
        if !mistakes.contains(&mistake) && mistakes.len() < MAX_MISTAKES {
            mistakes.push(mistake);
        }
        let Some(lengths) = lengths else { return };
        (expected, actual) = (&expected[lengths.0..], &actual[lengths.1..]);
    }
}

fn escape_value(bytes: &[u8]) -> Option<u8> {
    let [b'%', high, low, ..] = *bytes else { return None };
    Some((char::from(high).to_digit(16)? * 16 + char::from(low).to_digit(16)?) as u8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(expected: &str, actual: &str, kinds: &[Kind]) {
        let [expected, actual] = [expected, actual]
            .map(|path| Observation::Url([(Getter::Pathname, path)].into_iter().collect()));
        let found = mistakes(&Case::default(), &expected, &actual);
        assert_eq!(found.iter().map(|it| it.kind).collect::<Vec<_>>(), kinds);
    }

    #[test]
    fn each_wrong_escape_is_a_mistake_of_its_own() {
        check("/a", "/a", &[]);
        check("/%5E|", "/^%7C", &[Kind::LeavesUnencoded(b'^'), Kind::Encodes(b'|')]);
        check("/%5E%5E/", "/^^", &[Kind::LeavesUnencoded(b'^'), Kind::Other]);
        check("/%", "/%25", &[Kind::Encodes(b'%')]);
        check("/%aa", "/%AA", &[Kind::LetterCase]);
    }

    #[test]
    fn an_element_without_a_url_has_refused() {
        let url = |protocol| Observation::Url([(Getter::Protocol, protocol)].into_iter().collect());
        let mut case = Case::default();
        assert_eq!(mistakes(&case, &url("a:"), &url(":"))[0].kind, Kind::Other);
        case.via = urlproof_engines::Via::A;
        assert_eq!(mistakes(&case, &url("a:"), &url(":"))[0].kind, Kind::Refuses);
        assert_eq!(mistakes(&case, &url(":"), &url("a:"))[0].kind, Kind::Accepts);
    }
}
