//! Tells the code that only serves the model's trace. No observation depends on it, so its mutants
//! would all be equivalent.

use std::path::Path;

use syn::{BinOp, Block, Expr, Pat, Stmt};

const FILES: &[&str] = &["lib", "recorder", "step", "step_table", "trace", "validation"];
const FUNCTIONS: &[&str] = &[
    "fmt",
    "log",
    "note_backslash",
    "point_at_part",
    "record",
    "reserve",
    "stand_in_url",
    "validate_url_unit",
    "trace_static_method",
    "with_capacity",
];
const VARIABLES: &[&str] = &["is_as_typed", "log", "point_at_part", "position", "step"];
const TYPES: &[&str] = &["Recorder", "S", "StepName", "T"];

pub(crate) fn is_file(path: &Path) -> bool {
    FILES.iter().any(|stem| path.with_extension("") == Path::new(stem))
}

pub(crate) fn is_function(name: &syn::Ident) -> bool {
    FUNCTIONS.iter().any(|function| name == function)
}

pub(crate) fn is_statement(statement: &Stmt) -> bool {
    match statement {
        Stmt::Expr(expr, _) => is_expression(expr),
        Stmt::Local(local) => {
            matches!(&local.pat, Pat::Ident(pat) if VARIABLES.iter().any(|name| pat.ident == name))
        }
        Stmt::Item(_) | Stmt::Macro(_) => false,
    }
}

pub(crate) fn is_expression(expr: &Expr) -> bool {
    match expr {
        Expr::Path(path) => {
            let first = &path.path.segments[0].ident;
            path.path.segments.last().is_some_and(|last| is_function(&last.ident))
                || TYPES.iter().chain(VARIABLES).any(|name| first == name)
        }
        Expr::Field(field) => matches!(&field.member, syn::Member::Named(name) if name == "log"),
        Expr::Call(call) => is_expression(&call.func),
        Expr::MethodCall(call) => is_function(&call.method) || is_expression(&call.receiver),
        Expr::Binary(binary) => matches!(binary.op, BinOp::And(_)) && is_expression(&binary.left),
        Expr::Block(block) => is_block(&block.block),
        Expr::If(it) => {
            (is_expression(&it.cond) || is_block(&it.then_branch))
                && it.else_branch.as_ref().is_none_or(|(_, otherwise)| is_expression(otherwise))
        }
        _ => false,
    }
}

fn is_block(block: &Block) -> bool {
    block.stmts.iter().all(is_statement)
}
