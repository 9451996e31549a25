//! Scripts that a shell command passes to an interpreter, as in `node -e "…"`.

use std::ops::Range;

use crate::lines;
use crate::script::Language::{self, JavaScript, Php, Python};

const INTERPRETERS: [(Language, &[&str], &[&str]); 3] = [
    (
        JavaScript,
        &["node", "nodejs", "bun", "deno", "qjs", "js"],
        &["-e", "-p", "-pe", "--eval", "--print", "eval"],
    ),
    (Python, &["python", "python3", "py"], &["-c"]),
    (Php, &["php"], &["-r"]),
];

pub(super) struct Command {
    pub(super) language: Language,
    /// Where the script is, with its quotes.
    pub(super) word: Range<usize>,
    /// The script as the interpreter gets it, or `None` if the shell puts something into it.
    pub(super) script: Option<String>,
}

/// The commands in `text`, in order.
pub(super) fn commands(text: &str) -> Vec<Command> {
    let mut commands: Vec<Command> = Vec::new();
    for (start, line) in lines::with_offsets(text) {
        let (mut interpreter, mut offset) = (None, start);
        // cmd and PowerShell leave a backslash alone.
        let is_windows = line.starts_with("PS ") || line.get(1..3) == Some(":\\");
        for word in line.split(' ') {
            let is_read = commands.last().is_some_and(|last| offset < last.word.end);
            offset += word.len() + 1;
            let program =
                word.rsplit(['/', '\\', '>']).next().unwrap_or(word).trim_end_matches(".exe");
            let Some((language, _, options)) = interpreter.filter(|_| !is_read) else {
                interpreter = INTERPRETERS.iter().find(|it| it.1.contains(&program)).copied();
                continue;
            };
            let rest = text.get(offset..).unwrap_or_default();
            if options.contains(&word) && rest.trim_start_matches('$').starts_with(['"', '\'']) {
                // With a quote that is never closed, no later command can be told from this one.
                let Some((length, script)) = unquote(rest, is_windows) else { return commands };
                commands.push(Command { language, word: offset..offset + length, script });
                interpreter = None;
            }
        }
    }
    commands
}

/// The length of the word at the start of `text`, and its value if that is known. A space takes the
/// place of the first quote, so that columns stay.
fn unquote(text: &str, is_windows: bool) -> Option<(usize, Option<String>)> {
    let (mut script, mut quote, mut is_known) = (" ".to_owned(), None, true);
    let mut chars = text.char_indices().peekable();
    while let Some((at, c)) = chars.next() {
        let next = chars.peek().map(|it| it.1);
        match (quote, c) {
            (None, ' ' | '\t' | '\n' | ';' | '|' | '&' | '`') => {
                return Some((at, is_known.then_some(script)));
            }
            (None, '"' | '\'') => quote = Some(c),
            (Some(opening), _) if opening == c => quote = None,
            (Some('\''), _) => script.push(c),
            (_, '\\') if is_windows && next != Some('"') => script.push(c),
            (_, '\\') if quote.is_none() || next.is_some_and(|it| "\\\"$`\n".contains(it)) => {
                script.extend(chars.next().map(|it| it.1).filter(|&it| it != '\n'));
            }
            _ => {
                let is_variable = next.is_some_and(|it| {
                    it.is_alphanumeric() || "_{(@*#?$!".contains(it) || quote.is_none()
                });
                is_known &= is_windows || c != '`' && !(c == '$' && is_variable);
                script.push(c);
            }
        }
    }
    quote.is_none().then_some((text.len(), is_known.then_some(script)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_script_is_what_the_shell_makes_of_its_word() {
        for (line, script) in [
            (r#"$ node -e "a\\b\c\"\$""#, Some(r#" a\b\c"$"#)),
            (r"./out/node --no-warnings -p 'a\\'\''b' | cat", Some(r" a\\'b")),
            ("python3 -c '\na\n'", Some(" \na\n")),
            (r#"C:\x>node.exe -p "a\\\"""#, Some(r#" a\\""#)),
            (r#"php -r "$u = 1;""#, None),
            (r"node -e $'a\n'", None),
        ] {
            let [command] = &commands(line)[..] else { panic!("{line}") };
            assert_eq!(command.script.as_deref(), script, "{line}");
        }
        assert!(commands("grep -e 'a'; node -e 'b").is_empty());
    }
}
