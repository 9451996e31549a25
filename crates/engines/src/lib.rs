//! One interface to URL parsers: libraries, programs and browsers.
