//! Measures the fuzzer on bugs planted in a copy of the model.
