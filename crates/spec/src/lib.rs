//! The WHATWG URL Standard, step for step, with a trace.
