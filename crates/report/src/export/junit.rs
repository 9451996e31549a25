//! JUnit XML. A test fails there just when it fails the gate.

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use urlproof_differ::{Finding, Findings};
use urlproof_engines::{Case, Observation, text};
use urlproof_runner::{StandardChange, Status, TestResult};

use crate::contrast::{self, Contrast};
use crate::wording::{self, Standing};
use crate::{Report, counts};

pub(crate) fn render(report: &Report) -> String {
    let mut junit = quick_junit::Report::new("urlproof");
    for run in &report.runs {
        for name in counts::suites(std::slice::from_ref(run)) {
            let class = text::visible(&format!("{}.{name}", run.engine.name));
            let mut suite = TestSuite::new(class.as_str());
            suite.add_property(("engine", wording::engine_of(run).as_str()));
            suite.add_property(("data", wording::data_of(std::slice::from_ref(run)).as_str()));
            for result in run.results.iter().filter(|result| result.suite == name) {
                suite.add_test_case(test_case(&result.name, &class, status_of(result)));
            }
            junit.add_test_suite(suite);
        }
        if let Some(why) = wording::why_run_is_no_pass(run) {
            let mut suite = TestSuite::new(text::visible(&run.engine.name));
            suite.add_test_case(no_pass(&run.engine.name, &why));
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

/// A failure for a run that is no pass, although none of its tests fails.
fn no_pass(engine: &str, why: &str) -> TestCase {
    let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
    status.set_message(text::visible(why));
    test_case("the run is whole", &text::visible(engine), status)
}

fn status_of(result: &TestResult) -> TestCaseStatus {
    if result.fails_gate() {
        let contrast = Contrast::of(["expected", "but got"], &result.expected, &result.actual);
        let change = result.cause.as_ref().and_then(|cause| cause.standard_change.as_ref());
        let details = describe(&result.case, &contrast) + &since(change);
        return failure(&message(result), &result.actual, details);
    }
    let skipped = match result.superseded.as_ref().filter(|_| result.is_excused()) {
        Some(reason) => format!("superseded: {reason}"),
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

fn failure(message: &str, actual: &Observation, details: String) -> TestCaseStatus {
    let has_died = matches!(actual, Observation::Crash(_) | Observation::Timeout);
    let mut status = TestCaseStatus::non_success(if has_died {
        NonSuccessKind::Error
    } else {
        NonSuccessKind::Failure
    });
    status.set_message(text::visible(message)).set_description(details);
    status
}

/// The case, and a line for each field that differs.
fn describe(case: &Case, Contrast { labels, rows }: &Contrast) -> String {
    let mut lines = format!("{case:#}\n");
    for row in rows {
        let [first, second] = [&row.expected, &row.actual].map(|side| contrast::plain(side));
        push_line!(lines, "{}: {} {first} {} {second}", row.field, labels[0], labels[1]);
    }
    lines
}

fn since(change: Option<&StandardChange>) -> String {
    change.map_or(String::new(), |it| format!("{} {}\n", wording::standard_change(it), it.link()))
}

fn findings_suite(findings: &Findings) -> TestSuite {
    let mut suite = TestSuite::new("findings");
    for finding in &findings.findings {
        suite.add_test_case(finding_case(finding, findings.baseline.is_some()));
    }
    for fix in &findings.fixes {
        let name = format!("fixed {}: {}", fix.id, wording::fix_title(fix));
        let mut case = test_case(&name, &text::visible(&fix.engine), TestCaseStatus::success());
        case.set_system_out(describe(&fix.case, &contrast::of_fix(fix)));
        suite.add_test_case(case);
    }
    for name in findings.engines.iter().map(|summary| &summary.info.name) {
        if findings.findings.iter().any(|found| found.is_new() && found.engine == *name) {
            continue;
        }
        suite.add_test_case(match wording::why_no_pass(findings) {
            Some(why) => no_pass(name, &why),
            None => test_case("no new finding", &text::visible(name), TestCaseStatus::success()),
        });
    }
    suite
}

fn finding_case(finding: &Finding, has_baseline: bool) -> TestCase {
    let mut message = format!("{}: {}", Standing::of(finding).name(), wording::title(finding));
    if let Some(impact) = finding.impact {
        message += &format!("; impact {impact}");
    }
    let mut details = describe(&finding.case, &contrast::of_finding(finding));
    if let Some(standard) = contrast::standard_toward_change(finding) {
        push_line!(details, "The standard: {standard}");
    }
    if let Some(worst) = contrast::worst_case(finding) {
        let fault = contrast::variant(&worst).map(|row| row.in_words()).unwrap_or_default();
        push_line!(details, "At worst {:#}: {fault}", worst.case);
    }
    details += &since(finding.standard_change.as_ref());

    let (name, class) =
        (format!("{} {:#}", finding.id, finding.case), text::visible(&finding.engine));
    if !finding.is_new() {
        let mut case = test_case(&name, &class, skip(&message));
        case.set_system_out(details);
        return case;
    }
    let guess = if finding.step_is_guess { ", a guess" } else { "" };
    message += &format!(" (against {}{guess})", finding.step);
    if finding.unsteady.is_some() {
        message += "; unsteady";
    }
    if has_baseline {
        push_line!(details, "{} {}", wording::ACCEPT_NOTE, wording::accept_option(finding));
    }
    test_case(&name, &class, failure(&message, &finding.actual, details))
}
