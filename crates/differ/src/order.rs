//! The order of cases from simple to complex.

use std::cmp::Ordering;

use urlproof_engines::{Case, Op, Setter, Via};

/// Those that mean nothing to the parser come first, so that a bug in several shrinks to one of them.
pub(crate) const PUNCTUATION: &str = "!$&'()*+,;=~_-\"<>^`{}:/|\\[] %.?#@\u{1}\u{7F}é";

/// From the plainest to the least plain.
pub(crate) const SETTERS: [Setter; 10] = {
    use Setter::{
        Hash, Host, Hostname, Href, Password, Pathname, Port, Protocol, Search, Username,
    };
    [Search, Hash, Pathname, Host, Hostname, Username, Password, Port, Protocol, Href]
};

pub(crate) fn is_simpler(a: &Case, b: &Case) -> bool {
    order(a, b).is_lt()
}

/// A strict order with no endless descent: fewer parts, then less text, then plainer text.
pub(crate) fn order(a: &Case, b: &Case) -> Ordering {
    let size = |case: &Case| {
        let length: usize = case.texts().map(|text| text.chars().count()).sum();
        let setting = (case.via != Via::Constructor, case.encoding.is_some());
        (setting, case.all_ops().count(), case.base.is_some(), case.surrogates().len(), length)
    };
    size(a).cmp(&size(b)).then_with(|| ranks(a).cmp(ranks(b))).then_with(|| a.cmp(b))
}

fn ranks(case: &Case) -> impl Iterator<Item = u32> {
    let rank = |c: char| match c {
        'a'..='z' => u32::from(c) - u32::from('a'),
        '0'..='9' => 30 + u32::from(c) - u32::from('0'),
        // The plainest right-to-left letter.
        'א' => 199,
        'A'..='Z' => 40 + u32::from(c) - u32::from('A'),
        _ => PUNCTUATION.find(c).map_or(200 + u32::from(c), |place| 100 + place as u32),
    };
    case.texts().flat_map(str::chars).map(rank).chain(case.all_ops().map(op_rank))
}

/// A small number for each kind of op, the plainest first.
pub(crate) fn op_rank(op: Op<'_>) -> u32 {
    match op {
        Op::Set(setter, _) => SETTERS.iter().take_while(|&&other| other != setter).count() as u32,
        Op::Sort => 10,
        Op::Append(..) => 11,
        Op::SetParam(..) => 12,
        _ => 13,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_count_before_length_and_length_before_spelling() {
        let mut through_parse = Case::new("a:");
        through_parse.via = Via::Parse;
        let cases = [
            Case::new("a:"),
            Case::new("a:a"),
            Case::new("a:0"),
            Case::new("a:!"),
            Case::new("a:é"),
            Case::new("a:aaaaaaaa"),
            Case::new("").with_base("a:"),
            Case::new("a:").with_op(Setter::Search, ""),
            Case::new("a:").with_op(Setter::Href, ""),
            through_parse,
        ];
        assert!(cases.is_sorted_by(is_simpler));
    }
}
