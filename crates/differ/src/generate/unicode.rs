//! Text for the Unicode that parsers write by hand: IDNA in hosts, and the order and the decoding of
//! the names in a query. Apart from the recent letters, no version of Unicode since 11 has changed these code points.

use std::ops::RangeInclusive;

use super::entropy::Entropy;
use super::grammar::Grammar;

/// Code points that act on each other. A label takes each of its own from one of the ranges.
type Theme = &'static [RangeInclusive<char>];

const MARKS: Theme = &[
    'a'..='z',
    'o'..='o',
    'a'..='a',
    'à'..='ö',
    'ạ'..='ỹ',
    'ά'..='ω',
    '\u{300}'..='\u{304}',
    '\u{300}'..='\u{30C}',
    '\u{300}'..='\u{36F}',
    '\u{323}'..='\u{328}',
    '\u{31B}'..='\u{31B}',
    '\u{334}'..='\u{338}',
];
const HANGUL: Theme = &[
    '\u{1100}'..='\u{1113}',
    '\u{1161}'..='\u{1176}',
    '\u{11A7}'..='\u{11C3}',
    '\u{1112}'..='\u{1113}',
    '\u{1175}'..='\u{1176}',
    '\u{11A7}'..='\u{11A8}',
    '가'..='가',
    '가'..='개',
    '히'..='히',
    '가'..='힣',
];
const BIDI: Theme = &[
    'א'..='ת',
    'א'..='ת',
    'ا'..='غ',
    '٠'..='٩',
    '۰'..='۹',
    '0'..='9',
    'g'..='w',
    '+'..='-',
    '¢'..='£',
    '☃'..='☃',
    '\u{5B0}'..='\u{5B9}',
];
const JOINING: Theme = &[
    'ب'..='ب',
    'ء'..='غ',
    'ف'..='ي',
    '\u{200C}'..='\u{200C}',
    '\u{200C}'..='\u{200D}',
    '\u{64B}'..='\u{652}',
];
const VIRAMAS: Theme =
    &['क'..='ह', '\u{94D}'..='\u{94D}', '\u{200C}'..='\u{200D}', '\u{93C}'..='\u{94D}'];
const VOWEL_SIGNS: Theme = &[
    '\u{CC6}'..='\u{CC8}',
    '\u{CC2}'..='\u{CC2}',
    '\u{CD5}'..='\u{CD6}',
    'か'..='ぽ',
    '\u{3099}'..='\u{309A}',
    'ಕ'..='ಕ',
];
const SCRIPTS: Theme = &[
    'a'..='z',
    '0'..='9',
    '-'..='-',
    'À'..='ÿ',
    'Ā'..='ž',
    'Ѐ'..='џ',
    'ก'..='ฮ',
    '一'..='丿',
    '一'..='龥',
    'Ａ'..='Ｚ',
    '\u{20000}'..='\u{2A6D6}',
];
const THEMES: &[Theme] =
    &[MARKS, MARKS, HANGUL, BIDI, BIDI, JOINING, VIRAMAS, VOWEL_SIGNS, SCRIPTS, SCRIPTS];

/// Two letters that each of the versions 13, 14, 15, 15.1, 16 and 17 of Unicode has added. A release that goes back to
/// older tables refuses some.
const RECENT_LETTERS: &[char] = &[
    '\u{30000}',
    '\u{11900}',
    '\u{12F90}',
    '\u{16A70}',
    '\u{31350}',
    '\u{11F04}',
    '\u{2EBF0}',
    '\u{2EE5D}',
    '\u{105C0}',
    '\u{11BC0}',
    '\u{323B0}',
    '\u{10940}',
];

/// The ends of each length in UTF-8 and in UTF-16.
const EDGES: &[char] = &[
    'a',
    'b',
    '\x7F',
    '\u{80}',
    '\u{7FF}',
    '\u{800}',
    '\u{D7FF}',
    '\u{E000}',
    '\u{FFFF}',
    '\u{10000}',
    '\u{103FF}',
    '\u{10400}',
    '\u{10FFFF}',
];

impl<E: Entropy> Grammar<'_, E> {
    pub(super) fn international_host(&mut self) {
        if self.entropy.one_in(16) {
            self.text.push(self.entropy.pick(RECENT_LETTERS));
            return self.push(".com");
        }
        let theme = self.entropy.pick(THEMES);
        for index in 0..self.entropy.pick(&[1, 1, 2]) {
            self.push(if index > 0 { "." } else { "" });
            let mut label = String::new();
            for place in 0..self.entropy.pick(&[1, 2, 2, 3, 3, 3, 4, 4, 5, 8, 20]) {
                // Each theme begins with letters, and a label that begins otherwise is often refused.
                let ranges = if place == 0 && self.entropy.one_in(2) { &theme[..1] } else { theme };
                let range = self.entropy.pick_from(ranges).clone();
                label.extend(range.clone().nth(self.entropy.below(range.count())));
            }
            match idna::punycode::encode_str(&label).filter(|_| self.entropy.one_in(4)) {
                // Only beside a label that is not ASCII is Punycode decoded.
                Some(digits) => self.text.extend(["é.xn--", &digits]),
                None => self.push(&label),
            }
        }
        self.push_one_of(&["", "", "", ".com", "."]);
    }

    /// A query without its question mark, whose names are hard to order or to decode.
    pub(super) fn hard_pairs(&mut self) {
        let start = if self.entropy.one_in(3) {
            self.entropy.pick(EDGES).to_string()
        } else {
            String::new()
        };
        let is_encoded = self.entropy.one_in(3);
        for index in 0..self.entropy.pick(&[2, 2, 2, 3, 4, 8, 17, 18, 33]) {
            self.text.extend([if index > 0 { "&" } else { "" }, &start]);
            for _ in 0..self.entropy.pick(&[1, 1, 1, 2, 3, 0]) {
                if is_encoded {
                    self.push_one_of(&[
                        "z", "+", "%41", "%6f", "%2B", "%", "%4", "%4g", "%g1", "%C3%A9", "é", "=",
                    ]);
                } else if self.entropy.one_in(3) {
                    let bound = self.entropy.pick(&[0x780, 0xFF80, 0x10_FF80]);
                    self.text.extend(char::from_u32(0x80 + self.entropy.below(bound) as u32));
                } else {
                    self.text.push(self.entropy.pick(EDGES));
                }
            }
            if !is_encoded || self.entropy.one_in(2) {
                self.text += &format!("={index}");
            }
        }
    }
}
