//! Compares findings.

use urlproof_differ::{EngineSummary, Finding, Findings};
use urlproof_engines::{Case, builtin};
use urlproof_spec::Untraced;

use super::{Change, Comparison};
use crate::cause::Cause;
use crate::wording::plural;

/// Returns how many pairs of engines were compared.
pub(super) fn compare(old: &Findings, new: &Findings, comparison: &mut Comparison) -> usize {
    if (old.seed, old.cases) != (new.seed, new.cases) {
        let warning = "the seeds or the numbers of cases differ, so a rare finding may be missing from one side by chance";
        comparison.warnings.push(warning.to_owned());
    }
    if !old.only.includes(new.only) {
        comparison.warnings.push(format!(
            "the old run judged only {}, so a finding about another getter may not be new",
            old.only
        ));
    }
    let doubts = doubts(old, new);
    // A finding that is gone is a fix only if the new run would have seen it.
    let shows_fixes = doubts.is_empty();
    comparison.doubts.extend(doubts);
    let (old_engines, new_engines) = (engines(old), engines(new));
    let is_one_pair = old_engines.len() <= 1 && new_engines.len() <= 1;
    let is_paired = |engine: &str| {
        is_one_pair || old_engines.contains(&engine) && new_engines.contains(&engine)
    };

    let mut unpaired: Vec<_> = old.findings.iter().collect();
    for finding in &new.findings {
        // An id holds the engine's name and the kind of mistake, and either may have changed.
        let has_same_case = |other: &&Finding| {
            (is_one_pair || other.engine == finding.engine)
                && other.case == finding.case
                && new.findings.iter().all(|it| it.id != other.id)
        };
        let place = unpaired
            .iter()
            .position(|other| other.id == finding.id)
            .or_else(|| unpaired.iter().position(has_same_case));
        let change = Change { new: Some(finding.actual.clone()), ..change_of(finding) };
        let before = place.map(|place| unpaired.remove(place));
        // One id can stand for two bugs at the same step, of which one may come or go.
        if let Some(before) = before.filter(|before| before.id == finding.id) {
            let example = |of: &Finding, other| {
                of.cases_beyond(other)
                    .into_iter()
                    .next()
                    .map(|it| (change_for(of, &it.case), it.actual))
            };
            comparison.regressed.extend(
                example(finding, before)
                    .map(|(change, actual)| Change { new: Some(actual), ..change }),
            );
            comparison.fixed.extend(
                example(before, finding)
                    .filter(|_| shows_fixes)
                    .map(|(change, actual)| Change { old: Some(actual), ..change }),
            );
        }
        match before {
            Some(before)
                if before.case == finding.case && !before.actual.agrees_with(&finding.actual) =>
            {
                comparison.changed.push(Change { old: Some(before.actual.clone()), ..change });
            }
            // The same cause now shows in settings where it did not.
            Some(before)
                if before.case == finding.case
                    && finding.reach.iter().any(|name| !before.reach.contains(name)) =>
            {
                comparison.changed.push(Change { old: Some(before.actual.clone()), ..change });
            }
            Some(_) => {}
            None if is_paired(&finding.engine) && !finding.unicode_version => {
                comparison.regressed.push(change)
            }
            None => comparison.added.push(change),
        }
    }
    for finding in unpaired {
        let list = if shows_fixes && is_paired(&finding.engine) && !finding.unicode_version {
            &mut comparison.fixed
        } else {
            &mut comparison.removed
        };
        list.push(Change { old: Some(finding.actual.clone()), ..change_of(finding) });
    }
    usize::from(is_one_pair)
        + new_engines.iter().filter(|engine| old_engines.contains(engine)).count()
}

/// The ways in which the new run has checked less than the old one.
fn doubts(old: &Findings, new: &Findings) -> Vec<String> {
    let mut doubts = Vec::new();
    doubts.extend(new.interrupted.then(|| "the new run was interrupted".to_owned()));
    doubts
        .extend(new.engine_that_skipped_all().map(|engine| format!("{engine} skipped every case")));
    if !new.only.includes(old.only) {
        doubts.push(format!("the new run judged only {}, and the old one more", new.only));
    }
    let cases_of = |it: &Findings| (it.seed, it.cases, it.suite_cases);
    let is_one_pair = old.engines.len() == 1 && new.engines.len() == 1;
    for after in &new.engines {
        let is_partner = |it: &&EngineSummary| is_one_pair || it.info.name == after.info.name;
        let Some(before) = old.engines.iter().find(is_partner) else { continue };
        let lost = after.unchecked.iter().filter(|getter| !before.unchecked.contains(getter));
        doubts.extend(lost.map(|getter| format!("{} now leaves out {getter}", after.info)));
        if cases_of(old) == cases_of(new) && after.skipped > before.skipped {
            let more = plural(after.skipped - before.skipped, "more case");
            doubts.push(format!("{} skipped {more} than before", after.info));
        }
    }
    doubts
}

fn engines(findings: &Findings) -> Vec<&str> {
    let named = findings.engines.iter().map(|summary| summary.info.name.as_str());
    let mut names: Vec<_> =
        named.chain(findings.findings.iter().map(|finding| finding.engine.as_str())).collect();
    names.sort_unstable();
    names.dedup();
    names
}

fn change_for(finding: &Finding, case: &Case) -> Change {
    Change {
        case: case.clone(),
        expected: builtin::expected(case, &mut Untraced),
        ..change_of(finding)
    }
}

fn change_of(finding: &Finding) -> Change {
    Change::new(&finding.engine, "findings", &finding.id, &finding.case, &finding.expected)
        .caused_by(Cause::of_finding(finding))
}
