//! A query as name-value pairs: `application/x-www-form-urlencoded`.

use std::fmt;
use std::ops::{Deref, DerefMut};

use crate::scan::ByteSet;
use crate::{Url, percent};

/// A list of decoded name-value pairs, like `URLSearchParams`. It displays as a query.
///
/// ```
/// use urlproof_parser::SearchParams;
///
/// let mut params = SearchParams::parse("?b=1+2&a=%C3%A9");
/// assert_eq!(params.get("b"), Some("1 2"));
/// params.sort();
/// assert_eq!(params.to_string(), "a=%C3%A9&b=1+2");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SearchParams {
    pairs: Vec<(String, String)>,
}

impl SearchParams {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Parses a query, less one leading `?`.
    pub fn parse(query: &str) -> Self {
        let decode = |text: &str| {
            String::from_utf8_lossy(&percent::decode(&text.replace('+', " "))).into_owned()
        };
        let pairs =
            query.strip_prefix('?').unwrap_or(query).split('&').filter(|pair| !pair.is_empty());
        pairs
            .map(|pair| pair.split_once('=').unwrap_or((pair, "")))
            .map(|(name, value)| (decode(name), decode(value)))
            .collect()
    }

    /// The number of pairs.
    pub fn len(&self) -> usize {
        self.pairs.len()
    }

    /// Whether there are no pairs.
    pub fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    /// The pairs, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&str, &str)> + ExactSizeIterator {
        self.pairs.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// The first value with this name.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.get_all(name).next()
    }

    /// Every value with this name, in order.
    pub fn get_all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.iter().filter(move |pair| pair.0 == name).map(|pair| pair.1)
    }

    /// Whether a pair has this name.
    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// Whether a pair has this name and this value.
    pub fn has_pair(&self, name: &str, value: &str) -> bool {
        self.iter().any(|pair| pair == (name, value))
    }

    /// Adds a pair at the end.
    pub fn append(&mut self, name: &str, value: &str) {
        self.pairs.push((name.to_owned(), value.to_owned()));
    }

    /// Gives the first pair with this name the value and removes the others, or else appends one.
    pub fn set(&mut self, name: &str, value: &str) {
        let place = self.pairs.iter().position(|pair| pair.0 == name).unwrap_or(self.len());
        self.delete(name);
        self.pairs.insert(place, (name.to_owned(), value.to_owned()));
    }

    /// Removes every pair with this name.
    pub fn delete(&mut self, name: &str) {
        self.pairs.retain(|pair| pair.0 != name);
    }

    /// Removes every pair with this name and this value.
    pub fn delete_pair(&mut self, name: &str, value: &str) {
        self.pairs.retain(|pair| pair.0 != name || pair.1 != value);
    }

    /// Sorts the pairs by name, stably and by UTF-16 code units, as browsers do.
    pub fn sort(&mut self) {
        self.pairs.sort_by(|a, b| a.0.encode_utf16().cmp(b.0.encode_utf16()));
    }

    fn push_to(&self, output: &mut String) {
        for (index, (name, value)) in self.iter().enumerate() {
            if index > 0 {
                output.push('&');
            }
            push_form_encoded(output, name);
            output.push('=');
            push_form_encoded(output, value);
        }
    }
}

fn push_form_encoded(output: &mut String, mut text: &str) {
    while let Some(rest) =
        percent::push_encoded_until(output, text, ByteSet::FORM, |byte| byte == b' ')
            .strip_prefix(' ')
    {
        output.push('+');
        text = rest;
    }
}

impl fmt::Display for SearchParams {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut query = String::new();
        self.push_to(&mut query);
        f.pad(&query)
    }
}

impl<N: Into<String>, V: Into<String>> FromIterator<(N, V)> for SearchParams {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(pairs: I) -> Self {
        Self { pairs: pairs.into_iter().map(|(name, value)| (name.into(), value.into())).collect() }
    }
}

/// The [`SearchParams`] of a URL, open for changes. They reach the URL when this is dropped, which
/// is before anything can look at the URL again.
#[derive(Debug)]
pub struct SearchParamsMut<'a> {
    url: &'a mut Url,
    params: SearchParams,
    /// Writing the pairs back normalizes the query, which mere reading must not do.
    is_changed: bool,
}

impl Deref for SearchParamsMut<'_> {
    type Target = SearchParams;

    fn deref(&self) -> &SearchParams {
        &self.params
    }
}

impl DerefMut for SearchParamsMut<'_> {
    fn deref_mut(&mut self) -> &mut SearchParams {
        self.is_changed = true;
        &mut self.params
    }
}

impl Drop for SearchParamsMut<'_> {
    fn drop(&mut self) {
        if self.is_changed {
            self.url.replace_query(|buffer| {
                if !self.params.is_empty() {
                    buffer.push('?');
                    self.params.push_to(buffer);
                }
            });
        }
    }
}

impl Url {
    /// The query's pairs, decoded.
    pub fn search_params(&self) -> SearchParams {
        SearchParams::parse(self.search())
    }

    /// The query's pairs, to be changed.
    ///
    /// ```
    /// # use urlproof_parser::Url;
    /// let mut url = Url::parse("https://example.com/?a=1&b=2#top")?;
    /// url.search_params_mut().set("a", "x y");
    /// url.search_params_mut().delete("b");
    /// assert_eq!(url.href(), "https://example.com/?a=x+y#top");
    /// # Ok::<(), urlproof_parser::ParseError>(())
    /// ```
    pub fn search_params_mut(&mut self) -> SearchParamsMut<'_> {
        SearchParamsMut { params: self.search_params(), url: self, is_changed: false }
    }
}
