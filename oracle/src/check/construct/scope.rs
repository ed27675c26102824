//! Scope is static: an operand sees the names that are visible where it is written, and no others.
//!
//! An operand uses a variable that starts at zero. In the program it is a local around the construct, or a
//! global that some unused local elsewhere is named after. In the twin it is just a global.

use arbitrary::Unstructured;
use small21_gen::Choices;
use small21_gen::unknown::{Code, Site, SiteKind, edit_site};
use small21_interp::tree::{
    BinOp, Block, Command, Decl, DeclKind, Expr, ExprKind, Flow, Node, Operand, Stmt, StmtKind, Type, Walk,
};
use small21_interp::{Name, Program};

use super::edits::{self, Types, name};
use super::likeness::{self, Refusal};
use super::{Breach, Law};
use crate::check::{Execution, Judgement, Runner};

const ZERO: &str = "zero";
const OUTER: &str = "outer";
const INNER: &str = "inner";

pub(super) struct ScopeIsStatic;

/// Whatever takes it for the variable fails.
fn namesake() -> Decl {
    Decl::constant(Type::BOOL, ZERO.into(), Some(Expr::boolean(true)))
}

impl Law for ScopeIsStatic {
    fn name(&self) -> &'static str {
        "static-scope"
    }

    fn statement(&self) -> &'static str {
        "An operand sees the names that are visible where it is written, and no others."
    }

    fn complaint(&self) -> &'static str {
        "looks a name up in the wrong frame. In both programs `zero` stands for the same variable, \
         and only its declarations have moved, so the two must agree."
    }

    fn ready(&self, program: &mut Program, site: usize, bytes: &mut Unstructured<'_>) -> Option<()> {
        edits::are_free(program, &[ZERO, OUTER, INNER])?;
        let types = Types::of(program);
        edit_site(program, site, |code| use_zero(code, &types))??;
        let mut stmts = edits::take_commands(program)?;
        let is_in_commands = edits::mentions(program, ZERO) == 0;
        let mut decls = vec![if is_in_commands { edits::counter(ZERO) } else { namesake() }];
        if !is_in_commands {
            edits::declare_first(program, [edits::counter(ZERO)]);
        }
        match bytes.below(4) {
            1 => stmts = vec![Block::of(stmts).into()],
            2 => {
                decls.push(Decl::proc(Type::VOID, INNER.into(), Vec::new(), Block::of(stmts)));
                stmts = vec![Block::of(vec![Stmt::call(INNER.into(), Vec::new())]).into()];
            }
            _ => {}
        }
        match bytes.one_in(2) {
            true => edits::call_last(program, OUTER, Block::new(decls, stmts)),
            false => program.commands.push(Stmt::from(Block::new(decls, stmts)).into()),
        }
        Some(())
    }

    fn twin(&self, program: &Program) -> Option<Program> {
        let (mut twin, total) = (program.clone(), edits::mentions(program, ZERO));
        let block = block_that_runs_once(&mut twin)?;
        let (first, inside) = (block.decls.first()?.clone(), edits::mentions(&*block, ZERO));
        block.decls.remove(0);
        if first == edits::counter(ZERO) && inside == total {
            edits::declare_first(&mut twin, [first]);
            return Some(twin);
        }
        (first == namesake() && inside == 1 && twin.decls.first() == Some(&edits::counter(ZERO)))
            .then_some(twin)
    }

    fn judge(&self, [run, twin]: [&Execution; 2], runner: &mut Runner) -> Judgement {
        likeness::compare(self.property(), [twin, run], Refusal::Breaks, runner)
    }

    /// Whoever changes the rule of scope shows it with a local that hides a global. A new kind of procedure
    /// may be there just to have another rule.
    fn is_design(&self, breach: &Breach) -> bool {
        let is_her_procedure = |site: &Site| {
            site.kind == SiteKind::Body
                && breach.program.any_node(|node| {
                    matches!(node, Node::Decl(Decl { kind: DeclKind::Unknown(it), .. }) if it.name == site.head)
                })
        };
        if breach.site.is_some_and(is_her_procedure) {
            return true;
        }
        let head = breach.site.map(|site| site.head);
        breach.may_have_tried(|code, test| {
            // What a new construct declares says nothing of how it sees the names around it.
            let mut declared = Vec::new();
            test.walk(|node| {
                match node {
                    Node::Decl(decl) => declared.extend(decl.names()),
                    Node::Formal(formal) => declared.push(formal.name),
                    _ => {}
                }
                let is_own = matches!(node, Node::Unknown(unknown) if Some(unknown.name) == head);
                Flow::skip_if(is_own || matches!(node, Node::Operand(Operand::Decls(_))))
            });
            let is_hidden = |name: &Name| {
                test.decls.iter().any(|decl| decl.names().contains(name))
                    && declared.iter().filter(|other| *other == name).count() > 1
            };
            code.any_node(|node| matches!(node, Node::Name(name) if is_hidden(name)))
        })
    }
}

fn use_zero(code: Code<'_>, types: &Types) -> Option<()> {
    match code {
        Code::Stmt(stmt) => edits::put_before(stmt, edits::set(ZERO, Expr::number(0))),
        // It may be a place, and then nothing can be added to it.
        Code::Expr(expr) if matches!(expr.kind, ExprKind::Name(_)) => *expr = name(ZERO),
        Code::Expr(expr) => {
            let value = Some(edits::value_part(expr)).filter(|value| edits::is_mere_value(value))?;
            let (op, neutral) = match types.guess(value) == Type::BOOL {
                true => (BinOp::Or, Expr::binary(BinOp::Greater, name(ZERO), Expr::number(0))),
                false => (BinOp::Plus, name(ZERO)),
            };
            *value = Expr::binary(op, std::mem::take(value), neutral);
        }
    }
    Some(())
}

/// The program's one command, or the body of the procedure that it calls. A global can stand in for its locals.
fn block_that_runs_once(program: &mut Program) -> Option<&mut Block> {
    let is_called_once = edits::mentions(program, OUTER) == 2;
    let [Command { label: None, stmt }] = &mut program.commands[..] else { return None };
    match &mut stmt.kind {
        StmtKind::Block(block) => Some(block),
        StmtKind::Call { name, .. } if *name == OUTER && is_called_once => {
            program.decls.iter_mut().find_map(|decl| match &mut decl.kind {
                DeclKind::Proc(proc) if proc.name == OUTER => Some(&mut proc.body),
                _ => None,
            })
        }
        _ => None,
    }
}
