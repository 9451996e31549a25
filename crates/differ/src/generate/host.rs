//! The grammar of hosts.

use super::entropy::Entropy;
use super::grammar::Grammar;
use super::vocabulary as words;

impl<E: Entropy> Grammar<'_, E> {
    pub(super) fn host(&mut self) {
        if !self.is_odd() && !self.is_odd() {
            return self.push_one_of(&[
                "h",
                "h",
                "h",
                "h",
                "a.b",
                "H",
                "localhost",
                "1.2.3.4",
                "[::1]",
            ]);
        }
        match self.entropy.below(16) {
            0..=2 => self.push_one_of(words::DOMAINS),
            3..=6 => self.domain(),
            7..=10 => self.ipv4(),
            11..=14 => self.ipv6(),
            _ => {}
        }
    }

    pub(super) fn domain(&mut self) {
        if self.entropy.one_in(16) {
            let length = self.length();
            let piece = self.entropy.pick(&["a", "a", "a.", "é", "abcdefg.", "A"]);
            self.push(&piece.repeat(length.div_ceil(piece.chars().count())));
            return self.push_one_of(&["", "", ".a", ".é"]);
        }
        for index in 0..self.entropy.pick(&[1, 1, 1, 2, 2, 3]) {
            self.push(if index > 0 { "." } else { "" });
            match self.entropy.below(8) {
                0 | 1 => self.word(),
                2..=5 => {
                    self.push_one_of(&["", "a", "a", "é"]);
                    self.odd_piece();
                    self.push_one_of(&["", "", "b"]);
                }
                6 => self.push_one_of(words::DOMAINS),
                _ => self.ipv4_part(Some(256)),
            }
        }
    }

    pub(super) fn ipv4(&mut self) {
        let count = self.entropy.pick(&[4, 4, 4, 4, 1, 1, 2, 2, 3, 3, 5]);
        let odd_part = self.entropy.below(count);
        for index in 0..count {
            if index > 0 {
                let dot = if self.entropy.one_in(40) {
                    self.entropy.pick(&["。", "%2e", "．", ".."])
                } else {
                    "."
                };
                self.push(dot);
            }
            let is_last = index + 1 == count;
            let is_odd = index == odd_part || is_last && self.entropy.one_in(2) || self.is_rare();
            self.ipv4_part(is_odd.then_some(if is_last { 1 << (8 * (5 - count)) } else { 256 }));
        }
        if self.entropy.one_in(4) {
            self.push_one_of(&[".", ".", ".", "..", ".a", "。"]);
        }
    }

    /// An odd part, if it is given the least number that is too big for its place.
    fn ipv4_part(&mut self, limit: Option<u128>) {
        let Some(limit) = limit else {
            return self.push_one_of(&["1", "0", "2", "127"]);
        };
        let number = match self.entropy.below(6) {
            0 => self.entropy.below(300) as u128,
            1 | 2 => limit - self.entropy.pick(&[1, 0]),
            _ => self.entropy.pick(words::IPV4_NUMBERS),
        };
        let width = if self.entropy.one_in(8) {
            self.entropy.pick(&[2, 4, 8, 9, 11, 12, 17, 33])
        } else {
            0
        };
        match self.entropy.below(11) {
            0..=3 => self.push(&number.to_string()),
            4 | 5 => self.push(&format!("0x{number:0width$x}")),
            6 => self.push(&format!("0X{number:0width$X}")),
            7 | 8 => self.push(&format!("0{number:0width$o}")),
            _ => self.push_one_of(words::ODD_NUMBERS),
        }
    }

    pub(super) fn ipv6(&mut self) {
        if self.entropy.one_in(3) {
            // Which run of zeros is compressed depends on the pattern of all eight pieces.
            let pieces = [(); 8].map(|()| self.entropy.pick(&["0", "0", "0", "1", "ab"]));
            return self.push(&format!("[{}]", pieces.join(":")));
        }
        let has_ipv4 = self.entropy.one_in(3);
        let room = if has_ipv4 { 6 } else { 8 };
        let has_gap = self.entropy.one_in(2);
        let count = match (has_gap, self.entropy.one_in(8)) {
            (true, false) => self.entropy.below(room),
            (false, false) => room,
            (_, true) => room + 1 - self.entropy.below(3),
        };
        let gap = has_gap.then(|| self.entropy.below(count + 1));
        self.push("[");
        for index in 0..=count {
            let has_piece = index < count || has_ipv4;
            self.push(if gap == Some(index) {
                "::"
            } else if index > 0 && has_piece {
                ":"
            } else {
                ""
            });
            if index < count {
                let pieces = if self.entropy.one_in(40) {
                    words::ODD_IPV6_PIECES
                } else {
                    words::IPV6_PIECES
                };
                self.push_one_of(pieces);
            }
        }
        if has_ipv4 {
            for index in 0..self.entropy.pick(&[4, 4, 4, 4, 4, 4, 4, 4, 3, 5, 2]) {
                self.push(if index > 0 { "." } else { "" });
                let is_odd = self.entropy.one_in(6);
                self.push_one_of(if is_odd {
                    &["256", "256", "00", "01", "", "260", "1000", "0x1", "a"]
                } else {
                    &["1", "0", "0", "255", "10", "100"]
                });
            }
        }
        if self.entropy.one_in(10) {
            self.push_one_of(&["", ":]", "]]", "]a", "%25a]", ".]", "::]", "] ", "]."]);
        } else {
            self.push("]");
        }
    }
}
