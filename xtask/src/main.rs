//! Chores for urlproof's contributors.

fn main() {}
