//! Reads what a test expects. An `origin` of null, as some projects' tests have it, is not checked.

use std::cell::Cell;

use serde::Deserialize;
use serde::de::value::MapDeserializer;
use serde_json::value::RawValue;
use urlproof_engines::Observation;

use crate::Error;
use crate::files::TextFile;

type Members<'a> =
    MapDeserializer<'a, Box<dyn Iterator<Item = (&'a str, &'a RawValue)> + 'a>, serde_json::Error>;

/// The value of an `expected` key, in which any other key is a mistake.
pub(super) fn alone(file: &TextFile, object: &str) -> Result<Observation, Error> {
    read(file, object, |members| Observation::deserialize_expected(members))
        .map_err(|error| error.naming_key(Some("expected")))
}

/// The getters or the `failure` that stand beside the input in `urltestdata.json`.
pub(super) fn among_other_keys(file: &TextFile, object: &str) -> Result<Observation, Error> {
    match read(file, object, |members| Observation::deserialize(members))? {
        Observation::Url(getters) if getters.iter().next().is_some() => {
            Ok(Observation::Url(getters))
        }
        Observation::Failure => Ok(Observation::Failure),
        _ => Err(file.error_at(
            object,
            "the case has neither \"failure\" nor a getter, so there is nothing to check",
        )),
    }
}

fn read(
    file: &TextFile,
    object: &str,
    deserialize: fn(Members<'_>) -> serde_json::Result<Observation>,
) -> Result<Observation, Error> {
    let members = file.members(object)?;
    let last_read = Cell::new(None);
    let checked = members
        .iter()
        .map(|(key, value)| (key.as_str(), *value))
        .filter(|(key, value)| (*key, value.get()) != ("origin", "null"))
        .inspect(|&member| last_read.set(Some(member)));
    deserialize(MapDeserializer::new(Box::new(checked))).map_err(|error| {
        let (key, value) = last_read.get().unzip();
        let line = file.line_of(value.map_or(object, RawValue::get));
        Error::in_json(file.path(), line, &error).naming_key(key)
    })
}
