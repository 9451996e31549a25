//! The states that read the query and the fragment.

use encoding_rs::UTF_8;

use super::{Flow, Parser, Run, State};
use crate::step::S;
use crate::{Component, Effect, PercentEncodeSet, Tracer};

impl<T: Tracer> Parser<'_, '_, T> {
    pub(super) fn query_state(&mut self, c: Option<char>) -> Run {
        if self.encoding != UTF_8
            && (!self.url.is_special() || matches!(self.url.scheme(), "ws" | "wss"))
        {
            self.log.step(S::QueryUtf8);
            self.encoding = UTF_8;
        }
        if let Some(c) = c
            && (self.state_override.is_some() || c != '#')
        {
            self.validate_url_unit();
            self.buffer.push(c);
            return self.go(S::QueryAppend, State::Query);
        }

        let (step, query_percent_encode_set) = match self.url.is_special() {
            true if self.encoding != UTF_8 => {
                (S::QueryEncodeLegacy, PercentEncodeSet::SpecialQuery)
            }
            true => (S::QueryEncodeSpecial, PercentEncodeSet::SpecialQuery),
            false => (S::QueryEncode, PercentEncodeSet::Query),
        };
        let encoded = query_percent_encode_set.encode(self.encoding, &self.buffer);
        self.log.wrote(step, Effect::Append(Component::Query), &encoded);
        *self.url.query.get_or_insert_default() += &encoded;
        self.buffer.clear();
        if c == Some('#') { self.start_fragment(S::QueryFragment) } else { Ok(Flow::Continue) }
    }

    pub(super) fn fragment_state(&mut self, c: Option<char>) -> Run {
        if let Some(c) = c {
            self.validate_url_unit();
            let fragment = self.url.fragment.get_or_insert_default();
            let encoded = PercentEncodeSet::Fragment.encode_code_point(c, fragment);
            let step = if encoded.len() == 1 { S::FragmentAppend } else { S::FragmentEncode };
            self.log.wrote(step, Effect::Append(Component::Fragment), encoded);
        }
        Ok(Flow::Continue)
    }
}
