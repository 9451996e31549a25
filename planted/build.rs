//! Copies the model, and applies the patches of `bugs.txt` to the copy.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-changed=bugs.txt\ncargo::rerun-if-changed=model");
    let mut sources = BTreeMap::new();
    read_folder(Path::new("model"), &mut sources);

    let patches = fs::read_to_string("bugs.txt").expect("bugs.txt is readable");
    let lines: Vec<_> = patches
        .lines()
        .filter(|line| line.starts_with(['=', '-', '+']))
        .map(|line| &line[2..])
        .collect();
    let mut names = Vec::new();
    for patch in lines.chunks(3) {
        let [heading, wanted, replacement] = patch else {
            panic!("a patch has three lines: {patch:?}")
        };
        let (name, file) = heading.split_once(' ').expect("a heading is a name and a file");
        let source = sources
            .get_mut(&Path::new("model").join(file))
            .unwrap_or_else(|| panic!("{name}: the model has no {file}"));
        let range = find_once(source, wanted)
            .unwrap_or_else(|| panic!("{name}: {file} does not have `{wanted}` exactly once"));
        let replacement = replacement
            .replace("BUG", &format!("crate::is_on({})", names.len()))
            .replace("FOUND", &source[range.clone()]);
        source.replace_range(range, &replacement);
        names.push(name);
    }

    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for (path, source) in sources {
        let path = out.join(path);
        fs::create_dir_all(path.parent().expect("it is in a folder"))
            .and_then(|()| fs::write(path, source))
            .expect("OUT_DIR is writable");
    }
    fs::write(out.join("names.rs"), format!("&{names:?}")).expect("OUT_DIR is writable");
}

fn read_folder(folder: &Path, sources: &mut BTreeMap<PathBuf, String>) {
    for entry in fs::read_dir(folder).expect("`model` links to the model's sources") {
        let path = entry.expect("the folder is readable").path();
        if path.is_dir() {
            read_folder(&path, sources);
        } else {
            let source = fs::read_to_string(&path).expect("the source is readable");
            let code: Vec<_> = source.lines().filter(|line| !line.starts_with("//!")).collect();
            sources.insert(path, code.join("\n").replace("crate::", "crate::model::"));
        }
    }
}

/// Ignores white space, and the commas that rustfmt adds before a closing bracket.
fn find_once(source: &str, wanted: &str) -> Option<std::ops::Range<usize>> {
    let significant = |text: &str| -> (Vec<usize>, Vec<u8>) {
        let is_layout = |index: usize, byte: u8| {
            byte.is_ascii_whitespace()
                || byte == b',' && text[index + 1..].trim_start().starts_with(')')
        };
        text.bytes().enumerate().filter(|&(index, byte)| !is_layout(index, byte)).unzip()
    };
    let ((places, haystack), (_, needle)) = (significant(source), significant(wanted));
    let mut starts = haystack
        .windows(needle.len())
        .enumerate()
        .filter(|(_, window)| *window == needle)
        .map(|(start, _)| start);
    let start = starts.next().filter(|_| starts.next().is_none())?;
    Some(places[start]..places[start + needle.len() - 1] + 1)
}
