//! What people paste from bug reports.
