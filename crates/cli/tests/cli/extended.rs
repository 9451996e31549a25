//! The extended suite.
