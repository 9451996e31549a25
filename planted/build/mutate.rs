//! Rewrites a crate so that it holds all its mutants at once. Wherever some mutants differ from
//! the crate, the code asks `crate::switch` which of them is on.

use std::collections::HashMap;
use std::{fmt, mem};

use quote::{ToTokens, quote};
use syn::fold::{self, Fold};
use syn::parse::ParseStream;
use syn::{Arm, BinOp, Block, Expr, ExprBinary, ExprIf, ExprMatch, Pat, Stmt, Token, parse_quote};

use crate::changes::{self, Change, Kind};
use crate::constants::Constants;
use crate::patterns;
use crate::scope::Scope;
use crate::source_text::quoted;
use crate::sources::Sources;

/// Methods of `Option` that write to it.
const WRITING_METHODS: &[&str] = &["as_mut", "clone_from", "get_or_insert_default", "take"];

pub(crate) struct Mutant {
    number: usize,
    pub(crate) kind: Kind,
    pub(crate) name: String,
}

/// As the expression that the library includes.
impl fmt::Debug for Mutant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { number, kind, name } = self;
        writeln!(
            f,
            "Mutant {{ subject: Subject::Model, number: {number}, kind: Kind::{kind:?}, name: {name:?} }}"
        )
    }
}

/// Rewrites `sources`, and adds their mutants to `mutants`, by whose places they are numbered.
pub(crate) fn apply(sources: &mut Sources, scope: Scope, mutants: &mut Vec<Mutant>) {
    let mut rewriter = Rewriter { scope, mutants: mem::take(mutants), ..Rewriter::default() };
    let mut files = Vec::new();
    for (path, source) in sources.iter_mut().filter(|(path, _)| !scope.spares_file(path)) {
        let mut file = syn::parse_file(source).unwrap_or_else(|error| panic!("{path:?}: {error}"));
        if scope != Scope::Model {
            // A module can have none of what only a crate's root can.
            file.attrs.clear();
            file.items.retain(|item| !matches!(item, syn::Item::ExternCrate(_)));
            file = rewriter.constants.fold_file(file);
        }
        files.push((path, source, file));
    }
    for (path, source, file) in files {
        let module = path.with_extension("");
        let module = if module.ends_with("mod") { module.parent() } else { Some(&*module) };
        let module = module.and_then(|it| it.file_name()).unwrap_or_default().display();
        rewriter.module = match scope {
            Scope::Model => module.to_string(),
            Scope::Crate(name) => format!("{name}::{module}"),
        };
        *source = rewriter.fold_file(file).into_token_stream().to_string();
    }
    *mutants = rewriter.mutants;
}

#[derive(Default)]
struct Rewriter {
    scope: Scope,
    constants: Constants,
    mutants: Vec<Mutant>,
    times_named: HashMap<String, usize>,
    module: String,
    function: String,
    /// The variables that are declared without a value, so that each assignment to them is needed.
    unset_variables: Vec<syn::Ident>,
    /// The code around the expression at hand, for a name that would say too little without it.
    context: String,
    /// Whether the next block has no value, so that it compiles without its `return`.
    next_block_is_unit: bool,
}

impl Rewriter {
    /// Numbers a mutant. Its name has no line number, so that it outlasts edits elsewhere.
    fn add(&mut self, kind: Kind, description: &str) -> usize {
        let mut name = format!("{}::{}: {description}", self.module, self.function);
        let times = self.times_named.entry(name.clone()).or_default();
        *times += 1;
        if *times > 1 {
            name += &format!(" ({times})");
        }
        let number = self.mutants.len();
        self.mutants.push(Mutant { number, kind, name });
        number
    }

