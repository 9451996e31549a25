//! Makes two copies of the model: one with the patches of `bugs.txt`, and one with the mutants.
//! `real/build.rs` uses the same mutator on real parsers.

mod bugs;
mod changes;
mod constants;
mod mutate;
mod patterns;
mod scope;
mod source_text;
mod sources;
mod tracing;

use std::path::{Path, PathBuf};
use std::{env, fs};

use self::scope::Scope;
use self::sources::{as_module, write, write_all};

const MODEL: &str = "../crates/spec/src";
const ADAPTERS: &str = "../crates/engines/src/builtin";

fn main() {
    println!("cargo::rerun-if-changed=bugs.txt\ncargo::rerun-if-changed={MODEL}");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let model = sources::read(Path::new(MODEL));

    let mut copy = as_module(&model, "crate::patched::model::");
    let patches = fs::read_to_string("bugs.txt").expect("bugs.txt is readable");
    let bugs = bugs::apply(&patches, &mut copy);
    write(&out.join("bugs.rs"), &format!("&{bugs:?}"));
    write_all(&out.join("patched"), &copy);

    let mut copy = as_module(&model, "crate::mutated::model::");
    let mut mutants = Vec::new();
    mutate::apply(&mut copy, Scope::Model, &mut mutants);
    write(&out.join("mutants.rs"), &format!("&{mutants:?}"));
    write_all(&out.join("mutated"), &copy);

    // The real parsers' mutants are run by the same code as the built-in engines.
    println!("cargo::rerun-if-changed={ADAPTERS}");
    let adapters = sources::read(Path::new(ADAPTERS));
    let mut adapters = as_module(&adapters, "urlproof_engines::");
    for source in adapters.values_mut() {
        *source = source
            .replace("use urlproof_parser::", "use urlproof_real_mutants::parser::")
            .replace("use url::", "use urlproof_real_mutants::url::")
            .replace("case.resolved_encoding()", "crate::observe_real::encoding_of(case)");
    }
    write_all(&out.join("adapters"), &adapters);
}
