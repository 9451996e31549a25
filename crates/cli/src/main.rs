//! A conformance harness and differential fuzzer for the WHATWG URL Standard.

fn main() {}
