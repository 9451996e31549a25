//! The second half of parsing: it writes the URL that a [`Route`] describes.

use crate::path::{self, PathWriter};
use crate::route::{self, Authority, BaseKind, Kind, Route};
use crate::scan::ByteSet;
use crate::scheme::Scheme;
use crate::url::Layout;
use crate::{ParseError, Url, host, percent, shortcut};

/// Room for what normalizing usually adds: slashes, an escape or two, a longer IPv4 address.
pub(crate) const SPARE_CAPACITY: usize = 16;

impl Url {
    /// Parses an absolute URL.
    ///
    /// ```
    /// use urlproof_parser::{ParseError, Url};
    ///
    /// assert_eq!(Url::parse("https://example.net")?.href(), "https://example.net/");
    /// assert_eq!(Url::parse("ssh://me@example.net")?.href(), "ssh://me@example.net");
    /// assert_eq!(Url::parse("/a"), Err(ParseError::MissingScheme));
    /// # Ok::<(), ParseError>(())
    /// ```
    #[inline]
    pub fn parse(input: &str) -> Result<Self, ParseError> {
        shortcut::parse(input, None)
    }

    /// Parses `input` with this URL as its base.
    ///
    /// ```
    /// # use urlproof_parser::Url;
    /// let base = Url::parse("https://example.com/a/b?q")?;
    /// assert_eq!(base.join("../c#d")?.href(), "https://example.com/c#d");
    /// # Ok::<(), urlproof_parser::ParseError>(())
    /// ```
    #[inline]
    pub fn join(&self, input: &str) -> Result<Self, ParseError> {
        shortcut::parse(input, Some(self))
    }

    /// Whether `input` parses, against `base` if there is one. A base that does not parse makes it
    /// false. It allocates only for tabs and newlines, and for a host that is encoded or not ASCII.
    ///
    /// ```
    /// # use urlproof_parser::Url;
    /// assert!(Url::can_parse("../a", Some("https://example.com")));
    /// assert!(!Url::can_parse("../a", None));
    /// ```
    #[inline]
    pub fn can_parse(input: &str, base: Option<&str>) -> bool {
        match base {
            None => check(input, None).is_some(),
            Some(base) => check(base, None).is_some_and(|base| check(input, Some(base)).is_some()),
        }
    }

    /// Parses `input` as a document in a legacy `encoding` would. That affects only the query of an
    /// `http`, `https`, `ftp` or `file` URL.
    ///
    /// ```
    /// # use urlproof_parser::Url;
    /// let url = Url::parse_with_encoding("http://h/é?é", None, encoding_rs::WINDOWS_1252)?;
    /// assert_eq!(url.href(), "http://h/%C3%A9?%E9");
    /// # Ok::<(), urlproof_parser::ParseError>(())
    /// ```
    #[cfg(feature = "encoding")]
    pub fn parse_with_encoding(
        input: &str,
        base: Option<&Self>,
        encoding: &'static encoding_rs::Encoding,
    ) -> Result<Self, ParseError> {
        let mut url = parse(input, base)?;
        let encoding = encoding.output_encoding();
        let input = route::clean(input);
        // In any input that parses, the query is what stands between the first `?` and the first `#`.
        let before_fragment = input.split('#').next().unwrap_or_default();
        if let Some((_, query)) = before_fragment.split_once('?')
            && encoding != encoding_rs::UTF_8
            && !matches!(url.scheme, Scheme::Ws | Scheme::Wss | Scheme::Other)
        {
            url.replace_query(|buffer| {
                buffer.push('?');
                percent::push_legacy_query(buffer, query, encoding);
            });
        }
        Ok(url)
    }

    /// Appends the path, query and fragment of `rest`, which follows the authority.
    pub(crate) fn push_after_authority(&mut self, rest: &str) {
        self.layout.path_start = self.buffer.len();
        let rest = self.path_writer().push_path(rest);
        self.push_after_path(rest);
    }

    fn push_scheme(&mut self, route: &Route<'_>, base: Option<&Self>) {
        let name = route.scheme_name.or(base.map(Self::scheme)).unwrap_or_default();
        host::push_lowercase(&mut self.buffer, name);
        self.buffer.push(':');
        self.layout = Layout::at(self.buffer.len());
    }

    fn push_authority(&mut self, authority: &Authority<'_>) {
        self.buffer.push_str("//");
        self.layout.username_end = self.buffer.len();
        if !matches!(authority.credentials, "" | ":") {
            let (username, password) =
                authority.credentials.split_once(':').unwrap_or((authority.credentials, ""));
            percent::push_encoded(&mut self.buffer, username, ByteSet::USERINFO);
            self.layout.username_end = self.buffer.len();
            if !password.is_empty() {
                self.buffer.push(':');
                percent::push_encoded(&mut self.buffer, password, ByteSet::USERINFO);
            }
            self.buffer.push('@');
        }
        self.layout.host_start = self.buffer.len();
        authority.host.push_to(&mut self.buffer);
        self.layout.host_end = self.buffer.len();
        self.port = authority.port;
        push_port(&mut self.buffer, self.port);
    }

