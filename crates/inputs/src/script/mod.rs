//! Reads the JavaScript that stands in bug reports, and the cases that urlproof prints.
//!
//! Nothing is run. The reader follows literals through variables to the URL API, and stops with an
//! error at whatever else could change a URL, so that it never reads another case than was meant.

mod expressions;
mod objects;
mod statements;
mod subject;
mod surroundings;
mod tokens;

use urlproof_engines::Case;
use urlproof_runner::Error;
use urlproof_runner::files::TextFile;

pub use self::surroundings::is_script;
pub(super) use self::surroundings::{begins_with_scheme, mentions_url_api};

/// The cases of a script.
#[derive(Debug, Default)]
pub struct Script {
    /// One for each URL or link that it makes, with all that it does to it.
    pub cases: Vec<Case>,
    /// The same URLs as they were when the script looked at them between its ops. A later op can
    /// write over what went wrong.
    pub earlier_states: Vec<Case>,
}

/// What is not understood, and at which byte of the code.
#[derive(Clone, Debug)]
struct Problem {
    offset: usize,
    cause: String,
}

type Result<T, E = Problem> = std::result::Result<T, E>;

impl Script {
    /// Reads a script, a console's transcript, Markdown with code in it, or urlproof's own text.
    pub fn read(file: &TextFile) -> Result<Self, Error> {
        let code = surroundings::code_in(file.text());
        let script = statements::read(&code).map_err(|Problem { offset, cause }| {
            let before = &code[..offset];
            let line = 1 + before.matches('\n').count();
            let column = 1 + before.chars().rev().take_while(|&c| c != '\n').count();
            Error::at_line(file.path(), line, format!("column {column}: {cause}"))
        })?;
        if script.cases.is_empty() {
            let cause = "this script has no case: it calls neither `new URL`, `URL.parse` nor `URL.canParse`, and gives no link an href";
            return Err(Error::new(file.path(), cause));
        }
        Ok(script)
    }

    /// Every case that an engine should be asked.
    pub fn into_all_cases(self) -> Vec<Case> {
        [self.cases, self.earlier_states].concat()
    }
}

#[cfg(test)]
mod tests;
