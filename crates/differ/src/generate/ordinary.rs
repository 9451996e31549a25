//! Cases that look like the URLs that people use, but for one odd thing or two.
//!
//! Fast parsers have shortcuts for such URLs, and read them in blocks of 8 to 64 bytes. The grammar's
//! cases are too short for the blocks, and so odd that they leave a shortcut at once.

use urlproof_engines::{Case, Setter};

use super::entropy::Entropy;
use super::grammar::Grammar;
use super::vocabulary as words;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Scheme,
    Credentials,
    Host,
    Port,
    Path,
    Query,
    Fragment,
}

use self::Part::{Credentials, Fragment, Host, Path, Port, Query, Scheme};

const PARTS: [Part; 7] = [Scheme, Credentials, Host, Port, Path, Query, Fragment];
/// Each as often as it should be the odd one.
const ODD_PARTS: &[Part] = &[
    Host,
    Host,
    Host,
    Host,
    Host,
    Path,
    Path,
    Path,
    Path,
    Query,
    Query,
    Fragment,
    Scheme,
    Port,
    Credentials,
];

const WORDS: &[&str] =
    &["www", "example", "docs", "a", "cdn-1", "index", "v2", "api", "my_file", "x"];
const LAST_LABELS: &[&str] = &["com", "com", "org", "io", "de", "cafe", "x", "test"];
const ODD_LABELS: &[&str] = &[
    "", ".", "1", "1.", "255", "09", "0x", "0x1f", "0X", "1a", "A", "xn--", "xn--9ca", "XN--A",
    "%41", "é",
];