    /// Starts the URL as the first `length` bytes of `base`.
    #[inline]
    fn copy_from(&mut self, base: &Self, length: usize) {
        self.buffer.push_str(&base.buffer[..length]);
        self.layout = base.layout;
        self.port = base.port;
    }

    /// Resolves `rest`, which does not begin with a slash.
    fn push_relative(&mut self, base: &Self, rest: &str) {
        match rest.as_bytes().first() {
            None | Some(b'#') => {
                self.copy_from(base, base.layout.query_end);
                self.push_fragment(rest);
            }
            Some(b'?') => {
                self.copy_from(base, base.layout.path_end);
                self.push_after_path(rest);
            }
            Some(_) => {
                let is_new_drive = self.scheme == Scheme::File && path::starts_with_drive(rest);
                self.copy_from(
                    base,
                    if is_new_drive { base.layout.path_start } else { base.layout.path_end },
                );
                self.path_writer().pop_segment();
                self.push_segments(rest);
            }
        }
    }

    fn push_segments(&mut self, rest: &str) {
        let rest = self.path_writer().push_segments(rest);
        self.push_after_path(rest);
        self.update_dot_prefix();
    }

    #[inline]
    fn path_writer(&mut self) -> PathWriter<'_> {
        PathWriter {
            output: &mut self.buffer,
            start: self.layout.path_start,
            scheme: self.scheme,
            is_setter: false,
        }
    }

    /// `rest` is empty, or begins with `?` or `#`.
    #[inline]
    fn push_after_path(&mut self, mut rest: &str) {
        self.layout.path_end = self.buffer.len();
        if rest.starts_with('?') {
            let set = self.query_set();
            rest = percent::push_encoded_until(&mut self.buffer, rest, set, |byte| byte == b'#');
        }
        self.push_fragment(rest);
    }

    /// `rest` is empty, or begins with `#`.
    #[inline]
    fn push_fragment(&mut self, rest: &str) {
        self.layout.query_end = self.buffer.len();
        if !rest.is_empty() {
            percent::push_encoded(&mut self.buffer, rest, ByteSet::FRAGMENT);
        }
    }

    #[inline]
    pub(crate) fn query_set(&self) -> &'static ByteSet {
        if self.scheme.is_special() { ByteSet::SPECIAL_QUERY } else { ByteSet::QUERY }
    }
}

/// The general parser.
pub(crate) fn parse(input: &str, base: Option<&Url>) -> Result<Url, ParseError> {
    let input = route::clean(input);
    let base_kind =
        base.map(|base| BaseKind { scheme: base.scheme, has_opaque_path: base.has_opaque_path() });
    let route = Route::find(&input, base_kind)?;
    let capacity = input.len() + base.map_or(0, |base| base.layout.query_end) + SPARE_CAPACITY;
    let mut url = Url {
        buffer: String::with_capacity(capacity),
        layout: Layout::at(1),
        port: None,
        scheme: route.scheme,
    };
    match (&route.kind, base) {
        (Kind::Authority(authority), _) => {
            url.push_scheme(&route, base);
            url.push_authority(authority);
            url.push_after_authority(route.rest);
        }
        (Kind::RootPath, _) => {
            url.push_scheme(&route, base);
            url.push_segments(route.rest);
        }
        (Kind::OpaquePath, _) => {
            url.push_scheme(&route, base);
            let rest = path::push_opaque(&mut url.buffer, route.rest);
            url.push_after_path(rest);
        }
        (Kind::BaseAuthority, Some(base)) => {
            let keeps_drive = base.scheme == Scheme::File
                && path::has_drive(base.pathname().as_bytes())
                && !path::starts_with_drive(route.rest);
            url.copy_from(base, base.layout.path_start + if keeps_drive { "/C:".len() } else { 0 });
            url.push_segments(route.rest);
        }
        (Kind::Relative, Some(base)) => url.push_relative(base, route.rest),
        (Kind::BaseAuthority | Kind::Relative, None) => return Err(ParseError::MissingScheme),
    }
    Ok(url)
}

/// What kind of base `input` would make, if it parses.
#[inline]
fn check(input: &str, base: Option<BaseKind>) -> Option<BaseKind> {
    match shortcut::origin(input) {
        Some(origin) => Some(BaseKind { scheme: origin.scheme, has_opaque_path: false }),
        None => Some(Route::find(&route::clean(input), base).ok()?.as_base()),
    }
}

#[inline]
pub(crate) fn push_port(output: &mut String, port: Option<u16>) {
    if let Some(port) = port {
        output.push(':');
        percent::push_decimal(output, port.into());
    }
}
