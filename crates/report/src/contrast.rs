//! Sets an expected answer beside an actual one, code point by code point.

use serde::Serialize;
use similar::{Algorithm, DiffTag, capture_diff_slices};
use urlproof_differ::{Change, Finding, Variant};
use urlproof_engines::{Getter, Getters, Observation, builtin, text};
use urlproof_spec::Untraced;

/// Of a long run of text, so many code points are shown at each end.
const KEPT_AT_EACH_END: usize = 28;
/// Longer differences are marked as a whole, which keeps the time linear.
const MAX_DIFFED: usize = 400;

/// Between two differences, fewer equal code points than this are a coincidence.
const SHORTEST_MATCH: usize = 3;

/// One field that differs. All its text is escaped already.
#[derive(Serialize)]
pub(crate) struct Row {
    pub(crate) field: &'static str,
    pub(crate) expected: Vec<Piece>,
    pub(crate) actual: Vec<Piece>,
}

#[derive(Clone, Serialize)]
pub(crate) struct Piece {
    pub(crate) text: String,
    /// Whether the other side lacks it.
    pub(crate) is_marked: bool,
}

impl Row {
    fn is_broad(&self) -> bool {
        ["href", "origin", "host", "searchParams"].contains(&self.field)
    }

    pub(crate) fn in_words(&self) -> String {
        format!("{} is {}, not {}", self.field, plain(&self.actual), plain(&self.expected))
    }
}

pub(crate) fn plain(pieces: &[Piece]) -> String {
    pieces.iter().map(|piece| piece.text.as_str()).collect()
}

/// A row for each field that differs.
pub(crate) fn rows(expected: &Observation, actual: &Observation) -> Vec<Row> {
    let is_unknown = actual.getters().is_some_and(|getters| getters.iter().next().is_none());
    if expected.getters().is_none() || actual.getters().is_none() || is_unknown {
        let whole = |observation| vec![Piece { text: outcome(observation), is_marked: false }];
        return vec![Row { field: "result", expected: whole(expected), actual: whole(actual) }];
    }
    let row = |getter: Getter| {
        let (expected, actual) = pieces(
            expected.get(getter).unwrap_or_default(),
            actual.get(getter).unwrap_or_default(),
        );
        Row { field: getter.name(), expected, actual }
    };
    expected.differing(actual).map(row).collect()
}

/// Like [`rows`], and a getter that only `before` has is a change too.
pub(crate) fn changes(before: &Observation, after: &Observation) -> Vec<Row> {
    let whole = |text| vec![Piece { text, is_marked: false }];
    let lost = before.getters().into_iter().flat_map(|it| it.iter()).map(|(getter, value)| Row {
        field: getter.name(),
        expected: whole(quoted(value)),
        actual: whole("not reported".to_owned()),
    });
    let is_lost =
        |row: &Row| Getter::from_name(row.field).is_some_and(|it| after.get(it).is_none());
    let rows = rows(before, after);
    if rows.is_empty() { lost.filter(is_lost).collect() } else { rows }
}

/// The two sides of a finding: the baseline's answer and the new one if it has a baseline, or else
/// the standard's and the engine's.
pub(crate) fn of_finding(finding: &Finding) -> Contrast {
    let since_baseline = finding.baseline.as_ref().map(|before| changes(before, &finding.actual));
    match since_baseline.filter(|rows| !rows.is_empty()) {
        Some(rows) => Contrast { labels: ["before", "after"], rows },
        None => Contrast::of(["expected", "actual"], &finding.expected, &finding.actual),
    }
}

/// A fix is stored as a finding of the baseline, whose wrong answer is the one before.
pub(crate) fn of_fix(fix: &Finding) -> Contrast {
    Contrast { labels: ["before", "after"], rows: changes(&fix.actual, &fix.expected) }
}

