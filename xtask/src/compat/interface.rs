//! Reads rustdoc's JSON as facts that a user's code may rely on.
//!
//! A later version is compatible if every fact still holds. That errs on the safe side: a signature
//! that was only made more general counts as changed.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use serde_json::Value;

/// Traits that rustdoc lists, but that no stable code can name.
const UNNAMEABLE_TRAITS: [&str; 3] = ["Freeze", "UnsafeUnpin", "StructuralPartialEq"];

/// Keys of rustdoc's JSON that only wrap their value.
const WRAPPERS: [&str; 9] = [
    "resolved_path",
    "angle_bracketed",
    "args",
    "type",
    "primitive",
    "generic",
    "trait_bound",
    "trait",
    "struct_field",
];

/// What each public path, or an aspect of it, is.
#[derive(Default)]
pub(super) struct Interface {
    facts: BTreeMap<String, String>,
}

impl Interface {
    pub(super) fn add_crate(&mut self, docs: &Value) -> Result<()> {
        let known = self.len();
        let mut reader = Reader { docs, facts: &mut self.facts, owner: String::new() };
        let root = reader.lookup(&docs["root"]);
        reader.members(name(root), root);
        ensure!(
            self.len() > known,
            "rustdoc's JSON of format {} is not understood",
            docs["format_version"]
        );
        Ok(())
    }

    /// Takes the output of `cargo metadata`.
    pub(super) fn add_features(&mut self, metadata: &Value) {
        for package in list(&metadata["packages"]).filter(|package| package["publish"].is_null()) {
            let features = &package["features"];
            for feature in features.as_object().into_iter().flat_map(|it| it.keys()) {
                self.facts.insert(format!("{}: feature {feature}", name(package)), String::new());
            }
            for feature in list(&features["default"]) {
                self.facts.insert(format!("{}: default {feature}", name(package)), String::new());
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.facts.len()
    }

    /// A message for each fact that does not hold in `later`.
    pub(super) fn breaks_in(&self, later: &Self) -> Vec<String> {
        let broken = |(subject, was): (&String, &String)| match later.facts.get(subject) {
            None => Some(format!("{subject} is gone")),
            Some(now) if now != was => {
                Some(format!("{subject} has changed\n  was {was}\n  now {now}"))
            }
            Some(_) => None,
        };
        self.facts.iter().filter_map(broken).collect()
    }
}

struct Reader<'a> {
    docs: &'a Value,
    facts: &'a mut BTreeMap<String, String>,
    /// What `Self` stands for.
    owner: String,
}

impl<'a> Reader<'a> {
    /// Null for an item of another crate, or a private one.
    fn lookup(&self, id: &Value) -> &'a Value {
        &self.docs["index"][id.to_string()]
    }

    fn note(&mut self, subject: impl Into<String>, fact: impl Into<String>) {
        self.facts.insert(subject.into(), fact.into());
    }

    /// The items of a module, or the variants of an enum that is imported with a glob.
    fn members(&mut self, path: &str, parent: &'a Value) {
        let inner = &parent["inner"];
        for id in list(&inner["module"]["items"]).chain(list(&inner["enum"]["variants"])) {
            let member = self.lookup(id);
            let import = &member["inner"]["use"];
            let target = self.lookup(&import["id"]);
            if import.is_null() {
                if member["inner"]["module"]["is_stripped"] != true {
                    self.item(&format!("{path}::{}", name(member)), member);
                }
            } else if target.is_null() {
                self.note(format!("{path}::{}", name(import)), self.type_name(&import["id"]));
            } else if import["is_glob"] == true {
                self.members(path, target);
            } else {
                self.item(&format!("{path}::{}", name(import)), target);
            }
        }
    }

    fn item(&mut self, path: &str, item: &'a Value) {
        let Some((kind, inner)) = item["inner"].as_object().and_then(|it| it.iter().next()) else {
            return;
        };
        let is_exhaustive = !list(&item["attrs"]).any(|it| it == "non_exhaustive");
        let mut fact = vec![kind.clone(), self.render(&inner["generics"])];
        match kind.as_str() {
            "module" => self.members(path, item),
            "struct" | "variant" => self.fields(path, &inner["kind"], is_exhaustive),
            "enum" => self.variants(path, inner, is_exhaustive),
            "trait" => self.trait_items(path, inner),
            "function" => {
                let sig = &inner["sig"];
                let inputs: Vec<_> = list(&sig["inputs"]).map(|it| self.render(&it[1])).collect();
                fact.push(format!("({}) -> {}", inputs.join(", "), self.render(&sig["output"])));
                let flags = ["is_unsafe", "is_async"].into_iter();
                fact.extend(flags.filter(|&it| inner["header"][it] == true).map(String::from));
                if inner["header"]["is_const"] == true {
                    self.note(format!("{path}: const"), "");
                }
            }
            "struct_field" => fact.push(self.render(inner)),
            _ => fact.extend([self.render(&inner["type"]), self.render(&inner["bounds"])]),
        }
        fact.retain(|part| !part.is_empty());
        self.note(path, fact.join(" "));
        for id in list(&inner["impls"]).chain(list(&inner["implementations"])) {
            self.implementation(path, &self.lookup(id)["inner"]["impl"]);
        }
    }

