//! Finds the next byte that needs attention. Everything before it can be copied as it is.

#[cfg(target_arch = "x86_64")]
mod ssse3;

/// What the first [`Head::LENGTH`] bytes of an input are, with a bit for each byte.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(crate) struct Head {
    pub(crate) not_plain_domain: u64,
    pub(crate) path_or_percent: u64,
    pub(crate) slashes: u64,
    pub(crate) dots: u64,
}

impl Head {
    pub(crate) const LENGTH: usize = 64;

    /// `None` where it cannot be had with vectors, and so would be slower than a search.
    #[inline]
    pub(crate) fn of(bytes: &[u8]) -> Option<Self> {
        cfg_select! {
            target_arch = "x86_64" => { ssse3::head(bytes) }
            _ => { let _ = bytes; None }
        }
    }
}

/// A set of bytes.
pub(crate) struct ByteSet {
    table: [bool; 256],
    /// For each low nibble, a bit for each high nibble whose ASCII byte is *not* in the set.
    absent: [u8; 16],
    has_non_ascii: bool,
}

impl ByteSet {
    const EMPTY: Self = Self { table: [false; 256], absent: [0xFF; 16], has_non_ascii: false };
    const CONTROL_OR_NON_ASCII: Self = Self::EMPTY.with_range(0, 0x1F).with_range(0x7F, 0xFF);
    const NOT_LOWERCASE_OR_DIGIT: Self =
        Self::CONTROL_OR_NON_ASCII.with_range(b' ', b'/').with_range(b':', b'`').with(b"{|}~");
    const NOT_ALPHANUMERIC: Self =
        Self::NOT_LOWERCASE_OR_DIGIT.without(b"ABCDEFGHIJKLMNOPQRSTUVWXYZ");

    // The percent-encode sets.
    pub(crate) const C0_CONTROL: &Self = &Self::CONTROL_OR_NON_ASCII;
    pub(crate) const FRAGMENT: &Self = &Self::CONTROL_OR_NON_ASCII.with(b" \"<>`");
    pub(crate) const QUERY: &Self = &Self::CONTROL_OR_NON_ASCII.with(b" \"#<>");
    pub(crate) const SPECIAL_QUERY: &Self = &Self::CONTROL_OR_NON_ASCII.with(b" \"#'<>");
    pub(crate) const USERINFO: &Self = &Self::NOT_ALPHANUMERIC.without(b"!$%&'()*+,-._~");
    pub(crate) const FORM: &Self = &Self::NOT_ALPHANUMERIC.without(b"*-._");
    /// The path set, and the backslash, which is never encoded but may be a slash.
    pub(crate) const PATH: &Self = &Self::CONTROL_OR_NON_ASCII.with(b" \"#<>?^`{}\\");
    #[cfg(target_arch = "x86_64")]
    const PATH_OR_PERCENT: &Self = &Self::CONTROL_OR_NON_ASCII.with(b" \"#<>?^`{}\\%");
    /// The C0 control set, and what may end an opaque path.
    pub(crate) const OPAQUE_PATH: &Self = &Self::CONTROL_OR_NON_ASCII.with(b"?#");

    pub(crate) const TAB_OR_NEWLINE: &Self = &Self::EMPTY.with(b"\t\n\r");
    pub(crate) const NOT_SCHEME: &Self = &Self::NOT_ALPHANUMERIC.without(b"+-.");
    pub(crate) const AUTHORITY_DELIMITER: &Self = &Self::EMPTY.with(b"/?#\\@");
    pub(crate) const FORBIDDEN_HOST: &Self = &Self::EMPTY.with(b"\0\t\n\r #/:<>?@[\\]^|");
    /// The forbidden domain code points, and non-ASCII.
    pub(crate) const NOT_ASCII_DOMAIN: &Self = &Self::CONTROL_OR_NON_ASCII.with(b" #%/:<>?@[\\]^|");
    /// All but what an ordinary, lower-case domain is made of.
    pub(crate) const NOT_PLAIN_DOMAIN: &Self = &Self::NOT_LOWERCASE_OR_DIGIT.without(b"-._");

