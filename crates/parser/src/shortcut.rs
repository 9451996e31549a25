//! Most real URLs are `http` or `https`, and already serialized or nearly so. They are checked in
//! one pass and copied once. Whatever is in doubt here goes to the general parser.

use crate::parse::SPARE_CAPACITY;
use crate::scan::ByteSet;
use crate::scheme::Scheme;
use crate::url::Layout;
use crate::{ParseError, Url, host, ip, path, route};

/// A scheme, a domain and perhaps a port, all in serialized form, at the start of the input.
pub(crate) struct PlainOrigin {
    pub(crate) scheme: Scheme,
    host_start: usize,
    host_end: usize,
    port: Option<u16>,
    end: usize,
}

/// It returns what the general parser does, so that the URL is built in place and never moved.
pub(crate) fn parse(input: &str, base: Option<&Url>) -> Result<Url, ParseError> {
    let Some(origin) = origin(input) else {
        return crate::parse::parse(input, base);
    };
    let mut layout = Layout {
        scheme_end: origin.host_start - "//".len(),
        username_end: origin.host_start,
        host_start: origin.host_start,
        host_end: origin.host_end,
        path_start: origin.end,
        path_end: 0,
        query_end: 0,
    };
    if let Some(ends) = serialized_ends(input.as_bytes(), origin.end) {
        (layout.path_end, layout.query_end) = ends;
        return Ok(Url {
            buffer: input.to_owned(),
            layout,
            port: origin.port,
            scheme: origin.scheme,
        });
    }
    let mut buffer = String::with_capacity(input.len() + SPARE_CAPACITY);
    buffer.push_str(&input[..origin.end]);
    let mut url = Url { buffer, layout, port: origin.port, scheme: origin.scheme };
    // The rest is empty or begins with a delimiter, so only its end is trimmed.
    url.push_after_authority(&route::clean(&input[origin.end..]));
    Ok(url)
}

#[inline(always)]
pub(crate) fn origin(input: &str) -> Option<PlainOrigin> {
    let bytes = input.as_bytes();
    let (scheme, host_start) = if bytes.starts_with(b"https://") {
        (Scheme::Https, 8)
    } else if bytes.starts_with(b"http://") {
        (Scheme::Http, 7)
    } else {
        return None;
    };
    let host_end = ByteSet::NOT_PLAIN_DOMAIN.find(bytes, host_start);
    if host_end == host_start || ip::ends_in_number(&bytes[host_start..host_end]) {
        return None;
    }
    let (mut port, mut end) = (None, host_end);
    if bytes.get(end) == Some(&b':') {
        let digits = host::leading_digits(&input[end + 1..]);
        port = Some(host::parse_port(digits, scheme).ok()?.filter(|_| !digits.starts_with('0'))?);
        end += 1 + digits.len();
    }
    matches!(bytes.get(end), None | Some(b'/' | b'?' | b'#')).then_some(PlainOrigin {
        scheme,
        host_start,
        host_end,
        port,
        end,
    })
}

/// Where the path and the query end, if all from `path_start` on is in serialized form.
#[inline(always)]
fn serialized_ends(bytes: &[u8], path_start: usize) -> Option<(usize, usize)> {
    if bytes.get(path_start) != Some(&b'/') {
        return None;
    }
    let mut path_end = ByteSet::PATH.find_or_dot_segment(bytes, path_start);
    while let Some(b'.' | b'%') = bytes.get(path_end) {
        let (dots, length) = path::leading_dots(&bytes[path_end..]);
        if dots > 0 && matches!(bytes.get(path_end + length), None | Some(b'/' | b'?' | b'#')) {
            return None;
        }
        path_end = ByteSet::PATH.find_or_dot_segment(bytes, path_end);
    }
    let end_of = |start: usize, delimiter: u8, set: &ByteSet| {
        if bytes.get(start) == Some(&delimiter) { set.find(bytes, start) } else { start }
    };
    let query_end = end_of(path_end, b'?', ByteSet::SPECIAL_QUERY);
    (end_of(query_end, b'#', ByteSet::FRAGMENT) == bytes.len()).then_some((path_end, query_end))
}
