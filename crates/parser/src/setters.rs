//! The setters. Each rewrites one range of the buffer and moves the offsets after it.

use std::ops::Range;

use crate::host::{self, Host};
use crate::parse::push_port;
use crate::path::PathWriter;
use crate::route::{self, without_tabs};
use crate::scan::ByteSet;
use crate::scheme::{self, Scheme};
use crate::url::Layout;
use crate::{ParseError, SetError, Url, percent};

/// The setters of the URL API. One that returns an error has changed nothing, with one exception
/// that [`set_host`](Self::set_host) describes.
impl Url {
    /// Replaces the whole URL.
    pub fn set_href(&mut self, value: &str) -> Result<(), SetError> {
        *self = Self::parse(value)?;
        Ok(())
    }

    /// Sets the scheme to what stands before the first colon of `value`.
    ///
    /// ```
    /// # use urlproof_parser::{SetError, Url};
    /// let mut url = Url::parse("http://example.com:443")?;
    /// url.set_protocol("https")?;
    /// assert_eq!(url.href(), "https://example.com/");
    /// assert_eq!(url.set_protocol("ssh"), Err(SetError::IncompatibleScheme));
    /// # Ok::<(), SetError>(())
    /// ```
    pub fn set_protocol(&mut self, value: &str) -> Result<(), SetError> {
        let value = without_tabs(value);
        let (name, rest) = value.split_at(scheme::name_length(&value));
        if name.is_empty() || !(rest.is_empty() || rest.starts_with(':')) {
            return Err(SetError::InvalidScheme);
        }
        let scheme = Scheme::of(name);
        if scheme.is_special() != self.is_special()
            || scheme == Scheme::File && (self.has_credentials() || self.port.is_some())
            || self.scheme == Scheme::File && self.hostname().is_empty()
        {
            return Err(SetError::IncompatibleScheme);
        }
        let shift =
            self.splice(0..self.layout.scheme_end - 1, |buffer| host::push_lowercase(buffer, name));
        self.layout.shift_from_scheme_end(shift);
        self.scheme = scheme;
        if self.port.is_some() && self.port == scheme.default_port() {
            self.replace_port(None);
        }
        Ok(())
    }

    /// Sets the username, percent-encoding it.
    pub fn set_username(&mut self, value: &str) -> Result<(), SetError> {
        self.require_network_host()?;
        // Without a password, the `@` comes and goes with the username.
        let has_password = !self.password().is_empty();
        let needs_at_sign = !has_password && !value.is_empty();
        let end = if has_password { self.layout.username_end } else { self.layout.host_start };
        let shift = self.splice(self.layout.scheme_end + 2..end, |buffer| {
            percent::push_encoded(buffer, value, ByteSet::USERINFO);
            if needs_at_sign {
                buffer.push('@');
            }
        });
        self.layout.shift_from_host_start(shift);
        self.layout.username_end = end.wrapping_add_signed(shift) - usize::from(needs_at_sign);
        Ok(())
    }

    /// Sets the password, percent-encoding it.
    pub fn set_password(&mut self, value: &str) -> Result<(), SetError> {
        self.require_network_host()?;
        self.replace_password(value);
        Ok(())
    }

    /// Sets the hostname, and the port too if `value` has one.
    ///
    /// If only the port is out of range, the hostname is set, as the standard requires, and the
    /// error is still returned.
    pub fn set_host(&mut self, value: &str) -> Result<(), SetError> {
        self.set_host_and_port(value, true)
    }

    /// Sets the hostname, and keeps the port.
    pub fn set_hostname(&mut self, value: &str) -> Result<(), SetError> {
        self.set_host_and_port(value, false)
    }

    /// Sets the port to the digits that `value` begins with. The empty string removes the port.
    pub fn set_port(&mut self, value: &str) -> Result<(), SetError> {
        self.require_network_host()?;
        let cleaned = without_tabs(value);
        let digits = host::leading_digits(&cleaned);
        if digits.is_empty() && !value.is_empty() {
            return Err(ParseError::InvalidPort.into());
        }
        self.replace_port(host::parse_port(digits, self.scheme)?);
        Ok(())
    }

    /// Sets the path, resolving dot segments and percent-encoding it.
    ///
    /// ```
    /// # use urlproof_parser::{SetError, Url};
    /// let mut url = Url::parse("https://example.com/old?q")?;
    /// url.set_pathname("a/../b?c")?;
    /// assert_eq!(url.href(), "https://example.com/b%3Fc?q");
    /// # Ok::<(), SetError>(())
    /// ```
    pub fn set_pathname(&mut self, value: &str) -> Result<(), SetError> {
        if self.has_opaque_path() {
            return Err(SetError::OpaquePath);
        }
        let value = without_tabs(value);
        let value = if value.is_empty() && !self.has_host() { "/" } else { &value };
        let scheme = self.scheme;
        let shift = self.splice(self.layout.path_start..self.layout.path_end, |output| {
            PathWriter { start: output.len(), output, scheme, is_setter: true }.push_path(value);
        });
        self.layout.shift_from_path_end(shift);
        self.update_dot_prefix();
        Ok(())
    }

    /// Sets the query, less one leading `?`. The empty string removes the query.
    pub fn set_search(&mut self, value: &str) {
        let set = self.query_set();
        self.replace_query(|buffer| push_delimited(buffer, '?', value, set));
    }

