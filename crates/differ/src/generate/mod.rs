//! Makes cases: from a grammar, by mutation and from raw text.

mod api;
mod entropy;
mod focus;
mod fuzz_case;
mod grammar;
pub(crate) mod guidance;
mod host;
mod mutate;
mod numbers;
mod ordinary;
mod unicode;
mod vocabulary;

use std::sync::{Arc, LazyLock};

use fastrand::Rng;
use urlproof_engines::{Capabilities, Case, Via};
use urlproof_runner::{Data, extended};

use self::entropy::Entropy;
pub use self::fuzz_case::FuzzCase;
use self::grammar::Grammar;
pub use self::vocabulary::dictionary;

/// Always the embedded data, so that a seed means the same cases on every machine.
static WPT_CASES: LazyLock<Vec<Case>> =
    LazyLock::new(|| Data::embedded().tests().map(|test| test.checks[0].case.clone()).collect());

/// The cases of the extended suite, which a campaign compares before any that it generates.
pub(crate) static SUITE: LazyLock<Arc<Vec<Case>>> = LazyLock::new(|| Arc::new(extended::cases()));

/// An endless stream of cases for the constructor and the setters, the same for the same seed. It
/// has no guidance from coverage.
pub fn generate(seed: u64) -> impl Iterator<Item = Case> {
    generate_for(Capabilities::NONE, seed)
}

/// Like [`generate`], with the further kinds of case that an engine with `capabilities` takes.
pub fn generate_for(capabilities: Capabilities, seed: u64) -> impl Iterator<Item = Case> {
    let mut rng = Rng::with_seed(seed);
    std::iter::repeat_with(move || next_case(&mut rng, &[], capabilities))
}

/// `corpus` holds cases that took the model somewhere new, and so are worth mutating.
pub(crate) fn next_case(
    entropy: &mut impl Entropy,
    corpus: &[Case],
    capabilities: Capabilities,
) -> Case {
    let takes = |name| capabilities.names().any(|it| it == name);
    let grammar = &mut Grammar::new(entropy);
    let mut case = match grammar.entropy.below(32) {
        0..=9 => grammar.ordinary_case(),
        10 | 11 => {
            let host = grammar.written(Grammar::numeric_host);
            grammar.ordinary_case_with_host(&host)
        }
        12 | 13 => {
            let host = grammar.written(Grammar::international_host);
            grammar.ordinary_case_with_host(&host)
        }
        14 if takes("URLSearchParams") => grammar.search_params_case(capabilities),
        15 => grammar.hard_query_case(capabilities),
        _ => {
            let case = unusual_case(entropy, corpus);
            let is_widened = capabilities != Capabilities::NONE && entropy.one_in(4);
            return if is_widened { api::widen(case, entropy, capabilities) } else { case };
        }
    };
    // It has shortcuts of its own for just these URLs.
    let only_parses = case.via == Via::Constructor && case.all_ops().next().is_none();
    if only_parses && takes("canParse") && entropy.one_in(4) {
        case.via = Via::CanParse;
    }
    case
}

/// A fuzzer's stored bytes drive this, so a change to it changes the cases that they stand for.
fn unusual_case(entropy: &mut impl Entropy, corpus: &[Case]) -> Case {
    match entropy.below(16) {
        0..=5 => Grammar::new(entropy).case(),
        6..=11 => Grammar::new(entropy).focused_case(),
        12 => Grammar::new(entropy).raw_case(),
        13 => mutate::mutant(entropy.pick_from(&WPT_CASES), entropy),
        _ if corpus.is_empty() => Grammar::new(entropy).case(),
        _ => mutate::mutant(entropy.pick_from(corpus), entropy),
    }
}
