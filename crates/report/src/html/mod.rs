//! One page that works offline. The template escapes all text; the script only hides and shows.

mod items;

use std::collections::BTreeSet;

use minijinja::value::Serde;
use minijinja::{Environment, context};
use serde::Serialize;
use urlproof_engines::{Getter, Observation, text};
use urlproof_runner::Run;

use crate::Report;
use crate::cause::GUESS_NOTE;
use crate::counts::{self, Counts};
use crate::wording::{self, WptScope};

pub(crate) fn render(report: &Report) -> String {
    let labels = labels(&report.runs);
    let (failures, answers) = items::failures(&report.runs, &labels);
    let (findings, fixes) = (items::findings(report), items::fixes(report));
    let all_items =
        || failures.iter().flat_map(|group| &group.items).chain(&findings).chain(&fixes);
    let sorted = |mut values: Vec<String>| {
        values.sort();
        values.dedup();
        values
    };
    let summaries = report.findings.iter().flat_map(|findings| &findings.engines);
    let caveats: Vec<_> = summaries
        .map(|summary| (summary.info.to_string(), wording::caveats(summary).join(" ")))
        .filter(|(_, caveats)| !caveats.is_empty())
        .collect();
    let scope = report.findings.as_ref().and_then(|findings| WptScope::of(&findings.data));
    let page = context! {
        style => include_str!("../../web/report.css"),
        script => include_str!("../../web/report.js"),
        version => env!("CARGO_PKG_VERSION"),
        standard => &urlproof_spec::STANDARD_COMMIT[..7],
        date => report.runs.iter().map(|run| run.started).chain(report.findings.as_ref().and_then(|it| it.started)).max().map(|it| it.strftime("%F").to_string()),
        imports => Serde(wording::import_summaries(&report.runs)),
        data => wording::data_of(&report.runs),
        fuzzing => report.findings.as_ref().map(wording::campaign),
        has_baseline => report.findings.as_ref().is_some_and(|it| it.baseline.is_some()),
        why_no_pass => report.findings.as_ref().and_then(wording::why_no_pass),
        accept_note => wording::ACCEPT_NOTE,
        accept_options => report.findings.as_ref().and_then(wording::accept_options),
        runs_without_pass => Serde(report.runs.iter().filter_map(wording::why_run_is_no_pass).collect::<Vec<_>>()),
        narrowed => Serde(report.runs.iter().filter(|run| !run.only.is_all()).map(wording::engine_of).collect::<Vec<_>>()),
        impact_choices => Serde(all_items().filter_map(|item| item.impact).collect::<BTreeSet<_>>()),
        caveats => Serde(caveats),
        searched => scope.map(WptScope::name),
        guess_note => Serde(failures.iter().any(|group| group.is_guess).then(|| wording::code_spans(GUESS_NOTE))),
        fixes => Serde(&fixes),
        engines => Serde(report.runs.iter().map(|run| [&run.engine.name, &run.engine.version].map(|it| text::visible(&text::abridged(it, 40)))).collect::<Vec<_>>()),
        labels => Serde(&labels),
        matrix => Serde(matrix(&report.runs)),
        disagreements => Serde(disagreements(&answers, labels.len())),
        superseded => Serde(sorted(superseded(&report.runs))),
        engine_choices => Serde(sorted(all_items().flat_map(|item| item.engines.clone()).collect())),
        component_choices => Serde(sorted(all_items().map(|item| item.component.clone()).collect())),
        failures => Serde(&failures),
        findings => Serde(&findings),
    };
    let mut environment = Environment::new();
    let rendered = environment
        .add_template("report.html", include_str!("../../web/report.html"))
        .and_then(|()| environment.get_template("report.html")?.render(page));
    rendered.expect("the tests render this template")
}

/// A name for each run that no other has.
fn labels(runs: &[Run]) -> Vec<String> {
    let label = |(index, run): (usize, &Run)| {
        let count =
            |is_same: &dyn Fn(&Run) -> bool| runs.iter().filter(|other| is_same(other)).count();
        match (
            count(&|other| other.engine.name == run.engine.name),
            count(&|other| other.engine == run.engine),
        ) {
            (1, _) => text::visible(&run.engine.name),
            (_, 1) => run.engine.to_string(),
            _ => format!("{} (run {})", run.engine, index + 1),
        }
    };
    runs.iter().enumerate().map(label).collect()
}

#[derive(Serialize)]
struct Cell {
    counts: Counts,
    wrong: usize,
    exceptions: String,
}

fn matrix(runs: &[Run]) -> Vec<(String, Vec<Cell>)> {
    let cell = |counts: Counts| Cell {
        counts,
        wrong: counts.wrong(),
        exceptions: counts.exceptions().replace(", ", "\n"),
    };
    let row = |suite: &str| {
        (text::visible(suite), runs.iter().map(|run| cell(Counts::of_suite(run, suite))).collect())
    };
    let total =
        ("Total".to_owned(), runs.iter().map(|run| cell(Counts::of(&run.results))).collect());
    counts::suites(runs).into_iter().map(row).chain([total]).collect()
}

fn superseded(runs: &[Run]) -> Vec<String> {
    let results = runs.iter().flat_map(|run| &run.results);
    results
        .filter_map(|result| {
            Some(format!(
                "{}: {}",
                wording::name(&result.name),
                text::visible(result.superseded.as_ref()?)
            ))
        })
        .collect()
}

/// For each pair of runs, in how many of the failing tests they answer differently.
fn disagreements(answers: &[items::Answers<'_>], runs: usize) -> Vec<Vec<usize>> {
    let count = |a: usize, b: usize| {
        let pairs = answers.iter().filter_map(|answers| answers[a].zip(answers[b]));
        pairs.filter(|(a, b)| !is_same_answer(&a.expected, &a.actual, &b.actual)).count()
    };
    (0..runs).map(|a| (0..runs).map(|b| count(a, b)).collect()).collect()
}

/// Whether two answers are alike in all that `expected` asks about.
fn is_same_answer(expected: &Observation, a: &Observation, b: &Observation) -> bool {
    let is_asked = |getter: Getter| {
        expected.get(getter).is_some() || getter == Getter::Href && expected.getters().is_none()
    };
    std::mem::discriminant(a) == std::mem::discriminant(b) && !a.differing(b).any(is_asked)
}
