//! The program, run as its users run it.

mod browsers;
mod compare;
mod diff;
mod engines;
mod explain;
mod files;
mod formats;
mod gate;
mod habits;
mod replay;
mod sandbox;
mod sync;
