//! The engines that are compiled in.

#[cfg(feature = "ada")]
mod ada;
mod parser;
mod rust_url;
mod spec;

#[cfg(feature = "ada")]
pub use ada::ada;
pub use parser::parser;
pub use rust_url::url;
pub use spec::{expected, run_model, spec};

use crate::{Getter, Getters, Observation};

/// The observation of these values, which are in the order of [`Getter::ALL`].
fn observation(values: [&str; Getter::ALL.len()]) -> Observation {
    let mut getters = Getters::for_length(values[0].len());
    getters.extend(Getter::ALL.iter().copied().zip(values));
    Observation::Url(getters)
}
