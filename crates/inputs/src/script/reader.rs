//! The reader's place among the tokens, and its notes.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use super::functions::{Function, Running};
use super::objects::Objects;
use super::tokens::{Kind, Token, Tokens};
use super::values::{Problem, Value};
use super::variables::Variables;
use super::{Attempt, Language, Setting};
use crate::NoteKind;
use crate::limits::Budget;

/// Words that code has several of in a row.
const KEYWORDS: [&str; 24] = [
    "const", "let", "var", "mut", "auto", "new", "return", "await", "async", "typeof", "function",
    "fn", "def", "pub", "static", "export", "if", "else", "for", "of", "in", "as", "echo", "match",
];
/// How many tokens before and after a call show whether its line is a sentence.
const SENTENCE_REACH: usize = 40;

pub(super) struct Reader<'a> {
    pub(super) tokens: Tokens<'a>,
    pub(super) position: usize,
    /// The token after the last that may be read now.
    pub(super) end: usize,
    pub(super) language: Language,
    pub(super) setting: Setting,
    depth: usize,
    pub(super) budget: &'a Budget,
    pub(super) variables: Variables<'a>,
    pub(super) functions: Vec<Function>,
    pub(super) running: Running,
    /// Whether the declaration that is being read has the type `Url`, so that `.parse()` makes one.
    pub(super) expects_url: bool,
    pub(super) objects: Objects<'a>,
    /// By their places, as a loop comes to one place many times.
    pub(super) notes: BTreeMap<usize, (NoteKind, String)>,
    /// The strings of the calls in sentences that are not understood, by the places of their notes.
    pub(super) quoted: BTreeMap<usize, Vec<String>>,
    remarks: HashSet<String>,
    pub(super) attempts: BTreeMap<usize, Attempt>,
    /// Where the opening parentheses of the calls that were read are.
    pub(super) calls: HashSet<usize>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Self {
            tokens: Tokens::default(),
            position: 0,
            end: 0,
            language: Language::JavaScript,
            setting: Setting::Code,
            depth: 0,
            budget,
            variables: Variables::default(),
            functions: Vec::new(),
            running: Running::default(),
            expects_url: false,
            objects: Objects::new(budget),
            notes: BTreeMap::new(),
            quoted: BTreeMap::new(),
            remarks: HashSet::new(),
            attempts: BTreeMap::new(),
            calls: HashSet::new(),
        }
    }

    pub(super) fn is_done(&self) -> bool {
        self.position >= self.end || self.budget.is_spent()
    }

    pub(super) fn ahead(&self, distance: usize) -> Option<&Token<'a>> {
        let index = self.position + distance;
        (index < self.end && !self.budget.is_spent()).then(|| &self.tokens.all[index])
    }

    /// The name or the punctuator that the token at `index` is, or else nothing.
    pub(super) fn word_at(&self, index: usize) -> &'a str {
        match self.tokens.all.get(index).map(|token| &token.kind) {
            Some(Kind::Name(word) | Kind::Punctuator(word)) => word,
            _ => "",
        }
    }

    pub(super) fn word(&self, distance: usize) -> &'a str {
        self.ahead(distance).map_or("", |_| self.word_at(self.position + distance))
    }

    pub(super) fn name(&self, distance: usize) -> Option<&'a str> {
        match self.ahead(distance)?.kind {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }

    pub(super) fn eat(&mut self, word: &str) -> bool {
        let is_there = self.word(0) == word;
        self.position += usize::from(is_there);
        is_there
    }

    pub(super) fn offset(&self) -> usize {
        self.tokens.all.get(self.position).or(self.tokens.all.last()).map_or(0, |it| it.offset)
    }

    pub(super) fn is_on_same_line(&self) -> bool {
        self.ahead(0).is_some_and(|token| !token.starts_line)
    }

    /// The tokens within the bracket at `index`, if it is closed.
    pub(super) fn inside(&self, index: usize) -> Option<Range<usize>> {
        Some(index + 1..self.tokens.all.get(index)?.closing.filter(|&it| it < self.end)?)
    }

    /// Moves past the next token and what it encloses, if it is the bracket `opening`.
    pub(super) fn take_bracket(&mut self, opening: &str) -> Option<Range<usize>> {
        let inside = self.inside(self.position).filter(|_| self.word(0) == opening)?;
        self.position = inside.end + 1;
        Some(inside)
    }

    /// The tokens in `range` that are in none of its brackets.
    pub(super) fn outermost(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        let next = |&index: &usize| Some(self.tokens.all.get(index)?.closing.unwrap_or(index) + 1);
        std::iter::successors(Some(range.start), next)
            .take_while(move |&index| index < range.end && self.budget.take_steps(1))
    }

    pub(super) fn find(&self, range: Range<usize>, words: &[&str]) -> Option<usize> {
        self.outermost(range).find(|&index| words.contains(&self.word_at(index)))
    }

    /// The parts of `range` between its commas.
    pub(super) fn items(&self, range: Range<usize>) -> Vec<Range<usize>> {
        let (mut items, mut start) = (Vec::new(), range.start);
        for comma in self.outermost(range.clone()).filter(|&index| self.word_at(index) == ",") {
            items.push(std::mem::replace(&mut start, comma + 1)..comma);
        }
        items.extend((start < range.end).then_some(start..range.end));
        items
    }

    /// Reads the tokens in `range`, and then goes on from where it was. All recursion comes through
    /// here or through [`Self::nested`].
    pub(super) fn within(
        &mut self,
        range: Range<usize>,
        read: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let before = (self.position, self.end);
        (self.position, self.end) = (range.start, range.end);
        let value = self.nested(read);
        (self.position, self.end) = before;
        value
    }

    pub(super) fn nested(&mut self, read: impl FnOnce(&mut Self) -> Value) -> Value {
        if !self.budget.allows_depth(self.depth + 1) || !self.budget.take_steps(1) {
            return Value::Unknown;
        }
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }

    /// Tells the objects that what follows is done at `offset`, on the line of the last token.
    pub(super) fn locate(&mut self, offset: usize) {
        self.objects.context.offset = offset;
        self.objects.context.is_prose = match self.setting {
            Setting::Code => false,
            Setting::Span => true,
            Setting::Unmarked => self.is_in_sentence(),
        };
    }

    /// Whether the line has three words in a row.
    fn is_in_sentence(&self) -> bool {
        let tokens = &self.tokens.all;
        let (before, after) = tokens.split_at(self.position.min(tokens.len()));
        let back =
            before.iter().rev().take(SENTENCE_REACH).take_while(|it| !it.starts_line).count();
        let on = after.iter().take(SENTENCE_REACH).take_while(|it| !it.starts_line).count();
        let is_word =
            |it: &Token<'_>| matches!(it.kind, Kind::Name(word) if !KEYWORDS.contains(&word));
        let line = &tokens[before.len().saturating_sub(back + 1)..before.len() + on];
        line.windows(3).any(|three| three.iter().all(is_word))
    }

    pub(super) fn note(&mut self, kind: NoteKind, offset: usize, message: String) {
        self.notes.entry(offset).or_insert((kind, message));
    }

    /// Says how a function is read, at its first call.
    pub(super) fn remark_once(&mut self, remark: String) {
        if self.remarks.insert(remark.clone()) {
            self.note(NoteKind::Remark, self.objects.context.offset, remark);
        }
    }

    /// Names what is not understood at the place given to [`Self::locate`], and gives up the URL that
    /// it changes. A sentence that only speaks of a call, with no value in it, changes nothing.
    pub(super) fn report(&mut self, problem: Problem, changed: &Value, arguments: &[Value]) {
        let context = self.objects.context;
        let offset = problem.offset.unwrap_or(context.offset);
        let has_value = |it: &Value| it.is_literal() || matches!(it, Value::Invalid(_));
        if context.is_prose && !arguments.iter().any(has_value) {
            return self.note(NoteKind::Remark, offset, problem.cause);
        }
        if context.is_prose && changed.subject().is_none() {
            let texts: Result<_, _> = arguments.iter().map(|it| self.objects.string(it)).collect();
            self.quoted.extend(texts.ok().map(|texts| (offset, texts)));
        }
        self.note(NoteKind::NotUnderstood, offset, problem.cause);
        if let Some(index) = changed.subject() {
            self.objects.lose(index);
        }
    }
}
