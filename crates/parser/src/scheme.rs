//! Schemes, and what the special ones imply.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scheme {
    Http,
    Https,
    Ws,
    Wss,
    Ftp,
    File,
    Other,
}

impl Scheme {
    /// Classifies a valid scheme, in either case.
    #[inline]
    pub(crate) fn of(name: &str) -> Self {
        if name.len() > 5 {
            return Self::Other;
        }
        // Setting bit 5 lowercases letters, and leaves a scheme's other code points as they are.
        const fn key(name: &[u8]) -> u64 {
            let (mut key, mut index) = (0, 0);
            while index < name.len() {
                key = key << 8 | (name[index] | 0x20) as u64;
                index += 1;
            }
            key
        }
        match key(name.as_bytes()) {
            it if it == const { key(b"https") } => Self::Https,
            it if it == const { key(b"http") } => Self::Http,
            it if it == const { key(b"file") } => Self::File,
            it if it == const { key(b"wss") } => Self::Wss,
            it if it == const { key(b"ws") } => Self::Ws,
            it if it == const { key(b"ftp") } => Self::Ftp,
            _ => Self::Other,
        }
    }

    #[inline]
    pub(crate) fn is_special(self) -> bool {
        self != Self::Other
    }

    #[inline]
    pub(crate) fn default_port(self) -> Option<u16> {
        match self {
            Self::Http | Self::Ws => Some(80),
            Self::Https | Self::Wss => Some(443),
            Self::Ftp => Some(21),
            Self::File | Self::Other => None,
        }
    }

    /// Whether `byte` separates path segments under this scheme.
    #[inline]
    pub(crate) fn is_slash(self, byte: u8) -> bool {
        byte == b'/' || byte == b'\\' && self.is_special()
    }

    /// `text` without its first byte, if that is a slash under this scheme.
    #[inline]
    pub(crate) fn strip_slash(self, text: &str) -> Option<&str> {
        self.is_slash(*text.as_bytes().first()?).then(|| &text[1..])
    }
}

/// The length of the longest start of `text` that could be a scheme.
#[inline]
pub(crate) fn name_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    if !bytes.first().is_some_and(u8::is_ascii_alphabetic) {
        return 0;
    }
    crate::scan::ByteSet::NOT_SCHEME.find_near(bytes, 1)
}
