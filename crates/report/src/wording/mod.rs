//! Phrases that several formats share. They are escaped for a terminal, but not for markup.

mod findings;

use urlproof_differ::{Field, StepRef};
use urlproof_engines::{Observation, text};
use urlproof_runner::{Gate, Run, StandardChange, Status, TestResult, Verdict};
use urlproof_spec::Step;

pub(crate) use self::findings::*;
use crate::contrast::{self, Piece};

pub(crate) fn plural(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// With a comma between thousands.
pub(crate) fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// A clause as a sentence.
pub(crate) fn sentence(clause: &str) -> String {
    let clause = text::visible(clause);
    let is_name = ["localhost", "0x", "searchParams"].iter().any(|name| clause.starts_with(name));
    let mut chars = clause.chars();
    let first = chars.next().map(|c| if is_name { c } else { c.to_ascii_uppercase() });
    first.into_iter().chain(chars).chain(['.']).collect()
}

/// A test's name, cut to a length that can be read.
pub(crate) fn name(name: &str) -> String {
    text::visible(&text::abridged(name, 240))
}

/// What is wrong, as a predicate whose subject is the engine.
pub(crate) fn fault(field: Field, actual: &Observation) -> String {
    match (field, actual) {
        (Field::Crash, _) => "crashes".to_owned(),
        (Field::Timeout, _) => "hangs".to_owned(),
        (Field::Failure, Observation::Failure) => "refuses a URL that must parse".to_owned(),
        (Field::Failure, _) => "accepts a URL that must be refused".to_owned(),
        _ => format!("gives a wrong {field}"),
    }
}

/// The one word that a result is listed under.
pub(crate) fn verdict(result: &TestResult) -> &'static str {
    match (result.gate, result.status) {
        (Some(Gate::UnexpectedPass), _) => "unexpected pass",
        (Some(Gate::NewSkip), _) => "new skip",
        (Some(Gate::ChangedFailure), _) => "changed failure",
        (Some(Gate::NewFailure), Status::Fail) => "new failure",
        (_, status) => status.name(),
    }
}

/// A title in pieces, with what stands between backticks marked as code.
pub(crate) fn code_spans(title: &str) -> Vec<Piece> {
    let pieces: Vec<_> = (0..)
        .zip(title.split('`'))
        .map(|(index, text)| Piece { text: text.to_owned(), is_marked: index % 2 == 1 })
        .collect();
    // Otherwise a backtick is itself what the title is about.
    let are_paired =
        pieces.len() % 2 == 1 && !pieces.iter().any(|it| it.is_marked && it.text.is_empty());
    if are_paired { pieces } else { vec![Piece { text: title.to_owned(), is_marked: false }] }
}

/// Why an engine's answer is no slip, as sentences.
pub(crate) fn standard_change(change: &StandardChange) -> String {
    let (date, summary) = (name(&change.date), name(&change.summary));
    format!("The standard changed on {date}, and this was right until then. {summary}")
}

/// What keeps a run from passing apart from its tests, as a sentence.
pub(crate) fn why_run_is_no_pass(run: &Run) -> Option<String> {
    match &run.fault_after_other_cases {
        Some(fault) => Some(format!(
            "{} fails after other cases, though no case repeats it alone: {}.",
            run.engine,
            contrast::outcome(fault)
        )),
        None => (run.verdict() == Verdict::NothingChecked)
            .then(|| format!("{} skipped every test.", run.engine)),
    }
}

/// A run's engine, and the getters that were judged if they are not all.
pub(crate) fn engine_of(run: &Run) -> String {
    match run.only.is_all() {
        true => run.engine.to_string(),
        false => format!("{} (only {})", run.engine, run.only),
    }
}

/// The link of a step, rebuilt so that a saved file cannot make it point elsewhere.
pub(crate) fn link(step: &StepRef) -> String {
    if let Some(known) = Step::all().find(|known| known.anchor() == step.anchor) {
        return known.link();
    }
    let anchor: String =
        step.anchor.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '-').collect();
    format!("{}#{anchor}", urlproof_spec::STANDARD_URL)
}

/// What became of the subtests of a run that was read from another runner's results, as clauses.
pub(crate) fn import_notes(run: &Run) -> Vec<String> {
    let Some(imported) = &run.imported else { return Vec::new() };
    let mut counts = vec![format!("{} matched to a case", plural(imported.matched, "subtest"))];
    let intermittent =
        run.results.iter().flat_map(|it| &it.reported).filter(|it| it.is_intermittent());
    let others = [
        (
            imported.read_by_name,
            "subtest",
            "matching no case in the data, but read from the name and held to the model",
        ),
        (imported.unmatched.len(), "subtest", "matching no case, and left out"),
        (
            intermittent.count(),
            "subtest",
            "failing only at times, and so neither passed nor failed",
        ),
        (imported.not_url_tests, "test", "not in url/, and left out"),
    ];
    let present = others.iter().filter(|(count, ..)| *count > 0);
    counts.extend(present.map(|(count, noun, what)| format!("{} {what}", plural(*count, noun))));
    let mut notes = vec![counts.join("; ")];
    if !imported.unfinished.is_empty() {
        let pages: Vec<_> =
            imported.unfinished.iter().map(|it| format!("{} ({})", it.test, it.status)).collect();
        let pages = text::visible(&text::abridged(&pages.join(", "), 600));
        notes.push(format!(
            "{} did not finish, so results may be missing: {pages}",
            plural(imported.unfinished.len(), "page")
        ));
    }
    notes
}

/// The same as sentences, for all runs.
pub(crate) fn import_summaries(runs: &[Run]) -> Vec<String> {
    let summary = |run: &Run| {
        let revision = run
            .imported
            .as_ref()?
            .revision
            .as_deref()
            .map(|it| format!(" at WPT {:.12}", text::visible(it)));
        Some(format!(
            "The imported results of {}{}: {}.",
            run.engine,
            revision.unwrap_or_default(),
            import_notes(run).join("; ")
        ))
    };
    runs.iter().filter_map(summary).collect()
}

pub(crate) fn data_of(runs: &[Run]) -> String {
    let mut sources = Vec::new();
    for source in runs.iter().flat_map(|run| &run.data).map(ToString::to_string) {
        if !sources.contains(&source) {
            sources.push(source);
        }
    }
    if sources.is_empty() { "not recorded".to_owned() } else { sources.join("; ") }
}
