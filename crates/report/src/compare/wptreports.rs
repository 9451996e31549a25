//! Compares two runs of which at least one was read from a wptreport.

use std::collections::{BTreeSet, HashSet};

use urlproof_engines::text;
use urlproof_runner::{CheckResult, Run, Status};

use super::runs::{Verdict, unpaired};
use super::subtests::{Subtest, Subtests};
use super::{Change, Comparison, Reason};
use crate::cause::Cause;
use crate::wording::{self, plural};

pub(super) fn compare(old: &Run, new: &Run, comparison: &mut Comparison) {
    let (old, new) = (Subtests::of(old), Subtests::of(new));
    for subtests in new.all.chunk_by(|a, b| a.position == b.position) {
        compare_case(subtests, &old, &new, comparison);
    }
    for subtests in old.all.chunk_by(|a, b| a.position == b.position) {
        note_missing(subtests, &new, comparison);
    }
    if !new.all.iter().any(|subtest| old.has(&subtest.key)) {
        comparison.warnings.push("the two have no case in common".to_owned());
    }
    comparison.warnings.extend(warnings(old.run, new.run));
}

fn judge(old: &Subtest<'_>, new: &Subtest<'_>) -> Option<Verdict> {
    match (old.status_against(new), new.check.status) {
        (_, now) if new.is_excused => {
            (old.check.status == Status::Pass && now.is_failure()).then_some(Verdict::TestChanged)
        }
        (_, Status::Pass) if old.is_excused => {
            old.check.status.is_failure().then_some(Verdict::TestChanged)
        }
        (Status::Pass, Status::Pass) | (Status::Skip, Status::Skip) => None,
        (Status::Pass, _) => Some(Verdict::Regressed),
        // With no old answer, nothing was fixed. With no new one, nothing is known to have changed.
        (Status::Skip, _) | (_, Status::Skip) => None,
        (_, Status::Pass) if old.check.status == Status::Pass => Some(Verdict::TestChanged),
        (_, Status::Pass) => Some(Verdict::Fixed),
        _ if old.check.status == Status::Pass => Some(Verdict::TestChanged),
        _ => old.differs_from(new).then_some(Verdict::Changed),
    }
}

/// Lists a case of the new run under the most important verdict of its subtests.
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
        .filter_map(|&(before, after)| Some((judge(before?, after)?, before?, after)));
    let engine = &new.run.engine.name;
    let Some((verdict, before, after)) = judged.max_by_key(|(verdict, ..)| *verdict) else {
        let is_unknown =
            |before: &Option<&Subtest<'_>>| before.is_none_or(|it| it.check.status == Status::Skip);
        let has_new_failure = pairs
            .iter()
            .any(|(before, after)| is_unknown(before) && after.check.status.is_failure());
        if has_new_failure || pairs.iter().all(|(before, _)| before.is_none()) {
            let result = subtests[0].result;
            comparison
                .added
                .push(Change { new: Some(result.actual.clone()), ..unpaired(engine, result) });
        }
        return;
    };
    let (list, cause) = match verdict {
        Verdict::TestChanged => {
            (&mut comparison.test_changed, Cause::titled("the test is outdated in one of the runs"))
        }
        Verdict::Fixed => (&mut comparison.fixed, before.cause()),
        Verdict::Changed => (&mut comparison.changed, after.cause()),
        Verdict::Regressed if after.check.status == Status::Skip => {
            (&mut comparison.regressed, Cause::titled("no longer checked"))
        }
        Verdict::Regressed => (&mut comparison.regressed, after.cause()),
    };
    let change = Change {
        reason: if verdict == Verdict::TestChanged { Reason::Test } else { Reason::Engine },
        old: Some(before.check.actual.clone()),
        new: Some(after.check.actual.clone()),
        ..change_of(engine, after)
    };
    list.push(change.caused_by(cause));
}

fn change_of(engine: &str, subtest: &Subtest<'_>) -> Change {
    let CheckResult { case, expected, .. } = &subtest.check;
    Change::new(engine, &subtest.result.suite, &subtest.result.name, case, expected)
}

/// Lists a case of the old run if the new one lacks it, or has lost one of its passes with a page.
fn note_missing(subtests: &[Subtest<'_>], new: &Subtests<'_>, comparison: &mut Comparison) {
    let engine = &new.run.engine.name;
    let missing: Vec<_> = subtests.iter().filter(|it| !new.has(&it.key)).collect();
    let mut passed = missing.iter().filter(|it| it.check.status == Status::Pass && !it.is_excused);
    if let Some((subtest, page)) = passed.find_map(|it| Some((it, new.unfinished_page(it)?))) {
        let cause = Cause::titled(&format!("{} did not finish: {}", page.test, page.status));
        comparison.no_result.push(change_of(engine, subtest).caused_by(cause));
    } else if missing.len() == subtests.len() {
        let result = subtests[0].result;
        comparison
            .removed
            .push(Change { old: Some(result.actual.clone()), ..unpaired(engine, result) });
    }
}

fn warnings(old: &Run, new: &Run) -> Vec<String> {
    let mut warnings = Vec::new();
    for (side, run) in [("old", old), ("new", new)] {
        warnings.extend(
            wording::import_notes(run)
                .iter()
                .map(|note| format!("in the {side} wptreport, {note}")),
        );
    }
    let revision = |run: &Run| match &run.imported {
        Some(imported) => imported.revision.clone(),
        None => run.data.iter().find_map(|source| source.revision()).map(String::from),
    };
    if revision(old).zip(revision(new)).is_none_or(|(old, new)| old != new) {
        warnings.push("the two may be runs of different commits of WPT, and a pass in a wptreport does not show what was expected; a test that was changed can look like a regression or a fix".to_owned());
    }

    let unmatched =
        |run: &'_ Run| run.imported.iter().flat_map(|it| it.unmatched.clone()).collect::<Vec<_>>();
    let passed: HashSet<_> =
        unmatched(old).into_iter().filter(|it| it.passes).map(|it| (it.test, it.name)).collect();
    let failing = unmatched(new).into_iter().filter(|it| !it.passes).map(|it| (it.test, it.name));
    let broken: BTreeSet<_> = failing.filter(|it| passed.contains(it)).collect();
    if !broken.is_empty() {
        let names: Vec<_> = broken
            .iter()
            .take(5)
            .map(|(test, name)| {
                format!("{} in {}", text::quoted(&text::abridged(name, 80)), text::visible(test))
            })
            .collect();
        warnings.push(format!(
            "of the subtests that are no case, {} went from passing to failing, which the exit status leaves out: {}",
            plural(broken.len(), "subtest"),
            names.join(", ")
        ));
    }
    warnings
}
