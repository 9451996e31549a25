//! Cases beyond the constructor and the setters: other entry points, calls on `searchParams`, and
//! lone surrogates.

use urlproof_engines::{Capabilities, Case, Op, Setter, Via};

use super::entropy::Entropy;
use super::grammar::Grammar;

/// Few, so that they meet. The last two are in another order by code units than by code points.
const NAMES: &[&str] = &[
    "a", "a", "b", "b", "", "A", "aa", "a b", "a+b", "%61", "=", "&", "é", "?a", "\u{FFFD}", "😀",
];

/// The entry points that parse a URL. A fuzzer's stored bytes choose among these by position.
pub(super) const URL_VIAS: [Via; 5] =
    [Via::Constructor, Via::A, Via::Area, Via::Parse, Via::CanParse];

/// Gives `case` something that needs one of `capabilities`.
pub(super) fn widen(
    mut case: Case,
    entropy: &mut impl Entropy,
    capabilities: Capabilities,
) -> Case {
    let takes = |name| capabilities.names().any(|it| it == name);
    let vias: Vec<_> = URL_VIAS.into_iter().filter(|via| takes(via.name())).collect();
    if takes("searchParams") && (vias.is_empty() || entropy.one_in(2)) {
        case = Grammar::new(entropy).with_calls(case);
        if takes("parse") && entropy.one_in(16) {
            case.via = Via::Parse;
        }
    } else if !vias.is_empty() {
        case.via = entropy.pick(&vias);
        if case.via == Via::CanParse {
            case.clear_ops();
        }
    }
    if capabilities.takes_surrogates() && entropy.one_in(6) {
        let slot = entropy.below(case.texts().count());
        if let Some(text) = case.texts_mut().nth(slot) {
            text.insert(text.floor_char_boundary(entropy.below(text.len() + 1)), '\u{FFFD}');
        }
        let count = case.texts().map(|text| text.matches('\u{FFFD}').count()).sum::<usize>();
        case.set_surrogates(
            (0..count.min(4)).map(|_| entropy.pick(&[0xD800, 0xDC00, 0xDB00, 0xDF00])).collect(),
        );
    }
    case
}

impl<E: Entropy> Grammar<'_, E> {
    /// A case for `new URLSearchParams`, with calls if the engine takes them.
    pub(super) fn search_params_case(&mut self, capabilities: Capabilities) -> Case {
        let pairs =
            if self.entropy.one_in(2) { self.pairs() } else { self.written(Self::hard_pairs) };
        let start = self.entropy.pick(&["", "", "", "?", "??", "&?", " ?"]);
        let mut case = Case::new(format!("{start}{}", pairs.trim_start_matches('?')));
        case.via = Via::SearchParams;
        if capabilities.names().any(|name| name == "searchParams") {
            (0..self.entropy.pick(&[0, 0, 1, 1, 2, 3])).for_each(|_| self.push_call(&mut case));
        }
        case
    }

    /// An ordinary URL whose query is hard to decode or to sort.
    pub(super) fn hard_query_case(&mut self, capabilities: Capabilities) -> Case {
        let mut case =
            Case::new(format!("https://example.com/?{}", self.written(Self::hard_pairs)));
        if capabilities.names().any(|name| name == "searchParams") && !self.entropy.one_in(4) {
            case.push_op(Op::Sort);
        }
        case
    }

    fn push_call(&mut self, case: &mut Case) {
        let (name, value) = (self.name(), self.name());
        case.push_op(match self.entropy.below(6) {
            0 | 1 => Op::Append(&name, &value),
            2 => Op::SetParam(&name, &value),
            3 => Op::Delete(&name, None),
            4 => Op::Delete(&name, Some(&value)),
            _ => Op::Sort,
        });
    }

    /// Mixes calls with the setters of `case`, and with those that must renew the list.
    fn with_calls(&mut self, mut case: Case) -> Case {
        if !self.entropy.one_in(3) {
            let start =
                self.entropy.pick(&["ws://h/", "http://h/p", "a:p", "a:p ", "a:/", "file:///"]);
            let end = self.entropy.pick(&["", "", "#", "#f"]);
            (case.input, case.base) = (format!("{start}{}{end}", self.pairs()), None);
        }
        let mut setters = std::mem::take(&mut case.ops).into_iter();
        for _ in 0..self.entropy.pick(&[1, 1, 1, 2, 2, 3, 5]) {
            match self.entropy.below(12) {
                0 | 1 => case.push_op(Op::Set(Setter::Search, &self.pairs())),
                2 => case.push_op(Op::Set(Setter::Href, &format!("a:/{}", self.pairs()))),
                3..=5 => setters
                    .next()
                    .iter()
                    .for_each(|(setter, value)| case.push_op(Op::Set(*setter, value))),
                _ => {}
            }
            self.push_call(&mut case);
        }
        match self.entropy.below(8) {
            5 => case.push_op(Op::Set(Setter::Search, &self.pairs())),
            6 => case.push_op(Op::Set(Setter::Href, &format!("a:/{}", self.pairs()))),
            7 => setters.for_each(|(setter, value)| case.push_op(Op::Set(setter, &value))),
            _ => {}
        }
        case
    }

    /// A query with its question mark, or nothing. Some are long enough to show an unstable sort.
    fn pairs(&mut self) -> String {
        let count = self.entropy.pick(&[1, 2, 2, 3, 3, 4, 6, 0, 0, 1, 2, 3, 24]);
        let pair = |index| match self.entropy.below(6) {
            0..=2 => format!("{}={}", self.name(), self.name()),
            3 | 4 => format!("{}={index}", self.name()),
            _ => self.name(),
        };
        let pairs: Vec<_> = (0..count).map(pair).collect();
        let mark = if count > 0 || self.entropy.one_in(2) { "?" } else { "" };
        format!("{mark}{}", pairs.join("&"))
    }

    fn name(&mut self) -> String {
        if self.is_rare() { self.written(Self::word) } else { self.entropy.pick(NAMES).to_owned() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::generate_for;

    #[test]
    fn an_engine_gets_each_kind_of_case_that_it_takes_and_no_other() {
        for name in Capabilities::ALL.names() {
            let capabilities = Capabilities::from_names([name]);
            let cases: Vec<_> = generate_for(capabilities, 1).take(500).collect();
            let has_surrogates = cases.iter().any(|case| !case.surrogates().is_empty());
            assert!(cases.iter().all(|case| capabilities.allows(case)), "{name}");
            assert_eq!(has_surrogates, name == "surrogates");
            assert_eq!(cases.iter().all(|case| Capabilities::NONE.allows(case)), has_surrogates);
        }
    }
}
