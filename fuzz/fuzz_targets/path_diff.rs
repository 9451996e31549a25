//! Compares how the in-house parser and the `url` crate serialize a path, alone and in `href`, where
//! `/.` may stand before it. Where they differ, the model says who is wrong.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use urlproof_engines::{Op, Via, builtin};
use urlproof_fuzz::{PARSER, URL, check_first_match, mutate_as, record, start};
use urlproof_harness::FuzzCase;

fuzz_target!(init: start(&[&PARSER, &URL]), |case: FuzzCase| -> Corpus {
    let FuzzCase(case) = &case;
    record(case);
    // `url` has no legacy encodings, and of the calls on `searchParams` only `append`.
    let is_comparable = matches!(case.via, Via::Constructor | Via::Parse)
        && case.encoding.is_none()
        && case.all_ops().all(|op| matches!(op, Op::Set(..) | Op::Append(..)));
    if is_comparable {
        if builtin::parser_and_url_serialize_alike(case) {
            check_first_match(&URL, case);
            return Corpus::Keep;
        }
        PARSER.check(case);
    }
    URL.check(case);
    Corpus::Reject
});

mutate_as!(URL);
