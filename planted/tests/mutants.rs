//! A quick part of the measurement. `cargo xtask mutants` is the whole.

use std::collections::BTreeSet;

use urlproof_differ::generate_for;
use urlproof_engines::{Capabilities, Case, Getter, Observation, builtin};
use urlproof_planted::{
    BUGS, MUTANTS, Mutant, REAL_MUTANTS, Subject, caught_mutants, checks_of, engine,
    generated_checks, reached_by, stale_equivalents, unmutated,
};
use urlproof_runner::{Data, Status, extended};

fn suite() -> Data {
    let mut data = Data::default();
    data.add_extended();
    data
}

fn corners() -> Data {
    let mut data = suite();
    let names = ["extended-corners", "extended-url-search-params"];
    data.suites.retain(|suite| names.iter().any(|name| suite.name.starts_with(name)));
    data
}

fn sample(seed: u64, size: usize, mutants: impl Iterator<Item = Mutant>) -> Vec<Mutant> {
    fastrand::Rng::with_seed(seed).choose_multiple(mutants, size)
}

#[test]
fn the_copy_without_a_mutant_is_the_model() {
    let (copy, model) = (unmutated(), builtin::spec());
    for case in
        extended::cases().into_iter().step_by(3).chain(urlproof_differ::generate(1).take(5_000))
    {
        assert_eq!(copy.observe_one(&case), model.observe_one(&case), "{case}");
    }
}

#[test]
fn a_real_parsers_copy_without_a_mutant_is_that_parser() {
    for (subject, real) in [(Subject::Parser, builtin::parser()), (Subject::Url, builtin::url())] {
        let copy = subject.engine_with(&[]);
        for case in generate_for(Capabilities::ALL, 1).take(3_000) {
            assert_eq!(copy.observe_one(&case), real.observe_one(&case), "{case}");
        }
    }
}

#[test]
fn several_mutants_of_a_real_parser_are_on_at_once_and_the_sweeps_catch_each() {
    let mutants = [
        "parser::shortcut::origin_after: 'Z' is wrong in `ByteSet::NOT_PLAIN_DOMAIN`",
        "parser::percent::push_decimal: `11` for `10` in `number >= 10`",
    ];
    let mutants = mutants
        .map(|start| *REAL_MUTANTS.iter().find(|it| it.name.starts_with(start)).expect(start));
    let href = |mutants: &[Mutant], input| {
        let answer = Subject::Parser.engine_with(mutants).observe_one(&Case::new(input));
        answer.get(Getter::Href).unwrap().to_owned()
    };
    assert_eq!(
        [href(&mutants, "http://Z"), href(&mutants, "ws://h:10")],
        ["http://Z/", "ws://h:0/"]
    );
    assert_eq!(href(&mutants[..1], "ws://h:10"), "ws://h:10/");
    let mut sweeps = suite();
    sweeps.suites.retain(|it| ["extended-ordinary-hosts", "extended-numbers"].contains(&&*it.name));
    assert_eq!(caught_mutants(mutants, checks_of(&sweeps)).len(), 2);
}

#[test]
fn there_are_mutants_of_every_kind_and_each_has_a_name_of_its_own() {
    let names = BTreeSet::from_iter(MUTANTS.iter().map(|mutant| mutant.name));
    let kinds = BTreeSet::from_iter(MUTANTS.iter().map(|mutant| mutant.kind));
    assert!(MUTANTS.len() >= 1000);
    assert_eq!((names.len(), kinds.len()), (MUTANTS.len(), 8));
    assert_eq!(Vec::from_iter(stale_equivalents()), [""; 0]);
}

#[test]
fn an_endless_loop_is_a_timeout_and_a_panic_is_a_crash() {
    let answer =
        |name: &str| Mutant::named(name).unwrap().engine().observe_one(&Case::new("a://[::1]"));
    assert_eq!(answer("basic_parser::run: drop `self.pointer += 1`"), Observation::Timeout);
    let crash = answer("ipv6::parse: `8` for `7` in `piece_index = 7;`");
    assert!(matches!(crash, Observation::Crash(_)), "{crash:?}");
}

#[test]
fn a_mutant_that_a_case_does_not_reach_answers_like_the_model() {
    for case in urlproof_differ::generate(2).take(20) {
        let (reached, right) =
            (BTreeSet::from_iter(reached_by(&case)), unmutated().observe_one(&case));
        for mutant in MUTANTS.iter().filter(|mutant| !reached.contains(mutant)) {
            assert_eq!(mutant.engine().observe_one(&case), right, "{mutant} on {case}");
        }
    }
}

#[test]
fn the_corners_alone_catch_every_mutant_that_is_not_equivalent() {
    let mut mutants = Vec::from_iter(MUTANTS.iter().copied().filter(|it| !it.is_equivalent()));
    let caught = caught_mutants(mutants.clone(), checks_of(&corners()));
    mutants.retain(|mutant| !caught.contains_key(mutant));
    assert_eq!(mutants, []);
}

#[test]
fn nothing_catches_a_sample_of_the_equivalent_mutants() {
    let (suite, mutants) =
        (suite(), sample(1, 20, MUTANTS.iter().copied().filter(|it| it.is_equivalent())));
    let caught = caught_mutants(mutants, checks_of(&suite).chain(generated_checks(1).take(2_000)));
    assert!(caught.is_empty(), "{caught:?}");
}

#[test]
fn the_corners_catch_every_planted_bug() {
    let corners = corners();
    for bug in BUGS {
        let engine = engine(&[bug]);
        let fails =
            |(case, expected)| Status::of(&expected, &engine.observe_one(&case)).is_failure();
        assert!(checks_of(&corners).any(fails), "{bug}");
    }
}
