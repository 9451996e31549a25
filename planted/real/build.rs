//! Makes copies of the in-house parser and of the `url` and `idna` crates that hold their mutants.

#![allow(dead_code, reason = "the mutator is shared with the model's build script")]

#[path = "../build/changes.rs"]
mod changes;
#[path = "../build/constants.rs"]
mod constants;
#[path = "../build/mutate.rs"]
mod mutate;
#[path = "../build/patterns.rs"]
mod patterns;
#[path = "../build/scope.rs"]
mod scope;
#[path = "../build/source_text.rs"]
mod source_text;
#[path = "../build/sources.rs"]
mod sources;
#[path = "../build/tracing.rs"]
mod tracing;

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use self::scope::Scope;
use self::sources::Sources;

const PARSER: &str = "../../crates/parser/src";

/// What each copy has in place of its crate's text.
const REPLACEMENTS: &[(&str, &str)] = &[
    // In a mutant, what makes these safe no longer holds.
    ("core::str::from_utf8_unchecked", "crate::switch::checked_str"),
    ("String::from_utf8_unchecked", "crate::switch::checked_string"),
    // Users run release builds.
    ("debug_assert!", "ignore!"),
    ("debug_assert_eq!", "ignore!"),
    ("debug_assert_ne!", "ignore!"),
    ("cfg!(debug_assertions)", "cfg!(false)"),
    // Inlined, the switches would take minutes to compile.
    ("#[inline(always)]", ""),
    ("#[inline]", ""),
    ("feature = \"serde\"", "false"),
    ("feature = \"std\"", "true"),
    ("feature = \"alloc\"", "true"),
    ("feature = \"compiled_data\"", "true"),
    ("feature = \"encoding\"", "true"),
];

fn main() {
    println!("cargo::rerun-if-changed={PARSER}");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let packages = packages();
    let mut mutants = Vec::new();
    for name in ["parser", "url", "idna"] {
        let folder = if name == "parser" { PARSER.into() } else { source_folder(&packages, name) };
        let mut copy = copy(&folder, name);
        mutate::apply(&mut copy, Scope::Crate(name), &mut mutants);
        sources::write_all(&out.join(name), &copy);
    }
    let rows = mutants.iter().map(|it| format!("(Kind::{:?}, {:?}),\n", it.kind, it.name));
    sources::write(&out.join("changes.rs"), &format!("&[{}]", String::from_iter(rows)));
}

fn copy(folder: &Path, name: &str) -> Sources {
    let mut copy = sources::as_module(&sources::read(folder), &format!("crate::{name}::"));
    for source in copy.values_mut() {
        for (old, new) in REPLACEMENTS {
            *source = source.replace(old, new);
        }
        // The in-house parser keeps the real `idna`, so that each mutant belongs to one engine.
        if name == "url" {
            *source = source.replace("idna::", "crate::idna::").replace("::crate::", "crate::");
        }
    }
    copy
}

/// Cargo does not tell a build script where another package is, but it can be asked.
fn packages() -> Vec<Value> {
    let variable = |name| env::var_os(name).expect("cargo sets it");
    let output = Command::new(variable("CARGO"))
        .args(["metadata", "--format-version", "1", "--locked", "--filter-platform"])
        .arg(variable("TARGET"))
        .output()
        .expect("cargo runs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let metadata: Value = serde_json::from_slice(&output.stdout).expect("cargo prints JSON");
    metadata["packages"].as_array().expect("it lists the packages").clone()
}

fn source_folder(packages: &[Value], name: &str) -> PathBuf {
    let package = packages.iter().find(|it| it["name"] == name).expect("the workspace uses it");
    Path::new(package["manifest_path"].as_str().expect("it is a path")).with_file_name("src")
}
