//! The [WHATWG URL Standard](https://url.spec.whatwg.org/), step for step: slow, obvious and
//! traced. It is the referee of urlproof. To parse URLs in a program, use `urlproof-parser`.
//! It also has the calls on `searchParams`, the static methods, and what HTML adds for `<a>` and
//! `<area>`; `urlproof-engines` runs a whole case through those.
//!
//! Every algorithm takes a [`Tracer`]. Pass [`Untraced`] and the tracing compiles to nothing;
//! pass a [`Trace`] to learn which step wrote what.
//!
//! ```
//! use urlproof_spec::{Path, Trace, Url};
//!
//! let mut trace = Trace::default();
//! let url = Url::parse("https://example.net", None, &mut trace).unwrap();
//! assert_eq!(url.path(), &Path::List(vec![String::new()]));
//!
//! let last = trace.passes()[0].records.last().unwrap();
//! assert_eq!(last.step.to_string(), "path state, step 1.4.2");
//! ```

mod api;
mod basic_parser;
mod element;
mod getters;
mod host;
mod ipv4;
mod ipv6;
mod origin;
mod percent;
mod query_object;
mod recorder;
mod script;
mod serializer;
mod step;
mod trace;
mod url;
pub mod urlencoded;
mod validation;

pub use api::Setter;
#[doc(hidden)]
pub use getters::Values;
pub use host::Host;
pub use origin::Origin;
pub use percent::PercentEncodeSet;
#[doc(hidden)]
pub use percent::percent_decode_to_string;
#[doc(hidden)]
pub use script::Object;
pub use script::{Op, Via};
pub use step::{Role, Step};
#[doc(hidden)]
pub use step::{StepName, step_label};
pub use trace::{Component, Effect, Event, Pass, Record, Stage, Trace, Tracer, Untraced};
pub use url::{Failure, Path, Url};
pub use validation::ValidationError;

/// The commit of whatwg/url that this model follows.
pub const STANDARD_COMMIT: &str = "6ae84860d12800bcf563668e7cc821360dce6062";

/// The address of the standard. An anchor follows it after `#`.
pub const STANDARD_URL: &str = "https://url.spec.whatwg.org/";
