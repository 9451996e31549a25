//! What a fuzz target needs of its process, and the standard library does not have.

use std::ffi::c_int;

/// Forgets the coverage of the current input so far.
///
/// `cargo fuzz` puts counters in every crate, ours too, and a library cannot tell the compiler or the
/// linker otherwise. Both it and Clang keep them in one section, whose ends the linker names.
#[cfg(target_os = "linux")]
pub(super) fn clear_coverage() {
    /// Makes the section exist in a program that has no counters.
    #[unsafe(link_section = "__sancov_cntrs")]
    static mut NO_COUNTERS: [u8; 0] = [];

    // `\x01` is no part of the symbol. Without it, these would take the names by which LLVM tells
    // libFuzzer where the counters are.
    unsafe extern "C" {
        #[link_name = "\x01__start___sancov_cntrs"]
        static mut START: [u8; 0];
        #[link_name = "\x01__stop___sancov_cntrs"]
        static mut STOP: [u8; 0];
    }

    std::hint::black_box(&raw const NO_COUNTERS);
    let (start, stop) = ((&raw mut START).expose_provenance(), (&raw mut STOP).addr());
    // SAFETY: the section is writable and holds only counters, which no reference points to and which
    // may have any value. libFuzzer clears them in the same way before each input.
    unsafe { std::ptr::with_exposed_provenance_mut::<u8>(start).write_bytes(0, stop - start) }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn clear_coverage() {}

/// Ends a process that is exiting already, in which `exit` may not be called again.
pub(super) fn change_exit_status(status: c_int) -> ! {
    unsafe extern "C" {
        safe fn _exit(status: c_int) -> !;
    }
    _exit(status)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::sync::atomic::{AtomicU8, Ordering::SeqCst};

    #[unsafe(link_section = "__sancov_cntrs")]
    static COUNTERS: [AtomicU8; 3] = [const { AtomicU8::new(9) }; 3];

    #[test]
    fn every_counter_in_the_section_is_cleared() {
        super::clear_coverage();
        assert_eq!(COUNTERS.each_ref().map(|counter| counter.load(SeqCst)), [0; 3]);
    }
}
