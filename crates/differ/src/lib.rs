//! Differential fuzzing of URL parsers: generates, compares, shrinks, blames and groups.
