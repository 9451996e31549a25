//! Puts a cause into words. Nothing here decides whether a difference is known.

pub mod guess;
pub(crate) mod step;
pub(crate) mod title;
