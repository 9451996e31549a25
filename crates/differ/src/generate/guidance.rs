//! Guidance for a black box: the model's trace stands in for the engine's coverage.

use urlproof_engines::referee::{self, Exemption};
use urlproof_engines::{Capabilities, Case, Observation};
use urlproof_spec::{Component, Effect, Event, Role, Stage, Tracer, Untraced};

const MAP_BITS: usize = 1 << 19;
const MAX_CORPUS_CASES: usize = 30_000;
/// A longer case would dilute every mutation.
const MAX_CORPUS_CASE_BYTES: usize = 64;

/// The situations that the model has been in, and a case for each.
pub(crate) struct Coverage {
    seen: Vec<u64>,
    pub(crate) corpus: Vec<Case>,
}

impl Coverage {
    pub(crate) fn new() -> Self {
        Self { seen: vec![0; MAP_BITS / 64], corpus: Vec::new() }
    }

    /// The referee's ruling on `case`, and the situations in it that are new.
    pub(crate) fn observe(&self, case: &Case) -> ((Observation, Option<Exemption>), Vec<u32>) {
        let is_short = case.texts().map(str::len).sum::<usize>() <= MAX_CORPUS_CASE_BYTES;
        // Calls and entry points are added to a case after it has been mutated.
        if !is_short
            || self.corpus.len() == MAX_CORPUS_CASES
            || !Capabilities::NONE.allows(case)
            || !case.surrogates().is_empty()
        {
            return (referee::judge(case, &mut Untraced), Vec::new());
        }
        let mut probe =
            Probe { coverage: self, new: Vec::new(), context: Context::default(), previous: 0 };
        (referee::judge(case, &mut probe), probe.new)
    }

    pub(crate) fn admit(&mut self, case: Case, situations: &[u32]) {
        if situations.iter().any(|&bit| !self.has(bit)) && self.corpus.len() < MAX_CORPUS_CASES {
            self.corpus.push(case);
        }
        situations.iter().for_each(|&bit| self.seen[bit as usize / 64] |= 1 << (bit % 64));
    }

    fn has(&self, bit: u32) -> bool {
        self.seen[bit as usize / 64] & 1 << (bit % 64) != 0
    }
}

/// Which text is being read, and under which kind of scheme.
#[derive(Clone, Copy, Default)]
struct Context {
    stage: u32,
    scheme: u32,
}

impl Context {
    fn begin(&mut self, stage: Stage) {
        self.stage = match stage {
            Stage::Base => 1,
            Stage::Setter(setter) => 2 + setter as u32,
            _ => 0,
        };
    }

    #[inline]
    fn follow(&mut self, event: &Event<'_>) {
        if event.effect == Effect::Set(Component::Scheme) {
            self.scheme = match event.text {
                "file" => 1,
                "http" | "https" | "ws" | "wss" | "ftp" => 2,
                _ => 0,
            };
        }
    }
}

/// Spreads a few small numbers over `bits` bits.
fn mix(values: [u32; 3], bits: usize) -> u32 {
    let packed = u64::from(values[0]) << 44 ^ u64::from(values[1]) << 22 ^ u64::from(values[2]);
    ((packed ^ packed >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - bits.ilog2())) as u32
}

/// A situation is a step in its context, with the code point that it reads or with the special case
/// that came before it.
struct Probe<'a> {
    coverage: &'a Coverage,
    new: Vec<u32>,
    context: Context,
    previous: u32,
}

impl Probe<'_> {
    fn visit(&mut self, step: u32, detail: u32) {
        let bit = mix([self.context.stage * 4 + self.context.scheme, step, detail], MAP_BITS);
        if !self.coverage.has(bit) {
            self.new.push(bit);
        }
    }
}

impl Tracer for Probe<'_> {
    const VALIDATION: bool = false;

    fn begin(&mut self, stage: Stage, _: &str) {
        self.context.begin(stage);
    }

    // Inlined where the step is a constant, most of this falls away.
    #[inline(always)]
    fn step(&mut self, event: Event<'_>) {
        self.context.follow(&event);
        let step = event.step.index() as u32;
        if event.step.role() != Role::Routine {
            self.visit(step, 256 + self.previous);
            self.previous = step;
        }
        match event.code_point {
            Some(c) if c.is_ascii_alphanumeric() => {}
            c => self.visit(step, c.map_or(129, |c| u32::from(c).min(128))),
        }
    }
}