    fn fields(&mut self, path: &str, kind: &'a Value, is_exhaustive: bool) {
        let named = kind.get("plain").or(kind.get("struct")).unwrap_or(&Value::Null);
        let ids = list(&kind["tuple"]).chain(list(&named["fields"]));
        let fields: Vec<_> = ids.map(|id| self.lookup(id)).collect();
        for field in fields.iter().filter(|field| !field.is_null()) {
            self.item(&format!("{path}.{}", name(field)), field);
        }
        if is_exhaustive && named["has_stripped_fields"] != true && !fields.contains(&&Value::Null)
        {
            let form = if kind.is_string() {
                "unit"
            } else if named.is_null() {
                "tuple"
            } else {
                "named"
            };
            self.note(format!("{path}: literal"), format!("{form} {}", sorted_names(fields)));
        }
    }

    fn variants(&mut self, path: &str, inner: &'a Value, is_exhaustive: bool) {
        let variants: Vec<_> = list(&inner["variants"]).map(|id| self.lookup(id)).collect();
        let can_be_cast = variants.iter().all(|it| it["inner"]["variant"]["kind"] == "plain");
        let mut number = -1_i128;
        for variant in &variants {
            let path = format!("{path}::{}", name(variant));
            self.item(&path, variant);
            let explicit = variant["inner"]["variant"]["discriminant"]["value"].as_str();
            number = explicit.and_then(|value| value.parse().ok()).unwrap_or(number + 1);
            if can_be_cast {
                self.note(format!("{path}: number"), number.to_string());
            }
        }
        if is_exhaustive {
            self.note(format!("{path}: exhaustive match"), sorted_names(variants));
        }
    }

    fn trait_items(&mut self, path: &str, inner: &'a Value) {
        self.owner = "Self".to_owned();
        let mut required = Vec::new();
        for member in list(&inner["items"]).map(|id| self.lookup(id)).collect::<Vec<_>>() {
            self.item(&format!("{path}::{}", name(member)), member);
            let has_default = member["inner"]["function"]["has_body"] == true
                || !member["inner"]["assoc_type"]["type"].is_null()
                || !member["inner"]["assoc_const"]["value"].is_null();
            required.extend((!has_default).then_some(member));
        }
        let bounds = self.render(&inner["bounds"]);
        self.note(format!("{path}: requirements"), format!("{} {bounds}", sorted_names(required)));
        if inner["is_dyn_compatible"] == true {
            self.note(format!("{path}: dyn"), "");
        }
    }

    fn implementation(&mut self, path: &str, block: &'a Value) {
        let trait_name = block["trait"]["path"].as_str();
        if block["is_negative"] == true
            || !block["blanket_impl"].is_null()
            || trait_name.is_some_and(|name| UNNAMEABLE_TRAITS.contains(&name))
        {
            return;
        }
        self.owner = self.render(&block["for"]);
        let members: Vec<_> = list(&block["items"]).map(|id| self.lookup(id)).collect();
        if trait_name.is_none() {
            for member in members {
                self.item(&format!("{path}::{}", name(member)), member);
            }
        } else {
            let subject = format!("impl {} for {}", self.render(&block["trait"]), self.owner);
            for member in members.into_iter().filter(|it| !it["inner"]["assoc_type"].is_null()) {
                self.item(&format!("{subject}: {}", name(member)), member);
            }
            self.note(subject, self.render(&block["generics"]));
        }
    }

    /// A type, a bound or generics as text, without what differs between two runs of rustdoc.
    fn render(&self, value: &Value) -> String {
        let parts: Vec<_> = match value {
            Value::Null | Value::Bool(false) => return String::new(),
            Value::String(text) if text == "Self" => return self.owner.clone(),
            // An elided lifetime means the same written or not, and `none` is a bound's modifier.
            Value::String(text) if text == "'_" || text == "none" => return String::new(),
            Value::String(text) => return text.clone(),
            Value::Bool(true) | Value::Number(_) => return value.to_string(),
            Value::Object(_) if value["tuple"].as_array().is_some_and(Vec::is_empty) => {
                return "()".to_owned();
            }
            Value::Array(items) => items.iter().map(|item| self.render(item)).collect(),
            Value::Object(_) if !value["id"].is_null() => {
                let (name, arguments) = (self.type_name(&value["id"]), self.render(&value["args"]));
                return if arguments.is_empty() { name } else { format!("{name}<{arguments}>") };
            }
            // The parameter behind an `impl Trait`, which the argument shows as well.
            Value::Object(_) if value["kind"]["type"]["is_synthetic"] == true => Vec::new(),
            Value::Object(entries) => (entries.iter())
                .map(|(key, value)| match self.render(value) {
                    text if text.is_empty() || WRAPPERS.contains(&key.as_str()) => text,
                    text => format!("{key}({text})"),
                })
                .collect(),
        };
        parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
    }

    /// The crate and the name. The modules between may be private, and so may change.
    fn type_name(&self, id: &Value) -> String {
        let path = &self.docs["paths"][id.to_string()]["path"];
        let segments: Vec<_> = list(path).filter_map(Value::as_str).collect();
        match segments[..] {
            [first, .., last] => format!("{first}::{last}"),
            _ => segments.concat(),
        }
    }
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn name(item: &Value) -> &str {
    item["name"].as_str().unwrap_or_default()
}

fn sorted_names(items: Vec<&Value>) -> String {
    let mut names: Vec<_> = items.into_iter().map(name).collect();
    names.sort_unstable();
    format!("{{{}}}", names.join(", "))
}
