//! The referee: what the standard requires of a case, and what it leaves open.
//!
//! ```
//! use urlproof_engines::{Case, Getter, referee};
//! use urlproof_spec::Untraced;
//!
//! let (expected, exemption) = referee::judge(&Case::new("file:///a/../b"), &mut Untraced);
//! assert_eq!(expected.get(Getter::Pathname), Some("/b"));
//! assert_eq!(expected.get(Getter::Origin), None);
//! assert_eq!(exemption, Some(referee::Exemption::FileOrigin));
//! ```

use idna::uts46::{AsciiDenyList, Hyphens, Uts46};
use urlproof_spec::{Event, StepName, Tracer, Untraced};

use crate::builtin::{observe_model, run_model};
use crate::{Case, Getter, Getters, Observation, Op, Setter};

/// Why a case, or a part of it, is not judged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Exemption {
    /// The standard leaves the origin of a `file` URL to the implementation. Only that getter is
    /// left out.
    FileOrigin,
    /// The `search` setter parses its value for `searchParams` after the basic URL parser has
    /// dropped its tabs and newlines, and can be read as seeing them or not. Only the getters in
    /// which the two readings differ are left out.
    SearchTabs,
    /// The model's IDNA library refused a label only for its length, which the standard does not
    /// limit. The whole case is left out, or just the origin if the label is in a `blob` URL's path.
    LongLabel,
    /// A lone surrogate reaches a link or its `<base>` through `setAttribute`. HTML hands it to the
    /// URL parser, which is defined only for text without one. The whole case is left out.
    SurrogateInAttribute,
}

impl Exemption {
    /// What is not judged and why, as a phrase.
    pub fn reason(self) -> &'static str {
        match self {
            Self::FileOrigin => "the origin of a file URL, which the standard leaves open",
            Self::SearchTabs => {
                "searchParams after a tab or newline in the search setter, where the standard can be read in two ways"
            }
            Self::LongLabel => "a domain label that is too long for the model's IDNA library",
            Self::SurrogateInAttribute => {
                "a lone surrogate in a link's href attribute, for which the URL parser is not defined"
            }
        }
    }
}

/// What the standard requires of `case`. A getter that it leaves open is left out, and a case that
/// the model cannot judge is [`Observation::Unsupported`].
pub fn expected(case: &Case, tracer: &mut impl Tracer) -> Observation {
    judge(case, tracer).0
}

/// Like [`expected`], and says why something was left out. Of several reasons, it gives the one that
/// leaves out most.
pub fn judge(case: &Case, tracer: &mut impl Tracer) -> (Observation, Option<Exemption>) {
    let (mut observation, is_origin_unspecified) = observe_model(case, tracer);
    if observation != Observation::Unsupported && rests_on_label_limit(case) {
        return (Observation::Unsupported, Some(Exemption::LongLabel));
    }
    if observation != Observation::Unsupported && has_surrogate_in_attribute(case) {
        return (Observation::Unsupported, Some(Exemption::SurrogateInAttribute));
    }
    let Observation::Url(getters) = &mut observation else {
        return (observation, None);
    };
    let mut exemption = None;
    if is_origin_unspecified {
        exemption = Some(Exemption::FileOrigin);
    } else if has_long_label_in_blob(getters) {
        exemption = Some(Exemption::LongLabel);
    }
    if exemption.is_some() {
        getters.remove(Getter::Origin);
    }
    for &getter in open_after_search_tabs(case, getters) {
        getters.remove(getter);
        exemption = Some(Exemption::SearchTabs);
    }
    (observation, exemption)
}

/// A legacy encoding needs an element for the input too. Setters replace lone surrogates.
fn has_surrogate_in_attribute(case: &Case) -> bool {
    if case.surrogates().is_empty() || !case.via.is_element() && case.encoding.is_none() {
        return false;
    }
    let base = case.base.as_ref().filter(|_| case.via.is_element());
    let count = |text: &String| text.matches(char::REPLACEMENT_CHARACTER).count();
    let mut units = case.surrogates().iter().take(count(&case.input) + base.map_or(0, count));
    units.any(|unit| (0xD800..=0xDFFF).contains(unit))
}

