//! Calls are alike: a procedure, and a function with the same body, have the same effects.

use arbitrary::Unstructured;
use small21_gen::Choices;
use small21_interp::tree::{
    Block, Decl, DeclKind, Expr, Flow, Node, NodeMut, Operand, Proc, Stmt, StmtKind, Type, Walk,
};
use small21_interp::{Name, Program};

use super::likeness::{self, Refusal};
use super::{Breach, Law, edits};
use crate::check::{Execution, Judgement, Runner};

const PROCEDURE: &str = "whole";
const IGNORED: &str = "ignored";

pub(super) struct CallsAreAlike;

impl Law for CallsAreAlike {
    fn name(&self) -> &'static str {
        "calls-alike"
    }

    fn statement(&self) -> &'static str {
        "A procedure, and a function with the same body, have the same effects."
    }

    fn complaint(&self) -> &'static str {
        "treats procedures and functions differently. In the second program a procedure has become a function \
         whose result is ignored, so the two must agree."
    }

    fn ready(&self, program: &mut Program, _: usize, bytes: &mut Unstructured<'_>) -> Option<()> {
        if convertible(program).is_empty() || bytes.one_in(4) {
            edits::are_free(program, &[PROCEDURE])?;
            let stmts = edits::take_commands(program)?;
            edits::call_last(program, PROCEDURE, Block::of(stmts));
        }
        Some(())
    }

    fn has_site(&self) -> bool {
        false
    }

    fn twin(&self, program: &Program) -> Option<Program> {
        edits::are_free(program, &[IGNORED])?;
        let (mut twin, names) = (program.clone(), Some(convertible(program)).filter(|it| !it.is_empty())?);
        twin.edit_bottom_up(|node| match node {
            NodeMut::Decl(Decl { kind: DeclKind::Proc(proc), .. }) if names.contains(&proc.name) => {
                convert(proc)
            }
            NodeMut::Stmt(stmt) => {
                if let StmtKind::Call { name, args } = &stmt.kind
                    && names.contains(name)
                {
                    *stmt = edits::set(IGNORED, Expr::apply(*name, args.clone()));
                }
            }
            _ => {}
        });
        edits::declare_first(&mut twin, [edits::counter(IGNORED)]);
        Some(twin)
    }

    fn judge(&self, runs: [&Execution; 2], runner: &mut Runner) -> Judgement {
        likeness::compare(self.property(), runs, Refusal::Breaks, runner)
    }

    /// Ada, for one, allows no output parameter in a function.
    fn is_design(&self, breach: &Breach) -> bool {
        breach.is_refusal
    }
}

/// The procedures with an unknown construct whose names stand only in their declaration and in ordinary calls.
fn convertible(program: &Program) -> Vec<Name> {
    program.gather(|node| {
        let Node::Decl(decl @ Decl { kind: DeclKind::Proc(proc), .. }) = node else { return None };
        let is_call = |stmt: &Stmt| matches!(stmt.kind, StmtKind::Call { name, .. } if name == proc.name);
        let is_operand = |node: Node<'_>| matches!(node, Node::Operand(Operand::Stmt(it)) if is_call(it));
        let suits = proc.result == Type::VOID
            && decl.any_node(|node| matches!(node, Node::Unknown(_)))
            && !decl.any_node(|node| matches!(node, Node::Operand(Operand::Body(_))))
            && !program.any_node(is_operand)
            && program.name != proc.name
            && edits::mentions(program, &proc.name)
                == 1 + program.count(|node| matches!(node, Node::Stmt(it) if is_call(it)));
        suits.then_some(proc.name)
    })
}

fn convert(proc: &mut Proc) {
    proc.result = Type::INT;
    proc.body.stmts.push(Stmt::returning(None));
    proc.body.walk_mut(|node| match node {
        NodeMut::Stmt(Stmt { kind: StmtKind::Return(value @ None), .. }) => {
            *value = Some(Expr::number(0));
            Flow::Skip
        }
        NodeMut::Decl(Decl { kind: DeclKind::Proc(_), .. }) => Flow::Skip,
        _ => Flow::Enter,
    });
}
