//! Gives libFuzzer its seeds, its dictionary and the generator's cases, so that a target needs no files.

use std::vec;

use fastrand::Rng;
use urlproof_differ::{FuzzCase, dictionary, generate_for};
use urlproof_engines::{Capabilities, Case};
use urlproof_runner::Data;

/// One mutation in so many is a generated case, and one more adds a word. More generated cases find
/// no more bugs, and fewer find them later.
const ODDS: u8 = 8;
/// With a custom mutator, libFuzzer no longer keeps its inputs short, and long ones are slow.
const USUAL_MAX_SIZE: usize = 256;
/// One of libFuzzer's mutations in so many may grow an input beyond that.
const ODDS_OF_GROWTH: u8 = 64;

pub(super) struct Mutator {
    capabilities: Capabilities,
    /// The suites' cases that have not been handed out. They take every other turn.
    seeds: vec::IntoIter<Case>,
    words: Vec<String>,
}

impl Mutator {
    pub(super) fn new(capabilities: Capabilities) -> Self {
        let mut data = Data::embedded();
        data.add_extended();
        let cases = data.tests().flat_map(|test| &test.checks).map(|check| &check.case);
        let seeds: Vec<_> = cases.filter(|case| capabilities.allows(case)).cloned().collect();
        Self { capabilities, seeds: seeds.into_iter(), words: dictionary() }
    }

    pub(super) fn mutate(
        &mut self,
        data: &mut [u8],
        size: usize,
        max_size: usize,
        seed: u32,
        libfuzzers: impl FnOnce(&mut [u8], usize, usize) -> usize,
    ) -> usize {
        let mut rng = Rng::with_seed(seed.into());
        let usual_size = max_size.min(size.max(USUAL_MAX_SIZE));
        let suite_case = rng.bool().then(|| self.seeds.next()).flatten();
        let room = if suite_case.is_some() { max_size } else { usual_size };
        let bytes = match (suite_case, rng.u8(..ODDS)) {
            (Some(case), _) => Some(FuzzCase(case).to_bytes()),
            (None, 0) => generate_for(self.capabilities, seed.into())
                .next()
                .map(|it| FuzzCase(it).to_bytes()),
            // The first byte says how to read the rest.
            (None, 1) if size > 0 => {
                let (before, after) = data[..size].split_at(rng.usize(1..=size));
                rng.choice(&self.words).map(|word| [before, word.as_bytes(), after].concat())
            }
            _ => None,
        };
        match bytes.filter(|bytes| bytes.len() <= room) {
            Some(bytes) => {
                data[..bytes.len()].copy_from_slice(&bytes);
                bytes.len()
            }
            None if rng.u8(..ODDS_OF_GROWTH) == 0 => libfuzzers(data, size, max_size),
            None => libfuzzers(data, size, usual_size),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_seeds_words_and_generated_cases_and_keeps_to_the_size() {
        let mut mutator = Mutator::new(Capabilities::NONE);
        let first_seed = mutator.seeds.as_slice()[0].clone();
        mutator.seeds = vec![first_seed.clone()].into_iter();
        let (mut cases, mut limits) = (Vec::new(), Vec::new());
        for seed in 0..2000 {
            let max_size = if seed < 1000 { 4096 } else { seed as usize % 9 };
            let mut data = vec![0; max_size.max(4)];
            data[..4].copy_from_slice(b"\0q~q");
            let size = mutator.mutate(&mut data, 4, max_size, seed, |_, _, limit| {
                limits.push(limit);
                0
            });
            assert!(size <= max_size && limits.last().is_none_or(|&it| size > 0 || it <= max_size));
            cases.extend((size > 0).then(|| FuzzCase::from_bytes(&data[..size]).0));
        }
        assert!(cases.contains(&first_seed));
        assert!(cases.iter().any(|case| case.input.starts_with("q~q") && case.input.len() > 3));
        assert!(cases.iter().any(|case| case.base.is_some() && *case != first_seed));
        assert!(cases.iter().all(|case| Capabilities::NONE.allows(case)));
        let count = |limit| limits.iter().filter(|&&it| it == limit).count();
        assert!(count(4096) > 0 && count(USUAL_MAX_SIZE) > 10 * count(4096));
    }
}
