//! Runs tests on an engine.

use std::collections::BTreeSet;

use jiff::Timestamp;
use urlproof_engines::{Case, Engine, EngineError, Observation, builtin};
use urlproof_spec::Untraced;

use crate::{Check, CheckResult, Data, Run, Status, Suite, Test, TestResult, superseded};

/// Runs every test of `data` on `engine`.
pub fn replay(engine: &mut dyn Engine, data: &Data) -> Result<Run, EngineError> {
    let started = Timestamp::now();
    let checks = data.tests().filter(|test| test.skip.is_none()).flat_map(|test| &test.checks);
    let cases: Vec<_> = checks.map(|check| check.case.clone()).collect();
    let observations = engine.observe(&cases)?;
    assert_eq!(observations.len(), cases.len(), "an engine gives one observation for each case");

    let mut observations = observations.into_iter();
    let tests =
        data.suites.iter().flat_map(|suite| suite.tests.iter().map(move |test| (suite, test)));
    let results = tests.map(|(suite, test)| judge(suite, test, &mut observations)).collect();
    Ok(Run {
        engine: engine.info().clone(),
        started,
        finished: Some(Timestamp::now()),
        os: Some(std::env::consts::OS.to_owned()),
        data: data.sources.clone(),
        imported: None,
        results,
    })
}

fn judge(
    suite: &Suite,
    test: &Test,
    observations: &mut impl Iterator<Item = Observation>,
) -> TestResult {
    let judge_check = |Check { name, case, expected }: &Check| {
        let actual = test
            .skip
            .map_or_else(|| observations.next(), |_| None)
            .unwrap_or(Observation::Unsupported);
        let status = Status::of(expected, &actual);
        CheckResult {
            name: name.clone(),
            status,
            case: case.clone(),
            expected: expected.clone(),
            actual,
        }
    };
    let mut checks: Vec<_> = test.checks.iter().map(judge_check).collect();
    let unchecked: BTreeSet<_> = checks.iter().flat_map(CheckResult::unchecked).collect();
    // Of equal keys, `max_by_key` takes the last that it sees.
    let worst = (0..checks.len()).rev().max_by_key(|&index| checks[index].status).unwrap_or(0);
    let CheckResult { status, case, expected, actual, .. } =
        if checks.len() == 1 { checks.remove(0) } else { checks[worst].clone() };

    let outdated = (test.edition.is_none() && status != Status::Skip)
        .then(|| todays_answer(&case, &expected))
        .flatten();
    let why_skipped = test.skip.unwrap_or(if actual == Observation::Unsupported {
        "the engine does not support it"
    } else {
        "the engine has none of the expected getters"
    });
    TestResult {
        suite: suite.name.clone(),
        kind: suite.kind,
        id: test.id(),
        name: test.name().to_owned(),
        status,
        case,
        expected,
        actual,
        unchecked: unchecked.into_iter().collect(),
        skipped: (status == Status::Skip).then(|| why_skipped.to_owned()),
        superseded: test.checks.iter().find_map(superseded::reason).map(String::from),
        outdated,
        edition: test.edition,
        pending: None,
        gate: None,
        recorded: None,
        cause: None,
        reported: Vec::new(),
        subtests: checks,
    }
}

/// The model's values for what the test checks, if they are not the ones that the test expects.
fn todays_answer(case: &Case, expected: &Observation) -> Option<Observation> {
    /// The model is slow on megabytes, and no test of that size is an old one of WPT's.
    const LONGEST: usize = 200_000;

    if case.texts().any(|text| text.len() > LONGEST) {
        return None;
    }
    let today = builtin::expected(case, &mut Untraced);
    (Status::of(expected, &today) == Status::Fail).then(|| {
        match (expected.getters(), today.getters()) {
            (Some(checked), Some(all)) => Observation::Url(
                all.iter().filter(|&(getter, _)| checked.get(getter).is_some()).collect(),
            ),
            _ => today,
        }
    })
}
