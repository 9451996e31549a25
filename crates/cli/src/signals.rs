//! Ctrl-C and its kin: no process or profile may be left behind.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use anyhow::{Context, Result};

/// Set by a signal, once [`ask_before_exit`] has been called. A signal that finds it set exits.
pub(crate) static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static ASKS_FIRST: AtomicBool = AtomicBool::new(false);

pub(crate) fn install() -> Result<()> {
    listen(|signal| {
        if !ASKS_FIRST.load(Ordering::SeqCst) || STOP.swap(true, Ordering::SeqCst) {
            urlproof_engines::stop_all();
            std::process::exit(128 + signal);
        }
    })
    .context("cannot handle signals")
}

#[cfg(unix)]
fn listen(handle: fn(i32)) -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

    let mut signals =
        signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXFSZ])?;
    // Once SIGXFSZ is handled, a write over the size limit fails with an error like any other.
    std::thread::spawn(move || signals.forever().filter(|&it| it != SIGXFSZ).for_each(handle));
    Ok(())
}

/// On Windows a handler can only set a flag, which a thread has to watch.
#[cfg(windows)]
fn listen(handle: fn(i32)) -> std::io::Result<()> {
    use signal_hook::consts::{SIGBREAK, SIGINT, SIGTERM};

    let has_come = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGBREAK, SIGTERM] {
        signal_hook::flag::register(signal, has_come.clone())?;
    }
    std::thread::spawn(move || {
        loop {
            std::thread::sleep(std::time::Duration::from_millis(20));
            if has_come.swap(false, Ordering::SeqCst) {
                handle(SIGINT);
            }
        }
    });
    Ok(())
}

/// From now on, a first signal only sets [`STOP`], so that the command can keep its results.
pub(crate) fn ask_before_exit() {
    ASKS_FIRST.store(true, Ordering::SeqCst);
}
