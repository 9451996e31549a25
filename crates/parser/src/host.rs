//! Hosts and ports: checked first, written afterwards, so that `can_parse` needs no buffer.

use std::borrow::Cow;

use crate::scan::ByteSet;
use crate::scheme::Scheme;
use crate::{ParseError, idn, ip, percent};

/// A valid host that is yet to be serialized.
pub(crate) enum Host<'a> {
    /// ASCII, in either case.
    Domain(Cow<'a, str>),
    /// Not yet percent-encoded. It is empty for the empty host.
    Opaque(&'a str),
    Ipv4(u32),
    Ipv6([u16; 8]),
}

impl<'a> Host<'a> {
    #[inline]
    pub(crate) fn parse(text: &'a str, scheme: Scheme) -> Result<Self, ParseError> {
        let bytes = text.as_bytes();
        match bytes {
            [] if matches!(scheme, Scheme::Other | Scheme::File) => Ok(Self::Opaque("")),
            [] => Err(ParseError::MissingHost),
            [b'[', address @ .., b']'] => {
                ip::parse_ipv6(address).map(Self::Ipv6).ok_or(ParseError::InvalidIpv6)
            }
            [b'[', ..] => Err(ParseError::InvalidIpv6),
            _ if scheme.is_special() => Self::parse_domain(text, scheme),
            _ if ByteSet::FORBIDDEN_HOST.find(bytes, 0) < bytes.len() => {
                Err(ParseError::ForbiddenHostCodePoint)
            }
            _ => Ok(Self::Opaque(text)),
        }
    }

    /// The host, if all of `text` is an ordinary domain that the scheme takes as it is.
    #[inline]
    pub(crate) fn plain_domain(text: &'a str, scheme: Scheme) -> Option<Self> {
        let bytes = text.as_bytes();
        let is_plain = !matches!(scheme, Scheme::Other | Scheme::File)
            && !bytes.is_empty()
            && ByteSet::NOT_PLAIN_DOMAIN.find(bytes, 0) == bytes.len()
            && !ip::ends_in_number(bytes);
        is_plain.then(|| Self::Domain(text.into()))
    }

    fn parse_domain(text: &'a str, scheme: Scheme) -> Result<Self, ParseError> {
        let domain =
            if is_ascii_domain(text.as_bytes()) { text.into() } else { decode_domain(text)? };
        if ip::ends_in_number(domain.as_bytes()) {
            ip::parse_ipv4(domain.as_bytes()).map(Self::Ipv4).ok_or(ParseError::InvalidIpv4)
        } else if scheme == Scheme::File && domain.eq_ignore_ascii_case("localhost") {
            Ok(Self::Opaque(""))
        } else {
            Ok(Self::Domain(domain))
        }
    }

    #[inline]
    pub(crate) fn push_to(&self, output: &mut String) {
        match self {
            Self::Domain(domain) => push_lowercase(output, domain),
            Self::Opaque(host) => percent::push_encoded(output, host, ByteSet::C0_CONTROL),
            Self::Ipv4(address) => ip::push_ipv4(output, *address),
            Self::Ipv6(address) => ip::push_ipv6(output, address),
        }
    }
}

#[inline]
pub(crate) fn push_lowercase(output: &mut String, text: &str) {
    let start = output.len();
    output.push_str(text);
    output[start..].make_ascii_lowercase();
}

fn is_ascii_domain(bytes: &[u8]) -> bool {
    ByteSet::NOT_ASCII_DOMAIN.find(bytes, 0) == bytes.len()
}

/// Handles a domain that has percent-escapes, non-ASCII or a forbidden code point.
fn decode_domain(text: &str) -> Result<Cow<'_, str>, ParseError> {
    if let Some(domain) = idn::plain_to_ascii(text) {
        return Ok(domain.into());
    }
    let decoded = percent::decode(text);
    if decoded.is_ascii() {
        // UTS 46 has no say about an ASCII domain, not even about its `xn--` labels.
        return match str::from_utf8(&decoded) {
            Ok(domain) if is_ascii_domain(&decoded) => Ok(domain.to_owned().into()),
            _ => Err(ParseError::ForbiddenHostCodePoint),
        };
    }
    idn::to_ascii(decoded).ok_or(ParseError::InvalidDomain)
}

/// Splits at the first colon outside brackets.
#[inline]
pub(crate) fn split_port(text: &str) -> (&str, Option<&str>) {
    let mut in_brackets = false;
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            b':' if !in_brackets => return (&text[..index], Some(&text[index + 1..])),
            b'[' => in_brackets = true,
            b']' => in_brackets = false,
            _ => {}
        }
    }
    (text, None)
}

/// The digits at the start of `text`.
#[inline]
pub(crate) fn leading_digits(text: &str) -> &str {
    &text[..text.bytes().take_while(u8::is_ascii_digit).count()]
}

/// Reads digits as a port. There is none if they are empty, or the scheme's default.
#[inline]
pub(crate) fn parse_port(digits: &str, scheme: Scheme) -> Result<Option<u16>, ParseError> {
    let port = digits
        .bytes()
        .try_fold(0u16, |port, digit| port.checked_mul(10)?.checked_add((digit - b'0').into()))
        .ok_or(ParseError::PortOutOfRange)?;
    Ok((!digits.is_empty() && Some(port) != scheme.default_port()).then_some(port))
}
