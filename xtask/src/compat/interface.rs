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
    /// For a type that one library exports and another defines, its name in each. A type that has
    /// moved between libraries is still the same type.
    moves: BTreeMap<String, String>,
}

impl Interface {
    /// Takes rustdoc's JSON of each library. An item that one exports from another is followed.
    pub(super) fn of_crates(crates: &[Value]) -> Result<Self> {
        let mut interface = Self::default();
        for docs in crates {
            let known = interface.len();
            let mut reader =
                Reader { crates, docs, interface: &mut interface, owner: String::new() };
            let root = reader.lookup(&docs["root"]);
            reader.members(name(root), root);
            ensure!(
                interface.len() > known,
                "rustdoc's JSON of format {} is not understood",
                docs["format_version"]
            );
        }
        Ok(interface)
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
        let broken = |(subject, was): (&String, &String)| {
            let moved_impl = || later.facts.get(&later.after_moves(subject));
            match later
                .facts
                .get(subject)
                .or_else(|| subject.starts_with("impl ").then(moved_impl)?)
            {
                None => Some(format!("{subject} is gone")),
                Some(now) if now != was && *now != later.after_moves(was) => {
                    Some(format!("{subject} has changed\n  was {was}\n  now {now}"))
                }
                Some(_) => None,
            }
        };
        self.facts.iter().filter_map(broken).collect()
    }

    /// `text`, with each type named after the library that defines it here.
    fn after_moves(&self, text: &str) -> String {
        let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
        let words = text.split_inclusive(|c| !is_in_name(c) && c != ':').map(|word| {
            let name = word.trim_end_matches(|c| !is_in_name(c));
            self.moves.get(name).map_or(name, String::as_str).to_owned() + &word[name.len()..]
        });
        words.collect()
    }
}

struct Reader<'a, 'i> {
    crates: &'a [Value],
    /// The one of them whose ids are being read.
    docs: &'a Value,
    interface: &'i mut Interface,
    /// What `Self` stands for.
    owner: String,
}

impl<'a> Reader<'a, '_> {
    /// Null for an item of another crate, or a private one.
    fn lookup(&self, id: &Value) -> &'a Value {
        &self.docs["index"][id.to_string()]
    }

    /// The docs of the library that defines an item, and the item there.
    fn definition(&self, id: &Value) -> Option<(&'a Value, &'a Value)> {
        if !self.lookup(id).is_null() {
            return Some((self.docs, self.lookup(id)));
        }
        let wanted = &self.docs["paths"][id.to_string()];
        let is_wanted = |it: &Value| {
            it["crate_id"] == 0 && it["path"] == wanted["path"] && it["kind"] == wanted["kind"]
        };
        self.crates.iter().find_map(|docs| {
            let (id, _) = docs["paths"].as_object()?.iter().find(|(_, it)| is_wanted(it))?;
            Some((docs, docs["index"].get(id)?))
        })
    }

    fn note(&mut self, subject: impl Into<String>, fact: impl Into<String>) {
        self.interface.facts.insert(subject.into(), fact.into());
    }

    /// The items of a module, or the variants of an enum that is imported with a glob.
    fn members(&mut self, path: &str, parent: &'a Value) {
        let inner = &parent["inner"];
        for id in list(&inner["module"]["items"]).chain(list(&inner["enum"]["variants"])) {
            let member = self.lookup(id);
            let import = &member["inner"]["use"];
            if import.is_null() {
                if member["inner"]["module"]["is_stripped"] != true {
                    self.item(&format!("{path}::{}", name(member)), member);
                }
            } else if let Some((docs, target)) = self.definition(&import["id"]) {
                let importer = std::mem::replace(&mut self.docs, docs);
                if import["is_glob"] == true {
                    self.members(path, target);
                } else {
                    self.item(&format!("{path}::{}", name(import)), target);
                }
                self.docs = importer;
            } else {
                self.note(format!("{path}::{}", name(import)), self.type_name(&import["id"]));
            }
        }
    }

    fn item(&mut self, path: &str, item: &'a Value) {
        let Some((kind, inner)) = item["inner"].as_object().and_then(|it| it.iter().next()) else {
            return;
        };
        if ["struct", "enum", "trait", "union"].contains(&kind.as_str()) {
            let exported = format!("{}::{}", path.split("::").next().unwrap_or(path), name(item));
            let defined = self.type_name(&item["id"]);
            self.interface.moves.extend((exported != defined).then_some((exported, defined)));
        }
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
