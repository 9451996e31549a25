//! Since when each failing case has been failing.

mod timeline;
mod version;

use std::collections::BTreeMap;

use jiff::{Span, Timestamp};
use serde::Serialize;
use urlproof_engines::{Case, text};
use urlproof_runner::files::{self, FORMAT};
use urlproof_runner::{Run, StandardChange};

use self::timeline::Timeline;
use self::version::Version;
use crate::AgeOptions;
use crate::cause::{self, Cause, GUESS_NOTE};
use crate::text::{BOLD, DIM, RED, YELLOW, push_standard_change, push_wrapped};
use crate::wording::{self, plural};

/// If more cases than this began to fail in one run, each cause shows only one.
const FEW_CASES: usize = 30;
const MAX_NOTES: usize = 3;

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
    /// Where the order in time is not that of the versions, and what that hides.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// What was read from each wptreport, and what was left out.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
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
    /// The change of the standard before which the wrong answer was right.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard_change: Option<StandardChange>,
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
        Self::in_order(runs, false, now, options)
    }

    /// Like [`History::of`], but orders the runs by their engine's version, and only then by time.
    pub fn by_version(runs: &[Run], now: Timestamp, options: &AgeOptions) -> Result<Self, String> {
        Self::in_order(runs, true, now, options)
    }

    fn in_order(
        runs: &[Run],
        is_by_version: bool,
        now: Timestamp,
        options: &AgeOptions,
    ) -> Result<Self, String> {
        let is_undated =
            |run: &&Run| run.imported.is_some() && run.started == Timestamp::UNIX_EPOCH;
        if let Some(run) = runs.iter().find(is_undated) {
            return Err(format!(
                "the report of {} has no time_start, so it has no place in a history",
                run.engine
            ));
        }
        let (mut failing, mut warnings) = (Vec::new(), Vec::new());
        for (engine, mut runs) in by_engine(runs) {
            runs.sort_by_key(|run| run.started);
            match sorted_by_version(&runs) {
                sorted if is_by_version => runs = sorted?,
                Ok(sorted) => warnings.extend(disorder(&runs, &sorted)),
                Err(_) => {}
            }
            let place_of = |run: &Run| runs.iter().position(|it| std::ptr::eq(*it, run));
            let mut timelines = timeline::of(&runs);
            timelines.sort_by_cached_key(|timeline| {
                let first_bad = timeline.first_bad()?;
                let last_good = first_bad.checked_sub(1).map(|it| place_of(timeline.seen[it].0));
                Some((place_of(timeline.seen[first_bad].0), last_good))
            });
            for timeline in timelines {
                failing.extend(Failing::of(&engine, timeline, now, options)?);
            }
        }
        let notes = wording::import_summaries(runs);
        Ok(Self { format: FORMAT, now, runs: runs.len(), failing, warnings, notes })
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
        self.warnings.iter().for_each(|warning| push_wrapped(&mut output, "Warning: ", warning));
        self.notes
            .iter()
            .rev()
            .take(MAX_NOTES)
            .rev()
            .for_each(|note| push_wrapped(&mut output, "Note: ", note));
        if let Some(rest @ 1..) = self.notes.len().checked_sub(MAX_NOTES) {
            push_line!(
                output,
                "Note: --format json has such counts for {}.",
                plural(rest, "more wptreport")
            );
        }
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

/// Runs of one version keep their order. The error names a version that has no place among others.
fn sorted_by_version<'a>(runs: &[&'a Run]) -> Result<Vec<&'a Run>, String> {
    let version = |run: &'a Run| Version::parse(&run.engine.version);
    if let Some(run) = runs.iter().find(|run| version(run).is_none()) {
        let [name, version] = [&run.engine.name, &run.engine.version].map(|it| text::quoted(it));
        return Err(format!("{name} has the version {version}, which is no number to order by"));
    }
    let mut sorted = runs.to_vec();
    sorted.sort_by_cached_key(|run| version(run));
    Ok(sorted)
}

