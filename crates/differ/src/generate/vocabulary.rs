//! The pieces that cases are made of. The first of each list is its plainest.

pub(super) const SCHEMES: &[&str] = &[
    "http", "http", "https", "ws", "wss", "ftp", "file", "file", "file", "file", "a", "a", "a",
    "foo", "web+x", "ssh",
];

/// Schemes that the standard singles out, that engines do, and that nearly are special.
pub(super) const ODD_SCHEMES: &[&str] = &[
    "blob",
    "data",
    "about",
    "mailto",
    "javascript",
    "gopher",
    "urn",
    "git",
    "view-source",
    "filesystem",
    "HTTP",
    "hTTps",
    "FILE",
    "File",
    "WSS",
    "Ftp",
    "Ws",
    "BLOB",
    "Z",
    "A",
    "httpss",
    "htt",
    "files",
    "fil",
    "ftps",
    "wsss",
    "w",
    "sftp",
    "c",
    "a+b",
    "a-b",
    "a.b",
    "a1",
    "z9+-.",
    "1a",
    "+a",
    "a_b",
    "",
];

pub(super) const SLASHES: &[&str] =
    &["", "/", "///", "////", "\\", "\\\\", "/\\", "\\/", "//\\", "\\\\\\", "/\t/"];

pub(super) const DOT_SEGMENTS: &[&str] = &[
    "..", "..", "..", "..", ".", ".", ".", "%2e", "%2E", ".%2e", ".%2E", "%2e.", "%2E.", "%2e%2e",
    "%2e%2E", "%2E%2e", "%2E%2E",
];

pub(super) const NEAR_DOT_SEGMENTS: &[&str] = &[
    "...",
    ".a",
    "a.",
    "..a",
    "a..",
    ".. ",
    " .",
    ". ",
    "%2",
    "%2e%2",
    "%2e%2e%2e",
    "..%2e",
    "%2ea",
    "%252e",
    "%2f",
    "%2F..",
    "..%2f",
    "%5c",
    "..%5C",
    "..;",
    ".;a",
    ".\t.",
    "%\t2e",
    "\u{3002}",
    "\u{FF0E}\u{FF0E}",
    ".%00",
];

pub(super) const DRIVES: &[&str] = &[
    "C:", "C|", "c:", "c|", "C:", "C|", "Z:", "z|", "A|", "a:", "C:a", "C|a", "CC:", "cc|", "1:",
    "1|", "C", "C::", "C||", "C%3A", "C%7C", "%43:", "@|", "[|", "`:", "{|", "é|", ":", "|",
    "C\t|", "C:.", "C;",
];

pub(super) const ESCAPES: &[&str] = &[
    "%20",
    "%",
    "%%",
    "%4",
    "%g1",
    "%1g",
    "%41",
    "%61",
    "%7e",
    "%00",
    "%0a",
    "%09",
    "%25",
    "%2541",
    "%2e",
    "%2F",
    "%3a",
    "%3F",
    "%23",
    "%40",
    "%5B",
    "%5c",
    "%7C",
    "%7f",
    "%80",
    "%ff",
    "%C3%A9",
    "%c3",
    "%C0%AF",
    "%ED%A0%80",
    "%EF%BB%BF",
    "%F0%9F%98%80",
    "%F4%90%80%80",
    "%u0041",
    "%2B",
    "%26",
    "%3D",
];

pub(super) const PUNCTUATION: &[u8] = b" !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";

pub(super) const WHITESPACE: &[&str] = &[
    " ", "\t", "\n", "\r", "  ", "\0", "\x01", "\x08", "\x0B", "\x0C", "\x0E", "\x1F", "\r\n",
    " \t", "\t ", "\x7F", "\u{85}", "\u{A0}", "\u{2028}", "\u{3000}", "\u{FEFF}",
];

/// Both sides of each UTF-8 length and of the surrogates, and what case mapping or IDNA changes.
pub(super) const NON_ASCII: &[char] = &[
    'é',
    'É',
    'ß',
    'ς',
    'İ',
    'ı',
    'ſ',
    '\u{212A}',
    '\u{80}',
    '\u{9F}',
    '\u{A0}',
    '¥',
    '\u{AD}',
    'ÿ',
    '\u{100}',
    '\u{301}',
    '\u{338}',
    'א',
    'ب',
    '٣',
    '\u{7FF}',
    '\u{800}',
    '\u{94D}',
    '\u{200B}',
    '\u{200C}',
    '\u{200D}',
    '\u{202E}',
    '‾',
    '†',
    '€',
    '−',
    '℀',
    '①',
    '⒈',
    '\u{2024}',
    '。',
    'あ',
    '日',
    '한',
    '\u{D7FF}',
    '\u{E000}',
    '\u{E5E5}',
    'ﬁ',
    '\u{FDD0}',
    '\u{FE0F}',
    '\u{FEFF}',
    '＃',
    '％',
    '．',
    '／',
    '０',
    '１',
    '：',
    '？',
    '＠',
    'Ａ',
    '＼',
    'ｘ',
    'ｶ',
    '｡',
    '\u{FFFD}',
    '\u{FFFE}',
    '\u{FFFF}',
    '\u{10000}',
    '😀',
    '\u{10FFFF}',
];

