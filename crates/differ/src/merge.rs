//! Merges the findings of runs with different seeds.

use crate::finding::{Finding, Findings, MAX_VARIANTS, Variant};
use crate::order::{is_simpler, order};

impl Findings {
    /// Adds another shard's findings. Those with the same id and engine version become one.
    pub fn merge(&mut self, other: Self) {
        self.merged_seeds.extend([other.seed].into_iter().chain(other.merged_seeds));
        self.cases = self.cases.saturating_add(other.cases);
        self.suite_cases = self.suite_cases.saturating_add(other.suite_cases);
        self.interrupted |= other.interrupted;
        self.only = if self.only.includes(other.only) { other.only } else { self.only };
        self.baseline = self.baseline.take().or(other.baseline);
        let new_sources: Vec<_> =
            other.data.into_iter().filter(|source| !self.data.contains(source)).collect();
        self.data.extend(new_sources);
        for summary in other.engines {
            match self.engines.iter_mut().find(|mine| mine.info == summary.info) {
                Some(mine) => {
                    mine.differences = mine.differences.saturating_add(summary.differences);
                    mine.skipped = mine.skipped.saturating_add(summary.skipped);
                    mine.presumed = mine.presumed.saturating_add(summary.presumed);
                    for (reason, count) in summary.exempted {
                        let total = mine.exempted.entry(reason).or_default();
                        *total = total.saturating_add(count);
                    }
                }
                None => self.engines.push(summary),
            }
        }
        for (mine, theirs) in [(&mut self.findings, other.findings), (&mut self.fixes, other.fixes)]
        {
            for finding in theirs {
                match mine
                    .iter_mut()
                    .find(|it| it.id == finding.id && it.version == finding.version)
                {
                    Some(same) => same.absorb(finding),
                    None => mine.push(finding),
                }
            }
        }
        self.sort();
    }
}

impl Finding {
    fn absorb(&mut self, mut other: Self) {
        if is_simpler(&other.case, &self.case) {
            std::mem::swap(self, &mut other);
        }
        self.count = self.count.saturating_add(other.count);
        self.known &= other.known;
        self.accepted &= other.accepted;
        self.standard_change = self.standard_change.take().or(other.standard_change.take());
        if other.impact.is_some_and(|theirs| self.impact.is_none_or(|mine| theirs < mine)) {
            self.impact = other.impact;
            self.impact_case = Some(other.impact_case.take().unwrap_or_else(|| other.case.clone()));
            self.impact_actual =
                Some(other.impact_actual.take().unwrap_or_else(|| other.actual.clone()));
        }
        self.unicode_version &= other.unicode_version;
        self.variants.extend(other.all_variants());
        self.variants.retain(|variant| variant.case != self.case);
        keep_simplest(&mut self.variants);
        self.wpt = self.wpt.take().or(other.wpt);
        if other.case == self.case {
            other.others.retain(|new| self.others.iter().all(|old| old.engine != new.engine));
            self.others.append(&mut other.others);
        }
    }
}

/// Sorts `variants` from simple to complex. Of two with one case, the first stays.
pub(crate) fn keep_simplest(variants: &mut Vec<Variant>) {
    variants.sort_by(|a, b| order(&a.case, &b.case));
    variants.dedup_by(|a, b| a.case == b.case);
    variants.truncate(MAX_VARIANTS);
}
