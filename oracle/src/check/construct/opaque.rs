//! Operands are opaque: `e` may be a call that returns it, and `s` may be `{ s }` or `[ ; s ]`.
//!
//! The program has the longer forms, and the twin the plain ones.

use arbitrary::Unstructured;
use small21_gen::Choices;
use small21_gen::unknown::{Code, edit_site};
use small21_interp::Program;
use small21_interp::tree::{Expr, ExprKind, Node, NodeMut, Operand, Stmt, StmtKind, Type, Walk};

use super::edits::{self, Types};
use super::likeness::{self, Refusal};
use super::{Breach, Law};
use crate::check::{Execution, Judgement, Runner};

const SAME: &str = "same";

/// What the program puts around an operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Disguise {
    Call,
    Block,
    Sequence,
}

impl Law for Disguise {
    fn name(&self) -> &'static str {
        "opaque-operands"
    }

    fn statement(&self) -> &'static str {
        "An operand e can be replaced by a call that returns it, and an operand s by { s } or [ ; s ]."
    }

    fn complaint(&self) -> &'static str {
        "depends on how an operand is written. The second program has the same operand without a block, an \
         empty statement or a call around it, so the two must agree."
    }

    fn ready(&self, program: &mut Program, site: usize, bytes: &mut Unstructured<'_>) -> Option<()> {
        edits::are_free(program, &[SAME])?;
        let types = Types::of(program);
        let wrap = |code: Code<'_>| match (self, code) {
            (Disguise::Sequence, Code::Stmt(stmt)) => {
                edits::put_before(stmt, Stmt::default());
                Some(None)
            }
            (Disguise::Block, Code::Stmt(stmt)) if !stmt.any_node(edits::is_goto) => {
                (0..=bytes.below(2)).for_each(|_| edits::put_in_block(stmt));
                Some(None)
            }
            (Disguise::Call, Code::Expr(expr)) => {
                let value = Some(edits::value_part(expr)).filter(|value| edits::is_mere_value(value))?;
                let ty = types.guess(value);
                edits::pass_through(value, SAME);
                Some(Some(edits::identity(SAME, ty, Vec::new())))
            }
            _ => None,
        };
        let function = edit_site(program, site, wrap)??;
        edits::declare_first(program, function);
        Some(())
    }

    fn twin(&self, program: &Program) -> Option<Program> {
        let mut twin = program.clone();
        if edits::mentions(program, SAME) == 0 {
            edits::edit_stmt_sites(&mut twin, unwrap);
            return Some(twin);
        }
        let declared = twin.decls.first()?;
        [Type::INT, Type::BOOL]
            .into_iter()
            .find(|ty| *declared == edits::identity(SAME, ty.clone(), Vec::new()))?;
        twin.decls.remove(0);
        twin.edit_bottom_up(|node| {
            if let NodeMut::Expr(expr) = node
                && let Some(operand) = operand_of_same(expr)
            {
                *expr = operand;
            }
        });
        (edits::mentions(&twin, SAME) == 0).then_some(twin)
    }

    /// A construct may insist on a literal, and the call may have the wrong type.
    fn judge(&self, [run, twin]: [&Execution; 2], runner: &mut Runner) -> Judgement {
        let has_call = edits::mentions(run.program.as_ref(), SAME) > 0;
        let refusal = if has_call { Refusal::TellsNothing } else { Refusal::Breaks };
        likeness::compare(self.property(), [twin, run], refusal, runner)
    }

    /// A construct that looks into an expression does so on purpose. One that runs half a sequence may not.
    fn is_design(&self, breach: &Breach) -> bool {
        let is_such = |code: &Code, _: &Program| match code {
            Code::Stmt(Stmt { kind: StmtKind::Sequence(_), .. }) => true,
            Code::Stmt(Stmt { kind: StmtKind::Block(_), .. }) => *self == Disguise::Block,
            _ => false,
        };
        // Nobody means a block to go on after a `break`.
        let is_of_an_exit = *self == Disguise::Block && !breach.tests.is_empty() && has_exit(breach.program);
        *self == Disguise::Call || breach.is_refusal || (breach.may_have_tried(is_such) && !is_of_an_exit)
    }
}

/// Whether some operand holds a new statement that has no statements of its own.
fn has_exit(program: &Program) -> bool {
    let is_exit = |node: Node<'_>| match node {
        Node::Stmt(Stmt { kind: StmtKind::Unknown(unknown), .. }) => {
            !unknown.any_node(|it| matches!(it, Node::Stmt(_)))
        }
        _ => false,
    };
    program.any_node(|node| matches!(node, Node::Operand(Operand::Stmt(stmt)) if stmt.any_node(is_exit)))
}

fn operand_of_same(expr: &Expr) -> Option<Expr> {
    match &expr.kind {
        ExprKind::Apply { name, args } if *name == SAME && args.len() == 1 => {
            args.first().filter(|operand| edits::is_mere_value(operand)).cloned()
        }
        _ => None,
    }
}

/// A `goto` works in a bare sequence and not in a block, so its block stays.
fn unwrap(stmt: &mut Stmt) {
    let stmts = match &stmt.kind {
        StmtKind::Block(block) if block.decls.is_empty() && !block.any_node(edits::is_goto) => {
            &block.stmts[..]
        }
        StmtKind::Sequence(stmts) if stmts.first() == Some(&Stmt::default()) => &stmts[1..],
        _ => return,
    };
    *stmt = Stmt::sequence(stmts.to_vec());
    unwrap(stmt);
}