/// The getters that would differ if the `search` setter's list kept tabs and newlines.
fn open_after_search_tabs(case: &Case, getters: &Getters) -> &'static [Getter] {
    const TABS: [char; 3] = ['\t', '\n', '\r'];
    let is_search = |op: &Op<'_>| matches!(op, Op::Set(Setter::Search, _));
    // Each use of the setter replaces the list, so only the last counts.
    let last = case.all_ops().enumerate().filter(|(_, op)| is_search(op)).last();
    let Some((place, Op::Set(_, value))) = last else { return &[] };
    if !value.contains(TABS) || case.via.is_element() {
        return &[];
    }

    // Percent-encoded, they reach the list under either reading.
    let encoded = value.replace('\t', "%09").replace('\n', "%0A").replace('\r', "%0D");
    let mut other_reading = case.clone();
    other_reading.clear_ops();
    for (index, op) in case.all_ops().enumerate() {
        other_reading.push_op(if index == place { Op::Set(Setter::Search, &encoded) } else { op });
    }
    let other_answer = observe_model(&other_reading, &mut Untraced).0;
    if other_answer.get(Getter::SearchParams) == getters.get(Getter::SearchParams) {
        &[]
    } else if case.all_ops().skip(place).all(|op| matches!(op, Op::Set(..))) {
        &[Getter::SearchParams]
    } else {
        // A call has written the list to the query.
        &[Getter::Href, Getter::Search, Getter::SearchParams]
    }
}

/// The URL in a blob URL's path is parsed too, and its refusal leaves only an opaque origin.
fn has_long_label_in_blob(getters: &Getters) -> bool {
    getters.get(Getter::Protocol) == Some("blob:")
        && getters.get(Getter::Pathname).is_some_and(|path| {
            let scheme = path.trim_start().split(':').next().unwrap_or_default();
            ["http", "https", "file"].iter().any(|it| it.eq_ignore_ascii_case(scheme))
                && rests_on_label_limit(&Case::new(path))
        })
}

/// The most code points that `idna` encodes as one label, after mapping.
const MAX_UNICODE_LABEL: usize = 1000;
/// The most code points that it decodes after `xn--`.
const MAX_PUNYCODE_LABEL: usize = 2000;

/// Whether the result rests on a refusal that only `idna`'s limits on a label explain.
fn rests_on_label_limit(case: &Case) -> bool {
    /// Mapping turns three bytes into at most eighteen code points.
    const SAFE_BYTES: usize = MAX_UNICODE_LABEL / 6;

    #[derive(Default)]
    struct Refusals {
        is_for_length: bool,
        /// Whether the base or the input was refused, which no later `href` makes good.
        is_before_ops: bool,
        is_in_op: bool,
    }

    impl Tracer for Refusals {
        const VALIDATION: bool = false;

        fn begin(&mut self, stage: urlproof_spec::Stage, _text: &str) {
            self.is_in_op |= matches!(stage, urlproof_spec::Stage::Setter(_));
        }

        fn step(&mut self, event: Event<'_>) {
            self.is_for_length &= event.step.id() != StepName::HrefSet || self.is_before_ops;
        }

        fn refused_domain(&mut self, domain: &str) {
            if is_refused_only_for_length(domain) {
                self.is_for_length = true;
                self.is_before_ops |= !self.is_in_op;
            }
        }
    }

    case.texts().any(|text| text.len() > SAFE_BYTES) && {
        let mut refusals = Refusals::default();
        let _ = run_model(case, &mut refusals);
        refusals.is_for_length
    }
}