    /// Code that runs one of `changes` if its mutant is on, and else `original`.
    fn switch(&mut self, changes: Vec<Change>, original: Expr) -> Expr {
        if changes.is_empty() {
            return original;
        }
        let (first, count) = (self.mutants.len(), changes.len());
        let arms = changes.iter().enumerate().map(|(index, Change { kind, description, code })| {
            self.add(*kind, description);
            quote!(#index => #code,)
        });
        Expr::Verbatim(
            quote!((match crate::switch::choose(#first, #count) { #(#arms)* _ => #original })),
        )
    }

    fn in_context(&self, mut changes: Vec<Change>) -> Vec<Change> {
        changes.iter_mut().for_each(|it| it.description += &format!(" in {}", self.context));
        changes
    }

    fn body(&mut self, signature: &syn::Signature, block: Block) -> Block {
        if signature.constness.is_some() || self.scope.spares_function(&signature.ident) {
            return block;
        }
        let outer = mem::replace(&mut self.function, signature.ident.to_string());
        let text = block.to_token_stream().to_string();
        let is_recursive = text.contains(&format!(" {} (", self.function));
        let mut block = self.fold_block(block);
        if is_recursive && self.scope != Scope::Model {
            block.stmts.insert(0, parse_quote!(let _call = crate::switch::Recursion::enter();));
        }
        // Whatever drains an iterator loops too, and may fill the memory as it does.
        if self.function == "next" {
            block.stmts.insert(0, parse_quote!(crate::switch::burn_fuel();));
        }
        self.function = outer;
        block
    }

    fn is_nullable_field(&self, expr: &Expr) -> bool {
        self.scope == Scope::Model && changes::is_nullable_field(expr)
    }

    fn changes(&self, expr: &Expr) -> Vec<Change> {
        let is_unset = |it: &Expr| matches!(it, Expr::Path(it) if self.unset_variables.iter().any(|name| it.path.is_ident(name)));
        match expr {
            Expr::Assign(assign) if is_unset(&assign.left) => Vec::new(),
            _ if self.scope == Scope::Model => changes::in_model(expr),
            _ => changes::in_parser(expr)
                .into_iter()
                .chain(self.in_context(self.constants.changes(expr)))
                .collect(),
        }
    }

    /// Adds the mutants in which the condition always has one of `values`.
    fn condition(&mut self, condition: Expr, values: &[bool]) -> Expr {
        let binds = has_let(&condition);
        let values = values.iter().filter(|&&value| !(binds && value));
        let changes = values.map(|value| {
            let description = format!("`{value}` for {}", quoted(&condition));
            Change::new(Kind::Condition, description, parse_quote!(#value))
        });
        let changes = changes.collect();
        self.context = quoted(&condition);
        let condition = self.fold_expr(condition);
        if binds {
            let is_allowed = self.switch(changes, parse_quote!(true));
            Expr::Verbatim(quote!(#is_allowed && #condition))
        } else {
            self.switch(changes, condition)
        }
    }

    /// Adds the mutants that lack one side of `&&` or `||`.
    fn sides(&mut self, binary: ExprBinary) -> Expr {
        let (op, context) = (binary.op, quoted(&binary));
        let neutral = matches!(op, BinOp::And(_));
        let [left, right] = [*binary.left, *binary.right].map(|side| {
            if has_let(&side) || matches!(&side, Expr::Binary(inner) if inner.op == op) {
                return self.fold_expr(side);
            }
            let description = format!("drop {} of {context}", quoted(&side));
            let side = self.fold_expr(side);
            self.switch(
                vec![Change::new(Kind::Condition, description, parse_quote!(#neutral))],
                side,
            )
        });
        Expr::Verbatim(quote!(#left #op #right))
    }

    fn branches(&mut self, it: ExprIf) -> Expr {
        let is_unit = lacks_last_else(&it);
        let condition = self.condition(*it.cond, &[true, false]);
        self.next_block_is_unit = is_unit;
        let then = self.fold_block(it.then_branch);
        let otherwise = it.else_branch.map(|(_, otherwise)| self.fold_expr(*otherwise)).into_iter();
        let attributes = it.attrs;
        Expr::Verbatim(quote!(#(#attributes)* if #condition #then #(else #otherwise)*))
    }

    /// Adds the mutants that lack an arm, or have another pattern in it.
    fn arms(&mut self, it: ExprMatch, may_drop_arms: bool) -> Expr {
        let is_unit = it.arms.iter().any(|arm| ends_in_assignment(&arm.body));
        let scrutinee = self.fold_expr(*it.expr);
        let mut arms = Vec::new();
        for (index, arm) in it.arms.iter().enumerate() {
            let (pat, guard) = match &arm.pat {
                Pat::Guard(guarded) => (&*guarded.pat, Some(&*guarded.guard)),
                pat => (pat, None),
            };
            let (first, body) = (self.mutants.len(), &arm.body);
            // A value that no arm takes could only panic, which is no test of a suite.
            let later = &it.arms[index + 1..];
            if is_unit || later.iter().any(|later| patterns::may_overlap(pat, &later.pat)) {
                if may_drop_arms {
                    self.add(Kind::Arm, &format!("drop the arm {}", quoted(&arm.pat)));
                }
                for Change { kind, description, code } in patterns::changes(pat) {
                    let whole = quoted(pat);
                    let place = format!(" in {whole}");
                    let place = if description.ends_with(&whole) { "" } else { &place };
                    let number = self.add(kind, &(description + place));
                    let guard = guard.into_iter();
                    let is_on = quote!(crate::switch::choose(#number, 1) == 0);
                    arms.push(quote!(#code if #is_on #(&& (#guard))* => #body,));
                }
            }
            let count = self.mutants.len() - first;
            let all_off =
                (count > 0).then(|| quote!(crate::switch::choose(#first, #count) >= #count));
            let guard = guard.map(|guard| self.condition(guard.clone(), &[true]).to_token_stream());
            let guards: Vec<_> = all_off.into_iter().chain(guard).collect();
            let keyword = (!guards.is_empty()).then(|| quote!(if));
            self.context = quoted(arm);
            let body = self.fold_expr((**body).clone());
            arms.push(quote!(#pat #keyword #(#guards)&&* => #body,));
        }
        let fallback = if is_unit { quote!({}) } else { quote!(unreachable!("no arm matches")) };
        Expr::Verbatim(quote!((match #scrutinee { #(#arms)* _ => #fallback })))
    }

    /// Adds the mutants that take an empty or zero part of a URL for null, or the reverse.
    fn nullable_field(&mut self, field: &Expr) -> Expr {
        let changes = [
            ("null for empty", parse_quote!(crate::switch::empty_as_null(&#field))),
            ("empty for null", parse_quote!(crate::switch::null_as_empty(&#field))),
        ];
        let changes = changes.map(|(what, code)| {
            Change::new(Kind::Absence, format!("{what} {}", quoted(field)), code)
        });
        let reference = self.switch(self.in_context(changes.into()), parse_quote!(&#field));
        Expr::Verbatim(quote!((*#reference)))
    }

    /// Rewrites the expressions in `expr`, but for those that must stay as they are.
    fn operands(&mut self, expr: Expr) -> Expr {
        match expr {
            Expr::Assign(mut assign) if self.is_nullable_field(&assign.left) => {
                *assign.right = self.fold_expr(*assign.right);
                Expr::Assign(assign)
            }
            Expr::MethodCall(call) if call.method == "expect" => Expr::MethodCall(call),
            Expr::MethodCall(mut call) if WRITING_METHODS.iter().any(|it| call.method == it) => {
                call.args = call.args.into_iter().map(|arg| self.fold_expr(arg)).collect();
                Expr::MethodCall(call)
            }
            Expr::Reference(it) if it.mutability.is_some() => Expr::Reference(it),
            Expr::Repeat(mut repeat) => {
                *repeat.expr = self.fold_expr(*repeat.expr);
                Expr::Repeat(repeat)
            }
            Expr::Array(mut array) => {
                let keep_text = |it| if is_text(&it) { it } else { self.fold_expr(it) };
                array.elems = array.elems.into_iter().map(keep_text).collect();
                Expr::Array(array)
            }
            // To empty the text is much the same as to make the comparison false.
            Expr::Binary(mut it)
                if is_text(&it.right) && matches!(it.op, BinOp::Eq(_) | BinOp::Ne(_)) =>
            {
                *it.left = self.fold_expr(*it.left);
                Expr::Binary(it)
            }
            _ => fold::fold_expr(self, expr),
        }
    }
}

impl Fold for Rewriter {
    fn fold_item(&mut self, item: syn::Item) -> syn::Item {
        match item {
            syn::Item::Fn(mut function) => {
                *function.block = self.body(&function.sig, *function.block);
                syn::Item::Fn(function)
            }
            syn::Item::Impl(ref it) if !names_cases(&it.self_ty) => fold::fold_item(self, item),
            _ => item,
        }
    }

    fn fold_impl_item(&mut self, item: syn::ImplItem) -> syn::ImplItem {
        let syn::ImplItem::Fn(mut function) = item else { return item };
        function.block = self.body(&function.sig, function.block);
        syn::ImplItem::Fn(function)
    }

    fn fold_block(&mut self, mut block: Block) -> Block {
        // Without its only statement, a branch is the same as one that is never taken.
        let length = block.stmts.iter().filter(|it| !self.scope.spares_statement(it)).count();
        let may_drop_jump =
            mem::take(&mut self.next_block_is_unit) && length > 1 && self.scope.may_drop_jumps();
        let rewrite = |statement: Stmt| {
            if !matches!(statement, Stmt::Expr(Expr::Lit(_), None)) {
                self.context = quoted(&statement);
            }
            match statement {
                _ if self.scope.spares_statement(&statement) => statement,
                Stmt::Expr(expr, Some(_)) if is_call(&expr) || may_drop_jump && is_jump(&expr) => {
                    let (change, expr) = (Change::dropping(&expr), self.fold_expr(expr));
                    let original = Expr::Verbatim(quote!({ #expr; }));
                    Stmt::Expr(self.switch(vec![change], original), Some(Default::default()))
                }
                Stmt::Expr(expr, semicolon) => {
                    // In parentheses, a `match` no longer ends its statement.
                    let is_match = matches!(expr, Expr::Match(_)) && semicolon.is_none();
                    let expr = self.fold_expr(expr);
                    Stmt::Expr(
                        if is_match { Expr::Verbatim(quote!({ #expr })) } else { expr },
                        semicolon,
                    )
                }
                Stmt::Local(syn::Local { init: None, ref pat, .. }) => {
                    let pat = if let Pat::Type(typed) = pat { &typed.pat } else { pat };
                    if let Pat::Ident(variable) = pat {
                        self.unset_variables.push(variable.ident.clone());
                    }
                    statement
                }
                _ => fold::fold_stmt(self, statement),
            }
        };
        block.stmts = block.stmts.into_iter().map(rewrite).collect();
        block
    }

    fn fold_expr(&mut self, expr: Expr) -> Expr {
        match expr {
            _ if self.scope.spares_expression(&expr) => expr,
            _ if self.is_nullable_field(&expr) => self.nullable_field(&expr),
            Expr::If(it) => self.branches(it),
            Expr::Match(it) => self.arms(it, true),
            Expr::Macro(it) if it.mac.path.is_ident("matches") => {
                self.arms(it.mac.parse_body_with(parse_matches).expect("the crate compiles"), false)
            }
            Expr::Binary(it) if matches!(it.op, BinOp::And(_) | BinOp::Or(_)) => self.sides(it),
            Expr::While(it) => {
                let (label, condition) = (it.label, self.condition(*it.cond, &[false]));
                let body = self.fold_block(it.body);
                Expr::Verbatim(
                    quote!(#label while #condition { crate::switch::burn_fuel(); #body }),
                )
            }
            Expr::Loop(it) => {
                let (label, body) = (it.label, self.fold_block(it.body));
                Expr::Verbatim(quote!(#label loop { crate::switch::burn_fuel(); #body }))
            }
            Expr::Lit(_) => self.switch(self.in_context(self.changes(&expr)), expr),
            _ => {
                let changes = self.changes(&expr);
                let expr = self.operands(expr);
                self.switch(changes, expr)
            }
        }
    }

    fn fold_attribute(&mut self, attribute: syn::Attribute) -> syn::Attribute {
        attribute
    }

    fn fold_generic_argument(&mut self, argument: syn::GenericArgument) -> syn::GenericArgument {
        argument
    }

    fn fold_pat(&mut self, pat: Pat) -> Pat {
        pat
    }

    fn fold_type(&mut self, it: syn::Type) -> syn::Type {
        it
    }
}

/// Whether the type only says what a case asks for. Its methods are no part of the standard.
fn names_cases(it: &syn::Type) -> bool {
    matches!(it, syn::Type::Path(path) if ["Op", "Setter", "Via"].iter().any(|name| path.path.segments[0].ident == name))
}

/// Reads the arguments of `matches!` as the `match` that it stands for.
fn parse_matches(input: ParseStream<'_>) -> syn::Result<ExprMatch> {
    let (scrutinee, _): (Expr, Token![,]) = (input.parse()?, input.parse()?);
    let pat = Pat::parse_multi_with_leading_vert(input)?;
    let guard = input.parse::<Option<Token![if]>>()?.map(|_| input.parse::<Expr>()).transpose()?;
    input.parse::<Option<Token![,]>>()?;
    let guard = guard.into_iter();
    let mut it: ExprMatch =
        parse_quote!(match (#scrutinee) { #pat #(if #guard)* => true, _ => false });
    let keep = |arm: &mut Arm| *arm.body = Expr::Verbatim(arm.body.to_token_stream());
    it.arms.iter_mut().for_each(keep);
    Ok(it)
}

fn has_let(condition: &Expr) -> bool {
    match condition {
        Expr::Binary(binary) => has_let(&binary.left) || has_let(&binary.right),
        _ => matches!(condition, Expr::Let(_)),
    }
}

fn lacks_last_else(it: &ExprIf) -> bool {
    let last = it.else_branch.as_ref().map(|(_, otherwise)| &**otherwise);
    last.is_none_or(|last| matches!(last, Expr::If(inner) if lacks_last_else(inner)))
}

fn ends_in_assignment(expr: &Expr) -> bool {
    match expr {
        Expr::Block(it) => {
            matches!(it.block.stmts.last(), Some(Stmt::Expr(last, _)) if ends_in_assignment(last))
        }
        _ => changes::is_assignment(expr),
    }
}

fn is_call(expr: &Expr) -> bool {
    matches!(expr, Expr::Call(_) | Expr::MethodCall(_) | Expr::Try(_))
}

fn is_jump(expr: &Expr) -> bool {
    matches!(expr, Expr::Break(_) | Expr::Continue(_) | Expr::Return(_))
}

fn is_text(expr: &Expr) -> bool {
    matches!(expr, Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(_), .. }))
}
