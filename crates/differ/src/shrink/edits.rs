//! Changes to the text of a case.

use std::borrow::Cow;
use std::ops::Range;

use urlproof_engines::Case;

use crate::compare::mistake::class_of;
use crate::order::PUNCTUATION;

/// Beyond this length, a text is not tried at every place.
const SHORT: usize = 64;

/// A change to a case. It is cheap to list many, of which few are applied.
pub(crate) enum Edit {
    /// Replaces a range of the text at this place in [`Case::texts`].
    Text(usize, Range<usize>, Cow<'static, str>),
    Whole(Case),
}

impl Edit {
    pub(crate) fn apply(&self, case: &Case) -> Case {
        match self {
            Self::Whole(other) => other.clone(),
            Self::Text(slot, range, replacement) => {
                let mut case = case.clone();
                if let Some(text) = case.texts_mut().nth(*slot) {
                    text.replace_range(range.clone(), replacement);
                }
                case
            }
        }
    }
}

pub(crate) fn in_each_text(
    case: &Case,
    mut propose: impl FnMut(&str, &mut dyn FnMut(Range<usize>, Cow<'static, str>)),
) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (slot, text) in case.texts().enumerate() {
        propose(text, &mut |range, replacement| edits.push(Edit::Text(slot, range, replacement)));
    }
    edits
}

/// Halves, quarters and so on, from the end. A long text is tried at only some of the places.
fn chunks(text: &str) -> impl Iterator<Item = Range<usize>> {
    let sizes = (0..=text.len().next_power_of_two().ilog2()).rev().map(|power| 1usize << power);
    let chunks = sizes.flat_map(move |size| {
        let count = text.len().div_ceil(size);
        let is_tried = move |index: &usize| {
            count <= SHORT || *index < 16 || index + 16 >= count || index.is_multiple_of(count / 4)
        };
        (0..count).filter(is_tried).map(move |index| {
            let end = text.len() - index * size;
            text.floor_char_boundary(end.saturating_sub(size))..text.floor_char_boundary(end)
        })
    });
    chunks.filter(|range| !range.is_empty())
}

pub(crate) fn coarse_cuts(case: &Case) -> Vec<Edit> {
    in_each_text(case, |text, edit| chunks(text).for_each(|range| edit(range, "".into())))
}

/// Every run of up to a dozen code points, longest first.
pub(crate) fn fine_cuts(case: &Case) -> Vec<Edit> {
    in_each_text(case, |text, edit| {
        let bounds: Vec<_> =
            text.char_indices().map(|(index, _)| index).chain([text.len()]).take(SHORT).collect();
        let longest = if text.len() < SHORT { 12 } else { 3 };
        for length in (2..=longest).rev() {
            bounds
                .windows(length + 1)
                .for_each(|window| edit(window[0]..window[length], "".into()));
        }
    })
}

/// Takes a code point that stands in a text more than once out of it, or makes it a letter.
pub(crate) fn every_occurrence(case: &Case) -> Vec<Edit> {
    in_each_text(case, |text, edit| {
        let mut marks: Vec<_> = text.chars().filter(|c| !c.is_ascii_lowercase()).collect();
        marks.sort_unstable();
        for run in marks.chunk_by(PartialEq::eq).filter(|run| run.len() > 1).take(SHORT) {
            for replacement in ["", "a"] {
                edit(0..text.len(), text.replace(run[0], replacement).into());
            }
        }
    })
}

pub(crate) fn plain_letters(case: &Case) -> Vec<Edit> {
    in_each_text(case, |text, edit| {
        for range in chunks(text)
            .filter(|range| text.len() > SHORT || text[range.clone()].chars().count() == 1)
        {
            if text[range.clone()].contains(|c| c != 'a') {
                edit(range.clone(), "a".repeat(text[range].chars().count()).into());
            }
        }
    })
}

/// The same thing in a plainer spelling, or the plainest of its kind.
pub(crate) fn plainer_pieces(case: &Case) -> Vec<Edit> {
    const SPELLINGS: &[(&str, &[&str])] = &[
        ("%2e", &["."]),
        ("%2E", &["."]),
        ("..", &["a"]),
        ("localhost", &["a"]),
        ("https", &["ws"]),
        ("http", &["ws"]),
        ("ftp", &["ws"]),
        ("file", &["a", "ws"]),
        ("ws", &["a"]),
    ];
    in_each_text(case, |text, edit| {
        for (start, c) in text.char_indices().take(SHORT * 2) {
            let rest = &text[start..];
            for (spelling, plainer) in
                SPELLINGS.iter().filter(|(spelling, _)| rest.starts_with(spelling))
            {
                plainer
                    .iter()
                    .for_each(|&plainer| edit(start..start + spelling.len(), plainer.into()));
            }
            let plainer: &[&str] = match c {
                'a' => &[],
                'b'..='z' => &["b", "g"],
                'A'..='Z' => &["A"],
                // A setter's `a` can be right by luck, as the URL that it acts on is made of those.
                '0'..='9' => &["b"],
                '|' => &[":"],
                '\\' => &["/"],
                '#' => &["?"],
                '\n' | '\r' => &["\t"],
                '\0'..='\x1F' => &[" ", "\u{1}"],
                '\u{80}'.. => {
                    &["0", "1", ".", "A", "é", "\u{AD}", "א", "\u{800}", "\u{FFFD}", "\u{10000}"]
                }
                _ => &[],
            };
            let range = start..start + c.len_utf8();
            plainer.iter().for_each(|&plainer| edit(range.clone(), plainer.into()));
            if c.is_ascii_uppercase() {
                edit(range, c.to_ascii_lowercase().to_string().into());
            } else if c == '%'
                && let Some(byte) =
                    rest.get(1..3).and_then(|digits| u8::from_str_radix(digits, 16).ok())
            {
                // The escapes of one non-ASCII code point.
                let length = 3 * byte.leading_ones() as usize;
                if length > 3
                    && rest
                        .get(..length)
                        .is_some_and(|run| run.bytes().step_by(3).all(|byte| byte == b'%'))
                {
                    edit(start..start + length, "é".into());
                }
                let decoded = byte.is_ascii().then(|| char::from(byte).to_string().into());
                let plainer = ["a", "é", "%00", "%20", "%41", "%aa", "%80"].map(Cow::from);
                decoded
                    .into_iter()
                    .chain(plainer)
                    .for_each(|plainer| edit(start..start + 3, plainer));
            } else if c == '.' {
                // Two labels in either order are one case.
                let is_end = |c| matches!(c, '.' | '/' | ':' | '@' | '?' | '#');
                let (left, right) = (
                    text[..start].rsplit(is_end).next().unwrap_or_default(),
                    rest[1..].split(is_end).next().unwrap_or_default(),
                );
                if !left.is_empty() && !right.is_empty() {
                    edit(
                        start - left.len()..start + 1 + right.len(),
                        format!("{right}.{left}").into(),
                    );
                }
            } else if c == '['
                && let Some(length) = rest.find(']')
            {
                ["a", "b", "[::]"]
                    .into_iter()
                    .for_each(|plainer| edit(start..start + length + 1, plainer.into()));
            } else if c.is_ascii_digit() && !text[..start].ends_with(|c: char| c.is_ascii_digit()) {
                smaller_numbers(rest, |length, number| {
                    edit(start..start + length, number.to_string().into())
                });
            }
        }
    })
}

/// Numbers below the one that `text` begins with, such that repeating this finds a threshold.
fn smaller_numbers(text: &str, mut propose: impl FnMut(usize, u128)) {
    let length_of =
        |text: &str, radix| text.find(|c: char| !c.is_digit(radix)).unwrap_or(text.len());
    let (prefix, radix) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (2, 16),
        [b'0', b'0'..=b'7', ..] => (1, 8),
        _ => (0, 10),
    };
    let length = prefix + length_of(&text[prefix..], radix);
    let number = u128::from_str_radix(&text[prefix..length], radix).unwrap_or(1 << 64);
    let powers = [8, 16, 24, 31, 32, 64].map(|power| 1 << power);
    [0, 1, number]
        .into_iter()
        .chain(powers)
        .filter(|&other| other <= number)
        .for_each(|other| propose(length, other));
    for power in (0..=number.checked_ilog2().unwrap_or(0).min(32)).rev().filter(|_| number > 0) {
        propose(length, number - (1 << power));
    }
}

/// For each punctuation character in a short case, the edits that put each other one there. Only
/// those of `class` count if that is given, and otherwise all but `:`, `/` and `.`.
pub(crate) fn punctuation_substitutions(case: &Case, class: Option<u8>) -> Vec<Vec<Edit>> {
    let texts = case.texts().enumerate().filter(|(_, text)| text.len() <= SHORT);
    let places =
        texts.flat_map(|(slot, text)| text.char_indices().map(move |(start, c)| (slot, start, c)));
    let is_punctuation = |c: char| {
        class.map_or(!c.is_ascii_alphanumeric() && !matches!(c, ':' | '/' | '.'), |class| {
            class_of(c) == class
        })
    };
    let marks: Vec<_> = places.filter(|&(_, _, c)| is_punctuation(c)).collect();
    let substitutions = |(slot, start, c): (usize, usize, char)| {
        PUNCTUATION
            .chars()
            .map(|mark| Edit::Text(slot, start..start + c.len_utf8(), mark.to_string().into()))
            .collect()
    };
    marks.into_iter().rev().take(4).map(substitutions).collect()
}
