//! A grammar of URLs, relative references and setter values.
//!
//! Most pieces of a case are plain and a few are odd. A case that is odd everywhere is refused at
//! its first oddity, and tests nothing after that.

use urlproof_engines::{Case, Setter};

use super::entropy::Entropy;
use super::vocabulary as words;

const SETTERS: &[Setter] = {
    use Setter::{
        Hash, Host, Hostname, Href, Password, Pathname, Port, Protocol, Search, Username,
    };
    &[
        Pathname, Pathname, Pathname, Pathname, Pathname, Host, Host, Host, Hostname, Hostname,
        Protocol, Protocol, Protocol, Port, Port, Search, Search, Hash, Hash, Username, Password,
        Href,
    ]
};

pub(super) struct Grammar<'e, E> {
    pub(super) entropy: &'e mut E,
    pub(super) text: String,
    /// One piece in this many is odd.
    odds: usize,
}

impl<'e, E: Entropy> Grammar<'e, E> {
    pub(super) fn new(entropy: &'e mut E) -> Self {
        let odds = entropy.pick(&[4, 3, 2, 2]);
        Self { entropy, text: String::new(), odds }
    }

    pub(super) fn case(&mut self) -> Case {
        let mut case = Case::default();
        let op_count = self.entropy.pick(&[0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 2, 2, 3]);
        let op_count = if self.entropy.one_in(60) { 4 + self.entropy.below(5) } else { op_count };
        if op_count > 0 && !self.entropy.one_in(5) {
            case.input = self.calmly(Self::absolute);
        } else if self.entropy.one_in(2) {
            let base = self.calmly(Self::absolute);
            case.input = self.written(|grammar| grammar.reference(&base));
            case.base = Some(base);
        } else {
            case.input = self.written(Self::absolute);
        }
        if self.entropy.one_in(16) {
            self.add_whitespace(&mut case.input);
        }
        case.ops = (0..op_count).map(|_| self.op()).collect();
        if case.input.contains('?') && !case.input.is_ascii() && self.entropy.one_in(4) {
            case.encoding = Some(self.entropy.pick(words::ENCODINGS).to_owned());
        }
        case
    }

    /// Pieces in no order at all.
    pub(super) fn raw_case(&mut self) -> Case {
        let mut case = Case::default();
        let soup = self
            .written(|grammar| (0..grammar.entropy.below(10)).for_each(|_| grammar.any_piece()));
        match self.entropy.below(3) {
            0 => {
                case.input =
                    self.written(Self::scheme) + ":" + self.entropy.pick(&["", "/", "//"]) + &soup
            }
            1 => (case.base, case.input) = (Some(self.calmly(Self::absolute)), soup),
            _ => {
                case =
                    Case::new(self.calmly(Self::absolute)).with_op(self.entropy.pick(SETTERS), soup)
            }
        }
        case
    }

    pub(super) fn op(&mut self) -> (Setter, String) {
        let setter = self.entropy.pick(SETTERS);
        if self.entropy.one_in(9) {
            return (
                setter,
                self.entropy
                    .pick(&["", "", "", "", "", "\t", " ", "/", ":", "?", "#", "\\"])
                    .to_owned(),
            );
        }
        let mut value = self.written(|grammar| grammar.value(setter));
        if self.entropy.one_in(12) {
            self.add_whitespace(&mut value);
        }
        (setter, value)
    }

    fn value(&mut self, setter: Setter) {
        match setter {
            Setter::Href => self.absolute(),
            Setter::Protocol => {
                self.scheme();
                self.tail(&[":", "://", ":a", "::"]);
            }
            Setter::Host | Setter::Hostname => {
                if self.entropy.one_in(20) {
                    self.credentials();
                }
                self.host();
                if self.entropy.one_in(if setter == Setter::Host { 2 } else { 8 }) {
                    self.push(":");
                    self.port();
                }
                self.tail(&["/", "/a", "?a", "#a", "\\a", ":", "@"]);
            }
            Setter::Port => {
                self.port();
                self.tail(&["/", "/1", "?1", "#1", "\\1", ":1", "a"]);
            }
            Setter::Pathname => {
                let has_root = !self.entropy.one_in(3);
                self.path(has_root);
                self.tail(&["?", "?a", "#", "#a", " "]);
            }
            Setter::Search | Setter::Hash => {
                self.push_one_of(if setter == Setter::Search {
                    &["", "?", "", "?", "??", "#", "\t?"]
                } else {
                    &["", "#", "", "#", "##", "?", "\n#"]
                });
                self.query();
            }
            _ => self.word(),
        }
    }

    /// Now and then, what a setter should stop at or encode.
    fn tail(&mut self, tails: &[&str]) {
        if self.entropy.one_in(6) {
            if self.entropy.one_in(3) { self.odd_piece() } else { self.push_one_of(tails) }
        }
    }

