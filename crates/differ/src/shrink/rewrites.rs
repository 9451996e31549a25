//! Changes to the structure of a case: its base, its setters and the URL that they act on.

use urlproof_engines::{Case, Setter, builtin};
use urlproof_spec::Untraced;

use super::edits::Edit;

/// The plainest URL of each kind.
const PLAIN_URLS: [&str; 10] =
    ["a:", "a:/", "a://", "ws:a", "a://a", "file:", "a://a/", "a:/.//", "a://a:0", "file://a"];
/// What may stand before a path, a query or a fragment, from plain to less so.
const PLAIN_STARTS: [&str; 9] =
    ["a:", "a:/", "a://", "ws:a", "ws:a/", "a://a", "a://a/", "file:", "file:/"];

/// The URL that the model makes of `case`.
pub(crate) fn href(case: &Case) -> Option<String> {
    Some(builtin::run_model(case, &mut Untraced).ok()?.serialize(&mut Untraced))
}

/// `case` with the first `count` setters already applied to its input.
pub(crate) fn folded(case: &Case, count: usize) -> Option<Case> {
    let mut start = case.clone();
    let rest = start.ops.split_off(count);
    let mut folded = Case::new(href(&start)?);
    folded.ops = rest;
    Some(folded)
}

/// Drops the encoding, the base or a setter.
pub(crate) fn fewer_parts(case: &Case) -> Vec<Edit> {
    let changed = |change: &dyn Fn(&mut Case)| {
        let mut case = case.clone();
        change(&mut case);
        case
    };
    let mut cases = Vec::new();
    if case.encoding.is_some() {
        cases.push(changed(&|case| case.encoding = None));
    }
    for index in (0..case.ops.len()).rev().take(16) {
        cases.push(changed(&|case| drop(case.ops.remove(index))));
        cases.extend(folded(case, index + 1));
        if case.ops[index].0 == Setter::Href {
            cases.push(changed(&|case| {
                case.input = case.ops.drain(..=index).next_back().map(|op| op.1).unwrap_or_default()
            }));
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

/// Keeps the point of the case, and moves it to a plainer URL or from a setter to the parser.
pub(crate) fn plainer_setting(case: &Case) -> Vec<Edit> {
    let mut edits = Vec::new();
    if let [(setter, value)] = &case.ops[..] {
        edits.push(Edit::Whole(Case::new(value)));
        edits.extend(
            inputs_like(*setter, value, &case.input)
                .into_iter()
                .map(|input| Edit::Whole(Case::new(input))),
        );
    }
    for (index, (setter, _)) in case.ops.iter().enumerate() {
        let mut twin = case.clone();
        twin.ops[index].0 = match setter {
            Setter::Hostname => Setter::Host,
            Setter::Password => Setter::Username,
            Setter::Hash => Setter::Search,
            _ => continue,
        };
        edits.push(Edit::Whole(twin));
    }
    // If an earlier step spoils the engine's state, any setter at all may bring that to light.
    if let Some((_, earlier)) =
        case.ops.split_last().filter(|(_, earlier)| !earlier.is_empty() || case.base.is_some())
    {
        for setter in super::edits::SETTERS {
            let mut plain = case.clone();
            plain.ops = [earlier, &[(setter, String::new())]].concat();
            edits.push(Edit::Whole(plain));
        }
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
    if slot == 1 || !case.ops.is_empty() {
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

/// The URL inside a blob URL, and an odd code point at either end of the input on the plainest URL.
pub(crate) fn suspects(case: &Case) -> Vec<Case> {
    let is_odd = |c: &char| !c.is_ascii_graphic();
    let first = case.input.chars().next().filter(is_odd).map(|c| format!("{c}a:"));
    let last = case.input.chars().next_back().filter(is_odd).map(|c| format!("a:{c}"));
    let inner = href(case).and_then(|href| href.strip_prefix("blob:").map(String::from));
    let typed_inner = case.input.strip_prefix("blob:").map(String::from);
    [typed_inner, inner, first, last].into_iter().flatten().map(Case::new).collect()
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
