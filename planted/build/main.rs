//! Makes two copies of the model: one with the patches of `bugs.txt`, and one with the mutants.

mod bugs;
mod changes;
mod mutate;
mod patterns;
mod source_text;
mod tracing;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

const MODEL: &str = "../crates/spec/src";

/// The text of each file of the model, by its path in the model's folder.
type Sources = BTreeMap<PathBuf, String>;

fn main() {
    println!("cargo::rerun-if-changed=bugs.txt\ncargo::rerun-if-changed={MODEL}");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let mut model = Sources::new();
    read_folder(Path::new(""), &mut model);

    let mut copy = as_module(&model, "patched");
    let patches = fs::read_to_string("bugs.txt").expect("bugs.txt is readable");
    let bugs = bugs::apply(&patches, &mut copy);
    write(&out.join("bugs.rs"), &format!("&{bugs:?}"));
    copy.iter().for_each(|(path, source)| write(&out.join("patched").join(path), source));

    let mut copy = as_module(&model, "mutated");
    let mutants = mutate::apply(&mut copy);
    write(&out.join("mutants.rs"), &format!("&{mutants:?}"));
    copy.iter().for_each(|(path, source)| write(&out.join("mutated").join(path), source));
}

fn read_folder(folder: &Path, sources: &mut Sources) {
    for entry in fs::read_dir(Path::new(MODEL).join(folder)).expect("the model is readable") {
        let entry = entry.expect("the model is readable");
        let path = folder.join(entry.file_name());
        if entry.path().is_dir() {
            read_folder(&path, sources);
        } else {
            sources.insert(path, fs::read_to_string(entry.path()).expect("the model is text"));
        }
    }
}

/// The crate as the module `crate::{name}::model`, without its tests.
fn as_module(model: &Sources, name: &str) -> Sources {
    let convert = |source: &str| {
        let code: Vec<_> = source.lines().filter(|line| !line.starts_with("//!")).collect();
        let code = code.join("\n").replace("#[cfg(test)]", "#[cfg(false)]");
        code.replace("crate::", &format!("crate::{name}::model::"))
    };
    model.iter().map(|(path, source)| (path.clone(), convert(source))).collect()
}

fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().expect("it is in a folder"))
        .and_then(|()| fs::write(path, text))
        .expect("OUT_DIR is writable");
}
