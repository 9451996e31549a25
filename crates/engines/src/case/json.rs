//! A case as JSON.

use std::fmt;

use serde::de::{self, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde::ser::{SerializeMap, Serializer};
use serde::{Deserialize, Serialize};

use super::{Case, Op, REPLACEMENT, Setter, Via};
use crate::json::{self, JsString};
use crate::text;

const KEYS: [&str; 8] =
    ["input", "base", "ops", "encoding", "via", "surrogates", "comment", "expected"];

/// Each call on `searchParams`, and what must follow its name.
const CALLS: [(&str, &str); 4] = [
    ("searchParams.append", "a name and a value"),
    ("searchParams.set", "a name and a value"),
    ("searchParams.delete", "a name, and perhaps a value"),
    ("searchParams.sort", "no argument"),
];

/// Many readers of JSON refuse a lone surrogate, so those stand apart, under `"surrogates"`.
impl Serialize for Case {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Json { case: self, lists_surrogates: true }.serialize(serializer)
    }
}

impl Case {
    /// The case as an engine is sent it: one line of JSON in ASCII, in which each lone surrogate is
    /// an escape if `keeps_surrogates`, and else U+FFFD.
    #[doc(hidden)]
    pub fn to_line(&self, keeps_surrogates: bool) -> String {
        let json = Json { case: self, lists_surrogates: false };
        let mut line = serde_json::to_string(&json).expect("a case is plain data");
        if keeps_surrogates && !self.surrogates.is_empty() {
            line = super::restore_surrogates(&line, &mut self.surrogates.iter().copied());
        }
        json::to_ascii(line)
    }
}

struct Json<'a> {
    case: &'a Case,
    lists_surrogates: bool,
}

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let case = self.case;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("input", &case.input)?;
        if let Some(base) = &case.base {
            map.serialize_entry("base", base)?;
        }
        if case.all_ops().next().is_some() {
            let ops = case.all_ops().map(|op| List([op.name()].into_iter().chain(op.arguments())));
            map.serialize_entry("ops", &List(ops))?;
        }
        if let Some(encoding) = &case.encoding {
            map.serialize_entry("encoding", encoding)?;
        }
        if case.via != Via::Constructor {
            map.serialize_entry("via", case.via.name())?;
        }
        if self.lists_surrogates && !case.surrogates.is_empty() {
            let units = case.surrogates.iter().map(|unit| format!("{unit:04x}"));
            map.serialize_entry("surrogates", &List(units))?;
        }
        map.end()
    }
}

struct List<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for List<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

impl<'de> Deserialize<'de> for Case {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(CaseVisitor)
    }
}

struct CaseVisitor;

