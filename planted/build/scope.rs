//! Which crate is being mutated, and which of its code is left alone.

use std::path::Path;

use syn::{Expr, Stmt};

use crate::source_text::quoted;
use crate::tracing;

/// What the URL API cannot reach, or what only reports and allocates. Its mutants would cost time to
/// compile and to try, and no case could show them.
const IDLE_FILES: &[&str] = &["deprecated", "error", "path_segments", "tests", "traits"];
const IDLE_FUNCTIONS: &[&str] = &[
    "check_invariants",
    "check_url_code_point",
    "file_url_segments_to_pathbuf",
    "file_url_segments_to_pathbuf_windows",
    "is_url_code_point",
    "log_violation",
    "log_violation_if",
    "make_relative",
    "path_to_file_url_segments",
    "path_to_file_url_segments_windows",
    "reserve",
    "socket_addrs",
    "to_file_path",
    "verify_dns_length",
    "with_capacity",
];

/// Without one of these, `url` or `idna` would use a value that is moved or borrowed.
const NEEDED_ASSIGNMENTS: &[&str] = &["`input = remaining`", "`middle = prior`"];

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Scope {
    #[default]
    Model,
    /// A real parser's crate, by its name.
    #[allow(dead_code, reason = "only `real/build.rs` makes it")]
    Crate(&'static str),
}

impl Scope {
    pub(crate) fn spares_file(self, path: &Path) -> bool {
        match self {
            Self::Model => tracing::is_file(path),
            Self::Crate(_) => IDLE_FILES.iter().any(|stem| path.file_stem() == Some(stem.as_ref())),
        }
    }

    /// Without some of their jumps, `url` and `idna` would use a value that is moved or borrowed.
    pub(crate) fn may_drop_jumps(self) -> bool {
        matches!(self, Self::Model | Self::Crate("parser"))
    }

    pub(crate) fn spares_function(self, name: &syn::Ident) -> bool {
        match self {
            Self::Model => tracing::is_function(name),
            Self::Crate(_) => IDLE_FUNCTIONS.iter().any(|function| name == function),
        }
    }

    pub(crate) fn spares_statement(self, statement: &Stmt) -> bool {
        match (self, statement) {
            (Self::Model, _) => tracing::is_statement(statement),
            (_, Stmt::Expr(expr, _)) => self.spares_expression(expr),
            _ => false,
        }
    }

    pub(crate) fn spares_expression(self, expr: &Expr) -> bool {
        match (self, expr) {
            (Self::Model, _) => tracing::is_expression(expr),
            (_, Expr::Const(_)) => true,
            (_, Expr::Assign(_)) => NEEDED_ASSIGNMENTS.contains(&&*quoted(expr)),
            (_, Expr::MethodCall(call)) => self.spares_function(&call.method),
            (_, Expr::Call(call)) => matches!(&*call.func, Expr::Path(it)
                if it.path.segments.last().is_some_and(|last| self.spares_function(&last.ident))),
            _ => false,
        }
    }
}
