//! Compares two runs of which at least one was read from another runner's results.

use std::collections::BTreeSet;

use urlproof_engines::text;
use urlproof_runner::imported::Unmatched;
use urlproof_runner::{CheckResult, Run, Status};

use super::subtests::{Subtest, Subtests};
use super::transition::Transition;
use super::{Change, Comparison, Reason};
use crate::cause::Cause;
use crate::wording::{self, plural};

pub(super) fn compare(old: &Run, new: &Run, comparison: &mut Comparison) {
    let (mut old, mut new) = (Subtests::of(old), Subtests::of(new));
    old.add_omitted_passes(&new);
    new.add_omitted_passes(&old);
    for subtests in new.by_case() {
        compare_case(subtests, &old, &new, comparison);
    }
    for subtests in old.by_case() {
        note_missing(subtests, &old, &new, comparison);
    }
    if !new.all.is_empty() && !new.all.iter().any(|subtest| old.has(&subtest.key)) {
        comparison.warnings.push("the two have no case in common".to_owned());
    }
    comparison.doubts.extend(pages_with_unknown_losses(old.run, new.run));
    comparison.warnings.extend(warnings(old.run, new.run));
    comparison.warnings.extend(unmatched_regressions(old.run, new.run));
}

fn transition(old: &Subtest<'_>, new: &Subtest<'_>) -> Option<Transition> {
    match (old.status_against(new), new.check.status) {
        (Status::Pass, _) if new.is_intermittent => Some(Transition::Intermittent),
        (_, now) if new.is_outdated => (old.check.status == Status::Pass && now.is_failure())
            .then_some(Transition::TestChanged),
        (_, Status::Pass) if old.is_outdated => {
            old.check.status.is_failure().then_some(Transition::TestChanged)
        }
        (Status::Pass, Status::Pass) | (Status::Skip, Status::Skip) => None,
        (Status::Pass, _) => Some(Transition::Regressed),
        (Status::Skip | Status::Fail, Status::Crash | Status::Timeout) => {
            Some(Transition::Regressed)
        }
        // With no old answer, nothing was fixed. With no new one, nothing is known to have changed.
        (Status::Skip, _) | (_, Status::Skip) => None,
        _ if old.check.status == Status::Pass => Some(Transition::TestChanged),
        (_, Status::Pass) => Some(Transition::Fixed),
        _ => old.differs_from(new).then_some(Transition::Changed),
    }
}

