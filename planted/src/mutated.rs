//! The copy of the model with all the mutants, which the build script makes.

#[allow(warnings, clippy::all, reason = "generated text, of which only a part is used")]
pub(crate) mod model {
    include!(concat!(env!("OUT_DIR"), "/mutated/lib.rs"));
}

#[path = "observe.rs"]
#[allow(clippy::duplicate_mod, reason = "each copy of the model has types of its own")]
mod observe;

pub(crate) use observe::observe;
