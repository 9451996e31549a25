//! Cases with one point: a single odd component in a plain setting, or a plain call on a URL in an
//! odd state. The grammar alone meets a narrow boundary too seldom, as it spreads its oddities.

use urlproof_engines::{Case, Setter};

use super::entropy::Entropy;
use super::grammar::Grammar;
use super::vocabulary as words;

impl<E: Entropy> Grammar<'_, E> {
    pub(super) fn focused_case(&mut self) -> Case {
        match self.entropy.below(16) {
            0 | 1 => self.around_host(Self::ipv4),
            2 | 3 => self.around_host(Self::ipv6),
            4 => self.around_host(Self::domain),
            5 => self.around_host(|grammar| grammar.push_one_of(words::DOMAINS)),
            6 => self.around_authority(),
            7 => self.blob(),
            8..=10 => Case::new(self.plain_reference()).with_base(self.written(Self::state)),
            _ => {
                let mut case = Case::new(self.written(Self::state));
                case.ops = (0..self.entropy.pick(&[1, 1, 2, 3])).map(|_| self.plain_op()).collect();
                case
            }
        }
    }

    fn around_host(&mut self, write: fn(&mut Self)) -> Case {
        let (scheme, host) =
            (self.entropy.pick(&["http", "wss", "ftp", "file", "file", "a"]), self.written(write));
        match self.entropy.below(8) {
            0..=3 => Case::new(format!(
                "{scheme}://{host}{}",
                self.entropy.pick(&["", "/", "/a", ":1/", "?", "\\"])
            )),
            4 => Case::new(format!("//{host}")).with_base(format!("{scheme}://h/a")),
            _ => Case::new(format!("{scheme}://h/a"))
                .with_op(self.entropy.pick(&[Setter::Host, Setter::Hostname]), host),
        }
    }

    fn around_authority(&mut self) -> Case {
        let start =
            format!("{}://", self.entropy.pick(&["http", "https", "ws", "wss", "ftp", "a"]));
        let port = self.written(Self::odd_port);
        match self.entropy.below(6) {
            5 => Case::new(format!(
                "{start}{}:{}@h",
                self.written(Self::sweep),
                self.written(Self::sweep)
            )),
            0 | 1 => {
                let userinfo: String = (0..self.entropy.below(8))
                    .map(|_| self.entropy.pick(&["@", "@", ":", "a", "%40", "é"]))
                    .collect();
                Case::new(format!("{start}{userinfo}@h"))
            }
            2 => Case::new(format!(
                "{start}{}:{port}",
                self.entropy.pick(&["h", "[::1]", "u@h", "1.2.3.4"])
            )),
            3 => Case::new(start + "h:1").with_op(Setter::Port, port),
            _ => Case::new(start + "h:1").with_op(Setter::Host, format!("g:{port}")),
        }
    }

    fn blob(&mut self) -> Case {
        let case = Case::new(self.written(|grammar| {
            grammar.push("blob:");
            if grammar.entropy.one_in(2) { grammar.absolute() } else { grammar.state() }
        }));
        if self.entropy.one_in(4) {
            case.with_op(Setter::Protocol, self.entropy.pick(&["a", "blob"]))
        } else {
            case
        }
    }

    /// A URL in which each component is as likely absent or empty as present.
    fn state(&mut self) {
        let scheme = self.entropy.pick(&[
            "http", "https", "ws", "wss", "ftp", "file", "file", "file", "a", "a", "a", "a",
        ]);
        self.push(scheme);
        match (scheme, self.entropy.below(5)) {
            ("a", 0) => self.push_one_of(&[":", ":p", ":p ", ": ", ":p  ", ":p/q", ":p q"]),
            ("a", 1) => self.push_one_of(&[
                ":/", ":/p", ":/.//", ":/.//p", ":/p/q", ":/.///", ":/p//", ":/C:/",
            ]),
            (_, choice) => {
                if scheme == "file" || scheme == "a" && choice == 2 {
                    self.push_one_of(&["://", "://", "://h"]);
                } else {
                    self.push_one_of(&["://", "://", "://", "://u@", "://:p@", "://u:p@"]);
                    self.push_one_of(&["h", "h", "h", "localhost", "[::1]", "1.2.3.4"]);
                    self.push_one_of(&["", "", "", "", ":0", ":1", ":21", ":80", ":443", ":65535"]);
                }
                self.push_one_of(&[
                    "", "", "/", "/p", "/p/", "/p/q", "//", "//p", "/p//", "/C:", "/C:/p", "/C|/",
                    "/p/C:",
                ]);
            }
        }
        self.push_one_of(&["", "", "", "?", "?q"]);
        self.push_one_of(&["", "", "", "#", "#f"]);
    }

    fn plain_reference(&mut self) -> String {
        self.written(|grammar| {
            grammar.push_one_of(&["", "", "", "", "", "", "", "", "", "file:", "http:", "ws:"]);
            for _ in 0..grammar.entropy.pick(&[0, 1, 1, 2, 2, 3, 4]) {
                grammar.push_one_of(&[
                    "/", "/", "/", "/", "\\", "a", "a", "..", "../", ".", "./", "D|", "D:",
                ]);
            }
            grammar.push_one_of(&["", "", "", "", "", "", "?", "?r", "#", "#g", "?#"]);
        })
    }

    fn plain_op(&mut self) -> (Setter, String) {
        let setter = self.entropy.pick(Setter::ALL);
        let values: &[&str] = match setter {
            Setter::Protocol => {
                &["http", "https", "ws", "wss", "ftp", "file", "file", "b", "FILE", "blob"]
            }
            Setter::Host | Setter::Hostname => &[
                "",
                "",
                "g",
                "g:",
                "g:0",
                "g:80",
                "g:443",
                "g:21",
                "g:65536",
                ":1",
                "localhost",
                "[::2]",
                "[::2]:2",
                "C:",
                "C|",
                "/",
                "g\\",
            ],
            Setter::Port => &["", "", "0", "2", "21", "80", "443", "65535", "65536", "a"],
            Setter::Pathname => &[
                "", "", "/", "//", "//r", "r", ".", "..", "/.//", "/..//r", "D|", "/D:/..", "\\",
                "?", " ",
            ],
            Setter::Search => &["", "", "?", "r", "'", "#", " "],
            Setter::Hash => &["", "", "#", "g", " "],
            Setter::Href => return self.op(),
            _ => &["", "", "v", ":", "@"],
        };
        (setter, self.entropy.pick(values).to_owned())
    }
}