/// Lists a case of the new run under the most important transition of its subtests.
fn compare_case(
    subtests: &[Subtest<'_>],
    old: &Subtests<'_>,
    new: &Subtests<'_>,
    comparison: &mut Comparison,
) {
    let pairs: Vec<_> = subtests.iter().map(|it| (old.counterpart(it, new), it)).collect();
    let judged = pairs
        .iter()
        .rev()
        .filter_map(|&(before, after)| Some((transition(before?, after)?, before?, after)));
    let engine = &new.run.engine.name;
    let Some((transition, before, after)) = judged.max_by_key(|(transition, ..)| *transition)
    else {
        let is_unknown =
            |before: &Option<&Subtest<'_>>| before.is_none_or(|it| it.check.status == Status::Skip);
        let has_new_failure = pairs
            .iter()
            .any(|(before, after)| is_unknown(before) && after.check.status.is_failure());
        if has_new_failure || pairs.iter().all(|(before, _)| before.is_none()) {
            comparison.added.push(Change::added(engine, subtests[0].result));
        }
        return;
    };
    let cause = match transition {
        Transition::TestChanged => Cause::titled("the test is outdated in one of the runs"),
        Transition::Intermittent => Cause::titled("fails at times, and passes at others"),
        Transition::Fixed => before.cause(),
        _ if after.check.status == Status::Skip => Cause::titled("no longer checked"),
        _ => after.cause(),
    };
    let change = Change {
        reason: if transition == Transition::TestChanged { Reason::Test } else { Reason::Engine },
        old: Some(before.check.actual.clone()),
        new: Some(after.check.actual.clone()),
        ..change_of(engine, after)
    };
    comparison.list_for(transition).push(change.caused_by(cause));
}

fn change_of(engine: &str, subtest: &Subtest<'_>) -> Change {
    let CheckResult { case, expected, .. } = &subtest.check;
    Change {
        test: subtest.page_as_run.map(|it| it.to_string()),
        ..Change::new(engine, &subtest.result.suite, &subtest.result.name, case, expected)
    }
}

/// Lists a case of the old run if it passed on a page that now ends early, or if it is gone.
fn note_missing(
    subtests: &[Subtest<'_>],
    old: &Subtests<'_>,
    new: &Subtests<'_>,
    comparison: &mut Comparison,
) {
    let engine = &new.run.engine.name;
    let mut passed =
        subtests.iter().filter(|it| it.check.status == Status::Pass && !it.is_outdated);
    let lost = passed.find_map(|it| Some((it, new.unfinished_page(it)?)));
    if let Some((subtest, page)) = lost {
        let cause = Cause::titled(&format!("{} did not finish: {}", page.test, page.status));
        comparison.no_result.push(change_of(engine, subtest).caused_by(cause));
    } else if subtests.iter().all(|it| new.counterpart(it, old).is_none()) {
        comparison.removed.push(Change::removed(engine, subtests[0].result));
    }
}

/// Where the old results do not list their passes, those that a page has lost cannot be named.
fn pages_with_unknown_losses<'a>(old: &'a Run, new: &'a Run) -> impl Iterator<Item = String> {
    let unfinished = |run: &'a Run| run.imported.iter().flat_map(|it| &it.unfinished);
    unfinished(new)
        .filter(|_| !old.passes_omitted.is_empty())
        .filter(move |page| unfinished(old).all(|before| before.test != page.test))
        .map(|page| text::visible(&format!("{} did not finish: {}", page.test, page.status)))
}

fn warnings(old: &Run, new: &Run) -> Vec<String> {
    let mut warnings = Vec::new();
    for (side, run) in [("old", old), ("new", new)] {
        let notes = wording::import_notes(run);
        warnings.extend(notes.iter().map(|note| format!("in the {side} results, {note}")));
    }
    let revision = |run: &Run| match &run.imported {
        Some(imported) => imported.revision.clone(),
        None => run.data.iter().find_map(|source| source.revision()).map(String::from),
    };
    if revision(old).zip(revision(new)).is_none_or(|(old, new)| old != new) {
        warnings.push("the two may be runs of different commits of WPT, and an imported pass does not show what was expected; a test that was changed can look like a regression or a fix".to_owned());
    }
    if !old.passes_omitted.is_empty() {
        warnings.push("the old results list only failures, so a test that is new and fails looks like a regression".to_owned());
    }
    warnings
}

/// A sentence on the subtests that are no case and have stopped passing, if there are any.
fn unmatched_regressions(old: &Run, new: &Run) -> Option<String> {
    let unmatched = |run: &'_ Run| run.imported.clone().map(|it| it.unmatched).unwrap_or_default();
    let (before, after) = (unmatched(old), unmatched(new));
    let old_names = |passes: bool| -> BTreeSet<_> {
        before.iter().filter(|it| it.passes == passes).map(|it| (&*it.test, &*it.name)).collect()
    };
    let (passed, failed) = (old_names(true), old_names(false));
    let has_passed = |Unmatched { test, name, .. }: &&Unmatched| {
        // In WebKit's files, a message that cannot be told from its name follows it after a space.
        let ends = name.match_indices(' ').map(|(end, _)| end).take(200).chain([name.len()]);
        !failed.contains(&(test, name))
            && (old.passes_omitted.contains(test)
                || ends.into_iter().any(|end| passed.contains(&(test, &name[..end]))))
    };
    let broken: Vec<_> = after.iter().filter(|it| !it.passes).filter(has_passed).collect();
    let describe = |it: &&Unmatched| {
        format!("{} in {}", text::quoted(&text::abridged(&it.name, 80)), text::visible(&it.test))
    };
    (!broken.is_empty()).then(|| {
        format!(
            "of the subtests that are no case, {} went from passing to failing, which the exit status leaves out: {}",
            plural(broken.len(), "subtest"),
            broken.iter().take(5).map(describe).collect::<Vec<_>>().join(", ")
        )
    })
}
