//! Runs tests on an engine.

use std::collections::BTreeSet;

use jiff::Timestamp;
use urlproof_engines::{
    Capabilities, Case, Engine, EngineError, EngineInfo, Observation, Only, builtin,
    observe_supported,
};
use urlproof_spec::Untraced;

use crate::{Check, CheckResult, Data, Run, Status, Suite, Test, TestResult, superseded};

/// Runs every test of `data` on `engine`.
pub fn replay(engine: &mut dyn Engine, data: &Data) -> Result<Run, EngineError> {
    replay_only(engine, data, Only::ALL)
}

/// Like [`replay`], but judges only some getters. A test that checks none of them is a skip, unless
/// the engine refuses its case, crashes or hangs.
pub fn replay_only(engine: &mut dyn Engine, data: &Data, only: Only) -> Result<Run, EngineError> {
    let started = Timestamp::now();
    let capabilities = engine.capabilities();
    let is_sent = |test: &Test| {
        // The extended suite has surrogates only to test them, which U+FFFD would not.
        let needs_surrogates = test.edition.is_some()
            && test.checks.iter().any(|check| !check.case.surrogates().is_empty());
        test.skip.is_none() && (capabilities.takes_surrogates() || !needs_surrogates)
    };
    let as_sent = |check: &Check| {
        let mut case = check.case.clone();
        if !capabilities.takes_surrogates() {
            case.set_surrogates(Vec::new());
        }
        case
    };
    let checks = data.tests().filter(|test| is_sent(test)).flat_map(|test| &test.checks);
    let cases: Vec<_> = checks.map(as_sent).collect();
    engine.take_unblamed_fault();
    let observations = observe_supported(engine, &cases)?;
    assert_eq!(observations.len(), cases.len(), "an engine gives one observation for each case");

    let fault_after_other_cases = confirm_unblamed_fault(engine, &cases, &observations)?;

    let mut answered = cases.into_iter().zip(observations);
    let results = data.tests_in_suites().map(|(suite, test)| {
        let checks = test.checks.iter().map(|check| {
            let answer = is_sent(test).then(|| answered.next()).flatten();
            let (case, actual) =
                answer.unwrap_or_else(|| (check.case.clone(), Observation::Unsupported));
            judge_check(check, case, actual, only)
        });
        judge(suite, test, checks.collect(), only)
    });
    Ok(Run {
        only,
        fault_after_other_cases,
        results: results.collect(),
        finished: Some(Timestamp::now()),
        os: Some(std::env::consts::OS.to_owned()),
        capabilities,
        ..Run::empty(engine.info().clone(), started, data)
    })
}

/// A fault that no case repeats alone may have come from outside. It is the engine's if it comes
/// again when a new process is given the same cases.
fn confirm_unblamed_fault(
    engine: &mut dyn Engine,
    cases: &[Case],
    observations: &[Observation],
) -> Result<Option<Observation>, EngineError> {
    if engine.take_unblamed_fault().is_none() {
        return Ok(None);
    }
    let is_fault = |it: &Observation| matches!(it, Observation::Crash(_) | Observation::Timeout);
    let answered = cases.iter().zip(observations).filter(|(_, answer)| !is_fault(answer));
    engine.restart();
    observe_supported(engine, &answered.map(|(case, _)| case.clone()).collect::<Vec<_>>())?;
    Ok(engine.take_unblamed_fault())
}

impl Run {
    /// The run of an engine that was asked elsewhere. `answer` gets the position of a test in
    /// [`Data::tests`] and that of a check in it. What has no answer is left out.
    #[doc(hidden)]
    pub fn from_answers(
        engine: EngineInfo,
        started: Timestamp,
        data: &Data,
        mut answer: impl FnMut(usize, usize) -> Option<Observation>,
    ) -> Self {
        let results = data.tests_in_suites().enumerate().filter_map(|(position, (suite, test))| {
            let checks = test.checks.iter().enumerate().filter_map(|(index, check)| {
                Some(judge_check(check, check.case.clone(), answer(position, index)?, Only::ALL))
            });
            let checks: Vec<_> = checks.collect();
            (!checks.is_empty()).then(|| judge(suite, test, checks, Only::ALL))
        });
        Self { results: results.collect(), ..Self::empty(engine, started, data) }
    }

    fn empty(engine: EngineInfo, started: Timestamp, data: &Data) -> Self {
        Self {
            engine,
            started,
            finished: None,
            os: None,
            data: data.sources.clone(),
            only: Only::ALL,
            imported: None,
            passes_omitted: Vec::new(),
            fault_after_other_cases: None,
            capabilities: Capabilities::NONE,
            results: Vec::new(),
        }
    }
}

fn judge_check(
    Check { name, expected, .. }: &Check,
    case: Case,
    actual: Observation,
    only: Only,
) -> CheckResult {
    let (expected, actual) = (only.narrow(&case, expected.clone()), only.narrow(&case, actual));
    let status = Status::of(&expected, &actual);
    CheckResult { name: name.clone(), status, case, expected, actual }
}

fn judge(suite: &Suite, test: &Test, mut checks: Vec<CheckResult>, only: Only) -> TestResult {
    let unchecked: BTreeSet<_> = checks.iter().flat_map(CheckResult::unchecked).collect();
    // Of equal keys, `max_by_key` takes the last that it sees.
    let worst = (0..checks.len()).rev().max_by_key(|&index| checks[index].status).unwrap_or(0);
    let CheckResult { status, case, expected, actual, .. } =
        if test.checks.len() == 1 { checks.remove(0) } else { checks[worst].clone() };

    let outdated = (test.edition.is_none() && status != Status::Skip)
        .then(|| todays_answer(&case, &expected, only))
        .flatten();
    let why_skipped = test.skip.unwrap_or(if actual == Observation::Unsupported {
        "the engine does not support it"
    } else if expected.getters().is_some_and(|getters| getters.iter().next().is_none()) {
        "it checks none of the getters that --only names"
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
        superseded: superseded::reason_of(test).map(String::from),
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
fn todays_answer(case: &Case, expected: &Observation, only: Only) -> Option<Observation> {
    /// The model is slow on megabytes, and no test of that size is an old one of WPT's.
    const LONGEST: usize = 200_000;

    if case.texts().any(|text| text.len() > LONGEST) {
        return None;
    }
    let today = only.narrow(case, builtin::expected(case, &mut Untraced));
    (Status::of(expected, &today) == Status::Fail).then(|| {
        match (expected.getters(), today.getters()) {
            (Some(checked), Some(all)) => Observation::Url(
                all.iter().filter(|&(getter, _)| checked.get(getter).is_some()).collect(),
            ),
            _ => today,
        }
    })
}
