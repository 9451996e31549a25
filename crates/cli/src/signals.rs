//! Ctrl-C and its kin: no process or profile may be left behind.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use anyhow::{Context, Result};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

/// Set by a signal, once [`ask_before_exit`] has been called. A signal that finds it set exits.
pub(crate) static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static ASKS_FIRST: AtomicBool = AtomicBool::new(false);

pub(crate) fn install() -> Result<()> {
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXFSZ])
        .context("cannot handle signals")?;
    std::thread::spawn(move || {
        // Once SIGXFSZ is handled, a write over the size limit fails with an error like any other.
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            if !ASKS_FIRST.load(Ordering::SeqCst) || STOP.swap(true, Ordering::SeqCst) {
                urlproof_engines::stop_all();
                std::process::exit(128 + signal);
            }
        }
    });
    Ok(())
}

/// From now on, a first signal only sets [`STOP`], so that the command can keep its results.
pub(crate) fn ask_before_exit() {
    ASKS_FIRST.store(true, Ordering::SeqCst);
}
