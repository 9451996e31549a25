//! The changes that can be made to one expression. Types are not known here, so each change is one
//! that keeps the expression's type, whatever that is.

use quote::{ToTokens, format_ident};
use syn::punctuated::Punctuated;
use syn::{BinOp, Expr, ExprBinary, ExprMethodCall, Lit, Member, Token, parse_quote};

use crate::source_text::quoted;

/// The library has an enum with the same variants, and says what each means.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Statement,
    Condition,
    Comparison,
    Bound,
    Member,
    Arm,
    Absence,
    Substitution,
}

/// What one mutant has in place of the crate's code.
pub(crate) struct Change<T = Expr> {
    pub(crate) kind: Kind,
    pub(crate) description: String,
    pub(crate) code: T,
}

impl<T: ToTokens> Change<T> {
    pub(crate) fn new(kind: Kind, description: String, code: T) -> Self {
        Self { kind, description, code }
    }

    pub(crate) fn replacing(kind: Kind, old: &impl ToTokens, new: T) -> Self {
        Self::new(kind, format!("{} for {}", quoted(&new), quoted(old)), new)
    }
}

impl Change {
    pub(crate) fn dropping(statement: &Expr) -> Self {
        Self::new(Kind::Statement, format!("drop {}", quoted(statement)), parse_quote!({}))
    }
}

/// The parts of a URL that can be null, and also empty or zero.
const NULLABLE_FIELDS: &[&str] = &["host", "port", "query", "fragment"];

/// In an order in which each is much like the next.
const PERCENT_ENCODE_SETS: &[&str] = &[
    "C0Control",
    "Fragment",
    "Query",
    "SpecialQuery",
    "Path",
    "Userinfo",
    "Component",
    "FormUrlencoded",
];

const SIMILAR_METHODS: &[(&str, &str)] = &[
    ("all", "any"),
    ("any", "all"),
    ("ends_with", "starts_with"),
    ("first", "last"),
    ("last", "first"),
    ("saturating_add", "wrapping_add"),
    ("saturating_mul", "wrapping_mul"),
    ("sort_by", "sort_unstable_by"),
    ("split_once", "rsplit_once"),
    ("starts_with", "ends_with"),
    ("strip_prefix", "strip_suffix"),
    ("strip_suffix", "strip_prefix"),
    ("to_ascii_lowercase", "to_owned"),
    ("trim_end_matches", "trim_start_matches"),
    ("trim_start_matches", "trim_end_matches"),
];

/// The real parsers have types of their own with methods such as `starts_with`, but not their twins.
const SIMILAR_METHODS_IN_PARSERS: &[(&str, &str)] = &[
    ("all", "any"),
    ("any", "all"),
    ("is_none_or", "is_some_and"),
    ("is_some_and", "is_none_or"),
    ("max_by_key", "min_by_key"),
    ("rposition", "position"),
    ("sort_by", "sort_unstable_by"),
    ("split_once", "rsplit_once"),
    ("to_ascii_lowercase", "to_owned"),
];

pub(crate) fn is_nullable_field(expr: &Expr) -> bool {
    matches!(expr, Expr::Field(field)
        if matches!(&field.member, Member::Named(name) if NULLABLE_FIELDS.iter().any(|it| name == it)))
}

pub(crate) fn is_assignment(expr: &Expr) -> bool {
    matches!(
        expr,
        Expr::Assign(_)
            | Expr::Binary(ExprBinary {
                op: BinOp::AddAssign(_)
                    | BinOp::SubAssign(_)
                    | BinOp::BitAndAssign(_)
                    | BinOp::BitOrAssign(_),
                ..
            })
    )
}

/// The changes to `expr` itself in a real parser, which works on bytes, offsets and bits.
pub(crate) fn in_parser(expr: &Expr) -> Vec<Change> {
    let mut all = match expr {
        Expr::Lit(literal) => {
            of_literal(&literal.lit).into_iter().chain(of_code_points(&literal.lit)).collect()
        }
        Expr::Binary(binary) => {
            of_comparison(binary).into_iter().chain(of_calculation(binary)).collect()
        }
        Expr::MethodCall(call) => of_method(call, SIMILAR_METHODS_IN_PARSERS),
        _ => Vec::new(),
    };
    all.extend(is_assignment(expr).then(|| Change::dropping(expr)));
    all
}

