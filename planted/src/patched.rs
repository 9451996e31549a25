//! The copy of the model with the patches of `bugs.txt`, which the build script makes.

#[allow(warnings, clippy::all, reason = "generated text, of which only a part is used")]
pub(crate) mod model {
    include!(concat!(env!("OUT_DIR"), "/patched/lib.rs"));
}

#[path = "observe.rs"]
#[allow(clippy::duplicate_mod, reason = "each copy of the model has types of its own")]
mod observe;

pub(crate) use observe::observe;
