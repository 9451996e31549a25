//! The code points of which most international domains are made.
//!
//! UTS 46 calls each of them valid, and NFC never composes one with what stands before it. The
//! tests hold every one to that, in the Unicode data that `idna` uses.

/// All that UTS 46 needs to know about a code point of the repertoire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    LeftToRight,
    RightToLeft,
    Digit,
    /// `-` and `_`, which have no direction.
    Separator,
    /// A mark of combining class zero, which NFC leaves in its place.
    Mark,
    /// Any other mark. NFC may swap two that stand together.
    OrderedMark,
}

impl Class {
    #[inline]
    pub(super) fn of(c: char) -> Option<Self> {
        Some(match c {
            'a'..='z' => Self::LeftToRight,
            '0'..='9' => Self::Digit,
            '-' | '_' => Self::Separator,
            '\0'..='\u{7F}' => return None,
            // Latin-1, then the lower-case letters of the other Latin blocks, which alternate.
            'ß'..='ö' | 'ø'..='ÿ' => Self::LeftToRight,
            'ā'..='ı' | 'ŋ'..='ŷ' | 'ș'..='ț' | 'ạ'..='ỹ' | 'ơ' if c as u32 % 2 == 1 => {
                Self::LeftToRight
            }
            'ĺ' | 'ļ' | 'ľ' | 'ł' | 'ń' | 'ņ' | 'ň' | 'ź' | 'ż' | 'ž' | 'ķ' | 'ư' | 'ə' => {
                Self::LeftToRight
            }
            // Greek, Cyrillic, Armenian and Georgian.
            'ά'..='ώ' | 'а'..='џ' | 'ա'..='ֆ' | 'ა'..='ჺ' => Self::LeftToRight,
            'ґ'..='ҿ' | 'ӑ'..='ӿ' if c as u32 % 2 == 1 => Self::LeftToRight,
            // Hebrew and Arabic.
            '\u{5D0}'..='\u{5EA}' | '\u{620}'..='\u{64A}' | '\u{679}'..='\u{6D3}' => {
                Self::RightToLeft
            }
            // Devanagari, but for the nukta, which composes.
            '\u{904}'..='\u{939}' => Self::LeftToRight,
            '\u{900}'..='\u{903}' | '\u{93E}'..='\u{94C}' => Self::Mark,
            '\u{94D}' => Self::OrderedMark,
            // Thai.
            '\u{E01}'..='\u{E30}' | '\u{E32}' | '\u{E40}'..='\u{E46}' => Self::LeftToRight,
            '\u{E31}' | '\u{E34}'..='\u{E37}' | '\u{E47}' | '\u{E4C}'..='\u{E4E}' => Self::Mark,
            '\u{E38}'..='\u{E3A}' | '\u{E48}'..='\u{E4B}' => Self::OrderedMark,
            // Kana, the ideographs of Unicode 1.1, and Hangul syllables.
            'ぁ'..='ゖ' | 'ァ'..='ヺ' | 'ー' | '一'..='龥' | '가'..='힣' => {
                Self::LeftToRight
            }
            _ => return None,
        })
    }

    /// Whether a label is plainly valid and normalized with this class after `previous`.
    #[inline]
    pub(super) fn may_follow(self, previous: Option<Self>) -> bool {
        !matches!(
            (previous, self),
            (None, Self::Mark | Self::OrderedMark) | (Some(Self::OrderedMark), Self::OrderedMark)
        )
    }

    #[inline]
    pub(super) fn bit(self) -> u8 {
        1 << self as u8
    }
}
