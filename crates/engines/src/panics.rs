//! Catches the panics of engines in this process, and notes where they were raised.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, Location};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;

thread_local! {
    static IS_IN_ENGINE: Cell<bool> = const { Cell::new(false) };
    /// The file and line of the engine's latest panic. Only a panic hook is told them.
    static PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

static HAS_HOOK: AtomicBool = AtomicBool::new(false);

/// Lives in the hook, and so is dropped when the program sets another in its place.
struct HookGuard;

impl Drop for HookGuard {
    fn drop(&mut self) {
        HAS_HOOK.store(false, Ordering::Release);
    }
}

/// Runs an engine's code. A panic in it prints nothing, and gives `FILE:LINE: MESSAGE`, or just the
/// message if no hook saw it.
pub(crate) fn catch_panic<T>(run: impl FnOnce() -> T) -> Result<T, String> {
    if !HAS_HOOK.load(Ordering::Acquire) {
        wrap_hook();
    }
    let was_in_engine = IS_IN_ENGINE.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(run));
    IS_IN_ENGINE.set(was_in_engine);
    let place = PLACE.take();
    result.map_err(|payload| {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        let message = owned.or(payload.downcast_ref().copied()).unwrap_or("no message");
        place.map_or_else(|| message.to_owned(), |place| format!("{place}: {message}"))
    })
}

/// Keeps an engine's panics from the program's hook, which may print or, as libFuzzer's does, abort.
#[cold]
fn wrap_hook() {
    static WRAPPING: Mutex<()> = Mutex::new(());
    let _lock = WRAPPING.lock().unwrap_or_else(PoisonError::into_inner);
    // A thread that is panicking may not touch the hook.
    if HAS_HOOK.load(Ordering::Acquire) || thread::panicking() {
        return;
    }
    let (hook, guard) = (panic::take_hook(), HookGuard);
    panic::set_hook(Box::new(move |info| {
        let _kept = &guard;
        if IS_IN_ENGINE.get() {
            PLACE.set(info.location().map(place_of));
        } else {
            hook(info);
        }
    }));
    HAS_HOOK.store(true, Ordering::Release);
}

fn place_of(location: &Location<'_>) -> String {
    format!("{}:{}", portable_path(location.file()), location.line())
}

/// The path from the package's folder on. What is above that differs between machines.
fn portable_path(path: &str) -> String {
    let parts: Vec<_> = path.split(['/', '\\']).collect();
    let top = parts.iter().rposition(|&part| part == "src").unwrap_or(parts.len() - 1);
    parts[top.saturating_sub(1)..].join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_starts_at_its_package() {
        for (path, portable) in [
            ("/home/me/.cargo/registry/src/index/url-2.5.9/src/a/b.rs", "url-2.5.9/src/a/b.rs"),
            (r"C:\work\mine\src\lib.rs", "mine/src/lib.rs"),
            ("src/lib.rs", "src/lib.rs"),
            ("/home/me/mine/tests/gate.rs", "tests/gate.rs"),
        ] {
            assert_eq!(portable_path(path), portable);
        }
    }
}
