//! `urlproof-harness` for parsers in C and C++. cbindgen makes `include/urlproof.h` of these sources,
//! so the comments of public items are written for readers of C.
#![allow(unsafe_code, reason = "the whole crate is a boundary to C")]
#![allow(clippy::missing_safety_doc, reason = "the header's reader needs no heading")]

mod answer;
mod case;
mod parser;
mod sanitizer;

use std::ffi::{CStr, c_char, c_int, c_uint};
use std::path::PathBuf;
use std::process::{self, ExitCode};
use std::slice;

use urlproof_harness::{FuzzCase, Fuzzer};

pub use self::answer::*;
pub use self::case::*;
pub use self::parser::*;

/// A running fuzz target. It lives as long as the process.
pub struct UrlproofFuzzer(&'static Fuzzer);

/// Answers the cases on standard input until that ends, and returns the exit status. It is the whole
/// `main` of an adapter, which the `urlproof` program takes as `-e cmd:PATH`. The parser must print
/// nothing to standard output.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn urlproof_serve(parser: *const UrlproofParser) -> c_int {
    // SAFETY: the caller gives a parser as the header describes it, or null.
    match unsafe { engine_of(parser) } {
        Some(engine) => 2 * c_int::from(urlproof_harness::serve(engine) != ExitCode::SUCCESS),
        None => 2,
    }
}

/// Starts a fuzz target; URLPROOF_FUZZ_TARGET calls this and the next two.
///
/// `known` is NULL, or the folder of known findings as a path that ends in NUL. A folder named `known`
/// beside the executable takes the place of that path, and $URLPROOF_KNOWN comes before both. It
/// aborts if the answers have changed since they were blessed, and exits with 2 on an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn urlproof_fuzz_start(
    parser: *const UrlproofParser,
    known: *const c_char,
) -> *const UrlproofFuzzer {
    // SAFETY: the caller gives a parser as the header describes it, or null.
    let Some(engine) = (unsafe { engine_of(parser) }) else { process::exit(2) };
    // SAFETY: it is null, or ends in NUL.
    let known = unsafe { text_of(known) }.map(PathBuf::from);
    sanitizer::name_case_in_reports();
    Box::into_raw(Box::new(UrlproofFuzzer(Fuzzer::start(engine, known.as_deref()))))
}

/// Runs the case that these bytes make. If the answer shows a new finding, it prints that and aborts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn urlproof_fuzz_check(
    fuzzer: &UrlproofFuzzer,
    data: *const u8,
    size: usize,
) {
    // SAFETY: libFuzzer gives `size` bytes.
    let bytes = if size == 0 { &[] } else { unsafe { slice::from_raw_parts(data, size) } };
    fuzzer.0.check(&FuzzCase::from_bytes(bytes).0);
}

/// libFuzzer's custom mutator. It mixes the test suites' cases, generated cases and words of the
/// standard with `mutate`, which is LLVMFuzzerMutate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn urlproof_fuzz_mutate(
    fuzzer: &UrlproofFuzzer,
    data: *mut u8,
    size: usize,
    max_size: usize,
    seed: c_uint,
    mutate: unsafe extern "C" fn(data: *mut u8, size: usize, max_size: usize) -> usize,
) -> usize {
    // SAFETY: libFuzzer's buffer has room for the input both before and after the change.
    let data = unsafe { slice::from_raw_parts_mut(data, size.max(max_size)) };
    // SAFETY: it is given that buffer, and a limit of at most `max_size`.
    let mutate = |data: &mut [u8], size, limit| unsafe { mutate(data.as_mut_ptr(), size, limit) };
    fuzzer.0.mutate(data, size, max_size, seed, mutate)
}

/// `text` must be null, or end in NUL.
unsafe fn text_of(text: *const c_char) -> Option<String> {
    // SAFETY: the caller vouches for one that is not null.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned())
}
