//! One interface to URL parsers: libraries, programs and browsers.
//!
//! An [`Engine`] takes [`Case`]s and gives an [`Observation`] for each.
//!
//! ```
//! use urlproof_engines::{Case, EngineSpec, Getter, Options, Setter};
//!
//! let mut engine = "parser".parse::<EngineSpec>()?.start(&Options::default())?;
//! let case = Case::new("https://example.net").with_op(Setter::Hash, "top");
//! let observations = engine.observe(&[case])?;
//! assert_eq!(observations[0].get(Getter::Href), Some("https://example.net/#top"));
//! # Ok::<(), urlproof_engines::EngineError>(())
//! ```

pub mod builtin;
mod capabilities;
mod case;
mod catalog;
mod engine;
mod external;
pub mod json;
mod observation;
pub mod referee;
pub mod text;

pub use capabilities::Capabilities;
pub use case::{Case, parse_setter};
#[doc(hidden)]
pub use case::{parse_op, parse_via};
pub use catalog::{EngineSpec, Options};
#[doc(hidden)]
pub use engine::observe_allowed;
pub use engine::{Engine, EngineError, EngineInfo, InProcess, observe_supported};
pub use external::stop_all;
pub use observation::{Getter, Getters, Observation};
pub use urlproof_spec::{Op, Setter, Via};
