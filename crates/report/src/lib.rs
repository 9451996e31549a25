//! Explains URLs, and turns urlproof's results into comparisons and reports.
