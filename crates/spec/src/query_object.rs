//! <https://url.spec.whatwg.org/#interface-urlsearchparams>, as the query object of a URL.

use encoding_rs::UTF_8;

use crate::getters::Values;
use crate::recorder::Recorder;
use crate::step::S;
use crate::{Component, Effect, Op, Setter, Stage, Tracer, Url, urlencoded};

type List = Vec<(String, String)>;

/// A `URL` object.
#[derive(Clone, Debug)]
pub(crate) struct UrlObject {
    pub(crate) url: Url,
    /// The query object's list. `None` stands for the parsed query, until something needs it.
    list: Option<List>,
}

impl UrlObject {
    /// <https://url.spec.whatwg.org/#url-initialize>
    pub(crate) fn new(url: Url) -> Self {
        Self { url, list: None }
    }

    pub(crate) fn apply(&mut self, op: Op<'_>, tracer: &mut impl Tracer) {
        match op {
            Op::Set(setter, value) => self.set(setter, value, tracer),
            Op::Append(name, value) => self.call(tracer, |list, log| {
                log.step(S::ParamsAppend);
                list.push((name.to_owned(), value.to_owned()));
            }),
            Op::SetParam(name, value) => self.call(tracer, |list, log| set(list, name, value, log)),
            Op::Delete(name, value) => {
                self.call(tracer, |list, log| delete(list, name, value, log))
            }
            Op::Sort => self.call(tracer, sort),
        }
    }

    fn set(&mut self, setter: Setter, value: &str, tracer: &mut impl Tracer) {
        let has_returned_early = self.url.run_setter(setter, value, tracer).is_break();
        let step = match setter {
            Setter::Href if !has_returned_early => S::HrefList,
            Setter::Search => S::SearchList,
            _ => return,
        };
        if self.list.is_some() {
            Recorder::resume(tracer).step(step);
            self.list = None;
        }
    }

    /// Changes the list, then runs <https://url.spec.whatwg.org/#concept-urlsearchparams-update>.
    fn call<T: Tracer>(
        &mut self,
        tracer: &mut T,
        change: impl FnOnce(&mut List, &mut Recorder<'_, T>),
    ) {
        let list = self.list.get_or_insert_with(|| self.url.search_params(tracer));
        let mut log = Recorder::begin(tracer, Stage::Call, "");
        change(list, &mut log);
        let serialized_query = urlencoded::serialize(list, UTF_8);
        if serialized_query.is_empty() {
            log.wrote(S::UpdateNull, Effect::Clear(Component::Query), "");
            self.url.query = None;
        } else {
            log.wrote(S::UpdateQuery, Effect::Set(Component::Query), &serialized_query);
            self.url.query = Some(serialized_query);
        }
    }

    pub(crate) fn getters(&self, tracer: &mut impl Tracer) -> Values {
        let mut values = Values::of(&self.url, tracer);
        match &self.list {
            Some(list) => values.push_search_params(list),
            None => values.push_search_params(&self.url.search_params(tracer)),
        }
        values
    }
}

/// <https://url.spec.whatwg.org/#dom-urlsearchparams-set>
fn set<T: Tracer>(list: &mut List, name: &str, value: &str, log: &mut Recorder<'_, T>) {
    let Some(first) = list.iter().position(|tuple| tuple.0 == name) else {
        log.step(S::ParamsSetNew);
        list.push((name.to_owned(), value.to_owned()));
        return;
    };
    log.step(S::ParamsSetFirst);
    list[first].1 = value.to_owned();
    for _ in list.extract_if(first + 1.., |tuple| tuple.0 == name) {
        log.step(S::ParamsSetOthers);
    }
}

/// <https://url.spec.whatwg.org/#dom-urlsearchparams-delete>
fn delete<T: Tracer>(list: &mut List, name: &str, value: Option<&str>, log: &mut Recorder<'_, T>) {
    if let Some(value) = value {
        log.step(S::ParamsDeletePair);
        list.retain(|tuple| !(tuple.0 == name && tuple.1 == value));
    } else {
        log.step(S::ParamsDeleteName);
        list.retain(|tuple| tuple.0 != name);
    }
}

/// <https://url.spec.whatwg.org/#dom-urlsearchparams-sort>
fn sort<T: Tracer>(list: &mut List, log: &mut Recorder<'_, T>) {
    log.step(S::ParamsSort);
    list.sort_by(|a, b| a.0.encode_utf16().cmp(b.0.encode_utf16()));
    if T::STEPS && !list.is_sorted_by_key(|tuple| &tuple.0) {
        log.step(S::ParamsSortCodeUnits);
    }
}
