//! Changes the plain expectations of the subtests that were run, and not a byte besides.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt;
use std::ops::Range;

use super::manifest::{self, Malformed, Manifest, Node, escape_heading, is_trivia};
use crate::wording::{self, plural};

/// For each test of a file, its subtests that were run, each with its status.
pub(super) type Results = BTreeMap<String, Vec<(String, &'static str)>>;

const PASS: &str = "PASS";

/// A file after an update. It displays as an account of what was done and what was not.
#[derive(Default)]
pub(super) struct Update {
    pub(super) text: String,
    added: usize,
    changed: usize,
    removed: usize,
    /// Tests that were not run, such as those in a worker.
    other_tests: Vec<String>,
    /// How many subtests in the tests that were run have an entry, and were not run.
    other_subtests: usize,
    /// Subtests that were run and whose entry is not plain, each with its status and why.
    not_plain: Vec<(String, &'static str, &'static str)>,
}

/// What an entry expects.
enum Expected<'a> {
    Nothing,
    /// One status under all conditions: its key, and the line and the bytes that have it.
    Plain(&'a Node, usize, Range<usize>),
    /// What one run cannot decide, and why.
    NotPlain(&'static str),
}

struct Editor<'a> {
    manifest: &'a Manifest<'a>,
    /// Each line as it will be written, with whatever is added after it.
    lines: Vec<String>,
    line_end: &'static str,
    update: Update,
}

impl Update {
    pub(super) fn of(old: &str, results: &Results) -> Result<Self, Malformed> {
        let body = old.trim_start_matches('\u{FEFF}');
        let manifest = &Manifest::parse(body)?;
        let is_crlf = manifest.lines.first().is_some_and(|line| line.ends_with("\r\n"));
        let mut editor = Editor {
            manifest,
            lines: manifest.lines.iter().map(|&line| line.to_owned()).collect(),
            line_end: if is_crlf { "\r\n" } else { "\n" },
            update: Self::default(),
        };
        for (test, heading) in manifest.nodes.iter().filter_map(|it| Some((it, it.heading()?))) {
            match results.get(heading) {
                Some(subtests) => editor.update_test(test, subtests),
                None => editor.update.other_tests.push(heading.to_owned()),
            }
        }
        let mut text = editor.lines.concat();
        let is_new = |name: &str| !manifest.nodes.iter().any(|it| it.heading() == Some(name));
        for (name, subtests) in results.iter().filter(|(name, _)| is_new(name)) {
            let entries = editor.new_entries(subtests.iter(), 2, 4);
            if !entries.is_empty() {
                let heading = format!("[{}]{}", escape_heading(name), editor.line_end);
                append(&mut text, &(heading + &entries), true, editor.line_end);
            }
        }
        text.insert_str(0, &old[..old.len() - body.len()]);
        Ok(Self { text, ..editor.update })
    }
}

impl Editor<'_> {
    fn update_test(&mut self, test: &Node, subtests: &[(String, &'static str)]) {
        let statuses: HashMap<_, _> =
            subtests.iter().map(|(name, status)| (name.as_str(), *status)).collect();
        let mut listed = HashSet::new();
        for (entry, name) in test.children.iter().filter_map(|it| Some((it, it.heading()?))) {
            listed.insert(name);
            match statuses.get(name) {
                Some(status) => self.update_subtest(entry, name, status),
                None => self.update.other_subtests += 1,
            }
        }
        let indent = test.children.first().map_or(2, |first| first.indent);
        let unlisted = subtests.iter().filter(|(name, _)| !listed.contains(name.as_str()));
        let entries = self.new_entries(unlisted, indent, indent * 2);
        if !entries.is_empty() {
            // A comment that is indented under the last entry belongs to it.
            let is_inside =
                |line: &&&str| line.starts_with(' ') && line.trim_start().starts_with('#');
            let end = test.lines.end
                + self.manifest.lines[test.lines.end..].iter().take_while(is_inside).count();
            let last = (test.lines.start..end).rfind(|&it| !self.lines[it].is_empty());
            let last = last.unwrap_or(test.lines.start);
            append(&mut self.lines[last], &entries, last > test.lines.start, self.line_end);
        }
    }

    fn update_subtest(&mut self, entry: &Node, name: &str, status: &'static str) {
        // An entry without a status of its own has the one at the top of the file.
        let has_default = manifest::key(&self.manifest.nodes, "expected").is_some();
        match self.expected(entry) {
            Expected::NotPlain(why) => self.update.not_plain.push((name.to_owned(), status, why)),
            Expected::Nothing if status == PASS && !has_default => {}
            Expected::Nothing => {
                let indent = entry.children.first().map_or(entry.indent * 2, |it| it.indent);
                let line = format!("{:indent$}expected: {status}{}", "", self.line_end);
                append(&mut self.lines[entry.lines.start], &line, false, self.line_end);
                self.update.added += 1;
            }
            Expected::Plain(_, line, value) if self.lines[line][value.clone()] == *status => {}
            Expected::Plain(key, line, value) => {
                let has_comment = key.lines.clone().any(|it| self.lines[it].contains('#'));
                let must_stay = has_comment || has_default && !self.is_bare(entry);
                if status == PASS && !must_stay {
                    self.remove(entry, key);
                } else {
                    self.lines[line].replace_range(value, status);
                    self.update.changed += 1;
                }
            }
        }
    }

    fn expected<'n>(&self, entry: &'n Node) -> Expected<'n> {
        let Some(key) = manifest::key(&entry.children, "expected") else {
            let is_disabled = manifest::key(&entry.children, "disabled").is_some();
            return if is_disabled { Expected::NotPlain("is disabled") } else { Expected::Nothing };
        };
        let (line, start) = match &key.children[..] {
            [] => (key.lines.start, self.lines[key.lines.start].find(':').map_or(0, |it| it + 1)),
            [only] => (only.lines.start, 0),
            _ => return Expected::NotPlain("has conditions"),
        };
        let rest = self.lines[line][start..].split('#').next().unwrap_or_default();
        let value = rest.trim().trim_matches(['"', '\'']);
        if value.starts_with('[') {
            return Expected::NotPlain("is intermittent");
        }
        if value.is_empty() || !value.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_')
        {
            return Expected::NotPlain("has conditions");
        }
        let start = start + rest.find(value).unwrap_or_default();
        Expected::Plain(key, line, start..start + value.len())
    }

    /// Whether the entry has nothing but its one key, not even a comment.
    fn is_bare(&self, entry: &Node) -> bool {
        let lines = &self.manifest.lines[entry.lines.clone()];
        let after_heading = lines[0].trim_end();
        entry.children.len() == 1
            && after_heading.ends_with(']')
            && lines.iter().all(|line| !is_trivia(line) || line.trim().is_empty())
    }

    /// Removes the key, and with it a bare entry and one of the blank lines beside that.
    fn remove(&mut self, entry: &Node, key: &Node) {
        let mut lines = key.lines.clone();
        if self.is_bare(entry) {
            lines = entry.lines.clone();
            let is_blank = |line: &String| !line.is_empty() && line.trim().is_empty();
            let before = (0..lines.start).rfind(|&it| !self.lines[it].is_empty());
            let is_followed = self.manifest.lines[lines.end..]
                .iter()
                .find(|line| !line.trim().is_empty())
                .is_some_and(|line| line.starts_with(' '));
            match before.filter(|&it| is_blank(&self.lines[it])) {
                Some(before) => lines.start = before,
                None if is_followed && is_blank(&self.lines[lines.end]) => lines.end += 1,
                None => {}
            }
        }
        self.lines[lines].fill(String::new());
        self.update.removed += 1;
    }

    /// The entries for those of `subtests` that do not pass.
    fn new_entries<'s>(
        &mut self,
        subtests: impl Iterator<Item = &'s (String, &'static str)>,
        indent: usize,
        key_indent: usize,
    ) -> String {
        let end = self.line_end;
        let entries = subtests.filter(|(_, status)| *status != PASS).map(|(name, status)| {
            let name = escape_heading(name);
            format!("{:indent$}[{name}]{end}{:key_indent$}expected: {status}{end}", "", "")
        });
        let entries: Vec<_> = entries.collect();
        self.update.added += entries.len();
        entries.join(end)
    }
}

