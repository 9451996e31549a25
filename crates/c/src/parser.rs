//! The parser's description, and the engine that is made of it.

use std::ffi::c_char;

use urlproof_engines::{Capabilities, Case, EngineInfo, InProcess, Observation, Op};

use crate::case::with_c_case;
use crate::{UrlproofCase, UrlproofGetters, UrlproofOutcome, sanitizer, text_of};

/// The parser is also given ops that are setters.
pub const URLPROOF_TAKES_SETTERS: u32 = 1;
/// The parser is also given ops that are calls on `searchParams`.
pub const URLPROOF_TAKES_CALLS: u32 = 2;
/// The parser is also given URLPROOF_VIA_CAN_PARSE.
pub const URLPROOF_TAKES_CAN_PARSE: u32 = 4;
/// The parser is also given URLPROOF_VIA_URL_SEARCH_PARAMS.
pub const URLPROOF_TAKES_URL_SEARCH_PARAMS: u32 = 8;
/// The parser is also given cases that have an encoding.
pub const URLPROOF_TAKES_ENCODINGS: u32 = 16;

/// A parser under test. urlproof copies this, and keeps no pointer to it or its texts.
#[repr(C)]
pub struct UrlproofParser {
    /// The name that expectations and known findings are filed under. It ends in NUL.
    pub name: *const c_char,
    /// The version, which reports show. It ends in NUL, or is NULL.
    pub version: *const c_char,
    /// Any of the URLPROOF_TAKES_ flags. With none, a case has only an input and perhaps a base.
    pub takes: u32,
    /// Parses the input, applies the ops, and passes the getters to urlproof_report. The answer must
    /// not depend on earlier cases.
    pub answer: Option<
        unsafe extern "C-unwind" fn(
            test_case: *const UrlproofCase,
            getters: *mut UrlproofGetters,
        ) -> UrlproofOutcome,
    >,
}

/// If `parser` lacks something, this says so and gives `None`. It must be null, or as described.
pub(crate) unsafe fn engine_of(parser: *const UrlproofParser) -> Option<InProcess> {
    // SAFETY: the caller vouches for the struct and for its texts.
    let parts = unsafe {
        parser.as_ref().and_then(|parser| {
            let name = text_of(parser.name).filter(|name| !name.trim().is_empty())?;
            let info = EngineInfo::new(name, text_of(parser.version).unwrap_or_default());
            Some((info, parser.takes, parser.answer?))
        })
    };
    let Some((info, flags, answer)) = parts else {
        eprintln!("error: a UrlproofParser needs a name and an answer function");
        return None;
    };
    let takes = move |flag| flags & flag != 0;
    let observe = move |case: &Case| {
        let has_setter = case.all_ops().any(|op| matches!(op, Op::Set(..)));
        if has_setter && !takes(URLPROOF_TAKES_SETTERS)
            || case.encoding.is_some() && !takes(URLPROOF_TAKES_ENCODINGS)
        {
            return Observation::Unsupported;
        }
        let mut getters = UrlproofGetters::default();
        // SAFETY: both arguments are valid until it returns, which is all that the header promises.
        let ask = |c_case: &UrlproofCase| unsafe { answer(c_case, &raw mut getters) };
        match sanitizer::while_running(case, || with_c_case(case, |it| without_unwinding(it, ask)))
        {
            Some(outcome) => getters.into_observation(outcome, case.via),
            None => Observation::Unsupported,
        }
    };
    let optional = [
        (URLPROOF_TAKES_CALLS, "searchParams"),
        (URLPROOF_TAKES_CAN_PARSE, "canParse"),
        (URLPROOF_TAKES_URL_SEARCH_PARAMS, "URLSearchParams"),
    ];
    let names = optional.into_iter().filter(|&(flag, _)| takes(flag)).map(|(_, name)| name);
    let capabilities = Capabilities::from_names(names.chain(["parse"]));
    Some(InProcess::new(info, observe).with_capabilities(capabilities))
}

/// Aborts if an exception of C++ escapes `ask`. Rust does not say what catching one would do.
extern "C" fn without_unwinding<F>(case: &UrlproofCase, ask: F) -> UrlproofOutcome
where
    F: FnOnce(&UrlproofCase) -> UrlproofOutcome,
{
    ask(case)
}

#[cfg(test)]
mod tests {
    use std::{ptr, slice};

    use urlproof_engines::Getter;

    use super::*;
    use crate::*;

    fn read<'a>(text: UrlproofText) -> Option<&'a str> {
        // SAFETY: the tests read a case's texts only while they answer it.
        let bytes = || unsafe { slice::from_raw_parts(text.data.cast(), text.length) };
        (!text.data.is_null()).then(|| str::from_utf8(bytes()).unwrap())
    }

