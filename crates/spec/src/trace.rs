//! What the model reports about its work.

use crate::{Setter, Step, ValidationError, Via};

/// Receives the model's steps as it takes them.
pub trait Tracer {
    /// Whether [`Tracer::step`] is called. If not, no work is done for it.
    const STEPS: bool = true;
    /// Whether [`Tracer::validation_error`] is called. If not, no work is done for it.
    const VALIDATION: bool = true;

    /// A new text is read. The positions that follow are byte offsets in `text`.
    fn begin(&mut self, _stage: Stage, _text: &str) {}

    /// A step is taken.
    fn step(&mut self, _event: Event<'_>) {}

    /// The text is not valid at `position`.
    fn validation_error(&mut self, _error: ValidationError, _position: usize) {}

    /// UTS 46 refuses this domain, which is percent-decoded.
    #[doc(hidden)]
    fn refused_domain(&mut self, _domain: &str) {}
}

/// The tracer that costs nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Untraced;

impl Tracer for Untraced {
    const STEPS: bool = false;
    const VALIDATION: bool = false;
}

/// What the model is working on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Parsing the base.
    Base,
    /// Parsing the input.
    Input,
    /// Running a setter.
    Setter(Setter),
    /// Serializing the URL.
    Href,
    /// Finding the URL's origin.
    Origin,
    /// Parsing the query as name-value pairs.
    SearchParams,
    /// Running a call on `searchParams`.
    Call,
    /// What an entry point other than the constructor adds: the result of a static method, an
    /// element's new parse of its `href` after a setter, its getters for a null URL, or the steps
    /// of the `URLSearchParams` constructor.
    Via(Via),
}

/// A step, as a [`Tracer`] sees it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Event<'a> {
    /// The step.
    pub step: Step,
    /// The byte offset in the text as it was given, before anything was stripped from it.
    pub position: usize,
    /// The code point that the step looked at. `None` at the end, or if it looked at none.
    pub code_point: Option<char>,
    /// What the step did with `text`.
    pub effect: Effect,
    /// What the step wrote or removed, in serialized form: a path segment has its slash.
    pub text: &'a str,
}

/// What a step did to the URL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    /// It only decided how to go on.
    None,
    /// It replaced the component with the text.
    Set(Component),
    /// It added the text at the component's end.
    Append(Component),
    /// It took the text, which may be empty, off the component's end.
    Remove(Component),
    /// It set the component to null.
    Clear(Component),
}

impl Effect {
    /// The component that the step wrote to or decided about.
    pub fn component(self) -> Option<Component> {
        match self {
            Self::None => None,
            Self::Set(it) | Self::Append(it) | Self::Remove(it) | Self::Clear(it) => Some(it),
        }
    }
}

/// Something that a step can write to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the standard's names for the parts of a URL")]
pub enum Component {
    Scheme,
    Username,
    Password,
    Host,
    Port,
    Path,
    /// The path state's buffer: the segment that is not yet part of the path.
    Segment,
    Query,
    Fragment,
    /// The result of a serializer.
    Output,
}

/// A tracer that keeps everything.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    passes: Vec<Pass>,
}

/// The steps taken over one text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pass {
    /// What the text is.
    pub stage: Stage,
    /// The text as it was given.
    pub text: String,
    /// The steps, in order.
    pub records: Vec<Record>,
    /// The validation errors, in order, each with its byte offset in `text`.
    pub validation_errors: Vec<(ValidationError, usize)>,
}

/// An [`Event`] that a [`Trace`] has kept.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "documented on `Event`")]
pub struct Record {
    pub step: Step,
    pub position: usize,
    pub code_point: Option<char>,
    pub effect: Effect,
    pub text: String,
}

impl Trace {
    /// One pass for each text that was read, in order.
    pub fn passes(&self) -> &[Pass] {
        &self.passes
    }
}

impl Tracer for Trace {
    fn begin(&mut self, stage: Stage, text: &str) {
        self.passes.push(Pass {
            stage,
            text: text.to_owned(),
            records: Vec::new(),
            validation_errors: Vec::new(),
        });
    }

    fn step(&mut self, event: Event<'_>) {
        if let Some(pass) = self.passes.last_mut() {
            pass.records.push(Record {
                step: event.step,
                position: event.position,
                code_point: event.code_point,
                effect: event.effect,
                text: event.text.to_owned(),
            });
        }
    }

    fn validation_error(&mut self, error: ValidationError, position: usize) {
        if let Some(pass) = self.passes.last_mut() {
            pass.validation_errors.push((error, position));
        }
    }
}