impl<'de> Visitor<'de> for CaseVisitor {
    type Value = Case;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a case, such as {\"input\": \"https://example.com\"}")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Case, A::Error> {
        let mut case = Case::default();
        let (mut input, mut base, mut ops, mut listed) = (None, None, None, None);
        let mut seen = [false; KEYS.len()];
        while let Some(key) = map.next_key::<JsString<'_>>()? {
            let key = key.to_scalar_values();
            if let Some(index) = KEYS.iter().position(|&known| known == key) {
                if std::mem::replace(&mut seen[index], true) {
                    return Err(de::Error::duplicate_field(KEYS[index]));
                }
            } else if is_misspelt(&key) {
                // Passing over a misspelt key would run another case than the one that was meant.
                return Err(de::Error::custom(text::unknown("key", &key, &KEYS)));
            }
            match &*key {
                "input" => input = Some(map.next_value::<JsString<'_>>()?),
                "base" => base = map.next_value::<Option<JsString<'_>>>()?,
                "ops" => ops = map.next_value::<Option<Vec<Vec<JsString<'_>>>>>()?,
                "surrogates" => listed = map.next_value::<Option<Vec<String>>>()?,
                "encoding" => {
                    if let Some(label) = map.next_value::<Option<String>>()? {
                        case = case.with_encoding(&label).map_err(de::Error::custom)?;
                    }
                }
                "via" => {
                    if let Some(name) = map.next_value::<Option<String>>()? {
                        case.via = parse_via(&name).map_err(de::Error::custom)?;
                    }
                }
                _ => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        let input = input.ok_or_else(|| de::Error::missing_field("input"))?;
        fill(case, &input, base.as_ref(), &ops.unwrap_or_default(), listed)
            .and_then(Case::within_limit)
            .map_err(de::Error::custom)
    }
}

fn is_misspelt(key: &str) -> bool {
    let key = text::abridged(key, 20).to_lowercase();
    KEYS.iter().any(|&known| match known {
        // Too many real words are one edit from so short a one.
        "via" => matches!(&*key, "via" | "vai" | "iva"),
        _ => strsim::damerau_levenshtein(&key, known) <= known.len().div_ceil(4),
    })
}

fn fill(
    mut case: Case,
    input: &JsString<'_>,
    base: Option<&JsString<'_>>,
    ops: &[Vec<JsString<'_>>],
    listed_surrogates: Option<Vec<String>>,
) -> Result<Case, String> {
    case.input = input.to_scalar_values().into_owned();
    case.base = base.map(|base| base.to_scalar_values().into_owned());
    if !case.fits_entry_point() {
        return Err(format!("\"via\": \"{}\" takes neither a base nor an encoding", case.via));
    }
    for parts in ops {
        let parts: Vec<_> = parts.iter().map(JsString::to_scalar_values).collect();
        let parts: Vec<_> = parts.iter().map(AsRef::as_ref).collect();
        let [name, arguments @ ..] = &parts[..] else {
            return Err("an op is empty; expected one such as [\"pathname\", \"/a\"]".to_owned());
        };
        let op = parse_op(name, arguments)?;
        if !case.via.has(op) {
            let lack =
                if case.via.is_element() { "an element has no" } else { "it gives no URL for" };
            return Err(format!("this op cannot go with \"via\": \"{}\": {lack} {name}", case.via));
        }
        case.push_op(op);
    }
    let arguments = ops.iter().flat_map(|parts| &parts[1..]);
    let texts = [input].into_iter().chain(base).chain(arguments);
    let mut units: Vec<_> = texts.flat_map(JsString::replaced_units).collect();
    if let Some(listed) = listed_surrogates {
        if units.iter().any(|&unit| unit != REPLACEMENT) {
            return Err("a case cannot have both \"surrogates\" and lone surrogates".to_owned());
        }
        units = listed.iter().map(|hex| parse_unit(hex)).collect::<Result<_, _>>()?;
    }
    case.set_surrogates(units);
    Ok(case)
}

fn parse_unit(hex: &str) -> Result<u16, String> {
    match u16::from_str_radix(hex, 16) {
        Ok(unit @ (0xD800..=0xDFFF | REPLACEMENT)) => Ok(unit),
        _ => Err(format!(
            "\"surrogates\" holds {}; expected \"d800\" to \"dfff\", or \"fffd\"",
            text::quoted(&text::abridged(hex, 20))
        )),
    }
}

/// The setter with this name, or a message that there is none.
pub fn parse_setter(name: &str) -> Result<Setter, String> {
    Setter::from_name(name).ok_or_else(|| {
        let names: Vec<_> = Setter::ALL.iter().map(|setter| setter.name()).collect();
        text::unknown("setter", name, &names)
    })
}

/// The op with this name and these arguments, or a message that says why there is none.
#[doc(hidden)]
pub fn parse_op<'a>(name: &str, arguments: &[&'a str]) -> Result<Op<'a>, String> {
    if let Some(op) = Op::from_parts(name, arguments) {
        return Ok(op);
    }
    refuse_navigation("op", name)?;
    let wanted = match CALLS.iter().find(|(call, _)| *call == name) {
        Some((_, wanted)) => wanted,
        None if name.contains('.') || name == "searchParams" || arguments.len() != 1 => {
            if Setter::from_name(name).is_none() {
                return Err(unknown_op(name));
            }
            "one value"
        }
        None => parse_setter(name).map(|_| "one value")?,
    };
    Err(format!("the op \"{name}\" takes {wanted}, but has {}", arguments.len()))
}

