//! Tells urlproof how to ask the `url` crate. The gate, the fuzz target and the adapter share this.

use std::borrow::Cow;

use url::form_urlencoded::{self, Serializer};
use url::{Url, quirks};
use urlproof_harness::{Getter, Op, Parser, Setter, Unsupported};

/// A URL of the crate under test.
pub struct RustUrl(Url);

impl Parser for RustUrl {
    const NAME: &str = "url";

    fn parse(input: &str, base: Option<&str>) -> Option<Self> {
        let base = base.map(Url::parse).transpose().ok()?;
        Url::options().base_url(base.as_ref()).parse(input).ok().map(Self)
    }

    fn get(&self, getter: Getter) -> Option<Cow<'_, str>> {
        let url = &self.0;
        Some(match getter {
            Getter::Href => quirks::href(url).into(),
            Getter::Origin => quirks::origin(url).into(),
            Getter::Protocol => quirks::protocol(url).into(),
            Getter::Username => quirks::username(url).into(),
            Getter::Password => quirks::password(url).into(),
            Getter::Host => quirks::host(url).into(),
            Getter::Hostname => quirks::hostname(url).into(),
            Getter::Port => quirks::port(url).into(),
            Getter::Pathname => quirks::pathname(url).into(),
            Getter::Search => quirks::search(url).into(),
            Getter::Hash => quirks::hash(url).into(),
            Getter::SearchParams => Self::search_params(quirks::search(url), &[]).ok()?.into(),
            _ => return None,
        })
    }

    fn set(&mut self, setter: Setter, value: &str) -> Result<(), Unsupported> {
        let url = &mut self.0;
        match setter {
            Setter::Href => _ = quirks::set_href(url, value),
            Setter::Protocol => _ = quirks::set_protocol(url, value),
            Setter::Username => _ = quirks::set_username(url, value),
            Setter::Password => _ = quirks::set_password(url, value),
            Setter::Host => _ = quirks::set_host(url, value),
            Setter::Hostname => _ = quirks::set_hostname(url, value),
            Setter::Port => _ = quirks::set_port(url, value),
            Setter::Pathname => quirks::set_pathname(url, value),
            Setter::Search => quirks::set_search(url, value),
            Setter::Hash => quirks::set_hash(url, value),
            _ => return Err(Unsupported),
        }
        Ok(())
    }

    fn call(&mut self, call: Op<'_>) -> Result<(), Unsupported> {
        let Op::Append(name, value) = call else { return Err(Unsupported) };
        let pairs: Vec<_> = self.0.query_pairs().into_owned().collect();
        self.0.query_pairs_mut().clear().extend_pairs(pairs).append_pair(name, value);
        Ok(())
    }

    fn search_params(input: &str, calls: &[Op<'_>]) -> Result<String, Unsupported> {
        let mut list = Serializer::new(String::new());
        let query = input.strip_prefix('?').unwrap_or(input);
        list.extend_pairs(form_urlencoded::parse(query.as_bytes()));
        for call in calls {
            let Op::Append(name, value) = call else { return Err(Unsupported) };
            list.append_pair(name, value);
        }
        Ok(list.finish())
    }
}
