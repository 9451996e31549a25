//! <https://url.spec.whatwg.org/#urlutils-members>

use encoding_rs::UTF_8;

use crate::{Host, Origin, Tracer, Url, urlencoded};

/// The values of href, origin, protocol, username, password, host, hostname, port, pathname, search,
/// hash and searchParams, in that order and in one buffer. An element lacks the last, and a
/// `URLSearchParams` has only the last.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Values {
    /// The values, one after another.
    pub text: String,
    ends: [usize; 12],
    count: usize,
    /// Whether the standard leaves the origin open.
    pub is_origin_unspecified: bool,
}

impl Values {
    /// The getters that `URL` and the elements share.
    pub(crate) fn of(url: &Url, tracer: &mut impl Tracer) -> Self {
        let mut values = Self::with_first(url.serialize(tracer));
        let origin = url.origin(tracer);
        values.is_origin_unspecified = origin == Origin::Unspecified;
        origin.serialize_onto(&mut values.text);
        values.end_value();
        values.push(&[&url.scheme, ":"]);
        values.push(&[&url.username]);
        values.push(&[&url.password]);
        let hostname = url.host.as_ref().map(Host::serialize).unwrap_or_default();
        let port = url.port.map(|port| port.to_string()).unwrap_or_default();
        if url.port.is_none() {
            values.push(&[&hostname]);
        } else {
            values.push(&[&hostname, ":", &port]);
        }
        values.push(&[&hostname]);
        values.push(&[&port]);
        url.path.serialize_onto(&mut values.text);
        values.end_value();
        match url.query() {
            None | Some("") => values.push(&[]),
            Some(query) => values.push(&["?", query]),
        }
        match url.fragment() {
            None | Some("") => values.push(&[]),
            Some(fragment) => values.push(&["#", fragment]),
        }
        values
    }

    /// The getters of an element whose URL is null.
    pub(crate) fn of_null_url(href_attribute: &str) -> Self {
        let mut values = Self::with_first(href_attribute.to_owned());
        for value in ["", ":", "", "", "", "", "", "", "", ""] {
            values.push(&[value]);
        }
        values
    }

    /// The one value of a `URLSearchParams`: its stringification.
    pub(crate) fn of_search_params(list: &[(String, String)]) -> Self {
        Self::with_first(urlencoded::serialize(list, UTF_8))
    }

    pub(crate) fn push_search_params(&mut self, list: &[(String, String)]) {
        urlencoded::serialize_onto(list, UTF_8, &mut self.text);
        self.end_value();
    }

    /// Where each value ends in [`Values::text`].
    pub fn ends(&self) -> &[usize] {
        &self.ends[..self.count]
    }

    /// The values.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        let starts = [0].into_iter().chain(self.ends().iter().copied());
        starts.zip(self.ends()).map(|(start, &end)| &self.text[start..end])
    }

    fn with_first(mut text: String) -> Self {
        text.reserve(text.len() * 3 + 16);
        let mut values = Self { text, ends: [0; 12], count: 0, is_origin_unspecified: false };
        values.end_value();
        values
    }

    #[inline]
    fn push(&mut self, pieces: &[&str]) {
        self.text.extend(pieces.iter().copied());
        self.end_value();
    }

    #[inline]
    fn end_value(&mut self) {
        self.ends[self.count] = self.text.len();
        self.count += 1;
    }
}
