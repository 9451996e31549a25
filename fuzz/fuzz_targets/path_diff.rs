//! Compares how the in-house parser and the `url` crate serialize a path, alone and in `href`, where
//! `/.` may stand before it. Where they differ, the model says who is wrong.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target};
use urlproof_differ::FuzzCase;
use urlproof_engines::{Capabilities, Op, builtin, referee};
use urlproof_fuzz::{PARSER, URL, mutate, record, start};
use urlproof_spec::Untraced;

fuzz_target!(init: start(&[&PARSER, &URL]), |case: FuzzCase| -> Corpus {
    let FuzzCase(case) = &case;
    record(case);
    if URL.skips(case) {
        return Corpus::Reject;
    }
    // `url` has no legacy encodings, and of the calls on `searchParams` only `append`.
    if case.encoding.is_some()
        || !case.all_ops().all(|op| matches!(op, Op::Set(..) | Op::Append(..)))
    {
        return URL.skip();
    }
    if builtin::parser_and_url_serialize_alike(case) {
        return Corpus::Keep;
    }
    let expected = referee::expected(case, &mut Untraced);
    PARSER.judge(case, &expected);
    URL.judge(case, &expected);
    // A known finding is no ground to build on.
    Corpus::Reject
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutate(Capabilities::NONE, data, size, max_size, seed)
});
