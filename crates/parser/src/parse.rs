//! The second half of parsing: it writes the URL that a [`Route`] describes.

use crate::path::{self, PathWriter};
use crate::route::{self, Authority, BaseKind, Kind, Route};
use crate::scan::ByteSet;
use crate::scheme::Scheme;
use crate::url::Layout;
use crate::{ParseError, Url, host, percent};

/// Room for what normalizing usually adds: slashes, an escape or two, a longer IPv4 address.
pub(crate) const SPARE_CAPACITY: usize = 16;

impl Url {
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

#[inline]
pub(crate) fn push_port(output: &mut String, port: Option<u16>) {
    if let Some(port) = port {
        output.push(':');
        percent::push_decimal(output, port.into());
    }
}
