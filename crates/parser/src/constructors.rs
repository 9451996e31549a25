//! The ways to get a [`Url`] from text. They choose between the shortcut and the general parser.

use crate::route::{self, BaseKind, Route};
use crate::{ParseError, Url, shortcut};

impl Url {
    /// Parses an absolute URL.
    ///
    /// ```
    /// use urlproof_parser::{ParseError, Url};
    ///
    /// assert_eq!(Url::parse("https://example.net")?.href(), "https://example.net/");
    /// assert_eq!(Url::parse("ssh://me@example.net")?.href(), "ssh://me@example.net");
    /// assert_eq!(Url::parse("/a"), Err(ParseError::MissingScheme));
    /// # Ok::<(), ParseError>(())
    /// ```
    #[inline]
    pub fn parse(input: &str) -> Result<Self, ParseError> {
        shortcut::parse(input, None)
    }

    /// Parses `input` with this URL as its base.
    ///
    /// ```
    /// # use urlproof_parser::Url;
    /// let base = Url::parse("https://example.com/a/b?q")?;
    /// assert_eq!(base.join("../c#d")?.href(), "https://example.com/c#d");
    /// # Ok::<(), urlproof_parser::ParseError>(())
    /// ```
    #[inline]
    pub fn join(&self, input: &str) -> Result<Self, ParseError> {
        shortcut::parse(input, Some(self))
    }

    /// Whether `input` parses, against `base` if there is one. A base that does not parse makes it
    /// false. It allocates only for tabs and newlines, and for a host that is encoded or not ASCII.
    ///
    /// ```
    /// # use urlproof_parser::Url;
    /// assert!(Url::can_parse("../a", Some("https://example.com")));
    /// assert!(!Url::can_parse("../a", None));
    /// ```
    #[inline]
    pub fn can_parse(input: &str, base: Option<&str>) -> bool {
        match base {
            None => check(input, None).is_some(),
            Some(base) => check(base, None).is_some_and(|base| check(input, Some(base)).is_some()),
        }
    }

    /// Parses `input` as a document in a legacy `encoding` would. That affects only the query of an
    /// `http`, `https`, `ftp` or `file` URL.
    ///
    /// ```
    /// # use urlproof_parser::Url;
    /// let url = Url::parse_with_encoding("http://h/é?é", None, encoding_rs::WINDOWS_1252)?;
    /// assert_eq!(url.href(), "http://h/%C3%A9?%E9");
    /// # Ok::<(), urlproof_parser::ParseError>(())
    /// ```
    #[cfg(feature = "encoding")]
    pub fn parse_with_encoding(
        input: &str,
        base: Option<&Self>,
        encoding: &'static encoding_rs::Encoding,
    ) -> Result<Self, ParseError> {
        use crate::{percent, scheme::Scheme};

        let mut url = crate::parse::parse(input, base)?;
        let encoding = encoding.output_encoding();
        let input = route::clean(input);
        // In any input that parses, the query is what stands between the first `?` and the first `#`.
        let before_fragment = input.split('#').next().unwrap_or_default();
        if let Some((_, query)) = before_fragment.split_once('?')
            && encoding != encoding_rs::UTF_8
            && !matches!(url.scheme, Scheme::Ws | Scheme::Wss | Scheme::Other)
        {
            url.replace_query(|buffer| {
                buffer.push('?');
                percent::push_legacy_query(buffer, query, encoding);
            });
        }
        Ok(url)
    }
}

/// What kind of base `input` would make, if it parses.
#[inline]
fn check(input: &str, base: Option<BaseKind>) -> Option<BaseKind> {
    match shortcut::origin(input) {
        Some(origin) => Some(BaseKind { scheme: origin.scheme, has_opaque_path: false }),
        None => Some(Route::find(&route::clean(input), base).ok()?.as_base()),
    }
}
