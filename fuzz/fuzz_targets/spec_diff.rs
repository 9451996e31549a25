//! Holds the in-house parser to the model on every getter, with no exceptions. The parser's engine
//! also holds `can_parse` to `parse` on every case.
#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{Corpus, fuzz_target};
use urlproof_engines::{InProcess, Observation, builtin};
use urlproof_fuzz::{PARSER, check_first_match, keep_if, mutate_as, start, stop};
use urlproof_harness::FuzzCase;

static ENGINES: LazyLock<[InProcess; 2]> = LazyLock::new(|| [builtin::spec(), builtin::parser()]);

fuzz_target!(init: start(&[&PARSER]), |case: FuzzCase| -> Corpus {
    let FuzzCase(case) = &case;
    let [expected, actual] = ENGINES.each_ref().map(|engine| engine.observe_one(case));
    let is_alike = expected == actual && !matches!(expected, Observation::Crash(_));
    if is_alike {
        check_first_match(&PARSER, case);
    } else {
        PARSER.check(case);
        // That passes over what the standard leaves open. Even there, these two must agree.
        if actual != Observation::Unsupported {
            stop(format_args!("{case:#}\nmodel:  {expected:?}\nparser: {actual:?}"));
        }
    }
    keep_if(is_alike)
});

mutate_as!(PARSER);
