//! Reads a crate's files, and writes copies of them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// The text of each file of a crate, by its path in the crate's `src`.
pub(crate) type Sources = BTreeMap<PathBuf, String>;

pub(crate) fn read(root: &Path) -> Sources {
    let (mut sources, mut folders) = (Sources::new(), vec![PathBuf::new()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(root.join(&folder)).expect("the crate is readable") {
            let entry = entry.expect("the crate is readable");
            let path = folder.join(entry.file_name());
            if entry.path().is_dir() {
                folders.push(path);
            } else {
                sources.insert(path, fs::read_to_string(entry.path()).expect("the crate is text"));
            }
        }
    }
    sources
}

/// The crate as the module whose items' paths begin with `prefix`, without its tests.
pub(crate) fn as_module(sources: &Sources, prefix: &str) -> Sources {
    let convert = |source: &str| {
        let code: Vec<_> = source.lines().filter(|line| !line.starts_with("//!")).collect();
        code.join("\n").replace("#[cfg(test)]", "#[cfg(false)]").replace("crate::", prefix)
    };
    sources.iter().map(|(path, source)| (path.clone(), convert(source))).collect()
}

pub(crate) fn write_all(root: &Path, sources: &Sources) {
    sources.iter().for_each(|(path, source)| write(&root.join(path), source));
}

pub(crate) fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().expect("it is in a folder"))
        .and_then(|()| fs::write(path, text))
        .expect("OUT_DIR is writable");
}