/// The rows in which two answers differ, and what to call each side.
pub(crate) struct Contrast {
    pub(crate) labels: [&'static str; 2],
    pub(crate) rows: Vec<Row>,
}

impl Contrast {
    pub(crate) fn of(labels: [&'static str; 2], first: &Observation, second: &Observation) -> Self {
        Self { labels, rows: rows(first, second) }
    }

    pub(crate) fn narrowest(&self) -> Option<&Row> {
        self.rows.iter().min_by_key(|row| row.is_broad())
    }
}

/// The row that says the most: a component's, where one differs, and not one that repeats it.
pub(crate) fn narrowest(expected: &Observation, actual: &Observation) -> Option<Row> {
    rows(expected, actual).into_iter().min_by_key(Row::is_broad)
}

/// What is wrong in another case of a finding's cause.
pub(crate) fn variant(variant: &Variant) -> Option<Row> {
    narrowest(&builtin::expected(&variant.case, &mut Untraced), &variant.actual)
}

/// The smallest case with a finding's impact, if the finding's own case does not have it.
pub(crate) fn worst_case(finding: &Finding) -> Option<Variant> {
    let case = finding.impact_case.as_ref()?;
    let unknown = Observation::Url(Getters::default());
    let actual = finding.impact_actual.as_ref().unwrap_or(&unknown);
    Some(Variant::new(case, &builtin::expected(case, &mut Untraced), actual))
}

/// Where the standard stands toward a change since the baseline, as a clause.
pub(crate) fn standard_toward_change(finding: &Finding) -> Option<String> {
    let before = finding.baseline.as_ref()?;
    let value = match narrowest(&finding.expected, &finding.actual) {
        _ if before.agrees_with(&finding.expected) => return Some("as before".to_owned()),
        Some(row) if row.field != "result" => format!("{} {}", row.field, plain(&row.expected)),
        _ => outcome(&finding.expected),
    };
    Some(match finding.change {
        Some(Change::Changed) => format!("{value}, so both are wrong"),
        _ => value,
    })
}

/// An answer in a few words: its `href`, or what happened instead.
pub(crate) fn outcome(observation: &Observation) -> String {
    match observation {
        Observation::Url(getters) => match getters.iter().next() {
            Some((Getter::Href, href)) => quoted(href),
            Some((getter, value)) => format!("{getter} {}", quoted(value)),
            None => "a URL whose value was not recorded".to_owned(),
        },
        Observation::Failure => "failure".to_owned(),
        Observation::Parses => "true".to_owned(),
        Observation::Crash(why) => format!("crash: {}", text::visible(&text::abridged(why, 400))),
        Observation::Timeout => "timeout".to_owned(),
        _ => "unsupported".to_owned(),
    }
}

pub(crate) fn quoted(value: &str) -> String {
    text::quoted(&text::abridged(value, 200))
}

/// Both values as quoted strings, in pieces.
pub(crate) fn pieces(expected: &str, actual: &str) -> (Vec<Piece>, Vec<Piece>) {
    let (old, new): (Vec<char>, Vec<char>) = (expected.chars().collect(), actual.chars().collect());
    let head = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
    let tail =
        old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(a, b)| a == b).count();
    let (old_middle, new_middle) = (&old[head..old.len() - tail], &new[head..new.len() - tail]);

    let mut spans = vec![(false, &old[..head], &new[..head])];
    if old_middle.len().max(new_middle.len()) > MAX_DIFFED {
        spans.push((true, old_middle, new_middle));
    } else {
        let operations = capture_diff_slices(Algorithm::Myers, old_middle, new_middle);
        spans.extend(operations.iter().map(|it| {
            (
                it.tag() != DiffTag::Equal || it.old_range().len() < SHORTEST_MATCH,
                &old_middle[it.old_range()],
                &new_middle[it.new_range()],
            )
        }));
    }
    spans.push((false, &old[old.len() - tail..], &new[new.len() - tail..]));

    let side = |is_old: bool| {
        let quote = Piece { text: "\"".to_owned(), is_marked: false };
        let mut pieces = vec![quote.clone()];
        for &(is_marked, old, new) in &spans {
            let span = String::from_iter(if is_old { old } else { new });
            // Abridging a little would make the text longer.
            let limit =
                if span.len() > 3 * KEPT_AT_EACH_END { 2 * KEPT_AT_EACH_END } else { usize::MAX };
            pieces.extend(
                (!span.is_empty()).then(|| Piece {
                    text: text::escaped(&text::abridged(&span, limit)),
                    is_marked,
                }),
            );
        }
        pieces.push(quote);
        pieces
    };
    (side(true), side(false))
}