/// Adds `lines` to `text`, which may lack its last line end, perhaps after a blank line.
fn append(text: &mut String, lines: &str, is_set_apart: bool, line_end: &str) {
    if !text.is_empty() && !text.ends_with('\n') {
        *text += line_end;
    }
    if is_set_apart && text.lines().next_back().is_some_and(|last| !last.trim().is_empty()) {
        *text += line_end;
    }
    *text += lines;
}

impl fmt::Display for Update {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} added, {} changed, {} removed", self.added, self.changed, self.removed)?;
        for test in &self.other_tests {
            write!(f, "\n  left alone, as it was not run: [{}]", wording::name(test))?;
        }
        if self.other_subtests > 0 {
            write!(
                f,
                "\n  left alone: {} that did not run",
                plural(self.other_subtests, "subtest")
            )?;
        }
        for (name, status, why) in &self.not_plain {
            write!(f, "\n  left alone, as it {why}: [{}], now {status}", wording::name(name))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Updates the test `t`, in which `p` and `q` pass, `f` fails and `h` hangs. Only the subtests in
    /// `run` were run. It must work with either line end, and a second update must change nothing.
    #[track_caller]
    fn check(run: &str, old: &str, new: &str) -> String {
        let statuses = [("p", PASS), ("q", PASS), ("f", "FAIL"), ("h", "TIMEOUT")];
        let ran = statuses.into_iter().filter(|(name, _)| run.contains(name));
        let results =
            [("t".to_owned(), ran.map(|(name, it)| (name.to_owned(), it)).collect())].into();
        let update = |text: &str| Update::of(text, &results).unwrap();
        assert_eq!(update(old).text, new);
        assert_eq!(update(new).text, new);
        let for_windows = |text: &str| format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        if old.contains('\n') {
            assert_eq!(update(&for_windows(old)).text, for_windows(new));
        }
        update(old).to_string()
    }

    #[test]
    fn failures_are_added_in_the_files_own_layout() {
        check("pf", "", "[t]\n  [f]\n    expected: FAIL\n");
        check("p", "", "");
        check("f", "[t]", "[t]\n  [f]\n    expected: FAIL\n");
        check("f", "[u]\n", "[u]\n\n[t]\n  [f]\n    expected: FAIL\n");
        check(
            "fh",
            "[t]\n    [h]\n      bug: 1\n      # Why.\n\n# On u.\n[u]\n",
            "[t]\n    [h]\n      expected: TIMEOUT\n      bug: 1\n      # Why.\n\n    [f]\n        expected: FAIL\n\n# On u.\n[u]\n",
        );
    }

    #[test]
    fn a_status_is_replaced_where_it_stands() {
        check(
            "f",
            "[t]\n  [f]\n    expected :  'TIMEOUT' # x",
            "[t]\n  [f]\n    expected :  'FAIL' # x",
        );
        check(
            "h",
            "[t]\n  [h]\n    expected:\n      FAIL\n",
            "[t]\n  [h]\n    expected:\n      TIMEOUT\n",
        );
    }

    #[test]
    fn a_pass_removes_its_entry_but_no_key_or_comment() {
        let [p, q, x] = ["p", "q", "x"].map(|name| format!("  [{name}]\n    expected: FAIL\n"));
        for subtests in [[&p, &q, &x], [&p, &x, &q], [&x, &p, &q]] {
            let old = format!("[t]\n{}\n\n[u]\n", subtests.map(String::as_str).join("\n"));
            check("pq", &old, &format!("[t]\n{x}\n\n[u]\n"));
        }
        check("pf", &format!("[t]\n{p}\n[u]\n"), "[t]\n  [f]\n    expected: FAIL\n\n[u]\n");
        check("p", &format!("[t]\n{p}    bug: 1\n"), "[t]\n  [p]\n    bug: 1\n");
        check("p", "[t]\n  [p] # x\n    expected: FAIL\n", "[t]\n  [p] # x\n");
        check("p", "[t]\n  [p]\n    expected: FAIL # x\n", "[t]\n  [p]\n    expected: PASS # x\n");
        check(
            "p",
            &format!("expected: FAIL\n[t]\n{p}    bug: 1\n"),
            "expected: FAIL\n[t]\n  [p]\n    expected: PASS\n    bug: 1\n",
        );
    }

    #[test]
    fn what_one_run_cannot_decide_is_left_alone_and_named() {
        let file = "prefs: [a:1,\n[b]\n[t]\n  expected: [OK, ERROR]\n  [p]\n    expected:\n      \
            if os == \"a]\": FAIL\n  [q]\n    expected:\n      [FAIL, PASS]\n  [f]\n    disabled: it's slow\n  \
            [x]\n    expected: FAIL\n[worker]\n  [p]\n    expected: FAIL\n";
        assert_eq!(
            check("pqf", file, file),
            "0 added, 0 changed, 0 removed
  left alone, as it was not run: [worker]
  left alone: 1 subtest that did not run
  left alone, as it has conditions: [p], now PASS
  left alone, as it is intermittent: [q], now PASS
  left alone, as it is disabled: [f], now FAIL"
        );
    }
}
