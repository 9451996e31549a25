//! Use this crate to hold your own URL parser to the standard, under `cargo test` and `cargo fuzz`.
//!
//! Implement [`Parser`] for your URL type, or for a wrapper of it. [`Parser::engine`] then gives what
//! each of these takes:
//!
//! - [`gate`] is a test that runs web-platform-tests and the extended suite.
//! - [`fuzz_target!`] is a target for `cargo fuzz`.
//! - [`serve`] is the `main` of an adapter, through which the `urlproof` program reaches the parser.
//!
//! ```no_run
//! use std::borrow::Cow;
//! use urlproof_harness::{Getter, Parser};
//!
//! struct Mine(url::Url);
//!
//! impl Parser for Mine {
//!     const NAME: &str = "mine";
//!
//!     fn parse(input: &str, base: Option<&str>) -> Option<Self> {
//!         let base = base.map(url::Url::parse).transpose().ok()?;
//!         url::Url::options().base_url(base.as_ref()).parse(input).ok().map(Self)
//!     }
//!
//!     fn get(&self, getter: Getter) -> Option<Cow<'_, str>> {
//!         (getter == Getter::Href).then(|| self.0.as_str().into())
//!     }
//! }
//!
//! urlproof_harness::gate(Mine::engine(), "expectations");
//! ```

mod adapter;
mod fuzz;
mod gate;
mod parser;
mod plain;

pub use adapter::serve;
pub use fuzz::Fuzzer;
pub use gate::gate;
pub use parser::{Parser, Unsupported};
#[doc(no_inline)]
pub use urlproof_differ::FuzzCase;
#[doc(no_inline)]
pub use urlproof_engines::{Getter, Op, Setter};
