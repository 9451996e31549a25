//! The failures and findings of the page.

use std::collections::HashMap;

use serde::Serialize;
use urlproof_differ::{Finding, Impact, Side, Variant};
use urlproof_engines::{Case, text};
use urlproof_runner::{Gate, Run, Status, SuiteKind, TestResult, short_id};

use super::is_same_answer;
use crate::cause::{self, Cause};
use crate::contrast::{self, Contrast, Piece, Row};
use crate::wording::{self, Standing, WptScope, plural};
use crate::{Report, snippet};

/// One cause can fail a thousand cases of a sweep, which would make the page slow and say no more.
const MAX_EXTENDED_ITEMS: usize = 25;

/// One wrong answer, and the engines that give it.
#[derive(Serialize)]
pub(super) struct Item {
    anchor: String,
    title: Vec<Piece>,
    code: String,
    badges: Vec<String>,
    pub(super) impact: Option<Impact>,
    /// What to call the two sides of each row.
    labels: [&'static str; 2],
    /// Whether the second side is the right one.
    is_fix: bool,
    rows: Vec<Row>,
    pub(super) engines: Vec<String>,
    right: Vec<String>,
    otherwise_wrong: Vec<String>,
    pub(super) component: String,
    /// Whether no other engine is known to be wrong.
    is_alone: bool,
    is_beyond_wpt: bool,
    step: Option<Step>,
    notes: Vec<(&'static str, String)>,
    /// The smallest case with the impact, with what is wrong in it.
    worst: Option<(String, String)>,
    /// Other cases of the same cause, each with what is wrong in it.
    variants: Vec<(String, String)>,
    /// A script that repeats an unsteady answer.
    script: Option<String>,
    #[serde(skip)]
    is_extended: bool,
}

#[derive(Serialize)]
pub(super) struct Group {
    anchor: String,
    title: Vec<Piece>,
    step: Option<Step>,
    pub(super) is_guess: bool,
    /// How many items are left out.
    omitted: usize,
    engines: Vec<String>,
    pub(super) items: Vec<Item>,
}

#[derive(Serialize)]
struct Step {
    name: String,
    summary: String,
    link: String,
    is_guess: bool,
    change: Option<StandardChange>,
}

#[derive(Serialize)]
struct StandardChange {
    sentences: String,
    pull: u32,
    link: String,
}

impl Step {
    fn of(cause: &Cause) -> Option<Self> {
        let step = cause.step.as_ref()?;
        Some(Self {
            name: text::visible(&step.to_string()),
            summary: wording::sentence(&step.summary),
            link: wording::link(step),
            is_guess: cause.step_is_guess,
            change: cause.standard_change.as_ref().map(|change| StandardChange {
                sentences: wording::standard_change(change),
                pull: change.pull,
                link: change.link(),
            }),
        })
    }
}

/// Each run's result for one test, unless it skipped or lacks that test.
pub(super) type Answers<'a> = Vec<Option<&'a TestResult>>;

/// The failures by cause, and all the answers to each test that some run fails.
pub(super) fn failures<'a>(runs: &'a [Run], labels: &[String]) -> (Vec<Group>, Vec<Answers<'a>>) {
    let mut places = HashMap::<(&str, &str, &Case), usize>::new();
    let mut tests: Vec<Answers<'a>> = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        for result in run
            .results
            .iter()
            .filter(|it| (it.fails_gate() || !it.is_excused()) && it.status != Status::Skip)
        {
            let case = result.subtests.first().map_or(&result.case, |first| &first.case);
            let place = *places.entry((&result.suite, &result.name, case)).or_insert(tests.len());
            tests.resize(tests.len().max(place + 1), vec![None; runs.len()]);
            tests[place][index] = Some(result);
        }
    }
    tests.retain(|answers| answers.iter().flatten().any(|result| result.status.is_failure()));

