//! Reads the JavaScript that stands in bug reports, and the cases that urlproof prints.

use urlproof_engines::Case;
use urlproof_runner::Error;
use urlproof_runner::files::TextFile;

/// The cases of a script.
#[derive(Debug, Default)]
pub struct Script {
    /// One for each URL or link that it makes, with all that it does to it.
    pub cases: Vec<Case>,
    /// The same URLs as they were when the script looked at them between its ops. A later op can
    /// write over what went wrong.
    pub earlier_states: Vec<Case>,
}

impl Script {
    /// Reads a script, a console's transcript, Markdown with code in it, or urlproof's own text.
    pub fn read(file: &TextFile) -> Result<Self, Error> {
        if !file.lines().any(|(_, line)| is_script(line)) {
            return Err(Error::new(file.path(), "this script has no case: it makes no URL"));
        }
        super::parse_pasted(file)
    }

    /// Every case that an engine should be asked.
    pub fn into_all_cases(self) -> Vec<Case> {
        [self.cases, self.earlier_states].concat()
    }
}

/// Whether `text` is code, and not a URL that happens to hold some.
pub fn is_script(text: &str) -> bool {
    urlproof_inputs::is_code(text)
}
