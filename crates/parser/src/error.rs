//! Why a URL or a setter's value was refused.

use std::error::Error;
use std::fmt;

/// Why a string is not a URL.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ParseError {
    /// There is no scheme, and no base to take one from.
    MissingScheme,
    /// The base has an opaque path, as in `mailto:a`, and the input is more than a fragment.
    OpaqueBase,
    /// The host is empty, though the scheme, a port or credentials call for one.
    MissingHost,
    /// The host holds a code point that no host may hold.
    ForbiddenHostCodePoint,
    /// The domain is not ASCII, and IDNA processing refuses it.
    InvalidDomain,
    /// The host ends in a number, but is no IPv4 address.
    InvalidIpv4,
    /// The host begins with `[`, but is no IPv6 address.
    InvalidIpv6,
    /// The port is not made of digits.
    InvalidPort,
    /// The port is over 65535.
    PortOutOfRange,
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::MissingScheme => "relative URL without a base",
            Self::OpaqueBase => "relative URL against a base with an opaque path",
            Self::MissingHost => "empty host",
            Self::ForbiddenHostCodePoint => "forbidden code point in the host",
            Self::InvalidDomain => "invalid international domain name",
            Self::InvalidIpv4 => "invalid IPv4 address",
            Self::InvalidIpv6 => "invalid IPv6 address",
            Self::InvalidPort => "port is not a number",
            Self::PortOutOfRange => "port is over 65535",
        })
    }
}

impl Error for ParseError {}

/// Why a setter refused its value. Where browsers do nothing in silence, a setter returns this.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SetError {
    /// The value does not parse.
    Invalid(ParseError),
    /// The value is not a scheme.
    InvalidScheme,
    /// The change is between a special and a non-special scheme, to `file` with credentials or a
    /// port, or from `file` without a host.
    IncompatibleScheme,
    /// The URL has an opaque path, so neither its host nor its path can be set.
    OpaquePath,
    /// The URL has no host or is a `file` URL, so it cannot have credentials or a port.
    NoCredentialsOrPort,
    /// A port follows the hostname.
    PortInHostname,
}

impl From<ParseError> for SetError {
    fn from(error: ParseError) -> Self {
        Self::Invalid(error)
    }
}

impl fmt::Display for SetError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Invalid(error) => return error.fmt(f),
            Self::InvalidScheme => "invalid scheme",
            Self::IncompatibleScheme => "this URL cannot change to that scheme",
            Self::OpaquePath => "the URL has an opaque path",
            Self::NoCredentialsOrPort => "this URL cannot have credentials or a port",
            Self::PortInHostname => "a hostname cannot have a port",
        })
    }
}

impl Error for SetError {}
