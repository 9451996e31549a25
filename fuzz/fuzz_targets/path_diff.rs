//! The in-house parser against the `url` crate. Where they differ, the model says who is wrong.
#![no_main]

use urlproof_differ::FuzzCase;
use urlproof_engines::{Getter, Observation, builtin};
use urlproof_fuzz::{PARSER, URL};
use urlproof_spec::Untraced;

libfuzzer_sys::fuzz_target!(|case: FuzzCase| {
    let FuzzCase(case) = &case;
    let (ours, theirs) = (PARSER.engine.observe_one(case), URL.engine.observe_one(case));
    if ours.agrees_with(&theirs) && !matches!(ours, Observation::Crash(_)) {
        return;
    }
    let expected = builtin::expected(case, &mut Untraced);
    PARSER.judge(case, &expected, ours);
    // The path is serialized in `href` too, where `/.` may stand before it.
    let is_elsewhere = |getter| !matches!(getter, Getter::Pathname | Getter::Href);
    let is_about_path = expected.differing(&theirs).any(|it| it == Getter::Pathname)
        || !expected.differing(&theirs).any(is_elsewhere);
    if is_about_path {
        URL.judge(case, &expected, theirs);
    }
});
