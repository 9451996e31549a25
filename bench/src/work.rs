//! What a row of the table measures, and how each Rust library does it.

use std::hint::black_box;

use url::quirks;
use urlproof_engines::Setter;
use urlproof_parser::Url;

use crate::corpus;
use crate::race::{Rival, rival};

pub(crate) struct Work {
    pub(crate) call: Call,
    /// The URLs to parse, the bases to resolve against, or the URLs to change.
    pub(crate) urls: Vec<String>,
    /// One reference for each base, or the values that each URL is given in turn.
    pub(crate) arguments: Vec<String>,
}

#[derive(Clone, Copy)]
pub(crate) enum Call {
    Parse,
    CanParse,
    /// ada's binding takes a base only as text, so all the rivals parse the base each time.
    Join,
    Set(Setter),
}

impl Work {
    pub(crate) fn parse(urls: Vec<String>) -> Self {
        Self { call: Call::Parse, urls, arguments: Vec::new() }
    }

    pub(crate) fn can_parse(urls: &[String]) -> Self {
        Self { call: Call::CanParse, urls: urls.to_vec(), arguments: Vec::new() }
    }

    pub(crate) fn join(bases: &[String]) -> Self {
        let pairs = bases.iter().cloned().zip(corpus::references());
        let (urls, arguments) = pairs.take(10_000).unzip();
        Self { call: Call::Join, urls, arguments }
    }

    /// Each URL is parsed once, then given a few values in turn, so that every call changes it.
    pub(crate) fn set(urls: &[String], setter: Setter) -> Self {
        let parses_everywhere = |input: &&String| {
            Url::can_parse(input, None)
                && url::Url::parse(input).is_ok()
                && ada_url::Url::can_parse(input, None)
        };
        Self {
            call: Call::Set(setter),
            urls: urls.iter().filter(parses_everywhere).take(2000).cloned().collect(),
            arguments: corpus::values(setter).iter().map(|&value| value.to_owned()).collect(),
        }
    }

    /// How many calls one pass makes.
    pub(crate) fn calls(&self) -> usize {
        match self.call {
            Call::Set(_) => self.urls.len() * self.arguments.len(),
            _ => self.urls.len(),
        }
    }

    pub(crate) fn parser(&self) -> Rival<'_> {
        match self.call {
            Call::Parse => self.each(Url::parse),
            Call::CanParse => self.each(|input| Url::can_parse(input, None)),
            Call::Join => self.each_pair(|base, input| Url::parse(base)?.join(input)),
            Call::Set(setter) => self.each_value(Url::parse, move |url, value| match setter {
                Setter::Protocol => _ = url.set_protocol(value),
                Setter::Username => _ = url.set_username(value),
                Setter::Password => _ = url.set_password(value),
                Setter::Host => _ = url.set_host(value),
                Setter::Hostname => _ = url.set_hostname(value),
                Setter::Port => _ = url.set_port(value),
                Setter::Pathname => _ = url.set_pathname(value),
                Setter::Search => url.set_search(value),
                Setter::Hash => url.set_hash(value),
                _ => _ = url.set_href(value),
            }),
        }
    }

    pub(crate) fn url(&self) -> Rival<'_> {
        match self.call {
            Call::Parse => self.each(url::Url::parse),
            Call::CanParse => self.each(|input| url::Url::parse(input).is_ok()),
            Call::Join => self.each_pair(|base, input| url::Url::parse(base)?.join(input)),
            Call::Set(setter) => self.each_value(url::Url::parse, move |url, value| match setter {
                Setter::Protocol => _ = quirks::set_protocol(url, value),
                Setter::Username => _ = quirks::set_username(url, value),
                Setter::Password => _ = quirks::set_password(url, value),
                Setter::Host => _ = quirks::set_host(url, value),
                Setter::Hostname => _ = quirks::set_hostname(url, value),
                Setter::Port => _ = quirks::set_port(url, value),
                Setter::Pathname => quirks::set_pathname(url, value),
                Setter::Search => quirks::set_search(url, value),
                Setter::Hash => quirks::set_hash(url, value),
                _ => _ = quirks::set_href(url, value),
            }),
        }
    }

    pub(crate) fn ada_binding(&self) -> Rival<'_> {
        let parse = |input| ada_url::Url::parse(input, None);
        match self.call {
            Call::Parse => self.each(parse),
            Call::CanParse => self.each(|input| ada_url::Url::can_parse(input, None)),
            Call::Join => self.each_pair(|base, input| ada_url::Url::parse(input, Some(base))),
            Call::Set(setter) => self.each_value(parse, move |url, value| match setter {
                Setter::Protocol => _ = url.set_protocol(value),
                Setter::Username => _ = url.set_username(Some(value)),
                Setter::Password => _ = url.set_password(Some(value)),
                Setter::Host => _ = url.set_host(Some(value)),
                Setter::Hostname => _ = url.set_hostname(Some(value)),
                Setter::Port => _ = url.set_port(Some(value)),
                Setter::Pathname => _ = url.set_pathname(Some(value)),
                Setter::Search => url.set_search(Some(value)),
                Setter::Hash => url.set_hash(Some(value)),
                _ => _ = url.set_href(value),
            }),
        }
    }

    /// The least that a parser which owns its result can do: one allocation and a copy.
    pub(crate) fn floor(&self) -> Option<Rival<'_>> {
        matches!(self.call, Call::Parse).then(|| self.each(str::to_owned))
    }

    fn each<'a, T>(&'a self, call: impl Fn(&'a str) -> T + 'a) -> Rival<'a> {
        rival(move || self.urls.iter().for_each(|input| _ = black_box(&call(input))))
    }

    fn each_pair<'a, T>(&'a self, call: impl Fn(&'a str, &'a str) -> T + 'a) -> Rival<'a> {
        rival(move || {
            for (base, input) in self.urls.iter().zip(&self.arguments) {
                black_box(&call(base, input));
            }
        })
    }

    fn each_value<'a, U: 'a, E>(
        &'a self,
        parse: impl Fn(&'a str) -> Result<U, E>,
        set: impl Fn(&mut U, &str) + 'a,
    ) -> Rival<'a> {
        let mut urls: Vec<_> = self.urls.iter().flat_map(|input| parse(input)).collect();
        rival(move || {
            for value in &self.arguments {
                urls.iter_mut().for_each(|url| set(black_box(url), value));
            }
        })
    }
}