impl<E: Entropy> Grammar<'_, E> {
    pub(super) fn ordinary_case(&mut self) -> Case {
        let odd = self.entropy.pick(ODD_PARTS);
        match self.entropy.below(16) {
            0..=9 => Case::new(self.ordinary_url(Some(odd))),
            10 => Case::new(self.ordinary_reference(odd)).with_base(self.ordinary_url(None)),
            11 => Case::new(self.ordinary_reference(Path)).with_base(self.ordinary_url(Some(odd))),
            12 | 13 => {
                let (setter, value) = self.ordinary_op(odd, true);
                Case::new(self.ordinary_url(None)).with_op(setter, value)
            }
            // Each setter moves the offsets that the next relies on.
            _ => {
                let odd = self.entropy.one_in(4).then_some(odd);
                let mut case = Case::new(self.ordinary_url(odd));
                for _ in 0..self.entropy.pick(&[1, 2, 2, 3, 4]) {
                    let part = self.entropy.pick(&PARTS);
                    let (setter, value) = self.ordinary_op(part, false);
                    case.ops
                        .push((setter, if self.entropy.one_in(4) { String::new() } else { value }));
                }
                case
            }
        }
    }

    /// `host` in an ordinary URL, or as the new host of one.
    pub(super) fn ordinary_case_with_host(&mut self, host: &str) -> Case {
        let start = self.entropy.pick(&["https://", "http://"]);
        match self.entropy.below(8) {
            0..=6 => {
                let end = self.entropy.pick(&[
                    "",
                    "",
                    "/",
                    "/",
                    "/docs/index.html",
                    ":8080/",
                    "?q",
                    "#top",
                ]);
                Case::new([start, host, end].concat())
            }
            _ => Case::new(self.ordinary_url(None))
                .with_op(self.entropy.pick(&[Setter::Host, Setter::Hostname]), host),
        }
    }

    fn ordinary_url(&mut self, odd: Option<Part>) -> String {
        let mut url = String::with_capacity(80);
        for part in PARTS {
            let sixteenths = match part {
                Scheme | Host => 16,
                Credentials => 1,
                Port => 2,
                Path => 12,
                Query => 5,
                Fragment => 3,
            };
            if odd == Some(part) || self.entropy.below(16) < sixteenths {
                let (before, after) = match part {
                    Credentials => ("", "@"),
                    Port => (":", ""),
                    Path => ("/", ""),
                    Query => ("?", ""),
                    Fragment => ("#", ""),
                    Scheme | Host => ("", ""),
                };
                url.extend([before, &self.part(part, odd == Some(part)), after]);
            }
            // The end of the input is where a loop's last turn goes wrong.
            if odd == Some(part) && !matches!(part, Scheme | Credentials) && self.entropy.one_in(3)
            {
                break;
            }
        }
        url
    }

    fn ordinary_reference(&mut self, odd: Part) -> String {
        let start = match odd {
            Scheme | Credentials | Port => return self.ordinary_url(Some(odd)),
            Host => "//",
            Path => self.entropy.pick(&["", "", "/", "../", "./"]),
            Query => "?",
            Fragment => "#",
        };
        let is_odd = !self.entropy.one_in(3);
        [start, &self.part(odd, is_odd)].concat()
    }

    fn ordinary_op(&mut self, part: Part, is_odd: bool) -> (Setter, String) {
        let (setter, start) = self.entropy.pick(match part {
            Scheme => &[(Setter::Protocol, "")][..],
            Credentials => &[(Setter::Username, ""), (Setter::Password, "")],
            Host => &[(Setter::Host, ""), (Setter::Hostname, ""), (Setter::Href, "https://")],
            Port => &[(Setter::Port, ""), (Setter::Host, "example.org:")],
            Path => &[(Setter::Pathname, "/"), (Setter::Pathname, "")],
            Query => &[(Setter::Search, "?"), (Setter::Search, "")],
            Fragment => &[(Setter::Hash, "#"), (Setter::Hash, "")],
        });
        (setter, [start, &self.part(part, is_odd)].concat())
    }

    /// A part without the delimiter that begins it.
    fn part(&mut self, part: Part, is_odd: bool) -> String {
        let mut text = self.written(|grammar| grammar.plain_part(part));
        for _ in 0..if is_odd { self.entropy.pick(&[1, 1, 1, 1, 1, 2]) } else { 0 } {
            self.spoil(part, &mut text);
        }
        text
    }

    fn plain_part(&mut self, part: Part) {
        match part {
            Scheme if self.entropy.one_in(8) => {
                self.push_one_of(&["ws://", "wss://", "ftp://", "file://", "ssh://", "git+ssh://"])
            }
            Scheme => self.push_one_of(&["https://", "http://"]),
            Credentials => self.plain_words(&[1, 2], &[":"]),
            Host if self.entropy.one_in(16) => {
                self.push_one_of(&["127.0.0.1", "192.168.10.200", "[2001:db8::1]", "localhost"])
            }
            Host => {
                self.plain_words(&[1, 1, 2, 2, 3], &["."]);
                self.push(".");
                self.push_one_of(LAST_LABELS);
            }
            Port => self.push_one_of(&["8080", "80", "443", "1", "22", "65535"]),
            Path => {
                self.plain_words(&[0, 1, 1, 2, 2, 3, 5], &["/", "/", "/", "/", ".", "/.", "%20"])
            }
            Query => self.plain_words(&[1, 2, 2, 4], &["=", "=", "&", "+", "%2F"]),
            Fragment => self.plain_words(&[1, 1, 2], &["-", "/"]),
        }
    }

    /// Now and then a word has any length, so that what follows it comes at each offset in a block.
    fn plain_words(&mut self, counts: &[usize], separators: &[&str]) {
        for index in 0..self.entropy.pick(counts) {
            if index > 0 {
                self.push_one_of(separators);
            }
            let length = match self.entropy.below(128) {
                0..=103 => 0,
                104..=126 => 1 + self.entropy.below(66),
                _ => self.length(),
            };
            if length == 0 {
                self.push_one_of(WORDS);
            }
            self.text.extend(('g'..='w').cycle().take(length));
        }
    }

    /// Puts one odd thing into `text`: first, last, in place of all of it, or anywhere.
    fn spoil(&mut self, part: Part, text: &mut String) {
        let (separator, labels) = match part {
            Host => (".", ODD_LABELS),
            _ if self.entropy.one_in(3) => ("/", words::NEAR_DOT_SEGMENTS),
            _ => ("/", words::DOT_SEGMENTS),
        };
        if matches!(part, Host | Path) && self.entropy.one_in(3) {
            let mut pieces: Vec<_> = text.split(separator).collect();
            let place = if self.entropy.one_in(2) {
                pieces.len()
            } else {
                self.entropy.below(pieces.len())
            };
            pieces.insert(place, self.entropy.pick(labels));
            *text = pieces.join(separator);
            return;
        }
        let anywhere = text.floor_char_boundary(self.entropy.below(text.len() + 1));
        let next = text.ceil_char_boundary(anywhere + 1);
        let range = match self.entropy.below(8) {
            0..=2 => anywhere..anywhere,
            3 => anywhere..next,
            4 | 5 => text.len()..text.len(),
            6 => 0..0,
            // The whole of the last label or segment.
            _ => text.rfind(separator).map_or(0, |place| place + 1)..text.len(),
        };
        let piece = match self.entropy.below(16) {
            _ if part == Port && self.entropy.one_in(2) => self.written(Self::odd_port),
            0..=7 => self.written(Self::odd_piece),
            8 | 9 => self.entropy.pick(&["\t", "\n", "\r"]).to_owned(),
            10 | 11 => self.entropy.pick(&["/", "\\", "?", "#", ":", "@", ".", "%", ""]).to_owned(),
            12 => char::from(b'A' + self.entropy.below(26) as u8).to_string(),
            13 => char::from(b'0' + self.entropy.below(10) as u8).to_string(),
            // A comparison that uses a mask takes some of these for the byte that was there.
            _ => {
                let byte = text.as_bytes().get(anywhere).map_or(0, |byte| byte & 0x7F);
                let flipped =
                    char::from(byte ^ 1 << self.entropy.pick(&[5, 5, 5, 0, 1, 2, 3, 4, 6]));
                return text.replace_range(anywhere..next, flipped.encode_utf8(&mut [0; 4]));
            }
        };
        text.replace_range(range, &piece);
    }
}

#[cfg(test)]
mod tests {
    use crate::generate::generate;

    #[test]
    fn about_a_third_of_the_cases_are_close_to_ordinary_urls() {
        let is_ordinary = |url: &str| {
            url.len() >= 16 && ["http://", "https://"].iter().any(|it| url.starts_with(it))
        };
        let cases = generate(1).take(3000);
        let count =
            cases.filter(|case| is_ordinary(case.base.as_ref().unwrap_or(&case.input))).count();
        assert!((900..1500).contains(&count), "{count}");
    }

    #[test]
    fn each_capital_comes_alone_in_a_host_and_an_odd_byte_at_each_offset() {
        let inputs: Vec<_> = generate(1).take(200_000).map(|case| case.input).collect();
        let rests = || inputs.iter().filter_map(|input| input.strip_prefix("https://"));
        for capital in 'A'..='Z' {
            let hosts = rests().filter_map(|rest| rest.split('/').next());
            let mut long_hosts = hosts.filter(|host| host.len() > 8);
            assert!(
                long_hosts.any(|host| host.matches(char::is_uppercase).eq([capital.to_string()])),
                "{capital}"
            );
        }
        for offset in 0..64 {
            assert!(rests().any(|rest| rest.find(['\t', '\n', '\r']) == Some(offset)), "{offset}");
        }
    }
}
