//! The failures and findings of the page.

use std::collections::HashMap;

use serde::Serialize;
use urlproof_differ::{Finding, Side, StepRef};
use urlproof_engines::{Case, text};
use urlproof_runner::{Gate, Run, Status, SuiteKind, TestResult, short_id};

use super::is_same_answer;
use crate::Report;
use crate::contrast::{self, Row};
use crate::wording::{self, Cause, plural};

/// One wrong answer, and the engines that give it.
#[derive(Serialize)]
pub(super) struct Item {
    anchor: String,
    title: String,
    code: String,
    badges: Vec<String>,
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
}

#[derive(Serialize)]
pub(super) struct Group {
    anchor: String,
    title: String,
    step: Option<Step>,
    engines: Vec<String>,
    pub(super) items: Vec<Item>,
}

#[derive(Serialize)]
struct Step {
    name: String,
    summary: String,
    link: String,
}

impl From<&StepRef> for Step {
    fn from(step: &StepRef) -> Self {
        Self {
            name: text::visible(&step.to_string()),
            summary: wording::sentence(&step.summary),
            link: wording::link(step),
        }
    }
}

/// Each run's result for one test, unless it skipped or lacks that test.
pub(super) type Answers<'a> = Vec<Option<&'a TestResult>>;

/// The failures by cause, and all the answers to each test that some run fails.
pub(super) fn failures<'a>(runs: &'a [Run], labels: &[String]) -> (Vec<Group>, Vec<Answers<'a>>) {
    let mut places = HashMap::<(&str, &str, &Case), usize>::new();
    let mut tests: Vec<Answers<'a>> = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        for result in run.results.iter().filter(|it| !it.is_excused() && it.status != Status::Skip)
        {
            let case = result.subtests.first().map_or(&result.case, |first| &first.case);
            let place = *places.entry((&result.suite, &result.name, case)).or_insert(tests.len());
            tests.resize(tests.len().max(place + 1), vec![None; runs.len()]);
            tests[place][index] = Some(result);
        }
    }
    tests.retain(|answers| answers.iter().flatten().any(|result| result.status.is_failure()));

    let caused = tests.iter().flat_map(|answers| items_of(answers, labels));
    let group = |members: Vec<(Cause, Item)>| {
        let (title, step) =
            (members[0].0.title.clone(), members[0].0.step.as_ref().map(Step::from));
        let mut items: Vec<_> = members.into_iter().map(|(_, item)| item).collect();
        items.sort_by_key(|item| (std::cmp::Reverse(item.engines.len()), item.code.len()));
        let engines = labels
            .iter()
            .filter(|label| items.iter().any(|item| item.engines.contains(label)))
            .cloned()
            .collect();
        Group {
            anchor: format!("cause-{}", short_id([title.as_str()])),
            title,
            step,
            engines,
            items,
        }
    };
    (
        wording::biggest_first(caused, |(cause, _)| &cause.title).into_iter().map(group).collect(),
        tests,
    )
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
        let cause = Cause::of(&result.case, &result.expected, &result.actual);
        let (engines, right) = (names(&is_alike), names(&|it| it.status == Status::Pass));
        let otherwise_wrong = names(&|it| it.status.is_failure() && !is_alike(it));
        let gate = result
            .gate
            .map(|gate| if gate == Gate::Expected { "expected" } else { wording::verdict(result) });
        let item = Item {
            anchor: short_id([label, &result.suite, &result.name, &result.id].map(String::as_str)),
            title: wording::name(&result.name),
            code: format!("{:#}", result.case),
            badges: [text::visible(&result.suite)]
                .into_iter()
                .chain(gate.map(String::from))
                .collect(),
            rows: contrast::rows(&result.expected, &result.actual),
            component: cause.field.map_or("other".to_owned(), |field| field.to_string()),
            is_alone: engines.len() == 1 && otherwise_wrong.is_empty(),
            is_beyond_wpt: result.kind == SuiteKind::Cases,
            engines,
            right,
            otherwise_wrong,
            step: None,
            notes: Vec::new(),
        };
        items.push((cause, item));
    }
    items
}

/// New findings first, and the most frequent of them first.
pub(super) fn findings(report: &Report) -> Vec<Item> {
    let was_looked_up = report.findings.as_ref().is_some_and(|findings| !findings.data.is_empty());
    let mut findings: Vec<_> = report.all_findings().iter().collect();
    findings.sort_by_key(|finding| (!finding.is_new(), std::cmp::Reverse(finding.count)));
    findings.into_iter().map(|finding| finding_item(finding, was_looked_up)).collect()
}

fn finding_item(finding: &Finding, was_looked_up: bool) -> Item {
    let names = |side| {
        finding
            .others
            .iter()
            .filter(move |it| it.side == side)
            .map(|it| text::visible(&it.engine.name))
    };
    let is_beyond_wpt = was_looked_up && finding.wpt.is_none();
    let mut notes =
        vec![("Version", text::visible(&format!("{} {}", finding.engine, finding.version)))];
    notes.extend(finding.wpt.as_deref().map(|test| ("WPT", wording::name(test))));
    notes.extend(
        (!finding.reach.is_empty()).then(|| ("Also", text::visible(&finding.reach.join(", ")))),
    );
    notes.extend(
        finding.variants.iter().take(3).map(|variant| ("Likewise", format!("{:#}", variant.case))),
    );
    let badges = [wording::standing(finding).to_owned(), plural(finding.count, "case")];
    Item {
        anchor: text::visible(&finding.id),
        title: format!(
            "{} {}",
            text::visible(&finding.engine),
            wording::fault(finding.field, &finding.actual)
        ),
        code: format!("{:#}", finding.case),
        badges: badges.into_iter().chain(is_beyond_wpt.then(|| "not in WPT".to_owned())).collect(),
        rows: contrast::rows(&finding.expected, &finding.actual),
        engines: [text::visible(&finding.engine)].into_iter().chain(names(Side::Engine)).collect(),
        right: names(Side::Standard).collect(),
        otherwise_wrong: names(Side::Neither).collect(),
        component: finding.field.to_string(),
        is_alone: names(Side::Engine).chain(names(Side::Neither)).next().is_none(),
        is_beyond_wpt,
        step: Some((&finding.step).into()),
        notes,
    }
}