    pub(super) fn absolute(&mut self) {
        if self.entropy.one_in(30) {
            self.push_one_of(&[
                "blob:",
                "blob:",
                "blob:",
                "BLOB:",
                "blob:blob:",
                "blob: ",
                "blob:/",
                "view-source:",
            ]);
        }
        let start = self.text.len();
        self.scheme();
        let scheme = self.text[start..].to_ascii_lowercase();
        self.push(":");
        match (scheme.as_str(), self.entropy.below(8)) {
            ("http" | "https" | "ws" | "wss" | "ftp", _) | (_, 0..=2) => {
                self.network_path(scheme == "file")
            }
            ("file", 3 | 4) | (_, 3) => {
                self.push("//");
                self.path(true);
            }
            (_, 4 | 5) => self.path(true),
            ("file", _) => self.path(false),
            _ => self.opaque_path(),
        }
        self.query_and_fragment();
    }

    fn reference(&mut self, base: &str) {
        let scheme = base.split(':').next().unwrap_or_default();
        if self.entropy.one_in(7) {
            self.push(scheme);
            self.push(":");
        }
        match self.entropy.below(12) {
            0..=4 => self.path(false),
            5..=7 => self.path(true),
            8 => self.network_path(scheme == "file"),
            9 => return self.absolute(),
            _ => self.push_one_of(&["", "", "?", "#"]),
        }
        self.query_and_fragment();
    }

    fn scheme(&mut self) {
        if !self.is_rare() {
            self.push_one_of(words::SCHEMES);
        } else if self.entropy.one_in(4) {
            self.push_one_of(&["a", "", "http"]);
            self.odd_piece();
        } else {
            self.push_one_of(words::ODD_SCHEMES);
        }
    }

    fn network_path(&mut self, is_file: bool) {
        if self.is_rare() {
            self.push_one_of(words::SLASHES)
        } else {
            self.push("//")
        }
        if self.entropy.one_in(if is_file { 30 } else { 5 }) {
            self.credentials();
        }
        if is_file && self.entropy.one_in(6) {
            self.push_one_of(words::DRIVES)
        } else {
            self.host()
        }
        if self.entropy.one_in(if is_file { 30 } else { 4 }) {
            self.push(":");
            self.port();
        }
        if !self.entropy.one_in(5) {
            self.path(true);
        }
    }

    fn credentials(&mut self) {
        for shape in self
            .entropy
            .pick(&[
                "w@", "w:w@", "w:w@", ":w@", "w:@", "@", ":@", "w@w@", "w:w:w@", "w:w@w:w@", "@@",
                "w@:w@", "::@",
            ])
            .chars()
        {
            if shape == 'w' { self.word() } else { self.text.push(shape) }
        }
    }

    fn port(&mut self) {
        if self.is_odd() { self.odd_port() } else { self.push_one_of(&words::PORTS[..9]) }
    }

    pub(super) fn odd_port(&mut self) {
        if self.entropy.one_in(4) {
            let zeros = self.entropy.pick(&[1, 1, 2, 3, 4, 5, 9, 20]);
            self.push(&"0".repeat(zeros));
        }
        match self.entropy.below(6) {
            0..=3 => self.push_one_of(words::PORTS),
            4 => self.push_one_of(words::ODD_PORTS),
            _ => self.text += &self.entropy.below(70_000).to_string(),
        }
    }

    fn path(&mut self, has_root: bool) {
        let count = if self.entropy.one_in(100) {
            self.length().min(600)
        } else {
            self.entropy.pick(&[1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 7])
        };
        // A deep path of mixed segments would cancel itself out.
        let is_deep = count > 7 && !self.entropy.one_in(3);
        for index in 0..count {
            if has_root || index > 0 {
                let slash = if self.is_rare() { "\\" } else { "/" };
                self.push(slash);
            }
            if is_deep && index + 2 < count { self.push("a") } else { self.segment(index == 0) }
        }
        if is_deep && self.entropy.one_in(2) {
            self.text += &"/..".repeat(self.entropy.below(count + 2));
        }
    }

    fn segment(&mut self, is_first: bool) {
        match self.entropy.below(16) {
            0..=5 => self.word(),
            6..=8 => {}
            9..=12 => self.push_one_of(words::DOT_SEGMENTS),
            13 if self.is_odd() => self.push_one_of(words::NEAR_DOT_SEGMENTS),
            14 if self.is_odd() => self.push_one_of(words::DRIVES),
            _ if is_first => self.push_one_of(&words::DRIVES[..10]),
            _ => self.word(),
        }
    }

    fn opaque_path(&mut self) {
        for _ in 0..self.entropy.pick(&[1, 1, 0, 2, 3]) {
            self.word();
            self.push_one_of(&["", "", "", " ", " ", "  ", "/", "/../", "//", ":", "\\", " \t"]);
        }
    }

