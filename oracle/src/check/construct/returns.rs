//! `return` leaves: after one in an operand, that operand does not run again, nothing after the construct
//! runs, and the call gives that value. A construct that refuses it breaks nothing.
//!
//! The program calls one function, in which one construct holds one `return`. The twin watches what runs.

use arbitrary::Unstructured;
use small21_gen::Choices;
use small21_gen::unknown::{Code, SiteKind, edit_operands, edit_site, sites};
use small21_interp::tree::{
    BinOp, Block, Decl, DeclKind, Expr, ExprKind, Flow, Node, NodeMut, Operand, Proc, Stmt, StmtKind, Type,
    Unknown, Walk,
};
use small21_interp::{Cell, Program};

use super::edits::{self, name};
use super::likeness::{SAW_NOTHING, is_set, last_value};
use super::{Breach, Law};
use crate::check::{DifferenceKind, End, Execution, Judgement, Runner, Symptom};

const FUNCTION: &str = "leaving";
const RESULT: &str = "result";
const VISITS: &str = "visits";
const RETURNED: &str = "returned";
/// Something ran that the `return` should have skipped.
const WENT_ON: &str = "went_on";
/// The statement after the construct was reached.
const PASSED: &str = "passed";
const BEGUN: &str = "begun";
const VALUE: i64 = 7;

pub(super) struct ReturnLeaves;

fn exit() -> Stmt {
    Stmt::returning(Some(Expr::number(VALUE)))
}

fn call() -> Stmt {
    edits::set(RESULT, Expr::apply(FUNCTION.into(), Vec::new()))
}

impl Law for ReturnLeaves {
    fn name(&self) -> &'static str {
        "return-leaves"
    }

    fn statement(&self) -> &'static str {
        "After a return in an operand, that operand does not run again, nothing after the construct runs, and \
         the call gives that value."
    }

    fn complaint(&self) -> &'static str {
        "does not leave its function at a `return`. The second program is the first with flags that watch: \
         went_on becomes true only if something runs that the `return` should have skipped."
    }

    fn ready(&self, program: &mut Program, site: usize, bytes: &mut Unstructured<'_>) -> Option<()> {
        edits::are_free(program, &[FUNCTION, RESULT, VISITS])?;
        (sites(program).get(site)?.kind == SiteKind::Stmt).then_some(())?;
        edits::take_commands(&mut program.clone())?;
        let (mut leave, mut decls) = (exit(), vec![edits::counter(RESULT)]);
        if bytes.one_in(4) {
            edits::put_in_block(&mut leave);
        }
        if bytes.one_in(2) {
            let is_due = Expr::binary(BinOp::Greater, name(VISITS), Expr::number(bytes.between(1, 2)));
            leave = Stmt::sequence(vec![edits::increment(VISITS), Stmt::when(is_due, leave)]);
            decls.push(edits::counter(VISITS));
        }
        // It comes last, after whatever makes a loop end: one that goes on must not hang.
        edit_site(program, site, |code| match code {
            Code::Stmt(stmt) => edits::put_after(stmt, leave),
            Code::Expr(_) => {}
        })?;
        let commands = std::mem::replace(&mut program.commands, vec![call().into()].into());
        let stmts = commands.items.into_iter().map(|command| command.stmt);
        let body = Block::of(stmts.chain([Stmt::returning(Some(Expr::number(0)))]).collect());
        program.decls.push(Decl::proc(Type::INT, FUNCTION.into(), Vec::new(), body));
        edits::declare_first(program, decls);
        self.twin(program).map(drop)
    }

    fn twin(&self, program: &Program) -> Option<Program> {
        edits::are_free(program, &[RETURNED, WENT_ON, PASSED])?;
        let is_called_once = matches!(&program.commands[..], [only] if only.stmt == call())
            && edits::mentions(program, FUNCTION) == 2
            && program.decls.contains(&edits::counter(RESULT));
        is_called_once.then_some(())?;
        let mut twin = program.clone();
        let function: &mut Proc = twin.decls.iter_mut().find_map(|decl| match &mut decl.kind {
            DeclKind::Proc(proc) if proc.name == FUNCTION => Some(proc),
            _ => None,
        })?;
        let holder = holder(&mut function.body)?;
        let StmtKind::Unknown(construct) = &mut holder.kind else { return None };
        let flags = watch_operands(construct);
        edits::put_after(holder, watch(RETURNED));
        edits::put_after(holder, edits::set(PASSED, Expr::boolean(true)));
        edits::are_free(program, &flags.iter().map(String::as_str).collect::<Vec<_>>())?;
        let all = [RETURNED, WENT_ON, PASSED].into_iter().chain(flags.iter().map(String::as_str));
        edits::declare_first(&mut twin, all.map(edits::flag));
        Some(twin)
    }

    fn judge(&self, [_, twin]: [&Execution; 2], runner: &mut Runner) -> Judgement {
        if runner.end(twin) != End::Ok || !is_set(twin, RETURNED) {
            return SAW_NOTHING;
        }
        let symptom = Symptom::new(self.property(), DifferenceKind::Property);
        match last_value(twin, RESULT) {
            _ if is_set(twin, WENT_ON) => {
                Judgement::fails(symptom, "went_on = false", "went_on = true", &twin.answer)
            }
            // An operand that is put off until later may return after the function has chosen its result.
            Some(given) if given != Cell::Int(VALUE) && !is_set(twin, PASSED) => Judgement::fails(
                symptom,
                format_args!("result = {VALUE}"),
                format_args!("result = {given}"),
                &twin.answer,
            ),
            _ => Judgement::Holds,
        }
    }

    fn compares_variables(&self) -> bool {
        false
    }

    fn is_design(&self, breach: &Breach) -> bool {
        (breach.tests.is_empty() || !breach.has_held)
            && breach.may_have_tried(|code, _| matches!(code, Code::Stmt(stmt) if edits::has_return(stmt)))
    }
}