    /// Sets the fragment, less one leading `#`. The empty string removes the fragment.
    pub fn set_hash(&mut self, value: &str) {
        self.buffer.truncate(self.layout.query_end);
        push_delimited(&mut self.buffer, '#', value, ByteSet::FRAGMENT);
    }

    fn set_host_and_port(&mut self, value: &str, allows_port: bool) -> Result<(), SetError> {
        if self.has_opaque_path() {
            return Err(SetError::OpaquePath);
        }
        if let Some(host) = Host::plain_domain(value, self.scheme) {
            self.replace_hostname(&host);
            return Ok(());
        }
        let value = without_tabs(value);
        let value = &value[..route::authority_end(&value, self.scheme).0];
        let (hostname, port) =
            if self.scheme == Scheme::File { (value, None) } else { host::split_port(value) };
        if hostname.is_empty() && (port.is_some() || self.port.is_some() || self.has_credentials())
        {
            return Err(ParseError::MissingHost.into());
        }
        if port.is_some() && !allows_port {
            return Err(SetError::PortInHostname);
        }
        self.replace_hostname(&Host::parse(hostname, self.scheme)?);
        let digits = host::leading_digits(port.unwrap_or_default());
        if !digits.is_empty() {
            self.replace_port(host::parse_port(digits, self.scheme)?);
        }
        Ok(())
    }

    fn require_network_host(&self) -> Result<(), SetError> {
        if self.layout.host_start == self.layout.host_end || self.scheme == Scheme::File {
            return Err(SetError::NoCredentialsOrPort);
        }
        Ok(())
    }

    /// Also writes or drops the `@`, as the new credentials require.
    fn replace_password(&mut self, value: &str) {
        let needs_at_sign = !value.is_empty() || !self.username().is_empty();
        let shift = self.splice(self.layout.username_end..self.layout.host_start, |buffer| {
            if !value.is_empty() {
                buffer.push(':');
                percent::push_encoded(buffer, value, ByteSet::USERINFO);
            }
            if needs_at_sign {
                buffer.push('@');
            }
        });
        self.layout.shift_from_host_start(shift);
    }

    fn replace_hostname(&mut self, host: &Host<'_>) {
        if !self.has_host() {
            self.replace_dot_prefix("");
            self.buffer.insert_str(self.layout.scheme_end, "//");
            self.layout.shift_from_username_end(2);
        }
        let shift = self
            .splice(self.layout.host_start..self.layout.host_end, |buffer| host.push_to(buffer));
        self.layout.shift_from_host_end(shift);
    }

    fn replace_port(&mut self, port: Option<u16>) {
        self.port = port;
        let shift = self
            .splice(self.layout.host_end..self.layout.path_start, |buffer| push_port(buffer, port));
        self.layout.shift_from_path_start(shift);
    }

    /// Replaces the query and its question mark with what `write` appends.
    pub(crate) fn replace_query(&mut self, write: impl FnOnce(&mut String)) {
        let shift = self.splice(self.layout.path_end..self.layout.query_end, write);
        self.layout.shift_query_end(shift);
    }

    /// Without a host, a path that begins with `//` needs `/.` before it, and no other path does.
    #[inline]
    pub(crate) fn update_dot_prefix(&mut self) {
        if !self.has_host() {
            self.replace_dot_prefix(if self.pathname().starts_with("//") { "/." } else { "" });
        }
    }

    fn replace_dot_prefix(&mut self, prefix: &str) {
        let range = self.layout.host_end..self.layout.path_start;
        if range.len() != prefix.len() {
            let shift = self.splice(range, |buffer| buffer.push_str(prefix));
            self.layout.shift_from_path_start(shift);
        }
    }

    /// Replaces `range` with what `write` appends, and returns by how much the URL grew.
    #[inline]
    fn splice(&mut self, range: Range<usize>, write: impl FnOnce(&mut String)) -> isize {
        let old_length = self.buffer.len();
        if range.end == old_length {
            self.buffer.truncate(range.start);
            write(&mut self.buffer);
        } else {
            // The buffer's own end serves as scratch space, which spares an allocation.
            write(&mut self.buffer);
            self.buffer.extend_from_within(range.end..old_length);
            self.buffer.drain(range.start..old_length);
        }
        self.buffer.len() as isize - old_length as isize
    }
}

fn push_delimited(output: &mut String, delimiter: char, value: &str, set: &ByteSet) {
    if !value.is_empty() {
        output.push(delimiter);
        percent::push_encoded(
            output,
            &without_tabs(value.strip_prefix(delimiter).unwrap_or(value)),
            set,
        );
    }
}

macro_rules! shifts {
    ($($name:ident $offset:ident $(then $next:ident)?;)*) => {
        /// Each moves one offset and all those after it.
        impl Layout {
            $(fn $name(&mut self, shift: isize) {
                self.$offset = self.$offset.wrapping_add_signed(shift);
                $(self.$next(shift);)?
            })*
        }
    };
}

shifts! {
    shift_from_scheme_end scheme_end then shift_from_username_end;
    shift_from_username_end username_end then shift_from_host_start;
    shift_from_host_start host_start then shift_from_host_end;
    shift_from_host_end host_end then shift_from_path_start;
    shift_from_path_start path_start then shift_from_path_end;
    shift_from_path_end path_end then shift_query_end;
    shift_query_end query_end;
}
