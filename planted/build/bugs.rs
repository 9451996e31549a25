//! Applies the patches of `bugs.txt` to a copy of the model.

use std::path::Path;

use crate::sources::Sources;

/// Returns the names of the bugs, in the order of their numbers.
pub(crate) fn apply<'a>(patches: &'a str, sources: &mut Sources) -> Vec<&'a str> {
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
            .get_mut(Path::new(file))
            .unwrap_or_else(|| panic!("{name}: the model has no {file}"));
        let range = find_once(source, wanted)
            .unwrap_or_else(|| panic!("{name}: {file} does not have `{wanted}` exactly once"));
        let replacement = replacement
            .replace("BUG", &format!("crate::bugs::is_on({})", names.len()))
            .replace("FOUND", &source[range.clone()]);
        source.replace_range(range, &replacement);
        names.push(name);
    }
    names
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
