//! Puts differences down to causes.
//!
//! [`identity`] says which cases show one bug, and so decides what is known. [`grouping`] only
//! arranges new causes for the reader, and [`describe`] puts them into words.

pub(crate) mod behaviour;
mod change;
pub(crate) mod describe;
pub(crate) mod evidence;
pub(crate) mod experiments;
mod grouping;
mod identity;
pub(crate) mod investigation;
mod neighbours;
pub(crate) mod presumption;
pub(crate) mod reproducer;
pub(crate) mod unicode;

use std::collections::HashMap;
use std::fmt::Debug;
use std::sync::Arc;

use urlproof_engines::Case;

use self::behaviour::Behaviour;
use self::evidence::SuiteOutcomes;
use self::identity::IdentityRule;
use self::presumption::ReproducerId;
use self::reproducer::Reproducer;
use crate::compare::impact::impact;
use crate::compare::mistake::Mistake;
use crate::compare::{Difference, Goal};
use crate::finding::{Impact, MAX_VARIANTS, Unsteady};
use crate::order::{is_simpler, order};

/// Of the reproducers that a simpler one explains, a cause keeps so many as examples.
const MAX_EXAMPLES: usize = 3;

/// The index of a cause in [`Causes`].
pub(crate) type CauseId = usize;

/// The causes of one engine's differences.
#[derive(Clone, Default)]
pub(crate) struct Causes {
    all: Vec<Cause>,
    /// Every reproducer that was met, with its cause.
    reproducers: Vec<(Arc<Reproducer>, CauseId)>,
    ids: HashMap<(Case, Vec<Mistake>), ReproducerId>,
    pub(crate) suite: SuiteOutcomes,
}

#[derive(Clone, Default)]
pub(crate) struct Cause {
    /// The simplest first. Most of those that a simpler one explains are left out.
    pub(crate) reproducers: Vec<Arc<Reproducer>>,
    pub(crate) standing: Standing,
    pub(crate) count: u64,
    /// The worst impact that was seen, and the simplest difference that has it.
    pub(crate) worst: Option<(Impact, Difference)>,
    /// Set if it shows only after other cases.
    pub(crate) unsteady: Option<Unsteady>,
    /// Each smallest case that a rule has put here, with the name of that rule.
    pub(crate) joins: Vec<(Case, String)>,
}

#[derive(Clone, Default)]
pub(crate) enum Standing {
    #[default]
    New,
    /// The entry with this id has these reproducers. Only they decide what else it explains, so that
    /// a chain of likenesses cannot make a new bug known.
    Known(String, Vec<Arc<Reproducer>>),
    /// Answers that look like this cause, but were otherwise when the known findings were blessed.
    ChangedSinceBless(CauseId),
    /// It has turned out to be no bug of the engine, or a part of another cause.
    Dismissed,
}

/// A cause that fails the gate, however it is shown.
struct NewCause<'a> {
    id: CauseId,
    cause: &'a Cause,
}

/// The causes that one finding shows, and all of them as one.
pub(crate) type Group = (Vec<CauseId>, Cause);

impl Causes {
    /// The reproducer that has this case and these mistakes.
    pub(crate) fn id_of(&self, smallest: &Difference) -> Option<ReproducerId> {
        self.ids.get(&(smallest.case.clone(), smallest.mistakes.clone())).copied()
    }

    pub(crate) fn reproducer(&self, id: ReproducerId) -> &Reproducer {
        &self.reproducers[id].0
    }

    pub(crate) fn find_reproducer(
        &self,
        is_it: impl Fn(&Reproducer) -> bool,
    ) -> Option<ReproducerId> {
        self.reproducers.iter().position(|(reproducer, _)| is_it(reproducer))
    }

