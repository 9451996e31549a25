//! Cuts a text into pieces of one language each, with spaces in place of prompts and answers.

use std::ops::Range;

use super::markdown::{Markdown, Marked};
use super::shell;
use crate::reading::Placed;
use crate::script::{Language, Piece, Setting, mentions};
use crate::{NoteKind, lines};

/// The longer of two that begin alike comes first. Markdown's quotations have `>` too.
const PROMPTS: [&str; 10] = [">>>", ">>", ">", "... ", "| ", "js>", "php >", "»", "›", "❯"];
/// How a console's answers, and the lines of a stack trace, begin.
const ANSWERS: [&str; 7] = ["< ", "<- ", "<·", "←", "Uncaught ", "at ", "VM"];
/// Lines that are no code even with a call in them: IPython's answers, and urlproof's own examples.
const ALWAYS_ANSWERS: [&str; 2] = ["Out[", "Until then, "];

#[derive(Default)]
pub(super) struct Pieces {
    pub(super) all: Vec<Piece>,
    /// What was read in another form, or is only output. They are in order.
    pub(super) settled: Vec<Range<usize>>,
    pub(super) notes: Vec<Placed>,
}

struct Cutter<'a> {
    text: &'a str,
    /// That of the code so far. A piece that shows none goes on in it.
    language: Language,
    pieces: Pieces,
}

impl Pieces {
    pub(super) fn of_source(text: &str, language: Language) -> Self {
        let mut cutter = Cutter { text, language, pieces: Self::default() };
        cutter.push(0..text.len(), language, Setting::Code, false);
        cutter.pieces
    }

    pub(super) fn of_report(text: &str, markdown: &Markdown) -> Self {
        let labels = markdown.fences.iter().filter_map(|it| Language::from_label(&it.label));
        let shown = text.lines().filter_map(|line| Language::of_line(line).first().copied());
        let language = shown.chain(labels).find(|&it| it != Language::Other);
        let language = language.unwrap_or(Language::JavaScript);
        let mut cutter = Cutter { text, language, pieces: Self::default() };

        let fences = markdown.fences.iter().map(|it| (it, Setting::Code));
        let spans =
            markdown.spans.iter().filter(|it| is_code(text, it)).map(|it| (it, Setting::Span));
        let mut marked: Vec<_> = fences.chain(spans).collect();
        marked.sort_by_key(|(it, _)| it.whole.start);
        let mut start = 0;
        for (it, setting) in marked {
            cutter.add_with_commands(start..it.whole.start.max(start), "", Setting::Unmarked);
            cutter.add_with_commands(it.inside.clone(), &it.label, setting);
            start = it.whole.end;
        }
        cutter.add_with_commands(start..text.len(), "", Setting::Unmarked);
        cutter.pieces
    }
}

/// Whether a span is code in a sentence. In code that is not fenced, it may be a template or be in a
/// comment, and must not cut that code in two.
fn is_code(text: &str, span: &Marked) -> bool {
    let code = text[span.inside.clone()].trim();
    let before =
        &text[text.ceil_char_boundary(span.whole.start.saturating_sub(200))..span.whole.start];
    let before = before.rsplit('\n').next().unwrap_or_default();
    let is_argument =
        before.strip_suffix('(').is_some_and(|it| it.ends_with(char::is_alphanumeric));
    let is_template =
        is_argument || before.ends_with("raw") || before.trim_end().ends_with(['=', '+']);
    let is_comment = before.trim_start().starts_with("//") || before.contains(" // ");
    let sets_part = code.split_once('=').is_some_and(|(name, _)| {
        name.ends_with(' ')
            && urlproof_engines::Setter::from_name(name.trim_matches([' ', '.'])).is_some()
    });
    let interpolates = code.contains("${") && text[span.whole.clone()].matches('`').count() == 2;
    !(is_template || is_comment || interpolates)
        && (lines::looks_like_call(code) || lines::is_statement(code) || sets_part)
}

