//! Engines that are named `js:SPECIFIER`.
