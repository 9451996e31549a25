//! Adds the case to a report of AddressSanitizer.
//!
//! libFuzzer prints only the input's bytes, and the parser may be at another case by then: one that is
//! being shrunk, or one from the known findings.

use std::cell::Cell;
use std::ptr;

use urlproof_engines::Case;

thread_local! {
    static RUNNING: Cell<*const Case> = const { Cell::new(ptr::null()) };
}

/// `run` must not unwind.
pub(crate) fn while_running<T>(case: &Case, run: impl FnOnce() -> T) -> T {
    RUNNING.set(case);
    let result = run();
    RUNNING.set(ptr::null());
    result
}

/// The sanitizer's function is looked up at run time, so that a program without it links too.
#[cfg(unix)]
pub(crate) fn name_case_in_reports() {
    use std::ffi::{c_char, c_void};

    use urlproof_runner::files::log_safe;

    type Callback = extern "C" fn(report: *const c_char);
    const RTLD_DEFAULT: isize = if cfg!(target_os = "linux") { 0 } else { -2 };
    unsafe extern "C" {
        fn dlsym(handle: *mut c_void, name: *const c_char) -> Option<extern "C" fn(Callback)>;
    }

    extern "C" fn print_case(_report: *const c_char) {
        // SAFETY: it is null, or `while_running` is further up this stack and borrows the case.
        if let Some(case) = unsafe { RUNNING.get().as_ref() } {
            let json = serde_json::to_string(case).map(urlproof_engines::json::to_ascii);
            let text =
                format!("The parser's case: {case:#}\nAs JSON: {}", json.unwrap_or_default());
            eprintln!("{}", log_safe(&text));
        }
    }

    let name = c"__asan_set_error_report_callback";
    // SAFETY: the name ends in NUL, and is that of a function of the declared type.
    if let Some(set) = unsafe { dlsym(RTLD_DEFAULT as *mut c_void, name.as_ptr()) } {
        set(print_case);
    }
}

#[cfg(not(unix))]
pub(crate) fn name_case_in_reports() {}
