//! Changes to a real parser's constants. A constant cannot ask which mutant is on, so each use of it
//! is changed instead.

use std::collections::HashMap;

use syn::fold::{self, Fold};
use syn::{Expr, Ident, LitByteStr, Type, parse_quote};

use crate::changes::{Change, Kind};
use crate::source_text::quoted;

const INTEGER_TYPES: &[&str] = &["u8", "u16", "u32", "u64", "usize"];

/// The changes to the uses of each constant, by its name. Folding a file over this collects them.
#[derive(Default)]
pub(crate) struct Constants(HashMap<Ident, Constant>);

enum Constant {
    Integer,
    /// A set of bytes, with each member that its definition spells out.
    Table(Vec<u8>),
}

impl Constants {
    pub(crate) fn changes(&self, expr: &Expr) -> Vec<Change> {
        let Expr::Path(path) = expr else { return Vec::new() };
        match path.path.segments.last().and_then(|last| self.0.get(&last.ident)) {
            None => Vec::new(),
            Some(Constant::Integer) => [parse_quote!((#expr - 1)), parse_quote!((#expr + 1))]
                .map(|code| Change::replacing(Kind::Bound, expr, code))
                .into(),
            Some(Constant::Table(members)) => {
                let change = |&byte: &u8| {
                    let description =
                        format!("{:?} is wrong in {}", char::from(byte), quoted(expr));
                    Change::new(
                        Kind::Member,
                        description,
                        parse_quote!(const { &#expr.flipped(#byte) }),
                    )
                };
                members.iter().map(change).collect()
            }
        }
    }

    fn note(&mut self, name: &Ident, ty: &Type, value: &Expr) {
        if matches!(ty, Type::Path(it) if INTEGER_TYPES.iter().any(|name| it.path.is_ident(name))) {
            self.0.insert(name.clone(), Constant::Integer);
        } else if *ty == parse_quote!(&Self) {
            // The bounds of the ranges from which all the sets are built.
            let mut members = Members(b"\x1F\x7FAZ".to_vec());
            members.fold_expr(value.clone());
            self.0.insert(name.clone(), Constant::Table(members.0));
        }
    }
}

impl Fold for Constants {
    fn fold_item_const(&mut self, item: syn::ItemConst) -> syn::ItemConst {
        self.note(&item.ident, &item.ty, &item.expr);
        item
    }

    fn fold_impl_item_const(&mut self, item: syn::ImplItemConst) -> syn::ImplItemConst {
        self.note(&item.ident, &item.ty, &item.expr);
        item
    }

    /// Gives the type of the tables the method that their mutants call.
    fn fold_item_impl(&mut self, item: syn::ItemImpl) -> syn::ItemImpl {
        let mut item = fold::fold_item_impl(self, item);
        if *item.self_ty == parse_quote!(ByteSet) {
            item.items.push(parse_quote! {
                pub(crate) const fn flipped(&self, byte: u8) -> Self {
                    let mut set = Self { ..*self };
                    set.assign(byte, !self.table[byte as usize]);
                    set
                }
            });
        }
        item
    }
}

struct Members(Vec<u8>);

impl Fold for Members {
    fn fold_lit_byte_str(&mut self, literal: LitByteStr) -> LitByteStr {
        self.0.extend(literal.value());
        literal
    }
}
