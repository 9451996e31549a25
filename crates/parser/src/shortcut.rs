//! Most real URLs are `http` or `https`, and already serialized or nearly so. They are checked in
//! one pass and copied once. Whatever is in doubt here goes to the general parser.

use crate::parse::SPARE_CAPACITY;
use crate::scan::{ByteSet, Head};
use crate::scheme::Scheme;
use crate::url::Layout;
use crate::{ParseError, Url, host, ip, path, route};

/// A scheme, a domain and perhaps a port, all in serialized form, at the start of the input.
#[derive(Clone, Copy)]
pub(crate) struct PlainOrigin {
    pub(crate) scheme: Scheme,
    host_start: usize,
    host_end: usize,
    port: Option<u16>,
    end: usize,
}

impl PlainOrigin {
    #[inline(always)]
    fn url(self, buffer: String, (path_end, query_end): (usize, usize)) -> Url {
        let layout = Layout {
            scheme_end: self.host_start - "//".len(),
            username_end: self.host_start,
            host_start: self.host_start,
            host_end: self.host_end,
            path_start: self.end,
            path_end,
            query_end,
        };
        Url { buffer, layout, port: self.port, scheme: self.scheme }
    }
}

/// It returns what the general parser does, so that the URL is built in place and never moved.
pub(crate) fn parse(input: &str, base: Option<&Url>) -> Result<Url, ParseError> {
    let bytes = input.as_bytes();
    let Some((scheme, host_start)) = plain_scheme(bytes) else {
        return crate::parse::parse(input, base);
    };
    let (origin, checked) = match plain_head(bytes, scheme, host_start) {
        Some((origin, checked)) if checked == bytes.len() => {
            return Ok(origin.url(input.to_owned(), (checked, checked)));
        }
        // The byte before may be the slash of a dot segment.
        Some((origin, checked)) => (origin, checked - 1),
        None => match origin_after(input, scheme, host_start) {
            Some(origin) => (origin, origin.end),
            None => return crate::parse::parse(input, base),
        },
    };
    if let Some(ends) = serialized_ends(bytes, origin.end, checked) {
        return Ok(origin.url(input.to_owned(), ends));
    }
    let mut buffer = String::with_capacity(input.len() + SPARE_CAPACITY);
    buffer.push_str(&input[..origin.end]);
    let mut url = origin.url(buffer, (0, 0));
    // The rest is empty or begins with a delimiter, so only its end is trimmed.
    url.push_after_authority(&route::clean(&input[origin.end..]));
    Ok(url)
}

#[inline(always)]
pub(crate) fn origin(input: &str) -> Option<PlainOrigin> {
    let (scheme, host_start) = plain_scheme(input.as_bytes())?;
    origin_after(input, scheme, host_start)
}

/// The scheme, and where the host starts.
#[inline(always)]
fn plain_scheme(bytes: &[u8]) -> Option<(Scheme, usize)> {
    if bytes.starts_with(b"https://") {
        Some((Scheme::Https, 8))
    } else {
        bytes.starts_with(b"http://").then_some((Scheme::Http, 7))
    }
}

/// A domain that a slash follows, and how far the path after it is plainly in serialized form.
///
/// It has no loop, as the end of a loop over a URL is a branch that cannot be predicted.
#[inline(always)]
fn plain_head(bytes: &[u8], scheme: Scheme, host_start: usize) -> Option<(PlainOrigin, usize)> {
    let head = Head::of(bytes)?;
    let from_host = u64::MAX << host_start;
    let after_host = head.not_plain_domain & from_host;
    let first_after_host = after_host & after_host.wrapping_neg();
    if first_after_host & head.slashes == 0 {
        return None;
    }
    // The slash before the host counts as a dot, so that the first label has one before it too.
    let before_path = first_after_host - 1;
    let last_label = ((head.dots | !from_host) & before_path).ilog2() as usize + 1;
    // A number begins with a digit. An empty label begins with the slash.
    if !bytes.get(last_label)?.is_ascii_lowercase() {
        return None;
    }
    let in_doubt = (head.path_or_percent | head.slashes << 1 & head.dots) & !before_path;
    let checked = bytes.len().min(in_doubt.trailing_zeros() as usize);
    let host_end = first_after_host.trailing_zeros() as usize;
    Some((PlainOrigin { scheme, host_start, host_end, port: None, end: host_end }, checked))
}

#[inline(always)]
fn origin_after(input: &str, scheme: Scheme, host_start: usize) -> Option<PlainOrigin> {
    let bytes = input.as_bytes();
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

/// Where the path and the query end, if all from `path_start` on is in serialized form. The path
/// is known to be so up to `checked`.
#[inline(always)]
fn serialized_ends(bytes: &[u8], path_start: usize, checked: usize) -> Option<(usize, usize)> {
    if bytes.get(path_start) != Some(&b'/') {
        return None;
    }
    let mut path_end = ByteSet::PATH.find_or_dot_segment(bytes, checked);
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

#[cfg(test)]
mod tests {
    use crate::Url;

    #[track_caller]
    fn check(input: &str) {
        fn parts(url: &Url) -> [&str; 7] {
            [
                url.href(),
                url.protocol(),
                url.hostname(),
                url.port(),
                url.pathname(),
                url.search(),
                url.hash(),
            ]
        }
        let (quick, general) = (super::parse(input, None), crate::parse::parse(input, None));
        assert_eq!(quick.as_ref().map(parts), general.as_ref().map(parts), "{input:?}");
        assert_eq!(Url::can_parse(input, None), general.is_ok(), "{input:?}");
    }

    /// Puts every ASCII code point, and each thing that takes several, at every place. The lengths
    /// lie around the ends of the vectors and of the head.
    #[test]
    fn the_shortcut_gives_what_the_general_parser_gives() {
        let several = [
            "é", "/.", "/./", "/../", "/.a", "/%2e/", "/.%2E?", ".1/", ".0x/", ".1./", "./",
            ":80/", ":1/",
        ];
        let pieces: Vec<_> =
            ('\0'..='\x7F').map(String::from).chain(several.map(String::from)).collect();
        let shapes = [
            (15, 10),
            (16, 15),
            (17, 9),
            (33, 16),
            (49, 32),
            (64, 20),
            (65, 63),
            (82, 64),
            (82, 20),
        ];
        for (index, (length, host_end)) in shapes.into_iter().enumerate() {
            let start = ["https://", "http://"][index % 2];
            let plain = format!("{:a<length$}", format!("{start:h<host_end$}/"));
            for place in 0..length {
                for piece in &pieces {
                    let after = plain.get(place + piece.len()..).unwrap_or_default();
                    check(&[&plain[..place], piece, after].concat());
                }
            }
        }
    }
}
