//! One interface to URL parsers: libraries, programs and browsers.
//!
//! Use it to put the same question to any parser. An [`Engine`] takes [`Case`]s and gives an
//! [`Observation`] for each, even if it crashes or hangs on one. [`EngineSpec`] starts an engine by
//! its name, [`InProcess`] makes one of your own function, and the [`referee`] says what the answer
//! should be.
//!
//! ```
//! use urlproof_engines::{Case, EngineSpec, Getter, Options, Setter, referee};
//! use urlproof_spec::Untraced;
//!
//! let mut engine = "parser".parse::<EngineSpec>()?.start(&Options::default())?;
//! let case = Case::new("https://example.net").with_op(Setter::Hash, "top");
//! let observations = engine.observe(std::slice::from_ref(&case))?;
//! assert_eq!(observations[0].get(Getter::Href), Some("https://example.net/#top"));
//! assert!(observations[0].agrees_with(&referee::expected(&case, &mut Untraced)));
//! # Ok::<(), urlproof_engines::EngineError>(())
//! ```

pub mod builtin;
mod capabilities;
mod case;
mod catalog;
mod crash;
mod engine;
mod external;
#[doc(hidden)]
pub mod json;
mod observation;
mod only;
mod panics;
pub mod referee;
#[doc(hidden)]
pub mod text;

pub use capabilities::Capabilities;
pub use case::Case;
#[doc(hidden)]
pub use case::{parse_op, parse_setter, parse_via};
pub use catalog::{EngineSpec, Options};
#[doc(hidden)]
pub use engine::observe_allowed;
pub use engine::{Engine, EngineError, EngineInfo, InProcess, observe_supported};
pub use external::stop_all;
pub use observation::{Getter, Getters, Observation};
pub use only::Only;
pub use urlproof_spec::{Op, Setter, Via};
