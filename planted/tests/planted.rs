//! A quick part of the benchmark. `cargo xtask planted` is the whole.

use urlproof_planted::{BUGS, Grouping, Subject, caught_by, hunt};
use urlproof_runner::Data;

#[test]
fn the_copy_without_bugs_is_the_model() {
    assert_eq!(hunt(&[], None, 1, 10_000, |_| false).0.engines[0].differences, 0);
}

#[test]
fn each_bug_passes_wpt_and_is_found() {
    assert!(BUGS.len() >= 20);
    assert_eq!(caught_by(&Data::embedded(), BUGS).len(), 0);
    for bug in BUGS {
        assert!(hunt(&[bug], None, 1, 200_000, |new| new > 0).1.is_some(), "{bug} was not found");
    }
}

/// Both figures are held, so that neither joining nor splitting everything passes.
#[test]
fn ten_mutants_at_once_are_about_ten_findings() {
    let measure = |subject| Grouping::measure(subject, &Data::embedded(), 2, 1, 2000);
    // To choose the mutants keeps only one core busy.
    let (model, parser) = std::thread::scope(|scope| {
        let model = scope.spawn(|| measure(Subject::Model));
        let parser = measure(Subject::Parser);
        (model.join().unwrap(), parser)
    });
    let shown = model.share_shown().midpoint(parser.share_shown());
    let findings = model.findings_per_bug().midpoint(parser.findings_per_bug());
    assert!(shown >= 0.85 && findings <= 1.4, "model: {model}; parser: {parser}");
}
