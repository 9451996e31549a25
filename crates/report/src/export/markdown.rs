//! A summary for a pull request or a CI step.
//!
//! Text from cases goes into code spans, and never into a table, where no span can hold a pipe.

use urlproof_differ::{Finding, Findings, Variant};
use urlproof_engines::{Case, Observation, builtin, text};
use urlproof_runner::{Run, StandardChange, Verdict};
use urlproof_spec::Untraced;

use crate::cause::{self, Cause};
use crate::contrast::Contrast;
use crate::counts::{self, Counts};
use crate::wording::{self, Standing, WptScope, plural};
use crate::{Report, contrast};

/// With these, a summary stays under the 65,536 characters of a GitHub comment.
pub(crate) const MAX_ITEMS: usize = 20;
const MAX_SPAN: usize = 160;
const MAX_VARIANTS: usize = 2;

pub(crate) fn report(report: &Report) -> String {
    let mut output = String::new();
    if !report.runs.is_empty() {
        push_runs(&mut output, &report.runs);
    }
    if let Some(findings) = &report.findings {
        push_findings(&mut output, findings, report.is_in_full);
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

/// A code span, cut to a length that can be read.
pub(crate) fn code(code: &str) -> String {
    whole_code(&text::abridged(&text::visible(code), MAX_SPAN))
}

pub(super) fn whole_code(code: &str) -> String {
    let code = text::visible(code);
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
    labels: [&'static str; 2],
    expected: &Observation,
    actual: &Observation,
) -> String {
    contrasted(case, &Contrast::of(labels, expected, actual))
}

fn contrasted(case: &Case, contrast: &Contrast) -> String {
    let (case, labels) = (code(&format!("{case:#}")), contrast.labels);
    contrast.narrowest().map_or(case.clone(), |row| {
        let [expected, actual] =
            [&row.expected, &row.actual].map(|side| code(&contrast::plain(side)));
        format!("{case}: {} {} {expected}, {} {actual}", row.field, labels[0], labels[1])
    })
}

pub(super) fn variant(variant: &Variant) -> String {
    let expected = builtin::expected(&variant.case, &mut Untraced);
    example(&variant.case, ["expected", "actual"], &expected, &variant.actual)
}

/// A cause's title, with its code as code.
pub(super) fn title(title: &str) -> String {
    let pieces = wording::code_spans(&wording::name(title));
    pieces.iter().map(|it| if it.is_marked { code(&it.text) } else { prose(&it.text) }).collect()
}

/// The title, and links to the step and to its change.
pub(crate) fn cause(cause: &Cause) -> String {
    let guess = match (cause.is_guess, cause.step_is_guess) {
        (true, _) => "a guess; ",
        (_, true) => "the step is a guess; ",
        _ => "",
    };
    let since = cause.standard_change.as_ref().map_or(String::new(), |change| {
        format!("; right until {}, {}", prose(&change.date), pull_request(change))
    });
    let step = cause.step.as_ref().map(|step| {
        format!(" ({guess}[{}]({}){since})", prose(&step.to_string()), wording::link(step))
    });
    title(&cause.title) + &step.unwrap_or_default()
}

fn pull_request(change: &StandardChange) -> String {
    format!("[whatwg/url#{}]({})", change.pull, change.link())
}

pub(super) fn standard_change(change: &StandardChange) -> String {
    format!("{} See {}.", prose(&wording::standard_change(change)), pull_request(change))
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
    let headline = match runs.iter().map(Run::verdict).max() {
        _ if !failing.is_empty() => format!("{} not as expected", plural(failing.len(), "result")),
        Some(Verdict::Pass) => "all as expected".to_owned(),
        _ => "no pass".to_owned(),
    };
    push_line!(output, "## URL tests: {headline}\n");
    for why in runs.iter().filter_map(wording::why_run_is_no_pass) {
        push_line!(output, "{}\n", prose(&why));
    }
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
    push_line!(output, "{}", row("passed".to_owned(), &|run| prose(&wording::engine_of(run))));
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
    wording::import_summaries(runs).iter().for_each(|it| push_line!(output, "{}\n", prose(it)));
    let pending = runs
        .iter()
        .flat_map(|run| &run.results)
        .filter(|it| it.pending.is_some() && it.status.is_failure());
    if let count @ 1.. = pending.count() {
        push_line!(output, "Not gated until the next bless: {}.\n", plural(count, "failing test"));
    }

    let caused = failing.into_iter().map(|(run, result)| {
        let cause = match result.status.is_failure() {
            true => Cause::of_result(result),
            false => Cause::titled(wording::verdict(result)),
        };
        (cause, (run, result))
    });
    let groups = cause::grouped(caused);
    for (cause, members) in groups.iter().take(MAX_ITEMS) {
        let mut engines: Vec<_> = members.iter().map(|(run, _)| prose(&run.engine.name)).collect();
        engines.dedup();
        let shortest = members.iter().min_by_key(|(_, result)| cause::case_length(&result.case));
        let Some((_, result)) = shortest else { continue };
        push_line!(
            output,
            "- **{}** in {}: {}",
            members.len(),
            engines.join(", "),
            self::cause(cause)
        );
        push_line!(
            output,
            "  - {}",
            example(&result.case, ["expected", "actual"], &result.expected, &result.actual)
        );
    }
    push_rest(output, groups.len(), "cause");
}

fn push_findings(output: &mut String, findings: &Findings, is_in_full: bool) {
    let count = |keep: fn(&Finding) -> bool| findings.findings.iter().filter(|it| keep(it)).count();
    let headline = match &findings.baseline {
        Some(_) => format!("{} worse, {} fixed", count(Finding::is_new), findings.fixes.len()),
        None => plural(count(Finding::is_new), "new finding"),
    };
    let rest = match count(|it| it.accepted) {
        _ if findings.verdict() == Verdict::NothingChecked => ", but no pass".to_owned(),
        0 => String::new(),
        accepted => format!(", {accepted} accepted"),
    };
    push_line!(output, "## URL fuzzing: {headline}{rest}\n");
    wording::why_no_pass(findings).iter().for_each(|why| push_line!(output, "{}\n", prose(why)));
    let unicode = match count(|it| it.unicode_version && !it.known) {
        1.. if !is_in_full => " Differences of Unicode version are left out.",
        _ => "",
    };
    push_line!(
        output,
        "{}; {}.{unicode}\n",
        prose(&wording::campaign(findings)),
        plural(count(|it| it.known), "known finding")
    );

    let shown: Vec<_> =
        findings.findings.iter().filter(|it| is_in_full || it.is_new() || it.accepted).collect();
    for finding in shown.iter().take(MAX_ITEMS) {
        push_finding(output, finding, WptScope::of(&findings.data), is_in_full);
    }
    push_rest(output, shown.len(), "finding");
    if let Some(options) = wording::accept_options(findings) {
        let fence = backticks_around(&options, 3);
        push_line!(output, "{}\n\n{fence}text\n{options}\n{fence}\n", wording::ACCEPT_NOTE);
    }
    if !findings.fixes.is_empty() {
        push_line!(output, "### Fixed\n");
        for fix in findings.fixes.iter().take(MAX_ITEMS) {
            let follows =
                fix.standard_change.as_ref().map(|it| format!(", following {}", pull_request(it)));
            let (title, follows) = (title(&wording::fix_title(fix)), follows.unwrap_or_default());
            push_line!(output, "- {title} ({}{follows})", code(&fix.id));
            push_line!(output, "  - {}", contrasted(&fix.case, &contrast::of_fix(fix)));
        }
        push_rest(output, findings.fixes.len(), "fixed finding");
    }
    for summary in &findings.engines {
        let caveats: Vec<_> = wording::caveats(summary).iter().map(|it| prose(it)).collect();
        if !caveats.is_empty() {
            push_line!(output, "{}: {}\n", prose(&summary.info.to_string()), caveats.join(" "));
        }
    }
}

fn push_finding(output: &mut String, finding: &Finding, scope: Option<WptScope>, is_in_full: bool) {
    let mut labels = vec![Standing::of(finding).name().to_owned()];
    labels.extend(finding.impact.map(|impact| format!("impact **{impact}**")));
    labels.push(plural(finding.count, "case"));
    labels.extend(finding.unsteady.as_ref().map(|_| "unsteady".to_owned()));
    labels
        .extend(scope.filter(|_| finding.wpt.is_none()).map(|it| format!("not in {}", it.name())));
    let (id, engine) = (code(&finding.id), prose(&finding.engine));
    push_line!(
        output,
        "- {id} **{engine}** {}: {}",
        cause(&Cause::of_finding(finding)),
        labels.join(", ")
    );
    push_line!(output, "  - {}", contrasted(&finding.case, &contrast::of_finding(finding)));
    if let Some(standard) = contrast::standard_toward_change(finding) {
        push_line!(output, "  - The standard: {}", prose(&standard));
    }
    if let Some(worst) = contrast::worst_case(finding) {
        push_line!(output, "  - At worst {}", variant(&worst));
    }
    if let Some(unsteady) = &finding.unsteady {
        push_line!(output, "  - {}", wording::unsteady(unsteady));
    }
    for other in finding.variants.iter().take(if is_in_full { usize::MAX } else { MAX_VARIANTS }) {
        push_line!(output, "  - Also in {}", variant(other));
    }
}
