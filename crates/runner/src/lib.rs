//! Replays web-platform-tests' URL data and holds the results against expectations.
