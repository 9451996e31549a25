//! The changes that can be made to a pattern.

use syn::punctuated::Punctuated;
use syn::{Expr, Pat, parse_quote};

use crate::changes::{Change, Kind, neighbours, without};
use crate::source_text::quoted;

/// Each pattern that has one alternative less, or one bound moved.
pub(crate) fn changes(pat: &Pat) -> Vec<Change<Pat>> {
    match pat {
        Pat::Or(or) => {
            let dropped = or.cases.iter().enumerate().map(|(index, case)| {
                let rest = without(&or.cases, index);
                Change::new(Kind::Member, format!("drop {}", quoted(case)), parse_quote!(#rest))
            });
            dropped.chain(within(&or.cases, |cases| parse_quote!(#cases))).collect()
        }
        Pat::Range(range) => {
            let moved = |bound: &Option<Box<Expr>>| match bound.as_deref() {
                Some(Expr::Lit(literal)) => neighbours(&literal.lit),
                _ => Vec::new(),
            };
            let (start, limits, end) = (&range.start, &range.limits, &range.end);
            let starts = moved(start).into_iter().map(|start| parse_quote!(#start #limits #end));
            let ends = moved(end).into_iter().map(|end| parse_quote!(#start #limits #end));
            starts.chain(ends).map(|new| Change::replacing(Kind::Bound, pat, new)).collect()
        }
        Pat::Slice(slice) => {
            let elems = &slice.elems;
            let mut all = within(elems, |elems| parse_quote!([#elems]));
            if let Some(index) = elems.iter().position(|elem| matches!(elem, Pat::Rest(_))) {
                let rest = without(elems, index);
                all.push(Change::replacing(Kind::Bound, pat, parse_quote!([#rest])));
            } else if !elems.is_empty() && !elems.iter().any(is_named_rest) {
                let elems = elems.iter();
                all.push(Change::replacing(Kind::Bound, pat, parse_quote!([#(#elems,)* ..])));
            }
            all
        }
        Pat::Tuple(tuple) => within(&tuple.elems, |elems| parse_quote!((#elems))),
        Pat::TupleStruct(tuple) => {
            let path = &tuple.path;
            within(&tuple.elems, |elems| parse_quote!(#path(#elems)))
        }
        _ => Vec::new(),
    }
}

fn is_named_rest(pat: &Pat) -> bool {
    matches!(pat, Pat::Ident(syn::PatIdent { subpat: Some((_, inner)), .. }) if matches!(**inner, Pat::Rest(_)))
}

/// The changes to each of `parts`, each put back among the others.
fn within<P: Clone>(
    parts: &Punctuated<Pat, P>,
    rebuild: impl Fn(Punctuated<Pat, P>) -> Pat,
) -> Vec<Change<Pat>> {
    let mut all = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        for change in changes(part) {
            let mut parts = parts.clone();
            parts[index] = change.code;
            all.push(Change { code: rebuild(parts), ..change });
        }
    }
    all
}

/// Whether some value may match both. It errs towards yes.
pub(crate) fn may_overlap(a: &Pat, b: &Pat) -> bool {
    let is_binding = |pat: &Pat| match pat {
        Pat::Ident(it) => it.ident.to_string().starts_with(char::is_lowercase),
        _ => matches!(pat, Pat::Wild(_)),
    };
    match (a, b) {
        (Pat::Guard(it), other) | (other, Pat::Guard(it)) => may_overlap(&it.pat, other),
        (Pat::Or(or), other) | (other, Pat::Or(or)) => {
            or.cases.iter().any(|case| may_overlap(case, other))
        }
        (Pat::TupleStruct(a), Pat::TupleStruct(b)) => {
            a.path == b.path && a.elems.iter().zip(&b.elems).all(|(a, b)| may_overlap(a, b))
        }
        (Pat::Tuple(_), Pat::Tuple(_)) | (Pat::Slice(_), Pat::Slice(_)) => true,
        _ => a == b || is_binding(a) || is_binding(b),
    }
}
