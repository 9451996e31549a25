//! The URL type and its getters.

use crate::scheme::Scheme;

/// A parsed URL.
///
/// It compares, orders and hashes as its [`href`](Self::href).
///
/// ```text
/// https://user:pass@example.com:8080/a/b?q=1#top
/// └────┘  └──┘ └──┘ └─────────┘ └──┘└──┘└──┘└──┘
/// protocol │ password hostname  port │ search hash
///       username    └─────host─────┘ pathname
/// ```
#[derive(Clone)]
pub struct Url {
    pub(crate) buffer: String,
    pub(crate) layout: Layout,
    pub(crate) port: Option<u16>,
    pub(crate) scheme: Scheme,
}

/// Offsets into the serialization, in ascending order. What is absent has no length.
///
/// ```text
/// https://user:pass@example.com:8080/a/b?q=1#top
///       │     │     │          │    │   │   └ query_end
///       │     │     host_start │    │   path_end
///       │     username_end     │    path_start
///       scheme_end             host_end
/// ```
///
/// Without a host there is no `//`, and `/.` may stand between `host_end` and `path_start`.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) scheme_end: usize,
    pub(crate) username_end: usize,
    pub(crate) host_start: usize,
    pub(crate) host_end: usize,
    pub(crate) path_start: usize,
    pub(crate) path_end: usize,
    pub(crate) query_end: usize,
}

impl Layout {
    /// The layout of a scheme and its colon, `length` bytes in all, with nothing after them.
    #[inline]
    pub(crate) fn at(length: usize) -> Self {
        Self {
            scheme_end: length,
            username_end: length,
            host_start: length,
            host_end: length,
            path_start: length,
            path_end: length,
            query_end: length,
        }
    }
}

impl Url {
    /// The whole URL, serialized.
    #[inline]
    pub fn href(&self) -> &str {
        &self.buffer
    }

    /// The same as [`href`](Self::href).
    #[inline]
    pub fn as_str(&self) -> &str {
        &self.buffer
    }

    /// The scheme and its colon, such as `https:`.
    #[inline]
    pub fn protocol(&self) -> &str {
        &self.buffer[..self.layout.scheme_end]
    }

    /// The scheme without a colon, such as `https`.
    #[inline]
    pub fn scheme(&self) -> &str {
        &self.buffer[..self.layout.scheme_end - 1]
    }

    /// The username, percent-encoded. It may be empty.
    #[inline]
    pub fn username(&self) -> &str {
        if self.has_host() {
            &self.buffer[self.layout.scheme_end + 2..self.layout.username_end]
        } else {
            ""
        }
    }

    /// The password, percent-encoded. It may be empty.
    #[inline]
    pub fn password(&self) -> &str {
        let Layout { username_end, host_start, .. } = self.layout;
        if host_start > username_end + 1 {
            &self.buffer[username_end + 1..host_start - 1]
        } else {
            ""
        }
    }

    /// The hostname, then a colon and the port if there is one.
    #[inline]
    pub fn host(&self) -> &str {
        if self.has_host() {
            &self.buffer[self.layout.host_start..self.layout.path_start]
        } else {
            ""
        }
    }

    /// The host without the port. An IPv6 address has its brackets.
    #[inline]
    pub fn hostname(&self) -> &str {
        &self.buffer[self.layout.host_start..self.layout.host_end]
    }

    /// The port's digits. It is empty for the scheme's default port.
    #[inline]
    pub fn port(&self) -> &str {
        if self.port.is_some() {
            &self.buffer[self.layout.host_end + 1..self.layout.path_start]
        } else {
            ""
        }
    }

    /// The port as a number, or else the scheme's default port if it has one.
    #[inline]
    pub fn port_or_default(&self) -> Option<u16> {
        self.port.or(self.scheme.default_port())
    }

    /// The path, percent-encoded.
    #[inline]
    pub fn pathname(&self) -> &str {
        &self.buffer[self.layout.path_start..self.layout.path_end]
    }

