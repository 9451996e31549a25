//! Finds the code in what was pasted. All else becomes spaces, so that lines and columns stay.

use std::ops::Range;

use urlproof_engines::Setter;

/// How the `Display` of a case can begin.
const CASE_STARTS: [&str; 7] = [
    "url = new URL(",
    "url = URL.parse(",
    "url = document.",
    "doc = document.",
    "new URL(",
    "URL.parse(",
    "URL.canParse(",
];
const PROMPTS: [&str; 8] = [">>> ", ">> ", "> ", "js> ", "... ", "» ", "› ", "❯ "];
/// How a console's answers begin.
const ANSWERS: [&str; 11] = [
    "< ",
    "<- ",
    "<·",
    "←",
    "=> ",
    "Uncaught",
    "TypeError",
    "at ",
    "VM",
    "URL {",
    "URLSearchParams {",
];
/// How the lines of urlproof's reports begin that no script has.
const REPORT_LINES: [&str; 14] = [
    "NEW ",
    "KNOWN ",
    "REGRESSED ",
    "CHANGED ",
    "FIXED ",
    "FAIL ",
    "ADDED ",
    "REMOVED ",
    "known ",
    "why  ",
    "also in ",
    "rerun: ",
    "path      typed ",
    "failure: ",
];

/// Whether `text` is JavaScript, and not a URL that happens to hold some.
pub fn is_script(text: &str) -> bool {
    let trimmed = text.trim();
    let is_url = if trimmed.contains('\n') {
        begins_with_scheme(trimmed) && !trimmed.lines().any(|line| fence(line).is_some())
    } else {
        begins_with_scheme(trimmed)
            || trimmed.starts_with(['/', '.', '?', '#']) && !trimmed.starts_with("/*")
    };
    !is_url
        && (mentions_url_api(text) || trimmed.contains(['"', '\'', '`']) && is_statement(trimmed))
}

pub(crate) fn begins_with_scheme(text: &str) -> bool {
    text.split_once(':').is_some_and(|(scheme, _)| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    })
}

pub(crate) fn mentions_url_api(text: &str) -> bool {
    let is_called = |name: &str, is_whole: fn(&str) -> bool| {
        text.match_indices(name).any(|(start, _)| {
            text[start + name.len()..].trim_start().starts_with('(') && is_whole(&text[..start])
        })
    };
    let is_after_new = |before: &str| {
        let owner = before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '.');
        owner.trim_end().ends_with("new")
    };
    ["URL", "URLSearchParams"].iter().any(|name| is_called(name, is_after_new))
        || ["URL.parse", "URL.canParse", ".createElement"]
            .iter()
            .any(|name| is_called(name, |_| true))
}

/// Whether a line begins as a declaration, an assignment or a call on an object does.
fn is_statement(line: &str) -> bool {
    let line = line.trim_start();
    let (head, rest) = line.split_at(
        line.find(|c: char| !c.is_alphanumeric() && !"_$.".contains(c)).unwrap_or(line.len()),
    );
    let is_assignment =
        |rest: &str| rest.trim_start().starts_with('=') || rest.trim_start().starts_with("+=");
    match head.rsplit_once('.') {
        Some((_, name)) => {
            Setter::from_name(name).is_some() && is_assignment(rest) || rest.starts_with('(')
        }
        None => ["const", "let", "var"].contains(&head) && rest.contains('='),
    }
}

/// The code in `text`, each character of it at its own line and column.
pub(super) fn code_in(text: &str) -> String {
    let text = &blank(text, colors(text), false);
    let mut lines = Vec::new();
    text.split('\n').fold(0, |start, line| {
        lines.push(Line { start, text: line });
        start + line.len() + 1
    });
    let kept = if lines.iter().any(|line| fence(line.text).is_some()) {
        fenced(&lines)
    } else if is_report(&lines) {
        printed_cases(&lines)
    } else if let Some(code) = inline(text, &lines) {
        return code;
    } else {
        transcript(&lines)
    };
    blank(text, kept.iter().map(Line::range).collect(), true)
}

