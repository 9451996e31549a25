//! Puts differences down to causes.

pub(crate) mod behaviour;
pub(crate) mod describe;
pub(crate) mod evidence;
pub(crate) mod experiments;
mod grouping;
mod identity;
pub(crate) mod investigation;
mod neighbours;
mod pivots;
pub(crate) mod presumption;
pub(crate) mod reproducer;
mod unicode;

use std::collections::HashMap;
use std::sync::Arc;

use urlproof_engines::Case;

use self::behaviour::Behaviour;
use self::evidence::SuiteOutcomes;
use self::identity::{IdentityRule, by_shared_features, explains};
use self::presumption::ReproducerId;
use self::reproducer::Reproducer;
use crate::finding::MAX_VARIANTS;
use crate::order::order;

/// Of the reproducers that a simpler one describes, a cause keeps so many as examples.
const MAX_EXAMPLES: usize = 3;

/// The place of a cause in [`Causes`].
pub(crate) type CauseId = usize;

/// The causes of one engine's differences.
#[derive(Clone, Default)]
pub(crate) struct Causes {
    all: Vec<Cause>,
    reproducer_ids: HashMap<Case, ReproducerId>,
    cause_of_reproducer: Vec<CauseId>,
    pub(crate) suite: SuiteOutcomes,
}

#[derive(Clone, Default)]
pub(crate) struct Cause {
    /// The simplest first. One that a simpler one describes is left out.
    pub(crate) reproducers: Vec<Arc<Reproducer>>,
    pub(crate) standing: Standing,
    pub(crate) count: u64,
}

#[derive(Clone, Default)]
pub(crate) enum Standing {
    #[default]
    New,
    /// The entry with this id has these reproducers. Only they decide what else it explains, so that a
    /// chain of likenesses cannot make a new bug known.
    Known(String, Vec<Arc<Reproducer>>),
    /// Answers that look like this known cause, but were otherwise when it was recorded.
    ChangedSinceBless(CauseId),
}

/// A cause that fails the gate, however it is shown.
struct NewCause<'a> {
    id: CauseId,
    cause: &'a Cause,
}

impl Causes {
    pub(crate) fn reproducer_id(&self, case: &Case) -> Option<ReproducerId> {
        self.reproducer_ids.get(case).copied()
    }

    pub(crate) fn cause_of(&self, reproducer: ReproducerId) -> CauseId {
        self.cause_of_reproducer[reproducer]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (CauseId, &Cause)> {
        self.all.iter().enumerate()
    }

    pub(crate) fn add_known(&mut self, id: String, reproducers: Vec<Reproducer>) {
        let mut reproducers: Vec<_> = reproducers.into_iter().map(Arc::new).collect();
        reproducers.sort_by(|a, b| order(a.case(), b.case()));
        reproducers.iter().for_each(|reproducer| _ = self.register(reproducer, self.all.len()));
        self.all.push(Cause {
            reproducers: reproducers.clone(),
            standing: Standing::Known(id, reproducers),
            count: 0,
        });
    }

    /// Records an answer that has changed since the cause `known` was recorded.
    pub(crate) fn add_changed_since_bless(
        &mut self,
        known: CauseId,
        reproducer: Reproducer,
    ) -> CauseId {
        let is_twin =
            |it: &Cause| matches!(it.standing, Standing::ChangedSinceBless(of) if of == known);
        let id = self.all.iter().position(is_twin).unwrap_or_else(|| {
            self.all
                .push(Cause { standing: Standing::ChangedSinceBless(known), ..Cause::default() });
            self.all.len() - 1
        });
        self.all[id].keep(Arc::new(reproducer));
        id
    }

    /// Puts a reproducer to the cause that explains it, a known one first.
    pub(crate) fn add(&mut self, reproducer: Reproducer) -> ReproducerId {
        let known = |rule: &dyn Fn(&Reproducer) -> Option<IdentityRule>| {
            let is_same =
                |cause: &Cause| cause.recorded_reproducers().iter().find_map(|it| rule(it));
            self.all.iter().position(|cause| is_same(cause).is_some())
        };
        let is_new_and_same = |cause: &Cause| {
            let is_same = |old: &Arc<Reproducer>| {
                explains(old, &reproducer).or_else(|| explains(&reproducer, old)).is_some()
            };
            matches!(cause.standing, Standing::New) && cause.reproducers.iter().any(is_same)
        };
        let id = known(&|old| explains(old, &reproducer))
            .or_else(|| known(&|old| by_shared_features(&reproducer, old, &self.suite)))
            .or_else(|| self.all.iter().position(is_new_and_same))
            .unwrap_or(self.all.len());
        self.all.resize_with(self.all.len().max(id + 1), Cause::default);
        let reproducer_id = self.register(&reproducer, id);
        self.all[id].keep(Arc::new(reproducer));
        reproducer_id
    }

    /// The causes as they are shown, the simplest first. Only new ones are ever joined.
    pub(crate) fn grouped(&self) -> Vec<(Vec<CauseId>, Cause)> {
        let mut causes: Vec<_> = self.iter().collect();
        causes.sort_by(|(_, a), (_, b)| order(a.case(), b.case()));
        let (new, others): (Vec<_>, Vec<_>) = causes.into_iter().partition(|(_, cause)| {
            matches!(cause.standing, Standing::New) && !cause.is_unicode_version()
        });
        let new = new.into_iter().map(|(id, cause)| NewCause { id, cause }).collect();
        let mut groups = grouping::group(new, &self.suite, self.all.len());
        groups.extend(others.into_iter().map(|(id, cause)| (vec![id], cause.clone())));
        groups.sort_by(|(_, a), (_, b)| order(a.case(), b.case()));
        groups
    }

    fn register(&mut self, reproducer: &Reproducer, cause: CauseId) -> ReproducerId {
        self.cause_of_reproducer.push(cause);
        let id = self.cause_of_reproducer.len() - 1;
        if reproducer.behaviour != Some(Behaviour::Unsteady) {
            self.reproducer_ids.entry(reproducer.case().clone()).or_insert(id);
        }
        id
    }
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

    fn keep(&mut self, reproducer: Arc<Reproducer>) {
        let place =
            self.reproducers.partition_point(|it| order(it.case(), reproducer.case()).is_lt());
        self.reproducers.insert(place, reproducer);
        let mut kept: Vec<Arc<Reproducer>> = Vec::new();
        for reproducer in self.reproducers.drain(..) {
            let alike: Vec<_> =
                kept.iter().filter(|old| explains(old, &reproducer).is_some()).collect();
            let is_repeat = alike
                .iter()
                .any(|old| old.step == reproducer.step && old.shape() == reproducer.shape());
            if kept.len() < MAX_VARIANTS && alike.len() <= MAX_EXAMPLES && !is_repeat {
                kept.push(reproducer);
            }
        }
        self.reproducers = kept;
    }
}
