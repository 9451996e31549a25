//! JUnit XML. A test fails there just when it fails the gate.

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use urlproof_differ::Findings;
use urlproof_engines::{Case, Observation, text};
use urlproof_runner::{Status, TestResult};

use crate::{Report, contrast, counts, wording};

pub(crate) fn render(report: &Report) -> String {
    let mut junit = quick_junit::Report::new("urlproof");
    for run in &report.runs {
        for name in counts::suites(std::slice::from_ref(run)) {
            let class = text::visible(&format!("{}.{name}", run.engine.name));
            let mut suite = TestSuite::new(class.as_str());
            suite.add_property(("engine", run.engine.to_string().as_str()));
            suite.add_property(("data", wording::data_of(std::slice::from_ref(run)).as_str()));
            for result in run.results.iter().filter(|result| result.suite == name) {
                suite.add_test_case(test_case(&result.name, &class, status_of(result)));
            }
            junit.add_test_suite(suite);
        }
    }
    if let Some(findings) = &report.findings {
        junit.add_test_suite(findings_suite(findings));
    }
    junit.to_string().expect("writing to a string cannot fail")
}

fn test_case(name: &str, class: &str, status: TestCaseStatus) -> TestCase {
    let mut case = TestCase::new(text::visible(name), status);
    case.set_classname(class);
    case
}

fn status_of(result: &TestResult) -> TestCaseStatus {
    let skipped = match result.superseded.as_ref().filter(|_| result.is_excused()) {
        Some(reason) => format!("superseded: {reason}"),
        None if result.fails_gate() => {
            return failure(&message(result), &result.case, &result.expected, &result.actual);
        }
        None if result.status == Status::Pass => return TestCaseStatus::success(),
        None => match (&result.skipped, &result.pending) {
            (Some(why), _) => why.clone(),
            (None, Some(why)) => format!("fails, and is pending: {why}"),
            (None, None) => "fails as the expectations record".to_owned(),
        },
    };
    skip(&skipped)
}

fn message(result: &TestResult) -> String {
    let mut message = wording::verdict(result).to_owned();
    if result.agrees_with_standard() {
        message += ": the test looks outdated, and the engine agrees with today's standard";
    } else if let Some(cause) = &result.cause {
        message += &format!(": {}", cause.title);
    }
    if result.outdated.is_some() && !result.agrees_with_standard() {
        message += "; the test looks outdated";
    }
    message
}

fn skip(why: &str) -> TestCaseStatus {
    let mut status = TestCaseStatus::skipped();
    status.set_message(text::visible(why));
    status
}

fn failure(
    message: &str,
    case: &Case,
    expected: &Observation,
    actual: &Observation,
) -> TestCaseStatus {
    let has_died = matches!(actual, Observation::Crash(_) | Observation::Timeout);
    let mut status = TestCaseStatus::non_success(if has_died {
        NonSuccessKind::Error
    } else {
        NonSuccessKind::Failure
    });
    let mut description = format!("{case:#}\n");
    for row in contrast::rows(expected, actual) {
        push_line!(
            description,
            "{}: expected {} but got {}",
            row.field,
            contrast::plain(&row.expected),
            contrast::plain(&row.actual)
        );
    }
    status.set_message(text::visible(message)).set_description(description);
    status
}

fn findings_suite(findings: &Findings) -> TestSuite {
    let mut suite = TestSuite::new("findings");
    for finding in &findings.findings {
        let summary = format!("{}: {}", wording::standing(finding), wording::title(finding));
        let status = match finding.is_new() {
            true => {
                let mut message = format!("{summary} (against {})", finding.step);
                if let Some(baseline) = &finding.baseline {
                    message +=
                        &format!("; the baseline gives {}", contrast::baseline(finding, baseline));
                }
                if finding.unsteady.is_some() {
                    message += "; unsteady";
                }
                failure(&message, &finding.case, &finding.expected, &finding.actual)
            }
            false => skip(&summary),
        };
        suite.add_test_case(test_case(
            &format!("{} {:#}", finding.id, finding.case),
            &text::visible(&finding.engine),
            status,
        ));
    }
    for fix in &findings.fixes {
        let name = format!("fixed {}: the baseline {}", fix.id, wording::title(fix));
        suite.add_test_case(test_case(
            &name,
            &text::visible(&fix.engine),
            TestCaseStatus::success(),
        ));
    }
    for summary in findings.engines.iter().filter(|it| {
        !findings.findings.iter().any(|found| found.is_new() && found.engine == it.info.name)
    }) {
        suite.add_test_case(test_case(
            "no new finding",
            &text::visible(&summary.info.name),
            TestCaseStatus::success(),
        ));
    }
    suite
}
