//! The first half of parsing: it splits the input, and is the only half that can fail.

use std::borrow::Cow;

use crate::host::{self, Host};
use crate::scan::ByteSet;
use crate::scheme::{self, Scheme};
use crate::{ParseError, path};

/// How a valid input makes a URL.
pub(crate) struct Route<'a> {
    pub(crate) scheme: Scheme,
    /// The scheme as typed, unless it comes from the base.
    pub(crate) scheme_name: Option<&'a str>,
    pub(crate) kind: Kind<'a>,
    /// What is left to parse as path, query and fragment.
    pub(crate) rest: &'a str,
}

pub(crate) enum Kind<'a> {
    /// The input has its own authority. A path, if any, follows.
    Authority(Authority<'a>),
    /// A path without a host follows. Its first slash has been read.
    RootPath,
    /// An opaque path follows.
    OpaquePath,
    /// The authority is the base's. A path follows, and its first slash has been read.
    BaseAuthority,
    /// All that the rest does not replace is the base's.
    Relative,
}

pub(crate) struct Authority<'a> {
    pub(crate) credentials: &'a str,
    pub(crate) host: Host<'a>,
    pub(crate) port: Option<u16>,
}

/// All that decides whether an input can be resolved against a base.
#[derive(Clone, Copy)]
pub(crate) struct BaseKind {
    pub(crate) scheme: Scheme,
    pub(crate) has_opaque_path: bool,
}

impl<'a> Route<'a> {
    /// `input` has been through [`clean`].
    #[inline]
    pub(crate) fn find(input: &'a str, base: Option<BaseKind>) -> Result<Self, ParseError> {
        let length = scheme::name_length(input);
        let (scheme, scheme_name, rest) =
            if length > 0 && input.as_bytes().get(length) == Some(&b':') {
                (Scheme::of(&input[..length]), Some(&input[..length]), &input[length + 1..])
            } else {
                let base = base.ok_or(ParseError::MissingScheme)?;
                if base.has_opaque_path && !input.starts_with('#') {
                    return Err(ParseError::OpaqueBase);
                }
                (base.scheme, None, input)
            };
        let is_relative = scheme_name.is_none()
            || scheme.is_special() && base.is_some_and(|base| base.scheme == scheme);

        let after_one = scheme.strip_slash(rest);
        let after_two = after_one.and_then(|rest| scheme.strip_slash(rest));
        let (kind, rest) = match (scheme, after_one, after_two) {
            (Scheme::File, _, Some(rest)) => file_authority(rest)?,
            (Scheme::Other, _, Some(rest)) => authority(rest, scheme)?,
            (_, Some(rest), None) if is_relative => (Kind::BaseAuthority, rest),
            (_, None, _) if is_relative => (Kind::Relative, rest),
            (Scheme::File, ..) => (Kind::Authority(Authority::EMPTY), rest),
            (Scheme::Other, Some(rest), _) => (Kind::RootPath, rest),
            (Scheme::Other, None, _) => (Kind::OpaquePath, rest),
            _ => authority(
                &rest[rest.bytes().take_while(|&byte| scheme.is_slash(byte)).count()..],
                scheme,
            )?,
        };
        Ok(Self { scheme, scheme_name, kind, rest })
    }

    pub(crate) fn as_base(&self) -> BaseKind {
        BaseKind { scheme: self.scheme, has_opaque_path: matches!(self.kind, Kind::OpaquePath) }
    }
}

impl Authority<'_> {
    const EMPTY: Self = Self { credentials: "", host: Host::Opaque(""), port: None };
}

#[inline]
fn authority(text: &str, scheme: Scheme) -> Result<(Kind<'_>, &str), ParseError> {
    let (end, last_at_sign) = authority_end(text, scheme);
    let credentials = &text[..last_at_sign.unwrap_or(0)];
    let (host, port) = host::split_port(&text[last_at_sign.map_or(0, |index| index + 1)..end]);
    if host.is_empty() && (last_at_sign.is_some() || port.is_some()) {
        return Err(ParseError::MissingHost);
    }
    let host = Host::parse(host, scheme)?;
    let port = match port {
        Some(port) if host::leading_digits(port).len() < port.len() => {
            return Err(ParseError::InvalidPort);
        }
        Some(digits) => host::parse_port(digits, scheme)?,
        None => None,
    };
    Ok((Kind::Authority(Authority { credentials, host, port }), &text[end..]))
}

fn file_authority(text: &str) -> Result<(Kind<'_>, &str), ParseError> {
    let end = if path::starts_with_drive(text) { 0 } else { authority_end(text, Scheme::File).0 };
    let host = Host::parse(&text[..end], Scheme::File)?;
    Ok((Kind::Authority(Authority { credentials: "", host, port: None }), &text[end..]))
}

/// Where the authority at the start of `text` ends, and where its last `@` is.
#[inline]
pub(crate) fn authority_end(text: &str, scheme: Scheme) -> (usize, Option<usize>) {
    let bytes = text.as_bytes();
    let (mut from, mut last_at_sign) = (0, None);
    loop {
        let index = ByteSet::AUTHORITY_DELIMITER.find(bytes, from);
        match bytes.get(index) {
            Some(b'@') => last_at_sign = Some(index),
            Some(b'\\') if !scheme.is_special() => {}
            _ => return (index, last_at_sign),
        }
        from = index + 1;
    }
}

/// Drops controls and spaces at either end, and tabs and newlines everywhere.
#[inline]
pub(crate) fn clean(input: &str) -> Cow<'_, str> {
    let start = input.bytes().take_while(|&byte| byte <= b' ').count();
    let end = input.bytes().rposition(|byte| byte > b' ').map_or(start, |last| last + 1);
    without_tabs(&input[start..end])
}

#[inline]
pub(crate) fn without_tabs(text: &str) -> Cow<'_, str> {
    if ByteSet::TAB_OR_NEWLINE.find(text.as_bytes(), 0) == text.len() {
        text.into()
    } else {
        text.replace(['\t', '\n', '\r'], "").into()
    }
}
