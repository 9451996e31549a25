//! Compares how the in-house parser and the `url` crate serialize a path, alone and in `href`, where
//! `/.` may stand before it. Where they differ, the model says who is wrong.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use urlproof_differ::FuzzCase;
use urlproof_engines::builtin;
use urlproof_fuzz::{PARSER, URL};
use urlproof_spec::Untraced;

fuzz_target!(|case: FuzzCase| -> Corpus {
    let FuzzCase(case) = &case;
    if builtin::parser_and_url_serialize_alike(case) {
        return Corpus::Keep;
    }
    let expected = builtin::expected(case, &mut Untraced);
    PARSER.judge(case, &expected, PARSER.engine.observe_one(case));
    URL.judge(case, &expected, URL.engine.observe_one(case));
    // A known finding is no ground to build on.
    Corpus::Reject
});