/// `went_on = went_on or flag;`
fn watch(flag: &str) -> Stmt {
    edits::set(WENT_ON, Expr::binary(BinOp::Or, name(WENT_ON), name(flag)))
}

/// The one construct that holds a `return`, if that is ours and no other construct lies around or between:
/// another one might rightly cancel it, as a `break` in a `finally` does.
fn holder(body: &mut Block) -> Option<&mut Stmt> {
    let holds = |node: Node<'_>| matches!(node, Node::Stmt(stmt @ Stmt { kind: StmtKind::Unknown(_), .. }) if edits::has_return(stmt));
    let (mut found, exit) = (Vec::new(), exit());
    body.walk(|node| {
        found.extend(if let Node::Stmt(stmt) = node { holds(node).then_some(stmt) } else { None });
        Flow::skip_if(matches!(node, Node::Decl(_) | Node::Expr(_) | Node::Operand(Operand::Body(_))))
    });
    let [construct] = found[..] else { return None };
    let is_return = |node: Node<'_>| matches!(node, Node::Stmt(Stmt { kind: StmtKind::Return(_), .. }));
    let is_ours = |node: Node<'_>| matches!(node, Node::Stmt(stmt) if *stmt == exit);
    let hides_it = |node: Node<'_>| match node {
        Node::Expr(expr @ Expr { kind: ExprKind::Unknown(_), .. }) => expr.any_node(is_return),
        Node::Operand(Operand::Body(body)) => body.any_node(is_return),
        Node::Decl(decl) => decl.any_node(is_ours),
        _ => false,
    };
    let mut own_returns = 0;
    construct.walk(|node| {
        own_returns += usize::from(is_return(node));
        Flow::skip_if(matches!(node, Node::Decl(_)))
    });
    let is_plain = own_returns == 1 && construct.count(is_ours) == 1 && !construct.any_node(hides_it);
    (is_plain && body.count(holds) == 1).then_some(())?;
    if let NodeMut::Stmt(stmt) = body.nth_mut(0, holds)? { Some(stmt) } else { None }
}

/// Another operand may run once after the `return`, as a `finally` does, but not again, as a loop's step
/// would. It gives the flags that tell which have begun.
fn watch_operands(construct: &mut Unknown) -> Vec<String> {
    let (mut own_site, mut flags, exit) = (None, Vec::new(), exit());
    edit_operands(construct, &mut |site, code| {
        if matches!(code, Code::Stmt(stmt) if edits::has_return(stmt)) {
            own_site = Some(site.clone());
        }
    });
    edit_operands(construct, &mut |site, code| {
        let Code::Stmt(stmt) = code else { return };
        if Some(site) == own_site.as_ref() {
            stmt.edit_bottom_up(|node| {
                if let NodeMut::Stmt(stmt) = node
                    && *stmt == exit
                {
                    edits::put_before(stmt, edits::set(RETURNED, Expr::boolean(true)));
                }
            });
            edits::put_before(stmt, watch(RETURNED));
            edits::put_after(stmt, watch(RETURNED));
        } else if stmt.kind != StmtKind::Empty {
            let flag = format!("{BEGUN}{}", flags.len() + 1);
            edits::put_before(stmt, edits::set(&flag, Expr::boolean(true)));
            edits::put_before(stmt, Stmt::when(name(RETURNED), watch(&flag)));
            flags.push(flag);
        }
    });
    flags
}
