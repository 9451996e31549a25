//! Where a text has Markdown's fences, code spans, tables and links.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

/// Only places are taken from the parser. The text itself is read as it was typed, because what is
/// not fenced may be code, in which `*`, `_` and `\` are no markup.
#[derive(Default)]
pub(super) struct Markdown {
    pub(super) fences: Vec<Marked>,
    pub(super) spans: Vec<Marked>,
    /// The cells of each row of each table, the header first.
    pub(super) tables: Vec<Vec<Vec<Range<usize>>>>,
    /// Links with a text of their own, and images.
    pub(super) links: Vec<Range<usize>>,
}

pub(super) struct Marked {
    /// With its backticks.
    pub(super) whole: Range<usize>,
    pub(super) inside: Range<usize>,
    /// The language that a fence names.
    pub(super) label: String,
}

/// Follows the string literals that stand as an argument or after `=` in a line.
#[derive(Default)]
struct Strings {
    /// How far the text has been followed.
    offset: usize,
    open_quote: Option<u8>,
    is_escaped: bool,
    expects_value: bool,
}

impl Strings {
    fn is_open_at(&mut self, text: &str, offset: usize) -> bool {
        for &byte in &text.as_bytes()[self.offset.min(offset)..offset] {
            self.open_quote = match (self.open_quote, byte) {
                (_, b'\n') => None,
                (Some(quote), _) => Some(quote).filter(|_| self.is_escaped || byte != quote),
                (None, b'"' | b'\'') => Some(byte).filter(|_| self.expects_value),
                (None, _) => None,
            };
            self.is_escaped = byte == b'\\' && !self.is_escaped;
            self.expects_value = b"(=,".contains(&byte) || byte == b' ' && self.expects_value;
        }
        self.offset = offset;
        self.open_quote.is_some()
    }
}

impl Markdown {
    pub(super) fn of(text: &str) -> Self {
        let (mut found, mut is_in_fence) = (Self::default(), false);
        let mut strings = Strings::default();
        for (event, whole) in Parser::new_ext(text, Options::ENABLE_TABLES).into_offset_iter() {
            match event {
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                    // People write code on the line of the backticks too.
                    let is_label = |c: char| c.is_alphanumeric() || "+-#_,. =".contains(c);
                    let opening = text[whole.clone()].split('\n').next().unwrap_or_default();
                    let skipped = match info.chars().all(is_label) {
                        true => opening.len(),
                        false => opening.len() - opening.trim_start_matches(['`', '~']).len(),
                    };
                    let inside = whole.start + skipped..whole.start + opening.len();
                    let label = info.split([' ', ',']).next().unwrap_or_default().to_lowercase();
                    found.fences.push(Marked { whole, inside, label });
                    is_in_fence = true;
                }
                Event::Text(_) if is_in_fence && let Some(fence) = found.fences.last_mut() => {
                    fence.inside.end = fence.inside.end.max(whole.end);
                }
                Event::End(TagEnd::CodeBlock) => is_in_fence = false,
                // Two backticks in the strings of code that is not fenced mark nothing.
                Event::Code(_) if strings.is_open_at(text, whole.start) => {}
                Event::Code(_) => {
                    strings = Strings { offset: whole.end, ..Strings::default() };
                    let ticks =
                        text[whole.clone()].bytes().take_while(|&byte| byte == b'`').count();
                    let inside = whole.start + ticks..whole.end - ticks;
                    found.spans.push(Marked { whole, inside, label: String::new() });
                }
                Event::Start(Tag::Table(_)) => found.tables.push(Vec::new()),
                Event::Start(Tag::TableHead | Tag::TableRow) => {
                    found.tables.last_mut().into_iter().for_each(|table| table.push(Vec::new()));
                }
                Event::Start(Tag::TableCell) => {
                    if let Some(row) = found.tables.last_mut().and_then(|table| table.last_mut()) {
                        row.push(whole);
                    }
                }
                Event::Start(Tag::Link { .. } | Tag::Image { .. })
                    if !text[whole.clone()].starts_with('<') =>
                {
                    found.links.push(whole);
                }
                _ => {}
            }
        }
        found
    }
}

/// The one of `items`, which are in order and apart, whose range has `offset`.
pub(super) fn around<T>(
    items: &[T],
    range: impl Fn(&T) -> &Range<usize>,
    offset: usize,
) -> Option<&T> {
    let next = items.partition_point(|item| range(item).end <= offset);
    items.get(next).filter(|item| range(item).start <= offset)
}
