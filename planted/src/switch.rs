//! What the mutated copy of the model calls.

pub(crate) use urlproof_real_mutants::switch::{burn_fuel, choose};

use crate::mutated::model::Host;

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
