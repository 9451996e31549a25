//! The story of a path: as typed, as serialized, and the steps between.

use serde::Serialize;
use urlproof_spec::{Component, Effect, Pass, Path, Record, Setter, Stage, Step, StepName, Url};

use super::subject::Subject;

#[derive(Clone, Debug, Serialize)]
pub(super) struct PathStory {
    /// In the last text that set the path.
    pub(super) typed: String,
    pub(super) serialized: String,
    /// `list` or `opaque`.
    kind: &'static str,
    /// `None` for an opaque path.
    pub(super) segments: Option<Vec<String>>,
}

impl PathStory {
    pub(super) fn of(url: &Url, passes: &[Pass]) -> Self {
        let (kind, segments) = match url.path() {
            Path::Opaque(_) => ("opaque", None),
            Path::List(segments) => ("list", Some(segments.clone())),
        };
        let typed =
            Subject::Path.deciding_pass(passes).map_or("", |it| typed_path(&passes[it])).to_owned();
        Self { typed, serialized: url.path().serialize(), kind, segments }
    }
}

fn is(step: Step, anchor: &str, numbers: &[&str]) -> bool {
    step.anchor() == anchor && numbers.contains(&step.number())
}

fn reads_path(step: Step) -> bool {
    ["path-start-state", "path-state", "cannot-be-a-base-url-path-state"].contains(&step.anchor())
}

pub(super) fn is_about_path(step: Step) -> bool {
    reads_path(step)
        || ["path-or-authority-state", "shorten-a-urls-path", "file-state"].contains(&step.anchor())
        || is(step, "scheme-state", &["2.9"])
        || is(step, "no-scheme-state", &["2"])
        || is(step, "relative-state", &["4", "5.1", "5.4.2"])
        || is(step, "relative-slash-state", &["3"])
        || is(step, "file-slash-state", &["2.1.2"])
        || is(step, "file-host-state", &["1.1"])
}

fn typed_path(pass: &Pass) -> &str {
    if pass.stage == Stage::Setter(Setter::Pathname) {
        return &pass.text;
    }
    let records = &pass.records;
    let Some(first) = records
        .iter()
        .position(|record| reads_path(record.step) || is(record.step, "file-host-state", &["1.1"]))
    else {
        return "";
    };
    // Without an authority, an earlier state has read the path's first slash.
    let has_no_authority = |record: &Record| {
        is(record.step, "path-or-authority-state", &["2"])
            || is(record.step, "relative-slash-state", &["3"])
            || is(record.step, "file-slash-state", &["2.2"])
    };
    let mut start = records[first].position;
    if records[..first].iter().any(has_no_authority) {
        start = pass.text[..start].rfind(['/', '\\']).unwrap_or(start);
    }
    let ends_path = |record: &&Record| {
        matches!(record.effect, Effect::Set(Component::Query | Component::Fragment))
    };
    let end = records[first..]
        .iter()
        .find(ends_path)
        .map_or(pass.text.trim_end_matches(|c| c <= ' ').len(), |record| record.position);
    pass.text.get(start..end).unwrap_or_default()
}

/// Whether the path has an empty segment that is not its last, which two slashes in a row give.
pub(super) fn has_inner_empty_segment(pass: &Pass) -> bool {
    let mut added = pass.records.iter().filter(|it| it.effect == Effect::Append(Component::Path));
    added.next_back();
    added.any(|record| record.step.id() == StepName::PathEmptySegment)
}