    /// Reports the whole case as its `href`, unless the input asks for a mistake.
    unsafe extern "C-unwind" fn echo(
        case: *const UrlproofCase,
        getters: *mut UrlproofGetters,
    ) -> UrlproofOutcome {
        // SAFETY: all these pointers are valid, or are the mistakes that `urlproof_report` checks for.
        unsafe {
            let (case, getters) = (&*case, &mut *getters);
            let texts = [case.input, case.base, case.encoding].map(read);
            let ops = slice::from_raw_parts(case.ops, case.op_count).iter();
            let ops: Vec<_> = ops.map(|op| (op.action, read(op.name), read(op.value))).collect();
            let href = format!("{:?} {texts:?} {ops:?}", case.via).replace('"', "'");
            match texts[0].unwrap() {
                "refuse" => return URLPROOF_FAILURE,
                "skip" => return URLPROOF_UNSUPPORTED,
                "zero" => return 0,
                "mute" => {}
                "null" => urlproof_report(getters, URLPROOF_HOST, ptr::null(), 1),
                "empty" => urlproof_report(getters, URLPROOF_HOST, ptr::null(), 0),
                "latin" => urlproof_report(getters, URLPROOF_HASH, c"\xE9".as_ptr(), 1),
                "stray" => urlproof_report(getters, 99, ptr::null(), 0),
                _ => urlproof_report(getters, URLPROOF_HREF, href.as_ptr().cast(), href.len()),
            }
        }
        URLPROOF_PARSED
    }

    fn engine(name: &std::ffi::CStr, takes: u32) -> Option<InProcess> {
        let parser =
            UrlproofParser { name: name.as_ptr(), version: ptr::null(), takes, answer: Some(echo) };
        // SAFETY: it is as the header describes it.
        unsafe { engine_of(&raw const parser) }
    }

    fn answer(takes: u32, case: &str) -> String {
        let case = serde_json::from_str(case).unwrap();
        serde_json::to_string(&engine(c"echo", takes).unwrap().observe_one(&case)).unwrap()
    }

    #[test]
    fn a_kind_of_case_arrives_whole_with_its_flag_and_never_without() {
        for (flag, case, expected) in [
            (
                URLPROOF_TAKES_SETTERS,
                r#"{"input": "", "base": "", "ops": [["port", "é"]]}"#,
                "Constructor [Some(''), Some(''), None] [(SetPort, None, Some('é'))]",
            ),
            (
                URLPROOF_TAKES_CALLS,
                r#"{"input": "a", "via": "parse", "ops": [["searchParams.delete", "b"]]}"#,
                "Constructor [Some('a'), None, None] [(ParamsDelete, Some('b'), None)]",
            ),
            (
                URLPROOF_TAKES_URL_SEARCH_PARAMS,
                r#"{"input": "a", "via": "URLSearchParams"}"#,
                "UrlSearchParams [Some('a'), None, None] []",
            ),
            (URLPROOF_TAKES_ENCODINGS, r#"{"input": "a", "encoding": "big5"}"#, "Some('big5')]"),
            (URLPROOF_TAKES_CAN_PARSE, r#"{"input": "mute", "via": "canParse"}"#, "parses"),
        ] {
            assert!(answer(flag, case).contains(expected), "{}", answer(flag, case));
            assert_eq!(answer(!flag, case), r#"{"unsupported":true}"#);
        }
    }

    #[test]
    fn a_misuse_of_the_interface_is_a_crash_and_never_a_pass() {
        for (input, expected) in [
            ("refuse", r#"{"failure":true}"#),
            ("skip", r#"{"unsupported":true}"#),
            ("empty", r#"{"host":""}"#),
            ("zero", r#"{"crash":"gave the unknown outcome 0"}"#),
            ("mute", r#"{"crash":"gave no getter"}"#),
            ("null", r#"{"crash":"gave a host that is NULL"}"#),
            ("latin", r#"{"crash":"gave a hash that is not UTF-8"}"#),
            ("stray", r#"{"crash":"gave the unknown getter 99"}"#),
        ] {
            assert_eq!(answer(0, &format!(r#"{{"input": "{input}"}}"#)), expected);
        }
        assert!(engine(c" ", 0).is_none());
    }

    #[test]
    fn the_header_numbers_the_getters_as_the_engines_do() {
        let header = include_str!("../include/urlproof.h");
        for (number, getter) in Getter::ALL.iter().enumerate() {
            let name = getter.name().replace("Params", "_params").to_uppercase();
            assert!(header.contains(&format!("#define URLPROOF_{name} {number}\n")), "{getter}");
        }
    }
}
