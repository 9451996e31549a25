//! The yardstick for the other targets' speed: it hands raw text to `url` and ada, and compares nothing.
#![no_main]

use std::hint::black_box;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = str::from_utf8(bytes) {
        let _ = black_box((url::Url::parse(text), ada_url::Url::parse(text, None)));
    }
});