    fn query_and_fragment(&mut self) {
        for delimiter in ["?", "#"] {
            if self.entropy.one_in(4) {
                self.push(delimiter);
                self.query();
            }
        }
    }

    fn query(&mut self) {
        for _ in 0..self.entropy.pick(&[1, 1, 1, 0, 0, 2, 3, 5]) {
            self.word();
            self.push_one_of(&[
                "", "", "", "", "=", "=", "&", "&", "+", "&&", "==", ";", "?", " ", "/../",
            ]);
        }
    }

    /// A few letters, perhaps around something odd.
    pub(super) fn word(&mut self) {
        if !self.is_odd() {
            return self.push_one_of(&["a", "b", "p", "x1", "Q"]);
        }
        if self.entropy.one_in(20) {
            let length = self.length();
            let piece = self.entropy.pick(&["a", "a", "a", "a", "A", "0", "é", " ", "%41", "."]);
            self.push(&piece.repeat(length));
            if self.entropy.one_in(2) {
                return;
            }
        }
        if self.entropy.one_in(5) {
            return self.sweep();
        }
        self.push_one_of(&["", "", "a"]);
        let start = self.text.len();
        self.odd_piece();
        match self.entropy.below(8) {
            0..=3 => {}
            4 | 5 => self.push("b"),
            6 => self.odd_piece(),
            _ => self.text.extend_from_within(start..),
        }
    }

    /// Many ASCII code points at once, none of which ends a component.
    pub(super) fn sweep(&mut self) {
        let count = 4 + self.entropy.below(8);
        let ascii = (0..count).map(|_| char::from(self.entropy.below(128) as u8));
        self.text.extend(ascii.filter(|c| !"/?#@\\".contains(*c)));
    }

    pub(super) fn odd_piece(&mut self) {
        match self.entropy.below(16) {
            0..=5 => self.text.push(self.entropy.pick(words::PUNCTUATION).into()),
            6..=8 => self.text.push(char::from(self.entropy.below(128) as u8)),
            9 | 10 => self.push_one_of(words::ESCAPES),
            11 => {
                let byte = self.entropy.below(256);
                self.push(&if byte.is_multiple_of(3) {
                    format!("%{byte:02x}")
                } else {
                    format!("%{byte:02X}")
                });
            }
            12 => self.push_one_of(words::WHITESPACE),
            13 | 14 => self.text.push(self.entropy.pick(words::NON_ASCII)),
            _ => {
                let bound =
                    self.entropy.pick(&[0x100, 0x800, 0x3100, 0x1_0000, 0x2_0000, 0x11_0000]);
                self.text.push(char::from_u32(self.entropy.below(bound) as u32).unwrap_or('é'));
            }
        }
    }

    pub(super) fn any_piece(&mut self) {
        match self.entropy.below(16) {
            0..=5 => self.push_one_of(&[
                "/", "/", "//", ":", "\\", "?", "#", "@", ".", "[", "]", "|", " ", "0", "1",
            ]),
            6..=9 => self.odd_piece(),
            10..=12 => self.segment(true),
            13 => self.host(),
            14 => self.port(),
            _ => self.word(),
        }
    }

    fn add_whitespace(&mut self, text: &mut String) {
        let inside = text.floor_char_boundary(self.entropy.below(text.len() + 1));
        match self.entropy.below(4) {
            0 => text.push_str(self.entropy.pick(words::WHITESPACE)),
            1 => text.insert_str(0, self.entropy.pick(words::WHITESPACE)),
            _ => text.insert(inside, self.entropy.pick(&['\t', '\n', '\r'])),
        }
    }

    pub(super) fn length(&mut self) -> usize {
        let length = match self.entropy.below(4096) {
            4095 => usize::MAX,
            3968.. => self.entropy.pick(words::GREAT_LENGTHS),
            _ => self.entropy.pick(words::LENGTHS),
        };
        length.min(E::LONGEST)
    }

    /// What `write` writes.
    pub(super) fn written(&mut self, write: impl FnOnce(&mut Self)) -> String {
        self.text.reserve(48);
        write(self);
        std::mem::take(&mut self.text)
    }

    /// What `write` writes with few oddities, as befits a base or a URL that setters will change.
    pub(super) fn calmly(&mut self, write: fn(&mut Self)) -> String {
        let odds = std::mem::replace(&mut self.odds, 10);
        let text = self.written(write);
        self.odds = odds;
        text
    }

    pub(super) fn is_odd(&mut self) -> bool {
        self.entropy.one_in(self.odds)
    }

    pub(super) fn is_rare(&mut self) -> bool {
        self.entropy.one_in(self.odds * 3)
    }

    pub(super) fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub(super) fn push_one_of(&mut self, choices: &[&str]) {
        self.text.push_str(self.entropy.pick(choices));
    }
}
