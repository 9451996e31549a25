//! What the mutated copy of the model calls: which mutant is on, and how long it may run.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};

use urlproof_engines::{Case, Observation};

use crate::mutated::model::Host;
use crate::mutated::observe;

/// In place of a mutant's number: none is on.
pub(crate) const NONE: usize = usize::MAX - 1;
/// In place of a mutant's number: none is on, and those that could have been are noted.
const NOTING: usize = usize::MAX;

thread_local! {
    static ON: Cell<usize> = const { Cell::new(NONE) };
    static FUEL: Cell<usize> = const { Cell::new(0) };
    static REACHED: RefCell<Vec<bool>> = const { RefCell::new(Vec::new()) };
}

struct OutOfFuel;

/// Runs `case` with one mutant on. An endless loop is a timeout, and a panic goes on to the caller.
pub(crate) fn observe_with(mutant: usize, case: &Case) -> Observation {
    ON.set(mutant);
    // The model goes over a text a few times, and over a query once more for each op.
    let length: usize = case.texts().map(|text| text.len() + 1).sum();
    FUEL.set(1000 + length * (20 + 10 * case.texts().count()));
    panic::catch_unwind(AssertUnwindSafe(|| observe(case))).unwrap_or_else(|payload| {
        if payload.is::<OutOfFuel>() { Observation::Timeout } else { panic::resume_unwind(payload) }
    })
}

/// For each of `count` mutants, whether `case` runs the code that it changes. If not, the mutant
/// answers as the model does.
pub(crate) fn reached_by(case: &Case, count: usize) -> Vec<bool> {
    REACHED.set(vec![false; count]);
    observe_with(NOTING, case);
    REACHED.take()
}

/// Which of the `count` mutants from `first` is on; `count` or more if none is.
#[inline]
pub(crate) fn choose(first: usize, count: usize) -> usize {
    let on = ON.get();
    if on == NOTING {
        note(first, count);
    }
    on.wrapping_sub(first)
}

#[cold]
fn note(first: usize, count: usize) {
    REACHED.with_borrow_mut(|reached| reached[first..first + count].fill(true));
}

/// Called on each turn of a loop.
#[inline]
pub(crate) fn burn_fuel() {
    match FUEL.get().checked_sub(1) {
        Some(rest) => FUEL.set(rest),
        None => panic::resume_unwind(Box::new(OutOfFuel)),
    }
}

/// A part of a URL that can be empty or zero, which is not the same as null.
pub(crate) trait Empty: PartialEq + Sized + 'static {
    fn some() -> &'static Option<Self>;
    fn none() -> &'static Option<Self>;
}

macro_rules! empty {
    ($($type:ty = $value:expr),*) => {$(
        impl Empty for $type {
            fn some() -> &'static Option<Self> {
                const { &Some($value) }
            }

            fn none() -> &'static Option<Self> {
                &None
            }
        }
    )*};
}

empty!(u16 = 0, String = String::new(), Host = Host::Empty);

pub(crate) fn empty_as_null<T: Empty>(value: &Option<T>) -> &Option<T> {
    if value == T::some() { T::none() } else { value }
}

pub(crate) fn null_as_empty<T: Empty>(value: &Option<T>) -> &Option<T> {
    if value.is_none() { T::some() } else { value }
}
