//! The bounds on the work that a text can cause. The manual states each of them.

use std::cell::Cell;

use urlproof_engines::Case;

/// The size of a report or a script. Markdown's tree takes some fifty times as much.
pub(crate) const MAX_REPORT_BYTES: usize = 4 << 20;
/// The entries of a list, the rows of a table, or the values of a JSON file that is held whole.
pub(crate) const MAX_ENTRIES: usize = 5_000_000;
/// Folders in folders, which links can make endless.
pub(crate) const MAX_FOLDER_DEPTH: usize = 16;
/// Brackets, calls, templates and lists within each other.
pub(crate) const MAX_NESTING: usize = 64;
/// The URLs that one script makes.
const MAX_URLS: usize = 100_000;
/// Tokens looked at. Loops and calls look at some more than once.
const MAX_STEPS: usize = 4_000_000;
/// Characters made, copied or searched.
const MAX_TEXT: usize = 4 * Case::MAX_LENGTH;

/// A message, if a file has more than [`MAX_ENTRIES`].
pub(crate) fn check_entries(count: usize) -> Result<(), String> {
    match count {
        ..=MAX_ENTRIES => Ok(()),
        _ => Err(format!("the file is over the limit of {MAX_ENTRIES} entries; split it")),
    }
}

/// What reading a script has used so far. Once a limit is reached, every request is refused, so
/// that the reader's loops end without each passing an error up.
#[derive(Default)]
pub(crate) struct Budget {
    steps: Cell<usize>,
    text: Cell<usize>,
    urls: Cell<usize>,
    reached: Cell<Option<Limit>>,
}

#[derive(Clone, Copy)]
enum Limit {
    Steps,
    Text,
    Urls,
    Nesting,
}

impl Budget {
    pub(crate) fn take_steps(&self, count: usize) -> bool {
        self.take(&self.steps, count, MAX_STEPS, Limit::Steps)
    }

    pub(crate) fn take_text(&self, length: usize) -> bool {
        self.take(&self.text, length, MAX_TEXT, Limit::Text)
    }

    pub(crate) fn take_url(&self) -> bool {
        self.take(&self.urls, 1, MAX_URLS, Limit::Urls)
    }

    pub(crate) fn allows_depth(&self, depth: usize) -> bool {
        self.take(&Cell::new(0), depth, MAX_NESTING, Limit::Nesting)
    }

    fn take(&self, used: &Cell<usize>, more: usize, most: usize, limit: Limit) -> bool {
        used.set(used.get().saturating_add(more));
        if used.get() > most && !self.is_spent() {
            self.reached.set(Some(limit));
        }
        !self.is_spent()
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.reached.get().is_some()
    }

    /// A message that names the limit, if one was reached.
    pub(crate) fn check(&self) -> Result<(), String> {
        Err(match self.reached.get() {
            None => return Ok(()),
            Some(Limit::Steps) => {
                format!("reading the script is over the limit of {MAX_STEPS} steps")
            }
            Some(Limit::Text) => {
                format!("the script makes too much text; the limit is {} MiB", MAX_TEXT >> 20)
            }
            Some(Limit::Urls) => format!("the script is over the limit of {MAX_URLS} URLs"),
            Some(Limit::Nesting) => {
                format!("the script is nested too deeply; the limit is {MAX_NESTING} levels")
            }
        })
    }
}
