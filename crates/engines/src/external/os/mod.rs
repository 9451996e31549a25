//! All that differs between operating systems. Each side has the same items.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub(super) use unix::*;
#[cfg(windows)]
pub(super) use windows::*;

/// How a tree of processes is ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Kill,
    /// For a program that has to remove files of its own.
    AskFirst,
}
