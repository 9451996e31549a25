//! The one way in which urlproof reads and writes files.
//!
//! Text may be UTF-8 or UTF-16, with or without a byte-order mark, and its lines may end in LF, CRLF
//! or CR. Nothing is written in place.

mod log;
mod read;
mod stored;
mod write;

pub use read::{MAX_FILE_BYTES, MAX_LINE_BYTES, TextFile};
pub use stored::FORMAT;

#[doc(hidden)]
pub use self::{
    log::{Escape, LogSafe, log_safe},
    read::{Lines, list_folder},
    stored::{engine_file, read_engine_file, to_reviewable_json},
    write::{AtomicFile, write},
};