/// Someone who bisects runs old builds after new ones, and then time is the wrong order.
fn disorder(by_time: &[&Run], by_version: &[&Run]) -> Option<String> {
    let is_backward = |pair: &&[&Run]| {
        Version::parse(&pair[0].engine.version) > Version::parse(&pair[1].engine.version)
    };
    let pair = by_time.windows(2).find(is_backward)?;
    let failing = timeline::of(by_version).iter().filter_map(Timeline::first_bad).count();
    Some(format!(
        "{} was run before the older {}, and runs are ordered by time. `--order version` ends with {}, and finds {}.",
        pair[0].engine,
        pair[1].engine,
        by_version.last()?.engine,
        plural(failing, "failing case"),
    ))
}

fn push_causes(output: &mut String, cases: &[Failing]) {
    let examples = if cases.len() <= FEW_CASES { usize::MAX } else { 1 };
    for (cause, mut members) in
        cause::grouped(cases.iter().map(|it| (it.described_cause.clone(), it)))
    {
        let (count, guess) =
            (plural(members.len(), "case"), if cause.is_guess { ", a guess" } else { "" });
        push_line!(output, "  {BOLD}{}{BOLD:#} ({count}{guess})", cause.key());
        cause.standard_change.iter().for_each(|it| push_standard_change(output, "    ", it));
        members.sort_by_key(|failing| (!failing.flips, cause::case_length(&failing.case)));
        for failing in members.iter().take(examples) {
            let flips = match failing.flips {
                true => format!(" {YELLOW}flips ({} changes){YELLOW:#}", failing.transitions),
                false => String::new(),
            };
            push_line!(output, "    {}{flips}", wording::name(&failing.name));
        }
    }
    if cases.len() > FEW_CASES {
        push_line!(output, "  {DIM}Each cause shows one case; --format json lists all.{DIM:#}");
    }
}

/// A browser's channels are separate lines of builds, so they are told apart where there are several.
/// So are runs with `--only`, in which a pass says less.
fn by_engine(runs: &[Run]) -> BTreeMap<String, Vec<&Run>> {
    let channel = |run: &Run| run.imported.as_ref().and_then(|it| it.channel.clone());
    let mut engines = BTreeMap::<_, Vec<_>>::new();
    for run in runs {
        let name = &run.engine.name;
        let is_other = |own: &String| {
            runs.iter()
                .any(|it| it.engine.name == *name && channel(it).is_some_and(|it| it != *own))
        };
        let mut label =
            channel(run).filter(is_other).map_or(name.clone(), |it| format!("{name} ({it})"));
        if !run.only.is_all() {
            label += &format!(" (only {})", run.only);
        }
        engines.entry(label).or_default().push(run);
    }
    engines
}

impl Failing {
    /// Gives `None` if the case passed when it was last seen.
    fn of(
        engine: &str,
        timeline: Timeline<'_>,
        now: Timestamp,
        options: &AgeOptions,
    ) -> Result<Option<Self>, String> {
        let Some(first_bad) = timeline.first_bad() else { return Ok(None) };
        let Timeline { latest, seen } = timeline;
        let sighting = |place: usize| Sighting {
            started: seen[place].0.started,
            version: seen[place].0.engine.version.clone(),
        };
        let transitions = seen.windows(2).filter(|pair| pair[0].1 != pair[1].1).count();
        let (cause, since) = (Cause::of_result(latest), sighting(first_bad).started);
        Ok(Some(Self {
            engine: engine.to_owned(),
            suite: latest.suite.clone(),
            name: latest.name.clone(),
            case: latest.case.clone(),
            last_good: first_bad.checked_sub(1).map(sighting),
            first_bad: sighting(first_bad),
            age: options.since(now, since)?,
            flips: transitions > 1,
            transitions,
            cause: cause.key(),
            guess: cause.is_guess,
            standard_change: cause.standard_change.clone(),
            described_cause: cause,
            readable_age: options.readable().since(now, since)?,
        }))
    }
}