    let caused = tests.iter().flat_map(|answers| items_of(answers, labels));
    let group = |(cause, mut items): (Cause, Vec<Item>)| {
        items.sort_by_key(|item| (std::cmp::Reverse(item.engines.len()), item.code.len()));
        let engines = labels
            .iter()
            .filter(|label| items.iter().any(|item| item.engines.contains(label)))
            .cloned()
            .collect();
        let omitted = abridge(&mut items);
        Group {
            anchor: format!("cause-{}", short_id([cause.key().as_str()])),
            title: wording::code_spans(&cause.title),
            step: Step::of(&cause),
            is_guess: cause.is_guess,
            omitted,
            engines,
            items,
        }
    };
    (cause::grouped(caused).into_iter().map(group).collect(), tests)
}

/// Keeps the first few items of the extended suite for each set of engines, so that the filters still
/// find each engine. Returns how many were dropped.
fn abridge(items: &mut Vec<Item>) -> usize {
    let (before, mut seen) = (items.len(), HashMap::<Vec<String>, usize>::new());
    items.retain(|item| {
        let count = seen.entry(item.engines.clone()).or_default();
        *count += usize::from(item.is_extended);
        !item.is_extended || *count <= MAX_EXTENDED_ITEMS
    });
    before - items.len()
}

fn items_of(answers: &Answers<'_>, labels: &[String]) -> Vec<(Cause, Item)> {
    let names = |keep: &dyn Fn(&TestResult) -> bool| -> Vec<String> {
        labels
            .iter()
            .zip(answers)
            .filter(|(_, result)| result.is_some_and(keep))
            .map(|(label, _)| label.clone())
            .collect()
    };
    let mut items: Vec<(Cause, Item)> = Vec::new();
    for (label, result) in labels.iter().zip(answers) {
        let Some(result) = result.filter(|result| result.status.is_failure()) else { continue };
        if items.iter().any(|(_, item)| item.engines.contains(label)) {
            continue;
        }
        let is_alike = |it: &TestResult| {
            it.status.is_failure()
                && it.case == result.case
                && is_same_answer(&result.expected, &result.actual, &it.actual)
        };
        let mut cause = Cause::of_result(result);
        // Experiments on one engine say nothing of another that gives the same answer.
        let title = |it: &TestResult| it.cause.as_ref().map(|cause| cause.title.clone());
        cause.is_guess |=
            answers.iter().flatten().any(|it| is_alike(it) && title(it) != title(result));
        let (engines, right) = (names(&is_alike), names(&|it| it.status == Status::Pass));
        let otherwise_wrong = names(&|it| it.status.is_failure() && !is_alike(it));
        let gate = result
            .gate
            .map(|gate| if gate == Gate::Expected { "expected" } else { wording::verdict(result) });
        let item = Item {
            anchor: short_id([label, &result.suite, &result.name, &result.id].map(String::as_str)),
            title: vec![Piece { text: wording::name(&result.name), is_marked: false }],
            code: format!("{:#}", result.case),
            badges: [text::visible(&result.suite)]
                .into_iter()
                .chain(gate.map(String::from))
                .chain(result.pending.as_ref().map(|_| "not gated yet".to_owned()))
                .chain(result.outdated.as_ref().map(|_| "the test looks outdated".to_owned()))
                .collect(),
            impact: None,
            labels: ["expected", "actual"],
            is_fix: false,
            worst: None,
            rows: contrast::rows(&result.expected, &result.actual),
            component: cause.field.map_or("other".to_owned(), |field| field.to_string()),
            is_alone: engines.len() == 1 && otherwise_wrong.is_empty(),
            is_beyond_wpt: result.kind == SuiteKind::Cases,
            engines,
            right,
            otherwise_wrong,
            step: None,
            notes: message_of(result).into_iter().collect(),
            variants: Vec::new(),
            script: None,
            is_extended: result.suite.starts_with("extended"),
        };
        items.push((cause, item));
    }
    items
}

/// What a wptreport says of a failure.
fn message_of(result: &TestResult) -> Option<(&'static str, String)> {
    let failure = result.reported.iter().rev().find_map(|it| it.failure.as_ref())?;
    (!failure.message.is_empty()).then(|| ("Message", wording::name(&failure.message)))
}

