//! A case as C sees it.

use std::ffi::c_char;
use std::ptr;

use urlproof_engines::{Case, Op, Setter, Via};

/// Valid UTF-8, which may hold NUL and does not end in it. Each text has an allocation of just its
/// size, so AddressSanitizer sees a read of even one byte too many.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UrlproofText {
    /// NULL if there is no such text, which is not the same as an empty one.
    pub data: *const c_char,
    /// In bytes.
    pub length: usize,
}

/// The way in which the input is parsed.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UrlproofVia {
    /// `new URL(input, base)`. A base that does not parse is a failure.
    Constructor,
    /// `URL.canParse(input, base)`. Only the outcome counts.
    CanParse,
    /// `new URLSearchParams(input)`. Only calls follow, and only URLPROOF_SEARCH_PARAMS is reported.
    UrlSearchParams,
}

/// A setter, which takes `value`, or a call on `searchParams`. One that refuses changes nothing.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the standard's names for the attributes")]
pub enum UrlproofAction {
    SetHref,
    SetProtocol,
    SetUsername,
    SetPassword,
    SetHost,
    SetHostname,
    SetPort,
    SetPathname,
    SetSearch,
    SetHash,
    /// `searchParams.append(name, value)`.
    ParamsAppend,
    /// `searchParams.set(name, value)`.
    ParamsSet,
    /// `searchParams.delete(name, value)`, where there may be no value.
    ParamsDelete,
    /// `searchParams.sort()`.
    ParamsSort,
}

/// Something to do to the URL after parsing.
#[repr(C)]
#[allow(missing_docs, reason = "the actions say what each field is")]
pub struct UrlproofOp {
    pub action: UrlproofAction,
    pub name: UrlproofText,
    pub value: UrlproofText,
}

/// One question for the parser. It uses only what the parser says that it takes.
#[repr(C)]
pub struct UrlproofCase {
    /// The entry point.
    pub via: UrlproofVia,
    /// The text to parse.
    pub input: UrlproofText,
    /// The URL to resolve it against, if there is one.
    pub base: UrlproofText,
    /// The label of a legacy encoding for the input's query, such as "shift_jis", if there is one.
    pub encoding: UrlproofText,
    /// The ops, to be applied in order.
    pub ops: *const UrlproofOp,
    /// Their number.
    pub op_count: usize,
}

/// Calls `ask` with `case`, unless the header has no way to say it.
pub(crate) fn with_c_case<T>(case: &Case, ask: impl FnOnce(&UrlproofCase) -> T) -> Option<T> {
    let mut copies = Vec::new();
    let mut copy = |text: Option<&str>| {
        let Some(text) = text else { return UrlproofText { data: ptr::null(), length: 0 } };
        // Nothing is allocated for no bytes, so an empty text stands at the end of one.
        let bytes = if text.is_empty() { vec![0] } else { text.as_bytes().to_vec() };
        let data = bytes[bytes.len() - text.len()..].as_ptr().cast();
        copies.push(bytes);
        UrlproofText { data, length: text.len() }
    };
    let ops = case.all_ops().map(|op| {
        let (action, name, value) = parts_of(op)?;
        Some(UrlproofOp { action, name: copy(name), value: copy(value) })
    });
    let ops: Vec<_> = ops.collect::<Option<_>>()?;
    Some(ask(&UrlproofCase {
        via: match case.via {
            Via::Constructor | Via::Parse => UrlproofVia::Constructor,
            Via::CanParse => UrlproofVia::CanParse,
            Via::SearchParams => UrlproofVia::UrlSearchParams,
            _ => return None,
        },
        input: copy(Some(&case.input)),
        base: copy(case.base.as_deref()),
        encoding: copy(case.encoding.as_deref()),
        ops: ops.as_ptr(),
        op_count: ops.len(),
    }))
}

fn parts_of(op: Op<'_>) -> Option<(UrlproofAction, Option<&str>, Option<&str>)> {
    use UrlproofAction as Action;
    Some(match op {
        Op::Set(setter, value) => {
            let action = match setter {
                Setter::Href => Action::SetHref,
                Setter::Protocol => Action::SetProtocol,
                Setter::Username => Action::SetUsername,
                Setter::Password => Action::SetPassword,
                Setter::Host => Action::SetHost,
                Setter::Hostname => Action::SetHostname,
                Setter::Port => Action::SetPort,
                Setter::Pathname => Action::SetPathname,
                Setter::Search => Action::SetSearch,
                Setter::Hash => Action::SetHash,
                _ => return None,
            };
            (action, None, Some(value))
        }
        Op::Append(name, value) => (Action::ParamsAppend, Some(name), Some(value)),
        Op::SetParam(name, value) => (Action::ParamsSet, Some(name), Some(value)),
        Op::Delete(name, value) => (Action::ParamsDelete, Some(name), value),
        Op::Sort => (Action::ParamsSort, None, None),
        _ => return None,
    })
}
