//! Changes to the structure of a case: its base, its setters and the URL that they act on.

use urlproof_engines::{Case, Op, Setter, Via, builtin};
use urlproof_spec::Untraced;

use super::edits::Edit;
use crate::order::SETTERS;

/// The plainest URL of each kind.
pub(crate) const PLAIN_URLS: [&str; 10] =
    ["a:", "a:/", "a://", "ws:a", "a://a", "file:", "a://a/", "a:/.//", "a://a:0", "file://a"];
/// What may stand before a path, a query or a fragment, from plain to less so.
const PLAIN_STARTS: [&str; 9] =
    ["a:", "a:/", "a://", "ws:a", "ws:a/", "a://a", "a://a/", "file:", "file:/"];

/// The URL that the model makes of `case`.
pub(crate) fn href(case: &Case) -> Option<String> {
    Some(builtin::run_model(case, &mut Untraced).ok()?.serialize(&mut Untraced))
}

/// `case` with these ops in place of its own.
pub(crate) fn with_ops<'a>(case: &Case, ops: impl IntoIterator<Item = Op<'a>>) -> Case {
    let mut case = case.clone();
    case.clear_ops();
    ops.into_iter().for_each(|op| case.push_op(op));
    case
}

/// `case` with `new` in place of the op at `index`.
pub(crate) fn with_op_at(case: &Case, index: usize, new: Option<Op<'_>>) -> Case {
    let ops = case.all_ops().enumerate();
    with_ops(case, ops.filter_map(|(place, op)| if place == index { new } else { Some(op) }))
}

/// `case` without its last op, if it has one.
pub(crate) fn before_last_op(case: &Case) -> Option<Case> {
    Some(with_op_at(case, case.all_ops().count().checked_sub(1)?, None))
}

/// `case` with the first `count` ops already applied to its input.
pub(crate) fn folded(case: &Case, count: usize) -> Option<Case> {
    let mut folded = with_ops(case, case.all_ops().skip(count));
    folded.input = href(&with_ops(case, case.all_ops().take(count)))?;
    if case.via == Via::SearchParams {
        // The model keeps the list as the query of a stand-in URL.
        folded.input = folded.input.split_once('?').unwrap_or_default().1.to_owned();
    }
    (folded.base, folded.encoding) = (None, None);
    Some(folded)
}

/// Drops the entry point, the encoding, the lone surrogates, the base or an op.
pub(crate) fn fewer_parts(case: &Case) -> Vec<Edit> {
    let changed = |change: &dyn Fn(&mut Case)| {
        let mut case = case.clone();
        change(&mut case);
        case
    };
    let mut cases = Vec::new();
    if case.via != Via::Constructor {
        cases.push(changed(&|case| case.via = Via::Constructor));
        if case.via == Via::SearchParams {
            cases.push(changed(&|case| {
                (case.via, case.input) = (Via::Constructor, format!("a:?{}", case.input))
            }));
        }
        if case.via.is_element() && case.base.is_none() {
            cases.push(changed(&|case| {
                (case.via, case.base) = (Via::Constructor, Some("about:blank".into()))
            }));
        }
        cases.extend((case.via == Via::Area).then(|| changed(&|case| case.via = Via::A)));
    }
    if case.encoding.is_some() {
        cases.push(changed(&|case| case.encoding = None));
        cases.push(changed(&|case| case.encoding = Some("big5".to_owned())));
        // A control matters only to ISO-2022-JP, so the two have to change together.
        cases.push(changed(&|case| {
            case.input = case.input.replace(char::is_control, "é");
            case.encoding = Some("big5".to_owned());
        }));
    }
    if !case.surrogates().is_empty() {
        cases.extend(
            [vec![], vec![0xD800]].map(|units| changed(&|it| it.set_surrogates(units.clone()))),
        );
    }
    let ops: Vec<_> = case.all_ops().collect();
    for (index, op) in ops.iter().enumerate().rev().take(16) {
        cases.push(with_op_at(case, index, None));
        cases.extend(folded(case, index + 1));
        if let Op::Set(Setter::Href, value) = op {
            let mut rest = with_ops(case, ops[index + 1..].iter().copied());
            rest.input = (*value).to_owned();
            cases.push(rest);
        }
    }
    if let Some(base) = &case.base {
        cases.push(changed(&|case| case.base = None));
        cases.push(changed(&|case| case.input = case.base.take().unwrap_or_default()));
        let scheme = &base[..base.find(':').map_or(0, |colon| colon + 1)];
        let folder = &base[..base.rfind('/').map_or(0, |slash| slash + 1)];
        for start in [scheme, folder, base, &format!("{base}/")] {
            cases.push(changed(&|case| {
                (case.input, case.base) = (format!("{start}{}", case.input), None)
            }));
        }
    }
    cases.extend(folded(case, 0));
    cases.into_iter().map(Edit::Whole).collect()
}

