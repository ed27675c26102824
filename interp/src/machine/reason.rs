//! Why a run gave no verdict. It is worked out afterwards, so that running pays nothing for it.

use super::{Run, Stop};
use crate::tree::visit::Visit;
use crate::tree::{Expr, ExprKind, Span, Stmt, StmtKind};
use crate::{Program, limits};

pub(crate) const UNKNOWN_CONSTRUCTOR: &str =
    "no rule covers this: the dialect has no constructor of this name with such operands";
pub(crate) const HIDDEN_PROCEDURE: &str =
    "`return` finds a local procedure with the running one's name and another result type";
const NAT_WRAPS: &str = "the sum of two nats is above the largest integer";

impl Run {
    /// The cause of `limit` or `unspecified`, for a parsed program that ran with the default fuel.
    pub fn reason(&self, program: &Program) -> Option<String> {
        match self.stop? {
            Stop::Fault(_) => None,
            Stop::Limit if self.is_too_deep => Some(format!(
                "the run went past the limit of {} frames, {} bindings or {} unfinished constructs: \
                 does a recursion never end?",
                limits::FRAMES,
                limits::BINDINGS,
                limits::UNFINISHED
            )),
            Stop::Limit => Some(format!(
                "the run passed the limit of {} units of work: does a loop never end?",
                limits::FUEL
            )),
            Stop::Unspecified(span) => {
                let mut culprit = Culprit { span, reason: UNKNOWN_CONSTRUCTOR };
                culprit.program(program);
                Some(culprit.reason.to_owned())
            }
        }
    }
}

struct Culprit {
    span: Span,
    reason: &'static str,
}

impl Visit for Culprit {
    fn stmt(&mut self, stmt: &Stmt) {
        if stmt.span.range() == self.span.range() && matches!(stmt.kind, StmtKind::Return(_)) {
            self.reason = HIDDEN_PROCEDURE;
        }
        self.walk_stmt(stmt);
    }

    fn expr(&mut self, expr: &Expr) {
        if expr.span.range() == self.span.range() && matches!(expr.kind, ExprKind::Binary(..)) {
            self.reason = NAT_WRAPS;
        }
        self.walk_expr(expr);
    }
}
