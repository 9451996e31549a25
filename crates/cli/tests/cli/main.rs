//! The program, run as its users run it.

mod api;
mod browsers;
mod compare;
mod diff;
mod drafts;
mod engines;
mod explain;
mod extended;
mod files;
mod formats;
mod gate;
mod habits;
mod imports;
mod js;
mod pasted;
mod released;
mod replay;
mod sandbox;
mod services;
mod sync;
