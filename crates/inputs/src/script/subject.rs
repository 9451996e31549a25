//! A URL object or a link of a script, as the case that it has become so far.

use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use urlproof_engines::{Case, parse_op};

use super::Script;

#[derive(Default)]
pub(super) struct Subject {
    pub(super) case: Case,
    /// For each U+FFFD in the case's texts, the code unit that the script has there.
    surrogates: Vec<u16>,
    /// A link that has no `href` yet knows only its document.
    pub(super) waits_in: Option<usize>,
    /// After how many ops the script looked at it.
    pub(super) observed: BTreeSet<usize>,
    pub(super) is_base: bool,
}

pub(super) fn to_script(subjects: &[Subject]) -> Script {
    let subjects = || subjects.iter().filter(|subject| subject.waits_in.is_none());
    let mut seen = HashSet::new();
    // What only serves as a base is a case for an engine, but not what the script is about.
    let is_aside = |it: &Subject| it.is_base && it.case.all_ops().next().is_none();
    let wholes = subjects().filter(|it| !is_aside(it)).map(|it| it.after(usize::MAX));
    let cases = wholes.filter(|case| seen.insert(case.clone())).collect();
    let states = subjects().flat_map(|it| it.observed.iter().map(|&ops| it.after(ops)));
    Script { cases, earlier_states: states.filter(|case| seen.insert(case.clone())).collect() }
}

impl Subject {
    pub(super) fn start(&mut self, input: &[u16], base: Option<&[u16]>) -> Result<(), String> {
        self.case.input = self.decode(input);
        self.case.base = base.map(|base| self.decode(base));
        self.check_length()
    }

    pub(super) fn apply(&mut self, name: &str, arguments: &[Rc<[u16]>]) -> Result<(), String> {
        let texts: Vec<_> = arguments.iter().map(|units| self.decode(units)).collect();
        let op = parse_op(name, &texts.iter().map(String::as_str).collect::<Vec<_>>())?;
        if !self.case.via.has(op) {
            return Err("an element has no searchParams".to_owned());
        }
        self.case.push_op(op);
        self.check_length()
    }

    fn decode(&mut self, units: &[u16]) -> String {
        let mut text = String::new();
        for decoded in char::decode_utf16(units.iter().copied()) {
            match &decoded {
                Ok(char::REPLACEMENT_CHARACTER) => self.surrogates.push(0xFFFD),
                Ok(_) => {}
                Err(error) => self.surrogates.push(error.unpaired_surrogate()),
            }
            text.push(decoded.unwrap_or(char::REPLACEMENT_CHARACTER));
        }
        text
    }

    fn check_length(&mut self) -> Result<(), String> {
        std::mem::take(&mut self.case).within_limit().map(|case| self.case = case)
    }

    /// The case with only its first so many ops.
    fn after(&self, ops: usize) -> Case {
        let mut case = self.case.clone();
        case.clear_ops();
        self.case.all_ops().take(ops).for_each(|op| case.push_op(op));
        let count = case.texts().map(|it| it.matches(char::REPLACEMENT_CHARACTER).count()).sum();
        case.set_surrogates(self.surrogates[..count].to_vec());
        case
    }
}
