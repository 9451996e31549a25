//! Since when each failing case has been failing.

use std::collections::BTreeMap;

use jiff::{Span, Timestamp};
use serde::Serialize;
use urlproof_engines::{Case, text};
use urlproof_runner::files::{self, FORMAT};
use urlproof_runner::{Run, Status, TestResult};

use crate::AgeOptions;
use crate::cause::{self, Cause, GUESS_NOTE};
use crate::compare::{pair_results, status_against};
use crate::text::{BOLD, DIM, RED, YELLOW, push_wrapped};
use crate::wording::{self, plural};

/// If more cases than this began to fail in one run, each cause shows only a few.
const FEW_CASES: usize = 30;
const EXAMPLES: usize = 3;

/// The JSON of `urlproof history`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct History {
    format: u32,
    /// The time that ages are measured from.
    pub now: Timestamp,
    /// How many runs were read.
    pub runs: usize,
    /// The cases that fail in the last run of their engine that has them, the youngest last.
    pub failing: Vec<Failing>,
}

/// The past of one failing case.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Failing {
    /// The engine's name.
    pub engine: String,
    /// The suite.
    pub suite: String,
    /// The test's name.
    pub name: String,
    /// The case.
    pub case: Case,
    /// The last run in which it passed, if it ever did.
    pub last_good: Option<Sighting>,
    /// The first run after that in which it failed.
    pub first_bad: Sighting,
    /// The time since `first_bad`. As JSON, an ISO 8601 duration.
    pub age: Span,
    /// Whether it has gone between passing and failing more than once.
    pub flips: bool,
    /// How often it has done so.
    pub transitions: usize,
    /// A title that the cases of one cause share.
    pub cause: String,
    /// Whether the cause was told from the answer alone, with no experiment on the engine.
    pub guess: bool,
    #[serde(skip)]
    described_cause: Cause,
    #[serde(skip)]
    readable_age: Span,
}

/// A run, by its engine's version and its time.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Sighting {
    /// When the run began.
    pub started: Timestamp,
    /// The engine's version.
    pub version: String,
}

impl History {
    /// Orders each engine's runs by their start. Old answers are held to what the test expects last,
    /// so a changed test dates nothing. Skipped and superseded results say nothing either way.
    pub fn of(runs: &[Run], now: Timestamp, options: &AgeOptions) -> Result<Self, String> {
        let mut by_engine = BTreeMap::<&str, Vec<&Run>>::new();
        runs.iter().for_each(|run| by_engine.entry(&run.engine.name).or_default().push(run));
        let mut failing = Vec::new();
        for runs in by_engine.values_mut() {
            runs.sort_by_key(|run| run.started);
            for (latest, timeline) in timelines(runs) {
                let holds = |result: &TestResult| {
                    let (checks, latest) = (result.checks(), latest.checks());
                    checks
                        .iter()
                        .zip(&latest)
                        .map(|(old, new)| status_against(old, &new.expected))
                        .max()
                        .filter(|it| *it != Status::Skip)
                };
                let seen: Vec<_> = timeline
                    .iter()
                    .filter_map(|(run, result)| Some((*run, holds(result)? == Status::Pass)))
                    .collect();
                let last_good = seen.iter().rposition(|(_, passes)| *passes);
                let Some((first_bad, _)) = seen.get(last_good.map_or(0, |place| place + 1)) else {
                    continue;
                };
                let sighting = |run: &Run| Sighting {
                    started: run.started,
                    version: run.engine.version.clone(),
                };
                let transitions = seen.windows(2).filter(|pair| pair[0].1 != pair[1].1).count();
                let cause = Cause::of_result(latest);
                failing.push(Failing {
                    cause: cause.key(),
                    guess: cause.is_guess,
                    described_cause: cause,
                    engine: first_bad.engine.name.clone(),
                    suite: latest.suite.clone(),
                    name: latest.name.clone(),
                    case: latest.case.clone(),
                    last_good: last_good.map(|place| sighting(seen[place].0)),
                    first_bad: sighting(first_bad),
                    age: options.since(now, first_bad.started)?,
                    flips: transitions > 1,
                    transitions,
                    readable_age: options.readable().since(now, first_bad.started)?,
                });
            }
        }
        failing.sort_by(|a, b| {
            (&a.engine, &a.first_bad, &a.last_good).cmp(&(&b.engine, &b.first_bad, &b.last_good))
        });
        Ok(Self { format: FORMAT, now, runs: runs.len(), failing })
    }

