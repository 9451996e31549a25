//! Phrases that several formats share. They are escaped for a terminal, but not for markup.

use urlproof_differ::{Change, EngineSummary, Field, Finding, Findings, Side, StepRef, Unsteady};
use urlproof_engines::{Observation, text};
use urlproof_runner::{Gate, Run, Source, Status, TestResult};
use urlproof_spec::Step;

use crate::contrast::Piece;

pub(crate) const UNICODE_NOTE: &str =
    "Versions of Unicode differ about this domain, so it may be no bug.";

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

/// What the engine does. Findings that were saved without a title say which field is wrong.
pub(crate) fn title(finding: &Finding) -> String {
    match finding.title.as_str() {
        "" => fault(finding.field, &finding.actual),
        title => name(title),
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

/// Why a finding is called unsteady, as sentences.
pub(crate) fn unsteady(unsteady: &Unsteady) -> String {
    let when = match (unsteady.after.len(), unsteady.times) {
        (0, _) => "No way to repeat it was found.".to_owned(),
        (cases, ..=1) => format!("It shows after {}.", plural(cases, "earlier case")),
        (cases, times) => {
            format!("It shows after {} rounds of {}.", grouped(times), plural(cases, "case"))
        }
    };
    format!("A newly started engine does not give this answer to the case alone. {when}")
}

pub(crate) fn seeds(findings: &Findings) -> String {
    let seeds: Vec<_> =
        [findings.seed].iter().chain(&findings.merged_seeds).map(u64::to_string).collect();
    format!("{} {}", if seeds.len() == 1 { "seed" } else { "seeds" }, seeds.join(", "))
}

pub(crate) fn cases_given(findings: &Findings) -> String {
    match findings.suite_cases {
        0 => plural(findings.cases, "case"),
        suite => format!(
            "{} and the extended suite's {}",
            plural(findings.cases, "case"),
            grouped(suite)
        ),
    }
}

/// Who was given how many cases.
pub(crate) fn campaign(findings: &Findings) -> String {
    let engines: Vec<_> = findings.engines.iter().map(|it| it.info.to_string()).collect();
    let baseline = findings.baseline.as_ref().map(|it| format!(" against the baseline {it}"));
    let (cases, baseline) = (cases_given(findings), baseline.unwrap_or_default());
    format!("{cases} on {}{baseline}, {}", engines.join(", "), seeds(findings))
}

/// What an engine's verdict does not rest on, as sentences.
pub(crate) fn caveats(summary: &EngineSummary) -> Vec<String> {
    let mut caveats = Vec::new();
    if summary.presumed > 0 {
        caveats.push(format!(
            "{} presumed: put down to a cause by likeness, with no experiment.",
            plural(summary.presumed, "difference")
        ));
    }
    for (reason, &count) in &summary.exempted {
        caveats.push(format!("{} exempted: {}.", plural(count, "case"), name(reason)));
    }
    if !summary.unchecked.is_empty() {
        let names: Vec<_> = summary.unchecked.iter().map(|getter| getter.name()).collect();
        caveats.push(format!("Not compared, as the engine leaves them out: {}.", names.join(", ")));
    }
    if !summary.fixed.is_empty() {
        let ids = text::visible(&summary.fixed.join(", "));
        caveats.push(format!("Known, but no longer shown as recorded: {ids}."));
    }
    caveats
}

/// How much of WPT was searched for a test that shows a finding, and so how much may be claimed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum WptScope {
    BuiltIn,
    Given,
    /// A synced copy or a checkout.
    Whole,
}

impl WptScope {
    pub(crate) fn of(sources: &[Source]) -> Option<Self> {
        let scope = |source: &Source| match source {
            Source::Embedded { .. } => Self::BuiltIn,
            _ if source.revision().is_some() => Self::Whole,
            _ => Self::Given,
        };
        sources.iter().map(scope).max()
    }

    /// What was searched, to follow "not in".
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::BuiltIn => "the two built-in test files",
            Self::Given => "the given tests",
            Self::Whole => "WPT's data files",
        }
    }

    pub(crate) fn no_test(self) -> &'static str {
        match self {
            Self::BuiltIn => "not in the two old built-in files; newer tests were not searched",
            Self::Given => "none of the given tests shows it",
            Self::Whole => "no test in its data files shows it",
        }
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

pub(crate) fn standing(finding: &Finding) -> &'static str {
    match finding {
        Finding { unicode_version: true, .. } => "Unicode version",
        Finding { known: true, .. } => "known",
        Finding { change: Some(Change::Regressed), .. } => "regressed",
        Finding { change: Some(_), .. } => "changed",
        _ => "new",
    }
}

/// Who sides with whom, if other engines were asked.
pub(crate) fn sides(finding: &Finding) -> Option<String> {
    let phrases = [
        (Side::Engine, "the same in"),
        (Side::Neither, "wrong in another way in"),
        (Side::Standard, "right in"),
    ];
    let listed = phrases.into_iter().filter_map(|(side, phrase)| {
        let names: Vec<_> = finding
            .others
            .iter()
            .filter(|it| it.side == side)
            .map(|it| it.engine.name.as_str())
            .collect();
        (!names.is_empty()).then(|| format!("{phrase} {}", names.join(", ")))
    });
    let mut sides = listed.collect::<Vec<_>>().join("; ");
    if finding.others.len() > 1 && finding.others.iter().all(|it| it.side == Side::Engine) {
        sides += ": all agree, so the standard may be what should change";
    }
    (!sides.is_empty()).then(|| text::visible(&sides))
}

/// What became of the subtests of a run that was read from a wptreport, as clauses.
pub(crate) fn import_notes(run: &Run) -> Vec<String> {
    let Some(imported) = &run.imported else { return Vec::new() };
    let mut counts = vec![format!("{} matched to a case", plural(imported.matched, "subtest"))];
    let others = [
        (
            imported.read_by_name,
            "subtest",
            "matching no case in the data, but read from the name and held to the model",
        ),
        (imported.unmatched.len(), "subtest", "matching no case, and left out"),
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
            "The wptreport of {}{}: {}.",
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