    #[inline]
    pub(crate) fn contains(&self, byte: u8) -> bool {
        self.table[usize::from(byte)]
    }

    /// The index of the first member in `bytes[from..]`, or else the length of `bytes`.
    #[inline]
    pub(crate) fn find(&self, bytes: &[u8], from: usize) -> usize {
        self.dispatch::<false>(bytes, from)
    }

    /// Like [`Self::find`], where a member is expected within a few bytes.
    #[inline]
    pub(crate) fn find_near(&self, bytes: &[u8], from: usize) -> usize {
        self.find_portable::<false>(bytes, from)
    }

    /// Like [`Self::find`], but also stops at a `.` or `%` after a `/` in `bytes[from..]`, where a
    /// dot segment may begin.
    #[inline]
    pub(crate) fn find_or_dot_segment(&self, bytes: &[u8], from: usize) -> usize {
        self.dispatch::<true>(bytes, from)
    }

    #[inline]
    fn dispatch<const DOTS: bool>(&self, bytes: &[u8], from: usize) -> usize {
        #[cfg(target_arch = "x86_64")]
        if let Some(index) = ssse3::find::<DOTS>(self, bytes, from) {
            return index;
        }
        self.find_portable::<DOTS>(bytes, from)
    }

    #[inline]
    fn find_portable<const DOTS: bool>(&self, bytes: &[u8], from: usize) -> usize {
        let mut after_slash = false;
        for (index, &byte) in bytes.iter().enumerate().skip(from) {
            if self.contains(byte) | (DOTS & after_slash & matches!(byte, b'.' | b'%')) {
                return index;
            }
            after_slash = byte == b'/';
        }
        bytes.len()
    }

    const fn with(self, bytes: &[u8]) -> Self {
        self.assign_all(bytes, true)
    }

    const fn without(self, bytes: &[u8]) -> Self {
        self.assign_all(bytes, false)
    }

    const fn with_range(mut self, first: u8, last: u8) -> Self {
        let mut byte = first as usize;
        while byte <= last as usize {
            self.assign(byte as u8, true);
            byte += 1;
        }
        self
    }

    const fn assign_all(mut self, mut bytes: &[u8], is_member: bool) -> Self {
        while let [byte, rest @ ..] = bytes {
            self.assign(*byte, is_member);
            bytes = rest;
        }
        self
    }

    const fn assign(&mut self, byte: u8, is_member: bool) {
        self.table[byte as usize] = is_member;
        if !byte.is_ascii() {
            self.has_non_ascii = is_member;
        } else if is_member {
            self.absent[byte as usize & 0xF] &= !(1 << (byte >> 4));
        } else {
            self.absent[byte as usize & 0xF] |= 1 << (byte >> 4);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::ByteSet;

    /// Puts every byte at every place, around each vector boundary, before a slash and after one.
    #[test]
    fn the_vector_and_portable_paths_find_the_planted_byte() {
        for set in [ByteSet::PATH, ByteSet::TAB_OR_NEWLINE, ByteSet::FORBIDDEN_HOST, ByteSet::FORM]
        {
            for length in [2, 15, 16, 17, 31, 32, 33, 49] {
                for (place, byte) in
                    (1..length).flat_map(|place| (0..=255).map(move |byte| (place, byte)))
                {
                    let mut bytes = vec![b'a'; length];
                    bytes[place] = byte;
                    let expected = if set.contains(byte) { place } else { length };
                    for from in [0, place / 2, place] {
                        assert_eq!(set.find(&bytes, from), expected);
                        assert_eq!(set.find_portable::<false>(&bytes, from), expected);
                    }
                    assert_eq!(set.find(&bytes, place + 1), length);

                    if !set.contains(b'/') {
                        bytes[place - 1] = b'/';
                        let with_dots = if matches!(byte, b'.' | b'%') { place } else { expected };
                        for (from, expected) in
                            [(0, with_dots), (place - 1, with_dots), (place, expected)]
                        {
                            assert_eq!(set.find_or_dot_segment(&bytes, from), expected);
                            assert_eq!(set.find_portable::<true>(&bytes, from), expected);
                        }
                    }
                }
            }
        }
    }
}
