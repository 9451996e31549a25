//! Which code points a sweep puts at a place, and which of them share a case.
//!
//! A case for every code point at every place would be several times too many. Where the parser takes
//! a whole class alike and goes on, one case can hold the class, and still shows a mistake in any
//! member. Where it refuses, the first refusal would hide the rest, so each needs a case of its own.

/// How closely a place is swept.
#[derive(Clone, Copy, Debug)]
pub(super) enum Density {
    /// Each ASCII code point alone. For the main place of each kind that refuses most code points.
    Each,
    /// Only the delimiters and the code points on either side of each class's bounds. For further
    /// places of such a kind.
    Bounds,
    /// Each ASCII code point alone, but for the letters and digits. For domains.
    Domain,
    /// Each punctuation mark alone, since engines differ on several; the other classes together. For
    /// the main place of each kind that takes most code points.
    Punctuation,
    /// Each delimiter alone; the other classes together. For further places of such a kind.
    Delimiters,
    /// The C0 controls, and what other languages take for white space.
    Spaces,
}

const ALPHANUMERIC: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const PUNCTUATION: &str = " !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
const DELIMITERS: &str = " #%./:?@[\\]";
const BOUNDS: &str = "\0\t\x1F #%+-./0789:?@AFGZ[\\]`afgz{|\x7F\u{80}";
const SPACES: &str = " !\x7F\u{85}\u{A0}\u{2028}\u{3000}\u{FEFF}";

/// Code points that pass for ASCII in careless code: by their case, their value as a digit, or their
/// low bits.
const LOOK_ALIKES: &str = "\u{131}\u{17F}\u{212A}\u{661}\u{FF11}";
/// The first and last code points of each length in UTF-8, and those around the surrogates.
const EDGES: &str = "\u{80}\u{FF}\u{12F}\u{7FF}\u{800}\u{D7FB}\u{E000}\u{FEFF}";
const NONCHARACTERS: &str = "\u{FDD0}\u{FFFD}\u{FFFE}\u{FFFF}";
const ASTRAL: &str = "\u{10000}\u{1003F}\u{1FFFE}\u{10FFFF}";
/// Every version of UTS 46 treats these alike: it refuses, keeps, maps or drops them.
const IN_DOMAINS: &str = "\u{80}\u{A0}\u{AD}\u{C9}\u{212A}\u{FFFD}\u{FFFF}\u{10000}\u{10FFFF}";

impl Density {
    /// The text for each case, and what to call it.
    pub(super) fn texts(self) -> Vec<(String, String)> {
        let controls = || '\0'..' ';
        let (alone, together): (String, _) = match self {
            Self::Each => {
                let others = LOOK_ALIKES.chars().chain("\u{80}\u{FFFD}\u{10030}".chars());
                (('\0'..='\x7F').chain(others).collect(), Vec::new())
            }
            Self::Bounds => (BOUNDS.to_owned(), Vec::new()),
            Self::Spaces => (controls().chain(SPACES.chars()).collect(), Vec::new()),
            Self::Domain => (
                ('\0'..='\x7F')
                    .filter(|c| !c.is_ascii_alphanumeric())
                    .chain(IN_DOMAINS.chars())
                    .collect(),
                vec![("letters and digits", ALPHANUMERIC.to_owned())],
            ),
            Self::Punctuation => (
                format!("\0\t\n\r{PUNCTUATION}\x7F"),
                vec![
                    ("C0 controls", controls().filter(|c| !"\0\t\n\r".contains(*c)).collect()),
                    ("letters and digits", ALPHANUMERIC.to_owned()),
                    ("edges of non-ASCII", [EDGES, LOOK_ALIKES].concat()),
                    ("U+FFFD and noncharacters", NONCHARACTERS.to_owned()),
                    ("astral code points", ASTRAL.to_owned()),
                ],
            ),
            Self::Delimiters => (
                DELIMITERS.to_owned(),
                vec![
                    ("controls", controls().chain(['\x7F']).collect()),
                    ("other punctuation", PUNCTUATION.replace(|c| DELIMITERS.contains(c), "")),
                    ("letters and digits", ALPHANUMERIC.to_owned()),
                    ("non-ASCII", [EDGES, LOOK_ALIKES, NONCHARACTERS, ASTRAL].concat()),
                ],
            ),
        };
        let alone = alone.chars().map(|c| (name(c), c.to_string()));
        alone.chain(together.into_iter().map(|(name, text)| (name.to_owned(), text))).collect()
    }
}

/// Such as `U+005E (^)`.
pub(super) fn name(c: char) -> String {
    match u32::from(c) {
        number if c.is_ascii_graphic() => format!("U+{number:04X} ({c})"),
        number => format!("U+{number:04X}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_sweep_has_each_ascii_code_point_once() {
        use Density::{Delimiters, Domain, Each, Punctuation};
        for density in [Each, Domain, Punctuation, Delimiters] {
            let all: String = density.texts().into_iter().map(|(_, text)| text).collect();
            let mut ascii: Vec<_> = all.chars().filter(char::is_ascii).collect();
            ascii.sort_unstable();
            assert_eq!(ascii, Vec::from_iter('\0'..='\x7F'), "{density:?}");
        }
    }
}
