//! Where the generator's choices come from: a seed, or a fuzzer's bytes.

use arbitrary::Unstructured;
use fastrand::Rng;

/// A source of choices. One that has run dry gives zeros, so zero is always the plain choice.
pub(crate) trait Entropy {
    /// How often a piece may be repeated.
    const LONGEST: usize;

    /// A number less than `bound`, which is not zero.
    fn below(&mut self, bound: usize) -> usize;

    /// True about once in `odds` times.
    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *self.pick_from(choices)
    }

    fn pick_from<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }
}

impl Entropy for Rng {
    const LONGEST: usize = 65_537;

    fn below(&mut self, bound: usize) -> usize {
        self.u32(..bound as u32) as usize
    }
}

impl Entropy for Unstructured<'_> {
    // A fuzzer would keep every long case for its new loop counts, and slow down.
    const LONGEST: usize = 300;

    fn below(&mut self, bound: usize) -> usize {
        self.int_in_range(0..=bound as u32 - 1).unwrap_or(0) as usize
    }
}