impl Cutter<'_> {
    fn add_with_commands(&mut self, range: Range<usize>, label: &str, setting: Setting) {
        let mut start = range.start;
        for shell::Command { language, word, script } in shell::commands(&self.text[range.clone()])
        {
            let word = range.start + word.start..range.start + word.end;
            self.add(start..word.start, label, setting);
            match script {
                Some(code) => self.pieces.all.push(Piece {
                    code,
                    start: word.start,
                    language,
                    setting: Setting::Code,
                }),
                None if mentions(&self.text[word.clone()]).next().is_some() => {
                    self.pieces.notes.push(Placed {
                        kind: NoteKind::NotUnderstood,
                        offset: word.start,
                        message: "only the shell could tell what it makes of this script"
                            .to_owned(),
                    })
                }
                None => {}
            }
            start = word.end;
            self.pieces.settled.push(word);
        }
        self.add(start..range.end, label, setting);
    }

    /// A fence's label holds unless all that its lines show is against it. A transcript without one
    /// may go from one interpreter to the next.
    fn add(&mut self, range: Range<usize>, label: &str, setting: Setting) {
        let code = &self.text[range.clone()];
        let lines = lines::with_offsets(code).map(|(at, line)| (range.start + at, line));
        let shown = || code.lines().map(Language::of_line).filter(|it| !it.is_empty());
        let labelled = Language::from_label(label).filter(|language| {
            *language == Language::Other
                || shown().next().is_none()
                || shown().any(|it| it.contains(language))
        });
        let mut language = labelled.unwrap_or(self.language);
        let (mut start, mut paragraph, mut is_shown) = (range.start, None, false);
        for (at, line) in lines.filter(|_| labelled.is_none()) {
            let languages = Language::of_line(line);
            let Some(&likeliest) = languages.first() else {
                paragraph = if line.trim().is_empty() { Some(at) } else { paragraph };
                continue;
            };
            if !languages.contains(&language) {
                if is_shown {
                    let end = paragraph.unwrap_or(at);
                    self.push(
                        std::mem::replace(&mut start, end)..end,
                        language,
                        setting,
                        label == "diff",
                    );
                }
                language = likeliest;
            }
            (paragraph, is_shown) = (None, true);
        }
        self.push(start..range.end, language, setting, label == "diff");
        if language != Language::Other {
            self.language = language;
        }
    }

    fn push(&mut self, range: Range<usize>, language: Language, setting: Setting, is_diff: bool) {
        let source = &self.text[range.clone()];
        // Python prints a URL as the call that makes it, so there only what follows a prompt is code.
        let is_python_console = language == Language::Python
            && source.lines().any(|line| line.trim_start().starts_with(">>>"));
        let mut code = String::with_capacity(source.len());
        let mut is_after_prompt = false;
        for (at, line) in lines::with_offsets(source) {
            let text = line.trim_start();
            let prompt = PROMPTS
                .iter()
                .find(|it| text.starts_with(**it))
                .filter(|_| setting != Setting::Span);
            let is_answer = prompt.is_none()
                && (is_python_console
                    && is_after_prompt
                    && !text.is_empty()
                    && !lines::is_statement(text)
                    || is_diff && line.starts_with('-')
                    || ANSWERS.iter().any(|it| text.starts_with(it))
                        && !text.contains(['=', '"', '\''])
                    || ALWAYS_ANSWERS.iter().any(|it| text.starts_with(it)));
            is_after_prompt = prompt.is_some() || is_answer;
            let blank = match prompt {
                _ if is_answer => line.len(),
                Some(prompt) => line.len() - text.len() + prompt.len(),
                None => usize::from(is_diff && line.starts_with('+')),
            };
            if is_answer {
                self.pieces.settled.push(range.start + at..range.start + at + line.len());
            }
            code.extend(
                (at > 0).then_some('\n').into_iter().chain(std::iter::repeat_n(' ', blank)),
            );
            code += &line[blank..];
        }
        if !code.trim().is_empty() {
            self.pieces.all.push(Piece { code, start: range.start, language, setting });
        }
    }
}