    pub(crate) fn cause_of(&self, id: ReproducerId) -> CauseId {
        self.reproducers[id].1
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (CauseId, &Cause)> {
        self.all.iter().enumerate().filter(|(_, it)| !matches!(it.standing, Standing::Dismissed))
    }

    pub(crate) fn add_known(
        &mut self,
        id: String,
        reproducers: Vec<Reproducer>,
        unsteady: Option<Unsteady>,
    ) -> CauseId {
        let mut reproducers: Vec<_> = reproducers.into_iter().map(Arc::new).collect();
        reproducers.sort_by(|a, b| order(a.case(), b.case()));
        let mut cause = Cause { reproducers: reproducers.clone(), unsteady, ..Cause::default() };
        for reproducer in &reproducers {
            self.register(reproducer, self.all.len());
            cause.note_impact(&reproducer.difference, reproducer.mistake);
        }
        self.all.push(Cause { standing: Standing::Known(id, reproducers), ..cause });
        self.all.len() - 1
    }

    /// Records an answer that looks like the cause `like`, and has changed since the last bless.
    pub(crate) fn add_changed_since_bless(
        &mut self,
        like: CauseId,
        reproducer: Reproducer,
    ) -> CauseId {
        let is_it =
            |it: &Cause| matches!(it.standing, Standing::ChangedSinceBless(of) if of == like);
        let id = self.all.iter().position(is_it).unwrap_or_else(|| {
            self.all
                .push(Cause { standing: Standing::ChangedSinceBless(like), ..Cause::default() });
            self.all.len() - 1
        });
        self.all[id].keep(Arc::new(reproducer));
        id
    }

    /// Puts a reproducer to the cause that explains it, a known one first.
    pub(crate) fn add(&mut self, new: Reproducer) -> ReproducerId {
        let known = |rule: &dyn Fn(&Reproducer) -> Option<IdentityRule>| {
            self.first_by(|cause| cause.recorded_reproducers().iter().find_map(|it| rule(it)))
        };
        let of_new_cause = |cause: &Cause| match cause.standing {
            Standing::New => {
                cause.reproducers.iter().find_map(|old| identity::either_explains(old, &new))
            }
            _ => None,
        };
        let found = known(&|old| identity::explains(old, &new))
            .or_else(|| known(&|old| identity::by_shared_features(&new, old, &self.suite)))
            .or_else(|| self.first_by(of_new_cause));
        let cause = found.map_or(self.all.len(), |(cause, _)| cause);
        self.all.resize_with(self.all.len().max(cause + 1), Cause::default);
        found.into_iter().for_each(|(_, rule)| self.all[cause].note_join(new.case(), rule));
        let new = Arc::new(new);
        self.all[cause].keep(new.clone());
        self.register(&new, cause)
    }

    /// The first cause for which `rule` gives one.
    fn first_by(
        &self,
        rule: impl Fn(&Cause) -> Option<IdentityRule>,
    ) -> Option<(CauseId, IdentityRule)> {
        self.iter().find_map(|(id, cause)| Some((id, rule(cause)?)))
    }

    /// Makes the cause `id`, which shows only after other cases, a part of an unsteady cause that
    /// explains it. Returns whether there is one.
    pub(crate) fn join_to_unsteady(&mut self, id: CauseId) -> bool {
        let new = &self.all[id].reproducers[0];
        let explains = |cause: &Cause| {
            let way = cause.unsteady.as_ref()?;
            let reproducers =
                if cause.is_known() { cause.recorded_reproducers() } else { &cause.reproducers };
            reproducers.iter().find_map(|old| identity::explains_unsteady(old, way, new))
        };
        let Some((into, rule)) = self.first_by(explains).filter(|&(into, _)| into != id) else {
            return false;
        };
        let joined = self.all[id].clone();
        self.all[into].absorb(&joined, rule);
        self.all[id].standing = Standing::Dismissed;
        self.reproducers.iter_mut().filter(|(_, it)| *it == id).for_each(|(_, it)| *it = into);
        true
    }

    /// The causes as they are shown, the simplest first. Only new ones are ever joined.
    pub(crate) fn grouped(&self, goal: Goal) -> Vec<Group> {
        let mut causes: Vec<_> = self.iter().collect();
        causes.sort_by(|(_, a), (_, b)| order(a.case(), b.case()));
        let (new, others): (Vec<_>, Vec<_>) = causes.into_iter().partition(|(_, cause)| {
            matches!(cause.standing, Standing::New)
                && !cause.is_unicode_version()
                && cause.unsteady.is_none()
        });
        let new = new.into_iter().map(|(id, cause)| NewCause { id, cause });
        // `--accept` takes a whole finding, so against a baseline only identity may make one.
        let mut groups = match goal {
            Goal::Worse => {
                join(new, |group, new| identity::is_same_change(&group[0], new, &self.suite))
            }
            _ => join(new, |group, new| grouping::joins(group, new, &self.suite)),
        };
        groups.extend(others.into_iter().map(|(id, cause)| (vec![id], cause.clone())));
        groups.sort_by(|(_, a), (_, b)| order(a.case(), b.case()));
        groups
    }

    fn register(&mut self, reproducer: &Arc<Reproducer>, cause: CauseId) -> ReproducerId {
        self.reproducers.push((reproducer.clone(), cause));
        let id = self.reproducers.len() - 1;
        if reproducer.behaviour != Some(Behaviour::Unsteady) {
            let Difference { case, mistakes, .. } = &reproducer.difference;
            self.ids.entry((case.clone(), mistakes.clone())).or_insert(id);
        }
        id
    }
}

/// Puts each of `causes`, the simplest first, into the first group for which there is a `rule`, or
/// else into one of its own. Every cause ends up in a group, so no rule can pass a gate.
fn join<'a, R: Debug>(
    causes: impl Iterator<Item = NewCause<'a>>,
    rule: impl Fn(&[Arc<Reproducer>], &Reproducer) -> Option<R>,
) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for NewCause { id, cause } in causes {
        let rule = |group: &Group| rule(&group.1.reproducers, &cause.reproducers[0]);
        match groups.iter_mut().find_map(|group| Some((rule(group)?, group))) {
            Some((rule, (ids, group))) => {
                ids.push(id);
                group.absorb(cause, rule);
            }
            None => groups.push((vec![id], cause.clone())),
        }
    }
    groups
}

