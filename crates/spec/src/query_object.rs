//! <https://url.spec.whatwg.org/#interface-urlsearchparams>, alone and as the query object of a URL.

use encoding_rs::UTF_8;

use crate::getters::Values;
use crate::recorder::Recorder;
use crate::step::S;
use crate::{Component, Effect, Op, Path, Setter, Stage, Tracer, Url, Via, urlencoded};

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
            _ => self.call(op, tracer),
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
    fn call(&mut self, op: Op<'_>, tracer: &mut impl Tracer) {
        let list = self.list.get_or_insert_with(|| self.url.search_params(tracer));
        let mut log = Recorder::begin(tracer, Stage::Call, "");
        change(list, op, &mut log);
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

/// A `URLSearchParams` object whose URL object is null, so that its update steps do nothing.
#[derive(Clone, Debug)]
pub(crate) struct SearchParams {
    list: List,
}

impl SearchParams {
    /// <https://url.spec.whatwg.org/#dom-urlsearchparams-urlsearchparams>, for a string.
    pub(crate) fn new(mut init: &str, tracer: &mut impl Tracer) -> Self {
        let mut log = Recorder::begin(tracer, Stage::Via(Via::SearchParams), "");
        if let Some(rest) = init.strip_prefix('?') {
            log.step(S::ParamsPrefix);
            init = rest;
        }
        log.step(S::ParamsInitialize);
        Self { list: urlencoded::parse(init, tracer) }
    }

    pub(crate) fn apply(&mut self, op: Op<'_>, tracer: &mut impl Tracer) {
        let mut log = Recorder::begin(tracer, Stage::Call, "");
        change(&mut self.list, op, &mut log);
    }

    pub(crate) fn getters(&self) -> Values {
        Values::of_search_params(&self.list)
    }

    pub(crate) fn stand_in_url(&self) -> Url {
        Url {
            scheme: "about".to_owned(),
            path: Path::Opaque("blank".to_owned()),
            query: Some(urlencoded::serialize(&self.list, UTF_8)),
            ..Url::new()
        }
    }
}

/// What a call does to the list, before the update steps.
fn change<T: Tracer>(list: &mut List, op: Op<'_>, log: &mut Recorder<'_, T>) {
    match op {
        Op::Append(name, value) => {
            log.step(S::ParamsAppend);
            list.push((name.to_owned(), value.to_owned()));
        }
        Op::SetParam(name, value) => set(list, name, value, log),
        Op::Delete(name, value) => delete(list, name, value, log),
        Op::Sort => sort(list, log),
        Op::Set(..) => {}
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
