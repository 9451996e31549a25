//! Addresses whose numbers have each count of digits, and that may end too early or too late.

use super::entropy::Entropy;
use super::grammar::Grammar;

impl<E: Entropy> Grammar<'_, E> {
    pub(super) fn numeric_host(&mut self) {
        let is_ipv6 = self.entropy.one_in(2);
        let mut address = if is_ipv6 { self.full_ipv6() } else { self.full_ipv4(true) };
        let place = self.entropy.below(address.len());
        match self.entropy.below(12) {
            0..=7 => {}
            8 => address.truncate(place),
            9 => drop(address.remove(place)),
            10 => {
                address.insert(place, self.entropy.pick(&['.', ':', '0', '9', 'a', 'g', 'x', '/']))
            }
            _ => address += self.entropy.pick(&[".", ":", "0", ".1", ":1", "::", "a", ".."]),
        }
        self.push(&if is_ipv6 { format!("[{address}]") } else { address });
    }

    fn full_ipv4(&mut self, has_other_forms: bool) -> String {
        let bytes = [(); 4].map(|()| self.number(10, 255));
        let number = bytes.iter().fold(0, |number, byte| number << 8 | byte);
        match self.entropy.below(if has_other_forms { 8 } else { 1 }) {
            5 => format!("{number:#x}"),
            6 => number.to_string(),
            7 => format!("0{:o}.{}", bytes[0], number & 0xFF_FFFF),
            _ => bytes.map(|byte| byte.to_string()).join("."),
        }
    }

    fn full_ipv6(&mut self) -> String {
        let has_ipv4 = self.entropy.one_in(5);
        let mut pieces = Vec::from_iter((0..if has_ipv4 { 6 } else { 8 }).map(|_| {
            let number = if self.entropy.one_in(3) { 0 } else { self.number(16, 0xFFFF) };
            if self.entropy.one_in(8) { format!("{number:04X}") } else { format!("{number:x}") }
        }));
        let start = self.entropy.below(pieces.len());
        let end = start + 1 + self.entropy.below(pieces.len() - start);
        pieces.extend(has_ipv4.then(|| self.full_ipv4(false)));
        if self.entropy.one_in(2) {
            pieces.join(":")
        } else {
            format!("{}::{}", pieces[..start].join(":"), pieces[end..].join(":"))
        }
    }

    /// Each count of digits is as likely, and half are the least or the greatest with that count.
    fn number(&mut self, radix: usize, max: usize) -> usize {
        let power = radix.pow(self.entropy.below(max.ilog(radix) as usize + 1) as u32);
        let (least, greatest) = (if power == 1 { 0 } else { power }, max.min(power * radix - 1));
        match self.entropy.below(4) {
            0 => least,
            1 => greatest,
            _ => least + self.entropy.below(greatest - least + 1),
        }
    }
}