/// A terminal's color codes, which a saved log may still have.
fn colors(text: &str) -> Vec<Range<usize>> {
    let code = |(start, mark): (usize, &str)| {
        let rest =
            text[start + mark.len()..].trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        rest.starts_with('m').then(|| start..text.len() - rest.len() + 1)
    };
    text.match_indices("\x1B[").filter_map(code).collect()
}

/// The code, if the text is prose that has the URL API only in its code spans.
fn inline(text: &str, lines: &[Line<'_>]) -> Option<String> {
    let mut spans: Vec<_> = lines.iter().flat_map(Line::code_spans).collect();
    let prose = blank(text, spans.iter().map(Line::range).collect(), false);
    if !mentions_url_api(text) || mentions_url_api(&prose) {
        return None;
    }
    let only_names_it = |span: &str| ["new URL()", "URL.parse()", "URL.canParse()"].contains(&span);
    spans.retain(|it| {
        (mentions_url_api(it.text) || is_statement(it.text)) && !only_names_it(it.text)
    });
    // Two spans on one line are two statements, so the closing backtick becomes a semicolon.
    let mut marked = text.to_owned();
    spans.iter().map(|it| it.range().end).for_each(|end| marked.replace_range(end..=end, ";"));
    Some(blank(&marked, spans.iter().map(|it| it.start..it.range().end + 1).collect(), true))
}

/// The cases in one of urlproof's reports, and any statements that go on from one.
fn printed_cases<'a>(lines: &[Line<'a>]) -> Vec<Line<'a>> {
    let mut goes_on = false;
    let code = |line: &Line<'a>| {
        let code = line.printed_case().or((goes_on && is_statement(line.text)).then_some(*line));
        goes_on = code.is_some();
        code
    };
    lines.iter().filter_map(code).collect()
}

/// A line, or a part of one.
#[derive(Clone, Copy)]
struct Line<'a> {
    start: usize,
    text: &'a str,
}

impl<'a> Line<'a> {
    fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// The part that is `rest`, which must end where the line does.
    fn tail(&self, rest: &'a str) -> Self {
        Self { start: self.range().end - rest.len(), text: rest }
    }

    fn after_prompt(&self) -> Option<Self> {
        let text = self.text.trim_start();
        let typed = PROMPTS.iter().find_map(|prompt| text.strip_prefix(prompt));
        typed.map(|rest| self.tail(rest)).or_else(|| self.shell_argument())
    }

    /// The script in `node -p '…'`, if the shell passes it on as it is written.
    fn shell_argument(&self) -> Option<Self> {
        let command = self.text.trim_start().trim_start_matches("$ ");
        let (runtime, rest) = command.split_once(' ')?;
        let (option, word) = rest.split_once(' ')?;
        let quote = word.chars().next().filter(|c| "'\"".contains(*c))?;
        let script = word[1..].trim_end().strip_suffix(quote)?;
        let is_evaluated = ["node", "bun", "deno"].contains(&runtime)
            && ["-e", "-p", "-pe", "--eval", "--print", "eval"].contains(&option);
        let is_literal =
            !script.contains(quote) && (quote == '\'' || !script.contains(['\\', '$', '`']));
        (is_evaluated && is_literal).then(|| Self { text: script, ..self.tail(&word[1..]) })
    }

    /// The case that urlproof printed here, alone or after a label.
    fn printed_case(&self) -> Option<Self> {
        let text = self.text.trim_start();
        let text = ["also in", "likewise"]
            .iter()
            .find_map(|it| text.strip_prefix(it))
            .unwrap_or(text)
            .trim_start();
        CASE_STARTS.iter().any(|start| text.starts_with(start)).then(|| self.tail(text))
    }

    /// What stands in Markdown's code spans.
    fn code_spans(&self) -> Vec<Self> {
        let (mut spans, mut rest) = (Vec::new(), *self);
        while let Some(start) = rest.text.find('`') {
            let inner = rest.tail(rest.text[start..].trim_start_matches('`'));
            let ticks = &rest.text[start..rest.text.len() - inner.text.len()];
            let Some((text, after)) = inner.text.split_once(ticks) else { break };
            spans.push(Self { text, ..inner });
            rest = rest.tail(after);
        }
        spans
    }
}