/// Whether a label of `domain` is over a limit, and nothing else is known to be wrong with it.
fn is_refused_only_for_length(domain: &str) -> bool {
    const ERROR: char = char::REPLACEMENT_CHARACTER;
    // This marks each error with U+FFFD, a forbidden domain code point included, and goes on.
    let (marked, _) =
        Uts46::new().to_unicode(domain.as_bytes(), AsciiDenyList::URL, Hyphens::Allow);
    let mut has_long_label = false;
    for label in marked.split('.') {
        let label: Vec<_> = label.chars().collect();
        let is_long_punycode = label.len() > 4 + MAX_PUNYCODE_LABEL
            && matches!(label[..4], ['x' | ERROR, 'n', '-', '-']);
        let is_mark_of_length = |place: usize| {
            place == MAX_UNICODE_LABEL
                || is_long_punycode && [0, 4 + MAX_PUNYCODE_LABEL].contains(&place)
        };
        for place in (0..label.len()).filter(|&place| label[place] == ERROR) {
            if !is_mark_of_length(place) {
                return false;
            }
            has_long_label = true;
        }
    }
    has_long_label && !domain.contains(ERROR)
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    /// `open` names the getters that are left out, or is "all".
    #[track_caller]
    fn check(case: Value, exemption: Option<Exemption>, open: &str) {
        let case: Case = serde_json::from_value(case).unwrap();
        let (expected, found) = judge(&case, &mut Untraced);
        let whole = observe_model(&case, &mut Untraced).0;
        let is_open = |getter: &&Getter| whole.get(**getter) != expected.get(**getter);
        let names: Vec<_> = Getter::ALL.iter().filter(is_open).map(|it| it.name()).collect();
        let left_out =
            if expected == Observation::Unsupported { "all".to_owned() } else { names.join(" ") };
        assert_eq!((found, left_out.as_str()), (exemption, open));
    }

    #[test]
    fn only_the_origin_of_a_file_url_is_open() {
        check(json!({ "input": "file:///a" }), Some(Exemption::FileOrigin), "origin");
        check(json!({ "input": "blob:file:///a" }), Some(Exemption::FileOrigin), "origin");
        check(json!({ "input": "file:///a", "via": "canParse" }), None, "");
        check(json!({ "input": "file://h", "ops": [["protocol", "ws"]] }), None, "");
    }

    #[test]
    fn tabs_in_the_search_setter_count_only_while_the_readings_differ() {
        let after_tab = |op: Value| json!({ "input": "a:", "ops": [["search", "k=\t"], op] });
        let tabs = Some(Exemption::SearchTabs);
        check(after_tab(json!(["hash", "h"])), tabs, "searchParams");
        check(after_tab(json!(["href", "refused"])), tabs, "searchParams");
        check(after_tab(json!(["searchParams.sort"])), tabs, "href search searchParams");
        check(after_tab(json!(["search", "b"])), None, "");
        check(after_tab(json!(["href", "b:?c"])), None, "");
        check(after_tab(json!(["searchParams.set", "k", "v"])), None, "");
        check(json!({ "input": "a:", "via": "a", "ops": [["search", "\t"]] }), None, "");
    }

    #[test]
    fn a_lone_surrogate_is_open_only_in_an_attribute() {
        let open = Some(Exemption::SurrogateInAttribute);
        let with_surrogate = |mut case: Value| {
            case["surrogates"] = json!(["d800"]);
            case
        };
        let (lone, plain) = ("http://h/?\u{FFFD}", "http://h/");
        check(with_surrogate(json!({ "input": lone, "via": "a" })), open, "all");
        check(with_surrogate(json!({ "input": "", "base": lone, "via": "area" })), open, "all");
        check(with_surrogate(json!({ "input": lone, "encoding": "big5" })), open, "all");
        check(with_surrogate(json!({ "input": "", "base": lone, "encoding": "big5" })), None, "");
        check(
            with_surrogate(json!({ "input": plain, "via": "a", "ops": [["href", lone]] })),
            None,
            "",
        );
        check(with_surrogate(json!({ "input": lone })), None, "");
        check(json!({ "input": lone, "via": "a" }), None, "");
    }

    #[test]
    fn a_refusal_is_exempt_only_if_length_is_its_one_reason() {
        let (long, exempt) = ("é".repeat(1001), Some(Exemption::LongLabel));
        let url = |host: &str| json!({ "input": format!("http://{host}/") });
        check(url(&long), exempt, "all");
        check(url(&"%C3%A9".repeat(1001)), exempt, "all");
        check(url(&"㍿".repeat(251)), exempt, "all");
        check(url(&format!("é.xn--9c{}", "a".repeat(1001))), exempt, "all");
        check(url(&format!("é.xn--9c{}", "a".repeat(2001))), exempt, "all");
        check(url(&"é".repeat(1000)), None, "");
        check(url(&format!("{long}<")), None, "");
        check(url(&format!("{long}.\u{50000}")), None, "");
        check(url(&format!("{}\u{50000}", "é".repeat(400))), None, "");
        check(url(&format!("a\u{FFFD}b/?{}", "q".repeat(2000))), None, "");

        check(json!({ "input": format!("blob:http://{long}") }), exempt, "origin");
        check(json!({ "input": format!("blob:ws://{long}") }), None, "");
        check(json!({ "input": "ws://h", "ops": [["host", long]] }), exempt, "all");
        check(json!({ "input": "ws://h", "ops": [["host", long], ["href", "a:"]] }), None, "");
    }
}