impl std::ops::Index<CauseId> for Causes {
    type Output = Cause;

    fn index(&self, id: CauseId) -> &Cause {
        &self.all[id]
    }
}

impl std::ops::IndexMut<CauseId> for Causes {
    fn index_mut(&mut self, id: CauseId) -> &mut Cause {
        &mut self.all[id]
    }
}

impl Cause {
    /// Its smallest case.
    pub(crate) fn case(&self) -> &Case {
        self.reproducers[0].case()
    }

    pub(crate) fn is_known(&self) -> bool {
        matches!(self.standing, Standing::Known(..))
    }

    pub(crate) fn recorded_reproducers(&self) -> &[Arc<Reproducer>] {
        match &self.standing {
            Standing::Known(_, reproducers) => reproducers,
            _ => &[],
        }
    }

    pub(crate) fn is_unicode_version(&self) -> bool {
        self.reproducers[0].is_unicode_version()
    }

    pub(crate) fn note_impact(&mut self, difference: &Difference, mistake: Mistake) {
        self.keep_if_worse(impact(difference, mistake), difference);
    }

    fn keep_if_worse(&mut self, impact: Impact, difference: &Difference) {
        let is_worse = |(worst, shown): &(Impact, Difference)| {
            impact < *worst || impact == *worst && is_simpler(&difference.case, &shown.case)
        };
        if self.worst.as_ref().is_none_or(is_worse) {
            self.worst = Some((impact, difference.clone()));
        }
    }

    fn note_join(&mut self, case: &Case, rule: impl Debug) {
        if self.joins.len() < MAX_VARIANTS {
            self.joins.push((case.clone(), format!("{rule:?}")));
        }
    }

    fn absorb(&mut self, other: &Self, rule: impl Debug) {
        self.note_join(other.case(), rule);
        self.joins.extend_from_slice(&other.joins);
        other.reproducers.iter().for_each(|reproducer| self.keep(reproducer.clone()));
        other.worst.iter().for_each(|(impact, difference)| self.keep_if_worse(*impact, difference));
        self.count += other.count;
    }

    fn keep(&mut self, new: Arc<Reproducer>) {
        self.keep_if_worse(new.impact, &new.difference);
        let index = self.reproducers.partition_point(|it| is_simpler(it.case(), new.case()));
        self.reproducers.insert(index, new);
        let mut kept: Vec<Arc<Reproducer>> = Vec::new();
        for next in self.reproducers.drain(..) {
            let explains = |old: &&Arc<Reproducer>| identity::explains(old, &next).is_some();
            let alike: Vec<_> = kept.iter().filter(explains).collect();
            let is_repeat =
                alike.iter().any(|old| old.step == next.step && old.shape() == next.shape());
            if kept.len() < MAX_VARIANTS && alike.len() <= MAX_EXAMPLES && !is_repeat {
                kept.push(next);
            }
        }
        self.reproducers = kept;
    }
}