    /// The segments of the path, percent-encoded, unless the path is opaque.
    ///
    /// ```
    /// # use urlproof_parser::Url;
    /// let segments = |url: &str| -> Option<Vec<String>> {
    ///     Some(Url::parse(url).unwrap().path_segments()?.map(String::from).collect())
    /// };
    /// assert_eq!(segments("https://example.net/a/b").unwrap(), ["a", "b"]);
    /// assert_eq!(segments("https://example.net").unwrap(), [""]);
    /// assert!(segments("ssh://example.net").unwrap().is_empty());
    /// assert_eq!(segments("urn:a:b"), None);
    /// ```
    pub fn path_segments(&self) -> Option<impl DoubleEndedIterator<Item = &str> + Clone> {
        let mut segments = self.pathname().split('/');
        segments.next();
        (!self.has_opaque_path()).then_some(segments)
    }

    /// A question mark and the query, or nothing if the query is absent or empty.
    #[inline]
    pub fn search(&self) -> &str {
        unless_bare(&self.buffer[self.layout.path_end..self.layout.query_end])
    }

    /// The query without its question mark. Unlike [`search`](Self::search), it tells `/?` from `/`.
    #[inline]
    pub fn query(&self) -> Option<&str> {
        self.buffer[self.layout.path_end..self.layout.query_end].get(1..)
    }

    /// A number sign and the fragment, or nothing if the fragment is absent or empty.
    #[inline]
    pub fn hash(&self) -> &str {
        unless_bare(&self.buffer[self.layout.query_end..])
    }

    /// The fragment without its number sign. Unlike [`hash`](Self::hash), it tells `/#` from `/`.
    #[inline]
    pub fn fragment(&self) -> Option<&str> {
        self.buffer[self.layout.query_end..].get(1..)
    }

    /// The origin, serialized. An opaque origin reads `null` but equals no other, so compare origins
    /// with [`is_same_origin`](Self::is_same_origin).
    ///
    /// ```
    /// # use urlproof_parser::Url;
    /// assert_eq!(Url::parse("blob:https://u@example.com:8080/id")?.origin(), "https://example.com:8080");
    /// assert_eq!(Url::parse("data:,x")?.origin(), "null");
    /// # Ok::<(), urlproof_parser::ParseError>(())
    /// ```
    pub fn origin(&self) -> String {
        self.tuple_origin().unwrap_or_else(|| "null".to_owned())
    }

    /// Whether both URLs have the same origin, and it is not opaque.
    pub fn is_same_origin(&self, other: &Self) -> bool {
        self.tuple_origin().is_some_and(|origin| Some(origin) == other.tuple_origin())
    }

    /// Whether the scheme is `http`, `https`, `ws`, `wss`, `ftp` or `file`.
    #[inline]
    pub fn is_special(&self) -> bool {
        self.scheme.is_special()
    }

    /// Whether there is a host, even an empty one: `file:///a` has one, `a:/b` does not.
    #[inline]
    pub fn has_host(&self) -> bool {
        self.layout.host_start > self.layout.scheme_end
    }

    /// Whether the path is one string, as in `mailto:a@b`, and not a list of segments.
    #[inline]
    pub fn has_opaque_path(&self) -> bool {
        !self.has_host() && !self.pathname().starts_with('/')
    }

    #[inline]
    pub(crate) fn has_credentials(&self) -> bool {
        self.layout.host_start > self.layout.username_end
    }

    fn tuple_origin(&self) -> Option<String> {
        match self.scheme {
            Scheme::Other if self.protocol() == "blob:" => {
                let inner = Self::parse(self.pathname()).ok()?;
                matches!(inner.scheme, Scheme::Http | Scheme::Https)
                    .then(|| inner.tuple_origin())?
            }
            Scheme::Other | Scheme::File => None,
            _ => Some([self.protocol(), "//", self.host()].concat()),
        }
    }
}

/// `component`, unless it is only its delimiter.
#[inline]
fn unless_bare(component: &str) -> &str {
    if component.len() > 1 { component } else { "" }
}
