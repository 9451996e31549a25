//! A summary for a pull request or a CI step.
//!
//! Text from cases goes into code spans, and never into a table, where no span can hold a pipe.

use urlproof_differ::Findings;
use urlproof_engines::{Case, Observation, text};
use urlproof_runner::Run;

use crate::counts::{self, Counts};
use crate::wording::{self, Cause, plural};
use crate::{Report, contrast};

/// With these, a summary stays under the 65,536 characters of a GitHub comment.
pub(crate) const MAX_ITEMS: usize = 20;
const MAX_SPAN: usize = 160;

pub(crate) fn report(report: &Report) -> String {
    let mut output = String::new();
    if !report.runs.is_empty() {
        push_runs(&mut output, &report.runs);
    }
    if let Some(findings) = &report.findings {
        push_findings(&mut output, findings);
    }
    output.trim_end().to_owned() + "\n"
}

/// `words` as prose in which nothing is markup.
pub(crate) fn prose(words: &str) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '|' => "&#124;".to_owned(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '>' | '#' | '~' | '!' | '$' | '@' => format!("\\{c}"),
        _ => c.to_string(),
    };
    text::visible(&text::abridged(words, 400)).chars().map(escape).collect()
}

/// A code span.
pub(crate) fn code(code: &str) -> String {
    let code = text::abridged(&text::visible(code), MAX_SPAN);
    let fence = backticks_around(&code, 1);
    let space = if fence.len() > 1 { " " } else { "" };
    format!("{fence}{space}{code}{space}{fence}")
}

/// A run of backticks that is longer than any in `code`.
pub(super) fn backticks_around(code: &str, least: usize) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

/// A case and the most specific field in which two answers differ.
pub(crate) fn example(
    case: &Case,
    labels: [&str; 2],
    expected: &Observation,
    actual: &Observation,
) -> String {
    let case = code(&format!("{case:#}"));
    let mut rows = contrast::rows(expected, actual);
    rows.sort_by_key(|row| ["href", "origin", "host", "searchParams"].contains(&row.field));
    rows.first().map_or(case.clone(), |row| {
        let [expected, actual] =
            [&row.expected, &row.actual].map(|side| code(&contrast::plain(side)));
        format!("{case}: {} {} {expected}, {} {actual}", row.field, labels[0], labels[1])
    })
}

pub(crate) fn cause_link(cause: &Cause) -> String {
    cause.step.as_ref().map_or(prose(&cause.title), |step| {
        format!("[{}]({})", prose(&cause.title), wording::link(step))
    })
}

pub(crate) fn push_rest(output: &mut String, count: usize, noun: &str) {
    if count > MAX_ITEMS {
        push_line!(output, "- … and {}", plural(count - MAX_ITEMS, &format!("more {noun}")));
    }
    push_line!(output);
}

fn push_runs(output: &mut String, runs: &[Run]) {
    let failing: Vec<_> = runs
        .iter()
        .flat_map(|run| run.results.iter().filter(|it| it.fails_gate()).map(move |it| (run, it)))
        .collect();
    let headline = if failing.is_empty() {
        "all as expected".to_owned()
    } else {
        format!("{} not as expected", plural(failing.len(), "result"))
    };
    push_line!(output, "## URL tests: {headline}\n");
    let row = |label: String, cell: &dyn Fn(&Run) -> String| {
        format!("| {label} | {} |", runs.iter().map(cell).collect::<Vec<_>>().join(" | "))
    };
    let score = |counts: Counts| {
        if counts.total == 0 {
            "–".to_owned()
        } else {
            format!("{}/{}", counts.pass, counts.total)
        }
    };
    push_line!(output, "{}", row("passed".to_owned(), &|run| prose(&run.engine.to_string())));
    push_line!(output, "{}", row("---".to_owned(), &|_| "--:".to_owned()));
    for suite in counts::suites(runs) {
        push_line!(output, "{}", row(prose(suite), &|run| score(Counts::of_suite(run, suite))));
    }
    push_line!(
        output,
        "{}",
        row("**total**".to_owned(), &|run| format!("**{}**", score(Counts::of(&run.results))))
    );
    push_line!(
        output,
        "{}",
        row("not passed".to_owned(), &|run| Counts::of(&run.results).exceptions())
    );
    push_line!(output, "\nData: {}\n", prose(&wording::data_of(runs)));

    let caused = failing.into_iter().map(|(run, result)| {
        let cause = match result.status.is_failure() {
            true => Cause::of(&result.case, &result.expected, &result.actual),
            false => Cause { title: wording::verdict(result).to_owned(), field: None, step: None },
        };
        (cause, run, result)
    });
    let groups = wording::biggest_first(caused, |(cause, ..)| &cause.title);
    for group in groups.iter().take(MAX_ITEMS) {
        let mut engines: Vec<_> = group.iter().map(|(_, run, _)| prose(&run.engine.name)).collect();
        engines.dedup();
        let shortest = group
            .iter()
            .min_by_key(|(.., result)| result.case.texts().map(str::len).sum::<usize>());
        let Some((cause, _, result)) = shortest else { continue };
        push_line!(
            output,
            "- **{}** in {}, {}",
            group.len(),
            engines.join(", "),
            cause_link(cause)
        );
        push_line!(
            output,
            "  - {}",
            example(&result.case, ["expected", "actual"], &result.expected, &result.actual)
        );
    }
    push_rest(output, groups.len(), "cause");
}

fn push_findings(output: &mut String, findings: &Findings) {
    let (new, others): (Vec<_>, Vec<_>) =
        findings.findings.iter().partition(|finding| finding.is_new());
    push_line!(output, "## URL fuzzing: {}\n", plural(new.len(), "new finding"));
    let engines: Vec<_> =
        findings.engines.iter().map(|summary| prose(&summary.info.to_string())).collect();
    let known = others.iter().filter(|finding| finding.known).count();
    let unicode =
        if others.len() > known { " Differences of Unicode version are left out." } else { "" };
    push_line!(
        output,
        "{} on {}, seed {}; {}.{unicode}\n",
        plural(findings.cases, "case"),
        engines.join(", "),
        findings.seed,
        plural(known, "known finding")
    );
    for finding in new.iter().take(MAX_ITEMS) {
        let cause = cause_link(&Cause::at(finding.field, finding.step.clone()));
        let wpt = if finding.wpt.is_none() && !findings.data.is_empty() {
            ", not covered by WPT"
        } else {
            ""
        };
        push_line!(
            output,
            "- {} **{}**, {cause} ({}{wpt})",
            code(&finding.id),
            prose(&finding.engine),
            plural(finding.count, "case")
        );
        push_line!(
            output,
            "  - {}",
            example(&finding.case, ["expected", "actual"], &finding.expected, &finding.actual)
        );
    }
    push_rest(output, new.len(), "new finding");
}