    /// For a terminal, grouped by the run in which cases began to fail.
    pub fn to_text(&self) -> String {
        let mut output = String::new();
        let describe =
            |it: &Sighting| format!("{} ({:.0})", text::visible(&it.version), it.started);
        for group in self.failing.chunk_by(|a, b| {
            (&a.engine, &a.first_bad, &a.last_good) == (&b.engine, &b.first_bad, &b.last_good)
        }) {
            let first = &group[0];
            push_line!(
                output,
                "{RED}FAILING{RED:#} {BOLD}{}{BOLD:#}: {}",
                text::visible(&first.engine),
                plural(group.len(), "case")
            );
            push_line!(
                output,
                "  last good  {}",
                first.last_good.as_ref().map_or("none".to_owned(), describe)
            );
            push_line!(output, "  first bad  {}", describe(&first.first_bad));
            push_line!(output, "  age        {:#} ({})", first.readable_age, first.age);
            push_causes(&mut output, group);
            push_line!(output);
        }
        let flipping = self.failing.iter().filter(|failing| failing.flips).count();
        let summary = format!(
            "{} in {}; {flipping} flipping. Ages are as of {:.0}.",
            plural(self.failing.len(), "failing case"),
            plural(self.runs, "run"),
            self.now
        );
        push_wrapped(&mut output, "", &summary);
        if self.failing.iter().any(|failing| failing.guess) {
            push_wrapped(&mut output, "Note: ", GUESS_NOTE);
        }
        output
    }

    /// The stored form.
    pub fn to_json(&self) -> String {
        files::to_reviewable_json(self, 2)
    }
}

fn push_causes(output: &mut String, cases: &[Failing]) {
    let examples = if cases.len() <= FEW_CASES { usize::MAX } else { EXAMPLES };
    for (cause, mut members) in
        cause::grouped(cases.iter().map(|it| (it.described_cause.clone(), it)))
    {
        let (count, guess) =
            (plural(members.len(), "case"), if cause.is_guess { ", a guess" } else { "" });
        push_line!(output, "  {BOLD}{}{BOLD:#} ({count}{guess})", cause.key());
        members.sort_by_key(|failing| (!failing.flips, cause::case_length(&failing.case)));
        for failing in members.iter().take(examples) {
            let flips = match failing.flips {
                true => format!(" {YELLOW}flips ({} changes){YELLOW:#}", failing.transitions),
                false => String::new(),
            };
            push_line!(output, "    {}{flips}", wording::name(&failing.name));
        }
        if let Some(rest @ 1..) = members.len().checked_sub(examples) {
            push_line!(output, "    {DIM}and {rest} more, which --format json lists{DIM:#}");
        }
    }
}

type Timeline<'a> = Vec<(&'a Run, &'a TestResult)>;

/// Each case that is not superseded, with its latest result and all its results in order.
fn timelines<'a>(runs: &[&'a Run]) -> Vec<(&'a TestResult, Timeline<'a>)> {
    let (mut latest, mut timelines): (Vec<TestResult>, Vec<Timeline<'a>>) =
        (Vec::new(), Vec::new());
    for &run in runs {
        for (result, partner) in run.results.iter().zip(pair_results(&latest, &run.results)) {
            match partner {
                Some(place) => timelines[place].push((run, result)),
                None => {
                    latest.push(result.clone());
                    timelines.push(vec![(run, result)]);
                }
            }
        }
    }
    let with_latest =
        timelines.into_iter().filter_map(|timeline| Some((timeline.last()?.1, timeline)));
    with_latest.filter(|(latest, _)| !latest.is_excused()).collect()
}
