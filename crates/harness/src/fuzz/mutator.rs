//! Gives libFuzzer its seeds, its dictionary and the generator's cases, so that a target needs no files.

use std::vec;

use fastrand::Rng;
use urlproof_differ::{FuzzCase, dictionary, generate_for};
use urlproof_engines::{Capabilities, Case};
use urlproof_runner::Data;

use super::comparisons::{recent_operands, substitutions};

/// One mutation in so many is a generated case, and one more adds a word. More generated cases find
/// no more bugs, and fewer find them later.
const ODDS: u8 = 8;
/// With a custom mutator, libFuzzer no longer keeps its inputs short, and long ones are slow.
const USUAL_MAX_SIZE: usize = 256;
/// One of libFuzzer's mutations in so many may grow an input beyond that.
const ODDS_OF_GROWTH: u8 = 64;
/// One input in so many has the parser's comparisons looked into.
const ODDS_OF_SUBSTITUTING: u16 = 256;
/// With more, it is better to go on to another input.
const MAX_SUBSTITUTIONS: usize = 24;
/// libFuzzer's default `-mutate_depth`: so many mutations in a row make a sequence.
const SEQUENCE_LENGTH: usize = 5;

pub(super) struct Mutator {
    capabilities: Capabilities,
    /// The suites' cases that have not been handed out. They take every other turn.
    seeds: vec::IntoIter<Case>,
    words: Vec<String>,
    /// What the next mutations do, from the last to the first.
    planned: Vec<Step>,
}

enum Step {
    /// Plans the substitutions for this input, which has just run.
    ReadComparisons(Vec<u8>),
    /// Changes nothing. If a sequence in which the table was read gave new coverage, libFuzzer would
    /// give all that was read the credit, and put it in its dictionary.
    Wait,
    Give(Vec<u8>),
}

impl Mutator {
    pub(super) fn new(capabilities: Capabilities) -> Self {
        let mut data = Data::embedded();
        data.add_extended();
        let cases = data.tests().flat_map(|test| &test.checks).map(|check| &check.case);
        let seeds: Vec<_> = cases.filter(|case| capabilities.allows(case)).cloned().collect();
        Self { capabilities, seeds: seeds.into_iter(), words: dictionary(), planned: Vec::new() }
    }

    pub(super) fn mutate(
        &mut self,
        data: &mut [u8],
        size: usize,
        max_size: usize,
        seed: u32,
        mut libfuzzers: impl FnMut(&mut [u8], usize, usize) -> usize,
    ) -> usize {
        let mut rng = Rng::with_seed(seed.into());
        let usual_size = max_size.min(size.max(USUAL_MAX_SIZE));
        let bytes = match self.planned.pop() {
            Some(Step::ReadComparisons(input)) => {
                let mut inputs = substitutions(&input, &recent_operands(&mut libfuzzers));
                rng.shuffle(&mut inputs);
                self.planned.extend(inputs.into_iter().take(MAX_SUBSTITUTIONS).map(Step::Give));
                self.planned.extend((1..SEQUENCE_LENGTH).map(|_| Step::Wait));
                return size.min(max_size);
            }
            Some(Step::Wait) => return size.min(max_size),
            Some(Step::Give(bytes)) => Some(bytes),
            None => self.own_mutation(&data[..size], usual_size, &mut rng),
        };
        match bytes.filter(|bytes| bytes.len() <= max_size) {
            Some(bytes) => {
                data[..bytes.len()].copy_from_slice(&bytes);
                bytes.len()
            }
            None if rng.u8(..ODDS_OF_GROWTH) == 0 => libfuzzers(data, size, max_size),
            None => libfuzzers(data, size, usual_size),
        }
    }

    fn own_mutation(&mut self, input: &[u8], max_size: usize, rng: &mut Rng) -> Option<Vec<u8>> {
        if let Some(case) = rng.bool().then(|| self.seeds.next()).flatten() {
            return Some(FuzzCase(case).to_bytes());
        }
        if rng.u16(..ODDS_OF_SUBSTITUTING) == 0 {
            // In this form, the bytes have the case's texts.
            let spelled_out = FuzzCase::from_bytes(input).to_bytes();
            self.planned.push(Step::ReadComparisons(spelled_out.clone()));
            return Some(spelled_out);
        }
        let bytes = match rng.u8(..ODDS) {
            0 => FuzzCase(generate_for(self.capabilities, rng.u64(..)).next()?).to_bytes(),
            // The first byte says how to read the rest.
            1 if !input.is_empty() => {
                let (before, after) = input.split_at(rng.usize(1..=input.len()));
                [before, rng.choice(&self.words)?.as_bytes(), after].concat()
            }
            _ => return None,
        };
        (bytes.len() <= max_size).then_some(bytes)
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
            let size = mutator.mutate(&mut data, 4, max_size, seed, |_, size, limit| {
                assert!(size == 0 || limit <= max_size);
                limits.extend((size > 0).then_some(limit));
                0
            });
            assert!(size <= max_size);
            cases.extend((size > 0).then(|| FuzzCase::from_bytes(&data[..size]).0));
        }
        assert!(cases.contains(&first_seed));
        assert!(cases.iter().any(|case| case.input.starts_with("q~q") && case.input.len() > 3));
        assert!(cases.iter().any(|case| case.base.is_some() && *case != first_seed));
        assert!(cases.iter().all(|case| Capabilities::NONE.allows(case)));
        let count = |limit| limits.iter().filter(|&&it| it == limit).count();
        assert!(count(4096) > 0 && count(USUAL_MAX_SIZE) > 10 * count(4096));
    }

    #[test]
    fn it_reads_the_comparisons_of_an_input_that_has_just_run_and_tries_their_constants() {
        let mut mutator = Mutator::new(Capabilities::NONE);
        let mut operands = [b"q~q", b"key"].into_iter().cycle();
        let mut mutate = |seed| {
            let mut data = *b"\0a:q~q";
            let size = mutator.mutate(&mut data, 6, 6, seed, |buffer, size, _| {
                if size == 0 {
                    buffer[..3].copy_from_slice(operands.next().unwrap());
                }
                3
            });
            data[..size].to_vec()
        };
        let inputs: Vec<_> = (0..5000).map(&mut mutate).collect();
        let place = inputs.iter().position(|input| input == b"\0a:key").unwrap();
        assert_eq!(inputs[place - SEQUENCE_LENGTH - 1..place], [b"\0a:q~q"; SEQUENCE_LENGTH + 1]);
    }
}
