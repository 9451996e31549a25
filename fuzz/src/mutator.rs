//! Mixes cases from the generator of `urlproof diff` with libFuzzer's own mutations.

use urlproof_differ::{FuzzCase, generate_for};
use urlproof_engines::Capabilities;

/// One mutation in so many is a generated case. More finds no more bugs, and fewer finds them later
/// from an empty corpus.
const ODDS: u32 = 8;

/// The body of a `fuzz_mutator!` for a target whose engine has `capabilities`.
pub fn mutate(
    capabilities: Capabilities,
    data: &mut [u8],
    size: usize,
    max_size: usize,
    seed: u32,
) -> usize {
    if seed.is_multiple_of(ODDS) {
        let case = generate_for(capabilities, seed.into()).next().expect("it never ends");
        let bytes = FuzzCase(case).to_bytes();
        if bytes.len() <= max_size.min(256) {
            data[..bytes.len()].copy_from_slice(&bytes);
            return bytes.len();
        }
    }
    libfuzzer_sys::fuzzer_mutate(data, size, max_size)
}
