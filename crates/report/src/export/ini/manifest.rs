//! The layout of a wptrunner manifest: which lines belong to which section or key.

use std::ops::Range;

/// A file, line by line. Each line keeps its end.
pub(super) struct Manifest<'a> {
    pub(super) lines: Vec<&'a str>,
    pub(super) nodes: Vec<Node>,
}

/// A line with the lines that are indented under it.
pub(super) struct Node {
    pub(super) kind: Kind,
    pub(super) indent: usize,
    /// From its own line to the last one under it that is not blank or a comment.
    pub(super) lines: Range<usize>,
    pub(super) children: Vec<Node>,
}

#[derive(PartialEq, Eq)]
pub(super) enum Kind {
    /// A heading, unescaped.
    Section(String),
    Key(String),
    /// A line under a key: a condition with its value, or the value for all else.
    Value,
}

/// The number of a line, and what is wrong with it.
pub(super) type Malformed = (usize, &'static str);

impl<'a> Manifest<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self, Malformed> {
        let lines: Vec<_> = text.split_inclusive('\n').collect();
        if let Some(index) = lines.iter().position(|line| line.trim_end().contains('\r')) {
            return Err((index + 1, "wptrunner does not take a lone CR as the end of a line"));
        }
        let mut manifest = Self { lines, nodes: Vec::new() };
        manifest.nodes = manifest.block(&mut 0, None, false)?;
        Ok(manifest)
    }

    /// The nodes from line `next` on that are indented further than `outer`.
    fn block(
        &self,
        next: &mut usize,
        outer: Option<usize>,
        is_under_key: bool,
    ) -> Result<Vec<Node>, Malformed> {
        /// A test has subtests, these have keys, and a key has values. More is a broken file.
        const MAX_INDENT: usize = 200;

        let mut nodes = Vec::<Node>::new();
        while let Some(start) = (*next..self.lines.len()).find(|&it| !is_trivia(self.lines[it])) {
            let content = self.lines[start].trim_start_matches(' ');
            let indent = self.lines[start].len() - content.len();
            if Some(indent) <= outer {
                break;
            }
            let is_aligned =
                nodes.first().map_or(outer.is_some() || indent == 0, |it| it.indent == indent);
            if !is_aligned || indent > MAX_INDENT || content.starts_with('\t') {
                return Err((start + 1, "the indentation matches no line above"));
            }
            let kind = match content.strip_prefix('[') {
                _ if is_under_key => Kind::Value,
                Some(heading) => Kind::Section(
                    unescape_heading(heading)
                        .ok_or((start + 1, "the heading is cut off or has a broken escape"))?,
                ),
                None => match content.split_once(':') {
                    Some((key, _)) => Kind::Key(key.trim_end().to_owned()),
                    None => {
                        return Err((start + 1, "this is neither a [heading] nor a key: value"));
                    }
                },
            };
            let is_section = matches!(kind, Kind::Section(_));
            *next = if is_section { start + 1 } else { self.end_of_value(start)? };
            let children = self.block(next, Some(indent), !is_section)?;
            nodes.push(Node { kind, indent, lines: start..*next, children });
        }
        Ok(nodes)
    }

    /// A list may go on over lines, whatever their indentation.
    fn end_of_value(&self, start: usize) -> Result<usize, Malformed> {
        let (mut is_in_list, mut may_open) = (false, true);
        for (index, line) in self.lines.iter().enumerate().skip(start) {
            let (mut chars, mut quote) = (line.chars(), None);
            while let Some(c) = chars.next() {
                match (quote, c) {
                    (_, '\\') => _ = chars.next(),
                    (Some(open), _) => quote = quote.filter(|_| c != open),
                    (None, '#') => break,
                    (None, '"' | '\'') if may_open || !is_in_list => quote = Some(c),
                    (None, '[') if may_open => is_in_list = true,
                    (None, ']') => is_in_list = false,
                    _ => {}
                }
                may_open = matches!(c, ':' | ',' | '[') || may_open && c.is_whitespace();
            }
            if !is_in_list {
                return Ok(index + 1);
            }
        }
        Err((start + 1, "the list is never closed"))
    }
}

impl Node {
    pub(super) fn heading(&self) -> Option<&str> {
        match &self.kind {
            Kind::Section(heading) => Some(heading),
            _ => None,
        }
    }
}

pub(super) fn key<'a>(nodes: &'a [Node], name: &str) -> Option<&'a Node> {
    nodes.iter().find(|node| matches!(&node.kind, Kind::Key(key) if key == name))
}

/// Whether the line is blank or only a comment.
pub(super) fn is_trivia(line: &str) -> bool {
    line.trim_start().chars().next().is_none_or(|c| c == '#')
}

/// The name in a heading, given what follows its `[`.
fn unescape_heading(heading: &str) -> Option<String> {
    let (mut name, mut chars) = (String::new(), heading.trim_end().chars());
    loop {
        name.push(match chars.next()? {
            ']' => return Some(name),
            '\\' => {
                let escape = chars.next()?;
                let digits = [('x', 2), ('u', 4), ('U', 6)].into_iter().find(|it| it.0 == escape);
                match (digits, "abtnvfr".find(escape)) {
                    (Some((_, count)), _) => {
                        let digits: String = chars.by_ref().take(count).collect();
                        let value = u32::from_str_radix(&digits, 16).ok()?;
                        // Older files have lone surrogates, which match no name of today.
                        char::from_u32(value).unwrap_or('\u{FFFF}')
                    }
                    (_, Some(place)) => char::from(7 + place as u8),
                    _ => escape,
                }
            }
            c => c,
        });
    }
}

/// What stands between the brackets of a heading.
pub(super) fn escape_heading(name: &str) -> String {
    let escape = |c: char| match c {
        '\\' | ']' => format!("\\{c}"),
        '\x07'..='\r' => format!("\\{}", char::from(b"abtnvfr"[c as usize - 7])),
        '\0'..='\x1F' | '\u{80}'..='\u{9F}' => format!("\\x{:02x}", u32::from(c)),
        '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
            format!("\\u{:04x}", u32::from(c))
        }
        _ => c.to_string(),
    };
    name.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_comes_back_from_its_heading() {
        let name: String = ('\0'..'\u{2100}').chain(['😀', ' ']).collect();
        assert_eq!(unescape_heading(&format!("{}] # c\r\n", escape_heading(&name))), Some(name));
        assert_eq!(unescape_heading(r"\U01F600\:]").as_deref(), Some("😀:"));
    }

    #[test]
    fn a_broken_file_is_refused_at_its_line() {
        for text in [
            "[a]\n  [b\\]",
            "[a]\n<<<<<<< HEAD",
            "[a]\n  bug: [1,\n2",
            "[a]\n\t[b]",
            "\n  [a]",
            "[a]\n[b]\r[c]",
        ] {
            assert_eq!(Manifest::parse(text).err().map(|(line, _)| line), Some(2), "{text:?}");
        }
    }
}