/// Turns into spaces what is outside `ranges` if `keeps_them`, and else what is inside.
fn blank(text: &str, ranges: Vec<Range<usize>>, keeps_them: bool) -> String {
    let mut ranges = ranges.into_iter().peekable();
    let character = |(offset, c): (usize, char)| {
        while ranges.next_if(|range| range.end <= offset).is_some() {}
        let is_inside = ranges.peek().is_some_and(|range| range.contains(&offset));
        if is_inside == keeps_them || c == '\n' { c } else { ' ' }
    };
    text.char_indices().map(character).collect()
}

fn is_report(lines: &[Line<'_>]) -> bool {
    let is_ours = |line: &Line<'_>| {
        REPORT_LINES.iter().any(|start| line.text.trim_start().starts_with(start))
            || line.text.contains("  expected  ")
            || line.text.trim() == "Engines"
    };
    lines.iter().any(is_ours) && lines.iter().any(|line| line.printed_case().is_some())
}

/// The mark and the language, if the line opens or closes a block of code.
fn fence(line: &str) -> Option<(&str, &str)> {
    let line = line.trim();
    let language = line.trim_start_matches(line.chars().next().filter(|c| "`~".contains(*c))?);
    let mark = &line[..line.len() - language.len()];
    (mark.len() >= 3 && !language.contains('`')).then(|| (mark, language.trim()))
}

/// The code of the blocks that use the URL API, or go on from one that does. The others are output.
fn fenced<'a>(lines: &[Line<'a>]) -> Vec<Line<'a>> {
    const OTHER_LANGUAGES: [&str; 9] =
        ["java", "kotlin", "scala", "rust", "c", "cpp", "py", "python", "json"];

    let (mut kept, mut rest) = (Vec::new(), lines.iter());
    while let Some((mark, language)) = rest.find_map(|line| fence(line.text)) {
        let is_end =
            |line: &&Line<'_>| fence(line.text).is_some_and(|(it, _)| it.starts_with(mark));
        let block: Vec<_> = rest.by_ref().take_while(|line| !is_end(line)).copied().collect();
        let code = match is_report(&block) {
            true => printed_cases(&block),
            false => transcript(&block),
        };
        let is_script = code.iter().any(|line| mentions_url_api(line.text))
            || code.first().is_some_and(|line| is_statement(line.text));
        if is_script && !OTHER_LANGUAGES.contains(&language) {
            kept.extend(code);
        }
    }
    kept
}

/// What was typed at a console, less its prompts and answers. A plain script stays whole.
fn transcript<'a>(lines: &[Line<'a>]) -> Vec<Line<'a>> {
    let has_prompts = lines.iter().any(|line| line.after_prompt().is_some());
    let (mut kept, mut is_in_answer, mut open_brackets) = (Vec::new(), false, 0);
    for line in lines {
        let text = line.text.trim();
        let is_answer = ANSWERS.iter().any(|start| text.starts_with(start))
            || begins_with_scheme(text) && text.contains(":/") && !text.contains([' ', '"', '\''])
            || ["<script>", "</script>"].contains(&text);
        let is_typed = is_statement(text) || mentions_url_api(text) || open_brackets > 0;
        let code = match line.after_prompt() {
            Some(typed) => typed,
            // An object's properties follow on lines of their own.
            None if is_in_answer => {
                is_in_answer = text != "}";
                continue;
            }
            None if is_answer || has_prompts && !is_typed => {
                is_in_answer = is_answer && text.ends_with('{');
                continue;
            }
            None => *line,
        };
        is_in_answer = false;
        let end = code.text.trim_end();
        open_brackets += i32::from(end.ends_with(['(', '{', '[']));
        open_brackets -= i32::from(end.trim_start().starts_with([')', '}', ']']));
        kept.push(code);
    }
    kept
}