/// Replaces a code point by the next, or each byte of a table by a neighbour.
fn of_code_points(literal: &Lit) -> Vec<Change> {
    let others = match literal {
        Lit::Char(_) | Lit::Byte(_) => Vec::from_iter(neighbours(literal).pop()),
        Lit::ByteStr(table) => {
            let with_other_byte = |index: usize| {
                let mut bytes = table.value();
                bytes[index] ^= 1;
                let other = syn::LitByteStr::new(&bytes, table.span());
                parse_quote!(#other)
            };
            (0..table.value().len()).map(with_other_byte).collect()
        }
        _ => Vec::new(),
    };
    others.into_iter().map(|other| Change::replacing(Kind::Substitution, literal, other)).collect()
}

/// Drops an operand. A literal is moved by one instead, wherever it stands.
fn of_calculation(binary: &ExprBinary) -> Vec<Change> {
    let (left, right) = (&*binary.left, &*binary.right);
    let sides = match binary.op {
        BinOp::BitAnd(_) | BinOp::BitOr(_) => vec![(left, right), (right, left)],
        BinOp::Add(_) | BinOp::Sub(_) | BinOp::Mul(_) | BinOp::Div(_) | BinOp::Shr(_) => {
            vec![(left, right)]
        }
        _ => Vec::new(),
    };
    let is_literal = |it: &Expr| matches!(it, Expr::Lit(_));
    let sides =
        sides.into_iter().filter(|(kept, dropped)| !is_literal(kept) && !is_literal(dropped));
    let change = |(kept, dropped): (&Expr, &Expr)| {
        Change::new(
            Kind::Member,
            format!("drop {} of {}", quoted(dropped), quoted(binary)),
            kept.clone(),
        )
    };
    sides.map(change).collect()
}

/// The changes to `expr` itself in the model, and not to the expressions in it.
pub(crate) fn in_model(expr: &Expr) -> Vec<Change> {
    let mut all = match expr {
        Expr::Lit(literal) => of_literal(&literal.lit),
        Expr::Binary(binary) => of_comparison(binary),
        Expr::Path(path) => of_percent_encode_set(&path.path),
        Expr::MethodCall(call) => of_method(call, SIMILAR_METHODS),
        Expr::Assign(assign) if is_nullable_field(&assign.left) => {
            let (left, right) = (&assign.left, &assign.right);
            let (what, code) = if **right == parse_quote!(None) {
                ("empty for null", parse_quote!(#left = crate::switch::Empty::some().clone()))
            } else {
                let value = quote::quote!(crate::switch::empty_as_null(&(#right)).clone());
                ("null for empty", parse_quote!(#left = #value))
            };
            vec![Change::new(Kind::Absence, format!("{what} in {}", quoted(expr)), code)]
        }
        _ => Vec::new(),
    };
    all.extend(of_lists(expr));
    all.extend(is_assignment(expr).then(|| Change::dropping(expr)));
    all
}

fn of_literal(literal: &Lit) -> Vec<Change> {
    let (kind, others) = match literal {
        Lit::Int(_) => (Kind::Bound, neighbours(literal)),
        Lit::Bool(flag) => {
            let opposite = !flag.value;
            (Kind::Substitution, vec![parse_quote!(#opposite)])
        }
        Lit::Str(text) if !text.value().is_empty() => (Kind::Absence, vec![parse_quote!("")]),
        _ => return Vec::new(),
    };
    others.into_iter().map(|other| Change::replacing(kind, literal, other)).collect()
}

/// The number or code point before `literal`, if there is one, and the one after it.
pub(crate) fn neighbours(literal: &Lit) -> Vec<Expr> {
    let around = |value: u64| value.checked_sub(1).into_iter().chain([value + 1]);
    let texts: Vec<_> = match literal {
        Lit::Int(int) => around(int.base10_parse().expect("the crate's numbers fit"))
            .map(|value| format!("{value}{}", int.suffix()))
            .collect(),
        Lit::Byte(byte) => around(byte.value().into())
            .filter_map(|value| Some(format!("b'{}'", u8::try_from(value).ok()?.escape_ascii())))
            .collect(),
        Lit::Char(c) => around(c.value().into())
            .filter_map(|value| Some(format!("{:?}", char::from_u32(value as u32)?)))
            .collect(),
        _ => Vec::new(),
    };
    texts.iter().map(|text| syn::parse_str(text).expect("it is a literal")).collect()
}

fn of_comparison(binary: &ExprBinary) -> Vec<Change> {
    let (opposite, off_by_one) = match binary.op {
        BinOp::Eq(_) => (parse_quote!(!=), None),
        BinOp::Ne(_) => (parse_quote!(==), None),
        BinOp::Lt(_) => (parse_quote!(>=), Some(parse_quote!(<=))),
        BinOp::Le(_) => (parse_quote!(>), Some(parse_quote!(<))),
        BinOp::Gt(_) => (parse_quote!(<=), Some(parse_quote!(>=))),
        BinOp::Ge(_) => (parse_quote!(<), Some(parse_quote!(>))),
        _ => return Vec::new(),
    };
    let with = |kind, op: BinOp| {
        let description = format!("`{}` in {}", op.to_token_stream(), quoted(binary));
        Change::new(kind, description, Expr::Binary(ExprBinary { op, ..binary.clone() }))
    };
    let mut all = vec![with(Kind::Comparison, opposite)];
    match (off_by_one, &*binary.right) {
        // A number is moved wherever it stands.
        (None, _) | (_, Expr::Lit(syn::ExprLit { lit: Lit::Int(_), .. })) => {}
        (Some(_), Expr::Lit(literal)) => {
            let (left, op) = (&binary.left, &binary.op);
            let moved = neighbours(&literal.lit).into_iter();
            all.extend(
                moved.map(|it| Change::replacing(Kind::Bound, binary, parse_quote!(#left #op #it))),
            );
        }
        (Some(op), _) => all.push(with(Kind::Bound, op)),
    }
    all
}

fn of_percent_encode_set(path: &syn::Path) -> Vec<Change> {
    let set = |name: &str| -> syn::Path {
        let name = format_ident!("{name}");
        parse_quote!(PercentEncodeSet::#name)
    };
    let pairs = PERCENT_ENCODE_SETS.windows(2).flat_map(|it| [(it[0], it[1]), (it[1], it[0])]);
    pairs
        .filter(|(old, _)| path.segments.len() == 2 && set(old) == *path)
        .map(|(_, new)| {
            let new = set(new);
            Change::replacing(Kind::Substitution, path, parse_quote!(#new))
        })
        .collect()
}

fn of_method(call: &ExprMethodCall, similar: &[(&str, &str)]) -> Vec<Change> {
    let (receiver, args) = (&call.receiver, &call.args);
    let instead = |name: &str, code| {
        Change::new(Kind::Substitution, format!("`{name}` in {}", quoted(call)), code)
    };
    if let Some((_, other)) = similar.iter().find(|(name, _)| call.method == name) {
        let method = format_ident!("{other}");
        return vec![instead(other, parse_quote!(#receiver.#method(#args)))];
    }
    // The standard library's classes of code points have bounds too.
    let (ranges, [no, yes]): (&[&[u8; 2]], [Expr; 2]) = match &*call.method.to_string() {
        "eq_ignore_ascii_case" => {
            return vec![instead("==", parse_quote!(#receiver.to_string() == #args.to_string()))];
        }
        "is_ascii_digit" => (&[b"09"], [parse_quote!(false), parse_quote!(true)]),
        "is_ascii_alphabetic" => (&[b"AZ", b"az"], [parse_quote!(false), parse_quote!(true)]),
        "is_ascii_alphanumeric" => {
            (&[b"09", b"AZ", b"az"], [parse_quote!(false), parse_quote!(true)])
        }
        "is_ascii_lowercase" => (&[b"az"], [parse_quote!(false), parse_quote!(true)]),
        "is_ascii_hexdigit" => (&[b"09", b"AF", b"af"], [parse_quote!(false), parse_quote!(true)]),
        "to_digit" => (&[b"09", b"AF", b"af"], [parse_quote!(None), parse_quote!(Some(1))]),
        _ => return Vec::new(),
    };
    let edges = ranges.iter().flat_map(|&&[first, last]| {
        [(first - 1, true), (first, false), (last, false), (last + 1, true)]
    });
    let change = |(edge, is_added): (u8, bool)| {
        let (verb, answer) = if is_added { ("add", &yes) } else { ("drop", &no) };
        let code = parse_quote!(
            if u32::from(#receiver.clone().clone()) == u32::from(#edge) { #answer } else { #call }
        );
        Change::new(Kind::Bound, format!("{verb} {:?} in {}", edge as char, quoted(call)), code)
    };
    edges.map(change).collect()
}

/// Drops a member of an array that a call takes. The array's type changes, but not the call's.
fn of_lists(expr: &Expr) -> Vec<Change> {
    let mut all = Vec::new();
    for place in 0..operands(&mut expr.clone()).len() {
        let Some(members) = members(operands(&mut expr.clone())[place]).cloned() else { continue };
        for (index, member) in members.iter().enumerate().filter(|_| members.len() > 1) {
            let mut code = expr.clone();
            if let Some(fewer) = self::members(operands(&mut code)[place]) {
                match expr {
                    // The others may owe their type to this one.
                    Expr::MethodCall(call) if call.method == "concat" => {
                        fewer[index] = parse_quote!(&(#member)[..0]);
                    }
                    _ => *fewer = without(&members, index),
                }
            }
            let description = format!("drop {} of {}", quoted(member), quoted(&members));
            all.push(Change::new(Kind::Member, description, code));
        }
    }
    all
}

fn operands(expr: &mut Expr) -> Vec<&mut Expr> {
    match expr {
        Expr::Call(call) if call.func != parse_quote!(Some) => call.args.iter_mut().collect(),
        Expr::MethodCall(call) => {
            let takes_slice = ["concat", "contains", "iter"].iter().any(|it| call.method == it);
            call.args.iter_mut().chain(takes_slice.then_some(&mut *call.receiver)).collect()
        }
        _ => Vec::new(),
    }
}

fn members(expr: &mut Expr) -> Option<&mut Punctuated<Expr, Token![,]>> {
    match expr {
        Expr::Array(array) => Some(&mut array.elems),
        Expr::Reference(reference) => members(&mut reference.expr),
        _ => None,
    }
}

pub(crate) fn without<T: Clone, P: Default>(
    list: &Punctuated<T, P>,
    index: usize,
) -> Punctuated<T, P> {
    let others = list.iter().enumerate().filter(|&(place, _)| place != index);
    others.map(|(_, item)| item.clone()).collect()
}
