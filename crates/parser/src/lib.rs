//! A fast URL parser that follows the [WHATWG URL Standard](https://url.spec.whatwg.org/).
//!
//! A [`Url`] is one string and a few offsets into it. Its getters and setters have the names and the
//! behaviour of the `URL` class in browsers.
//!
//! ```
//! use urlproof_parser::Url;
//!
//! let mut url = Url::parse("HTTPS://Example.COM:443/a/../b?x=1")?;
//! assert_eq!(url.href(), "https://example.com/b?x=1");
//! assert_eq!(url.join("c d")?.pathname(), "/c%20d");
//!
//! url.set_port("8080")?;
//! url.search_params_mut().append("y", "a&b");
//! assert_eq!(url.href(), "https://example.com:8080/b?x=1&y=a%26b");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Features
//!
//! - `serde`: a [`Url`] serializes as its `href`, and deserializes by parsing.
//! - `encoding`: `Url::parse_with_encoding`, for queries in legacy encodings.
//!
//! # Limits
//!
//! The `idna` crate refuses a label of more than 1,000 code points in a non-ASCII domain, where the
//! standard sets no limit. The origin of a `file` URL, which the standard leaves open, is opaque.

mod constructors;
mod error;
mod host;
mod idn;
mod ip;
mod parse;
mod path;
mod percent;
mod route;
mod scan;
mod scheme;
mod search_params;
mod setters;
mod shortcut;
mod traits;
mod url;

pub use error::{ParseError, SetError};
pub use search_params::{SearchParams, SearchParamsMut};
pub use url::Url;
