//! Sets the in-house parser beside url and ada.

fn main() {}