pub(super) const DOMAINS: &[&str] = &[
    "h",
    "localhost",
    "localhost",
    "LOCALHOST",
    "LocalHost",
    "localhost.",
    "loc%61lhost",
    "ｌocalhost",
    "local\u{AD}host",
    "localhosts",
    "a.localhost",
    "example.com",
    "EXAMPLE.COM",
    "AZ",
    "h.",
    "h..",
    ".",
    "..",
    ".h",
    "a..b",
    "-",
    "-a",
    "a-",
    "ab--c",
    "a_b",
    "*",
    "xn--",
    "xn--a",
    "xn--9ca",
    "XN--9CA",
    "xn--zca",
    "xn--a-",
    "xn--é",
    "xn--a.é",
    "é.xn--9ca",
    "é.xn--xn---epa",
    "faß.de",
    "é",
    "É.com",
    "e\u{301}",
    "\u{301}a",
    "日本。jp",
    "א",
    "א.a",
    "א1",
    "1.א",
    "aא",
    "א٣1",
    "a\u{200D}b",
    "क्\u{200D}",
    "ب\u{200C}ب",
    "\u{AD}",
    "≠",
    "<\u{338}",
    "😀.h",
    "é..",
    "-é-",
];

/// Both sides of the limit of each part of an IPv4 address, and of the integers that might hold one.
pub(super) const IPV4_NUMBERS: &[u128] = &[
    1,
    0,
    7,
    8,
    9,
    10,
    99,
    100,
    127,
    128,
    254,
    255,
    255,
    256,
    257,
    999,
    65535,
    65536,
    16_777_215,
    16_777_216,
    (1 << 31) - 1,
    1 << 31,
    (1 << 32) - 1,
    1 << 32,
    (1 << 32) + 1,
    (1 << 53) + 1,
    (1 << 64) - 1,
    1 << 64,
    (1 << 64) + 1,
];

pub(super) const ODD_NUMBERS: &[&str] = &[
    "0x", "0x", "0X", "00", "08", "09", "019", "0xg", "0x0x1", "00x1", "1e1", "0b1", "0o7", "+1",
    "-1", "1a", "a", "f", "", "１", "%31", "0x%41", "1_0", " 1",
];

pub(super) const IPV6_PIECES: &[&str] = &[
    "0", "0", "0", "0", "0", "0", "1", "1", "1", "2", "a", "F", "ffff", "10", "100", "1000", "fFf",
    "00", "01", "0000", "000a", "00a0", "8000", "9",
];

pub(super) const ODD_IPV6_PIECES: &[&str] =
    &["", "00000", "10000", "0ffff", "g", "0x1", "-1", "+1", "%31", "1%1", " ", "1.2.3.4", "１"];

pub(super) const PORTS: &[&str] = &[
    "1",
    "80",
    "80",
    "443",
    "443",
    "21",
    "0",
    "",
    "8080",
    "22",
    "70",
    "20",
    "79",
    "81",
    "442",
    "444",
    "9",
    "10",
    "32767",
    "32768",
    "65534",
    "65535",
    "65536",
    "65537",
    "65616",
    "99999",
    "100000",
    "2147483648",
    "4294967296",
    "4294967376",
    "18446744073709551616",
    "18446744073709551696",
];

pub(super) const ODD_PORTS: &[&str] = &[
    "-1", "+1", "-0", "1a", "a", "0x50", "1e1", "1.5", " 1", "1 ", "1:2", "８", "%31", "\t", "8\t0",
];

/// Both sides of the lengths at which buffers, vectors and DNS names end.
pub(super) const LENGTHS: &[usize] = &[
    5, 7, 8, 9, 12, 15, 16, 17, 20, 24, 31, 32, 33, 47, 48, 49, 62, 63, 64, 65, 100, 127, 128, 129,
    252, 253, 254, 255, 256, 257, 300,
];

pub(super) const GREAT_LENGTHS: &[usize] = &[511, 513, 1023, 1025, 2049, 2084, 4097, 8193];

pub(super) const ENCODINGS: &[&str] = &[
    "windows-1252",
    "big5",
    "euc-jp",
    "euc-kr",
    "gb18030",
    "gbk",
    "iso-2022-jp",
    "iso-8859-2",
    "shift_jis",
    "utf-16le",
    "replacement",
    "x-user-defined",
];

/// Texts that the standard gives a meaning, for a fuzzer's dictionary.
pub fn dictionary() -> Vec<String> {
    let schemes = SCHEMES
        .iter()
        .chain(&["blob"])
        .flat_map(|scheme| [format!("{scheme}:"), format!("{scheme}://")]);
    let segments = DOT_SEGMENTS.iter().chain(DRIVES).map(|segment| format!("/{segment}"));
    let ports = PORTS.iter().map(|port| format!(":{port}"));
    let rest =
        [SLASHES, ESCAPES, DOMAINS, ODD_NUMBERS, &["[::1]", "::", "1.2.3.4", "/.//", " ?", " #"]]
            .concat();
    let mut words: Vec<_> =
        schemes.chain(segments).chain(ports).chain(rest.into_iter().map(String::from)).collect();
    words.extend(
        NON_ASCII.iter().map(char::to_string).chain(IPV4_NUMBERS.iter().map(u128::to_string)),
    );
    words.retain(|word| word.len() > 1);
    words.sort();
    words.dedup();
    words
}
