//! Puts differences down to causes.

pub(crate) mod blame;
pub(crate) mod experiments;
pub(crate) mod face;
pub(crate) mod habit;
pub(crate) mod inquiry;
mod neighbours;
pub(crate) mod patterns;
mod pivots;
pub(crate) mod sameness;
pub(crate) mod title;
mod unicode;

use std::collections::HashMap;
use std::sync::Arc;

use urlproof_engines::Case;

use self::face::Face;
use self::habit::Habit;
use self::patterns::FaceId;
use self::sameness::{SuiteVerdicts, have_enough_in_common, is_akin, is_described_by};
use crate::finding::MAX_VARIANTS;
use crate::order::order;

/// Of the faces that a simpler one describes, a cause keeps so many as examples.
const MAX_EXAMPLES: usize = 3;

/// The place of a cause in [`Causes`].
pub(crate) type CauseId = usize;

/// The causes of one engine's differences.
#[derive(Clone, Default)]
pub(crate) struct Causes {
    all: Vec<Cause>,
    face_ids: HashMap<Case, FaceId>,
    cause_of_face: Vec<CauseId>,
    pub(crate) suite: SuiteVerdicts,
}

#[derive(Clone, Default)]
pub(crate) struct Cause {
    /// The simplest first. One that a simpler one describes is left out.
    pub(crate) faces: Vec<Arc<Face>>,
    pub(crate) standing: Standing,
    pub(crate) count: u64,
}

#[derive(Clone, Default)]
pub(crate) enum Standing {
    #[default]
    New,
    /// The entry with this id has these faces. Only they decide what else it explains, so that a
    /// chain of likenesses cannot make a new bug known.
    Known(String, Vec<Arc<Face>>),
    /// Answers that look like this known cause, but were otherwise when it was recorded.
    Beyond(CauseId),
}

impl Causes {
    pub(crate) fn face_id(&self, case: &Case) -> Option<FaceId> {
        self.face_ids.get(case).copied()
    }

    pub(crate) fn cause_of(&self, face: FaceId) -> CauseId {
        self.cause_of_face[face]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (CauseId, &Cause)> {
        self.all.iter().enumerate()
    }

    pub(crate) fn add_known(&mut self, id: String, faces: Vec<Face>) {
        let mut faces: Vec<_> = faces.into_iter().map(Arc::new).collect();
        faces.sort_by(|a, b| order(a.case(), b.case()));
        faces.iter().for_each(|face| _ = self.register(face, self.all.len()));
        self.all.push(Cause {
            faces: faces.clone(),
            standing: Standing::Known(id, faces),
            count: 0,
        });
    }

    /// Records an answer that has changed since the cause `known` was recorded.
    pub(crate) fn add_beyond(&mut self, known: CauseId, face: Face) -> CauseId {
        let is_twin = |it: &Cause| matches!(it.standing, Standing::Beyond(of) if of == known);
        let id = self.all.iter().position(is_twin).unwrap_or_else(|| {
            self.all.push(Cause { standing: Standing::Beyond(known), ..Cause::default() });
            self.all.len() - 1
        });
        self.all[id].keep(Arc::new(face));
        id
    }

    /// Puts a face to the cause that explains it, a known one first.
    pub(crate) fn add(&mut self, face: Face) -> FaceId {
        let known = |is_same: &dyn Fn(&Face) -> bool| {
            self.all.iter().position(|cause| cause.recorded_faces().iter().any(|old| is_same(old)))
        };
        let is_new_and_same = |cause: &Cause| {
            let is_same =
                |old: &Arc<Face>| is_described_by(&face, old) || is_described_by(old, &face);
            matches!(cause.standing, Standing::New) && cause.faces.iter().any(is_same)
        };
        let id = known(&|old| is_described_by(&face, old))
            .or_else(|| known(&|old| have_enough_in_common(&face, old, &self.suite)))
            .or_else(|| self.all.iter().position(is_new_and_same))
            .unwrap_or(self.all.len());
        self.all.resize_with(self.all.len().max(id + 1), Cause::default);
        let face_id = self.register(&face, id);
        self.all[id].keep(Arc::new(face));
        face_id
    }

    /// The causes, the simplest first, with each new one joined to the first that it is akin to. A
    /// case that needs two bugs is more complex than either, so it cannot make them one.
    pub(crate) fn grouped(&self) -> Vec<(Vec<CauseId>, Cause)> {
        let mut causes: Vec<_> = self.iter().collect();
        causes.sort_by(|(_, a), (_, b)| order(a.faces[0].case(), b.faces[0].case()));
        let mut groups: Vec<(Vec<CauseId>, Cause)> = Vec::new();
        for (id, cause) in causes {
            let takes = |group: &Cause| {
                [group, cause].iter().all(|it| matches!(it.standing, Standing::New))
                    && is_akin(&group.faces, &cause.faces[0], &self.suite, self.all.len())
            };
            match groups.iter_mut().find(|(_, group)| takes(group)) {
                Some((ids, group)) => {
                    ids.push(id);
                    cause.faces.iter().for_each(|face| group.keep(face.clone()));
                    group.count += cause.count;
                }
                None => groups.push((vec![id], cause.clone())),
            }
        }
        groups
    }

    fn register(&mut self, face: &Face, cause: CauseId) -> FaceId {
        self.cause_of_face.push(cause);
        let id = self.cause_of_face.len() - 1;
        if face.habit != Some(Habit::Unsteady) {
            self.face_ids.entry(face.case().clone()).or_insert(id);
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
    pub(crate) fn is_known(&self) -> bool {
        matches!(self.standing, Standing::Known(..))
    }

    pub(crate) fn recorded_faces(&self) -> &[Arc<Face>] {
        match &self.standing {
            Standing::Known(_, faces) => faces,
            _ => &[],
        }
    }

    pub(crate) fn is_unicode_version(&self) -> bool {
        self.faces[0].habit == Some(Habit::UnicodeVersion)
    }

    fn keep(&mut self, face: Arc<Face>) {
        let place = self.faces.partition_point(|it| order(it.case(), face.case()).is_lt());
        self.faces.insert(place, face);
        let mut kept: Vec<Arc<Face>> = Vec::new();
        for face in self.faces.drain(..) {
            let alike: Vec<_> = kept.iter().filter(|old| is_described_by(&face, old)).collect();
            let is_repeat =
                alike.iter().any(|old| old.step == face.step && old.shape() == face.shape());
            if kept.len() < MAX_VARIANTS && alike.len() <= MAX_EXAMPLES && !is_repeat {
                kept.push(face);
            }
        }
        self.faces = kept;
    }
}