/// Keeps the text that triggers the bug, and moves it to a plainer URL or from a setter to the parser.
pub(crate) fn plainer_setting(case: &Case) -> Vec<Edit> {
    let mut edits = Vec::new();
    let ops: Vec<_> = case.all_ops().collect();
    if let [Op::Set(setter, value)] = ops[..] {
        for input in [value.to_owned()].into_iter().chain(inputs_like(setter, value, &case.input)) {
            let mut parse = with_ops(case, []);
            (parse.input, parse.base) = (input, None);
            edits.push(Edit::Whole(parse));
        }
    }
    for (index, &op) in ops.iter().enumerate() {
        let twins = match op {
            Op::Set(Setter::Hostname, value) => vec![Op::Set(Setter::Host, value)],
            Op::Set(Setter::Password, value) => vec![Op::Set(Setter::Username, value)],
            Op::Set(Setter::Hash, value) => vec![Op::Set(Setter::Search, value)],
            Op::Set(..) | Op::Sort => continue,
            Op::SetParam(name, value) => vec![Op::Sort, Op::Append(name, value)],
            Op::Delete(name, Some(_)) => vec![Op::Sort, Op::Delete(name, None)],
            Op::Append(name, value) => vec![Op::Sort, Op::Append(value, name)],
            _ => vec![Op::Sort],
        };
        edits
            .extend(twins.into_iter().map(|twin| Edit::Whole(with_op_at(case, index, Some(twin)))));
    }
    // If an earlier step spoils the engine's state, any setter at all may bring that to light.
    if ops.len() > usize::from(case.base.is_none()) {
        let plain = |setter| with_op_at(case, ops.len() - 1, Some(Op::Set(setter, "")));
        edits.extend(SETTERS.map(plain).map(Edit::Whole));
    }
    // An input that repeats the scheme of its base is relative only if the two change together.
    if let Some((scheme, base)) = case.base.as_ref().and_then(|base| base.split_once(':'))
        && let Some((own_scheme, input)) = case.input.split_once(':')
        && own_scheme.eq_ignore_ascii_case(scheme)
    {
        let mut plain = case.clone();
        (plain.input, plain.base) = (format!("ws:{input}"), Some(format!("ws:{base}")));
        edits.push(Edit::Whole(plain));
    }
    let (slot, url) = case.base.as_ref().map_or((0, &case.input), |base| (1, base));
    if slot == 1 || !ops.is_empty() {
        edits.extend(PLAIN_URLS.map(|plain| Edit::Text(slot, 0..url.len(), plain.into())));
        edits.extend(href(&Case::new(url)).map(|href| Edit::Text(slot, 0..url.len(), href.into())));
    }
    let bounds = url
        .match_indices([':', '/', '\\', '?', '#', '@'])
        .take(8)
        .flat_map(|(index, _)| [index, index + 1]);
    let mut bounds: Vec<_> = bounds.skip(1).collect();
    bounds.dedup();
    for end in bounds.into_iter().rev() {
        edits.extend(
            PLAIN_STARTS
                .into_iter()
                .chain(["ws:"])
                .map(|start| Edit::Text(slot, 0..end, start.into())),
        );
    }
    edits
}

/// A list of parameters as a query, the URL inside a blob URL, and an odd code point at either end of the input on the plainest URL.
pub(crate) fn suspects(case: &Case) -> Vec<Case> {
    let is_odd = |c: &char| !c.is_ascii_graphic();
    let first = case.input.chars().next().filter(is_odd).map(|c| format!("{c}a:"));
    let last = case.input.chars().next_back().filter(is_odd).map(|c| format!("a:{c}"));
    let inner = href(case).and_then(|href| href.strip_prefix("blob:").map(String::from));
    let typed_inner = case.input.strip_prefix("blob:").map(String::from);
    let as_query = (case.via == Via::SearchParams).then(|| same_text_in_a_plain_parse(case));
    let inputs = [typed_inner, inner, first, last].into_iter().flatten();
    as_query.into_iter().flatten().chain(inputs.map(Case::new)).collect()
}

/// `case` without its base, with the value of its only setter parsed in that place, or with its list
/// of parameters as the query of a URL.
pub(crate) fn same_text_in_a_plain_parse(case: &Case) -> Vec<Case> {
    let mut plain = case.clone();
    (plain.via, plain.base) = (Via::Constructor, None);
    match case.all_ops().collect::<Vec<_>>()[..] {
        _ if case.via == Via::SearchParams => plain.input.insert_str(0, "a:?"),
        [Op::Set(setter, value)] if !value.is_empty() => {
            return inputs_like(setter, value, &case.input).into_iter().map(Case::new).collect();
        }
        _ => {}
    }
    vec![plain]
}

/// Inputs that put `value` where the setter would, in URLs of the same scheme as `url`.
fn inputs_like(setter: Setter, value: &str, url: &str) -> Vec<String> {
    let scheme = url.split(':').next().unwrap_or_default();
    let shapes: &[(&str, &str)] = match setter {
        Setter::Protocol => return vec![format!("{value}:"), format!("{value}:a")],
        Setter::Username => &[(":", "@a"), ("://", "@a")],
        Setter::Password => &[("::", "@a"), ("://:", "@a")],
        Setter::Host | Setter::Hostname => &[(":", ""), ("://", ""), ("://", "/")],
        Setter::Port => &[(":a:", ""), ("://a:", "")],
        Setter::Pathname => {
            &[(":", ""), (":/", ""), ("://a", ""), ("://a/", ""), (":///", ""), ("://", "")]
        }
        Setter::Search => &[(":?", ""), (":a?", "")],
        Setter::Hash => &[(":#", ""), (":a#", "")],
        _ => &[],
    };
    shapes.iter().map(|(before, after)| format!("{scheme}{before}{value}{after}")).collect()
}
