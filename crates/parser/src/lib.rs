//! A fast URL parser that follows the WHATWG URL Standard.
