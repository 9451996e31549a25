//! The algorithms' side of a [`Tracer`]: it knows where in the given text they are.

use crate::step::S;
use crate::{Effect, Event, Failure, Stage, Step, Tracer, ValidationError};

pub(crate) struct Recorder<'t, T> {
    tracer: &'t mut T,
    /// The byte offset in the given text of each code point that is being parsed, then of the end.
    offsets: Vec<usize>,
    pointer: usize,
    c: Option<char>,
}

impl<'t, T: Tracer> Recorder<'t, T> {
    pub(crate) const ENABLED: bool = T::STEPS || T::VALIDATION;

    pub(crate) fn begin(tracer: &'t mut T, stage: Stage, text: &str) -> Self {
        tracer.begin(stage, text);
        Self::resume(tracer)
    }

    /// Goes on with the stage that was begun last, at no place in its text.
    pub(crate) fn resume(tracer: &'t mut T) -> Self {
        Self { tracer, offsets: Vec::new(), pointer: 0, c: None }
    }

    /// Says where the code points that pointers count stand in the given text.
    pub(crate) fn locate(&mut self, offsets: Vec<usize>) {
        self.offsets = offsets;
    }

    pub(crate) fn point_at(&mut self, pointer: usize, c: Option<char>) {
        if Self::ENABLED {
            (self.pointer, self.c) = (pointer, c);
        }
    }

    pub(crate) fn pointer(&self) -> usize {
        self.pointer
    }

    #[inline(always)]
    pub(crate) fn step(&mut self, step: S) {
        self.wrote(step, Effect::None, "");
    }

    #[inline(always)]
    pub(crate) fn wrote(&mut self, step: S, effect: Effect, text: &str) {
        if T::STEPS {
            let (position, code_point) = (self.position(), self.c);
            self.tracer.step(Event { step: Step(step), position, code_point, effect, text });
        }
    }

    /// Like [`Self::wrote`], for a text that has to be made for the trace alone.
    pub(crate) fn wrote_with(&mut self, step: S, effect: Effect, text: impl FnOnce() -> String) {
        if T::STEPS {
            self.wrote(step, effect, &text());
        }
    }

    pub(crate) fn refused_domain(&mut self, domain: &str) {
        self.tracer.refused_domain(domain);
    }

    pub(crate) fn error(&mut self, error: ValidationError) {
        if T::VALIDATION {
            self.tracer.validation_error(error, self.position());
        }
    }

    pub(crate) fn fail(&mut self, step: S) -> Failure {
        self.step(step);
        Failure { step: Step(step) }
    }

    pub(crate) fn fail_with(&mut self, step: S, error: ValidationError) -> Failure {
        self.error(error);
        self.fail(step)
    }

    fn position(&self) -> usize {
        self.offsets.get(self.pointer).or(self.offsets.last()).copied().unwrap_or(0)
    }
}