fn unknown_op(name: &str) -> String {
    // The calls' names are so alike that the closest of them would be no hint.
    let calls = CALLS.map(|(call, _)| call).join(", ");
    format!(
        "unknown op {}; expected a setter or one of {calls}",
        text::quoted(&text::abridged(name, 60))
    )
}

/// The entry point with this name, or a message that there is none.
#[doc(hidden)]
pub fn parse_via(name: &str) -> Result<Via, String> {
    refuse_navigation("via", name)?;
    Via::from_name(name).ok_or_else(|| {
        let names: Vec<_> = Via::ALL.iter().map(|via| via.name()).collect();
        text::unknown("via", name, &names)
    })
}

fn refuse_navigation(kind: &str, name: &str) -> Result<(), String> {
    const CONNECTING: [&str; 7] =
        ["location", "open", "xhr", "xmlhttprequest", "sendbeacon", "fetch", "click"];
    if name.split('.').any(|word| CONNECTING.iter().any(|it| it.eq_ignore_ascii_case(word))) {
        return Err(format!(
            "the {kind} {} is not supported: it would navigate or connect, and urlproof never does",
            text::quoted(&text::abridged(name, 60))
        ));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_case_is_stored_and_sent_with_all_that_it_has() {
        let line = r#"{"input":"\ufffd\ud800","ops":[["hash","a"],["searchParams.delete","\udc00"],["searchParams.sort"],["port",""]],"via":"parse"}"#;
        let case: Case = serde_json::from_str(line).unwrap();
        assert_eq!((case.ops.len(), case.all_ops().count()), (1, 4));
        assert_eq!(case.surrogates(), [0xFFFD, 0xD800, 0xDC00]);
        assert_eq!(case.to_line(true), line);
        assert_eq!(case.to_line(false), line.replace("d800", "fffd").replace("dc00", "fffd"));
        let stored = serde_json::to_value(&case).unwrap();
        assert_eq!(serde_json::from_value::<Case>(stored).unwrap(), case);
    }

    #[test]
    fn no_edit_makes_two_lone_surrogates_a_pair() {
        let mut case: Case = serde_json::from_str(r#"{"input":"\ud83d-\ude00"}"#).unwrap();
        case.input = case.input.replace('-', "");
        assert_eq!(case.to_line(true), r#"{"input":"\ud83d\ufffd"}"#);
    }

    #[test]
    fn what_cannot_be_run_is_named() {
        for (rest, message) in [
            (r#""via": "Location""#, r#"the via "Location" is not supported"#),
            (r#""via": "canparse""#, r#"unknown via "canparse"; did you mean "canParse"?"#),
            (r#""Via": "a""#, r#"unknown key "Via""#),
            (r#""ops": [["location.assign", "a"]]"#, r#"the op "location.assign" is not"#),
            (r#""ops": [["searchParams.get", "a"]]"#, r#"unknown op "searchParams.get"; expected"#),
            (r#""ops": [["pathnam", "a"]]"#, r#"unknown setter "pathnam"; did you mean"#),
            (r#""ops": [["hash", "a", "b"]]"#, r#"the op "hash" takes one value, but has 2"#),
            (r#""ops": [["searchParams.set", "a"]]"#, "takes a name and a value, but has 1"),
            (r#""ops": [[]]"#, "an op is empty"),
            (
                r#""ops": [["searchParams.sort"]], "via": "a""#,
                "an element has no searchParams.sort",
            ),
            (r#""via": "canParse", "ops": [["hash", ""]]"#, "it gives no URL for hash"),
            (r#""via": "URLSearchParams", "ops": [["search", ""]]"#, "it gives no URL for search"),
            (r#""via": "URLSearchParams", "base": "a:""#, "takes neither a base nor an encoding"),
            (r#""encoding": "big5", "via": "URLSearchParams""#, "neither a base nor an encoding"),
            (r#""surrogates": ["41"]"#, r#""surrogates" holds "41""#),
        ] {
            let error = serde_json::from_str::<Case>(&format!(r#"{{"input": "", {rest}}}"#));
            let error = error.unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
