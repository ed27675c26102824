//! Why a run gave no verdict. It is worked out afterwards, so that running pays nothing for it.

use super::{Run, Stop};
use crate::tree::{Expr, ExprKind, Node, Span, Stmt, StmtKind, Walk};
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
            Stop::Unspecified(span) => Some(why_unspecified(program, span).to_owned()),
        }
    }
}

/// The kind of node that stopped the run tells which rule is missing.
fn why_unspecified(program: &Program, stop: Span) -> &'static str {
    let mut reason = UNKNOWN_CONSTRUCTOR;
    program.visit(|node| match node {
        Node::Stmt(Stmt { kind: StmtKind::Return(_), span }) if span.range() == stop.range() => {
            reason = HIDDEN_PROCEDURE
        }
        Node::Expr(Expr { kind: ExprKind::Binary(..), span }) if span.range() == stop.range() => {
            reason = NAT_WRAPS
        }
        _ => {}
    });
    reason
}
