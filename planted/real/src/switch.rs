//! What mutated code calls: which mutants are on, and how long it may run.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};

/// Deeper than the parsers recurse on any case that is tried, and far from the end of the stack.
const MAX_DEPTH: usize = 50;

thread_local! {
    /// The least number that is on or to be noted, and one more than the greatest.
    static SPAN: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
    static ON: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
    static REACHED: RefCell<Vec<bool>> = const { RefCell::new(Vec::new()) };
    static FUEL: Cell<usize> = const { Cell::new(0) };
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

struct OutOfFuel;

/// Runs `code` with the mutants that have these numbers on. It gives `None` if loops take more than
/// `fuel` turns or a function recurses without end. A panic goes on to the caller.
pub fn run_with<T>(mutants: &[usize], fuel: usize, code: impl FnOnce() -> T) -> Option<T> {
    ON.with_borrow_mut(|on| mutants.clone_into(on));
    let least = mutants.iter().min().copied().unwrap_or(0);
    SPAN.set((least, mutants.iter().max().map_or(0, |greatest| greatest + 1)));
    FUEL.set(fuel);
    match panic::catch_unwind(AssertUnwindSafe(code)) {
        Ok(value) => Some(value),
        Err(payload) if payload.is::<OutOfFuel>() => None,
        Err(payload) => panic::resume_unwind(payload),
    }
}

/// For each of `count` mutants, whether `code` runs what it changes. If not, it changes no result.
pub fn reached_by(count: usize, code: impl FnOnce()) -> Vec<bool> {
    REACHED.set(vec![false; count]);
    run_with(&[], usize::MAX, || {
        SPAN.set((0, count));
        code();
    });
    REACHED.take()
}

/// Which of the `count` mutants from `first` is on; `count` or more if none is.
#[inline]
pub fn choose(first: usize, count: usize) -> usize {
    let (start, end) = SPAN.get();
    if first >= end || first + count <= start { count } else { look_up(first, count) }
}

fn look_up(first: usize, count: usize) -> usize {
    REACHED
        .with_borrow_mut(|reached| reached.get_mut(first..first + count).map(|it| it.fill(true)));
    let find = |on: &Vec<usize>| on.iter().map(|it| it.wrapping_sub(first)).find(|&it| it < count);
    ON.with_borrow(find).unwrap_or(count)
}

/// Called on each turn of a loop.
#[inline]
pub fn burn_fuel() {
    match FUEL.get().checked_sub(1) {
        Some(rest) => FUEL.set(rest),
        None => panic::resume_unwind(Box::new(OutOfFuel)),
    }
}

/// Held by each call of a function that calls itself.
pub(crate) struct Recursion(usize);

impl Recursion {
    pub(crate) fn enter() -> Self {
        let call = Self(DEPTH.replace(DEPTH.get() + 1));
        if call.0 > MAX_DEPTH {
            panic::resume_unwind(Box::new(OutOfFuel));
        }
        call
    }
}

impl Drop for Recursion {
    fn drop(&mut self) {
        DEPTH.set(self.0);
    }
}

pub(crate) fn checked_str(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).expect("the text is UTF-8")
}

pub(crate) fn checked_string(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).expect("the text is UTF-8")
}