/// The findings that fail the gate first. Otherwise they keep their order, which is the worst first.
pub(super) fn findings(report: &Report) -> Vec<Item> {
    let scope = report.findings.as_ref().and_then(|findings| WptScope::of(&findings.data));
    let mut findings: Vec<_> = report.all_findings().iter().collect();
    findings.sort_by_key(|finding| !finding.is_new());
    findings.into_iter().map(|finding| finding_item(finding, scope)).collect()
}

/// What the baseline got wrong and the engine no longer does.
pub(super) fn fixes(report: &Report) -> Vec<Item> {
    let item = |fix: &Finding| Item {
        // The cause of a fix can also be that of a regression.
        anchor: format!("fixed-{}", text::visible(&fix.id)),
        title: wording::code_spans(&wording::fix_title(fix)),
        badges: vec!["fixed".to_owned(), plural(fix.count, "case")],
        engines: vec!["baseline".to_owned()],
        is_fix: true,
        labels: ["before", "after"],
        rows: contrast::of_fix(fix).rows,
        ..finding_item(fix, None)
    };
    report.findings.iter().flat_map(|findings| &findings.fixes).map(item).collect()
}

fn finding_item(finding: &Finding, scope: Option<WptScope>) -> Item {
    let names = |side| {
        finding
            .others
            .iter()
            .filter(move |it| it.side == side)
            .map(|it| text::visible(&it.engine.name))
    };
    let not_in = scope.filter(|_| finding.wpt.is_none());
    let mut notes =
        vec![("Version", text::visible(&format!("{} {}", finding.engine, finding.version)))];
    notes.extend(finding.wpt.as_deref().map(|test| ("WPT", wording::name(test))));
    notes.extend(contrast::standard_toward_change(finding).map(|it| ("The standard", it)));
    notes.extend(finding.impact.map(|it| ("Impact", format!("It {}.", wording::impact(it)))));
    notes.extend(finding.unsteady.as_ref().map(|it| ("Unsteady", wording::unsteady(it))));
    notes.extend(finding.unicode_version.then(|| ("Note", wording::UNICODE_NOTE.to_owned())));
    notes.extend(
        (!finding.reach.is_empty())
            .then(|| ("Also with", text::visible(&finding.reach.join(", ")))),
    );
    let mut badges = vec![Standing::of(finding).name().to_owned(), plural(finding.count, "case")];
    badges.extend(finding.unsteady.as_ref().map(|_| "unsteady".to_owned()));
    badges.extend(finding.standard_change.as_ref().map(|_| "the standard changed".to_owned()));
    badges.extend(not_in.map(|scope| format!("not in {}", scope.name())));
    let variant = |variant: &Variant| {
        let fault = contrast::variant(variant).map(|row| row.in_words());
        (format!("{:#}", variant.case), fault.unwrap_or_default())
    };
    let can_be_repeated = finding.unsteady.as_ref().is_some_and(|it| !it.after.is_empty());
    let title = format!("{} {}", text::visible(&finding.engine), wording::title(finding));
    let Contrast { labels, rows } = contrast::of_finding(finding);
    Item {
        anchor: text::visible(&finding.id),
        title: wording::code_spans(&title),
        code: format!("{:#}", finding.case),
        badges,
        impact: finding.impact,
        labels,
        is_fix: false,
        rows,
        worst: contrast::worst_case(finding).as_ref().map(variant),
        engines: [text::visible(&finding.engine)].into_iter().chain(names(Side::Engine)).collect(),
        right: names(Side::Standard).collect(),
        otherwise_wrong: names(Side::Neither).collect(),
        component: finding.field.to_string(),
        is_alone: names(Side::Engine).chain(names(Side::Neither)).next().is_none(),
        is_beyond_wpt: not_in.is_some(),
        step: Step::of(&Cause::of_finding(finding)),
        notes,
        variants: finding.variants.iter().map(variant).collect(),
        script: can_be_repeated.then(|| snippet::of_finding(finding)),
        is_extended: false,
    }
}
