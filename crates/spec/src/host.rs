//! <https://url.spec.whatwg.org/#host-parsing>

use std::borrow::Cow;

use encoding_rs::UTF_8;
use idna::uts46::{AsciiDenyList, DnsLength, Hyphens, Uts46};

use crate::percent::percent_decode_to_string;
use crate::recorder::Recorder;
use crate::step::S;
use crate::validation::{is_url_code_point, starts_with_percent_encoded_byte};
use crate::{
    Component, Effect, Failure, PercentEncodeSet, Tracer, ValidationError as E, ipv4, ipv6,
};

/// The effect of the steps that decide how a host reads.
pub(crate) const SETS_HOST: Effect = Effect::Set(Component::Host);

/// <https://url.spec.whatwg.org/#concept-host>
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Host {
    /// A domain, in ASCII.
    Domain(String),
    /// An IPv4 address.
    Ipv4(u32),
    /// The pieces of an IPv6 address.
    Ipv6([u16; 8]),
    /// The host of a non-special URL. It is not empty.
    Opaque(String),
    /// The empty host, which is not a null one: `file:///` has it, `a:/` does not.
    Empty,
}

impl Host {
    /// <https://url.spec.whatwg.org/#concept-host-serializer>
    pub fn serialize(&self) -> Cow<'_, str> {
        match self {
            Self::Ipv4(address) => ipv4::serialize(*address).into(),
            Self::Ipv6(address) => format!("[{}]", ipv6::serialize(address)).into(),
            Self::Domain(host) | Self::Opaque(host) => host.into(),
            Self::Empty => "".into(),
        }
    }
}

/// <https://url.spec.whatwg.org/#concept-host-parser>
///
/// `log` points at the first code point of `input`.
pub(crate) fn parse<T: Tracer>(
    input: &[char],
    is_opaque: bool,
    log: &mut Recorder<'_, T>,
) -> Result<Host, Failure> {
    let start = log.pointer();
    if let ['[', rest @ ..] = input {
        let [address @ .., ']'] = rest else {
            return Err(log.fail_with(S::HostUnclosed, E::Ipv6Unclosed));
        };
        log.point_at(start + 1, None);
        return ipv6::parse(address, log).map(Host::Ipv6);
    }
    if is_opaque {
        return parse_opaque(input, log);
    }
    if let Some(index) = (0..input.len()).find(|&i| starts_with_percent_encoded_byte(&input[i..])) {
        log.point_at(start + index, None);
        log.error(E::DomainPercentEncoded);
        log.step(S::HostDecode);
        log.point_at(start, None);
    }
    let domain = percent_decode_to_string(&String::from_iter(input));
    let ascii_domain = parse_domain(&domain, log)?;
    if ipv4::ends_in_a_number(&ascii_domain) {
        log.step(S::HostNumber);
        let is_as_typed = input.iter().map(char::to_ascii_lowercase).eq(ascii_domain.chars());
        return ipv4::parse(&ascii_domain, is_as_typed, log).map(Host::Ipv4);
    }
    Ok(Host::Domain(ascii_domain))
}

/// <https://url.spec.whatwg.org/#concept-domain-to-ascii>, with beStrict false.
fn parse_domain<T: Tracer>(domain: &str, log: &mut Recorder<'_, T>) -> Result<String, Failure> {
    if T::VALIDATION && to_ascii(domain, true).is_none() {
        log.error(E::DomainToAscii);
    }
    let (step, result) = if domain.is_ascii() {
        (S::DomainAscii, domain.to_ascii_lowercase())
    } else {
        let Some(result) = to_ascii(domain, false) else {
            log.refused_domain(domain);
            return Err(log.fail(S::DomainInvalid));
        };
        (S::DomainToAscii, result)
    };
    if result.is_empty() {
        return Err(log.fail(S::DomainEmpty));
    }
    if let Some(c) = result.chars().find(|&c| is_forbidden_domain_code_point(c)) {
        log.point_at(log.pointer(), Some(c));
        return Err(log.fail(S::DomainForbidden));
    }
    log.wrote(step, SETS_HOST, &result);
    Ok(result)
}

/// <https://url.spec.whatwg.org/#domain-parser-toascii>
fn to_ascii(domain: &str, be_strict: bool) -> Option<String> {
    let (deny_list, hyphens, dns_length) = if be_strict {
        (AsciiDenyList::STD3, Hyphens::Check, DnsLength::Verify)
    } else {
        (AsciiDenyList::EMPTY, Hyphens::Allow, DnsLength::Ignore)
    };
    let result = Uts46::new().to_ascii(domain.as_bytes(), deny_list, hyphens, dns_length).ok()?;
    // Validity criterion 4 of UTS 46, which `idna` leaves out: no label decodes to "xn--…".
    let mut decoded = result
        .split('.')
        .filter_map(|label| idna::punycode::decode_to_string(label.strip_prefix("xn--")?));
    (!decoded.any(|label| label.starts_with("xn--"))).then(|| result.to_string())
}

/// <https://url.spec.whatwg.org/#concept-opaque-host-parser>
fn parse_opaque<T: Tracer>(input: &[char], log: &mut Recorder<'_, T>) -> Result<Host, Failure> {
    let start = log.pointer();
    if let Some(index) = input.iter().position(|&c| is_forbidden_host_code_point(c)) {
        log.point_at(start + index, Some(input[index]));
        return Err(log.fail_with(S::OpaqueHostForbidden, E::HostInvalidCodePoint));
    }
    if T::VALIDATION {
        let stray_code_point = input.iter().position(|&c| !is_url_code_point(c) && c != '%');
        let stray_percent = (0..input.len())
            .find(|&i| input[i] == '%' && !starts_with_percent_encoded_byte(&input[i..]));
        for index in [stray_code_point, stray_percent].into_iter().flatten() {
            log.point_at(start + index, None);
            log.error(E::InvalidUrlUnit);
        }
        log.point_at(start, None);
    }
    let host = PercentEncodeSet::C0Control.encode(UTF_8, &String::from_iter(input));
    log.wrote(S::OpaqueHost, SETS_HOST, &host);
    Ok(if host.is_empty() { Host::Empty } else { Host::Opaque(host) })
}

fn is_forbidden_host_code_point(c: char) -> bool {
    matches!(c, '\0' | '\t' | '\n' | '\r' | ' ' | '#' | '/' | ':' | '<' | '>' | '?' | '@')
        || matches!(c, '[' | '\\' | ']' | '^' | '|')
}

fn is_forbidden_domain_code_point(c: char) -> bool {
    is_forbidden_host_code_point(c) || matches!(c, '\0'..='\u{1F}' | '%' | '\u{7F}')
}
