//! A URL object, a link or a `URLSearchParams` of a script, as the case that it has become so far.

use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use urlproof_engines::{Case, parse_op};

#[derive(Clone, Default)]
pub(super) struct Subject {
    pub(super) case: Case,
    /// The byte of the text at which it is made.
    pub(super) offset: usize,
    /// For each U+FFFD in the case's texts, the code unit that the script has there.
    surrogates: Vec<u16>,
    pub(super) state: State,
    /// After how many ops the script looked at it.
    pub(super) observed: BTreeSet<usize>,
    /// How many ops it had when another URL was made from it. Unless more follow, it is not what
    /// the script is about.
    pub(super) used_after: Option<usize>,
    /// The last piece that changed it.
    pub(super) piece: usize,
    /// How many ops it had when that piece began, if it was made by then.
    pub(super) before_piece: Option<usize>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum State {
    #[default]
    Followed,
    /// A link that has no `href` yet knows only its document.
    WaitsIn(usize),
    /// Its input is not known.
    Unknown,
    /// Something that is not understood has changed it.
    Lost,
}

/// The cases with where they are made, and their earlier states.
pub(super) fn to_cases(subjects: &[Subject]) -> (Vec<(usize, Case)>, Vec<Case>) {
    let known = || subjects.iter().filter_map(|it| Some((it, it.known_ops()?)));
    let mut seen = HashSet::new();
    let wholes = known().filter(|(it, ops)| it.used_after != Some(*ops));
    let wholes = wholes.map(|(it, ops)| (it.offset, it.after(ops)));
    let cases = wholes.filter(|(_, case)| seen.insert(case.clone())).collect();
    let states = known().flat_map(|(it, ops)| it.observed.range(..=ops).map(|&ops| it.after(ops)));
    (cases, states.filter(|case| seen.insert(case.clone())).collect())
}

impl Subject {
    pub(super) fn ops(&self) -> usize {
        self.case.all_ops().count()
    }

    /// How many of its ops make a case. What an earlier piece has made stays one, whatever follows.
    fn known_ops(&self) -> Option<usize> {
        match self.state {
            State::Followed => Some(self.ops()),
            State::Lost => self.before_piece,
            State::WaitsIn(_) | State::Unknown => None,
        }
    }

    /// About the bytes that a copy takes.
    pub(super) fn size(&self) -> usize {
        self.case.texts().map(|text| 64 + text.len()).sum()
    }

    pub(super) fn start(&mut self, input: &[u16], base: Option<&[u16]>) -> Result<(), String> {
        self.case.input = self.decode(input);
        self.case.base = base.map(|base| self.decode(base));
        self.check_length()?;
        self.state = State::Followed;
        Ok(())
    }

    /// Adds an op, unless it `may_repeat` one that the case has and does.
    pub(super) fn apply(
        &mut self,
        name: &str,
        arguments: &[Rc<[u16]>],
        may_repeat: bool,
    ) -> Result<(), String> {
        let surrogates = self.surrogates.len();
        let texts: Vec<_> = arguments.iter().map(|units| self.decode(units)).collect();
        let op = parse_op(name, &texts.iter().map(String::as_str).collect::<Vec<_>>())?;
        if !self.case.via.has(op) {
            return Err("an element has no searchParams".to_owned());
        }
        if may_repeat && self.case.all_ops().any(|it| it == op) {
            self.surrogates.truncate(surrogates);
            return Ok(());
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
        let checked = std::mem::take(&mut self.case).within_limit();
        checked.map(|case| self.case = case).inspect_err(|_| self.state = State::Unknown)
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
